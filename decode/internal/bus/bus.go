// Package bus turns a capture's changes into transfers: the CE pulses, with the
// address and the edges that belong to each. It knows no chip.
package bus

import (
	"math/bits"
	"math/rand/v2"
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

// lookup is Wiring.High as a table. Multiplying the bus's lanes by a suitable
// number gathers them, in some order, into the top byte.
type lookup struct {
	mask, factor trace.Levels
	table        [256]Line
}

func newLookup(w *Wiring) *lookup {
	l := &lookup{mask: w.Mask(^Line(0))}
	// A shift does for neighbouring lanes. For any others, a search takes under 2 ms.
	random := rand.New(rand.NewPCG(1, 1))
	for l.factor = 1 << bits.LeadingZeros64(uint64(l.mask)); !l.fill(w); {
		l.factor = trace.Levels(random.Uint64())
	}
	return l
}

// fill fills the table, unless two patterns of the lanes would share a place.
func (l *lookup) fill(w *Wiring) bool {
	var taken [len(l.table)]bool
	for levels := l.mask; ; levels = (levels - 1) & l.mask {
		at := place(levels, l.factor)
		if taken[at] {
			return false
		}
		if taken[at], l.table[at] = true, w.High(levels); levels == 0 {
			return true
		}
	}
}

func place(levels, factor trace.Levels) byte { return byte(levels * factor >> 56) }

func (l *lookup) high(levels trace.Levels) Line { return l.table[place(levels&l.mask, l.factor)] }
