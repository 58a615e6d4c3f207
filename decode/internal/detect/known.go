// Package detect finds, from how the lines behave, which channels carry the
// bus and which chips are on it.
package detect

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

// Neighbour names the kind of part that usually has an address, or is "".
func Neighbour(address chip.Address) string { return neighbours[address] }

// NeighbourReads reports whether a neighbour answers on DO at an address.
func NeighbourReads(address chip.Address) bool {
	return address == 0x2A || address == 0x6C || address == 0x8F
}

// Reversed returns an address as it reads when sent most significant bit first.
func Reversed(address chip.Address) chip.Address { return chip.Address(bits.Reverse8(uint8(address))) }

// ReadClocks is the length of a key read: the keys, SA and one spare clock.
func ReadClocks(keys *chip.Keys) int { return keys.Count() + 2 }

// Reads reports whether a chip's keys are read at an address.
func Reads(c *chip.Chip, address chip.Address) bool {
	return c.Keys != nil && c.Keys.Address == address
}

// Takes reports whether a frame of that address and length is just what a chip takes.
func Takes(c *chip.Chip, address chip.Address, clocks int) bool {
	if Reads(c, address) {
		return clocks == ReadClocks(c.Keys) || clocks == ReadClocks(c.Keys)+1
	}
	return address == c.Address && clocks == c.FrameBits
}

// Taker returns the first of the chips that takes such a frame, or nil.
func Taker(chips []*chip.Chip, address chip.Address, clocks int) *chip.Chip {
	if i := slices.IndexFunc(chips, func(c *chip.Chip) bool { return Takes(c, address, clocks) }); i >= 0 {
		return chips[i]
	}
	return nil
}

// Answers reports whether any of the chips is written or read at an address.
func Answers(chips []*chip.Chip, address chip.Address) bool {
	return slices.ContainsFunc(chips, func(c *chip.Chip) bool { return c.Address == address || Reads(c, address) })
}
