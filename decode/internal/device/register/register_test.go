package register_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/device/register"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// bench gives a model frames, and is its listener.
type bench struct {
	*register.Chip
	device   *identify.Device
	captured wire.Line
	sampling bus.Sampling
	updates  []string
}

func newBench(c *chip.Chip, captured wire.Line) *bench {
	b := &bench{device: &identify.Device{Chip: c}, captured: captured}
	b.Chip = register.New(b.device, device.Start{Captured: captured, High: wire.RES, FMIF: 10700 * trace.Kilohertz, AMIF: 449 * trace.Kilohertz, Listener: b})
	return b
}

func (b *bench) Stepped(device.State)                        {}
func (b *bench) KeyChanged(trace.Time, chip.Key, bool, bool) {}
func (b *bench) Updated(_, after device.State, frame int, cut bool) {
	b.updates = append(b.updates, fmt.Sprint("frame ", frame, ", RES ", after.RES, map[bool]string{true: ", cut"}[cut]))
}

func (b *bench) apply(f attribute.Frame) (effect device.Effect) {
	f.Index, f.Captured, f.Sampling = 7, b.captured, b.sampling
	b.Apply(&f, &effect)
	return effect
}

func (b *bench) write(address chip.Address, bits synth.Bits) device.Effect {
	return b.apply(attribute.Frame{Device: b.device, Kind: attribute.Write, Transfer: &bus.Transfer{Address: address, Bits: []byte(bits), Clocks: len(bits)}})
}

func (b *bench) read(answer synth.Bits) device.Effect {
	t := &bus.Transfer{Address: 0x2A, Bits: []byte(synth.Zeros(len(answer))), Clocks: len(answer), Edges: []wire.Edge{{}}}
	for _, bit := range answer {
		t.Rises = append(t.Rises, bus.EdgeIndex(len(t.Edges)))
		t.Edges = append(t.Edges, wire.Edge{Changed: wire.CL, High: wire.CL | wire.DO*wire.Line(bit-'0')})
	}
	return b.apply(attribute.Frame{Device: b.device, Kind: attribute.Read, Transfer: t})
}

// words gives some of the fields' values.
func (b *bench) words(values []chip.Reading, names string) string {
	var words []string
	for name := range strings.FieldsSeq(names) {
		i := b.device.Chip.Quantity(name)
		words = append(words, b.device.Chip.Quantities[i].Text(values[i]))
	}
	return strings.Join(words, ", ")
}

func (b *bench) fields(names string) string { return b.words(b.State(0).Fields, names) }

func want(t *testing.T, name string, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("%s: got %q, want %q", name, fmt.Sprint(got), want)
	}
}

// ownTuner is a user's chip whose writes differ in length, and whose gate may be closed.
const ownTuner = `address = "28H"
kind = "register"
write = [
  { bits = "P0-12 SNS DD=01" },
  { bits = "G0-1 x*4 DD=10" },
  { address = "29H", bits = "R0 x*10" },
]
read = [{ address = "2AH", bits = "C0-3 x*9" }]
field = [
  { name = "band", bits = "SNS", values = { 0 = "AM high", 1 = "FM" } },
  { name = "divider_code", bits = "P0-12" },
  { name = "reference_khz", unit = "kHz", bits = "R0", values = { 0 = 25, 1 = 50 } },
  { name = "oscillator_khz", unit = "kHz", formula = "oscillator" },
  { name = "gate_ms", unit = "ms", bits = "G0-1", values = { 0 = 0, 1 = 1, 2 = "off", 3 = 4 } },
  { name = "if_count", bits = "C0-3" },
  { name = "counted_if_khz", unit = "kHz", formula = "count" },
]
`

func TestAWriteIsHeldToThoseAtItsOwnAddress(t *testing.T) {
	own, switches := chips.Own(t, ownTuner), chips.Named("lc7821")[0]
	for _, test := range []struct {
		chip    *chip.Chip
		address chip.Address
		bits    synth.Bits
		// want has the DD, whether it is applied, and the length that it should have had.
		want string
	}{
		{own, 0x28, "00000010", "10 true 0"},
		{own, 0x28, "00000011", "11 false 0"},
		{own, 0x28, "1", " false 8"},
		{own, 0x28, synth.Zeros(11), " false 8"},
		{own, 0x28, synth.Zeros(12), " false 16"},
		{own, 0x28, synth.Zeros(13), " false 16"},
		{switches, 0xB, synth.Zeros(9), " false 8"},
	} {
		b := newBench(test.chip, 0)
		e := b.write(test.address, test.bits)
		want(t, string(test.bits), fmt.Sprint(e.DD, " ", e.Applied, e.WantedBits), test.want)
		if e.WrongLength != (e.WantedBits > 0) || b.State(0).Suspect == e.Applied {
			t.Errorf("%s: %+v leaves %+v", test.bits, e, b.State(0))
		}
	}
}

func tune(divisor uint64, band synth.Bits, reference uint64) synth.Bits {
	return synth.Number(divisor, 16) + band + "00" + synth.Number(reference, 4)
}

