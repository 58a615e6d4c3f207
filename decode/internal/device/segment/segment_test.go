package segment_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/device/segment"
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

var frame, press, set, wait, request = synth.Frame, synth.Press, synth.Set, synth.Wait, (*synth.Bus).Request

// blocks writes blocks in some order, with one display bit set.
func blocks(c synth.Chip, lit int, order ...int) script {
	return func(b *synth.Bus) {
		for _, dd := range order {
			b.Block(c, dd, synth.Lit(lit))
		}
	}
}

func at(instant trace.Time) script { return func(b *synth.Bus) { b.WaitUntil(instant) } }

func mode(c synth.Chip, control ...string) script {
	return func(b *synth.Bus) { b.Update(c, "", control...) }
}

var (
	update = mode(synth.PT6553)
	broken = frame(0x42, synth.Zeros(50))
)

func play(scripts ...script) synth.Capture {
	return synth.Play(synth.Times(1, scripts...), wait(us)).Lines(synth.CE, synth.CL, synth.DI, synth.DO, synth.RES, synth.INH)
}

// stages runs the framer, the attributor and one device's model, and is its listener.
type stages struct {
	*attribute.Attributor
	device   *identify.Device
	model    *segment.Driver
	sampling bus.Sampling
	// contents are those of the device's frames, and scans those of its reads.
	contents []device.Content
	scans    []device.KeyScan
	// placed has each block as its layout became known, with a ? if that has none such.
	placed, updates, keys []string
	// rounds has the frames of each round of blocks, with a - if it is not whole.
	rounds []string
	// blocks has each placed block's bits, its frame's and the control bits.
	blocks []string
	// keyTime is that of the last change of a key, and open how far back from the end another may still be told of.
	keyTime, open trace.Time
	final         device.State
}

func (s *stages) Wired(lanes wire.Lanes)  { s.Attributor.Wired(lanes.Captured()) }
func (s *stages) Stray(edges []wire.Edge) { s.Attributor.Stray(edges, s.sampling) }
func (s *stages) Stepped(device.State)    {}

func (s *stages) Idle(edge wire.Edge) {
	s.model.PassTime(edge.Time)
	s.Attributor.Idle(edge)
	s.model.Idle(edge)
}

func (s *stages) Transfer(t *bus.Transfer) {
	s.model.PassTime(t.Start)
	s.Attributor.Transfer(t, s.sampling)
}

func (s *stages) take(f *attribute.Frame) {
	var effect device.Effect
	effect.Reset()
	s.model.Apply(f, &effect)
	if f.Device == s.device {
		s.contents = append(s.contents, effect.Content)
	}
	if effect.Scan != nil {
		s.scans = append(s.scans, *effect.Scan)
	}
	s.note(&effect)
}

func (s *stages) note(effect *device.Effect) {
	for _, b := range effect.Blocks {
		s.placed = append(s.placed, fmt.Sprint(b.Frame.Index, ":", b.DD, map[bool]string{true: "?"}[b.Block == nil]))
		s.blocks = append(s.blocks, fmt.Sprintf("%s %s %s", b.Bits, b.Frame.Bits, b.Control))
	}
	for _, u := range effect.Updates {
		text := ""
		for _, w := range u.Writes {
			text += fmt.Sprint(w.Frame)
		}
		s.rounds = append(s.rounds, text+map[bool]string{false: "-"}[u.Whole])
	}
}

func (s *stages) Updated(_, after device.State, frame int, cut bool) {
	text := fmt.Sprintf("%d:D%d", frame, strings.LastIndex(string(after.Display), "1")+1)
	for i, holds := range []bool{after.Suspect, after.InReset, after.INH == chip.Low, cut} {
		if holds {
			text += []string{" suspect", " reset", " inhibited", " cut"}[i]
		}
	}
	s.updates = append(s.updates, text)
}

func (s *stages) KeyChanged(now trace.Time, key chip.Key, down, inferred bool) {
	s.keyTime = now
	s.keys = append(s.keys, key.String()+map[[2]bool]string{{true, false}: " down", {}: " up", {false, true}: " gone"}[[2]bool{down, inferred}])
}

