// Package terminal lays text out for a terminal of 80 columns.
package terminal

import (
	"bufio"
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// Width is the number of columns that text is wrapped to.
const Width = 80

// Writer writes text to Out, which keeps the first error.
type Writer struct {
	Out *bufio.Writer
	// Colored and ASCII say what the terminal can show.
	Colored, ASCII bool
}

// Write prints text as it is.
func (t *Writer) Write(text string) { _, _ = t.Out.WriteString(text) }

// Clean makes text, which may come from a file, fit for the terminal.
func (t *Writer) Clean(text string) string {
	if text = safe.Text(text); t.ASCII {
		return safe.ASCII(text)
	}
	return text
}

// Color is how a piece of text stands out.
type Color string

// The colours.
const (
	Plain  Color = ""
	Bold   Color = "1"
	Dim    Color = "2"
	Red    Color = "1;31"
	Green  Color = "1;32"
	Yellow Color = "1;33"
	Cyan   Color = "1;36"
)

// Paint colours text, if the terminal takes that.
func (t *Writer) Paint(c Color, text string) string {
	if !t.Colored || c == Plain {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

// Heading prints a line in bold.
func (t *Writer) Heading(text string) { t.Write(t.Paint(Bold, t.Clean(text)) + "\n") }

// Lines prints lines that are already clean.
func (t *Writer) Lines(lines []string) {
	for _, line := range lines {
		t.Write(line + "\n")
	}
}

// Paragraph wraps text after a label, with later lines indented.
func (t *Writer) Paragraph(c Color, label string, indent int, text string) {
	label = t.Clean(label)
	t.Write(t.Paint(c, label))
	column := utf8.RuneCountInString(label)
	isFirst := true
	for word := range unbreakable(t.Clean(text), max(Width-indent, Width/4)) {
		length := utf8.RuneCountInString(word)
		switch {
		case isFirst:
			isFirst = false
		case column+1+length > Width:
			t.Write("\n")
			t.Write(strings.Repeat(" ", indent))
			column = indent
		default:
			t.Write(" ")
			column++
		}
		t.Write(word)
		column += length
	}
	t.Write("\n")
}

// unbreakable splits text at its spaces, but for those inside a number with its
// unit and between a flag and its value. A word that cannot fit a line is cut.
func unbreakable(text string, room int) iter.Seq[string] {
	return func(yield func(string) bool) {
		// text[start:end] has been gathered, and the next word may join it.
		start := 0
		end := -1
		for word := range strings.SplitSeq(text, " ") {
			next := end + 1
			if end >= 0 && joins(text[start:end], word) {
				end = next + len(word)
				continue
			}
			if end >= 0 && !yield(text[start:end]) {
				return
			}
			start = next
			end = next + len(word)
			for end-start > room && utf8.RuneCountInString(text[start:end]) > room {
				cut := string([]rune(text[start:end])[:room])
				if !yield(cut) {
					return
				}
				start += len(cut)
			}
		}
		yield(text[start:end])
	}
}

func joins(before, word string) bool {
	if before == "" || word == "" {
		return false
	}
	if strings.HasPrefix(before, "--") && !strings.ContainsAny(before, " ,;.") {
		return true
	}
	if !isDigit(before[len(before)-1]) {
		return false
	}
	if isDigit(word[0]) {
		return len(word) == 3 && isDigit(word[1]) && isDigit(word[2])
	}
	if len(word) > 1 && isDigit(word[1]) {
		return false // No unit has a digit, and a timeline is mostly such words: "D12".
	}
	switch strings.TrimRight(word, ",;.:)") {
	case "ns", "µs", "us", "ms", "s", "Hz", "kHz", "MHz", "GHz":
		return true
	}
	return false
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// Facts prints names and their texts in two columns.
func (t *Writer) Facts(facts []phrase.Fact) {
	indent := 14
	for _, fact := range facts {
		indent = max(indent, len(fact.Name)+3)
	}
	for _, fact := range facts {
		t.Paragraph(Dim, fmt.Sprintf("  %-*s", indent-2, fact.Name), indent, fact.Text)
	}
}

// Table prints rows of clean cells under a head.
// aligns has an l or an r for each column.
func (t *Writer) Table(aligns string, head []string, rows [][]string) {
	alignment := make(tw.Alignment, len(aligns))
	for i, align := range aligns {
		if alignment[i] = tw.AlignLeft; align == 'r' {
			alignment[i] = tw.AlignRight
		}
	}
	var text strings.Builder
	table := tablewriter.NewTable(&text,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{
			Borders:  tw.BorderNone,
			Settings: tw.Settings{Separators: tw.SeparatorsNone, Lines: tw.LinesNone},
		})),
		tablewriter.WithPadding(tw.Padding{Right: "  ", Overwrite: true}),
		tablewriter.WithAlignment(alignment), tablewriter.WithEastAsian(tw.Off), tablewriter.WithRowAutoWrap(tw.WrapNone),
	)
	painted := make([]string, len(head))
	for i, name := range head {
		painted[i] = t.Paint(Dim, name)
	}
	// Neither call can fail with strings going into memory.
	_ = table.Bulk(append([][]string{painted}, rows...))
	_ = table.Render()
	for line := range strings.Lines(text.String()) {
		// The library ends the padding of a coloured cell with a reset of its own.
		t.Write(strings.TrimRight(strings.ReplaceAll(line, " \x1b[0m", " "), " \n") + "\n")
	}
}

// Message prints text that may have several lines after a label.
func (t *Writer) Message(label, text string) {
	for line := range strings.SplitSeq(text, "\n") {
		t.Paragraph(Dim, label, 2, line)
		label = ""
	}
}
