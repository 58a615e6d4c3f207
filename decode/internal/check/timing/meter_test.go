package timing

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// meterSink measures each transfer, as a read if its address is 43H.
type meterSink struct {
	*Meter
	noDO, sharedDO, mayMiss bool
}

func (meterSink) Wired(wire.Lanes)  {}
func (meterSink) Stray([]wire.Edge) {}

func (m meterSink) Transfer(t *bus.Transfer) {
	m.Close(t.Start)
	if t.Address == 0x43 {
		m.Read(t, !m.noDO, m.sharedDO, m.mayMiss)
	} else {
		m.Write(t)
	}
}

// allGauges has a limit of 160 ns for each minimum, and of 1.5 µs for each maximum.
func allGauges(histograms bool) (gauges Gauges) {
	for interval := TDS; interval < intervals; interval++ {
		gauges[interval] = NewGauge(Limit{Time: 160 * ns}, histograms)
	}
	gauges[TDC].Limit = Limit{1500 * ns, true}
	gauges[TDR].Limit = Limit{1500 * ns, true}
	return gauges
}

// feed gives the meter a capture's transfers, and leaves open what waits for a later edge.
func (m meterSink) feed(capture synth.Capture) (end trace.Time) {
	framer := bus.NewFramer(m)
	framer.Wire(wire.Lanes{Masks: [6]trace.Levels{1, 2, 4, 8}, Enables: []wire.Enable{{Lane: 1}}}, trace.Change{})
	framer.Feed(slices.Collect(capture.Changes()))
	return framer.Settled()
}

func (m meterSink) measure(capture synth.Capture, histograms bool) (gauges Gauges, spans []Span) {
	gauges = allGauges(histograms)
	m.Meter = NewMeter(gauges, func(span Span) { spans = append(spans, span) })
	m.Resolve(capture.Info().Resolution)
	m.Close(m.feed(capture))
	return gauges, spans
}

func newSink() meterSink { return meterSink{Meter: NewMeter(allGauges(false), func(Span) {})} }

// flip is a change of some lines, so many nanoseconds after the flip before.
type flip struct {
	after trace.Time
	lines wire.Line
}

// flips draws edges by hand, from CE, CL and DI low and DO high.
func flips(lists ...[]flip) synth.Capture {
	b := synth.New()
	high := wire.DO
	for _, f := range slices.Concat(lists...) {
		b.Wait(f.after * ns)
		high ^= f.lines
		for _, line := range []synth.Line{synth.CE, synth.CL, synth.DI, synth.DO} {
			if f.lines&wire.Lines[line] != 0 {
				b.Set(line, high&wire.Lines[line] != 0)
			}
		}
	}
	b.Wait(ns)
	return b.Capture()
}

// address clocks one out at 2 µs an edge, and leaves CL low and DI at its last bit.
func address(a synth.Address) []flip {
	var list []flip
	last := '0'
	for _, bit := range a.Bits() {
		if bit != last {
			list = append(list, flip{2000, wire.DI})
		}
		last = bit
		list = append(list, flip{2000, wire.CL}, flip{2000, wire.CL})
	}
	return list
}

func TestEachIntervalIsCountedAndItsWorstKeptOnEveryPath(t *testing.T) {
	fields := map[Interval]func(*synth.Timing) *trace.Time{
		TDS: func(t *synth.Timing) *trace.Time { return &t.TDS }, TDH: func(t *synth.Timing) *trace.Time { return &t.TDH },
		TWH: func(t *synth.Timing) *trace.Time { return &t.TWH }, TWL: func(t *synth.Timing) *trace.Time { return &t.TWL },
	}
	for interval, field := range fields {
		for _, idle := range []synth.Level{synth.Low, synth.High} {
			for _, worst := range []trace.Time{2000 * ns, 2000*ns - 1, 160 * ns, 160*ns - 1, 0} {
				if worst == 0 && interval != TDS {
					continue
				}
				b := synth.New()
				b.Idle = idle
				for frame := range 4 {
					b.Timing = synth.Uniform(2000 * ns)
					if frame == 2 {
						*field(&b.Timing) = worst
					}
					b.Frame(0x42, "011010")
				}
				b.Set(synth.DI, synth.High)
				b.Set(synth.CL, synth.Low)
				gauges, spans := meterSink{}.measure(b.Capture(), false)
				// A frame has 14 clocks. If CL rests low, the capture lacks the fall before the first.
				g := gauges[interval]
				counts := [...]int{gauges[TCH].Count, gauges[TWL].Count}
				wantLow := map[synth.Level]int{synth.Low: 55, synth.High: 56}[idle]
				if g.Worst != worst || counts != [...]int{4, wantLow} || len(spans) != g.Violations || (g.Violations > 0) != (worst < 160*ns) {
					t.Errorf("interval %d at %s, idle %t: %+v, counts %d, %d spans", interval, worst, idle, g, counts, len(spans))
				}
				plain, _ := meterSink{}.measure(b.Capture(), true)
				for i, each := range plain[TDS:] {
					if got := gauges[int(TDS)+i]; got.Count != each.Count || got.Worst != each.Worst {
						t.Errorf("interval %d at %s, idle %t: %d is %+v, and with a histogram %+v", interval, worst, idle, int(TDS)+i, got, each)
					}
				}
			}
		}
	}
}

