package wiring_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestDOIsTheChannelThatAnswersARead(t *testing.T) {
	const answered = plain + " DO=d"
	unasked := func(b *synth.Bus) { b.Read(synth.Reading{Keys: []int{7}}) }
	slow := func(delay trace.Time) script {
		return func(b *synth.Bus) { b.Timing.TDC, b.Timing.ReadTWL = delay, 10*us }
	}
	ce, cl, di, do := signals(play(update, wait(ms), press(7, 20)))
	// The flips of DO are the request, then KD7's and KD20's, and the release.
	kd7, write := do.flips[1], ce.flips[1]
	_, _, _, other := signals(play(update, wait(ms), press(8, 21)))
	_, _, _, busy := signals(play(update, wait(ms), press(1, 3, 5, 7, 9, 11, 13)))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"no read", probed("", update), plain},
		{"one key", probed("", update, press(7)), answered},
		{"no key", probed("", update, press()), plain},
		{"the second read tells", probed("", update, press(), press(7)), answered},
		{"unasked", probed("", update, unasked), answered},
		{"slowly", probed("", update, slow(5*us), press(7)), answered},
		{"unasked and slowly", probed("", update, slow(2*us+ns), unasked), plain},
		{"unasked and just in time", probed("", update, slow(2*us), unasked), answered},
		{"a tuner's read", probed("", update, func(b *synth.Bus) { b.ReadTuner("0101" + filler[:20]) }), answered},
		{"at no steady delay", probe("", ce, cl, di, do.with(kd7+16*us, kd7+22*us)), plain},
		{"twice in a clock", probe("", ce, cl, di, do.with(kd7+15*us, kd7+15*us+ns)), plain},
		{"with its name, all the same", probe("a b c DO", ce, cl, di, do.with(kd7+16*us, kd7+22*us)), plain + " DO=DO"},
		{"one edge", probe("", ce, cl, di, do.only(0, 2)), plain},
		{"letting go as CE rises", probe("", ce, cl, di, do.only(0, 1).with(ce.flips[6]+us, kd7)), answered},
		{"against a name", probe("a b c d DO", ce, cl, di, do, signal{high: true}), answered},
		{"probed twice", probe("", ce, cl, di, do, do), answered},
		{"two that answer", probe("", ce, cl, di, do, other), `DO is ambiguous..."d"..."e"`},
		{"of which one has the name", probe("a b c d DO", ce, cl, di, do, other), plain + " DO=DO"},
		{"of which one has too many keys", probe("", ce, cl, di, busy, do), plain + " DO=e"},
		{"of which one keeps rising at rest", probe("", ce, cl, di, other.with(ms, ms+us, ms+2*us, ms+3*us), do), plain + " DO=e"},
		{"once may be chance", probe("", ce, cl, di, other.with(ms, ms+us), do), "DO is ambiguous..."},
		{"as may what follows a frame", probe("", ce, cl, di, other.with(write+us, write+2*us, write+3*us, write+4*us), do), "DO is ambiguous..."},
		{"or comes with the power", probe("", ce, cl, di, other.with(us, 2*us, 3*us, 4*us), do), "DO is ambiguous..."},
	})
	chosen := wiring.Options{Channels: map[wire.Line]string{wire.CE: "a", wire.CL: "b", wire.DI: "c"}}
	inWrite := func(after trace.Time) probes {
		at := ce.flips[0] + after
		return probe("", ce, cl, di, other.with(at, at+ns, at+2*ns, at+3*ns), do)
	}
	wantWiring(t, chosen, []wiringCase{
		{"one keeps falling in a write", inWrite(100 * us), "CE:a CL:b DI:c DO=e"},
		{"only at its start", inWrite(5 * us), "DO is ambiguous..."},
	})
}

// handRead is an update and a read, to which a test makes up the answer.
type handRead struct {
	ce, cl, di signal
	// opened is CE's rise, and falls are those of CL after it.
	opened trace.Time
	falls  []trace.Time
}

// newHandRead plays the scripts, which end with a read. Unless they say otherwise
// CL rises 2 µs after CE, and is high and low for 10 µs each.
func newHandRead(scripts ...script) handRead {
	var r handRead
	slowly := func(b *synth.Bus) {
		b.Timing.TWH, b.Timing.TWL, b.Timing.ReadTWL, b.Timing.TCH = 10*us, 4*us, 10*us, 100*us
	}
	r.ce, r.cl, r.di, _ = signals(play(update, wait(ms), slowly, times(1, scripts...)))
	r.opened = r.ce.flips[len(r.ce.flips)-2]
	for i, at := range r.cl.flips {
		if at > r.opened && i%2 == 1 {
			r.falls = append(r.falls, at)
		}
	}
	return r
}

