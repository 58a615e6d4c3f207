package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

type explanationJSON struct {
	Rule     rule.Name     `json:"rule"`
	Severity rule.Severity `json:"severity"`
	Title    string        `json:"title"`
	From     string        `json:"from,omitempty"`
	To       string        `json:"to,omitempty"`
	Limit    string        `json:"limit,omitempty"`
	When     string        `json:"when,omitempty"`
	Cause    string        `json:"cause"`
	Fix      string        `json:"fix"`
}

// Rules lists every rule, a line each.
func (p *Printer) Rules() {
	var rows [][]string
	for _, r := range rule.All() {
		if p.options.Format == JSON {
			p.Rule(r)
		}
		rows = append(rows, []string{string(r.Name), string(r.Severity), r.Title})
	}
	if p.options.Format != JSON {
		p.text.Table("lll", []string{"rule", "severity", "checks"}, rows)
	}
}

// Rule explains a rule: its edges, its limit, its usual cause and the cure.
func (p *Printer) Rule(r rule.Rule) {
	if p.options.Format == JSON {
		encode(p, explanationJSON{r.Name, r.Severity, r.Title, r.From, r.To, limitsOf(r), r.When, r.Cause, r.Fix})
		return
	}
	p.apart()
	p.text.Heading(fmt.Sprintf("%s: %s (%s)", r.Name, r.Title, r.Severity))
	p.text.Facts(ruleFacts(r))
}

func ruleFacts(r rule.Rule) []phrase.Fact {
	when := "when"
	if r.Timing {
		when = "note"
	}
	facts := []phrase.Fact{
		{Name: "from", Text: r.From}, {Name: "to", Text: r.To}, {Name: "limit", Text: limitsOf(r)},
		{Name: when, Text: r.When}, {Name: "usual cause", Text: r.Cause}, {Name: "fix", Text: r.Fix},
	}
	return slices.DeleteFunc(facts, func(f phrase.Fact) bool { return f.Text == "" })
}

// limitsOf gives a timing rule's limit on the built-in chips, the commonest first.
func limitsOf(r rule.Rule) string {
	type limit struct {
		time  trace.Time
		chips []string
	}
	var limits []limit
	for _, c := range chip.Builtin() {
		if time, found := c.Limits[string(r.Name)]; found {
			if !slices.ContainsFunc(limits, func(l limit) bool { return l.time == time }) {
				limits = append(limits, limit{time: time})
			}
			l := &limits[slices.IndexFunc(limits, func(l limit) bool { return l.time == time })]
			l.chips = append(l.chips, c.Name)
		}
	}
	slices.SortStableFunc(limits, func(a, b limit) int { return len(b.chips) - len(a.chips) })
	parts := make([]string, len(limits))
	for i, l := range limits {
		if parts[i] = bound(r) + " " + l.time.String(); len(l.chips) <= 2 {
			parts[i] += " on " + words.List(l.chips, "and")
		}
	}
	return strings.Join(parts, "; ")
}
