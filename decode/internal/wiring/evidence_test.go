package wiring_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// The search ends at the 32nd frame that has a chip's address and length, so
// that shows whether a kind of frame is counted as one.
func TestWhichFramesCountAsExact(t *testing.T) {
	tied := func(b *synth.Bus) {
		b.Timing.TCP, b.Timing.TCS = 2*us, 0
		b.Frame(0x42, block[0])
	}
	eighthTied := func(b *synth.Bus) {
		b.Idle = synth.High
		b.Timing.TCP = 0
		b.Frame(0x42, block[0])
	}
	for name, test := range map[string]struct {
		frame script
		exact bool
	}{
		"CL rests high":             {times(1, func(b *synth.Bus) { b.Idle = synth.High }, frame(0x42, block[0])), true},
		"CL rises with CE":          {tied, true},
		"the eighth clock does":     {eighthTied, true},
		"after other clocks":        {raw("11"+at42, block[0]), true},
		"a read":                    {press(), true},
		"a clock short":             {frame(0x42, block[0][1:]), false},
		"an address a clock short":  {raw(at42[1:], block[0]), false},
		"backwards":                 {frame(0xC2, filler[:32]), true},
		"inverted":                  {frame(0xBD, block[0]), true},
		"a clock late":              {frame(0x84, block[0]), true},
		"a clock after the address": {raw(at42+"1", block[0]), true},
		"and after the data":        {raw(at42+"1", block[0]+"1"), true},
		"two after the address":     {raw(at42+"11", block[0]), false},
		"the address inside CE":     {raw("", at42+block[0]), true},
		"and a clock before":        {raw("1", at42+block[0]), false},
	} {
		if f := find(probed("", times(32, test.frame)), wiring.Options{}); f.early != test.exact || find(probed("", times(31, test.frame)), wiring.Options{}).early {
			t.Errorf("%s: %s, early %t", name, f, f.early)
		}
	}
}

func TestHowManyOtherPulsesTheEvidenceOutweighs(t *testing.T) {
	scrap := raw("11", filler[:12])
	crowded := raw("111"+at42, block[0])
	unknown := frame(0x1B, filler[:20])
	at45 := synth.Address(0x45).Bits()
	live := func(scripts ...script) bool {
		p := probed("", scripts...)
		p.info.Live = true
		return find(p, wiring.Options{}).early
	}
	for name, test := range map[string]struct{ sure, want bool }{
		"three tidy frames in 24 pulses":  {live(times(21, scrap), update), true},
		"in 25":                           {live(times(22, scrap), update), false},
		"eight others in 256":             {live(times(248, scrap), times(8, crowded)), true},
		"in 257":                          {live(times(249, scrap), times(8, crowded)), false},
		"a known address":                 {live(frame(0x42, filler[:20])), true},
		"a neighbour's":                   {live(frame(0x6A, filler[:20])), true},
		"thrice after other clocks":       {live(times(3, raw("111"+at42, filler[:20]))), false},
		"four times":                      {live(times(4, raw("111"+at42, filler[:20]))), true},
		"an unknown one seven times":      {live(times(7, unknown)), false},
		"eight times":                     {live(times(8, unknown)), true},
		"a frame among unknown ones":      {live(times(5, unknown), crowded), true},
		"a frame of the family":           {live(frame(0x45, filler[:80])), true},
		"its address with another length": {live(frame(0x45, filler[:20])), false},
		"its frame after other clocks":    {live(raw("111"+at45, filler[:80])), false},
		"its address inside CE":           {live(raw("", at45+filler[:80])), false},
		"pulses of three clocks":          {live(times(9, raw("11", "101")), crowded), true},
	} {
		if test.sure != test.want {
			t.Errorf("%s: sure is %t", name, test.sure)
		}
	}
}

