// Package fields reads little-endian numbers from a binary file, and reports
// damage with its offset.
package fields

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// Reader reads one field after another. After its first failure it returns
// zeros, so a caller may read a whole record and then look at Err.
type Reader struct {
	reader *bufio.Reader
	place  string
	advice string
	// offset is that of the next field, and start that of the last.
	offset, start int64
	err           error
}

// NewReader reads from r, whose first byte is at offset in its file. Errors for
// damage start with place, which may be empty, and end with advice. Errors
// from r are passed on as they are.
func NewReader(r io.Reader, offset int64, place, advice string) *Reader {
	if place != "" {
		place += ", "
	}
	return &Reader{reader: bufio.NewReaderSize(r, 16<<10), offset: offset, place: place, advice: advice}
}

// Err returns the first failure, which is never io.EOF.
func (r *Reader) Err() error { return r.err }

// Offset returns the offset of the next field.
func (r *Reader) Offset() int64 { return r.offset }

// Failf blames the last field read, unless there has been a failure before.
func (r *Reader) Failf(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%soffset %d: %s; %s", r.place, r.start, fmt.Sprintf(format, args...), r.advice)
	}
}

func (r *Reader) failToRead(err error) {
	if r.err = err; errors.Is(err, io.EOF) {
		r.err = fmt.Errorf("%soffset %d: the data is cut short; copy or save it again", r.place, r.start)
	}
}

// Uint reads an unsigned integer of size bytes, at most 8.
func (r *Reader) Uint(size int) uint64 {
	if r.err != nil {
		return 0
	}
	r.start = r.offset
	field, err := r.reader.Peek(size)
	if err != nil {
		r.failToRead(err)
		return 0
	}
	var word [8]byte
	copy(word[:], field)
	_, _ = r.reader.Discard(size) // The bytes are in the buffer.
	r.offset += int64(size)
	return binary.LittleEndian.Uint64(word[:])
}

// Float reads a float64.
func (r *Reader) Float() float64 { return math.Float64frombits(r.Uint(8)) }

// Flag reads an integer of size bytes that must be 0 or 1.
func (r *Reader) Flag(size int) bool {
	value := r.Uint(size)
	if value > 1 {
		r.Failf("a level or flag is %d, not 0 or 1", value)
	}
	return value == 1
}

// Skip passes over count records of size bytes.
func (r *Reader) Skip(count, size uint64) {
	if count > math.MaxInt32/size {
		r.Failf("a length of %d is beyond belief", count)
	}
	if r.err != nil {
		return
	}
	skipped, err := r.reader.Discard(int(count * size))
	r.offset += int64(skipped)
	if r.start = r.offset; err != nil {
		r.failToRead(err)
	}
}

// End checks that nothing is left. It returns io.EOF if all is well.
func (r *Reader) End() error {
	if r.err != nil {
		return r.err
	}
	r.start = r.offset
	if _, err := r.reader.Peek(1); err != nil {
		return err
	}
	r.Failf("more follows where the data should end")
	return r.err
}
