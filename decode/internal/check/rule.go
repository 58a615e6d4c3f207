package check

import (
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/check/timing"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/setting"
)

// Name identifies a rule, as in reports.
type Name string

// Severity says how much a finding weighs.
type Severity string

// The severities, from the heaviest.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Rule is one rule: its name, its documentation, what it needs and its code.
// Each device gets a value of its own, so a rule's function may keep state in
// its variables. Package rule documents the exported fields.
type Rule struct {
	Name       Name
	Severity   Severity
	Title      string
	Timing     bool
	From, To   string
	Maximum    bool
	When       string
	Cause, Fix string

	// applies, unless nil, picks the chips whose reports list the rule. Its code
	// runs for every segment driver, and for other kinds only if it applies.
	applies func(*chip.Chip) bool
	// needs say why the rule may not have been checked; nil stands for needsWrites.
	// If all are met, unchecked says why.
	needs     []need
	unchecked string
	// restsOn is the part of a chip's file that a finding is only as sure as.
	restsOn basis

	// limit, unless nil, returns the limit on a time that the rule measures, or 0
	// for none. If the rule names an interval, the meter measures that for it.
	limit    func(*scope) trace.Time
	interval timing.Interval
	// lines are those to draw for the interval, and remedy says by how much to change it.
	lines  wire.Line
	remedy string

	// The rule's code. Each function that is not nil is called, in this order:
	anyFrame func(*pass, *Frame)         // for every frame on the bus, as a rule of no device
	flaw     func(*pass, Flaw)           // at the end, for each flaw that the file records, as a rule of no device
	busEnd   func(*pass, trace.Time)     // at the end of the capture, as a rule of no device
	frame    func(*pass, *Frame)         // for each write and read of the device
	write    func(*pass, *Frame)         // for each write
	read     func(*pass, *Frame)         // for each read
	answer   func(*pass, *Frame)         // for each read, if DO was captured
	garbled  func(*pass, *Frame)         // for a frame that was meant for the device, with its address spoilt
	update   func(*pass, *device.Update) // when an update is over
	block    func(*pass, *block)         // when a write's layout is known
	control  func(*pass, *block)         // and again, if it holds control bits
	edge     func(*pass, wire.Edge)      // for an edge outside the frames, or of a pin
	end      func(*pass, device.State)   // at the end of the capture
}

// basis is a part of a chip's file that may be inferred or assumed.
type basis int

const (
	theLayout basis = iota + 1
	theLimits
)

// caveat says that a finding rests on something unsure, or is "".
func (r *Rule) caveat(c *chip.Chip) string {
	switch {
	case r.restsOn == theLayout && c.Evidence.Certainty == chip.Inferred:
		return fmt.Sprintf("this rests on the %s's layout, which is inferred from its relatives and not confirmed", c.Title())
	case r.restsOn == theLimits && c.LimitsAssumed:
		return fmt.Sprintf("the %s's limits are assumed to be those of its relatives", c.Title())
	}
	return ""
}

// rivalCaveat says that a chip which fits the frames as well has another limit, or is "".
func (r *Rule) rivalCaveat(d *identify.Device) string {
	for _, rival := range d.AlsoFit {
		if r.Timing && rival.Limits[string(r.Name)] != d.Chip.Limits[string(r.Name)] {
			return fmt.Sprintf("the frames fit %s as well, which is not known to have this limit; name the chip with %s", rival.Title(), setting.Chip)
		}
	}
	return ""
}

// anyChip stands for the chip's name in a rule's Fix.
const anyChip = "NAME"

// need returns what a capture lacks for a rule to be checked, or "".
type need func(*scope) string

func lacking(lacks bool, what string) string {
	if lacks {
		return what
	}
	return ""
}

func needsWrites(s *scope) string { return lacking(s.writes == 0, "no writes") }
func needsReads(s *scope) string  { return lacking(s.reads == 0, "no reads") }
func needsDO(s *scope) string     { return lacking(s.captured&wire.DO == 0, "no DO line") }
func needsINH(s *scope) string    { return lacking(s.captured&wire.INH == 0, "no /INH line") }

func needsPowerOn(s *scope) string {
	return lacking(!s.options.FromPowerOn, "needs "+setting.FromPowerOn.String())
}

func hasKeys(c *chip.Chip) bool     { return c.Keys != nil }
func hasSegments(c *chip.Chip) bool { return c.Kind == chip.SegmentDriver }
func hasMessages(c *chip.Chip) bool { return len(c.Messages) > 0 }

func isRead(c *chip.Chip) bool {
	return hasKeys(c) || slices.ContainsFunc(c.Messages, func(m *chip.Message) bool { return m.Read })
}

// writesHave reports whether a register chip or a character display has a write with a field of some kind.
func writesHave(c *chip.Chip, kind chip.FieldKind) bool {
	return slices.ContainsFunc(c.Messages, func(m *chip.Message) bool {
		return !m.Read && slices.ContainsFunc(m.Block.Fields, func(f chip.Field) bool { return f.Kind == kind })
	})
}

func hasBlocks(c *chip.Chip) bool { return c.DirectionBits() > 0 }

// onlyIfBroken keeps a rule out of the tables of a capture that does not break it.
func onlyIfBroken(*chip.Chip) bool { return false }
