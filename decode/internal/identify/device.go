package identify

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// ID tells the devices on a bus apart, and never changes.
type ID struct {
	// CE counts the bus's CE lines from 0.
	CE      int
	Address chip.Address
}

// Device is one chip on one CE line. It is never changed. One that is known
// from reads alone is Provisional, as all chips with keys are read alike: its
// first writes then bring a successor with the same ID.
type Device struct {
	ID
	Chip        *chip.Chip
	Provisional bool
	// Neighbour is set if it is followed and not judged.
	Neighbour bool
	// Named is set if the user gave the chip. If not, AlsoFit lists the others
	// whose rules the first writes keep just as well.
	Named   bool
	AlsoFit []*chip.Chip
	// MayBeAnother is set if the chip was told from frames that may lack clocks.
	MayBeAnother bool
	// Thin is set if the first frames were enough to name the chip, and too little to be sure of it.
	Thin bool
	// FirstWrites are the transfers that the chip was told from.
	FirstWrites []Write
}

// Write is what is kept of a transfer to a device.
type Write struct {
	Start, End trace.Time
	Bits       []byte
}

// Bits returns the data of the first writes.
func (d *Device) Bits() [][]byte {
	bits := make([][]byte, len(d.FirstWrites))
	for i, w := range d.FirstWrites {
		bits[i] = w.Bits
	}
	return bits
}

// addressee returns the ID of the device of a chip that a transfer is addressed
// to, and whether there can be one. An address of 4 bits is also the end of
// one of 8, so after more clocks the length must be right as well.
func addressee(c *chip.Chip, t *bus.Transfer) (ID, bool) {
	address, whole := t.AddressOf(c.AddressBits)
	home, answers := fit.Home(c, address)
	if !whole || !answers {
		return ID{}, false
	}
	return ID{t.CE, home}, !fit.HasShortAddress(c) || t.AddressClocks == c.AddressBits || fit.Takes(c, address, t.Clocks)
}

// Devices are the devices on a bus, in the order in which they were found.
type Devices []*Device

// Of returns the device that a transfer is addressed to, or nil. An address of
// 8 bits goes before one of 4.
func (devices Devices) Of(t *bus.Transfer) *Device {
	var found *Device
	for _, d := range devices {
		if id, addressed := addressee(d.Chip, t); addressed && id == d.ID && (found == nil || fit.HasShortAddress(found.Chip)) {
			found = d
		}
	}
	return found
}

// At returns the device that answers at an address of 8 bits on a CE line, or nil.
func (devices Devices) At(ce int, address chip.Address) *Device {
	return devices.Of(&bus.Transfer{CE: ce, Address: address, AddressClocks: wire.AddressBits})
}

func (devices Devices) index(id ID) int {
	return slices.IndexFunc(devices, func(d *Device) bool { return d.ID == id })
}

// With adds a device, in place of the one that it succeeds.
func (devices Devices) With(d *Device) Devices {
	if i := devices.index(d.ID); i >= 0 {
		devices[i] = d
		return devices
	}
	return append(devices, d)
}
