package check_test

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func pressing(reading synth.Reading) script {
	return func(b *synth.Bus) {
		b.Request()
		b.Wait(ms)
		b.Read(reading)
	}
}

func keys(down ...int) script { return pressing(synth.Reading{Keys: down}) }

func inMode(c synth.Chip, control ...string) script {
	return func(b *synth.Bus) {
		b.Update(c, "", control...)
		b.Wait(60 * ms)
	}
}

func timed(change func(*synth.Timing), then script) script {
	return func(b *synth.Bus) {
		change(&b.Timing)
		then(b)
		b.Timing = synth.Uniform(2 * us)
	}
}

// held presses a key three times, each request so long after the read before.
func held(scan trace.Time) script {
	return func(b *synth.Bus) {
		for range 3 {
			b.Request()
			b.Wait(50 * ms)
			b.WaitUntil(b.Read(synth.Reading{Keys: []int{1}}).End + scan)
		}
	}
}

func withPins(scripts ...script) recording {
	return recordingOf(play(scripts...).Lines(synth.CE, synth.CL, synth.DI, synth.DO, synth.RES, synth.INH))
}

func TestWhatEachFindingSays(t *testing.T) {
	pt := func(scripts ...script) recording {
		return record(append([]script{inMode(synth.PT6553)}, scripts...)...)
	}
	zeros := synth.PT6553.Blocks("")
	setup := func(t *synth.Timing) { t.TDS = 100 * ns }
	// With the address as it should be, and the data so timed.
	data := func(change func(*synth.Timing), bits synth.Bits) script {
		return func(b *synth.Bus) {
			b.Clocks(at42)
			timed(change, raw("", bits))(b)
		}
	}
	unknownDI := pt(frame(0x42, zeros[0])).edited(80*ms+39*us, 80*ms+41*us, func(c *trace.Change) { c.Unknown = synth.DI.Mask() })
	for _, test := range []struct {
		chip    string
		capture recording
		outcome string
		says    []string
	}{
		{"pt6553", pt(timed(setup, frame(0x42, zeros[0]))), "fail tds", says("2 in 1, frame 4 42H 00 bit B1 of the address: data setup is 100 ns, PT6553 needs at least 160 ns; Wait at least 60 ns longer", "[CL, DI] 100 ns over 100 ns")},
		{"pt6553", pt(data(setup, withBit(zeros[1], 4))), "fail tds", says("42H 01 bit D47:")},
		{"pt6553", pt(data(func(t *synth.Timing) { t.TDH = 100 * ns }, withBit(zeros[0], 46))), "fail tdh", says("bit S0: data hold")},
		{"pt6553", pt(timed(func(t *synth.Timing) { t.TWH = 100 * ns }, frame(0x42, zeros[0]))), "fail twh", says("64 in 1", "bit B0 of the address")},
		{"pt6553", pt(timed(func(t *synth.Timing) { t.TDC = 1600 * ns }, keys(7))), "fail tdc", says("43H  bit KD7: DO output delay is 1.6 µs, PT6553 allows at most 1.5 µs; DO must settle 100 ns sooner")},
		{"pt6553", pt(timed(func(t *synth.Timing) { t.TDC = 1600 * ns }, keys(30))), "fail tdc", says("bit KD30:")},
		{"pt6553", pt(func(b *synth.Bus) { b.Idle = synth.High }, timed(func(t *synth.Timing) { t.TDC = 1600 * ns }, pressing(synth.Reading{Asleep: true}))), "fail tdc sleep-ack", says("bit SA: DO output")},
		{"pt6553", pt(timed(func(t *synth.Timing) { t.ReadTWL = us }, keys(7))), "pass read-clock", says("bit KD1:", "500 ns longer")},
		{"lc75883", record(timed(setup, updates(synth.LC75883))), "fail tds", says("limits are assumed")},
		{"lc7821", record(timed(setup, raw("0101", "00000000"))), "fail tds", says("frame 1 AH  bit A1 of the address")},
		{"lc7821", record(raw("0101", "00000000"), raw("01", "00000000")), "fail short-address", says("LC7821 needs 4; Send the 4 address bits")},

		{"pt6553", pt(frame(0x42, zeros[0]+"0")), "fail frame-length", says("a write has 57 bits, PT6553 needs 56; Send", "after 57 clocks")},
		{"pt6553", pt(frame(0x42, zeros[0]+zeros[1])), "fail frame-length", says("these are 2 frames in one CE pulse; Give each block")},
		{"pt6553", pt(frame(0x42, zeros[0]+at42+zeros[1]+at42+zeros[2])), "fail frame-length", says("these are 3 frames")},
		{"pt6553", pt(frame(0x42, synth.Zeros(16*56))), "fail frame-length", says("these are 16 frames")},
		{"pt6553", pt(frame(0x42, synth.Zeros(17*56))), "fail frame-length", says("needs 56; Send")},
		{"ct6523", record(frame(0x41, "000")), "fail frame-length", says("CT6523 takes 4 to 160")},
		{"pt6553", pt(raw(at42[2:], zeros[0])), "fail short-address", says("56 data clocks follow an address of 6 clocks; it needs 8; Send all 8", "6 clocks over 24 µs")},
		{"pt6553", record(raw(at42[2:], zeros[0]), inMode(synth.PT6553)), "unresolved short-address?", says("may have begun inside this address")},
		{"pt6553", pt(frame(0x42, synth.Zeros(54)+"11"), inMode(synth.PT6553)), "fail direction wrong-chip?", says("bit DD: DD is 11, but PT6553 has only blocks 00, 01 and 10", "pt6553", "DD=11 over 4 µs")},
		{"pt6530", record(inMode(synth.PT6530ThirdDuty), frame(0x42, synth.Zeros(94)+"11")), "fail direction", says("PT6530 with DT", "inferred")},
		{"pt6584", record(inMode(synth.PT6584, "P0", "P1")), "fail control-value", says("bit P0: P0 P1 P2 = 110 (", "P0 P1 P2 = 110 over 8 µs")},
		{"pt6553", pt(frame(0x42, withBit(zeros[0], 45))), "pass fixed-bits", says("bit 46: bit 46 of the write is 1, but PT6553 fixes it at 0; Mask", "bit 46 over")},
		{"pt6553", pt(frame(0x42, withBit(zeros[0], 43))), "pass fixed-bits", says("bit 44")}, // Not a PT6554 that lacks a block.
		{"pt6553", pt(frame(0x42, withBit(withBit(zeros[0], 43), 45))), "pass fixed-bits", says("(2 fixed bits are wrong)")},
		{"pt6553", unknownDI, "fail unknown-level", says("1 in 1, frame 4 42H 00 bit D2: DI is neither high nor low", "unknown over")},
		{"lc75342", record(frame(0x82, synth.Zeros(8)+synth.Number(81, 8)+synth.Zeros(10)+"010000")), "pass field-value", says("bit V0: left has the code 81", "code 81 over 28 µs")},
		{"lc75710", record(timed(func(t *synth.Timing) { *t = synth.Uniform(500 * ns); t.Gap = us }, func(b *synth.Bus) {
			b.Frame(0x67, synth.Number('A', 20)+"0110")
			b.Frame(0x67, synth.Zeros(20)+"1100")
			b.Frame(0x67, synth.Zeros(20)+"1100")
		})), "pass write-interval", says("1 in 1, frame 2", "takes 18 µs to carry that out", "[CE] 9.5 µs over 9.5 µs")},

		{"pt6553", pt(frame(0x42, zeros[0]), frame(0x42, zeros[1]), inMode(synth.PT6553)), "pass partial-update", says("frame 4 42H", "block 10 is left out of an update;  \n", "00 and 01 only")},
		{"pt6553", pt(func(b *synth.Bus) { b.Read(synth.Reading{}) }), "pass read-without-request", says("DO is high when a read begins", "no request")},
		{"pt6553", pt(pressing(synth.Reading{Clocks: 8})), "pass short-read", says("ends after 8 clocks, before SA is out; PT6553 needs 32", "after 8 clocks over")},
		{"pt6553", pt(keys(1), wait(10*ms), keys(2), keys(3)), "pass read-interval", says("2 in 2, frame 6", "takes 32.37 ms to scan again at 38 kHz", "[CE] 9.8")},
		{"pt6553", pt(keys(1, 2, 6)), "pass ghost-keys", says("KD1, KD2 and KD6 are down at once", "3 keys over")},
		{"pt6553", record(inMode(synth.PT6553, "K1"), keys(5, 6)), "pass impossible-key", says("bit KD5: a read holds KD5, but ", "1 is set to drive segments", "2 keys over")},
		{"pt6553", record(inMode(synth.PT6553, "S1"), pressing(synth.Reading{Keys: []int{25}, Asleep: true})), "pass impossible-key", says("5 rests low in this mode")},
		{"pt6584", withPins(inMode(synth.PT6584), func(b *synth.Bus) { b.Set(synth.RES, synth.Low) }, keys(30)), "pass impossible-key", says("PT6584 is in reset")},
		{"pt6553", pt(pressing(synth.Reading{Keys: []int{30}, Asleep: true})), "pass sleep-ack", says("bit SA: SA is 1, which means asleep", "SA=1 over")},
		{"pt6553", record(inMode(synth.PT6553, "S1"), keys(30)), "pass sleep-ack", says("SA is 0, which means awake")},
		{"pt6553", pt(func(b *synth.Bus) { b.Request() }, wait(600*ms)), "pass unread-request", says("frame 0   bit : DO asks for the last 610 ms", "[DO] 610 ms over 610 ms")},
		{"pt6553", pt(func(b *synth.Bus) { b.Request() }, wait(580*ms), keys(1)), "pass unread-request", says("frame 4 43H", "DO asks for 601 ms before a read comes")},
		{"pt6554", record(inMode(synth.PT6554), held(5*ms)), "pass oscillator", says("frame 6 43H", "asks again 5 ms after a read, so the oscillator runs at 160 kHz; PT6554 needs 25 kHz to 100 kHz", "5 ms over 5 ms")},
	} {
		t.Run(test.outcome, func(t *testing.T) { judge(t, test.capture, naming(test.chip)).want(t, test.outcome, test.says...) })
	}
}

