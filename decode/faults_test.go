package decode_test

import (
	"cmp"
	"flag"
	"maps"
	"math/rand/v2"
	"slices"
	"sort"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/ccbdecode/ccbdecode/capture"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
)

// probed is a capture with the lanes of its CE, CL and DI, to be broken.
type probed struct {
	info       trace.Info
	changes    []trace.Change
	ce, cl, di trace.Levels
	chip       string
	// writes and reads are the addresses at which the chip is written and read.
	writes, reads []byte
	takesShort    bool
}

const addressBits = 8

func (p probed) source() *edited { return &edited{info: p.info, changes: p.changes, batch: 4096} }

// received is a frame as a shift register takes it, which owes nothing to the decoder.
type received struct {
	address byte
	bits    string
	// clocks are the times of the address's clocks and then the data's.
	clocks     []trace.Time
	rise, fall trace.Time
}

func (p probed) frames() []received {
	var frames []received
	var current received
	var bits []byte
	for i, change := range p.changes[1:] {
		rose, fell := change.Levels&^p.changes[i].Levels, p.changes[i].Levels&^change.Levels
		if rose&p.ce != 0 {
			current.rise = change.Time
			current.clocks = current.clocks[max(len(current.clocks)-addressBits, 0):]
			bits = nil
		}
		if bit := byte(min(change.Levels&p.di, 1)); rose&p.cl != 0 {
			current.clocks = append(current.clocks, change.Time)
			if (change.Levels|fell)&p.ce == 0 {
				current.address = current.address>>1 | bit<<7
			}
			bits = append(bits, '0'+bit)
		}
		if fell&p.ce != 0 {
			current.bits, current.fall = string(bits), change.Time
			frames = append(frames, current)
			current = received{address: current.address}
		}
	}
	return frames
}

// ours returns the frames that the chip takes notice of.
func (p probed) ours() []received {
	return slices.DeleteFunc(p.frames(), func(f received) bool {
		return f.bits == "" || !slices.Contains(slices.Concat(p.writes, p.reads), f.address)
	})
}

// heard lists what the chip receives: each write's bits, and that there was a read.
func (p probed) heard() []string {
	var heard []string
	for _, f := range p.ours() {
		if slices.Contains(p.reads, f.address) {
			f.bits = "a read"
		}
		heard = append(heard, f.bits)
	}
	return heard
}

// force holds some lanes at a level from one time until another.
func (p probed) force(lanes trace.Levels, high bool, from, to trace.Time) probed {
	p.changes = slices.Clone(p.changes)
	for _, at := range []trace.Time{from, to} {
		i, found := slices.BinarySearchFunc(p.changes, at, func(c trace.Change, t trace.Time) int { return cmp.Compare(c.Time, t) })
		if !found && 0 < i && i < len(p.changes) {
			p.changes = slices.Insert(p.changes, i, trace.Change{Time: at, Levels: p.changes[i-1].Levels})
		}
	}
	for i := range p.changes {
		if change := &p.changes[i]; from <= change.Time && change.Time < to {
			change.Levels &^= lanes
			if high {
				change.Levels |= lanes
			}
		}
	}
	return p
}

// phase returns the level of a lane at a time, and from when until when it has it.
func (p probed) phase(lane trace.Levels, at trace.Time) (high bool, from, to trace.Time) {
	first := sort.Search(len(p.changes), func(i int) bool { return p.changes[i].Time > at }) - 1
	level := p.changes[first].Levels & lane
	last := first
	for first > 0 && p.changes[first-1].Levels&lane == level {
		first--
	}
	for last < len(p.changes)-1 && p.changes[last].Levels&lane == level {
		last++
	}
	return level != 0, p.changes[first].Time, p.changes[last].Time
}

// chooser draws a number from 0 up to, and without, a bound.
type chooser func(bound int) int

// stickLine breaks all of a capture's frames from one on, or a few.
func stickLine(p probed, choose chooser) probed {
	frames := p.ours()
	// DI stuck inside one frame's data only makes other data, so it spans a whole frame.
	first := choose(len(frames) - 1)
	from := frames[first].clocks[choose(len(frames[first].clocks))] - trace.Time(choose(2))*200*us
	to := trace.MaxTime
	if last := first + 2 + choose(8); last < len(frames) {
		to = frames[last].clocks[choose(len(frames[last].clocks))]
	}
	return p.force([]trace.Levels{p.ce, p.cl, p.di}[choose(3)], choose(2) == 0, from, to)
}

func (p probed) dropClock(at trace.Time) probed {
	if high, from, to := p.phase(p.cl, at); high {
		return p.force(p.cl, false, from, to)
	}
	return p
}

