package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/grid"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// precision learns how many digits a table keeps of times of each size. A
// spreadsheet keeps fewer decimals of larger times.
type precision struct {
	// finest is the last place written in each decade that has rows.
	finest, rows [maxDigits]int
	// digits is the most significant digits of any time.
	digits int
}

// trustedRows of a decade show its precision, rather than a few round times.
const trustedRows = 4

func (p *precision) add(s stamp) {
	if s.time == 0 {
		return
	}
	decade := decadeOf(s.time)
	place := min(max(s.place, 0), decade)
	if p.rows[decade] == 0 || place < p.finest[decade] {
		p.finest[decade] = place
	}
	p.rows[decade]++
	p.digits = max(p.digits, decade-place+1)
}

// placeIn returns the last place that times of a decade are known to have.
func (p *precision) placeIn(decade int) int {
	place, seen := 0, false
	for d := decade; d < len(p.rows); d++ {
		if p.rows[d] > 0 && (!seen || p.finest[d] < place) {
			place, seen = p.finest[d], true
		}
	}
	return place
}

// top returns the largest decade whose precision is known.
func (p *precision) top() int {
	for _, enough := range []int{trustedRows, 1} {
		for decade, rows := range slices.Backward(p.rows[:]) {
			if rows >= enough {
				return decade
			}
		}
	}
	return 0
}

// unit returns the coarsest unit to which times may have been rounded.
func (p *precision) unit() trace.Time {
	top := p.top()
	// Trailing zeros may have been dropped, but no digit that other times show.
	return trace.Time(powersOfTen[min(p.placeIn(top), max(p.placeIn(0), top-p.digits+1))])
}

// gauge finds the resolution of a table with a time column.
type gauge struct {
	precision precision
	// witnesses are the times from which the grid was found.
	witnesses []stamp
	grid      grid.Grid
	// even is set for volts at a constant step, which stray from it by so much.
	even  bool
	stray trace.Time
	// searches counts down, to bound the work on times that fit no grid for long.
	searches int
}

const (
	mostSearches  = 24
	mostWitnesses = 1 << 14
)

// needs reports whether a chunk's changes may alter the resolution.
func (g *gauge) needs(changes []trace.Change, wantsGrid bool) bool {
	if len(changes) == 0 {
		return false
	}
	if decadeOf(changes[len(changes)-1].Time) > g.precision.top() || g.searches == mostSearches {
		return true
	}
	return wantsGrid && g.doubts(changes)
}

// doubts reports whether changes are off the grid, and another may be sought.
func (g *gauge) doubts(changes []trace.Change) bool {
	if last := len(changes) - 1; last > 0 && format.Differing(changes[last], changes[last-1]) == 0 {
		changes = changes[:last]
	}
	return !g.even && g.searches > 0 && !g.grid.Holds(changes, g.precision.unit())
}

// study takes in a stamped chunk.
func (g *gauge) study(c *chunk, wantsGrid bool) {
	stamps, first := c.stamps, g.searches == mostSearches
	// The start and the end of a capture need not be at a sample.
	if n := len(stamps); n > 3 && len(c.volts) == 0 {
		if format.Differing(c.changes[n-1], c.changes[n-2]) == 0 {
			stamps = stamps[:n-1]
		}
		if first {
			stamps = stamps[1:]
		}
	}
	for _, s := range stamps {
		g.precision.add(s)
	}
	if !first && !g.doubts(c.changes) {
		return
	}
	g.searches--
	if first && len(c.volts) > 0 {
		if step, stray, ok := grid.EvenStep(g.points(stamps)); ok {
			g.even, g.stray = true, trace.Time(2*stray)
			g.grid.Period = step
			return
		}
	}
	if wantsGrid {
		g.witnesses = append(g.witnesses[:min(len(g.witnesses), mostWitnesses)], stamps...)
		g.grid.Refine(g.points(g.witnesses))
	}
}

func (g *gauge) points(stamps []stamp) []grid.Point {
	var units [maxDigits]trace.Time
	for decade := range units {
		units[decade] = trace.Time(powersOfTen[g.precision.placeIn(decade)])
	}
	points := make([]grid.Point, len(stamps))
	for i, s := range stamps {
		points[i] = grid.Point{Time: s.time, Unit: units[decadeOf(s.time)]}
	}
	return points
}

// describe sets the resolution, of which info has the period if a rate is known.
func (g *gauge) describe(info *trace.Info) {
	r, unit := &info.Resolution, g.precision.unit()
	period, rounded := g.grid.Period, g.grid.Rounded
	if info.SampleRate != 0 {
		period = float64(trace.Second) / float64(info.SampleRate)
	} else {
		if period == 0 {
			period = float64(unit)
		}
		r.Period, r.Origin = trace.Time(period+1e-6), trace.OriginGrid
	}
	if rounded || (info.SampleRate != 0 || g.even) && math.Abs(math.Remainder(period, float64(unit))) > 1e-6 {
		r.Rounding = unit
	}
	r.Rounding = max(r.Rounding, g.stray)
	if unit <= r.Period {
		return
	}
	info.Notes = append(info.Notes, fmt.Sprintf("the largest times are rounded to %v, as a spreadsheet does; "+
		"for finer timing use the analyzer's own file, or save more digits", unit))
	if info.SampleRate == 0 {
		r.Period, r.Rounding = unit, r.Period
		if !rounded && !g.even {
			r.Rounding = unit // It hides the sample period, which may be as long.
		}
	}
}
