package inflate

import "math/bits"

const (
	maxCodeBits = 15
	// tableBits covers nearly every symbol with a table that stays in the cache.
	tableBits  = 10
	maxSymbols = 288
	// noSymbol is what bits that are no code decode to.
	noSymbol = maxSymbols
)

// code is a canonical Huffman code.
type code struct {
	// table has symbol<<4 | length for the bits that start with a short code, else 0.
	table [1 << tableBits]uint16
	// counts has the number of codes of each length, and symbols their symbols in order.
	counts  [maxCodeBits + 1]int
	symbols [maxSymbols]uint16
}

// build sets the code from each symbol's length. Unused codes are allowed only
// where there is a single code of one bit, or none.
func (c *code) build(lengths []uint8) error {
	*c = code{}
	for _, length := range lengths {
		c.counts[length]++
	}
	var nextCode, nextIndex [maxCodeBits + 2]int
	for length := 1; length <= maxCodeBits; length++ {
		nextCode[length+1] = (nextCode[length] + c.counts[length]) << 1
		nextIndex[length+1] = nextIndex[length] + c.counts[length]
	}
	isComplete := nextCode[maxCodeBits+1] == 2<<maxCodeBits
	if used := nextIndex[maxCodeBits+1]; !isComplete && (used > 1 || used != c.counts[1]) {
		return errCorrupt
	}
	for symbol, length := range lengths {
		if length == 0 {
			continue
		}
		c.symbols[nextIndex[length]] = uint16(symbol)
		reversed := int(bits.Reverse16(uint16(nextCode[length])) >> (16 - length))
		for index := reversed; length <= tableBits && index < len(c.table); index += 1 << length {
			c.table[index] = uint16(symbol)<<4 | uint16(length)
		}
		nextIndex[length]++
		nextCode[length]++
	}
	return nil
}

// decode takes one symbol from bits that have been fetched.
func (c *code) decode(b *bitReader) int {
	entry := c.table[b.word%(1<<tableBits)]
	if entry == 0 {
		return c.decodeLong(b)
	}
	b.take(int(entry & 15))
	return int(entry >> 4)
}

func (c *code) decodeLong(b *bitReader) int {
	// rank counts from the first code of the length reached.
	rank, index := 0, 0
	for _, count := range c.counts[1:] {
		if rank = rank<<1 | b.take(1); rank < count {
			return int(c.symbols[index+rank])
		}
		rank, index = rank-count, index+count
	}
	return noSymbol
}
