package decode_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

func lit(s decode.State) string { return strings.Join(words.Names(s.Lit()), " ") }

// The segments, ports and scan lines are read off each datasheet's tables.
func TestWhatTheGlassAndPinsShow(t *testing.T) {
	for _, test := range []struct {
		chip                synth.Chip
		bits                []int
		control             string
		lit, ports, standby string
	}{
		{synth.PT6553, []int{1, 32, 121, 126}, "", "S1.COM1 S11.COM2", "[]", "HHHHHH"},
		{synth.PT6553, []int{121, 126}, "K1", "S41.COM1", "[]", "-HHHHH"},
		{synth.PT6553, []int{121, 126}, "K0", "S41.COM1 S42.COM3", "[]", "--HHHH"},
		{synth.PT6553, []int{1, 5, 7, 10}, "P1", "S3.COM1 S4.COM1", "[{P1 1} {P2 0}]", "HHHHHH"},
		{synth.PT6553, []int{4, 10, 13}, "P0 P1 S1", "", "[{P1 0} {P2 1} {P3 0} {P4 1}]", "LLLLLH"},
		{synth.PT6553, []int{13}, "SC", "", "[]", "HHHHHH"},
		{synth.PT6554, []int{5, 9, 44}, "P1", "S3.COM1 S11.COM4", "[{P1 0} {P2 1}]", "HHHHHH"},
		{synth.PT6584, []int{1, 5, 212}, "P2 S0", "", "[{P1 1}]", "LLLLHH"},
		{synth.PT6530ThirdDuty, []int{222, 228}, "K0", "S74.COM3 S76.COM3", "[]", "--HHHH"},
		{synth.PT6530QuarterDuty, []int{292, 293, 300}, "K0", "S73.COM4 S75.COM1 S76.COM4", "[]", "--HHHH"},
		{synth.CT6523, []int{1, 156}, "", "S1.COM3 S52.COM1", "[]", ""},
		{synth.CT6523, []int{1, 156}, "BU", "", "[]", ""},
	} {
		s := play(t, named(t, test.chip.Name), func(bus *synth.Bus) {
			bus.Update(test.chip, synth.Lit(test.bits...), strings.Fields(test.control)...)
		}).final()
		same(t, fmt.Sprint(test.chip.Name, test.bits, test.control),
			[]string{lit(s), fmt.Sprint(s.Ports()), s.Standby()}, []string{test.lit, test.ports, test.standby})
	}
}

func TestBitsAreUnknownUntilWritten(t *testing.T) {
	s := play(t, named(t, "pt6553"), func(bus *synth.Bus) { bus.Block(synth.PT6553, 1, synth.Lit(43)) }).final()
	unknown := strings.Repeat("?", 42)
	same(t, "display", string(s.Display), unknown+"1"+strings.Repeat("0", 41)+unknown)
	same(t, "a set bit on the glass, while the chip may be asleep", s.Glass().At(43), chip.Unknown)
}

func TestAShortTransferDropsTheLeadingBits(t *testing.T) {
	s := play(t, decode.Options{}, func(bus *synth.Bus) {
		bus.Update(synth.CT6523, pattern)
		bus.Frame(0x41, "1"+synth.Zeros(61)+"1"+"1000")
	}).final()
	same(t, "state", []string{string(s.Display), string(s.Control)}, []string{strings.Repeat("?", 93) + "1" + strings.Repeat("0", 61) + "1", "100"})
}

func TestBlocksWaitForTheDuty(t *testing.T) {
	bus := synth.New()
	for _, c := range []synth.Chip{synth.PT6530QuarterDuty, synth.PT6530ThirdDuty, synth.PT6530QuarterDuty} {
		display := synth.Random(3, c.DisplayBits)
		for dd := len(c.Blocks("")) - 1; dd >= 0; dd-- {
			bus.Block(c, dd, display)
		}
		bus.Wait(100 * ms)
		r := decodeCapture(t, bus.Capture(), named(t, "pt6530"))
		r.wantOnly(t, decode.Pass)
		same(t, "display", r.final().Display, chip.Bits(display))
	}
}

func TestRESBlanksTheGlassAndClearsTheKeys(t *testing.T) {
	var low trace.Time
	capture := record(func(bus *synth.Bus) {
		bus.Update(synth.PT6584, synth.Lit(9))
		bus.Press(7)
		low = bus.Now()
		bus.Set(synth.RES, synth.Low)
		bus.Wait(ms)
		bus.Set(synth.RES, synth.High)
	}).Lines(synth.CE, synth.CL, synth.DI, synth.DO, synth.RES)
	for at, want := range map[trace.Time]string{low - 1: "S3.COM1 [KD7]", low: " []", low + ms: "S3.COM1 []"} {
		decoder, _ := decode.New(capture.Source(), named(t, "pt6584"))
		states, err := decoder.StatesAt(at)
		if err != nil {
			t.Fatal(err)
		}
		same(t, "state at "+at.String(), lit(states[0])+" "+fmt.Sprint(states[0].Keys), want)
	}
}

func keyStory(r run) string {
	var story []string
	for _, change := range eventsOf[*decode.KeyChange](r) {
		story = append(story, change.Key.String()+map[[2]bool]string{{true, false}: " down", {}: " up", {false, true}: " up, inferred"}[[2]bool{change.Down, change.Inferred}])
	}
	return strings.Join(story, "; ")
}

