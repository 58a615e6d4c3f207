package wiring_test

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

const (
	ns = trace.Nanosecond
	us = trace.Microsecond
	ms = trace.Millisecond
)

type script = synth.Script

var frame, raw, press, wait, times, play = synth.Frame, synth.RawFrame, synth.Press, synth.Wait, synth.Times, synth.Play

var (
	pattern = synth.Random(1, 126)
	block   = synth.PT6553.Blocks(pattern)
	at42    = synth.PT6553.Address.Bits()
	filler  = synth.Bits(strings.Repeat("1100", 100))
)

func update(b *synth.Bus) { b.Update(synth.PT6553, pattern) }

// signal is a channel: its first level, and when it flips.
type signal struct {
	high  bool
	flips []trace.Time
}

// signals returns CE, CL, DI and DO.
func signals(capture synth.Capture) (ce, cl, di, do signal) {
	var all [4]signal
	var last trace.Levels
	for change := range capture.Changes() {
		for lane := range all {
			if change.Time == 0 {
				all[lane].high = change.Levels>>lane&1 != 0
			} else if (change.Levels^last)>>lane&1 != 0 {
				all[lane].flips = append(all[lane].flips, change.Time)
			}
		}
		last = change.Levels
	}
	return all[0], all[1], all[2], all[3]
}

func (s signal) inverted() signal { return signal{!s.high, s.flips} }

// only keeps some of the flips.
func (s signal) only(from, to int) signal { return signal{s.high, s.flips[from:to]} }

func (s signal) delayed(by trace.Time) signal {
	late := signal{high: s.high}
	for _, at := range s.flips {
		late.flips = append(late.flips, at+by)
	}
	return late
}

func (s signal) with(flips ...trace.Time) signal {
	return signal{s.high, slices.Sorted(slices.Values(slices.Concat(s.flips, flips)))}
}

// probes is a capture of some signals.
type probes struct {
	info    trace.Info
	changes []trace.Change
}

// probe gives the channels some names, parted by spaces, and the rest a, b, c and so on.
func probe(names string, channels ...signal) probes {
	var p probes
	flips := map[trace.Time]trace.Levels{0: 0}
	for lane, s := range channels {
		name := string(rune('a' + lane))
		if given := strings.Fields(names); lane < len(given) {
			name = given[lane]
		}
		p.info.Channels = append(p.info.Channels, trace.Channel{Name: name, Lane: lane})
		if s.high {
			flips[0] |= 1 << lane
		}
		for _, at := range s.flips {
			flips[at] ^= 1 << lane
		}
	}
	var last trace.Change
	for _, at := range slices.Sorted(maps.Keys(flips)) {
		last = trace.Change{Time: at, Levels: last.Levels ^ flips[at]}
		p.changes = append(p.changes, last)
	}
	last.Time += ms
	p.changes = append(p.changes, last)
	return p
}

func probed(names string, scripts ...script) probes {
	ce, cl, di, do := signals(play(scripts...))
	return probe(names, ce, cl, di, do)
}

// found is a finder, and the sink of its framer.
type found struct {
	*wiring.Finder
	info trace.Info
	err  error
	sink
	// early is set if the bus was found before the capture's end.
	early bool
}

type sink struct {
	lanes     wire.Lanes
	transfers int
}

func (s *sink) Transfer(*bus.Transfer) { s.transfers++ }
func (s *sink) Stray([]wire.Edge)      {}
func (s *sink) Idle(wire.Edge)         {}
func (s *sink) Wired(lanes wire.Lanes) { s.lanes = lanes }

func find(p probes, options wiring.Options) *found {
	f := &found{info: p.info}
	f.Finder, f.err = wiring.New(p.info, options, bus.NewFramer(&f.sink))
	for batch := range slices.Chunk(p.changes, 97) {
		if f.err == nil {
			f.err = f.Feed(batch)
		}
	}
	if f.err == nil {
		f.early = f.Finder.Wired()
		f.err = f.End()
	}
	return f
}

