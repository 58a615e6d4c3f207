package detect

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

// settling is far longer than DO takes to rise after a read, even on a poor board.
const settling = 100 * trace.Microsecond

// Restless gathers the lanes that keep doing what DO does not: falling inside a
// write, and rising while the bus rests. What lines do before the first frame,
// as a board powers up, does not count.
type Restless struct {
	Lanes trace.Levels

	once trace.Levels
	// clocks counts the edges of CL since CE changed, at since.
	clocks  int
	since   trace.Time
	started bool
}

// Watch takes the next changes, and the one before them. If they may hold
// reads, a lane's falls say nothing.
func (r *Restless) Watch(wiring *bus.Wiring, before trace.Change, changes []trace.Change, mayRead bool) {
	const frameEdges = 4 * bus.AddressBits
	ce, cl, last := wiring.Mask(bus.CE), wiring.Mask(bus.CL), before.Levels
	var enabled trace.Levels
	if wiring.Invert&bus.CE == 0 {
		enabled = ce
	}
	others := ^wiring.Mask(bus.CE | bus.CL | bus.DI)
	for i := range changes {
		change := &changes[i]
		flipped, inside := change.Levels^last, change.Levels&ce == enabled
		if last = change.Levels; flipped&ce != 0 {
			r.started, r.clocks, r.since = r.started || !inside && r.clocks >= frameEdges, 0, change.Time
		} else if flipped&cl != 0 {
			r.clocks++
		}
		if flipped &= others &^ change.Unknown; flipped == 0 {
			continue
		}
		var odd trace.Levels
		if inside && !mayRead && r.clocks >= frameEdges {
			odd = flipped &^ last
		} else if !inside && r.started && r.clocks <= 1 && change.Time-r.since > settling {
			odd = flipped & last
		}
		r.Lanes, r.once = r.Lanes|r.once&odd, r.once|odd
	}
}
