//go:build libsigrok && cgo

package libsigrok

import (
	"io/fs"
	"sync"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// maxQueued changes may wait for the reader: 6 MiB, or many seconds of a CCB bus.
const maxQueued = 256 << 10

// queue passes changes from the library's thread to the reader.
type queue struct {
	mutex   sync.Mutex
	changed sync.Cond
	// The reader has lent, while waiting fills up.
	waiting, lent []trace.Change
	// err follows the last change.
	err error
}

func newQueue() *queue {
	// Growing would leave garbage, while room that is never used costs no memory.
	const room = maxQueued + pieceSamples + 1
	q := &queue{waiting: make([]trace.Change, 0, room), lent: make([]trace.Change, 0, room)}
	q.changed.L = &q.mutex
	return q
}

// put adds changes, or reports that the queue is full and it was not to wait.
func (q *queue) put(changes []trace.Change, wait bool) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.waiting) >= maxQueued {
		if !wait {
			return false
		}
		q.changed.Wait()
	}
	if q.err == nil {
		q.waiting = append(q.waiting, changes...)
		q.changed.Broadcast()
	}
	return true
}

func (q *queue) end(err error) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if q.err == nil {
		q.err = err
	}
	q.changed.Broadcast()
}

// abandon drops what waits and all that is put later.
func (q *queue) abandon() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.waiting, q.err = nil, fs.ErrClosed
	q.changed.Broadcast()
}

func (q *queue) take() ([]trace.Change, error) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.waiting) == 0 {
		if q.err != nil {
			return nil, q.err
		}
		q.changed.Wait()
	}
	q.lent, q.waiting = q.waiting, q.lent[:0]
	q.changed.Broadcast()
	return q.lent, nil
}
