package wiring

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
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
	// own counts the exact frames of a named chip or a built-in display driver.
	own int
	// tidy counts the exact frames whose address has just 8 clocks, as chance seldom makes.
	tidy int
	// points weigh the hits that are not exact.
	points int
	// outside holds the lanes that, taken as CE, were low in some exact frame.
	outside trace.Levels
}

const (
	exactPoints   = 40
	knownPoints   = 16 // a known address of just 8 clocks
	chancePoints  = 4  // a known address at the end of more clocks
	unknownPoints = 2  // any address of just 8 clocks
)

// weigh counts what a pulse of one lane, from start to end, says about each
// other lane being its clock. Its previous pulse ended at rest.
func (f *channelFinder) weigh(ce int, rest, start, end trace.Time, low bool) {
	inverted := f.invert&wire.CL != 0
	for cl := range lanes(f.allowed[wire.CL.Index()] &^ (1 << ce)) {
		h := &f.histories[cl]
		if n := len(h.changes); n < 2*leastClocks || h.changes[n-2*leastClocks+1].Time < start || h.dropped && h.before.Time > start {
			continue
		}
		first := h.riseAfter(start, inverted)
		clocks := (h.riseAfter(end, inverted) - first) / 2
		lead := (first - h.riseAfter(rest, inverted)) / 2
		if lead > wire.AddressBits && h.changes[first-2].Time == start {
			first -= 2
			clocks++
			lead--
		}
		if clocks < leastClocks {
			continue
		}
		p := pair{uint8(ce), uint8(cl), low}
		seen := &f.pulses[p.index()]
		seen.count++
		if !seen.hasLong && clocks >= wire.AddressBits {
			seen.firstLong, seen.hasLong = start, true
		}
		f.weighAddresses(p, h.changes, first, lead, clocks)
	}
}

// weighAddresses weighs a pulse with so many clocks, from the change of CL at
// first on, and with lead clocks before it.
func (f *channelFinder) weighAddresses(p pair, changes []trace.Change, first, lead, clocks int) {
	frame := pulse{lead: lead, clocks: clocks, enabled: f.enabled(changes[first+2].Levels)}
	if lead >= wire.AddressBits {
		f.readAddresses(p, changes[first-2*wire.AddressBits:], func(c candidate, address chip.Address) {
			f.weighFrame(c, address, frame)
		})
	}
	switch {
	case lead == fit.ShortAddressBits:
		f.weighShortAddress(p, changes[first-2*lead:], frame)
		return
	case lead == 0 && clocks > wire.AddressBits:
		// As with an SPI chip select, the address may be inside the pulse.
		frame.clocks -= wire.AddressBits
	case lead == wire.AddressBits+1:
		// CL may rise once more after the address, and after the data.
		first -= 2 * lead
		frame.clocks -= clocks % 2
	default:
		return
	}
	frame.lead = wire.AddressBits
	f.readAddresses(p, changes[first:], func(c candidate, address chip.Address) {
		c.mistaken = true
		f.weighExact(c, address, frame)
	})
}

// weighShortAddress counts a frame for a named chip whose address has 4 bits.
// Without the name, such a frame fits anything.
func (f *channelFinder) weighShortAddress(p pair, changes []trace.Change, frame pulse) {
	if !slices.ContainsFunc(f.chips, fit.HasShortAddress) {
		return
	}
	frame.lead = wire.AddressBits
	f.readAddresses(p, changes, func(c candidate, bits chip.Address) {
		address := bits % (1 << fit.ShortAddressBits)
		if slices.ContainsFunc(f.chips, func(c *chip.Chip) bool { return fit.HasShortAddress(c) && fit.Takes(c, address, frame.clocks) }) {
			f.countExact(c, frame, true)
		}
	})
}

// pulse is a pulse of a pair's CE: its clocks, those before it, and the lanes
// that are high in it, taken as CE.
type pulse struct {
	lead, clocks int
	enabled      trace.Levels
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
func (f *channelFinder) readAddresses(p pair, changes []trace.Change, found func(candidate, chip.Address)) {
	var varying trace.Levels
	for bit := range wire.AddressBits {
		varying |= changes[2*bit].Levels ^ changes[0].Levels
	}
	for di := range lanes(varying & f.allowed[wire.DI.Index()] &^ (1 << p.ce)) {
		var address chip.Address
		for bit := range wire.AddressBits {
			address |= chip.Address(changes[2*bit].Levels>>di&1) << bit
		}
		if f.invert&wire.DI != 0 {
			address = ^address
		}
		found(candidate{p, uint8(di), p.low}, address)
	}
}

func (f *channelFinder) weighFrame(c candidate, address chip.Address, p pulse) {
	if f.weighExact(c, address, p) || c.low {
		return
	}
	points := 0
	switch known := f.known[address]; {
	case known && p.lead == wire.AddressBits:
		points = knownPoints
	case known:
		points = chancePoints
	case p.lead == wire.AddressBits && p.clocks > wire.AddressBits:
		points = unknownPoints
	default:
		return
	}
	e := f.evidence[c]
	e.hits++
	e.points += points
	f.evidence[c] = e
}

func (f *channelFinder) weighExact(c candidate, address chip.Address, p pulse) bool {
	takes := func(address chip.Address) bool { return f.known[address] && f.chips.Taker(address, p.clocks) != nil }
	isOwn := true
	switch {
	case takes(address):
	case p.lead == wire.AddressBits && !c.mistaken && fit.IsAssigned(address) && fit.Family().Taker(address, p.clocks) != nil:
		isOwn = false
	case takes(fit.Reversed(address)) || takes(^address) || takes(address>>1):
		c.mistaken = true
	default:
		return false
	}
	f.countExact(c, p, isOwn)
	return true
}

func (f *channelFinder) countExact(c candidate, p pulse, isOwn bool) {
	e := f.evidence[c]
	e.own += count(isOwn)
	e.exact++
	e.hits++
	e.tidy += count(p.lead == wire.AddressBits)
	e.outside |= ^p.enabled
	f.evidence[c] = e
	// The rest of the family settles the matter later, so that a display has time to show.
	f.mostExact = max(f.mostExact, e.own, e.exact/8)
}

// score is how much speaks for a candidate. Pulses that it cannot explain count
// against weak evidence only, as a bus may also carry frames of unknown parts.
func (f *channelFinder) score(c candidate) int {
	e := f.evidence[c]
	score := e.exact*exactPoints + e.tidy*knownPoints + max(e.points-(f.pulses[c.index()].count-e.hits), 0)
	if c.mistaken {
		score /= 2
	}
	return score
}

// credible reports whether a candidate explains too many frames for chance:
// half of its pulses, or a smaller share the more frames it has got right.
func (f *channelFinder) credible(c candidate) bool {
	const few, many = 3, 8
	e := f.evidence[c]
	pulses := f.pulses[c.index()].count
	return (e.exact > 0 || e.points >= knownPoints) && 2*e.hits >= pulses ||
		e.tidy >= few && 8*e.exact >= pulses || e.exact >= many && 32*e.exact >= pulses
}
