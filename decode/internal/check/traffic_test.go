package check_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// trafficCase is some traffic, what it should come to, and parts of what should be said of it.
type trafficCase struct {
	name    string
	capture recording
	outcome string
	says    []string
}

func says(parts ...string) []string { return parts }

// runTraffic also holds each finding to what is promised of broken traffic: a
// waveform, help, and a rule that can be waived.
func runTraffic(t *testing.T, options decode.Options, cases []trafficCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			j := judge(t, c.capture, options)
			j.want(t, c.outcome, c.says...)
			waived := options
			for _, f := range j.Findings {
				waived.Allow = append(waived.Allow, f.Rule)
				if f.Waveform == nil || f.Help == "" && f.Severity != rule.Note {
					t.Errorf("%s lacks a waveform or help", f.Rule)
				}
			}
			if again := judge(t, c.capture, waived); again.Verdict != decode.Pass {
				t.Errorf("waived, it is %s: %s", again.outcome(), again.details())
			}
		})
	}
}

// amid puts some traffic between two sound updates.
func amid(c synth.Chip, scripts ...script) recording {
	return record(slices.Concat([]script{updates(c)}, scripts, []script{updates(c)})...)
}

func TestMissingCE(t *testing.T) {
	pt := func(bits synth.Bits) recording { return amid(synth.PT6553, clocks(bits)) }
	spi := synth.Bits(strings.Repeat("10011111", 8))
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"a whole frame", pt(at42 + block[1]), "fail missing-ce", says("frame 0", "spell 42H and 56 bits", "CE should rise over 4 µs")},
		{"a clock fewer", pt(at42 + block[1][1:]), "unresolved missing-ce?", says("63 clocks", "may be a broken frame of 56 bits for PT6553 at 42H", "If they are an SPI part's")},
		{"two more, as CL comes to rest", pt(at42 + block[1] + "00"), "fail missing-ce", nil},
		{"three more", pt(at42 + block[1] + "000"), "unresolved missing-ce?", nil},
		{"a bit of the address wrong", pt(synth.Address(0x46).Bits() + block[1]), "unresolved missing-ce?", nil},
		{"half a frame", pt(at42 + block[1][:24]), "unresolved missing-ce?", nil},
		{"as many bytes for an SPI part", pt(spi), "pass", nil},
		{"then some that begin nearly like a frame", amid(synth.PT6553, clocks(spi), updates(synth.PT6553), clocks(synth.Address(0x46).Bits()+block[1])), "pass", nil},
		{"a clock fewer, beside an SPI part", amid(synth.PT6553, clocks(spi), updates(synth.PT6553), clocks(spi[1:])), "unresolved missing-ce?", nil},
		{"a fixed bit wrong, as a neighbour's may be", pt(at42 + withBit(block[1], 50)), "unresolved missing-ce?", nil},
	})
	at41 := synth.CT6523.Address.Bits()
	runTraffic(t, naming("ct6523"), []trafficCase{
		{"one without fixed bits", amid(synth.CT6523, clocks(at41+whole)), "unresolved missing-ce?", nil},
		{"two on end", amid(synth.CT6523, clocks(at41+whole+at41+whole)), "fail missing-ce", says("2 in")},
	})
}

// unclocked pulses CE, with so many edges of DI inside.
func unclocked(edges int) script {
	return func(b *synth.Bus) {
		b.Set(synth.DI, synth.Low)
		b.Wait(20 * us)
		b.Set(synth.CE, synth.High)
		for i := range edges {
			b.Wait(20 * us)
			b.Set(synth.DI, i%2 == 0)
		}
		b.Wait(20 * us)
		b.Set(synth.CE, synth.Low)
	}
}

