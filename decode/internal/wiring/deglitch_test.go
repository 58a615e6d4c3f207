package wiring

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

func TestDeglitcherDropsOnlyShorterPulses(t *testing.T) {
	at := func(nanoseconds trace.Time, levels trace.Levels) trace.Change {
		return trace.Change{Time: nanoseconds * trace.Nanosecond, Levels: levels}
	}
	d := deglitcher{width: 20 * trace.Nanosecond}
	var got []trace.Change
	for _, change := range []trace.Change{
		at(0, 0b00), at(100, 0b01), at(110, 0b11), at(119, 0b10), // 19 ns on lane 0, around an edge of lane 1
		at(200, 0b11), at(220, 0b10), // just 20 ns
		at(300, 0b00), at(304, 0b10), at(308, 0b00), // a bounce
		at(310, 0b00),
	} {
		got = append(got, d.filter([]trace.Change{change})...)
	}
	got = slices.CompactFunc(append(got, d.flush()...), func(a, b trace.Change) bool { return a.Levels == b.Levels })
	if diff := cmp.Diff([]trace.Change{at(0, 0b00), at(110, 0b10), at(200, 0b11), at(220, 0b10), at(308, 0b00)}, got); diff != "" {
		t.Error(diff)
	}
	if d.dropped[0] != 1 || d.dropped[1] != 1 {
		t.Errorf("dropped %v", d.dropped[:2])
	}
}

func TestDeglitcherHoldsBackOnlyWhatMayYetBeUndone(t *testing.T) {
	type changes = []trace.Change
	start, rise := trace.Change{}, trace.Change{Time: 100, Levels: 1}
	unknown := trace.Change{Time: 105, Levels: 1, Unknown: 2}
	for _, test := range []struct {
		name               string
		in, given, flushed changes
	}{
		{"time passes at rest", changes{start, {Time: 100}}, changes{start, {Time: 100}}, nil},
		{"and after a dropped pulse", changes{start, rise, {Time: 110}}, changes{start, {Time: 110}}, nil},
		{"but not beyond a young edge", changes{start, rise, {Time: 110, Levels: 1}}, changes{start}, changes{rise, {Time: 110, Levels: 1}}},
		{"an edge at the very end", changes{start, rise}, changes{start}, changes{rise}},
		{"an unknown level goes at once, after the edges before it", changes{start, rise, unknown}, changes{start, rise, unknown}, nil},
	} {
		d := deglitcher{width: 20}
		if got := d.filter(test.in); !slices.Equal(got, test.given) {
			t.Errorf("%s: gave %v, want %v", test.name, got, test.given)
		}
		if got := d.flush(); !slices.Equal(got, test.flushed) {
			t.Errorf("%s: flushed %v, want %v", test.name, got, test.flushed)
		}
	}
}
