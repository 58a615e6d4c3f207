package wiring_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
)

func TestACELineThatShowsLate(t *testing.T) {
	late := func(names string, scripts ...script) probes {
		ce, cl, di, _ := signals(play(times(11, update), times(1, scripts...)))
		return probe(names, ce.only(0, 66), cl, di, ce.only(66, len(ce.flips)))
	}
	const both = "CE=a CE=d CL=b DI=c"
	other := frame(0x1B, filler[:8])
	ce, cl, di, _ := signals(play(times(12, update)))
	second := ce.only(66, 72)
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"a chip's frame", late("", frame(0x42, block[0])), both},
		{"after other clocks", late("", raw("11"+at42, block[0])), both},
		{"any byte at a display's address", late("", frame(0x42, filler[:8])), both},
		{"less", late("", frame(0x42, filler[:7])), plain},
		{"any length after other clocks", late("", raw("11"+at42, filler[:20])), plain},
		{"a tuner's frame", late("", frame(0x28, filler[:24])), both},
		{"no chip's", late("", frame(0x28, filler[:25])), plain},
		{"after 255 pulses for nobody", late("", times(255, other), update), both},
		{"after more", late("", times(256, other), update), plain},
		{"beside one that rests high", probe("", ce.only(0, 66), cl, di, second.inverted().with(ms).only(0, 1).with(second.flips...), second), "CE=a CE=e CL=b DI=c"},
		{"beside one with the name", probe("a b c d CS", ce.only(0, 66), cl, di, second, second), "CE=a CE=CS CL=b DI=c"},
	})
	wantWiring(t, wiring.Options{Further: wire.Aside}, []wiringCase{{"aside", late("", update), plain + " other channels carry CCB frames too..."}})
	f := find(late("", update), wiring.Options{Channels: map[wire.Line]string{wire.CE: "a"}})
	if f.transfers != 36 || f.lanes.Enables[1].Role != wire.Excluded {
		t.Errorf("left out by the user: %s, %+v", f, f.lanes)
	}
}

func TestWhichOfTheSpareLanesIsALateCE(t *testing.T) {
	ce, cl, di, _ := signals(play(times(11, update), frame(0x42, block[0])))
	first, second := ce.only(0, 66), ce.only(66, 68)
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"not one that is high with the first", probe("", second, first.with(second.flips[0]+us, second.flips[0]+2*us), cl, di), "CE=b CL=c DI=d"},
		{"nor one that was high at the very start", probe("", first, cl, di, signal{true, second.flips}.with(ns), second), "CE=a CE=e CL=b DI=c"},
	})
	if s := spyOn(probe("", first, cl, di, second, signal{}), wiring.Options{}); s.framer.spare != 0b10000 {
		t.Errorf("%s: the lanes %05b are still spare", s, s.framer.spare)
	}
}
