package identify

import (
	"math"
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Weight is an amount of evidence, in bits: each halves the odds that chance made it.
type Weight float64

// What speaks for a chip. The figures are on the cautious side, as real data
// are far from random: they repeat, and are mostly zeros and whole bytes.
const (
	// One address in 128 is a display driver's, and one in 16 another known chip's.
	displayAddress Weight = 7
	otherAddress   Weight = 4
	// tidyAddress is for just the address's clocks before CE rises.
	tidyAddress Weight = 3
	// A kind of write has its fixed bits right, or is one more kind at the same address.
	cleanBlock   Weight = 4
	furtherBlock Weight = 4
	// sameLength is for short transfers, of which any length is legal.
	sameLength Weight = 2
	exactReads Weight = 5

	// enough names a chip. One write to a display driver has it, if nothing else is on the bus.
	enough Weight = 8
	// ample lets a capture pass on that name: a display driver's whole write, or three of a tuner's.
	ample Weight = 15
)

func log2(count int) Weight { return Weight(math.Log2(float64(max(count, 1)))) }

// weigh returns the evidence that a claim's frames are for the chip that fits them so.
func (c *claim) weigh(f fit.Fit) Weight {
	weight := otherAddress
	if slices.Contains(chip.Builtin(), f.Chip) {
		weight = displayAddress
	}
	frames := slices.Concat(c.writes, c.reads)
	if slices.ContainsFunc(frames, func(t *bus.Transfer) bool { return t.AddressClocks == f.Chip.AddressBits }) {
		weight += tidyAddress
	}
	reads := 0
	for _, t := range c.reads {
		if fit.Takes(f.Chip, t.Address, t.Clocks) {
			reads++
		}
	}
	switch {
	case f.Exact > 0:
		// The longer a frame, the fewer others have its length; 8 bits are no sign at all.
		weight += log2(f.Chip.FrameBits / 8)
	case f.Miscounted > 0:
		weight += log2(f.Miscounted)
	case len(c.writes) > 1 && c.writes[0].Clocks == c.writes[1].Clocks:
		weight += sameLength
	case len(c.writes)+reads == 0:
		return 0
	}
	if reads > 0 {
		weight += exactReads
	}
	weight += Weight(f.CleanBlocks)*cleanBlock + Weight(max(f.Blocks-1, 0))*furtherBlock + 2*log2(f.Clean+reads)
	if f.CleanBlocks > 1 {
		// Each write that keeps to the round of blocks is news.
		weight += Weight(f.Clean)
	}
	return weight
}

// maxShapes bounds the shapes that are told apart. So many outweigh any evidence.
const maxShapes = 1 << 10

// chance counts the opportunities that chance had to make a chip's frames.
type chance struct {
	// sets is how many sets of channels were tried.
	sets int
	// shapes holds each address and length that no known chip explains, of so many transfers.
	shapes    map[shape]bool
	transfers int
}

type shape struct {
	address chip.Address
	clocks  int
}

// add takes a transfer that is no display driver's.
func (c *chance) add(t *bus.Transfer) {
	isKnown := func(bits int) bool {
		address, _ := t.AddressOf(bits)
		return t.AddressClocks == bits && fit.IsKnown(address, bits, t.Clocks)
	}
	if t.Clocks < wire.AddressBits || t.CutStart || t.CutEnd || isKnown(wire.AddressBits) || isKnown(fit.ShortAddressBits) {
		return
	}
	if c.shapes == nil {
		c.shapes = map[shape]bool{}
	}
	c.transfers++
	if len(c.shapes) < maxShapes {
		c.shapes[shape{t.Address, t.Clocks}] = true
	}
}

// weight returns how much of a claim's evidence chance may account for. An
// unknown chip has a few shapes of frame, and another bus ever more.
func (c *chance) weight(of *claim) Weight {
	frames := len(of.writes) + len(of.reads)
	shapes := Weight(len(c.shapes))
	for shape := range c.shapes {
		if shape.address == of.Address {
			shapes--
		}
	}
	return log2(c.sets) + shapes + 2*log2(1+c.transfers/frames)
}