func follow(t *testing.T, name string, start device.Start, capture synth.Capture) *stages {
	t.Helper()
	return followChip(chips.Named(name)[0], start, capture)
}

// followChip follows a chip on a bus that has a tuner too, and tells it of some first writes.
func followChip(c *chip.Chip, start device.Start, capture synth.Capture, first ...identify.Write) *stages {
	d := &identify.Device{ID: identify.ID{Address: c.Address}, Chip: c, Named: true, FirstWrites: first}
	s := &stages{device: d, sampling: bus.Sampling{Resolution: capture.Info().Resolution}}
	s.Attributor = attribute.New(attribute.Options{Named: fit.Chips{c}}, s.take)
	s.Add(d)
	s.Add(&identify.Device{ID: identify.ID{Address: 0x28}, Chip: chips.Named("lc72131")[0], Neighbour: true})
	lanes := wire.Lanes{}
	for lane := range capture.Info().Channels {
		lanes.Masks[lane] = 1 << lane
	}
	lanes.AddCE(1, wire.Judged)
	changes := slices.Collect(capture.Changes())
	start.Listener = s
	start.Captured, start.High = cmp.Or(start.Captured, lanes.Captured()), lanes.High(changes[0].Levels)
	s.model = segment.New(d, start)
	framer := bus.NewFramer(s)
	framer.Wire(lanes, trace.Change{})
	framer.Feed(changes)
	framer.End()
	end := framer.Settled()
	s.open = end - s.model.PassTime(end)
	var effect device.Effect
	s.model.End(end, &effect)
	s.note(&effect)
	s.final = s.model.State(end)
	return s
}

func want(t *testing.T, name string, got []string, want string) {
	t.Helper()
	if strings.Join(got, ", ") != want {
		t.Errorf("%s: got %q, want %q", name, strings.Join(got, ", "), want)
	}
}

// The PT6578 has five blocks of 128 bits, and a control frame of 16.
func pt6578(dd uint64, first synth.Bits) script {
	return frame(0x4B, first.Padded(125)+synth.Number(dd, 3).Reversed())
}

func pt6578Control(bits synth.Bits) script { return frame(0x4B, bits.Padded(13)+"101") }

func TestWritesMakeUpdates(t *testing.T) {
	pt := func(lit int, order ...int) script { return blocks(synth.PT6553, lit, order...) }
	long := frame(0x41, "0011"+synth.Zeros(158))
	for name, test := range map[string]struct {
		chip    string
		capture synth.Capture
		want    string
	}{
		"a refresh is none":          {"pt6553", play(pt(1, 0, 1, 2), pt(1, 0, 1, 2), pt(50, 0, 1, 2)), "3:D1, 8:D50"},
		"one block after another":    {"pt6553", play(pt(1, 0), pt(2, 0), wait(40*ms)), "1:D1, 2:D2"},
		"cut by the end":             {"pt6553", play(pt(1, 0, 1, 2), pt(2, 0)), "3:D1, 4:D2 cut"},
		"a pause inside":             {"pt6553", play(pt(50, 0), wait(31*ms), pt(50, 1, 2)), "1:D0, 3:D50"},
		"a shorter one":              {"pt6553", play(wait(50*ms), pt(50, 0), wait(29*ms), pt(50, 1, 2)), "3:D50"},
		"suspect until all is anew":  {"pt6553", play(update, broken, pt(1, 0, 1), wait(40*ms), pt(1, 2)), "3:D0, 4:D0 suspect, 5:D1 suspect, 7:D1"},
		"a block that it lacks":      {"pt6553", play(update, frame(0x42, synth.Zeros(54)+"11")), "3:D0, 4:D0 suspect"},
		"a frame gone astray":        {"pt6553", play(update, frame(0x52, synth.Zeros(56))), "3:D0, 4:D0 suspect"},
		"someone else's":             {"pt6553", play(update, frame(0x28, synth.Zeros(24))), "3:D0"},
		"pins that it lacks":         {"pt6553", play(update, set(synth.RES, synth.Low), set(synth.INH, synth.Low)), "3:D0"},
		"a pin parts an update":      {"pt6584", play(blocks(synth.PT6584, 1, 0), set(synth.RES, synth.Low), wait(ms), blocks(synth.PT6584, 60, 1)), "1:D1, 0:D1 reset, 2:D60 reset"},
		"INH":                        {"ct6523", play(mode(synth.CT6523), set(synth.INH, synth.Low)), "1:D0, 0:D0 inhibited"},
		"the end of a long write":    {"ct6523", play(mode(synth.CT6523), long), "1:D0, 2:D2 suspect"},
		"after a broken one":         {"ct6523", play(frame(0x41, "101"), long), "1:D0 suspect, 2:D2 suspect"},
		"a block twice in a round":   {"pt6553", play(pt(1, 0), pt(50, 1), pt(51, 1, 2)), "4:D51"},
		"broken before the duty":     {"pt6530", play(broken), "1:D0 suspect"},
		"only waiting for it":        {"pt6530", play(blocks(synth.PT6530ThirdDuty, 1, 1)), ""},
		"a control frame alone":      {"pt6578", play(pt6578Control("1"), pt6578Control("01"), pt6578(0, "1")), "1:D0, 2:D0, 3:D1"},
		"among the blocks":           {"pt6578", play(pt6578(0, "1"), pt6578Control("1"), pt6578(1, ""), pt6578(2, ""), pt6578(3, ""), pt6578(4, ""), pt6578(1, "1"), wait(40*ms)), "6:D1, 7:D121"},
		"it is written anew as well": {"pt6578", play(frame(0x4B, "1"), pt6578(0, ""), pt6578(1, ""), pt6578(2, ""), pt6578(3, ""), pt6578(4, ""), pt6578Control("")), "1:D0 suspect, 6:D0 suspect, 7:D0"},
	} {
		want(t, name, follow(t, test.chip, device.Start{}, test.capture).updates, test.want)
	}
}

