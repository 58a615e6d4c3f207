package wiring_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestTheSetsOfChannelsThatHadTheirChanceAreCounted(t *testing.T) {
	for want, f := range map[int]*found{
		3 * 2:     find(probed("", update), wiring.Options{}),
		4 * 3 * 2: find(probed("", update, press(1)), wiring.Options{}),
		1:         find(probed("CE CL DI", update, press(1)), wiring.Options{}),
	} {
		if f.lanes.Tried != want {
			t.Errorf("%s: %d sets, want %d", f, f.lanes.Tried, want)
		}
	}
}

func TestWhatIsForgottenBeforeTheBusShowsIsCounted(t *testing.T) {
	f := find(probed("", times(50, raw("1", filler)), times(30, update)), wiring.Options{})
	skipped := f.Outcome().Skipped
	// Half of the room for 32,768 edges of CL goes, which ends inside the 21st pulse.
	if !matches(f.String(), plain+" the traffic before ... was not checked...") || skipped != (wiring.Skipped{ClockEdges: 1 << 14, Pulses: 20, HadFrames: true}) || f.transfers != 120 {
		t.Errorf("%s: %+v and %d transfers", f, skipped, f.transfers)
	}
	f = find(probed("", func(b *synth.Bus) { b.Clocks(synth.Zeros(17000)) }, update), wiring.Options{})
	if skipped := f.Outcome().Skipped; f.String() != plain || skipped != (wiring.Skipped{ClockEdges: 1 << 14}) {
		t.Errorf("%s: %+v", f, skipped)
	}
}

func TestTwinsAndRivals(t *testing.T) {
	ce, cl, di, _ := signals(play(update, update))
	ce2, cl2, di2, _ := signals(play(wait(5*ms), update))
	asking, askingCL, askingDI, mirror := signals(play(update, func(b *synth.Bus) { b.Request() }, update, update))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"DI probed twice", probe("", ce, cl, di, di), plain},
		{"CE probed twice", probe("", ce, cl, di, ce), plain},
		{"DI and a late copy", probe("", ce, cl, di, di.delayed(ns)), "the channels are ambiguous..."},
		{"of which one has the name", probe("a b c DI", ce, cl, di, di.delayed(ns)), "CE=a CL=b DI=DI"},
		{"two buses", probe("", ce, cl, di, ce2, cl2, di2), `the channels are ambiguous..."a"..."b"..."c"..."d"..."e"..."f"`},
		{"channels of one name go by number", probe("x x x x x x", ce, cl, di, ce2, cl2, di2), `..."0"..."1"..."2"..."3"..."4"..."5"`},
		{"of which one has the names", probe("a b c CE CL DI", ce, cl, di, ce2, cl2, di2), "CE=CE CL=CL DI=DI other channels carry CCB frames too..."},
		{"two CE lines", probe("", ce.only(0, 6), cl, di, ce.only(6, 12)), "CE=a CE=d CL=b DI=c"},
		{"DO follows CE while a key waits", probe("", mirror, askingCL, askingDI, asking), "CE=d CL=b DI=c"},
	})
}

func TestOnlyChipsFramesAreWorthAskingAbout(t *testing.T) {
	twice := func(traffic script) probes {
		ce, cl, di, _ := signals(play(traffic))
		return probe("", ce, cl, di, di.delayed(ns))
	}
	ce, cl, di, do := signals(play(times(11, update), press(7)))
	_, _, _, other := signals(play(times(11, update), press(8)))
	slow := func(key int) signal {
		_, _, _, do := signals(play(update, func(b *synth.Bus) { b.Timing.TDC = 2500 * ns }, press(key)))
		return do
	}
	ce1, cl1, di1, _ := signals(play(update, press(7)))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"an unknown chip's", twice(times(3, frame(0x1B, filler[:20]))), noBus},
		{"frames that take a mistake to see", twice(times(3, frame(0xBD, block[0]))), noBus},
		{"or follow other clocks", twice(raw("11"+at42, block[0])), noBus},
		{"found before the end", probe("", ce, cl, di, di.delayed(ns)), "the channels are ambiguous..."},
		{"DO, once the bus is known", probe("", ce, cl, di, do, other), "DO is ambiguous..."},
		{"two that may be DO, neither for sure", probe("", ce1, cl1, di1, slow(7), slow(8)), plain},
	})
}