func TestMissingClock(t *testing.T) {
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"nothing else moves", amid(synth.PT6553, unclocked(0)), "pass", nil},
		{"DI moves little", amid(synth.PT6553, unclocked(1)), "unresolved missing-clock?", nil},
		{"DI moves as in a frame", amid(synth.PT6553, unclocked(12)), "fail missing-clock", says("frame 4", "DI moves, but CL does not", "no clock over 260 µs")},
		{"after our address", amid(synth.PT6553, frame(0x42, "")), "unresolved missing-clock?", says("after the address 42H")},
		{"after a tuner's address", amid(synth.PT6553, frame(0x28, "")), "pass", nil},
	})
}

func TestMisplacedCE(t *testing.T) {
	late := func(by int) script { return raw(at42+block[1][:by], block[1][by:]) }
	offByOne, at46 := synth.Address(0x52).Bits(), synth.Address(0x46).Bits()
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"in its place", amid(synth.PT6553, late(0)), "pass partial-update", nil},
		{"a clock late", amid(synth.PT6553, late(1)), "fail misplaced-ce", says("frame 4", "56 bits for 42H, but CE is high for 55", "CE rises over")},
		{"late, with an address a bit wrong and data that spell another chip's", amid(synth.PT6553, raw(offByOne+at46, synth.Zeros(48))), "unresolved misplaced-ce?", says("may be one broken frame of 56 bits")},
		{"that chip's frame after an SPI part's byte", amid(synth.PT6553, raw("11111001"+at46, withBit(synth.Zeros(48), 42)), frame(0x46, synth.Zeros(48))), "pass", nil},
		{"early, with an address a bit wrong that is another chip's", amid(synth.PT6553, frame(0x46, synth.Zeros(48)), clocks("00000001")), "unresolved misplaced-ce?", says("may be one broken frame of 56 bits")},
		{"that chip's frame before an SPI part's bytes", amid(synth.PT6553, frame(0x46, synth.Zeros(48)), clocks("1111100100000001")), "pass", nil},
		{"early, with an address that is the reads'", amid(synth.PT6553, pressing(synth.Reading{Keys: []int{1}, Clocks: 48}), clocks("00000001")), "unresolved misplaced-ce?", nil},
		{"late after other clocks", amid(synth.PT6553, raw("101"+at42+block[1][:3], block[1][3:])), "unresolved misplaced-ce?", nil},
	})
	early := func(sent, left int) recording {
		return amid(synth.CT6523, func(b *synth.Bus) {
			b.Timing.Gap = 0
			b.Frame(0x41, whole[:sent])
			b.Timing.Gap = 20 * us
			b.Clocks(whole[:left])
		})
	}
	runTraffic(t, naming("ct6523"), []trafficCase{
		{"a short transfer", early(156, 0), "pass", nil},
		{"the rest follows CE's fall", early(156, 4), "fail misplaced-ce", says("frame 2", "CE falls 4 clocks before the end", "after CE's fall")},
		{"not all of the rest follows", early(156, 3), "unresolved misplaced-ce?", says("3 clocks")},
		{"nearly the rest follows, with a pulse of CE", amid(synth.CT6523, frame(0x41, whole[:100]), raw(whole[:8], whole[:51])), "unresolved misplaced-ce?", says("on both sides of an edge of CE", "give its name")},
	})
}

// leftHigh sends a frame whose CE is still high at the end of a wait.
func leftHigh(address synth.Address, data synth.Bits, wait trace.Time) script {
	return func(b *synth.Bus) {
		b.Clocks(address.Bits())
		b.Set(synth.CE, synth.High)
		b.Clocks(data)
		b.Wait(wait)
	}
}

