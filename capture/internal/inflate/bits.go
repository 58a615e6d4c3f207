package inflate

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
)

const (
	inputSize = 16 << 10
	// refilledBits is the least that a refill leaves, unless the input ends.
	refilledBits = 56
)

// bitReader reads bits, least significant first. Past the end of the input it
// reads zeros, and count goes below 0.
type bitReader struct {
	word  uint64
	count int

	input, buffer []byte
	reader        io.Reader
	err           error // what follows input
}

func (b *bitReader) reset(reader io.Reader) {
	if b.buffer == nil {
		b.buffer = make([]byte, inputSize)
	}
	*b = bitReader{reader: reader, buffer: b.buffer}
}

// overrun returns an error if more bits have been taken than there were.
func (b *bitReader) overrun() error {
	switch {
	case b.count >= 0:
		return nil
	case errors.Is(b.err, io.EOF):
		return io.ErrUnexpectedEOF
	}
	return b.err
}

func (b *bitReader) refill() {
	if len(b.input) < 8 {
		b.refillByBytes()
		return
	}
	// The bits that do not count yet are the same when they are read again.
	b.word |= binary.LittleEndian.Uint64(b.input) << (b.count & 63)
	b.input = b.input[(63-b.count)>>3:]
	b.count |= refilledBits
}

func (b *bitReader) refillByBytes() {
	for b.count < refilledBits {
		switch {
		case len(b.input) > 0:
			b.word |= uint64(b.input[0]) << b.count
			b.input, b.count = b.input[1:], b.count+8
		case b.err != nil:
			return
		default:
			var n int
			n, b.err = b.reader.Read(b.buffer)
			b.input = b.buffer[:n]
		}
	}
}

// take returns bits that the last refill has fetched.
func (b *bitReader) take(count int) int {
	value := b.word & (1<<(count&63) - 1)
	b.word >>= count & 63
	b.count -= count
	return int(value)
}

func (b *bitReader) read(count int) int {
	b.refill()
	return b.take(count)
}

// skipCopies passes over copies of the first size bits of pattern, and returns
// their number, which exceeds most by a wordful at worst.
func (b *bitReader) skipCopies(pattern uint64, size, most int) int {
	mask := uint64(1)<<size - 1
	pattern &= mask
	copies := 0
	for b.refill(); copies < most && b.count >= size && b.word&mask == pattern; b.refill() {
		// Bits that are copies of their start match themselves moved by one copy.
		differ := (b.word ^ b.word>>size) | 1<<(b.count-size)
		found := 1 + bits.TrailingZeros64(differ)/size
		b.take(found * size)
		copies += found
	}
	return copies
}
