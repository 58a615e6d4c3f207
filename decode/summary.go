package decode

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// result sums up the capture. damage is what ended it early, if anything did.
func (r *router) result(damage error) *Result {
	result := &Result{Err: damage, Frames: r.counts, Findings: r.ledger.findings()}
	hints := append(r.clues.hints[:], r.clues.glitches.hint(r.resolution.Period))
	for _, m := range r.monitors {
		result.Chips = append(result.Chips, m.result())
		result.Findings = append(result.Findings, m.findings()...)
		result.Doubts = append(result.Doubts, m.doubts()...)
		hints = append(hints, m.betterFit())
	}
	result.Hints = slices.DeleteFunc(hints, func(hint string) bool { return hint == "" })
	severities := []rule.Severity{rule.Error, rule.Warning, rule.Note}
	slices.SortStableFunc(result.Findings, func(a, b Finding) int {
		return cmp.Compare(slices.Index(severities, a.Severity), slices.Index(severities, b.Severity))
	})
	if slices.ContainsFunc(result.Findings, func(f Finding) bool { return f.Rule == rule.Undersampled && !f.Waived }) {
		result.Doubts = append(result.Doubts, "the capture is too slow to show every clock of some frames")
	}
	namedAndFailed := len(r.options.Chips) > 0 && result.Count(rule.Error) > 0
	if damage == nil && r.counts[Write]+r.counts[Read] == 0 && !namedAndFailed {
		result.Err = r.noChip(result)
	}
	return result
}

func (r *router) noChip(result *Result) error {
	var text strings.Builder
	switch total, slow := result.TotalFrames(), r.ledger.entry(rule.Undersampled).finding; {
	case slow.Count > 0:
		fmt.Fprintf(&text, "%s. %s", slow.Message, strings.TrimSuffix(slow.Help, "."))
	case total == 0:
		text.WriteString("CE never pulses. Capture while the display is being written, or choose other channels with --ce, --cl and --di")
	case len(r.clues.others) > 0:
		fmt.Fprintf(&text, "the capture has frames only for %s. `ccbdecode frames` lists them, and `ccbdecode chips` the known chips", r.clues.addresses())
	default:
		fmt.Fprintf(&text, "CE has %s, but none with a whole address and data. `ccbdecode frames` lists them; other channels can be chosen with --ce, --cl and --di",
			words.Count(total, "pulse"))
		if len(result.Hints) == 0 {
			text.WriteString(slowHint(r.resolution))
		}
	}
	for _, hint := range result.Hints {
		text.WriteString("\nhint: " + hint)
	}
	return fmt.Errorf("%w: %s", ErrNoChip, text.String())
}

// findings returns the ledger's findings in the order of the rules.
func (l *ledger) findings() []Finding {
	var findings []Finding
	for _, r := range rule.All() {
		if finding := l.entry(r.Name).finding; finding.Count > 0 {
			finding.Chip, finding.Caveat = l.chip, caveat(l.chip, r)
			findings = append(findings, finding)
		}
	}
	return findings
}

var layoutRules = []rule.Name{rule.FrameLength, rule.Direction, rule.ControlValue, rule.Reset, rule.FixedBits, rule.UpdateWindow, rule.PartialUpdate}

func caveat(c *chip.Chip, r rule.Rule) string {
	switch {
	case c == nil:
	case c.Evidence.Certainty == chip.Inferred && slices.Contains(layoutRules, r.Name):
		return fmt.Sprintf("this rests on the %s's layout, which is inferred from its relatives and not confirmed", c.Title())
	case c.LimitsAssumed && (r.Timing || r.Name == rule.ReadClock || r.Name == rule.ReadInterval):
		return fmt.Sprintf("the %s's limits are assumed to be those of its relatives", c.Title())
	}
	return ""
}

func (m *monitor) doubts() []string {
	var doubts []string
	if m.writes+m.reads == 0 {
		doubts = append(doubts, fmt.Sprintf("the capture has no frame for %s at %s", m.chip.Title(), m.chip.Address))
	}
	if m.overlong {
		doubts = append(doubts, "a read has too many clocks for all of them to be measured")
	}
	if len(m.router.options.Chips) > 0 || !m.chip.ShortTransfer || m.exact > 0 {
		return doubts
	}
	// Nearly any length is a legal short transfer, also another chip's botched write.
	for _, other := range chipsAt(chip.Builtin(), m.chip.Address) {
		if other != m.chip && slices.ContainsFunc(m.sample, func(bits []byte) bool { return detect.Near(other, len(bits)) }) {
			return append(doubts, fmt.Sprintf("the writes are legal short transfers for %s, but may be broken ones for %s; name the chip with --chip",
				m.chip.Title(), other.Title()))
		}
	}
	return doubts
}

