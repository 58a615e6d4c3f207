// Package raw reads bare little-endian samples as they arrive, as from
// `sigrok-cli -O binary`.
package raw

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"sync"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/samples"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Format is the name in trace.Info.
const Format = "binary"

const (
	maxUnitSize = trace.MaxLanes / 8
	// readSize is what a pipe holds.
	readSize = 64 << 10
	buffers  = 4
)

// Open returns the source of r's changes, a trace.Stopper. A sample has unitSize
// bytes, or 1 if that is 0. Closing the source does not close r.
func Open(r io.Reader, unitSize int, opts format.Options) (trace.Source, error) {
	unitSize = cmp.Or(unitSize, 1)
	if unitSize < 1 || unitSize > maxUnitSize {
		return nil, fmt.Errorf("a raw sample cannot have %d bytes; give a unit size from 1 to %d", unitSize, maxUnitSize)
	}
	s := &source{
		info:     trace.Info{Format: Format, Live: true},
		unitSize: unitSize,
		filled:   make(chan piece, buffers),
		free:     make(chan []byte, buffers),
		stopped:  make(chan struct{}),
	}
	s.info.Untimed = !opts.SetRate(&s.info, 0)
	for lane := range 8 * unitSize {
		s.info.Channels = append(s.info.Channels, trace.Channel{Name: "D" + strconv.Itoa(lane), Lane: lane})
	}
	s.scanner = samples.NewScanner(unitSize, ^trace.Levels(0), format.NewClock(s.info.SampleRate))
	for range buffers {
		s.free <- make([]byte, readSize)
	}
	go s.pump(r)
	return s, nil
}

// piece is what one read returned.
type piece struct {
	data []byte
	err  error
}

type source struct {
	info     trace.Info
	unitSize int
	scanner  *samples.Scanner
	changes  []trace.Change
	err      error

	filled  chan piece
	free    chan []byte
	stopped chan struct{}
	once    sync.Once
}

// pump reads on its own goroutine, as a blocked read cannot be interrupted.
func (s *source) pump(r io.Reader) {
	for {
		select {
		case buffer := <-s.free:
			if s.isStopped() {
				return
			}
			n, err := r.Read(buffer[:readSize])
			if s.filled <- (piece{buffer[:n], err}); err != nil {
				return
			}
		case <-s.stopped:
			return
		}
	}
}

func (s *source) isStopped() bool {
	select {
	case <-s.stopped:
		return true
	default:
		return false
	}
}

func (s *source) Info() trace.Info { return s.info }

func (s *source) Stop() { s.once.Do(func() { close(s.stopped) }) }

func (s *source) Close() error {
	s.Stop()
	s.err = fs.ErrClosed
	return nil
}

func (s *source) Next() ([]trace.Change, error) {
	s.changes = s.changes[:0]
	for s.err == nil && len(s.changes) == 0 {
		s.err = s.scan(s.receive())
	}
	if len(s.changes) == 0 {
		return nil, s.err
	}
	return s.changes, nil
}

// receive waits for a piece. After Stop, it returns those already read and then the end.
func (s *source) receive() piece {
	select {
	case p := <-s.filled:
		return p
	case <-s.stopped:
		if len(s.filled) > 0 {
			return <-s.filled
		}
		return piece{err: io.EOF}
	}
}

func (s *source) scan(p piece) (err error) {
	if s.changes, err = s.scanner.Append(s.changes, p.data); err != nil {
		return err
	}
	if p.err == nil {
		s.free <- p.data
		s.changes = s.scanner.AppendNow(s.changes)
		return nil
	}
	s.changes = s.scanner.AppendEnd(s.changes)
	offset := s.scanner.Samples() * uint64(s.unitSize)
	switch {
	case s.isStopped():
		return io.EOF
	case !errors.Is(p.err, io.EOF):
		return fmt.Errorf("offset %d: %w", offset, p.err)
	case s.scanner.Partial() > 0:
		return fmt.Errorf("offset %d: the samples end in the middle of one of %d bytes; check the unit size", offset, s.unitSize)
	case offset == 0:
		return errors.New("no samples arrived; check the command that should send them")
	}
	return io.EOF
}
