package decode_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func stateAt(t *testing.T, source trace.Source, options decode.Options, at trace.Time) decode.State {
	t.Helper()
	decoder, err := decode.New(source, options)
	if err != nil {
		t.Fatal(err)
	}
	states, err := decoder.StatesAt(at)
	if err != nil {
		t.Fatal(err)
	}
	return states[0]
}

func TestAChannelThatTheCaptureLacksIsRefusedAtOnce(t *testing.T) {
	_, err := decode.New(edit(record(updates(1))), decode.Options{Channels: map[decode.Line]string{decode.CE: "absent"}})
	same(t, "the error names it", strings.Contains(fmt.Sprint(err), "absent"), true)
}

func TestASoundCaptureYieldsOnlyEvents(t *testing.T) {
	decoder, _ := decode.New(edit(record(updates(1))), decode.Options{})
	for event, err := range decoder.Events() {
		if event == nil || err != nil {
			t.Errorf("got %v and %v", event, err)
		}
	}
}

func TestAStateIsInAnUpdateFromItsFirstChangeToItsLast(t *testing.T) {
	lit := func(dd int, display synth.Bits, control ...string) synth.Script {
		return func(bus *synth.Bus) { bus.Block(synth.PT6553, dd, display, control...) }
	}
	blank := func(bus *synth.Bus) { bus.Update(synth.PT6553, "") }
	digits := func(code synth.Bits) synth.Script { return synth.Frame(0x67, synth.Zeros(16)+code+"1100") }
	for name, test := range map[string]struct {
		chip                string
		before, first, last synth.Script
		between             bool
	}{
		"display bits":                   {"pt6553", blank, lit(0, "1"), lit(1, synth.Lit(43)), true},
		"control bits":                   {"pt6553", blank, lit(0, "", "DR"), lit(1, synth.Lit(43)), true},
		"a first write that is not new":  {"pt6553", blank, lit(0, ""), lit(1, synth.Lit(43)), false},
		"characters":                     {"lc75710", synth.Times(1, digits("0010"), synth.Frame(0x67, character('A', 0))), synth.Frame(0x67, character('B', 0)), synth.Frame(0x67, character('C', 1)), true},
		"a display's fields":             {"lc75710", digits("0010"), synth.Frame(0x67, synth.Zeros(8)+synth.Number(9, 8)+"0000"+"1010"), digits("1010"), true},
		"each write of a tuner is whole": {"lc72131", synth.Wait(0), synth.Frame(0x28, divisor(2014, bandFM, 3)), synth.Frame(0x28, divisor(2016, bandFM, 3)), false},
	} {
		var before, between trace.Time
		capture := record(func(bus *synth.Bus) {
			test.before(bus)
			bus.Wait(50 * ms)
			before = bus.Now()
			test.first(bus)
			between = bus.Now()
			test.last(bus)
		})
		falls := edit(capture).flipsOf(synth.CE)
		end := falls[len(falls)-1]
		for at, want := range map[trace.Time]bool{0: false, before: false, between: test.between, end - 1: test.between, end: false} {
			same(t, fmt.Sprint(name, " at ", at), stateAt(t, edit(capture), named(t, test.chip), at).InUpdate, want)
		}
	}
}

func TestACaptureThatEndsInAnUpdateLeavesItsStateSo(t *testing.T) {
	var last synth.Span
	capture := synth.Play(updates(2), synth.Wait(50*ms), func(bus *synth.Bus) { last = bus.Block(synth.PT6553, 0, synth.Lit(9)) })
	all := eventsOf[*decode.Update](decodeCapture(t, capture, decode.Options{}))
	cut := all[len(all)-1]
	same(t, "the last update", []bool{cut.After.Time == last.End, cut.Cut, cut.After.InUpdate}, []bool{true, true, true})
	same(t, "the state there", stateAt(t, edit(capture), decode.Options{}, last.End).InUpdate, true)
}
