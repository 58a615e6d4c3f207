// Package bus turns a capture's changes into transfers: the CE pulses, with the
// address and the edges that belong to each. It knows no chip.
package bus

import (
	"math/bits"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Line is one line of the bus, or a set of them.
type Line uint8

// The lines.
const (
	CE Line = 1 << iota
	CL
	DI
	DO
	RES
	INH
)

// Lines lists each line once.
var Lines = [...]Line{CE, CL, DI, DO, RES, INH}

var lineNames = [len(Lines)]string{"CE", "CL", "DI", "DO", "RES", "INH"}

// Index returns a single line's place in [Lines].
func (l Line) Index() int { return bits.TrailingZeros8(uint8(l)) }

// String names the lines in the set: "CE" or "CE, CL".
func (l Line) String() string {
	var names []string
	for i, line := range Lines {
		if l&line != 0 {
			names = append(names, lineNames[i])
		}
	}
	return strings.Join(names, ", ")
}

// Edge is an instant at which some lines changed.
type Edge struct {
	Time trace.Time
	// High holds the levels from Time on. An Unknown line keeps its last level.
	High, Changed, Unknown Line
}

// Rises reports whether the line rises here.
func (e Edge) Rises(line Line) bool { return e.Changed&e.High&line != 0 }

// Falls reports whether the line falls here.
func (e Edge) Falls(line Line) bool { return e.Changed&^e.High&line != 0 }

// WasHigh reports whether the line was high just before.
func (e Edge) WasHigh(line Line) bool { return (e.High^e.Changed)&line != 0 }

// Wiring says where each line is among a capture's levels.
type Wiring struct {
	// Masks is in the order of [Lines], with 0 for a line that was not captured.
	Masks  [len(Lines)]trace.Levels
	Invert Line
}

// Mask returns the lanes of the given lines.
func (w *Wiring) Mask(lines Line) trace.Levels {
	var mask trace.Levels
	for i, line := range Lines {
		if lines&line != 0 {
			mask |= w.Masks[i]
		}
	}
	return mask
}

// Captured returns the lines that have a lane.
func (w *Wiring) Captured() Line { return w.pick(^trace.Levels(0)) }

func (w *Wiring) pick(levels trace.Levels) Line {
	var lines Line
	for i, line := range Lines {
		if levels&w.Masks[i] != 0 {
			lines |= line
		}
	}
	return lines
}

// High returns the lines that are high. Those not captured rest high.
func (w *Wiring) High(levels trace.Levels) Line {
	captured := w.Captured()
	return (w.pick(levels)^w.Invert)&captured | (DO|RES|INH)&^captured
}

// lookup is Wiring.High as tables, a byte of the levels each. A bus within
// eight neighbouring lanes, as most are, takes one.
type lookup struct {
	shifts []uint
	tables [][256]Line
	base   Line
}

func newLookup(w *Wiring) lookup {
	l := lookup{base: w.High(0)}
	for mask := w.Mask(^Line(0)); mask != 0; {
		shift := uint(bits.TrailingZeros64(uint64(mask)))
		var table [256]Line
		for value := range table {
			table[value] = w.pick(trace.Levels(value) << shift)
		}
		l.shifts, l.tables = append(l.shifts, shift), append(l.tables, table)
		mask &^= 0xFF << shift
	}
	return l
}

func (l *lookup) high(levels trace.Levels) Line {
	lines := l.base
	for i, shift := range l.shifts {
		lines ^= l.tables[i][byte(levels>>(shift&63))]
	}
	return lines
}
