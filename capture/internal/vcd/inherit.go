package vcd

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

func inheritedLanes(change trace.Change) trace.Levels { return change.Levels & change.Unknown }

func inherit(change, before trace.Change) trace.Change {
	inherited := inheritedLanes(change)
	change.Levels ^= inherited &^ before.Levels
	change.Unknown ^= inherited &^ before.Unknown
	return change
}

// compact fills in inherited levels and drops the changes that change nothing since last.
func compact(changes []trace.Change, before, last trace.Change) []trace.Change {
	kept := 0
	for _, change := range changes {
		change = inherit(change, before)
		if format.Differing(change, last) != 0 {
			changes[kept] = change
			kept++
		}
		last = change
	}
	return changes[:kept]
}

// guess holds the levels that some lanes are taken to have when a chunk begins.
// A lane that a whole chunk leaves alone would be inherited by every change, on
// the decoder's core. It seldom moves, so it is guessed instead.
type guess struct {
	lanes trace.Levels
	state trace.Change
}

// start returns the state from which a chunk is parsed ahead.
func (g guess) start(lanes trace.Levels) trace.Change {
	inherited := lanes &^ g.lanes
	return trace.Change{Time: inheritedTime, Levels: inherited | g.state.Levels&g.lanes, Unknown: inherited | g.state.Unknown&g.lanes}
}

func (g guess) holds(state trace.Change) bool { return format.Differing(g.state, state)&g.lanes == 0 }

// countReady returns how many of a chunk's last changes inherit nothing, and follow one that does not.
func countReady(changes []trace.Change) int {
	if len(changes) <= keptAsParsed || inheritedLanes(changes[len(changes)-1]) != 0 {
		return 0
	}
	return len(changes) - max(keptAsParsed, 1+slices.IndexFunc(changes, func(c trace.Change) bool { return inheritedLanes(c) == 0 }))
}

// deliver compacts a batch, but for so many changes at its end that are ready.
func (s *source) deliver(batch []trace.Change, ready int, before trace.Change) []trace.Change {
	if len(batch) == 0 {
		return batch
	}
	last := s.last
	s.last = inherit(batch[len(batch)-1], before)
	end := len(batch) - ready
	kept := compact(batch[:end], before, last)
	if ready == 0 {
		return kept
	}
	copy(batch[end-len(kept):], kept)
	return batch[end-len(kept):]
}
