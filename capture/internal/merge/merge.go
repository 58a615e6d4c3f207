// Package merge joins channels that a file stores apart into one capture.
package merge

import (
	"errors"
	"io"
	"io/fs"
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// PartBatch is a good number of changes for a Part to return at once.
const PartBatch = 1024

const (
	batchSize = 4096
	never     = trace.Time(math.MaxInt64)
)

// Part is the changes of some lanes. Next is as in trace.Source, except that a
// batch may be empty and that, of changes at one time, the last counts.
type Part struct {
	Lanes trace.Levels
	Next  func() ([]trace.Change, error)
}

type cursor struct {
	Part
	waiting []trace.Change
}

// Source is a trace.Source made of parts. A part's lanes are unknown before its
// first change, and after its last if other parts go on.
type Source struct {
	info    func() trace.Info
	cursors []cursor
	due     []trace.Time // each cursor's next time, side by side for the search
	now     trace.Change
	ended   trace.Levels
	batch   []trace.Change
	err     error
}

// New returns the source of the parts. It calls info for each Info.
func New(info func() trace.Info, parts []Part) *Source {
	s := &Source{info: info}
	for _, part := range parts {
		s.cursors = append(s.cursors, cursor{Part: part})
		s.now.Unknown |= part.Lanes
	}
	return s
}

// Info implements trace.Source.
func (s *Source) Info() trace.Info { return s.info() }

// Close implements trace.Source.
func (s *Source) Close() error {
	s.err = fs.ErrClosed
	return nil
}

// Next implements trace.Source.
func (s *Source) Next() ([]trace.Change, error) {
	if s.due == nil {
		s.due = make([]trace.Time, len(s.cursors))
		for index := range s.cursors {
			s.refill(index)
		}
	}
	s.batch = s.batch[:0]
	for s.err == nil && len(s.batch) < batchSize {
		s.step()
	}
	if len(s.batch) == 0 {
		return nil, s.err
	}
	return s.batch, nil
}

// step appends the change at the earliest time that is due.
func (s *Source) step() {
	if s.now.Time = s.earliest(); s.now.Time == never {
		s.err = io.EOF
		return
	}
	for index := range s.due {
		for s.due[index] == s.now.Time {
			s.take(index)
		}
	}
	if s.ended != 0 && s.earliest() != never {
		s.now.Levels &^= s.ended
		s.now.Unknown |= s.ended
		s.ended = 0
	}
	s.batch = append(s.batch, s.now)
}

func (s *Source) earliest() trace.Time {
	earliest := never
	for _, due := range s.due {
		earliest = min(earliest, due)
	}
	return earliest
}

func (s *Source) take(index int) {
	c := &s.cursors[index]
	change := c.waiting[0]
	s.now.Levels = s.now.Levels&^c.Lanes | change.Levels
	s.now.Unknown = s.now.Unknown&^c.Lanes | change.Unknown
	if c.waiting = c.waiting[1:]; len(c.waiting) > 0 {
		s.due[index] = c.waiting[0].Time
	} else {
		s.refill(index)
	}
}

func (s *Source) refill(index int) {
	c := &s.cursors[index]
	s.due[index] = never
	for len(c.waiting) == 0 && s.err == nil {
		var err error
		if c.waiting, err = c.Next(); errors.Is(err, io.EOF) {
			s.ended |= c.Lanes
			return
		}
		s.err = err
	}
	if s.err == nil {
		s.due[index] = c.waiting[0].Time
	}
}
