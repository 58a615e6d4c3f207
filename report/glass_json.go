package report

import (
	"strconv"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// This file gives the keys that a state and a timeline's entry have in common.

type controlJSON struct {
	Control map[string]int `json:"control"`
	Modes   []string       `json:"modes"`
}

type outputsJSON struct {
	Blanked []string               `json:"blanked"`
	Ports   map[string]int         `json:"ports"`
	Suspect bool                   `json:"suspect"`
	Text    *string                `json:"text,omitempty"`
	Fields  map[string]readingJSON `json:"fields,omitzero"`
}

// spellings keeps the JSON that a timeline repeats from one entry to the next.
type spellings struct {
	// controls has each chip's latest control bits.
	controls map[*chip.Chip]spelledControl
	// segments has a layout's quoted names, from D1 on.
	segments map[*chip.Layout][]string
}

type spelledControl struct {
	bits chip.Bits
	json string
}

func number(level chip.Level) *int { return nullUnless(level != chip.Unknown, int(level-chip.Low)) }

func (p *Printer) addGlass(s decode.State) {
	p.line.addLevels("display", s.Display)
	p.addControl(s)
	glass := s.Glass()
	p.line.addLevels("glass", glass)
	names := p.segmentNames(s.Layout)
	p.line.addList("lit", phrase.SetBits(glass), func(text []byte, bit chip.Bit) []byte { return append(text, names[bit-1]...) })
	outputs := outputsJSON{Blanked: list(s.Blanked()), Ports: map[string]int{}, Suspect: s.Suspect, Fields: fieldsObject(s.Chip, s.Fields)}
	for _, port := range s.Ports() {
		if level := number(port.Level); level != nil {
			outputs.Ports[port.Name] = *level
		}
	}
	if text, ok := phrase.Text(s, p.panelOf(s.Chip, s.Device, s.Neighbour)); ok {
		outputs.Text = &text
	}
	addFields(p.line, outputs)
}

func (p *Printer) addControl(s decode.State) {
	if latest, found := p.spelled.controls[s.Chip]; found && latest.bits == s.Control {
		p.line.WriteString(latest.json)
		return
	}
	control := controlJSON{Control: map[string]int{}, Modes: list(phrase.Modes(s))}
	for i, name := range s.Chip.ControlBits {
		if level := number(chip.Level(s.Control[i])); level != nil {
			control.Control[name] = *level
		}
	}
	start := p.line.Len()
	addFields(p.line, control)
	p.spelled.controls[s.Chip] = spelledControl{s.Control, string(p.line.Bytes()[start:])}
}

func (p *Printer) segmentNames(layout *chip.Layout) []string {
	names, found := p.spelled.segments[layout]
	if found || layout == nil {
		return names
	}
	for i := range len(layout.Pins) * len(layout.Commons) {
		names = append(names, strconv.Quote(layout.Segment(chip.Bit(i+1)).String()))
	}
	p.spelled.segments[layout] = names
	return names
}
