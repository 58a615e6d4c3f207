// Package pipeline reads a file's chunks ahead of the decoder, works on them in
// parallel and hands them over in order, in a fixed set of reused buffers.
package pipeline

import (
	"io/fs"
	"runtime"
	"sync"
)

// maxWorkers keeps the buffers in flight, and so memory, the same on any machine.
const maxWorkers = 4

// Pipeline yields jobs of type J in the order in which they were filled.
type Pipeline[J any] struct {
	free    chan *slot[J]
	ordered chan *slot[J]
	stop    chan struct{}
	once    sync.Once
	err     error
	// lent is the caller's, and spent those that it has had and that are not yet free.
	lent  *slot[J]
	spent []*slot[J]

	filling sync.Mutex
	ended   bool
}

type slot[J any] struct {
	job  J
	err  error
	done chan struct{}
}

// Start begins filling jobs. Calls to fill never overlap; each is followed by
// work on the same goroutine, while the chunk is still in that core's cache.
// A job starts as J's zero value and keeps its contents between uses. When
// fill returns an error, io.EOF at the end, its job is dropped and Next
// returns that error after the jobs before it.
func Start[J any](fill func(*J) error, work func(*J)) *Pipeline[J] {
	workers := min(runtime.GOMAXPROCS(0), maxWorkers)
	slots := 2*workers + 2
	p := &Pipeline[J]{
		free:    make(chan *slot[J], slots),
		ordered: make(chan *slot[J], slots),
		stop:    make(chan struct{}),
	}
	for range slots {
		p.free <- &slot[J]{done: make(chan struct{}, 1)}
	}
	for range workers {
		go func() {
			for s := p.fillNext(fill); s != nil; s = p.fillNext(fill) {
				if s.err == nil {
					work(&s.job)
				}
				s.done <- struct{}{}
			}
		}()
	}
	return p
}

func (p *Pipeline[J]) fillNext(fill func(*J) error) *slot[J] {
	var s *slot[J]
	select {
	case s = <-p.free:
	case <-p.stop:
		return nil
	}
	p.filling.Lock()
	defer p.filling.Unlock()
	if p.ended {
		return nil
	}
	s.err = fill(&s.job)
	p.ended = s.err != nil
	p.ordered <- s
	return s
}

// Next returns the next finished job, which is the caller's until the next call.
func (p *Pipeline[J]) Next() (*J, error) {
	if p.err != nil {
		return nil, p.err
	}
	if p.lent != nil {
		p.spent = append(p.spent, p.lent)
	}
	// To wake a worker takes as long as much of a job, so it waits until there are several to do.
	if len(p.ordered) <= len(p.spent) {
		for _, s := range p.spent {
			p.free <- s
		}
		p.spent = p.spent[:0]
	}
	p.lent = <-p.ordered
	<-p.lent.done
	if p.err = p.lent.err; p.err != nil {
		return nil, p.err
	}
	return &p.lent.job, nil
}

// Close ends the workers. It does not wait for them, as one may be blocked
// reading a pipe.
func (p *Pipeline[J]) Close() {
	p.once.Do(func() { close(p.stop) })
	p.err = fs.ErrClosed
}