func TestWhatResetSays(t *testing.T) {
	low := func(line synth.Line) script { return func(b *synth.Bus) { b.Set(line, synth.Low) } }
	fromStart := func(line synth.Line, r recording) recording {
		return r.edited(0, 10*ms, func(c *trace.Change) { c.Levels &^= line.Mask() })
	}
	wait := wait(ms)
	for _, test := range []struct {
		chip    string
		capture recording
		says    string
	}{
		{"ct6523", withPins(updates(synth.CT6523)), "1 in 1, frame 0   bit : /INH is high from the start, before the first write, so CT6523 shows whatever it powered up with; Hold /INH low until the display"},
		{"ct6523", fromStart(synth.INH, withPins(clocks("1"), wait, updates(synth.CT6523))), "/INH rises before"},
		{"pt6584", fromStart(synth.RES, withPins(low(synth.RES), updates(synth.PT6584))), "/RES stays low, so PT6584 never leaves reset: nothing shows and no key is scanned; Raise /RES"},
		{"pt6530", record(frame(0x42, synth.Zeros(94)+"01")), "block 00 is never written"},
	} {
		options := naming(test.chip)
		judge(t, test.capture, options).want(t, "pass")
		options.FromPowerOn = true
		judge(t, test.capture, options).want(t, "fail reset", test.says)
	}
}

