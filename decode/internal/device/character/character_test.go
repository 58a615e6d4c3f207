package character_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/device/character"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// The LC75710's instructions.

func put(code, cell uint64) synth.Bits {
	return synth.Number(code, 8) + synth.Number(cell, 12) + "0110"
}

func symbols(lit, cell uint64) synth.Bits {
	return synth.Number(lit<<8, 16) + synth.Number(cell, 4) + "1110"
}

func start(characters, symbols uint64) synth.Bits {
	return synth.Number(characters<<8, 16) + synth.Number(symbols, 4) + "0010"
}

func shift(leftSymbolsCharacters synth.Bits) synth.Bits {
	return synth.Zeros(16) + leftSymbolsCharacters + "00100"
}

func brightness(level uint64) synth.Bits { return synth.Number(level<<8, 20) + "1010" }
func glyph(cell uint64) synth.Bits       { return synth.Zeros(40) + synth.Number(cell, 12) + "0001" }

type instructions = []synth.Bits

// story is a listener, and what else a display made of some instructions.
type story struct {
	// updates has the frame that ended each.
	updates []string
	changed bool
	final   device.State
}

func (s *story) Stepped(device.State)                        {}
func (s *story) KeyChanged(trace.Time, chip.Key, bool, bool) {}
func (s *story) Updated(_, _ device.State, frame int, cut bool) {
	s.updates = append(s.updates, fmt.Sprint(frame, map[bool]string{true: " cut"}[cut]))
}

func follow(sent instructions) *story {
	s := &story{}
	d := &identify.Device{Chip: chips.Named("lc75710")[0]}
	model := character.New(d, device.Start{Listener: s, Digit1OnLeft: true})
	for i, bits := range sent {
		var effect device.Effect
		model.Apply(&attribute.Frame{Index: i + 1, Device: d, Transfer: &bus.Transfer{Address: 0x67, Bits: []byte(bits), Clocks: len(bits)}}, &effect)
		s.changed = effect.Changed
	}
	model.End(0, nil)
	s.final = model.State(0)
	return s
}

func TestWhetherAnInstructionChangesSomething(t *testing.T) {
	for name, test := range map[string]struct {
		sent instructions
		want bool
	}{
		"another brightness":              {instructions{brightness(1), brightness(2)}, true},
		"the same":                        {instructions{brightness(1), brightness(1)}, false},
		"the characters' start alone":     {instructions{start(1, 1), start(2, 1)}, true},
		"the same starts":                 {instructions{start(1, 1), start(1, 1)}, false},
		"a shift of the characters":       {instructions{shift("001")}, true},
		"of the symbols":                  {instructions{shift("010")}, true},
		"of neither":                      {instructions{shift("100")}, false},
		"a glyph that may land on any":    {instructions{glyph(7), glyph(8)}, true},
		"the same glyph in its own place": {instructions{glyph(7), glyph(7)}, false},
	} {
		if follow(test.sent).changed != test.want {
			t.Errorf("%s: changed is %t", name, !test.want)
		}
	}
}

func TestASecondChangeOfOneThingBeginsAnotherUpdate(t *testing.T) {
	for name, test := range map[string]struct {
		sent instructions
		want string
	}{
		"two cells":                      {instructions{put('A', 0), put('B', 1)}, "2"},
		"one cell twice":                 {instructions{put('A', 0), put('B', 0)}, "1 2"},
		"a cell of the update before":    {instructions{put('A', 0), put('B', 1), put('C', 1), put('D', 0)}, "2 4"},
		"the symbols of two cells":       {instructions{put('A', 1), symbols(1, 0), symbols(1, 1)}, "3"},
		"the symbols of one cell, twice": {instructions{symbols(1, 0), symbols(2, 0)}, "1 2"},
	} {
		if got := strings.Join(follow(test.sent).updates, " "); got != test.want {
			t.Errorf("%s: updates end at frames %q, want %q", name, got, test.want)
		}
	}
}

func TestTheScreenSaysWhatItAssumesAndDoubts(t *testing.T) {
	const on = chip.AssumedOn
	for _, test := range []struct {
		sent instructions
		want string
	}{
		{instructions{put('A', 0)}, "A false [" + on + " the number of digits is 1 the start address is 0]"},
		{instructions{put('A', 0), put('B', 63), shift("101")}, "BA false [" + on + " the number of digits is 2 the start address is 63]"},
		{instructions{start(0, 0), put('A', 0), "1", put('B', 1)}, "AB true [" + on + " the number of digits is 2]"},
		{instructions{start(0, 0), "?" + put('A', 0)[1:]}, "? true [" + on + " the number of digits is 1]"},
	} {
		s := follow(test.sent).final
		if got := fmt.Sprint(s.Screen.Text(), " ", s.Suspect, s.Screen.Assumed); got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}