func TestTheTimesThatEndAfterATransfer(t *testing.T) {
	b := synth.New()
	b.Timing.TCH = 20 * ns
	b.Frame(0x42, "11")
	b.Glitch(synth.DI, 36*trace.Microsecond+50*ns, trace.Second)
	b.Timing.TWH = 100 * ns
	b.Timing.TWL, b.Timing.TCP = 3900*ns, 3900*ns
	b.Timing.TCS = 2000 * ns
	b.Frame(0x42, "1")
	gauges, _ := meterSink{}.measure(b.Capture(), false)
	if gauges[TDH].Worst != 50*ns || gauges[TWH].Violations != 9 || gauges[TCH].Violations != 2 {
		t.Errorf("tdh %+v, twh %+v, tch %+v", gauges[TDH], gauges[TWH], gauges[TCH])
	}
}

func TestWhatDOCanProve(t *testing.T) {
	const us = trace.Microsecond
	// CL is low for 10 µs and high for 2 in the read. DO changes twice in it.
	read := func(tdc, tdr trace.Time) synth.Capture {
		b := synth.New()
		b.Timing.TDC, b.Timing.TDR, b.Timing.ReadTWL = tdc, tdr, 10*us
		b.Press(7)
		return b.Capture()
	}
	at := func(c synth.Capture) synth.Capture { return c.Sampled(10*trace.Megahertz, 0) }
	stuck := read(us, 50*us)
	var end trace.Time
	for change := range stuck.Changes() {
		end = change.Time
	}
	stuck = stuck.Cut(0, end-20*us)
	for name, test := range map[string]struct {
		sink     meterSink
		capture  synth.Capture
		interval Interval
		// Count, Violations and Unresolved.
		want [3]int
	}{
		"late":                                {meterSink{}, at(read(2*us, us)), TDC, [3]int{2, 2, 0}},
		"where clocks may be missed":          {meterSink{mayMiss: true}, at(read(2*us, us)), TDC, [3]int{2, 0, 2}},
		"two samples before a fall":           {meterSink{}, at(read(11800*ns, us)), TDC, [3]int{2, 0, 2}},
		"three":                               {meterSink{}, at(read(11700*ns, us)), TDC, [3]int{2, 2, 0}},
		"released as CE falls":                {meterSink{}, read(us, 0), TDR, [3]int{1, 0, 0}},
		"which is no answer":                  {meterSink{}, read(us, 0), TDC, [3]int{2, 0, 0}},
		"released late":                       {meterSink{}, read(us, 16*us), TDR, [3]int{1, 1, 0}},
		"never":                               {meterSink{}, stuck, TDR, [3]int{1, 1, 0}},
		"low until an end that comes in time": {meterSink{}, stuck.Cut(0, end-50*us), TDR, [3]int{}},
		"not captured":                        {meterSink{noDO: true}, stuck, TDR, [3]int{}},
		"shared, and a slow rise":             {meterSink{sharedDO: true}, read(us, 15*us), TDR, [3]int{1, 1, 0}},
		"shared, and held by another":         {meterSink{sharedDO: true}, read(us, 15*us+1), TDR, [3]int{}},
		"shared, and held to the end":         {meterSink{sharedDO: true}, stuck, TDR, [3]int{}},
		"DI is not judged in the data":        {meterSink{}, read(us, us), TDS, [3]int{4, 0, 0}},
	} {
		gauges, spans := test.sink.measure(test.capture, false)
		if g := gauges[test.interval]; [3]int{g.Count, g.Violations, g.Unresolved} != test.want || name == "never" && !spans[0].AtLeast {
			t.Errorf("%s: %+v", name, g)
		}
	}
}

