package fit

import (
	"iter"
	"math"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// This file finds frames that have lost more than their CE.

// Total returns a frame's clocks, with those of its address.
func (s Shape) Total() int { return s.Chip.AddressBits + s.Clocks }

// Proves reports whether data are a write with a DD and its fixed bits right, which few other data are.
func (s Shape) Proves(data []byte) bool {
	return s.Chip.DirectionBits() > 0 && s.Chip.Suits(s.Address, data)
}

// IsWithinAByte reports whether a number of clocks is at most a byte off a length.
func IsWithinAByte(clocks, length int) bool { return max(clocks-length, length-clocks) <= 8 }

// Bursts yields the ranges of up to so many clocks that stand apart: each side
// has an end of the clocks, or a pause longer than any inside.
func (c *Clocks) Bursts(most int) iter.Seq2[int, int] {
	pauseBefore := func(i int) trace.Time {
		switch {
		case 0 < i && i < len(c.Times):
			return c.Times[i] - c.Times[i-1]
		case i == 0 && c.OpenStart, i > 0 && c.OpenEnd:
			return 0
		}
		return math.MaxInt64
	}
	return func(yield func(first, end int) bool) {
		for first := range c.Times {
			var longest trace.Time
			for end := first + 2; end <= min(first+most, len(c.Times)); end++ {
				longest = max(longest, pauseBefore(end-1))
				if longest > pauseBefore(first)/2 {
					break
				}
				if longest <= pauseBefore(end)/2 && !yield(first, end) {
					return
				}
			}
		}
	}
}

// Resembles reports whether the bits of a burst of clocks may be a frame with a
// fault or two. That takes two signs, as an SPI part's traffic often has one.
// Amid such traffic, which in time holds any byte, the length must be one of them.
func (s Shape) Resembles(burst []byte, amidOthers bool) bool {
	length := len(burst)
	// An SPI part takes whole bytes.
	isOdd := length%8 != 0
	isNear := IsAbout(length, s.Total()) || IsWithinAByte(length, s.Total()) && (isOdd || !amidOthers)
	if length <= wire.AddressBits || amidOthers && !isNear {
		return false
	}
	address := make([]byte, s.Chip.AddressBits)
	for bit := range address {
		address[bit] = byte(wire.Level(s.Address>>bit&1 != 0))
	}
	// A bit that is lost or added shows in the count as well.
	isMiscounted := isOdd || IsAbout(length, s.Total()) && length != s.Total()
	begins := beginsNearly(burst, address, isMiscounted)
	switch {
	case HasShortAddress(s.Chip):
		// So few bits fit anything, so the length must too. Four dummy bits may come first.
		hasDummies := length == wire.AddressBits+s.Clocks && slices.Equal(burst[len(address):wire.AddressBits], address)
		return hasDummies || IsAbout(length, s.Total()) && begins
	case length <= 2*wire.AddressBits && !isNear:
		return false
	case slices.Equal(burst[:len(address)], address):
		return true
	case isNear:
		// Few SPI parts take just as many bytes as a long frame has.
		const long = 128
		holdsData := length >= s.Clocks && (length > long || s.Proves(burst[length-s.Clocks:]))
		return begins || isOdd && length > 2*wire.AddressBits || holdsData && !amidOthers
	}
	return isOdd && 2*length >= s.Total() && begins
}

// beginsNearly reports whether some bits, which are longer than an address,
// begin with it but for one bit that is wrong or, if they are miscounted, lost or added.
func beginsNearly(bits, address []byte, isMiscounted bool) bool {
	same := 0
	for same < len(address)-1 && bits[same] == address[same] {
		same++
	}
	goesOn := func(from int, rest []byte) bool { return slices.Equal(bits[from:from+len(rest)], rest) }
	return goesOn(same+1, address[same+1:]) || isMiscounted && (goesOn(same, address[same+1:]) || goesOn(same+1, address[same:]))
}
