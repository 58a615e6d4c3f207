// Package device says what a kind of chip must do for the decoder to follow it.
// A [Model] takes one device's frames and pins, and gives its [State], its
// changes, and the [Effect] of each frame. It knows no rule and words nothing.
//
// Each kind of chip is a package below this one.
package device

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Model follows one device. The decoder gives it everything in order of time.
type Model interface {
	// Apply takes each frame on the bus, whoever's it is, and adds to its effect.
	Apply(f *attribute.Frame, effect *Effect)
	// Idle takes an edge outside the transfers, or of a pin.
	Idle(edge wire.Edge)
	// PassTime says that nothing more has happened until now. It returns the
	// time from which the model may still tell of a change.
	PassTime(now trace.Time) trace.Time
	// End settles what is still open when the capture ends.
	End(now trace.Time, effect *Effect)
	// State returns the state after all that the model has been given.
	State(now trace.Time) State
}

// Start is what a model is told of the capture when its device is found.
type Start struct {
	// Time is the capture's start.
	Time        trace.Time
	FromPowerOn bool
	// Captured are the lines that the capture has, and High those that are high now.
	Captured, High wire.Line
	// Fosc is the oscillator's rate as the user gave it, or 0.
	Fosc trace.Frequency
	// FMIF and AMIF are how far a tuner's oscillator runs above the station.
	FMIF, AMIF   trace.Frequency
	Digit1OnLeft bool
	// Predecessor is the model of the provisional device that this one succeeds, or nil.
	Predecessor Model
	// Listener is nil if nobody wants the changes, which then need not be built.
	Listener Listener
}

// Listener takes a model's changes. It may keep them.
type Listener interface {
	// Stepped gives the state after a write or a pin has changed it.
	Stepped(s State)
	// Updated gives what an update's writes changed together. frame is the last
	// that changed something, or 0, and cut is set if the capture ends inside it.
	Updated(before, after State, frame int, cut bool)
	KeyChanged(now trace.Time, key chip.Key, down, inferred bool)
}

// State is what a device holds at one time. Package decode documents the fields.
type State struct {
	Device           *identify.Device
	Time             trace.Time
	Layout           *chip.Layout
	Display, Control chip.Bits
	Fields           []chip.Reading
	Screen           *chip.Screen
	// Began is set by a [Timeline] to when the update began that made the state.
	Began trace.Time
	// Written holds the blocks that have been written in this layout.
	Written          fit.Blocks
	Suspect, InReset bool
	// Cut is set once the capture has ended inside an update that changed something.
	Cut       bool
	RES, INH  chip.Level
	Keys      []chip.Key
	KeysKnown bool
	// AwaitsBlocks is set while the reset from power-on lasts, whatever /RES does,
	// and LeftReset once the chip has been out of reset.
	AwaitsBlocks, LeftReset bool
	// Request is the request that no read has answered yet, or the zero span.
	Request Span
	Scans   Scans
}
