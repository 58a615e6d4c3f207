package decode

import (
	"slices"
	"sort"
	"strconv"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

const (
	// contextEdges is how many edges a waveform shows on each side of its span,
	// and spanEdges the most within it.
	contextEdges = 4
	spanEdges    = 24
	// tailEdges is how many edges are kept after a frame, for what ends later.
	tailEdges = 16
)

// scene is the frame that findings are placed in.
type scene struct {
	frame Frame
	// transfer is nil once the frame is over, and edges then holds its last
	// few and those that followed.
	transfer *bus.Transfer
	edges    []bus.Edge
	tail     []bus.Edge
	// clocks holds the times of the frame's clocks, the address's first, once needed.
	clocks []trace.Time
	// bits stands in for the transfer's, in a read.
	bits []byte
	// undrawn is set while no waveform is wanted.
	undrawn bool
}

func (s *scene) begin(t *bus.Transfer) *Frame {
	s.transfer, s.edges, s.clocks, s.bits = t, t.Edges, s.clocks[:0], t.Bits
	s.frame = Frame{
		Index: s.frame.Index + 1, Start: t.Start, End: t.End, Clocks: t.Clocks, Idle: levelOf(t.IdleHigh),
		Addressed: t.Addressed() && !t.CutStart, Requested: chip.Unknown, SleepAck: chip.Unknown, Rules: s.frame.Rules[:0],
	}
	if s.frame.Addressed {
		s.frame.Address = t.Address
	}
	return &s.frame
}

func levelOf(high bool) chip.Level {
	if high {
		return chip.High
	}
	return chip.Low
}

func (s *scene) event() *Frame {
	frame := s.frame
	frame.Bits, frame.Rules = chip.Bits(s.bits), slices.Clone(frame.Rules)
	if frame.Kind == Read {
		frame.Uncertain = s.transfer.RacedBits(DO)
	} else {
		frame.Uncertain = s.transfer.RacedBits(DI)
	}
	return &frame
}

func (s *scene) end() {
	s.tail = append(s.tail[:0], s.edges[max(len(s.edges)-tailEdges, 0):]...)
	s.transfer, s.edges = nil, s.tail
}

func (s *scene) extend(edge bus.Edge) {
	if len(s.tail) == 4*tailEdges {
		s.tail = slices.Delete(s.tail, tailEdges, 3*tailEdges)
	}
	s.tail = append(s.tail, edge)
	s.edges = s.tail
}

func (s *scene) place(at trace.Time) Place {
	place := Place{Time: at, Frame: s.frame.Index, Block: s.frame.DD}
	if s.frame.Addressed {
		place.Address = s.frame.Address.String()
	}
	return place
}

// clockTimes returns the times of the address's clocks and then the data's.
func (s *scene) clockTimes() []trace.Time {
	if t := s.transfer; len(s.clocks) == 0 && t != nil {
		for _, edge := range t.Edges[t.FirstClock:] {
			if edge.Rises(CL) {
				s.clocks = append(s.clocks, edge.Time)
			}
		}
	}
	return s.clocks
}

// clockOf returns when a data bit was clocked.
func (s *scene) clockOf(offset int) trace.Time {
	clocks := s.clockTimes()
	return clocks[min(bus.AddressBits+offset, len(clocks)-1)]
}

var addressBitNames = [bus.AddressBits]string{"B0", "B1", "B2", "B3", "A0", "A1", "A2", "A3"}

// bitAt names the bit of the first clock at or after a time.
func (s *scene) bitAt(at trace.Time) string {
	if s.transfer == nil {
		return s.bitName(s.frame.Clocks - 1)
	}
	index, _ := slices.BinarySearch(s.clockTimes(), at)
	if index < bus.AddressBits {
		return addressBitNames[index] + " of the address"
	}
	return s.bitName(index - bus.AddressBits)
}

func (s *scene) bitName(offset int) string {
	frame := &s.frame
	if frame.Block != nil {
		return frame.Block.BitName(offset + frame.Chip.FrameBits - frame.Clocks)
	}
	if frame.Kind == Read {
		key := offset
		if frame.Idle == chip.High {
			key++
		}
		if last := frame.Chip.Keys.Count(); key == last+1 {
			return "SA"
		} else if 1 <= key && key <= last {
			return chip.Key(key).String()
		}
	}
	return strconv.Itoa(offset + 1)
}

// waveform returns the edges of some lines around a span.
func (s *scene) waveform(lines Line, from, to trace.Time, label string) *Waveform {
	if s.undrawn {
		return nil
	}
	first := sort.Search(len(s.edges), func(i int) bool { return s.edges[i].Time >= from })
	shown := func(i int) bool { return (s.edges[i].Changed|s.edges[i].Unknown)&lines != 0 }
	w := &Waveform{Lines: lines, From: from, To: to, Label: label}
	for i := first - 1; i >= max(first-8*contextEdges, 0) && len(w.Edges) < contextEdges; i-- {
		if shown(i) {
			w.Edges = append(w.Edges, s.edges[i])
		}
	}
	slices.Reverse(w.Edges)
	for i, after := first, 0; i < len(s.edges) && after < contextEdges && len(w.Edges) < spanEdges+2*contextEdges; i++ {
		if !shown(i) {
			continue
		}
		if w.Edges = append(w.Edges, s.edges[i]); s.edges[i].Time > to {
			after++
		}
	}
	return w
}

// pulseWaveform draws CE alone, from the times at which it rose and fell in turn.
func pulseWaveform(times []trace.Time, from, to trace.Time, label string) *Waveform {
	w := &Waveform{Lines: CE, From: from, To: to, Label: label}
	for i, at := range times {
		edge := Edge{Time: at, Changed: CE}
		if i%2 == 0 {
			edge.High = CE
		}
		w.Edges = append(w.Edges, edge)
	}
	return w
}
