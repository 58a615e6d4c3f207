package timing

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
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
		{Limit{Time: 170 * ns}, rounded, 130 * ns, Unresolved},
		// Times on it count as their samples: 125 ns for three, 166.7 for four, 208.3 for five.
		{Limit{Time: 166 * ns}, rounded, 208 * ns, Pass}, {Limit{Time: 167 * ns}, rounded, 209 * ns, Unresolved},
		{Limit{Time: 167 * ns}, rounded, 126 * ns, Violation},
		{Limit{Time: 125 * ns}, rounded, 167 * ns, Pass}, {Limit{Time: 125 * ns}, rounded, 84 * ns, Violation},
		// 4 ns can only be two samples of 2.5, but 5 ns may be more than one count of 1.25.
		{Limit{Time: 2500}, trace.Resolution{Period: 2500, Rounding: ns}, 4 * ns, Pass},
		{Limit{Time: 3750}, trace.Resolution{Period: 1250, Rounding: ns}, 5 * ns, Unresolved},
		// A period that is a whole number of the file's units loses nothing to them.
		{Limit{Time: 165 * ns}, trace.Resolution{Period: 40 * ns, Rounding: ns}, 205 * ns, Pass},
	} {
		if got := test.limit.Judge(test.measured, test.resolution); got != test.want {
			t.Errorf("%+v: got outcome %d", test, got)
		}
	}
}

func TestAGaugeKeepsTheClosestCallAndBinsOfASixteenth(t *testing.T) {
	g := NewGauge(Limit{Time: 160}, true)
	for _, measured := range []trace.Time{160, 140, 170, 190, 130, 1087, 1024, 1088, 31, 30} {
		g.Add(measured, trace.Resolution{Period: 40}, Violation)
	}
	want := []Bin{{30, 30, 1}, {31, 31, 1}, {130, 130, 1}, {140, 140, 1}, {160, 160, 1}, {170, 170, 1}, {190, 190, 1}, {1024, 1087, 2}, {1088, 1088, 1}}
	if g.Closest != 10 || g.Worst != 30 || g.Unresolved != 5 || g.Violations != 2 || !slices.Equal(g.Histogram.Bins(), want) {
		t.Errorf("closest %d, worst %d, %d unresolved, %d violations, bins %d", g.Closest, g.Worst, g.Unresolved, g.Violations, g.Histogram.Bins())
	}
}

func TestAMeasurementOnTheLimitIsNoClosestCall(t *testing.T) {
	g := NewGauge(Limit{Time: 160}, false)
	for _, measured := range []trace.Time{170, 161, 160} {
		g.Add(measured, trace.Resolution{Period: 40}, Violation)
	}
	if g.Closest != 1 {
		t.Errorf("the closest is %d", g.Closest)
	}
}

func TestAMeasurementBetterThanTheWorstIsStillJudged(t *testing.T) {
	rounded := trace.Resolution{Period: 41_666, Rounding: ns}
	g := NewGauge(Limit{Time: 168 * ns}, false)
	g.Add(167*ns, rounded, Violation)
	if got := g.Add(208*ns, rounded, Violation); got != Unresolved {
		t.Errorf("just under a sample above the limit: outcome %d", got)
	}
}

func TestAGaugeKeepsItsWorstWhenItsLimitMoves(t *testing.T) {
	g := NewGauge(Limit{Time: 160}, false)
	g.Add(200, trace.Resolution{}, Violation)
	g.SetLimit(100)
	if got := g.Add(150, trace.Resolution{}, Violation); got != Pass || g.Worst != 150 {
		t.Errorf("outcome %d, and the worst is %d", got, g.Worst)
	}
}
