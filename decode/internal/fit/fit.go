// Package fit says which frames a chip takes, and how well some writes suit it.
// It keeps no state, and every stage that knows of chips asks it.
package fit

import (
	"bytes"
	"math/bits"
	"slices"
	"sync"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// Reversed returns an address as it reads when sent most significant bit first.
func Reversed(address chip.Address) chip.Address { return chip.Address(bits.Reverse8(uint8(address))) }

// ReadClocks is the length of a key read: the keys, SA and one spare clock.
func ReadClocks(keys *chip.Keys) int { return keys.Count() + 2 }

// ReadsKeys reports whether a chip's keys are read at an address.
func ReadsKeys(c *chip.Chip, address chip.Address) bool {
	return c.Keys != nil && c.Keys.Address == address
}

// LooksLikeKeys reports whether a read's bits are a few keys, and not the filler that a controller sends.
func LooksLikeKeys(bits []byte) bool {
	const inFiller = 3 // Any but 0 has a bit in each of the four bytes, of which one may be at an end.
	if len(bits) < 4*8 {
		return false
	}
	// The wire may keep the address's last bit, and float high after the answer.
	high := bytes.Count(bits[1:len(bits)-1], []byte{byte(chip.High)})
	return 0 < high && high < inFiller
}

// Reads reports whether a chip answers on DO at an address.
func Reads(c *chip.Chip, address chip.Address) bool {
	return ReadsKeys(c, address) || slices.ContainsFunc(c.Messages, func(m *chip.Message) bool { return m.Read && m.Address == address })
}

// Home returns the address that names a device of the chip which is written or
// read at an address, and whether there can be one.
func Home(c *chip.Chip, address chip.Address) (chip.Address, bool) {
	if address == c.Address || slices.Contains(c.PinAddresses, address) {
		return address, true
	}
	return c.Address, ReadsKeys(c, address) || slices.ContainsFunc(c.Messages, func(m *chip.Message) bool { return m.Address == address })
}

// Takes reports whether a frame of that address and length is just what a chip takes.
func Takes(c *chip.Chip, address chip.Address, clocks int) bool {
	if ReadsKeys(c, address) {
		return clocks == ReadClocks(c.Keys) || clocks == ReadClocks(c.Keys)+1
	}
	if slices.Contains(c.PinAddresses, address) {
		address = c.Address
	}
	if len(c.Messages) > 0 {
		return slices.ContainsFunc(c.Messages, func(m *chip.Message) bool { return m.Address == address && m.Block.Bits() == clocks })
	}
	return address == c.Address && (clocks == c.FrameBits || clocks == c.ControlFrameBits && clocks > 0)
}

// Family returns the chips other than the built-in display drivers. They take
// a while to load, so ask for them last.
var Family = sync.OnceValue(func() Chips { return chip.All()[len(chip.Builtin()):] })

// Chips are the chips that may be on a bus.
type Chips []*chip.Chip

// OrBuiltin returns the chips or, if there are none, the built-in display drivers.
func (chips Chips) OrBuiltin() Chips {
	if len(chips) == 0 {
		return chip.Builtin()
	}
	return chips
}

// Taker returns the first of the chips that takes such a frame, or nil. Here
// and below, the address has 8 bits.
func (chips Chips) Taker(address chip.Address, clocks int) *chip.Chip {
	if i := slices.IndexFunc(chips, func(c *chip.Chip) bool { return !HasShortAddress(c) && Takes(c, address, clocks) }); i >= 0 {
		return chips[i]
	}
	return nil
}

// TakeShort reports whether any of the chips takes such a frame as a short transfer.
func (chips Chips) TakeShort(address chip.Address, clocks int) bool {
	return slices.ContainsFunc(chips, func(c *chip.Chip) bool { return c.Address == address && IsShortTransfer(c, clocks) })
}

// Answer reports whether any of the chips is written or read at an address.
func (chips Chips) Answer(address chip.Address) bool { return chips.MayAnswer(address, 0) }

// MayAnswer is Answer for an address of which some bits are uncertain.
func (chips Chips) MayAnswer(address, uncertain chip.Address) bool {
	return slices.ContainsFunc(chips, func(c *chip.Chip) bool {
		could := func(own chip.Address) bool { return (own^address)&^uncertain == 0 }
		return !HasShortAddress(c) && (could(c.Address) || c.Keys != nil && could(c.Keys.Address) ||
			slices.ContainsFunc(c.PinAddresses, could) || slices.ContainsFunc(c.Messages, func(m *chip.Message) bool { return could(m.Address) }))
	})
}

// At returns the chips that are written at an address.
func (chips Chips) At(address chip.Address) Chips {
	return slices.DeleteFunc(slices.Clone(chips), func(c *chip.Chip) bool { return c.Address != address || HasShortAddress(c) })
}
