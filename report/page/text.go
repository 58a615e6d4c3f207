package page

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// The most bytes of a text that the page has once, and of one that it may have
// for every frame or change.
const (
	longText  = 4000
	shortText = 240
)

// printable spells out what would hide or reorder text, and cuts it to about so
// many bytes. Markup is left to html/template.
func printable(text string, most int) string { return clip(safe.Text(text), most) }

func clip(text string, most int) string {
	if len(text) <= most {
		return text
	}
	for !utf8.RuneStart(text[most]) {
		most--
	}
	// Half of "D123" would name another bit.
	if space := strings.LastIndexByte(text[:most], ' '); space > most/2 {
		most = space + 1
	}
	return text[:most] + "…"
}

// tone is the class that colours an outcome. A word always goes with it.
type tone string

const (
	good    tone = "good"
	bad     tone = "bad"
	wary    tone = "wary"
	unsure  tone = "unsure"
	neutral tone = "neutral"
	absent  tone = "absent"
)

var statusTones = map[phrase.Status]tone{
	phrase.Passed: good, phrase.Failed: bad, phrase.Warned: wary, phrase.Noted: neutral,
	phrase.Waived: neutral, phrase.Unresolved: unsure, phrase.Unmeasured: absent,
}

// percent is a place across a drawing, which stretches to the room it has.
type percent float64

func (p percent) String() string {
	return strconv.FormatFloat(math.Round(float64(p)*100)/100, 'f', -1, 64)
}

// tick is a labelled place on an axis.
type tick struct {
	X     percent
	Label string
}
