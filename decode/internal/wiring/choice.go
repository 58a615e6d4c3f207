package wiring

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// choice is what a channelFinder has found.
type choice struct {
	// trios is empty if nothing looks like a bus. They are one bus's CE lines if
	// they share CL and DI, and else the matter is ambiguous.
	trios []trio
	// byName is set if no frame backs the choice, only the channels' names.
	byName bool
	// tried counts the sets of channels that had the chance to be chosen.
	tried int
	// rivals carry frames too, but lost by their names.
	rivals []trio
	// head is the capture so far, to be decoded first, but for what is skipped.
	head    []trace.Change
	skipped Skipped
	// busy holds the other lanes that changed too often for head to have all their edges.
	busy trace.Levels
}

// Skipped is the start of a capture that was forgotten before the bus was found.
type Skipped struct {
	ClockEdges, Pulses int
	// HadFrames is set if CE framed clocks there.
	HadFrames bool
}

func (c *choice) isOneBus() bool {
	return len(c.trios) > 0 && !slices.ContainsFunc(c.trios, func(t trio) bool { return !t.sharesBusWith(c.trios[0]) })
}

func (t trio) sharesBusWith(other trio) bool { return t[1] == other[1] && t[2] == other[2] }

// choose settles on the lines, from what has been fed.
func (f *channelFinder) choose() choice {
	c := choice{tried: f.setsTried()}
	best, found := f.best()
	switch hasNames := !slices.Contains(f.named[:], 0); {
	case found && f.credible(best):
		c.trios, c.rivals = f.bestNamed(f.contenders(best))
	case hasNames:
		c.trios, c.byName = []trio{f.named}, true
	case found && (f.evidence[best].tidy >= 3 || f.evidence[best].exact == 0 && f.score(best) >= 2*unknownPoints):
		c.trios, c.rivals = f.bestNamed(f.contenders(best))
	}
	// Only a chip's frames are worth asking the user about.
	if len(c.trios) > 0 && !c.isOneBus() && (!f.credible(best) || best.mistaken || f.evidence[best].tidy == 0) {
		c.trios = nil
	}
	if c.isOneBus() && f.seen > 0 {
		f.recall(&c)
	}
	return c
}

// setsTried counts the ways of picking three of the lanes that moved.
func (f *channelFinder) setsTried() int {
	var moved trace.Levels
	for _, h := range f.histories {
		if h.count > 0 {
			moved |= h.lane
		}
	}
	sets := 1
	for taken, allowed := range f.allowed {
		sets *= max(bits.OnesCount64(uint64(allowed&moved))-taken, 1)
	}
	return sets
}

// recall gives a choice the head of the capture, as far as the histories reach.
func (f *channelFinder) recall(c *choice) {
	var chosen trace.Levels
	for _, lines := range c.trios {
		chosen |= lines.lanes()
	}
	start := f.first
	for _, h := range f.histories {
		if h.lane&chosen != 0 && h.before.Time > start.Time {
			start = h.before
		}
	}
	for _, h := range f.histories {
		if h.before.Time > start.Time {
			c.busy |= h.lane
		}
	}
	c.head = replay(f.histories, start, f.last)
	if start == f.first {
		return
	}
	c.skipped.ClockEdges = f.historyOf(c.trios[0][1]).countUntil(start.Time)
	for _, lines := range c.trios {
		seen := f.pulsesOf(lines)
		c.skipped.HadFrames = c.skipped.HadFrames || seen.hasLong && seen.firstLong <= start.Time
		c.skipped.Pulses += (f.historyOf(lines[0]).countUntil(start.Time) + count(f.enabled(f.first.Levels)&lines[0] != 0)) / 2
	}
}

func (f *channelFinder) historyOf(lane trace.Levels) *history {
	return &f.histories[bits.TrailingZeros64(uint64(lane))]
}

// contenders returns the best candidate and those that cannot be told from it:
// the same bus read nearly as well by another line, another CE line, or a second bus.
func (f *channelFinder) contenders(best candidate) []trio {
	found := []candidate{best}
	for c, e := range f.evidence {
		nearly := 5*f.score(c) >= 4*f.score(best)
		secondBus := !c.mistaken && (e.tidy > 0 || e.exact >= 3) && 2*e.exact > f.pulses[c.index()].count &&
			c.trio()[0]&best.trio().lanes() == 0
		asGood := f.standing(c) == f.standing(best) || f.wholeBus && f.credible(c) && c.trio().sharesBusWith(best.trio())
		if c != best && (nearly || secondBus) && asGood {
			found = append(found, c)
		}
	}
	slices.SortFunc(found, compare)
	var trios []trio
	for _, c := range found {
		mirrors := func(other candidate) bool { return f.mirrors(c, other) }
		if !slices.Contains(trios, c.trio()) && !slices.ContainsFunc(found, mirrors) {
			trios = append(trios, c.trio())
		}
	}
	return trios
}

