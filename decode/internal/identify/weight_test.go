package identify_test

import (
	"math"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// Naming a chip takes 8 bits of evidence, and one more for each doubling of the
// sets of channels that were tried. The sums are those of the weights' documentation.
func TestHowManySetsOfChannelsTheEvidenceOutweighs(t *testing.T) {
	const display, other, tidy, clean, further, sameLength, reads = 7, 4, 3, 4, 4, 2, 5
	// Frames of a length that no chip takes also count for chance.
	const oddLengths = 2
	write := display + tidy + math.Log2(56/8) + clean
	one := frame(0x42, block[0])
	unknown := func(address synth.Address) script { return frame(address, synth.Zeros(8)) }
	for name, test := range map[string]struct {
		capture synth.Capture
		bits    float64
	}{
		"a write":                   {play(one), write},
		"after other clocks":        {play(raw("1"+synth.Address(0x42).Bits(), block[0])), write - tidy},
		"twice":                     {play(one, one), write + 2},
		"another block, not clean":  {play(one, frame(0x42, block[1][:50]+"1"+block[1][51:])), write + further},
		"two clean blocks":          {play(one, frame(0x42, block[1])), write + clean + further + 2 + 2},
		"a read":                    {play(press), display + tidy + reads},
		"a write and a read":        {play(one, press), write + reads + 2},
		"four that are a bit off":   {play(times(4, frame(0x42, block[0]+"0"))), display + tidy + 2 - oddLengths},
		"one a bit off, two a byte": {play(times(2, frame(0x42, block[0][8:])), frame(0x42, block[0]+"0")), display + tidy - oddLengths},
		"two short transfers alike": {play(times(2, frame(0x41, synth.Zeros(30)))), display + tidy + sameLength + 2 - oddLengths},
		"two that differ":           {play(frame(0x41, synth.Zeros(30)), frame(0x41, synth.Zeros(34))), display + tidy + 2 - oddLengths},
		"a tuner's write":           {play(tune), other + tidy + math.Log2(24/8) + clean},
		"beside an unknown chip":    {play(one, times(3, unknown(0x1B))), write - 1 - 4},
		"beside three":              {play(one, unknown(0x1B), unknown(0x1C), unknown(0x1D)), write - 3 - 4},
		"beside its own odd frame":  {play(one, unknown(0x42)), write},
		"beside a switch":           {play(one, times(3, raw("0101", "10010110"))), write},
		"beside a tuner's address after other clocks": {play(one, raw("1"+synth.Address(0x28).Bits(), synth.Zeros(24))), write - 1 - 2},
		"before a cut frame":                          {play(one, frame(0x1B, synth.Zeros(40))).Cut(0, 420*us), write},
		"beside a cut frame":                          {play(unknown(0x1B), one).Cut(55*us, ms), write},
	} {
		most := math.Exp2(test.bits - 8)
		for sets, want := range map[int]bool{int(most * 0.99): true, int(most*1.01) + 1: false} {
			if r := feed(test.capture, identify.Options{}, sets).end(); (len(r.devices) > 0) != want {
				t.Errorf("%s, among %d sets: found %q", name, sets, r)
			}
		}
	}
}
