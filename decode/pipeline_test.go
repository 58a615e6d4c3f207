package decode_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// asItHappens makes a capture a live one.
func asItHappens(capture synth.Capture) *edited {
	source := edit(capture)
	source.info.Live, source.batch = true, 1
	return source
}

var byName = decode.Options{Channels: map[decode.Line]string{decode.CE: "CE", decode.CL: "CL", decode.DI: "DI", decode.DO: "DO"}}

func TestAKeyStaysDownWhenTheFirstWritesShowAnotherChip(t *testing.T) {
	var read synth.Span
	capture := record(func(bus *synth.Bus) {
		read = bus.Press(7)
		bus.Wait(24 * ms)
		bus.Request()
		bus.Wait(50 * ms)
		bus.Update(synth.PT6584, "1")
	})
	r := decodeSource(t, asItHappens(capture), byName)
	same(t, "devices", r.devices(), []string{"pt6584 on 0: 4 writes, D1"})
	same(t, "the chip at the read", eventsOf[*decode.KeyChange](r)[0].Chip.Name, "pt6553")
	early := stateAt(t, asItHappens(capture), byName, read.End)
	same(t, "looking back", fmt.Sprint(early.Chip.Name, " ", len(early.Display)), "pt6584 220")
	for name, state := range map[string]decode.State{"at the read": early, "at the first write": eventsOf[*decode.Step](r)[0].State, "at the end": r.final()} {
		same(t, "keys "+name, state.Keys, []chip.Key{7})
	}
}

func TestATunerThatIsReadBeforeTheDisplayShowsStaysJudged(t *testing.T) {
	r := decodeSource(t, asItHappens(record(func(bus *synth.Bus) {
		bus.Timing.TDR = 100 * ns
		bus.ReadTuner(synth.Zeros(24))
		bus.Wait(50 * ms)
		bus.Update(synth.PT6553, "1")
		bus.Wait(50 * ms)
		bus.Timing.TDS = 500 * ns
		bus.Frame(0x28, divisor(2014, bandFM, 3))
	})), byName)
	same(t, "devices", r.devices(), []string{"lc72131 on 0: 1 writes, D0", "pt6553 on 0: 3 writes, D1"})
	r.wantOnly(t, decode.Fail, rule.TDS)
}

func TestLinesThatTheUserGaveAreMeasured(t *testing.T) {
	r := play(t, byName, synth.Times(1, updates(1), synth.Press(7)))
	same(t, "DO's rise and fall", r.row(rule.TDC).Count, 2)
}

func TestACaptureNeedNotBeginAtTimeZero(t *testing.T) {
	// It begins inside the first address, which is therefore no error.
	capture := record(updates(2)).Cut(30*us, 50*ms)
	late := edit(capture)
	for i := range late.changes {
		late.changes[i].Time += trace.Second
	}
	r := decodeSource(t, late, decode.Options{})
	r.wantOnly(t, decode.Pass)
	same(t, "the initial state's time", r.Chips[0].Initial.Time, trace.Second)
}

func TestAPauseBeforeCERisesPartsTwoUpdates(t *testing.T) {
	r := play(t, named(t, "lc75710"), func(bus *synth.Bus) {
		bus.Frame(0x67, synth.Zeros(16)+"0010"+"1100") // Four digits.
		bus.Wait(20 * us)
		bus.Frame(0x67, character('A', 0))
		bus.Clocks(synth.Address(0x67).Bits())
		bus.Wait(50 * ms)
		bus.RawFrame("", character('B', 1))
	})
	same(t, "updates", len(eventsOf[*decode.Update](r)), 2)
}

func TestOccurrencesAreEventsOnlyOnRequest(t *testing.T) {
	// A fixed bit is set in the capture's very last frame.
	script := synth.Times(1, updates(2), synth.Frame(0x42, synth.Lit(43).Padded(56)))
	for every, want := range map[bool]int{false: 0, true: 1} {
		options := named(t, "pt6553")
		options.EveryOccurrence = every
		r := play(t, options, script)
		events := slices.DeleteFunc(eventsOf[*decode.Occurrence](r), func(o *decode.Occurrence) bool { return o.Rule != "fixed-bits" })
		same(t, "events, and the rule's count", []int{len(events), r.row("fixed-bits").Violations}, []int{want, 1})
	}
}

func TestClocksWithoutCEAreNoFrame(t *testing.T) {
	r := play(t, decode.Options{}, synth.Times(1, updates(2), synth.Clocks(synth.PT6553.Address.Bits()+firstBlock(synth.PT6553))))
	r.wantOnly(t, decode.Fail, "missing-ce")
	same(t, "frames", []int{r.TotalFrames(), len(eventsOf[*decode.Frame](r))}, []int{6, 6})
}

func TestAnUnknownChipIsBelievedOnlyIfASecondFrameComesByTheEnd(t *testing.T) {
	stranger := synth.Frame(0x1B, synth.Random(1, 24))
	play(t, decode.Options{}, synth.Times(1, updates(2), stranger)).wantOnly(t, decode.Unresolved, "wrong-address")
	play(t, decode.Options{}, synth.Times(2, updates(2), stranger)).wantOnly(t, decode.Pass)
}

func TestOnlyKeysOnDIWithoutDOSuggestOneWire(t *testing.T) {
	keys := synth.Lit(8).Padded(32)
	options := named(t, "pt6553", "lc72131")
	without := func(script synth.Script) trace.Source {
		return record(synth.Times(1, updates(1), script)).Lines(synth.CE, synth.CL, synth.DI).Source()
	}
	for name, test := range map[string]struct {
		source trace.Source
		want   bool
	}{
		"a key on DI":        {without(synth.Frame(0x43, keys)), true},
		"before DO is found": {unnamed(record(synth.Times(1, updates(1), synth.Frame(0x43, keys), updates(100), synth.Press(1)))), false},
		"in a log":           {openLog(t, logBlocks(1, 0, 1, 2)+logLine(0x43, keys)), false},
		"a tuner's read":     {without(synth.Frame(0x2A, keys)), false},
		"beside DO":          {record(synth.Times(1, updates(1), synth.Press(1), synth.Frame(0x43, keys))).Source(), false},
	} {
		r := decodeSource(t, test.source, options)
		same(t, name, strings.Contains(fmt.Sprint(r.Hints), "one wire"), test.want)
	}
}

// learning is a source that knows some of its description only once it has been read to the end.
type learning struct {
	*edited
	early trace.Info
}

func (l learning) Info() trace.Info {
	if len(l.changes) > 0 {
		return l.early
	}
	return l.info
}

func TestASampleRateThatIsLearntLateStillExplainsACaptureThatIsTooSlow(t *testing.T) {
	capture := record(updates(20)).Sampled(110*trace.Kilohertz, 0)
	_, stated := decode.Check(unnamed(capture), decode.Options{})
	late := learning{unnamed(capture), unnamed(capture).info}
	late.early.Resolution = trace.Resolution{}
	_, learnt := decode.Check(late, decode.Options{})
	same(t, "the error", fmt.Sprint(learnt), fmt.Sprint(stated))
	same(t, fmt.Sprint(stated), strings.Contains(fmt.Sprint(stated), "sample"), true)
}
