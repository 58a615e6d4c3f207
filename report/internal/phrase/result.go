// Package phrase words results and events once, for the terminal, the page and
// the CI formats alike. Its text may hold names from users' files as they are,
// so each format escapes it.
package phrase

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Fact is a line of a report's head, such as the chip that was found.
type Fact struct{ Name, Text string }

// Facts says what a capture was found to hold.
func Facts(r *decode.Result) []Fact {
	facts := []Fact{{"capture", Capture(r.Info, r.End-r.Start)}, {"resolution", Resolution(r.Info)}}
	if r.Info.OrderOnly {
		facts = facts[:1]
	} else if len(r.Channels) > 0 {
		facts = append(facts, Fact{"channels", channels(r)})
	}
	if settled := levels(r); settled != "" {
		facts = append(facts, Fact{"levels", settled})
	}
	if dropped := glitches(r); dropped != "" {
		facts = append(facts, Fact{"deglitch", dropped})
	}
	for _, c := range r.Chips {
		facts = append(facts, Fact{"chip", Chip(c)})
		if clock := clocks(c); clock != "" && !c.Neighbour {
			facts = append(facts, Fact{"clock", clock})
		}
		facts = append(facts, measured(r, c)...)
	}
	facts = append(facts, Fact{"frames", frames(r)})
	if !r.Info.OrderOnly {
		facts = append(facts, Fact{"traffic", traffic(r.Traffic)})
	}
	for _, note := range r.Notes {
		facts = append(facts, Fact{"note", note})
	}
	return facts
}

// Capture gives a capture's format, length and rate.
func Capture(info trace.Info, length trace.Time) string {
	if info.OrderOnly {
		return info.Format + ", without times"
	}
	text := info.Format + ", " + length.String()
	if info.SampleRate > 0 {
		text += " at " + info.SampleRate.String()
	}
	return text
}

var origins = map[trace.Origin]string{
	trace.OriginUser:      "from --sample-rate",
	trace.OriginStated:    "from the capture's own sample rate",
	trace.OriginSimulator: "a simulator's times",
	trace.OriginTick:      "one tick of the VCD",
	trace.OriginGrid:      "from the grid that the times lie on",
}

// Resolution says how closely times are known, and on what grounds.
func Resolution(info trace.Info) string {
	if info.Resolution.Period == 0 {
		return "exact, " + origins[trace.OriginSimulator]
	}
	return "±" + info.Resolution.Period.String() + ", " + origins[info.Resolution.Origin]
}

func channels(r *decode.Result) string {
	var parts, byName []string
	for _, c := range r.Channels {
		part := c.Line.String() + "=" + words.Argument(r.Info.Channels[c.Index].Name)
		if c.CE > 0 {
			part += " (line " + strconv.Itoa(c.CE+1) + ")"
		}
		parts = append(parts, part)
		if c.FoundBy == decode.ByName && !slices.Contains(byName, c.Line.String()) {
			byName = append(byName, c.Line.String())
		}
	}
	text := strings.Join(parts, " ")
	if len(byName) > 0 {
		text += " (" + words.List(byName, "and") + " by name only)"
	}
	return text
}

