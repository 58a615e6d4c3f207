package attribute

import (
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/update"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// This file explains the frames whose address is no device's.

// hasShortAddress reports whether a frame is a plausible one for an address of 4 bits.
func (a *Attributor) hasShortAddress(f *Frame) bool {
	if a.isMisframed(f) {
		return false
	}
	_, isOurLength := a.ourShape(func(s fit.Shape) bool { return fit.IsAbout(f.Clocks, s.Clocks) })
	isPlausible := f.AddressClocks == fit.ShortAddressBits && fit.IsPlausible(f.Clocks) && !isOurLength && !f.MayLackClocks(f.Clocks)
	return isPlausible && a.sound || a.isKnown(f, fit.ShortAddressBits)
}

// isMisaddressedShort reports whether a frame may be for one of our devices
// with an address of 4 bits: it has that one's length, at an address that is a
// bit off or no known chip's.
func (a *Attributor) isMisaddressedShort(f *Frame) bool {
	address, _ := f.AddressOf(fit.ShortAddressBits)
	if f.AddressBits == fit.ShortAddressBits {
		address = f.Address
	}
	for _, s := range a.oursShort {
		isOneOff := bits.OnesCount8(uint8(address^s.Address)) == 1
		isKnown := fit.IsKnown(address, fit.ShortAddressBits, f.Clocks)
		if f.Clocks == s.Clocks && (isOneOff || !isKnown) || !isKnown && (isOneOff || address == s.Address) {
			f.Meant = s
			return true
		}
	}
	return false
}

// whyShort explains a frame whose data follow too few address clocks.
func (a *Attributor) whyShort(f *Frame) Reason {
	mayBeCut := f.First && !a.options.FromPowerOn && f.Clocks <= LongestFrame
	pace, first, _ := f.Pace()
	isCut := mayBeCut && first-a.start <= pauseRatio*pace
	holdsAddress := f.HoldsAddress(a.candidates) || a.isMisframed(f)
	switch {
	case isCut && holdsAddress:
		return DoubtfulAddress
	case isCut:
		return EarlyAddress
	case holdsAddress && !f.MayLackClocks(f.Clocks):
		return ShortAddress
	case !a.addressed && f.Clocks < 2*wire.AddressBits:
		// Lines that come up with the power can look like a few clocks.
		return EarlyAddress
	case mayBeCut && first-a.start <= update.Window:
		// No controller stops inside an address for as long as a whole update may take.
		return DoubtfulAddress
	case f.MayLackClocks(a.likelyClocks(f)):
		return MissedAddress
	}
	return ShortAddress
}

// likelyClocks returns how many clocks a frame without an address should have
// had: its own if that suits a chip, and else the most that any takes.
func (a *Attributor) likelyClocks(f *Frame) int {
	most := 0
	for _, c := range a.candidates {
		if c.FrameBits == f.Clocks || c.Keys != nil && fit.Takes(c, c.Keys.Address, f.Clocks) {
			return f.Clocks
		}
		most = max(most, c.FrameBits)
	}
	return most
}

// whyOther looks at whether a frame for another address may be a device's after all.
func (a *Attributor) whyOther(f *Frame) Reason {
	if reason, found := a.whyUnreadable(f); found {
		return reason
	}
	isKnown := a.isKnown(f, wire.AddressBits)
	if isKnown && a.suitsUsToo(f) {
		isKnown = false
	}
	switch {
	case isKnown && f.AddressClocks == wire.AddressBits && !a.candidates.Answer(f.Address):
		return OtherAddress
	case a.isMisframed(f):
		return Misframed
	case !isKnown && a.isMisaddressed(f):
		return Misaddressed
	case a.candidates.Answer(f.Address) && len(a.options.Named) == 0 && (!isKnown || a.candidates.Taker(f.Address, f.Clocks) != nil):
		return UnknownChip
	case isKnown:
		return OtherAddress
	case !fit.IsAssigned(f.Address) && a.isMisaddressedShort(f):
		return Misaddressed
	case a.isKnown(f, fit.ShortAddressBits):
		return OtherAddress
	}
	return a.whyUnknown(f)
}

// whyUnknown looks at a frame that no known chip takes. It is an unknown chip's
// only if a chip could take it, and no slip makes it of one of ours.
func (a *Attributor) whyUnknown(f *Frame) Reason {
	// At these addresses there is a chip that takes frames of many lengths.
	isExpected := fit.Neighbour(f.Address) != "" || fit.Chips(chip.Builtin()).TakeShort(f.Address, f.Clocks)
	if fit.SlipOf(0, f.Address) == fit.Stuck || f.Clocks > fit.LongestPlausible {
		return Implausible
	}
	shape, found := a.ourShape(func(s fit.Shape) bool {
		if fit.SlipOf(s.Address, f.Address) != fit.NoSlip {
			return !isExpected || fit.IsWithinAByte(f.Clocks, s.Clocks)
		}
		// Short frames of every length are common.
		const long = 48
		return s.Clocks >= long && fit.IsWithinAByte(f.Clocks, s.Clocks) && f.Clocks%8 != 0
	})
	switch {
	case found:
		f.Meant = shape
		return Misaddressed
	case isExpected || fit.IsPlausible(f.Clocks):
		return OtherAddress
	}
	return Implausible
}

// suitsUsToo reports whether a frame that another chip takes would be a sound
// write for one of ours, had its address not slipped.
func (a *Attributor) suitsUsToo(f *Frame) bool {
	_, found := a.ourShape(func(s fit.Shape) bool {
		slipped := f.AddressClocks != wire.AddressBits || fit.SlipOf(s.Address, f.Address) != fit.NoSlip
		return s.Clocks == f.Clocks && s.Address != f.Address && slipped && fit.Takes(s.Chip, s.Address, f.Clocks) && s.Chip.Suits(s.Address, f.Bits)
	})
	return found
}

// whyUnreadable looks at whether the capture shows a frame's address well enough.
func (a *Attributor) whyUnreadable(f *Frame) (reason Reason, found bool) {
	mayBeOurs := a.candidates.MayAnswer(f.Address, f.Uncertain)
	if f.Unknown&(wire.CE|wire.CL) != 0 || f.Uncertain != 0 && f.Unknown&wire.DI != 0 {
		return UndrivenAddress, mayBeOurs
	}
	if a.candidates.Answer(f.Address) && f.MayLackClocks(f.Clocks) {
		return BlurredLength, true
	}
	inOrder := f.AddressClocks == wire.AddressBits && f.Uncertain == 0
	mayBeShifted := f.AddressClocks > wire.AddressBits && fit.Neighbour(f.Address) == "" &&
		(f.MayLackClocks(0) || f.Edges[f.Open].Rises(wire.CL))
	if inOrder || !mayBeOurs && !mayBeShifted {
		return 0, false
	}
	if f.Sampling.Period > 0 {
		return BlurredAddress, true
	}
	// With exact times, DI changing at the very clock is a fault of the bus.
	for _, d := range a.judged {
		if f.Uncertain != 0 && d.CE == f.CE && (d.Address^f.Address)&^f.Uncertain == 0 {
			f.Suspects = append(f.Suspects, d)
		}
	}
	return RacedAddress, len(f.Suspects) > 0
}

// isMisaddressed reports whether a frame has the length of one of ours.
func (a *Attributor) isMisaddressed(f *Frame) bool {
	slipOf := func(s fit.Shape) fit.Slip { return fit.SlipOf(s.Address, f.Address) }
	shape, found := a.ourShape(func(s fit.Shape) bool { return f.Clocks == s.Clocks && slipOf(s) != fit.NoSlip })
	if !found {
		shape, found = a.ourShape(func(s fit.Shape) bool { return fit.IsAbout(f.Clocks, s.Clocks) && slipOf(s) != fit.NoSlip })
	}
	if !found {
		// Many chips take 32 bits, so at an address that is some chip's that says little.
		isTidy := f.AddressClocks == wire.AddressBits && fit.IsAssigned(f.Address)
		shape, found = a.ourShape(func(s fit.Shape) bool { return f.Clocks == s.Clocks && (!s.IsRead() || !isTidy) })
	}
	if !found {
		return false
	}
	// An address that is a bit off may be that of a second display, and a longer
	// one may end in a neighbour's clocks.
	slip := slipOf(shape)
	mayBeAnothers := slip == fit.NoSlip || slip == fit.OneBitOff && fit.IsAssigned(f.Address)
	f.Meant = shape
	f.Proved = !mayBeAnothers && !a.isKnown(f, wire.AddressBits) && f.Clocks == shape.Clocks && !f.MayLackClocks(f.Clocks) && (a.sound || len(a.options.Named) > 0)
	return true
}

// isMisframed reports whether a frame's clocks and those before it end in one of
// ours, wherever CE rose among them, or complete the short transfer before it.
func (a *Attributor) isMisframed(f *Frame) bool {
	total := f.AddressClocks + f.Clocks
	if a.short.lacks > 0 && fit.IsAbout(total, a.short.lacks) && (total == a.short.lacks || !a.isTidyAndKnown(f)) {
		f.Meant = a.short.shape
		f.Loose = total != a.short.lacks
		return true
	}
	if f.Truncated {
		return false
	}
	clocks := a.stray.clocksWith(f.Edges)
	shape, found := a.ourShape(func(s fit.Shape) bool {
		first := len(clocks.Bits) - s.Clocks - wire.AddressBits
		if s.Clocks == f.Clocks || !clocks.Spells(first, s.Address) {
			return false
		}
		return total == s.Clocks+wire.AddressBits || s.IsRead() && f.Clocks > s.Clocks || s.Chip.Suits(s.Address, clocks.Bits[first+wire.AddressBits:])
	})
	if !found {
		return a.mayBeWriteWithLateCE(f, clocks.Bits)
	}
	f.Meant = shape
	f.Proved = total == shape.Clocks+wire.AddressBits && f.Addressed() && !f.MayLackClocks(f.Clocks) && !f.Edges[f.Open].Rises(wire.CL) &&
		!a.isKnown(f, wire.AddressBits) && !a.isKnown(f, fit.ShortAddressBits)
	return true
}

// mayBeWriteWithLateCE reports whether a frame and the spare clocks before it are just
// as many as a write of ours has, and resemble it. Its data may spell any chip's address.
func (a *Attributor) mayBeWriteWithLateCE(f *Frame, clocked []byte) bool {
	total := f.AddressClocks + f.Clocks
	if f.AddressClocks <= wire.AddressBits || len(clocked) < total {
		return false
	}
	shape, found := a.ourShape(func(s fit.Shape) bool {
		return !s.IsRead() && total == s.Total() && s.Resembles(clocked[len(clocked)-total:], true)
	})
	if found {
		f.Meant = shape
		f.Loose = true
	}
	return found
}

// slippedWrite returns the write of ours that a frame for another address may
// be, if its address slipped and its CE fell up to a byte early. Else its Chip is nil.
func (a *Attributor) slippedWrite(f *Frame) fit.Shape {
	if f.Role != wire.Judged || f.Kind != Read && f.Reason != OtherAddress {
		return fit.Shape{}
	}
	shape, _ := a.ourShape(func(s fit.Shape) bool {
		return !s.IsRead() && f.Clocks < s.Clocks && fit.IsWithinAByte(f.Clocks, s.Clocks) && fit.SlipOf(s.Address, f.Address) != fit.NoSlip
	})
	return shape
}

// isTidyAndKnown reports whether a known chip takes a frame that has just the clocks of its address.
func (a *Attributor) isTidyAndKnown(f *Frame) bool {
	return (f.AddressClocks == wire.AddressBits || f.AddressClocks == fit.ShortAddressBits) && a.isKnown(f, f.AddressClocks)
}

// isFamiliar reports whether a frame shows by itself that it is another chip's.
// Four bits of address do so only if they stand alone, and a read may stop early.
func (a *Attributor) isFamiliar(f *Frame) bool {
	_, suitsUs := a.ourShape(func(s fit.Shape) bool {
		return s.Clocks == f.Clocks && bits.OnesCount8(uint8(s.Address^f.Address)) <= 2 && s.Proves(f.Bits)
	})
	if suitsUs {
		return false
	}
	// The display drivers' addresses lie so close that a slip makes one of another.
	if drivers := fit.Chips(chip.Builtin()).At(f.Address); len(drivers) > 0 && drivers.Taker(f.Address, f.Clocks) != nil {
		return slices.ContainsFunc(drivers, func(c *chip.Chip) bool { return fit.Takes(c, f.Address, f.Clocks) && c.Suits(f.Address, f.Bits) })
	}
	return a.isKnown(f, wire.AddressBits) || a.isTidyAndKnown(f) ||
		f.AddressClocks == wire.AddressBits && (a.isKnown(f, fit.ShortAddressBits) || slices.Contains(fit.NeighbourReads, f.Address))
}
