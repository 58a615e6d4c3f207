package timing

import (
	"math"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// cycle holds what is measured from one rise of CL to the next.
type cycle [cycleIntervals]trace.Time

// The places of the intervals in a cycle.
const (
	setup = iota
	hold
	high
	low
	cycleIntervals
)

// absent is the length of an interval that a cycle does not have.
const absent trace.Time = math.MaxInt64

// cycles are the measurements of one write.
type cycles struct {
	// safe holds the time from which each interval only needs counting.
	safe cycle
	// kept lacks only cycles that are wholly safe.
	kept []cycle
	// shortest is the least of each interval, or the safe time if none is less.
	shortest cycle
	// setups counts those that are not absent.
	setups int
}

// fastClocks is the fast path of clocks, for a write in which no clock is a
// violation, so that their order does not matter. It reports whether this is one.
func (m *Meter) fastClocks(t *bus.Transfer) bool {
	gauges := (*[cycleIntervals]*Gauge)(m.gauges[TDS:])
	fall, data := lastChanges(t)
	isPlain := t.Addressed() && !t.Truncated && t.Unknown == 0 && !t.Raced && t.Uncertain == 0
	if !isPlain || fall == never || data == never || slices.Contains(gauges[:], nil) {
		return false
	}
	c := &m.cycles
	for i, gauge := range gauges {
		c.safe[i] = gauge.leastSafe()
	}
	last := c.measure(t, fall, data)
	for i, gauge := range gauges {
		if c.shortest[i] < c.safe[i] && gauge.Limit.Judge(c.shortest[i], m.resolution) == Violation {
			return false
		}
	}
	counts := [...]int{setup: c.setups, hold: c.setups, high: len(t.Rises), low: len(t.Rises)}
	lastRise := t.Edges[t.Rises[len(t.Rises)-1]].Time
	m.holdFrom, m.highFrom = never, never
	if last[hold] == absent {
		m.holdFrom = lastRise
		counts[hold]--
	}
	if last[high] == absent {
		m.highFrom = lastRise
		counts[high]--
	}
	for i, gauge := range gauges {
		if c.shortest[i] == c.safe[i] {
			gauge.Count += counts[i]
		} else {
			gauge.addAll(c.kept, i, counts[i], m.resolution)
		}
	}
	return true
}

// measure takes a write, and when CL last fell and DI last changed before it. It
// returns what follows the last clock.
func (c *cycles) measure(t *bus.Transfer, fall, data trace.Time) (last cycle) {
	c.kept = slices.Grow(c.kept[:0], len(t.Rises)+1)
	c.shortest = c.safe
	c.setups = 0
	first := t.Edges[t.FirstClock].Time
	c.add(cycle{setup: first - data, hold: absent, high: absent, low: first - fall})
	for rises := t.Rises; ; rises = rises[1:] {
		if c.shortest == c.safe {
			rises = rises[c.skipSafe(t.Edges, int(rises[0]), rises[1:]):]
		} else {
			usual := c.measureUsual(c.kept[len(c.kept):cap(c.kept)], t.Edges, int(rises[0]), rises[1:])
			c.kept = c.kept[:len(c.kept)+usual]
			rises = rises[usual:]
		}
		if len(rises) == 1 {
			last = cycleOf(t.Edges[rises[0]:])
			last[setup], last[low] = absent, absent
			c.add(last)
			return last
		}
		c.add(cycleOf(t.Edges[rises[0] : int(rises[1])+1]))
	}
}

func (c *cycles) add(next cycle) {
	c.kept = append(c.kept, next)
	for i := range next {
		c.shortest[i] = min(c.shortest[i], next[i])
	}
	if next[setup] != absent {
		c.setups++
	}
}

// cycleOf measures from the first of some edges, a rise of CL, to the last.
func cycleOf(edges []wire.Edge) cycle {
	c := cycle{absent, absent, absent, absent}
	rise, next := edges[0].Time, edges[len(edges)-1].Time
	for _, edge := range edges[1:] {
		if edge.Changed&wire.DI != 0 {
			c[setup] = next - edge.Time
			c[hold] = min(c[hold], edge.Time-rise)
		}
		if edge.Falls(wire.CL) {
			c[high] = edge.Time - rise
			c[low] = next - edge.Time
		}
	}
	return c
}

// skipSafe passes over the cycles that end at some rises, for as long as each has at
// most two edges, which are safely far from both of its rises. The first begins at
// the edge at index from. It returns how far it got.
func (c *cycles) skipSafe(edges []wire.Edge, from int, rises []bus.EdgeIndex) int {
	const lines = wire.CL | wire.DI
	after := [lines + 1]trace.Time{wire.CL: c.safe[high], wire.DI: c.safe[hold], lines: max(c.safe[high], c.safe[hold])}
	before := [lines + 1]trace.Time{wire.CL: c.safe[low], wire.DI: c.safe[setup], lines: max(c.safe[low], c.safe[setup])}
	rise := edges[from].Time
	for i, index := range rises {
		to := int(index)
		next, early, late := edges[to].Time, &edges[from+1], &edges[to-1]
		earlyLines, lateLines := uint(early.Changed&lines), uint(late.Changed&lines)
		if to-from > 3 || early.Time-rise < after[earlyLines] || next-early.Time < before[earlyLines] ||
			late.Time-rise < after[lateLines] || next-late.Time < before[lateLines] {
			return i
		}
		c.setups += int((earlyLines | lateLines) / uint(wire.DI))
		from, rise = to, next
	}
	return len(rises)
}

// measureUsual fills room with the cycles that end at some rises, for as long as
// each has only CL's fall and at most one change of DI, and has nothing shorter
// than those before. The first begins at the edge at index from. It returns how far it got.
// Random data defeat a branch, so it has none on the order of those edges.
func (c *cycles) measureUsual(room []cycle, edges []wire.Edge, from int, rises []bus.EdgeIndex) int {
	const cl, di = uint(wire.CL), uint(wire.DI)
	room = room[:len(rises)]
	for i := range room {
		to := int(rises[i])
		next, late := edges[to].Time, &edges[to-1]
		rise, early := edges[from].Time, &edges[from+1]
		earlyLines, lateLines := uint(early.Changed), uint(late.Changed)
		// With one edge between the rises, early and late are the same.
		if uint(to-from)*di+earlyLines&lateLines&di > 3*di {
			return i
		}
		from = to
		fall, change := late.Time, early.Time
		if earlyLines&cl != 0 {
			fall = change
		}
		if at := late.Time; lateLines&di != 0 {
			change = at
		}
		made := &room[i]
		made[high], made[low] = fall-rise, next-fall
		if made[high] < c.shortest[high] || made[low] < c.shortest[low] {
			return i
		}
		changes := int((earlyLines | lateLines) / di & 1)
		none := trace.Time(changes-1) & absent
		made[hold], made[setup] = (change-rise)|none, (next-change)|none
		if made[hold] < c.shortest[hold] || made[setup] < c.shortest[setup] {
			return i
		}
		c.setups += changes
	}
	return len(room)
}
