package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// sampledRows is how many rows decide what each column holds.
const sampledRows = 256

// line is one line of the head of a file.
type line struct {
	number, offset int
	// text lacks the line end that whole has.
	text, whole []byte
	cells       [][]byte
}

// header is what stands above the rows, and the first of the rows.
type header struct {
	separator byte
	dialect   dialect
	// text is all of the header, as dialect.marks describes it.
	text string
	// names and units are rows of cells; either may be missing.
	names, units []string
	// listedNames come from a comment.
	listedNames []string
	inCodePage  bool
	rows        []line
}

var errDecoded = errors.New("this is a table of decoded results, not of the lines' levels; " +
	"export the raw digital channels instead (in Saleae Logic: File, Export Raw Data)")

func readHeader(text []byte) (*header, error) {
	lines, err := headLines(text)
	if err != nil {
		return nil, err
	}
	h := &header{separator: findSeparator(lines)}
	widths := make([]int, 0, len(lines))
	for i := range lines {
		l := &lines[i]
		l.cells = splitCells(make([][]byte, 0, bytes.Count(l.text, []byte{h.separator})%maxColumns+1), l.text, h.separator)
		if startsWithValue(l.cells) {
			widths = append(widths, len(filled(l.cells)))
		}
	}
	// A lone number above a wider table is a title.
	least := 1
	if slices.Sort(widths); len(widths) > 0 && widths[len(widths)/2] > 1 {
		least = 2
	}
	first := slices.IndexFunc(lines, func(l line) bool { return startsWithValue(l.cells) && len(filled(l.cells)) >= least })
	if first < 0 {
		first = len(lines)
	}
	first = h.findHeadings(lines, first)
	if err := h.describe(lines[:first]); err != nil {
		return nil, err
	}
	if first > maxHeaderLines || first == len(lines) {
		return nil, h.withoutRows(first, len(text))
	}
	others := 0
	for _, l := range lines[first:] {
		switch {
		case startsWithValue(l.cells), l.number == first+1:
			h.rows = append(h.rows, l)
		case len(filled(l.cells)) > 0:
			others++
		}
	}
	if !h.isKnown() && (others > len(h.rows) || len(h.rows) < 2) {
		return nil, ErrNotTable
	}
	if max(len(h.names), len(h.rows[0].cells)) > maxColumns {
		return nil, atLine(first+1, fmt.Errorf("more than %d columns; export only the bus's channels", maxColumns))
	}
	return h, nil
}

// headLines returns the header and sampledRows more lines.
func headLines(text []byte) ([]line, error) {
	var lines []line
	pos := len(text) - len(bytes.TrimLeft(text, byteOrderMark))
	for rows := 0; pos < len(text) && rows < sampledRows && len(lines) < maxHeaderLines+sampledRows; {
		content, next := nextLine(text, pos)
		switch {
		case rows >= 2:
		case bytes.IndexByte(content, 0) >= 0:
			return nil, ErrNotTable
		case len(content) > maxLineBytes:
			return nil, fmt.Errorf("%w: %w", ErrNotTable, atLine(len(lines)+1, errLongLine))
		}
		if start := bytes.TrimLeft(content, "\"' \t,;+-."); len(start) > 0 && start[0]-'0' <= 9 {
			rows++
		}
		lines = append(lines, line{number: len(lines) + 1, offset: pos, text: content, whole: text[pos:next]})
		pos = next
	}
	return lines, nil
}

// findSeparator picks the one that makes most lines start with a value. The
// comma comes late, as it may be the decimal mark.
func findSeparator(lines []line) byte {
	if len(lines) > 0 {
		if named, ok := bytes.CutPrefix(bytes.Trim(lines[0].text, `"`), []byte("sep=")); ok && len(named) == 1 {
			return named[0]
		}
	}
	const enough = 32
	best, bestScore := byte(','), 0
	var cells [][]byte
	for _, separator := range []byte{'\t', ';', '|', ',', blanks} {
		score, seen := 0, 0
		for i := len(lines) - 1; i >= 0 && seen < enough; i-- {
			if bytes.IndexByte(lines[i].text, separator) < 0 {
				continue
			}
			if cells = splitCells(cells[:0], lines[i].text, separator); startsWithValue(cells) {
				seen++
				score += min(len(filled(cells)), 2) // One that only ends lines counts less.
			}
		}
		if score > bestScore+bestScore/4 {
			best, bestScore = separator, score
		}
	}
	return best
}

func startsWithValue(cells [][]byte) bool {
	if cells = filled(cells); len(cells) == 0 {
		return false
	}
	if _, ok := parseDecimal(cells[0]); ok {
		return true
	}
	if _, _, ok := cutTimeUnit(cells[0]); ok {
		return true
	}
	_, _, isDate := parseDate(cells[0])
	return isDate || allLevels(cells)
}

func allLevels(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(cell []byte) bool { return parseLevel(cell) == noLevel })
}

// findHeadings looks for names and units above the first line that starts with
// a value, and returns where the rows truly start.
func (h *header) findHeadings(lines []line, first int) int {
	width, timeLine := 0, -1
	if first < len(lines) {
		width = len(filled(lines[first].cells))
		if isNumberedHeading(lines[first:]) {
			h.names = h.headings(lines[first])
			return first + 1
		}
	}
	for i := first - 1; i >= 0; i-- {
		l := lines[i]
		cells := filled(l.cells)
		headings := h.headings(l)
		switch {
		case len(cells) == 0, len(bytes.Trim(l.text, "-=_|,;\t ")) == 0:
		case isComment(l.text, h.separator) && !namesTime(headings), isSigrokMessage(l.text), bytes.HasPrefix(l.text, []byte("sep=")):
		case h.units == nil && len(cells) >= width && isUnitsRow(headings):
			h.units = headings
		case h.units == nil && i > 0 && !namesTime(headings) && !allLevels(cells[1:]) &&
			len(filled(lines[i-1].cells)) == width && namesTime(h.headings(lines[i-1])):
			h.units = headings
		case h.units == nil && width > 1 && len(cells) == width && isDamagedRow(cells, headings):
			first = i
		case len(cells) >= min(width, 2) || h.units != nil && width == 2 && len(l.cells[0]) == 0:
			h.names = headings
			return first
		default:
			// A remark may stand between a heading that names the time and the rows.
			if timeLine < 0 {
				timeLine = slices.IndexFunc(lines[:i], func(l line) bool { return namesTime(h.headings(l)) })
			}
			if timeLine < 0 || timeLine >= i {
				return first
			}
		}
	}
	return first
}

