package decode

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// State is what a chip holds at one time, as far as the capture shows it.
type State struct {
	Chip   *chip.Chip
	Device Device
	// Neighbour is set for a device that is followed and not judged.
	Neighbour bool
	Time      trace.Time
	// Layout is nil while the control bit that selects it is unknown.
	Layout *chip.Layout
	// Display holds the latched bits from D1 on, and Control those that
	// Chip.ControlBits names. A bit is unknown until it has been written.
	Display, Control chip.Bits
	// Fields has a value for each of Chip.Quantities, and Screen is what a
	// character display shows. A segment driver has neither.
	Fields []chip.Reading
	Screen *chip.Screen
	// Suspect is set from a broken write until every block is written again.
	Suspect bool
	// InUpdate is set between the writes of one update, where some of the state is new
	// and some still old: by [Decoder.StatesAt], and at the end of a capture that stops there.
	InUpdate bool
	// InReset is set while /RES is low and, with Options.FromPowerOn, until every block is written.
	InReset bool
	// RES and INH are the levels of those pins, unknown unless captured.
	RES, INH chip.Level
	// Keys are the keys that are down, in order. KeysKnown is not set without a DO line.
	Keys      []chip.Key
	KeysKnown bool
}

// holdsSame reports whether the same has been written to a chip in both states.
func (s State) holdsSame(other State) bool {
	sameScreen := s.Screen == nil || other.Screen == nil || slices.Equal(s.Screen.Digits, other.Screen.Digits)
	return s.Display == other.Display && s.Control == other.Control && slices.Equal(s.Fields, other.Fields) && sameScreen
}

// ControlBit returns the level of the control bit of that name, in any letter
// case, and whether the chip has such a bit.
func (s State) ControlBit(name string) (chip.Level, bool) {
	index := slices.IndexFunc(s.Chip.ControlBits, func(bit string) bool { return strings.EqualFold(bit, name) })
	if index < 0 {
		return chip.Unknown, false
	}
	return chip.Level(s.Control[index]), true
}

// Mode is the value of one of a chip's controls, in words.
type Mode struct {
	Control *chip.Control
	Bits    chip.Bits
	// Means is "unknown" or "undefined" where the bits are.
	Means string
}

// Modes returns each control's value.
func (s State) Modes() []Mode {
	modes := make([]Mode, len(s.Chip.Controls))
	for i := range modes {
		control := &s.Chip.Controls[i]
		modes[i] = Mode{Control: control, Bits: control.Read(s.Control), Means: "unknown"}
		switch value := control.Value(s.Control); {
		case value != nil:
			modes[i].Means = value.Means
		case control.IsUndefined(s.Control):
			modes[i].Means = "undefined"
		case !strings.Contains(string(modes[i].Bits), chip.Unknown.String()):
			modes[i].Means = control.Name + " " + string(modes[i].Bits)
		}
	}
	return modes
}

// effect returns the least and the most that a number may be, which some
// control's value sets. They differ while that control is unknown or undefined.
func (s State) effect(of func(*chip.Value) int) (least, most int) {
	for i := range s.Chip.Controls {
		control := &s.Chip.Controls[i]
		if value := control.Value(s.Control); value != nil {
			least = max(least, of(value))
			most = max(most, of(value))
			continue
		}
		for j := range control.Values {
			most = max(most, of(&control.Values[j]))
		}
	}
	return least, most
}

// held names what holds all of the chip's outputs low, if anything does.
func (s State) held() string {
	switch {
	case s.RES == chip.Low:
		return "/RES low"
	case s.InReset:
		return "in reset"
	case s.INH == chip.Low:
		return "/INH low"
	}
	return ""
}

// Blanked lists what is known to keep the whole glass dark, such as "sleep".
func (s State) Blanked() []string {
	var reasons []string
	if held := s.held(); held != "" {
		reasons = append(reasons, held)
	}
	for i := range s.Chip.Controls {
		if value := s.Chip.Controls[i].Value(s.Control); value != nil && value.Blank {
			reasons = append(reasons, value.Means)
		}
	}
	return reasons
}

// PinUse says what a segment pin is used for.
type PinUse string

// The uses of a pin. It is an UnsurePin while the control that decides is unknown.
const (
	SegmentPin PinUse = "segment"
	PortPin    PinUse = "port"
	ScanPin    PinUse = "key scan"
	UnsurePin  PinUse = "unknown"
)

