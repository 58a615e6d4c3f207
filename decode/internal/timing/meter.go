package timing

import (
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/rule"
)

// never is the time of an edge that the capture has not shown.
const never trace.Time = math.MinInt64

// Span is a measurement that violates its rule.
type Span struct {
	Rule     rule.Name
	From, To trace.Time
	// AtLeast is set if the edge that should end the span never came.
	AtLeast bool
}

// Meter measures one chip's transfers.
type Meter struct {
	resolution trace.Resolution
	violated   func(Span)

	gauges map[rule.Name]*Gauge
	// perClock holds tds, tdh, twh and twl, unless the chip lacks one.
	perClock []*Gauge

	// The edges whose measurement ends after the transfer, or never.
	holdFrom, highFrom, releaseFrom, inhibitFrom trace.Time
}

// NewMeter returns a meter for the rules that have a gauge. It calls violated
// with each violation.
func NewMeter(gauges map[rule.Name]*Gauge, violated func(Span)) *Meter {
	m := &Meter{violated: violated, gauges: gauges, holdFrom: never, highFrom: never, releaseFrom: never, inhibitFrom: never}
	for _, name := range []rule.Name{rule.TDS, rule.TDH, rule.TWH, rule.TWL} {
		if gauges[name] == nil {
			m.perClock = nil
			break
		}
		m.perClock = append(m.perClock, gauges[name])
	}
	return m
}

// Resolve sets how closely the times from now on are known.
func (m *Meter) Resolve(resolution trace.Resolution) {
	m.resolution = resolution
	for _, gauge := range m.gauges {
		gauge.routine = math.MaxInt64
	}
}

// measure takes the time between two edges for a rule, if both are known.
func (m *Meter) measure(name rule.Name, from, to trace.Time) {
	m.add(m.gauges[name], Span{Rule: name, From: from, To: to}, Violation)
}

func (m *Meter) add(gauge *Gauge, span Span, atWorst Outcome) {
	if span.From != never && gauge != nil && gauge.Add(span.To-span.From, m.resolution, atWorst) == Violation {
		m.violated(span)
	}
}

// Write measures a write.
func (m *Meter) Write(t *bus.Transfer) {
	if !m.routineClocks(t) {
		m.clocks(t, len(t.Edges))
	}
	m.enable(t)
	m.inhibitFrom = t.End
}

// Read measures a read. If clocks may have been missed, DO's delay cannot be
// proved too long, as it may count from the wrong fall of CL.
func (m *Meter) Read(t *bus.Transfer, hasDO, mayMissClocks bool) {
	m.clocks(t, t.Data())
	m.enable(t)
	atWorst := Violation
	if mayMissClocks {
		atWorst = Unresolved
	}
	fall := never
	for _, edge := range t.Edges[t.Data():] {
		if edge.Falls(bus.CL) {
			fall = edge.Time
		} else if edge.Rises(bus.CL) {
			m.measure(rule.ReadClock, fall, edge.Time)
		}
		released := edge.Falls(bus.CE) && edge.Rises(bus.DO)
		if edge.Changed&bus.DO != 0 && !released {
			m.add(m.gauges[rule.TDC], Span{Rule: rule.TDC, From: fall, To: edge.Time}, atWorst)
		}
		if released {
			m.measure(rule.TDR, edge.Time, edge.Time)
		} else if hasDO && edge.Falls(bus.CE) && edge.High&bus.DO == 0 {
			m.releaseFrom = edge.Time
		}
	}
}

// lastChanges returns when CL last fell and DI last changed before the address.
func lastChanges(t *bus.Transfer) (fall, data trace.Time) {
	fall, data = never, never
	for _, edge := range t.Edges[:t.FirstClock] {
		if edge.Changed&bus.DI != 0 {
			data = edge.Time
		}
		if edge.Falls(bus.CL) {
			fall = edge.Time
		}
	}
	return fall, data
}

// clocks measures each clock. DI is judged at the clocks before the edge at dataEnd.
func (m *Meter) clocks(t *bus.Transfer, dataEnd int) {
	tds, tdh, twh, twl := m.gauges[rule.TDS], m.gauges[rule.TDH], m.gauges[rule.TWH], m.gauges[rule.TWL]
	fall, data := lastChanges(t)
	rise, held := never, never
	for index := t.FirstClock; index < len(t.Edges); index++ {
		edge := t.Edges[index]
		if edge.Changed&bus.DI != 0 {
			m.add(tdh, Span{Rule: rule.TDH, From: held, To: edge.Time}, Violation)
			data, held = edge.Time, never
		}
		if edge.Falls(bus.CL) {
			m.add(twh, Span{Rule: rule.TWH, From: rise, To: edge.Time}, Violation)
			fall, rise = edge.Time, never
		} else if edge.Rises(bus.CL) {
			m.add(twl, Span{Rule: rule.TWL, From: fall, To: edge.Time}, Violation)
			if rise, held = edge.Time, never; index < dataEnd {
				m.add(tds, Span{Rule: rule.TDS, From: data, To: edge.Time}, Violation)
				data, held = never, edge.Time
			}
		}
	}
	m.leave(t, held, rise)
}

// leave notes the measurements that the end of a transfer has left open.
func (m *Meter) leave(t *bus.Transfer, held, rise trace.Time) {
	if m.holdFrom, m.highFrom = held, rise; t.Truncated {
		m.holdFrom, m.highFrom = never, never
	}
}

// enable measures the times around CE's two edges.
func (m *Meter) enable(t *bus.Transfer) {
	for index := t.Data() - 1; index >= 0; index-- {
		if t.Edges[index].Changed&bus.CL != 0 {
			m.measure(rule.TCP, t.Edges[index].Time, t.Start)
			break
		}
	}
	for _, edge := range t.Edges[t.Data():] {
		if edge.Changed&bus.CL != 0 {
			m.measure(rule.TCS, t.Start, edge.Time)
			break
		}
	}
	for index := len(t.Edges) - 1; index >= 0 && !t.Truncated; index-- {
		if t.Edges[index].Rises(bus.CL) {
			m.measure(rule.TCH, t.Edges[index].Time, t.End)
			break
		}
	}
}

// Idle ends the measurements that were waiting for an edge after the transfer.
func (m *Meter) Idle(edge bus.Edge) {
	end := func(name rule.Name, from *trace.Time, came bool) {
		if came && *from != never {
			m.measure(name, *from, edge.Time)
			*from = never
		}
	}
	end(rule.TDH, &m.holdFrom, edge.Changed&bus.DI != 0)
	end(rule.TWH, &m.highFrom, edge.Falls(bus.CL))
	end(rule.TDR, &m.releaseFrom, edge.Rises(bus.DO))
	end(rule.T2, &m.inhibitFrom, edge.Rises(bus.INH))
}

// Close gives up waiting, as another transfer starts or the capture ends. DO
// having stayed low until then may already be too long.
func (m *Meter) Close(now trace.Time) {
	if gauge := m.gauges[rule.TDR]; m.releaseFrom != never && gauge != nil && gauge.Limit.Judge(now-m.releaseFrom, m.resolution) == Violation {
		m.add(gauge, Span{Rule: rule.TDR, From: m.releaseFrom, To: now, AtLeast: true}, Violation)
	}
	m.holdFrom, m.highFrom, m.releaseFrom = never, never, never
}
