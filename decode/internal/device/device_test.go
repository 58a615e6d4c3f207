package device_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

const ms = trace.Millisecond

// A PT6554 scans in 800 cycles and rescans in 1600, at 50 kHz (25 to 100).
func TestTheShortestScanGivesTheOscillatorOnceAnotherAgrees(t *testing.T) {
	c := chips.Named("pt6554")[0]
	for _, test := range []struct {
		// scans are in µs, and the rates in Hz.
		scans             []trace.Time
		atLeast, measured float64
		frame             int
	}{
		{nil, 0, 0, 0},
		{[]trace.Time{16000}, 50000, 0, 1},
		{[]trace.Time{0, 16000, 32000, 16000}, 50000, 50000, 2},
		{[]trace.Time{16000, 16320}, 49505, 49505, 1},
		{[]trace.Time{16000, 16321}, 50000, 0, 1},
		{[]trace.Time{16000, 15680}, 50505, 50505, 2},
		{[]trace.Time{16000, 16000, 15679}, 51024, 0, 3},
		{[]trace.Time{96000}, 8333, 0, 1},
		{[]trace.Time{96001}, 0, 0, 0}, // That may be a finger.
	} {
		var scans device.Scans
		for i, took := range test.scans {
			scans.Add(c, device.Span{Start: ms, End: ms + took*trace.Microsecond}, i+1)
		}
		if math.Round(float64(scans.AtLeast(c))) != test.atLeast || math.Round(float64(scans.Measured(c))) != test.measured || scans.Frame != test.frame {
			t.Errorf("%+v: %+v gives %s and %s", test, scans, scans.AtLeast(c), scans.Measured(c))
		}
	}
}

func TestRescanTimes(t *testing.T) {
	for _, test := range []struct {
		chip           string
		fosc           trace.Frequency
		usual, longest trace.Time
	}{
		{"pt6554", 0, 32 * ms, 64 * ms},
		{"pt6554", 100 * trace.Kilohertz, 16 * ms, 20 * ms},
		{"ct6523", 100 * trace.Kilohertz, 0, 0},
	} {
		if usual, longest := device.Rescan(chips.Named(test.chip)[0], test.fosc); usual != test.usual || longest != test.longest {
			t.Errorf("%+v: %s and %s", test, usual, longest)
		}
	}
}

func TestAChipsFileMayLeaveOutItsOscillator(t *testing.T) {
	c := *chips.Named("pt6554")[0]
	c.Oscillator.Min = 0
	if usual, longest := device.Rescan(&c, 0); usual != 32*ms || longest != 40*ms {
		t.Errorf("without its slowest rate it rescans in %s to %s", usual, longest)
	}
	// The slowest is then taken to be half of the typical.
	for took, agreeing := range map[trace.Time]int{96 * ms: 1, 96*ms + 1: 0} {
		var scans device.Scans
		if scans.Add(&c, device.Span{End: took}, 1); scans.Agreeing != agreeing {
			t.Errorf("after a scan of %s: %+v", took, scans)
		}
	}
	c.Oscillator.Typical = 0
	if usual, longest := device.Rescan(&c, 0); usual != 0 || longest != 0 {
		t.Errorf("without any rate it rescans in %s to %s", usual, longest)
	}
}

func TestWhenATunerMayHoldDOLow(t *testing.T) {
	frame := func(address chip.Address, bits synth.Bits) *attribute.Frame {
		return &attribute.Frame{Transfer: &bus.Transfer{Address: address, Bits: []byte(bits), Clocks: len(bits)}}
	}
	doc := func(value uint64) *attribute.Frame {
		return frame(0x29, (synth.Zeros(9) + synth.Number(value, 3)).Padded(24))
	}
	mayBeLow := func(frames ...*attribute.Frame) bool {
		var tuner device.TunerDO
		for _, f := range frames {
			tuner.Add(f)
		}
		return tuner.MayBeLow
	}
	zeros := synth.Zeros(24)
	for value := range uint64(8) {
		if want := slices.Contains([]uint64{1, 2, 5, 6}, value); mayBeLow(frame(0x28, zeros), doc(value), frame(0x2A, zeros)) != want {
			t.Errorf("with DOC %d it is %t", value, !want)
		}
	}
	cut := frame(0x28, zeros)
	cut.CutStart = true
	if mayBeLow(cut) {
		t.Error("a frame without an address is a tuner's")
	}
	for address, want := range map[chip.Address]bool{0x27: false, 0x28: true, 0x2A: true, 0x2B: false} {
		if mayBeLow(frame(address, zeros)) != want || mayBeLow(frame(address, zeros[1:])) {
			t.Errorf("after a frame for %s", address)
		}
	}
}

// story is a listener that notes each step's and update's display.
type story []string

func (s *story) KeyChanged(trace.Time, chip.Key, bool, bool) {}
func (s *story) Stepped(state device.State)                  { *s = append(*s, string(state.Display)) }
func (s *story) Updated(before, after device.State, frame int, _ bool) {
	*s = append(*s, fmt.Sprintf("%s>%s by %d", before.Display, after.Display, frame))
}

func TestATimelineTellsOnlyOfChanges(t *testing.T) {
	first := device.State{Display: "0", Screen: &chip.Screen{}}
	for i, change := range []func(*device.State){
		func(s *device.State) { s.Time, s.Keys = ms, []chip.Key{1} },
		func(s *device.State) { s.Display = "1" },
		func(s *device.State) { s.Control = "1" },
		func(s *device.State) { s.Suspect = true },
		func(s *device.State) { s.InReset = true },
		func(s *device.State) { s.RES = chip.Low },
		func(s *device.State) { s.INH = chip.Low },
		func(s *device.State) { s.Fields = []chip.Reading{chip.Number(1)} },
		func(s *device.State) { s.Screen = &chip.Screen{Digits: []chip.Digit{{}}} },
		func(s *device.State) { s.Screen = &chip.Screen{Assumed: []string{chip.AssumedOn}} },
	} {
		var told story
		timeline := device.NewTimeline(&told, first)
		next := first
		change(&next)
		timeline.Step(next, 1)
		timeline.Step(first, 2)
		timeline.EndUpdate(false)
		if len(told) != 2*min(i, 1) {
			t.Errorf("change %d, undone: %q", i, told)
		}
	}
}

func TestAnUpdateEndsAtAPauseOrWhenItHasGoneOnForLong(t *testing.T) {
	if idle := device.NewTimeline(nil, device.State{}); idle.PassTime(ms) != ms {
		t.Error("a timeline without steps holds time back")
	}
	for _, test := range []struct {
		lastWrite, now trace.Time
		ends           bool
	}{{ms, 31 * ms, false}, {ms, 31*ms + 1, true}, {110 * ms, 121 * ms, false}, {110 * ms, 121*ms + 1, true}} {
		var told story
		timeline := device.NewTimeline(&told, device.State{Display: "0"})
		timeline.Step(device.State{Time: ms, Display: "1"}, 7)
		timeline.LastWrite = test.lastWrite
		want, wantFrom := story{"1"}, ms
		if test.ends {
			want = append(want, "0>1 by 7")
			wantFrom = test.now
		}
		if from := timeline.PassTime(test.now); from != wantFrom || !slices.Equal(told, want) || timeline.UnderWay() == test.ends {
			t.Errorf("%+v: %q, from %s", test, told, from)
		}
	}
}
