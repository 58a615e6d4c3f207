// Package timing measures the times between a bus's edges and judges them as
// far as the capture's resolution allows.
package timing

import (
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Outcome is what a measurement proves.
type Outcome int

// The outcomes, from best to worst.
const (
	Pass Outcome = iota
	Unresolved
	Violation
)

// Limit is the least, or the most, that a time may be.
type Limit struct {
	Time    trace.Time
	Maximum bool
}

// Slack returns how far a time is on the allowed side of the limit.
func (l Limit) Slack(t trace.Time) trace.Time {
	if l.Maximum {
		return l.Time - t
	}
	return t - l.Time
}

// Judge says what a measurement proves, which stands for a true value less
// than one sample period either side of it.
func (l Limit) Judge(measured trace.Time, resolution trace.Resolution) Outcome {
	period, doubt := resolution.Period, resolution.Period
	if rounding := resolution.Rounding; rounding > 0 && period%rounding != 0 {
		// Rounded times blur the count of samples, which is what was measured.
		samples := (measured + period/2) / period
		// The period itself is rounded down by up to a picosecond.
		if off := measured - samples*period; 2*rounding < period && -rounding <= off && off <= rounding+samples {
			measured = samples*period + min(max(off, 0), samples)
		} else {
			doubt += rounding
		}
	}
	switch slack := l.Slack(measured); {
	case slack >= doubt:
		return Pass
	case slack <= -doubt:
		return Violation
	default:
		return Unresolved
	}
}

// Gauge gathers the measurements of one interval.
type Gauge struct {
	Limit                         Limit
	Count, Violations, Unresolved int
	// Worst is the measurement with the least slack, once there is one.
	Worst trace.Time
	// Closest is the least distance from the limit, other than 0, of an
	// unresolved measurement.
	Closest trace.Time
	// Histogram, unless nil, counts the measurements by size.
	Histogram *Histogram

	// safeSlack is the slack from which a measurement only needs counting.
	safeSlack trace.Time
}

// NewGauge returns a gauge without measurements.
func NewGauge(limit Limit, histogram bool) *Gauge {
	g := &Gauge{Limit: limit, safeSlack: math.MaxInt64}
	if histogram {
		g.Histogram = new(Histogram)
	}
	return g
}

// SetLimit moves the limit for the measurements from now on.
func (g *Gauge) SetLimit(limit trace.Time) {
	g.Limit.Time = limit
	g.safeSlack = math.MaxInt64
}

// Add takes a measurement and returns its outcome, which is at worst atWorst.
func (g *Gauge) Add(measured trace.Time, resolution trace.Resolution, atWorst Outcome) Outcome {
	slack := g.Limit.Slack(measured)
	g.Count++
	if slack >= g.safeSlack {
		return Pass
	}
	if g.Count == 1 || slack < g.Limit.Slack(g.Worst) {
		g.Worst = measured
	}
	if g.Histogram != nil {
		g.Histogram.add(measured)
	} else {
		g.safeSlack = max(g.Limit.Slack(g.Worst), resolution.Period+2*resolution.Rounding)
	}
	outcome := min(g.Limit.Judge(measured, resolution), atWorst)
	switch distance := max(slack, -slack); outcome {
	case Violation:
		g.Violations++
	case Unresolved:
		g.Unresolved++
		if distance > 0 && (g.Closest == 0 || distance < g.Closest) {
			g.Closest = distance
		}
	}
	return outcome
}

// leastSafe returns the time from which a measurement of a minimum only needs counting.
func (g *Gauge) leastSafe() trace.Time { return g.Limit.Time + min(g.safeSlack, absent-g.Limit.Time) }

// addAll takes one interval of each cycle, a minimum that none violates and that so
// many have. As sampled times repeat, the one last found unresolved is not judged again.
func (g *Gauge) addAll(cycles []cycle, interval, count int, resolution trace.Resolution) {
	count += g.Count
	for unresolved := never; len(cycles) > 0; {
		known, repeats := skipKnown(cycles, interval, g.leastSafe(), unresolved)
		g.Unresolved += repeats
		if known == len(cycles) {
			break
		}
		measured := cycles[known][interval]
		if g.Add(measured, resolution, Unresolved) == Unresolved && g.Histogram == nil {
			unresolved = measured
		}
		cycles = cycles[known+1:]
	}
	g.Count = count
}

// skipKnown returns for how many cycles an interval is safe or the unresolved time, and how often the latter.
func skipKnown(cycles []cycle, interval int, safe, unresolved trace.Time) (known, repeats int) {
	for i := range cycles {
		measured := cycles[i][interval]
		if measured == unresolved {
			measured = safe
			repeats++
		}
		if measured < safe {
			return i, repeats
		}
	}
	return len(cycles), repeats
}
