package capture

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/safe"
)

// finish ties a reader's source to the input's name and open files.
func (in *input) finish(source trace.Source, err error) (trace.Source, error) {
	if err != nil {
		_ = in.close() // The first failure is the one to report.
		return nil, in.named(err)
	}
	s := &namedSource{Source: source, in: in}
	if stopper, ok := source.(trace.Stopper); ok {
		return stoppableSource{s, stopper}, nil
	}
	return s, nil
}

func (in *input) named(err error) error { return fmt.Errorf("%s: %w", safe.Text(in.name), err) }

func (in *input) onClose(release func() error) { in.releases = append(in.releases, release) }

func (in *input) close() error {
	var err error
	for _, release := range slices.Backward(in.releases) {
		err = errors.Join(err, release())
	}
	in.releases = nil
	return err
}

type namedSource struct {
	trace.Source
	in *input
}

type stoppableSource struct {
	*namedSource
	trace.Stopper
}

func (s *namedSource) Next() ([]trace.Change, error) {
	changes, err := s.Source.Next()
	switch {
	case err == nil:
		return changes, nil
	case errors.Is(err, io.EOF):
		if s.in.size > 0 {
			s.in.report(s.in.size)
		}
		return nil, io.EOF
	}
	return nil, s.in.named(err)
}

func (s *namedSource) Close() error {
	if err := errors.Join(s.Source.Close(), s.in.close()); err != nil {
		return s.in.named(err)
	}
	return nil
}
