package diff_test

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/report"
	"github.com/ccbdecode/ccbdecode/report/diff"
)

func sends(address synth.Address, frames ...synth.Bits) act {
	return func(bus *synth.Bus) {
		for _, bits := range frames {
			bus.Frame(address, bits)
		}
	}
}

// tunes sets an LC72131 to FM in steps of 50 kHz: 2014 is 90 MHz.
func tunes(divisor uint64) act {
	return sends(0x28, synth.Number(divisor, 16)+"0100"+synth.Number(3, 4))
}

// An LC75710's instructions.
func character(code, cell uint64) synth.Bits {
	return synth.Number(code, 8) + synth.Number(cell, 6) + synth.Zeros(6) + "0110"
}
func glyph(dots synth.Bits) synth.Bits { return dots.Padded(52) + "0001" }
func symbols(anodes synth.Bits) synth.Bits {
	return synth.Zeros(8) + anodes.Padded(12) + "1110"
}

var (
	twoDigits = synth.Zeros(16) + "0100" + "1100"
	blink     = synth.Lit(1).Padded(16) + "100" + "01" + "101"
)

func vfd(frames ...synth.Bits) act { return sends(0x67, append([]synth.Bits{twoDigits}, frames...)...) }

type wording struct {
	a, b    synth.Capture
	differs bool
	// says are parts of the text or JSON, and mirrored parts of that with A and B swapped.
	says, mirrored []string
}

func says(parts ...string) []string { return parts }

func wantWording(t *testing.T, options decode.Options, cases map[string]wording) {
	t.Helper()
	run := func(t *testing.T, a, b synth.Capture) outcome {
		var inputs [2]diff.Input
		for i, capture := range []synth.Capture{a, b} {
			inputs[i] = inputWith(t, "file"+strconv.Itoa(i), capture.Source(), options)
		}
		comparison, err := diff.Compare(inputs[0], inputs[1], nil)
		if err != nil {
			t.Fatal(err)
		}
		var text, object strings.Builder
		if err := errors.Join(comparison.WriteText(&text, report.Options{}), comparison.WriteJSON(&object)); err != nil {
			t.Fatal(err)
		}
		// Each paragraph ends in a |.
		paragraphs := strings.ReplaceAll(text.String(), "\n\n", " | ")
		return outcome{comparison.Differs(), strings.Join(strings.Fields(paragraphs), " "), object.String()}
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			run(t, c.a, c.b).want(t, c.differs, c.says...)
			run(t, c.b, c.a).want(t, c.differs, c.mirrored...)
		})
	}
}