func keyReadOf(clocks int) script {
	return func(b *synth.Bus) { b.Read(synth.Reading{Clocks: clocks}) }
}

// after returns an instant after the k-th fall of CL.
func (r handRead) after(k int, delay trace.Time) trace.Time { return r.falls[k-1] + delay }

// each returns an instant soon after each of so many falls.
func (r handRead) each(falls int) []trace.Time {
	return signal{flips: r.falls[:falls]}.delayed(us).flips
}

// unasked returns a capture whose first channel rests high, and flips at the given times.
func (r handRead) unasked(flips ...trace.Time) probes {
	return probe("x CE CL DI", signal{high: true}.with(flips...), r.ce, r.cl, r.di)
}

// asked is the same after a request.
func (r handRead) asked(flips ...trace.Time) probes {
	return r.unasked(append(flips, r.opened-500*us)...)
}

func namedDO(p probes) probes {
	p.info.Channels[0].Name = "DO"
	return p
}

// How far the first channel is taken for DO. The search goes on until it is sure.
const (
	isNotDO    = "not shown"
	isLikelyDO = "likely"
	isSurelyDO = "sure"
)

// wantBeliefInDO tries each capture as it is, and with DO behind an inverter.
func wantBeliefInDO(t *testing.T, period trace.Time, cases []wiringCase) {
	t.Helper()
	for _, c := range cases {
		for _, invert := range []wire.Line{0, wire.DO} {
			s := newSpied(c.capture.info, wiring.Options{Channels: map[wire.Line]string{wire.CE: "CE", wire.CL: "CL", wire.DI: "DI"}, Invert: invert})
			s.Resolve(trace.Resolution{Period: period})
			changes := slices.Clone(c.capture.changes)
			for i := range changes {
				changes[i].Levels ^= trace.Levels(invert / wire.DO)
			}
			s.feed(changes)
			got := isNotDO
			if len(s.framer.reads) == 0 {
				got = isSurelyDO
			} else if strings.Contains(s.String(), "DO=") {
				got = isLikelyDO
			}
			if s.err != nil || got != c.want || got != isNotDO && s.lanes.Mask(wire.DO) != 1 {
				t.Errorf("%s, with %q inverted: %s is %s, want %s", c.name, invert, s, got, c.want)
			}
		}
	}
}

func TestTwoSignsMakeDOLikelyAndThreeSure(t *testing.T) {
	r := newHandRead(keyReadOf(32))
	high := newHandRead(func(b *synth.Bus) { b.Idle = synth.High }, keyReadOf(32))
	const slow = 5 * us
	wantBeliefInDO(t, 0, []wiringCase{
		{"asks and answers promptly", r.asked(r.after(7, us), r.after(8, us)), isSurelyDO},
		{"slowly", r.asked(r.after(7, slow), r.after(8, slow)), isLikelyDO},
		{"slowly, with the name", namedDO(r.asked(r.after(7, slow), r.after(8, slow))), isSurelyDO},
		{"one edge may be chance", r.asked(r.after(1, us)), isNotDO},
		{"one slow edge, with the name", namedDO(r.asked(r.after(7, slow))), isLikelyDO},
		{"twelve edges are six keys", r.asked(r.each(12)...), isSurelyDO},
		{"more count against it", r.asked(r.each(13)...), isLikelyDO},
		{"unasked, zeros from the first clock", r.unasked(r.after(1, us)), isLikelyDO},
		{"the same with CL resting high", high.unasked(high.after(1, us)), isLikelyDO},
		{"from the second clock", r.unasked(r.after(2, us), r.after(3, us)), isNotDO},
		{"unasked and slow, it has only its name", namedDO(r.unasked(r.after(1, slow), r.after(2, slow))), isNotDO},
	})
}

func TestANeighbourAnswersWithoutAsking(t *testing.T) {
	r := newHandRead(func(b *synth.Bus) { b.ReadTuner(synth.Zeros(160)) })
	wantBeliefInDO(t, 0, []wiringCase{
		{"from any clock on", r.unasked(r.after(5, us), r.after(9, us)), isLikelyDO},
		{"slowly, which is one sign", r.unasked(r.after(5, 5*us), r.after(9, 5*us)), isNotDO},
		{"one edge", r.unasked(r.after(5, us)), isNotDO},
		{"and a fall before any clock", r.unasked(r.opened+us, r.after(5, us)), isNotDO},
		{"128 edges", r.unasked(r.each(128)...), isLikelyDO},
		{"more", r.unasked(r.each(129)...), isNotDO},
		{"more, with the name", namedDO(r.unasked(r.each(129)...)), isSurelyDO},
	})
}