func TestTimesAtTheEdgesOfATransfer(t *testing.T) {
	const ce, cl, di, do = wire.CE, wire.CL, wire.DI, wire.DO
	enable := []flip{{300, ce}, {100, di}, {300, cl}, {2000, cl}, {500, ce}}
	// DO falls 4 µs after CL, and so long before the edges that follow.
	late := func(then ...flip) []flip {
		return append([]flip{{2000, ce}, {2000, cl}, {2000, cl}, {4000, do}}, then...)
	}
	for name, test := range map[string]struct {
		to       synth.Address
		flips    []flip
		interval Interval
		// Count, Violations and Unresolved, with samples of 100 ns.
		want  [3]int
		worst trace.Time
	}{
		"CL's last edge to CE's rise":           {0x42, enable, TCP, [3]int{1, 0, 0}, 300 * ns},
		"CE's rise to CL's next edge":           {0x42, enable, TCS, [3]int{1, 0, 0}, 400 * ns},
		"a read has those too":                  {0x43, enable, TCS, [3]int{1, 0, 0}, 400 * ns},
		"DI in its clock's sample":              {0x42, []flip{{2000, ce}, {2000, cl | di}, {2000, cl}, {2000, ce}}, TDS, [3]int{5, 1, 0}, 0},
		"DI before a read's first clock":        {0x43, []flip{{2000, di}, {2000, ce}, {2000, cl}, {2000, cl}, {2000, ce}}, TDS, [3]int{4, 0, 0}, 2000 * ns},
		"DO before a read's first fall":         {0x43, []flip{{2000, ce}, {2000, do}, {2000, cl}, {2000, cl}, {2000, ce}}, TDC, [3]int{}, 0},
		"DO just before CE falls may be its":    {0x43, late(flip{100, ce}), TDC, [3]int{1, 0, 1}, 4000 * ns},
		"DO just before CL rises is late":       {0x43, late(flip{100, cl}, flip{2000, ce}), TDC, [3]int{1, 1, 0}, 4000 * ns},
		"DO that falls with CE is late as well": {0x43, []flip{{2000, ce}, {2000, cl}, {2000, cl}, {4000, do | ce}}, TDC, [3]int{1, 1, 0}, 4000 * ns},
	} {
		gauges, spans := meterSink{}.measure(flips(address(test.to), test.flips).Sampled(10*trace.Megahertz, 0), false)
		g := gauges[test.interval]
		if [3]int{g.Count, g.Violations, g.Unresolved} != test.want || g.Worst != test.worst {
			t.Errorf("%s: %+v", name, g)
		}
		for _, span := range spans {
			if span.Interval == test.interval && span.Measured() != test.worst {
				t.Errorf("%s: the violation is of %s", name, span.Measured())
			}
		}
	}
}

// lastClock is a write that ends with CL high, 500 ns after it rose. Both lines have moved before its address.
func lastClock(clocks int) []flip {
	return slices.Concat(
		[]flip{{2000, wire.CL | wire.DI}, {2000, wire.CL | wire.DI}}, address(0x42), []flip{{2000, wire.CE}},
		slices.Repeat([]flip{{2000, wire.CL}}, 2*clocks-1), []flip{{500, wire.CE}})
}

func TestTheLastClockIsMeasuredToItsOwnLinesNextEdge(t *testing.T) {
	gauges, _ := meterSink{}.measure(flips(lastClock(2), []flip{{100, wire.CL}, {200, wire.DI}}), false)
	if gauges[TWH].Worst != 600*ns || gauges[TDH].Worst != 800*ns {
		t.Errorf("twh %+v, tdh %+v", gauges[TWH], gauges[TDH])
	}
}

func TestNothingIsMeasuredFromAClockOnceTheMeterIsClosed(t *testing.T) {
	m := newSink()
	end := m.feed(flips(lastClock(2)))
	m.Close(end)
	m.Idle(wire.Edge{Time: end, Changed: wire.CL | wire.DI})
	if m.gauges[TWH].Worst != 2000*ns || m.gauges[TDH].Worst != 4000*ns {
		t.Errorf("twh %+v, tdh %+v", m.gauges[TWH], m.gauges[TDH])
	}
}

func TestTheEndOfATransferThatIsTooLongToKeepIsNotMeasured(t *testing.T) {
	// A further edge shifts what is kept, so that it ends with CL high.
	for _, first := range [][]flip{nil, {{2000, wire.DO}}} {
		gauges, _ := meterSink{}.measure(flips(first, lastClock(bus.MaxEdges/2), []flip{{2000, wire.CL | wire.DI}}), true)
		for _, interval := range []Interval{TWH, TDH} {
			if bins := gauges[interval].Histogram.Bins(); bins[len(bins)-1].Max > 20_000*ns {
				t.Errorf("interval %d spans what was not kept: %v", interval, bins)
			}
		}
		if gauges[TCH].Count != 0 {
			t.Errorf("tch %+v", gauges[TCH])
		}
	}
}

func TestACoarserResolutionHoldsFromThenOn(t *testing.T) {
	m := newSink()
	write := flips(lastClock(2))
	m.feed(write)
	m.Resolve(trace.Resolution{Period: 400 * ns})
	m.feed(write)
	if g := m.gauges[TCH]; g.Count != 2 || g.Unresolved != 1 {
		t.Errorf("500 ns against 160, exactly and then to 400: %+v", g)
	}
}

func TestAChipWithoutALimitForDOsReleaseIsNotHeldToOne(t *testing.T) {
	gauges := allGauges(false)
	gauges[TDR] = nil
	b := synth.New()
	b.Timing.TDR = 50 * trace.Microsecond
	b.Press(7)
	meterSink{Meter: NewMeter(gauges, func(span Span) { t.Errorf("%+v", span) }), sharedDO: true}.feed(b.Capture())
	if gauges[TDC].Count != 2 {
		t.Errorf("tdc %+v", gauges[TDC])
	}
}