func TestStuckCE(t *testing.T) {
	ending := func(data synth.Bits, wait trace.Time) recording {
		return record(updates(synth.PT6553), leftHigh(0x42, data, wait))
	}
	falling := func(after trace.Time) recording {
		return amid(synth.PT6553, func(b *synth.Bus) {
			b.Block(synth.PT6553, 0, pattern)
			b.Block(synth.PT6553, 1, pattern)
			b.Timing.TCH = after
			b.Block(synth.PT6553, 2, pattern)
			b.Timing.TCH = 2 * us
		})
	}
	read := func(clocks int) recording {
		return amid(synth.PT6553, func(b *synth.Bus) {
			b.Request()
			b.Wait(ms)
			b.Read(synth.Reading{Keys: []int{1}, Clocks: clocks})
		})
	}
	// A frame takes 0.28 ms.
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"the capture ends within four frames' time", ending(block[0], ms), "pass", nil},
		{"it ends later", ending(block[0], 1200*us), "unresolved stuck-ce?", says("frame 4", "CE is still high 1.22", "CE should fall")},
		{"so at another address", record(updates(synth.PT6553), leftHigh(0x52, block[0], 10*ms)), "unresolved stuck-ce?", says("its chip has not latched")},
		{"it ends seconds later", ending(block[0], 2*trace.Second), "fail stuck-ce", nil},
		{"a clock too many", ending(block[0]+"0", 0), "unresolved stuck-ce?", says("high for 57 clocks", "57 clocks follow")},
		{"another frame goes by", ending(block[0]+at42+block[1], 0), "fail stuck-ce", says("120 clocks")},
		{"it falls after 30 ms", falling(30 * ms), "pass update-window", nil},
		{"it falls later", falling(30*ms + us), "unresolved stuck-ce? update-window", says("frame 6", "CE falls only 30 ms")},
		{"a read with spare clocks", read(64), "pass", nil},
		{"a read with room for another frame", read(65), "unresolved stuck-ce?", says("a read has 65 clocks", "65 clocks follow")},
	})
}

func TestWrongAddress(t *testing.T) {
	to := func(address synth.Address, data synth.Bits) recording {
		return amid(synth.PT6553, frame(address, data))
	}
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"a bit wrong", to(0x52, block[0]), "fail wrong-address", says("frame 4 52H", "56 bits goes to 52H", "42H with one bit wrong", "waive this rule", "52H over 32 µs")},
		{"a bit wrong, as a second display's may be", to(0x4A, block[0]), "unresolved wrong-address?", nil},
		{"inverted", to(0xBD, block[0]), "fail wrong-address", says("with DI inverted")},
		{"stuck", to(0x00, block[0]), "fail wrong-address", says("with DI stuck")},
		{"shifted", to(0x84, block[0]), "fail wrong-address", says("every bit a clock off")},
		{"mirrored", to(0xC2, synth.Zeros(32)), "fail wrong-address", says("43H sent most significant bit first")},
		{"our length at an unrelated address", to(0x1B, block[0]), "unresolved wrong-address?", says("PT6553 does, at 42H", "give its name or its chip file")},
		{"another length there", to(0x1B, block[0]+"0"), "unresolved wrong-address?", says("may be a broken frame of 56 bits")},
		{"a bit wrong, and two clocks more", to(0x52, block[0]+"00"), "unresolved wrong-address?", nil},
		{"a bit wrong, and three clocks more", to(0x52, block[0]+"000"), "unresolved wrong-address?", says("where PT6553 takes 56")},
		{"a bit wrong, and five clocks fewer", to(0x4A, block[0][5:]), "unresolved wrong-address?", nil},
		{"more than any chip takes", to(0x3C, synth.Random(1, 3000)), "unresolved wrong-address?", says("3000 bits")},
		{"a known chip's frame of our length", to(0x67, synth.Zeros(52)+"0001"), "pass", nil},
		{"a lone byte for someone", to(0x1B, "10010110"), "unresolved wrong-address?", says("frame 4 1BH", "the only one for 1BH")},
		{"two frames for someone", amid(synth.PT6553, frame(0x1B, "10010110"), frame(0x1B, synth.Random(1, 16))), "pass", nil},
		{"a lone byte for each of two", amid(synth.PT6553, frame(0x1B, "10010110"), frame(0x3C, "10010110")), "unresolved wrong-address?", says("2 in 2", "give its name or its chip file")},
		{"a byte, and a frame that is broken", amid(synth.PT6553, frame(0x1B, "10010110"), frame(0x1B, "1001011")), "unresolved wrong-address?", says("2 in 2")},
		{"a lone frame that a tuner takes", to(0x28, synth.Random(1, 24)), "pass", nil},
		{"one that no tuner takes", to(0x28, synth.Random(1, 23)), "unresolved wrong-address?", nil},
		{"less than a byte", to(0x1B, "1001011"), "unresolved wrong-address?", nil},
	})
	late := raw(synth.Address(0x52).Bits()+synth.Address(0x43).Bits(), block[0][8:])
	lateNoDO := recordingOf(play(updates(synth.PT6553), late).Lines(synth.CE, synth.CL, synth.DI))
	noDO := recordingOf(play(updates(synth.PT6553), frame(0x43, block[0])).Lines(synth.CE, synth.CL, synth.DI))
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"a write at the reads' address", noDO, "unresolved wrong-address?", says("the 56 clocks of a write", "43H over")},
		{"one whose CE is late, with data that spell that address", lateNoDO, "unresolved wrong-address?", says("a read has 48 clocks")},
		{"that lacks clocks too", amid(synth.PT6553, frame(0x43, block[0][3:])), "unresolved wrong-address? read-without-request", says("53 clocks, nearly the 56")},
		{"a read on request, with a spare byte", amid(synth.PT6553, pressing(synth.Reading{Keys: []int{1}, Clocks: 48})), "pass", nil},
		{"one with nearly a write's clocks", amid(synth.PT6553, pressing(synth.Reading{Keys: []int{1}, Clocks: 53})), "unresolved wrong-address?", says("a read has 53 clocks")},
		{"a whole byte of them", amid(synth.PT6553, frame(0x43, block[0][8:])), "unresolved wrong-address? read-without-request", nil},
	})
}

