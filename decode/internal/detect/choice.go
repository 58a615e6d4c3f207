package detect

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

// Choice is what a [Watcher] has found.
type Choice struct {
	// Trios has one entry if the matter is settled, several if it is
	// ambiguous, and none if nothing looks like a bus.
	Trios []Trio
	// ByName is set if no frame backs the choice, only the channels' names.
	ByName bool
	// Rivals carry frames too, but lost by their names.
	Rivals []Trio
	// Head is the capture so far, to be decoded first. If it is Skipped, its
	// start has been forgotten; SkippedClocks is set if CE framed clocks there.
	Head                   []trace.Change
	Skipped, SkippedClocks bool
	// Busy holds the other lanes that changed too often for Head to have all their edges.
	Busy trace.Levels
}

// Choose settles on the lines, from what has been watched.
func (w *Watcher) Choose() Choice {
	var choice Choice
	best, found := w.best()
	switch hasNames := !slices.Contains(w.named[:], 0); {
	case found && (w.credible(best) || w.evidence[best].exact > 0):
		choice.Trios, choice.Rivals = w.bestNamed(w.contenders(best))
	case hasNames:
		choice.Trios, choice.ByName = []Trio{w.named}, true
	case found && w.score(best) >= 2*unknownPoints:
		choice.Trios, choice.Rivals = w.bestNamed(w.contenders(best))
	}
	if len(choice.Trios) != 1 || w.seen == 0 {
		return choice
	}
	start := w.first
	for lane := range lanes(choice.Trios[0].lanes()) {
		if h := &w.histories[lane]; h.dropped && h.before.Time > start.Time {
			start, choice.Skipped = h.before, true
		}
	}
	for _, h := range w.histories {
		if h.dropped && h.before.Time > start.Time {
			choice.Busy |= h.lane
		}
	}
	seen := w.pulsesOf(choice.Trios[0])
	choice.SkippedClocks = choice.Skipped && seen.hasLong && seen.firstLong <= start.Time
	choice.Head = replay(w.histories, start, w.last)
	return choice
}

// contenders returns the best candidate and those that cannot be told from it:
// the same bus read nearly as well by another line, or a second bus.
func (w *Watcher) contenders(best candidate) []Trio {
	found := []candidate{best}
	for c, e := range w.evidence {
		nearly := 5*w.score(c) >= 4*w.score(best)
		secondBus := c.ce != best.ce && !c.mistaken && (e.tidy > 0 || e.exact >= 3) && 2*e.exact > w.pulses[c.index()].count &&
			c.trio()[0]&best.trio().lanes() == 0
		if c != best && (nearly || secondBus) && (w.credible(c) || !w.credible(best)) {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found[1:], compare)
	var trios []Trio
	for _, c := range found {
		if !slices.Contains(trios, c.trio()) {
			trios = append(trios, c.trio())
		}
	}
	return trios
}

// bestNamed keeps the trios with the most fitting names, and of those that
// carry the very same signals, the first.
func (w *Watcher) bestNamed(trios []Trio) (best, rest []Trio) {
	grades := map[Trio]int{}
	top := 0
	for _, trio := range trios {
		for _, channel := range w.channels {
			if line := slices.Index(trio[:], channel.Mask()); line >= 0 {
				grades[trio] += grade(channel, bus.Lines[line])
			}
		}
		top = max(top, grades[trio])
	}
	for _, trio := range trios {
		if grades[trio] == top && !slices.ContainsFunc(best, func(other Trio) bool { return w.alike(trio, other) }) {
			best = append(best, trio)
		}
	}
	for _, trio := range trios {
		if trio[0] != best[0][0] && !w.alike(Trio{trio[0]}, Trio{best[0][0]}) {
			rest = append(rest, trio)
		}
	}
	return best, rest
}

// alike reports whether two trios have had the same levels throughout.
func (w *Watcher) alike(a, b Trio) bool {
	for i := range a {
		for lane := range lanes(a[i] ^ b[i]) {
			differs := func(c trace.Change) bool { return (c.Levels&a[i] == 0) != (c.Levels&b[i] == 0) }
			if slices.ContainsFunc(w.histories[lane].changes, differs) {
				return false
			}
		}
	}
	return true
}
