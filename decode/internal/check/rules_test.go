package check_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

var (
	blank  = synth.PT6553.Blocks("")
	normal = inMode(synth.PT6553)
)

// narrow keeps CL high for just one sample at 2 MHz.
func narrow(then script) script { return timed(func(t *synth.Timing) { t.TWH = 500 * ns }, then) }

func TestAWrongLengthIsProvedOnlyIfEveryClockIsSure(t *testing.T) {
	pt := naming("pt6553")
	write := func(bits int) script { return frame(0x42, synth.Zeros(bits)) }
	// The last clock comes with CE's fall, or the first with its rise.
	tiedAtEnd := func(bits int) script { return timed(func(t *synth.Timing) { t.TCH = 0 }, write(bits)) }
	tiedAtStart := func(bits int) script { return timed(func(t *synth.Timing) { t.TCS = 0 }, write(bits)) }
	runRules(t, []ruleCase{
		{"a clock too many", pt, sampled(4, normal, write(57)), "fail frame-length", nil},
		{"one too many, in CE's sample", pt, sampled(4, normal, tiedAtEnd(57)), "unresolved undersampled", says("a write of 57 bits")},
		{"one too few, in CE's sample", pt, sampled(4, normal, tiedAtEnd(55)), "unresolved undersampled", says("a write of 55 bits")},
		{"two too few", pt, sampled(4, normal, tiedAtEnd(54)), "fail frame-length", nil},
		{"CE's hold is proved short too", pt, sampled(10, normal, tiedAtEnd(57)), "fail tch frame-length", nil},
		{"the times are exact", pt, record(normal, tiedAtStart(57)), "fail tcs frame-length", nil},
		{"missed clocks do not explain more", pt, sampled(2, normal, narrow(write(59))), "fail frame-length", nil},
		{"unless they may hide which chip it is", naming(), sampled(2, narrow(normal), narrow(normal), narrow(write(59))), "unresolved undersampled", nil},
		{"more edges than are kept", pt, record(normal, write(40000)), "fail frame-length", says("40000 clocks follow")},
	})
}

func TestAChipThatMayBeAnotherIsNotBlamedForItsBitsOrKeys(t *testing.T) {
	capture := sampled(2, narrow(synth.Times(3, normal)), narrow(frame(0x42, blank[0][3:])), narrow(frame(0x42, withBit(blank[0], 45))),
		narrow(normal), pressing(synth.Reading{Keys: []int{30}, Asleep: true}))
	named, guessed := judge(t, capture, naming("pt6553")), judge(t, capture, naming())
	for _, name := range []rule.Name{rule.FixedBits, "sleep-ack"} {
		if sure, unsure := named.row(name), guessed.row(name); sure.Violations != 1 || unsure.Violations != 0 || unsure.Unresolved != 1 {
			t.Errorf("named: %+v\nguessed: %+v", sure, unsure)
		}
	}
}

func TestARaceCastsDoubtOnlyOnItsOwnBit(t *testing.T) {
	// At 4 MHz, DI changes in the sample of one bit's clock. It comes back between two clocks.
	racing := func(address synth.Address, data synth.Bits, offset trace.Time) script {
		return func(b *synth.Bus) {
			b.Glitch(synth.DI, 36*us+4*us*offset, us)
			b.Frame(address, data)
		}
	}
	pt, wrongBit := naming("pt6553"), withBit(blank[0], 44)
	runRules(t, []ruleCase{
		{"the bit before", pt, sampled(4, normal, racing(0x42, wrongBit, 41)), "unresolved fixed-bits", says("bit 45 ")},
		{"a bit after", pt, sampled(4, normal, racing(0x42, wrongBit, 53)), "unresolved fixed-bits", says("bit 45 ")},
	})
}