// frameFaults each break one frame, as it was before any fault.
var frameFaults = map[string]func(p probed, f received, choose chooser) probed{
	"a dropped clock": func(p probed, f received, choose chooser) probed {
		return p.dropClock(f.clocks[choose(len(f.clocks))])
	},
	"a few dropped clocks": func(p probed, f received, choose chooser) probed {
		count := []int{2, 3, 5}[choose(3)]
		for _, at := range f.clocks[choose(len(f.clocks)-count+1):][:count] {
			p = p.dropClock(at)
		}
		return p
	},
	"an added clock": func(p probed, f received, choose chooser) probed {
		high, from, to := p.phase(p.cl, f.clocks[1+choose(len(f.clocks)-2)]-trace.Time(choose(2)))
		return p.force(p.cl, !high, from+(to-from)/3, to-(to-from)/3)
	},
	"a flipped address bit": func(p probed, f received, choose chooser) probed {
		bit := choose(addressBits)
		high, _, _ := p.phase(p.di, f.clocks[bit])
		half := min(f.clocks[bit+1]-f.clocks[bit], f.clocks[max(bit, 1)]-f.clocks[max(bit, 1)-1]) / 2
		return p.force(p.di, !high, f.clocks[bit]-half, f.clocks[bit]+half)
	},
	"a dropped pulse of CE": func(p probed, f received, _ chooser) probed {
		return p.force(p.ce, false, f.rise, f.fall)
	},
	"a dropped fall of CE": func(p probed, f received, _ chooser) probed {
		_, _, to := p.phase(p.ce, f.fall)
		return p.force(p.ce, true, f.fall, to+1)
	},
	"an added pulse of CE": func(p probed, f received, choose chooser) probed {
		at := choose(len(f.clocks) - 1)
		from, to := f.clocks[at], f.clocks[min(at+1+choose(3)*choose(4), len(f.clocks)-1)]
		return p.force(p.ce, at < addressBits-1, from+(f.clocks[at+1]-from)/4, to-(f.clocks[at+1]-from)/4)
	},
	"a moved edge of CE": func(p probed, f received, choose chooser) probed {
		by := 1 + choose(addressBits)
		between := func(clock int) trace.Time { return f.clocks[clock] - (f.clocks[1]-f.clocks[0])/4 }
		switch choose(3) {
		case 0:
			return p.force(p.ce, true, between(addressBits-by), f.rise)
		case 1:
			return p.force(p.ce, false, f.rise, between(addressBits+by))
		}
		return p.force(p.ce, false, between(len(f.clocks)-by), f.fall)
	},
}

const (
	stuckLine = "a stuck line"
	twoFaults = "two faults in one frame"
)

var (
	frameFaultNames = slices.Sorted(maps.Keys(frameFaults))
	oneFaultNames   = append([]string{stuckLine}, frameFaultNames...)
)

// withFault returns a broken capture, and what was done to it.
func withFault(sound probed, fault string, choose chooser) (broken probed, done []string) {
	done = []string{fault}
	switch fault {
	case stuckLine:
		return stickLine(sound, choose), done
	case twoFaults:
		done = []string{frameFaultNames[choose(len(frameFaults))], frameFaultNames[choose(len(frameFaults))]}
	}
	frames := sound.ours()
	f := frames[choose(len(frames))]
	broken = sound
	for _, name := range done {
		broken = frameFaults[name](broken, f, choose)
	}
	return broken, done
}

// isOtherTraffic reports whether two faults have made frames that a driver may
// well mean: they are as long as the sound ones, or legal short transfers that
// lack a byte or more, or a group of four bits.
func isOtherTraffic(broken, sound probed) bool {
	return slices.EqualFunc(broken.ours(), sound.ours(), func(a, b received) bool {
		lacks := len(b.bits) - len(a.bits)
		return lacks == 0 || sound.takesShort && (lacks >= 8 || lacks == 4)
	})
}

// inject breaks a capture, and reports whether that changes which frames the
// chip receives. If it does, the capture must not pass.
func inject(t failer, sound probed, fault string, choose chooser) (matters bool, result *decode.Result) {
	t.Helper()
	broken, done := withFault(sound, fault, choose)
	if slices.Equal(broken.heard(), sound.heard()) || fault == twoFaults && isOtherTraffic(broken, sound) {
		return false, nil
	}
	options := decode.Options{}
	if choose(4) > 0 {
		options = named(t, sound.chip)
	}
	result, _ = decode.Check(broken.source(), options)
	if result.Verdict == decode.Pass {
		t.Fatalf("%s with %q passes: %+v", sound.chip, done, result.Traffic)
	}
	return true, result
}

