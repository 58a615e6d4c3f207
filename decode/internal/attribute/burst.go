package attribute

import (
	"iter"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// This file tells an SPI neighbour's bursts of clocks from frames that have lost more than their CE.

// spiNeighbour is what the capture has shown of a part that takes clocks while CE is low.
type spiNeighbour struct {
	exists bool
	// longestBurst is the most clocks that are taken for a broken frame: the longest, sent twice over.
	longestBurst int
	// takes is set for the length of each burst that was like no frame of ours.
	takes []bool
}

// newSPINeighbour allows for the named chips, as a user's may have longer frames than any known one.
func newSPINeighbour(named fit.Chips) spiNeighbour {
	longest := LongestFrame
	for _, c := range named {
		for _, shape := range c.Shapes() {
			longest = max(longest, shape.MaxBits)
		}
	}
	longestBurst := 2 * (longest + wire.AddressBits + 1)
	return spiNeighbour{longestBurst: longestBurst, takes: make([]bool, longestBurst+1)}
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
		for first, end := range clocks.Bursts(a.spi.longestBurst) {
			if first < taken || clocks.Times[first] >= until {
				continue
			}
			shape, found := a.resembled(clocks.Bits[first:end], len(clocks.Bits) > a.spi.longestBurst)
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