func TestWhatAWriteDoes(t *testing.T) {
	ct := synth.CT6523.Blocks("")[0]
	otherDuty := synth.Lit(12)
	for _, test := range []struct {
		chip    string
		scripts []script
		want    string
	}{
		{"pt6553", []script{blocks(synth.PT6553, 1, 1, 1, 0), blocks(synth.PT6553, 50, 1)}, "01 applied changed, 01 applied, 00 applied changed, 01 applied changed"},
		{"pt6553", []script{update, mode(synth.PT6553, "SC"), broken}, "00 applied changed, 01 applied changed, 10 applied changed, 00 applied changed, 01 applied, 10 applied, wrong"},
		{"pt6553", []script{press(1), press(1), press(), func(b *synth.Bus) { b.Read(synth.Reading{Keys: []int{2}}) }}, "applied changed, applied, applied changed, "},
		{"pt6530", []script{blocks(synth.PT6530ThirdDuty, 1, 1, 1, 0, 0, 1)}, "01 applied changed, 01 applied, 00 applied changed, 00 applied, 01 applied"},
		{"ct6523", []script{frame(0x41, "1"+ct), frame(0x41, "1"+ct), frame(0x41, "101")}, "applied changed wrong, applied wrong, wrong"},
		{"pt6578", []script{pt6578Control("1"), pt6578Control("1"), frame(0x4B, synth.Zeros(71)), frame(0x4B, synth.Zeros(72))}, "101 applied changed, 101 applied, wrong for 16, wrong"},
		{"pt6578", []script{frame(0x4B, "101"), frame(0x4B, synth.Zeros(16)), pt6578(7, "")}, "101 wrong for 16, wrong, 111"},
		{"pt6578", []script{pt6578Control(otherDuty), pt6578(0, "1"), frame(0x4B, "1"), pt6578Control(""), pt6578(0, "1")}, "101 applied changed, , , 101 applied changed, 000 applied changed"},
		{"pt6553", []script{frame(0x42, synth.Zeros(57))}, "wrong"},
		{"pt6530", []script{blocks(synth.PT6530ThirdDuty, 1, 0), blocks(synth.PT6530QuarterDuty, 1, 3, 3)}, "00 applied changed, 11 applied changed, 11 applied"},
		{"ct6523", []script{frame(0x41, ct[8:])}, "applied changed"},
	} {
		var got []string
		for _, c := range follow(t, test.chip, device.Start{}, play(test.scripts...)).contents {
			text := c.DD
			for i, holds := range []bool{c.Applied, c.Changed, c.WrongLength, c.WantedBits > 0} {
				if holds {
					text += []string{" applied", " changed", " wrong", fmt.Sprint(" for ", c.WantedBits)}[i]
				}
			}
			got = append(got, strings.TrimSpace(text))
		}
		want(t, test.chip, got, test.want)
	}
}

