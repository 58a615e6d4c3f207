package fit_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestHowWritesSuitAChip(t *testing.T) {
	zeros := synth.Zeros
	for name, test := range map[string]struct {
		chip   string
		writes []synth.Bits
		// Clean, Exact, Placed, Near, Miscounted, Blocks and CleanBlocks.
		want [7]int
	}{
		"an update":            {"pt6553", block, [7]int{3, 3, 3, 0, 0, 3, 3}},
		"a fixed bit":          {"pt6553", []synth.Bits{block[0], block[0], withBit(block[1], 50)}, [7]int{2, 3, 3, 0, 0, 2, 1}},
		"a block that is none": {"pt6553", []synth.Bits{zeros(54) + "11"}, [7]int{0, 1, 0, 0, 0, 0, 0}},
		"up to two bits off":   {"pt6553", []synth.Bits{zeros(53), zeros(54), zeros(58), zeros(59)}, [7]int{0, 0, 0, 2, 2, 0, 0}},
		"a byte off":           {"pt6553", []synth.Bits{zeros(48), zeros(64), zeros(72)}, [7]int{0, 0, 0, 2, 0, 0, 0}},
		"two blocks in one":    {"pt6553", []synth.Bits{block[0] + block[1]}, [7]int{0, 0, 0, 1, 1, 0, 0}},
		"just twice as long":   {"pt6553", []synth.Bits{zeros(112), block[0] + withBit(block[1], 50)}, [7]int{0, 0, 0, 2, 0, 0, 0}},
		"short transfers":      {"ct6523", []synth.Bits{zeros(64), zeros(64), zeros(64)}, [7]int{3, 0, 0, 0, 0, 0, 0}},
		"that go round":        {"ct6523", full(synth.LC75824), [7]int{}},
		"a byte of padding":    {"ct6523", []synth.Bits{zeros(168)}, [7]int{0, 0, 0, 1, 1, 0, 0}},
		"two writes' length":   {"ct6523", []synth.Bits{zeros(320)}, [7]int{0, 0, 0, 1, 0, 0, 0}},
	} {
		f := fit.Of(chips.One(test.chip), bytesOf(test.writes...))
		if got := [7]int{f.Clean, f.Exact, f.Placed, f.Near, f.Miscounted, f.Blocks, f.CleanBlocks}; got != test.want {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestTheLikeliestChipComesFirst(t *testing.T) {
	best := func(address chip.Address, writes ...synth.Bits) string {
		for _, f := range fit.Rank(fit.Chips(chip.Builtin()).At(address), bytesOf(writes...)) {
			return f.Chip.Name
		}
		return ""
	}
	for _, c := range synth.Chips {
		if got := best(chip.Address(c.Address), full(c)...); got != c.Name {
			t.Errorf("%s is taken for %s", c.Name, got)
		}
	}
	for _, test := range []struct{ why, got, want string }{
		{"every block is written", best(0x42, synth.PT6553.Blocks("")...), "pt6553"},
		{"a fourth block", best(0x42, synth.PT6554.Blocks("")...), "pt6554"},
		{"of equals the smallest", best(0x42, synth.Zeros(57)), "pt6553"},
		{"of equals the best documented", best(0x42, synth.Zeros(64)), "pt6553"},
		{"padded to bytes, with no DD", best(0x41, slices.Repeat([]synth.Bits{synth.Bits(strings.Repeat("1", 62)) + "00"}, 3)...), "ct6523"},
		{"one clean block outweighs a short transfer", best(0x41, synth.Zeros(64)), "lc75824"},
		{"one clean write outweighs eight that are off", best(0x42, append(slices.Repeat([]synth.Bits{synth.Zeros(73)}, 8), synth.Zeros(56))...), "pt6553"},
		{"but not nine", best(0x42, append(slices.Repeat([]synth.Bits{synth.Zeros(95)}, 9), synth.Zeros(56))...), "pt6530"},
		{"no chip's length", best(0x42, synth.Zeros(30)), ""},
	} {
		if test.got != test.want {
			t.Errorf("%+v", test)
		}
	}
}

func TestEndingsThatGoRound(t *testing.T) {
	for endings, want := range map[string]int{
		"00 01": 0, "00 01 10": 3, "00 01 00": 0, "00 01 00 01": 2, "00 01 10 11": 4, "00 00 01 10": 0, "00 00 01 10 11": 4,
		"00 01 010 011": 0, "0 1 0": 0, "0 00 01": 0,
	} {
		var writes [][]byte
		for ending := range strings.FieldsSeq(endings) {
			writes = append(writes, []byte(ending))
		}
		if got := fit.CycledBlocks(writes); got != want || fit.Cycles(writes) != (want > 0) {
			t.Errorf("%s: %d blocks, want %d", endings, got, want)
		}
	}
}

func TestWhichWritesSpeakMoreForAChip(t *testing.T) {
	type writes = []synth.Bits
	sure, guessed := twoBlocks(t, "confirmed"), twoBlocks(t, "inferred")
	oneBlock := chips.Own(t, `address = "1BH"
frame_bits = 16
layout = [{ pins = "1-11", commons = [1], blocks = ["D1-11 0*5"] }]
`)
	first, second, noBlock := synth.Zeros(16), synth.Lit(16), synth.Lit(15, 16)
	dirty := func(bits synth.Bits) synth.Bits { return withBit(bits, 11) }
	undefined := synth.Lit(13, 14).Padded(16)
	thirds := synth.PT6530ThirdDuty.Blocks("")
	for _, test := range []struct {
		name string
		chip *chip.Chip
		a    writes
		want string
		b    writes
	}{
		{"every block, against one twice", sure, writes{first, second}, ">", writes{first, first}},
		{"a further block counts even with a wrong fixed bit", sure, writes{first, dirty(second)}, ">", writes{first}},
		{"a wrong fixed bit in the only block seen casts doubt on all", sure, writes{first, dirty(first)}, "<", writes{first}},
		{"unless the chip has no other block", oneBlock, writes{first, dirty(first)}, ">", writes{first}},
		{"either layout's blocks are all of them", chips.One("pt6530"), synth.PT6530QuarterDuty.Blocks(""), "=", slices.Concat(thirds, thirds[:1])},
		{"an undefined control value counts against a guessed layout", guessed, writes{undefined, second}, "<", writes{first, second}},
		{"also beside a wrong fixed bit", guessed, writes{dirty(undefined), second}, "<", writes{dirty(first), second}},
		{"the right length without a block, against a wrong length", guessed, writes{noBlock}, ">", writes{first[1:]}},
	} {
		if got := likelier(fit.Of(test.chip, bytesOf(test.a...)), fit.Of(test.chip, bytesOf(test.b...))); got != test.want {
			t.Errorf("%s: %s, want %s", test.name, got, test.want)
		}
	}
	// Where the layout is sure, such a value is the firmware's fault.
	if fit.Of(sure, bytesOf(undefined, second)) != fit.Of(sure, bytesOf(first, second)) {
		t.Error("an undefined control value counts against a confirmed layout")
	}
}
