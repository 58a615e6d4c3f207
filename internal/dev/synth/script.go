package synth

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Script is something to do on a bus, as a value for a test's table. The
// functions that return one are named after the methods of [Bus] that it calls.
type Script = func(*Bus)

// Frame is the script of [Bus.Frame].
func Frame(address Address, data Bits) Script { return RawFrame(address.Bits(), data) }

// RawFrame is the script of [Bus.RawFrame].
func RawFrame(head, data Bits) Script { return func(b *Bus) { b.RawFrame(head, data) } }

// Clocks is the script of [Bus.Clocks].
func Clocks(bits Bits) Script { return func(b *Bus) { b.Clocks(bits) } }

// Press is the script of [Bus.Press].
func Press(keys ...int) Script { return func(b *Bus) { b.Press(keys...) } }

// Set is the script of [Bus.Set].
func Set(line Line, level Level) Script { return func(b *Bus) { b.Set(line, level) } }

// Wait is the script of [Bus.Wait].
func Wait(span trace.Time) Script { return func(b *Bus) { b.Wait(span) } }

// Times runs some scripts in order, so many times over.
func Times(count int, scripts ...Script) Script {
	return func(b *Bus) {
		for _, script := range slices.Repeat(scripts, count) {
			script(b)
		}
	}
}

// Play returns what some scripts do on a new bus.
func Play(scripts ...Script) Capture {
	b := New()
	Times(1, scripts...)(b)
	return b.Capture()
}
