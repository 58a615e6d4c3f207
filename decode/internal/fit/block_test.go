package fit_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestShortTransfersHoldTheLastFourBits(t *testing.T) {
	ct6523 := chips.One("ct6523")
	for bits, want := range map[int]bool{3: false, 4: true, 159: true, 160: false} {
		if fit.IsShortTransfer(ct6523, bits) != want || fit.IsShortTransfer(chips.One("pt6553"), bits) {
			t.Errorf("%d bits", bits)
		}
	}
	if got := string(fit.Padded(ct6523, []byte("0110"))); got != strings.Repeat("?", 156)+"0110" {
		t.Error(got)
	}
}

func TestBlocks(t *testing.T) {
	c := chips.One("pt6553")
	layout := c.Layouts[0]
	if fit.BlockOf("10") != 4 || fit.All(layout).Count() != 3 || !slices.Equal(fit.Blocks(0b1101).Names(layout), []string{"00", "10"}) {
		t.Error("a set of blocks has a bit for each DD")
	}
	if got := fit.WrongFixedBits(layout.Blocks[0], []byte(block[0][:42]+"1?01"+block[0][46:])); !slices.Equal(got, []int{42, 45}) {
		t.Errorf("wrong fixed bits: %v", got)
	}
	if !fit.HoldsControl(layout.Blocks[0]) || fit.HoldsControl(layout.Blocks[1]) {
		t.Error("only block 00 has control bits")
	}
}

func TestAWriteThatLacksNothingIsNotPadded(t *testing.T) {
	for _, length := range []int{160, 168} {
		bits := synth.Zeros(length)
		if got := fit.Padded(chips.One("ct6523"), []byte(bits)); string(got) != string(bits) {
			t.Errorf("%d bits become %s", length, got)
		}
	}
}
