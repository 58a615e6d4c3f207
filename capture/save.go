package capture

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ccbdecode/ccbdecode/capture/internal/srwrite"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/atomicfile"
)

// Save returns a source that yields what source yields and also writes it to
// path as a sigrok .sr file, whose times count from the first sample. The
// result is a [trace.Stopper] if source is one, and closing it closes source.
// If Save fails, as it does for a source without a sample rate, source is still
// the caller's to close.
//
// The file appears, whole, when Next reaches io.EOF. If a live source fails or
// is closed before that, what it gave is kept unless that would replace a file.
// Failures to write are returned by Next or Close.
func Save(source trace.Source, path string) (trace.Source, error) {
	if source.Info().OrderOnly {
		return nil, errors.New("a sniffer's log has no samples to save")
	}
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, err
	}
	s := &saver{Source: source, path: path, file: file}
	if s.writer, err = srwrite.New(file, source.Info()); err != nil {
		return nil, s.discard(err)
	}
	if stopper, ok := source.(trace.Stopper); ok {
		return stoppableSaver{s, stopper}, nil
	}
	return s, nil
}

type saver struct {
	trace.Source
	path   string
	file   *atomicfile.File
	writer *srwrite.Writer
	// ended is what Next returns once the file is committed or discarded.
	ended error
}

type stoppableSaver struct {
	*saver
	trace.Stopper
}

func (s *saver) Next() ([]trace.Change, error) {
	if s.ended != nil {
		return nil, s.ended
	}
	changes, err := s.Source.Next()
	switch {
	case err == nil:
		if err = s.writer.Write(changes); err == nil {
			return changes, nil
		}
		err = s.discard(err)
	case errors.Is(err, io.EOF):
		if failure := s.commit(); failure != nil {
			err = failure
		}
	default:
		if kept, failure := s.keepPart(); kept {
			err = fmt.Errorf("%w\nwhat came before that is saved in %s", err, s.path)
		} else {
			err = errors.Join(err, failure)
		}
	}
	s.ended = err
	return nil, err
}

func (s *saver) Close() error {
	var err error
	if s.ended == nil {
		s.ended = fs.ErrClosed
		_, err = s.keepPart()
	}
	return errors.Join(err, s.Source.Close())
}

// keepPart settles the file of a capture that did not reach its end. Only a live
// one is worth keeping, as it cannot be read again.
func (s *saver) keepPart() (kept bool, err error) {
	if !s.Info().Live {
		s.file.Discard()
		return false, nil
	}
	if existing, err := os.Stat(s.path); err == nil && existing.Size() > 0 {
		return false, s.discard(errors.New("the capture did not reach its end, so the file already there is left as it was"))
	}
	if err = s.commit(); errors.Is(err, srwrite.ErrEmpty) {
		return false, nil
	}
	return err == nil, err
}

func (s *saver) commit() error {
	err := s.writer.Close()
	if err == nil {
		err = s.file.Commit()
	}
	if err != nil {
		return s.discard(err)
	}
	return nil
}

func (s *saver) discard(cause error) error {
	s.file.Discard()
	return fmt.Errorf("cannot save %s: %w", s.path, withoutPath(cause)) // Its path is the temporary one.
}