func TestAChannelHasHadItsChanceOnceItMoves(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	once := signal{flips: []trace.Time{us}}
	if f := find(probe("", ce, cl, di, once), wiring.Options{}); f.lanes.Tried != 4*3*2 {
		t.Errorf("by behaviour: %s, from %d sets", f, f.lanes.Tried)
	}
	f := find(probe("CE x DI", once, once, once, once), wiring.Options{Channels: map[wire.Line]string{wire.CL: "x"}})
	if f.lanes.Tried != 1 {
		t.Errorf("by name: %s, from %d sets", f, f.lanes.Tried)
	}
}

func TestWhatTheForgottenStartHeld(t *testing.T) {
	const half = smallRoom / 2
	clocks, unknown := synth.Clocks(synth.Zeros(half)), frame(0x1B, filler[:20])
	on := func(scripts ...script) probes {
		ce, cl, di, _ := signals(play(scripts...))
		return probe64("", ce, cl, di)
	}
	cut := times(1, synth.Set(synth.CE, synth.High), wait(us), synth.Set(synth.CE, synth.Low))
	emptyPulse := func(b *synth.Bus) { b.EmptyPulse(us) }
	ce, cl, di, _ := signals(play(wait(ms), clocks, update))
	twoCE, twoCL, twoDI, _ := signals(play(unknown, clocks, update, update))
	for _, test := range []struct {
		name    string
		capture probes
		want    wiring.Skipped
	}{
		{"the end of a pulse", on(cut, clocks, update), wiring.Skipped{ClockEdges: half, Pulses: 1}},
		{"no frame, where none has a byte", on(clocks, emptyPulse, frame(0x41, "0110")), wiring.Skipped{ClockEdges: half}},
		{"a frame on the first of two CE lines", probe64("", twoCE.only(0, 8), twoCL, twoDI, twoCE.only(8, 14)), wiring.Skipped{ClockEdges: half, Pulses: 1, HadFrames: true}},
		{"noise on DI, and then clocks", probe64("", ce, cl, di.with(roomful(us)...)), wiring.Skipped{ClockEdges: half}},
	} {
		if f := find(test.capture, wiring.Options{}); f.err != nil || f.Outcome().Skipped != test.want {
			t.Errorf("%s: %s, %+v", test.name, f, f.Outcome().Skipped)
		}
	}
}

func TestALaneIsSpareOnlyIfAllItsEdgesAreDecoded(t *testing.T) {
	noise := signal{flips: roomful(us)}
	for _, test := range []struct {
		name   string
		before script
		spare  bool
	}{
		{"its noise was dropped", wait(ms), false},
		{"the bus is decoded only from later on", synth.Clocks(synth.Zeros(smallRoom / 2)), true},
	} {
		ce, cl, di, _ := signals(play(test.before, update))
		s := spyOn(probe64("", ce, cl, di, noise), wiring.Options{})
		if err := s.End(); err != nil || s.framer.spare&0b1000 != 0 != test.spare {
			t.Errorf("%s: %s, %v, with %b spare", test.name, s, err, s.framer.spare)
		}
	}
}

