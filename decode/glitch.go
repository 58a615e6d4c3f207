package decode

import (
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

const (
	// longestGlitch is the shortest pulse that every built-in chip is sure to take.
	longestGlitch = 160 * trace.Nanosecond
	// glitchRatio is how many times shorter than the clock's own pulses a glitch is.
	glitchRatio = 3
)

func mayBeGlitch(width, period trace.Time) bool {
	return width < longestGlitch || isOneSample(width, period)
}

// clockPulses parts the pulses of CL in a transfer into glitches, if there seem
// to be any, and the rest. It returns the widest of the one and the narrowest
// of the other, each 0 if there are none.
func clockPulses(t *bus.Transfer, period trace.Time) (glitch, usual trace.Time) {
	const enough = 512
	widths := make([]trace.Time, 0, enough)
	for _, width := range t.Pulses(CL, t.FirstClock) {
		if widths = append(widths, width); len(widths) == enough {
			break
		}
	}
	if len(widths) < bus.AddressBits {
		return 0, 0
	}
	slices.Sort(widths)
	// A glitch leaves two pieces of the pulse that it cuts, which may be short too.
	for i := 0; i < 3*len(widths)/4 && mayBeGlitch(widths[i], period); i++ {
		if usual = widths[min(3*(i+1), (i+len(widths))/2)]; widths[i+1] > 2*widths[i] && usual >= glitchRatio*widths[i] {
			return widths[i], usual
		}
	}
	return 0, widths[len(widths)/4]
}

// deglitched reads a transfer as it would be without CL's pulses up to a width.
// The address is 0 if it would be too short.
func deglitched(t *bus.Transfer, width trace.Time) (address chip.Address, clocks int) {
	var clock []bus.Edge
	for _, edge := range t.Edges {
		switch last := len(clock) - 1; {
		case edge.Falls(CE) && edge.Time < t.Start:
			clock = clock[:0]
		case edge.Changed&CL == 0:
		case last >= 0 && edge.Time-clock[last].Time <= width:
			clock = clock[:last]
		default:
			clock = append(clock, edge)
		}
	}
	addressClocks := 0
	for _, edge := range clock {
		if edge.Rises(CL) && edge.Time >= t.Edges[t.Data()].Time {
			clocks++
		} else if edge.Rises(CL) {
			address, addressClocks = address>>1|chip.Address(edge.High&DI/DI)<<(bus.AddressBits-1), addressClocks+1
		}
	}
	if addressClocks < bus.AddressBits {
		return 0, clocks
	}
	return address, clocks
}

// mends returns the width of the glitches on CL without which a transfer would
// be a chip's frame, and that frame's address. The width is 0 if there are none.
func (r *router) mends(t *bus.Transfer) (width trace.Time, address chip.Address) {
	if width, _ = clockPulses(t, r.resolution.Period); width == 0 || t.Clocks == 0 {
		return 0, 0
	}
	address, clocks := deglitched(t, width)
	if detect.Taker(r.candidates, address, clocks) == nil {
		return 0, 0
	}
	return width, address
}

// meantFor returns a transfer's address or, if glitches on CL have shifted that
// away from a chip's, the chip's.
func (r *router) meantFor(t *bus.Transfer) chip.Address {
	if t.AddressClocks > bus.AddressBits && detect.Taker(r.candidates, t.Address, t.Clocks) == nil {
		if width, address := r.mends(t); width > 0 {
			return address
		}
	}
	return t.Address
}

// glitches gathers the stray pulses in broken frames, to suggest a filter.
type glitches struct {
	lines Line
	// widest is the widest of them, and usual the narrowest proper pulse of CL.
	widest, usual trace.Time
	first         trace.Time
	// latestUsual stands in for a transfer with too few clocks to have its own.
	latestUsual trace.Time
}

// strayPulse is a pulse of CE without clocks.
type strayPulse struct{ start, width trace.Time }

// search looks through a broken transfer, and the empty pulses before it, for
// pulses far shorter than its clock's.
func (g *glitches) search(r *router, t *bus.Transfer, before []strayPulse) {
	period := r.resolution.Period
	_, usual := clockPulses(t, period)
	if usual == 0 {
		usual = g.latestUsual
	}
	g.latestUsual = usual
	note := func(line Line, start, width trace.Time) {
		if !mayBeGlitch(width, period) || glitchRatio*width > usual {
			return
		}
		if g.lines == 0 {
			g.first, g.usual = start, usual
		}
		g.lines, g.widest, g.usual = g.lines|line, max(g.widest, width), min(g.usual, usual)
	}
	for _, pulse := range before {
		note(CE, pulse.start, pulse.width)
	}
	lines := []Line{CE, DI, DO}
	if r.current.frame.Kind == Other {
		lines = nil
	}
	// Short pulses of CL may as well be the firmware's clocks, unless the frame is better without them.
	widest, _ := r.mends(t)
	for _, line := range append(lines, CL) {
		for start, width := range t.Pulses(line, 0) {
			if line == CE || start >= t.Edges[t.FirstClock].Time-4*usual && (line != CL || width <= widest) {
				note(line, start, width)
			}
		}
	}
}

func (g *glitches) hint(period trace.Time) string {
	if g.lines == 0 {
		return ""
	}
	// A round value that is clear of the glitches, and of the proper pulses.
	width := trace.Nanosecond
	for step := 0; width < 2*g.widest; step++ {
		width = width * [...]trace.Time{20, 25, 20}[step%3] / 10
	}
	width = min(width, (g.widest+g.usual)/2)
	return fmt.Sprintf("broken frames hold pulses of %s or less on %s, the first at %s. If the probe picked them up, "+
		"--deglitch %s drops them; if they are on the board, the chip may see them too",
		words.Span(g.widest, period), g.lines, words.Instant(g.first), words.Flag(width))
}
