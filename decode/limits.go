package decode

import (
	"fmt"
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/latch"
	"github.com/ccbdecode/ccbdecode/decode/internal/timing"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// limits returns the limit of each rule that measures a time on this chip.
func (m *monitor) limits() map[rule.Name]trace.Time {
	limits := map[rule.Name]trace.Time{}
	for name, limit := range m.chip.Limits {
		limits[rule.Name(name)] = limit
	}
	if tdc, found := limits[rule.TDC]; found {
		limits[rule.ReadClock] = tdc
	}
	if rescan, _ := m.rescan(); rescan > 0 {
		limits[rule.ReadInterval] = rescan
	}
	if m.chip.DirectionBits() > 0 {
		limits[rule.UpdateWindow] = latch.Window
	}
	return limits
}

// required tightens a datasheet's limit by the margin that the user wants.
func (m *monitor) required(name rule.Name, limit trace.Time) timing.Limit {
	r := name.Rule()
	headroom := trace.Time(math.Round(float64(limit) * m.router.options.Margin))
	switch {
	case r.Timing && r.Maximum:
		limit = max(limit-headroom, 0)
	case r.Timing:
		limit += headroom
	}
	return timing.Limit{Time: limit, Maximum: r.Maximum}
}

func (m *monitor) fosc() trace.Frequency {
	if fosc := m.router.options.Fosc; fosc > 0 {
		return fosc
	}
	return m.chip.Oscillator.Typical
}

// rescan returns the time from a read to the next request while a key is held:
// what it should be, and the longest that it may be. Both are 0 if not known.
func (m *monitor) rescan() (usual, longest trace.Time) {
	if m.chip.Keys == nil || m.fosc() == 0 {
		return 0, 0
	}
	at := func(fosc trace.Frequency) trace.Time {
		return trace.Time(float64(m.chip.Keys.RescanCycles) / float64(fosc) * float64(trace.Second))
	}
	usual = at(m.fosc())
	if slowest := m.chip.Oscillator.Min; m.router.options.Fosc == 0 && slowest > 0 {
		return usual, at(slowest)
	}
	return usual, withDrift(usual)
}

// violationHelp says, for each measured rule, what to change by how much.
var violationHelp = map[rule.Name]struct {
	lines Line
	help  string
}{
	rule.TDS:       {CL | DI, "Wait at least %s longer between setting DI and raising CL."},
	rule.TDH:       {CL | DI, "Wait at least %s longer after raising CL before changing DI."},
	rule.TWH:       {CL | DI, "Keep CL high for at least %s longer."},
	rule.TWL:       {CL | DI, "Keep CL low for at least %s longer."},
	rule.TCP:       {CE | CL, "Wait at least %s longer between the address's last clock edge and raising CE."},
	rule.TCS:       {CE | CL, "Wait at least %s longer between raising CE and the next edge of CL."},
	rule.TCH:       {CE | CL, "Wait at least %s longer between the last rise of CL and lowering CE."},
	rule.TDC:       {CL | DO, "DO must settle %s sooner: pull it up with 1 to 10 kΩ, and take capacitance off the line."},
	rule.TDR:       {CE | DO, "DO must rise %s sooner: pull it up with 1 to 10 kΩ, and see that nothing else holds it low."},
	rule.T2:        {CE | INH, "Wait at least %s longer between lowering CE and raising /INH."},
	rule.ReadClock: {CL | DO, "In reads, keep CL low for at least %s longer. Writes may stay as fast as they are."},
}

// violated reports a measurement that is proved to be beyond its limit.
func (m *monitor) violated(span timing.Span) {
	limit, measured := span.Limit, span.To-span.From
	m.report(span.Rule, -limit.Slack(measured), span.To, func(o *Occurrence) {
		scene, period := &m.router.current, m.router.resolution.Period
		is, needs := "is", "needs at least"
		if span.AtLeast {
			is = "is over"
		}
		if limit.Maximum {
			needs = "allows at most"
		}
		r := span.Rule.Rule()
		o.Message = fmt.Sprintf("%s %s %s, %s %s %s", r.Title, is, words.Measured(measured, period), m.chip.Title(), needs, words.Span(m.datasheet[span.Rule], 0))
		if margin := m.router.options.Margin; margin > 0 && r.Timing {
			o.Message += fmt.Sprintf(", or %s with a margin of %.4g%%", words.Span(limit.Time, 0), 100*margin)
		}
		short := period - limit.Slack(measured)
		advice := violationHelp[span.Rule]
		o.Help = fmt.Sprintf(advice.help, words.Span((short+trace.Nanosecond-1)/trace.Nanosecond*trace.Nanosecond, 0))
		switch span.Rule {
		case rule.TDS, rule.TWL, rule.ReadClock:
			o.Bit = scene.bitAt(span.To)
		case rule.TDH, rule.TWH, rule.TDC:
			o.Bit = scene.bitAt(span.From)
		}
		o.Waveform = scene.waveform(advice.lines, span.From, span.To, words.Span(measured, period))
	})
}

// clockCycles is how many cycles of CL a rate is taken over: those of one byte,
// as SPI hardware pauses between bytes.
const clockCycles = 7

// shortestCycles returns the lesser of shortest, unless that is 0, and the time
// that the clocks of a transfer's first data byte took.
func shortestCycles(t *bus.Transfer, shortest trace.Time) trace.Time {
	var first trace.Time
	for offset, index := range t.DataClocks {
		if at := t.Edges[index].Time; offset == 0 {
			first = at
		} else if offset == clockCycles {
			if shortest == 0 || at-first < shortest {
				return at - first
			}
			break
		}
	}
	return shortest
}

// roundRateUp returns a rate of two digits that is at least so many hertz.
func roundRateUp(hertz float64) trace.Frequency {
	unit := math.Pow(10, math.Floor(math.Log10(hertz))-1)
	return trace.Frequency(math.Ceil(hertz/unit-1e-3) * unit)
}
