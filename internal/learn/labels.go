package learn

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/lazy"
)

const (
	// maxLabelsSize holds some 50,000 labels; it stops a capture given by mistake.
	maxLabelsSize = 1 << 20
	// maxLabelLength is above the cells that any chip of the family can drive.
	maxLabelLength = 64
)

// Label is what a person saw on the glass at one time.
type Label struct {
	Time trace.Time
	Text string
	File string
	Line int
}

// LoadLabels reads a CSV file with the columns time and text, as people and spreadsheets save it.
func LoadLabels(path string) ([]Label, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxLabelsSize+1))
	if err != nil {
		return nil, err
	}
	labels, err := parseLabels(path, data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return labels, nil
}

func parseLabels(name string, data []byte) ([]Label, error) {
	if len(data) > maxLabelsSize {
		return nil, errors.New("larger than 1 MiB, the most that a file of labels may be")
	}
	lines := strings.Split(decodeText(data), "\n")
	head, first, found := findHeader(lines)
	if !found {
		return nil, errors.New("no header; the first line should be time,text and the next like 4.3s,87.9")
	}
	var labels []Label
	for i := first; i < len(lines); i++ {
		fields := splitLine(lines[i], head.separator)
		if len(fields) == 0 || strings.HasPrefix(fields[0], "#") || fields[0] == "```" || head.isRepeatedIn(fields) {
			continue
		}
		label, err := head.label(fields)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		label.File = name
		label.Line = i + 1
		labels = append(labels, label)
	}
	if len(labels) == 0 {
		return nil, errors.New("no labels after the header; add lines like 4.3s,87.9")
	}
	return labels, nil
}

// decodeText reads UTF-8, UTF-16 or else Windows-1252, with any line ends.
func decodeText(data []byte) string {
	fallback := transform.Transformer(transform.Nop)
	switch zero := bytes.IndexByte(data[:min(len(data), 2)], 0); {
	case zero == 0:
		fallback = utf.UTF16(utf.BigEndian, utf.IgnoreBOM).NewDecoder()
	case zero == 1:
		fallback = utf.UTF16(utf.LittleEndian, utf.IgnoreBOM).NewDecoder()
	case !utf8.Valid(data):
		fallback = charmap.Windows1252.NewDecoder()
	}
	text, _, _ := transform.Bytes(utf.BOMOverride(fallback), data) // What cannot be decoded is replaced.
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\x1a", "").Replace(string(text))
}

// splitLine returns a line's fields without the empty ones at its end. A label
// has no line break, so a stray quote cannot swallow the lines after it.
func splitLine(line string, separator rune) []string {
	reader := csv.NewReader(strings.NewReader(strings.TrimRight(line, " ")))
	reader.Comma = separator
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = separator != '\t'
	fields, _ := reader.Read() // Only an empty line fails.
	for i, field := range fields {
		fields[i] = plain(field)
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// plain has only plain spaces and dashes, and nothing invisible.
func plain(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case r == '−', r == '–':
			return '-'
		case !unicode.IsGraphic(r):
			return -1
		}
		return r
	}, width.Fold.String(norm.NFC.String(text))))
}

// header says how a file's rows are laid out.
type header struct {
	separator           rune
	time, text, columns int
	// unit is that of a bare number.
	unit string
}

var timeHeading = lazy.Regexp(`(?i)^time[ _]*(?:[(\[]? *(s|ms|us|µs|μs|ns|min) *[)\]]?)?$`)

// findHeader also returns the index of the line after it. A title may come before.
func findHeader(lines []string) (head header, next int, found bool) {
	for i, line := range lines {
		for _, separator := range ",;\t|" {
			fields := splitLine(strings.TrimLeft(line, "#"), separator)
			at := slices.IndexFunc(fields, timeHeading().MatchString)
			text := slices.IndexFunc(fields, isTextHeading)
			if at >= 0 && text >= 0 {
				return header{separator, at, text, len(fields), timeHeading().FindStringSubmatch(fields[at])[1]}, i + 1, true
			}
		}
	}
	return header{}, 0, false
}

func isTextHeading(field string) bool { return strings.EqualFold(field, "text") }

func (h header) isRepeatedIn(fields []string) bool {
	return h.time < len(fields) && timeHeading().MatchString(fields[h.time])
}

// guardedText is how a spreadsheet is kept from taking a text for a number: ="087.90".
var guardedText = lazy.Regexp(`^="(.*)"$`)

func (h header) label(fields []string) (Label, error) {
	if len(fields) > h.columns {
		return Label{}, fmt.Errorf("%d fields, where the header has %d; put quotes around a field with a %q in it", len(fields), h.columns, h.separator)
	}
	fields = append(fields, make([]string, h.columns-len(fields))...)
	at, err := parseTime(fields[h.time], h.unit)
	text := guardedText().ReplaceAllString(fields[h.text], "$1")
	if err == nil && utf8.RuneCountInString(text) > maxLabelLength {
		err = fmt.Errorf("%.20q... is longer than %d characters", text, maxLabelLength)
	}
	return Label{Time: at, Text: text}, err
}

var (
	// spacedDigits is a gap between groups of digits, in any unit: 6.869 841 s, or 1 500 ms.
	spacedDigits = lazy.Regexp(`(\d) (\d{3})`)
	// clockTime is minutes and seconds, after hours or not, as a video shows them.
	clockTime = lazy.Regexp(`^(?:(\d+):)?(\d+):([0-5]\d(?:\.\d+)?)$`)
)

// parseTime reads a time with a unit, or else in a header's unit or seconds.
func parseTime(text, unit string) (trace.Time, error) {
	number := strings.Replace(text, ",", ".", 1)
	for range 2 { // Gaps that share a digit take two passes.
		number = spacedDigits().ReplaceAllString(number, "$1$2")
	}
	terms := []string{number}
	if parts := clockTime().FindStringSubmatch(number); parts != nil {
		terms = []string{"0" + parts[1] + "h", parts[2] + "min", parts[3] + "s"}
	} else if number != "" && isDigit(rune(number[len(number)-1])) {
		terms[0] += cmp.Or(unit, "s")
	}
	var sum trace.Time
	for _, term := range terms {
		t, err := trace.ParseTime(term)
		if err != nil || sum+t > trace.MaxTime {
			return 0, fmt.Errorf("%.40q is not a time of a capture: write it like 4.3s", text)
		}
		sum += t
	}
	return sum, nil
}
