package segment_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// flipDO turns DO over at an instant, for a second, whatever the transfers do with it.
func flipDO(instant trace.Time) script {
	return func(b *synth.Bus) { b.Glitch(synth.DO, instant-b.Now(), trace.Second) }
}

// endingAt sends a frame so that CE falls at an instant. DO stays as it is.
func endingAt(end trace.Time, address synth.Address, data synth.Bits) script {
	rehearsal := synth.New()
	rehearsal.Wait(end)
	length := rehearsal.Frame(address, data).End - end
	return synth.Times(1, at(end-length), frame(address, data))
}

// A PT6584 rescans in 32 ms, and in 64 ms at its slowest. Its key is read up to 10 ms.
func TestWhenAKeyIsTakenToHaveGoneUp(t *testing.T) {
	const never = 10 * ms
	// DO is low from 5 ms on, but for one key.
	read := synth.Times(1, flipDO(5*ms), flipDO(10*ms-50*us), flipDO(10*ms-46*us), endingAt(10*ms, 0x43, synth.Zeros(32)))
	letsGo := flipDO(10*ms + us)
	tuner := frame(0x28, synth.Zeros(24))
	pin := func(instant trace.Time) script { return synth.Times(1, at(instant), set(synth.INH, synth.Low)) }
	for name, test := range map[string]struct {
		scripts []script
		want    trace.Time
	}{
		"no request follows":              {[]script{letsGo, read}, 42 * ms},
		"DO lets go as CE falls":          {[]script{flipDO(10 * ms), read}, 42 * ms},
		"DO stays low":                    {[]script{read}, never},
		"while another line moves":        {[]script{read, pin(20 * ms)}, never},
		"a write hides a request":         {[]script{letsGo, read, flipDO(74*ms + 49*us), endingAt(74*ms-50*us, 0x1B, "1")}, never},
		"for 100 µs at most":              {[]script{letsGo, read, flipDO(74*ms + 50*us), endingAt(74*ms-50*us, 0x1B, "1")}, 42 * ms},
		"a reset":                         {[]script{letsGo, read, at(20 * ms), set(synth.RES, synth.Low)}, 20 * ms},
		"a tuner holds DO low for a time": {[]script{tuner, letsGo, read, flipDO(20 * ms), flipDO(25 * ms)}, 42 * ms},
		"and a request follows":           {[]script{tuner, letsGo, read, flipDO(20 * ms), flipDO(25 * ms), flipDO(70 * ms)}, never},
		"beyond the rescan":               {[]script{tuner, letsGo, read, flipDO(20 * ms), flipDO(60 * ms), pin(50 * ms)}, 60 * ms},
		"from the read on":                {[]script{tuner, read, flipDO(60 * ms)}, 42 * ms},
		"and beyond the slowest":          {[]script{tuner, read, flipDO(90 * ms)}, 90 * ms},
	} {
		s := follow(t, "pt6584", device.Start{}, play(append(test.scripts, at(200*ms))...).Cut(0, 200*ms))
		if s.keyTime != test.want || (len(s.final.Keys) == 1) != (test.want == never) {
			t.Errorf("%s: %q, the last at %s, want %s", name, s.keys, s.keyTime, test.want)
		}
	}

	unknown := *chips.Named("pt6584")[0]
	unknown.Oscillator = chip.Oscillator{}
	if s := followChip(&unknown, device.Start{}, play(tuner, letsGo, read, flipDO(20*ms), flipDO(25*ms), at(200*ms)).Cut(0, 200*ms)); len(s.final.Keys) != 1 {
		t.Errorf("without an oscillator's rate: %q", s.keys)
	}
}

func TestOnlyWhatIsUndecidedHoldsTimeBack(t *testing.T) {
	tuner := frame(0x28, synth.Zeros(24))
	for name, test := range map[string]struct {
		scripts []script
		want    bool
	}{
		"a key that may have gone up": {[]script{press(1), wait(35 * ms)}, true},
		"no key":                      {[]script{press(), wait(35 * ms)}, false},
		"nor beside a tuner":          {[]script{tuner, press(), wait(35 * ms)}, false},
		"a key that a reset ended":    {[]script{press(1), set(synth.RES, synth.Low), wait(35 * ms)}, false},
		"an update under way":         {[]script{blocks(synth.PT6584, 1, 0)}, true},
	} {
		if open := follow(t, "pt6584", device.Start{}, play(test.scripts...)).open; (open > 0) != test.want {
			t.Errorf("%s: the last %s are open", name, open)
		}
	}
}