func glitches(r *decode.Result) string {
	var parts []string
	for _, c := range r.Channels {
		if c.Glitches > 0 {
			parts = append(parts, words.Count(c.Glitches, "pulse")+" on "+c.Line.String())
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "dropped " + words.List(parts, "and")
}

// Chip names a chip and says how sure that is.
func Chip(c decode.ChipResult) string {
	text := WithMarking(c.Chip, TitleAt(c.Chip, c.Device), c.Marking)
	if c.Detected {
		text += ", recognised from its frames"
		if len(c.AlsoFit) > 0 {
			titles := make([]string, len(c.AlsoFit))
			for i, other := range c.AlsoFit {
				titles[i] = other.Title()
			}
			text += ", which would also fit " + words.List(titles, "or")
		}
	}
	if c.Neighbour {
		text += "; not judged without --whole-bus"
	} else if c.Detected {
		text += "; in CI, name it with --chip"
	}
	if c.Chip.Evidence.Certainty == chip.Inferred {
		text += ". Its layout is inferred, not confirmed"
	}
	return text
}

func clocks(c decode.ChipResult) string {
	var parts []string
	for i, clock := range []decode.Clock{c.WriteClock, c.ReadClock} {
		if clock.Observed == 0 {
			continue
		}
		part := [...]string{"writes", "reads"}[i] + " " + clock.Observed.String()
		if clock.Highest > 0 {
			part += " (" + clock.Highest.String() + " allowed)"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

func frames(r *decode.Result) string {
	var parts []string
	for _, kind := range []decode.Kind{decode.Write, decode.Read, decode.Other, decode.Partial, decode.Empty} {
		switch count := r.Frames[kind]; {
		case count == 0:
		case kind == decode.Write || kind == decode.Read:
			parts = append(parts, words.Count(count, string(kind)))
		default:
			parts = append(parts, fmt.Sprintf("%d %s", count, kind))
		}
	}
	if len(parts) == 0 {
		return "none"
	}
	return strings.Join(parts, ", ")
}

// traffic accounts for every edge of CL and pulse of CE.
func traffic(a decode.Account) string {
	part := func(t decode.Traffic, name string) string {
		return fmt.Sprintf("%d/%d %s", t.ClockEdges, t.Pulses, name)
	}
	return "CL edges/CE pulses: " + strings.Join([]string{
		part(a.Judged, "judged"), part(a.Others, "others'"), part(a.Harmless, "harmless"), part(a.Broken, "broken"),
	}, ", ")
}

// Status is a rule's outcome in a word.
type Status string

// The outcomes of a rule.
const (
	Passed     Status = "pass"
	Failed     Status = "FAIL"
	Warned     Status = "warning"
	Noted      Status = "note"
	Waived     Status = "waived"
	Unresolved Status = "unresolved"
	Unmeasured Status = "not measured"
)

// StatusOf returns a rule's outcome.
func StatusOf(row decode.RuleResult) Status {
	switch {
	case row.Waived && row.Violations+row.Unresolved > 0:
		return Waived
	case row.Violations > 0:
		return map[rule.Severity]Status{rule.Error: Failed, rule.Warning: Warned, rule.Note: Noted}[row.Severity]
	case row.Unresolved > 0:
		return Unresolved
	case row.Count == 0:
		return Unmeasured
	}
	return Passed
}

// Times returns a rule's limit, worst measurement and margin, each "" where it has none.
func Times(row decode.RuleResult, resolution trace.Time) (limit, worst, margin string) {
	if row.Limit == 0 {
		return "", "", ""
	}
	limit = "≥ " + words.Span(row.Required, 0)
	if row.Rule.Rule().Maximum {
		limit = "≤ " + words.Span(row.Required, 0)
	}
	if row.Count == 0 {
		return limit, "", ""
	}
	if margin = words.Span(row.Margin(), resolution); row.Margin() > 0 {
		margin = "+" + margin
	}
	return limit, words.Span(row.Worst, resolution), margin
}

// Unsettled says what a rule's unresolved measurements are and what would settle them.
func Unsettled(row decode.RuleResult, resolution trace.Time) string {
	if row.Unsettled != "" {
		return row.Unsettled
	}
	if row.Limit == 0 {
		return fmt.Sprintf("%s cannot be decided from this capture", words.Count(row.Unresolved, "check"))
	}
	text := fmt.Sprintf("%s: %d of %s within ±%s of the limit, %s; ", row.Rule.Rule().Title, row.Unresolved,
		words.Count(row.Count, "measurement"), words.Span(resolution, resolution), words.Span(row.Required, 0))
	if row.SettleRate == 0 {
		return text + "what lies on the limit itself no sample rate can settle"
	}
	return text + "if the measured values are true, a capture at " + row.SettleRate.String() + " would settle it"
}

// Place says where something is: "at 4.191 203 s, frame 497 (42H, block 01), bit D47".
func Place(p decode.Place) string {
	text := "at " + words.Instant(p.Time)
	if p.Frame > 0 {
		text += ", frame " + strconv.Itoa(p.Frame)
	}
	if p.Address != "" && p.Block != "" {
		text += " (" + p.Address + ", block " + p.Block + ")"
	} else if p.Address != "" {
		text += " (" + p.Address + ")"
	}
	if p.Bit != "" {
		text += ", bit " + p.Bit
	}
	return text
}

// Where says where a finding's worst occurrence is, and how many there are.
func Where(f decode.Finding) string {
	text := Place(f.Place) + OnLine(f.Device)
	if f.Count == 1 {
		return text + "; once"
	}
	text += fmt.Sprintf("; %d times in %s", f.Count, words.Count(f.Frames, "frame"))
	if words.Instant(f.First.Time) != words.Instant(f.Time) {
		text += ", first at " + words.Instant(f.First.Time)
	}
	return text
}

// Heading opens a finding: "error[tds]", "unresolved[stuck-ce]" or "waived[tds]".
func Heading(o decode.Occurrence) string {
	if o.Waived {
		return "waived[" + string(o.Rule) + "]"
	}
	if o.Unresolved {
		return "unresolved[" + string(o.Rule) + "]"
	}
	return string(o.Severity) + "[" + string(o.Rule) + "]"
}
