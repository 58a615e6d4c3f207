package fit_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestMessagesThatSuitAChip(t *testing.T) {
	tune := func(divisor, reference uint64) fit.Write {
		return fit.Write{Address: 0x28, Bits: []byte(synth.Number(divisor, 16) + "0100" + synth.Number(reference, 4))}
	}
	second := fit.Write{Address: 0x29, Bits: []byte(synth.Zeros(23) + "1")}
	f := fit.OfMessages(chips.One("lc72131"), []fit.Write{tune(2014, 3), tune(2016, 3), second, {Address: 0x28, Bits: []byte("0")}})
	if got := [...]int{f.Exact, f.Placed, f.Clean, f.Blocks, f.CleanBlocks}; got != [...]int{3, 3, 2, 2, 1} {
		t.Errorf("%+v", f)
	}
	// Reference 1 is 50 kHz on the one and 25 kHz on the other, and only one gives an FM station.
	for divisor, want := range map[uint64]string{650: "lc72131", 1190: "lc72131", 1300: "lc72122", 2380: "lc72122"} {
		writes := []fit.Write{tune(divisor, 1)}
		best := fit.Best([]fit.Fit{fit.OfMessages(chips.One("lc72122"), writes), fit.OfMessages(chips.One("lc72131"), writes)})
		if best[0].Chip.Name != want {
			t.Errorf("a divisor of %d suits %s best", divisor, best[0].Chip.Name)
		}
	}
}

func TestWhichMessagesSpeakMoreForATuner(t *testing.T) {
	const fm, am = "01", "10"
	of := func(writes ...fit.Write) fit.Fit { return fit.OfMessages(chips.One("lc72131"), writes) }
	// With a reference of 50 kHz, the FM oscillator is at the divisor times 100 kHz.
	tune := func(divisor uint64, band synth.Bits) fit.Write {
		return fit.Write{Address: 0x28, Bits: []byte(synth.Number(divisor, 16) + band + "00" + synth.Number(1, 4))}
	}
	clean := fit.Write{Address: 0x29, Bits: []byte(synth.Zeros(24))}
	dirty := fit.Write{Address: 0x29, Bits: []byte(synth.Lit(24))}
	for _, test := range []struct{ name, got, want string }{
		{"100 MHz", likelier(of(tune(1000, fm)), of(clean)), ">"},
		{"the same divisor for AM", likelier(of(tune(1000, am)), of(clean)), "="},
		{"below every FM band", likelier(of(tune(649, fm)), of(clean)), "="},
		{"above", likelier(of(tune(1191, fm)), of(clean)), "="},
		{"a wrong test bit", likelier(of(dirty), of(clean)), "<"},
		{"two such writes, against one that is clean", likelier(of(dirty, dirty), of(clean)), ">"},
	} {
		if test.got != test.want {
			t.Errorf("%+v", test)
		}
	}
	if fits := fit.Best([]fit.Fit{of(fit.Write{Address: 0x28, Bits: []byte("0")})}); len(fits) > 0 {
		t.Errorf("a write of one bit fits: %+v", fits)
	}
}
