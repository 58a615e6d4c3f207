package identify_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
)

func TestDevicesAreFoundByAddressAndCELine(t *testing.T) {
	known := naming("lc7535", "lc75342", "pt6553", "pt6554").Named
	device := func(ce int, address chip.Address, c *chip.Chip) *identify.Device {
		return &identify.Device{ID: identify.ID{CE: ce, Address: address}, Chip: c}
	}
	first, successor := device(1, 0x42, known[2]), device(1, 0x42, known[3])
	short, long := device(0, 0x8, known[0]), device(0, 0x82, known[1])
	devices := identify.Devices{}.With(first).With(short).With(long).With(successor)
	if len(devices) != 3 || devices.At(1, 0x43) != successor || devices.At(0, 0x42) != nil {
		t.Errorf("%+v", devices)
	}
	for _, test := range []struct {
		transfer bus.Transfer
		want     *identify.Device
	}{
		{bus.Transfer{Address: 0x82, AddressClocks: 8, Clocks: 16}, long},
		{bus.Transfer{Address: 0x85, AddressClocks: 8, Clocks: 16}, short},
		{bus.Transfer{Address: 0x85, AddressClocks: 8, Clocks: 17}, nil},
		{bus.Transfer{Address: 0x8, AddressClocks: 4, Clocks: 17}, short},
		{bus.Transfer{Address: 0x9, AddressClocks: 4, Clocks: 16}, nil},
	} {
		for _, order := range []identify.Devices{{short, long}, {long, short}} {
			if got := order.Of(&test.transfer); got != test.want {
				t.Errorf("%+v is for %+v", test.transfer, got)
			}
		}
	}
}

func TestAFrameWithoutAnAddressIsNotForAChipAt00H(t *testing.T) {
	c := chips.Own(t, "kind = 'register'\nrole = 'switch'\naddress = '00H'\nwrite = [{ bits = 'A x*7' }]\nfield = [{ name = 'a', bits = 'A' }]")
	devices := identify.Devices{{Chip: c}}
	if devices.At(0, 0) == nil || devices.Of(&bus.Transfer{AddressClocks: 7, Clocks: 8}) != nil {
		t.Error("it is to take 8 clocks of zeros, and not 7")
	}
}
