package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/check/timing"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/internal/setting"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// Summary is what the rules found in a whole capture. Package decode documents
// the fields of the types in this file.
type Summary struct {
	Devices  []DeviceSummary
	Findings []Finding
	Doubts   []string
	// Failed is set if an error was found, and Unsettled if the capture cannot pass even so.
	Failed, Unsettled bool
	// HasFrames is set if a device had a frame to judge. Empty is set if none had,
	// unless there was an error on the bus of one that the user named.
	HasFrames, Empty bool
}

// DeviceSummary is what they found of one device.
type DeviceSummary struct {
	Writes, Reads         int
	Fosc, FrameRate       trace.Frequency
	Thresholds            Thresholds
	MeasuredFosc          trace.Frequency
	WriteClock, ReadClock Clock
	Rows                  []Row
}

// Clock is CL's rate.
type Clock struct{ Observed, Highest trace.Frequency }

// Row is the tally of one rule.
type Row struct {
	Rule                          Name
	Severity                      Severity
	Waived                        bool
	Count, Violations, Unresolved int
	Unmeasured, Unsettled         string
	Limit, Required, Worst        trace.Time
	SettleRate                    trace.Frequency
	Histogram                     []timing.Bin
}

// Summary sums up the capture, after End. The doubts are those of earlier stages.
func (c *Checker) Summary(doubts []string) Summary {
	summary := Summary{Findings: c.bus.findings()}
	for _, s := range c.devices {
		summary.Devices = append(summary.Devices, s.summary())
		summary.Findings = append(summary.Findings, s.findings()...)
		summary.Doubts = append(summary.Doubts, s.doubts()...)
	}
	severities := []Severity{Error, Warning, Note}
	slices.SortStableFunc(summary.Findings, func(a, b Finding) int {
		return cmp.Compare(slices.Index(severities, a.Severity), slices.Index(severities, b.Severity))
	})
	if slices.ContainsFunc(summary.Findings, func(f Finding) bool { return f.Rule == nameOfUndersampled && !f.Waived }) {
		summary.Doubts = append(summary.Doubts, "the capture is too slow to show every clock of some frames")
	}
	if c.conditions.options.OrderOnly {
		summary.Doubts = append(summary.Doubts, "a log of bytes proves no timing, and nothing of how CE and CL were driven")
	}
	summary.Doubts = append(summary.Doubts, doubts...)
	summary.Failed = slices.ContainsFunc(summary.Findings, func(f Finding) bool { return f.Severity == Error && !f.Waived })
	for _, s := range c.devices {
		if doubt := s.thinDoubt(); doubt != "" && !summary.Failed && len(s.doubts()) == 0 {
			summary.Doubts = append(summary.Doubts, doubt)
		}
	}
	summary.Unsettled = len(summary.Doubts) > 0 || slices.ContainsFunc(summary.Devices, DeviceSummary.mayHaveError)
	summary.HasFrames = slices.ContainsFunc(c.devices, func(s *scope) bool { return s.writes+s.reads > 0 && !s.device.Neighbour })
	summary.Empty = !slices.ContainsFunc(c.devices, func(s *scope) bool { return s.device.Named && summary.Failed }) && !summary.HasFrames
	return summary
}

func (d DeviceSummary) mayHaveError() bool {
	return slices.ContainsFunc(d.Rows, func(row Row) bool { return row.Unresolved > 0 && row.Severity == Error && !row.Waived })
}

// findings returns the scope's findings in the order of the rules.
func (s *scope) findings() []Finding {
	var findings []Finding
	for _, p := range s.passes {
		for _, finding := range []Finding{p.proved.Finding, p.suspected.Finding} {
			if finding.Count == 0 {
				continue
			}
			if s.device != nil {
				finding.Device = s.device
				finding.Caveat = cmp.Or(p.rule.caveat(s.device.Chip), p.rule.rivalCaveat(s.device))
			}
			findings = append(findings, finding)
		}
	}
	return findings
}

