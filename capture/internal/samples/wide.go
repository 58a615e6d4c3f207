package samples

import (
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// wideLayout maps samples of any width to lanes, one changed bit at a time, and
// counts the edges of the channels that have no lane.
type wideLayout struct {
	byBit    []*trace.Channel
	previous []byte
	current  trace.Levels
	started  bool
}

// NewWideScanner returns a scanner for samples in which bit n belongs to
// byBit[n], or to no channel if that is nil or missing. It updates the Edges of
// channels without a lane, so it must see the whole stream in order.
func NewWideScanner(unitSize int, byBit []*trace.Channel, clock format.Clock) *Scanner {
	padded := slices.Concat(byBit, make([]*trace.Channel, max(0, 8*unitSize-len(byBit))))
	return &Scanner{unitSize: unitSize, clock: clock, wide: &wideLayout{byBit: padded, previous: make([]byte, unitSize)}}
}

func (w *wideLayout) levels(sample []byte) trace.Levels {
	for index, value := range sample {
		for differ := value ^ w.previous[index]; differ != 0; differ &= differ - 1 {
			switch channel := w.byBit[8*index+bits.TrailingZeros8(differ)]; {
			case channel == nil:
			case channel.Lane != trace.NoLane:
				w.current ^= channel.Mask()
			case w.started:
				channel.Edges++
			}
		}
	}
	copy(w.previous, sample)
	w.started = true
	return w.current
}
