package identify_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestTransfersAreHeldBackWithinBounds(t *testing.T) {
	write := frame(0x42, block[0])
	rest := func(span trace.Time) script { return func(b *synth.Bus) { b.Wait(span) } }
	for name, test := range map[string]struct {
		options identify.Options
		capture synth.Capture
		given   int
	}{
		"255 writes of a file":       {identify.Options{}, play(press, times(255, write)), 0},
		"256":                        {identify.Options{}, play(times(256, write), tune, write), 258},
		"7 writes as they happen":    {live(unaided), play(tune, times(7, write)), 0},
		"8":                          {live(unaided), play(times(8, write)), 8},
		"a pause within an update":   {live(unaided), play(write, rest(30*ms-20*us)), 0},
		"a longer one":               {live(unaided), play(write, rest(30*ms)), 1},
		"the same in a file":         {identify.Options{}, play(write, rest(30*ms)), 0},
		"a named chip as it happens": {live(naming("pt6553")), play(write), 1},
	} {
		r := feed(test.capture, test.options, 1)
		if given := r.given(); given != test.given || (r.now > 0) != (given > 0) || given > 0 && r.order()[0] != 'D' {
			t.Errorf("%s: gave %q up to %s", name, r.order(), r.now)
		}
	}

	// Room runs out just after a display's first write, which then waits for its others.
	long := frame(0x1B, synth.Zeros(4000))
	room := feed(play(times(40, long)), identify.Options{}, 1).given()
	r := feed(play(times(room-1, long), frame(0x42, synth.Zeros(56)), long, times(2, updates(synth.PT6554))), identify.Options{}, 1)
	if given := r.given(); given != room-1 || r.end().String() != "pt6554" {
		t.Errorf("gave %d transfers, and found %q", given, r)
	}
}

func TestWhatIsHeldBackKeepsItsOrder(t *testing.T) {
	r := feed(play(frame(0x42, block[0]), func(b *synth.Bus) { b.Clocks(synth.Zeros(600)) }, press), identify.Options{}, 1).end()
	if r.order() != "DTSTS" || strings.Count(string(r.calls), "I") < 3 || r.now != r.framer.Settled() {
		t.Errorf("%q, up to %s", r.calls, r.now)
	}
	if w := r.devices[0].FirstWrites; len(w) != 1 || string(w[0].Bits) != string(block[0]) || w[0].End-w[0].Start != 224*us {
		t.Errorf("first writes: %+v", w)
	}
}

func TestAProvisionalDeviceGetsASuccessor(t *testing.T) {
	r := feed(play(press, func(b *synth.Bus) { b.Wait(50 * ms) }), identify.Options{Live: true}, 1)
	later := slices.Collect(play(func(b *synth.Bus) { b.Wait(60 * ms) }, press, updates(synth.PT6584)).Changes())
	r.framer.Feed(later[1:])
	if r.order() != "DTT" {
		t.Errorf("a further read is held back, or a write is not: %q", r.order())
	}
	if r.end().String() != "pt6553 provisional, pt6584" || r.devices[0].ID != r.devices[1].ID || len(r.devices[0].AlsoFit) != 4 {
		t.Errorf("%s: %+v", r, r.devices[0])
	}
}

// narrow is a frame of which so many last clocks are high for just one sample period.
func narrow(head synth.Bits, count int, period trace.Time) script {
	return func(b *synth.Bus) {
		b.Clocks(head)
		b.Set(synth.CE, synth.High)
		b.Clocks(synth.Zeros(20))
		b.Timing.TWH = period
		b.Clocks(synth.Zeros(count))
		b.Timing.TWH = 2 * us
		b.Set(synth.CE, synth.Low)
		b.Wait(20 * us)
	}
}