// mirrors reports whether a candidate's CE only follows another's, as DO does
// while a key request waits: its frames are all the other's too, which has more
// of them, or else the better name, or else fewer clocks that are no frame's.
func (f *channelFinder) mirrors(c, other candidate) bool {
	own, others := f.evidence[c], f.evidence[other]
	if c.ce == other.ce || !c.trio().sharesBusWith(other.trio()) || own.exact == 0 || own.outside&other.trio()[0] != 0 {
		return false
	}
	return cmp.Or(
		cmp.Compare(others.exact, own.exact),
		cmp.Compare(f.grade(other.trio()), f.grade(c.trio())),
		cmp.Compare(f.clocksWithin(c), f.clocksWithin(other)),
		compare(c, other)) > 0
}

// clocksWithin counts the edges of a candidate's CL while its CE is high.
func (f *channelFinder) clocksWithin(c candidate) int {
	clocks := 0
	for _, change := range f.histories[c.cl].changes {
		clocks += int(f.enabled(change.Levels) >> c.ce & 1)
	}
	return clocks
}

// grade says how well the channels' names suit three lines.
func (f *channelFinder) grade(lines trio) int {
	sum := 0
	for _, channel := range f.channels {
		if line := slices.Index(lines[:], channel.Mask()); line >= 0 {
			sum += grade(channel, wire.Lines[line])
		}
	}
	return sum
}

// bestNamed keeps the trios with the most fitting names, and of those that
// carry the very same signals, the first.
func (f *channelFinder) bestNamed(trios []trio) (best, rest []trio) {
	top := 0
	for _, lines := range trios {
		top = max(top, f.grade(lines))
	}
	for _, lines := range trios {
		if f.grade(lines) == top && !slices.ContainsFunc(best, func(other trio) bool { return f.alike(lines, other) }) {
			best = append(best, lines)
		}
	}
	for _, lines := range trios {
		if !lines.sharesBusWith(best[0]) && !f.alike(trio{lines[0]}, trio{best[0][0]}) {
			rest = append(rest, lines)
		}
	}
	return best, rest
}

// alike reports whether two trios have had the same levels throughout.
func (f *channelFinder) alike(a, b trio) bool {
	for i := range a {
		for lane := range lanes(a[i] ^ b[i]) {
			differs := func(c trace.Change) bool { return (c.Levels&a[i] == 0) != (c.Levels&b[i] == 0) }
			if slices.ContainsFunc(f.histories[lane].changes, differs) {
				return false
			}
		}
	}
	return true
}

// chooseChannels ends the search for CE, CL and DI, and decodes what it held back.
func (f *Finder) chooseChannels() error {
	c := f.channels.choose()
	f.channels = nil
	if !c.isOneBus() {
		return f.noChoice(c.trios)
	}
	for i, mask := range c.trios[0] {
		line := wire.Lines[i]
		if f.foundBy[line] == ByUser {
			continue
		}
		f.give(line, mask)
		f.foundBy[line] = ByBehaviour
		if c.byName {
			f.foundBy[line] = ByName
		}
	}
	for _, lines := range c.trios[1:] {
		if f.foundBy[wire.CE] != ByUser {
			f.lanes.AddCE(lines[0], wire.Judged)
		}
	}
	if !c.byName && !f.isNamedAsChosen() {
		f.lanes.Tried = c.tried
	}
	f.skipped = c.skipped
	f.remarkOn(c)
	f.connect()
	if len(c.head) > 0 && f.free() != 0 {
		// The head may rule a lane out as DO only after the first read.
		var ahead doFilter
		ahead.feed(&f.lanes, c.head[0], c.head, true)
		f.doFilter.excluded = c.busy | ahead.excluded
		f.notCE = c.busy
		f.ask()
	}
	return f.forward(c.head, false)
}

// isNamedAsChosen reports whether the lines are those that the channels' names give.
func (f *Finder) isNamedAsChosen() bool {
	return !slices.ContainsFunc([]wire.Line{wire.CE, wire.CL, wire.DI}, func(line wire.Line) bool {
		return byName(f.info.Channels, line, f.lanes.Mask(line)) == 0
	})
}
