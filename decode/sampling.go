package decode

import (
	"fmt"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
)

func isOneSample(width, period trace.Time) bool { return 2*width < 3*period }

// narrowPulses counts the pulses of CL that lasted only a sample. Where there
// are such, others may have fallen between two samples.
func narrowPulses(t *bus.Transfer, period trace.Time) int {
	count := 0
	for _, width := range t.Pulses(CL, t.FirstClock) {
		if isOneSample(width, period) {
			count++
		}
	}
	return count
}

// watchSampling notes a bus whose clocks are legal but as short as a sample. A
// later frame may then lack clocks without showing a narrow one itself.
func (r *router) watchSampling(t *bus.Transfer) {
	// One or two may be glitches.
	const several = 3
	if period := r.resolution.Period; !r.narrow && r.current.frame.Index < maxHeldFrames && period > longestGlitch && (!t.Addressed() || detect.Neighbour(t.Address) == "") {
		r.narrow = narrowPulses(t, period) >= several
	}
}

// tooSlowFor reports whether the capture may have missed clocks of a transfer
// that should have so many.
func (r *router) tooSlowFor(t *bus.Transfer, clocks int) bool {
	period := r.resolution.Period
	if period == 0 {
		return false
	}
	// A clock near the sample rate looks like a slow one, but CE's pulse stays short.
	aliased := period > longestGlitch && t.End-t.Start < 2*period*trace.Time(clocks)
	return r.narrow || aliased || narrowPulses(t, period) > 0
}

// likelyClocks returns how many clocks a transfer without an address should have
// had: its own if that suits a chip, and else the most that any takes.
func (r *router) likelyClocks(t *bus.Transfer) int {
	most := 0
	for _, c := range r.candidates {
		if c.FrameBits == t.Clocks || c.Keys != nil && detect.Takes(c, c.Keys.Address, t.Clocks) {
			return t.Clocks
		}
		most = max(most, c.FrameBits)
	}
	return most
}

// slowHint is a line for an error about a capture in which nothing was found,
// if its sample rate could be the reason.
func slowHint(resolution trace.Resolution) string {
	if resolution.Period <= longestGlitch {
		return ""
	}
	return fmt.Sprintf("\nhint: at a sample every %s the capture may be too slow to see the clocks; it needs four samples a clock or more", resolution.Period)
}
