package check

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/check/timing"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// scope judges one device or, if that is nil, the frames that belong to none.
type scope struct {
	*conditions
	device *identify.Device
	// bus is the scope of no device, whose findings count for every device.
	bus    *scope
	passes []*pass
	hooks  hooks
	traffic
	// measuredFosc is the oscillator's rate, if the end of the capture has shown it.
	measuredFosc trace.Frequency
	// thresholds are zero while times are measured between the reported edges.
	thresholds Thresholds

	// otherLayout is a value that has selected a layout which the chip's file lacks.
	otherLayout *chip.Value
	// definedControl holds the latest control bits if none has an undefined value. They seldom change.
	definedControl string

	meter *timing.Meter
	// measured is the frame that the meter's findings are placed in: the one
	// being measured, and afterwards past, which the edges after it extend.
	measured *Frame
	past     pastFrame
}

// traffic sums up a device's frames.
type traffic struct {
	writes, reads int
	// fullWrites are those of the chip's full length.
	fullWrites int
	// writeByte and readByte are the shortest time of a byte's clocks.
	writeByte, readByte trace.Time
	// overlong is set if a read had more edges than are kept.
	overlong bool
}

func newScope(c *conditions, bus *scope, d *identify.Device) *scope {
	s := &scope{conditions: c, device: d, bus: bus}
	for _, r := range Rules() {
		if d != nil && d.Neighbour {
			break
		}
		p := newPass(s, r)
		s.passes = append(s.passes, p)
		// What is wrong with a frame of no device shows in its bytes too.
		if d != nil && c.blindness(r) != "" {
			continue
		}
		if d == nil || hasSegments(d.Chip) || r.applies == nil || r.applies(d.Chip) {
			s.hooks.add(p)
		}
	}
	s.startMeter()
	return s
}

// inherit takes over what was found of the provisional device that this one succeeds.
func (s *scope) inherit(old *scope) {
	s.traffic = old.traffic
	for i, p := range old.passes {
		if p.gauge == nil || p.gauge.Count > 0 {
			s.passes[i].tally = p.tally
		}
	}
	s.startMeter()
}

func (s *scope) pass(name Name) *pass {
	return s.passes[slices.IndexFunc(s.passes, func(p *pass) bool { return p.rule.Name == name })]
}

func (s *scope) judge(f *Frame) {
	s.measure(f)
	s.hooks.frame.run(f)
	if f.Kind == attribute.Write {
		s.writes++
		s.writeByte = shortestByte(f.Transfer, s.writeByte)
		if f.Applied && f.Clocks == s.device.Chip.FrameBits {
			s.fullWrites++
		}
		s.hooks.write.run(f)
		return
	}
	s.reads++
	s.readByte = shortestByte(f.Transfer, s.readByte)
	s.overlong = s.overlong || f.Truncated
	s.hooks.read.run(f)
	if f.Captured&wire.DO != 0 {
		s.hooks.answer.run(f)
	}
}

func (s *scope) judgeGarbled(f *Frame) {
	s.measure(f)
	s.hooks.garbled.run(f)
}

func (s *scope) idle(edge wire.Edge) {
	s.past.extend(edge)
	s.meter.Idle(edge)
	s.hooks.edge.run(edge)
}