func TestBlocksWaitUntilTheirLayoutIsKnown(t *testing.T) {
	third := func(order ...int) script { return blocks(synth.PT6530ThirdDuty, 1, order...) }
	// D153 is a fixed bit of the other duty.
	quarter := func(order ...int) script { return blocks(synth.PT6530QuarterDuty, 152, order...) }
	for name, test := range map[string]struct {
		capture synth.Capture
		want    string
	}{
		"for DT":                  {play(third(2, 1, 0)), "3:00, 1:10, 2:01"},
		"and no longer":           {play(third(2, 0, 1)), "2:00, 1:10, 3:01"},
		"DT's own block does not": {play(frame(0x42, synth.Lit(80).Padded(96)), quarter(1)), "1:00, 2:01"},
		"the latest of each":      {play(third(1, 1, 0)), "3:00, 2:01"},
		"for ever":                {play(third(2, 1)), ""},
		"for the other duty":      {play(third(0), quarter(3, 1, 0)), "1:00, 4:00, 2:11, 3:01"},
		"which does not come":     {play(third(0), quarter(3), third(1, 0)), "1:00, 3:01, 4:00, 2:11?"},
		"until it comes again":    {play(third(0), quarter(3, 3), third(1)), "1:00, 2:11?, 4:01, 3:11?"},
		"not in the layout known": {play(quarter(0, 3)), "1:00, 2:11"},
	} {
		want(t, name, follow(t, "pt6530", device.Start{}, test.capture).placed, test.want)
	}
	wrongFixedBit := frame(0x42, synth.Lit(50, 56))
	want(t, "with one layout", follow(t, "pt6553", device.Start{}, play(wrongFixedBit, frame(0x42, synth.Lit(55, 56)))).placed, "1:01, 2:11?")
	want(t, "a control frame", follow(t, "pt6578", device.Start{}, play(pt6578Control(""))).placed, "1:101")
	sent := synth.PT6530ThirdDuty.Blocks(synth.Random(1, 228), "K1")
	want(t, "their bits are kept", follow(t, "pt6530", device.Start{}, play(frame(0x42, sent[1]), frame(0x42, sent[0]))).blocks[1:], fmt.Sprintf("%s %[1]s 00010000001", sent[1]))
	final := follow(t, "pt6530", device.Start{}, play(third(0, 1, 2), wait(50*ms), quarter(0))).final
	if final.Written != 1 || strings.Count(string(final.Display), "?") != 300-76 {
		t.Errorf("another duty keeps blocks %b: %s", final.Written, final.Display)
	}
}

func TestResetLastsUntilEveryBlockIsWritten(t *testing.T) {
	for _, test := range []struct {
		chip               string
		capture            synth.Capture
		inReset, leftReset bool
	}{
		{"pt6553", play(blocks(synth.PT6553, 1, 0, 1, 1)), true, false},
		{"pt6553", play(blocks(synth.PT6553, 1, 0, 1, 2)), false, true},
		{"pt6530", play(blocks(synth.PT6530QuarterDuty, 1, 0, 1, 2)), true, false},
		{"pt6584", play(set(synth.RES, synth.Low), mode(synth.PT6584)), true, false},
		{"pt6584", play(mode(synth.PT6584), set(synth.RES, synth.Low)), true, true},
		{"ct6523", play(), false, true},
	} {
		if s := follow(t, test.chip, device.Start{FromPowerOn: true}, test.capture).final; s.InReset != test.inReset || s.LeftReset != test.leftReset {
			t.Errorf("%s: %+v", test.chip, s)
		}
	}
}

