package decode

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

func TestChangesWaitUntilTheirTimeIsSettledOrTheyAreTooMany(t *testing.T) {
	for name, test := range map[string]struct {
		queued int
		until  trace.Time
		sent   int
	}{
		"up to and at the time": {5, 3, 3},
		"as many as may wait":   {maxQueued, 0, 0},
		"two more":              {maxQueued + 2, 0, 2},
	} {
		sent := 0
		q := &eventQueue{yield: func(Event) bool {
			sent++
			return true
		}}
		l, step := &listener{queue: q}, &Step{}
		for at := range trace.Time(test.queued) {
			q.enqueue(at+1, step, l)
		}
		q.release(test.until)
		if sent != test.sent {
			t.Errorf("%s: sent %d, want %d", name, sent, test.sent)
		}
	}
}