func TestAShortTransferCountsItsBitsFromItsOwnStart(t *testing.T) {
	file := filepath.Join(t.TempDir(), "mine.toml")
	const text = `format = 1
name = "mine"
address = "41H"
frame_bits = 24
short_transfer = true
[[layout]]
pins = "1-7"
commons = [1, 2, 3]
blocks = ["D1-21 x 0 x"]
`
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	mine, err := chip.Load(file)
	if err != nil {
		t.Fatal(err)
	}
	options, write := decode.Options{Chips: []*chip.Chip{mine}}, frame(0x41, withBit(synth.Zeros(12), 10))
	j := judge(t, record(write), options)
	j.want(t, "pass fixed-bits", "bit 11 of the write is 1")
	if at, want := j.Findings[0].Time, 10*ms+36*us+10*4*us; at != want {
		t.Errorf("it is placed at %s, want %s", at, want)
	}
	racing := timed(func(t *synth.Timing) { t.TDS, t.TDH = 0, 3*us }, raw("", withBit(synth.Zeros(12), 10)))
	if row := judge(t, sampled(4, clocks(synth.CT6523.Address.Bits()), racing), options).row(rule.FixedBits); row.Unresolved != 1 {
		t.Errorf("where DI changes at that clock: %+v", row)
	}
}

func TestALayoutThatIsNotKnownIsADoubtAndItsPaddingIsNotJudged(t *testing.T) {
	// An LC75813's first block is D1-88, five zeros, P0-3, DR, DT, FC, SC, BU and DD.
	quarterDuty := withBit(synth.Zeros(104), 90)
	runRules(t, []ruleCase{
		{"1/4 duty", naming("lc75813"), record(frame(0x40, quarterDuty)), "pass fixed-bits", nil},
		{"a later block in 1/3 duty", naming("lc75813"), record(frame(0x40, withBit(synth.Zeros(104), 98)), frame(0x40, withBit(quarterDuty, 103))), "unresolved", nil},
		{"1/3 duty", naming("lc75813"), record(frame(0x40, withBit(quarterDuty, 98))), "unresolved", says("select 1/3 duty, for which the LC75813's layout is not known")},
	})
}

func TestWhereAnUnknownLevelCounts(t *testing.T) {
	// The frame's address is clocked at 2, 6, … µs after 80 ms, CE rises at 34 µs, and the data follow from 36 µs.
	const start = 80 * ms
	pt, write := naming("pt6553"), record(normal, frame(0x42, blank[0]))
	read := record(normal, func(b *synth.Bus) { b.Request(); b.Read(synth.Reading{}) })
	runRules(t, []ruleCase{
		{"DI in the address", pt, write.unknown(synth.DI, start+10*us, start+11*us), "fail unknown-level", says("1 in 1", "bit B2 of the address")},
		{"DI in a read's address", pt, read.unknown(synth.DI, start+10*us, start+11*us), "fail unknown-level", says("bit B2 of the address")},
		{"DI in the address of a frame that may be for the chip", pt, write.unknown(synth.DI, start+4*us, start+7*us), "fail unknown-level", says("bit B1 of the address")},
		{"CL in place of a fall", pt, write.unknown(synth.CL, start+38*us, start+39*us), "fail frame-length unknown-level", says("CL is neither")},
		{"CE in the data", pt, write.unknown(synth.CE, start+38*us, start+39*us), "fail unknown-level", says("CE is neither")},
		{"DI from one clock to the next", pt, write.unknown(synth.DI, start+40*us, start+45*us), "fail unknown-level", says("2 in 1")},
		{"DI between clocks", pt, write.unknown(synth.DI, start+38*us, start+39*us), "pass", nil},
		{"DI in a read's data", pt, read.unknown(synth.DI, start+34*us, start+100*us), "pass", nil},
	})
}

