// Package attribute says whose each piece of traffic is. It takes the devices,
// the transfers and the clocks between them, and gives a [Frame] for each
// transfer and for stray clocks that matter: with its device, or with the reason
// that it has none. Every edge of CL and pulse of CE ends in its [Account]. It
// knows nothing of the devices' state.
package attribute

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Options say what is known beforehand.
type Options struct {
	// Named are the chips that the user gave.
	Named fit.Chips
	// FromPowerOn says that the capture cannot have begun inside a frame.
	FromPowerOn bool
}

// Attributor makes frames of transfers.
type Attributor struct {
	options Options
	give    func(*Frame)
	// judged and neighbours are the devices.
	judged, neighbours identify.Devices
	// candidates are the chips that may be in use, and ours the frames of those
	// that are or, until one is known, of the candidates.
	candidates fit.Chips
	ours       []fit.Shape
	// oursShort are the frames of the devices whose address has 4 bits.
	oursShort []fit.Shape

	captured wire.Line
	sampling bus.Sampling
	started  bool
	start    trace.Time
	// addressed is set once a frame has had a whole address, and sound once a device has had one.
	addressed, sound bool

	stray   strayClocks
	short   shortTransfer
	spi     spiNeighbour
	account Account
	index   int
	frame   Frame
	// narrowed is a copy of a transfer, as a chip with a short address sees it.
	narrowed bus.Transfer
}

// New returns an attributor that gives its frames to a function, for the time of the call.
func New(options Options, give func(*Frame)) *Attributor {
	a := &Attributor{options: options, give: give, candidates: slices.Clone(options.Named.OrBuiltin())}
	a.ours = a.candidates.Shapes()
	a.spi = newSPINeighbour(options.Named)
	return a
}

// Add takes a device.
func (a *Attributor) Add(d *identify.Device) {
	if d.Neighbour {
		a.neighbours = a.neighbours.With(d)
		return
	}
	a.judged = a.judged.With(d)
	if !slices.Contains(a.candidates, d.Chip) {
		a.candidates = append(a.candidates, d.Chip)
	}
	chips := slices.Clone(a.options.Named)
	for _, d := range a.judged {
		chips = append(chips, d.Chip)
	}
	a.ours = chips.Shapes()
	a.oursShort = nil
	for _, d := range a.judged {
		if fit.HasShortAddress(d.Chip) {
			a.oursShort = append(a.oursShort, fit.Shape{Chip: d.Chip, Address: d.Address, Clocks: d.Chip.FrameBits})
		}
		for _, w := range d.FirstWrites {
			a.learnLength(d, len(w.Bits))
		}
	}
}

// learnLength adds a short transfer's length to our frames, up to a few.
func (a *Attributor) learnLength(d *identify.Device, clocks int) {
	const mostShapes = 64
	shape := fit.Shape{Chip: d.Chip, Address: d.Address, Clocks: clocks}
	if fit.IsShortTransfer(d.Chip, clocks) && len(a.ours) < mostShapes && !slices.Contains(a.ours, shape) {
		a.ours = append(a.ours, shape)
	}
}

// Wired takes the lines that are captured from now on.
func (a *Attributor) Wired(captured wire.Line) { a.captured = captured }

// Idle takes an edge outside the transfers. The first is at the capture's start.
func (a *Attributor) Idle(edge wire.Edge) {
	if !a.started {
		a.started = true
		a.start = edge.Time
		a.stray.until = edge.Time
	}
}

// Account returns the traffic so far.
func (a *Attributor) Account() Account { return a.account }

// Transfer gives a transfer's frame, after those of the stray clocks before it.
func (a *Attributor) Transfer(t *bus.Transfer, sampling bus.Sampling) {
	a.sampling = sampling
	isPlain := t.AddressClocks == wire.AddressBits && t.Clocks > 0 && len(a.stray.edges) == 0
	if !isPlain {
		a.stray.take(t.Edges[:t.Open])
	}
	f := &a.frame
	*f = Frame{Transfer: t, Index: a.index, Suspects: f.Suspects[:0], Captured: a.captured, Sampling: sampling}
	a.classify(f)
	clockEdges := t.ClockEdges
	if !isPlain {
		clockEdges -= a.settleStrays(f)
	}
	a.stray.restart(t.End)
	a.short.follow(f)
	a.stray.expectRestOf(f, a.slippedWrite(f))

	if !f.Unlisted {
		a.index++
		f.Index = a.index
	}
	if f.Share() == Broken && !f.Garbled() && f.Reason != BlurredLength && f.Reason != BrokenAside {
		f.Suspects = append(f.Suspects, a.judged...)
	}
	a.account[f.Share()].ClockEdges += clockEdges
	a.account[f.Share()].Pulses++
	a.give(f)
}

