package bus

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// appendEdges is the fast path of step. It appends edges for as long as nothing
// else has to be done, and returns how many changes it used.
func (f *Framer) appendEdges(changes []trace.Change) int {
	f.still = f.lookup.lanes[(f.special|wire.CE)%wire.OneWire] | f.spare
	// The last place is left to step, so that an index does not wrap.
	room := max(cap(f.edges)-len(f.edges)-1, 0)
	if room == 0 {
		return 0
	}
	used, edges, rises := f.toEdges(changes[:min(len(changes), room)])
	f.edges = f.edges[:edges]
	f.rises = f.rises[:rises]
	return used
}

// toEdges puts changes into the rooms for as long as the lines are known and no
// still lane moves. It returns how many it used, and how many edges and rises there then are.
func (f *Framer) toEdges(changes []trace.Change) (used int, edges, rises EdgeIndex) {
	edges, rises = EdgeIndex(len(f.edges)), EdgeIndex(len(f.rises))
	high, levels := f.high, f.levels
	for ; used < len(changes); used++ {
		change := &changes[used]
		moved := levels ^ change.Levels
		if moved&f.still != 0 || change.Unknown&f.wired != 0 {
			break
		}
		levels ^= moved
		changed := f.lookup.lines(moved)
		high ^= changed
		// A branch is faster here than arithmetic: reads would wait for edges, to know where this is stored.
		if changed != 0 {
			f.edgeRoom[edges] = wire.Edge{Time: change.Time, High: high, Changed: changed}
			// Every edge is written, and kept if it is a rise: random data defeat a branch.
			f.riseRoom[rises] = edges
			rises += EdgeIndex(high & changed / wire.CL & 1)
			edges++
		}
	}
	f.high, f.levels = high, levels
	return used, edges, rises
}

// sample puts DI at each of the rises into levels, and reports whether it changed at any.
func sample(edges *[MaxEdges]wire.Edge, rises []EdgeIndex, levels []byte) (raced bool) {
	var changed wire.Line
	levels = levels[:len(rises)]
	for i, index := range rises {
		edge := &edges[index]
		levels[i] = byte(chip.Low) + byte(edge.High/wire.DI&1)
		changed |= edge.Changed
	}
	return changed&wire.DI != 0
}
