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
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

const (
	ns = trace.Nanosecond
	us = trace.Microsecond
	ms = trace.Millisecond
)

type script = func(*synth.Bus)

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
func frame(address synth.Address, data synth.Bits) script {
	return func(b *synth.Bus) { b.Frame(address, data) }
}
func raw(head, data synth.Bits) script { return func(b *synth.Bus) { b.RawFrame(head, data) } }
func clocks(bits synth.Bits) script    { return func(b *synth.Bus) { b.Clocks(bits) } }
func wait(span trace.Time) script      { return func(b *synth.Bus) { b.Wait(span) } }
func raise(b *synth.Bus)               { b.Set(synth.CE, synth.High) }
func lower(b *synth.Bus)               { b.Set(synth.CE, synth.Low) }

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
}

func (s *stages) Wired(lanes wire.Lanes)        { s.Attributor.Wired(lanes.Captured()) }
func (s *stages) Identified(d *identify.Device) { s.Add(d) }
func (s *stages) PassTime(trace.Time)           {}
func (s *stages) Transfer(t *bus.Transfer)      { s.Attributor.Transfer(t, s.identifier.Sampling()) }
func (s *stages) Stray(edges []wire.Edge)       { s.Attributor.Stray(edges, s.identifier.Sampling()) }

func (s *stages) take(f *attribute.Frame) {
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
}

