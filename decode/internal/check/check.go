// Package check judges a bus by the rules. It takes the devices, each frame with
// its effect, and the edges between the frames, all read-only, and gives each
// [Occurrence] as it is found and a [Summary] at the end. Its memory does not
// depend on how often the rules are broken.
//
// A [Rule] is one value in one file, and [Rules] lists them.
package check

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Options say how to judge. Package decode documents them.
type Options struct {
	FromPowerOn bool
	Fosc        trace.Frequency
	VDD         trace.Voltage
	Margin      float64
	Allow, Deny []Name
	Histograms  bool
	// OrderOnly is set for a log, whose edges are made up.
	OrderOnly bool
	// Occurred, unless nil, is given every occurrence, without its waveform.
	Occurred func(Occurrence)
}

// Checker judges one capture. The decoder gives it everything in order of time.
type Checker struct {
	conditions conditions
	// bus judges the frames that belong to no device.
	bus     *scope
	devices []*scope
	// firstINH is the first edge at which /INH is high, for a device that is found later.
	firstINH *wire.Edge
	frame    Frame
	block    block
}

// conditions are what holds for every device alike.
type conditions struct {
	options    Options
	resolution trace.Resolution
	captured   wire.Line
	volts      Volts
	// firstFrame is when the first frame of a device began, once there is one.
	firstFrame *trace.Time
}

// New returns a checker that knows no device yet.
func New(options Options) *Checker {
	c := &Checker{conditions: conditions{options: options}}
	c.bus = newScope(&c.conditions, nil, nil)
	return c
}

// Wired takes the lines that are captured from now on.
func (c *Checker) Wired(captured wire.Line) { c.conditions.captured = captured }

// Resolve sets how closely times are known from now on.
func (c *Checker) Resolve(resolution trace.Resolution) {
	if resolution == c.conditions.resolution {
		return
	}
	c.conditions.resolution = resolution
	for _, s := range c.devices {
		s.meter.Resolve(resolution)
	}
}

func (c *Checker) indexOf(d *identify.Device) int {
	return slices.IndexFunc(c.devices, func(s *scope) bool { return s.device.ID == d.ID })
}

// Add takes a device, before its first frame.
func (c *Checker) Add(d *identify.Device) {
	s := newScope(&c.conditions, c.bus, d)
	if i := c.indexOf(d); i >= 0 {
		s.inherit(c.devices[i])
		c.devices[i] = s
		return
	}
	c.devices = append(c.devices, s)
	if c.firstINH != nil {
		s.hooks.edge.run(*c.firstINH)
	}
}

// Idle takes an edge outside the transfers, or of a pin.
func (c *Checker) Idle(edge wire.Edge) {
	if c.firstINH == nil && c.conditions.showsINHHigh(edge) {
		c.firstINH = new(edge)
	}
	for _, s := range c.devices {
		s.idle(edge)
	}
}

// Frame judges a frame and its effect. What it returns is valid until the next call.
func (c *Checker) Frame(attributed *attribute.Frame, effect *device.Effect) *Frame {
	for _, s := range c.devices {
		s.meter.Close(attributed.Start)
	}
	f := &c.frame
	f.Frame = attributed
	f.Content = effect.Content
	f.Broken = f.Broken[:0]
	f.clocks = f.clocks[:0]
	c.bus.hooks.anyFrame.run(f)
	if f.Share() == attribute.Judged && c.conditions.firstFrame == nil {
		c.conditions.firstFrame = new(f.Edges[f.FirstClock].Time)
	}
	for _, s := range c.devices {
		if f.Device == s.device {
			s.judge(f)
		} else if f.Garbled() && slices.Contains(f.Suspects, s.device) {
			s.judgeGarbled(f)
		}
	}
	c.judgeEffect(effect, f)
	return f
}

// judgeEffect judges the updates and blocks that a frame settled, or the end if f is nil.
func (c *Checker) judgeEffect(effect *device.Effect, f *Frame) {
	for i := range effect.Updates {
		u := &effect.Updates[i]
		c.devices[c.indexOf(u.Device)].hooks.update.run(u)
	}
	for i := range effect.Blocks {
		written := &effect.Blocks[i]
		b := &c.block
		*b = block{written, f}
		if f == nil || written.Frame != f.Frame {
			b.frame = &Frame{Frame: written.Frame, Content: device.Content{DD: written.DD, Block: written.Block}}
		}
		s := c.devices[c.indexOf(written.Frame.Device)]
		s.hooks.block.run(b)
		if b.Block != nil && fit.HoldsControl(b.Block) {
			s.hooks.control.run(b)
		}
	}
}

// End judges what a device's model settled at the end of the capture, and its last state.
func (c *Checker) End(effect *device.Effect, final device.State) {
	s := c.devices[c.indexOf(final.Device)]
	s.meter.Close(final.Time)
	c.judgeEffect(effect, nil)
	s.hooks.end.run(final)
}

// Flaw is something that a file records and its changes cannot carry, on some lines.
type Flaw struct {
	trace.Flaw
	Lines wire.Line
}

// Flaw judges a flaw, at the end of the capture.
func (c *Checker) Flaw(flaw Flaw) { c.bus.hooks.flaw.run(flaw) }

// EndBus judges what only the whole capture shows of the frames of no device.
func (c *Checker) EndBus(now trace.Time) { c.bus.hooks.busEnd.run(now) }
