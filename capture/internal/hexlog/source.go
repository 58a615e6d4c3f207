package hexlog

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// The lanes.
const (
	ce trace.Levels = 1 << iota
	cl
	di
)

const (
	// step parts the edges. It is longer than a glitch, and mostBytes fit in a line's span.
	step = 200 * trace.Nanosecond
	// batchChanges is about how many changes Next returns.
	batchChanges = 4096
)

// source spells a log's frames as edges.
type source struct {
	*pattern
	info                    trace.Info
	order                   Order
	idleHigh, idleIsGuessed bool

	chunks *lines.Chunker
	// text is the chunk being read, up to pos, where line ends.
	text      []byte
	pos, line int
	// unreadable counts the lines that were left out, from firstUnreadable on.
	unreadable, firstUnreadable int

	batch []trace.Change
	now   trace.Change
	err   error
}

func (s *source) Info() trace.Info {
	info := s.info
	if s.unreadable > 0 {
		info.Notes = append(slices.Clip(info.Notes), fmt.Sprintf("left out %s with bytes but no readable frame, from line %d on",
			words.Count(s.unreadable, "line"), s.firstUnreadable))
	}
	return info
}

func (s *source) Close() error { return nil }

func (s *source) Next() ([]trace.Change, error) {
	s.batch = s.batch[:0]
	for len(s.batch) < batchChanges && s.err == nil {
		s.err = s.readLine()
	}
	if len(s.batch) > 0 {
		return s.batch, nil
	}
	return nil, s.err
}

func (s *source) readLine() (err error) {
	if s.pos == len(s.text) {
		s.pos = 0
		s.text, err = s.chunks.Next(s.text)
		if err != nil {
			return err
		}
	}
	line, next := lines.Cut(s.text, s.pos)
	isCut := s.pos+len(line) == len(s.text)
	s.pos = next
	s.line++
	switch {
	case len(line) > lines.MaxBytes:
		return lines.At(s.line, lines.ErrTooLong)
	case s.line > trace.MaxLine:
		return errors.New("the log has too many lines; split it")
	}
	bytes, unreadable := s.find(line)
	// A log that is stopped may end inside a frame.
	if unreadable || bytes != nil && isCut && s.now.Time != 0 && s.chips.knows(bytes) && !s.chips.fits(bytes) {
		if s.unreadable == 0 {
			s.firstUnreadable = s.line
		}
		s.unreadable++
	} else if bytes != nil {
		s.spell(s.chips.frame(bytes, s.order))
	}
	return nil
}

func (s *source) spell(f frame) {
	if f.read && s.idleIsGuessed {
		s.idleIsGuessed = false
		s.info.Notes = append(s.info.Notes, fmt.Sprintf("a read's bytes are taken for DO's answer, and a key as down until a read lacks it. "+
			"KD1 is their second bit, as when CL rests low; if it is the first, give %s",
			idleSetting.To("high")))
	}
	s.now.Time = trace.AtLine(s.line)
	s.set(cl, s.idleHigh)
	for i := range f.addressBits {
		s.clock(f.address>>i&1 != 0)
	}
	s.set(cl, s.idleHigh)
	s.set(ce, true)
	for _, bit := range f.data {
		s.clock(chip.Level(bit) == chip.High)
	}
	s.set(cl, s.idleHigh)
	s.set(ce, false)
	s.set(ce, false) // The capture does not end on the edge.
}

func (s *source) clock(bit bool) {
	s.set(cl, false)
	s.set(di, bit)
	s.set(cl, true)
}

func (s *source) set(lane trace.Levels, high bool) {
	s.now.Levels &^= lane
	if high {
		s.now.Levels |= lane
	}
	s.batch = append(s.batch, s.now)
	s.now.Time += step
}
