package check

import (
	"slices"
	"strconv"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Frame is a frame as the rules see it: its edges, whose it is, and what it said.
type Frame struct {
	*attribute.Frame
	device.Content
	// Broken lists the rules that it has been found to break.
	Broken []Name

	// clocks holds the times of its clocks, the address's first, once needed.
	clocks []trace.Time
	// isPast is set if Edges holds only its last few, and those that followed.
	isPast bool
}

// clockTimes returns the times of the address's clocks and then the data's.
func (f *Frame) clockTimes() []trace.Time {
	if len(f.clocks) > 0 {
		return f.clocks
	}
	for _, edge := range f.Edges[f.FirstClock:] {
		if edge.Rises(wire.CL) {
			f.clocks = append(f.clocks, edge.Time)
		}
	}
	return f.clocks
}

var addressBitNames = [wire.AddressBits]string{"B0", "B1", "B2", "B3", "A0", "A1", "A2", "A3"}

// bitAt names the bit of the first clock at or after a time.
func (f *Frame) bitAt(at trace.Time) string {
	if f.isPast {
		return f.bitName(f.Clocks - 1)
	}
	index, _ := slices.BinarySearch(f.clockTimes(), at)
	if index < f.AddressBits {
		return addressBitNames[wire.AddressBits-f.AddressBits+index] + " of the address"
	}
	return f.bitName(index - f.AddressBits)
}

func (f *Frame) bitName(offset int) string {
	if f.Block != nil {
		return f.Block.BitName(offset + f.Block.Bits() - f.Clocks)
	}
	if f.Message != nil {
		return f.Message.Block.BitName(offset)
	}
	if f.Kind == attribute.Read && f.Device.Chip.Keys != nil {
		key := offset
		if f.IdleHigh {
			key++
		}
		if last := f.Device.Chip.Keys.Count(); key == last+1 {
			return "SA"
		} else if 1 <= key && key <= last {
			return chip.Key(key).String()
		}
	}
	return strconv.Itoa(offset + 1)
}

// written is named so that a block's own Block is not hidden.
type written = device.Block

// block is a write in its layout, with the frame that its findings are placed in.
type block struct {
	*written
	frame *Frame
}

// leftOut counts the leading bits that a short transfer lacks.
func (b *block) leftOut() int { return len(b.Bits) - b.frame.Clocks }

// clockOf returns when one of the block's bits was clocked.
func (b *block) clockOf(offset int) trace.Time {
	clocks := b.frame.clockTimes()
	return clocks[min(b.frame.AddressBits+offset-b.leftOut(), len(clocks)-1)]
}

// isUncertain reports whether some of the bits from first to last prove nothing:
// they changed in the sample of their clock, or the chip may be another.
func (b *block) isUncertain(first, last int) bool {
	return b.frame.Device.MayBeAnother || slices.ContainsFunc(b.frame.RacedBits(wire.DI), func(raced int) bool {
		return first <= raced+b.leftOut() && raced+b.leftOut() <= last
	})
}

// tailEdges is how many of a frame's edges are kept for the measurements that end after it.
const tailEdges = 16

// pastFrame is a copy of a frame that outlives the earlier stages' buffers.
type pastFrame struct {
	frame      Frame
	attributed attribute.Frame
	transfer   bus.Transfer
}

func (p *pastFrame) keep(f *Frame) *Frame {
	tail := p.transfer.Edges[:0]
	tail = append(tail, f.Edges[max(len(f.Edges)-tailEdges, 0):]...)
	p.transfer = *f.Transfer
	p.transfer.Edges = tail
	p.attributed = *f.Frame
	p.attributed.Transfer = &p.transfer
	p.frame.Frame = &p.attributed
	p.frame.Content = f.Content
	p.frame.Broken = p.frame.Broken[:0]
	p.frame.isPast = true
	return &p.frame
}

// extend adds an edge that follows the frame, and keeps the first and the latest of those.
func (p *pastFrame) extend(edge wire.Edge) {
	if len(p.transfer.Edges) == 4*tailEdges {
		p.transfer.Edges = slices.Delete(p.transfer.Edges, tailEdges, 3*tailEdges)
	}
	p.transfer.Edges = append(p.transfer.Edges, edge)
}
