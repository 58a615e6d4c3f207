package decode_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestOptionsThatMakeNoSenseAreRefused(t *testing.T) {
	twoAlike := named(t, "pt6553", "pt6554")
	onTwoLines := twoAlike
	onTwoLines.MoreCE = []string{"DO"}
	// An address of 8 bits is not the switch's AH, which has 4.
	besideASwitch := named(t, "lc7821")
	besideASwitch.Chips = append(besideASwitch.Chips, chips.Own(t, strings.Replace(scanner, "41H", "0AH", 1)))
	tds := []rule.Name{rule.TDS}
	for _, test := range []struct {
		options decode.Options
		says    string
	}{
		{twoAlike, "PT6553 and PT6554 are both at 42H"},
		{onTwoLines, ""},
		{named(t, "pt6553", "ct6523"), ""},
		{besideASwitch, ""},
		{decode.Options{Allow: []rule.Name{"x"}}, `unknown rule "x"`},
		{decode.Options{Deny: []rule.Name{"x"}}, `unknown rule "x"`},
		{decode.Options{Allow: tds, Deny: tds}, "both allowed and denied"},
		{decode.Options{Allow: tds, Deny: []rule.Name{rule.TDH}}, ""},
		{decode.Options{Margin: -0.01}, "margin"},
		{decode.Options{Margin: math.NaN()}, "margin"},
		{decode.Options{Margin: 100.01}, "margin"},
		{decode.Options{Deglitch: -1}, "deglitch"},
		{decode.Options{Deglitch: trace.Second + 1}, "deglitch"},
		{decode.Options{VDD: 0.99}, "supply"},
		{decode.Options{VDD: 100.01}, "supply"},
		{decode.Options{Fosc: 999}, "oscillator"},
		{decode.Options{Fosc: 10*trace.Megahertz + 1}, "oscillator"},
		{decode.Options{VDD: 1, Fosc: trace.Kilohertz}, ""},
		{decode.Options{Margin: 100, Deglitch: trace.Second, VDD: 100, Fosc: 10 * trace.Megahertz}, ""},
	} {
		_, err := decode.New(edit(record(updates(1))), test.options)
		if (err == nil) != (test.says == "") || !strings.Contains(fmt.Sprint(err), test.says) {
			t.Errorf("%+v: %v, want %q", test.options, err, test.says)
		}
	}
	untimed := edit(record(updates(1)))
	untimed.info.Untimed = true
	if _, err := decode.Check(untimed, decode.Options{}); !errors.Is(err, decode.ErrUntimed) {
		t.Errorf("without times: %v", err)
	}
}

func TestWhatCountsAgainstACleanResult(t *testing.T) {
	finding := func(severity rule.Severity, waived, unresolved bool) []decode.Finding {
		return []decode.Finding{{Occurrence: decode.Occurrence{Severity: severity, Waived: waived, Unresolved: unresolved}}}
	}
	row := func(r decode.RuleResult) []decode.ChipResult {
		return []decode.ChipResult{{Rules: []decode.RuleResult{r}}}
	}
	for name, test := range map[string]struct {
		result   decode.Result
		warnings int
		clean    bool
	}{
		"a pass":                {decode.Result{Verdict: decode.Pass, Chips: row(decode.RuleResult{Severity: rule.Warning})}, 0, true},
		"no pass":               {decode.Result{Verdict: decode.Unresolved, Findings: finding(rule.Warning, false, true)}, 0, false},
		"a warning":             {decode.Result{Verdict: decode.Pass, Findings: finding(rule.Warning, false, false)}, 1, false},
		"waived":                {decode.Result{Verdict: decode.Pass, Findings: finding(rule.Warning, true, false)}, 0, true},
		"a note":                {decode.Result{Verdict: decode.Pass, Findings: finding(rule.Note, false, false)}, 0, true},
		"an unresolved warning": {decode.Result{Verdict: decode.Pass, Chips: row(decode.RuleResult{Severity: rule.Warning, Unresolved: 1})}, 0, false},
		"that is waived":        {decode.Result{Verdict: decode.Pass, Chips: row(decode.RuleResult{Severity: rule.Warning, Unresolved: 1, Waived: true})}, 0, true},
		"an unresolved note":    {decode.Result{Verdict: decode.Pass, Chips: row(decode.RuleResult{Severity: rule.Note, Unresolved: 1})}, 0, true},
	} {
		same(t, name, fmt.Sprint(test.result.Count(rule.Warning), test.result.Clean()), fmt.Sprint(test.warnings, test.clean))
	}
	same(t, "margins", []trace.Time{
		decode.RuleResult{Rule: rule.TDS, Required: 160, Worst: 200}.Margin(), decode.RuleResult{Rule: rule.TDC, Required: 160, Worst: 200}.Margin(),
	}, []trace.Time{40, -40})
}

