package bus

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// plainChanges says which changes need only be appended as edges: those of no
// special line, in which some lanes are known and others still have their levels.
type plainChanges struct {
	known, still trace.Levels
}

// appendEdges is the fast path of step. It appends edges for as long as nothing
// else has to be done, and returns how many changes it used.
func (f *Framer) appendEdges(changes []trace.Change) int {
	enables := f.lanes.Masks[wire.CE.Index()]
	f.plain = plainChanges{known: f.lookup.mask | enables, still: enables | f.spare}
	// The last place is left to step, so that an index does not wrap.
	room := max(cap(f.edges)-len(f.edges)-1, 0)
	if room == 0 {
		return 0
	}
	used, edges, rises := f.toEdges(changes[:min(len(changes), room)])
	if int(edges) > len(f.edges) {
		f.high = f.edgeRoom[edges-1].High
	}
	f.edges = f.edges[:edges]
	f.rises = f.rises[:rises]
	return used
}

// toEdges puts the first plain changes into the rooms. It returns how many it
// used, and how many edges and rises there then are.
func (f *Framer) toEdges(changes []trace.Change) (used int, edges, rises EdgeIndex) {
	edges, rises = EdgeIndex(len(f.edges)), EdgeIndex(len(f.rises))
	// CE stands still, so it is put back only into the edges.
	high, enable, special := f.high&^wire.CE, f.high&wire.CE, f.special
	for i := range changes {
		change := &changes[i]
		next := f.lookup.high(change.Levels)
		changed := next ^ high
		if (change.Levels^f.levels)&f.plain.still|change.Unknown&f.plain.known != 0 || changed&special != 0 {
			return i, edges, rises
		}
		high = next
		// A branch is faster here than arithmetic: reads would wait for edges, to know where this is stored.
		if changed != 0 {
			f.edgeRoom[edges] = wire.Edge{Time: change.Time, High: next | enable, Changed: changed}
			// Every edge is written, and kept if it is a rise: random data defeat a branch.
			f.riseRoom[rises] = edges
			rises += EdgeIndex(next & changed / wire.CL & 1)
			edges++
		}
	}
	return len(changes), edges, rises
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
