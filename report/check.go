package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/expect"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// Check prints a capture's verdict, with every rule and a diagnostic for each
// that is broken. As text it leaves c.Err itself to the caller.
func (p *Printer) Check(c Checked) {
	if p.options.Format == JSON {
		encode(p, checkObject(c))
		return
	}
	p.apart()
	p.heading(c.File)
	if r := c.Result; r != nil && len(r.Chips) > 0 {
		p.facts(phrase.Facts(r))
		for _, chip := range r.Chips {
			p.timingTable(chip, r.Info.Resolution.Period)
			p.protocolTable(chip, r.Info.Resolution.Period)
		}
		for _, finding := range r.Findings {
			p.diagnostic(finding)
		}
		p.caveats(r)
		p.expectations(c.Expectations)
		p.write("\n")
	}
	p.verdict(c)
}

// Overview prints a capture on one screen: what was found, the last display,
// the keys, the timing and the findings. presses are some of its first key
// presses, out of so many.
func (p *Printer) Overview(c Checked, presses []*decode.KeyChange, total int) {
	r := c.Result
	if p.options.Format == JSON || r == nil || len(r.Chips) == 0 {
		p.Check(c)
		return
	}
	p.heading(c.File)
	p.facts(phrase.Facts(r))
	for _, chip := range r.Chips {
		p.write("\n")
		p.heading(chip.Chip.Title() + " at the end")
		p.lines(phrase.Display(chip.Final, p.panelOf(chip.Chip)).Lines(p.glassStyle()))
		facts := p.glassFacts(chip.Final)
		if chip.Chip.Keys != nil {
			facts = append(facts, phrase.Fact{Name: "pressed", Text: p.presses(chip, presses, total)})
		}
		p.facts(facts)
		p.timingTable(chip, r.Info.Resolution.Period)
	}
	if len(r.Findings) > 0 {
		p.write("\n")
	}
	for _, finding := range r.Findings {
		p.paragraph(colorOf(finding.Occurrence), phrase.Heading(finding.Occurrence)+": ", 2, finding.Message+"; "+phrase.Where(finding))
		if finding.Caveat != "" {
			p.paragraph(dim, "  note: ", 8, finding.Caveat)
		}
	}
	p.caveats(r)
	p.write("\n")
	p.verdict(c)
	if len(r.Findings) > 0 {
		p.paragraph(plain, "", 0, "`ccbdecode check` draws each finding and says what to change.")
	}
}

func (p *Printer) presses(chip decode.ChipResult, presses []*decode.KeyChange, total int) string {
	var parts []string
	for _, press := range presses {
		if press.Chip == chip.Chip {
			parts = append(parts, fmt.Sprintf("%s at %.3f s", phrase.Key(press.Key, p.panelOf(press.Chip)), press.Time.Seconds()))
		}
	}
	switch {
	case !chip.Final.KeysKnown:
		return "unknown: no DO line"
	case len(parts) == 0:
		return "no key was read"
	case total > len(presses):
		parts = append(parts, fmt.Sprintf("and %d more", total-len(presses)))
	}
	return strings.Join(parts, ", ")
}

var statusColors = map[phrase.Status]color{
	phrase.Passed: green, phrase.Failed: red, phrase.Warned: yellow, phrase.Unresolved: yellow,
	phrase.Noted: cyan, phrase.Waived: cyan, phrase.Unmeasured: dim,
}

func orDash(text string) string {
	if text == "" {
		return "-"
	}
	return text
}

func (p *Printer) timingTable(chip decode.ChipResult, period trace.Time) {
	var rows [][]cell
	var unmeasured []string
	for _, row := range chip.Rules {
		if !row.Rule.Rule().Timing {
			continue
		}
		limit, worst, margin := phrase.Times(row, period)
		status := phrase.StatusOf(row)
		cells := []cell{string(row.Rule), p.clean(strings.Replace(limit, " ", "", 1)), p.clean(orDash(worst)), p.clean(orDash(margin)),
			strconv.Itoa(row.Count), strconv.Itoa(row.Violations), strconv.Itoa(row.Unresolved), p.paint(statusColors[status], string(status))}
		if status == phrase.Unmeasured {
			cells[5], cells[6], cells[7] = "-", "-", "-"
			unmeasured = append(unmeasured, fmt.Sprintf("%s (%s)", row.Rule, row.Unmeasured))
		}
		rows = append(rows, cells)
	}
	p.write("\n")
	p.heading(chip.Chip.Title() + " timing")
	p.table("lrrrrrrl", []cell{"rule", "limit", "worst", "margin", "measured", "violated", "unresolved", "result"}, rows)
	if len(unmeasured) > 0 {
		p.paragraph(dim, "not measured: ", 2, strings.Join(unmeasured, ", "))
	}
	if chip.Chip.LimitsAssumed {
		p.paragraph(dim, "note: ", 2, "these limits are assumed to be those of the chip's relatives")
	}
}

