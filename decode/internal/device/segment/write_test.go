package segment_test

import (
	"fmt"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestTheRoundsOfBlocksAreToldOnceTheyAreOver(t *testing.T) {
	pt := func(order ...int) script { return blocks(synth.PT6553, 1, order...) }
	for name, test := range map[string]struct {
		scripts []script
		want    string
	}{
		"block 00 opens one":     {[]script{pt(0, 1, 0, 1, 2)}, "12-, 345"},
		"the first may be cut":   {[]script{pt(1, 2, 0, 1, 2)}, "345"},
		"a slow one, at the end": {[]script{pt(0), wait(40 * ms), pt(1, 2)}, "123"},
		"none with a broken one": {[]script{pt(0), broken, pt(1, 2), wait(50 * ms), pt(0, 1, 2)}, "567"},
	} {
		want(t, name, follow(t, "pt6553", device.Start{}, play(test.scripts...)).rounds, test.want)
	}
}

// The driver never pauses, sends its blocks backwards, and is caught after the first of a round.
func TestChangesInTheFirstWritesShowWhereRoundsBegin(t *testing.T) {
	first := []identify.Write{{Bits: []byte("1")}}
	var scripts []script
	for _, display := range []synth.Bits{"", "", synth.Lit(1, 50, 100), synth.Lit(1, 50, 100)} {
		for dd := range 3 {
			bits := synth.PT6553.Blocks(display)[2-dd]
			first = append(first, identify.Write{Bits: []byte(bits)})
			scripts = append(scripts, frame(0x42, bits))
		}
	}
	first[1] = first[0]
	want(t, "rounds", followChip(chips.Named("pt6553")[0], device.Start{}, play(scripts[1:9]...), first...).rounds, "345, 678")
}

func TestTheLastStateIsCutIfTheCaptureEndsInAnUpdateThatChangesIt(t *testing.T) {
	pt := func(lit int, order ...int) script { return blocks(synth.PT6553, lit, order...) }
	// The bus rests for 21 µs after a write.
	for name, test := range map[string]struct {
		scripts []script
		want    bool
	}{
		"after the change":     {[]script{pt(2, 0)}, true},
		"a block later":        {[]script{pt(2, 0, 1)}, true},
		"30 ms later":          {[]script{pt(2, 0), wait(30*ms - 21*us)}, true},
		"later still":          {[]script{pt(2, 0), wait(30 * ms)}, false},
		"after the last block": {[]script{pt(2, 0, 1, 2)}, false},
		"in a refresh":         {[]script{pt(1, 0)}, false},
		"two blocks into it":   {[]script{pt(1, 0, 1)}, false},
	} {
		if follow(t, "pt6553", device.Start{}, play(pt(1, 0, 1, 2), synth.Times(1, test.scripts...))).final.Cut != test.want {
			t.Errorf("%s: cut is %t", name, !test.want)
		}
	}
}

func TestAShortTransferIsNoneWhereClocksMayBeUnseen(t *testing.T) {
	narrow := func(b *synth.Bus) { b.Timing.TWH = 500 * ns }
	if c := follow(t, "ct6523", device.Start{}, play(narrow, frame(0x41, synth.Zeros(152))).Sampled(2*trace.Megahertz, 0)).contents[0]; c.Applied {
		t.Errorf("%+v", c)
	}
}

func TestAWriteNamesItsBlock(t *testing.T) {
	for _, c := range follow(t, "pt6578", device.Start{}, play(pt6578(1, ""), pt6578Control(""))).contents {
		if c.Block == nil || c.Block.DD != c.DD {
			t.Errorf("%+v", c)
		}
	}
}

func TestPinsThatWereNotCapturedAreUnknown(t *testing.T) {
	for _, name := range []string{"pt6584", "ct6523"} {
		if s := follow(t, name, device.Start{}, synth.Play(update)).final; s.RES != chip.Unknown || s.INH != chip.Unknown {
			t.Errorf("%s: %+v", name, s)
		}
	}
}

// ownChip is a user's, with SP and SC in a block of their own, and some lines at its head and in that block.
func ownChip(t *testing.T, head, padding, sleep string) *chip.Chip {
	t.Helper()
	return chips.Own(t, fmt.Sprintf(`address = "42H"
frame_bits = 16
power_on_reset = true
%s
[[layout]]
pins = "1-14"
commons = [1]
blocks = ["D1-14 DR DD=0", "SP SC %s DD=1"]
[[control]]
name = "mode"
bits = "SP"
values.0 = { means = "awake" }
values.1 = { means = "asleep", %[3]s }
[[control]]
name = "segments"
bits = "SC"
values.0 = { means = "on" }
values.1 = { means = "off", %[3]s }
[keys]
address = "43H"
lines = 6
inputs = 5
scan_cycles = 615
rescan_cycles = 1230
[oscillator]
typical = "38kHz"
`, head, padding, sleep))
}

func TestControlBitsInABlockOfTheirOwn(t *testing.T) {
	display := frame(0x42, synth.Zeros(16))
	whole := ownChip(t, "", "0*13", "blank = true")
	s := followChip(whole, device.Start{}, play(display, frame(0x42, synth.Lit(16)), press(1)))
	want(t, "of the same length, it is part of a round", s.rounds, "12")
	if got := s.scans[0].Mode.Asleep; got != chip.Unknown {
		t.Errorf("no control says when the chip sleeps, and asleep is %s", got)
	}

	short := ownChip(t, "control_frame_bits = 8", "0*5", "sleep = true")
	for name, test := range map[string]struct {
		scripts []script
		want    device.ScanMode
	}{
		"it ends the reset":       {[]script{display, frame(0x42, "00000001")}, device.ScanMode{Asleep: chip.Low}},
		"but not alone":           {[]script{frame(0x42, "00000001")}, device.ScanMode{InReset: true, Asleep: chip.Unknown}},
		"either bit brings sleep": {[]script{display, frame(0x42, "10000001")}, device.ScanMode{Asleep: chip.High}},
		"DI raced with CL":        {[]script{display, raced(0x42, "01010001")}, device.ScanMode{Asleep: chip.Unknown}},
	} {
		if got := followChip(short, device.Start{FromPowerOn: true}, play(append(test.scripts, press(1))...)).scans[0].Mode; got != test.want {
			t.Errorf("%s: %+v, want %+v", name, got, test.want)
		}
	}
}

func TestRESSetsTheModeOfAScan(t *testing.T) {
	if scan := follow(t, "pt6584", device.Start{}, play(mode(synth.PT6584), at(5*ms), set(synth.RES, synth.Low), press(1))).scans[0]; !scan.Mode.InReset || scan.ModeSince != 5*ms {
		t.Errorf("%+v", scan)
	}
}
