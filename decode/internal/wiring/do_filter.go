package wiring

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// settling is far longer than DO takes to rise after a read, even on a poor board.
const settling = 100 * trace.Microsecond

// doFilter gathers the lanes that keep doing what DO does not: falling inside a
// write, and rising while the bus rests. What lines do before the first frame,
// as a board powers up, does not count.
type doFilter struct {
	excluded trace.Levels

	once trace.Levels
	// clocks counts the edges of CL since CE changed, at since.
	clocks  int
	since   trace.Time
	started bool
}

// feed takes the next changes, and the one before them. If they may hold
// reads, a lane's falls say nothing.
func (f *doFilter) feed(wiring *wire.Lanes, before trace.Change, changes []trace.Change, mayRead bool) {
	const frameEdges = 4 * wire.AddressBits
	ce := wiring.Mask(wire.CE)
	cl := wiring.Mask(wire.CL)
	last := before.Levels
	others := ^wiring.Mask(wire.CE | wire.CL | wire.DI)
	for i := range changes {
		change := &changes[i]
		flipped, inside := change.Levels^last, wiring.Enabled(change.Levels, ce) != 0
		last = change.Levels
		if flipped&ce != 0 {
			f.started = f.started || !inside && f.clocks >= frameEdges
			f.clocks = 0
			f.since = change.Time
		} else if flipped&cl != 0 {
			f.clocks++
		}
		flipped &= others &^ change.Unknown
		if flipped == 0 {
			continue
		}
		high := last
		if wiring.Invert&wire.DO != 0 {
			high = ^last
		}
		var odd trace.Levels
		if inside && !mayRead && f.clocks >= frameEdges {
			odd = flipped &^ high
		} else if !inside && f.started && f.clocks <= 1 && change.Time-f.since > settling {
			odd = flipped & high
		}
		f.excluded |= f.once & odd
		f.once |= odd
	}
}