func TestOnlyWhatIsWrittenCanBeSuspect(t *testing.T) {
	b := newBench(chips.Named("lc72131")[0], wire.DO)
	b.read("0101")
	b.apply(attribute.Frame{Transfer: &bus.Transfer{}, Suspects: identify.Devices{b.device}})
	b.write(0x28, tune(2014, "01", 3))
	want(t, "what was read, after a frame gone astray", b.State(0).Suspect, "false")

	b.write(0x28, "1")
	b.write(0x29, "1")
	b.write(0x29, synth.Zeros(24))
	want(t, "the first of two broken registers", b.State(0).Suspect, "true")
}

func TestAReadCountsIfTheCaptureShowsAllOfIt(t *testing.T) {
	whole := synth.Bits("0101").Padded(24)
	blurred := bus.Sampling{Resolution: trace.Resolution{Period: trace.Microsecond}, Narrow: true}
	for name, test := range map[string]struct {
		captured wire.Line
		sampling bus.Sampling
		answer   synth.Bits
		// want has the first bits, whether they are misaligned and applied, and the IO pins.
		want string
	}{
		"it stops early":          {wire.DO, bus.Sampling{}, whole[:23], "0101 false true 1"},
		"or a clock went unseen":  {wire.DO, blurred, whole[:23], "0101 true false unknown"},
		"none did":                {wire.DO, blurred, whole, "0101 false true 1"},
		"the capture lacks DO":    {0, bus.Sampling{}, whole, "???? false false unknown"},
		"no chip pulls it down":   {wire.DO, bus.Sampling{}, "1111", "1111 false false unknown"},
		"it goes on past its end": {wire.DO, blurred, whole + "0", "0101 false true 1"},
	} {
		b := newBench(chips.Named("lc72131")[0], 0)
		b.captured, b.sampling = test.captured, test.sampling
		e := b.read(test.answer)
		want(t, name, fmt.Sprintf("%.4s %t %t %s", e.Answer, e.Misaligned, e.Applied, b.fields("io_high")), test.want)
		want(t, name+": DO may stay low", e.SharedDO, "true")
	}
}

func TestRESCountsIfTheChipAndTheCaptureHaveIt(t *testing.T) {
	for _, test := range []struct {
		chip     string
		captured wire.Line
		want     string
	}{
		{"lc7821", wire.RES, "frame 7, RES 1; frame 0, RES 0; frame 0, RES 1"},
		{"lc7821", 0, "frame 7, RES ?"},
		{"lc7535", wire.RES, "frame 7, RES ?"},
	} {
		c := chips.Named(test.chip)[0]
		b := newBench(c, test.captured)
		b.write(c.Address, synth.Lit(1).Padded(c.Messages[0].Block.Bits()))
		for _, high := range []wire.Line{wire.RES, 0, 0, wire.RES} {
			b.Idle(wire.Edge{High: high})
		}
		want(t, test.chip, strings.Join(b.updates, "; "), test.want)
	}
}

// The bench's IF for AM is 449 kHz.
func TestWhatFollowsFromATunersDivisor(t *testing.T) {
	const derived = "divisor assumed_if_khz oscillator_khz station_khz"
	for bits, values := range map[synth.Bits]string{
		tune(5000, "01", 3):        "5000, 10.7 MHz, 250 MHz, 239.3 MHz",
		tune(5001, "01", 3):        "5001, 10.7 MHz, 250.05 MHz, out of range",
		tune(40001, "10", 11):      "40001, 449 kHz, 40.001 MHz, out of range",
		tune(45<<4|9, "00", 8):     "45, 449 kHz, 450 kHz, 1 kHz",
		tune(1000<<4, "00", 8):     "1000, 449 kHz, 10 MHz, 9.551 MHz",
		"?" + tune(0, "00", 8)[1:]: "unknown, 449 kHz, unknown, unknown",
	} {
		b := newBench(chips.Named("lc72131")[0], 0)
		want(t, string(bits), b.words(b.write(0x28, bits).Fields, derived), values)
		want(t, "another write sets", b.words(b.write(0x29, synth.Zeros(24)).Fields, derived), "unknown, unknown, unknown, unknown")
	}
	b := newBench(chips.Own(t, ownTuner), 0)
	b.write(0x28, synth.Number(2014, 13)+"101")
	b.write(0x29, synth.Zeros(11))
	want(t, "from two writes", b.fields("oscillator_khz"), "100.7 MHz")
}

func TestOnlyANewTuningMakesTheLockUnknown(t *testing.T) {
	for bits, locked := range map[synth.Bits]string{
		tune(2014, "01", 3): "no", tune(2015, "01", 3): "unknown", tune(2014, "10", 3): "unknown", tune(2014, "01", 1): "unknown",
	} {
		b := newBench(chips.Named("lc72131")[0], wire.DO)
		b.write(0x28, tune(2014, "01", 3))
		b.read("0000")
		b.read("0000")
		b.write(0x28, bits)
		want(t, string(bits), b.fields("locked"), locked)
	}
}

func TestTheCountedIFNeedsACountAndAnOpenGate(t *testing.T) {
	for gate, counted := range map[synth.Bits]string{"00": "unknown", "10": "8 kHz", "01": "unknown", "11": "2 kHz"} {
		b := newBench(chips.Own(t, ownTuner), wire.DO)
		b.write(0x28, gate+"000010")
		b.read("0001")
		want(t, string(gate), b.fields("counted_if_khz"), counted)
	}
}
