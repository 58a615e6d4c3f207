package detect

import (
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

const (
	// maxScouted bounds the changes held back while one read is looked at.
	maxScouted = 1 << 14
	// maxAnswerEdges is more edges than DO can have in a read.
	maxAnswerEdges = 128
	// manyKeyEdges is more edges than the keys that a hand can press make.
	manyKeyEdges = 12
	// longestRelease is more than DO may take to answer an edge.
	longestRelease = 2 * trace.Microsecond
)

// Scout looks through one read for the lane that answers it, which is DO.
type Scout struct {
	// Before holds the levels just before CE rose, and Held the read's changes.
	Before trace.Change
	Held   []trace.Change

	wiring bus.Wiring
	free   trace.Levels
	last   trace.Change
	opened trace.Time // CE's rise
	// clock holds when CL last fell and rose, and edges how often it has.
	clock [2]trace.Time
	edges [2]int
	cycle trace.Time // the shortest from one fall to the next
	lanes [trace.MaxLanes]answer
}

// answer is how a lane has behaved in the read.
type answer struct {
	edges int
	// firstFall is the number of CL's falls before its first edge.
	firstFall int
	// after holds its delays after CL's falls and, as a tuner answers on the
	// other edge, after its rises.
	after [2]delays
}

type delays struct {
	// soonest and latest are by the lane's new level: an open drain rises slowly.
	soonest, latest [2]trace.Time
	seen            [2]bool
	lastClock       int
	// erratic is set if the lane changed twice in a clock, or before the first.
	erratic bool
}

// NewScout starts on a read. Any of the free lanes may be DO.
func NewScout(wiring bus.Wiring, free trace.Levels, before trace.Change) *Scout {
	return &Scout{Before: before, wiring: wiring, free: free, last: before, cycle: math.MaxInt64}
}

// Watch takes changes until the read ends. It returns how many it used, and
// whether the read has ended.
func (s *Scout) Watch(changes []trace.Change) (used int, ended bool) {
	busLanes := s.wiring.Mask(^bus.Line(0))
	for _, change := range changes {
		used++
		flipped := s.pulledUp(change) ^ s.pulledUp(s.last)
		if (change.Levels^s.last.Levels|change.Unknown^s.last.Unknown)&(busLanes|s.free) != 0 {
			s.Held = append(s.Held, change)
		}
		high, wasHigh := s.wiring.High(change.Levels), s.wiring.High(s.last.Levels)
		if s.last = change; high&bus.CE == 0 || len(s.Held) == maxScouted {
			return used, true
		}
		if wasHigh&bus.CE == 0 {
			s.opened = change.Time
		}
		if (high^wasHigh)&bus.CL != 0 {
			level := high & bus.CL / bus.CL
			if s.edges[level] > 0 {
				s.cycle = min(s.cycle, change.Time-s.clock[level])
			}
			s.clock[level], s.edges[level] = change.Time, s.edges[level]+1
		}
		for lane := range lanes(flipped & s.free) {
			s.note(lane, change)
		}
	}
	return used, false
}

func (s *Scout) pulledUp(change trace.Change) trace.Levels {
	if s.wiring.Invert&bus.DO != 0 {
		return ^change.Levels | change.Unknown
	}
	return change.Levels | change.Unknown
}

func (s *Scout) note(lane int, change trace.Change) {
	a, level := &s.lanes[lane], s.pulledUp(change)>>lane&1
	if a.edges == 0 && level == 1 && (s.edges[0] == 0 || change.Time-s.opened <= longestRelease) {
		// Some chips let go of the request as CE rises.
		a.edges = 1
		return
	}
	if s.edges == [2]int{} {
		return
	}
	if a.edges++; a.edges == 1 {
		a.firstFall = s.edges[0]
	} else if a.edges > maxAnswerEdges && s.wiring.Mask(bus.DO) != 1<<lane {
		s.free &^= 1 << lane
	}
	for edge := range a.after {
		d, delay := &a.after[edge], change.Time-s.clock[edge]
		if !d.seen[level] {
			d.soonest[level] = delay
		}
		d.soonest[level], d.latest[level], d.seen[level] = min(d.soonest[level], delay), max(d.latest[level], delay), true
		d.erratic, d.lastClock = d.erratic || d.lastClock == s.edges[edge], s.edges[edge]
	}
}

// follows reports whether a lane changed at a steady delay after one edge of
// CL, and whether that delay was short.
func (s *Scout) follows(a *answer, resolution trace.Time) (steadily, promptly bool) {
	for _, d := range a.after {
		steady := !d.erratic
		for level := range d.seen {
			steady = steady && d.latest[level]-d.soonest[level] <= 2*resolution+d.latest[level]/4 && d.latest[level] <= s.cycle
		}
		steadily = steadily || steady
		promptly = promptly || steady && max(d.latest[0], d.latest[1]) <= min(s.cycle/2, longestRelease)+resolution
	}
	return steadily, promptly
}

// Found returns the lanes that answered best, and whether that is beyond doubt.
// The lane that is wired as DO so far, on the strength of its name, wins a tie.
// ofKeys is not set for a neighbour's read, which needs no request.
func (s *Scout) Found(resolution trace.Time, restless trace.Levels, ofKeys bool) (found trace.Levels, sure bool) {
	top := 0
	for lane := range lanes(s.free) {
		a := &s.lanes[lane]
		steady, prompt := s.follows(a, resolution)
		requested, named := s.pulledUp(s.Before)>>lane&1 == 0, s.wiring.Mask(bus.DO) == 1<<lane
		// One edge may be chance, and so may many. Unasked, the chip answers with zeros from the first clock on.
		telling := a.edges > 1
		if ofKeys {
			telling = requested && telling || !requested && a.firstFall == 1 && prompt
		}
		if a.edges == 0 || !named && (!steady || !telling) {
			continue
		}
		points := count(requested) + count(telling) + count(prompt) + count(named) -
			count(ofKeys && a.edges > manyKeyEdges) - 2*count(restless>>lane&1 != 0)
		if points = 2*points + count(named); points > top {
			found, top = 0, points
		}
		if points == top {
			found |= 1 << lane
		}
	}
	if top < 2*2 {
		return 0, false
	}
	return found, top >= 2*3
}

// Alike reports whether the given lanes had the same levels throughout the read.
func (s *Scout) Alike(mask trace.Levels) bool {
	for _, change := range s.Held {
		if levels := s.pulledUp(change) & mask; levels != 0 && levels != mask {
			return false
		}
	}
	return true
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