// isNumberedHeading reports whether the first line is "0,1,2,3" above levels.
func isNumberedHeading(lines []line) bool {
	cells := filled(lines[0].cells)
	previous := -1.0
	for _, cell := range cells {
		number, ok := parseDecimal(cell)
		if !ok || number.exponent != 0 || number.float() <= previous {
			return false
		}
		previous = number.float()
	}
	return len(cells) > 1 && previous > 1 && len(lines) > 1 && allLevels(filled(lines[1].cells))
}

// isDamagedRow tells a row with a bad first cell from "Time,0,1".
func isDamagedRow(cells [][]byte, headings []string) bool {
	return allLevels(cells[1:]) && !namesTime(headings)
}

func isComment(text []byte, separator byte) bool {
	text = bytes.TrimLeft(text, `" `)
	if first, _, hasCells := bytes.Cut(text, []byte{separator}); hasCells && separator != blanks && isHashCell(bytes.TrimRight(first, `"`)) {
		return false
	}
	return bytes.HasPrefix(text, []byte("#")) || bytes.HasPrefix(text, []byte("//")) ||
		bytes.HasPrefix(text, []byte("; ")) || separator != ';' && bytes.HasPrefix(text, []byte(";"))
}

// isHashCell knows the heading "#" and a spreadsheet's "#####", "#N/A" and "#DIV/0!".
func isHashCell(cell []byte) bool {
	rest, ok := bytes.CutPrefix(cell, []byte("#"))
	return ok && (len(bytes.Trim(rest, "#")) == 0 || string(rest) == "N/A" ||
		bytes.ContainsAny(rest[len(rest)-1:], "!?") && !bytes.Contains(rest, []byte(" ")))
}

func (h *header) headings(l line) []string {
	cells := l.cells
	if h.separator == blanks {
		cells = splitCells(nil, bytes.TrimLeft(l.text, "# "), blanks)
	}
	var headings []string
	for _, cell := range cells {
		h.inCodePage = h.inCodePage || !utf8.Valid(cell)
		heading := strings.ReplaceAll(decodeName(cell), `""`, `"`)
		if h.separator == blanks && len(headings) > 0 && strings.IndexAny(heading, "([") == 0 && !strings.HasPrefix(headings[0], "(") {
			headings[len(headings)-1] += " " + heading
			continue
		}
		headings = append(headings, heading)
	}
	if len(headings) > 1 && headings[0] != "#" {
		headings[0] = strings.TrimLeft(headings[0], "# ")
	}
	return headings
}

func namesTime(headings []string) bool {
	if headings = filled(headings); len(headings) < 2 {
		return false
	}
	name, _ := splitUnit(headings[0])
	return slices.Contains(timeNames, name)
}

// isUnitsRow knows "(ms),(V)", "nanoseconds,logic,Trigger" and Rigol's
// "Sequence,Volt,-3e-07,5e-10".
func isUnitsRow(headings []string) bool {
	units, others := 0, 0
	for _, heading := range filled(headings) {
		name, unit := splitUnit(heading)
		_, isNumber := parseDecimal([]byte(heading))
		switch {
		case name == "" && isUnit(unit):
			units++
		case name != "" && name != "-" && heading != triggerHeading && (!isNumber || units < 2):
			others++
		}
	}
	return units > others
}

// describe finds the dialect from the lines above the rows.
func (h *header) describe(lines []line) error {
	var text strings.Builder
	text.WriteByte('\n')
	for _, l := range lines {
		cells := filled(l.cells)
		if h.separator == blanks {
			cells = [][]byte{l.text}
		}
		joined := strings.ReplaceAll(plainText(decodeName(bytes.Join(cells, []byte(",")))), ", ", ",")
		if label, list, ok := strings.Cut(joined, "): "); ok && strings.Contains(strings.ToLower(label), "channels (") {
			h.listedNames = strings.Split(list, ",")
		}
		joined = strings.ToLower(joined)
		if cells := strings.Split(joined, ","); len(cells) > 2 && slices.ContainsFunc(cells, func(cell string) bool {
			return slices.Contains(decodedHeadings, cell)
		}) {
			return atLine(l.number, errDecoded)
		}
		text.WriteString(joined + "\n")
	}
	h.text = text.String()
	h.dialect = findDialect(h.text)
	return nil
}

// isKnown reports whether the header alone shows that this is a capture.
func (h *header) isKnown() bool { return h.dialect.marks != nil || namesTime(h.names) }

func (h *header) withoutRows(headerLines, headBytes int) error {
	switch {
	case !h.isKnown():
		return ErrNotTable
	case headerLines > maxHeaderLines || headBytes > chunkBytes-maxLineBytes:
		return fmt.Errorf("no row of levels within the first %d lines or %d KiB; remove the text above the header", maxHeaderLines, chunkBytes>>10)
	}
	return atLine(headerLines, errors.New("the table has a header but no row of numbers; export the capture again"))
}
