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
	*Gauge
	From, To trace.Time
	// AtLeast is set if the edge that should end the span never came.
	AtLeast bool
}

// Meter measures one chip's transfers.
type Meter struct {
	resolution trace.Resolution
	violated   func(Span)

	gauges map[rule.Name]*Gauge
	// Each of these is nil if the chip lacks its rule.
	tds, tdh, twh, twl, tcp, tcs, tch, tdc, tdr, t2, readClock *Gauge

	// The edges whose measurement ends after the transfer, or never.
	holdFrom, highFrom, releaseFrom, inhibitFrom trace.Time

	lists lists
}

// NewMeter returns a meter for the rules that have a gauge. It calls violated
// with each violation.
func NewMeter(gauges map[rule.Name]*Gauge, violated func(Span)) *Meter {
	return &Meter{
		violated: violated, gauges: gauges, holdFrom: never, highFrom: never, releaseFrom: never, inhibitFrom: never,
		tds: gauges[rule.TDS], tdh: gauges[rule.TDH], twh: gauges[rule.TWH], twl: gauges[rule.TWL],
		tcp: gauges[rule.TCP], tcs: gauges[rule.TCS], tch: gauges[rule.TCH],
		tdc: gauges[rule.TDC], tdr: gauges[rule.TDR], t2: gauges[rule.T2], readClock: gauges[rule.ReadClock],
	}
}

// Resolve sets how closely the times from now on are known.
func (m *Meter) Resolve(resolution trace.Resolution) {
	m.resolution = resolution
	for _, gauge := range m.gauges {
		gauge.routine = math.MaxInt64
	}
}

// measure takes the time between two edges for a rule, if both are known.
func (m *Meter) measure(gauge *Gauge, from, to trace.Time) {
	m.add(Span{Gauge: gauge, From: from, To: to}, Violation)
}

func (m *Meter) add(span Span, atWorst Outcome) {
	if span.From != never && span.Gauge != nil && span.Add(span.To-span.From, m.resolution, atWorst) == Violation {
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
			m.measure(m.readClock, fall, edge.Time)
		}
		released := edge.Falls(bus.CE) && edge.Rises(bus.DO)
		if edge.Changed&bus.DO != 0 && !released {
			m.add(Span{Gauge: m.tdc, From: fall, To: edge.Time}, atWorst)
		}
		if released {
			m.measure(m.tdr, edge.Time, edge.Time)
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
	fall, data := lastChanges(t)
	rise, held := never, never
	for index := t.FirstClock; index < len(t.Edges); index++ {
		edge := t.Edges[index]
		if edge.Changed&bus.DI != 0 {
			m.measure(m.tdh, held, edge.Time)
			data, held = edge.Time, never
		}
		if edge.Falls(bus.CL) {
			m.measure(m.twh, rise, edge.Time)
			fall, rise = edge.Time, never
		} else if edge.Rises(bus.CL) {
			m.measure(m.twl, fall, edge.Time)
			if rise, held = edge.Time, never; index < dataEnd {
				m.measure(m.tds, data, edge.Time)
				data, held = never, edge.Time
			}
		}
	}
	if m.holdFrom, m.highFrom = held, rise; t.Truncated {
		m.holdFrom, m.highFrom = never, never
	}
}

// enable measures the times around CE's two edges.
func (m *Meter) enable(t *bus.Transfer) {
	for index := t.Data() - 1; index >= 0; index-- {
		if t.Edges[index].Changed&bus.CL != 0 {
			m.measure(m.tcp, t.Edges[index].Time, t.Start)
			break
		}
	}
	for _, edge := range t.Edges[t.Data():] {
		if edge.Changed&bus.CL != 0 {
			m.measure(m.tcs, t.Start, edge.Time)
			break
		}
	}
	for index := len(t.Edges) - 1; index >= 0 && !t.Truncated; index-- {
		if t.Edges[index].Rises(bus.CL) {
			m.measure(m.tch, t.Edges[index].Time, t.End)
			break
		}
	}
}

// Idle ends the measurements that were waiting for an edge after the transfer.
func (m *Meter) Idle(edge bus.Edge) {
	end := func(gauge *Gauge, from *trace.Time, came bool) {
		if came && *from != never {
			m.measure(gauge, *from, edge.Time)
			*from = never
		}
	}
	end(m.tdh, &m.holdFrom, edge.Changed&bus.DI != 0)
	end(m.twh, &m.highFrom, edge.Falls(bus.CL))
	end(m.tdr, &m.releaseFrom, edge.Rises(bus.DO))
	end(m.t2, &m.inhibitFrom, edge.Rises(bus.INH))
}

// Close gives up waiting, as another transfer starts or the capture ends. DO
// having stayed low until then may already be too long.
func (m *Meter) Close(now trace.Time) {
	if m.releaseFrom != never && m.tdr != nil && m.tdr.Limit.Judge(now-m.releaseFrom, m.resolution) == Violation {
		m.add(Span{Gauge: m.tdr, From: m.releaseFrom, To: now, AtLeast: true}, Violation)
	}
	m.holdFrom, m.highFrom, m.releaseFrom = never, never, never
}