// DO falls at 5 ms, and a transfer ends at 10 ms.
func TestATransferHidesARequestForAWhile(t *testing.T) {
	const end = 10 * ms
	block := synth.PT6584.Blocks("")[0]
	write, read := endingAt(end, 0x42, block), endingAt(end, 0x43, synth.Zeros(32))
	hide := flipDO(end - 50*us)
	// The next transfer's CE rises 20 µs before it falls.
	next := func(rise trace.Time) script {
		return synth.Times(1, flipDO(rise+21*us), endingAt(rise+20*us, 0x1B, "00000"))
	}
	for name, test := range map[string]struct {
		scripts []script
		since   trace.Time
	}{
		"DO stays low in a write":       {[]script{write}, 5 * ms},
		"it does not come back":         {[]script{hide, write}, 0},
		"it does in time":               {[]script{hide, flipDO(end + 100*us), write}, 5 * ms},
		"later, as a new request":       {[]script{hide, flipDO(end + 101*us), write}, end + 101*us},
		"after a transfer that is soon": {[]script{hide, write, next(end + 100*us)}, 5 * ms},
		"after a later one":             {[]script{hide, write, next(end + 101*us)}, end + 122*us},
		"DO stays low after a read":     {[]script{read}, 0},
		"or falls at its very end":      {[]script{hide, flipDO(end), read}, 0},
	} {
		capture := play(slices.Concat([]script{flipDO(5 * ms)}, test.scripts, []script{at(15 * ms)})...)
		if got := follow(t, "pt6584", device.Start{}, capture.Cut(0, 15*ms)).final.Request; got.Start != test.since {
			t.Errorf("%s: %+v, want it from %s", name, got, test.since)
		}
	}
}

func TestKeysAreKnownIfTheChipHasThemAndTheCaptureDO(t *testing.T) {
	asked := play(update, request, wait(ms))
	for name, test := range map[string]struct {
		stages *stages
		want   bool
	}{
		"both":              {follow(t, "pt6553", device.Start{}, asked), true},
		"DO is found later": {follow(t, "pt6553", device.Start{Captured: wire.CE | wire.CL | wire.DI}, asked), true},
		"no keys":           {follow(t, "ct6523", device.Start{}, asked), false},
		"no DO":             {follow(t, "pt6553", device.Start{}, asked.Lines(synth.CE, synth.CL, synth.DI)), false},
	} {
		if s := test.stages.final; s.KeysKnown != test.want || (s.Request != device.Span{}) != test.want {
			t.Errorf("%s: %+v", name, s)
		}
	}
}

func TestAReadKnowsWhetherATunerSharesDO(t *testing.T) {
	alone := follow(t, "pt6553", device.Start{}, play(press(1)))
	beside := follow(t, "pt6553", device.Start{}, play(frame(0x28, synth.Zeros(24))))
	successor := follow(t, "pt6554", device.Start{Predecessor: beside.model}, play(press(1)))
	if alone.contents[0].SharedDO || !successor.contents[0].SharedDO {
		t.Errorf("alone %+v, and after a tuner's frame %+v", alone.contents, successor.contents)
	}
}

func TestAllKeysMayBeDownAtOnce(t *testing.T) {
	var all []int
	for key := range 30 {
		all = append(all, key+1)
	}
	if keys := follow(t, "pt6553", device.Start{}, play(press(all...))).final.Keys; len(keys) != len(all) {
		t.Errorf("the keys are %v", keys)
	}
}

func TestABitIsTakenAtItsClockAndNotAtCEsFall(t *testing.T) {
	slowCE := func(b *synth.Bus) { b.Idle, b.Timing.TCH = synth.High, 5*us }
	var read synth.Span
	short := func(b *synth.Bus) { read = b.Read(synth.Reading{Clocks: 31}) }
	play(slowCE, short)
	if c := follow(t, "pt6553", device.Start{}, play(flipDO(read.End-us), slowCE, short)).contents[0]; c.SleepAck != chip.Low {
		t.Errorf("%+v", c)
	}
}
