//go:build libsigrok && cgo

package libsigrok

import (
	"context"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// fileSource is the reader's end of a feed.
type fileSource struct {
	info   trace.Info
	queue  *queue
	cancel context.CancelFunc
	// released is closed once the worker has let go of the file or device.
	released chan struct{}
}

// start runs a job on a thread of its own, until it has described its capture.
func start(job func(*worker) error) (*fileSource, error) {
	wanted, cancel := context.WithCancel(context.Background())
	f := newFeed(wanted, cancel)
	s := &fileSource{queue: f.queue, cancel: cancel, released: make(chan struct{})}
	go func() {
		defer close(s.released)
		defer cancel()
		f.finish(work(f, job))
	}()
	var described bool
	if s.info, described = <-f.described; !described {
		_, err := s.queue.take()
		return nil, err
	}
	return s, nil
}

func (s *fileSource) Info() trace.Info { return s.info }

func (s *fileSource) Next() ([]trace.Change, error) { return s.queue.take() }

// Close does not wait, since an input module cannot be interrupted while it
// spells out a long pause.
func (s *fileSource) Close() error {
	s.cancel()
	s.queue.abandon()
	return nil
}

type deviceSource struct{ *fileSource }

func (s deviceSource) Stop() { s.cancel() }

// Close waits until the device is idle and can be opened again.
func (s deviceSource) Close() error {
	err := s.fileSource.Close()
	<-s.released
	return err
}
