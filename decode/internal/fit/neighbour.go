package fit

import (
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// neighbours are the other Sanyo parts that often share the bus.
var neighbours = map[chip.Address]string{
	0x28: "tuner", 0x29: "tuner", 0x2A: "tuner",
	0x6A: "RDS", 0x6B: "RDS", 0x6C: "RDS",
	0x81: "volume", 0x82: "volume",
	0x8E: "VFD", 0x8F: "VFD",
}

// NeighbourReads are the addresses at which a neighbour answers on DO.
var NeighbourReads = []chip.Address{0x2A, 0x6C, 0x8F}

// Neighbour names the kind of part that usually has an address, or is "".
func Neighbour(address chip.Address) string { return neighbours[address] }

// assigned are the ranges of addresses that Sanyo's specification of the bus
// gives to some kind of chip, or that a known one uses.
var assigned = [][2]chip.Address{
	{0x28, 0x2A}, {0x40, 0x4F}, {0x62, 0x63}, {0x67, 0x67}, {0x6A, 0x6C}, {0x81, 0x82}, {0x85, 0x85}, {0x8E, 0x8F},
	{0xA2, 0xA2}, {0xD1, 0xD2}, {0xD7, 0xD8}, {0xE8, 0xED}, {0xFA, 0xFD},
}

// IsAssigned reports whether some chip is known to have an address.
func IsAssigned(address chip.Address) bool {
	return slices.ContainsFunc(assigned, func(span [2]chip.Address) bool { return span[0] <= address && address <= span[1] })
}

// LongestPlausible is the most clocks that an unknown chip is believed to take.
// The longest write of a known one has 160.
const LongestPlausible = 256

// IsPlausible reports whether an unknown chip may take so many clocks. Every
// known one takes a byte or more, in groups of four bits.
func IsPlausible(clocks int) bool { return 8 <= clocks && clocks <= LongestPlausible && clocks%4 == 0 }

// ShortAddressBits is the length of the address that some chips have instead of 8 bits.
const ShortAddressBits = 4

// HasShortAddress reports whether a chip's address has 4 bits.
func HasShortAddress(c *chip.Chip) bool { return c.AddressBits == ShortAddressBits }

// fragment is a frame of a chip of which too little is known for a file.
type fragment struct {
	chip        string
	address     chip.Address
	addressBits int
	clocks      []int
}

var fragments = []fragment{
	{"LC72720 or LC72722", 0x6A, 8, []int{16}},
	{"LC72720 or LC72722", 0x6B, 8, []int{16}},
	{"LC72720 or LC72722", 0x6C, 8, rdsReads()},
	{"LC75371", 0x81, 8, []int{32}},
	{"LC75411", 0x81, 8, []int{44, 48}},
	{"LC7219", 0x1, 4, []int{36}},
	{"LC7219", 0x2, 4, []int{24}},
	{"LC7219", 0x3, 4, []int{28}},
}

// rdsReads returns the lengths of a read of RDS blocks, up to the whole buffer.
func rdsReads() []int {
	const blockBits, buffered = 32, 24
	lengths := make([]int, buffered)
	for i := range lengths {
		lengths[i] = (i + 1) * blockBits
	}
	return lengths
}

// Likely names the chip without a file that takes such a frame, or is "".
func Likely(address chip.Address, addressBits, clocks int) string {
	for _, f := range fragments {
		if f.address == address && f.addressBits == addressBits && slices.Contains(f.clocks, clocks) {
			return f.chip
		}
	}
	return ""
}

// IsKnown reports whether any known chip takes such a frame.
func IsKnown(address chip.Address, addressBits, clocks int) bool {
	takes := func(c *chip.Chip) bool { return c.AddressBits == addressBits && Takes(c, address, clocks) }
	return Likely(address, addressBits, clocks) != "" || slices.ContainsFunc(chip.Builtin(), takes) || slices.ContainsFunc(Family(), takes)
}

// Slip is a way in which an address goes wrong.
type Slip int

// The slips.
const (
	NoSlip   Slip = iota
	Stuck         // every bit is the same
	Inverted      // every bit is wrong
	Mirrored      // the most significant bit went first
	Shifted       // every bit is a clock early or late
	OneBitOff
)

// SlipOf says how one address may have become another.
func SlipOf(meant, seen chip.Address) Slip {
	const lowBits = 0x7F
	switch {
	case seen == 0 || ^seen == 0:
		return Stuck
	case seen == ^meant:
		return Inverted
	case seen == Reversed(meant):
		return Mirrored
	case bits.OnesCount8(uint8(seen^meant)) == 1:
		return OneBitOff
	case seen>>1 == meant&lowBits || seen&lowBits == meant>>1:
		return Shifted
	}
	return NoSlip
}