// String gives the error, or else each line's channel: after = if by behaviour, ~ by name and : by the user.
func (f *found) String() string {
	if f.err != nil {
		return f.err.Error()
	}
	outcome := f.Outcome()
	var parts []string
	for _, c := range outcome.Channels {
		sign := map[wiring.Basis]string{wiring.ByBehaviour: "=", wiring.ByName: "~", wiring.ByUser: ":"}[c.FoundBy]
		parts = append(parts, c.Line.String()+sign+f.info.Channels[c.Index].Name)
	}
	return strings.Join(slices.Concat(parts, outcome.Notes, outcome.Doubts), " ")
}

type wiringCase struct {
	name    string
	capture probes
	// want has ... for any text.
	want string
}

func matches(text, want string) bool {
	return regexp.MustCompile(`(?s)^` + strings.ReplaceAll(regexp.QuoteMeta(want), `\.\.\.`, ".*") + `$`).MatchString(text)
}

func wantWiring(t *testing.T, options wiring.Options, cases []wiringCase) {
	t.Helper()
	for _, c := range cases {
		if got := find(c.capture, options).String(); !matches(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

const (
	plain = "CE=a CL=b DI=c"
	noBus = "no CCB bus found..."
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

func TestNamesDecideWhereBehaviourCannot(t *testing.T) {
	still := func(names string) probes { return probe(names, make([]signal, len(strings.Fields(names)))...) }
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"the datasheet's", still("INH DO DI RES CL CE"), "CE~CE CL~CL DI~DI DO~DO RES~RES INH~INH"},
		{"words in a name", still("tb.lcd_cs LCDClk dataIn Data_Out nINH"), "CE~tb.lcd_cs CL~LCDClk DI~dataIn DO~Data_Out INH~nINH"},
		{"two alike", still("cs ss clk mosi"), noBus},
		{"the display's reset", still("CE CL DI RES lcd_rst"), "...RES~lcd_rst"},
		{"two resets", still("CE CL DI rst reset"), "...DI~DI"},
	})
	// Each line's names, from the surest to those that may mean other things.
	for line, ranks := range map[string][]string{
		"CE":  {"ce", "cs ena enable stb strobe ss", "en sel latch"},
		"CL":  {"cl", "clk sck sclk ck clock", "scl"},
		"DI":  {"di", "din sdi mosi si datain", "data dat sda in"},
		"DO":  {"do", "dout sdo miso so dataout"},
		"RES": {"lcdres", "res nres xres resn resb resx", "rst reset"},
		"INH": {"inh ninh inhn inhb inhibit"},
	} {
		others := strings.Replace("CE CL DI", line, "", 1)
		for rank, names := range ranks {
			for name := range strings.FieldsSeq(names) {
				wantWiring(t, wiring.Options{}, []wiringCase{{name, still(others + " " + name), "..." + line + "~" + name + "..."}})
				for otherRank, rivals := range ranks {
					rival := strings.Fields(rivals)[0] + "_2"
					if got := find(still(others+" "+rival+" "+name), wiring.Options{}).String(); strings.Contains(got, "~"+rival) != (otherRank < rank) {
						t.Errorf("%s beside %s: %s", name, rival, got)
					}
				}
			}
		}
	}
	ce, cl, di, do := signals(play(update))
	wantWiring(t, wiring.Options{}, []wiringCase{{"from the controller's side", probe("CE CL DO DI", ce, cl, di, do), "CE=CE CL=CL DI=DO DO~DI"}})
}

func TestTheUsersChoice(t *testing.T) {
	capture := probed("a b c DO", update, press(7, 20))
	capture.info.Channels = append(capture.info.Channels, trace.Channel{Name: "far", Lane: trace.NoLane})
	type channels = map[wire.Line]string
	for _, test := range []struct {
		channels channels
		want     string
	}{
		{channels{wire.CL: "b"}, "CE=a CL:b DI=c DO=DO"},
		{channels{wire.CE: "c", wire.CL: "a", wire.DI: "1"}, "CE:c CL:a DI:b DO~DO"},
		{channels{wire.DO: "none"}, plain},
		{channels{wire.RES: "DO"}, plain + " RES:DO"},
		{channels{wire.CE: "none"}, `CE: no channel "none"...`},
		{channels{wire.DO: "x"}, `DO: no channel "x"...`},
		{channels{wire.CE: "a", wire.DI: "a"}, `CE and DI cannot both be channel "a"`},
		{channels{wire.CE: "far"}, `CE: channel "far" is not among the 64...`},
	} {
		wantWiring(t, wiring.Options{Channels: test.channels}, []wiringCase{{fmt.Sprint(test.channels), capture, test.want}})
	}
	wantWiring(t, wiring.Options{Channels: channels{wire.CL: "x"}}, []wiringCase{
		{"beside lines that only their names show", probe("CE x DI", signal{}, signal{}, signal{}), "CE~CE CL:x DI~DI"},
	})
	wantWiring(t, wiring.Options{MoreCE: []string{"x"}}, []wiringCase{{"a further CE", capture, `CE: no channel "x"...`}})
}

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

func TestDOIsTheChannelThatAnswersARead(t *testing.T) {
	const answered = plain + " DO=d"
	unasked := func(b *synth.Bus) { b.Read(synth.Reading{Keys: []int{7}}) }
	slow := func(delay trace.Time) script {
		return func(b *synth.Bus) { b.Timing.TDC, b.Timing.ReadTWL = delay, 10*us }
	}
	ce, cl, di, do := signals(play(update, wait(ms), press(7, 20)))
	// The flips of DO are the request, then KD7's and KD20's, and the release.
	kd7, write := do.flips[1], ce.flips[1]
	_, _, _, other := signals(play(update, wait(ms), press(8, 21)))
	_, _, _, busy := signals(play(update, wait(ms), press(1, 3, 5, 7, 9, 11, 13)))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"no read", probed("", update), plain},
		{"one key", probed("", update, press(7)), answered},
		{"no key", probed("", update, press()), plain},
		{"the second read tells", probed("", update, press(), press(7)), answered},
		{"unasked", probed("", update, unasked), answered},
		{"slowly", probed("", update, slow(5*us), press(7)), answered},
		{"unasked and slowly", probed("", update, slow(2*us+ns), unasked), plain},
		{"unasked and just in time", probed("", update, slow(2*us), unasked), answered},
		{"a tuner's read", probed("", update, func(b *synth.Bus) { b.ReadTuner("0101" + filler[:20]) }), answered},
		{"at no steady delay", probe("", ce, cl, di, do.with(kd7+16*us, kd7+22*us)), plain},
		{"twice in a clock", probe("", ce, cl, di, do.with(kd7+15*us, kd7+15*us+ns)), plain},
		{"with its name, all the same", probe("a b c DO", ce, cl, di, do.with(kd7+16*us, kd7+22*us)), plain + " DO=DO"},
		{"one edge", probe("", ce, cl, di, do.only(0, 2)), plain},
		{"letting go as CE rises", probe("", ce, cl, di, do.only(0, 1).with(ce.flips[6]+us, kd7)), answered},
		{"against a name", probe("a b c d DO", ce, cl, di, do, signal{high: true}), answered},
		{"probed twice", probe("", ce, cl, di, do, do), answered},
		{"two that answer", probe("", ce, cl, di, do, other), `DO is ambiguous..."d"..."e"`},
		{"of which one has the name", probe("a b c d DO", ce, cl, di, do, other), plain + " DO=DO"},
		{"of which one has too many keys", probe("", ce, cl, di, busy, do), plain + " DO=e"},
		{"of which one keeps rising at rest", probe("", ce, cl, di, other.with(ms, ms+us, ms+2*us, ms+3*us), do), plain + " DO=e"},
		{"once may be chance", probe("", ce, cl, di, other.with(ms, ms+us), do), "DO is ambiguous..."},
		{"as may what follows a frame", probe("", ce, cl, di, other.with(write+us, write+2*us, write+3*us, write+4*us), do), "DO is ambiguous..."},
		{"or comes with the power", probe("", ce, cl, di, other.with(us, 2*us, 3*us, 4*us), do), "DO is ambiguous..."},
	})
	chosen := wiring.Options{Channels: map[wire.Line]string{wire.CE: "a", wire.CL: "b", wire.DI: "c"}}
	inWrite := func(after trace.Time) probes {
		at := ce.flips[0] + after
		return probe("", ce, cl, di, other.with(at, at+ns, at+2*ns, at+3*ns), do)
	}
	wantWiring(t, chosen, []wiringCase{
		{"one keeps falling in a write", inWrite(100 * us), "CE:a CL:b DI:c DO=e"},
		{"only at its start", inWrite(5 * us), "DO is ambiguous..."},
	})
}

