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

func TestOneOddCycleAmongThoseSeenBeforeIsFound(t *testing.T) {
	const ce, cl, di = wire.CE, wire.CL, wire.DI
	// Each cycle runs from a rise of CL to the next.
	usual := []flip{{1000, di}, {1000, cl}, {3000, cl}}
	write := func(odd []flip) []flip {
		opens := []flip{{1000, di}, {1000, cl}, {1000, ce}, {2000, cl}}
		return slices.Concat(slices.Repeat(usual, 8), opens, usual, odd, usual, []flip{{500, ce}})
	}
	for name, test := range map[string]struct {
		odd []flip
		// The shortest setup, hold, high and low time in nanoseconds.
		want [4]trace.Time
	}{
		"none":                         {usual, [...]trace.Time{4000, 1000, 2000, 3000}},
		"both lines together, early":   {[]flip{{1500, cl | di}, {4500, cl}}, [...]trace.Time{4000, 1000, 1500, 3000}},
		"both together, late":          {[]flip{{2500, cl | di}, {3500, cl}}, [...]trace.Time{3500, 1000, 2000, 3000}},
		"DI first, and late":           {[]flip{{1900, di}, {100, cl}, {3500, cl}}, [...]trace.Time{3600, 1000, 2000, 3000}},
		"CL second, and early":         {[]flip{{1000, di}, {500, cl}, {4500, cl}}, [...]trace.Time{4000, 1000, 1500, 3000}},
		"CL between two changes of DI": {[]flip{{1000, di}, {500, cl}, {1000, di}, {4500, cl}}, [...]trace.Time{4000, 1000, 1500, 3000}},
	} {
		gauges, _ := meterSink{}.measure(flips([]flip{{1000, cl}}, write(usual), write(test.odd)), false)
		for i, want := range test.want {
			if got := gauges[int(TDS)+i].Worst; got != want*ns {
				t.Errorf("%s: interval %d is at worst %s, want %s", name, int(TDS)+i, got, want*ns)
			}
		}
	}
}