func TestStartUp(t *testing.T) {
	inh := func(level synth.Level) script { return synth.Set(synth.INH, level) }
	held := func(line synth.Line, until trace.Time, scripts ...script) recording {
		return withPins(scripts...).edited(0, until, func(c *trace.Change) { c.Levels &^= line.Mask() })
	}
	ct, write := fromPowerOn(naming("ct6523")), updates(synth.CT6523)
	onlyRES := fromPowerOn(altered("pt6584", func(c *chip.Chip) { c.PowerOnReset = false }))
	withINH := fromPowerOn(altered("pt6553", func(c *chip.Chip) { c.HasINH, c.PowerOnReset = true, false }))
	noReset := fromPowerOn(altered("pt6553", func(c *chip.Chip) { c.PowerOnReset = false }))
	runRules(t, []ruleCase{
		{"/INH low until the write", ct, held(synth.INH, 10*ms, inh(synth.Low), clocks("101"), write, inh(synth.High)), "pass", nil},
		{"/INH high, while other lines move", ct, held(synth.INH, 10*ms, clocks("101"), clocks("101"), write), "fail reset", says("1 in 1", "/INH rises before")},
		{"/INH high twice, after a read", withINH, held(synth.INH, 11*ms, inh(synth.Low), keys(1), inh(synth.High), clocks("101"), inh(synth.Low), inh(synth.High), normal), "fail reset", says("2 in ")},
		{"/INH high before the chip is known", fromPowerOn(decode.Options{}), held(synth.INH, 10*ms, clocks("101"), inh(synth.Low), write, write, write), "fail reset", says("1 in 1", "/INH rises before")},
		{"/RES low, on a chip with no other reset", onlyRES, held(synth.RES, trace.MaxTime, updates(synth.PT6584)), "fail reset", says("/RES stays low")},
		{"a block left out, on a chip without reset", noReset, record(frame(0x42, block[0]), frame(0x42, block[0])), "unresolved missing-block? partial-update", nil},
	})
	for want, test := range map[string]struct {
		options decode.Options
		write   script
	}{
		"no /INH line":              {ct, write},
		"needs Options.FromPowerOn": {naming("ct6523"), write},
		"1":                         {fromPowerOn(naming("pt6553")), normal},
		"":                          {noReset, normal},
	} {
		if got := tallies(judge(t, record(test.write), test.options))["reset"]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatAReadIsHeldAgainst(t *testing.T) {
	pt := naming("pt6553")
	unasked := func(reading synth.Reading) script { return func(b *synth.Bus) { b.Read(reading) } }
	asking := func(span trace.Time) script {
		return func(b *synth.Bus) { b.Request(); b.Wait(span) }
	}
	lateSA := timed(func(t *synth.Timing) { t.TDC = 3 * us }, pressing(synth.Reading{Asleep: true}))
	runRules(t, []ruleCase{
		{"nothing, without a request", pt, record(inMode(synth.PT6553, "K1"), unasked(synth.Reading{Keys: []int{1, 2, 6}, Asleep: true})), "pass read-without-request", nil},
		{"nothing, if clocks may be missed", pt, sampled(2, inMode(synth.PT6553, "K1"), narrow(pressing(synth.Reading{Keys: []int{1}, Clocks: 31}))), "unresolved undersampled", says("1 in 1")},
		{"not the mode, if SA changes at its clock", pt, sampled(10, normal, lateSA), "fail tdc", nil},
		{"three on one line, which needs no diodes", naming("pt6584"), record(inMode(synth.PT6584), keys(6, 7, 8)), "pass", nil},
		{"one between them on another", naming("pt6584"), record(inMode(synth.PT6584), keys(6, 7, 11, 12)), "pass ghost-keys", nil},
		{"an unscanned key without a request", pt, record(inMode(synth.PT6553, "K1"), func(b *synth.Bus) { b.Read(synth.Reading{Keys: []int{2}}) }), "pass read-without-request", nil},
		{"a key beside two on one line", pt, record(normal, keys(1, 7, 8)), "pass ghost-keys", nil},
		{"a request of 500 ms at the end", pt, recordingOf(play(normal, asking(600*ms)).Cut(0, 580*ms)), "pass", nil},
		{"a longer one", pt, recordingOf(play(normal, asking(600*ms)).Cut(0, 580*ms+1)), "pass unread-request", nil},
	})
}

func TestTheOscillatorIsJudgedOnlyAgainstAKnownRange(t *testing.T) {
	// A PT6554 scans in 800 cycles, at 25 to 100 kHz.
	fast := record(inMode(synth.PT6554), held(5*ms))
	for _, test := range []struct {
		options                decode.Options
		capture                recording
		violations, unresolved int
		tally                  string
	}{
		{naming("pt6554"), record(inMode(synth.PT6554), held(8*ms)), 0, 0, "1"},
		{naming("pt6554"), record(inMode(synth.PT6554), held(8*ms-us)), 1, 0, "1"},
		{naming("pt6554"), sampled(10, inMode(synth.PT6554), held(8*ms+us)), 0, 0, "1"},
		{naming("pt6554"), record(held(5 * ms)), 1, 0, "1"},
		{naming(), fast, 1, 0, "1"},
		{altered("pt6554", func(c *chip.Chip) { c.Oscillator.Min = 0 }), fast, 0, 0, "the chip's file gives no range"},
		{altered("pt6554", func(c *chip.Chip) { c.Oscillator.Max = 0 }), fast, 0, 0, "the chip's file gives no range"},
	} {
		j := judge(t, test.capture, test.options)
		if row := j.row("oscillator"); row.Violations != test.violations || row.Unresolved != test.unresolved || tallies(j)["oscillator"] != test.tally {
			t.Errorf("got %+v, want %d, %d and %q", row, test.violations, test.unresolved, test.tally)
		}
	}
}

func TestOnlyAWriteThatFollowsABusyOneIsTimed(t *testing.T) {
	// An LC75710 takes 18 µs to store a character, and no time to set its grids.
	const character, grids = "0110", "1100"
	// CE rises 8.5 µs and the gap after it fell.
	send := func(instruction synth.Bits, gap trace.Time) script {
		return timed(func(t *synth.Timing) { *t = synth.Uniform(500 * ns); t.Gap = gap }, frame(0x67, synth.Zeros(20)+instruction))
	}
	sending := func(scripts ...script) judged { return judge(t, record(synth.Times(1, scripts...)), naming("lc75710")) }
	j := sending(send(character, 9500*ns), send(grids, us), send(grids, us))
	j.want(t, "pass")
	if got := j.row("write-interval"); got.Count != 1 || got.Worst != 18*us {
		t.Errorf("%+v", got)
	}
	sending(send(character, 5*us), send(character, us), send(character, 3*us), send(grids, us)).want(t, "pass write-interval", "3 in 3, frame 3", "comes 9.5 µs after")
}

func TestCEFallsLateOnlyAfterAWriteOfAQuarterOfTheWait(t *testing.T) {
	late := func(pulse, hold trace.Time, then script) script {
		return timed(func(t *synth.Timing) { *t = synth.Uniform(pulse); t.TCH = hold }, then)
	}
	// From its first clock to its last, the write takes 64 cycles of 200 µs less 100 µs.
	const took = 12700 * us
	ct, write := naming("ct6523"), frame(0x41, synth.Zeros(56))
	runRules(t, []ruleCase{
		{"four times a slow write", ct, record(late(100*us, 4*took, write)), "pass", nil},
		{"more", ct, record(late(100*us, 4*took+us, write)), "unresolved stuck-ce?", nil},
		{"a read", naming("pt6553"), record(normal, late(2*us, 40*ms, keys(1))), "pass", nil},
	})
}

func TestUpdatesThatAreNotWhole(t *testing.T) {
	pt := naming("pt6553")
	j := judge(t, record(normal, frame(0x42, block[0]), wait(15*ms), frame(0x42, block[1]), normal), pt)
	j.want(t, "pass partial-update")
	if got := tallies(j); got["partial-update"] != "3" || got["update-window"] != "2" {
		t.Errorf("the tallies are %q", got)
	}
	runRules(t, []ruleCase{
		{"a broken write may have been the missing block", pt, record(frame(0x42, block[0]), frame(0x42, block[1]), frame(0x42, block[2][1:]), frame(0x42, block[0])), "fail frame-length", nil},
		{"the first round is drawn", pt, record(frame(0x42, block[0]), frame(0x42, block[1]), frame(0x42, block[0])), "unresolved missing-block? partial-update", says("a round without over 20 ms")},
		{"the first of some optional blocks", naming("lc75824"), record(synth.Times(2, frame(0x41, synth.LC75824.Blocks("")[1]))), "unresolved missing-block?", says("block 00 is")},
	})
}

func TestWhatShowsThatTheSamplesRunBackwards(t *testing.T) {
	// The address's clocks span 28 µs. CE rises 2 µs and a wait after the last, and the next follows its fall in 22 µs.
	after := func(wait trace.Time, address synth.Address, data synth.Bits) script {
		return timed(func(t *synth.Timing) { t.TCP, t.Gap = wait, 20*us }, frame(address, data))
	}
	prompt, late, veryLate := after(2*us, 0x42, block[0]), after(40*us, 0x42, block[0]), after(54*us+1, 0x42, block[0])
	bare := raw("", block[0])
	for name, test := range map[string]struct {
		chip    string
		scripts []script
		want    bool
	}{
		"two late frames after the first":    {"pt6553", []script{prompt, veryLate, veryLate}, true},
		"one":                                {"pt6553", []script{veryLate, veryLate}, false},
		"just twice the address's time":      {"pt6553", []script{synth.Times(3, after(54*us, 0x42, block[0]))}, false},
		"the second need only be nearer":     {"pt6553", []script{prompt, veryLate, late}, true},
		"and not as near":                    {"pt6553", []script{prompt, veryLate, after(20*us, 0x42, block[0])}, false},
		"a prompt frame settles it":          {"pt6553", []script{prompt, prompt, veryLate, veryLate}, false},
		"a first frame without an address":   {"pt6553", []script{wait(us), bare, late}, true},
		"a later one":                        {"pt6553", []script{prompt, bare, late}, false},
		"an empty pulse":                     {"pt6553", []script{wait(us), raw("", ""), late}, false},
		"an empty pulse after an address":    {"pt6553", []script{prompt, veryLate, frame(0x42, ""), late}, true},
		"a frame that the end cuts":          {"pt6553", []script{prompt, veryLate, clocks(at42), wait(ms), leftHigh(0, "", 0)}, false},
		"writes that go through two blocks":  {"pt6553", []script{prompt, after(ms, 0x42, block[1]), veryLate}, false},
		"no display's address when reversed": {"pt6553", []script{synth.Times(3, after(ms, 0x1B, block[0]))}, false},
		"a display's, and no device's":       {"pt6553", []script{synth.Times(3, after(ms, 0x82, whole))}, true},
		"a volume control's":                 {"lc75342", []script{synth.Times(3, after(ms, 0x82, synth.Zeros(32)))}, false},
	} {
		j := judge(t, record(synth.Times(1, test.scripts...)), naming(test.chip))
		if got := strings.Contains(j.outcome(), "reversed-capture?"); got != test.want {
			t.Errorf("%s: %s", name, j.outcome())
		}
	}
}

func TestAnUndefinedControlValueCountsEachTime(t *testing.T) {
	undefined := inMode(synth.PT6584, "P0", "P1")
	judge(t, record(undefined, undefined), naming("pt6584")).want(t, "fail control-value", "2 in 2")
}

func TestFramesInOneCEPulseAreCounted(t *testing.T) {
	pt := naming("pt6553")
	runRules(t, []ruleCase{
		{"without addresses", pt, record(frame(0x42, block[0]+block[1])), "fail frame-length", says("these are 2 frames")},
		{"with them", pt, record(frame(0x42, block[0]+at42+block[1]+at42+block[2])), "fail frame-length", says("these are 3 frames")},
	})
	if j := judge(t, record(frame(0x42, block[0]+"0")), pt); strings.Contains(j.details(), "these are") {
		t.Errorf("a bit too many is taken for more frames: %s", j.details())
	}
}
