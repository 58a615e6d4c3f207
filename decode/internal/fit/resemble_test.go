package fit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestBurstsStandApartByPausesTwiceAsLongAsAnyInside(t *testing.T) {
	const most = 6
	for text, want := range map[string]string{
		"1": "", "11": "0-2", "111111": "0-6", "1111111": "", "1|111111": "1-7",
		"111|111": "0-3 0-6 3-6", "111,111": "0-6", "1|11": "0-3 1-3", "11|1": "0-2 0-3",
		"<111": "", "111>": "", "<111|111": "3-6", "111|111>": "0-3", "<1|11|1>": "1-3",
		"<1|||11|11|||1>": "1-3 1-5 3-5", "<1||11|11|||1>": "1-3 3-5",
	} {
		var found []string
		for first, end := range clocksOf(text).Bursts(most) {
			found = append(found, fmt.Sprintf("%d-%d", first, end))
		}
		if got := strings.Join(found, " "); got != want {
			t.Errorf("%s: bursts %q, want %q", text, got, want)
		}
	}
}

func TestTheSearchForBurstsCanStopEarly(t *testing.T) {
	for first, end := range clocksOf("11|11").Bursts(4) {
		if first != 0 || end != 2 {
			t.Errorf("the first burst is %d-%d", first, end)
		}
		break
	}
}

func TestOnlyADDAndFixedBitsProveAWrite(t *testing.T) {
	for _, test := range []struct {
		name, chip string
		data       synth.Bits
		want       bool
	}{
		{"a block", "pt6553", block[1], true},
		{"a wrong fixed bit", "pt6553", withBit(block[1], 50), false},
		{"a DD of one bit", "lc75832", synth.Lit(72), true},
		{"no DD", "ct6523", synth.Zeros(160), false},
		{"a register chip", "lc72131", synth.Zeros(24), false},
	} {
		c := chips.One(test.chip)
		if got := (fit.Shape{Chip: c, Address: c.Address, Clocks: len(test.data)}).Proves([]byte(test.data)); got != test.want {
			t.Errorf("%s: %t", test.name, got)
		}
	}
}

// burst fills some bits up to a length with ones, which are no chip's fixed bits.
func burst(head synth.Bits, length int) synth.Bits {
	return head + synth.Bits(strings.Repeat("1", length-len(head)))
}

// doubt says when a burst resembles a frame.
type doubt string

const (
	never  doubt = "never"
	alone  doubt = "unless an SPI part has shown itself"
	always doubt = "always"
)

func wantDoubt(t *testing.T, name string, shape fit.Shape, bits synth.Bits, want doubt) {
	t.Helper()
	isAlone, isAmid := shape.Resembles([]byte(bits), false), shape.Resembles([]byte(bits), true)
	if isAlone != (want != never) || isAmid != (want == always) {
		t.Errorf("%s (%s): %t alone and %t amid others, want %s", name, bits, isAlone, isAmid, want)
	}
}

func TestABurstResemblesAFrameByTwoSigns(t *testing.T) {
	const ours, nearly, alien = "01000010", "01010010", "10111101"
	shape := func(name string, clocks int) fit.Shape {
		return fit.Shape{Chip: chips.One(name), Address: 0x42, Clocks: clocks}
	}
	write, tiny, short := shape("pt6553", 56), shape("ct6523", 4), shape("ct6523", 12)
	for _, test := range []struct {
		name  string
		shape fit.Shape
		bits  synth.Bits
		want  doubt
	}{
		{"our address and a byte", write, burst(ours, 16), never},
		{"our address and more", write, burst(ours, 17), alone},
		{"our address and far too much", write, burst(ours, 200), alone},
		{"our address and length", write, burst(ours, 64), always},
		{"our address, a byte short", write, burst(ours, 56), alone},
		{"just the address of a tiny frame", tiny, ours, never},
		{"and a bit", tiny, burst(ours, 9), always},

		{"the length alone", write, burst(alien, 64), never},
		{"the length and nearly the address", write, burst(nearly, 64), always},
		{"a byte more, and nearly the address", write, burst(nearly, 72), alone},
		{"two bytes more", write, burst(nearly, 80), never},
		{"the length and the fixed bits", write, alien + block[1], alone},
		{"the data without any address", write, block[1], alone},

		{"a part of a byte, 7 clocks short", write, burst(alien, 57), always},
		{"9 short", write, burst(alien, 55), never},
		{"7 over", write, burst(alien, 71), always},
		{"9 over", write, burst(alien, 73), never},
		{"a part of a byte, in under two", short, burst(alien, 15), never},
		{"in over two", short, burst(alien, 17), always},
		{"whole bytes, two clocks off a frame that has none", shape("ct6523", 58), burst(nearly, 64), always},

		{"nearly the address, and a part of a byte", write, burst(nearly, 33), alone},
		{"nearly the address, and whole bytes", write, burst(nearly, 40), never},
		{"under half a frame", write, burst(nearly, 31), never},
		{"just half", shape("ct6523", 58), burst(nearly, 33), alone},

		{"16 bytes are common on SPI", shape("ct6523", 120), burst(alien, 128), never},
		{"21 are not", shape("ct6523", 160), burst(alien, 168), alone},
	} {
		wantDoubt(t, test.name, test.shape, test.bits, test.want)
	}
}

func TestNearlyAnAddressIsOneBitWrongLostOrAdded(t *testing.T) {
	const ours synth.Bits = "01000010"
	write := fit.Shape{Chip: chips.One("pt6553"), Address: 0x42, Clocks: 56}
	other := func(i int) synth.Bits { return synth.Bits(rune(ours[i] ^ 1)) }
	for i := range len(ours) {
		wantDoubt(t, "a wrong bit", write, burst(ours[:i]+other(i)+ours[i+1:], 64), always)
		wantDoubt(t, "a lost bit", write, burst(ours[:i]+ours[i+1:], 41), alone)
		wantDoubt(t, "an added bit", write, burst(ours[:i]+other(i)+ours[i:], 41), alone)
	}
	for _, twoWrong := range []synth.Bits{"10000011", "01110010", "01000001", "11000011"} {
		wantDoubt(t, "two wrong bits", write, burst(twoWrong, 64), never)
	}
	wantDoubt(t, "a lost bit and a wrong one", write, burst("1100010", 41), never)
	wantDoubt(t, "an added bit and a wrong one", write, burst("111000010", 41), never)

	// A bit that is lost or added must show in the count.
	const added = "1" + ours
	wantDoubt(t, "an added bit in a frame's count", write, burst(added, 64), never)
	wantDoubt(t, "in whole bytes", write, burst(added, 72), never)
	write.Clocks = 55
	wantDoubt(t, "in whole bytes that are a clock too many", write, burst(added, 64), always)
}

func TestWithAnAddressOfFourBitsTheLengthMustFit(t *testing.T) {
	const ours = "1001"
	volume := fit.Shape{Chip: chips.One("lc7535"), Address: 0x9, Clocks: 16}
	for _, test := range []struct {
		name string
		bits synth.Bits
		want doubt
	}{
		{"a frame", burst(ours, 20), always},
		{"two clocks short", burst(ours, 18), always},
		{"three short", burst(ours, 17), never},
		{"a wrong bit", burst("1011", 20), always},
		{"another address", burst("0110", 20), never},
		{"behind four dummy bits", burst("0000"+ours, 24), alone},
		{"another address behind them", burst("0000"+"0110", 24), never},
		{"behind them, and a byte too long", burst("0000"+ours, 32), never},
	} {
		wantDoubt(t, test.name, volume, test.bits, test.want)
	}
}
