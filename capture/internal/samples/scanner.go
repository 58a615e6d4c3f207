// Package samples turns a logic analyzer's samples into changes.
package samples

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const wordSize = 8

// Scanner finds the changes in a stream of little-endian samples.
type Scanner struct {
	unitSize int
	mask     trace.Levels
	wide     *wideLayout
	clock    format.Clock

	next    uint64 // the number of the next sample
	started bool
	last    trace.Change
	partial []byte // the start of a sample that the last piece cut
}

// NewScanner returns a scanner for samples of unitSize bytes, at least 1. Bit n
// of a sample is lane n. Bits outside mask, and past the first 64, are ignored.
func NewScanner(unitSize int, mask trace.Levels, clock format.Clock) *Scanner {
	if unitSize < wordSize {
		mask &= 1<<(8*unitSize) - 1
	}
	return &Scanner{unitSize: unitSize, mask: mask, clock: clock}
}

// Restart makes the scanner start afresh at the sample of that number.
func (s *Scanner) Restart(sample uint64) {
	s.next, s.started, s.partial = sample, false, s.partial[:0]
}

// Samples returns the number of the sample after the last whole one scanned.
func (s *Scanner) Samples() uint64 { return s.next }

// Partial returns how many bytes of an unfinished sample are held back.
func (s *Scanner) Partial() int { return len(s.partial) }

// Append scans the next piece of the stream, which may end within a sample, and
// appends at most one change a sample. The very first sample is a change.
// It keeps no reference to data. The only error is format.ErrTooLong.
func (s *Scanner) Append(changes []trace.Change, data []byte) ([]trace.Change, error) {
	if !s.clock.Holds(s.next + uint64((len(s.partial)+len(data))/s.unitSize)) {
		return changes, format.ErrTooLong
	}
	if len(s.partial) > 0 {
		taken := min(s.unitSize-len(s.partial), len(data))
		s.partial, data = append(s.partial, data[:taken]...), data[taken:]
		if len(s.partial) < s.unitSize {
			return changes, nil
		}
		changes = s.appendWhole(changes, s.partial)
	}
	whole := len(data) - len(data)%s.unitSize
	s.partial = append(s.partial[:0], data[whole:]...)
	return s.appendWhole(changes, data[:whole]), nil
}

// Repeat passes over count more samples equal to the last. The only error is
// format.ErrTooLong.
func (s *Scanner) Repeat(count int) error {
	if !s.clock.Holds(s.next + uint64(count)) {
		return format.ErrTooLong
	}
	s.next += uint64(count)
	return nil
}

// AppendNow appends a change that only says that time has reached the last
// sample scanned, unless that sample was a change. Scanning may go on after it.
func (s *Scanner) AppendNow(changes []trace.Change) []trace.Change {
	return s.appendTime(changes, s.next-1)
}

// AppendEnd appends the capture's last change, at the end of its last sample.
// It appends nothing if there was no sample.
func (s *Scanner) AppendEnd(changes []trace.Change) []trace.Change {
	return s.appendTime(changes, s.next)
}

func (s *Scanner) appendTime(changes []trace.Change, sample uint64) []trace.Change {
	if now := s.clock.Time(sample); s.started && now > s.last.Time {
		s.last.Time = now
		return append(changes, s.last)
	}
	return changes
}

func (s *Scanner) appendWhole(changes []trace.Change, data []byte) []trace.Change {
	for at := 0; at < len(data); {
		sample := data[at:]
		if levels := s.levels(sample); levels != s.last.Levels || !s.started {
			s.last, s.started = trace.Change{Time: s.clock.Time(s.next), Levels: levels}, true
			changes = append(changes, s.last)
		}
		// A run of equal samples matches itself moved by one sample.
		run := commonPrefix(sample[s.unitSize:], sample)
		if s.unitSize > 1 {
			run /= s.unitSize
		}
		s.next += uint64(run + 1)
		at += (run + 1) * s.unitSize
	}
	return changes
}

// levels reads the sample at the start of data.
func (s *Scanner) levels(data []byte) trace.Levels {
	if s.wide != nil {
		return s.wide.levels(data[:s.unitSize])
	}
	if len(data) >= wordSize {
		return trace.Levels(binary.LittleEndian.Uint64(data)) & s.mask
	}
	var word [wordSize]byte
	copy(word[:], data)
	return trace.Levels(binary.LittleEndian.Uint64(word[:])) & s.mask
}

// commonPrefix counts the bytes at the start of a that equal those of b, which
// is no shorter. Runs within a frame are short and end in the first few words;
// idle time goes to the runtime's vectorised compare.
func commonPrefix(a, b []byte) int {
	const near = 128
	n := commonWords(a[:min(near, len(a))], b)
	if n < near {
		return n
	}
	for _, block := range [...]int{8192, 1024, near} {
		for n+block <= len(a) && bytes.Equal(a[n:n+block], b[n:n+block]) {
			n += block
		}
	}
	return n + commonWords(a[n:], b[n:])
}

func commonWords(a, b []byte) int {
	n := 0
	for ; n+wordSize <= len(a); n += wordSize {
		if differ := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differ != 0 {
			return n + bits.TrailingZeros64(differ)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