func (p *Printer) protocolTable(chip decode.ChipResult, period trace.Time) {
	var rows [][]cell
	for _, row := range chip.Rules {
		if row.Rule.Rule().Timing {
			continue
		}
		status, found := phrase.StatusOf(row), strconv.Itoa(row.Violations)
		result := p.paint(statusColors[status], string(status))
		if limit, worst, _ := phrase.Times(row, period); status == phrase.Unmeasured {
			result, found = result+": "+row.Unmeasured, "-"
		} else if worst != "" {
			result += p.clean(": worst " + worst + " (" + limit + ")")
		}
		rows = append(rows, []cell{string(row.Rule), strconv.Itoa(row.Count), found, result})
	}
	p.write("\n")
	p.heading(chip.Chip.Title() + " protocol")
	p.table("lrrl", []cell{"rule", "checked", "found", "result"}, rows)
}

func colorOf(o decode.Occurrence) color {
	if o.Waived {
		return cyan
	}
	return map[rule.Severity]color{rule.Error: red, rule.Warning: yellow, rule.Note: cyan}[o.Severity]
}

func (p *Printer) diagnostic(f decode.Finding) {
	p.write("\n")
	p.paragraph(colorOf(f.Occurrence), phrase.Heading(f.Occurrence)+": ", 2, f.Message)
	p.paragraph(plain, "  ", 2, phrase.Where(f))
	p.waveform(f.Waveform)
	if f.Help != "" {
		p.paragraph(cyan, "  help: ", 8, f.Help)
	}
	if f.Caveat != "" {
		p.paragraph(cyan, "  note: ", 8, f.Caveat)
	}
}

// Occurrence prints one place at which a rule is broken, on one line.
func (p *Printer) Occurrence(file string, o *decode.Occurrence) {
	if p.options.Format == JSON {
		encode(p, occurrenceJSON{File: file, placedJSON: placedObject(*o, o.Place)})
		return
	}
	p.headed = true
	p.write(p.paint(colorOf(*o), phrase.Heading(*o)) + " " + p.clean(phrase.Place(o.Place)+": "+o.Message) + "\n")
}

// caveats prints what the capture could not settle, and the hints.
func (p *Printer) caveats(r *decode.Result) {
	type caveat struct{ label, text string }
	var caveats []caveat
	for _, chip := range r.Chips {
		for _, row := range chip.Rules {
			if row.Unresolved > 0 {
				caveats = append(caveats, caveat{"unresolved[" + string(row.Rule) + "]: ", phrase.Unsettled(row, r.Info.Resolution.Period)})
			}
		}
	}
	for _, doubt := range r.Doubts {
		caveats = append(caveats, caveat{"unresolved: ", doubt})
	}
	for _, hint := range r.Hints {
		caveats = append(caveats, caveat{"hint: ", hint})
	}
	if len(caveats) > 0 {
		p.write("\n")
	}
	for _, c := range caveats {
		p.paragraph(yellow, c.label, 2, c.text)
	}
}

func (p *Printer) expectations(outcomes []expect.Outcome) {
	if len(outcomes) == 0 {
		return
	}
	p.write("\n")
	p.heading("Expectations")
	for _, outcome := range outcomes {
		if outcome.Passed {
			p.paragraph(green, "pass  ", 6, outcome.Name)
			continue
		}
		p.paragraph(red, "FAIL  ", 6, fmt.Sprintf("%s (%s:%d)", outcome.Name, outcome.File, outcome.Line))
		p.paragraph(dim, "      expected  ", 16, outcome.Expected)
		p.paragraph(dim, "      actual    ", 16, outcome.Actual)
	}
}

func (p *Printer) verdict(c Checked) {
	verdict := c.Verdict()
	paint := map[decode.Verdict]color{decode.Pass: green, decode.Unresolved: yellow, decode.Fail: red}[verdict]
	p.paragraph(paint, "verdict: "+string(verdict), 2, " ("+c.Summary()+")")
}

// Total prints, after the checks of several captures, how they went.
func (p *Printer) Total(checks []Checked) {
	if p.options.Format == JSON || len(checks) < 2 {
		return
	}
	var parts []string
	for _, verdict := range []decode.Verdict{decode.Pass, decode.Unresolved, decode.Fail} {
		if count := len(slices.DeleteFunc(slices.Clone(checks), func(c Checked) bool { return c.Verdict() != verdict })); count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", count, verdict))
		}
	}
	p.write("\n")
	p.heading(words.Count(len(checks), "capture") + ": " + strings.Join(parts, ", "))
}
