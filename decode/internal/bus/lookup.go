package bus

import (
	"math/bits"
	"math/rand/v2"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// lookup is wire.Lanes.High as a table, for the lines other than CE. Multiplying
// their lanes by a suitable number gathers them, in some order, into the top byte.
type lookup struct {
	mask, factor trace.Levels
	table        [256]wire.Line
	// inverted are the lines that are high when their lanes are low.
	inverted wire.Line
	// lanes is wire.Lanes.Mask as a table.
	lanes [wire.OneWire]trace.Levels
}

func newLookup(w *wire.Lanes) *lookup {
	l := &lookup{mask: w.Mask(^wire.CE), inverted: w.High(0) &^ wire.CE}
	for lines := range l.lanes {
		l.lanes[lines] = w.Mask(wire.Line(lines))
	}
	// A shift does for neighbouring lanes. For any others, a search takes under 2 ms.
	random := rand.New(rand.NewPCG(1, 1))
	for l.factor = 1 << bits.LeadingZeros64(uint64(l.mask)); !l.fill(w); {
		l.factor = trace.Levels(random.Uint64())
	}
	return l
}

// fill fills the table, unless two patterns of the lanes would share a place.
func (l *lookup) fill(w *wire.Lanes) bool {
	var taken [len(l.table)]bool
	for levels := l.mask; ; levels = (levels - 1) & l.mask {
		at := place(levels, l.factor)
		if taken[at] {
			return false
		}
		taken[at] = true
		l.table[at] = w.High(levels)&^wire.CE ^ l.inverted
		if levels == 0 {
			return true
		}
	}
}

func place(levels, factor trace.Levels) byte { return byte(levels * factor >> 56) }

// lines returns the lines that are on some lanes.
func (l *lookup) lines(lanes trace.Levels) wire.Line { return l.table[place(lanes&l.mask, l.factor)] }

func (l *lookup) high(levels trace.Levels) wire.Line { return l.lines(levels) ^ l.inverted }
