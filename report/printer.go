package report

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/report/internal/glass"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// width is the number of columns that text is wrapped to.
const width = 80

// Format is a form of output.
type Format string

// The formats. Only frames have CSV, and only states have SVG.
const (
	Text Format = "text"
	JSON Format = "json"
	CSV  Format = "csv"
	SVG  Format = "svg"
)

// Options say how to print.
type Options struct {
	// Format is Text if empty.
	Format Format
	// Color and ASCII say what the terminal can show. They bear on Text only.
	Color, ASCII bool
	// Panel, unless nil, reads the glass as text and names the keys.
	Panel *panel.Panel
}

// Printer writes reports. It buffers them, and [Printer.Flush] returns the
// first error in writing.
type Printer struct {
	options Options
	out     *bufio.Writer
	json    *json.Encoder
	csv     *csv.Writer

	panels   map[*chip.Chip]*panel.Panel
	timeline phrase.Timeline
	// headed is set once a listing's head or an earlier report has been printed.
	headed   bool
	lastChip *chip.Chip
}

// NewPrinter returns a printer that writes to w.
func NewPrinter(w io.Writer, options Options) *Printer {
	p := &Printer{options: options, out: bufio.NewWriterSize(w, 1<<16), panels: map[*chip.Chip]*panel.Panel{}}
	p.json = json.NewEncoder(p.out)
	p.json.SetEscapeHTML(false)
	return p
}

// Flush writes what has been buffered.
func (p *Printer) Flush() error { return p.out.Flush() }

// Err returns the first error in writing so far, without flushing.
func (p *Printer) Err() error {
	_, err := p.out.Write(nil)
	return err
}

func (p *Printer) write(text string) { _, _ = p.out.WriteString(text) } // The writer keeps the error.

func encode[T any](p *Printer, object T) { _ = p.json.Encode(object) } // The writer keeps the error.

// panelOf returns the panel if it hangs on that chip.
func (p *Printer) panelOf(c *chip.Chip) *panel.Panel {
	if p.options.Panel == nil || c == nil {
		return nil
	}
	if _, known := p.panels[c]; !known {
		p.panels[c] = nil
		if _, err := p.options.Panel.Pick([]*chip.Chip{c}); err == nil {
			p.panels[c] = p.options.Panel
		}
	}
	return p.panels[c]
}

// clean makes text, which may come from a file, fit for the terminal.
func (p *Printer) clean(text string) string {
	if text = safe.Text(text); p.options.ASCII {
		return safe.ASCII(text)
	}
	return text
}

type color string

const (
	plain  color = ""
	bold   color = "1"
	dim    color = "2"
	red    color = "1;31"
	green  color = "1;32"
	yellow color = "1;33"
	cyan   color = "1;36"
)

func (p *Printer) paint(c color, text string) string {
	if !p.options.Color || c == plain {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}

func (p *Printer) glassStyle() glass.Style {
	return glass.Style{ASCII: p.options.ASCII, Color: p.options.Color}
}

func (p *Printer) heading(text string) { p.write(p.paint(bold, p.clean(text)) + "\n") }

func (p *Printer) lines(lines []string) {
	for _, line := range lines {
		p.write(line + "\n")
	}
}

// apart puts a blank line before every report but the first.
func (p *Printer) apart() {
	if p.headed {
		p.write("\n")
	}
	p.headed = true
}

// paragraph wraps text after a label, with later lines indented.
func (p *Printer) paragraph(c color, label string, indent int, text string) {
	label = p.clean(label)
	p.write(p.paint(c, label))
	column, gap := utf8.RuneCountInString(label), ""
	for _, word := range unbreakable(p.clean(text)) {
		length := utf8.RuneCountInString(word)
		if gap != "" && column+1+length > width {
			column, gap = indent-1, "\n"+strings.Repeat(" ", indent)
		}
		p.write(gap + word)
		column, gap = column+min(len(gap), 1)+length, " "
	}
	p.write("\n")
}

// unbreakable splits text at its spaces, but for those inside a number with its
// unit and between a flag and its value.
func unbreakable(text string) []string {
	var words []string
	for word := range strings.SplitSeq(text, " ") {
		if last := len(words) - 1; last >= 0 && joins(words[last], word) {
			words[last] += " " + word
		} else {
			words = append(words, word)
		}
	}
	return words
}

func joins(before, word string) bool {
	if before == "" || word == "" {
		return false
	}
	if strings.HasPrefix(before, "--") && !strings.ContainsAny(before, " ,;.") {
		return true
	}
	if last := before[len(before)-1]; last < '0' || last > '9' {
		return false
	}
	switch strings.TrimRight(word, ",;.:)") {
	case "ns", "µs", "us", "ms", "s", "Hz", "kHz", "MHz", "GHz":
		return true
	}
	return len(word) == 3 && strings.Trim(word, "0123456789") == ""
}

// facts prints names and their texts in two columns.
func (p *Printer) facts(facts []phrase.Fact) {
	const indent = 14
	for _, fact := range facts {
		p.paragraph(dim, fmt.Sprintf("  %-*s", indent-2, fact.Name), indent, fact.Text)
	}
}

// cell is a table's cell, already clean.
type cell = string

// table prints rows under a head. aligns has an l or an r for each column.
func (p *Printer) table(aligns string, head []cell, rows [][]cell) {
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
	painted := make([]cell, len(head))
	for i, name := range head {
		painted[i] = p.paint(dim, name)
	}
	// Neither call can fail with strings going into memory.
	_ = table.Bulk(append([][]cell{painted}, rows...))
	_ = table.Render()
	for line := range strings.Lines(text.String()) {
		p.write(strings.TrimRight(line, " \n") + "\n")
	}
}

// message prints text that may have several lines after a label.
func (p *Printer) message(label, text string) {
	for line := range strings.SplitSeq(text, "\n") {
		p.paragraph(dim, label, 2, line)
		label = ""
	}
}
