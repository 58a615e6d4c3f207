package wiring_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// withUnknown makes a low lane unknown from the first instant to the second, and so on.
func (p probes) withUnknown(lane int, flips ...trace.Time) probes {
	var changes []trace.Change
	var last trace.Change
	for _, change := range p.changes {
		for ; len(flips) > 0 && flips[0] < change.Time; flips = flips[1:] {
			last.Time = flips[0]
			last.Unknown ^= 1 << lane
			changes = append(changes, last)
		}
		change.Unknown |= last.Unknown & (1 << lane)
		last = change
		changes = append(changes, change)
	}
	p.changes = changes
	return p
}

func TestWhatWasHeldBackIsGivenOnUnchanged(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	shifted := func(p probes, by trace.Time) probes {
		for i := range p.changes {
			p.changes[i].Time += by
		}
		return p
	}
	abrupt := probe("", ce, cl, di)
	abrupt.changes = abrupt.changes[:len(abrupt.changes)-1]
	for name, capture := range map[string]probes{
		"a rest at the end":       probe("", ce, cl, di),
		"none":                    abrupt,
		"a late start":            shifted(probe("", ce, cl, di), ms),
		"an edge in the first ps": probe("", ce, cl, di.with(1, 2)),
		"an unknown level":        probe("", ce, cl, di).withUnknown(2, us, 2*us),
	} {
		// One batch of a live capture is held back and given on at once.
		capture.info.Live = true
		s := newSpied(capture.info, wiring.Options{})
		if err := s.Feed(capture.changes); err != nil || !slices.Equal(s.framer.fed, capture.changes) {
			t.Errorf("%s: %v, and %d changes of %d", name, err, len(s.framer.fed), len(capture.changes))
		}
	}
}

func TestABusyLaneDoesNotCrowdOutTheChangesOfTheBus(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	bus := probe64("", ce, cl, di).withUnknown(2, us, 2*us)
	for name, capture := range map[string]probes{
		"high and low":    probe64("", ce, cl, di, signal{flips: roomful(ms)}).withUnknown(2, us, 2*us),
		"unknown and low": bus.withUnknown(3, roomful(ms)...),
	} {
		s := spyOn(capture, wiring.Options{})
		if err := s.End(); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		// Of the busy lane, which moves after the bus has, the newer half is left.
		want := slices.Concat(bus.changes[:len(bus.changes)-1], capture.changes[len(capture.changes)-1-smallRoom/2:])
		if got := slices.Compact(s.framer.fed); !slices.Equal(got, want) {
			t.Errorf("%s: %d changes, want %d", name, len(got), len(want))
		}
	}
}

func TestFramesWhoseUnknownLevelsWereForgottenAreNotChecked(t *testing.T) {
	ce, cl, di, _ := signals(play(frame(0x42, synth.Zeros(56)), wait(ms), update))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"on DI", probe64("", ce, cl, di).withUnknown(2, roomful(ms)...), plain + " the traffic before ... was not checked..."},
	})
}

func TestDecodingBeginsAtTheLastForgottenChange(t *testing.T) {
	ce, cl, di, _ := signals(play(synth.Clocks(synth.Zeros(smallRoom/2)), update))
	capture := probe64("", ce, cl, di)
	s := spyOn(capture, wiring.Options{})
	err := s.End()
	// Only CL has moved by then. The end repeats the last change.
	want := slices.Concat(capture.changes[smallRoom/2:], capture.changes[len(capture.changes)-1:])
	if err != nil || !slices.Equal(s.framer.fed, want) {
		t.Errorf("%v, and %d changes, want %d", err, len(s.framer.fed), len(want))
	}
}
