package attribute_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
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
	frame  = synth.Frame
	raw    = synth.RawFrame
	clocks = synth.Clocks
	wait   = synth.Wait
)

var (
	pattern = synth.Random(1, 126)
	block   = synth.PT6553.Blocks(pattern)
	whole   = synth.CT6523.Blocks(pattern)[0]
	at41    = synth.Address(0x41).Bits()
	at42    = synth.Address(0x42).Bits()
	// filler spells no address.
	filler = synth.Bits(strings.Repeat("1100", 4000))
)

func update(b *synth.Bus)   { b.Update(synth.PT6553, pattern) }
func updateCT(b *synth.Bus) { b.Update(synth.CT6523, pattern) }
func raise(b *synth.Bus)    { b.Set(synth.CE, synth.High) }
func lower(b *synth.Bus)    { b.Set(synth.CE, synth.Low) }

// wiggle makes so many edges of DI, which is low.
func wiggle(edges int) script {
	return func(b *synth.Bus) {
		for i := range edges {
			b.Wait(us)
			b.Set(synth.DI, i%2 == 0)
		}
		b.Wait(us)
	}
}

func play(scripts ...script) synth.Capture {
	b := synth.New()
	for _, each := range scripts {
		each(b)
	}
	return b.Capture().Cut(0, b.Now()+us)
}

var reasons = map[attribute.Reason]string{
	attribute.NoClocks: "empty", attribute.CutByStart: "cut-start", attribute.CutByEnd: "cut-end", attribute.EarlyAddress: "early",
	attribute.ShortAddress: "short", attribute.MissedAddress: "missed", attribute.ShiftedAddress: "shifted", attribute.RacedAddress: "raced",
	attribute.UndrivenAddress: "undriven", attribute.BlurredAddress: "blurred-address", attribute.BlurredLength: "blurred-length",
	attribute.DoubtfulAddress: "doubtful", attribute.Unframed: "unframed", attribute.Unclocked: "unclocked", attribute.Misaddressed: "misaddressed",
	attribute.Misframed: "misframed", attribute.HeldHigh: "held", attribute.Implausible: "implausible", attribute.UnknownChip: "unknown-chip",
	attribute.BrokenAside: "broken-aside", attribute.OtherAddress: "other",
}

// stages runs the framer, the identifier and the attributor.
type stages struct {
	*attribute.Attributor
	identifier *identify.Identifier
	// reasons has those of the frames without a device, with a ! if proved, and frames all about each.
	reasons, frames []string
	// all has a copy of each frame.
	all []attribute.Frame
}

func (s *stages) Wired(lanes wire.Lanes)        { s.Attributor.Wired(lanes.Captured()) }
func (s *stages) Identified(d *identify.Device) { s.Add(d) }
func (s *stages) PassTime(trace.Time)           {}
func (s *stages) Transfer(t *bus.Transfer)      { s.Attributor.Transfer(t, s.identifier.Sampling()) }
func (s *stages) Stray(edges []wire.Edge)       { s.Attributor.Stray(edges, s.identifier.Sampling()) }

func (s *stages) take(f *attribute.Frame) {
	kept := *f
	kept.Transfer = f.Clone()
	s.all = append(s.all, kept)
	reason := reasons[f.Reason]
	if f.Proved {
		reason += "!"
	}
	if f.Device == nil {
		s.reasons = append(s.reasons, reason)
	}
	text := fmt.Sprintf("%d %s %s", f.Index, f.Kind, reason)
	if f.HasAddress() {
		text += " " + f.Address.Spell(f.AddressBits)
	}
	if f.Meant.Chip != nil {
		text += fmt.Sprintf(" for %s", f.Meant.Address)
	}
	if f.Unlisted {
		text += " unlisted"
	}
	text += fmt.Sprintf(" %d clocks%s %s %s", f.Clocks, strings.Repeat(" suspect", len(f.Suspects)), f.Note(), f.Likely())
	s.frames = append(s.frames, strings.Join(strings.Fields(text), " "))
}

// setup says how a capture is taken.
type setup struct {
	chip                    string
	fromPowerOn, neighbours bool
	// From movedAt on, unless that is 0, CE is on a second line of some role.
	movedAt trace.Time
	role    wire.Role
	// undriven are the lines that are unknown in the first millisecond but for its start.
	undriven wire.Line
	// undrivenAtCE are those that are unknown from each rise of CE to the next change.
	undrivenAtCE wire.Line
	// own is a user's chip, which is named too.
	own *chip.Chip
	// start is the time at which the capture begins.
	start trace.Time
}

