package phrase

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/glass"
)

// InUpdate says what a state between the writes of one update is.
const InUpdate = "between two writes, so part is new and part still old"

// Key names a key, with the panel's name for it if there is one: "KD25 (Power)".
func Key(key chip.Key, p *panel.Panel) string {
	if p != nil && p.KeyName(key) != "" {
		return key.String() + " (" + p.KeyName(key) + ")"
	}
	return key.String()
}

// Keys names some keys, or says "none".
func Keys(keys []chip.Key, p *panel.Panel) string {
	if len(keys) == 0 {
		return "none"
	}
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = Key(key, p)
	}
	return strings.Join(names, ", ")
}

// Text reads a state's glass, if it has characters or a panel describes it.
func Text(s decode.State, p *panel.Panel) (text string, ok bool) {
	if s.Screen != nil {
		return s.Screen.Text(), true
	}
	if p == nil || !p.HasGlass() {
		return "", false
	}
	return p.Read(s.Layout, s.Glass()).Text, true
}

// Display returns what it takes to draw a state's glass.
func Display(s decode.State, p *panel.Panel) glass.Display {
	display := glass.Display{Layout: s.Layout, Bits: s.Glass(), Panel: p, Screen: s.Screen}
	if s.Screen != nil {
		display.Bits = glass.ScreenBits(s.Screen)
	}
	for i, use := range s.PinUses() {
		switch use {
		case decode.PortPin:
			display.PortPins = append(display.PortPins, s.Layout.Pins[i])
		case decode.ScanPin:
			display.ScanPins = append(display.ScanPins, s.Layout.Pins[i])
		}
	}
	return display
}

// Keypad returns what it takes to draw a state's keys.
func Keypad(s decode.State, p *panel.Panel) glass.Keypad {
	return glass.Keypad{Keys: s.Chip.Keys, Down: s.Keys, LinesOff: strings.Count(s.Standby(), "-"), Panel: p}
}

// Modes says in words what the known control bits and pins select.
func Modes(s decode.State) []string {
	var modes []string
	for _, mode := range s.Modes() {
		if mode.Means == "undefined" {
			modes = append(modes, mode.Control.Name+" undefined")
		} else if mode.Means != "unknown" {
			modes = append(modes, mode.Means)
		}
	}
	return modes
}

// ControlChange says what an update changed other than display bits, or is "".
func ControlChange(before, after decode.State) string {
	var parts []string
	if change := FieldChange(before, after, false); change != "" {
		parts = append(parts, change)
	}
	if before.Control != after.Control {
		parts = append(parts, modeChanges(before, after)...)
	}
	if len(parts) == 0 && before.Control != after.Control {
		parts = append(parts, ControlBits(after))
	}
	say := func(changed, state bool, ifSo, ifNot string) {
		if changed && state {
			parts = append(parts, ifSo)
		} else if changed {
			parts = append(parts, ifNot)
		}
	}
	say(before.RES != after.RES, after.RES == chip.Low, "/RES low", "/RES high")
	say(before.INH != after.INH, after.INH == chip.Low, "/INH low", "/INH high")
	say(before.InReset != after.InReset && before.RES == after.RES, after.InReset, "in reset", "out of reset")
	sound := "sound again: every block rewritten"
	if after.Chip.Kind != chip.SegmentDriver {
		sound = "sound again"
	}
	say(before.Suspect != after.Suspect, after.Suspect, "suspect after a broken frame", sound)
	return strings.Join(parts, ", ")
}

func modeChanges(before, after decode.State) []string {
	var changes []string
	was := before.Modes()
	for i, mode := range after.Modes() {
		if mode.Bits != was[i].Bits && was[i].Means == "unknown" {
			changes = append(changes, mode.Means)
		} else if mode.Bits != was[i].Bits {
			changes = append(changes, fmt.Sprintf("%s (%s=%s)", mode.Means, strings.Join(mode.Control.Bits, " "), mode.Bits))
		}
	}
	return changes
}

// ControlBits gives each control bit: "S0=0 S1=0".
func ControlBits(s decode.State) string {
	parts := make([]string, len(s.Control))
	for i, name := range s.Chip.ControlBits {
		parts[i] = name + "=" + string(s.Control[i])
	}
	return strings.Join(parts, " ")
}

// Glass sums up what a state shows without drawing it.
func Glass(s decode.State) string {
	if s.Screen != nil {
		return cmp.Or(ScreenExtras(s.Screen), words.Count(len(s.Screen.Digits), "character"))
	}
	if value := s.Chip.OtherLayout(s.Control); value != nil {
		return "unknown: the chip's file has no layout for " + value.Means
	}
	if reasons := s.Blanked(); len(reasons) > 0 {
		return "dark: " + words.List(reasons, "and")
	}
	bits := []byte(s.Glass())
	count := func(level chip.Level) int {
		return len(slices.DeleteFunc(slices.Clone(bits), func(bit byte) bool { return chip.Level(bit) != level }))
	}
	switch unknown := count(chip.Unknown); unknown {
	case len(bits):
		return "unknown: not written yet"
	case 0:
		return fmt.Sprintf("%d of %d segments lit", count(chip.High), len(bits))
	default:
		return fmt.Sprintf("%d of %d segments lit, %d unknown", count(chip.High), len(bits), unknown)
	}
}
