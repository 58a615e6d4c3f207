package wiring_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestTheLinesAreFoundByWhatTheyDo(t *testing.T) {
	ce, cl, di, do := signals(play(update, press(7, 20)))
	idleHigh := func(b *synth.Bus) { b.Idle = synth.High }
	other := frame(0x1B, filler[:20])
	scrap := raw("11", filler[:20])
	switches := times(3, raw("0101", "10010110"))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"in any order", probe("", do, di, signal{}, ce, cl), "CE=d CL=e DI=b DO=a"},
		{"against their names", probe("CL DI CE x", ce, cl, di, do), "CE=CL CL=DI DI=CE DO=x"},
		{"with CL resting high", probed("", idleHigh, update), plain},
		{"one frame", probed("", frame(0x42, block[0])), plain},
		{"one after other clocks", probed("", raw("111"+at42, block[0])), plain},
		{"one of the wrong length", probed("", frame(0x42, filler[:20])), plain},
		{"four such, after other clocks", probed("", times(4, raw("111"+at42, filler[:20]))), plain},
		{"four clocks", probed("", frame(0x41, "0110")), plain},
		{"three", probed("", frame(0x41, "011")), noBus},
		{"one frame of an unknown chip", probed("", other), noBus},
		{"two", probed("", other, other), plain},
		{"two of just a byte", probed("", times(2, frame(0x1B, filler[:8]))), noBus},
		{"a chip of the family", probed("", frame(0x45, filler[:80])), plain},
		{"one among as many scraps", probed("", scrap, frame(0x42, block[0])), plain},
		{"one among more", probed("", scrap, scrap, frame(0x42, block[0])), noBus},
		{"two among many", probed("", times(9, scrap), times(2, frame(0x42, block[0]))), noBus},
		{"three among many", probed("", times(50, scrap), update), plain},
		{"eight after other clocks, among many", probed("", times(50, scrap), times(8, raw("111"+at42, block[0]))), plain},
		{"seven", probed("", times(50, scrap), times(7, raw("111"+at42, block[0]))), noBus},
		{"an address of 4 bits", probed("", switches), noBus},

		// A classic mistake must not hide the bus, or no hint could name it.
		{"the address backwards", probed("", frame(0xC2, filler[:32])), plain},
		{"DI upside down", probed("", frame(0xBD, block[0])), plain},
		{"a clock late", probed("", frame(0x84, block[0])), plain},
		{"a clock after the address", probed("", raw(at42+"1", block[0])), plain},
		{"and after the data", probed("", raw(at42+"1", block[0]+"1")), plain},
		{"the address inside CE", probed("", raw("", at42+block[0])), plain},
		{"CE upside down", probe("", ce.inverted(), cl, di), plain},
	})
	wantWiring(t, wiring.Options{Named: chips.Named("lc7821")}, []wiringCase{
		{"an address of 4 bits, named", probed("", switches), plain},
		{"another than its own", probed("", times(3, raw("0011", "10010110"))), noBus},
	})
	all := wire.CE | wire.CL | wire.DI | wire.DO
	wantWiring(t, wiring.Options{Invert: all}, []wiringCase{
		{"behind inverters", probe("", ce.inverted(), cl.inverted(), di.inverted(), do.inverted()), plain + " DO=d"},
	})
}

func TestHowLongTheChangesAreHeldBack(t *testing.T) {
	live := func(p probes) probes {
		p.info.Live = true
		return p
	}
	write, tune := frame(0x42, block[0]), frame(0x28, filler[:24])
	for name, test := range map[string]struct {
		capture   probes
		transfers int
		early     bool
	}{
		"31 frames of a file":        {probed("", times(31, write)), 31, false},
		"32":                         {probed("", times(32, write)), 32, true},
		"a tuner's leave more time":  {probed("", times(255, tune)), 255, false},
		"but not for ever":           {probed("", times(256, tune)), 256, true},
		"one frame as it happens":    {live(probed("", write)), 1, true},
		"unknown ones as they do so": {live(probed("", times(2, frame(0x1B, filler[:20])))), 2, false},
		"named lines fill the room":  {probed("CE CL DI", times(50, raw("1", filler))), 50, true},
	} {
		f := find(test.capture, wiring.Options{})
		if start, end := f.Span(); f.err != nil || f.early != test.early || f.transfers != test.transfers || start != 0 || end != test.capture.changes[len(test.capture.changes)-1].Time {
			t.Errorf("%s: %s, early %t, %d transfers", name, f, f.early, f.transfers)
		}
	}
}

func TestTheLeastThatShowsABus(t *testing.T) {
	endOfAFrame := times(1, synth.Set(synth.CE, synth.High), synth.Clocks("101"), synth.Set(synth.CE, synth.Low), wait(us))
	for name, capture := range map[string]probes{
		"four clocks while DI is still":                     probed("", frame(0x41, "0000")),
		"a known address after a frame that the start cuts": probed("", endOfAFrame, frame(0x42, filler[:20])),
	} {
		capture.info.Live = true
		if f := find(capture, wiring.Options{}); f.String() != plain || !f.early {
			t.Errorf("%s: %s, early %t", name, f, f.early)
		}
	}
}

