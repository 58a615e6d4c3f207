package attribute

import (
	"iter"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// This file tells an SPI neighbour's bursts of clocks from frames that have lost more than their CE.

// longestBurst is the most clocks that are taken for a broken frame: the longest, sent twice over.
const longestBurst = 2 * (LongestFrame + wire.AddressBits + 1)

// spiNeighbour is what the capture has shown of a part that takes clocks while CE is low.
type spiNeighbour struct {
	exists bool
	// takes is set for the length of each burst that was like no frame of ours.
	takes [longestBurst + 1]bool
}

// resembled returns the frame of a device in use that a burst may be, and whether there is one.
func (a *Attributor) resembled(burst []byte, amidOthers bool) (fit.Shape, bool) {
	if a.spi.takes[len(burst)] {
		return fit.Shape{}, false
	}
	for _, shapes := range [][]fit.Shape{a.ours, a.oursShort} {
		for _, s := range shapes {
			if s.Resembles(burst, amidOthers || a.spi.exists) {
				return s, true
			}
		}
	}
	return fit.Shape{}, false
}

// resembling yields the bursts that begin before a time and may be frames of
// ours. It takes the others for an SPI neighbour's.
func (a *Attributor) resembling(clocks *fit.Clocks, until trace.Time) iter.Seq[fit.Spelled] {
	return func(yield func(fit.Spelled) bool) {
		var lengths []int
		taken := 0
		for first, end := range clocks.Bursts(longestBurst) {
			if first < taken || clocks.Times[first] >= until {
				continue
			}
			shape, found := a.resembled(clocks.Bits[first:end], len(clocks.Bits) > longestBurst)
			switch {
			case found && !yield(fit.Spelled{Shape: shape, First: first, End: end}):
				return
			case found:
				taken = end
			case !a.spi.takes[end-first]:
				lengths = append(lengths, end-first)
			}
		}
		// The parts of a broken frame show no neighbour.
		if taken > 0 || len(clocks.Bits) < wire.AddressBits {
			return
		}
		a.spi.exists = true
		for _, length := range lengths {
			a.spi.takes[length] = true
		}
	}
}
