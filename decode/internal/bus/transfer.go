package bus

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// MaxBits and MaxEdges bound what a transfer keeps. Clocks past them are counted.
const (
	MaxBits  = 1 << 20
	MaxEdges = 1 << 16
)

// EdgeIndex is a place among a transfer's edges.
type EdgeIndex uint16

// Transfer is one pulse of CE and the address before it.
type Transfer struct {
	// Start and End are CE's rise and fall, or the capture's ends if it is cut.
	Start, End       trace.Time
	CutStart, CutEnd bool
	// CE is the index of its CE line, and Role that line's.
	CE   int
	Role wire.Role
	// ClockEdges counts CL's edges since the transfer before.
	ClockEdges int
	// First is set if CE had not fallen before, so that the capture may have
	// begun inside the address.
	First bool

	// AddressClocks counts the clocks since CE last fell. The last AddressBits
	// are the Address, in which Uncertain marks the bits where DI changed with CL.
	AddressClocks, AddressBits int
	Address, Uncertain         chip.Address
	IdleHigh                   bool

	// Clocks counts CL's rises with CE high, and Bits holds DI at each.
	Clocks int
	Bits   []byte
	// Raced is set if DI changed at any of those rises.
	Raced bool
	// Unknown holds the lines whose level was unknown anywhere in Edges.
	Unknown wire.Line

	// Edges runs from a little before the address to CE's fall, unless it is
	// Truncated. FirstClock and Open index the address's first clock and CE's rise.
	Edges            []wire.Edge
	FirstClock, Open int
	Truncated        bool
	// Rises indexes each clock among them, from the address's first.
	Rises []EdgeIndex
	// OpenClocksData is set if CL changed as CE rose, and that edge of CL
	// belongs to the data.
	OpenClocksData bool
}

// Addressed reports whether a whole address was seen.
func (t *Transfer) Addressed() bool { return t.AddressClocks >= t.AddressBits }

// Whole reports whether the transfer has an address, data and both ends.
func (t *Transfer) Whole() bool { return t.Addressed() && t.Clocks > 0 && !t.CutStart && !t.CutEnd }

// AddressOf returns the address as a chip reads it whose own has so many bits,
// and whether there were as many clocks.
func (t *Transfer) AddressOf(bits int) (chip.Address, bool) {
	if t.AddressClocks < bits {
		return 0, false
	}
	return t.Address >> (min(t.AddressClocks, wire.AddressBits) - bits), true
}

// Narrow leaves out the clocks before an address of so many bits.
func (t *Transfer) Narrow(bits int) {
	extra := min(t.AddressClocks, wire.AddressBits) - bits
	t.AddressBits = bits
	t.Address >>= extra
	t.Uncertain >>= extra
	t.Rises = t.Rises[extra:]
	t.FirstClock = int(t.Rises[0])
}

// Clone returns a copy that outlives the framer's buffers.
func (t *Transfer) Clone() *Transfer {
	clone := *t
	clone.Bits = slices.Clone(t.Bits)
	clone.Edges = slices.Clone(t.Edges)
	clone.Rises = slices.Clone(t.Rises)
	return &clone
}

// Data returns the index of the first edge at which CL may clock data.
func (t *Transfer) Data() int {
	if t.OpenClocksData {
		return t.Open
	}
	return t.Open + 1
}

// DataClocks returns the index of each data bit's rise of CL.
func (t *Transfer) DataClocks() []EdgeIndex { return t.Rises[min(t.AddressClocks, t.AddressBits):] }

// RacedBits returns the offsets of the data bits at whose clock a line changed.
func (t *Transfer) RacedBits(line wire.Line) []int {
	if line == wire.DI && !t.Raced {
		return nil
	}
	var offsets []int
	for offset, index := range t.DataClocks() {
		if t.Edges[index].Changed&line != 0 {
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

// Tied reports whether CL rose in the sample of one of CE's edges, so that the
// clock may belong on either side of it.
func (t *Transfer) Tied() bool {
	return t.Edges[t.Open].Rises(wire.CL) || t.Edges[len(t.Edges)-1].Rises(wire.CL)
}

// Pulses yields the start and width of each whole pulse, high or low, of a line
// from the edge at index from on.
func (t *Transfer) Pulses(line wire.Line, from int) func(yield func(start, width trace.Time) bool) {
	return func(yield func(start, width trace.Time) bool) {
		var last trace.Time
		seen := false
		for index, edge := range t.Edges {
			if edge.Changed&line == 0 {
				continue
			}
			if seen && index >= from && !yield(last, edge.Time-last) {
				return
			}
			last, seen = edge.Time, true
		}
	}
}

// readAddress fills in what the edges up to CE's rise, the last of them, tell.
// rises indexes their clocks, and clocks counts those between CE's fall and that edge.
func (t *Transfer) readAddress(edges []wire.Edge, rises []EdgeIndex, clocks int) {
	open := edges[len(edges)-1]
	t.AddressBits = wire.AddressBits
	t.Start = open.Time
	t.Open = len(edges) - 1
	t.FirstClock = len(edges) - 1
	t.AddressClocks = clocks
	t.IdleHigh = open.High&wire.CL != 0
	if open.Rises(wire.CL) && clocks == wire.AddressBits-1 {
		t.AddressClocks = wire.AddressBits
	} else if open.Rises(wire.CL) {
		t.OpenClocksData, t.IdleHigh = true, false
		rises = rises[:len(rises)-1]
	}
	for _, index := range slices.Backward(rises[len(rises)-min(t.AddressClocks, wire.AddressBits):]) {
		edge := &edges[index]
		t.Address = t.Address<<1 | chip.Address(edge.High&wire.DI/wire.DI)
		t.Uncertain = t.Uncertain<<1 | chip.Address((edge.Changed|edge.Unknown)&wire.DI/wire.DI)
		t.FirstClock = int(index)
	}
	if open.Falls(wire.CL) && restedHigh(edges, t.FirstClock) {
		t.OpenClocksData, t.IdleHigh = true, true
	}
}

// restedHigh reports whether CL was high before the address, and so fell just
// in time for its first clock instead of having been low for longer.
func restedHigh(edges []wire.Edge, firstClock int) bool {
	var fall, firstLow, longestOther trace.Time
	fell := false
	for index, edge := range edges {
		switch {
		case edge.Falls(wire.CL):
			fall, fell = edge.Time, true
		case edge.Falls(wire.CE):
			fell = false
		case index == firstClock && !fell:
			return false
		case index == firstClock:
			firstLow = edge.Time - fall
		case index > firstClock && edge.Rises(wire.CL):
			longestOther = max(longestOther, edge.Time-fall)
		}
	}
	return firstLow/2 <= longestOther
}

// Spelled returns the address that the first 8 data bits spell.
func (t *Transfer) Spelled() chip.Address {
	var address chip.Address
	for i, bit := range t.Bits[:min(len(t.Bits), wire.AddressBits)] {
		address |= chip.Address(bit&1) << i
	}
	return address
}

// Pace returns the longest time from one of the transfer's clocks to the next,
// the address's too, and when the first and the last came. It needs a clock.
func (t *Transfer) Pace() (longest, first, last trace.Time) {
	first = t.Edges[t.FirstClock].Time
	last = first
	for _, edge := range t.Edges[t.FirstClock:] {
		if edge.Rises(wire.CL) {
			longest = max(longest, edge.Time-last)
			last = edge.Time
		}
	}
	return longest, first, last
}