func TestWhatEachSideIsSaidToDo(t *testing.T) {
	dimmed := func(bus *synth.Bus) { bus.Update(synth.PT6553, synth.Lit(2), "DR") }
	inhibit := func(bus *synth.Bus) { bus.Set(synth.INH, synth.Low) }
	withINH := func(acts ...act) synth.Capture { return script(acts...).Lines(synth.CE, synth.CL, synth.DI, synth.INH) }
	wantWording(t, decode.Options{}, map[string]wording{
		"alike": {script(shows(1)), script(shows(1)), false,
			says("A file0 synth", "B file1 ", " pass: ", "| PT6553 at 42H: 1 state alike | rule margin in A margin in B change tds ", "| same: the captures behave alike",
				`{"differs":false,"complete":true,"a":{"file":"file0","verdict":"pass","frames":3,"resolution_ns":0,"doubts":[]},"b":{"file":"file1"`,
				`{"address":"42H","a":"pt6553","b":"pt6553","states_alike":1,"presses_alike":0,"difference":null`), nil},
		"the first state": {script(shows(1)), script(shows(2)), true,
			says("42H: the display differs, first in D1 (S1.COM1) A at 0.100 ", "frame 3: first written, ", "only A D1 only B D2 |", "| different: ",
				`"type":"display"`, `"frame":3,"only":["D1"]}`, `"time_ns":100`), says("only A D2 only B D1")},
		"a change": {script(shows(1), shows(1, 2)), script(shows(1), dimmed), true,
			says("after 1 state alike, the display differs", "frame 4: on D2 B at", "; on D2; off D1 only A D1 DR 0 in A, 1 in B |", `"control":["DR"]`), says("DR 1 in A, 0 in B")},
		"an end": {script(shows(1), keys(7), shows(2)), script(shows(1), keys(7)), true,
			says("after 1 state and 1 keystroke alike, A goes on where B does nothing more", "B nothing more, up to its end at 0.30", "only A D2 only B D1 |"),
			says("B goes on where A does")},
		"keys": {script(shows(1), keys(7)), script(shows(1), keys(6, 7)), true,
			says("different keys are down", "KD7 goes down B at", "KD6 goes down |", `"type":"key"`, `"key":7,`), nil},
		"a second key": {script(shows(1), keys(6, 7)), script(shows(1), keys(6, 8)), true, says("KD7 goes down, making KD6"), nil},
		"a key before any state": {script(keys(7), shows(1)), script(keys(7), keys(8), shows(1)), true,
			says("after 0 states and 1 keystroke alike, B has a key where A has an update"), says("A has a key where B has an update")},
		"a key where the other has an update": {script(shows(1), keys(7)), script(shows(1), shows(2)), true, says("only A D1 only B D2 |"), nil},
		"an update while two keys are down": {script(shows(1), quickly(keys(6, 7), shows(2), keys(6, 7))), script(shows(1), quickly(keys(6, 7), shows(3), keys(6, 7))), true,
			says("on D2; off D1"), nil},
		"a release": {script(shows(1), quickly(keys(1, 2), keys(1), shows(2))), script(shows(1), quickly(keys(1, 2), shows(2), keys(1))), true,
			says("KD2 goes up at another point", "KD2 goes up B at"), nil},
		"a broken frame first": {script(broken, shows(1)), script(shows(1)), true,
			says("A has a broken or undersampled frame", "frame 1: a broken frame", `"type":"broken-frame"`), says("B has a broken")},
		"both broken, and other bits": {script(shows(1), quickly(broken, blocks([]int{0}, 2))), script(shows(1), quickly(broken, blocks([]int{0}, 3))), true,
			says("the display differs, first in D2"), nil},
		"a pin": {withINH(showsOn(synth.CT6523, 1), inhibit), withINH(showsOn(synth.CT6523, 1), showsOn(synth.CT6523, 1, 2)), true, says("/INH 0 in A, 1 in B"), nil},
		"a block": {script(shows(1)), script(blocks([]int{0, 1}, 1)), true,
			says("B never writes block 10 A writes block 10 B has no write of block 10"), says("A never writes block 10")},
		"other chips": {script(shows(1)), script(showsOn(synth.PT6584, 1)), true,
			says("The chip at 42H: the captures have different chips A PT6553", "B PT6584", `"type":"chip"`), nil},
		"one more chip": {script(shows(1)), script(shows(1), showsOn(synth.CT6523, 1)), true,
			says("CT6523 at 41H: only B has this chip A no frame for a chip at this address B CT6523", `"a":null,"b":"ct6523"`), says("only A has this chip")},
		"another duty": {script(showsOn(synth.PT6530ThirdDuty, 4)), script(showsOn(synth.PT6530QuarterDuty, 5)), true, says("first in D4 A at"), nil},
	})
}

func TestWhatCouldNotBeCompared(t *testing.T) {
	noDO := func(acts ...act) synth.Capture { return script(acts...).Lines(synth.CE, synth.CL, synth.DI) }
	withRES := script(showsOn(synth.PT6584, 1)).Lines(synth.CE, synth.CL, synth.DI, synth.DO, synth.RES)
	astray := sends(0x52, synth.Zeros(56))
	wantWording(t, decode.Options{}, map[string]wording{
		"no DO in one": {noDO(shows(1), keys(7)), script(shows(1), keys(8)), false,
			says("keys, as A has no DO line |", "| same as far as they can be compared", `"complete":false`), says("keys, as B has no DO line")},
		"in neither":                   {noDO(shows(1)), noDO(shows(1)), false, says("keys, as neither capture has a DO line"), nil},
		"nor any keys":                 {noDO(showsOn(synth.CT6523, 1)), noDO(showsOn(synth.CT6523, 1)), false, says(`"not_compared":[]`), nil},
		"RES":                          {withRES, script(showsOn(synth.PT6584, 1)), false, says(`["/RES, as B has no such line"]`), says("/RES, as A has no")},
		"only keys":                    {script(keys(7)), script(keys(7)), false, says(`["the display, as neither capture writes it"]`), nil},
		"one block":                    {script(blocks([]int{0}, 1)), script(blocks([]int{0}, 1)), false, says(`["D43-126, while unknown`), nil},
		"one bit":                      {script(sends(0x41, synth.Zeros(159))), script(showsOn(synth.CT6523)), false, says(`["D1, while unknown`), nil},
		"a release after a difference": {script(shows(1), keys(7), shows(2)), script(shows(1), quickly(keys(7), shows(3))).Cut(0, 210*ms), true, says(`"not_compared":[]`), nil},
		"broken traffic":               {script(shows(1), astray), script(shows(1), broken), false, says(`have","the broken traffic in A, which`), says("the broken traffic in B")},
		"a doubt":                      {script(sends(0x41, synth.Zeros(65), synth.Zeros(65))), script(showsOn(synth.CT6523)), false, says("doubt: the writes are legal short", `"doubts":["the writes`), nil},
	})
}

