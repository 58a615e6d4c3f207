package decode

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/check"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/diagnose"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
)

// pipeline joins the stages. Changes go to the finder, and from there to the
// framer and the identifier, whose [identify.Sink] it is for the other stages.
type pipeline struct {
	options    Options
	finder     *wiring.Finder
	framer     *bus.Framer
	identifier *identify.Identifier
	attributor *attribute.Attributor
	devices    []*followed
	checker    *check.Checker
	diagnoser  *diagnose.Diagnoser
	events     eventQueue

	// captured are the lines that the capture has, and high those that are high between frames.
	captured, high wire.Line
	// channels are the capture's, as last described.
	channels []trace.Channel
	effect   device.Effect
	frames   map[Kind]int
	// orderOnly is that of the capture's Info. keysOnDI is set once a read has had a few bits high on DI.
	orderOnly, keysOnDI bool
}

// followed is a device with its model.
type followed struct {
	*identify.Device
	model    device.Model
	listener *listener
	initial  device.State
}

func newPipeline(info trace.Info, options Options) (*pipeline, error) {
	p := &pipeline{options: options, frames: map[Kind]int{}, orderOnly: info.OrderOnly}
	p.diagnoser = diagnose.New(options.Chips)
	p.attributor = attribute.New(attribute.Options{Named: options.Chips, FromPowerOn: options.FromPowerOn}, p.frame)
	p.identifier = identify.New(identify.Options{Named: options.Chips, Neighbours: options.Neighbours, WholeBus: options.WholeBus, Live: info.Live}, p)
	p.framer = bus.NewFramer(p.identifier)
	channels := map[wire.Line]string{}
	for line, name := range options.Channels {
		channels[wire.Line(line)] = name
	}
	var err error
	p.finder, err = wiring.New(info, wiring.Options{
		Channels: channels, MoreCE: options.MoreCE, Further: options.further(),
		Invert: wire.Line(options.Invert), Deglitch: options.Deglitch, Named: options.Chips,
	}, p.framer)
	return p, err
}

// begin starts the checker, now that it is known whether anybody wants events.
func (p *pipeline) begin() {
	o := &p.options
	options := check.Options{
		FromPowerOn: o.FromPowerOn, Fosc: o.Fosc, VDD: o.VDD, Margin: o.Margin, Histograms: o.Histograms,
		OrderOnly: p.orderOnly, Allow: renamed[check.Name](o.Allow), Deny: renamed[check.Name](o.Deny),
	}
	if o.EveryOccurrence && p.events.wanted() {
		options.Occurred = func(found check.Occurrence) { p.events.send(new(occurrenceOf(found))) }
	}
	p.checker = check.New(options)
	p.checker.Wired(p.captured)
}

func (p *pipeline) resolve(info trace.Info) {
	resolution := info.Resolution
	p.finder.Resolve(resolution)
	p.identifier.Resolve(resolution)
	p.checker.Resolve(resolution)
	p.channels = info.Channels
	p.probe()
}

func (p *pipeline) feed(changes []trace.Change) error {
	if err := p.finder.Feed(changes); err != nil {
		return err
	}
	p.identifier.PassTime(p.settled())
	return nil
}

// settled returns the time up to which the framer has given on everything.
func (p *pipeline) settled() trace.Time {
	if start, _ := p.finder.Span(); !p.finder.Wired() {
		return start
	}
	return p.framer.Settled()
}

// flush decodes what the search for the channels has held back.
func (p *pipeline) flush() error { return p.finder.End() }

// Wired implements [identify.Sink].
func (p *pipeline) Wired(lanes wire.Lanes) {
	p.captured = lanes.Captured()
	p.attributor.Wired(p.captured)
	if p.checker != nil {
		p.checker.Wired(p.captured)
	}
	p.probe()
}

// Identified implements [identify.Sink].
func (p *pipeline) Identified(d *identify.Device) {
	start := device.Start{FromPowerOn: p.options.FromPowerOn, Fosc: p.options.Fosc, Captured: p.captured, High: p.high}
	start.Time, _ = p.finder.Span()
	start.FMIF, start.AMIF = p.options.intermediates()
	start.Digit1OnLeft = p.options.Digit1OnLeft
	i := slices.IndexFunc(p.devices, func(other *followed) bool { return other.ID == d.ID })
	if i < 0 {
		i = len(p.devices)
		p.devices = append(p.devices, &followed{listener: &listener{queue: &p.events}})
	}
	f := p.devices[i]
	start.Predecessor = f.model
	if p.events.wanted() {
		start.Listener = f.listener
	}
	f.Device = d
	f.model = newModel(d, start)
	f.initial = f.model.State(start.Time)
	f.listener.begin(stateOf(f.initial))
	p.attributor.Add(d)
	p.checker.Add(d)
}

// Idle implements [identify.Sink].
func (p *pipeline) Idle(edge wire.Edge) {
	p.PassTime(edge.Time)
	p.high = edge.High
	p.attributor.Idle(edge)
	for _, d := range p.devices {
		d.model.Idle(edge)
	}
	p.checker.Idle(edge)
}

// Transfer implements [identify.Sink].
func (p *pipeline) Transfer(t *bus.Transfer) {
	p.PassTime(t.Start)
	p.attributor.Transfer(t, p.identifier.Sampling())
}

// Stray implements [identify.Sink].
func (p *pipeline) Stray(edges []wire.Edge) { p.attributor.Stray(edges, p.identifier.Sampling()) }

// frame takes each of the attributor's frames through the later stages.
func (p *pipeline) frame(frame *attribute.Frame) {
	p.effect.Reset()
	for _, d := range p.devices {
		d.model.Apply(frame, &p.effect)
	}
	judged := p.checker.Frame(frame, &p.effect)
	p.diagnoser.Frame(judged)
	if frame.Unlisted {
		return
	}
	p.frames[Kind(frame.Kind)]++
	if frame.Kind == attribute.Read && frame.Captured&wire.DO == 0 && fit.ReadsKeys(frame.Device.Chip, frame.Address) {
		p.keysOnDI = p.keysOnDI || fit.LooksLikeKeys(frame.Bits)
	}
	if p.events.wanted() {
		p.events.send(frameOf(judged))
	}
}

// PassTime implements [identify.Sink].
func (p *pipeline) PassTime(now trace.Time) {
	horizon := now
	for _, d := range p.devices {
		horizon = min(horizon, d.model.PassTime(now))
	}
	p.events.release(horizon)
}

// end lets each stage settle what is still open, and sums up. damage is what
// ended the capture early, if anything did.
func (p *pipeline) end(info trace.Info, damage error) *Result {
	now := p.settled()
	p.identifier.End(now)
	p.attributor.End(now)
	for _, flaw := range info.Flaws {
		p.checker.Flaw(check.Flaw{Flaw: flaw, Lines: p.finder.Lines(flaw.Lanes)})
	}
	p.checker.EndBus(now)
	for _, d := range p.devices {
		p.effect.Reset()
		d.model.End(now, &p.effect)
		p.checker.End(&p.effect, d.model.State(now))
	}
	p.events.release(wire.Forever)
	return p.result(info, damage)
}