func TestWrongChip(t *testing.T) {
	bytesReversed := func(b *synth.Bus) {
		for _, bits := range synth.PT6553.Blocks(synth.Lit(1, 50, 100)) {
			var turned synth.Bits
			for ; bits != ""; bits = bits[8:] {
				turned += bits[:8].Reversed()
			}
			b.Frame(0x42, turned)
		}
	}
	full := func(b *synth.Bus) { b.Update(synth.PT6554, synth.Lit(43, 44)) }
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"the chip that was named", record(updates(synth.PT6553)), "pass", nil},
		{"a larger chip's writes", record(full), "fail direction wrong-chip? fixed-bits", says("frame 1 42H", "fit PT6554 better than PT6553", "the write's end")},
		{"each byte reversed", record(bytesReversed), "unresolved wrong-chip? missing-block? partial-update", says("each byte reversed")},
	})
	beside := func(data synth.Bits) recording { return amid(synth.CT6523, frame(0x42, data), frame(0x42, data)) }
	runTraffic(t, decode.Options{}, []trafficCase{
		{"no chip's length at a display's address", beside(synth.Random(2, 200)), "unresolved wrong-chip?", says("200 bits goes to 42H", "to have these frames judged", "42H over")},
	})
	runTraffic(t, naming("ct6523"), []trafficCase{{"the same beside a named chip", beside(synth.Random(2, 200)), "pass", nil}})
}