func TestHowMarginsAreShown(t *testing.T) {
	setup := func(ns trace.Time, acts ...act) synth.Capture {
		return script(append([]act{func(bus *synth.Bus) { bus.Timing.TDS = ns * trace.Nanosecond }, shows(1)}, acts...)...)
	}
	wantWording(t, decode.Options{}, map[string]wording{
		"wider":           {setup(500), setup(700), false, says("tds +340 ns +540 ns +200 ns tdh"), says("-200 ns tdh")},
		"the same":        {setup(500), setup(500), false, says("tds +340 ns +340 ns none", `"change_ns":0,"moved":false}]`), nil},
		"within sampling": {setup(500).Sampled(10*trace.Megahertz, 0), setup(550), false, says("within sampling tdh", `"resolution_ns":100,`), nil},
		"measured once":   {setup(500, keys(7)), setup(500), true, says(`{"rule":"tdr","a_margin_ns":`), nil},
		"only in one": {setup(500, keys(7)).Lines(synth.CE, synth.CL, synth.DI), setup(500), false,
			says(`{"rule":"read-clock","a_margin_ns":1500,"b_margin_ns":null,"change_ns":null,"moved":false}]`, "not measured - |"),
			says(`{"rule":"read-clock","a_margin_ns":null,"b_margin_ns":1500,"change_ns":null,"moved":false}]`)},
	})
}

func TestRegisterChips(t *testing.T) {
	second := func(ports synth.Bits) act { return sends(0x29, (synth.Zeros(4) + ports).Padded(24)) }
	answers := func(bits synth.Bits) act {
		return func(bus *synth.Bus) {
			bus.Timing.TDC, bus.Timing.TDR = 0, 0
			bus.ReadTuner(bits.Padded(24))
		}
	}
	tuner, err := chip.Lookup("lc72131")
	if err != nil {
		t.Fatal(err)
	}
	wantWording(t, decode.Options{Chips: []*chip.Chip{tuner}}, map[string]wording{
		"a refresh": {script(tunes(2014)), script(tunes(2014), tunes(2014)), false, says("1 state alike |", "| same: "), nil},
		"the first station": {script(tunes(2014)), script(tunes(2016)), true,
			says("28H: station differs", "frame 1: first written, ", "station 90 MHz in A, 90.1 MHz in B", `"type":"fields"`, `{"name":"station","a":"90 MHz","b":"90.1 MHz"}`), nil},
		"a later one":  {script(tunes(2014), tunes(2016)), script(tunes(2014), tunes(2018)), true, says("after 1 state alike, station differs", "frame 2: station"), nil},
		"one left out": {script(tunes(2014), tunes(2016), tunes(2018)), script(tunes(2014), tunes(2018)), true, says("90.1 MHz in A, 90.2 MHz in B"), nil},
		"a first station after other fields": {
			script(second("1"), tunes(2014), tunes(2016)), script(second("1"), tunes(2016)), true, says("90 MHz in A, 90.1 MHz in B"), says("90.1 MHz in A, 90 MHz in B"),
		},
		"its answers":      {script(tunes(2014), answers("0101")), script(tunes(2014), answers("1000")), false, says(`["what the chip answers in its reads"]`, "1 state alike"), nil},
		"answers in one":   {script(tunes(2014), answers("0101")), script(tunes(2014)), false, says("answers in its reads"), says("answers in its reads")},
		"only answers":     {script(answers("0101")), script(answers("0101")), false, says("its fields, as neither capture writes them"), nil},
		"a broken write":   {script(tunes(2014), sends(0x28, "1")), script(tunes(2014)), true, says("A goes on"), nil},
		"known only later": {script(tunes(2014), second("1")), script(second("1"), tunes(2014)), false, says("station, ", "while unknown"), says("station, ")},
	})

	radio := func(divisor uint64) synth.Capture { return script(shows(1), tunes(divisor)) }
	wantWording(t, decode.Options{Neighbours: true}, map[string]wording{
		"a neighbour":     {radio(2014), radio(2016), false, says("station differs", "same but for a neighbour"), nil},
		"in only one":     {radio(2014), script(shows(1)), false, says("only A has this chip", "same but for a neighbour"), nil},
		"and its answers": {radio(2014), script(shows(1), tunes(2014), answers("0101")), false, says(`"complete":true`), nil},
	})
	wantWording(t, decode.Options{WholeBus: true}, map[string]wording{"the whole bus": {radio(2014), radio(2016), true, nil, nil}})
}

