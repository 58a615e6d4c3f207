package timing

import (
	"math"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

// lists is the fast path's room: a write's edges by line, and its measurements by rule.
type lists struct {
	clock                  []trace.Time
	data                   []dataChange
	setup, hold, high, low []trace.Time
}

// dataChange is a change of DI, after so many edges of CL.
type dataChange struct {
	time   trace.Time
	clocks int
}

// routineClocks is the fast path of clocks, for a write in which no clock is a
// violation, so that their order does not matter. It reports whether this is one.
func (m *Meter) routineClocks(t *bus.Transfer) bool {
	fall, data := lastChanges(t)
	if fall == never || data == never || t.Truncated || t.Unknown != 0 || m.tds == nil || m.tdh == nil || m.twh == nil || m.twl == nil {
		return false
	}
	l := &m.lists
	l.part(t.Edges[t.FirstClock:], fall, data)
	held := l.measure()
	gauges, times := [...]*Gauge{m.tds, m.tdh, m.twh, m.twl}, [...][]trace.Time{l.setup, l.hold, l.high, l.low}
	var routine [len(gauges)]bool
	for i, gauge := range gauges {
		shortest := trace.Time(math.MaxInt64)
		for _, measured := range times[i] {
			shortest = min(shortest, measured)
		}
		routine[i] = len(times[i]) == 0 || gauge.Limit.Slack(shortest) >= gauge.routine
		if !routine[i] && gauge.Limit.Judge(shortest, m.resolution) == Violation {
			return false
		}
	}
	for i, gauge := range gauges {
		if routine[i] {
			gauge.Count += len(times[i])
		} else {
			gauge.addAll(times[i], m.resolution)
		}
	}
	if m.holdFrom, m.highFrom = held, never; len(l.clock)%2 == 0 {
		m.highFrom = l.clock[len(l.clock)-1]
	}
	return true
}

// part lists the edges of CL and of DI, each after the last before the write.
// CL's begin with a fall, so its rises are at the odd places.
func (l *lists) part(edges []bus.Edge, fall, change trace.Time) {
	room := len(edges) + 2
	clock, data := slices.Grow(l.clock[:0], room)[:room], slices.Grow(l.data[:0], room)[:room]
	clock[0], data[0] = fall, dataChange{change, 1}
	clocks, changes := 1, 1
	// Every edge is written to both and kept by its own: random data defeat a branch.
	for i := range edges {
		at, changed := edges[i].Time, edges[i].Changed
		clock[clocks], data[changes] = at, dataChange{at, clocks}
		clocks, changes = clocks+int(changed/bus.CL&1), changes+int(changed/bus.DI&1)
	}
	l.clock, l.data = clock[:clocks], data[:changes]
}

// measure fills the lists of measurements, and returns the last rise of CL
// unless DI has changed since.
func (l *lists) measure() (held trace.Time) {
	clock := l.clock
	low, high := slices.Grow(l.low[:0], len(clock))[:len(clock)/2], slices.Grow(l.high[:0], len(clock))[:(len(clock)-1)/2]
	for i := range high {
		low[i], high[i] = clock[2*i+1]-clock[2*i], clock[2*i+2]-clock[2*i+1]
	}
	last := len(low) - 1
	low[last], held = clock[2*last+1]-clock[2*last], clock[2*last+1]

	setup, hold, previous := l.setup[:0], l.hold[:0], 1
	for _, change := range l.data {
		nextRise := change.clocks | 1
		if nextRise != previous {
			hold = append(hold, change.time-clock[nextRise-2])
		} else if len(setup) > 0 && nextRise < len(clock) {
			// Of several changes before a rise, the last counts.
			setup = setup[:len(setup)-1]
		}
		if previous = nextRise; nextRise < len(clock) {
			setup = append(setup, clock[nextRise]-change.time)
		} else {
			held = never
		}
	}
	l.setup, l.hold, l.high, l.low = setup, hold, high, low
	return held
}
