package attribute

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// This file explains the pulses of CE that have no clocks, or lack an end.

const (
	// LongestFrame is the most clocks that any known chip takes in a write.
	LongestFrame = 160
	// pauseRatio is how much longer than any between a frame's clocks a pause must be to part two things.
	pauseRatio = 2
	// manyFrames is for how many frames' time CE may stay high after its last clock.
	manyFrames = 4
	// addressEdges is the fewest edges that DI makes in a display driver's address.
	addressEdges = 3
	// shortestFrame is about the least time for which CE is high in any write.
	shortestFrame = 10 * trace.Microsecond
)

func countEdges(edges []wire.Edge, line wire.Line) int {
	count := 0
	for _, edge := range edges {
		if edge.Changed&line != 0 {
			count++
		}
	}
	return count
}

// whyEmpty looks at whether a pulse without clocks is a frame that has lost them.
func (a *Attributor) whyEmpty(f *Frame) Reason {
	if f.CutStart {
		return NoClocks
	}
	whileHigh := f.Edges[f.Open+1:]
	if !f.CutEnd {
		whileHigh = whileHigh[:len(whileHigh)-1] // The last edge is CE's fall.
	}
	inside, before := countEdges(whileHigh, wire.DI), 0
	if f.AddressClocks == 0 {
		before = countEdges(a.stray.edges, wire.DI)
	}
	shape, isOurs := a.ourShape(func(s fit.Shape) bool { return f.AddressClocks == wire.AddressBits && s.Address == f.Address })
	moves := inside+before >= addressEdges
	var lost bool
	switch {
	case f.CutEnd:
		lost = inside >= addressEdges || isOurs && a.isLeftHigh(f, shape)
	case a.addressed:
		lost = moves || isOurs || inside > 0
	default:
		// Lines chatter as they come up with the power.
		lost = (moves || isOurs) && f.End-f.Start >= shortestFrame
	}
	if !lost {
		return NoClocks
	}
	// Clocks may all fall between the samples of a slow capture, unless others have not.
	seesClocks := f.Sampling.Period <= wire.LongestGlitch || !f.Sampling.Narrow
	f.Meant = shape
	f.Proved = a.sound && seesClocks && inside > addressEdges
	return Unclocked
}

// whyCutByStart looks at whether the first pulse is one frame.
func (a *Attributor) whyCutByStart(f *Frame) Reason {
	holdsOurs := a.isMisframed(f)
	_, fits := a.ourShape(func(s fit.Shape) bool { return f.Clocks <= s.Clocks })
	if !holdsOurs && f.Clocks <= LongestFrame || fits && f.Clocks != f.Meant.Clocks+wire.AddressBits {
		f.Meant = fit.Shape{}
		return CutByStart
	}
	f.Proved = holdsOurs && f.Clocks > LongestFrame && f.Clocks > 2*f.Meant.Clocks
	return HeldHigh
}

// whyCutByEnd looks at whether the last pulse is one frame, and may be about to end.
func (a *Attributor) whyCutByEnd(f *Frame) Reason {
	isLeft := a.isLeftHigh(f, fit.Shape{Clocks: LongestFrame})
	if !f.Addressed() {
		if f.AddressClocks >= fit.ShortAddressBits && f.Clocks <= LongestFrame && !a.isMisframed(f) {
			if isLeft {
				return HeldHigh
			}
			return CutByEnd
		}
		if reason := a.whyShort(f); reason != EarlyAddress && reason != DoubtfulAddress {
			return reason
		}
		return CutByEnd
	}
	var longest fit.Shape
	for _, s := range a.ours {
		if s.Address == f.Address && s.Clocks > longest.Clocks {
			longest = s
		}
	}
	if longest.Chip == nil {
		if f.Clocks > LongestFrame && fit.Likely(f.Address, wire.AddressBits, f.Clocks/32*32) == "" || a.isMisframed(f) || isLeft {
			f.Proved = false
			return HeldHigh
		}
		return CutByEnd
	}
	most := longest.Clocks
	if longest.IsRead() {
		most = LongestRead
	}
	if f.Clocks <= most && !a.isLeftHigh(f, longest) {
		return CutByEnd
	}
	_, _, last := f.Pace()
	f.Meant = longest
	f.Proved = !longest.IsRead() && (f.Clocks > most+wire.AddressBits && a.sound || f.Clocks == most && f.End-last > trace.Second)
	return HeldHigh
}

// LongestRead is the most clocks that a read may have. Spare ones are harmless,
// but more than this have room for another frame.
const LongestRead = 64

// isLeftHigh reports whether CE has stayed high for far longer than a frame takes.
func (a *Attributor) isLeftHigh(f *Frame, shape fit.Shape) bool {
	_, first, last := f.Pace()
	seen := min(f.AddressClocks, wire.AddressBits) + f.Clocks
	frameTime := (last - first) / trace.Time(max(seen-1, 1)) * trace.Time(wire.AddressBits+shape.Clocks)
	return !f.Truncated && f.End-max(last, f.Start) > manyFrames*frameTime
}