func TestDOFollowsTheClockSteadilyAndPromptly(t *testing.T) {
	// keys has DO rise and fall by turns, each at its delay after a fall of CL.
	keys := func(r handRead, delays ...trace.Time) probes {
		for i := range delays {
			delays[i] = r.after(i+1, delays[i])
		}
		return r.asked(delays...)
	}
	r, brief := newHandRead(keyReadOf(32)), newHandRead(keyReadOf(2))
	fast := newHandRead(func(b *synth.Bus) { b.Timing.TWH, b.Timing.ReadTWL = us, 2*us }, keyReadOf(32))
	wantBeliefInDO(t, 0, []wiringCase{
		{"within 2 µs", keys(r, 2*us, 2*us), isSurelyDO},
		{"a later rise", keys(r, 2*us+ns, us), isLikelyDO},
		{"a later fall", keys(r, us, 2*us+ns), isLikelyDO},
		{"within half of a fast cycle", keys(fast, 1500*ns, 1500*ns), isSurelyDO},
		{"later", keys(fast, 1501*ns, 1501*ns), isLikelyDO},
		{"delays that differ by a quarter", keys(r, 2*us, us, 1500*ns), isSurelyDO},
		{"by more, the longer first", keys(r, 2*us, us, 1499*ns), isLikelyDO},
		{"by more, the shorter first", keys(r, 1499*ns, us, 2*us), isLikelyDO},
		{"an open drain that rises only after CL has", keys(r, 12*us, us), isLikelyDO},
		{"a whole cycle after the last clock", keys(brief, us, 20*us), isLikelyDO},
		{"longer after it", keys(brief, us, 20*us+ns), isNotDO},
	})
	wantBeliefInDO(t, 100*ns, []wiringCase{
		{"a sample late", keys(r, 2100*ns, 2100*ns), isSurelyDO},
		{"later", keys(r, 2101*ns, 2101*ns), isLikelyDO},
		{"delays that differ by a quarter and two samples", keys(r, 2*us, us, 1300*ns), isSurelyDO},
		{"by more", keys(r, 2*us, us, 1299*ns), isLikelyDO},
	})
}

func TestDOMayLetGoOfItsRequestAsCERises(t *testing.T) {
	r := newHandRead(keyReadOf(32))
	zero := r.after(7, us)
	// Here CL first falls 1 µs after CE's rise.
	high := newHandRead(func(b *synth.Bus) { b.Idle, b.Timing.TCP, b.Timing.TCS = synth.High, 10*us, us }, keyReadOf(32))
	diMoves := r
	diMoves.di = r.di.with(r.opened-100*ns, r.opened+us)
	wantBeliefInDO(t, 100*ns, []wiringCase{
		{"before any clock", r.asked(r.opened+us, zero), isSurelyDO},
		{"before CL first falls", r.asked(r.opened+8*us, zero), isSurelyDO},
		{"which alone is no answer", r.asked(r.opened + us), isNotDO},
		{"but only once", r.asked(r.opened+us, r.opened+11*us, r.opened+11500*ns, zero), isNotDO},
		{"within 2 µs, though CL has fallen", high.asked(high.opened+2*us, high.after(1, 1500*ns)), isSurelyDO},
		{"later, it changes twice in a clock", high.asked(high.opened+2*us+ns, high.after(1, 1500*ns)), isNotDO},
		{"seen a sample early", r.asked(r.opened-100*ns, zero), isSurelyDO},
		{"two samples early, it was not asking", r.asked(r.opened-200*ns, zero), isNotDO},
		{"nor was it if another line moved then", diMoves.unasked(zero), isNotDO},
	})
}

func TestWhatAChannelDoesOutsideTheReadCountsAgainstIt(t *testing.T) {
	r := newHandRead(keyReadOf(32))
	restless := []trace.Time{r.after(7, us), r.after(8, us), ms, ms + us, ms + 2*us, ms + 3*us}
	withSpare := func(p probes) probes {
		p.info.Channels = append(p.info.Channels, trace.Channel{Name: "spare", Lane: 4})
		return p
	}
	after := func(scripts ...script) probes {
		ce, cl, di, do := signals(play(update, times(1, scripts...), wait(ms), press(7)))
		return withSpare(probe("x CE CL DI", do, ce, cl, di))
	}
	wantBeliefInDO(t, 0, []wiringCase{
		{"rising at rest takes two signs of three", r.asked(restless...), isNotDO},
		{"and two of four", withSpare(namedDO(r.asked(restless...))), isLikelyDO},
		{"requests do not count", after(times(3, wait(ms), press())), isSurelyDO},
		{"nor do falls in an earlier read", after(func(b *synth.Bus) { b.Read(synth.Reading{Keys: []int{20, 25}}) }), isSurelyDO},
	})
}