func TestClocksOfOneSampleMakeTheChipUnsure(t *testing.T) {
	lacking := func(address synth.Address, count int) script { return narrow(address.Bits(), count, 500*ns) }
	slow := func(scripts ...script) synth.Capture { return play(scripts...).Sampled(2*trace.Megahertz, 0) }
	wantDevices(t, identify.Options{}, 1, []deviceCase{
		{"two may be glitches", slow(update, lacking(0x42, 2)), "pt6553"},
		{"three", slow(update, lacking(0x42, 3)), "pt6553 unsure"},
		{"they may explain most lengths", slow(update, times(9, lacking(0x42, 3))), "pt6553 unsure"},
		{"a tuner's", slow(update, frame(0x42, "1"), lacking(0x28, 4)), "pt6553"},
		{"an unknown chip's", slow(update, frame(0x42, "1"), lacking(0x1B, 4)), "pt6553 unsure"},
		{"one whole write is enough", slow(frame(0x42, block[0]), times(3, lacking(0x42, 3))), "pt6553 unsure"},
		{"so are short transfers", slow(times(2, lacking(0x41, 3)), times(5, frame(0x41, "1"))), "ct6523 unsure"},
		{"but not writes that are all off", slow(times(4, lacking(0x42, 35)), times(5, lacking(0x42, 3))), ""},
		{"every write is whole", slow(update, lacking(0x42, 36)), "pt6553"},
	})
}

func TestWhichPulsesShowACaptureToBeTooSlow(t *testing.T) {
	write := frame(0x42, "1")
	ours, tuners := synth.Address(0x42).Bits(), synth.Address(0x28).Bits()
	for name, test := range map[string]struct {
		named  string
		period trace.Time
		script script
		want   bool
	}{
		"a sample that is a legal pulse":   {"pt6553", 200 * ns, narrow(ours, 3, 200*ns), true},
		"one that may be a glitch":         {"pt6553", 160 * ns, narrow(ours, 3, 160*ns), false},
		"a sound frame does not undo it":   {"pt6553", 500 * ns, times(1, narrow(ours, 3, 500*ns), write), true},
		"in the 256th transfer":            {"pt6553", 500 * ns, times(1, times(255, write), narrow(ours, 3, 500*ns)), true},
		"any later":                        {"pt6553", 500 * ns, times(1, times(256, write), narrow(ours, 3, 500*ns)), false},
		"a neighbouring tuner's":           {"pt6553", 500 * ns, narrow(tuners, 3, 500*ns), false},
		"the named tuner's":                {"lc72131", 500 * ns, narrow(tuners, 3, 500*ns), true},
		"only a part of a tuner's address": {"pt6553", 500 * ns, narrow(tuners[:6], 3, 500*ns), true},
	} {
		capture := play(test.script).Sampled(trace.Frequency(trace.Second/test.period), 0)
		if got := feed(capture, live(naming(test.named)), 1).identifier.Sampling().Narrow; got != test.want {
			t.Errorf("%s: narrow is %t", name, got)
		}
	}
}

func TestWhatWaitsForTheChipsToBeKnown(t *testing.T) {
	write := sent(0x42, block[0])
	idle := func(id *identify.Identifier) { id.Idle(wire.Edge{}) }
	edges := func(count int) step {
		return func(id *identify.Identifier) { id.Stray(make([]wire.Edge, count)) }
	}
	longest := sent(0x1B, synth.Zeros(bus.MaxBits))
	for name, test := range map[string]struct {
		options identify.Options
		steps   []step
		given   int
	}{
		"an empty pulse is no chip's":           {unaided, []step{sent(0x42, "")}, 1},
		"an unknown chip's frame waits":         {unaided, []step{sent(0x1B, "1")}, 0},
		"but not once there is a device":        {live(unaided), []step{display, pause, stranger}, 4},
		"the 256th write ends the wait":         {unaided, []step{repeated(256, write)}, 256},
		"strangers' frames are no writes":       {naming("pt6553"), []step{write, repeated(255, stranger)}, 0},
		"a named chip's neighbours' are":        {withNeighbours(naming("pt6553")), []step{repeated(256, tuning)}, 256},
		"endless idle edges end the wait":       {unaided, []step{write, repeated(1<<16, idle)}, 1},
		"so do endless stray clocks":            {unaided, []step{write, repeated(256, edges(1024))}, 1},
		"and a few of the longest frames":       {unaided, []step{write, repeated(4, longest)}, 5},
		"a chip in the first half has had time": {unaided, []step{repeated(4, stranger), write, repeated(4, stranger), edges(1 << 18)}, 9},
		"one in the second half has not":        {unaided, []step{repeated(5, stranger), write, repeated(3, stranger), edges(1 << 18)}, 5},
		"and nothing of it is lost":             {unaided, []step{repeated(5, stranger), write, repeated(3, stranger), edges(1 << 18), finish}, 9},
	} {
		if got := take(test.options, test.steps...).given(); got != test.given {
			t.Errorf("%s: gave %d transfers, want %d", name, got, test.given)
		}
	}
}