func TestWhichCELinesAreJudgedFromTheStart(t *testing.T) {
	// split puts the frames of the second script on a CE line of their own.
	split := func(names string, first, second script) probes {
		own, _, _, _ := signals(play(first))
		ce, cl, di, _ := signals(play(first, second))
		return probe(names, own, cl, di, ce.only(len(own.flips), len(ce.flips)))
	}
	write, scrap := frame(0x42, block[0]), raw("11", filler[:20])
	tuner, miscounted := times(3, frame(0x28, filler[:24])), times(5, frame(0x42, filler[:20]))
	askCE, askCL, askDI, mirror := signals(play(wait(us), func(b *synth.Bus) { b.Request() }, write))
	const a, d = 0b0001, 0b1000
	for _, test := range []struct {
		name    string
		capture probes
		further wire.Role
		want    []trace.Levels
	}{
		{"two displays', in the channels' order", split("", update, times(3, update)), wire.Aside, []trace.Levels{a, d}},
		{"the one that is named like CE", split("a b c CS", update, update), wire.Aside, []trace.Levels{d}},
		{"two with frames of the wrong length", split("", miscounted, miscounted), wire.Aside, []trace.Levels{a, d}},
		{"not a tuner's", split("", update, tuner), wire.Shown, []trace.Levels{a}},
		{"unless the whole bus is judged", split("", update, tuner), wire.Judged, []trace.Levels{a, d}},
		{"not one with a frame among scraps", split("", write, times(1, scrap, write, scrap)), wire.Judged, []trace.Levels{a}},
		{"nor DO, though it mirrors the only frame", probe("", askCE, askCL, askDI, mirror), wire.Aside, []trace.Levels{a}},
	} {
		s := spyOn(test.capture, wiring.Options{Further: test.further})
		err := s.End()
		var got []trace.Levels
		for _, enable := range s.framer.first.Enables {
			got = append(got, enable.Lane)
		}
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%s: %s, %v, lanes %04b", test.name, s, err, got)
		}
	}
}

func TestCopiesOfTheLines(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	rareCE, rareCL, rareDI, _ := signals(play(times(50, raw("11", filler[:20])), update))
	// This copy is high once more, for a clock that belongs to no frame.
	end := ce.flips[5]
	longer := ce.with(end+5*us, end+30*us)
	slowCE, slowCL, slowDI, _ := signals(play(func(b *synth.Bus) { b.Timing = synth.Uniform(20 * us) }, frame(0x42, block[0])))
	fastCE, fastCL, fastDI, _ := signals(play(wait(ms), frame(0x42, block[0])))
	wantWiring(t, wiring.Options{Further: wire.Aside}, []wiringCase{
		{"a late copy of CL", probe("", ce, cl, di, cl.delayed(ns)), "the channels are ambiguous..."},
		{"two buses in step", probe("", ce, cl, di, ce.delayed(ns), cl.delayed(ns), di.delayed(ns)), "the channels are ambiguous..."},
		{"one bus's frame within another's", probe("", slowCE, slowCL, slowDI, fastCE, fastCL, fastDI), "the channels are ambiguous..."},
		{"a copy of DI is no other bus", probe("CE CL DI", ce, cl, di, di.delayed(ns)), "CE=CE CL=CL DI=DI"},
		{"too few frames to ask about one", probe("", rareCE, rareCL, rareDI, rareDI.delayed(ns)), noBus},
		{"a copy of CE that holds more clocks", probe("", longer, cl.with(end+10*us, end+12*us), di, ce), "CE=d CL=b DI=c"},
	})
}

func TestAllThatWasHeldBackMayRuleALaneOutAsDO(t *testing.T) {
	ce, cl, di, do := signals(play(update, press(7), wait(2*ms)))
	_, _, _, other := signals(play(update, press(8)))
	twice := func(at trace.Time) signal { return other.with(at, at+ns, at+2*ns, at+3*ns) }
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"rising at rest after the read", probe("", ce, cl, di, twice(ce.flips[7]+ms), do), plain + " DO=e"},
		{"falling in a write before it", probe("", ce, cl, di, twice(ce.flips[0]+100*us), do), plain + " DO=e"},
	})
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"more edges than were kept", probe64("", ce, cl, di, other.with(roomful(us)...), do), plain + " DO=e"},
	})
}
