package attribute

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Kind says what a frame is, as listings do.
type Kind string

// The kinds of frame.
const (
	Write   Kind = "write"
	Read    Kind = "read"
	Other   Kind = "other"
	Partial Kind = "partial"
	Empty   Kind = "empty"
)

// Reason says why a frame has no device.
type Reason int

// The reasons.
const (
	HasDevice Reason = iota
	NoClocks
	CutByStart
	CutByEnd
	// EarlyAddress is a short address from power-up, or one cut by the capture's start.
	EarlyAddress
	ShortAddress
	// MissedAddress is a short address of which the capture may have missed clocks.
	MissedAddress
	// ShiftedAddress is a device's address after a glitch on CL, and RacedAddress
	// one in which DI changed at the very clock.
	ShiftedAddress
	RacedAddress
	// UndrivenAddress may be a chip's, and has a simulator's x or z in it.
	UndrivenAddress
	// BlurredAddress may be a chip's, and the capture is too slow to tell.
	BlurredAddress
	// BlurredLength is at a chip's address, and the capture too slow to count its clocks.
	BlurredLength
	// DoubtfulAddress is a short address that the capture's start may or may not have cut.
	DoubtfulAddress

	// The frames of a device in use that something has broken:
	Unframed     // its clocks came without CE
	Unclocked    // its pulse of CE came without clocks
	Misaddressed // its length at an address that takes no such frame
	Misframed    // CE rose or fell among its clocks
	HeldHigh     // CE stayed high
	// Implausible is a frame that no chip would be sent, and UnknownChip one at a
	// display driver's address that is for none of them.
	Implausible
	UnknownChip
	// BrokenAside is a broken frame for a display driver on a CE line that is not judged.
	BrokenAside

	// OtherAddress is a plausible frame for someone else.
	OtherAddress
)

// Share is one of the four parts that all traffic is divided into.
type Share int

// The shares.
const (
	Judged   Share = iota // a frame of a device in use
	Others                // someone else's
	Harmless              // power-up, empty pulses of CE, and frames cut by an end of the capture
	Broken                // possibly a device's, and broken
	shares
)

// Traffic counts edges of CL and pulses of CE.
type Traffic struct{ ClockEdges, Pulses int }

// Account holds all of a capture's traffic, by its share.
type Account [shares]Traffic

// Share returns the part of the traffic that a frame belongs to.
func (f *Frame) Share() Share {
	switch f.Reason {
	case HasDevice:
		if f.Device.Neighbour {
			return Others
		}
		return Judged
	case OtherAddress:
		return Others
	case NoClocks, CutByStart, CutByEnd, EarlyAddress:
		return Harmless
	}
	return Broken
}

// Frame is a transfer, and whose it is. The attributor reuses it, and the
// framer its transfer.
type Frame struct {
	*bus.Transfer
	// Index counts every frame, from 1.
	Index int
	Kind  Kind
	// Device is set for a write or a read, and Reason for any other frame.
	Device *identify.Device
	Reason Reason
	// Meant, unless its Chip is nil, is what a broken frame seems to have been
	// meant as. Proved is set if the capture leaves no doubt that it is broken.
	Meant  fit.Shape
	Proved bool
	// Loose is set if its clocks only resemble that frame, even with CE in its place.
	Loose bool
	// Unfamiliar is set if it counts as another chip's, and shows no more than that it could be.
	Unfamiliar bool
	// Unlisted is set for what is no pulse of a CE line in use. It has the index of the frame before.
	Unlisted bool
	// Suspects are the devices that may have taken a frame that is not theirs for sure.
	Suspects identify.Devices
	// Captured and Sampling say what the capture shows of the bus at this point.
	Captured wire.Line
	Sampling bus.Sampling
}

// HasAddress reports whether the frame's Address is known.
func (f *Frame) HasAddress() bool { return f.Addressed() && !f.CutStart }

// MayLackClocks reports whether the capture may have missed clocks of a frame
// that should have so many.
func (f *Frame) MayLackClocks(clocks int) bool { return f.Sampling.MayMiss(f.Transfer, clocks) }

// Garbled reports whether the frame was meant for its suspects, and its address spoilt.
func (f *Frame) Garbled() bool { return f.Reason == ShiftedAddress || f.Reason == RacedAddress }

// Note says why a frame is partial, or what usually has its address.
func (f *Frame) Note() string {
	switch {
	case f.Reason == CutByStart:
		return "cut by the start of the capture"
	case f.Reason == CutByEnd:
		return "cut by the end of the capture"
	case f.Reason == ShiftedAddress:
		return "a glitch on CL has shifted the address"
	case f.Reason == HeldHigh:
		return "CE stays high"
	case f.Kind == Other && f.AddressBits == fit.ShortAddressBits:
		return "an address of 4 bits"
	case f.Kind == Partial:
		return words.Count(f.AddressClocks, "address clock")
	case f.Kind == Other:
		return fit.Neighbour(f.Address)
	}
	return ""
}

// HoldsAddress reports whether the data begin with a chip's address, as if CE
// were an SPI chip select.
func (f *Frame) HoldsAddress(chips fit.Chips) bool {
	return f.AddressClocks == 0 && slices.ContainsFunc(chips, func(c *chip.Chip) bool {
		address := f.Spelled() & (1<<c.AddressBits - 1)
		return fit.Takes(c, address, f.Clocks-c.AddressBits) || fit.Takes(c, fit.Reversed(address), f.Clocks-c.AddressBits)
	})
}

// Likely names the chip without a file that takes such a frame, or is "".
func (f *Frame) Likely() string {
	if f.Kind != Other {
		return ""
	}
	return fit.Likely(f.Address, f.AddressBits, f.Clocks)
}

// Slip says how a misaddressed frame's address came of the one that was meant.
// Some read the same mirrored and shifted, and then DI's timing tells.
func (f *Frame) Slip() fit.Slip {
	if f.Meant.Chip == nil || fit.HasShortAddress(f.Meant.Chip) {
		return fit.NoSlip
	}
	slip := fit.SlipOf(f.Meant.Address, f.Address)
	if slip == fit.Mirrored && f.Address>>1 == f.Meant.Address && f.DataFollowsRise() {
		return fit.Shifted
	}
	return slip
}