func TestLanesAndIdleEdgesWaitTheirTurn(t *testing.T) {
	wired := func(id *identify.Identifier) { id.Wired(wire.Lanes{}) }
	idle := func(id *identify.Identifier) { id.Idle(wire.Edge{}) }
	if got := string(take(unaided, wired, idle, keyRead, idle, wired, keyRead, finish).calls); got != "WIDTIWT" {
		t.Errorf("got %q", got)
	}
}

func TestWhichTransfersMayShowAChip(t *testing.T) {
	cutStart := func(t *bus.Transfer) { t.CutStart = true }
	wantOf(t, (*recorder).String, []stepsCase{
		{"not one that the start cuts", unaided, []step{sent(0x42, block[0], cutStart)}, ""},
		{"empty pulses do not count against a chip", unaided, []step{display, repeated(9, sent(0x42, ""))}, "pt6553"},
		{"none on a line that is only counted", withNeighbours(unaided), []step{blocks(synth.PT6553, "1", onSecondCE(wire.Aside))}, ""},
		{"a display beyond the built-in ones, at their address", unaided, []step{sent(0x42, synth.Zeros(128))}, "lc75808"},
		{"any chip beside a named one, for the whole bus", wholeBus(naming("lc72131")), []step{tuning, display}, "lc72131 named, pt6553"},
		{"no other at a named chip's address", wholeBus(naming("pt6553")), []step{blocks(synth.PT6584, "1")}, "pt6553 named"},
		{
			"unless on a neighbour's line", withNeighbours(naming("pt6553")),
			[]step{display, blocks(synth.PT6584, "1", onSecondCE(wire.Shown))}, "pt6553 named, pt6584 neighbour",
		},
		{
			"where the named chip goes first if it takes them", withNeighbours(naming("pt6554")),
			[]step{display, blocks(synth.PT6553, "", onSecondCE(wire.Shown))}, "pt6554 named, pt6554 neighbour",
		},
	})
}

// The LC7535's address of 4 bits, 8H, is also the end of the LC75342's 82H.
func TestADeviceIsAnnouncedOnce(t *testing.T) {
	const volume = "1111011011110110"
	alone, behindDummies := sent(0x8, volume, after(4)), sent(0x82, volume)
	wantOf(t, (*recorder).String, []stepsCase{
		{"after 4 clocks", live(naming("lc7535")), []step{alone, alone}, "lc7535 named"},
		{"behind dummy bits", live(naming("lc7535")), []step{alone, behindDummies}, "lc7535 named"},
		{"that spell a named chip's address", live(naming("lc7535", "lc75342")), []step{behindDummies, behindDummies}, "lc7535 named, lc75342 named"},
	})
	// A neighbour does not hide a broken write to the named chip.
	r := take(live(withNeighbours(naming("pt6553", "lc75342"))), display, alone, behindDummies)
	if got := r.String(); got != "pt6553 named, lc7535 neighbour, lc75342 named" {
		t.Errorf("got %q", got)
	}
}

func TestATunerThatWasJudgedByItsReadsStaysSoWhenADisplayComes(t *testing.T) {
	steps := []step{tunerRead, pause, display, pause, tuning}
	const want = "lc72131 provisional, pt6553, lc72131"
	wantOf(t, (*recorder).String, []stepsCase{
		{"by default", live(unaided), steps, want},
		{"with neighbours", live(withNeighbours(unaided)), steps, want},
		{"written with the display", live(unaided), []step{tunerRead, pause, display, tuning}, want},
	})
}