func (m *monitor) result() ChipResult {
	result := ChipResult{
		Chip: m.chip, Detected: len(m.router.options.Chips) == 0, AlsoFit: m.alsoFit,
		Writes: m.writes, Reads: m.reads, Initial: m.initial, Final: m.state(0), Fosc: m.fosc(),
	}
	result.Final.Keys, result.Initial.KeysKnown = slices.Clone(m.keys.down), result.Final.KeysKnown
	if divider := m.chip.Oscillator.FrameDivider; divider > 0 {
		result.FrameRate = m.fosc() / trace.Frequency(divider)
	}
	limits := m.datasheet
	half := max(limits[rule.TWH], limits[rule.TWL])
	result.WriteClock = Clock{rateOf(clockCycles, m.writeCycles), rateOf(1, 2*half)}
	if m.chip.Keys != nil {
		result.ReadClock = Clock{rateOf(clockCycles, m.readCycles), rateOf(1, 2*max(half, limits[rule.TDC]))}
	}
	for _, r := range rule.All() {
		if m.applies(r) {
			result.Rules = append(result.Rules, m.ruleResult(r, limits[r.Name]))
		}
	}
	return result
}

func rateOf(cycles int, t trace.Time) trace.Frequency {
	if t == 0 {
		return 0
	}
	return trace.Frequency(float64(cycles) / t.Seconds())
}

var (
	readRules = []rule.Name{rule.TDC, rule.TDR, rule.ReadWithoutRequest, rule.ShortRead, rule.ReadClock, rule.ReadInterval, rule.GhostKeys}
	doRules   = []rule.Name{rule.TDC, rule.TDR, rule.ReadWithoutRequest, rule.GhostKeys}
)

func (m *monitor) applies(r rule.Rule) bool {
	switch r.Name {
	case rule.Direction, rule.FixedBits:
		return m.chip.DirectionBits() > 0 || m.entry(r.Name).finding.Count > 0
	case rule.PartialUpdate:
		return m.chip.DirectionBits() > 0 && !m.chip.OptionalBlocks
	case rule.Reset:
		return m.chip.PowerOnReset || m.chip.HasINH
	}
	if r.From != "" {
		return m.gauges[r.Name] != nil
	}
	return m.chip.Keys != nil || !slices.Contains(readRules, r.Name)
}

func (m *monitor) ruleResult(r rule.Rule, limit trace.Time) RuleResult {
	own, shared := m.entry(r.Name), m.router.ledger.entry(r.Name)
	row := RuleResult{
		Rule: r.Name, Count: own.checked + shared.checked, Unresolved: own.unresolved + shared.unresolved,
		Violations: own.finding.Count + shared.finding.Count,
	}
	row.Severity, row.Waived = m.router.options.severity(r.Name)
	if r.Name == rule.Undersampled {
		row.Count = m.router.ledger.entry(rule.ShortAddress).checked
	}
	if gauge := m.gauges[r.Name]; gauge != nil {
		row.Limit, row.Required, row.Worst = limit, gauge.Limit.Time, gauge.Worst
		row.Count, row.Violations, row.Unresolved = gauge.Count, gauge.Violations, gauge.Unresolved
		if gauge.Closest > 0 {
			// The new measurement may be a sample off, and needs another to spare.
			row.SettleRate = roundRateUp(2 / gauge.Closest.Seconds())
		}
		if gauge.Histogram != nil {
			for _, bin := range gauge.Histogram {
				if bin.Count > 0 {
					row.Histogram = append(row.Histogram, Bin(bin))
				}
			}
		}
	}
	if row.Count == 0 && row.Violations == 0 {
		row.Unmeasured = m.whyUnmeasured(r.Name)
	}
	return row
}

func (m *monitor) whyUnmeasured(name rule.Name) string {
	switch captured := m.router.captured; {
	case name == rule.Reset && !m.router.options.FromPowerOn:
		return "needs --from-power-on"
	case (name == rule.T2 || name == rule.Reset) && captured&INH == 0:
		return "no /INH line"
	case name == rule.T2:
		return "/INH never rises after a write"
	case slices.Contains(readRules, name) && m.reads == 0:
		return "no reads"
	case slices.Contains(doRules, name) && captured&DO == 0:
		return "no DO line"
	case name == rule.TDR:
		return "no read ends with DO low"
	case name == rule.TDC:
		return "DO never changes in a read"
	case name == rule.ReadInterval:
		return "only one read"
	case name == rule.GhostKeys:
		return "no valid read"
	case m.writes == 0:
		return "no writes"
	case name == rule.UpdateWindow || name == rule.PartialUpdate:
		return "no whole update"
	case name == rule.ControlValue:
		return "no control bits written"
	}
	return "no write to judge"
}
