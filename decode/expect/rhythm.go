package expect

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/internal/latch"
)

// rhythm learns with which block the firmware ends its updates, to tell whether
// the capture ends inside one.
type rhythm struct {
	last *decode.Frame
	// latest has each block's latest frame, and rest the longest pause after it.
	latest   map[string]int
	rest     map[string]trace.Time
	repeated bool
}

func (r *rhythm) add(write *decode.Frame) {
	if r.last == nil {
		r.latest, r.rest = map[string]int{}, map[string]trace.Time{}
	} else {
		r.rest[r.last.DD] = max(r.rest[r.last.DD], write.Start-r.last.End)
	}
	r.repeated = r.repeated || r.latest[write.DD] > 0
	r.last, r.latest[write.DD] = write, write.Index
}

// cuts reports whether a capture's last update may have had more blocks to come.
func (r *rhythm) cuts(u *decode.Update, end trace.Time) bool {
	if !r.repeated || u.Frame == 0 || u.After.Suspect || u.After.Layout == nil || end-r.last.End > latch.Window {
		return false
	}
	// Where the pauses are alike, the blocks are taken to come in order.
	closer, longest := "", trace.Time(0)
	for _, block := range u.After.Layout.Blocks {
		if rest := r.rest[block.DD]; r.latest[block.DD] > 0 && 2*rest >= longest {
			closer, longest = block.DD, max(longest, rest)
		}
	}
	return r.latest[closer] < u.Frame
}