func TestEachLineTakesAChannelOfItsOwn(t *testing.T) {
	still := func(names string) probes { return probe(names, make([]signal, len(strings.Fields(names)))...) }
	ce, cl, di, _ := signals(play(update))
	wantWiring(t, wiring.Options{}, []wiringCase{{"one name that suits two lines", still("CE clk_data x"), noBus}})
	wantWiring(t, wiring.Options{Channels: map[wire.Line]string{wire.CE: "a"}}, []wiringCase{
		{"one channel left for two lines", still("a CL"), noBus},
		{"two that nothing tells apart", still("a b c"), noBus},
		{"frames on another CE than the user's", probe("", signal{}, cl, di, ce), noBus},
	})
	wantWiring(t, wiring.Options{Channels: map[wire.Line]string{wire.CE: "a", wire.CL: "b"}}, []wiringCase{
		{"one left for one", still("a b c"), "CE:a CL:b DI~c"},
	})
}

func TestThirtyTwoFramesSettleNothingAmongTooManyScraps(t *testing.T) {
	// One pulse in 32 must be a frame.
	for scraps, early := range map[int]bool{31 * 32: true, 31*32 + 1: false} {
		if f := find(probed("", times(scraps, raw("1", "0000")), times(32, frame(0x42, block[0]))), wiring.Options{}); f.early != early {
			t.Errorf("after %d scraps: %s, early %t", scraps, f, f.early)
		}
	}
}

func TestTheMoreChannelsTheFewerEdgesAreKeptOfEach(t *testing.T) {
	for channels, room := range map[int]int{32: 16384, 64: 8192} {
		ce, cl, di, _ := signals(play(synth.Clocks(synth.Zeros(room/2)), update))
		f := find(probe("", append([]signal{ce, cl, di}, make([]signal, channels-3)...)...), wiring.Options{})
		if got := f.Outcome().Skipped.ClockEdges; got != room/2 {
			t.Errorf("%d channels: %s, with %d edges forgotten", channels, f, got)
		}
	}
}

// smallRoom is how many edges are kept of each channel of a capture from [probe64].
const smallRoom = 8192

// probe64 is like probe, with still channels that make up 64.
func probe64(names string, channels ...signal) probes {
	p := probe(names, channels...)
	for lane := len(channels); lane < trace.MaxLanes; lane++ {
		p.info.Channels = append(p.info.Channels, trace.Channel{Name: fmt.Sprint("D", lane), Lane: lane})
	}
	return p
}

// roomful returns enough instants to fill the small room, within 10 µs from the given one.
func roomful(from trace.Time) []trace.Time {
	flips := make([]trace.Time, smallRoom)
	for i := range flips {
		flips[i] = from + trace.Time(i)*ns
	}
	return flips
}

func TestAFullRoomEndsTheSearchOnlyIfItIsTheBuses(t *testing.T) {
	on := func(names string, scripts ...script) probes {
		ce, cl, di, _ := signals(play(scripts...))
		return probe64(names, ce, cl, di)
	}
	zeros := func(edges int) synth.Bits { return synth.Zeros(edges / 2) }
	write, scrap, clocks := frame(0x42, block[0]), raw("1", "0000"), synth.Clocks(zeros(smallRoom))
	ce, cl, di, _ := signals(play(write))
	scrapCE, scrapCL, scrapDI, _ := signals(play(times(8, scrap)))
	for _, test := range []struct {
		name    string
		capture probes
		// early and forgets are both unset if the search goes on with the bus's edges kept.
		early, forgets bool
	}{
		{name: "CL after a frame", capture: on("", write, clocks), early: true},
		{name: "CE after a frame", capture: probe64("", ce.with(roomful(ms)...), cl, di), early: true},
		{name: "another channel", capture: probe64("", ce, cl, di, signal{flips: roomful(ms)})},
		{name: "CL after an unknown chip's frame", capture: on("", frame(0x1B, filler[:20]), clocks, update), forgets: true},

		{name: "a frame too long for the room", capture: on("", frame(0x42, zeros(smallRoom))), early: true},
		{name: "one that began in the older half", capture: on("", raw("", zeros(4000)), frame(0x42, zeros(5000))), early: true},
		{name: "one in the newer half is waited for", capture: on("", raw("", zeros(4200)), frame(0x42, zeros(5000))), forgets: true},

		{name: "named lines after eight pulses", capture: on("CE CL DI", times(8, scrap), clocks), early: true},
		{name: "after seven", capture: on("CE CL DI", times(7, scrap), clocks), forgets: true},
		{name: "with DI unnamed", capture: on("CE CL", times(8, scrap), clocks, update, update), forgets: true},
		{name: "another channel beside them", capture: probe64("CE CL DI", scrapCE, scrapCL, scrapDI, signal{flips: roomful(ms)})},
	} {
		f := find(test.capture, wiring.Options{})
		if skipped := f.Outcome().Skipped; f.err != nil || f.early != test.early || skipped.ClockEdges > 0 != test.forgets {
			t.Errorf("%s: %s, early %t, %+v", test.name, f, f.early, skipped)
		}
	}
}

func TestACredibleBusGoesBeforeOneThatScoresMore(t *testing.T) {
	ce, cl, di, _ := signals(play(times(9, raw("11", filler[:20])), times(2, frame(0x42, block[0]))))
	ce2, cl2, di2, _ := signals(play(wait(20*ms), frame(0x28, filler[:24])))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"one frame of a tuner, and two of a display among scraps", probe("", ce, cl, di, ce2, cl2, di2), "CE=d CL=e DI=f"},
	})
}
