package vcd

import "encoding/binary"

// level is what one digit of a value says.
type level uint8

const (
	notALevel level = iota
	low
	high
	unknown
)

// levelOf covers Verilog's four values and VHDL's nine.
var levelOf = [256]level{
	'0': low, 'l': low, 'L': low,
	'1': high, 'h': high, 'H': high,
	'x': unknown, 'X': unknown, 'z': unknown, 'Z': unknown,
	'u': unknown, 'U': unknown, 'w': unknown, 'W': unknown, '-': unknown,
}

const wordBits = 64

// word is up to 64 bits of a value.
type word struct{ high, unknown uint64 }

func wordsFor(width int) int { return (width + wordBits - 1) / wordBits }

// unpack appends the words of a value, lowest first, extended to the left as
// VCD has it: with unknowns after an unknown digit, else with zeros. It reports
// whether the digits are levels and fit the width.
func unpack(words []word, digits []byte, width int, fast bool) ([]word, bool) {
	if len(digits) == 0 {
		return words, false
	}
	for ; len(digits) > width; digits = digits[1:] {
		if padding := levelOf[digits[0]]; padding != low && padding != unknown {
			return words, false
		}
	}
	extendUnknown := levelOf[digits[0]] == unknown
	for ; width > 0; width -= wordBits {
		count := min(len(digits), wordBits)
		w, ok := unpackWord(digits[len(digits)-count:], fast)
		if !ok {
			return words, false
		}
		if extendUnknown {
			w.unknown |= (1<<min(width, wordBits) - 1) &^ (1<<count - 1)
		}
		words, digits = append(words, w), digits[:len(digits)-count]
	}
	return words, true
}

func unpackWord(digits []byte, fast bool) (w word, ok bool) {
	for ; fast && len(digits) >= 8; digits = digits[8:] {
		eight := binary.LittleEndian.Uint64(digits) ^ asciiZeros
		if eight&^eachByte != 0 {
			break
		}
		w.high = w.high<<8 | gatherBits(eight)
	}
	for _, digit := range digits {
		l := levelOf[digit]
		if l == notALevel {
			return w, false
		}
		w = word{high: w.high<<1 | bitIf(l == high), unknown: w.unknown<<1 | bitIf(l == unknown)}
	}
	return w, true
}

// bitIf compiles to no branch.
func bitIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}
