package wiring_test

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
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

// spyFramer is a framer that notes what it is told.
type spyFramer struct {
	*bus.Framer
	// first are the first lanes, and reads and spare the latest to be asked about.
	first wire.Lanes
	reads []chip.Address
	spare trace.Levels
	fed   []trace.Change
}

func (s *spyFramer) Wire(lanes wire.Lanes, levels trace.Change) {
	if s.first.Enables == nil {
		s.first = lanes
	}
	s.Framer.Wire(lanes, levels)
}

func (s *spyFramer) Ask(reads []chip.Address, spare trace.Levels) {
	s.reads, s.spare = reads, spare
	s.Framer.Ask(reads, spare)
}

func (s *spyFramer) Feed(changes []trace.Change) (int, wire.Question) {
	used, question := s.Framer.Feed(changes)
	s.fed = append(s.fed, changes[:used]...)
	return used, question
}

// spied is a finder with a spy for its framer.
type spied struct {
	found
	framer spyFramer
}

func newSpied(info trace.Info, options wiring.Options) *spied {
	s := &spied{found: found{info: info}}
	s.framer.Framer = bus.NewFramer(&s.sink)
	s.Finder, s.err = wiring.New(info, options, &s.framer)
	return s
}

func (s *spied) feed(changes []trace.Change) {
	for batch := range slices.Chunk(changes, 97) {
		if s.err == nil {
			s.err = s.Feed(batch)
		}
	}
}

// spyOn feeds a whole capture, and does not end it.
func spyOn(p probes, options wiring.Options) *spied {
	s := newSpied(p.info, options)
	s.feed(p.changes)
	return s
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

func TestOneWireIsInvertedForBothItsLines(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	options := wiring.Options{Channels: map[wire.Line]string{wire.DI: "c", wire.DO: "c"}, Invert: wire.DO}
	f := find(probe("", ce, cl, di.inverted()), options)
	if !matches(f.String(), "CE=a CL=b DI:c DO:c DI and DO are one wire...") || f.lanes.Invert != wire.DI|wire.DO {
		t.Errorf("%s, with %s inverted", f, f.lanes.Invert)
	}
}

// firstThreeGiven has the user name the first three channels as CE, CL and DI.
var firstThreeGiven = wiring.Options{Channels: map[wire.Line]string{wire.CE: "a", wire.CL: "b", wire.DI: "c"}}

func TestTheSearchSeesOneWireInverted(t *testing.T) {
	ce, cl, di, _ := signals(play(frame(0x28, filler[:24])))
	options := wiring.Options{Channels: map[wire.Line]string{wire.DI: "c", wire.DO: "c"}, Invert: wire.DO}
	wantWiring(t, options, []wiringCase{{"a tuner's frame", probe("", ce, cl, di.inverted()), "CE=a CL=b DI:c DO:c..."}})
}

func TestGivenLinesAreWiredAtOnceAndTheRestAskedAbout(t *testing.T) {
	for _, test := range []struct {
		channels int
		reads    []chip.Address
		spare    trace.Levels
	}{
		{3, nil, 0},
		// A tuner, a display driver, an RDS decoder and a VFD driver answer on DO.
		{5, []chip.Address{0x2A, 0x43, 0x6C, 0x8F}, 0b11000},
	} {
		s := newSpied(probe("", make([]signal, test.channels)...).info, firstThreeGiven)
		if reads := slices.Sorted(slices.Values(s.framer.reads)); !s.Finder.Wired() || !slices.Equal(reads, test.reads) || s.framer.spare != test.spare {
			t.Errorf("%d channels: %s, reads at %v, and %b spare", test.channels, s, reads, s.framer.spare)
		}
	}
}

func TestAChannelMayBeCalledNone(t *testing.T) {
	options := wiring.Options{Channels: map[wire.Line]string{wire.DO: wiring.NoChannel}}
	wantWiring(t, options, []wiringCase{{"as DO", probed("a b c none", update), plain + " DO:none"}})
}

func TestLinesNamedFromTheControllersSide(t *testing.T) {
	still := func(names string) probes { return probe(names, make([]signal, 5)...) }
	wantWiring(t, wiring.Options{Channels: map[wire.Line]string{wire.CE: "a", wire.CL: "b", wire.DI: "DO"}}, []wiringCase{
		{"its DI is the chip's DO", still("a b DO DI"), "CE:a CL:b DI:DO DO~DI"},
		{"unless another has DO's name", still("a b DO DI MISO"), "CE:a CL:b DI:DO DO~MISO"},
	})
	wantWiring(t, firstThreeGiven, []wiringCase{{"only if its DO is the chip's DI", still("a b c DI"), "CE:a CL:b DI:c"}})
}

func TestTheSpanRunsFromTheFirstChangeToTheLast(t *testing.T) {
	capture := probed("", wait(ms), update)
	capture.changes[0].Time = ms
	if start, end := find(capture, firstThreeGiven).Span(); start != ms || end != capture.changes[len(capture.changes)-1].Time {
		t.Errorf("from %s to %s", start, end)
	}
}

func TestOnlyTheHeadIsKeptForASurvey(t *testing.T) {
	_, cl, di, _ := signals(play(wait(ms), update))
	noise := signal{flips: slices.Concat(roomful(10*us), roomful(20*us), roomful(30*us), roomful(40*us))}
	if got := find(probe("", noise, cl, di), wiring.Options{}).String(); !matches(got, noBus) || strings.Contains(got, "spell CCB frames") {
		t.Errorf("frames after 32,768 changes: %s", got)
	}
}

func TestAPulseThatNeverEndsIsNotHeldBackForEver(t *testing.T) {
	const mostHeld = 1 << 14
	ce, cl, di, _ := signals(play(frame(0x43, synth.Zeros(mostHeld/2+10))))
	for name, capture := range map[string]probes{
		"a read":       probe("", ce.only(0, 1), cl, di, signal{}),
		"a spare lane": probe("", signal{}, cl, di, ce.only(0, 1)),
	} {
		if s := spyOn(capture, firstThreeGiven); s.err != nil || len(s.framer.fed) != len(capture.changes) {
			t.Errorf("%s: %s, and %d changes of %d given on", name, s, len(s.framer.fed), len(capture.changes))
		}
	}
}

func TestTheEndGivesOnAllThatIsHeldBack(t *testing.T) {
	ce, cl, di, do := signals(play(update, press(7)))
	_, _, _, other := signals(play(update, press(8)))
	open := ce.only(0, 7)
	lastEdge := probe("", ce.only(0, 6), cl.only(0, 384), di)
	lastEdge.changes = lastEdge.changes[:len(lastEdge.changes)-1]
	deglitched := firstThreeGiven
	deglitched.Deglitch = 100 * ns
	for _, test := range []struct {
		name    string
		capture probes
		options wiring.Options
	}{
		{"a read", probe("", open, cl, di, do), firstThreeGiven},
		{"a spare lane's pulse", probe("", ce.only(0, 6), cl, di, ce.only(6, 7)), firstThreeGiven},
		{"an edge that may yet be a glitch", lastEdge, deglitched},
	} {
		s := spyOn(test.capture, test.options)
		if err := s.End(); err != nil || !slices.Equal(slices.Compact(s.framer.fed), test.capture.changes) {
			t.Errorf("%s: %v, and %d changes of %d", test.name, err, len(s.framer.fed), len(test.capture.changes))
		}
	}
	wantWiring(t, firstThreeGiven, []wiringCase{{"a read with two answers", probe("", open, cl, di, do, other), "DO is ambiguous..."}})
}