// damaged is a source whose end is an error.
type damaged struct{ *edited }

func (d damaged) Next() ([]trace.Change, error) {
	if len(d.changes) == 0 {
		return nil, io.ErrUnexpectedEOF
	}
	return d.edited.Next()
}

func TestDamageOrAStopNeverPasses(t *testing.T) {
	capture := record(updates(100))
	r := decodeSource(t, damaged{edit(capture)}, decode.Options{})
	same(t, "damaged", fmt.Sprint(r.Verdict, r.Err, r.TotalFrames()), fmt.Sprint(decode.Fail, io.ErrUnexpectedEOF, 300))
	r = decodeSource(t, damaged{unnamed(record(func(*synth.Bus) {}))}, decode.Options{})
	same(t, "damage before its effects", r.Err.Error(), io.ErrUnexpectedEOF.Error())

	decoder, _ := decode.New(damaged{edit(capture)}, decode.Options{})
	var last error
	for _, last = range decoder.Events() {
		continue
	}
	same(t, "the last event", fmt.Sprint(last), io.ErrUnexpectedEOF.Error())

	source := edit(capture)
	decoder, _ = decode.New(source, decode.Options{})
	for _, err := range decoder.Events() {
		same(t, "the first event's error", err, nil)
		break
	}
	for event, err := range decoder.Events() {
		t.Fatalf("a second pass yields %v, %v", event, err)
	}
	if result := decoder.Result(); result.Verdict != decode.Fail || result.Err == nil || len(source.changes) == 0 {
		t.Errorf("stopped with %d changes to go: %s, %v", len(source.changes), result.Verdict, result.Err)
	}
}

func TestDescribe(t *testing.T) {
	describe := func(source trace.Source) string {
		d, err := decode.Describe(source, decode.Options{})
		return fmt.Sprint(d.Start, " to ", d.End, d.Edges, len(d.Channels), errors.Is(d.NoBus, decode.ErrNoBus), err)
	}
	write := func() *edited {
		source := unnamed(record(func(bus *synth.Bus) { bus.Frame(0x42, synth.Zeros(56)) }).Cut(0, 3*ms))
		source.batch = 7
		source.changes[0].Time = us
		return source
	}
	same(t, "a bus", describe(write()), "1 µs to 3 ms [2 128 4 0] 3 false <nil>")
	same(t, "damaged", describe(damaged{write()}), "1 µs to 3 ms [2 128 4 0] 3 false unexpected EOF")

	odd := write()
	odd.info.Untimed = true
	odd.info.Channels = append(odd.info.Channels, trace.Channel{Lane: trace.NoLane, Edges: 9})
	// DO is high but for two stretches in which it is unknown, which make no edge.
	for _, i := range []int{0, 1, 20, 21} {
		odd.changes[i].Levels &^= synth.DO.Mask()
		odd.changes[i].Unknown = synth.DO.Mask()
	}
	same(t, "untimed", describe(odd), "1 µs to 3 ms [2 128 4 0 9] 3 false <nil>")
	clocks := func() *edited { return unnamed(record(func(bus *synth.Bus) { bus.Clocks("1") }).Cut(0, ms)) }
	same(t, "no bus", describe(clocks()), "0 ns to 1 ms [0 2 1 0] 0 true <nil>")
	noise := func() *edited {
		return unnamed(record(func(bus *synth.Bus) {
			bus.EmptyPulse(us)
			bus.Request()
			bus.Clocks("101")
		}))
	}
	d, _ := decode.Describe(noise(), decode.Options{})
	_, err := decode.Check(noise(), decode.Options{})
	same(t, "only Check sends to Describe", err.Error(), d.NoBus.Error()+"; decode.Describe lists the channels")
	same(t, "no bus, as it is damaged", describe(damaged{clocks()}), "0 ns to 1 ms [0 2 1 0] 0 false unexpected EOF")
}

