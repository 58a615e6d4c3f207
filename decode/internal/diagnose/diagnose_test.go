package diagnose_test

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// The diagnoser takes what all the other stages give, so these tests have
// package decode join them.

const (
	ns = trace.Nanosecond
	us = trace.Microsecond
)

type script = synth.Script

// These keep a table's rows short.
var (
	frame = synth.Frame
	raw   = synth.RawFrame
)

var (
	pattern = synth.Random(1, 126)
	block   = synth.PT6553.Blocks(pattern)
	whole   = synth.CT6523.Blocks(pattern)[0]
	at42    = synth.PT6553.Address.Bits()
)

func update(b *synth.Bus) { b.Update(synth.PT6553, pattern) }

func glitch(line synth.Line, delay, width trace.Time) script {
	return func(b *synth.Bus) { b.Glitch(line, delay, width) }
}

func play(scripts ...script) synth.Capture {
	b := synth.New()
	for _, each := range scripts {
		each(b)
	}
	return b.Capture()
}

func check(t *testing.T, name string, capture synth.Capture) *decode.Result {
	t.Helper()
	options := decode.Options{Channels: map[decode.Line]string{decode.CE: "CE", decode.CL: "CL", decode.DI: "DI"}}
	if name != "" {
		options.Chips = chips.Named(name)
	}
	result, err := decode.Check(capture.Source(), options)
	if result == nil {
		t.Fatal(err)
	}
	return result
}

// matches takes ... for any text in a line.
func matches(text, want string) bool {
	return regexp.MustCompile(`^` + strings.ReplaceAll(regexp.QuoteMeta(want), `\.\.\.`, ".*") + `$`).MatchString(text)
}

