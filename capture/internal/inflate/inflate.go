// Package inflate reads a DEFLATE stream (RFC 1951) of samples, and counts long
// runs of equal samples instead of writing them out.
//
// A capture is mostly idle time, which deflates to one match said over and over.
// A general inflater spends nearly all of its time copying those bytes, and the
// caller as much again in summing and scanning them. Here, idle time costs only
// the reading of its matches.
package inflate

import (
	"bytes"
	"errors"
	"io"
)

const (
	// MaxUnitSize bounds the size of a sample, in bytes.
	MaxUnitSize = 128

	maxDistance = 32 << 10
	historySize = maxDistance + MaxUnitSize
	// pieceSize lets the caller work on a piece while it is in the first cache.
	pieceSize  = 16 << 10
	bufferSize = historySize + 8*pieceSize
	// maxRun bounds the time between pieces.
	maxRun = 64 << 20
)

var errCorrupt = errors.New("its compressed data makes no sense")

// Piece is the next part of the stream: Data, and then Repeats more copies of
// the sample with which Data ends. The caller has then seen that sample
// thousands of bytes in a row, wherever the samples start in the stream.
type Piece struct {
	Data    []byte
	Repeats int
}

// Reader inflates one stream after another. Its zero value is ready for Reset.
type Reader struct {
	bits     bitReader
	unitSize int
	err      error

	// out[:end] is the latest of the stream, at least historySize of it if there
	// is that much.
	out []byte
	end int

	inBlock, isFinal    bool
	literals, distances code
	// What is left to write of a stored block, or of a match.
	stored, length, distance int
}

// Reset starts on a stream of samples of unitSize bytes.
func (r *Reader) Reset(compressed io.Reader, unitSize int) {
	if r.out == nil {
		r.out = make([]byte, bufferSize)
	}
	r.bits.reset(compressed)
	*r = Reader{bits: r.bits, out: r.out, unitSize: unitSize}
}

// Next returns a piece, valid until the next call, or an error, never both. The
// error is io.EOF at the end.
func (r *Reader) Next() (Piece, error) {
	if r.end+pieceSize > len(r.out) {
		r.end = copy(r.out, r.out[r.end-historySize:r.end])
	}
	start, limit := r.end, r.end+pieceSize
	for r.end < limit && r.err == nil {
		switch {
		case r.length > 0:
			r.copyMatch(limit)
		case r.stored > 0:
			r.copyStored(limit)
		case r.inBlock:
			r.err = r.decode(limit)
		case r.isFinal:
			r.err = io.EOF
		default:
			r.err = r.readBlockHead()
		}
	}
	if r.end == start {
		return Piece{}, r.err
	}
	return Piece{Data: r.out[start:r.end], Repeats: r.skipRun()}, nil
}

// skipRun drops whole samples from the match if all that a match can reach is
// one sample over and over. Writing them would leave that as it is.
func (r *Reader) skipRun() int {
	if r.length < pieceSize || r.end < historySize {
		return 0
	}
	history := r.out[r.end-historySize : r.end]
	if !bytes.Equal(history[r.unitSize:], history[:historySize-r.unitSize]) {
		return 0
	}
	repeats := r.length / r.unitSize
	r.length %= r.unitSize
	return repeats
}

func (r *Reader) copyMatch(limit int) {
	from, to := r.end-r.distance, min(r.end+r.length, limit)
	r.length -= to - r.end
	// A match may overlap itself; each copy then doubles what can be copied.
	for r.end < to {
		r.end += copy(r.out[r.end:to], r.out[from:r.end])
	}
}

func (r *Reader) copyStored(limit int) {
	for ; r.stored > 0 && r.end < limit; r.stored-- {
		r.out[r.end] = byte(r.bits.read(8))
		if r.err = r.bits.overrun(); r.err != nil {
			return
		}
		r.end++
	}
}

// decode writes literals and matches until the limit or the end of the block.
func (r *Reader) decode(limit int) error {
	b := &r.bits
	for r.end < limit {
		b.refill()
		word, count := b.word, b.count
		symbol := r.literals.decode(b)
		switch {
		case b.count < 0:
			return b.overrun()
		case symbol < endOfBlock:
			r.out[r.end] = byte(symbol)
			r.end++
			continue
		case symbol == endOfBlock:
			r.inBlock = false
			return nil
		}
		length, distance, err := r.readMatch(symbol)
		if err != nil {
			return err
		}
		if length == maxLength {
			length *= 1 + b.skipCopies(word, count-b.count, maxRun/maxLength)
		}
		r.length, r.distance = length, distance
		r.copyMatch(limit)
	}
	return nil
}

// readMatch needs no refill after the symbol: a whole match is at most 48 bits.
func (r *Reader) readMatch(symbol int) (length, distance int, err error) {
	b := &r.bits
	if symbol -= endOfBlock + 1; symbol >= len(lengthRanges) {
		return 0, 0, errCorrupt
	}
	length = lengthRanges[symbol].read(b)
	if symbol = r.distances.decode(b); symbol >= len(distanceRanges) {
		return 0, 0, errCorrupt
	}
	distance = distanceRanges[symbol].read(b)
	if b.count >= 0 && distance > r.end {
		return 0, 0, errCorrupt
	}
	return length, distance, b.overrun()
}
