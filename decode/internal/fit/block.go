package fit

import (
	"bytes"
	"math/bits"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// Blocks is a set of blocks, a bit for each value of DD.
type Blocks uint64

// BlockOf returns the set that holds only the block of that DD.
func BlockOf(dd string) Blocks {
	number := 0
	for _, bit := range []byte(dd) {
		number = number<<1 | int(bit&1)
	}
	return 1 << number
}

// All returns the blocks of a layout.
func All(layout *chip.Layout) Blocks {
	var all Blocks
	for _, block := range layout.Blocks {
		all |= BlockOf(block.DD)
	}
	return all
}

// Count returns the number of blocks in the set.
func (b Blocks) Count() int { return bits.OnesCount64(uint64(b)) }

// Names returns the DD of each of a layout's blocks in the set.
func (b Blocks) Names(layout *chip.Layout) []string {
	var names []string
	for _, block := range layout.Blocks {
		if b&BlockOf(block.DD) != 0 {
			names = append(names, block.DD)
		}
	}
	return names
}

// Direction returns the DD of a write of the right length.
func Direction(c *chip.Chip, bits []byte) string {
	dd := bits[len(bits)-c.DirectionBits():]
	for _, block := range c.Layouts[len(c.Layouts)-1].Blocks {
		if block.DD == string(dd) {
			return block.DD // It saves making a string for every write.
		}
	}
	return string(dd)
}

// IsShortTransfer reports whether a chip takes a write of fewer bits than a
// whole one: it must hold at least all that follows the display bits.
func IsShortTransfer(c *chip.Chip, bits int) bool {
	return c.ShortTransfer && bits < c.FrameBits && bits >= c.FrameBits-c.DisplayBits()
}

// Padded returns a short transfer as a whole write whose leading bits are unknown.
func Padded(c *chip.Chip, bits []byte) []byte {
	if len(bits) >= c.FrameBits {
		return bits
	}
	return append(Unknown(c.FrameBits-len(bits)), bits...)
}

// WrongFixedBits returns the offsets of a write's fixed bits that have the wrong level.
func WrongFixedBits(block *chip.Block, bits []byte) []int {
	var wrong []int
	for i := range block.Fields {
		field := &block.Fields[i]
		if field.Kind != chip.FixedField || string(bits[field.Offset:field.Offset+field.Length]) == string(field.Value) {
			continue
		}
		for j := range field.Length {
			if bit := bits[field.Offset+j]; bit != field.Value[j] && chip.Level(bit) != chip.Unknown {
				wrong = append(wrong, field.Offset+j)
			}
		}
	}
	return wrong
}

// Unknown returns so many unknown bits.
func Unknown(count int) []byte { return bytes.Repeat([]byte{byte(chip.Unknown)}, count) }

// HoldsControl reports whether a block has control bits.
func HoldsControl(block *chip.Block) bool {
	for i := range block.Fields {
		if block.Fields[i].Kind == chip.ControlField {
			return true
		}
	}
	return false
}
