package dsl

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/merge"
)

const (
	wordSize   = 8
	wordBits   = 64
	windowSize = 16 << 10
)

// plane finds the edges in one channel's bits, least significant first, a word
// at a time.
type plane struct {
	reader  io.Reader
	samples uint64
	clock   format.Clock

	buffer, window []byte
	err            error // what follows the window
	// next is the number of the window's first sample.
	next uint64
	// idle is the word that goes on at the present level: all zeros or all ones.
	idle uint64
}

func newPlane(reader io.Reader, samples uint64, clock format.Clock) *plane {
	return &plane{reader: reader, samples: samples, clock: clock, buffer: make([]byte, windowSize)}
}

func (p *plane) step(line *merge.Line) error {
	if p.next >= p.samples {
		// The padding is read too, as the checksum comes after it.
		if _, err := io.Copy(io.Discard, p.reader); err != nil {
			return err
		}
		line.Hold(p.clock.Time(p.samples))
		return io.EOF
	}
	if len(p.window) == 0 {
		if p.fill(); len(p.window) == 0 {
			return cmp.Or(p.err, io.ErrUnexpectedEOF)
		}
	}
	if p.next == 0 {
		p.idle = -uint64(p.window[0] & 1)
		line.Set(0, p.idle != 0)
	}
	window, idle := p.window, p.idle
	for len(window) > wordSize && binary.LittleEndian.Uint64(window) == idle {
		window = window[wordSize:]
	}
	p.next += 8 * uint64(len(p.window)-len(window))
	word := binary.LittleEndian.Uint64(window)
	for flips := word ^ (word<<1 | idle&1); flips != 0; flips &= flips - 1 {
		if sample := p.next + uint64(bits.TrailingZeros64(flips)); sample < p.samples {
			line.Flip(p.clock.Time(sample))
		}
	}
	p.window, p.next, p.idle = window[wordSize:], p.next+wordBits, -(word >> (wordBits - 1))
	return nil
}

// fill reads whole words. At the end, the last is padded with what the buffer
// held, which lies past the last sample.
func (p *plane) fill() {
	n, err := io.ReadFull(p.reader, p.buffer)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		n += wordSize - 1
	} else if !errors.Is(err, io.EOF) {
		p.err = err
	}
	p.window = p.buffer[:n-n%wordSize]
}
