package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Heights in a waveform, in pixels.
const (
	waveTop    = 36
	laneHeight = 24
	laneStep   = 40
	axisHeight = 20
)

// reach is how far from a span an edge is still shown, in lengths of the span.
const reach = 6

// waveform is a finding's edges, drawn to scale.
type waveform struct {
	Lanes []lane
	// From and To mark the span that Label names, around Middle.
	From, To, Middle, Width percent
	Label, Caption          string
	Ticks                   []tick
	Floor, Height           int
}

// lane is one line, as SVG paths. Known runs from the first edge to the last,
// Beyond continues it, and Unknown covers what is neither high nor low.
type lane struct {
	Name                   string
	Middle                 int
	Known, Beyond, Unknown string
}

// window is the part of the capture that a drawing shows.
type window struct{ from, to trace.Time }

func (w window) x(t trace.Time) percent {
	return percent(100 * float64(min(max(t, w.from), w.to)-w.from) / float64(max(w.to-w.from, 1)))
}

func newWaveform(f decode.Finding) *waveform {
	w := f.Waveform
	if w == nil || len(w.Edges) == 0 {
		return nil
	}
	view := windowAround(w)
	drawing := &waveform{From: view.x(w.From), To: view.x(w.To), Label: printable(w.Label, shortText), Ticks: view.ticks(w.From)}
	drawing.Width = drawing.To - drawing.From
	// The label must fit on a narrow screen too.
	drawing.Middle = min(max(drawing.From+drawing.Width/2, 18), 82)
	for _, line := range decode.Lines() {
		if w.Lines&line != 0 {
			drawing.Lanes = append(drawing.Lanes, newLane(line, w.Edges, view, waveTop+laneStep*len(drawing.Lanes)))
		}
	}
	drawing.Floor = waveTop + laneStep*len(drawing.Lanes) - 4
	drawing.Height = drawing.Floor + axisHeight
	drawing.Caption = fmt.Sprintf("0 is %s.", words.Instant(w.From))
	if r := f.Rule.Rule(); r.From != "" {
		drawing.Caption = fmt.Sprintf("From %s to %s. %s", r.From, r.To, drawing.Caption)
	}
	if view.from < w.Edges[0].Time || w.Edges[len(w.Edges)-1].Time < view.to {
		drawing.Caption += " Dotted: edges not kept."
	}
	return drawing
}

// windowAround shows as many of the edges as leave the span wide enough to see.
func windowAround(w *decode.Waveform) window {
	unit := w.To - w.From
	if unit == 0 {
		unit = usualGap(w.Edges)
	}
	view := window{w.From - unit/4, w.To + unit/4}
	for _, edge := range w.Edges {
		if max(w.From-edge.Time, edge.Time-w.To)/reach <= unit {
			view = window{min(view.from, edge.Time), max(view.to, edge.Time)}
		}
	}
	margin := max(view.to-view.from, trace.Nanosecond) / 12
	return window{view.from - margin, view.to + margin}
}

// usualGap is the median time from one edge to the next.
func usualGap(edges []decode.Edge) trace.Time {
	if len(edges) < 2 {
		return trace.Microsecond
	}
	gaps := make([]trace.Time, len(edges)-1)
	for i := range gaps {
		gaps[i] = edges[i+1].Time - edges[i].Time
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

// ticks marks round times from an origin.
func (w window) ticks(origin trace.Time) []tick {
	const most = 6
	step := trace.Picosecond
	for i := 0; (w.to-w.from)/step >= most; i++ {
		if i%3 == 1 {
			step = step / 2 * 5
		} else {
			step *= 2
		}
	}
	var ticks []tick
	for offset := (w.from - origin) / step * step; origin+offset <= w.to; offset += step {
		label := offset.String()
		if offset == 0 {
			label = "0"
		}
		if x := w.x(origin + offset); 5 < x && x < 95 {
			ticks = append(ticks, tick{x, label})
		}
	}
	return ticks
}

func newLane(line decode.Line, edges []decode.Edge, view window, top int) lane {
	y := func(high bool) int {
		if high {
			return top
		}
		return top + laneHeight
	}
	first, last := edges[0], edges[len(edges)-1]
	var known, unknown strings.Builder
	level := y(first.WasHigh(line))
	beyond := fmt.Sprintf("M0 %dH%s", level, view.x(first.Time))
	for i, edge := range edges {
		from, to := view.x(edge.Time), percent(100)
		if i+1 < len(edges) {
			to = view.x(edges[i+1].Time)
		}
		was := level
		level = y(edge.High&line != 0)
		if edge.Unknown&line != 0 {
			fmt.Fprintf(&unknown, "M%s %dH%sv%dH%[1]sz", from, top, to, laneHeight)
			continue
		}
		if was != level && view.from <= edge.Time && edge.Time <= view.to {
			fmt.Fprintf(&known, "M%s %dV%d", from, was, level)
		}
		if i+1 < len(edges) && from < to {
			fmt.Fprintf(&known, "M%s %dH%s", from, level, to)
		}
	}
	if last.Unknown&line == 0 {
		beyond += fmt.Sprintf("M%s %dH100", view.x(last.Time), level)
	}
	return lane{Name: line.String(), Middle: top + laneHeight/2, Known: known.String(), Beyond: beyond, Unknown: unknown.String()}
}
