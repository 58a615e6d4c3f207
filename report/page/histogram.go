package page

import (
	"fmt"
	"math"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Sizes in a histogram: across in percent, and up in pixels.
const (
	barWidth    percent = 1.6
	axisMargin  percent = 7
	tickSpacing percent = 17
	chartFloor          = 30
	tallestBar          = 27
	shortestBar         = 5
)

// histogram shows a rule's measurements against its limit.
type histogram struct {
	Label string
	Limit percent
	// Forbidden is beyond the limit, and Blur within a sample of it.
	Forbidden, Blur band
	Bars            []bar
	Ticks           []tick
}

type band struct{ X, Width percent }

type bar struct {
	band
	Y, Height int
	Tone      tone
	Title     string
}

// logAxis places times by their logarithm. A time of 0 has the left end to itself.
type logAxis struct{ least, most float64 }

func (a logAxis) x(t trace.Time) percent {
	if t <= 0 {
		return barWidth
	}
	return min(max(axisMargin+(100-2*axisMargin)*percent(math.Log(float64(t)/a.least)/math.Log(a.most/a.least)), 0), 100)
}

func (a logAxis) ticks() []tick {
	var ticks []tick
	for t := trace.Picosecond; t < trace.MaxTime; t *= 10 {
		if x := a.x(t); axisMargin <= x && x <= 100-axisMargin/2 && (len(ticks) == 0 || x-ticks[len(ticks)-1].X >= tickSpacing) {
			ticks = append(ticks, tick{x, t.String()})
		}
	}
	return ticks
}

func newHistogram(row decode.RuleResult, resolution trace.Time) *histogram {
	if len(row.Histogram) == 0 {
		return nil
	}
	// Over two decades, so that the axis has two labels.
	const around = 10.5
	limit := float64(max(row.Required, 1))
	axis, all := logAxis{limit / around, limit * around}, decode.Bin{}
	for _, bin := range row.Histogram {
		if all = merged(all, bin); bin.Min > 0 {
			axis = logAxis{min(axis.least, float64(bin.Min)), max(axis.most, float64(bin.Max))}
		}
	}
	h := &histogram{Limit: axis.x(row.Required), Ticks: axis.ticks(), Label: binInWords(all, resolution)}
	if h.Forbidden = (band{0, h.Limit}); row.Rule.Rule().Maximum {
		h.Forbidden = band{h.Limit, 100 - h.Limit}
	}
	if resolution > 0 {
		from := axis.x(row.Required - resolution)
		h.Blur = band{from, axis.x(row.Required+resolution) - from}
	}
	h.Bars = newBars(row, axis, resolution)
	return h
}

// newBars joins the bins that would overlap, unless they differ in outcome.
func newBars(row decode.RuleResult, axis logAxis, resolution trace.Time) []bar {
	var bins []decode.Bin
	var bars []bar
	tallest := 0
	for _, bin := range row.Histogram {
		x, outcome := axis.x(bin.Min)-barWidth/2, binTone(row, bin, resolution)
		if last := len(bars) - 1; last < 0 || x >= bars[last].X+barWidth || outcome != bars[last].Tone {
			bins, bars = append(bins, decode.Bin{}), append(bars, bar{band: band{x, barWidth}, Tone: outcome})
		}
		last := &bins[len(bins)-1]
		*last = merged(*last, bin)
		tallest = max(tallest, last.Count)
	}
	for i, bin := range bins {
		// By the square root, and never too short to see: the rare ones matter most.
		height := max(int(tallestBar*math.Sqrt(float64(bin.Count)/float64(tallest))), shortestBar)
		bars[i].Y, bars[i].Height, bars[i].Title = chartFloor-height, height, binInWords(bin, resolution)
	}
	return bars
}

// binTone colours a bin by its worst measurement. The decoder has the verdicts,
// so a colour is used only if the rule has such measurements, and none says "pass".
func binTone(row decode.RuleResult, bin decode.Bin, resolution trace.Time) tone {
	slack := bin.Min - row.Required
	if row.Rule.Rule().Maximum {
		slack = row.Required - bin.Max
	}
	switch {
	case row.Violations > 0 && slack < 0 && (slack <= -resolution || row.Unresolved == 0):
		if row.Severity == rule.Error {
			return bad
		}
		return wary
	case row.Unresolved > 0 && slack < resolution:
		return unsure
	}
	return neutral
}

func merged(a, b decode.Bin) decode.Bin {
	if a.Count == 0 {
		return b
	}
	return decode.Bin{Min: min(a.Min, b.Min), Max: max(a.Max, b.Max), Count: a.Count + b.Count}
}

func binInWords(bin decode.Bin, resolution trace.Time) string {
	least, most := words.Span(bin.Min, resolution), words.Span(bin.Max, resolution)
	if least == most {
		return fmt.Sprintf("%s of %s", words.Count(bin.Count, "measurement"), least)
	}
	return fmt.Sprintf("%s from %s to %s", words.Count(bin.Count, "measurement"), least, most)
}
