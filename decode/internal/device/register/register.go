// Package register models the chips that hold values: tuners, volume controls
// and switches. Each write or read sets some of the chip's fields, as its file
// says, and is an update by itself.
package register

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Chip is the [device.Model] of a register chip.
type Chip struct {
	device   *identify.Device
	captured wire.Line
	fields   *Fields
	res      chip.Level
	timeline device.Timeline
}

// New returns the model of a device of which no field is known.
func New(d *identify.Device, start device.Start) *Chip {
	m := &Chip{device: d, captured: start.Captured, fields: NewFields(d.Chip, start), res: chip.Unknown}
	m.readPin(start.High)
	m.timeline = device.NewTimeline(start.Listener, m.State(start.Time))
	return m
}

// State implements [device.Model].
func (m *Chip) State(now trace.Time) device.State {
	return device.State{
		Device: m.device, Time: now, Fields: m.fields.Values(), Suspect: slices.Contains(m.fields.suspect, true),
		RES: m.res, INH: chip.Unknown,
	}
}

// Apply implements [device.Model].
func (m *Chip) Apply(f *attribute.Frame, effect *device.Effect) {
	m.captured = f.Captured
	switch {
	case f.Device == m.device && f.Kind == attribute.Write:
		m.fields.Write(f, effect)
		if m.res == chip.Low {
			m.fields.reset()
		}
	case f.Device == m.device:
		m.read(f, &effect.Content)
	case slices.Contains(f.Suspects, m.device):
		m.fields.distrust(m.device.Chip.Address, true)
	default:
		return
	}
	m.tell(f.End, f.Index)
}

// read takes DO at each rise of CL. Unlike a key read it needs no request, and
// wastes no clock in either polarity.
func (m *Chip) read(f *attribute.Frame, content *device.Content) {
	content.Message = m.device.Chip.Message(f.Address, nil)
	content.SharedDO = true // by the chip itself, or by a key request
	content.Answer = fit.Unknown(len(f.Bits))
	if f.Captured&wire.DO == 0 || content.Message == nil {
		return
	}
	for offset, index := range f.DataClocks() {
		if edge := f.Edges[index]; edge.Unknown&wire.DO == 0 {
			content.Answer[offset] = byte(wire.Level(edge.High&wire.DO != 0))
		}
	}
	block := content.Message.Block
	content.Misaligned = f.Clocks < block.Bits() && f.MayLackClocks(block.Bits())
	// With no chip to answer, DO's pull-up reads as all ones, which a fixed bit gives away.
	whole := slices.Concat(content.Answer, fit.Unknown(block.Bits()))
	if !content.Misaligned && fit.WrongFixedBits(block, whole) == nil {
		m.fields.apply(content.Answer, content)
	}
}

func (m *Chip) tell(now trace.Time, frame int) {
	if m.timeline.Listener != nil {
		m.timeline.Step(m.State(now), frame)
		m.timeline.EndUpdate(false)
	}
}

func (m *Chip) readPin(high wire.Line) (changed bool) {
	if !m.device.Chip.HasRES || m.captured&wire.RES == 0 {
		return false
	}
	was := m.res
	m.res = wire.Level(high&wire.RES != 0)
	if m.res == chip.Low && was != chip.Low {
		m.fields.reset()
	}
	return m.res != was
}

// Idle implements [device.Model].
func (m *Chip) Idle(edge wire.Edge) {
	if m.readPin(edge.High) {
		m.tell(edge.Time, 0)
	}
}

// PassTime implements [device.Model].
func (m *Chip) PassTime(now trace.Time) trace.Time { return now }

// End implements [device.Model].
func (m *Chip) End(trace.Time, *device.Effect) {}