func TestWhatARaceOrASlowCaptureLeavesUnresolved(t *testing.T) {
	// At 10 MHz, DI then changes in its clock's sample.
	racing := func(address synth.Address, bits synth.Bits) script {
		return func(b *synth.Bus) {
			b.Clocks(address.Bits())
			timed(func(t *synth.Timing) { t.TDS, t.TDH = 0, 4*us }, raw("", bits))(b)
		}
	}
	lateDO := func(reading synth.Reading) script {
		return timed(func(t *synth.Timing) { t.TDC = 3 * us }, pressing(reading))
	}
	pt := inMode(synth.PT6553)
	for _, test := range []struct {
		chip    string
		rate    trace.Frequency
		scripts []script
		rule    rule.Name
		says    string
	}{
		{"pt6553", 10, []script{pt, racing(0x42, synth.Zeros(54)+"11")}, rule.Direction, ""},
		{"pt6553", 10, []script{pt, racing(0x42, withBit(synth.Zeros(56), 43))}, rule.FixedBits, ""},
		{"pt6584", 10, []script{racing(0x42, synth.PT6584.Blocks("", "P0", "P1")[0])}, rule.ControlValue, ""},
		{"lc75342", 10, []script{racing(0x82, synth.Zeros(8)+synth.Number(81, 8)+synth.Zeros(10)+"010000")}, rule.FieldValue, ""},
		{"pt6553", 10, []script{pt, lateDO(synth.Reading{Keys: []int{1}, Asleep: true})}, "sleep-ack", ""},
		{"pt6553", 10, []script{inMode(synth.PT6553, "K1"), lateDO(synth.Reading{Keys: []int{2}})}, "impossible-key", ""},
		{"pt6554", 10, []script{inMode(synth.PT6554), held(8 * ms)}, "oscillator", ""},
		{"pt6553", 2, []script{pt, narrow(frame(0x42, block[0][3:]))}, rule.FrameLength, "a write of 53 bits where PT6553 takes 56, but at a sample every 500 ns it is too slow to prove every clock; Capture again at 8 MHz"},
		{"pt6553", 2, []script{pt, narrow(raw(at42[2:], block[0]))}, rule.ShortAddress, "shows an address of 6 clocks"},
		{"pt6553", 2, []script{pt, narrow(pressing(synth.Reading{Clocks: 31}))}, rule.ShortRead, "shows a read of 31 clocks"},
		{"pt6553", 2, []script{narrow(frame(0x42, block[0][3:]))}, rule.Reset, "too slow to show every clock"},
	} {
		options := naming(test.chip)
		options.FromPowerOn = test.rule == rule.Reset
		j := judge(t, recordingOf(play(test.scripts...).Sampled(test.rate*trace.Megahertz, 0)), options)
		if row := j.row(test.rule); row.Unresolved != 1 || row.Violations != 0 || row.Count == 0 || j.Clean() || !strings.Contains(j.details(), test.says) {
			t.Errorf("%s: %+v\n%s", test.rule, row, j.details())
		}
	}
	for says, test := range map[string]struct {
		chip    string
		scripts []script
	}{
		"shows an address that reads as D0H": {"pt6553", []script{pt, narrow(raw(at42+"11", synth.Zeros(20)))}},
		"shows a frame of 200 bits for 41H":  {"", []script{pt, narrow(frame(0x41, synth.Zeros(200)))}},
		"shows a read of 20 clocks":          {"lc72131", []script{timed(func(t *synth.Timing) { t.TWH, t.TDC, t.TDR = 500*ns, 0, 0 }, func(b *synth.Bus) { b.ReadTuner(synth.Zeros(20)) })}},
	} {
		j := judge(t, recordingOf(play(test.scripts...).Sampled(2*trace.Megahertz, 0)), naming(strings.Fields(test.chip)...))
		j.want(t, "unresolved undersampled", says, "CE rises over")
	}
}