func TestEachHintAndWhenItWouldBeUntrue(t *testing.T) {
	mode1 := func(b *synth.Bus) { b.Timing.TDH, b.Timing.TDS = 200*ns, 3800*ns }
	write := frame(0x42, block[0])
	clockOf := func(pulse trace.Time) script { return func(b *synth.Bus) { b.Timing = synth.Uniform(pulse) } }
	shortRead := func(b *synth.Bus) { b.Read(synth.Reading{Clocks: 8}) }
	b := synth.New()
	update(b)
	first := words.Instant(b.Now() + 101*us)
	for name, test := range map[string]struct {
		scripts []script
		want    string
	}{
		"sound traffic":         {nil, ""},
		"backwards":             {[]script{frame(0x82, whole), frame(0x82, whole)}, "address 82H with 160 bits looks like 41H sent most significant bit first...0x82 for 41H (frame 4, at ...)"},
		"SPI mode 1":            {[]script{mode1, frame(0x82, whole)}, "address 82H ... 41H with every bit a clock late...SPI mode 1..."},
		"mode 1, for another":   {[]script{mode1, frame(0x1B, whole)}, ""},
		"a volume control":      {[]script{frame(0x82, synth.Zeros(72))}, ""},
		"DI inverted":           {[]script{frame(0xBD, block[0])}, "address BDH with 56 bits looks like 42H with DI inverted..."},
		"with no chip's length": {[]script{frame(0xBD, block[0][9:])}, ""},
		"a chip select":         {[]script{raw("", at42+block[0])}, "CE rises before the address..."},
		"without our address":   {[]script{raw("", block[0])}, ""},
		"a ninth clock":         {[]script{raw(at42+"1", block[0])}, "each address has 9 clocks..."},
		"and one after data":    {[]script{raw(synth.Address(0x41).Bits()+"1", whole+"1")}, "each address has 9 clocks..."},
		"a tenth":               {[]script{raw("1"+at42+"1", block[0])}, ""},
		"nine of another's":     {[]script{raw(at42+"1", block[0][9:])}, ""},
		"ours after 3 clocks":   {[]script{raw("101", at42+block[0])}, ""},
		"an update backwards":   {[]script{frame(0xC2, synth.Zeros(32))}, "address C2H with 32 bits looks like 43H sent most significant bit first..."},

		"a spike on CL":         {[]script{glitch(synth.CL, 101*us, 20*ns), write}, "broken frames hold pulses of 20 ns or less on CL, the first at " + first + "...50ns... drops them..."},
		"a wider one":           {[]script{glitch(synth.CL, 101*us, 20*ns), write, glitch(synth.CL, 101*us, 100*ns), write}, "...pulses of 100 ns or less on CL, the first at " + first + "...200ns... drops..."},
		"in the address":        {[]script{glitch(synth.CL, 17*us, 30*ns), write}, "...30 ns or less on CL...100ns... drops..."},
		"on CE":                 {[]script{glitch(synth.CE, 101*us, 10*ns), write}, "...10 ns or less on CE...20ns... drops..."},
		"on DI, at a clock":     {[]script{glitch(synth.DI, 40*us-5*ns, 10*ns), write}, "...10 ns or less on DI..."},
		"on DI, doing no harm":  {[]script{glitch(synth.DI, 41*us, 10*ns), write}, ""},
		"beside only a warning": {[]script{glitch(synth.DI, 41*us, 10*ns), frame(0x42, block[0][:43]+"1"+block[0][44:])}, ""},
		"a pulse that is legal": {[]script{glitch(synth.CL, 101*us, 160*ns), write}, ""},
		"not the only fault":    {[]script{glitch(synth.CL, 101*us, 20*ns), frame(0x42, block[0][9:])}, ""},
		"on DI long before":     {[]script{glitch(synth.DI, 0, 10*ns), func(b *synth.Bus) { b.Wait(50 * us) }, frame(0x42, block[0][1:])}, ""},
		"on CE, between frames": {[]script{glitch(synth.CE, 0, 10*ns), synth.Wait(50 * us), frame(0x42, block[0][1:])}, "...10 ns or less on CE..."},
		"two frames before":     {[]script{glitch(synth.CE, 0, 10*ns), synth.Wait(50 * us), write, frame(0x42, block[0][1:])}, ""},
		"on CE, after the data": {[]script{frame(0x42, block[0][1:]), glitch(synth.CE, 0, 10*ns), synth.Wait(50 * us), write}, "...10 ns or less on CE..."},
		"after a broken frame":  {[]script{frame(0x42, block[0][1:]), glitch(synth.DI, 41*us, 10*ns), write}, "...10 ns or less on DI..."},
		"4 pulses before":       {[]script{glitch(synth.DI, 4*us, 10*ns), synth.Wait(10 * us), frame(0x42, block[0][1:])}, "...10 ns or less on DI..."},
		"over 4 pulses before":  {[]script{glitch(synth.DI, 4*us-20*ns, 10*ns), synth.Wait(10 * us), frame(0x42, block[0][1:])}, ""},
		"on DI, and legal":      {[]script{glitch(synth.DI, 41*us, 160*ns), frame(0x42, block[0][1:])}, ""},
		"on DI, for another":    {[]script{glitch(synth.DI, 41*us, 10*ns), frame(0x52, block[0])}, ""},
		"in a short read":       {[]script{glitch(synth.DI, 41*us, 10*ns), shortRead}, "...10 ns or less on DI..."},
		"a third of a pulse":    {[]script{clockOf(300 * ns), glitch(synth.DI, 9100*ns, 100*ns), frame(0x42, synth.Zeros(55))}, "...100 ns or less on DI...200ns... drops..."},
		"over a third":          {[]script{clockOf(300 * ns), glitch(synth.DI, 9100*ns, 101*ns), frame(0x42, synth.Zeros(55))}, ""},
		"the filter spares the fastest clock": {
			[]script{glitch(synth.DI, 41*us, 120*ns), frame(0x42, synth.Zeros(55)), clockOf(300 * ns), glitch(synth.DI, 9100*ns, 10*ns), frame(0x42, synth.Zeros(55))},
			"...120 ns or less on DI...210ns... drops...",
		},
		"a clock that is faster": {[]script{func(b *synth.Bus) { b.Timing = synth.Uniform(50 * ns) }, write}, ""},
	} {
		hints := check(t, "pt6553", play(append([]script{update}, test.scripts...)...)).Hints
		if got := strings.Join(hints, "\n"); !matches(got, test.want) {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

func TestAGlitchIsFoundInAFrameThatItHasTakenFromEveryChip(t *testing.T) {
	r := check(t, "", play(glitch(synth.CL, 37*us, 20*ns), frame(0x42, block[0])))
	if len(r.Hints) == 0 || !strings.Contains(r.Hints[0], "pulses of 20 ns or less on CL") {
		t.Errorf("%q", r.Hints)
	}
}

func TestOnlyTheFirstBrokenFramesAreSearchedUnlessAnAddressIsSpoilt(t *testing.T) {
	inData := []script{glitch(synth.CL, 101*us, 20*ns), frame(0x42, block[0])}
	inAddress := []script{glitch(synth.CL, 17*us, 20*ns), frame(0x42, block[0])}
	for _, test := range []struct {
		broken int
		then   []script
		found  bool
	}{{2047, inData, true}, {2048, inData, false}, {2048, inAddress, true}} {
		r := check(t, "pt6553", play(append([]script{update, synth.Times(test.broken, frame(0x42, "0000"))}, test.then...)...))
		if found := strings.Contains(strings.Join(r.Hints, "\n"), "20 ns or less"); found != test.found {
			t.Errorf("after %d broken frames: %q", test.broken, r.Hints)
		}
	}
}

func TestAGlitchOfOneSampleIsFoundInAFrameTooFastToProve(t *testing.T) {
	capture := play(update, glitch(synth.CL, 101*us, 250*ns), frame(0x42, block[0]), update).Sampled(4*trace.Megahertz, 0)
	if r := check(t, "pt6553", capture); !matches(strings.Join(r.Hints, "\n"), "...250 ns or less on CL...500ns... drops...") {
		t.Errorf("%q", r.Hints)
	}
}

func TestADisplayThatWasNotNamedIsANoteOrElseAHint(t *testing.T) {
	const want = "frames of 160 bits for 41H would suit CT6523; ...(frame 1, at ...)"
	other := frame(0x41, whole)
	if r := check(t, "pt6553", play(other, other, update)); len(r.Hints) != 0 || !matches(strings.Join(r.Notes, "\n"), want) {
		t.Errorf("hints %q, notes %q", r.Hints, r.Notes)
	}
	if r := check(t, "pt6553", play(other)); len(r.Notes) != 0 || !matches(strings.Join(r.Hints, "\n"), want) {
		t.Errorf("hints %q, notes %q", r.Hints, r.Notes)
	}
}

func TestWhyNoChipWasFound(t *testing.T) {
	round := func(address synth.Address, endings ...synth.Bits) []script {
		var scripts []script
		for _, dd := range endings {
			scripts = append(scripts, frame(address, synth.Random(3, 102)+dd))
		}
		return scripts
	}
	var many []script
	for address := range synth.Address(10) {
		many = append(many, frame(0x10+address, synth.Random(3, 20)))
	}
	tooFast := func(b *synth.Bus) {
		b.Timing = synth.Uniform(us)
		b.Frame(0x42, synth.Random(3, 40))
	}
	other := func(address synth.Address) script { return frame(address, synth.Random(3, 40)) }
	slow := func(scripts ...script) synth.Capture { return play(scripts...).Sampled(trace.Megahertz, 0) }
	for name, test := range map[string]struct {
		chip    string
		capture synth.Capture
		want    string
	}{
		"four blocks":      {"", play(round(0x42, "00", "01", "10", "11")...), "the capture shows an unknown chip at 42H, with four blocks of 104 bits..."},
		"two":              {"", play(round(0x1B, "00", "01", "00", "01")...), "...at 1BH, with two blocks of 104 bits..."},
		"one kind":         {"", play(round(0x1B, "00", "00")...), "...an unknown chip at 1BH, with frames of 104 bits..."},
		"once":             {"", play(round(0x1B, "00")...), "the capture has frames only for 1BH..."},
		"once, as display": {"", play(round(0x42, "00")...), "...an unknown chip at 42H..."},
		"two lengths":      {"", play(round(0x1B, "00", "0")...), "...only for 1BH..."},
		"half the frames":  {"", play(append(round(0x1B, "00", "00"), many[:2]...)...), "...only for 10H, 11H and 1BH..."},
		"DI stuck":         {"", play(round(0xFF, "00", "00")...), "...only for FFH..."},
		"a known chip":     {"pt6553", play(frame(0x28, synth.Zeros(24)), frame(0x28, synth.Zeros(24))), "...only for 28H (tuner)..."},
		"eight addresses":  {"", play(many[:8]...), "...only for 10H, 11H, 12H, 13H, 14H, 15H, 16H and 17H..."},
		"more":             {"", play(many...), "...only for 10H, 11H, 12H, 13H, 14H, 15H, 16H, 17H and 2 more..."},
		"a mistake":        {"", play(frame(0xBD, block[0]), frame(0xBD, block[0])), "...only for BDH...\nhint: ...inverted..."},
		"a switch":         {"", play(raw("0101", "10010110")), "the capture has frames of 8 bits for AH, an address of 4 bits, as LC7821 takes..."},
		"beside another":   {"", play(raw("0101", "10010110"), many[0]), "...only for 10H..."},
		"no pulse":         {"", play(func(b *synth.Bus) { b.Clocks("1101") }), "CE never pulses...\nhint: CE (CE) never changes..."},
		"no address":       {"", play(raw("10", "101"), raw("", "")), "CE has 2 pulses, but none with a whole address and data..."},
		"too slow, for another": {"", play(func(b *synth.Bus) { b.Timing = synth.Uniform(us) }, raw("1"+synth.Address(0x1B).Bits(), synth.Random(3, 40)), raw("1"+synth.Address(0x1C).Bits(), synth.Random(3, 40)), tooFast).Sampled(trace.Megahertz, 0),
			"...only for 1BH, 1CH and 42H...\nhint: ..."},
		"one slow frame of many": {"", play(append(slices.Repeat(round(0x1B, "00"), 9), func(b *synth.Bus) { b.Timing.TWH = 500 * ns }, frame(0x41, synth.Zeros(200)))...).Sampled(2*trace.Megahertz, 0),
			"...an unknown chip at 1BH..."},
		"clocks without CE":                     {"", play(synth.Clocks(at42 + block[0] + at42 + block[1])), "CE never pulses...\nhint: ..."},
		"a switch, then more":                   {"", play(raw("0101", "10010110"), raw("0101", "100101101001")), "the capture has frames of 8 bits for AH..."},
		"4 bits of no chip":                     {"", play(raw("0101", "1001")), "CE has 1 pulse, but none..."},
		"frames too long to keep":               {"", play(synth.Times(2, frame(0x1B, synth.Zeros(1025)))), "...only for 1BH...\nhint: ...SPI..."},
		"another length in the first 16":        {"", play(synth.Times(15, round(0x1B, "00")...), round(0x1B, "0")[0]), "...only for 1BH..."},
		"another length later":                  {"", play(synth.Times(16, round(0x1B, "00")...), round(0x1B, "0")[0]), "...an unknown chip at 1BH..."},
		"half too slow":                         {"", slow(tooFast, tooFast, other(0x1B), other(0x1C)), "...only for 1BH, 1CH and 42H...\nhint: ..."},
		"half too slow, and most for a display": {"", slow(tooFast, tooFast, raw("", ""), other(0x1C)), "the capture shows a frame of 40 bits for 42H, but ... too slow...\nhint: ..."},
		"a third too slow":                      {"", slow(tooFast, raw("", ""), raw("", "")), "...only for 42H...\nhint: ..."},
		"too slow":                              {"", play(tooFast).Sampled(trace.Megahertz, 0), "the capture shows a frame of 40 bits for 42H, but ... too slow...Capture again at 4 MHz...\nhint: ..."},
	} {
		r := check(t, test.chip, test.capture)
		if !errors.Is(r.Err, decode.ErrNoChip) || !matches(r.Err.Error(), decode.ErrNoChip.Error()+": "+test.want) {
			t.Errorf("%s: got %q, want %q", name, r.Err, test.want)
		}
	}
}
