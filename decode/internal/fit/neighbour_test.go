package fit_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
)

func TestSlipsOf43H(t *testing.T) {
	for seen, want := range map[chip.Address]fit.Slip{
		0x00: fit.Stuck, 0xFF: fit.Stuck, 0xBC: fit.Inverted, 0xC2: fit.Mirrored, 0x53: fit.OneBitOff, 0x41: fit.OneBitOff,
		0x86: fit.Shifted, 0x87: fit.Shifted, 0x21: fit.Shifted, 0xA1: fit.Shifted, 0x40: fit.NoSlip, 0x01: fit.NoSlip, 0xFE: fit.NoSlip,
	} {
		if got := fit.SlipOf(0x43, seen); got != want {
			t.Errorf("%s is slip %d, want %d", seen, got, want)
		}
	}
}

func TestAddressesOfOtherChips(t *testing.T) {
	var assigned, neighbours []string
	for number := range 256 {
		address := chip.Address(number)
		if fit.IsAssigned(address) {
			assigned = append(assigned, address.String())
		}
		if kind := fit.Neighbour(address); kind != "" {
			neighbours = append(neighbours, address.String()+" "+kind)
		}
	}
	const want = "28H 29H 2AH 40H 41H 42H 43H 44H 45H 46H 47H 48H 49H 4AH 4BH 4CH 4DH 4EH 4FH 62H 63H 67H 6AH 6BH 6CH 81H 82H 85H 8EH 8FH " +
		"A2H D1H D2H D7H D8H E8H E9H EAH EBH ECH EDH FAH FBH FCH FDH"
	if got := strings.Join(assigned, " "); got != want {
		t.Error(got)
	}
	if got := strings.Join(neighbours, " "); got != "28H tuner 29H tuner 2AH tuner 6AH RDS 6BH RDS 6CH RDS 81H volume 82H volume 8EH VFD 8FH VFD" {
		t.Error(got)
	}
	if !slices.Equal(fit.NeighbourReads, []chip.Address{0x2A, 0x6C, 0x8F}) {
		t.Error(fit.NeighbourReads)
	}
	for _, test := range []struct {
		address chip.Address
		bits    int
		clocks  []int
	}{
		{0x6A, 8, []int{16}}, {0x6B, 8, []int{16}}, {0x6C, 8, []int{32, 64, 96, 128, 160, 192, 224, 256}}, {0x81, 8, []int{32, 44, 48}},
		{0x82, 8, []int{32, 72}}, {0x42, 8, []int{24, 56, 72, 96, 128}}, {0x01, 8, nil}, {0x0A, 8, nil},
		{1, 4, []int{36}}, {2, 4, []int{24}}, {3, 4, []int{28}}, {9, 4, []int{16}}, {0xA, 4, []int{8}},
	} {
		var known []int
		for clocks := range 260 {
			if fit.IsKnown(test.address, test.bits, clocks) {
				known = append(known, clocks)
			}
		}
		if !slices.Equal(known, test.clocks) {
			t.Errorf("%+v: %v", test, known)
		}
	}
}

func TestAnUnknownChipMayTake8To256BitsInGroupsOfFour(t *testing.T) {
	for clocks, want := range map[int]bool{4: false, 8: true, 10: false, 12: true, 256: true, 260: false} {
		if fit.IsPlausible(clocks) != want {
			t.Errorf("%d clocks: %t", clocks, !want)
		}
	}
}
