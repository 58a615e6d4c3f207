package segment

import (
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/update"
)

func (m *Driver) write(f *attribute.Frame, effect *device.Effect) {
	if m.chip.ControlFrameBits > 0 && m.writeControlFrame(f, effect) {
		return
	}
	if m.latch.inOtherLayout && m.controlBlock(f.Bits) == nil {
		return // Neither its length nor its bits can be judged.
	}
	isShortTransfer := fit.IsShortTransfer(m.chip, f.Clocks) && !f.MayLackClocks(f.Clocks)
	if f.Clocks != m.chip.FrameBits && !isShortTransfer {
		effect.WrongLength = true
		if control := m.chip.ControlFrameBits; f.Clocks != control && f.Clocks < (control+m.chip.FrameBits)/2 {
			effect.WantedBits = control
		}
		if m.chip.ShortTransfer && f.Clocks > m.chip.FrameBits && len(f.Bits) == f.Clocks {
			m.latchLongWrite(f, effect)
		}
		m.distrust(f)
		return
	}
	block := device.Block{Frame: f, Bits: fit.Padded(m.chip, f.Bits)}
	block.DD = fit.Direction(m.chip, block.Bits)
	effect.DD = block.DD
	switch {
	case strings.Contains(block.DD, chip.Unknown.String()):
		m.distrust(f)
	case !slices.ContainsFunc(m.chip.Layouts, func(l *chip.Layout) bool { return l.Block(block.DD) != nil }):
		effect.Blocks = append(effect.Blocks, m.placed(block))
		m.distrust(f)
	default:
		m.latchBlock(block, effect)
	}
}

// controlBlock returns the block with control bits that a write's DD names, or nil.
func (m *Driver) controlBlock(bits []byte) *chip.Block {
	if len(bits) < m.chip.DirectionBits() {
		return nil
	}
	if block := m.chip.Layouts[0].Block(fit.Direction(m.chip, bits)); block != nil && fit.HoldsControl(block) {
		return block
	}
	return nil
}

// writeControlFrame takes a write whose DD names a block without display bits,
// and reports whether this is one. It belongs to no round of the other blocks.
func (m *Driver) writeControlFrame(f *attribute.Frame, effect *device.Effect) bool {
	block := m.controlBlock(f.Bits)
	if block == nil || block.HoldsDisplay() {
		return false
	}
	effect.DD = block.DD
	if f.Clocks != block.Bits() {
		effect.WrongLength = true
		effect.WantedBits = block.Bits()
		m.distrust(f)
		return true
	}
	effect.Applied = true
	effect.Changed = m.latch.write(block.DD, f.Bits, m.updates.Open())
	effect.Block = block
	effect.Blocks = append(effect.Blocks, device.Block{Frame: f, DD: block.DD, Layout: m.latch.layout, Block: block, Bits: f.Bits, Control: m.latch.control})
	m.suspect &^= fit.BlockOf(block.DD)
	m.awaitsBlocks = m.awaitsBlocks && !m.latch.complete()
	m.controlRaced = f.Raced
	m.followMode(f.End)
	isAlone := !m.timeline.UnderWay()
	m.written(f)
	if isAlone {
		m.timeline.EndUpdate(false)
	}
	return true
}

// latchLongWrite keeps the last bits of a write that is too long, as a shift
// register does that also takes a short one.
func (m *Driver) latchLongWrite(f *attribute.Frame, effect *device.Effect) {
	m.timeline.EndUpdate(false)
	effect.Applied = true
	effect.Changed = m.latch.write("", f.Bits[f.Clocks-m.chip.FrameBits:], 0)
}

func (m *Driver) latchBlock(block device.Block, effect *device.Effect) {
	f := block.Frame
	write := update.Write{Block: fit.BlockOf(block.DD), Frame: f.Index, Start: f.Start, End: f.End}
	// A log has no pause to end an update of only some blocks.
	repeats := f.Start.Line() > 0 && m.updates.Open()&write.Block != 0
	if m.updates.Opens(write) || repeats {
		m.timeline.EndUpdate(false)
	}
	effect.Applied = true
	effect.Changed = m.latch.write(block.DD, block.Bits, m.updates.Open())
	m.updateChanged = effect.Changed || m.updateChanged && m.updates.Open() != 0
	block = m.placed(block)
	effect.Block = block.Block
	if m.mayBeForAnotherLayout(block) {
		m.postpone(block, effect)
	} else {
		effect.Blocks = append(effect.Blocks, block)
		if len(m.waiting) > 0 && fit.HoldsControl(block.Block) {
			m.placeWaiting(effect)
		}
	}
	wasUnsure := m.suspect != 0 || m.awaitsBlocks
	m.suspect &^= write.Block
	m.awaitsBlocks = m.awaitsBlocks && !m.latch.complete()
	hasNewControl := string(m.latch.control) != m.modeControl
	mayChangeMode := (hasNewControl || f.Raced || m.controlRaced) && block.Block != nil && fit.HoldsControl(block.Block)
	if mayChangeMode {
		m.controlRaced = f.Raced
	}
	if wasUnsure || mayChangeMode {
		m.followMode(f.End)
	}
	m.written(f)
	var all fit.Blocks
	if block.Layout != nil {
		all = fit.All(block.Layout) &^ m.controlFrames
	}
	if m.updates.Add(write, all) {
		m.timeline.EndUpdate(false)
	}
}

// placed returns a write in the layout now in force.
func (m *Driver) placed(block device.Block) device.Block {
	block.Layout = m.latch.layout
	block.Control = m.latch.control
	if block.Layout != nil {
		block.Block = block.Layout.Block(block.DD)
	}
	return block
}

// mayBeForAnotherLayout reports whether a write does not suit the layout in
// force, and may be for one that its update goes on to select.
func (m *Driver) mayBeForAnotherLayout(b device.Block) bool {
	return b.Block == nil || len(m.chip.Layouts) > 1 && !fit.HoldsControl(b.Block) && fit.WrongFixedBits(b.Block, b.Bits) != nil
}

// postpone keeps a write until the control bits, which may be next, show the layout.
func (m *Driver) postpone(block device.Block, effect *device.Effect) {
	same := func(other device.Block) bool { return other.DD == block.DD }
	if slices.ContainsFunc(m.waiting, same) && m.latch.layout != nil {
		m.placeWaiting(effect)
	}
	frame := *block.Frame
	frame.Transfer = frame.Clone()
	block.Frame = &frame
	block.Bits = slices.Clone(block.Bits)
	m.waiting = append(slices.DeleteFunc(m.waiting, same), block)
}

func (m *Driver) placeWaiting(effect *device.Effect) {
	for _, block := range m.waiting {
		effect.Blocks = append(effect.Blocks, m.placed(block))
	}
	m.waiting = nil
}
