package bus

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// ofPulses is a transfer whose CL has pulses of so many nanoseconds, high and low in turn.
func ofPulses(widths ...trace.Time) *Transfer {
	edge := wire.Edge{Time: us, High: wire.CL, Changed: wire.CL}
	t := &Transfer{Edges: []wire.Edge{edge}}
	for _, width := range widths {
		edge.Time += width * ns
		edge.High ^= wire.CL
		t.Edges = append(t.Edges, edge)
	}
	return t
}

func TestAGlitchStandsApartFromTheClocksOwnPulses(t *testing.T) {
	type widths = []trace.Time
	of := func(count int, width trace.Time) widths { return slices.Repeat(widths{width}, count) }
	for name, test := range map[string]struct {
		widths        widths
		glitch, usual trace.Time
	}{
		"7 pulses say nothing":                     {append(of(6, 2000), 10), 0, 0},
		"8 do":                                     {append(of(7, 2000), 10), 10, 2000},
		"only the first 512 count":                 {append(of(512, 2000), 10), 0, 2000},
		"three quarters are glitches":              {append(of(15, 10), of(5, 2000)...), 10, 2000},
		"more are the clock itself":                {append(of(16, 10), of(4, 2000)...), 0, 10},
		"the two pieces of a cut pulse":            {append(widths{900, 10, 1090, 2000}, of(16, 2100)...), 10, 2000},
		"the next is just twice as wide":           {append(widths{100, 200}, of(18, 2000)...), 0, 2000},
		"over twice":                               {append(widths{100, 201}, of(18, 2000)...), 100, 2000},
		"a third of the clock's":                   {append(of(19, 300), 100), 100, 300},
		"over a third":                             {append(of(19, 299), 100), 0, 299},
		"the narrowest quarter is not the clock's": {slices.Concat(of(5, 1000), widths{1500}, of(14, 2000)), 0, 1500},
	} {
		if glitch, usual := ofPulses(test.widths...).ClockPulses(0); glitch != test.glitch*ns || usual != test.usual*ns {
			t.Errorf("%s: a glitch of %s among pulses of %s", name, glitch, usual)
		}
	}
}

func TestADeglitchedAddressNeedsEightClocksOfItsOwn(t *testing.T) {
	whole := synth.Address(0x42).Bits()
	for name, test := range map[string]struct {
		script func(*synth.Bus)
		want   chip.Address
	}{
		"a glitch and seven clocks": {func(b *synth.Bus) {
			b.Glitch(synth.CL, us, 20*ns)
			b.Wait(5 * us)
			b.RawFrame(whole[1:], "10")
		}, 0},
		"seven after another frame's last rise": {func(b *synth.Bus) {
			b.Idle = synth.High
			b.Frame(0x28, "1")
			b.RawFrame(whole[1:], "10")
		}, 0},
		"a short setup time is no glitch": {func(b *synth.Bus) {
			b.Timing.TDS, b.Timing.TDH = 10*ns, 4*us-10*ns
			b.RawFrame(whole, "10")
		}, 0x42},
	} {
		transfers := framed(played(test.script)).Transfers
		if address, clocks := transfers[len(transfers)-1].Deglitched(20 * ns); address != test.want || clocks != 2 {
			t.Errorf("%s: %s and %d clocks", name, address, clocks)
		}
	}
}

func TestDataFollowsTheRiseIfMostOfItsChangesDo(t *testing.T) {
	// Each letter is a clock. DI changes at its rise (r), at its fall (f) or not at all (-); o is r with a change of DO after it.
	for letters, want := range map[string]bool{"r": true, "rf": false, "rrf": true, "-f": false, "o": true, "of": false} {
		var transfer Transfer
		var last wire.Edge
		change := func(lines wire.Line) {
			last = wire.Edge{Time: last.Time + us, High: last.High ^ lines, Changed: lines}
			transfer.Edges = append(transfer.Edges, last)
		}
		for _, letter := range letters {
			change(wire.CL | map[rune]wire.Line{'r': wire.DI, 'o': wire.DI}[letter])
			if letter == 'o' {
				change(wire.DO)
			}
			change(wire.CL | map[rune]wire.Line{'f': wire.DI}[letter])
		}
		if transfer.DataFollowsRise() != want {
			t.Errorf("%s: want %t", letters, want)
		}
	}
}