// doubts returns the reasons, other than its rules' tallies, for which a device cannot pass.
func (s *scope) doubts() []string {
	c := s.device.Chip
	var doubts []string
	if s.device.Neighbour {
		return nil
	}
	if s.writes+s.reads == 0 {
		doubts = append(doubts, fmt.Sprintf("the capture has no frame for %s at %s", c.Title(), c.Spell(c.Address)))
	}
	if s.otherLayout != nil {
		doubts = append(doubts, fmt.Sprintf("the control bits select %s, for which the %s's layout is not known", s.otherLayout.Means, c.Title()))
	}
	if s.overlong {
		doubts = append(doubts, "a read has too many clocks for all of them to be measured")
	}
	if s.device.Named || !c.ShortTransfer || s.fullWrites > 0 {
		return doubts
	}
	// Nearly any length is a legal short transfer, also another chip's botched write.
	for _, other := range fit.Chips(chip.Builtin()).At(c.Address) {
		// Whole bytes are a usual padding, and the other chip would go through its blocks in a few writes.
		isBotched := func(w identify.Write) bool {
			return fit.Near(other, len(w.Bits)) && (len(w.Bits)%8 != 0 || s.writes < fewFrames)
		}
		if other != c && slices.ContainsFunc(s.device.FirstWrites, isBotched) {
			return append(doubts, fmt.Sprintf("the writes are legal short transfers for %s, but may be broken ones for %s; name the chip with %s",
				c.Title(), other.Title(), setting.Chip))
		}
	}
	return doubts
}

// fewFrames is the least number of frames that settle a chip which its first did not.
const fewFrames = 3

// thinDoubt says that a chip was recognised from too little for a pass, or is "".
func (s *scope) thinDoubt() string {
	frames := s.writes + s.reads
	if !s.device.Thin || s.device.Neighbour || frames >= fewFrames {
		return ""
	}
	return fmt.Sprintf("%s is recognised from only %s, which may be another chip's or broken; capture more, or name the chip with %s",
		s.device.Chip.Title(), words.Count(frames, "frame"), setting.Chip)
}

func (s *scope) summary() DeviceSummary {
	c := s.device.Chip
	summary := DeviceSummary{Writes: s.writes, Reads: s.reads, MeasuredFosc: s.measuredFosc, Thresholds: s.thresholds}
	summary.Fosc = device.Fosc(c, cmp.Or(s.options.Fosc, s.measuredFosc))
	if divider := c.Oscillator.FrameDivider; divider > 0 {
		summary.FrameRate = summary.Fosc / trace.Frequency(divider)
	}
	half := max(c.Limits["twh"], c.Limits["twl"])
	summary.WriteClock = Clock{rateOf(byteCycles, s.writeByte), rateOf(1, 2*half)}
	if isRead(c) {
		summary.ReadClock = Clock{rateOf(byteCycles, s.readByte), rateOf(1, 2*max(half, c.Limits["tdc"]))}
	}
	if s.options.OrderOnly {
		summary.WriteClock.Observed, summary.ReadClock.Observed = 0, 0
	}
	for i, p := range s.passes {
		if shared := s.bus.passes[i].tally; p.isListed(shared) {
			summary.Rows = append(summary.Rows, p.row(shared))
		}
	}
	return summary
}

func rateOf(cycles int, t trace.Time) trace.Frequency {
	if t == 0 {
		return 0
	}
	return trace.Frequency(float64(cycles) / t.Seconds())
}

func (p *pass) isListed(shared *tally) bool {
	if p.rule.limit != nil {
		return p.gauge != nil || p.rule.Timing && p.rule.applies(p.chip())
	}
	return p.rule.applies == nil || p.rule.applies(p.chip()) || p.proved.Count+p.suspected.Count+shared.proved.Count+shared.suspected.Count > 0
}

// row adds the rule's tally for the frames of no device to its own.
func (p *pass) row(shared *tally) Row {
	row := Row{
		Rule: p.rule.Name, Severity: p.severity, Waived: p.waived, Count: p.checked + shared.checked,
		Unresolved: p.unresolved + shared.unresolved, Violations: p.proved.Count + shared.proved.Count, Unsettled: p.unsettled,
	}
	if g := p.gauge; g != nil {
		row.Count = g.Count
		row.Violations = g.Violations
		row.Unresolved = g.Unresolved
		row.Limit = p.limit
		row.Required = g.Limit.Time
		row.Worst = g.Worst
		row.Histogram = g.Histogram.Bins()
		if g.Closest > 0 {
			// The new measurement may be a sample off, and needs another to spare.
			row.SettleRate = roundRateUp(2 / g.Closest.Seconds())
		}
	}
	if blindness := p.blindness(p.rule); blindness != "" && row.Violations+row.Unresolved == 0 {
		row.Count = 0
		row.Unmeasured = blindness
	} else if row.Count+row.Violations+row.Unresolved == 0 {
		row.Unmeasured = p.whyUnmeasured()
	}
	return row
}

func (p *pass) whyUnmeasured() string {
	if p.rule.Timing && p.gauge == nil {
		return "no limit is known"
	}
	needs := p.rule.needs
	if needs == nil {
		needs = []need{needsWrites}
	}
	for _, lacks := range needs {
		if what := lacks(p.scope); what != "" {
			return what
		}
	}
	return cmp.Or(p.rule.unchecked, "no write to judge")
}
