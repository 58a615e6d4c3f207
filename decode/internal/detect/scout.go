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
)

// Scout looks through one read for the lane that answers it, which is DO.
type Scout struct {
	// Before holds the levels just before CE rose, and Held the read's changes.
	Before trace.Change
	Held   []trace.Change

	wiring bus.Wiring
	free   trace.Levels
	last   trace.Change
	// fall is when CL last fell, if it has since CE rose.
	fall    trace.Time
	hasFall bool
	cycle   trace.Time // the shortest from one fall to the next
	lanes   [trace.MaxLanes]answer
}

// answer is how a lane has behaved since CL first fell in the read.
type answer struct {
	edges int
	// soonest and latest are the delays after a fall of CL, by the new level.
	soonest, latest [2]trace.Time
	seen            [2]bool
	lastFall        trace.Time
	// twice counts the clocks in which it changed more than once.
	twice int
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
		if wasHigh&^high&bus.CL != 0 {
			if s.hasFall {
				s.cycle = min(s.cycle, change.Time-s.fall)
			}
			s.fall, s.hasFall = change.Time, true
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
	if !s.hasFall {
		return
	}
	a, level, delay := &s.lanes[lane], s.pulledUp(change)>>lane&1, change.Time-s.fall
	if a.edges++; a.edges > maxAnswerEdges && s.wiring.Mask(bus.DO) != 1<<lane {
		s.free &^= 1 << lane
	}
	if a.edges > 1 && a.lastFall == s.fall {
		a.twice++
	}
	if !a.seen[level] {
		a.soonest[level] = delay
	}
	a.soonest[level], a.latest[level] = min(a.soonest[level], delay), max(a.latest[level], delay)
	a.seen[level], a.lastFall = true, s.fall
}

// Found returns the lanes that answered best, and whether that is beyond doubt.
// The lane that is wired as DO so far, on the strength of its name, wins a tie.
func (s *Scout) Found(resolution trace.Time) (found trace.Levels, sure bool) {
	top := 0
	for lane := range lanes(s.free) {
		a := &s.lanes[lane]
		if a.edges == 0 || a.twice > 0 {
			continue
		}
		// DO follows each fall of CL by the same short delay; its rise is the slower.
		locked := true
		for level := range a.seen {
			spread := a.latest[level] - a.soonest[level]
			locked = locked && spread <= 2*resolution+a.latest[level]/4 && a.latest[level] <= s.cycle
		}
		prompt := max(a.latest[0], a.latest[1]) <= min(s.cycle/2, 2*trace.Microsecond)+resolution
		requested, named := s.pulledUp(s.Before)>>lane&1 == 0, s.wiring.Mask(bus.DO) == 1<<lane
		points := count(requested) + count(a.edges > 1) + count(prompt) + count(named)
		if !locked && !named {
			continue
		}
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
