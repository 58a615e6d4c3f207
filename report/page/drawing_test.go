package page

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/rule"
)

const ns = trace.Nanosecond

func TestHistogramPutsBarsOnTheirSideOfTheLimit(t *testing.T) {
	bins := []decode.Bin{{Count: 1}, {Min: 80 * ns, Max: 80 * ns, Count: 1}, {Min: 140 * ns, Max: 140 * ns, Count: 1}, {Min: 900 * ns, Max: 900 * ns, Count: 1e6}}
	for name, want := range map[rule.Name]struct {
		tones     []tone
		forbidden []bool
	}{
		rule.TDS: {[]tone{bad, bad, unsure, neutral}, []bool{true, true, true, false}},
		rule.TDC: {[]tone{neutral, neutral, unsure, bad}, []bool{false, false, false, true}},
	} {
		h := newHistogram(decode.RuleResult{Rule: name, Severity: rule.Error, Required: 160 * ns, Violations: 1, Unresolved: 1, Histogram: bins}, 40*ns)
		var tones []tone
		var forbidden []bool
		for _, b := range h.Bars {
			tones, forbidden = append(tones, b.Tone), append(forbidden, h.Forbidden.X <= b.X && b.X < h.Forbidden.X+h.Forbidden.Width)
			if b.Height < 3 || b.X < 0 || b.X+b.Width > 100 {
				t.Errorf("%s: the bar %+v cannot be seen", name, b)
			}
		}
		if !slices.Equal(tones, want.tones) || !slices.Equal(forbidden, want.forbidden) {
			t.Errorf("%s: got %v and %v, want %v", name, tones, forbidden, want)
		}
	}
}

func TestLaneFollowsTheEdges(t *testing.T) {
	const cl, di = decode.CL, decode.DI
	edges := []decode.Edge{
		{Time: 10, High: cl, Changed: cl}, {Time: 30, High: cl | di, Changed: di}, {Time: 50, High: di, Changed: cl},
		{Time: 60, High: di, Unknown: cl}, {Time: 70, High: di}, {Time: 80, High: cl | di, Changed: cl},
	}
	want := lane{
		Name: "CL", Middle: 12, Known: "M10 24V0M10 0H30M30 0H50M50 0V24M50 24H60M70 24H80M80 24V0",
		Beyond: "M0 24H10M80 0H100", Unknown: "M60 0H70v24H60z",
	}
	if diff := cmp.Diff(want, newLane(cl, edges, window{0, 100}, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestSpanStaysVisibleAndToScaleBesideLongIdleTime(t *testing.T) {
	w := &decode.Waveform{From: trace.Second, To: trace.Second + 100*ns}
	for _, at := range []trace.Time{0, w.From, w.To, w.To + 200*ns, 2 * trace.Second} {
		w.Edges = append(w.Edges, decode.Edge{Time: at})
	}
	view := windowAround(w)
	span, next := view.x(w.To)-view.x(w.From), view.x(w.To+200*ns)-view.x(w.To)
	if span < 10 || math.Abs(float64(next-2*span)) > 0.01 {
		t.Errorf("100 ns take %v%% of the width, and 200 ns %v%%", span, next)
	}
}
