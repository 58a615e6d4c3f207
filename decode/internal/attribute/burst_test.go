package attribute_test

import (
	"fmt"
	"testing"

	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestBurstsThatMayBeBrokenFrames(t *testing.T) {
	half := clocks(at42 + block[0][:24])
	clockShort := clocks(at42 + block[0][1:])
	bitOff := clocks(synth.Address(0x52).Bits() + filler[:56])
	spi := func(length int) script { return clocks(filler[:length]) }
	pt6553.wantReasons(t, []reasonCase{
		{"half a frame", amid(half), "unframed"},
		{"twice, as the first shows no neighbour", amid(half, update, half), "unframed unframed"},
		{"two in one pause", amid(clockShort, clockShort), "unframed unframed"},
		{"after an SPI part has taken a byte", amid(spi(8), update, half), ""},
		{"seven clocks show no such part", amid(spi(7), update, half), "unframed"},
		{"among as many clocks as the longest frame has, twice over", amid(spi(306), half), "unframed"},
		{"more show a neighbour", amid(spi(307), half), ""},
		{"about a frame's length stays in doubt", amid(spi(24), update, bitOff), "unframed"},
		{"unless the part has taken that length", amid(spi(16), spi(64), update, bitOff), ""},
	})
	aSwitch := raw("0101", filler[:8])
	setup{chip: "lc7821"}.wantReasons(t, []reasonCase{
		{"with an address of 4 bits", play(aSwitch, clocks("0101"+filler[:8]), aSwitch), "unframed"},
	})
	if !pt6553.odd(t, amid(clockShort)).Loose {
		t.Error("a burst that only resembles a frame is taken for one")
	}
}

func TestBrokenFramesOfAUsersLongChipAreNoNeighbours(t *testing.T) {
	for _, bits := range []int{160, 200, 400, 1024} {
		sound := frame(0x41, filler[:bits])
		broken := clocks(at41 + filler[:bits-1])
		usersChip(t, "41H", bits).wantReasons(t, []reasonCase{
			{fmt.Sprint(bits, " bits without CE, less a clock"), play(sound, broken, sound), "unframed"},
			{fmt.Sprint(bits, " bits, cut to half"), play(sound, clocks(at41+filler[:bits/2]), sound), "unframed"},
			{fmt.Sprint(bits, " bits, sent twice over"), play(sound, clocks(at41+filler[:bits]+filler[:bits]), sound), "unframed"},
		})
	}
}
