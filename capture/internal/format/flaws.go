package format

import (
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Of one lane and kind, the first flaws are all kept, and then only a few.
const (
	firstFlaws = 24
	mostFlaws  = 64
	// leastSpacing stops one burst from using up the few.
	leastSpacing = trace.Millisecond
)

// Flaws collects a bounded choice of flaws for trace.Info. The zero value is empty.
type Flaws struct {
	list  []trace.Flaw
	tally map[trace.FlawKind]*[trace.MaxLanes]flawTally
}

// List returns the flaws in order of time. Later calls of Add leave it as it is.
func (f *Flaws) List() []trace.Flaw { return slices.Clip(f.list) }

// Add records a flaw for those of its lanes that have room for it.
func (f *Flaws) Add(flaw trace.Flaw) {
	if f.tally == nil {
		f.tally = map[trace.FlawKind]*[trace.MaxLanes]flawTally{trace.ZeroPulse: {}, trace.Gap: {}}
	}
	tallies := f.tally[flaw.Kind]
	for rest := flaw.Lanes; rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(uint64(rest))
		if !tallies[lane].admits(flaw.From) {
			flaw.Lanes &^= 1 << lane
		}
	}
	if flaw.Lanes == 0 {
		return
	}
	at := len(f.list)
	for at > 0 && f.list[at-1].From > flaw.From {
		at--
	}
	f.list = slices.Insert(f.List(), at, flaw)
}

// AddZeroPulses records the lanes that go from their level in before to the
// other in middle, and back in after, which is at middle's time.
func (f *Flaws) AddZeroPulses(before, middle, after trace.Change) {
	unknown := before.Unknown | middle.Unknown | after.Unknown
	if lanes := (before.Levels ^ middle.Levels) & (middle.Levels ^ after.Levels) &^ unknown; lanes != 0 {
		f.Add(trace.Flaw{Kind: trace.ZeroPulse, Lanes: lanes, From: middle.Time, To: middle.Time})
	}
}

// flawTally is the history of one kind of flaw on one lane.
type flawTally struct {
	kept                      int
	first, lastKept, lastSeen trace.Time
	longestQuiet              trace.Time
}

// admits counts a flaw and reports whether to keep it. After the first ones,
// that is one that ends an unusually long quiet, or one for each doubling of
// the time since the first.
func (t *flawTally) admits(at trace.Time) bool {
	if t.kept == 0 {
		t.first = at
	} else if at == t.lastSeen {
		return false
	}
	var quiet trace.Time
	if t.kept > 0 {
		quiet = at - t.lastSeen
	}
	standsOut := quiet/2 > t.longestQuiet || (at-t.first)/2 >= t.lastKept-t.first
	t.lastSeen = at
	t.longestQuiet = max(t.longestQuiet, quiet)
	if t.kept == mostFlaws || t.kept >= firstFlaws && (!standsOut || at-t.lastKept < leastSpacing) {
		return false
	}
	t.kept++
	t.lastKept = at
	return true
}

// Differing returns the lanes in which two changes differ.
func Differing(a, b trace.Change) trace.Levels {
	return (a.Levels ^ b.Levels) | (a.Unknown ^ b.Unknown)
}
