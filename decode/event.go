package decode

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
)

// Event is a [*Frame], [*Occurrence], [*Step], [*Update] or [*KeyChange]. The
// receiver may keep it.
//
// Frames come in order. So do the last three kinds, among themselves: they may
// lag the frames, as only a pause shows that an update or a key press is over.
type Event interface{ event() }

func (*Frame) event()      {}
func (*Occurrence) event() {}
func (*Step) event()       {}
func (*Update) event()     {}
func (*KeyChange) event()  {}

// Device tells the chips on a bus apart, two of one type too. It can be a map's key.
type Device struct {
	// CE counts the bus's CE lines from 0.
	CE int
	// Address is the one at which the chip is written.
	Address chip.Address
}

// Kind says what a [Frame] is.
type Kind string

// The kinds of frame.
const (
	Write   Kind = "write"
	Read    Kind = "read"
	Other   Kind = "other"   // to an address of no chip in use
	Partial Kind = "partial" // cut off, or without a whole address
	Empty   Kind = "empty"   // a pulse of CE without clocks
)

// Frame is one pulse of CE.
type Frame struct {
	// Index counts every frame, from 1.
	Index int
	Kind  Kind
	// Start and End are CE's rise and fall.
	Start, End trace.Time
	// Address is valid if Addressed is set, and has 8 AddressBits or, for some chips, 4.
	Address     chip.Address
	AddressBits int
	Addressed   bool
	// Idle is CL's level when CE rose.
	Idle chip.Level

	// Clocks counts CL's rises while CE was high. Bits holds DI at each of the
	// first 1,048,576 of them or, in a read, DO.
	Clocks int
	Bits   chip.Bits
	// Uncertain lists the offsets of the bits that changed in their clock's sample.
	Uncertain []int

	// Chip and Device are set for a write or a read; any frame has Device.CE.
	Chip   *chip.Chip
	Device Device
	// Neighbour is set if the device is followed and not judged.
	Neighbour bool
	// DD is set for a write of the right length to a chip that has blocks, and
	// Block too if the chip's layout is known and has it. A short transfer
	// lacks the first bits of its Block.
	DD    string
	Block *chip.Block
	// Applied is set if the frame took effect, and Changed if that changed a
	// latched bit or the keys.
	Applied, Changed bool
	// Message is set for a frame that a register chip or a character display
	// knows. Fields then has the value of each of Chip.Quantities that it sets.
	Message *chip.Message
	Fields  []chip.Reading

	// Requested tells whether DO was low when a read began, which makes it
	// valid. It is unknown if DO shares DI's wire, and without a DO line, as Keys
	// and SleepAck then are.
	Requested chip.Level
	Keys      []chip.Key
	SleepAck  chip.Level

	// Note says why a frame is partial, or what usually has another address.
	Note string
	// Likely names the chip that a frame for another address seems to be for, if it has no file.
	Likely string
	// Rules lists the rules that the frame was found to break by its end.
	Rules []rule.Name
}

// Step is a change of a chip's state by one write or pin. The steps of one
// update show for a moment each, so people want the [Update].
type Step struct{ State }

// Update is the change that one update's blocks made together, or that /RES or
// /INH made. Its time is that of After.
type Update struct {
	Before, After State
	// Start is when its first write began, also one that changed nothing. For a
	// pin or a register chip it is the time of After.
	Start trace.Time
	// Frame is the index of the last frame that changed something, or 0 for a pin.
	Frame int
	// Cut is set if the capture ends before this update has all the blocks that
	// the one before it had, so that After may be half written.
	Cut bool
}

// KeyChange is a key going down or up. State holds its time and chip.
type KeyChange struct {
	State
	Key  chip.Key
	Down bool
	// Inferred is set for a release that no read showed: the requests stopped.
	Inferred bool
}

// Occurrence is one place at which a rule is broken.
type Occurrence struct {
	Rule     rule.Name
	Severity rule.Severity
	Waived   bool
	// Unresolved is set, and Severity is Warning, where the traffic may be broken
	// and the capture cannot prove it. Unless it is waived, the capture cannot pass.
	Unresolved bool
	// Chip is nil if the frame has no address to tell whose it is.
	Chip   *chip.Chip
	Device Device
	Place
	// Message gives what was found against what is allowed, and Help what to change.
	Message, Help string
	// Waveform is only set in a [Finding].
	Waveform *Waveform
}

// Place is a point in the capture.
type Place struct {
	Time trace.Time
	// Frame is a frame's index, or 0.
	Frame int
	// Address ("42H"), Block ("01") and Bit ("D47") are empty where they do not apply.
	Address, Block, Bit string
}

// Waveform holds the edges around an [Occurrence].
type Waveform struct {
	// Lines are the lines worth drawing.
	Lines Line
	Edges []Edge
	// From and To mark the span that Label names.
	From, To trace.Time
	Label    string
}