// run also sees that the account holds every edge of CL and pulse of CE, and
// that each frame knows the capture's lines and resolution.
func (o setup) run(t *testing.T, capture synth.Capture) *stages {
	t.Helper()
	named := fit.Chips(chips.Named(strings.Fields(o.chip)...))
	if o.own != nil {
		named = append(named, o.own)
	}
	s := &stages{}
	s.Attributor = attribute.New(attribute.Options{Named: named, FromPowerOn: o.fromPowerOn}, s.take)
	s.identifier = identify.New(identify.Options{Named: named, Neighbours: o.neighbours}, s)
	s.identifier.Resolve(capture.Info().Resolution)
	lanes := wire.Lanes{Masks: [len(wire.Lines)]trace.Levels{0, 2, 4, 8}}
	lanes.AddCE(1, wire.Judged)
	lanes.AddCE(16, o.role)

	changes := slices.Collect(capture.Changes())
	var want, got attribute.Traffic
	last := changes[0].Levels &^ 1
	for i := range changes {
		c := &changes[i]
		if c.Levels&^last&1 != 0 {
			want.Pulses++
			c.Unknown = lanes.Mask(o.undrivenAtCE)
		}
		want.ClockEdges += int((c.Levels ^ last) >> 1 & 1)
		last = c.Levels
		if o.movedAt > 0 && c.Time >= o.movedAt {
			c.Levels = c.Levels&^1 | c.Levels&1<<4
		}
		if o.undriven != 0 && 0 < c.Time && c.Time < ms {
			c.Unknown = lanes.Mask(o.undriven)
			c.Levels &^= c.Unknown
		}
		c.Time += o.start
	}
	framer := bus.NewFramer(s.identifier)
	framer.Wire(lanes, trace.Change{})
	framer.Feed(changes)
	framer.End()
	s.identifier.End(framer.Settled())
	s.End(framer.Settled())
	for _, share := range s.Account() {
		got.ClockEdges += share.ClockEdges
		got.Pulses += share.Pulses
	}
	if got != want {
		t.Errorf("the account %v does not add up to %v", s.Account(), want)
	}
	for i, f := range s.all {
		if f.Sampling.Resolution != capture.Info().Resolution || f.Captured != lanes.Captured() {
			t.Errorf("%q does not say how it was captured", s.frames[i])
		}
	}
	return s
}

// odd returns the one frame of a capture that has no device.
func (o setup) odd(t *testing.T, capture synth.Capture) *attribute.Frame {
	t.Helper()
	s := o.run(t, capture)
	odd := slices.DeleteFunc(s.all, func(f attribute.Frame) bool { return f.Device != nil })
	if len(odd) != 1 {
		t.Fatalf("want one frame without a device in %q", s.frames)
	}
	return &odd[0]
}

type reasonCase struct {
	name    string
	capture synth.Capture
	want    string
}

func (o setup) wantReasons(t *testing.T, cases []reasonCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if s := o.run(t, c.capture); strings.Join(s.reasons, " ") != c.want {
				t.Errorf("got %q, want %q", s.frames, c.want)
			}
		})
	}
}

var pt6553, ct6523 = setup{chip: "pt6553"}, setup{chip: "ct6523"}

// amid puts some traffic between two sound updates.
func amid(scripts ...script) synth.Capture {
	return play(slices.Concat([]script{update, wait(ms)}, scripts, []script{wait(ms), update})...)
}

// timed runs a script with a change to the timing.
func timed(change func(*synth.Timing), each script) script {
	return func(b *synth.Bus) {
		usual := b.Timing
		change(&b.Timing)
		each(b)
		b.Timing = usual
	}
}

// quickly has CL high for one sample at 2 MHz, so that such a capture may miss clocks.
func quickly(each script) script { return timed(func(t *synth.Timing) { t.TWH = 500 * ns }, each) }

func quick(head, data synth.Bits) synth.Capture {
	return amid(quickly(raw(head, data))).Sampled(2*trace.Megahertz, 0)
}

// tied has CL rise as CE does.
func tied(each script) script { return timed(func(t *synth.Timing) { t.TCS = 0 }, each) }

// shortWrite sends the first bits of a CT6523's write, with no rest after them.
func shortWrite(sent int) script {
	return timed(func(t *synth.Timing) { t.Gap = 0 }, frame(0x41, whole[:sent]))
}

// usersChip returns a setup with a display driver of one block.
func usersChip(t *testing.T, address string, bits int) setup {
	t.Helper()
	const file = `address = "%s"
frame_bits = %d
layout = [{ pins = "1-%d", commons = [1, 2, 3, 4], blocks = ["D1-%[2]d"] }]
`
	return setup{own: chips.Own(t, fmt.Sprintf(file, address, bits, bits/4))}
}
