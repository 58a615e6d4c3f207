package attribute_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestNotesOnFrames(t *testing.T) {
	at81 := synth.Address(0x81).Bits()
	for _, test := range []struct {
		name, chip string
		capture    synth.Capture
		note       string
	}{
		{"CE is left high", "pt6553", play(clocks(at42), raise, clocks(filler[:65])), "CE stays high"},
		{"a write to a switch needs none", "lc7821", play(raw("0101", filler[:8])), ""},
		{"a frame that is cut may not have an LC75371's length", "pt6553", play(clocks(at81), raise, clocks(filler[:32])), "cut by the end of the capture"},
	} {
		f := setup{chip: test.chip}.run(t, test.capture).all[0]
		if f.Note() != test.note || f.Likely() != "" {
			t.Errorf("%s: %q, likely %q", test.name, f.Note(), f.Likely())
		}
	}
}

func TestCEAsAChipSelectHoldsTheAddress(t *testing.T) {
	for data, want := range map[synth.Bits]bool{
		at41 + whole: true, at41.Reversed() + whole: true, at41 + whole[1:]: false, synth.Address(0x40).Bits() + whole: false,
	} {
		f := ct6523.odd(t, play(wait(ms), raw("", data)))
		if f.HoldsAddress(chips.Named("ct6523")) != want {
			t.Errorf("%s: %t", data, !want)
		}
	}
}

func TestDIsTimingTellsAMirroredAddressFromAShiftedOne(t *testing.T) {
	sent := func(address synth.Address) script { return frame(address, filler[:20]) }
	// In SPI mode 1, DI changes just after CL rises.
	mode1 := func(address synth.Address) script {
		return timed(func(t *synth.Timing) { t.TDH, t.TDS = 100*ns, 3900*ns }, sent(address))
	}
	display, aSwitch := chips.Named("ct6523")[0], chips.Named("lc7821")[0]
	for _, test := range []struct {
		name    string
		traffic script
		meant   fit.Shape
		want    fit.Slip
	}{
		{"82H is 41H backwards", sent(0x82), fit.Shape{Chip: display, Address: 0x41}, fit.Mirrored},
		{"and 41H a clock late", mode1(0x82), fit.Shape{Chip: display, Address: 0x41}, fit.Shifted},
		{"C2H is only 43H backwards", mode1(0xC2), fit.Shape{Chip: display, Address: 0x43}, fit.Mirrored},
		{"FFH is stuck, whatever the timing", mode1(0xFF), fit.Shape{Chip: display, Address: 0x7F}, fit.Stuck},
		{"nothing was meant", sent(0xFF), fit.Shape{}, fit.NoSlip},
		{"4 bits are too few to tell", sent(0x0E), fit.Shape{Chip: aSwitch, Address: 0xA}, fit.NoSlip},
	} {
		f := pt6553.odd(t, amid(test.traffic))
		f.Meant = test.meant
		if got := f.Slip(); got != test.want {
			t.Errorf("%s: slip %d, want %d", test.name, got, test.want)
		}
	}
}