func TestWhatIsTooLittleToShowABus(t *testing.T) {
	scrap := raw("11", filler[:20])
	unknown := frame(0x1B, filler[:20])
	ce, cl, di, _ := signals(play(frame(0x42, filler[:20])))
	// The address's last rise is not one of the pulse's clocks, though CE rises with it.
	threeClocks := func(b *synth.Bus) {
		b.Idle = synth.High
		b.Timing.TCP, b.Timing.TDH = 0, us
		b.Frame(0x41, "101")
	}
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"one frame after two scraps, the first of four clocks", probed("", wait(us), raw("", "1010"), scrap, frame(0x42, block[0])), noBus},
		{"three clocks", probed("", threeClocks), noBus},
		{"two unknown frames and a scrap", probed("", unknown, unknown, scrap), noBus},
		{"two unknown frames after other clocks", probed("", times(2, raw("111"+synth.Address(0x1B).Bits(), filler[:20]))), noBus},
		{"a wrong length with CE upside down", probe("", ce.inverted(), cl, di), noBus},
		{"but three with the address inside CE are enough among many", probed("", times(50, scrap), times(3, raw("", at42+block[0]))), plain},
	})
}

func TestANamedChipsShortAddressCountsAsAWholeOne(t *testing.T) {
	named := wiring.Options{Named: chips.Named("lc7821")}
	switches := raw("0101", "10010110")
	wantWiring(t, named, []wiringCase{{"three among many", probed("", times(50, raw("11", filler[:20])), times(3, switches)), plain}})
	if f := find(probed("", times(32, switches)), named); !f.early {
		t.Errorf("%s: 32 frames do not end the search", f)
	}
}

func TestAForgottenPulseIsADoubtIfItHeldAByte(t *testing.T) {
	after := func(clocks int) probes {
		ce, cl, di, _ := signals(play(raw("1", filler[:clocks]), func(b *synth.Bus) { b.Clocks(synth.Zeros(17000)) }, update))
		return probe("", ce, cl, di)
	}
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"8 clocks", after(8), plain + " the traffic before ... was not checked..."},
		{"7", after(7), plain},
	})
}

func TestWhenASecondBusIsWorthTheQuestion(t *testing.T) {
	two := func(first, second script) probes {
		ce, cl, di, _ := signals(play(first))
		ce2, cl2, di2, _ := signals(play(wait(20*ms), second))
		return probe("", ce, cl, di, ce2, cl2, di2)
	}
	const ambiguous, second = "the channels are ambiguous...", "CE=d CL=e DI=f"
	busy := times(4, update)
	write, crowded, scrap := frame(0x42, block[0]), raw("111"+at42, block[0]), frame(0x1B, filler[:20])
	tune, backwards := frame(0x28, filler[:24]), frame(0xC2, filler[:32])
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"one tidy frame", two(busy, write), ambiguous},
		{"two after other clocks", two(busy, times(2, crowded)), plain},
		{"three", two(busy, times(3, crowded)), ambiguous},
		{"half of its pulses", two(busy, times(2, write, scrap)), plain},
		{"most of them", two(busy, times(1, write, scrap, write)), ambiguous},
		{"frames that take a mistake to see", two(busy, times(3, backwards)), plain},
		{"or have the address inside CE", two(busy, times(3, raw("", at42+block[0]))), plain},
		{"tidy frames go before those after other clocks", two(times(2, crowded), times(2, write)), second},
		{"a mistaken frame before one of the wrong length", two(backwards, frame(0x42, filler[:20])), plain},
		{"a display's goes before a tuner's", two(times(9, tune), write), second},
		{"a tuner's before a mistaken one", two(times(3, backwards), times(2, tune)), second},
	})

	// A second CE line needs no more, and a copy of DI four frames in five.
	var fifth synth.Span
	ce, cl, di, _ := signals(play(times(4, write), func(b *synth.Bus) { fifth = b.Frame(0x42, block[0]) }))
	until := func(s signal, at trace.Time) signal {
		count, _ := slices.BinarySearch(s.flips, at)
		return s.only(0, count)
	}
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"one frame on another CE line", probe("a b c", ce.only(0, 8), cl, di, ce.only(8, 10)), "CE=a CE=d CL=b DI=c"},
		{"a copy with four frames", probe("", ce, cl, di, until(di, fifth.Start-40*us)), ambiguous},
		{"with three", probe("", ce, cl, di, until(di, ce.flips[5])), plain},
		{"a CE that is high for longer", probe("", signal{flips: slices.Concat(ce.flips[:9], []trace.Time{fifth.End + 30*us})}, cl.with(fifth.End+10*us), di, ce), "CE=d CL=b DI=c"},
	})
	ce, cl, di, _ = signals(play(update, tune, tune))
	split := probe("", ce.only(0, 6), cl, di, ce.only(6, 10))
	wantWiring(t, wiring.Options{Further: wire.Aside}, []wiringCase{{"a tuner's CE line", split, plain + " other channels..."}})
	wantWiring(t, wiring.Options{Further: wire.Judged}, []wiringCase{{"with the whole bus", split, "CE=a CE=d CL=b DI=c"}})
}

