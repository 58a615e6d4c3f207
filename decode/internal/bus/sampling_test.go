package bus

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestWhenClocksMayBeMissed(t *testing.T) {
	// CE is high for 32 µs, and no pulse of CL is shorter than 2 µs.
	transfer := framed(played(func(b *synth.Bus) { b.Frame(0x42, synth.Zeros(8)) })).Transfers[0]
	for _, test := range []struct {
		period trace.Time
		narrow bool
		clocks int
		want   bool
	}{
		{0, true, 1000, false}, {us, false, 8, false}, {us, true, 8, true}, {2 * us, false, 0, true},
		{us, false, 16, false}, {us, false, 17, true}, {160 * ns, false, 1000, false}, {161 * ns, false, 1000, true},
	} {
		if (Sampling{trace.Resolution{Period: test.period}, test.narrow}).MayMiss(transfer, test.clocks) != test.want {
			t.Errorf("%+v", test)
		}
	}
}

func TestOnePulseOfOneSampleShowsThatOthersMayBeMissed(t *testing.T) {
	sampling := Sampling{Resolution: trace.Resolution{Period: 100 * ns}}
	if !sampling.MayMiss(ofPulses(200, 100, 200), 2) || sampling.MayMiss(ofPulses(200, 200, 200), 2) {
		t.Error("want a doubt with that pulse, and none without it")
	}
}
