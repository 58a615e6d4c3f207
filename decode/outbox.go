package decode

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// maxQueued bounds the changes that wait for an earlier one to be decided.
const maxQueued = 1 << 14

// outbox hands events to the receiver, the changes of state in order of time.
type outbox struct {
	// yield is nil if nobody wants events, which then need not be built.
	yield   func(Event) bool
	stopped bool
	queue   []queued
}

type queued struct {
	time  trace.Time
	event Event
	view  *view
}

// view is a chip's state as the events sent so far have told it.
type view struct{ State }

func (o *outbox) wanted() bool { return o.yield != nil && !o.stopped }

func (o *outbox) send(event Event) {
	if o.wanted() {
		o.stopped = !o.yield(event)
	}
}

func (o *outbox) enqueue(at trace.Time, event Event, v *view) {
	index := len(o.queue)
	for index > 0 && o.queue[index-1].time > at {
		index--
	}
	o.queue = slices.Insert(o.queue, index, queued{at, event, v})
}

// release sends the changes up to a time before which no other can still come.
func (o *outbox) release(until trace.Time) {
	sent := 0
	for ; sent < len(o.queue) && (o.queue[sent].time <= until || len(o.queue)-sent > maxQueued); sent++ {
		o.queue[sent].view.complete(o.queue[sent].event)
		o.send(o.queue[sent].event)
	}
	o.queue = slices.Delete(o.queue, 0, sent)
}

// complete gives an event the part of the state that other events have set.
func (v *view) complete(event Event) {
	switch e := event.(type) {
	case *Step:
		e.Keys = v.Keys
		v.State = e.State
	case *Update:
		e.Before.Keys, e.After.Keys = v.Keys, v.Keys
	case *KeyChange:
		keys := slices.DeleteFunc(slices.Clone(v.Keys), func(key chip.Key) bool { return key == e.Key })
		if e.Down {
			keys = append(keys, e.Key)
			slices.Sort(keys)
		}
		v.Time, v.Keys, v.KeysKnown = e.Time, keys, true
		e.State = v.State
	}
}