func TestKeys(t *testing.T) {
	for polarity, idle := range polarities {
		var last synth.Span
		r := play(t, decode.Options{}, func(bus *synth.Bus) {
			bus.Idle = idle
			bus.Update(synth.PT6553, "")
			for _, keys := range [][]int{{1}, {1}, {1, 30}, {30}} {
				last = bus.Press(keys...)
				bus.Wait(50 * ms) // An oscillator at 25 kHz.
			}
			bus.Read(synth.Reading{Keys: []int{5}, Asleep: true})
		})
		same(t, polarity, keyStory(r), "KD1 down; KD30 down; KD1 up; KD30 up, inferred")
		same(t, "time of the inferred release", (eventsOf[*decode.KeyChange](r)[3].Time - last.End).String(), "32.37 ms")
		invalid := eventsOf[*decode.Frame](r)[7]
		same(t, "read without a request", fmt.Sprint(invalid.Requested, invalid.Keys, invalid.SleepAck, invalid.Applied), "0 [KD5] 1 false")
	}
}

func TestAKeyIsNotReleasedWhileItsRequestWaits(t *testing.T) {
	r := play(t, decode.Options{}, func(bus *synth.Bus) {
		bus.Press(2)
		bus.Wait(33 * ms)
		bus.Request()
		bus.Update(synth.PT6553, "")
	})
	same(t, "keys", keyStory(r), "KD2 down")
}

func TestOneUpdateIsOneEventAndRefreshesAreNone(t *testing.T) {
	r := play(t, decode.Options{}, func(bus *synth.Bus) {
		for _, seed := range []uint64{1, 1, 2, 2, 2, 3} {
			display := synth.Random(seed, 126)
			bus.Block(synth.PT6553, 0, display)
			bus.Press()
			bus.Block(synth.PT6553, 2, display)
			bus.Block(synth.PT6553, 1, display)
		}
	})
	var displays []chip.Bits
	for _, update := range eventsOf[*decode.Update](r) {
		displays = append(displays, update.After.Display)
	}
	same(t, "updates", displays, []chip.Bits{chip.Bits(synth.Random(1, 126)), chip.Bits(synth.Random(2, 126)), chip.Bits(synth.Random(3, 126))})
	same(t, "steps", len(eventsOf[*decode.Step](r)), 9)
}

func TestAnUpdateStartsWithItsFirstWriteThoughThatChangesNothing(t *testing.T) {
	r := play(t, named(t, "pt6553"), func(bus *synth.Bus) {
		for _, display := range []synth.Bits{synth.Lit(1), synth.Lit(1), synth.Lit(1, 100)} {
			bus.Update(synth.PT6553, display)
			bus.Wait(ms)
		}
		bus.Block(synth.PT6553, 0, synth.Lit(1))
		bus.Wait(31 * ms)
		bus.Block(synth.PT6553, 1, synth.Lit(50))
	})
	var starts []trace.Time
	for _, update := range eventsOf[*decode.Update](r) {
		starts = append(starts, update.Start)
	}
	frames := eventsOf[*decode.Frame](r)
	same(t, "starts", starts, []trace.Time{frames[0].Start, frames[6].Start, frames[10].Start})
}

func TestOnePauseShowsHowUpdatesOpen(t *testing.T) {
	r := play(t, decode.Options{}, func(bus *synth.Bus) {
		for seed := range uint64(8) {
			if seed == 3 {
				bus.Wait(2 * ms)
			}
			for dd := 2; dd >= 0; dd-- {
				bus.Block(synth.PT6553, dd, synth.Random(seed, 126))
			}
		}
	})
	for seed, update := range eventsOf[*decode.Update](r) {
		same(t, "display", update.After.Display, chip.Bits(synth.Random(uint64(seed), 126)))
	}
}

func TestStatesAtAfterTheCaptureHasBeenDecodedIsAnError(t *testing.T) {
	decoder, _ := decode.New(record(radio).Source(), decode.Options{})
	for _, err := range decoder.Events() {
		same(t, "error", err, nil)
	}
	if states, err := decoder.StatesAt(50 * ms); states != nil || !errors.Is(err, decode.ErrDecoded) {
		t.Errorf("got %v, %v", states, err)
	}
}

// scanner's first pin is its first scan line unless K is set, and its second scan line is a pin of its own.
const scanner = `
address = "41H"
frame_bits = 8
layout = [{ pins = "1-2", commons = [1], blocks = ["D1-2 K F0 F1 0*3"] }]
control = [
  { name = "scan", bits = "K", values.0 = { means = "scanning", standby = "HH" }, values.1 = { means = "segments", scan_lines_off = 1 } },
  { name = "rate", bits = "F0 F1" },
]
keys = { address = "43H", lines = 2, inputs = 2, shared_pins = [1], scan_cycles = 100, rescan_cycles = 100 }
oscillator = { typical = "38kHz" }
`

func TestTheStateOfAUsersChip(t *testing.T) {
	c := chips.Own(t, scanner)
	state := func(control chip.Bits) decode.State {
		return decode.State{Chip: c, Layout: c.Layouts[0], Display: "01", Control: control}
	}
	for control, want := range map[chip.Bits]decode.PinUse{"000": decode.ScanPin, "100": decode.SegmentPin, "?00": decode.UnsurePin} {
		same(t, "pins at "+string(control), state(control).PinUses(), []decode.PinUse{want, decode.SegmentPin})
	}
	same(t, "a clear bit is dark whatever its pin is", state("?00").Glass(), "01")
	same(t, "a control without values", state("010").Modes()[1].Means, "rate 10")
	inReset := state("000")
	inReset.InReset = true
	same(t, "scan lines in a reset that the file says nothing of", inReset.Standby(), "??")
}
