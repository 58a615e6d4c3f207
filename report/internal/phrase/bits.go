package phrase

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// Bits lists display bits, a run as a range: "D1-4 D9".
func Bits(bits []chip.Bit) string {
	const widestBit = len(" D300")
	text := make([]byte, 0, len(bits)*widestBit)
	for i := 0; i < len(bits); i++ {
		first := i
		for i+1 < len(bits) && bits[i+1] == bits[i]+1 {
			i++
		}
		if first > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendInt(append(text, 'D'), int64(bits[first]), 10)
		if i > first {
			text = strconv.AppendInt(append(text, '-'), int64(bits[i]), 10)
		}
	}
	return string(text)
}

// maskWidth is how many levels are compared at once. Display data is as good as
// random, so a branch on each level would be mispredicted half of the time.
const maskWidth = 64

// masks has a bit for each level from an offset on. Past the end they are unknown.
func masks(levels chip.Bits, offset int) (high, low uint64) {
	for i := min(offset+maskWidth, len(levels)) - 1; i >= offset; i-- {
		high = high<<1 | flag(chip.Level(levels[i]) == chip.High)
		low = low<<1 | flag(chip.Level(levels[i]) == chip.Low)
	}
	return high, low
}

func flag(isSet bool) uint64 {
	if isSet {
		return 1
	}
	return 0
}

func appendMask(list []chip.Bit, mask uint64, offset int) []chip.Bit {
	for list = slices.Grow(list, bits.OnesCount64(mask)); mask != 0; mask &= mask - 1 {
		list = append(list, chip.Bit(offset+bits.TrailingZeros64(mask)+1))
	}
	return list
}

// SetBits returns the bits that are 1.
func SetBits(levels chip.Bits) []chip.Bit {
	return appendSet(make([]chip.Bit, 0, strings.Count(string(levels), chip.High.String())), levels, 0)
}

// appendSet appends the bits that are 1, of levels that come after some others.
func appendSet(set []chip.Bit, levels chip.Bits, others int) []chip.Bit {
	for offset := 0; offset < len(levels); offset += maskWidth {
		high, _ := masks(levels, offset)
		set = appendMask(set, high, others+offset)
	}
	return set
}

// Switched returns the bits that went to 1, those that went from 1 to 0, and
// those that became unknown.
func Switched(before, after chip.Bits) (on, off, lost []chip.Bit) {
	before = before[:min(len(before), len(after))]
	for offset := 0; offset < len(after); offset += maskWidth {
		wasHigh, wasLow := masks(before, offset)
		isHigh, isLow := masks(after, offset)
		on = appendMask(on, isHigh&^wasHigh, offset)
		off = appendMask(off, wasHigh&isLow, offset)
		lost = appendMask(lost, (wasHigh|wasLow)&^(isHigh|isLow), offset)
	}
	return on, off, lost
}

// DisplayChange names the bits that an update switched.
func DisplayChange(before, after chip.Bits) string {
	on, off, lost := Switched(before, after)
	var parts []string
	for i, bits := range [][]chip.Bit{on, off, lost} {
		if len(bits) > 0 {
			parts = append(parts, [...]string{"on ", "off ", "now unknown "}[i]+Bits(bits))
		}
	}
	if len(parts) == 0 {
		return "first written, as 0"
	}
	return strings.Join(parts, "; ")
}
