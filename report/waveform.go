package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/report/internal/terminal"
)

const (
	waveIndent = 9
	// waveMargin is the columns before the first edge and after the last.
	waveMargin = 3
	// widestGap keeps a long pause from pushing the edges off the line.
	widestGap = 12
)

type waveGlyphs struct{ high, left, middle, right, point rune }

var (
	unicodeWave = waveGlyphs{'‾', '└', '─', '┘', '↑'}
	asciiWave   = waveGlyphs{'-', '|', '-', '|', '^'}
)

// columnsOf places times, in order, so that no two share a column. Short gaps
// are to scale with each other; long ones are cut.
func columnsOf(times []trace.Time, room int) []int {
	shortest := trace.Time(math.MaxInt64)
	for i := 1; i < len(times); i++ {
		shortest = min(shortest, times[i]-times[i-1])
	}
	columns := make([]int, len(times))
	for widest := widestGap; widest > 0; widest-- {
		least := min(3, (widest+2)/3)
		for i := range columns {
			if columns[i] = waveMargin; i > 0 {
				gap := math.Round(float64(least) * float64(times[i]-times[i-1]) / float64(shortest))
				columns[i] = columns[i-1] + int(min(gap, float64(widest)))
			}
		}
		if columns[len(columns)-1]+waveMargin < room {
			break
		}
	}
	return columns
}

// waveform draws the lines around a finding, and marks its span below them.
func (p *Printer) waveform(w *decode.Waveform) {
	if w == nil || len(w.Edges) == 0 {
		return
	}
	glyphs := unicodeWave
	if p.options.ASCII {
		glyphs = asciiWave
	}
	times := []trace.Time{w.From}
	for _, edge := range w.Edges {
		times = append(times, edge.Time)
	}
	// Edges past a long span's first are left out, so its end is not drawn either.
	whole := w.To <= w.Edges[len(w.Edges)-1].Time || w.From >= w.Edges[len(w.Edges)-1].Time
	if whole {
		times = append(times, w.To)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	columns := columnsOf(times, terminal.Width-waveIndent)
	column := func(t trace.Time) int { return columns[min(slices.Index(times, t)&math.MaxInt, len(times)-1)] }
	length := columns[len(columns)-1] + waveMargin

	for _, line := range decode.Lines() {
		if w.Lines&line != 0 {
			p.text.Write(fmt.Sprintf("    %-*s%s\n", waveIndent-4, line, string(drawLine(w.Edges, line, column, length, glyphs))))
		}
	}
	from, to := column(w.From), column(w.To)
	mark := string(glyphs.point)
	if to > from {
		mark = string(glyphs.left) + strings.Repeat(string(glyphs.middle), to-from-1) + string(glyphs.right)
	}
	if !whole {
		mark = string(glyphs.left) + strings.Repeat(string(glyphs.middle), length-from-1)
		to = length
	}
	label, lead := p.text.Clean(w.Label), waveIndent+from
	if waveIndent+to+2+len(label) > terminal.Width && len(label) < lead {
		p.text.Write(strings.Repeat(" ", lead-len([]rune(label))-1) + p.text.Paint(terminal.Bold, label+" "+mark) + "\n")
		return
	}
	p.text.Write(strings.Repeat(" ", lead) + p.text.Paint(terminal.Bold, mark+" "+label) + "\n")
}

func drawLine(edges []decode.Edge, line decode.Line, column func(trace.Time) int, length int, glyphs waveGlyphs) []rune {
	rest := func(high, unknown bool) rune {
		switch {
		case unknown:
			return 'x'
		case high:
			return glyphs.high
		}
		return '_'
	}
	drawn := slices.Repeat([]rune{rest(edges[0].WasHigh(line), false)}, length)
	for _, edge := range edges {
		at := column(edge.Time)
		for i := at + 1; i < length; i++ {
			drawn[i] = rest(edge.High&line != 0, edge.Unknown&line != 0)
		}
		switch {
		case edge.Rises(line):
			drawn[at] = '/'
		case edge.Falls(line):
			drawn[at] = '\\'
		case edge.Unknown&line != 0:
			drawn[at] = 'x'
		}
	}
	return drawn
}