// drawProbed returns legal traffic whose times are at least so far from their limits.
func drawProbed(t *rapid.T, slack trace.Time) probed {
	tr := drawLegal(t)
	for _, field := range writeRules {
		*field(&tr.timing) += slack
	}
	tr.timing.TDC, tr.timing.TDR = min(tr.timing.TDC, 1499*ns-slack), min(tr.timing.TDR, 1500*ns-slack)
	capture := tr.record(t)
	p := probed{
		info: capture.Info(), changes: slices.Collect(capture.Changes()), chip: tr.chip.Name,
		ce: synth.CE.Mask(), cl: synth.CL.Mask(), di: synth.DI.Mask(), writes: []byte{byte(tr.chip.Address)},
	}
	p.takesShort = tr.chip.Name == synth.CT6523.Name
	// A first frame that lacks address clocks is one that the capture's start has cut, unless the bus was quiet before.
	for i := range p.changes[1:] {
		p.changes[i+1].Time += ms
	}
	if tr.chip.Keys {
		p.reads = []byte{byte(synth.ReadAddress)}
	}
	return p
}

func chooserOf(t *rapid.T) chooser {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return random.IntN
}

func TestAFaultThatReachesTheChipNeverPasses(t *testing.T) {
	for _, fault := range append([]string{twoFaults}, oneFaultNames...) {
		t.Run(fault, func(t *testing.T) {
			mattered := 0
			testenv.Property(t, func(t *rapid.T) {
				if matters, _ := inject(t, drawProbed(t, 0), fault, chooserOf(t)); matters {
					mattered++
				}
			})
			if mattered == 0 {
				t.Error("no fault reached the chip")
			}
		})
	}
}

// harm does to a sound capture what a sound bench may: it cuts it around at least
// one whole update, samples it adequately, and skews each line by up to a sample.
func harm(sound probed, period trace.Time, choose chooser) probed {
	frames := sound.ours()
	const enoughForAnUpdate = 9
	first := choose(max(len(frames)-enoughForAnUpdate, 0) + 1)
	last := min(first+enoughForAnUpdate+choose(len(frames)), len(frames)-1)
	around := func(f received) trace.Time {
		return f.clocks[choose(len(f.clocks))] + trace.Time(choose(4)-2)*(f.clocks[1]-f.clocks[0])
	}
	from, to := sound.changes[0].Time, sound.changes[len(sound.changes)-1].Time
	if first > 0 {
		from = around(frames[first-1])
	}
	if last < len(frames)-1 {
		to = around(frames[last+1])
	}
	type flip struct {
		time trace.Time
		lane trace.Levels
	}
	var flips []flip
	phase := trace.Time(choose(int(period)))
	for _, channel := range sound.info.Channels {
		skew := trace.Time(choose(2))
		for i, change := range sound.changes[1:] {
			if (change.Levels^sound.changes[i].Levels)&channel.Mask() != 0 {
				flips = append(flips, flip{((change.Time+phase)/period + skew) * period, channel.Mask()})
			}
		}
	}
	slices.SortStableFunc(flips, func(a, b flip) int { return cmp.Compare(a.time, b.time) })
	changes := []trace.Change{{Time: from / period * period, Levels: sound.changes[0].Levels}}
	for _, f := range flips {
		if latest := changes[len(changes)-1]; f.time > latest.Time && f.time < to {
			changes = append(changes, trace.Change{Time: f.time, Levels: latest.Levels})
		}
		if f.time < to {
			changes[len(changes)-1].Levels ^= f.lane
		}
	}
	changes = append(changes, trace.Change{Time: (to/period + 1) * period, Levels: changes[len(changes)-1].Levels})
	sound.changes = changes
	sound.info.Resolution = trace.Resolution{Period: period, Origin: trace.OriginStated}
	sound.info.Channels = slices.Clone(sound.info.Channels)
	for i := range sound.info.Channels {
		sound.info.Channels[i].Name = "D" + strconv.Itoa(i)
	}
	return sound
}

func wantNoBlame(t failer, harmed probed) *decode.Result {
	t.Helper()
	result, err := decode.Check(harmed.source(), decode.Options{})
	if err != nil || result.Verdict == decode.Fail || result.Chips[0].Chip.Name != harmed.chip {
		t.Fatalf("%s from %s to %s at %s: %s, %v, %+v", harmed.chip, result.Start, result.End, harmed.info.Resolution.Period, result.Verdict, err, result.Findings)
	}
	return result
}

func TestCutsSamplingAndSkewAreNeverBlamedOrRefused(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		// A skew changes the times by a sample, which legal traffic must have to spare.
		wantNoBlame(t, harm(drawProbed(t, 40*ns), drawTime(t, "period", 2*ns, 40*ns), chooserOf(t)))
	})
}

var toyotaCases = flag.Int("toyota", 40, "how many faults, and how many harmless changes, to try on the Toyota capture")