func TestCharacterDisplays(t *testing.T) {
	letter := character('A', 0)
	wantWording(t, decode.Options{}, map[string]wording{
		"in another order": {script(vfd(letter, character('B', 1))), script(vfd(character('B', 1), letter)), false, says("| same: "), nil},
		"a character":      {script(vfd(letter)), script(vfd(character('C', 0))), true, says("digit 1 differs", `"?A", `, `digit 1 "A" in A, "C" in B`), nil},
		"two":              {script(vfd(letter, character('B', 1))), script(vfd(character('C', 0), character('D', 1))), true, says("digit 1 differs"), nil},
		"more digits":      {script(vfd(letter)), script(sends(0x67, synth.Zeros(16)+"1000"+"1100", letter)), true, nil, nil},
		"no character":     {script(vfd(letter)), script(vfd(character(0x10, 0))), true, says(`"A" in A, code 10H in B`), nil},
		"blinking":         {script(vfd(letter, blink)), script(vfd(letter, synth.Lit(2).Padded(16)+blink[16:])), true, says(`"A" blinking in A, "A" in B`), nil},
		"but not known":    {script(vfd(blink)), script(vfd(letter, blink)), false, says("not compared: digit 1, while unknown"), nil},
		"a glyph":          {script(vfd(character(0, 0), glyph("1"))), script(vfd(character(0, 0), glyph("01"))), true, says("digit 1's dots differs"), nil},
		"one not known":    {script(vfd(character(0, 0), glyph("1"))), script(vfd(character(0, 0))), false, says("digit 1's dots, while unknown"), nil},
		"symbols":          {script(vfd(symbols("1"))), script(vfd(symbols("01"))), true, says("digit 1's symbols 10000000 in A, 01000000 in B"), nil},
	})
}

func TestBitsThatOnlyOneCaptureHasWrittenSoFarNeedNoCounterpart(t *testing.T) {
	first, rest := blocks([]int{0}, 1), blocks([]int{1, 2}, 1)
	wantWording(t, decode.Options{}, map[string]wording{
		"before a key": {script(first, rest, keys(7), shows(2)), script(first, keys(7), shows(2)), false, says("2 states and 1 keystroke alike"), nil},
		"at the end":   {script(shows(1)), script(first, rest), false, says("1 state alike"), nil},
	})
	oneWire := decode.Options{Channels: map[decode.Line]string{decode.DI: "DI", decode.DO: "DI"}}
	wantWording(t, oneWire, map[string]wording{
		"keys on one wire": {script(shows(1), keys(7)), script(shows(1)), false, says("keys, as neither"), nil},
	})
}

func TestKeysAreNotComparedIfEitherCaptureHasThemOnOneWire(t *testing.T) {
	capture := script(shows(1), keys(7))
	oneWire := decode.Options{Channels: map[decode.Line]string{decode.DI: "DI", decode.DO: "DI"}}
	for want, options := range map[string][2]decode.Options{"A": {oneWire, {}}, "B": {{}, oneWire}} {
		comparison, err := diff.Compare(inputWith(t, "a", capture.Source(), options[0]), inputWith(t, "b", capture.Source(), options[1]), nil)
		if err != nil {
			t.Fatal(err)
		}
		var object strings.Builder
		if err := comparison.WriteJSON(&object); err != nil || !strings.Contains(object.String(), `["keys, as `+want+` has no DO line of its own"]`) {
			t.Errorf("%v: %s", err, &object)
		}
	}
}

func TestAChipOnAFurtherCELineHasItsNumber(t *testing.T) {
	// The simulator's /INH serves as the second CE line.
	second := func(bus *synth.Bus) {
		bus.Clocks(synth.CT6523.Address.Bits())
		bus.Set(synth.INH, synth.High)
		bus.Clocks(synth.Zeros(160))
		bus.Set(synth.INH, synth.Low)
	}
	capture := synth.Stream(func(bus *synth.Bus) {
		bus.Set(synth.INH, synth.Low)
		quickly(shows(1), second)(bus)
	}).Lines(synth.CE, synth.CL, synth.DI, synth.INH).Named("CE", "CL", "DI", "CE2")
	wantWording(t, decode.Options{Channels: map[decode.Line]string{decode.CE: "CE"}, MoreCE: []string{"CE2"}}, map[string]wording{
		"alike": {capture, capture, false, says(`{"address":"42H","a"`, `{"address":"41H","ce":2,"a"`), nil},
	})
}

func TestAPanelMustFitOneOfTheCaptures(t *testing.T) {
	radio, err := panel.Load(fixtures + "panels/radio.toml")
	if err != nil {
		t.Fatal(err)
	}
	other := script(showsOn(synth.CT6523, 1))
	compare(t, other.Source(), script(shows(68, 69)).Source(), radio).want(t, true, "only B has this chip")
	compare(t, script(keys(7)).Source(), script(keys(7), shows(68, 69)).Source(), radio).want(t, true, `text not written in A, "1" in B`)
	if _, err := diff.Compare(input(t, "a", other.Source()), input(t, "b", other.Source()), radio); err == nil {
		t.Error("a panel for another chip is taken")
	}
}
