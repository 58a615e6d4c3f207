package check

import (
	"fmt"
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/check/timing"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// startMeter starts measuring the intervals that the rules have gauges for.
func (s *scope) startMeter() {
	var gauges timing.Gauges
	var passes [len(gauges)]*pass
	for _, p := range s.passes {
		if s.blindness(p.rule) == "" {
			gauges[p.rule.interval], passes[p.rule.interval] = p.gauge, p
		}
	}
	s.meter = timing.NewMeter(gauges, func(span timing.Span) { reportSpan(passes[span.Interval], s.measured, span) })
	s.meter.Resolve(s.resolution)
	s.slopeMeter()
}

func (s *scope) measure(f *Frame) {
	s.measured = f
	if f.Kind == attribute.Read {
		clocks := f.Clocks
		if keys := s.device.Chip.Keys; keys != nil {
			clocks = fit.ReadClocks(keys)
		}
		s.meter.Read(f.Transfer, f.Captured&wire.DO != 0, f.SharedDO, f.MayLackClocks(clocks))
	} else {
		s.meter.Write(f.Transfer)
	}
	s.measured = s.past.keep(f)
}

// required tightens a timing table's limit by the margin that the user wants.
func required(r *Rule, limit trace.Time, margin float64) timing.Limit {
	headroom := trace.Time(math.Round(float64(limit) * margin))
	switch {
	case r.Timing && r.Maximum:
		limit = max(limit-headroom, 0)
	case r.Timing:
		limit += headroom
	}
	return timing.Limit{Time: limit, Maximum: r.Maximum}
}

// reportSpan reports a measurement that is proved to be beyond its limit.
func reportSpan(p *pass, f *Frame, span timing.Span) {
	limit := p.gauge.Limit
	measured := span.Measured()
	p.report(f.at(span.To).beyond(-limit.Slack(measured)), func(o *Occurrence) {
		period := p.resolution.Period
		is, needs := "is", "needs at least"
		if span.AtLeast {
			is = "is over"
		}
		if limit.Maximum {
			needs = "allows at most"
		}
		o.Message = fmt.Sprintf("%s %s %s, %s %s %s", p.rule.Title, is, words.Measured(measured, period), p.chip().Title(), needs, words.Span(p.limit, 0))
		if margin := p.options.Margin; margin > 0 && p.rule.Timing {
			o.Message += fmt.Sprintf(", or %s with a margin of %.4g%%", words.Span(limit.Time, 0), 100*margin)
		}
		if span.Lost.Time > 0 {
			o.Message += "; slow edges take " + words.Span(span.Lost.Time, period) + " from it"
		}
		short := period + span.Lost.Spread + max(span.Lost.Time-(span.To-span.From), 0) - limit.Slack(measured)
		o.Help = fmt.Sprintf(p.rule.remedy, words.Span((short+trace.Nanosecond-1)/trace.Nanosecond*trace.Nanosecond, 0))
		switch span.Interval {
		case timing.TDS, timing.TWL, timing.ReadLow:
			o.Bit = f.bitAt(span.To)
		case timing.TDH, timing.TWH, timing.TDC:
			o.Bit = f.bitAt(span.From)
		}
		o.draw(p.rule.lines, span.From, span.To, words.Span(span.To-span.From, period))
	})
}

// byteCycles is how many cycles of CL a rate is taken over: those of one byte,
// as SPI hardware pauses between bytes.
const byteCycles = 7

// shortestByte returns the lesser of shortest, unless that is 0, and the time
// that the clocks of a transfer's first data byte took.
func shortestByte(t *bus.Transfer, shortest trace.Time) trace.Time {
	clocks := t.DataClocks()
	if len(clocks) <= byteCycles {
		return shortest
	}
	took := t.Edges[clocks[byteCycles]].Time - t.Edges[clocks[0]].Time
	if shortest == 0 {
		return took
	}
	return min(shortest, took)
}

// roundRateUp returns a rate of two digits that is at least so many hertz.
func roundRateUp(hertz float64) trace.Frequency {
	unit := math.Pow(10, math.Floor(math.Log10(hertz))-1)
	return trace.Frequency(math.Ceil(hertz/unit-1e-3) * unit)
}