func TestStatesAtTheirVeryEdges(t *testing.T) {
	var first, read, second synth.Span
	source := edit(record(func(bus *synth.Bus) {
		read = bus.Press(7)
		first = bus.Block(synth.PT6584, 0, synth.Lit(1))
		second = bus.Update(synth.CT6523, synth.Lit(2))
		bus.Update(synth.PT6584, synth.Lit(1))
	}))
	end := source.changes[len(source.changes)-1].Time
	for at, want := range map[trace.Time]string{
		-1: "outside the capture", end + 1: "outside the capture",
		0: "pt6584 ?? []; ct6523 ?? []", read.End - 1: "pt6584 ?? []; ct6523 ?? []", read.End: "pt6584 ?? [KD7]; ct6523 ?? []",
		first.End - 1: "pt6584 ?? [KD7]; ct6523 ?? []", first.End: "pt6584 10 [KD7]; ct6523 ?? []",
		second.End: "pt6584 10 [KD7]; ct6523 01 []", end: "pt6584 10 []; ct6523 01 []",
	} {
		copied := *source
		decoder, _ := decode.New(&copied, decode.Options{})
		states, err := decoder.StatesAt(at)
		var got []string
		for _, s := range states {
			got = append(got, fmt.Sprint(s.Chip.Name, " ", s.Display[:2], " ", s.Keys))
			same(t, "time, and whether keys are known", fmt.Sprint(s.Time, s.KeysKnown), fmt.Sprint(at, s.Chip.Keys != nil))
		}
		if strings.Join(got, "; ") != want && !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("at %s: got %q and %v, want %q", at, got, err, want)
		}
	}
}

func TestChangesOfStateComeInOrderAndCarryTheKeys(t *testing.T) {
	r := play(t, decode.Options{}, func(bus *synth.Bus) {
		bus.Block(synth.PT6553, 0, synth.Lit(1))
		bus.Update(synth.CT6523, "")
		bus.Press(9)
		bus.Wait(33 * ms)
		bus.Press(3, 9)
		bus.Wait(40 * ms) // The release is inferred to be before what follows, but only after it.
		bus.Update(synth.PT6553, synth.Lit(2))
	})
	var got []string
	var last trace.Time
	for _, event := range r.events {
		var s decode.State
		switch e := event.(type) {
		case *decode.Update:
			s = e.After
			got = append(got, fmt.Sprint(s.Chip.Name, " ", s.Display[:2], e.Before.Keys, s.Keys))
		case *decode.KeyChange:
			s = e.State
			got = append(got, fmt.Sprint(e.Key, " ", s.Display[:2], s.Keys, s.KeysKnown))
		case *decode.Step:
			s = e.State
		default:
			continue
		}
		if s.Time < last {
			t.Errorf("%T at %s follows one at %s", event, s.Time, last)
		}
		last = s.Time
	}
	same(t, "events", got, []string{"pt6553 10[] []", "ct6523 00[] []", "KD9 10[KD9] true", "KD3 10[KD3 KD9] true", "KD3 10[KD9] true", "KD9 10[] true", "pt6553 01[] []"})

	r = play(t, decode.Options{}, func(bus *synth.Bus) {
		bus.Press(9)
		bus.Update(synth.PT6553, "")
	})
	update := eventsOf[*decode.Update](r)[0]
	same(t, "keys held through an update", fmt.Sprint(update.Before.Keys, update.After.Keys, eventsOf[*decode.Step](r)[0].Keys), "[KD9] [KD9] [KD9]")
}

