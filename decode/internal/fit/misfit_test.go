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

func TestMisfits(t *testing.T) {
	var turned, unknown []synth.Bits
	for _, bits := range synth.PT6553.Blocks("1") {
		unknown = append(unknown, synth.Zeros(44)+bits)
		turned = append(turned, bits[:48]+bits[48:].Reversed())
	}
	turned[0] = synth.Zeros(56)
	larger := slices.Repeat(full(synth.PT6554), 3)
	// A PT6554 has D43 where a PT6553's padding begins.
	stray := synth.PT6553.Blocks("")
	stray[0] = withBit(stray[0], 42)
	for name, test := range map[string]struct {
		chip   string
		writes []synth.Bits
		says   string
	}{
		"its own":                            {"pt6553", block, ""},
		"some of its blocks":                 {"pt6553", block[:2], ""},
		"bytes reversed":                     {"pt6553", turned, "each byte reversed"},
		"too few to tell that":               {"pt6553", turned[:2], ""},
		"not all of them reversed":           {"pt6553", slices.Concat(turned, []synth.Bits{"0"}), ""},
		"whole updates with a stray bit":     {"pt6553", stray, ""},
		"the same, less a block":             {"pt6553", stray[:2], "fit PT6554 better"},
		"the same, and a write that is none": {"pt6553", append(slices.Repeat(stray, 3), "0"), "fit PT6554 better"},
		"a larger chip's":                    {"pt6553", larger, "fit PT6554 better than PT6553"},
		"nine in ten of them":                {"pt6553", append(larger[:9:9], "0"), "fit PT6554 better"},
		"fewer":                              {"pt6553", append(larger[:8:8], "0"), ""},
		"of its length, but not clean":       {"pt6553", slices.Concat(larger[:8], slices.Repeat([]synth.Bits{withBit(block[1], 50)}, 4)), ""},
		"an unknown chip's":                  {"ct6523", unknown, "DD of 3 blocks"},
		"beside a whole write":               {"ct6523", slices.Concat(unknown, unknown, full(synth.CT6523)), ""},
		"for a chip with blocks":             {"pt6553", unknown, ""},
	} {
		c := chips.One(test.chip)
		if got := fit.MisfitOf(c, bytesOf(test.writes...)).Explain(c); !strings.Contains(got, test.says) || (got == "") != (test.says == "") {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestMisfitsOfAUsersChip(t *testing.T) {
	small := twoBlocks(t, "confirmed")
	narrow := chips.Own(t, `address = "42H"
frame_bits = 56
layout = [{ pins = "1-40", commons = [1, 2, 3], blocks = ["D1-40 0*14 DD=00", "D41-80 0*14 DD=01", "D81-120 0*14 DD=10"] }]
`)
	for _, test := range []struct {
		name   string
		chip   *chip.Chip
		writes []synth.Bits
		want   fit.Misfit
	}{
		{"two blocks that show only when reversed", small, []synth.Bits{synth.Zeros(16), synth.Lit(9).Padded(16)}, fit.Misfit{BytesReversed: true}},
		{"reversing mends a fixed bit, and shows no more blocks", small, []synth.Bits{synth.Lit(12).Padded(16), synth.Lit(9, 16)}, fit.Misfit{}},
		{"whole updates of both chips, and clean for the other", narrow, block, fit.Misfit{Better: chips.One("pt6553")}},
	} {
		if got := fit.MisfitOf(test.chip, bytesOf(test.writes...)); got != test.want {
			t.Errorf("%s: %+v", test.name, got)
		}
	}
}
