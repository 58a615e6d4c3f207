package inflate

import (
	"cmp"
	"slices"
)

const (
	endOfBlock = 256
	maxLength  = 258
)

// The types of block.
const (
	storedBlock = iota
	fixedBlock
	dynamicBlock
)

// valueRange is the values of a symbol: base and a number of so many more bits.
type valueRange struct{ base, bits int }

func (v valueRange) read(b *bitReader) int { return v.base + b.take(v.bits) }

var (
	lengthRanges   = append(ranges(3, 28, 4), valueRange{maxLength, 0})
	distanceRanges = ranges(1, 30, 2)
	// repeatRanges are those of the code length symbols from 16 on.
	repeatRanges = [...]valueRange{{3, 2}, {3, 3}, {11, 7}}

	codeLengthOrder = [...]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

	fixedLiterals  = slices.Concat(repeat(8, 144), repeat(9, 112), repeat(7, 24), repeat(8, 8))
	fixedDistances = repeat(5, 32)
)

// ranges makes the tables of section 3.2.5: after two groups of single values,
// each group of symbols has one more bit.
func ranges(base, symbols, group int) []valueRange {
	table := make([]valueRange, symbols)
	for symbol := range table {
		table[symbol] = valueRange{base, max(0, symbol/group-1)}
		base += 1 << table[symbol].bits
	}
	return table
}

func repeat(length uint8, count int) []uint8 { return slices.Repeat([]uint8{length}, count) }

func (r *Reader) readBlockHead() error {
	b := &r.bits
	r.isFinal = b.read(1) == 1
	err := errCorrupt
	switch b.read(2) {
	case storedBlock:
		b.take(b.count & 7)
		if r.stored = b.read(16); r.stored == b.read(16)^0xffff {
			err = nil
		}
	case fixedBlock:
		r.inBlock, err = true, cmp.Or(r.literals.build(fixedLiterals), r.distances.build(fixedDistances))
	case dynamicBlock:
		r.inBlock, err = true, r.readCodes()
	}
	return cmp.Or(b.overrun(), err)
}

// readCodes reads a dynamic block's two codes, as in section 3.2.7.
func (r *Reader) readCodes() error {
	b := &r.bits
	literals, distances, codeLengths := b.read(5)+257, b.read(5)+1, b.read(4)+4
	if literals > endOfBlock+1+len(lengthRanges) || distances > len(distanceRanges) {
		return errCorrupt
	}
	var lengthsOfLengths [len(codeLengthOrder)]uint8
	for _, symbol := range codeLengthOrder[:codeLengths] {
		lengthsOfLengths[symbol] = uint8(b.read(3))
	}
	var lengthCode code
	if err := lengthCode.build(lengthsOfLengths[:]); err != nil {
		return err
	}
	lengths := make([]uint8, 0, 2*maxSymbols)
	for len(lengths) < literals+distances {
		const repeatLast = 16
		b.refill()
		switch symbol := lengthCode.decode(b); {
		case symbol < repeatLast:
			lengths = append(lengths, uint8(symbol))
		case symbol == noSymbol, symbol == repeatLast && len(lengths) == 0:
			return errCorrupt
		default:
			var length uint8
			if symbol == repeatLast {
				length = lengths[len(lengths)-1]
			}
			for range repeatRanges[symbol-repeatLast].read(b) {
				lengths = append(lengths, length)
			}
		}
	}
	if len(lengths) > literals+distances {
		return errCorrupt
	}
	return cmp.Or(r.literals.build(lengths[:literals]), r.distances.build(lengths[literals:]))
}
