package timing

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
)

const ns = trace.Nanosecond

func TestJudge(t *testing.T) {
	least, most := Limit{Time: 160 * ns}, Limit{Time: 1500 * ns, Maximum: true}
	exact, at25MHz := trace.Resolution{}, trace.Resolution{Period: 40 * ns}
	at24MHz, rounded := trace.Resolution{Period: 41_666}, trace.Resolution{Period: 41_666, Rounding: ns}
	for _, test := range []struct {
		limit      Limit
		resolution trace.Resolution
		measured   trace.Time
		want       Outcome
	}{
		{least, exact, 160 * ns, Pass}, {least, exact, 160*ns - 1, Violation},
		{most, exact, 1500 * ns, Pass}, {most, exact, 1500*ns + 1, Violation},
		{least, at25MHz, 120 * ns, Violation}, {least, at25MHz, 160 * ns, Unresolved}, {least, at25MHz, 200 * ns, Pass},
		// 1.5 µs is just 36 samples at 24 MHz.
		{most, at24MHz, 1_458_334, Pass}, {most, at24MHz, 1500 * ns, Unresolved}, {most, at24MHz, 1_541_666, Violation},
		{least, rounded, 84 * ns, Violation}, {least, rounded, 124 * ns, Unresolved}, {least, rounded, 208 * ns, Pass},
		{most, rounded, 1499 * ns, Unresolved}, {most, rounded, 1501 * ns, Unresolved},
		// Times off the grid get the rounding as further doubt.
		{least, rounded, 118 * ns, Unresolved}, {least, rounded, 117 * ns, Violation},
	} {
		if got := test.limit.Judge(test.measured, test.resolution); got != test.want {
			t.Errorf("%+v: got outcome %d", test, got)
		}
	}
}

// twins measures each write by both paths.
type twins struct {
	fast, plain *Meter
	tookFast    int
}

func (m *twins) Wired(wire.Lanes)  {}
func (m *twins) Stray([]wire.Edge) {}

func (m *twins) Idle(edge wire.Edge) { m.fast.Idle(edge); m.plain.Idle(edge) }

func (m *twins) Transfer(t *bus.Transfer) {
	if !t.Whole() {
		return
	}
	if m.plain.clocks(t, len(t.Edges)); m.fast.fastClocks(t) {
		m.tookFast++
	} else {
		m.fast.clocks(t, len(t.Edges))
	}
}

func newMeter(resolution trace.Resolution) *Meter {
	var gauges Gauges
	for _, interval := range []Interval{TDS, TDH, TWH, TWL} {
		gauges[interval] = NewGauge(Limit{Time: 160 * ns}, false)
	}
	m := NewMeter(gauges, func(Span) {})
	m.Resolve(resolution)
	return m
}

func TestTheFastPathMeasuresAsThePlainOne(t *testing.T) {
	tookFast := 0
	testenv.Property(t, func(t *rapid.T) {
		// Most captures stay clear of a violation, which would leave them to the plain path.
		least := rapid.SampledFrom([]trace.Time{170 * ns, 250 * ns, 400 * ns, 140 * ns, 100 * ns}).Draw(t, "least")
		drawTime := func(most trace.Time) trace.Time {
			return trace.Time(rapid.Int64Range(int64(least), int64(most)).Draw(t, "time"))
		}
		b := synth.New()
		for seed := range uint64(6) {
			b.Idle = synth.Level(rapid.Bool().Draw(t, "idle high"))
			for _, field := range []*trace.Time{&b.Timing.TDS, &b.Timing.TDH, &b.Timing.TWH, &b.Timing.TWL, &b.Timing.TCH} {
				*field = drawTime(900 * ns)
			}
			if rapid.Bool().Draw(t, "glitch") {
				b.Glitch(synth.DI, drawTime(50_000*ns), drawTime(400*ns))
			}
			b.Frame(0x42, synth.Random(seed, rapid.IntRange(1, 60).Draw(t, "bits")))
		}
		capture := b.Capture().Sampled(trace.Frequency(rapid.SampledFrom([]int{50, 24, 100, 12, 16, 8, 4, 1}).Draw(t, "MHz"))*trace.Megahertz, 0)
		m := twins{fast: newMeter(capture.Info().Resolution), plain: newMeter(capture.Info().Resolution)}
		framer := bus.NewFramer(&m)
		framer.Wire(wire.Lanes{Masks: [6]trace.Levels{1, 2, 4}, Enables: []wire.Enable{{Lane: 1}}}, trace.Change{})
		framer.Feed(slices.Collect(capture.Changes()))
		if diff := cmp.Diff(m.plain.gauges, m.fast.gauges, cmpopts.IgnoreUnexported(Gauge{})); diff != "" {
			t.Fatal(diff)
		}
		tookFast += m.tookFast
	})
	if tookFast == 0 {
		t.Error("no write took the fast path")
	}
}
