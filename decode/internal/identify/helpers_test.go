package identify_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

const (
	ns = trace.Nanosecond
	us = trace.Microsecond
	ms = trace.Millisecond
)

type script = synth.Script

// These keep a table's rows short.
var (
	frame = synth.Frame
	raw   = synth.RawFrame
	times = synth.Times
)

var block = synth.PT6553.Blocks(synth.Random(1, 126))

func updates(c synth.Chip) script {
	return func(b *synth.Bus) { b.Update(c, synth.Random(1, c.DisplayBits)) }
}

// random sends frames of any address and length.
func random(seed uint64, count int) script {
	return func(b *synth.Bus) {
		for i := range uint64(count) {
			b.RawFrame(synth.Random(seed+2*i, 8), synth.Random(seed+2*i+1, int(8+i*7%50)))
		}
	}
}

var (
	update = updates(synth.PT6553)
	press  = func(b *synth.Bus) { b.Press(1) }
	tune   = frame(0x28, synth.Number(2014, 16)+"01001100")
)

func play(scripts ...script) synth.Capture {
	b := synth.New()
	times(1, scripts...)(b)
	return b.Capture()
}

// recorder notes what the identifier gives on.
type recorder struct {
	devices []*identify.Device
	// calls has D for a device, T for a transfer, S for stray edges, W for the lanes and I for an idle edge.
	calls      []byte
	now        trace.Time
	identifier *identify.Identifier
	framer     *bus.Framer
}

func (r *recorder) Wired(wire.Lanes)        { r.calls = append(r.calls, 'W') }
func (r *recorder) Idle(wire.Edge)          { r.calls = append(r.calls, 'I') }
func (r *recorder) Stray([]wire.Edge)       { r.calls = append(r.calls, 'S') }
func (r *recorder) Transfer(*bus.Transfer)  { r.calls = append(r.calls, 'T') }
func (r *recorder) PassTime(now trace.Time) { r.now = now }

func (r *recorder) Identified(d *identify.Device) {
	r.devices = append(r.devices, d)
	r.calls = append(r.calls, 'D')
}

// order returns the calls for devices, transfers and stray edges.
func (r *recorder) order() string {
	return strings.NewReplacer("W", "", "I", "").Replace(string(r.calls))
}

func (r *recorder) given() int { return strings.Count(r.order(), "T") }

func (r *recorder) end() *recorder {
	r.framer.End()
	r.identifier.End(r.framer.Settled())
	return r
}

func (r *recorder) String() string {
	var names []string
	for _, d := range r.devices {
		name := d.Chip.Name
		for i, holds := range []bool{d.Named, d.Provisional, d.Neighbour, d.MayBeAnother} {
			if holds {
				name += []string{" named", " provisional", " neighbour", " unsure"}[i]
			}
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}

func frameInto(sink bus.Sink, capture synth.Capture, tried int) *bus.Framer {
	lanes := wire.Lanes{Masks: [len(wire.Lines)]trace.Levels{0, 2, 4, 8}, Tried: tried}
	lanes.AddCE(1, wire.Judged)
	framer := bus.NewFramer(sink)
	framer.Wire(lanes, trace.Change{})
	framer.Feed(slices.Collect(capture.Changes()))
	return framer
}

// feed gives a capture to an identifier, on channels that were picked from so many sets.
func feed(capture synth.Capture, options identify.Options, tried int) *recorder {
	r := &recorder{}
	r.identifier = identify.New(options, r)
	r.identifier.Resolve(capture.Info().Resolution)
	r.framer = frameInto(r.identifier, capture, tried)
	r.identifier.PassTime(r.framer.Settled())
	return r
}

func naming(names ...string) identify.Options { return identify.Options{Named: chips.Named(names...)} }

type deviceCase struct {
	name    string
	capture synth.Capture
	want    string
}

func wantDevices(t *testing.T, options identify.Options, tried int, cases []deviceCase) {
	t.Helper()
	for _, c := range cases {
		if got := feed(c.capture, options, tried).end().String(); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// A step is a call of the identifier, for traffic whose edges do not matter.
type step func(*identify.Identifier)

// sent is a transfer on the first CE line, after just its address's clocks unless changes say otherwise.
func sent(address chip.Address, data synth.Bits, changes ...func(*bus.Transfer)) step {
	t := &bus.Transfer{Address: address, AddressClocks: 8, AddressBits: 8, Clocks: len(data), Bits: []byte(data)}
	for _, change := range changes {
		change(t)
	}
	return func(id *identify.Identifier) { id.Transfer(t) }
}

func after(clocks int) func(*bus.Transfer) { return func(t *bus.Transfer) { t.AddressClocks = clocks } }

func onSecondCE(role wire.Role) func(*bus.Transfer) {
	return func(t *bus.Transfer) { t.CE, t.Role = 1, role }
}

func repeated(count int, steps ...step) step {
	return func(id *identify.Identifier) {
		for _, each := range slices.Repeat(steps, count) {
			each(id)
		}
	}
}

// blocks is one update of a chip.
func blocks(c synth.Chip, display synth.Bits, changes ...func(*bus.Transfer)) step {
	var steps []step
	for _, bits := range c.Blocks(display) {
		steps = append(steps, sent(chip.Address(c.Address), bits, changes...))
	}
	return repeated(1, steps...)
}

var (
	display   = blocks(synth.PT6553, synth.Random(1, 126))
	keyRead   = sent(0x43, synth.Zeros(32))
	tuning    = sent(0x28, synth.Number(2014, 16)+"01001100")
	tunerRead = sent(0x2A, synth.Zeros(24))
	stranger  = sent(0x1B, synth.Zeros(40))
)

// pause ends what a live capture holds back, and finish any capture.
func pause(id *identify.Identifier)  { id.PassTime(trace.Second) }
func finish(id *identify.Identifier) { id.End(trace.Second) }

func take(options identify.Options, steps ...step) *recorder {
	r := &recorder{}
	r.identifier = identify.New(options, r)
	repeated(1, steps...)(r.identifier)
	return r
}

func live(options identify.Options) identify.Options {
	options.Live = true
	return options
}

func withNeighbours(options identify.Options) identify.Options {
	options.Neighbours = true
	return options
}

func wholeBus(options identify.Options) identify.Options {
	options.WholeBus = true
	return options
}

// unaided names no chip.
var unaided identify.Options

type stepsCase struct {
	name    string
	options identify.Options
	steps   []step
	want    string
}

// wantOf holds what some description says of each case, at its end, against what it wants.
func wantOf(t *testing.T, describe func(*recorder) string, cases []stepsCase) {
	t.Helper()
	for _, c := range cases {
		if got := describe(take(c.options, append(c.steps, finish)...)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
