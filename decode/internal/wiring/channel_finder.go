package wiring

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// enoughExact is how many frames settle the matter in a file. It is high so
// that a second bus has time to show.
const enoughExact = 32

// trio holds the lanes of CE, CL and DI, in the order of wire.Lines.
type trio [3]trace.Levels

// channelFinder looks at the head of a capture until it can tell CE, CL and DI.
type channelFinder struct {
	channels []trace.Channel
	chips    fit.Chips
	known    [256]bool
	allowed  trio
	named    trio
	invert   wire.Line
	live     bool
	// wholeBus is set if a CE line counts whose chips are all neighbours.
	wholeBus bool

	histories   []history // by lane, and then again for its changes of Unknown alone
	limit       int
	seen        int
	seenAt      [trace.MaxLanes]int
	first, last trace.Change

	pulses    []pulses
	evidence  map[candidate]evidence
	mostExact int
}

// newChannelFinder returns a finder that picks each line from its allowed lanes, by
// looking for the frames of the given chips and their usual neighbours.
func newChannelFinder(info trace.Info, chips fit.Chips, allowed trio, invert wire.Line) *channelFinder {
	f := &channelFinder{
		channels: info.Channels, chips: chips, allowed: allowed, invert: invert, live: info.Live,
		histories: make([]history, 2*trace.MaxLanes),
		limit:     min(max(historyBudget/max(len(info.Channels), 1), leastHistory), mostHistory),
		pulses:    make([]pulses, 2*trace.MaxLanes*trace.MaxLanes),
		evidence:  map[candidate]evidence{},
	}
	for address := range f.known {
		f.known[address] = chips.Answer(chip.Address(address)) || fit.Neighbour(chip.Address(address)) != ""
	}
	var taken trace.Levels
	for i, free := range allowed {
		f.named[i] = free
		if bits.OnesCount64(uint64(free)) != 1 || free&taken != 0 {
			f.named[i] = byName(info.Channels, wire.Lines[i], free&^taken)
		}
		taken |= f.named[i]
	}
	return f
}

// feed takes changes until it has seen enough. It returns how many it used,
// and whether it has.
func (f *channelFinder) feed(changes []trace.Change) (used int, enough bool) {
	for _, change := range changes {
		if f.seen == 0 {
			for i := range f.histories {
				f.histories[i].lane = 1 << (i % trace.MaxLanes)
				f.histories[i].before = change
			}
			f.first = change
			f.last = change
		}
		flipped := change.Levels ^ f.last.Levels
		for lane := range lanes((change.Unknown ^ f.last.Unknown) &^ flipped) {
			unknowns := &f.histories[trace.MaxLanes+lane]
			unknowns.changes = append(unknowns.changes, change)
			if len(unknowns.changes) == f.limit {
				unknowns.dropOlderHalf()
			}
		}
		f.seen++
		f.last = change
		used++
		for lane := range lanes(flipped) {
			f.histories[lane].add(change, f.limit)
		}
		for lane := range lanes(flipped) {
			if f.seen-f.seenAt[lane] >= 2*leastClocks {
				f.weighPulse(lane, 2, f.enabled(change.Levels)>>lane&1 != 0)
			}
			f.seenAt[lane] = f.seen
		}
		for lane := range lanes(flipped) {
			if len(f.histories[lane].changes) == f.limit && !f.makeRoom(lane) {
				return used, true
			}
		}
		if f.mostExact >= enoughExact {
			if best, found := f.best(); found && f.credible(best) {
				return used, true
			}
			f.mostExact = 0
		}
	}
	if !f.live {
		return used, false
	}
	best, found := f.best()
	return used, found && f.credible(best)
}

// enabled returns the lanes that are high, taken as CE.
func (f *channelFinder) enabled(levels trace.Levels) trace.Levels {
	return (&wire.Lanes{Invert: f.invert}).Enabled(levels, f.allowed[wire.CE.Index()])
}

// weighPulse weighs the pulse that began so many changes back in a lane's history.
func (f *channelFinder) weighPulse(lane, back int, low bool) {
	h := &f.histories[lane]
	start := len(h.changes) - back
	if start < 0 || f.allowed[wire.CE.Index()]&h.lane == 0 {
		return
	}
	rest := h.before.Time
	if start > 0 {
		rest = h.changes[start-1].Time
	}
	f.weigh(lane, rest, h.changes[start].Time, f.last.Time, low)
}

// makeRoom forgets the older half of a lane's history, unless the lane seems
// to belong to the bus.
func (f *channelFinder) makeRoom(lane int) bool {
	h := &f.histories[lane]
	for open := range lanes(f.enabled(f.last.Levels)) {
		// A frame too long for the history counts by its address alone.
		if changes := f.histories[open].changes; len(changes) > 0 && changes[len(changes)-1].Time < h.changes[f.limit/2].Time {
			f.weighPulse(open, 1, false)
		}
	}
	if best, found := f.best(); found && f.credible(best) {
		if best.trio().lanes()&h.lane != 0 {
			return false
		}
	} else if !slices.Contains(f.named[:], 0) && f.named.lanes()&h.lane != 0 && f.pulsesOf(f.named).count >= wire.AddressBits {
		return false
	}
	h.dropOlderHalf()
	return true
}

func (c candidate) trio() trio { return trio{1 << c.ce, 1 << c.cl, 1 << c.di} }

func (t trio) lanes() trace.Levels { return t[0] | t[1] | t[2] }

func (f *channelFinder) pulsesOf(t trio) pulses {
	lane := func(mask trace.Levels) uint8 { return uint8(bits.TrailingZeros64(uint64(mask))) }
	return f.pulses[pair{ce: lane(t[0]), cl: lane(t[1])}.index()]
}

func (f *channelFinder) best() (best candidate, found bool) {
	better := func(a, b candidate) bool {
		return cmp.Or(cmp.Compare(f.standing(a), f.standing(b)), cmp.Compare(f.score(a), f.score(b)), compare(b, a)) > 0
	}
	for c := range f.evidence {
		if f.score(c) > 0 && (!found || better(c, best)) {
			best, found = c, true
		}
	}
	return best, found
}

// standing ranks a candidate before its score does: as credible, and then as a display's bus.
func (f *channelFinder) standing(c candidate) int {
	if !f.credible(c) {
		return 0
	}
	return 1 + count(f.evidence[c].own > 0 && !c.mistaken)
}

func compare(a, b candidate) int {
	return cmp.Or(cmp.Compare(a.index(), b.index()), cmp.Compare(a.di, b.di))
}
