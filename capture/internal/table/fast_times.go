package table

import (
	"encoding/binary"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// timeRoom holds a sign, maxDigits, a mark and a word read past them.
const timeRoom = 32

// parseTimed reads rows that start with a time of plain digits.
func (s *shape) parseTimed(c *chunk, pos int, a *axis) (next, rows int) {
	room := timeRoom + len(s.words)*wordBytes
	fractions, comma := a.kind == decimalTimes, s.words[0].fixed&0xff != ','
	for previousSize := 0; len(c.text)-pos >= room; {
		cell := (*[timeRoom]byte)(c.text[pos:])
		number, size := scanDecimal(cell, fractions, comma)
		t, inRange := number.scaled(int(a.unit))
		levels, ok := s.match(c.text[pos+size:])
		if size == 0 || !ok || !inRange || t < c.last.Time {
			break
		}
		if levels != c.last.Levels {
			c.changes = append(c.changes, trace.Change{Time: t, Levels: levels})
		}
		c.last.Time, c.last.Levels = t, levels
		pos += size + s.size
		rows++
		if decimals := -number.exponent; size == previousSize && a.unit == inSeconds &&
			0 < decimals && decimals <= 2*wordBytes && size-decimals < wordBytes {
			run := s.parseSecond(c, pos, newSecond(cell, number, size))
			pos, rows, size = pos+run*(size+s.size), rows+run, 0
		}
		previousSize = size
	}
	return pos, rows
}

// scanDecimal reads digits, with a minus and a fraction if there are any, and
// returns how many bytes that took. It leaves digits past maxDigits unread.
func scanDecimal(cell *[timeRoom]byte, fractions, comma bool) (number decimal, size int) {
	if number.negative = cell[0] == '-'; number.negative {
		size++
	}
	start := size
	for ; size < maxDigits && cell[size]-'0' <= 9; size++ {
		number.mantissa = 10*number.mantissa + uint64(cell[size]-'0')
	}
	if size == start {
		return number, 0
	}
	if mark := size; fractions && (cell[mark] == '.' || comma && cell[mark] == ',') {
		for size++; size <= maxDigits && cell[size]-'0' <= 9; size++ {
			number.mantissa = 10*number.mantissa + uint64(cell[size]-'0')
		}
		number.exponent = mark + 1 - size
	}
	return number, size
}

// second describes times that differ only in their decimals, such as all from
// "-12.000000000" to "-12.999999999".
type second struct {
	// prefix is the text up to the mark.
	prefix, prefixMask uint64
	prefixSize, size   int
	// decimalMasks cover the first eight decimals and the next eight.
	decimalMasks [2]uint64
	whole, sign  trace.Time
}

func newSecond(cell *[timeRoom]byte, number decimal, size int) second {
	firstBytes := func(n int) uint64 { return 1<<(8*max(n, 0)) - 1 }
	decimals := -number.exponent
	s := second{
		prefixMask: firstBytes(size - decimals), prefixSize: size - decimals, size: size,
		decimalMasks: [2]uint64{firstBytes(decimals), firstBytes(decimals - wordBytes)},
		whole:        trace.Time(number.mantissa/powersOfTen[decimals]) * trace.Second, sign: 1,
	}
	s.prefix = binary.LittleEndian.Uint64(cell[:]) & s.prefixMask
	if number.negative {
		s.sign = -1
	}
	return s
}

// parseSecond reads the rows at pos whose times are in one second, and counts them.
func (s *shape) parseSecond(c *chunk, pos int, in second) (rows int) {
	text, changes, latest, before := c.text[pos:], c.changes, c.last.Time, c.last.Levels
	room, rowSize := timeRoom+len(s.words)*wordBytes, in.size+s.size
	usual, others := [usualWords]shapeWord(s.words), shape{words: s.words[usualWords:]}
	for at := 0; at <= len(text)-room; at += rowSize {
		row := (*[timeRoom + usualWords*wordBytes]byte)(text[at:])
		decimals := (*[2 * wordBytes]byte)(row[in.prefixSize&(wordBytes-1):])
		upper := (binary.LittleEndian.Uint64(decimals[:]) ^ '0'*eachByte) & in.decimalMasks[0]
		lower := (binary.LittleEndian.Uint64(decimals[wordBytes:]) ^ '0'*eachByte) & in.decimalMasks[1]
		if binary.LittleEndian.Uint64(row[:])&in.prefixMask != in.prefix || aboveNine(upper)|aboveNine(lower) != 0 {
			break
		}
		// The eighth decimal is 10,000 ps, and the sixteenth a 10,000th of one.
		picoseconds := eightDigits(upper) * 1e4
		if in.decimalMasks[1] <= 0xff {
			picoseconds += lower * 1e3
		} else {
			picoseconds += (eightDigits(lower) + 5e3) / 1e4
		}
		t := in.sign * (in.whole + trace.Time(picoseconds))
		cells := (*[usualWords * wordBytes]byte)(row[in.size&(timeRoom-1):])
		levels, wrong := usual[0].match(cells[:])
		more, alsoWrong := usual[1].match(cells[wordBytes:])
		if levels |= more; wrong|alsoWrong != 0 || t < latest {
			break
		}
		if len(others.words) > 0 {
			more, ok := others.match(text[at+in.size+len(cells):])
			if levels |= more; !ok {
				break
			}
		}
		if levels != before {
			changes = append(changes, trace.Change{Time: t, Levels: levels})
		}
		latest, before = t, levels
		rows++
	}
	c.changes, c.last.Time, c.last.Levels = changes, latest, before
	return rows
}

const eachByte = 0x0101010101010101

// aboveNine is 0 if no byte of the word is above 9.
func aboveNine(word uint64) uint64 { return (word | (word + (0x7f-9)*eachByte)) & (0x80 * eachByte) }

// eightDigits joins digits into pairs, pairs into fours and fours into one number.
func eightDigits(word uint64) uint64 {
	word = word * (10<<8 + 1) >> 8
	word = (word & 0x00ff00ff00ff00ff) * (100<<16 + 1) >> 16
	return (word & 0x0000ffff0000ffff) * (10000<<32 + 1) >> 32
}
