package bus

import "github.com/ccbdecode/ccbdecode/decode/internal/wire"

// latest moves to the front the last change of CE, CL and DI, which the next
// transfer's first measurements start from, and returns them.
func latest(edges []wire.Edge) []wire.Edge {
	var kept [3]wire.Edge
	first := len(kept)
	for index, wanted := len(edges)-1, wire.CE|wire.CL|wire.DI; index >= 0 && wanted != 0; index-- {
		if edge := edges[index]; edge.Changed&wanted != 0 {
			first--
			kept[first] = edge
			wanted &^= edge.Changed
		}
	}
	return edges[:copy(edges, kept[first:])]
}

// thin drops, in place, the edges that no measurement can need: those before
// the last so many clocks, and those of a line that chatters between two edges
// of CL, except its first and last, and the first at which it is unknown.
func thin(edges []wire.Edge, clocks int) []wire.Edge {
	start := len(edges)
	for start > 0 && clocks > 0 {
		start--
		if edges[start].Rises(wire.CL) {
			clocks--
		}
	}
	kept := latest(edges[:start])
	for rest := edges[start:]; len(rest) > 0; {
		run := 1
		for run < len(rest) && rest[run].Changed&(wire.CE|wire.CL) == 0 {
			run++
		}
		var last [len(wire.Lines)]int
		for index, edge := range rest[:run] {
			for i, line := range wire.Lines {
				if edge.Changed&line != 0 {
					last[i] = index
				}
			}
		}
		var seen, unknown wire.Line
		for index, edge := range rest[:run] {
			isLast := index == last[wire.DI.Index()] || index == last[wire.DO.Index()] || index == run-1
			if index == 0 || isLast || edge.Changed&^seen != 0 || edge.Unknown&^unknown != 0 {
				kept = append(kept, edge)
			}
			unknown |= edge.Unknown
			if index > 0 {
				seen |= edge.Changed
			}
		}
		rest = rest[run:]
	}
	return kept
}