func loadToyota(t *testing.T) probed {
	source, err := capture.Open(testenv.Capture(t, "toyota", "startup.sr"), capture.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	// Its channels are DO, DI, CL and CE.
	p := probed{info: source.Info(), chip: "pt6553", di: 2, cl: 4, ce: 8, writes: []byte{0x42}, reads: []byte{0x43}}
	for changes, err := source.Next(); err == nil; changes, err = source.Next() {
		p.changes = append(p.changes, changes...)
	}
	return p
}

func TestFaultsAndHarmlessChangesInTheToyotaCapture(t *testing.T) {
	sound := loadToyota(t)
	choose := rand.New(rand.NewPCG(6553, 0)).IntN
	tally := map[string]int{}
	for i := range *toyotaCases {
		for _, fault := range []string{oneFaultNames[i%len(oneFaultNames)], twoFaults} {
			if matters, result := inject(t, sound, fault, choose); matters {
				tally[fault+": "+outcomeOf(result)]++
			} else {
				tally[fault+": leaves the chip's frames whole"]++
			}
		}
		period := []trace.Time{100 * ns, 200 * ns, 250 * ns, 500 * ns}[choose(4)]
		tally["harmless: "+outcomeOf(wantNoBlame(t, harm(sound, period, choose)))]++
	}
	for _, outcome := range slices.Sorted(maps.Keys(tally)) {
		t.Log(tally[outcome], outcome)
	}
}

func outcomeOf(result *decode.Result) string {
	switch {
	case result.Err != nil:
		return "refused"
	case result.Verdict == decode.Pass && !result.Clean():
		for _, row := range result.Chips[0].Rules {
			if row.Violations+row.Unresolved > 0 {
				return "pass, but not if strict: " + string(row.Rule)
			}
		}
	}
	return string(result.Verdict)
}

func TestTheFirstFrameWithoutCEAfterAStrayClockDoesNotPass(t *testing.T) {
	play(t, named(t, "pt6553"), func(bus *synth.Bus) {
		bus.Clocks("0" + synth.PT6553.Address.Bits() + firstBlock(synth.PT6553))
		twoUpdates(bus, synth.PT6553)
	}).wantOnly(t, decode.Fail, "missing-ce")
}

func TestAMisaddressedShortTransferCountsBeforeTheFirstSoundOne(t *testing.T) {
	short := firstBlock(synth.CT6523)[93:]
	play(t, named(t, "ct6523"), func(bus *synth.Bus) {
		bus.Frame(0x51, short)
		bus.Frame(0x41, short)
	}).wantOnly(t, decode.Fail, "wrong-address")
}

func TestDisplayDataInThePaddingDoesNotMakeALargerChip(t *testing.T) {
	spilled := []byte(firstBlock(synth.PT6553))
	spilled[42] = '1' // D43 of a PT6554.
	play(t, named(t, "pt6553"), func(bus *synth.Bus) {
		twoUpdates(bus, synth.PT6553)
		bus.Frame(synth.PT6553.Address, synth.Bits(spilled))
	}).wantOnly(t, decode.Pass, "fixed-bits")
}

// The Toyota's chip lets go of DO within 200 ns of CE's rise. Skew may put that first.
func TestARequestThatEndsASampleEarlyCountsOnAnUnnamedLine(t *testing.T) {
	const do = 1
	skewed := loadToyota(t)
	firstRead := slices.IndexFunc(skewed.changes, func(c trace.Change) bool { return c.Time > 4_177_900_000*ns && c.Levels&skewed.ce != 0 })
	early := trace.Change{Time: skewed.changes[firstRead].Time - 100*ns, Levels: skewed.changes[firstRead-1].Levels | do}
	skewed.changes[firstRead].Levels |= do
	skewed.changes = slices.Insert(skewed.changes, firstRead, early)
	skewed.info.Channels = slices.Clone(skewed.info.Channels)
	skewed.info.Channels[0].Name = "D0"
	decoder, err := decode.New(skewed.source(), decode.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var requests []chip.Level
	for event, err := range decoder.Events() {
		if err != nil {
			t.Fatal(err)
		}
		if f, isFrame := event.(*decode.Frame); isFrame && f.Kind == decode.Read {
			requests = append(requests, f.Requested)
		}
	}
	if want := slices.Repeat([]chip.Level{chip.High}, 8); !slices.Equal(requests, want) {
		t.Errorf("the reads were requested: %c, want %c", requests, want)
	}
}

func TestALoneFrameDoesNotPassAsATuners(t *testing.T) {
	tuning := func(frames int) func(*synth.Bus) {
		return func(bus *synth.Bus) {
			for i := range frames {
				bus.Wait(ms)
				bus.Frame(0x28, synth.Random(uint64(i), 16)+"01010011")
			}
		}
	}
	if r := play(t, decode.Options{}, tuning(1)); r.Verdict == decode.Pass {
		t.Error("one frame passes")
	}
	play(t, named(t, "lc72131"), tuning(1)).wantOnly(t, decode.Pass)
	play(t, decode.Options{}, tuning(3)).wantOnly(t, decode.Pass)
}
