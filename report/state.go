package report

import (
	"fmt"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// A state's JSON is its head, the keys of its glass, and its detail.
type stateHeadJSON struct {
	Chip string      `json:"chip"`
	Time nanoseconds `json:"time_ns"`
}

type stateDetailJSON struct {
	Keys      []chip.Key      `json:"keys"`
	KeyNames  []string        `json:"key_names,omitempty"`
	KeysKnown bool            `json:"keys_known"`
	Standby   string          `json:"standby,omitempty"`
	Duty      string          `json:"duty,omitempty"`
	FrameRate trace.Frequency `json:"frame_rate_hz,omitempty"`
	InReset   bool            `json:"in_reset"`
	InUpdate  bool            `json:"in_update"`
	RES       *int            `json:"res,omitempty"`
	INH       *int            `json:"inh,omitempty"`
	Certainty chip.Certainty  `json:"certainty"`
	whichJSON
	*screenJSON
}

// State prints what a chip shows and holds. of is that chip's result.
func (p *Printer) State(s decode.State, of decode.ChipResult) {
	panel := p.panelOf(s.Chip, s.Device, s.Neighbour)
	switch p.options.Format {
	case JSON:
		detail := stateDetailJSON{
			Keys: list(s.Keys), KeyNames: keyNames(panel, s.Keys), KeysKnown: s.KeysKnown, Standby: s.Standby(),
			FrameRate: of.FrameRate, InReset: s.InReset, InUpdate: s.InUpdate, RES: number(s.RES), INH: number(s.INH), Certainty: s.Chip.Evidence.Certainty,
			whichJSON: whichObject(s.Chip, s.Device), screenJSON: screenObject(s.Screen),
		}
		if s.Layout != nil {
			detail.Duty = s.Layout.Duty()
		}
		addFields(p.line, stateHeadJSON{s.Chip.Name, nanoseconds(s.Time)})
		p.addGlass(s)
		addFields(p.line, detail)
		p.endLine()
	case SVG:
		display := phrase.Display(s, panel)
		if s.InUpdate {
			display.Remark = "In update: " + phrase.InUpdate
		}
		p.text.Write(display.Document())
	default:
		p.apart()
		p.text.Heading(phrase.WithMarking(s.Chip, phrase.Title(s.Chip, s.Device), of.Marking) + " at " + words.Instant(s.Time))
		if p.drawGlass(s) {
			p.text.Write("\n")
		}
		p.text.Facts(append(p.glassFacts(s, true), p.detailFacts(s, of)...))
		if s.KeysKnown {
			p.text.Write("\n")
			p.text.Lines(phrase.Keypad(s, panel).Lines(p.glassStyle()))
		}
	}
}

// drawGlass draws a state's glass, and reports whether the chip has one.
func (p *Printer) drawGlass(s decode.State) bool {
	if s.Chip.Kind == chip.Register {
		return false
	}
	p.text.Lines(phrase.Display(s, p.panelOf(s.Chip, s.Device, s.Neighbour)).Lines(p.glassStyle()))
	return true
}

// glassFacts says in a few lines what a state shows, with every field or only the main ones.
func (p *Printer) glassFacts(s decode.State, everyField bool) []phrase.Fact {
	var facts []phrase.Fact
	add := func(name, text string) { facts = append(facts, phrase.Fact{Name: name, Text: text}) }
	if text, ok := phrase.Text(s, p.panelOf(s.Chip, s.Device, s.Neighbour)); ok {
		add("text", `"`+text+`"`)
	}
	if s.Chip.Kind != chip.Register {
		add("glass", phrase.Glass(s))
	}
	facts = append(facts, phrase.FieldFacts(s, everyField)...)
	if s.Screen != nil && len(s.Screen.Assumed) > 0 {
		add("assumed", words.List(s.Screen.Assumed, "and")+", as the capture does not show it")
	}
	if modes := phrase.Modes(s); len(modes) > 0 {
		add("modes", strings.Join(modes, ", "))
	}
	if s.InUpdate {
		add("in update", phrase.InUpdate)
	}
	if s.Suspect {
		add("suspect", "a broken frame came after some block was last written; the chip may hold something else")
	}
	return facts
}

func (p *Printer) detailFacts(s decode.State, of decode.ChipResult) []phrase.Fact {
	var facts []phrase.Fact
	add := func(name, text string) {
		if text != "" {
			facts = append(facts, phrase.Fact{Name: name, Text: text})
		}
	}
	add("bits set", phrase.Bits(phrase.SetBits(s.Display)))
	if panel := p.panelOf(s.Chip, s.Device, s.Neighbour); panel != nil && panel.HasGlass() {
		add("unmapped", phrase.Bits(panel.Read(s.Layout, s.Glass()).Unmapped()))
	}
	add("control", phrase.ControlBits(s))
	var drive, ports, pins, standby []string
	if s.Layout != nil {
		drive = append(drive, s.Layout.Duty()+" duty")
	}
	if of.FrameRate > 0 && of.Fosc == of.MeasuredFosc {
		drive = append(drive, fmt.Sprintf("frame rate %s from the oscillator, measured at %s", of.FrameRate, of.Fosc))
	} else if of.FrameRate > 0 {
		drive = append(drive, fmt.Sprintf("frame rate %s if the oscillator runs at %s", of.FrameRate, of.Fosc))
	}
	add("drive", strings.Join(drive, ", "))
	for _, port := range s.Ports() {
		ports = append(ports, port.Name+"="+port.Level.String())
	}
	add("ports", strings.Join(ports, " "))
	for i, level := range []chip.Level{s.RES, s.INH} {
		if level != chip.Unknown {
			pins = append(pins, [...]string{"/RES=", "/INH="}[i]+level.String())
		}
	}
	add("pins", strings.Join(pins, " "))
	for line, level := range s.Standby() {
		if level != '-' {
			standby = append(standby, fmt.Sprintf("%s%d=%c", s.Chip.Keys.LineName, line+1, level))
		}
	}
	add("standby", strings.Join(standby, " "))
	if s.KeysKnown {
		add("keys down", phrase.Keys(s.Keys, p.panelOf(s.Chip, s.Device, s.Neighbour)))
	} else if s.Chip.Keys != nil {
		add("keys down", "unknown: no DO line")
	}
	if of.Detected && len(of.AlsoFit) > 0 || of.Chip != nil && s.Chip.Evidence.Certainty == chip.Inferred {
		add("chip", phrase.Chip(of))
	}
	return facts
}