func TestWhatFramesAndTheResultTell(t *testing.T) {
	options := decode.Options{Neighbours: true, FromPowerOn: true}
	source := edit(record(func(bus *synth.Bus) {
		bus.Update(synth.PT6584, "")
		bus.Press(2)
		bus.Frame(0x28, divisor(2014, bandFM, 3))
		bus.RawFrame("1", "11")
	}).Lines(synth.CE, synth.CL, synth.DI, synth.DO, synth.RES))
	source.info.Notes = []string{"the reader's"}
	r := decodeSource(t, source, options)
	var got []string
	for _, f := range eventsOf[*decode.Frame](r)[3:] {
		got = append(got, fmt.Sprint(f.Kind, " ", f.Address, f.AddressBits, f.Device, f.Neighbour, f.Rules, " ", f.Bits[len(f.Bits)-2:], f.Bits[:2], strings.Count(string(f.Bits), "1")))
	}
	same(t, "frames", got, []string{"write 42H 8 {0 42H} false [] 11002", "read 43H 8 {0 42H} false [] 00001", "write 28H 8 {0 28H} true [] 000112", "partial 00H 0 {0 00H} false [short-address] 11112"})
	same(t, "kinds", r.Frames, map[decode.Kind]int{decode.Write: 5, decode.Read: 1, decode.Partial: 1})
	same(t, "notes", r.Notes, source.info.Notes)
	same(t, "a neighbour's rules", len(r.Chips[1].Rules), 0)
	initial := r.Chips[0].Initial
	same(t, "the initial state", fmt.Sprint(r.Chips[0].Detected, initial.RES, initial.INH, initial.InReset, initial.KeysKnown, r.final().RES), "true ? ? true true 1")
}

func TestACaptureOfAnotherBusIsNoBusUnlessItsCEWasChosen(t *testing.T) {
	spi := record(func(bus *synth.Bus) {
		bus.RawFrame("", synth.Random(1, 16))
		bus.RawFrame("", synth.Random(2, 24))
	}).Named("CS", "SCK", "MOSI", "MISO").Inverted(synth.CE)
	r := decodeCapture(t, spi, decode.Options{})
	if !errors.Is(r.Err, decode.ErrNoBus) || !strings.Contains(r.Err.Error(), "looks like SPI") || len(r.Channels)+len(r.Findings)+len(r.Hints) > 0 {
		t.Errorf("%+v", r.Result)
	}
	r = decodeCapture(t, spi, decode.Options{Channels: map[decode.Line]string{decode.CE: "CS"}})
	r.wantHint(t, "looks like SPI")
	same(t, "no chip", errors.Is(r.Err, decode.ErrNoChip), true)
}

func TestNamesOfDevices(t *testing.T) {
	chips := named(t, "pt6553", "lc7821").Chips
	bus := []decode.ChipResult{
		{Chip: chips[0], Device: decode.Device{Address: 0x42}}, {Chip: chips[0], Device: decode.Device{CE: 1, Address: 0x42}},
		{Chip: chips[1], Device: decode.Device{Address: 0xA}}, {Chip: chips[1], Device: decode.Device{Address: 0xB}},
	}
	for i, want := range []string{"pt6553@1", "pt6553@2", "lc7821@AH", "lc7821@BH"} {
		same(t, "name", bus[i].Name(bus), want)
		for j, other := range bus {
			same(t, want+" means "+other.Name(bus), other.Device.IsCalled(other.Chip, strings.ToLower(want)), i == j)
		}
	}
	same(t, "with spaces", bus[1].Device.IsCalled(chips[0], "pt6553 @ 2"), true)
	same(t, "alone of its type", bus[1].Name(bus[1:]), "pt6553")
}

func TestLinesAndEdges(t *testing.T) {
	edge := decode.Edge{High: decode.CE | decode.DI, Changed: decode.CE | decode.CL}
	var got []string
	for _, line := range decode.Lines()[:4] {
		got = append(got, fmt.Sprint(line.Index(), line, edge.Rises(line), edge.Falls(line), edge.WasHigh(line)))
	}
	same(t, "rises, falls, was high", got, []string{"0 CE true false false", "1 CL false true true", "2 DI false false true", "3 DO false false false"})
}

