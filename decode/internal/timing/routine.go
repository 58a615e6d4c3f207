package timing

import (
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

// routineClocks is the fast path of clocks, for a write in which every clock
// passes and none is the worst so far. It reports whether this is one.
//
// It finds only the shortest time of each kind. A time from a stale edge, such
// as from a change of DI to the second clock after it, is longer than the true
// one before it and so does no harm.
func (m *Meter) routineClocks(t *bus.Transfer) bool {
	fall, data := lastChanges(t)
	if m.perClock == nil || fall == never || data == never || m.perClock[0].Histogram != nil {
		return false
	}
	const long = trace.Time(math.MaxInt64)
	setup, hold, pulse := long, long, [2]trace.Time{long, long}
	rise := t.Edges[t.FirstClock].Time - trace.Second
	clock := fall
	// changed is 1 while DI has changed since the last rise.
	rises, setups, changed := 0, 0, 1
	edges := t.Edges[t.FirstClock:]
	for i := range edges {
		edge := &edges[i]
		if edge.Changed&bus.DI != 0 {
			data, changed = edge.Time, 1
			hold = min(hold, edge.Time-rise)
		}
		if edge.Changed&bus.CL == 0 {
			continue
		}
		level := edge.High & bus.CL / bus.CL
		pulse[level], clock = min(pulse[level], edge.Time-clock), edge.Time
		if level == 1 {
			setup, rise = min(setup, edge.Time-data), edge.Time
			rises, setups, changed = rises+1, setups+changed, 0
		}
	}
	tds, tdh, twh, twl := m.perClock[0], m.perClock[1], m.perClock[2], m.perClock[3]
	if !tds.clears(setup) || !tdh.clears(hold) || !twh.clears(pulse[0]) || !twl.clears(pulse[1]) {
		return false
	}
	held, high := rise, rise
	tds.Count, tdh.Count, twh.Count, twl.Count = tds.Count+setups, tdh.Count+setups-1+changed, twh.Count+rises-1, twl.Count+rises
	if changed == 1 {
		held = never
	}
	if clock != rise {
		twh.Count, high = twh.Count+1, never
	}
	m.leave(t, held, high)
	return true
}
