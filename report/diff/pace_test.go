package diff

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
)

// Reading the capture that the tracks wait for is what keeps the memory bounded.
func TestTheCaptureThatIsWaitedForIsReadNext(t *testing.T) {
	for _, test := range []struct {
		// ahead has, for each chip, the capture that has a step waiting.
		ahead   []side
		reached [2]trace.Time
		want    side
	}{
		{nil, [2]trace.Time{1, 2}, sideA},
		{nil, [2]trace.Time{2, 1}, sideB},
		{[]side{sideA}, [2]trace.Time{1, 2}, sideB},
		{[]side{sideB}, [2]trace.Time{2, 1}, sideA},
		{[]side{sideA, sideB}, [2]trace.Time{2, 1}, sideB},
		{[]side{sideA, sideB, sideB}, [2]trace.Time{2, 1}, sideA},
	} {
		bus := busTracks{}
		for ce, s := range test.ahead {
			bus.at(decode.Device{CE: ce}).withKeys.add(s, step{})
		}
		if got := bus.behind(test.reached); got != test.want {
			t.Errorf("%+v: %s is read next", test, got)
		}
	}
}

func TestATrackWaitsOnlyWhileItCanGoOn(t *testing.T) {
	inB := [2][]step{sideB: {{}}}
	for name, test := range map[string]struct {
		track track
		want  bool
	}{
		"a step waits in B":     {track{waiting: inB}, true},
		"none waits":            {track{}, false},
		"one waits in each":     {track{waiting: [2][]step{{{}}, {{}}}}, false},
		"after a difference":    {track{waiting: inB, mismatch: &[2]*step{}}, false},
		"after giving up":       {track{waiting: inB, abandoned: true}, false},
		"B's steps are dropped": {track{waiting: inB, overflowed: [2]bool{sideB: true}}, false},
	} {
		if got := test.track.waitsFor(sideA); got != test.want {
			t.Errorf("%s: waiting for A is %t", name, got)
		}
	}
}