// PinUses returns the use of each of Layout.Pins.
func (s State) PinUses() []PinUse {
	if s.Layout == nil {
		return nil
	}
	uses := slices.Repeat([]PinUse{SegmentPin}, len(s.Layout.Pins))
	surePorts, possiblePorts := s.effect(func(v *chip.Value) int { return v.Ports })
	for i := range min(possiblePorts, len(uses)) {
		uses[i] = UnsurePin
		if i < surePorts {
			uses[i] = PortPin
		}
	}
	if s.Chip.Keys != nil {
		sureOff, possiblyOff := s.effect(func(v *chip.Value) int { return v.ScanLinesOff })
		for line, pin := range s.Chip.Keys.SharedPins {
			if i := slices.Index(s.Layout.Pins, pin); i >= 0 && line >= possiblyOff {
				uses[i] = ScanPin
			} else if i >= 0 && line >= sureOff {
				uses[i] = UnsurePin
			}
		}
	}
	return uses
}

// Glass returns what is lit, by display bit. A set bit is dark while the glass
// is blanked or its pin has another use, and unknown while either may be so.
func (s State) Glass() chip.Bits {
	surelyBlank, maybeBlank := s.effect(func(v *chip.Value) int {
		if v.Blank {
			return 1
		}
		return 0
	})
	if surelyBlank > 0 || s.held() != "" {
		return chip.Bits(bytes.Repeat([]byte{byte(chip.Low)}, len(s.Display)))
	}
	glass := []byte(s.Display)
	for pin, use := range s.PinUses() {
		if use == SegmentPin && maybeBlank == 0 {
			continue
		}
		commons := len(s.Layout.Commons)
		for i := pin * commons; i < min((pin+1)*commons, len(glass)); i++ {
			if use == PortPin || use == ScanPin {
				glass[i] = byte(chip.Low)
			} else if chip.Level(glass[i]) == chip.High {
				glass[i] = byte(chip.Unknown)
			}
		}
	}
	return chip.Bits(glass)
}

// Lit returns the segments that are known to be lit.
func (s State) Lit() []chip.Segment {
	glass := s.Glass()
	lit := slices.Grow([]chip.Segment(nil), strings.Count(string(glass), chip.High.String()))
	for i, level := range []byte(glass) {
		if chip.Level(level) == chip.High {
			lit = append(lit, s.Layout.Segment(chip.Bit(i+1)))
		}
	}
	return lit
}

// Port is an output: a pin of its own, or a segment pin in that use.
type Port struct {
	// Name is "P1" for the first.
	Name  string
	Level chip.Level
}

// Ports returns the separate ports, and the pins that are known to be ports.
// Each of those follows its pin's first display bit, in sleep too.
func (s State) Ports() []Port {
	var ports []Port
	for _, bit := range s.Chip.PortBits {
		level, _ := s.ControlBit(bit)
		ports = append(ports, Port{Level: level})
	}
	for pin, use := range s.PinUses() {
		if use == PortPin {
			ports = append(ports, Port{Level: s.Display.At(chip.Bit(pin*len(s.Layout.Commons) + 1))})
		}
	}
	for i := range ports {
		ports[i].Name = "P" + strconv.Itoa(i+1)
		if s.held() != "" {
			ports[i].Level = chip.Low
		}
	}
	return ports
}

// Standby has, for each key-scan line, its level between scans: H, L, - for a
// pin that drives segments instead, or ? if the capture does not tell.
func (s State) Standby() string {
	if s.Chip.Keys == nil {
		return ""
	}
	levels := bytes.Repeat([]byte{'?'}, s.Chip.Keys.Lines)
	inReset := s.InReset || s.RES == chip.Low
	if s.INH == chip.Low && !inReset {
		return strings.Repeat("L", len(levels))
	}
	for i := range s.Chip.Controls {
		if value := s.Chip.Controls[i].Value(s.Control); value != nil {
			copy(levels, value.Standby)
		}
	}
	if inReset {
		return standbyInReset(s.Chip.Keys, levels)
	}
	sureOff, possiblyOff := s.effect(func(v *chip.Value) int { return v.ScanLinesOff })
	for line := range min(possiblyOff, len(levels)) {
		levels[line] = '?'
		if line < sureOff {
			levels[line] = '-'
		}
	}
	return string(levels)
}

// standbyInReset puts the levels that a reset forces over those of the control bits.
func standbyInReset(keys *chip.Keys, levels []byte) string {
	if keys.ResetStandby == "" {
		return strings.Repeat("?", len(levels))
	}
	for line, forced := range []byte(keys.ResetStandby) {
		if forced != 'x' {
			levels[line] = forced
		}
	}
	return string(levels)
}
