package saleae

import (
	"github.com/ccbdecode/ccbdecode/capture/internal/table"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const (
	mostWitnesses = 8192
	// mostSearches bounds the work on times that fit no grid for long.
	mostSearches = 16
)

// gridded gives a source that states no rate the resolution of the grid that
// its edges lie on. It reads the first batch early, so that Info has one.
type gridded struct {
	trace.Source
	resolution trace.Resolution
	// witnesses are the times of the edges from which the grid was found.
	witnesses []trace.Time
	searches  int
	edges     []trace.Time
	last      trace.Change

	first    []trace.Change
	firstErr error
}

func withGrid(source trace.Source) *gridded {
	g := &gridded{Source: source, resolution: trace.Resolution{Origin: trace.OriginGrid}, last: trace.Change{Unknown: ^trace.Levels(0)}}
	g.first, g.firstErr = g.Next()
	return g
}

func (g *gridded) Info() trace.Info {
	info := g.Source.Info()
	info.Resolution = g.resolution
	return info
}

func (g *gridded) Next() ([]trace.Change, error) {
	if first := g.first; first != nil || g.firstErr != nil {
		g.first = nil
		return first, g.firstErr
	}
	changes, err := g.Source.Next()
	// The start and the end of an export need not be at a sample.
	g.edges = g.edges[:0]
	for _, change := range changes {
		if (change.Levels^g.last.Levels)&^(change.Unknown|g.last.Unknown) != 0 {
			g.edges = append(g.edges, change.Time)
		}
		g.last = change
	}
	if g.searches < mostSearches && !liesOn(g.edges, g.resolution.Period) {
		g.searches++
		g.witnesses = append(g.witnesses[:min(len(g.witnesses), mostWitnesses)], g.edges...)
		if found := table.GridOf(g.witnesses); found.Period > 0 && (g.resolution.Period == 0 || found.Period < g.resolution.Period) {
			g.resolution = found
		}
	}
	return changes, err
}

// liesOn reports whether the gaps between times can be multiples of a period
// that was rounded down to a picosecond.
func liesOn(times []trace.Time, period trace.Time) bool {
	const slack = 2 * trace.Picosecond
	for index := 1; index < len(times); index++ {
		gap := times[index] - times[index-1] + slack
		if period == 0 || gap%period > gap/period+2*slack {
			return false
		}
	}
	return true
}