func TestWhatAReadHolds(t *testing.T) {
	read := func(clocks int) script {
		return func(b *synth.Bus) {
			b.Timing.TCH = 5 * us
			b.Request()
			b.Wait(ms)
			b.Read(synth.Reading{Keys: []int{1, 30}, Asleep: true, Clocks: clocks})
		}
	}
	idleHigh := func(b *synth.Bus) { b.Idle = synth.High }
	narrow := func(b *synth.Bus) { b.Timing.TWH = 500 * ns }
	early := func(by trace.Time) synth.Capture {
		return play(update, request, wait(ms), func(b *synth.Bus) {
			b.Clocks(synth.ReadAddress.Bits())
			b.Set(synth.DO, synth.High)
			b.Wait(by)
			b.RawFrame("", synth.Zeros(32))
		}).Sampled(500*trace.Kilohertz, 0)
	}
	zeros := string(synth.Zeros(28))
	for name, test := range map[string]struct {
		capture synth.Capture
		want    string
	}{
		"CL resting low":   {play(read(32)), "01" + zeros + "11 1 [KD1 KD30] 1"},
		"CL resting high":  {play(idleHigh, read(32)), "1" + zeros + "111 1 [KD1 KD30] 1"},
		"SA at CE's fall":  {play(read(31)), "01" + zeros + "1 1 [KD1 KD30] 1"},
		"no SA":            {play(read(30)), "01" + zeros + " 1 [KD1 KD30] ? incomplete"},
		"SA as CE falls":   {play(request, wait(ms), func(b *synth.Bus) { b.Read(synth.Reading{Clocks: 31}) }), "00" + zeros + "0 1 [] ? incomplete"},
		"unasked, sampled": {play(func(b *synth.Bus) { b.Read(synth.Reading{}) }).Sampled(500*trace.Kilohertz, 0), "not requested"},
		"no DO line":       {play(read(32)).Lines(synth.CE, synth.CL, synth.DI), strings.Repeat("?", 32) + " ? [] ?"},
		"clocks unseen":    {play(narrow, read(31)).Sampled(2*trace.Megahertz, 0), "01" + zeros + "1 1 [] ? misaligned"},
		"none unseen":      {play(narrow, read(32)).Sampled(2*trace.Megahertz, 0), "01" + zeros + "11 1 [KD1 KD30] 1"},
		"a sample early":   {early(0), "requested"},
		"two samples":      {early(2 * us), "not requested"},
	} {
		contents := follow(t, "pt6553", device.Start{}, test.capture).contents
		c := contents[len(contents)-1]
		got := fmt.Sprintf("%s %s %s %s", c.Answer, c.Requested, c.Keys, c.SleepAck)
		got += map[bool]string{true: " incomplete"}[c.Incomplete] + map[bool]string{true: " misaligned"}[c.Misaligned]
		if strings.HasSuffix(test.want, "requested") {
			got = map[chip.Level]string{chip.Low: "not "}[c.Requested] + "requested"
		}
		want(t, name, []string{got}, test.want)
	}
}

