package wire_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

func TestLinesAreNamedAndIndexed(t *testing.T) {
	for index, name := range []string{"CE", "CL", "DI", "DO", "RES", "INH"} {
		if line := wire.Lines[index]; line.String() != name || line.Index() != index {
			t.Errorf("line %d is %s, at %d", index, line, line.Index())
		}
	}
	if got := (wire.DI | wire.CE).String(); got != "CE, DI" {
		t.Error(got)
	}
}

func TestEdges(t *testing.T) {
	edge := wire.Edge{High: wire.CE | wire.DI, Changed: wire.CE | wire.CL}
	// Whether it rises, falls, and was high.
	for line, want := range map[wire.Line][3]bool{
		wire.CE: {true, false, false}, wire.CL: {false, true, true}, wire.DI: {false, false, true}, wire.DO: {},
	} {
		if got := [3]bool{edge.Rises(line), edge.Falls(line), edge.WasHigh(line)}; got != want {
			t.Errorf("%s: %v", line, got)
		}
	}
}

func TestLanes(t *testing.T) {
	const ce, second, cl, di, res = 1, 2, 4, 8, 16
	const resting = wire.DO | wire.INH
	lanes := wire.Lanes{Masks: [len(wire.Lines)]trace.Levels{0, cl, di, 0, res}}
	lanes.AddCE(ce, wire.Judged)
	lanes.AddCE(second, wire.Aside)
	if lanes.Captured() != wire.CE|wire.CL|wire.DI|wire.RES || lanes.Mask(wire.CE|wire.DI) != ce|second|di || lanes.Enables[1] != (wire.Enable{Lane: second, Role: wire.Aside}) {
		t.Errorf("%+v", lanes)
	}
	for _, test := range []struct {
		invert wire.Line
		levels trace.Levels
		high   wire.Line
	}{
		{0, 0, resting},
		{0, second | di | res, wire.CE | wire.DI | wire.RES | resting},
		{wire.CL | wire.DI | wire.DO, di, wire.CL | resting},
		{wire.CE, ce | second, resting},
		{wire.CE, ce, wire.CE | resting},
	} {
		lanes.Invert = test.invert
		if got := lanes.High(test.levels); got != test.high {
			t.Errorf("%+v: %s", test, got)
		}
	}
}

func TestOneSampleAllowsForRoundedTimes(t *testing.T) {
	for width, want := range map[trace.Time]bool{100: true, 149: true, 150: false, 200: false} {
		if wire.IsOneSample(width, 100) != want {
			t.Errorf("a width of %d at a period of 100", width)
		}
	}
	if wire.IsOneSample(0, 0) {
		t.Error("exact times have no samples")
	}
}

func TestALogHasAnOrderAndNoPauses(t *testing.T) {
	if got := wire.Pause(3, 10); got != 7 {
		t.Errorf("a pause of %d from 3 to 10", got)
	}
	for _, line := range []int{1, trace.MaxLine} {
		if at := trace.AtLine(line); wire.Pause(0, at) != 0 || at >= wire.Forever {
			t.Errorf("line %d follows a pause of %s, and is not before the end of time", line, wire.Pause(0, at))
		}
	}
}