func TestDoubts(t *testing.T) {
	judge(t, record(updates(synth.PT6553)), naming("pt6553", "ct6523")).want(t, "unresolved", "no frame for CT6523 at 41H")
	short := func(count, length int) recording {
		return record(slices.Repeat([]script{frame(0x41, synth.Zeros(length))}, count)...)
	}
	judge(t, short(3, 67), naming()).want(t, "pass")
	judge(t, short(3, 65), naming()).want(t, "unresolved", "may be broken ones for LC75824")
	judge(t, short(3, 65), naming("ct6523")).want(t, "pass")
	judge(t, short(2, 56), naming()).want(t, "unresolved", "legal short transfers for CT6523")
	judge(t, short(3, 56), naming()).want(t, "pass")
	judge(t, record(frame(0x41, synth.Zeros(65)), updates(synth.CT6523)), naming()).want(t, "pass")
}

// tallies lists each rule's count of checks, or why it has none.
func tallies(j judged) map[string]string {
	rows := map[string]string{}
	for _, row := range j.Chips[0].Rules {
		rows[string(row.Rule)] = cmp.Or(row.Unmeasured, strconv.Itoa(row.Count))
	}
	return rows
}

func TestWhatEachRuleCountsOrWhyItCannot(t *testing.T) {
	noDO := recordingOf(play(inMode(synth.PT6553), keys(1)).Lines(synth.CE, synth.CL, synth.DI))
	for _, test := range []struct {
		chip    string
		capture recording
		// An empty text is for a rule that is not listed.
		want map[string]string
	}{
		{"pt6553", record(inMode(synth.PT6553), frame(0x28, synth.Zeros(24)), raw("", ""), held(16*ms)), map[string]string{
			"twh": "312", "tcp": "6", "tcs": "6", "tch": "6", "tdc": "6", "tdr": "3", "t2": "", "read-clock": "93",
			"frame-length": "3", "short-address": "7", "direction": "3", "control-value": "1", "unknown-level": "6", "fixed-bits": "3",
			"update-window": "1", "partial-update": "1", "read-without-request": "3", "short-read": "3", "read-interval": "2", "undersampled": "7", "ghost-keys": "3",
			"missing-ce": "", "field-value": "", "write-interval": "", "vih": "no analog line",
		}},
		{"pt6553", record(inMode(synth.PT6553), held(16*ms)), map[string]string{"impossible-key": "3", "sleep-ack": "3", "unread-request": "3", "oscillator": "1"}},
		{"pt6553", record(frame(0x42, block[1])), map[string]string{
			"tdc": "no reads", "control-value": "no control bits written", "update-window": "no whole update", "unread-request": "no whole request",
		}},
		{"pt6553", record(raw(at42[1:], block[0]), inMode(synth.PT6553), raw(at42[1:], block[0])), map[string]string{"short-address": "5", "undersampled": "5"}},
		{"pt6553", noDO, map[string]string{"tdc": "no DO line", "ghost-keys": "no DO line", "read-interval": "only one read", "short-read": "1"}},
		{"", record(held(16 * ms)), map[string]string{"frame-length": "no writes", "oscillator": "no write tells which chip it is", "sleep-ack": "no read in a known mode"}},
		{"ct6523", record(updates(synth.CT6523)), map[string]string{
			"t2": "no /INH line", "tdc": "", "direction": "", "fixed-bits": "", "update-window": "", "partial-update": "", "short-read": "", "unread-request": "",
		}},
		{"lc75824", record(updates(synth.LC75824)), map[string]string{"partial-update": "", "update-window": "1"}},
		{"lc75342", record(frame(0x82, synth.Zeros(32))), map[string]string{
			"tch": "no limit is known", "tdc": "", "t2": "", "field-value": "1", "fixed-bits": "1", "direction": "", "control-value": "", "reset": "", "vih": "the chip's file has no voltages",
		}},
		{"lc75710", record(frame(0x67, synth.Zeros(20)+"1100")), map[string]string{"direction": "1", "write-interval": "no write follows one that takes time"}},
		{"lc72131", record(frame(0x28, synth.Zeros(24))), map[string]string{"tdr": "no reads", "read-interval": "", "short-read": ""}},
	} {
		got := tallies(judge(t, test.capture, naming(strings.Fields(test.chip)...)))
		for name, want := range test.want {
			if got[name] != want {
				t.Errorf("%s, %s: got %q, want %q", test.chip, name, got[name], want)
			}
		}
	}
}

