package attribute

import (
	"math"
	"slices"
	"sort"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// maxStrayEdges is how many edges are kept while CE is low. Half of them hold any frame.
const maxStrayEdges = 1 << 14

// strayClocks gathers the edges between two transfers.
type strayClocks struct {
	edges []wire.Edge
	// until is the time up to which edges have been taken.
	until trace.Time
	// counted is how many edges of CL have been settled and dropped since the last transfer.
	counted int
	clocks  fit.Clocks
	// completes, unless its Chip is nil, is the write that the last transfer and so many more clocks would be.
	completes fit.Shape
	lacks     int
}

func (s *strayClocks) expectRestOf(f *Frame, meant fit.Shape) {
	s.completes = meant
	s.lacks = meant.Clocks - f.Clocks
}

func (s *strayClocks) take(edges []wire.Edge) {
	for _, edge := range edges {
		if edge.Time > s.until {
			s.edges = append(s.edges, edge)
			s.until = edge.Time
		}
	}
}

func (s *strayClocks) restart(now trace.Time) {
	s.edges = s.edges[:0]
	s.until = now
	s.counted = 0
}

// countBefore returns how many of the edges come before a time.
func countBefore(edges []wire.Edge, at trace.Time) int {
	return sort.Search(len(edges), func(i int) bool { return edges[i].Time >= at })
}

// clocksOf returns the clocks among some edges, until the next call.
func (s *strayClocks) clocksOf(edges []wire.Edge) *fit.Clocks {
	s.clocks = fit.Clocks{Times: s.clocks.Times[:0], Bits: s.clocks.Bits[:0], OpenStart: s.counted > 0}
	s.addClocks(edges, math.MinInt64)
	return &s.clocks
}

// clocksWith returns the stray clocks and then those of a transfer's edges.
func (s *strayClocks) clocksWith(edges []wire.Edge) *fit.Clocks {
	s.clocksOf(s.edges)
	s.addClocks(edges, s.until)
	return &s.clocks
}

func (s *strayClocks) addClocks(edges []wire.Edge, after trace.Time) {
	for _, edge := range edges {
		if edge.Rises(wire.CL) && edge.Time > after {
			s.clocks.Add(edge.Time, edge.High&wire.DI != 0)
		}
	}
}

// shortTransfer remembers a write that lacked clocks, which may yet follow it.
type shortTransfer struct {
	// lacks is 0 if the last frame was no such write.
	lacks      int
	shape      fit.Shape
	pace, last trace.Time
}

func (s *shortTransfer) follow(f *Frame) {
	s.lacks = 0
	if f.Kind == Write && !f.Device.Neighbour && fit.IsShortTransfer(f.Device.Chip, f.Clocks) {
		c := f.Device.Chip
		s.lacks = c.FrameBits - f.Clocks
		s.shape = fit.Shape{Chip: c, Address: f.Address, Clocks: c.FrameBits}
		s.pace, _, s.last = f.Pace()
	}
}

// leftOver returns how many of the clocks after a short transfer are its last
// ones, and whether that is sure.
func (s *shortTransfer) leftOver(clocks *fit.Clocks) (count int, sure bool) {
	if s.lacks == 0 {
		return 0, false
	}
	for last := s.last; count < len(clocks.Times) && clocks.Times[count]-last <= pauseRatio*s.pace; count++ {
		last = clocks.Times[count]
	}
	switch {
	case count == s.lacks:
		return count, true
	case len(clocks.Times) == s.lacks:
		return s.lacks, false
	case len(clocks.Times)%8 != 0 && len(clocks.Times) > 2 && fit.IsAbout(len(clocks.Times), s.lacks):
		return len(clocks.Times), false
	case count > wire.AddressBits:
		return 0, false
	}
	return count, false
}

// Stray takes edges from between two transfers.
func (a *Attributor) Stray(edges []wire.Edge, sampling bus.Sampling) {
	a.sampling = sampling
	s := &a.stray
	s.take(edges)
	if len(s.edges) < maxStrayEdges {
		return
	}
	clocks := s.clocksOf(s.edges)
	clocks.OpenEnd = true
	settled := a.settle(s.edges, clocks, s.edges[maxStrayEdges/2].Time, s.until)
	s.counted += countEdges(s.edges[:settled], wire.CL)
	s.edges = slices.Delete(s.edges, 0, settled)
	a.short.lacks = 0
}

// End settles the clocks after the last transfer.
func (a *Attributor) End(now trace.Time) {
	clocks := a.stray.clocksOf(a.stray.edges)
	if _, isAddress := a.ourShape(func(s fit.Shape) bool { return clocks.Spells(0, s.Address) }); isAddress {
		a.short.lacks = 0
	}
	a.settle(a.stray.edges, clocks, wire.Forever, now)
}

// settleStrays settles the clocks before a frame's address, and returns how many edges of CL that took.
func (a *Attributor) settleStrays(f *Frame) int {
	s := &a.stray
	edges := s.edges
	switch {
	case f.Reason == Misframed || f.Kind == Empty && f.Meant.Chip != nil:
		return s.counted
	case f.Kind != Empty:
		edges = edges[:countBefore(edges, f.Edges[f.FirstClock].Time)]
	}
	clocks := s.clocksOf(edges)
	if len(clocks.Bits) == 0 {
		return s.counted
	}
	a.settle(edges, clocks, wire.Forever, f.Start)
	return s.counted + countEdges(edges, wire.CL)
}

// settle puts the edges before a time, and those of any frame that begins among
// them, into the account. It returns how many it has.
func (a *Attributor) settle(edges []wire.Edge, clocks *fit.Clocks, until, now trace.Time) int {
	broken, end := 0, countBefore(edges, until)
	blame := func(first, last int, f Frame) {
		from, to := countBefore(edges, clocks.Times[first]), len(edges)
		if last+1 < len(clocks.Times) {
			to = countBefore(edges, clocks.Times[last+1])
		}
		broken += countEdges(edges[from:to], wire.CL)
		end = max(end, to)
		f.Transfer = &bus.Transfer{
			Start: clocks.Times[first], End: now, Clocks: last - first + 1, AddressBits: wire.AddressBits, Edges: edges, FirstClock: from, Open: from,
		}
		a.giveStray(&f)
	}
	leftOver, sure := a.short.leftOver(clocks)
	if leftOver > 0 {
		blame(0, leftOver-1, Frame{Reason: Misframed, Meant: a.short.shape, Proved: sure})
	}
	if s := &a.stray; s.completes.Chip != nil && s.counted == 0 && len(clocks.Times) == s.lacks {
		blame(0, s.lacks-1, Frame{Reason: Misframed, Meant: s.completes, Loose: true})
	}
	for spelled := range clocks.Frames(a.ours) {
		if spelled.First >= leftOver && clocks.Times[spelled.First] < until {
			data := clocks.Bits[spelled.First+wire.AddressBits : spelled.End]
			// One frame without fixed bits may be a neighbour's that begins with the same byte.
			blame(spelled.First, spelled.End-1, Frame{Reason: Unframed, Meant: spelled.Shape, Proved: spelled.Chained || spelled.Proves(data)})
		}
	}
	if broken == 0 {
		for spelled := range a.resembling(clocks, until) {
			blame(spelled.First, spelled.End-1, Frame{Reason: Unframed, Meant: spelled.Shape, Loose: true})
		}
	}
	rest := Others
	// Fewer clocks than a byte are no neighbour's: CL changed the level at which it rests, or the capture cut an address.
	others := countEdges(edges[:end], wire.CL) - broken
	if others < 2*wire.AddressBits-1 {
		rest = Harmless
	}
	a.account[Broken].ClockEdges += broken
	a.account[rest].ClockEdges += others
	return end
}

// giveStray gives a frame of clocks that have no pulse of CE.
func (a *Attributor) giveStray(f *Frame) {
	f.Kind = Partial
	f.Unlisted = true
	f.Index = a.index
	f.Suspects = a.judged
	f.Captured, f.Sampling = a.captured, a.sampling
	// Without a device, the chip that the clocks would suit is only a guess.
	f.Proved = f.Proved && len(a.judged)+len(a.options.Named) > 0
	a.give(f)
}