// i2c sends messages of so many clocks, and returns SCL and SDA.
func i2c(messages, clocks int) (scl, sda signal) {
	scl.high, sda.high = true, true
	for message := range messages {
		at := trace.Time(message+1) * ms
		sda.flips = append(sda.flips, at, at+7*us, at+17*us, at+trace.Time(clocks+2)*10*us)
		for clock := range trace.Time(clocks + 1) {
			scl.flips = append(scl.flips, at+clock*10*us+5*us, at+clock*10*us+10*us)
		}
	}
	return scl, sda
}

func TestWhatACaptureWithoutAChipLooksLike(t *testing.T) {
	ce, cl, di, do := signals(play(update, press(7)))
	spi := func(words ...synth.Bits) probes {
		ce, cl, di, _ := signals(play(func(b *synth.Bus) {
			for _, word := range words {
				b.RawFrame("", word)
			}
		}))
		return probe("", di, ce.inverted(), cl)
	}
	var bytes []synth.Bits
	for rest := at42 + block[0] + at42 + block[1]; rest != ""; rest = rest[8:] {
		bytes = append(bytes, rest[:8])
	}
	onI2C := func(messages, clocks int) probes {
		scl, sda := i2c(messages, clocks)
		return probe("", sda, scl, signal{})
	}
	triggered := func(clocks int) probes {
		return probed("", func(b *synth.Bus) {
			b.Set(synth.CE, synth.High)
			b.Clocks(filler[:clocks])
			b.Set(synth.CE, synth.Low)
		})
	}
	sampledAt := func(period trace.Time) probes {
		p := probed("", raw("1", filler[:21]))
		p.info.Resolution.Period = period
		return p
	}
	const nothing = "no CCB bus found: no three channels behave like CE, CL and DI..."
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"SPI", spi(filler[:16], filler[:24]), "...looks like SPI, with chip select on b and the clock on c"},
		{"in words of 12 bits", spi(filler[:12], filler[:12]), "...looks like SPI..."},
		{"in words of 7", spi(filler[:7], filler[:7]), nothing},
		{"one word", spi(filler[:16]), nothing},
		{"three words in four", spi(filler[:16], filler[:16], filler[:16], filler[:13]), nothing},
		{"four in five", spi(filler[:16], filler[:16], filler[:16], filler[:16], filler[:13]), "...looks like SPI..."},
		{"I2C", onI2C(4, 18), "...looks like I2C, with SCL on b and SDA on a"},
		{"of one byte", onI2C(4, 9), "...looks like I2C..."},
		{"too few messages", onI2C(2, 18), "...1 of the 3 channels never change..."},
		{"bytes of 8 clocks", onI2C(4, 16), "...1 of the 3 channels never change..."},
		{"SPI's names", probe("MOSI MISO", signal{}, signal{}, signal{}), "...SPI, by its channels' names"},
		{"I2C's names", probe("SDA SCL", signal{}, signal{}, signal{}), "...I2C, by its channels' names"},
		{"half of them", probe("SDA MISO", signal{}, signal{}, signal{}), "...3 of the 3 channels never change..."},
		{"beside CCB's own", probe("MOSI MISO CE", signal{}, signal{}, signal{}), "...never change..."},
		{"two channels", probe("", ce, signal{}), "...the capture has 2 channels"},
		{"no CE", probe("", di, cl), "...b and a spell CCB frames, as CL and DI, but no channel behaves as CE..."},
		{"CE for each byte", spi(bytes...), "...but b is low for each byte..."},
		{"triggered on CE", triggered(56), "...a write's 56 clocks...triggered on CE's rise..."},
		{"but not by a write", triggered(32), nothing},
		{"pulses of one sample", sampledAt(2 * us), "...many pulses last just one sample of 2 µs..."},
		{"of two", sampledAt(us), nothing},
	})

	type channels = map[wire.Line]string
	given := wiring.Options{Channels: channels{wire.CE: "a", wire.CL: "b", wire.DI: "c", wire.DO: "d"}}
	flipped := given
	flipped.Invert = wire.DI
	for _, test := range []struct {
		capture probes
		options wiring.Options
		advice  string
		rewires bool
	}{
		{probe("", ce, cl, di, do), given, "", false},
		{probe("", ce, cl, di, do), flipped, "the bus appears if no line is inverted...", true},
		{probe("", ce.inverted(), cl, di.inverted(), do), given, "the bus appears with CE and DI inverted...ce,di...", true},
		{probe("", ce, cl, do, di), given, "DI and DO seem to be swapped...", true},
		{probe("", cl, ce, di, do), given, "other channels carry a chip's frames...", true},
		{probe("", ce, cl, signal{}, do, di), given, "other channels carry a chip's frames...", true},
		{probe("", signal{}, cl, di, signal{}), given, "b and c spell CCB frames...", false},
		{probe("", ce, signal{}, signal{}, do), given, "CL (b) never changes and DI (c) never changes...", false},
	} {
		if got := find(test.capture, test.options).Survey(); !matches(got.Advice, test.advice) || got.Rewires != test.rewires {
			t.Errorf("got %+v, want %q", got, test.advice)
		}
	}
	for want, capture := range map[string]probes{
		"...b is low for the address and the data alike...":     spi(at42+block[0], at42+block[1]),
		"...b is low for the address and again for the data...": spi(at42, block[0], at42, block[1]),
	} {
		if got := find(capture, wiring.Options{}).Survey(); !matches(got.Advice, want) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
}

