package detect

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

// leastClocks is the shortest frame that counts as evidence.
const leastClocks = 4

// pair is a guess at CE and CL, and at whether CE's frames are its low pulses.
type pair struct {
	ce, cl uint8
	low    bool
}

// candidate is a guess at the three lines. It is mistaken if it takes a classic
// mistake, such as an inverted CE, to make frames of them.
type candidate struct {
	pair
	di       uint8
	mistaken bool
}

// pulses counts the pulses of a pair's CE that held clocks.
type pulses struct {
	count int
	// firstLong is when the first of them with a byte of clocks began.
	firstLong trace.Time
	hasLong   bool
}

// evidence counts the frames that a candidate makes sense of.
type evidence struct {
	// exact frames have a chip's address and length; hits include them.
	exact, hits int
	// tidy counts the exact frames whose address has just 8 clocks, as chance seldom makes.
	tidy int
	// points weigh the hits that are not exact.
	points int
}

const (
	exactPoints   = 40
	knownPoints   = 16 // a known address of just 8 clocks
	chancePoints  = 4  // a known address at the end of more clocks
	unknownPoints = 2  // any address of just 8 clocks
)

// weigh counts what a pulse of one lane, from start to end, says about each
// other lane being its clock. Its previous pulse ended at rest.
func (w *Watcher) weigh(ce int, rest, start, end trace.Time, low bool) {
	for cl := range lanes(w.allowed[bus.CL.Index()] &^ (1 << ce)) {
		h := &w.histories[cl]
		if n := len(h.changes); n < 2*leastClocks || h.changes[n-2*leastClocks+1].Time < start || h.dropped && h.before.Time > start {
			continue
		}
		first := h.riseAfter(start)
		clocks, lead := (h.riseAfter(end)-first)/2, (first-h.riseAfter(rest))/2
		if lead > bus.AddressBits && h.changes[first-2].Time == start {
			first, clocks, lead = first-2, clocks+1, lead-1
		}
		if clocks < leastClocks {
			continue
		}
		p := pair{uint8(ce), uint8(cl), low}
		seen := &w.pulses[p.index()]
		if seen.count++; !seen.hasLong && clocks >= bus.AddressBits {
			seen.firstLong, seen.hasLong = start, true
		}
		if lead >= bus.AddressBits {
			w.readAddresses(p, h.changes[first-2*bus.AddressBits:], func(c candidate, address chip.Address) {
				w.weighFrame(c, address, lead, clocks)
			})
		} else if lead == 0 && clocks > bus.AddressBits {
			w.readAddresses(p, h.changes[first:], func(c candidate, address chip.Address) {
				// As with an SPI chip select, the address is inside the pulse.
				c.mistaken = true
				w.weighExact(c, address, bus.AddressBits, clocks-bus.AddressBits)
			})
		}
	}
}

func (p pair) index() int {
	index := int(p.ce)*trace.MaxLanes + int(p.cl)
	if p.low {
		index += trace.MaxLanes * trace.MaxLanes
	}
	return index
}

// readAddresses reads each lane that could be DI at 8 rises of CL, which are
// every second one of the changes.
func (w *Watcher) readAddresses(p pair, changes []trace.Change, found func(candidate, chip.Address)) {
	var varying trace.Levels
	for bit := range bus.AddressBits {
		varying |= changes[2*bit].Levels ^ changes[0].Levels
	}
	for di := range lanes(varying & w.allowed[bus.DI.Index()] &^ (1 << p.ce)) {
		var address chip.Address
		for bit := range bus.AddressBits {
			address |= chip.Address(changes[2*bit].Levels>>di&1) << bit
		}
		found(candidate{p, uint8(di), p.low}, address)
	}
}

func (w *Watcher) weighFrame(c candidate, address chip.Address, lead, clocks int) {
	if w.weighExact(c, address, lead, clocks) || c.low {
		return
	}
	points := 0
	switch known := w.known[address]; {
	case known && lead == bus.AddressBits:
		points = knownPoints
	case known:
		points = chancePoints
	case lead == bus.AddressBits && clocks > bus.AddressBits:
		points = unknownPoints
	default:
		return
	}
	e := w.evidence[c]
	w.evidence[c] = evidence{e.exact, e.hits + 1, e.tidy, e.points + points}
}

func (w *Watcher) weighExact(c candidate, address chip.Address, lead, clocks int) bool {
	takes := func(address chip.Address) bool { return w.known[address] && Taker(w.chips, address, clocks) != nil }
	if !takes(address) {
		if c.mistaken = true; !takes(Reversed(address)) && !takes(^address) {
			return false
		}
	}
	e := w.evidence[c]
	w.evidence[c] = evidence{e.exact + 1, e.hits + 1, e.tidy + count(lead == bus.AddressBits), e.points}
	w.mostExact = max(w.mostExact, e.exact+1)
	return true
}

// score is how much speaks for a candidate. Pulses that it cannot explain count
// against weak evidence only, as a bus may also carry frames of unknown parts.
func (w *Watcher) score(c candidate) int {
	e := w.evidence[c]
	score := e.exact*exactPoints + e.tidy*knownPoints + max(e.points-(w.pulses[c.index()].count-e.hits), 0)
	if c.mistaken {
		score /= 2
	}
	return score
}

// credible reports whether a candidate explains too many frames for chance.
func (w *Watcher) credible(c candidate) bool {
	e, count := w.evidence[c], w.pulses[c.index()].count
	return e.exact > 0 && 4*e.hits >= count || e.exact >= 3 && 32*e.exact >= count ||
		e.points >= knownPoints && 2*e.hits >= count
}