func TestTheRatesOfAChip(t *testing.T) {
	faster := timed(func(t *synth.Timing) { *t = synth.Uniform(us) }, updates(synth.PT6554))
	c := judge(t, record(updates(synth.PT6554), faster, updates(synth.PT6554), held(10*ms)), naming("pt6554")).Chips[0]
	// 800 cycles in 10 ms; a frame is 512 cycles; and a write's clock may be as fast as 1/(160 ns + 160 ns).
	got := fmt.Sprint(c.Writes, c.Reads, c.Fosc, c.MeasuredFosc, c.FrameRate, c.WriteClock, c.ReadClock)
	want := fmt.Sprint(12, 3, 80*trace.Kilohertz, 80*trace.Kilohertz, trace.Frequency(156.25),
		decode.Clock{Observed: 500e3, Highest: 3125e3}, decode.Clock{Observed: 200e3, Highest: 1 / 3e-6})
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAFindingShowsItsWorstCaseAmongTheRealEdges(t *testing.T) {
	setup := func(tds trace.Time) script {
		return timed(func(t *synth.Timing) { t.TDS = tds }, frame(0x42, block[0]))
	}
	capture := record(setup(150*ns), setup(90*ns), setup(90*ns), setup(120*ns), updates(synth.PT6553))
	options := naming("pt6553")
	options.Margin = 0.25
	j := judge(t, capture, options)
	j.want(t, "fail tds partial-update", "is 90 ns, PT6553 needs at least 160 ns, or 200 ns with a margin of 25%; Wait at least 110 ns longer")
	f := j.Findings[0]
	var before, after int
	for i, edge := range f.Waveform.Edges {
		isReal := slices.ContainsFunc(capture.changes, func(c trace.Change) bool { return c.Time == edge.Time })
		if !isReal || edge.Changed&f.Waveform.Lines == 0 || i > 0 && edge.Time <= f.Waveform.Edges[i-1].Time {
			t.Errorf("edge %d of %+v", i, f.Waveform)
		}
		if edge.Time < f.Waveform.From {
			before++
		} else if edge.Time > f.Waveform.To {
			after++
		}
	}
	if f.Frame != 2 || f.First.Frame != 1 || f.Frames != 4 || f.Time != f.Waveform.To || before != 4 || after != 4 {
		t.Errorf("%+v, with %d edges before and %d after", f, before, after)
	}
}

func TestASuccessorKeepsWhatWasFoundOfItsReads(t *testing.T) {
	early := play(timed(func(t *synth.Timing) { t.TDC = 1600 * ns }, keys(7)), wait(50*ms))
	later := play(timed(func(t *synth.Timing) { t.TDC = 1600 * ns }, keys(7)), wait(50*ms), inMode(synth.PT6584), keys(7))
	source := &live{recording: recordingOf(later), pause: len(recordingOf(early).changes) - 1}
	source.info.Live = true
	result, err := decode.Check(source, decode.Options{})
	if err != nil {
		t.Fatal(err)
	}
	j := judged{Result: result}
	if c := result.Chips[0]; len(result.Chips) != 1 || c.Chip.Name != "pt6584" || c.Reads != 2 || j.outcome() != "fail tdc" || j.row(rule.TDC).Count != 4 || j.Findings[0].Chip != c.Chip {
		t.Errorf("%s: %+v", j.outcome(), result.Chips)
	}
}

// live gives its first changes, and then lets 40 ms pass before the rest.
type live struct {
	recording
	pause int
}

func (l *live) Next() ([]trace.Change, error) {
	if l.pause == 0 {
		return l.recording.Next()
	}
	batch := slices.Clone(l.changes[:l.pause])
	l.changes = l.changes[l.pause:]
	l.pause = 0
	last := batch[len(batch)-1]
	last.Time += 40 * ms
	return append(batch, last), nil
}

func TestTheRarerFindings(t *testing.T) {
	zeros := synth.PT6553.Blocks("")
	spiMode1 := timed(func(t *synth.Timing) { t.TDH, t.TDS = 200*ns, 3800*ns }, frame(0x82, whole))
	judge(t, record(updates(synth.CT6523), spiMode1), naming("ct6523")).want(t, "fail wrong-address", "41H with every bit a clock off")
	judge(t, record(updates(synth.CT6523), frame(0x82, whole)), naming("ct6523")).want(t, "fail wrong-address", "41H sent most significant bit first")

	// DI changes 50 ns after the last clock, when CE has fallen.
	afterCE := func(b *synth.Bus) {
		b.Glitch(synth.DI, 256*us+50*ns, us)
		timed(func(t *synth.Timing) { t.TCH = 20 * ns }, frame(0x42, zeros[0]))(b)
	}
	judge(t, record(inMode(synth.PT6553), afterCE), naming("pt6553")).want(t, "fail tdh tch", "frame 4 42H 00 bit DD", "[CL, DI] 50 ns")

	unknownDD := record(inMode(synth.PT6553), frame(0x42, zeros[0])).edited(80*ms+255*us, 80*ms+257*us, func(c *trace.Change) { c.Unknown = synth.DI.Mask() })
	j := judge(t, unknownDD, naming("pt6553"))
	j.want(t, "fail unknown-level")
	if !j.Chips[0].Final.Suspect {
		t.Error("a write whose DD is unknown leaves the state trusted")
	}

	spike := func(b *synth.Bus) {
		b.Glitch(synth.CL, 17*us, 125*ns)
		b.Frame(0x42, zeros[0])
	}
	judge(t, recordingOf(play(inMode(synth.PT6553), spike).Sampled(8*trace.Megahertz, 0)), naming("pt6553")).want(t, "unresolved undersampled", "an address that reads as")
	judge(t, record(inMode(synth.PT6553), spike), naming("pt6553")).want(t, "fail twh")

	judge(t, record(inMode(synth.PT6553), pressing(synth.Reading{Keys: []int{1}, Clocks: 40000})), naming("pt6553")).want(t, "unresolved stuck-ce?", "too many clocks for all of them")

	slowDO := timed(func(t *synth.Timing) { t.TDC, t.TDR = 400*ns, 100*ns }, func(b *synth.Bus) { b.ReadTuner("0101") })
	judge(t, record(slowDO), naming("lc72131")).want(t, "fail tdc", "2AH  bit I")
	fast := timed(func(t *synth.Timing) { t.TWH = 700 * ns }, frame(0x28, synth.Number(2014, 16)+"01001100"))
	judge(t, record(fast, fast), naming()).want(t, "fail twh", "the frames fit", "not known to have this limit")
}

// refined is a capture whose resolution is known only after its first changes.
type refined struct{ live }

func (r *refined) Info() trace.Info {
	info := r.info
	if r.changes == nil {
		info.Resolution.Period = 100 * ns
	}
	return info
}

func TestAResolutionThatIsKnownLateHoldsFromThenOn(t *testing.T) {
	first := inMode(synth.PT6553)
	source := &refined{live{record(first, timed(func(t *synth.Timing) { t.TDS = 100 * ns }, first)), len(record(first).changes) - 1}}
	source.info.Live = true
	if result, _ := decode.Check(source, naming("pt6553")); result.Verdict != decode.Unresolved {
		t.Errorf("the verdict is %s", result.Verdict)
	}
}

func TestABusWithoutAFrameIsBlamedOnlyForANamedChipOnProof(t *testing.T) {
	for _, test := range []struct {
		capture recording
		options decode.Options
		noChip  bool
	}{
		{record(frame(0x52, block[0])), naming("pt6553"), false},
		{record(frame(0x1B, block[0])), naming("pt6553"), true},
		{record(frame(0x28, synth.Zeros(20)), raw("1", block[0])), naming(), true},
	} {
		if j := judge(t, test.capture, test.options); j.Verdict != decode.Fail || errors.Is(j.Err, decode.ErrNoChip) != test.noChip {
			t.Errorf("%s: %v", j.outcome(), j.Err)
		}
	}
}

func TestAWaveformOfALongSpanIsCutShort(t *testing.T) {
	j := judge(t, record(inMode(synth.PT6553), func(b *synth.Bus) { b.Press(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29) }), naming())
	if edges := j.Findings[0].Waveform.Edges; len(edges) != 32 {
		t.Errorf("%d edges", len(edges))
	}
}

func TestAnOscillatorAtTheFootOfItsRangeSetsTheRescanTime(t *testing.T) {
	// A PT6554 that scans in 32 ms runs at 25 kHz, and rescans in 64 ms. A slower one is the board's fault.
	for scan, want := range map[trace.Time]trace.Time{32 * ms: 64 * ms, 33 * ms: 32 * ms} {
		if got := judge(t, record(inMode(synth.PT6554), held(scan)), naming("pt6554")).row(rule.ReadInterval).Limit; got != want {
			t.Errorf("with a scan of %s the limit is %s, want %s", scan, got, want)
		}
	}
}
