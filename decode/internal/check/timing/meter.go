package timing

import (
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// never is the time of an edge that the capture has not shown.
const never trace.Time = math.MinInt64

// Interval is a time between two edges that a [Meter] measures.
type Interval int

// The intervals, by their symbols in the datasheets. ReadLow is CL's low time in a read.
const (
	None Interval = iota
	TDS
	TDH
	TWH
	TWL
	TCP
	TCS
	TCH
	TDC
	TDR
	T2
	ReadLow
	intervals
)

// Gauges has a gauge for each interval that a chip limits, and else nil.
type Gauges [intervals]*Gauge

// Span is a measurement that violates its limit.
type Span struct {
	Interval Interval
	From, To trace.Time
	// AtLeast is set if the edge that should end the span never came.
	AtLeast bool
	// Lost is what slow edges take from the time between From and To.
	Lost Offset
}

// Measured returns the time that is held against the limit.
func (s Span) Measured() trace.Time { return max(s.To-s.From-s.Lost.Time, 0) }

// Meter measures one chip's transfers.
type Meter struct {
	resolution trace.Resolution
	violated   func(Span)

	gauges Gauges
	// losses is nil unless the edges' slopes are known.
	losses *losses

	// The edges whose measurement ends after the transfer, or never.
	holdFrom, highFrom, releaseFrom, inhibitFrom trace.Time

	// sharedDO is that of the latest read.
	sharedDO bool

	// cycles is the fast path's room.
	cycles cycles
}

// NewMeter returns a meter for the intervals that have a gauge. It calls violated
// with each violation.
func NewMeter(gauges Gauges, violated func(Span)) *Meter {
	return &Meter{
		violated: violated, gauges: gauges, holdFrom: never, highFrom: never, releaseFrom: never, inhibitFrom: never,
	}
}

// Resolve sets how closely the times from now on are known.
func (m *Meter) Resolve(resolution trace.Resolution) {
	m.resolution = resolution
	for _, gauge := range m.gauges {
		if gauge != nil {
			gauge.safeSlack = math.MaxInt64
		}
	}
}

// measure takes the time between two edges, if both are known.
func (m *Meter) measure(interval Interval, from, to trace.Time) { m.measureMove(interval, from, to, 0) }

// measureMove is measure where one of the edges may go either way. high is not 0 if it rose.
func (m *Meter) measureMove(interval Interval, from, to trace.Time, high wire.Line) {
	gauge := m.gauges[interval]
	switch {
	case from == never || gauge == nil:
	case m.losses != nil:
		m.addSloped(Span{Interval: interval, From: from, To: to, Lost: m.losses[interval][min(high, 1)]})
	case gauge.Add(to-from, m.resolution, Violation) == Violation:
		m.violated(Span{Interval: interval, From: from, To: to})
	}
}

// add takes a span of DO, whose outcome is at worst atWorst.
func (m *Meter) add(span Span, atWorst Outcome) {
	gauge := m.gauges[span.Interval]
	if span.From != never && gauge != nil && gauge.Add(span.Measured(), m.resolution, atWorst) == Violation {
		m.violated(span)
	}
}

// Write measures a write.
func (m *Meter) Write(t *bus.Transfer) {
	if m.losses != nil || !m.fastClocks(t) {
		m.clocks(t, len(t.Edges))
	}
	m.enable(t)
	m.inhibitFrom = t.End
}

// Read measures a read. If clocks may have been missed, DO's delay cannot be
// proved too long, as it may count from the wrong fall of CL. If DO is
// shared, something else may keep it low afterwards.
func (m *Meter) Read(t *bus.Transfer, hasDO, sharedDO, mayMissClocks bool) {
	m.sharedDO = sharedDO
	m.clocks(t, t.Data())
	m.enable(t)
	atWorst := Violation
	if mayMissClocks {
		atWorst = Unresolved
	}
	fall := never
	edges := t.Edges[t.Data():]
	for i, edge := range edges {
		if edge.Falls(wire.CL) {
			fall = edge.Time
		} else if edge.Rises(wire.CL) {
			m.measure(ReadLow, fall, edge.Time)
		}
		released := edge.Falls(wire.CE) && edge.Rises(wire.DO)
		if edge.Changed&wire.DO != 0 && !released {
			m.add(Span{Interval: TDC, From: fall, To: edge.Time}, min(atWorst, m.atWorstBefore(edges[i:])))
		}
		if released {
			m.measure(TDR, edge.Time, edge.Time)
		} else if hasDO && edge.Falls(wire.CE) && edge.High&wire.DO == 0 {
			m.releaseFrom = edge.Time
		}
	}
}

// mostSkew is the number of samples that two lines are less than apart: each may be one off.
const mostSkew = 3

// atWorstBefore returns the worst that DO's change at the first of some edges
// can prove. Lines may be skewed, so one that comes just before a fall
// of CL or CE may be the answer to that.
func (m *Meter) atWorstBefore(edges []wire.Edge) Outcome {
	if len(edges) > 1 && edges[1].Falls(wire.CL|wire.CE) && edges[1].Time-edges[0].Time < mostSkew*m.resolution.Period {
		return Unresolved
	}
	return Violation
}

// lastChanges returns when CL last fell and DI last changed before the address.
func lastChanges(t *bus.Transfer) (fall, data trace.Time) {
	fall, data = never, never
	for _, edge := range t.Edges[:t.FirstClock] {
		if edge.Changed&wire.DI != 0 {
			data = edge.Time
		}
		if edge.Falls(wire.CL) {
			fall = edge.Time
		}
	}
	return fall, data
}

// clocks measures each clock. DI is judged at the clocks before the edge at dataEnd.
func (m *Meter) clocks(t *bus.Transfer, dataEnd int) {
	fall, data := lastChanges(t)
	rise, held := never, never
	for index := t.FirstClock; index < len(t.Edges); index++ {
		edge := t.Edges[index]
		if edge.Changed&wire.DI != 0 {
			m.measureMove(TDH, held, edge.Time, edge.High&wire.DI)
			data, held = edge.Time, never
		}
		if edge.Falls(wire.CL) {
			m.measure(TWH, rise, edge.Time)
			fall, rise = edge.Time, never
		} else if edge.Rises(wire.CL) {
			m.measure(TWL, fall, edge.Time)
			rise, held = edge.Time, never
			if index < dataEnd {
				m.measureMove(TDS, data, edge.Time, edge.High&wire.DI)
				data, held = never, edge.Time
			}
		}
	}
	m.holdFrom, m.highFrom = held, rise
	if t.Truncated {
		m.holdFrom, m.highFrom = never, never
	}
}

// enable measures the times around CE's two edges.
func (m *Meter) enable(t *bus.Transfer) {
	for index := t.Data() - 1; index >= 0; index-- {
		if t.Edges[index].Changed&wire.CL != 0 {
			m.measureMove(TCP, t.Edges[index].Time, t.Start, t.Edges[index].High&wire.CL)
			break
		}
	}
	for _, edge := range t.Edges[t.Data():] {
		if edge.Changed&wire.CL != 0 {
			m.measureMove(TCS, t.Start, edge.Time, edge.High&wire.CL)
			break
		}
	}
	for index := len(t.Edges) - 1; index >= 0 && !t.Truncated; index-- {
		if t.Edges[index].Rises(wire.CL) {
			m.measure(TCH, t.Edges[index].Time, t.End)
			break
		}
	}
}

// Idle ends the measurements that were waiting for an edge after the transfer.
func (m *Meter) Idle(edge wire.Edge) {
	m.forgetHeldDO(edge.Time)
	end := func(interval Interval, from *trace.Time, came bool) {
		if came && *from != never {
			m.measureMove(interval, *from, edge.Time, edge.High&wire.DI)
			*from = never
		}
	}
	end(TDH, &m.holdFrom, edge.Changed&wire.DI != 0)
	end(TWH, &m.highFrom, edge.Falls(wire.CL))
	end(TDR, &m.releaseFrom, edge.Rises(wire.DO))
	end(T2, &m.inhibitFrom, edge.Rises(wire.INH))
}

// forgetHeldDO stops waiting for a shared DO that has stayed low for far longer than a pull-up takes.
func (m *Meter) forgetHeldDO(now trace.Time) {
	const slowestRise = 10 // times the limit
	if gauge := m.gauges[TDR]; m.sharedDO && m.releaseFrom != never && gauge != nil && now-m.releaseFrom > slowestRise*gauge.Limit.Time {
		m.releaseFrom = never
	}
}

// Close gives up waiting, as another transfer starts or the capture ends. DO
// having stayed low until then may already be too long.
func (m *Meter) Close(now trace.Time) {
	if m.sharedDO {
		m.releaseFrom = never
	}
	if m.releaseFrom != never && m.gauges[TDR] != nil && m.gauges[TDR].Limit.Judge(now-m.releaseFrom, m.resolution) == Violation {
		m.add(Span{Interval: TDR, From: m.releaseFrom, To: now, AtLeast: true}, Violation)
	}
	m.holdFrom = never
	m.highFrom = never
	m.releaseFrom = never
}
