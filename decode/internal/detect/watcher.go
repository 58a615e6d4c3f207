package detect

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

// enoughExact is how many frames settle the matter in a file. It is high so
// that a second bus has time to show.
const enoughExact = 32

// Trio holds the lanes of CE, CL and DI, in the order of bus.Lines.
type Trio [3]trace.Levels

// Watcher looks at the head of a capture until it can tell CE, CL and DI.
type Watcher struct {
	channels []trace.Channel
	chips    []*chip.Chip
	known    [256]bool
	allowed  Trio
	named    Trio
	live     bool

	histories   []history // by lane, and last the changes of Unknown alone
	limit       int
	seen        int
	seenAt      [trace.MaxLanes]int
	first, last trace.Change

	pulses    []pulses
	evidence  map[candidate]evidence
	mostExact int
}

// NewWatcher returns a watcher that picks each line from its allowed lanes, by
// looking for the frames of the given chips and their usual neighbours.
func NewWatcher(info trace.Info, chips []*chip.Chip, allowed Trio) *Watcher {
	w := &Watcher{
		channels: info.Channels, chips: chips, allowed: allowed, live: info.Live,
		histories: make([]history, trace.MaxLanes+1),
		limit:     min(max(historyBudget/max(len(info.Channels), 1), leastHistory), mostHistory),
		pulses:    make([]pulses, 2*trace.MaxLanes*trace.MaxLanes),
		evidence:  map[candidate]evidence{},
	}
	for address := range w.known {
		w.known[address] = Answers(chips, chip.Address(address)) || Neighbour(chip.Address(address)) != ""
	}
	var taken trace.Levels
	for i, free := range allowed {
		if w.named[i] = free; bits.OnesCount64(uint64(free)) != 1 {
			w.named[i] = ByName(info.Channels, bus.Lines[i], free&^taken)
		}
		taken |= w.named[i]
	}
	return w
}

// Watch takes changes until it has seen enough. It returns how many it used,
// and whether it has.
func (w *Watcher) Watch(changes []trace.Change) (used int, enough bool) {
	for _, change := range changes {
		if w.seen == 0 {
			for lane := range w.histories {
				w.histories[lane].lane, w.histories[lane].before = 1<<lane, change
			}
			w.seen, w.first, w.last = 1, change, change
		}
		flipped := change.Levels ^ w.last.Levels
		if flipped == 0 && change.Unknown != w.last.Unknown {
			unknowns := &w.histories[trace.MaxLanes]
			if unknowns.changes = append(unknowns.changes, change); len(unknowns.changes) == w.limit {
				unknowns.dropOlderHalf()
			}
		}
		w.seen, w.last, used = w.seen+1, change, used+1
		for lane := range lanes(flipped) {
			w.histories[lane].add(change, w.limit)
		}
		for lane := range lanes(flipped) {
			if w.seen-w.seenAt[lane] >= 2*leastClocks {
				w.weighPulse(lane, 2, change.Levels>>lane&1 != 0)
			}
			w.seenAt[lane] = w.seen
		}
		for lane := range lanes(flipped) {
			if len(w.histories[lane].changes) == w.limit && !w.makeRoom(lane) {
				return used, true
			}
		}
		if w.mostExact >= enoughExact {
			if best, found := w.best(); found && w.credible(best) {
				return used, true
			}
			w.mostExact = 0
		}
	}
	if !w.live {
		return used, false
	}
	best, found := w.best()
	return used, found && w.credible(best)
}

// weighPulse weighs the pulse that began so many changes back in a lane's history.
func (w *Watcher) weighPulse(lane, back int, low bool) {
	h := &w.histories[lane]
	start := len(h.changes) - back
	if start < 0 || w.allowed[bus.CE.Index()]&h.lane == 0 {
		return
	}
	rest := h.before.Time
	if start > 0 {
		rest = h.changes[start-1].Time
	}
	w.weigh(lane, rest, h.changes[start].Time, w.last.Time, low)
}

// makeRoom forgets the older half of a lane's history, unless the lane seems
// to belong to the bus.
func (w *Watcher) makeRoom(lane int) bool {
	h := &w.histories[lane]
	for open := range lanes(w.last.Levels) {
		// A frame too long for the history counts by its address alone.
		if changes := w.histories[open].changes; len(changes) > 0 && changes[len(changes)-1].Time < h.changes[w.limit/2].Time {
			w.weighPulse(open, 1, false)
		}
	}
	if best, found := w.best(); found && w.credible(best) {
		if best.trio().lanes()&h.lane != 0 {
			return false
		}
	} else if !slices.Contains(w.named[:], 0) && w.named.lanes()&h.lane != 0 && w.pulsesOf(w.named).count >= bus.AddressBits {
		return false
	}
	h.dropOlderHalf()
	return true
}

func (c candidate) trio() Trio { return Trio{1 << c.ce, 1 << c.cl, 1 << c.di} }

func (t Trio) lanes() trace.Levels { return t[0] | t[1] | t[2] }

func (w *Watcher) pulsesOf(t Trio) pulses {
	lane := func(mask trace.Levels) uint8 { return uint8(bits.TrailingZeros64(uint64(mask))) }
	return w.pulses[pair{ce: lane(t[0]), cl: lane(t[1])}.index()]
}

func (w *Watcher) best() (best candidate, found bool) {
	better := func(a, b candidate) bool {
		return cmp.Or(cmp.Compare(count(w.credible(a)), count(w.credible(b))), cmp.Compare(w.score(a), w.score(b)), compare(b, a)) > 0
	}
	for c := range w.evidence {
		if w.score(c) > 0 && (!found || better(c, best)) {
			best, found = c, true
		}
	}
	return best, found
}

func compare(a, b candidate) int {
	return cmp.Or(cmp.Compare(a.index(), b.index()), cmp.Compare(a.di, b.di))
}