// The PT6584's control bits are S0 S1 K0 K1 P0 P1 P2 SC DR, and its last two pins KS1 and KS2.
func TestWhatAStateShowsOfItsControls(t *testing.T) {
	c := named(t, "pt6584").Chips[0]
	for _, test := range []struct {
		state decode.State
		// The glass is that of the first, the second, a middle and the last two pins, all of whose bits are set.
		glass, standby, rest string
	}{
		{decode.State{Control: "000000000"}, "11100", "HHHHHH", "[] []"},
		{decode.State{Control: "000100100"}, "01110", "-HHHHH", "[] [{P1 1}]"},
		{decode.State{Control: "00??00000"}, "111??", "??HHHH", "[] []"},
		{decode.State{Control: "0000???00"}, "??100", "HHHHHH", "[] []"},
		{decode.State{Control: "000011100"}, "??100", "HHHHHH", "[] []"},
		{decode.State{Control: "??0000000"}, "???00", "??????", "[] []"},
		{decode.State{Control: "010000100"}, "00000", "LLLLLH", "[sleep] [{P1 1}]"},
		{decode.State{Control: "000000100", RES: chip.Low}, "00000", "LLHHHH", "[/RES low] [{P1 0}]"},
		{decode.State{Control: "?????????", InReset: true, INH: chip.Low}, "00000", "LL???H", "[in reset] []"},
		{decode.State{Control: "000000000", INH: chip.Low}, "00000", "LLLLLL", "[/INH low] []"},
	} {
		s := test.state
		s.Chip, s.Layout, s.Display = c, c.Layouts[0], chip.Bits(strings.Repeat("1", 220))
		glass := s.Glass()
		got := []string{string([]byte{glass[0], glass[7], glass[100], glass[212], glass[219]}), s.Standby(), strings.SplitN(fmt.Sprint(s.Blanked()), ",", 2)[0]}
		got[2] = regexp.MustCompile(`sleep[^\]]*\]?`).ReplaceAllString(got[2], "sleep]") + " " + fmt.Sprint(s.Ports())
		same(t, string(s.Control), got, []string{test.glass, test.standby, test.rest})
	}

	s := decode.State{Chip: c, Control: "??0011100"}
	var modes []string
	for _, mode := range s.Modes()[:3] {
		modes = append(modes, string(mode.Bits)+" "+mode.Means)
	}
	same(t, "modes", modes, []string{"?? unknown", "00 " + c.Controls[1].Value(s.Control).Means, "111 undefined"})
	for name, want := range map[string]string{"s0": "? true", "P0": "1 true", "DR": "0 true", "BU": "? false"} {
		same(t, name, fmt.Sprint(s.ControlBit(name)), want)
	}
	same(t, "pins without a layout", s.PinUses(), nil)

	separate := named(t, "pt6578").Chips[0]
	s = decode.State{Chip: separate, Control: chip.Bits(synth.Lit(2).Padded(len(separate.ControlBits)))}
	same(t, "ports of their own", fmt.Sprint(s.Ports()), "[{P1 0} {P2 1} {P3 0} {P4 0}]")
}

func TestAnAmbiguousBusIsAnErrorOnEveryPath(t *testing.T) {
	twoDIs := func() *edited {
		source := unnamed(record(updates(30)))
		var late []trace.Time
		for _, at := range source.flipsOf(synth.DI) {
			late = append(late, at+ns)
		}
		return source.addLane("e", late)
	}
	_, checked := decode.Check(twoDIs(), decode.Options{})
	decoder, _ := decode.New(twoDIs(), decode.Options{})
	_, shown := decoder.StatesAt(ms)
	d, _ := decode.Describe(twoDIs(), decode.Options{})
	for _, err := range []error{checked, shown, d.NoBus} {
		same(t, fmt.Sprint(err), errors.Is(err, decode.ErrAmbiguous), true)
	}
	same(t, "edges of CL, to the end", d.Edges[1], 30*3*128)
	if _, err := decode.Describe(twoDIs(), decode.Options{Margin: -1}); err == nil {
		t.Error("Describe takes any options")
	}
}
