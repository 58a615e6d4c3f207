package hexlog

import (
	"encoding/hex"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/ccbdecode/ccbdecode/internal/lazy"
)

var (
	// ownListing is a line of our list of frames, which has bytes too.
	ownListing = lazy.Regexp(`^\s*\d+\s+(line \d+|-?\d+\.\d{3} \d{3} s)\s+(write|read|other|partial|empty)\b|^\d+,[-\d.]*,[-\d.]*,(write|read|other|partial|empty),|^\{".*"kind":`)
	// aside is a terminal's colour, or a frame's length.
	aside = lazy.Regexp(`(?i)\x1b\[[\d;]*m|\b(len|length|size|count|cnt|clocks|bits|n) ?[=:] ?\d+\b|[(\[]\d+ ?(bytes?|bits?|clocks?)[)\]]|\b\d+ ?(bytes?|bits?|clocks?)\s*$`)
	// hexPrefix may stand between bytes that nothing else parts.
	hexPrefix = strings.NewReplacer("0x", " ", "0X", " ", `\x`, " ")
)

// word is a run of letters and digits.
type word struct {
	text string
	// gap is what stands before it, without spaces.
	gap string
	// bytes is nil unless it can be read as some.
	bytes []byte
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isWordByte(b byte) bool { return isDigit(b) || 'a' <= b|0x20 && b|0x20 <= 'z' }

// split cuts a line into its words.
func split(line string) []word {
	line = hexPrefix.Replace(line)
	// One point makes a fraction, and many are separators.
	pointsJoin := strings.Count(line, ".") < 3 || strings.Count(line, ".") <= strings.Count(line, ",")+strings.Count(line, ";")+strings.Count(line, "\t")+1
	var words []word
	for end := 0; end < len(line); {
		start := end
		for start < len(line) && !isWordByte(line[start]) {
			start++
		}
		gap := strings.Trim(line[end:start], " \t")
		end = start
		for end < len(line) && (isWordByte(line[end]) || pointsJoin && line[end] == '.' && end+1 < len(line) && isDigit(line[end+1])) {
			end++
		}
		if start == end {
			break
		}
		w := word{text: line[start:end], gap: gap}
		// The D of "D=" and "D: " is a label.
		isLabel := strings.HasPrefix(line[end:], "=") || strings.HasPrefix(line[end:], ":") && len(w.text) == 1 && gap != ":"
		if !isLabel || isDigit(w.text[0]) {
			w.bytes = bytesOf(w.text)
		}
		words = append(words, w)
	}
	return words
}

func bytesOf(text string) []byte {
	if len(text) > 1 && text[len(text)-1]|0x20 == 'h' {
		text = text[:len(text)-1]
	}
	if len(text) == 1 {
		text = "0" + text
	}
	if bytes, err := hex.DecodeString(text); err == nil {
		return bytes
	}
	return nil
}

// reading is one way to take a line for a frame.
type reading struct {
	// lead is the pattern of what stands before the address and the data, in which all numbers are alike.
	lead string
	// bytes are the address and the data.
	bytes []byte
	// tidy is set if the bytes are evenly set and end the line, and garbled if more follow a word that is none.
	tidy, garbled bool
	// glued is set if the address may be the end of a time, such as 12:42.
	glued bool
}

// mostLeadWords allows for a date, a time and a label or two.
const mostLeadWords = 16

// readings returns the ways to read a line, from the one that starts earliest.
func readings(line string) []reading {
	if len(line) > longestLine {
		return nil
	}
	line = width.Fold.String(line) // An input method for Japanese or Chinese types digits and spaces at full width.
	words := split(line)
	if !slices.ContainsFunc(words, func(w word) bool { return w.bytes != nil }) {
		return nil
	}
	if slices.ContainsFunc(words, func(w word) bool { return w.bytes == nil && !isDigit(w.text[0]) }) {
		if ownListing().MatchString(line) {
			return nil
		}
		words = split(aside().ReplaceAllString(line, " "))
	}
	var found []reading
	lead := ""
	for i, w := range words[:min(len(words), mostLeadWords)] {
		if r, ok := readFrom(words[i:]); ok {
			r.lead = lead + r.lead
			r.glued = w.gap == ":" && strings.HasSuffix(lead, "# ") && strings.Contains(line, ":"+w.text)
			found = append(found, r)
		}
		if w.bytes != nil || isDigit(w.text[0]) {
			lead += "# "
		} else {
			lead += strings.ToLower(w.text) + " "
		}
	}
	return found
}

// readFrom takes the first word for the address, or for the whole frame.
func readFrom(words []word) (r reading, ok bool) {
	address, data := words[0], words[1:]
	if address.bytes == nil {
		return r, false
	}
	r.bytes = slices.Clone(address.bytes)
	if len(r.bytes) > 1 {
		r.tidy = len(data) == 0
		return r, true
	}
	if len(data) > 1 && data[0].bytes == nil && !strings.ContainsAny(data[0].text, "0123456789") && len(data[0].text) != 2 {
		r.lead = "/" + strings.ToLower(data[0].text) // It is a label, such as DATA.
		data = data[1:]
	}
	count := 0
	isEven := true
	for count < len(data) && continues(data[:count+1]) {
		r.bytes = append(r.bytes, data[count].bytes...)
		isEven = isEven && (count < 2 || data[count].gap == data[1].gap)
		count++
	}
	rest := data[count:]
	r.tidy = isEven && len(rest) == 0 && (count < 2 || len(data[0].bytes) == 1)
	r.garbled = len(rest) > 0 && !opensRemark(rest[0].gap) && isMoreData(rest)
	return r, count > 0
}

// isMoreData tells the rest of a damaged frame from a remark such as "OK", "crc 3A" or "12ms".
func isMoreData(rest []word) bool {
	singles := 0
	for _, w := range rest {
		singles += count(len(w.bytes) == 1)
	}
	first := rest[0]
	return singles > 1 && 2*singles >= len(rest) || strings.ContainsAny(first.text, "0123456789") && (len(first.text) <= 3 || first.bytes != nil)
}

// continues reports whether the last of some words is more of the data that the others are.
func continues(data []word) bool {
	last := data[len(data)-1]
	if len(data) == 1 {
		return last.bytes != nil
	}
	isDamaged := strings.ContainsFunc(last.gap, func(r rune) bool { return r == '?' || r > '~' && r != '\u00a0' || r < ' ' && r != '\t' })
	isRemark := opensRemark(last.gap) && (len(data) == 2 && last.gap != data[0].gap && last.gap != "|" || len(data) > 2 && last.gap != data[1].gap)
	return last.bytes != nil && len(last.bytes) <= len(data[0].bytes) && !isDamaged && !isRemark
}

func opensRemark(gap string) bool { return strings.ContainsAny(gap, "#/<>(=@") }