func TestMissingBlock(t *testing.T) {
	sending := func(c synth.Chip, order ...int) recording {
		return record(func(b *synth.Bus) {
			for _, dd := range order {
				b.Block(c, dd, pattern)
			}
		})
	}
	runTraffic(t, naming("pt6553"), []trafficCase{
		{"one round that the capture cuts", sending(synth.PT6553, 0, 1), "pass", nil},
		{"a second round", sending(synth.PT6553, 0, 1, 0, 1), "unresolved missing-block? partial-update", says("frame 3 42H", "block 10 is in none of the 4 writes")},
		{"one block again and again", sending(synth.PT6553, 0, 0), "unresolved missing-block? partial-update", says("blocks 01 and 10 are")},
		{"written at last", sending(synth.PT6553, 0, 1, 0, 1, 2), "pass partial-update", nil},
	})
	runTraffic(t, naming("lc75824"), []trafficCase{
		{"later blocks may be left out", sending(synth.LC75824, 0, 1, 0, 1), "pass", nil},
		{"earlier ones may not", sending(synth.LC75824, 0, 2, 0, 2), "unresolved missing-block?", says("block 01 is")},
	})
	runTraffic(t, naming("pt6530"), []trafficCase{
		{"the block that selects the layout", sending(synth.PT6530ThirdDuty, 1, 2, 1, 2), "unresolved missing-block?", says("block 00 is", "inferred")},
	})
	judge(t, sending(synth.PT6553, 0, 1, 0, 1), fromPowerOn(naming("pt6553"))).want(t, "fail reset partial-update", "block 10 is never written", "write every block once, also")
}

func TestShortTransfer(t *testing.T) {
	lengths := func(lengths ...int) recording {
		var scripts []script
		for _, length := range lengths {
			scripts = append(scripts, frame(0x41, whole[160-length:]))
		}
		return record(scripts...)
	}
	runTraffic(t, naming("ct6523"), []trafficCase{
		{"two clocks off the full length", lengths(158, 158), "pass", nil},
		{"the same beside the full length", lengths(160, 158), "unresolved short-transfer?", says("158 bits where 160")},
		{"a group of four, two off the usual", lengths(66, 64, 66), "pass", nil},
		{"a group of four off", lengths(160, 156), "pass", nil},
		{"a byte off", lengths(67, 59, 67), "pass", nil},
		{"one off it", lengths(159, 159), "unresolved short-transfer?", says("2 in 2", "159 bits where 160 are usual", "after 159 clocks")},
		{"always the same", lengths(67, 67, 67), "pass", nil},
		{"two off the usual", lengths(67, 69, 67, 65), "unresolved short-transfer?", says("2 in 2", "69 bits where 67")},
		{"one less", lengths(67, 66, 67), "unresolved short-transfer?", says("1 in 1, frame 2", "66 bits where 67")},
		{"one more", lengths(67, 67, 68), "unresolved short-transfer?", says("1 in 1, frame 3", "68 bits where 67")},
		{"each as often", lengths(67, 68), "unresolved short-transfer?", says("2 in 2")},
	})
}

func TestSecondCE(t *testing.T) {
	second := func(scripts ...script) recording {
		r := record(slices.Concat(slices.Repeat([]script{updates(synth.PT6553)}, 4), scripts)...)
		r.info.Channels = append(r.info.Channels, trace.Channel{Name: "D4", Lane: 4})
		return r.edited(50*ms, trace.MaxTime, func(c *trace.Change) { c.Levels = c.Levels&^1 | c.Levels&1<<4 })
	}
	runTraffic(t, decode.Options{}, []trafficCase{
		{"sound frames", second(updates(synth.PT6553)), "pass", nil},
		{"a legal short transfer", second(frame(0x41, whole[:67])), "pass", nil},
		{"a clock short", second(frame(0x42, block[0][1:])), "unresolved second-ce?", says("55 bits goes to 42H", "to have that line judged", "the other CE rises")},
		{"a short address", second(updates(synth.PT6553), raw(at42[1:], block[0])), "unresolved second-ce?", says("56 data clocks follow an address of 7 clocks")},
	})
	chosen := decode.Options{Channels: map[decode.Line]string{decode.CE: "CE"}}
	runTraffic(t, chosen, []trafficCase{{"the user left it out", second(frame(0x42, block[0][1:])), "pass", nil}})
}

