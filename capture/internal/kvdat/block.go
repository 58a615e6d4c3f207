package kvdat

import (
	"io"

	"github.com/ccbdecode/ccbdecode/capture/internal/fields"
	"github.com/ccbdecode/ccbdecode/capture/internal/merge"
)

// block is one channel: its first level and its positions, of which the last
// is the capture's depth and no edge.
type block struct {
	*capture
	channel    uint64
	startsHigh bool
	end        int64

	reader   *fields.Reader
	started  bool
	left     uint64
	position uint64
}

func (c *capture) openBlock(offset int64) (*block, error) {
	r := c.readerOf(offset, c.file.Size())
	if r.Uint(4) != blockMagic {
		r.Failf("a channel should start here, so the file is damaged or of an unknown version")
	}
	b := &block{capture: c, channel: r.Uint(1), startsHigh: r.Flag(1)}
	r.Uint(2)
	if b.left = r.Uint(8); b.left > uint64(c.file.Size()-r.Offset())/positionSize {
		r.Failf("the file is cut short within channel %d", b.channel)
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	b.end = r.Offset() + int64(b.left*positionSize)
	b.reader = c.readerOf(r.Offset(), b.end)
	return b, nil
}

func (b *block) step(line *merge.Line) error {
	if !b.started {
		b.started = true
		line.Set(b.time(0), b.startsHigh)
	}
	if b.left == 0 {
		line.Hold(b.time(b.depth))
		return io.EOF
	}
	b.left--
	position := b.reader.Uint(positionSize)
	if position < b.position || position > b.depth {
		b.reader.Failf("channel %d has an edge at sample %d, not between %d and %d", b.channel, position, b.position, b.depth)
	}
	if b.position = position; b.reader.Err() == nil && position < b.depth {
		line.Flip(b.time(position))
	}
	return b.reader.Err()
}