// A PT6554 rescans in 32 ms, and in 64 ms at its slowest.
func TestKeysGoUpWhenAReadLacksThemOrTheRequestsStop(t *testing.T) {
	unread := func(after trace.Time) script {
		return func(b *synth.Bus) {
			b.Wait(after - 20*us)
			b.Request()
			b.Wait(100 * ms)
		}
	}
	short := func(b *synth.Bus) {
		b.Request()
		b.Wait(ms)
		b.Read(synth.Reading{Clocks: 8})
	}
	unlockable := frame(0x29, (synth.Zeros(9) + "1").Padded(24))
	for name, test := range map[string]struct {
		scripts []script
		want    string
	}{
		"ups before downs":             {[]script{press(9, 20), press(3, 20)}, "KD9 down, KD20 down, KD9 up, KD3 down"},
		"a short read reaches not all": {[]script{press(3, 20), short}, "KD3 down, KD20 down, KD3 up"},
		"a request just in time":       {[]script{press(1), unread(64*ms - ns)}, "KD1 down"},
		"too late":                     {[]script{press(1, 2), unread(64 * ms)}, "KD1 down, KD2 down, KD1 gone, KD2 gone"},
		"the end comes too soon":       {[]script{press(1), wait(39 * ms)}, "KD1 down"},
		"late enough for a usual scan": {[]script{press(1), wait(40 * ms)}, "KD1 down, KD1 gone"},
		"a request that goes away":     {[]script{press(1), unread(20 * ms), set(synth.DO, synth.High), wait(100 * ms)}, "KD1 down"},
		"at once":                      {[]script{press(1), wait(20 * ms), set(synth.DO, synth.Low), wait(ms), set(synth.DO, synth.High), wait(100 * ms)}, "KD1 down"},
		"a measured rescan is shorter": {[]script{synth.Times(2, press(1), wait(16*ms)), press(1), unread(41 * ms)}, "KD1 down, KD1 gone"},
		"but was a tuner's":            {[]script{unlockable, press(1), unread(20 * ms), set(synth.DO, synth.High), wait(ms)}, "KD1 down, KD1 gone"},
		"DO never lets go":             {[]script{func(b *synth.Bus) { b.Timing.TDR = 0 }, press(1), set(synth.DO, synth.Low), wait(100 * ms)}, "KD1 down"},
	} {
		want(t, name, follow(t, "pt6554", device.Start{}, play(test.scripts...)).keys, test.want)
	}
	want(t, "in reset", follow(t, "pt6554", device.Start{FromPowerOn: true}, play(press(1))).keys, "")
	before := follow(t, "pt6553", device.Start{}, play(broken, press(4), request, wait(ms)))
	after := follow(t, "pt6554", device.Start{Predecessor: before.model}, play(wait(5*ms))).final
	if !slices.Equal(after.Keys, []chip.Key{4}) || !after.Suspect || after.Request.Start != before.final.Request.Start {
		t.Errorf("a successor starts from %+v", after)
	}
}

func TestARequestLastsUntilItIsRead(t *testing.T) {
	pt6584 := mode(synth.PT6584)
	for name, test := range map[string]struct {
		scripts []script
		since   trace.Time
	}{
		"unread":                       {nil, 5 * ms},
		"through writes":               {[]script{pt6584, pt6584}, 5 * ms},
		"as CE falls":                  {[]script{func(b *synth.Bus) { b.Timing.TDR = 0 }, pt6584}, 5 * ms},
		"asked for in a write":         {[]script{press(1), at(10 * ms), func(b *synth.Bus) { b.Glitch(synth.DO, 322*us, 9*ms) }, blocks(synth.PT6584, 1, 0)}, 10*ms + 322*us},
		"read":                         {[]script{press(1)}, 0},
		"read, and asked again":        {[]script{press(1), at(12 * ms), request}, 12 * ms},
		"gone":                         {[]script{set(synth.DO, synth.High)}, 0},
		"ended by a reset":             {[]script{set(synth.RES, synth.Low), wait(ms), set(synth.RES, synth.High)}, 0},
		"a tuner's, maybe":             {[]script{frame(0x28, synth.Zeros(24))}, 0},
		"a tuner's, as its CE falls":   {[]script{func(b *synth.Bus) { b.Timing.TDR = 0 }, frame(0x28, synth.Zeros(24))}, 0},
		"a tuner that leaves DO alone": {[]script{frame(0x29, synth.Zeros(24)), func(b *synth.Bus) { b.ReadTuner(synth.Lit(24)) }}, 5 * ms},
		"in reset":                     {[]script{set(synth.DO, synth.High), set(synth.RES, synth.Low), wait(ms), request}, 0},
		"CL resting high":              {[]script{func(b *synth.Bus) { b.Idle = synth.High }, pt6584}, 5 * ms},
		"and then low":                 {[]script{func(b *synth.Bus) { b.Idle = synth.High }, pt6584, func(b *synth.Bus) { b.Idle, b.Timing.TDR = synth.Low, 0 }, blocks(synth.PT6584, 1, 0)}, 5 * ms},
		"a board without supply":       {[]script{func(b *synth.Bus) { b.Idle = synth.High }, pt6584, set(synth.CL, synth.Low)}, 0},
	} {
		capture := play(slices.Concat([]script{pt6584, at(5 * ms), request, wait(ms)}, test.scripts)...)
		if got := follow(t, "pt6584", device.Start{}, capture.Cut(0, 15*ms)).final.Request; got.Start != test.since {
			t.Errorf("%s: %+v, want it from %s", name, got, test.since)
		}
	}
}

