package phrase

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Title names a device: "PT6553", "LC7821 at BH", "PT6553 on CE line 2".
func Title(c *chip.Chip, d decode.Device) string {
	if len(c.PinAddresses) > 0 {
		return TitleAt(c, d)
	}
	return c.Title() + OnLine(d)
}

// TitleAt names a device with its address: "PT6553 at 42H".
func TitleAt(c *chip.Chip, d decode.Device) string {
	return c.Title() + " at " + c.Spell(d.Address) + OnLine(d)
}

// OnLine names a device's CE line, unless that is the first.
func OnLine(d decode.Device) string {
	if d.CE == 0 {
		return ""
	}
	return " on CE line " + strconv.Itoa(d.CE+1)
}

// Reading words a field's value with its name: "left -20 dB", "locked", "no loudness".
func Reading(q *chip.Quantity, r chip.Reading) string {
	label := q.Label()
	switch {
	case r.Form != chip.FlagForm:
		return label + " " + q.Text(r)
	case r.Number != 0:
		return label
	case label == "on":
		return "off"
	case strings.HasSuffix(label, "ed") || strings.HasSuffix(label, "ing"):
		return "not " + label
	}
	return "no " + label
}

// Readings words the known values of a chip's fields: its details, or the others.
func Readings(c *chip.Chip, readings []chip.Reading, details bool) []string {
	var parts []string
	for i, r := range readings {
		if q := c.Quantities[i]; r.Form != chip.UnknownForm && q.Detail == details {
			parts = append(parts, Reading(q, r))
		}
	}
	return parts
}

// FieldFacts gives a line to each field of a state, or only to those that are known and no detail.
func FieldFacts(s decode.State, all bool) []Fact {
	var facts, details []Fact
	for i, r := range s.Fields {
		q := s.Chip.Quantities[i]
		switch fact := (Fact{q.Label(), q.Text(r)}); {
		case q.Detail && all:
			details = append(details, fact)
		case !q.Detail && (all || r.Form != chip.UnknownForm):
			facts = append(facts, fact)
		}
	}
	return append(facts, details...)
}

// FieldChange words the fields that an update changed, or is "". An answer that
// has merely gone stale is no change, and a detail only if asked for.
func FieldChange(before, after decode.State, withDetails bool) string {
	var parts []string
	for i, r := range after.Fields {
		q := after.Chip.Quantities[i]
		stale := q.Answer && r.Form == chip.UnknownForm
		if r != before.Fields[i] && !stale && (withDetails || !q.Detail) {
			parts = append(parts, Reading(q, r))
		}
	}
	return strings.Join(parts, ", ")
}

// messageContent says what a frame sets in a register chip or a character display.
func messageContent(f *decode.Frame) string {
	number := func(run string) int64 {
		value, _ := f.Message.Number(run, []byte(f.Bits))
		return value
	}
	decimal := func(run string) string { return strconv.FormatInt(number(run), 10) }
	parts := Readings(f.Chip, f.Fields, false)
	if len(parts) == 0 || f.Kind == decode.Read {
		parts = append(parts, Readings(f.Chip, f.Fields, true)...)
	}
	switch does := f.Message.Does; {
	case strings.Contains(string(f.Bits), chip.Unknown.String()) && f.Kind == decode.Read && !f.Applied:
		return "unknown: DO is not seen"
	case !f.Applied:
		return "no valid answer"
	case strings.Contains(string(f.Bits), chip.Unknown.String()):
	case does == "character":
		code := number("AC0-7")
		what := "code " + chip.Address(code).String()
		if character := f.Chip.Font[code]; character != 0 && character != utf8.RuneError {
			what = `"` + string(character) + `"`
		} else if code < chip.Glyphs {
			what = "glyph " + decimal("AC0-7")
		}
		return what + " into cell " + decimal("DA0-5")
	case does == "symbols":
		return "symbols " + chip.Address(number("AD1-8")).String() + " into cell " + decimal("RA0-3")
	case does == "glyph":
		return "draw glyph " + decimal("CA0-7")
	case does == "start":
		return "start at cell " + decimal("DA0-5")
	case does == "shift":
		return "shift " + [...]string{"right", "left"}[number("RL")]
	}
	return strings.Join(parts, ", ")
}

// GlassChanged reports whether an update changed what can be seen.
func GlassChanged(u *decode.Update) bool {
	if u.After.Screen != nil {
		return !slices.Equal(u.Before.Screen.Digits, u.After.Screen.Digits)
	}
	return u.Before.Glass() != u.After.Glass()
}

// screenChange says what an update shows beyond its text and, with the first, what that rests on.
func screenChange(u *decode.Update) string {
	text := ScreenExtras(u.After.Screen)
	isFirst := !slices.ContainsFunc(u.Before.Screen.Digits, func(d chip.Digit) bool { return d.Code >= 0 })
	if assumed := u.After.Screen.Assumed; isFirst && len(assumed) > 0 {
		return strings.TrimPrefix(text+"; assuming that "+words.List(assumed, "and"), "; ")
	}
	return text
}

// ScreenExtras says what a screen shows beyond its text, or is "".
func ScreenExtras(s *chip.Screen) string {
	var parts []string
	list := func(name string, of func(chip.Digit) string) {
		var items []string
		for _, digit := range s.Digits {
			if item := of(digit); item != "" {
				items = append(items, item)
			}
		}
		if len(items) > 0 {
			parts = append(parts, name+" "+strings.Join(items, ", "))
		}
	}
	ifSo := func(so bool, text string) string {
		if so {
			return text
		}
		return ""
	}
	list("glyph", func(d chip.Digit) string {
		return ifSo(d.Dots != "", strconv.Itoa(d.Code)+" on digit "+strconv.Itoa(d.Number))
	})
	list("code", func(d chip.Digit) string {
		return ifSo(!d.Known && d.Code >= 0, chip.Address(d.Code).String()+" on digit "+strconv.Itoa(d.Number))
	})
	list("symbols", func(d chip.Digit) string {
		set := SetBits(d.Symbols)
		return ifSo(len(set) > 0, strings.ReplaceAll(Bits(set), "D", "AA")+" on digit "+strconv.Itoa(d.Number))
	})
	list("blinking digit", func(d chip.Digit) string { return ifSo(d.Blinks, strconv.Itoa(d.Number)) })
	return strings.Join(parts, "; ")
}
