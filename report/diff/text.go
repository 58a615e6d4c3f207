package diff

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

const columns = 80

// WriteText writes the comparison for a terminal of 80 columns.
func (c *Comparison) WriteText(w io.Writer) error {
	var out page
	for _, s := range sides {
		result := c.results[s]
		out.item(s.String()+"  ", c.names[s])
		out.item("   ", phrase.Capture(result.Info, result.End-result.Start))
		out.item("   ", fmt.Sprintf("%s: %s", result.Verdict, report.Checked{Result: result}.Summary()))
		for _, doubt := range result.Doubts {
			out.item("   doubt: ", doubt)
		}
	}
	for _, chip := range c.chips {
		out.chip(chip)
		c.writeMargins(&out, chip.margins)
	}
	out.WriteString("\n")
	out.item("", c.conclusion())
	_, err := io.WriteString(w, out.String())
	return err
}

func (c *Comparison) complete() bool {
	return !slices.ContainsFunc(c.chips, func(c chipComparison) bool { return len(c.gaps) > 0 })
}

func (c *Comparison) conclusion() string {
	switch {
	case c.Differs():
		return "different: the captures do not behave alike"
	case c.complete():
		return "same: the captures behave alike"
	}
	return "same as far as they can be compared"
}

type page struct{ strings.Builder }

// item writes text after a label, and folds it to stay clear of the label.
func (p *page) item(label, text string) {
	label = safe.Text(label)
	indent := utf8.RuneCountInString(label)
	room := max(columns-indent, columns/4)
	rest := []rune(safe.Text(text))
	for ; len(rest) > room; label = strings.Repeat(" ", indent) {
		end := room
		for end > 0 && rest[end] != ' ' {
			end--
		}
		next := end + 1
		if end == 0 {
			end, next = room, room
		}
		p.WriteString(label + string(rest[:end]) + "\n")
		rest = rest[next:]
	}
	p.WriteString(label + string(rest) + "\n")
}

func (p *page) chip(c chipComparison) {
	p.WriteString("\n")
	alike := words.Count(c.updates, "state")
	if c.presses > 0 {
		alike += " and " + words.Count(c.presses, "keystroke")
	}
	switch d := c.difference; {
	case d == nil:
		p.item("", c.title()+": "+alike+" alike")
	case c.updates+c.presses == 0:
		p.item("", c.title()+": "+d.message)
	default:
		p.item("", c.title()+": after "+alike+" alike, "+d.message)
	}
	if d := c.difference; d != nil {
		for _, s := range sides {
			p.item(fmt.Sprintf("  %-8s", s), d.deeds[s].what)
		}
		for _, fact := range d.details() {
			p.item(fmt.Sprintf("  %-7s ", fact.Name), fact.Text)
		}
	}
	for _, gap := range c.gaps {
		p.item("  not compared: ", gap)
	}
}

func (c *Comparison) writeMargins(out *page, margins []margin) {
	if len(margins) == 0 {
		return
	}
	out.WriteString("\n")
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  rule\tmargin in A\tmargin in B\tchange")
	for _, m := range margins {
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s\n", m.rows[sideA].Rule, c.marginCell(m, sideA), c.marginCell(m, sideB), c.changeCell(m))
	}
	_ = table.Flush() // A page takes any write.
}

func (c *Comparison) marginCell(m margin, s side) string {
	status := phrase.StatusOf(m.rows[s])
	_, _, cell := phrase.Times(m.rows[s], c.resolution(s))
	if status == phrase.Passed {
		return cell
	}
	return strings.TrimSpace(cell + " " + string(status))
}

func (c *Comparison) changeCell(m margin) string {
	change := words.Span(m.change(), max(c.resolution(sideA), c.resolution(sideB)))
	switch {
	case !m.measured():
		return "-"
	case m.change() == 0:
		return "none"
	case !m.moved():
		return "within sampling"
	case m.change() > 0:
		return "+" + change
	}
	return change
}
