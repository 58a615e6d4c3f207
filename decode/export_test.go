package decode_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestOneWireIsToldOfOnlyWhereDOSharesDI(t *testing.T) {
	for do, want := range map[string]bool{"DI": true, "DO": false} {
		r := play(t, decode.Options{Channels: map[decode.Line]string{decode.DI: "DI", decode.DO: do}}, updates(1))
		same(t, "DO on "+do, r.Chips[0].OneWire, want)
	}
}

func TestADisplayThatWasNotNamedGetsANote(t *testing.T) {
	r := play(t, named(t, "pt6553"), func(bus *synth.Bus) {
		bus.Update(synth.PT6553, "")
		bus.Update(synth.LC75824, "")
	})
	same(t, fmt.Sprint(r.Notes), strings.Contains(fmt.Sprint(r.Notes), "would suit LC75824"), true)
}

func TestNamesOfAnotherBusDoNotOutweighFrames(t *testing.T) {
	names := []string{"CS", "SCK", "MOSI", "MISO"}
	r := decodeCapture(t, record(updates(2)).Named(names...), decode.Options{})
	r.wantOnly(t, decode.Pass)
	same(t, "hints on sound frames", r.Hints, nil)

	backwards := synth.RawFrame(synth.CT6523.Address.Bits().Reversed(), synth.Random(1, 160))
	r = decodeCapture(t, record(synth.Times(3, backwards)).Named(names...), decode.Options{})
	r.wantHint(t, "most significant bit first")
}

func TestFramesThatWereDroppedBeforeTheBusWasFoundCountAsBroken(t *testing.T) {
	source := unnamed(record(synth.Times(1, synth.Times(600, synth.RawFrame("101", synth.Zeros(56))), updates(12))))
	r := decodeSource(t, source, decode.Options{})
	same(t, "pulses: judged, and others'", []int{r.Traffic.Judged.Pulses, r.Traffic.Others.Pulses}, []int{36, 0})
}

func TestTheInitialStateIsFromBeforeThePinsWereRead(t *testing.T) {
	capture := record(synth.Times(1, synth.Set(synth.RES, synth.Low), synth.Frame(0x42, synth.Zeros(72)))).Lines(synth.CE, synth.CL, synth.DI, synth.RES)
	options := named(t, "pt6584")
	c := decodeCapture(t, capture, options).Chips[0]
	same(t, "in reset, at first and at last", []bool{c.Initial.InReset, c.Final.InReset}, []bool{false, true})
}

func TestKeysAreKnownThroughoutThoughDOIsFoundLate(t *testing.T) {
	r := decodeSource(t, unnamed(record(synth.Times(1, updates(100), synth.Press(7)))), decode.Options{})
	same(t, "at first, and at the press", []bool{r.Chips[0].Initial.KeysKnown, eventsOf[*decode.KeyChange](r)[0].KeysKnown}, []bool{true, true})
}

func TestFramesAndFindingsNameTheirCELine(t *testing.T) {
	r := decodeSource(t, twoCELines("e", 3, func(bus *synth.Bus) {
		updates(1)(bus)
		bus.Timing.TDS = 100 * ns
		updates(1)(bus)
		bus.Frame(0x28, divisor(2014, bandFM, 3))
	}), decode.Options{})
	same(t, "a frame for no device", eventsOf[*decode.Frame](r)[6].Device, decode.Device{CE: 1})
	same(t, "a finding", r.Findings[0].Device, decode.Device{CE: 1, Address: 0x42})
}

func TestAFindingHasTheEdgesOfItsSpan(t *testing.T) {
	w := play(t, decode.Options{}, func(bus *synth.Bus) {
		bus.Timing.TDS = 100 * ns
		bus.Update(synth.PT6553, pattern)
	}).Findings[0].Waveform
	changes := slices.ContainsFunc(w.Edges, func(e decode.Edge) bool { return e.Time == w.From && e.Changed&decode.DI != 0 })
	rises := slices.ContainsFunc(w.Edges, func(e decode.Edge) bool { return e.Time == w.To && e.Rises(decode.CL) })
	same(t, "from DI's change to CL's rise", fmt.Sprint(changes, rises, w.To-w.From), "true true 100 ns")
}

func TestABitOfAReadIsUncertainIfDOChangesWithItsClock(t *testing.T) {
	r := play(t, byName, func(bus *synth.Bus) {
		bus.Timing.TDC, bus.Timing.ReadTWL = 5*us, 5*us
		bus.Press(7)
	})
	// KD7 follows the seventh fall of CL, and so meets its eighth rise.
	same(t, "KD7's rise and fall", eventsOf[*decode.Frame](r)[0].Uncertain, []int{7, 8})
}