func (a *Attributor) classify(f *Frame) {
	if f.Role != wire.Judged {
		a.onAnotherLine(f)
	} else {
		a.onOurLine(f)
	}
	a.addressed = a.addressed || f.Whole()
	if f.Reason != OtherAddress || f.CutStart {
		return
	}
	if d := a.neighbours.Of(f.Transfer); d != nil {
		a.deliver(f, d)
	}
}

func (a *Attributor) onOurLine(f *Frame) {
	switch {
	case f.Clocks == 0:
		f.Kind = Empty
		f.Reason = a.whyEmpty(f)
	case f.CutStart:
		f.Kind = Partial
		f.Reason = a.whyCutByStart(f)
	case f.CutEnd:
		f.Kind = Partial
		f.Reason = a.whyCutByEnd(f)
	default:
		a.byAddress(f)
	}
}

// onAnotherLine looks at a frame on a CE line that is not judged.
func (a *Attributor) onAnotherLine(f *Frame) {
	f.Kind, f.Reason = Other, OtherAddress
	f.Unlisted = f.Role != wire.Shown
	switch {
	case f.Clocks == 0:
		f.Kind, f.Reason = Empty, NoClocks
	case f.CutEnd:
		f.Kind, f.Reason = Partial, CutByEnd
	case f.Role == wire.Excluded:
	case f.Addressed() && a.candidates.Answer(f.Address) && !a.isKnown(f, wire.AddressBits) && !a.mayBeShortTransfer(f):
		f.Reason = BrokenAside
	case !f.Addressed() && !a.isKnown(f, fit.ShortAddressBits):
		f.Kind, f.Reason = Partial, BrokenAside
	}
}

func (a *Attributor) mayBeShortTransfer(f *Frame) bool {
	return slices.ContainsFunc(a.candidates.At(f.Address), func(c *chip.Chip) bool {
		return fit.IsShortTransfer(c, f.Clocks) && f.Clocks != c.FrameBits-1
	})
}

func (a *Attributor) byAddress(f *Frame) {
	d := a.judged.Of(f.Transfer)
	meant := identify.MeantFor(a.candidates, f.Transfer, f.Sampling.Period)
	switch {
	case meant != f.Address && a.judged.At(f.CE, meant) != nil:
		f.Kind, f.Reason = Other, ShiftedAddress
		f.Suspects = append(f.Suspects, a.judged.At(f.CE, meant))
	case d != nil:
		a.sound = true
		a.deliver(f, d)
		a.learnLength(d, f.Clocks)
	case f.Addressed():
		f.Kind = Other
		f.Reason = a.whyOther(f)
	case a.hasShortAddress(f):
		f.Kind, f.Reason = Other, OtherAddress
		a.narrow(f)
		if a.isMisaddressedShort(f) {
			f.Reason = Misaddressed
		}
	default:
		f.Kind = Partial
		f.Reason = a.whyShort(f)
	}
	f.Unfamiliar = f.Reason == OtherAddress && !a.isFamiliar(f)
}

func (a *Attributor) deliver(f *Frame, d *identify.Device) {
	if fit.HasShortAddress(d.Chip) {
		a.narrow(f)
	}
	f.Device = d
	f.Kind, f.Reason = Write, HasDevice
	if fit.Reads(d.Chip, f.Address) {
		f.Kind = Read
	}
}

// narrow gives a frame its address of 4 bits.
func (a *Attributor) narrow(f *Frame) {
	if f.AddressBits != fit.ShortAddressBits {
		a.narrowed = *f.Transfer
		a.narrowed.Narrow(fit.ShortAddressBits)
		f.Transfer = &a.narrowed
	}
}

// isKnown reports whether a known chip with an address of so many bits takes a frame.
func (a *Attributor) isKnown(f *Frame, bits int) bool {
	address, whole := f.AddressOf(bits)
	return whole && (fit.IsKnown(address, bits, f.Clocks) || bits == wire.AddressBits && a.candidates.Taker(address, f.Clocks) != nil)
}

// ourShape returns the first of our frames that a test holds for, and whether there is one.
func (a *Attributor) ourShape(test func(fit.Shape) bool) (fit.Shape, bool) {
	if i := slices.IndexFunc(a.ours, test); i >= 0 {
		return a.ours[i], true
	}
	return fit.Shape{}, false
}
