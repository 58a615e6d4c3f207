package decode

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
)

// requestLag is how long after a transfer a request that it hid may take to show.
const requestLag = 100 * trace.Microsecond

// keypad follows which keys are down. The chip never says that all are up: its
// requests just stop.
type keypad struct {
	monitor  *monitor
	down     []chip.Key
	lastRead [2]trace.Time // CE's rise and fall
	// While waiting, keys are down and no request has followed their read. If
	// none has by the deadline, they are taken to have gone up at rescanned.
	waiting             bool
	rescanned, deadline trace.Time
	// extended is set once a transfer has put the deadline off.
	extended, doIsLow bool
}

// apply takes a valid read. Keys that it does not reach stay as they are.
func (k *keypad) apply(now trace.Time, levels []chip.Level) (changed bool) {
	for _, down := range []bool{false, true} {
		for i, level := range levels {
			if key := chip.Key(i + 1); level == levelOf(down) && slices.Contains(k.down, key) != down {
				k.set(now, key, down, false)
				changed = true
			}
		}
	}
	usual, longest := k.monitor.rescan()
	k.waiting, k.rescanned, k.deadline = len(k.down) > 0 && usual > 0, now+usual, now+longest
	k.extended = false
	return changed
}

func (k *keypad) set(now trace.Time, key chip.Key, down, inferred bool) {
	if index, _ := slices.BinarySearch(k.down, key); down {
		k.down = slices.Insert(k.down, index, key)
	} else {
		k.down = slices.Delete(k.down, index, index+1)
	}
	if out := &k.monitor.router.out; out.wanted() {
		out.enqueue(now, &KeyChange{State: State{Time: now}, Key: key, Down: down, Inferred: inferred}, &k.monitor.view)
	}
}

func (k *keypad) releaseAll(now trace.Time) {
	for k.waiting = false; len(k.down) > 0; {
		k.set(now, k.down[0], false, true)
	}
}

func (k *keypad) idle(edge bus.Edge) {
	if edge.High&CE == 0 {
		k.doIsLow, k.waiting = edge.High&DO == 0, k.waiting && !edge.Falls(DO)
	}
}

// transferred allows for any transfer hiding a request while CE is high.
func (k *keypad) transferred(t *bus.Transfer) {
	last := t.Edges[len(t.Edges)-1]
	k.doIsLow = last.High&DO == 0
	if k.deadline < t.End+requestLag && !k.extended {
		k.deadline, k.extended = t.End+requestLag, true
	}
}

// passTime returns the time from which a release may still be inferred.
func (k *keypad) passTime(now trace.Time) trace.Time {
	switch {
	case !k.waiting:
	case now < k.deadline:
		return k.rescanned
	case k.doIsLow:
		k.waiting = false
	default:
		k.releaseAll(k.rescanned)
	}
	return now
}

// end settles for the usual oscillator, as the capture will not show more.
func (k *keypad) end(now trace.Time) {
	k.deadline = min(k.deadline, k.lastRead[1]+withDrift(k.rescanned-k.lastRead[1]))
	k.passTime(now)
}

// withDrift allows for an RC oscillator drifting, and a scan not starting with the read.
func withDrift(rescan trace.Time) trace.Time { return rescan + rescan/4 }