func TestALateCELineIsHighForEveryClock(t *testing.T) {
	// DI changes while CL is high, and the address follows other clocks, so the count must be exact.
	late := func(b *synth.Bus) {
		b.Timing.TDH, b.Timing.TDS = us, 3*us
		b.RawFrame("11"+at42, block[0])
	}
	ce, cl, di, _ := signals(play(times(11, update), late))
	first, second := ce.only(0, 66), ce.only(66, 68)
	brief := signal{flips: []trace.Time{second.flips[0], second.flips[0] + 20*us}}
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"alone", probe("", first, cl, di, second), "CE=a CE=d CL=b DI=c"},
		{"beside one that falls early", probe("", first, cl, di, brief, second), "CE=a CE=e CL=b DI=c"},
		{"while the first is high too", probe("", first.with(brief.delayed(us).flips...), cl, di, second), plain},
	})
}

func TestAStillChannelIsDOOnlyByItsName(t *testing.T) {
	ce, cl, di, _ := signals(play(update, press(7)))
	wantWiring(t, wiring.Options{}, []wiringCase{{"low", probe("a b c DO", ce, cl, di, signal{}), plain + " DO~DO"}})
}

func TestTheResultDoesNotDependOnTheBatches(t *testing.T) {
	ce, cl, di, do := signals(play(times(11, update), press(7, 20), update, press(3)))
	capture := probe("", ce.only(0, 68).with(ce.flips[74:]...), cl, di, do, ce.only(68, 74), di.delayed(2*us).only(0, 9))
	for _, size := range []int{1, 2, 97, len(capture.changes)} {
		f := &found{info: capture.info}
		f.Finder, f.err = wiring.New(capture.info, wiring.Options{}, bus.NewFramer(&f.sink))
		for batch := range slices.Chunk(capture.changes, size) {
			f.err = errors.Join(f.err, f.Feed(batch))
		}
		f.err = errors.Join(f.err, f.End())
		if f.String() != "CE=a CE=e CL=b DI=c DO=d" || f.transfers != 38 {
			t.Errorf("in batches of %d: %s, with %d transfers", size, f, f.transfers)
		}
	}
}

func TestTheDoubtSaysFromWhenTheTrafficWasChecked(t *testing.T) {
	ce, cl, di, _ := signals(play(times(50, raw("1", filler)), times(30, update)))
	want := plain + " the traffic before " + words.Instant(cl.flips[1<<14-1]) + "..."
	wantWiring(t, wiring.Options{}, []wiringCase{{"half of the room", probe("", ce, cl, di), want}})
}

func TestAnErrorAtTheVeryEndIsGivenOnWithADeglitcher(t *testing.T) {
	ce, cl, di, _ := signals(play(times(32, frame(0x42, block[0]))))
	capture := probe("", ce, cl, di, di.delayed(ns))
	capture.changes = capture.changes[:len(capture.changes)-1]
	wantWiring(t, wiring.Options{Deglitch: 100 * ns}, []wiringCase{{"two DIs", capture, "the channels are ambiguous..."}})
}

func TestALaneTooBusyToRememberIsNoLateCE(t *testing.T) {
	ce, cl, di, _ := signals(play(wait(40*ms), times(12, update)))
	var chatter signal
	for at := range trace.Time(34000) {
		chatter.flips = append(chatter.flips, (at+1)*us)
	}
	second := ce.only(66, 72)
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"quiet before", probe("", second, ce.only(0, 66), cl, di), "CE=b CE=a CL=c DI=d"},
		{"busy before", probe("", chatter.with(second.flips...), ce.only(0, 66), cl, di), "CE=b CL=c DI=d"},
	})
}
