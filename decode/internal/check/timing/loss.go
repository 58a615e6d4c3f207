package timing

import (
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Offset is a time that varies by Spread either way.
type Offset struct{ Time, Spread trace.Time }

// Slope gives the times, from a line's reported edge, at which it leaves one
// valid level, is halfway, and reaches the other.
type Slope struct{ Leaves, Halfway, Reaches Offset }

// Slopes are those of one line.
type Slopes struct{ Fall, Rise Slope }

// losses holds by how much slow edges shorten each interval. Where a line may
// move either way, the first is for its fall and the second for its rise.
type losses [intervals][2]Offset

func between(from, to Offset) Offset {
	return Offset{Time: from.Time - to.Time, Spread: max(from.Spread, to.Spread)}
}

// Slope makes the meter measure as the datasheets draw it: setup and hold from
// where one edge has reached its level to where the next leaves its own, and the
// clock's widths halfway.
func (m *Meter) Slope(ce, cl, di Slopes) {
	var l losses
	for way := range 2 {
		clock := [...]Slope{cl.Fall, cl.Rise}[way]
		data := [...]Slope{di.Fall, di.Rise}[way]
		l[TDS][way] = between(data.Reaches, cl.Rise.Leaves)
		l[TDH][way] = between(cl.Rise.Reaches, data.Leaves)
		l[TCP][way] = between(clock.Reaches, ce.Rise.Leaves)
		l[TCS][way] = between(ce.Rise.Reaches, clock.Leaves)
		l[TCH][way] = between(cl.Rise.Reaches, ce.Fall.Leaves)
		l[TWH][way] = between(cl.Rise.Halfway, cl.Fall.Halfway)
		l[TWL][way] = between(cl.Fall.Halfway, cl.Rise.Halfway)
	}
	m.losses = &l
}

// Unslope makes the meter measure between the reported edges again.
func (m *Meter) Unslope() { m.losses = nil }

func (m *Meter) addSloped(span Span) {
	gauge := m.gauges[span.Interval]
	resolution := m.resolution
	if span.Lost != (Offset{}) {
		// The time is no longer a whole number of samples, and the edges differ.
		resolution = trace.Resolution{Period: resolution.Period + resolution.Rounding + span.Lost.Spread}
	}
	gauge.safeSlack = math.MaxInt64 // It depends on the resolution.
	if gauge.Add(span.Measured(), resolution, Violation) == Violation {
		m.violated(span)
	}
}
