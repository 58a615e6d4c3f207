package decode

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
)

// maxQueued bounds the changes that wait for an earlier one to be decided.
const maxQueued = 1 << 14

// eventQueue hands events to the receiver, the changes of state in order of time.
type eventQueue struct {
	// yield is nil if nobody wants events, which then need not be built.
	yield   func(Event) bool
	stopped bool
	waiting []queued
}

type queued struct {
	time     trace.Time
	event    Event
	listener *listener
}

func (q *eventQueue) wanted() bool { return q.yield != nil && !q.stopped }

func (q *eventQueue) send(event Event) {
	if q.wanted() {
		q.stopped = !q.yield(event)
	}
}

func (q *eventQueue) enqueue(at trace.Time, event Event, l *listener) {
	index := len(q.waiting)
	for index > 0 && q.waiting[index-1].time > at {
		index--
	}
	q.waiting = slices.Insert(q.waiting, index, queued{at, event, l})
}

// release sends the changes up to a time before which no other can still come.
func (q *eventQueue) release(until trace.Time) {
	sent := 0
	for ; sent < len(q.waiting) && (q.waiting[sent].time <= until || len(q.waiting)-sent > maxQueued); sent++ {
		q.waiting[sent].listener.complete(q.waiting[sent].event)
		q.send(q.waiting[sent].event)
	}
	q.waiting = slices.Delete(q.waiting, 0, sent)
}

// listener is the [device.Listener] that queues one device's changes.
type listener struct {
	queue *eventQueue
	// told is the device's state as the events sent so far have told it.
	told State
}

// begin gives the state from which a device's model starts.
func (l *listener) begin(first State) {
	first.Keys = l.told.Keys
	l.told = first
}

func (l *listener) Stepped(s device.State) { l.queue.enqueue(s.Time, &Step{stateOf(s)}, l) }

func (l *listener) Updated(before, after device.State, frame int, cut bool) {
	update := &Update{Before: stateOf(before), After: stateOf(after), Start: after.Began, Frame: frame, Cut: cut}
	update.After.InUpdate = cut
	l.queue.enqueue(after.Time, update, l)
}

func (l *listener) KeyChanged(now trace.Time, key chip.Key, down, inferred bool) {
	l.queue.enqueue(now, &KeyChange{State: State{Time: now}, Key: key, Down: down, Inferred: inferred}, l)
}

// complete gives an event the part of the state that other events have set.
func (l *listener) complete(event Event) {
	switch e := event.(type) {
	case *Step:
		e.Keys = l.told.Keys
		l.told = e.State
	case *Update:
		e.Before.Keys, e.After.Keys = l.told.Keys, l.told.Keys
	case *KeyChange:
		keys := slices.DeleteFunc(slices.Clone(l.told.Keys), func(key chip.Key) bool { return key == e.Key })
		if e.Down {
			keys = append(keys, e.Key)
			slices.Sort(keys)
		}
		l.told.Time = e.Time
		l.told.Keys = keys
		l.told.KeysKnown = true
		e.State = l.told
	}
}
