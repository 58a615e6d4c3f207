package check

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

func TestACrossingBetweenTheLaddersSteps(t *testing.T) {
	ladder := []trace.Crossing{
		{Level: 0, Missed: 9},
		{Level: 1, Passed: 1, Missed: 8, After: 100},
		{Level: 2, Passed: 9, After: 300, Spread: 1},
		{Level: 3, Passed: 9, After: 700, Spread: 2},
		{Level: 4, Passed: 1, Missed: 8, After: 900},
		{Level: 5, Missed: 9},
	}
	for level, want := range map[trace.Voltage]trace.Crossing{
		-0.5: {}, 5.5: {},
		1: ladder[1], 3: ladder[3], 4 - 1e-9: ladder[4],
		// No time is known at a step that no edge passes.
		0.5: ladder[1], 4.5: ladder[4],
		1.5:  {Level: 2, Passed: 9, After: 200, Spread: 1},
		2.25: {Level: 2, Passed: 9, After: 400, Spread: 1},
		3.5:  {Level: 3, Passed: 9, After: 800, Spread: 2},
	} {
		if got := crossingAt(ladder, level); got != want {
			t.Errorf("at %s: got %+v, want %+v", level, got, want)
		}
	}
}
