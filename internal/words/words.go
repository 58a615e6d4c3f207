// Package words puts times, counts and lists the way that reports say them.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Span gives a length of time to the digits that a resolution supports, so
// that an exact 159.999 ns does not read as 160 ns.
func Span(t, resolution trace.Time) string {
	if resolution >= 2*trace.Nanosecond {
		t = trace.Time(math.Round(t.Nanoseconds())) * trace.Nanosecond
	}
	switch size := max(t, -t); {
	case size < trace.Microsecond:
		return strconv.FormatFloat(t.Nanoseconds(), 'f', -1, 64) + " ns"
	case size < 2*trace.Microsecond:
		return strconv.FormatFloat(float64(t)/float64(trace.Microsecond), 'f', -1, 64) + " µs"
	default:
		return t.String()
	}
}

// Measured is Span with the resolution after it: "83 ns (±42 ns)".
func Measured(t, resolution trace.Time) string {
	if resolution == 0 {
		return Span(t, 0)
	}
	return fmt.Sprintf("%s (±%s)", Span(t, resolution), Span(resolution, resolution))
}

// Instant gives a time of the capture to the microsecond: "4.191 203 s". In a log it is "line 17".
func Instant(t trace.Time) string {
	if line := t.Line(); line > 0 {
		return "line " + strconv.Itoa(line)
	}
	sign := ""
	if t < 0 {
		sign, t = "-", -t
	}
	micro := (t + trace.Microsecond/2) / trace.Microsecond
	fraction := strconv.Itoa(int(1e6 + micro%1e6)) // The 1 before it keeps its leading zeros.
	return sign + strconv.FormatInt(int64(micro/1e6), 10) + "." + fraction[1:4] + " " + fraction[4:] + " s"
}

// Flag gives a time as it is typed after a flag: "20ns".
func Flag(t trace.Time) string { return strings.NewReplacer(" ", "", "µ", "u").Replace(t.String()) }

// Count gives a number with its noun: "1 frame", "2 frames".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// List joins items as in a sentence: "a, b and c".
func List(items []string, conjunction string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}

// Names returns each item's name.
func Names[T fmt.Stringer](items []T) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.String()
	}
	return names
}

// Argument quotes text for a shell, if it needs that.
func Argument(text string) string {
	plain := func(r rune) bool {
		return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || strings.ContainsRune("_-./:=,+", r)
	}
	if text != "" && !strings.ContainsFunc(text, func(r rune) bool { return !plain(r) }) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