func TestGlitchesAreDroppedAndCounted(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	capture := probe("", ce.with(us, us+99*ns, 2*us, 2*us+100*ns), cl.with(3*us, 3*us+ns, 4*us, 4*us+ns), di)
	f := find(capture, wiring.Options{Deglitch: 100 * ns})
	var glitches []int
	for _, c := range f.Outcome().Channels {
		glitches = append(glitches, c.Glitches)
	}
	if _, end := f.Span(); !slices.Equal(glitches, []int{1, 2, 0}) || f.transfers != 4 || end != capture.changes[len(capture.changes)-1].Time {
		t.Errorf("%s: %d glitches and %d transfers, up to %s", f, glitches, f.transfers, end)
	}
}

func TestACaptureThatEndsWhileALaneIsLookedAtLosesNothing(t *testing.T) {
	var read synth.Span
	whole := play(update, func(b *synth.Bus) { read = b.Press(7) })
	ce, cl, di, do := signals(whole.Cut(0, read.End-us))
	if f := find(probe("", ce, cl, di, do), wiring.Options{}); f.String() != plain+" DO=d" || f.transfers != 4 {
		t.Errorf("%s, with %d transfers", f, f.transfers)
	}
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

func TestOneWireIsInvertedForBothItsLines(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	options := wiring.Options{Channels: map[wire.Line]string{wire.DI: "c", wire.DO: "c"}, Invert: wire.DO}
	f := find(probe("", ce, cl, di.inverted()), options)
	if !matches(f.String(), "CE=a CL=b DI:c DO:c DI and DO are one wire...") || f.lanes.Invert != wire.DI|wire.DO {
		t.Errorf("%s, with %s inverted", f, f.lanes.Invert)
	}
}
