package phrase

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
)

func TestMasksFindWhatALookAtEachBitDoes(t *testing.T) {
	level := rapid.SampledFrom([]byte{byte(chip.Low), byte(chip.High), byte(chip.Unknown)})
	testenv.Property(t, func(t *rapid.T) {
		draw := func(name string) chip.Bits {
			length := rapid.IntRange(0, 3*maskWidth+1).Draw(t, "length")
			return chip.Bits(rapid.SliceOfN(level, length, length).Draw(t, name))
		}
		before, after := draw("before"), draw("after")
		var set, on, off, lost []chip.Bit
		for bit := chip.Bit(1); int(bit) <= len(after); bit++ {
			was, is := before.At(bit), after.At(bit)
			if is == chip.High {
				set = append(set, bit)
			}
			switch {
			case was == is:
			case is == chip.High:
				on = append(on, bit)
			case is == chip.Unknown:
				lost = append(lost, bit)
			case was == chip.High:
				off = append(off, bit)
			}
		}
		got := [4][]chip.Bit{SetBits(after)}
		got[1], got[2], got[3] = Switched(before, after)
		if diff := cmp.Diff([4][]chip.Bit{set, on, off, lost}, got, cmpopts.EquateEmpty()); diff != "" {
			t.Fatal(diff)
		}
	})
}
