package segment

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
)

// latch is a chip's memory.
type latch struct {
	// layout is nil until the control bit that selects it has been written.
	layout           *chip.Layout
	display, control []byte
	// written holds the blocks that have been written in this layout.
	written fit.Blocks
	// inOtherLayout is set while the control bits select a layout that the chip's file lacks.
	inOtherLayout bool

	chip *chip.Chip
	// raw holds each block's latest write, for a chip with several layouts.
	raw map[string][]byte
}

// newLatch returns a latch in which every bit is unknown.
func newLatch(c *chip.Chip) *latch {
	l := &latch{chip: c, display: fit.Unknown(c.DisplayBits()), control: fit.Unknown(len(c.ControlBits)), raw: map[string][]byte{}}
	l.layout = c.Layout(chip.Bits(l.control))
	return l
}

// complete reports whether every block has been written.
func (l *latch) complete() bool { return l.layout != nil && fit.All(l.layout)&^l.written == 0 }

// write latches a write of full length and reports whether any bit changed. If
// it selects another layout, the blocks in keep are placed anew and the others
// become unknown.
func (l *latch) write(dd string, bits []byte, keep fit.Blocks) (changed bool) {
	if len(l.chip.Layouts) == 1 {
		return l.place(dd, bits)
	}
	changed = !slices.Equal(l.raw[dd], bits)
	l.raw[dd] = append(l.raw[dd][:0], bits...)
	// The control bits are in the same place in every layout.
	if block := l.chip.Layouts[0].Block(dd); block != nil {
		copyFields(l.control, block, chip.ControlField, bits)
	}
	layout := l.chip.Layout(chip.Bits(l.control))
	if layout == l.layout || layout == nil {
		return l.layout != nil && l.place(dd, bits) || changed
	}
	if l.layout == nil {
		keep = ^fit.Blocks(0)
	}
	l.layout = layout
	l.display = fit.Unknown(layout.Bits)
	l.written = 0
	for other, bits := range l.raw {
		if other == dd || keep&fit.BlockOf(other) != 0 {
			l.place(other, bits)
		}
	}
	return true
}

func (l *latch) place(dd string, bits []byte) bool {
	block := l.layout.Block(dd)
	if block == nil {
		return false
	}
	l.written |= fit.BlockOf(dd)
	control := copyFields(l.control, block, chip.ControlField, bits)
	if control {
		l.inOtherLayout = l.chip.OtherLayout(chip.Bits(l.control)) != nil
	}
	if l.inOtherLayout {
		l.display = fit.Unknown(len(l.display))
		return control
	}
	return copyFields(l.display, block, chip.DisplayField, bits) || control
}

// copyFields latches a write's fields of one kind, and reports whether any bit changed.
func copyFields(target []byte, block *chip.Block, kind chip.FieldKind, bits []byte) (changed bool) {
	for i := range block.Fields {
		field := &block.Fields[i]
		// Most fields are one control bit, which seldom changes.
		if field.Kind != kind || field.Length == 1 && bits[field.Offset] == target[field.Index] {
			continue
		}
		from := bits[field.Offset : field.Offset+field.Length]
		to := target[field.Index : field.Index+field.Length]
		changed = changed || string(from) != string(to)
		copy(to, from)
	}
	return changed
}