// run also sees that the account holds every edge of CL and pulse of CE.
func (o setup) run(t *testing.T, capture synth.Capture) *stages {
	t.Helper()
	var named fit.Chips
	for name := range strings.FieldsSeq(o.chip) {
		c, err := chip.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		named = append(named, c)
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
		want.Pulses += int(c.Levels &^ last & 1)
		want.ClockEdges += int((c.Levels ^ last) >> 1 & 1)
		last = c.Levels
		if o.movedAt > 0 && c.Time >= o.movedAt {
			c.Levels = c.Levels&^1 | c.Levels&1<<4
		}
		if 0 < c.Time && c.Time < ms {
			c.Unknown = lanes.Mask(o.undriven)
			c.Levels &^= c.Unknown
		}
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
	return s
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

func TestPulsesWithoutClocks(t *testing.T) {
	pulse := func(width trace.Time) script { return func(b *synth.Bus) { b.EmptyPulse(width) } }
	addressed := func(width trace.Time) synth.Capture { return play(clocks(at42), pulse(width), update) }
	pt6553.wantReasons(t, []reasonCase{
		{"nothing else moves", amid(pulse(ms)), "empty"},
		{"DI moves twice before", amid(wiggle(2), pulse(ms)), "empty"},
		{"DI moves as in an address", amid(wiggle(3), pulse(ms)), "unclocked"},
		{"DI moves in a neighbour's clocks", amid(clocks(filler[:16]), pulse(ms)), "empty"},
		{"DI moves inside", amid(raise, wiggle(1), lower), "unclocked"},
		{"no more than in an address", amid(raise, wiggle(3), lower), "unclocked"},
		{"as in data", amid(raise, wiggle(4), lower), "unclocked!"},
		{"the same before any sound frame", play(wait(ms), raise, wiggle(20), lower, update), "unclocked"},
		{"chatter at power-up", play(wait(ms), raise, wiggle(4), lower, update), "empty"},
		{"a still pulse at power-up", play(wait(ms), pulse(ms), update), "empty"},
		{"our address and a spike at power-up", addressed(10*us - ns), "empty"},
		{"our address and a frame's time", addressed(10 * us), "unclocked"},
		{"our address after other clocks", amid(raw("11"+at42, "")), "empty"},
		{"high from the start", play(raise, wiggle(20), lower, update), "empty"},
		{"high to the end, DI moving twice", play(update, raise, wiggle(2)), "empty"},
		{"high to the end, DI moving on", play(update, raise, wiggle(9)), "unclocked!"},
		{"cut after our address", play(update, clocks(at42), raise, wait(900*us)), "empty"},
		{"left high after our address", play(update, clocks(at42), raise, wait(1100*us)), "unclocked"},
		{"sampled well enough to see clocks", amid(raise, wiggle(9), lower).Sampled(2*trace.Megahertz, 0), "unclocked!"},
	})
}

func TestPulsesCutByTheCapture(t *testing.T) {
	starting := func(bits synth.Bits) synth.Capture { return play(raise, clocks(bits), lower, wait(ms), update) }
	ending := func(head, data synth.Bits, rest trace.Time) synth.Capture {
		return play(update, clocks(head), raise, clocks(data), wait(rest))
	}
	at43, at6C, at1B := synth.ReadAddress.Bits(), synth.Address(0x6C).Bits(), synth.Address(0x1B).Bits()
	pt6553.wantReasons(t, []reasonCase{
		{"the start cuts a write", starting(block[0][9:]), "cut-start"},
		{"it cuts just the address", starting(block[0]), "cut-start"},
		{"the longest frame of any chip", starting(filler[:160]), "cut-start"},
		{"longer", starting(filler[:161]), "held"},
		{"our address is inside", starting(at42 + block[0]), "held"},
		{"two are, as one long frame may hold", starting(at42 + block[0] + at42 + block[1]), "held"},
		{"three of our frames are", starting(at42 + block[0] + at42 + block[1] + at42 + block[2]), "held!"},
		{"the end cuts a write", ending(at42, block[0][:20], 0), "cut-end"},
		{"it cuts just CE's fall", ending(at42, block[0], 0), "cut-end"},
		{"a clock too many", ending(at42, filler[:57], 0), "held"},
		{"an address too many", ending(at42, filler[:64], 0), "held"},
		{"more", ending(at42, filler[:65], 0), "held!"},
		{"half a write, and then seconds", ending(at42, block[0][:20], 2*trace.Second), "held"},
		{"a write, and then less than a second", ending(at42, block[0], 999*ms), "held"},
		{"a write, and then over a second", ending(at42, block[0], trace.Second), "held!"},
		{"a read with spare clocks", ending(at43, filler[:64], 0), "cut-end"},
		{"a read that goes on", ending(at43, filler[:100], 0), "held"},
		{"someone else's", ending(at1B, filler[:160], ms), "cut-end"},
		{"the same, and then a second", ending(at1B, filler[:160], trace.Second), "held"},
		{"too long for anyone's", ending(at1B, filler[:161], 0), "held"},
		{"a long read of RDS blocks", ending(at6C, filler[:200], 0), "cut-end"},
		{"ours inside someone else's", ending(at1B, at42+block[0], 0), "held"},
		{"an address of 4 bits", ending("0101", "1010", 0), "cut-end"},
		{"an address of 3", ending("101", "1010", 0), "short"},
		{"an address of 4 bits, and endless data", ending("0101", filler[:161], 0), "short"},
		{"CE rose inside our address", ending(at42[:5], at42[5:]+block[0], 0), "short"},
		{"both ends cut one frame", play(clocks("01"), raise, clocks(filler[:20])), "cut-end"},
	})
}

func TestShortAddresses(t *testing.T) {
	first := func(after trace.Time, head, data synth.Bits) synth.Capture {
		return play(wait(after), raw(head, data), update)
	}
	pt6553.wantReasons(t, []reasonCase{
		{"seven clocks", amid(raw(at42[1:], block[0])), "short"},
		{"cut by the start", first(us, at42[3:], block[0]), "early"},
		{"after a pause that no address has", first(20*us, at42[3:], block[0]), "doubtful"},
		{"after an update's time", first(30*ms-2*us, at42[3:], block[0]), "doubtful"},
		{"later", first(30*ms, at42[3:], block[0]), "short"},
		{"the longest frame, cut", first(us, at42[3:], filler[:160]), "early"},
		{"too long to be cut", first(us, at42[3:], filler[:161]), "short"},
		{"a few clocks at power-up", first(50*ms, "1", filler[:15]), "early"},
		{"two bytes are not that", first(50*ms, "1", filler[:16]), "short"},
		{"a few clocks later on", amid(raw("1", filler[:15])), "short"},
		{"CE as a chip select", first(ms, "", at42+block[0]), "short"},
		{"or the start has cut a longer frame's address", first(us, "", at42+block[0]), "doubtful"},
		{"CE inside our address", first(ms, at42[:5], at42[5:]+block[0]), "short"},
		{"around a read", first(ms, "", synth.ReadAddress.Bits()+filler[:32]), "short"},
		{"and the address backwards", first(ms, "", synth.ReadAddress.Bits().Reversed()+filler[:32]), "short"},
		{"a switch's 4 bits", play(raw("0101", "10010110"), update), "other"},
		{"an unknown chip's 4 bits", amid(raw("0010", filler[:20])), "other"},
		{"with one byte", amid(raw("0010", filler[:8])), "other"},
		{"with less", amid(raw("0010", filler[:4])), "short"},
		{"with no whole digits", amid(raw("0010", filler[:22])), "short"},
		{"with our length", amid(raw(at42[4:], block[0])), "short"},
		{"with the rest of our address inside", amid(raw(at42[:4], at42[4:]+block[0])), "short"},
		{"before any sound frame", first(50*ms, "0010", filler[:20]), "short"},
	})
	setup{chip: "pt6553", fromPowerOn: true}.wantReasons(t, []reasonCase{{"from power-on nothing is cut", first(us, at42[3:], block[0]), "short"}})
}

func TestOtherAddresses(t *testing.T) {
	to := func(address synth.Address, length int) synth.Capture { return amid(frame(address, filler[:length])) }
	pt6553.wantReasons(t, []reasonCase{
		{"a tuner", to(0x28, 24), "other"},
		{"a tuner after other clocks", amid(raw("111"+synth.Address(0x28).Bits(), filler[:24])), "other"},
		{"a tuner's read that stops early", to(0x2A, 4), "other"},
		{"as few clocks elsewhere", to(0x1B, 7), "implausible"},
		{"a byte elsewhere", to(0x1B, 8), "other"},
		{"all zeros", to(0x00, 20), "implausible"},
		{"all ones", to(0xFF, 20), "implausible"},
		{"a switch behind dummy bits", to(0xFF, 8), "other"},
		{"another display", to(0x41, 160), "other"},
		{"a character display's frame that would suit us", amid(frame(0x67, block[1])), "other"},
		{"the same after other clocks", amid(raw("1"+synth.Address(0x67).Bits(), block[1])), "misaddressed"},
		{"one that would not", amid(raw("1"+synth.Address(0x67).Bits(), filler[:56])), "other"},
		{"a read's length at an assigned address", to(0xE8, 32), "other"},
		{"at one that is not", to(0x1B, 32), "misaddressed"},
		{"a write's length at an assigned address", to(0xE8, 56), "misaddressed"},
		{"a bit off", to(0x52, 56), "misaddressed!"},
		{"a bit off, in the displays' range", to(0x4A, 56), "misaddressed"},
		{"a bit off, and a clock", to(0x52, 55), "misaddressed"},
		{"a bit off, for a named chip alone", play(frame(0x52, block[0])), "misaddressed!"},
		{"CE two clocks late", amid(raw(at42+block[0][:2], block[0][2:])), "misframed!"},
		{"CE late in a read", amid(raw(synth.ReadAddress.Bits()+"00", synth.Zeros(30))), "misframed!"},
		{"CE high through our frame", amid(frame(0x1B, at42+block[0])), "misframed"},
		{"CE high through a read", amid(frame(0x1B, synth.ReadAddress.Bits()+synth.Zeros(32))), "misframed"},
		{"our address by chance in other data", amid(frame(0x1B, at42+filler[:56])), "other"},
	})
	setup{}.wantReasons(t, []reasonCase{
		{"a bit off, with no chip in sight", play(frame(0x52, block[0])), "misaddressed"},
		{"no chip's length at a display's address", play(updateCT, frame(0x42, filler[:200])), "unknown-chip"},
		{"the length of a chip that is not in use", play(update, frame(0x1B, filler[:96])), "other"},
		{"of any display, until one is", play(frame(0x52, filler[:96])), "misaddressed"},
		{"a chip of the family there", play(updateCT, frame(0x42, synth.Zeros(128))), "other"},
	})
	setup{chip: "lc75826"}.wantReasons(t, []reasonCase{
		{"sent backwards, which is a volume control's address", play(frame(0x82, synth.Zeros(72))), "misaddressed"},
		{"a frame that suits only that", play(frame(0x82, filler[:72])), "other"},
	})
	short := frame(0x41, whole[93:])
	setup{chip: "lc75808"}.wantReasons(t, []reasonCase{{"the longest of a chip's frames may be cut", play(clocks(at42), raise, clocks(filler[:128])), "cut-end"}})
	setup{chip: "lc7821"}.wantReasons(t, []reasonCase{{"CE before an address of 4 bits", play(wait(ms), raw("", "0101"+"10010110")), "short"}})
	ct6523.wantReasons(t, []reasonCase{
		{"the length of our short transfers", play(short, frame(0x51, whole[93:])), "misaddressed!"},
		{"before the first of them", play(frame(0x51, whole[93:]), short), "misaddressed!"},
		{"a spike on CE parts one write", play(updateCT, frame(0x41, whole[:80]), raw(whole[80:90], whole[90:])), "misframed"},
	})
}

func TestAddressesThatCannotBeRead(t *testing.T) {
	racing := func(address synth.Address, length int) script {
		return func(b *synth.Bus) {
			b.Timing.TDS, b.Timing.TDH = 0, 4*us
			b.Frame(address, synth.Zeros(length))
			b.Timing = synth.Uniform(2 * us)
		}
	}
	quick := func(head, data synth.Bits) synth.Capture {
		return amid(func(b *synth.Bus) {
			b.Timing.TWH = 500 * ns
			b.RawFrame(head, data)
			b.Timing.TWH = 2 * us
		}).Sampled(2*trace.Megahertz, 0)
	}
	glitch := func(b *synth.Bus) { b.Glitch(synth.CL, 17*us, 20*ns) }
	pt6553.wantReasons(t, []reasonCase{
		{"DI changes with CL", amid(racing(0x4A, 56)), "raced"},
		{"where it cannot have made ours", amid(racing(0x0F, 20)), "other"},
		{"in another's address", amid(racing(0xF0, 20)), "other"},
		{"in one sample", amid(racing(0x4A, 56)).Sampled(10*trace.Megahertz, 0), "blurred-address"},
		{"a glitch in the address", amid(glitch, frame(0x42, block[0])), "shifted"},
		{"clocks of one sample", quick(at42[2:], block[0]), "missed"},
		{"and too many in the address", quick(at42+"11", filler[:20]), "blurred-address"},
		{"a tuner's, after other clocks", quick("11"+synth.Address(0x28).Bits(), filler[:24]), "other"},
		{"a tidy address of another's", quick(synth.Address(0x1B).Bits(), filler[:20]), "other"},
		{"a bit off, but clocks may be lost", quick(synth.Address(0x52).Bits(), block[0]), "misaddressed"},
	})
	setup{chip: "pt6553 ct6523"}.wantReasons(t, []reasonCase{{"beside another display", play(updateCT, update, racing(0x4A, 56)), "raced"}})
	if s := (setup{chip: "pt6553 ct6523"}).run(t, play(updateCT, update, racing(0x52, 56))); s.frames[4] != "5 other raced 52H 56 clocks suspect" {
		t.Errorf("only one device's address can have become 52H: %q", s.frames[4])
	}
	setup{}.wantReasons(t, []reasonCase{{"an odd length at a display's address", quick(at41, filler[:200]), "blurred-length"}})
	setup{chip: "pt6553", undriven: wire.DI}.wantReasons(t, []reasonCase{{"DI is x", play(frame(0x42, block[0]), wait(ms), update), "undriven"}})
}

func TestClocksWithoutCE(t *testing.T) {
	// The attributor keeps 16,384 edges, of which filler has two and a half a clock.
	crowded := func(before int) synth.Capture {
		return amid(clocks(filler[:before]), clocks(at42+block[0]), clocks(filler[:8000]))
	}
	pt6553.wantReasons(t, []reasonCase{
		{"a frame", amid(clocks(at42 + block[0])), "unframed!"},
		{"at the start", play(clocks(at42+block[0]), update), "unframed!"},
		{"at the end", play(update, clocks(at42+block[0])), "unframed!"},
		{"a read", amid(clocks(synth.ReadAddress.Bits() + synth.Zeros(32))), "unframed"},
		{"inside a neighbour's data", amid(clocks(filler[:8] + at42 + block[0] + filler[:8])), ""},
		{"before an empty pulse", amid(clocks(at42+block[0]), raw("", "")), "unframed! empty"},
		{"early among many clocks", crowded(100), "unframed!"},
		{"halfway", crowded(3250), "unframed!"},
		{"where room runs out", crowded(6700), "unframed!"},
	})
	setup{}.wantReasons(t, []reasonCase{{"with no chip in sight", play(clocks(at42 + block[0])), "unframed"}})

	after := func(sent int, scripts ...script) synth.Capture {
		return play(slices.Concat([]script{func(b *synth.Bus) {
			b.Timing.Gap = 0
			b.Frame(0x41, whole[:sent])
			b.Timing.Gap = 20 * us
		}}, scripts)...)
	}
	ct6523.wantReasons(t, []reasonCase{
		{"the rest of a write", after(148, clocks(filler[:12]), updateCT), "misframed!"},
		{"at the end of the capture", after(148, clocks(filler[:12])), "misframed!"},
		{"after a pause", after(148, wait(ms), clocks(filler[:12]), updateCT), "misframed"},
		{"another number after a pause", after(148, wait(ms), clocks(filler[:5]), updateCT), ""},
		{"a byte of it", after(148, clocks(filler[:8]), updateCT), "misframed"},
		{"more is a neighbour's", after(148, clocks(filler[:9]), updateCT), ""},
		{"the next address, cut by the end", after(152, clocks(at41)), ""},
		{"a rest that spells a frame counts once", after(4, clocks(at41+filler[:4]), clocks(filler[:144]), updateCT), "misframed"},
		{"after a whole write", after(160, clocks(filler[:4]), updateCT), ""},
		{"after a later write", after(156, updateCT, clocks(filler[:4]), updateCT), ""},
	})
}

func TestASecondCELine(t *testing.T) {
	then := func(scripts ...script) synth.Capture {
		return play(slices.Concat([]script{update, wait(5 * ms)}, scripts)...)
	}
	setup{movedAt: 3 * ms, role: wire.Aside}.wantReasons(t, []reasonCase{
		{"a sound frame", then(frame(0x42, block[0])), "other"},
		{"a clock short", then(frame(0x42, block[0][1:])), "broken-aside"},
		{"a short transfer", then(frame(0x41, whole[2:])), "other"},
		{"a clock short of a whole one", then(frame(0x41, whole[1:])), "broken-aside"},
		{"no display's address", then(frame(0x1B, block[0])), "other"},
		{"a short address", then(raw(at42[1:], block[0])), "broken-aside"},
		{"a switch", then(raw("0101", "10010110")), "other"},
		{"no clocks", then(raw("", "")), "empty"},
		{"cut", then(clocks(at42), raise, clocks("101")), "cut-end"},
	})
	family := frame(0x45, synth.Zeros(80))
	setup{movedAt: 3 * ms, role: wire.Aside}.wantReasons(t, []reasonCase{
		{"at the address of a chip that was found", play(family, family, wait(5*ms), frame(0x45, synth.Zeros(79))), "broken-aside"},
	})
	setup{movedAt: 3 * ms, role: wire.Excluded}.wantReasons(t, []reasonCase{{"left out", then(frame(0x42, block[0][1:])), "other"}})
	setup{movedAt: 3 * ms, role: wire.Shown, neighbours: true}.wantReasons(t, []reasonCase{{"followed", then(update), ""}})
}

func TestWhatEachFrameTellsAndWhereItIsCounted(t *testing.T) {
	s := setup{chip: "pt6553", neighbours: true}.run(t, play(
		raise, clocks("101"), lower, wait(ms),
		frame(0x42, block[0]),
		func(b *synth.Bus) { b.Press(1) },
		frame(0x81, filler[:44]),
		raw("0010", filler[:20]),
		frame(0x28, synth.Number(2014, 16)+"01001100"),
		clocks(filler[:8]), raw("", ""),
		clocks(filler[:7]), frame(0x52, block[0]),
		raw(at42[1:], block[0]),
		clocks(at42+block[1]),
		clocks(at42), raise, clocks("10"),
	))
	want := []string{
		"1 partial cut-start 3 clocks cut by the start of the capture",
		"2 write 42H 56 clocks",
		"3 read 43H 32 clocks",
		"4 other other 81H 44 clocks volume LC75411",
		"5 other other 4H 20 clocks an address of 4 bits",
		"6 write 28H 24 clocks",
		"7 empty empty 33H 0 clocks",
		"8 other misaddressed! 52H for 42H 56 clocks suspect",
		"9 partial short 56 clocks suspect 7 address clocks",
		"9 partial unframed! for 42H unlisted 64 clocks suspect 0 address clocks",
		"10 partial cut-end 42H 2 clocks cut by the end of the capture",
	}
	if !slices.Equal(s.frames, want) {
		t.Errorf("got\n%s", strings.Join(s.frames, "\n"))
	}
	var account attribute.Account
	account[attribute.Judged] = attribute.Traffic{ClockEdges: 2 * (64 + 40), Pulses: 2}
	account[attribute.Others] = attribute.Traffic{ClockEdges: 2 * (52 + 24 + 32 + 8), Pulses: 3}
	account[attribute.Harmless] = attribute.Traffic{ClockEdges: 2 * (3 + 7 + 10), Pulses: 3}
	account[attribute.Broken] = attribute.Traffic{ClockEdges: 2 * (64 + 64 + 63), Pulses: 2}
	if s.Account() != account {
		t.Errorf("the account is %v, want %v", s.Account(), account)
	}
}
