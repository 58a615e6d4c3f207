package decode

import (
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// longestGlitch is the shortest pulse that any built-in chip is sure to take.
const longestGlitch = 160 * trace.Nanosecond

func mayBeGlitch(width, period trace.Time) bool { return width < longestGlitch || 2*width < 3*period }

// glitches gathers the stray pulses in broken frames, to suggest a filter.
type glitches struct {
	lines Line
	// widest is the widest of them, and usual the narrowest proper pulse of CL.
	widest, usual trace.Time
	first         trace.Time
}

// usualPulse returns a width of CL's pulses that only the odd one falls short of.
func usualPulse(t *bus.Transfer) trace.Time {
	const enough = 128
	widths := make([]trace.Time, 0, enough)
	for _, width := range t.Pulses(CL, t.FirstClock) {
		if widths = append(widths, width); len(widths) == enough {
			break
		}
	}
	if len(widths) < bus.AddressBits {
		return 0
	}
	slices.Sort(widths)
	return widths[len(widths)/4]
}

// search looks through a broken transfer for pulses far shorter than its clock's.
func (g *glitches) search(t *bus.Transfer, period trace.Time, before []strayPulse) {
	usual := usualPulse(t)
	if usual == 0 {
		usual = g.usual
	}
	note := func(line Line, start, width trace.Time) {
		if !mayBeGlitch(width, period) || 3*width > usual {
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
	for _, line := range []Line{CE, CL, DI, DO} {
		for start, width := range t.Pulses(line, 0) {
			if line == CE || start >= t.Edges[t.FirstClock].Time-4*usual {
				note(line, start, width)
			}
		}
	}
}

// strayPulse is a pulse of CE without clocks.
type strayPulse struct{ start, width trace.Time }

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

// addressWithoutGlitches reads the address as it would be without the stray
// pulses of CL in it, and reports whether there were any.
func addressWithoutGlitches(t *bus.Transfer, period trace.Time) (address chip.Address, glitched bool) {
	if t.AddressClocks <= bus.AddressBits {
		return 0, false
	}
	usual := usualPulse(t)
	var clock []bus.Edge
	for _, edge := range t.Edges[:t.Data()] {
		if edge.Changed&CL == 0 {
			continue
		}
		if last := len(clock) - 1; last >= 0 && mayBeGlitch(edge.Time-clock[last].Time, period) && 3*(edge.Time-clock[last].Time) <= usual {
			clock, glitched = clock[:last], glitched || edge.Time >= t.Edges[t.FirstClock].Time
		} else {
			clock = append(clock, edge)
		}
	}
	for _, edge := range clock {
		if edge.Rises(CL) {
			address = address>>1 | chip.Address(edge.High&DI/DI)<<(bus.AddressBits-1)
		}
	}
	return address, glitched
}
