// Package latch keeps what a chip has been sent: its display and control bits,
// and how its writes group into updates.
package latch

import (
	"bytes"
	"slices"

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
	return append(unknown(c.FrameBits-len(bits)), bits...)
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

func unknown(count int) []byte { return bytes.Repeat([]byte{byte(chip.Unknown)}, count) }

// Latch is a chip's memory.
type Latch struct {
	// Layout is nil until the control bit that selects it has been written.
	Layout           *chip.Layout
	Display, Control []byte
	// Written holds the blocks that have been written in this layout.
	Written Blocks

	chip *chip.Chip
	// raw holds each block's latest write, for a chip with several layouts.
	raw map[string][]byte
}

// New returns a latch in which every bit is unknown.
func New(c *chip.Chip) *Latch {
	l := &Latch{chip: c, Display: unknown(c.DisplayBits()), Control: unknown(len(c.ControlBits)), raw: map[string][]byte{}}
	l.Layout = c.Layout(chip.Bits(l.Control))
	return l
}

// Complete reports whether every block has been written.
func (l *Latch) Complete() bool { return l.Layout != nil && All(l.Layout)&^l.Written == 0 }

// Write latches a write of full length and reports whether any bit changed. If
// it selects another layout, the blocks in keep are placed anew and the others
// become unknown.
func (l *Latch) Write(dd string, bits []byte, keep Blocks) (changed bool) {
	if len(l.chip.Layouts) == 1 {
		return l.place(dd, bits)
	}
	changed = !slices.Equal(l.raw[dd], bits)
	l.raw[dd] = append(l.raw[dd][:0], bits...)
	// The control bits are in the same place in every layout.
	if block := l.chip.Layouts[0].Block(dd); block != nil {
		copyFields(l.Control, block, chip.ControlField, bits)
	}
	layout := l.chip.Layout(chip.Bits(l.Control))
	if layout == l.Layout || layout == nil {
		return l.Layout != nil && l.place(dd, bits) || changed
	}
	if l.Layout == nil {
		keep = ^Blocks(0)
	}
	l.Layout, l.Display, l.Written = layout, unknown(layout.Bits), 0
	for other, bits := range l.raw {
		if other == dd || keep&BlockOf(other) != 0 {
			l.place(other, bits)
		}
	}
	return true
}

func (l *Latch) place(dd string, bits []byte) bool {
	block := l.Layout.Block(dd)
	if block == nil {
		return false
	}
	l.Written |= BlockOf(dd)
	control := copyFields(l.Control, block, chip.ControlField, bits)
	return copyFields(l.Display, block, chip.DisplayField, bits) || control
}

func copyFields(target []byte, block *chip.Block, kind chip.FieldKind, bits []byte) (changed bool) {
	for i := range block.Fields {
		if field := &block.Fields[i]; field.Kind == kind {
			from, to := bits[field.Offset:field.Offset+field.Length], target[field.Index:field.Index+field.Length]
			changed = changed || !slices.Equal(from, to)
			copy(to, from)
		}
	}
	return changed
}
