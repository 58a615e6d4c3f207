package diff

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// maxAhead bounds the steps that wait for their counterparts.
const maxAhead = 1 << 14

// track pairs the steps that one chip takes in the two captures, up to the first that has no match.
type track struct {
	waiting [2][]step
	// overflowed is set once steps have been dropped.
	overflowed [2]bool
	// shown holds the latest updates that were found to agree.
	shown [2]*step
	// released holds each release that only one capture has shown so far.
	released map[chip.Key]release

	updates, presses int
	// unknown marks the display bits, and unknownControl the control, that either left unknown in a pair.
	unknown                 map[chip.Bit]bool
	unknownControl, suspect bool
	// unknownValues names those that only one capture knew in a pair.
	unknownValues []string

	// mismatch is the first pair that differs. A capture that has ended has nil.
	mismatch *[2]*step
	// abandoned is set if the comparison reached the steps that were dropped.
	abandoned bool
}

// release is a key going up, after so many other steps.
type release struct {
	step
	side  side
	after int
}

func (t *track) done() bool { return t.mismatch != nil || t.abandoned }

func (t *track) add(s side, latest step) {
	if t.overflowed[s] = t.overflowed[s] || len(t.waiting[s]) == maxAhead; !t.done() && !t.overflowed[s] {
		t.waiting[s] = append(t.waiting[s], latest)
	}
}

func (t *track) waitsFor(s side) bool {
	return !t.done() && len(t.waiting[s]) == 0 && len(t.waiting[s.other()]) > 0 && !t.overflowed[s.other()]
}

func (t *track) pop(s side) *step {
	first := t.waiting[s][0]
	t.waiting[s] = t.waiting[s][1:]
	return &first
}

// advance pairs as many steps as can be decided yet.
func (t *track) advance(ended [2]bool) {
	for !t.done() {
		var heads [2]*step
		for _, s := range sides {
			t.takeReleases(s)
		}
		for _, s := range sides {
			switch {
			case t.done():
				return
			case len(t.waiting[s]) > 0:
				heads[s] = &t.waiting[s][0]
			case t.overflowed[s]:
				t.abandoned = true
				return
			case !ended[s]:
				return
			}
		}
		switch a, b := heads[sideA], heads[sideB]; {
		case a == nil && b == nil:
			return
		case a != nil && b != nil && agree(a, b):
			t.match()
		case t.unseen(sideA, a, b) && t.unseen(sideB, b, a):
			// Both write something for the first time, and not alike.
			t.mismatch = &heads
		case t.unseen(sideA, a, b):
			t.show(t.pop(sideA), t.shown[sideB])
		case t.unseen(sideB, b, a):
			t.show(t.shown[sideA], t.pop(sideB))
		default:
			t.mismatch = &heads
		}
	}
}

func (t *track) match() {
	if a, b := t.pop(sideA), t.pop(sideB); a.key != nil {
		t.presses++
		delete(t.released, a.key.Key)
	} else {
		t.updates++
		t.show(a, b)
	}
}

// unseen reports whether an update needs no counterpart, as the other capture
// could not have shown one: it fits that capture's state, and only writes bits
// for the first time or changes some that are unknown there.
func (t *track) unseen(s side, own, others *step) bool {
	if own == nil || own.key != nil || t.shown[s] == nil || !agree(own, t.shown[s.other()]) {
		return false
	}
	if others == nil || others.key != nil {
		return true
	}
	next := others.levels()
	return !slices.ContainsFunc(conflicts(t.shown[s].levels(), own.levels()), func(i int) bool { return known(next, i) }) &&
		!slices.ContainsFunc(valueConflicts(t.shown[s], own), others.knows)
}

func (t *track) show(a, b *step) {
	t.shown, t.suspect = [2]*step{a, b}, t.suspect || a.Suspect
	for side, s := range t.shown {
		for i, v := range s.values {
			if s.knows(i) && !t.shown[1-side].knows(i) && !slices.Contains(t.unknownValues, v.name) {
				t.unknownValues = append(t.unknownValues, v.name)
			}
		}
		for i := range len(s.Control) {
			t.unknownControl = t.unknownControl || !known(s.Control, i)
		}
		for i := range len(s.Display) {
			if known(s.Display, i) {
				continue
			}
			if t.unknown == nil {
				t.unknown = map[chip.Bit]bool{}
			}
			t.unknown[chip.Bit(i+1)] = true
		}
	}
}

// takeReleases sets aside the releases that come next. Their place among the
// other steps only counts if both were read, as an inferred one's time is a guess.
func (t *track) takeReleases(s side) {
	for !t.done() && len(t.waiting[s]) > 0 && t.waiting[s][0].key != nil && !t.waiting[s][0].key.Down {
		own := release{*t.pop(s), s, t.updates + t.presses}
		first, seen := t.released[own.key.Key]
		if !seen || first.side == s {
			if t.released == nil {
				t.released = map[chip.Key]release{}
			}
			t.released[own.key.Key] = own
			continue
		}
		delete(t.released, own.key.Key)
		if !first.key.Inferred && !own.key.Inferred && first.after != own.after {
			t.mismatch = &[2]*step{}
			t.mismatch[first.side], t.mismatch[s] = &first.step, &own.step
		}
	}
}
