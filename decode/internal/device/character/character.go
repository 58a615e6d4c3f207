// Package character models the character displays: one instruction a write, and
// memories of characters, symbols and glyphs of which the digits show a window.
package character

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/device/register"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Display is the [device.Model] of a character display.
type Display struct {
	device       *identify.Device
	digit1OnLeft bool
	fields       *register.Fields
	memory       memory
	// changed lists what the update under way has changed. A second change of
	// the same thing begins another update, as the glass showed the first.
	changed  []target
	timeline device.Timeline
}

// New returns the model of a device of which nothing is known.
func New(d *identify.Device, start device.Start) *Display {
	m := &Display{device: d, digit1OnLeft: start.Digit1OnLeft, fields: register.NewFields(d.Chip, start)}
	// Reset turns the display off.
	m.memory.settings[switchedOn].known = start.FromPowerOn
	m.timeline = device.NewTimeline(start.Listener, m.State(start.Time))
	return m
}

// State implements [device.Model].
func (m *Display) State(now trace.Time) device.State {
	screen, suspect := m.memory.screen(m.device.Chip.Font)
	if !m.digit1OnLeft {
		slices.Reverse(screen.Digits)
	}
	return device.State{
		Device: m.device, Time: now, Fields: m.fields.Values(), Screen: screen, Suspect: suspect, RES: chip.Unknown, INH: chip.Unknown,
	}
}

// Apply implements [device.Model].
func (m *Display) Apply(f *attribute.Frame, effect *device.Effect) {
	switch {
	case f.Device == m.device:
		m.write(f, effect)
	case slices.Contains(f.Suspects, m.device):
		m.memory.distrust()
	default:
		return
	}
	m.timeline.Wrote(f.Start, f.End)
	if m.timeline.Listener != nil {
		m.timeline.Step(m.State(f.End), f.Index)
	}
}

func (m *Display) write(f *attribute.Frame, effect *device.Effect) {
	message := m.fields.Write(f, effect)
	if message == nil {
		m.memory.distrust()
		return
	}
	what, changed := m.memory.carryOut(message, f.Bits)
	effect.Changed = effect.Changed || changed
	if !effect.Changed {
		return
	}
	if slices.Contains(m.changed, what) {
		m.timeline.EndUpdate(false)
		m.changed = m.changed[:0]
	}
	m.changed = append(m.changed, what)
}

// Idle implements [device.Model].
func (m *Display) Idle(wire.Edge) {}

// PassTime implements [device.Model].
func (m *Display) PassTime(now trace.Time) trace.Time {
	from := m.timeline.PassTime(now)
	if !m.timeline.UnderWay() {
		m.changed = m.changed[:0]
	}
	return from
}

// End implements [device.Model].
func (m *Display) End(trace.Time, *device.Effect) { m.timeline.EndUpdate(false) }
