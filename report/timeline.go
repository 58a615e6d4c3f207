package report

import (
	"fmt"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
	"github.com/ccbdecode/ccbdecode/report/internal/terminal"
)

// entryJSON is all of a key's entry, and the head of an update's.
type entryJSON struct {
	Time nanoseconds      `json:"time_ns"`
	Line int              `json:"log_line,omitempty"`
	Chip string           `json:"chip"`
	Type phrase.EntryType `json:"type"`
	whichJSON
	*keyJSON
	Frame *int `json:"frame,omitempty"`
}

type keyJSON struct {
	Key      chip.Key `json:"key"`
	Name     string   `json:"name,omitempty"`
	Inferred bool     `json:"inferred"`
}

type answerJSON struct {
	AfterKey chip.Key    `json:"after_key"`
	Latency  nanoseconds `json:"latency_ns"`
}

// SetMarkings gives the user's own names for chips, such as "LC75853N", which a timeline's text shows beside ours.
func (p *Printer) SetMarkings(names ...string) { p.markings = names }

// Change prints the timeline's entries for an event, if it has any from one
// time to another. Give it every event, so that it can tie a key to its effect.
func (p *Printer) Change(event decode.Event, from, to trace.Time) {
	var keyNames *panel.Panel
	if key, isKey := event.(*decode.KeyChange); isKey {
		keyNames = p.panelOf(key.Chip, key.Device, key.Neighbour)
	}
	for _, entry := range p.timeline.Entries(event, keyNames) {
		switch {
		case entry.State.Time < from || entry.State.Time > to:
		case p.options.Format == JSON:
			p.entryObject(entry)
		default:
			p.entryLines(entry)
		}
	}
}

func (p *Printer) entryObject(entry phrase.Entry) {
	s := entry.State
	head := entryJSON{Time: nanoseconds(s.Time), Line: s.Time.Line(), Chip: s.Chip.Name, Type: entry.Type, whichJSON: whichObject(s.Chip, s.Device)}
	if key := entry.Key; key != nil {
		head.keyJSON = &keyJSON{Key: key.Key, Inferred: key.Inferred}
		if panel := p.panelOf(s.Chip, s.Device, s.Neighbour); panel != nil {
			head.Name = panel.KeyName(key.Key)
		}
		encode(p, head)
		return
	}
	head.Frame = &entry.Update.Frame
	addFields(p.line, head)
	p.addGlass(s)
	on, off, _ := phrase.Switched(entry.Update.Before.Display, s.Display)
	p.line.addList("on", on, appendNumber)
	p.line.addList("off", off, appendNumber)
	if entry.Answers != nil {
		addFields(p.line, answerJSON{entry.Answers.Key, nanoseconds(entry.Latency())})
	}
	p.endLine()
}

var entryColors = map[phrase.EntryType]terminal.Color{phrase.DisplayEntry: terminal.Green, phrase.ControlEntry: terminal.Cyan, phrase.FieldsEntry: terminal.Cyan, phrase.KeyDownEntry: terminal.Yellow}

func (p *Printer) entryLines(entry phrase.Entry) {
	s, panel := entry.State, p.panelOf(entry.State.Chip, entry.State.Device, entry.State.Neighbour)
	title := phrase.Title(s.Chip, s.Device)
	if s.Chip.Evidence.Certainty == chip.Inferred {
		title += " (its layout is inferred, not confirmed)"
	}
	answer := ""
	if key := entry.Answers; key != nil {
		answer = entry.Answer(p.panelOf(key.Chip, key.Device, key.Neighbour))
	}
	if entry.Type == phrase.FieldsEntry {
		// A heading for each would break up the story, so these lines name their chip.
		label := fmt.Sprintf("%12s  %-9s ", words.Instant(s.Time), s.Chip.Role)
		title = phrase.WithMarking(s.Chip, title, p.markings...)
		p.text.Paragraph(entryColors[entry.Type], label, len(label), strings.TrimSuffix(title+": "+entry.Detail+", "+answer, ", "))
		return
	}
	if title != p.lastTitle {
		p.lastTitle = title
		p.text.Heading(phrase.WithMarking(s.Chip, title, p.markings...))
	}
	label := fmt.Sprintf("%12s  %-9s ", words.Instant(s.Time), entry.Type)
	var lines []string
	changesGlass := entry.Update != nil && (entry.Type == phrase.DisplayEntry || entry.Update.Before.Display == s.Display)
	text, hasText := phrase.Text(s, panel)
	switch {
	case entry.Type == phrase.DisplayEntry && len(s.Blanked()) > 0:
		lines = []string{entry.Detail + " (" + phrase.Glass(s) + ")"}
	case entry.Type == phrase.DisplayEntry && hasText:
		lines = []string{`"` + text + `"`, entry.Detail}
	case changesGlass && hasText && entry.Update.Before.Glass() != s.Glass():
		lines = []string{entry.Detail + `; shows "` + text + `"`}
	default:
		lines = []string{entry.Detail}
	}
	if answer != "" && len(lines) > 1 {
		lines[0] += ", " + answer
	} else if answer != "" {
		lines = append(lines, answer)
	}
	for _, line := range lines {
		if line == "" {
			continue
		}
		p.text.Paragraph(entryColors[entry.Type], label, len(label), line)
		label = fmt.Sprintf("%*s", len(label), "")
	}
}