// raced is a frame in whose data DI changes with CL.
func raced(address synth.Address, data synth.Bits) script {
	return func(b *synth.Bus) {
		b.Clocks(address.Bits())
		b.Timing.TDS = 0
		b.RawFrame("", data)
		b.Timing.TDS = 2 * us
	}
}

func TestTheModeOfAScan(t *testing.T) {
	racing := func(dd int) script { return raced(0x42, synth.PT6553.Blocks(synth.Lit(2, 4, 44*dd+2))[dd]) }
	unknown := device.ScanMode{Asleep: chip.Unknown}
	awake := device.ScanMode{Standby: "HHHHHH", Asleep: chip.Low}
	for name, test := range map[string]struct {
		scripts []script
		want    device.ScanMode
	}{
		"never written":        {nil, unknown},
		"normal":               {[]script{update}, awake},
		"K0":                   {[]script{mode(synth.PT6553, "K0")}, device.ScanMode{LinesOff: 2, Standby: "HHHHHH", Asleep: chip.Low}},
		"asleep":               {[]script{update, mode(synth.PT6553, "S0")}, device.ScanMode{Standby: "LLLLHH", Asleep: chip.High}},
		"suspect":              {[]script{update, broken}, unknown},
		"trusted again":        {[]script{update, broken, update}, awake},
		"DI raced with CL":     {[]script{mode(synth.PT6553), racing(0)}, unknown},
		"in the same bits":     {[]script{func(b *synth.Bus) { b.Update(synth.PT6553, "0101") }, racing(0)}, unknown},
		"in another block":     {[]script{update, racing(1)}, awake},
		"which cannot mend it": {[]script{update, racing(0), blocks(synth.PT6553, 50, 1)}, unknown},
		"and then did not":     {[]script{update, racing(0), func(b *synth.Bus) { b.Block(synth.PT6553, 0, "0101") }}, awake},
	} {
		if got := follow(t, "pt6553", device.Start{}, play(append(test.scripts, press(30))...)).scans[0].Mode; got != test.want {
			t.Errorf("%s: %+v, want %+v", name, got, test.want)
		}
	}

	var written trace.Time
	s := follow(t, "pt6554", device.Start{}, play(func(b *synth.Bus) {
		written = b.Block(synth.PT6554, 0, "").End
		b.Update(synth.PT6554, "1")
		b.WaitUntil(50 * ms)
		b.Press(1)
		b.WaitUntil(70 * ms)
		b.Press(1)
	}))
	// A scan begins up to a rescan time, and a quarter for drift, before its request.
	if scan := s.scans[1]; scan.ModeSince != written || scan.Began != 30*ms || scan.Pressed != 10*ms || scan.Scans.Agreeing != 1 {
		t.Errorf("%+v", scan)
	}
}

func TestOnlyAHeldKeyTimesAScan(t *testing.T) {
	pause := wait(16 * ms)
	for name, test := range map[string]struct {
		scripts  []script
		agreeing int
	}{
		"held":                       {[]script{press(1), pause, press(1), pause, press(1)}, 2},
		"another key":                {[]script{press(1), pause, press(2)}, 0},
		"no key":                     {[]script{press(), pause, press()}, 0},
		"a read between, unasked":    {[]script{press(1), func(b *synth.Bus) { b.Read(synth.Reading{}) }, pause, press(1)}, 0},
		"a write may have hidden it": {[]script{press(1), pause, update, wait(80 * us), press(1)}, 0},
		"it cannot have":             {[]script{press(1), pause, update, wait(81 * us), press(1)}, 1},
	} {
		if got := follow(t, "pt6553", device.Start{}, play(test.scripts...)).final.Scans; got.Agreeing != test.agreeing {
			t.Errorf("%s: %+v", name, got)
		}
	}
}
