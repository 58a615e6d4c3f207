package fit_test

import (
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func bytesOf(writes ...synth.Bits) [][]byte {
	var all [][]byte
	for _, bits := range writes {
		all = append(all, []byte(bits))
	}
	return all
}

func full(c synth.Chip) []synth.Bits { return c.Blocks(synth.Bits(strings.Repeat("1", c.DisplayBits))) }

func withBit(bits synth.Bits, offset int) synth.Bits { return bits[:offset] + "1" + bits[offset+1:] }

var block = full(synth.PT6553)

// twoBlocks returns a chip with a fixed bit in each block, and no meaning for A and B both set.
func twoBlocks(t *testing.T, certainty string) *chip.Chip {
	t.Helper()
	return chips.Own(t, `address = "1BH"
frame_bits = 16
evidence = { certainty = "`+certainty+`", note = "Made up." }
layout = [{ pins = "1-22", commons = [1], blocks = ["D1-11 0 A B DD=00", "D12-22 0*3 DD=01"] }]
control = [{ name = "mode", bits = "A B", values = { 0x = { means = "on" }, 10 = { means = "off" } } }]
`)
}

// likelier returns ">" if the first fit is likelier than the second, "<" if it is less so, and else "=".
func likelier(a, b fit.Fit) string {
	switch {
	case a == b:
	case fit.Best([]fit.Fit{b, a})[0] == a:
		return ">"
	case fit.Best([]fit.Fit{a, b})[0] == b:
		return "<"
	}
	return "="
}

// clocksOf returns a clock for each 0 or 1. | is a pause twice as long as a
// clock and , a shorter one; < and > are open ends.
func clocksOf(text string) *fit.Clocks {
	clocks := &fit.Clocks{OpenStart: strings.HasPrefix(text, "<"), OpenEnd: strings.HasSuffix(text, ">")}
	var now trace.Time
	for _, symbol := range text {
		now += map[rune]trace.Time{'0': 10, '1': 10, '|': 10, ',': 9}[symbol]
		if symbol == '0' || symbol == '1' {
			clocks.Add(now, symbol == '1')
		}
	}
	return clocks
}