func flawed(kind trace.FlawKind, line synth.Line, from, to trace.Time) recording {
	r := recordingOf(play(updates(synth.PT6553), updates(synth.PT6553)).Lines(synth.CE, synth.CL, synth.DI, synth.DO, synth.RES))
	r.info.Flaws = []trace.Flaw{{Kind: kind, Lanes: line.Mask(), From: from, To: to}}
	return r
}

func TestZeroPulse(t *testing.T) {
	on := func(line synth.Line, at trace.Time) recording { return flawed(trace.ZeroPulse, line, at, at) }
	const firstClock = 10*ms + 2*us
	runTraffic(t, decode.Options{}, []trafficCase{
		{"before the first frame", on(synth.CL, firstClock-1), "pass", nil},
		{"as it begins", on(synth.CL, firstClock), "unresolved zero-pulse?", says("CL has a pulse of no width", "[CL] no width")},
		{"on CE", on(synth.CE, 15*ms), "unresolved zero-pulse?", nil},
		{"on RES", on(synth.RES, 15*ms), "unresolved zero-pulse?", nil},
		{"on DI", on(synth.DI, 15*ms), "pass", nil},
		{"on DO", on(synth.DO, 15*ms), "pass", nil},
	})
}

func TestCaptureGap(t *testing.T) {
	runTraffic(t, decode.Options{}, []trafficCase{
		{"on CE", flawed(trace.Gap, synth.CE, 12*ms, 15*ms), "unresolved capture-gap?", says("leaves out 3 ms", "missing over 3 ms")},
		{"on DI, of unknown length", flawed(trace.Gap, synth.DI, 5*ms, 5*ms), "unresolved capture-gap?", says("leaves out a stretch")},
		{"on DO alone", flawed(trace.Gap, synth.DO, 12*ms, 15*ms), "pass", nil},
	})
}

func backwards(r recording) recording {
	end := r.changes[len(r.changes)-1].Time
	var changes []trace.Change
	for i := len(r.changes) - 1; i > 0; i-- {
		changes = append(changes, trace.Change{Time: end - r.changes[i].Time, Levels: r.changes[i-1].Levels})
	}
	changes = append(changes, trace.Change{Time: end, Levels: r.changes[0].Levels})
	r.changes = changes
	return r
}

func TestReversedCapture(t *testing.T) {
	// DI changes well inside CL's low time, so that the bits read the same backwards.
	slow := func(count int) recording {
		return record(func(b *synth.Bus) {
			b.Timing.TDS, b.Timing.TDH, b.Timing.Gap = us, 3*us, ms
			for i := range count {
				b.Frame(0x42, block[i%3])
			}
		})
	}
	// CE rises long after each address, which comes hard after the frame before.
	hesitant := record(func(b *synth.Bus) {
		b.Timing.TCP = ms
		b.Update(synth.PT6553, pattern)
		b.Update(synth.PT6553, pattern)
	})
	reversed := func(r recording) bool {
		j := judge(t, r, naming("pt6553"))
		found := strings.Contains(j.outcome(), "reversed-capture?")
		if found && (j.Verdict == decode.Pass || j.occurrences["reversed-capture"] != 1 || !strings.Contains(j.details(), "an address, backwards over 28 µs") ||
			len(j.Hints) != 1 || !strings.Contains(j.Hints[0], "reverse order")) {
			t.Errorf("%s with hints %q: %s", j.outcome(), j.Hints, j.details())
		}
		return found
	}
	for name, test := range map[string]struct {
		capture recording
		want    bool
	}{
		"forwards":                       {slow(6), false},
		"backwards":                      {backwards(slow(6)), true},
		"two frames backwards":           {backwards(slow(2)), true},
		"one, which shows too little":    {backwards(slow(1)), false},
		"forwards, with a wait after it": {hesitant, false},
	} {
		if got := reversed(test.capture); got != test.want {
			t.Errorf("%s: reversed is %t", name, got)
		}
	}
	judge(t, hesitant, naming("pt6553")).want(t, "pass")
}
