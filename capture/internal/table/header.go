package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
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
	settings    settings
	// beside lists the columns that hold settings beside the rows.
	beside []int
	// voltsPerCount has each column of a converter's counts.
	voltsPerCount map[int]float64
	rows          []line
}

var errDecoded = errors.New("this is a table of decoded results, not of the lines' levels; " +
	"export the raw digital channels instead (in Saleae Logic: File, Export Raw Data)")

func readHeader(text []byte) (*header, error) {
	head, err := headLines(text)
	if err != nil {
		return nil, err
	}
	h := &header{separator: findSeparator(head)}
	widths := make([]int, 0, len(head))
	for i := range head {
		l := &head[i]
		l.cells = splitCells(make([][]byte, 0, bytes.Count(l.text, []byte{h.separator})%maxColumns+1), l.text, h.separator)
	}
	h.takeSettingsBeside(head)
	for _, l := range head {
		if startsWithValue(l.cells) {
			widths = append(widths, len(filled(l.cells)))
		}
	}
	// A lone number above a wider table is a title.
	least := 1
	if slices.Sort(widths); len(widths) > 0 && widths[len(widths)/2] > 1 {
		least = 2
	}
	first := slices.IndexFunc(head, func(l line) bool { return startsWithValue(l.cells) && len(filled(l.cells)) >= least })
	if first < 0 {
		first = len(head)
	}
	first = h.findHeadings(head, first)
	h.settings = append(h.settings, head[:first]...)
	if err := h.describe(); err != nil {
		return nil, err
	}
	if first > maxHeaderLines || first == len(head) {
		return nil, h.withoutRows(first, len(text))
	}
	others := 0
	for _, l := range head[first:] {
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
		return nil, lines.At(first+1, fmt.Errorf("more than %d columns; export only the bus's channels", maxColumns))
	}
	return h, h.headFromSettings()
}

// headLines returns the header and sampledRows more lines.
func headLines(text []byte) ([]line, error) {
	var head []line
	pos := len(text) - len(bytes.TrimLeft(text, byteOrderMark))
	for rows := 0; pos < len(text) && rows < sampledRows && len(head) < maxHeaderLines+sampledRows; {
		content, next := lines.Cut(text, pos)
		switch {
		case rows >= 2:
		case bytes.IndexByte(content, 0) >= 0:
			return nil, ErrNotTable
		case len(content) > lines.MaxBytes:
			return nil, fmt.Errorf("%w: %w", ErrNotTable, lines.At(len(head)+1, lines.ErrTooLong))
		}
		if start := bytes.TrimLeft(content, "\"' \t,;+-."); len(start) > 0 && start[0]-'0' <= 9 {
			rows++
		}
		head = append(head, line{number: len(head) + 1, offset: pos, text: content, whole: text[pos:next]})
		pos = next
	}
	return head, nil
}

// findSeparator picks the one that makes most lines start with a value. The
// comma comes late, as it may be the decimal mark.
func findSeparator(head []line) byte {
	if len(head) > 0 {
		if named, ok := bytes.CutPrefix(bytes.Trim(head[0].text, `"`), []byte("sep=")); ok && len(named) == 1 {
			return named[0]
		}
	}
	const enough = 32
	best, bestScore := byte(','), 0
	var cells [][]byte
	for _, separator := range []byte{'\t', ';', '|', ',', blanks} {
		score, seen := 0, 0
		for i := len(head) - 1; i >= 0 && seen < enough; i-- {
			if bytes.IndexByte(head[i].text, separator) < 0 {
				continue
			}
			if cells = splitCells(cells[:0], head[i].text, separator); startsWithValue(cells) {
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
	if cells[0][0]-'0' <= 9 {
		if _, ok := parseGrouped(cells[0]); ok {
			return true
		}
	}
	_, _, isDate := parseDate(cells[0])
	return isDate || allLevels(cells)
}

func allLevels(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(cell []byte) bool { return parseLevel(cell) == noLevel })
}

// describe finds the dialect from the lines above the rows.
func (h *header) describe() error {
	var text strings.Builder
	text.WriteByte('\n')
	for _, l := range h.settings {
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
			return lines.At(l.number, errDecoded)
		}
		text.WriteString(joined + "\n")
	}
	h.text = text.String()
	h.dialect = findDialect(h.text)
	return nil
}

// isKnown reports whether the header alone shows that this is a capture.
func (h *header) isKnown() bool {
	return h.dialect.marks != nil || h.channelColumns() > 0 || namesTime(h.names)
}

func (h *header) withoutRows(headerLines, headBytes int) error {
	switch {
	case !h.isKnown():
		return ErrNotTable
	case headerLines > maxHeaderLines || headBytes > chunkBytes-lines.MaxBytes:
		return fmt.Errorf("no row of levels within the first %d lines or %d KiB; remove the text above the header", maxHeaderLines, chunkBytes>>10)
	}
	return lines.At(headerLines, errors.New("the table has a header but no row of numbers; export the capture again"))
}
