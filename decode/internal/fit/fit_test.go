package fit_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestTheFramesThatAChipTakes(t *testing.T) {
	for _, test := range []struct {
		chip        string
		address     chip.Address
		clocks      []int
		reads, home bool
	}{
		{"pt6553", 0x42, []int{56}, false, true},
		{"pt6553", 0x43, []int{32, 33}, true, true},
		{"pt6553", 0x41, nil, false, false},
		{"ct6523", 0x41, []int{160}, false, true},
		{"ct6523", 0x43, nil, false, false},
		{"lc75808", 0x42, []int{24, 128}, false, true},
		{"lc72131", 0x29, []int{24}, false, true},
		{"lc72131", 0x2A, []int{24}, true, true},
		{"lc72131", 0x2B, nil, false, false},
		{"lc75710", 0x67, []int{24, 56}, false, true},
		{"lc7821", 0xB, []int{8}, false, true},
		{"lc7821", 0xC, nil, false, false},
	} {
		c := chips.One(test.chip)
		var taken []int
		for clocks := range 200 {
			if fit.Takes(c, test.address, clocks) {
				taken = append(taken, clocks)
			}
		}
		_, home := fit.Home(c, test.address)
		answers := fit.Chips{c}.Answer(test.address)
		if !slices.Equal(taken, test.clocks) || fit.Reads(c, test.address) != test.reads || home != test.home || answers != (home && c.AddressBits == 8) {
			t.Errorf("%+v: takes %v, has a home %t, answers %t", test, taken, home, answers)
		}
	}
	chips := fit.Chips{chips.One("lc7821"), chips.One("pt6553")}
	if chips.Taker(0xA, 8) != nil || chips.Taker(0x42, 56) != chips[1] || len(chips.At(0xA)) != 0 || len(chips.At(0x42)) != 1 || len(chips.Shapes()) != 3 {
		t.Error("an address of 4 bits is taken for one of 8")
	}
	if !chips.MayAnswer(0x52, 0x10) || chips.MayAnswer(0x52, 0x20) {
		t.Error("only an uncertain bit may be another")
	}
}

func TestAFewKeysAreNoFiller(t *testing.T) {
	for bits, want := range map[synth.Bits]bool{
		synth.Lit(2).Padded(32): true, synth.Lit(1, 2, 31, 32): true, synth.Lit(2).Padded(31): false,
		synth.Lit(1, 32): false, synth.Lit(1, 9, 17, 25).Padded(32): false,
		synth.Lit(31).Padded(32): true,
	} {
		if fit.LooksLikeKeys([]byte(bits)) != want {
			t.Errorf("%s: %t", bits, !want)
		}
	}
}

func TestAChipAnswersAtTheAddressThatAPinChooses(t *testing.T) {
	c := chips.Own(t, `kind = "register"
role = "volume"
address = "90H"
pin_addresses = ["91H"]
write = [{ bits = "V0-7" }]
field = [{ name = "level", bits = "V0-7" }]
`)
	if own := (fit.Chips{c}); !own.Answer(0x91) || own.Answer(0x92) {
		t.Error("it answers at 90H and 91H only")
	}
}

func TestOnlyACT6523TakesAShortTransfer(t *testing.T) {
	builtin := fit.Chips(chip.Builtin())
	if !builtin.TakeShort(0x41, 4) || builtin.TakeShort(0x41, 3) || builtin.TakeShort(0x41, 160) || builtin.TakeShort(0x42, 4) {
		t.Error("a short transfer has 4 to 159 bits, and goes to 41H")
	}
}
