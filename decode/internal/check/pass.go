package check

import (
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/check/timing"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
)

// pass is one rule at work on one device. The rule's code counts its checks and
// reports its findings here.
type pass struct {
	*scope
	*tally
	rule     *Rule
	severity Severity
	waived   bool
	// limit is the datasheet's, without the user's margin, or 0.
	limit trace.Time
}

// tally is what a rule has found so far.
type tally struct {
	// checked counts the checks, and unresolved those that the capture could not
	// decide. A rule that measures a time has its gauge count them instead.
	checked, unresolved int
	// unsettled says why they are unresolved, if it is not for the sample rate.
	unsettled string
	gauge     *timing.Gauge
	// proved gathers the occurrences that the capture proves, and suspected the others.
	proved, suspected gathered
}

// gathered is a finding that is being made of its occurrences.
type gathered struct {
	Finding
	// excess is how far its occurrence is beyond the rule.
	excess    trace.Time
	lastFrame int
}

func newPass(s *scope, r *Rule) *pass {
	p := &pass{scope: s, tally: &tally{}, rule: r, severity: r.Severity, waived: slices.Contains(s.options.Allow, r.Name)}
	if slices.Contains(s.options.Deny, r.Name) {
		p.severity = Error
	}
	if r.limit != nil && s.device != nil {
		p.limit = r.limit(s)
	}
	if p.limit > 0 {
		p.gauge = timing.NewGauge(required(r, p.limit, s.options.Margin), s.options.Histograms)
	}
	return p
}

func (p *pass) chip() *chip.Chip { return p.device.Chip }

// violates takes a measurement, and reports whether it is proved to be beyond the rule's limit.
func (p *pass) violates(measured trace.Time) bool {
	return p.gauge != nil && p.gauge.Add(measured, p.resolution, timing.Violation) == timing.Violation
}

// site is where a rule is broken, and by how much.
type site struct {
	time trace.Time
	// frame is nil for a finding outside the frames, and index then 0 or a past frame's.
	frame  *Frame
	index  int
	excess trace.Time
	// unproved is set if the capture cannot prove that the rule is broken.
	unproved bool
}

func (f *Frame) at(time trace.Time) site { return site{time: time, frame: f, index: f.Index} }

func startOf(u *device.Update) site { return site{time: u.Start(), index: u.Writes[0].Frame} }

func (s site) beyond(excess trace.Time) site {
	s.excess = excess
	return s
}

// provedIf makes the site that of an unresolved finding, unless the capture proves it.
func (s site) provedIf(proved bool) site {
	s.unproved = !proved
	return s
}

func (p *pass) place(s site) Place {
	place := Place{Time: s.time, Frame: s.index}
	switch {
	case s.frame != nil && s.frame.Unlisted:
		place.Frame = 0
	case s.frame != nil && s.frame.HasAddress():
		place.Address = s.frame.Address.Spell(s.frame.AddressBits)
		place.Block = s.frame.DD
	case s.frame == nil && s.index > 0 && p.device != nil:
		place.Address = p.chip().Spell(p.device.Address)
	}
	return place
}

// report counts an occurrence. Only if it is the first, the worst, or wanted as
// an event is describe called to word it.
func (p *pass) report(s site, describe func(*Occurrence)) {
	found := &p.proved
	if s.unproved {
		found = &p.suspected
		p.unresolved++
	}
	if found.Count == 0 || found.lastFrame != s.index || s.frame != nil && s.frame.Unlisted {
		found.Frames++
		found.lastFrame = s.index
		if s.frame != nil && !slices.Contains(s.frame.Broken, p.rule.Name) {
			s.frame.Broken = append(s.frame.Broken, p.rule.Name)
		}
	}
	found.Count++
	isWorst := found.Count == 1 || s.excess > found.excess+p.resolution.Period/2
	if !isWorst && p.options.Occurred == nil {
		return
	}
	o := Occurrence{Rule: p.rule.Name, Severity: p.severity, Waived: p.waived, Device: p.device, Place: p.place(s), Help: p.rule.Fix}
	if s.unproved {
		o.Severity, o.Unresolved = Warning, true
	}
	if p.device != nil {
		o.Help = strings.Replace(o.Help, anyChip, p.chip().Name, 1)
	}
	describe(&o)
	if p.options.OrderOnly {
		o.Waveform = nil
	}
	if found.Count == 1 {
		found.First = o.Place
	}
	if isWorst {
		if o.Waveform != nil && o.Waveform.Edges == nil {
			o.Waveform.crop(s.frame.Edges)
		}
		found.Occurrence, found.excess = o, s.excess
	}
	if p.options.Occurred != nil {
		o.Waveform = nil
		p.options.Occurred(o)
	}
}
