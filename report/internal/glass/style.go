package glass

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"

	"github.com/ccbdecode/ccbdecode/internal/safe"
)

// maxColumns is the widest line drawn for a terminal.
const maxColumns = 80

// Style says what a terminal can show. Colour only adds to what the characters
// already tell.
type Style struct{ ASCII, Color bool }

func (s Style) pick(unicode, ascii string) string {
	if s.ASCII {
		return ascii
	}
	return unicode
}

var colors = map[state]string{lit: "1;36", dark: "2;90", unknown: "33", port: "35", scan: "32"}

func (s Style) paint(text string, as state) string {
	if !s.Color || strings.TrimSpace(text) == "" {
		return text
	}
	return "\x1b[" + colors[as] + "m" + text + "\x1b[0m"
}

// name makes a name from a file harmless, and no wider than most columns.
func (s Style) name(text string, most int) string {
	text = safe.Text(text)
	if s.ASCII {
		text = escapeToASCII(text)
	}
	if width(text) <= most {
		return text
	}
	ellipsis := s.pick("…", "...")
	for text != "" && width(text+ellipsis) > most {
		_, size := utf8.DecodeLastRuneInString(text)
		text = text[:len(text)-size]
	}
	return text + ellipsis
}

func escapeToASCII(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r < utf8.RuneSelf {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// width counts the columns that text takes; colour codes take none.
func width(text string) int { return twwidth.WidthWithOptions(text, twwidth.Options{}) }

func spaces(count int) string { return strings.Repeat(" ", max(0, count)) }

func pad(text string, columns int) string { return text + spaces(columns-width(text)) }

// block is a rectangle of text.
type block []string

func (b block) width() int {
	widest := 0
	for _, line := range b {
		widest = max(widest, width(line))
	}
	return widest
}

// beside puts two blocks side by side, each in the middle of their height.
func beside(left, right block, gap int) block {
	joined := make(block, max(len(left), len(right)))
	copy(joined[(len(joined)-len(left))/2:], left)
	columns, top := left.width()+gap, (len(joined)-len(right))/2
	for i, line := range right {
		joined[top+i] = pad(joined[top+i], columns) + line
	}
	return joined
}

// flow puts blocks side by side, and starts a new run when one is full.
func flow(blocks []block, gap, columns int) []block {
	var runs []block
	for _, next := range blocks {
		if last := len(runs) - 1; last >= 0 && runs[last].width()+gap+next.width() <= columns {
			runs[last] = beside(runs[last], next, gap)
		} else {
			runs = append(runs, next)
		}
	}
	return runs
}

// stack puts blocks below each other, with an empty line between.
func stack(blocks []block) block {
	var all block
	for i, next := range blocks {
		if i > 0 {
			all = append(all, "")
		}
		all = append(all, next...)
	}
	return all
}

func (b block) trimmed() []string {
	for i, line := range b {
		b[i] = strings.TrimRight(line, " ")
	}
	return b
}
