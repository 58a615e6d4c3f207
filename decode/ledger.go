package decode

import (
	"fmt"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// ledger tallies the rules for one chip, or for the frames of none. Its size
// does not depend on how often they are broken.
type ledger struct {
	router  *router
	chip    *chip.Chip
	entries []*entry
}

type entry struct {
	name                rule.Name
	checked, unresolved int
	finding             Finding
	// excess is how far the finding's occurrence is beyond the rule.
	excess    trace.Time
	lastFrame int
}

func (l *ledger) entry(name rule.Name) *entry {
	for _, e := range l.entries {
		if e.name == name {
			return e
		}
	}
	l.entries = append(l.entries, &entry{name: name})
	return l.entries[len(l.entries)-1]
}

func (l *ledger) checked(name rule.Name) { l.entry(name).checked++ }

// unsettled counts a check that the capture could not decide.
func (l *ledger) unsettled(name rule.Name) { l.entry(name).unresolved++ }

// report counts an occurrence in the current frame. Only if it is the first,
// the worst by its excess, or wanted as an event is describe called to word it.
func (l *ledger) report(name rule.Name, excess, at trace.Time, describe func(*Occurrence)) {
	r, e := l.router, l.entry(name)
	if frame := &r.current.frame; e.finding.Count == 0 || e.lastFrame != frame.Index {
		e.finding.Frames, e.lastFrame = e.finding.Frames+1, frame.Index
		// An update is judged only once later frames have shown where it ends.
		if name != rule.UpdateWindow && name != rule.PartialUpdate {
			frame.Rules = append(frame.Rules, name)
		}
	}
	e.finding.Count++
	isWorst, isWanted := e.finding.Count == 1 || excess > e.excess+r.resolution.Period/2, r.options.EveryOccurrence && r.out.wanted()
	if !isWorst && !isWanted {
		return
	}
	o := Occurrence{Rule: name, Chip: l.chip, Place: r.current.place(at), Help: name.Rule().Fix}
	o.Severity, o.Waived = r.options.severity(name)
	r.current.undrawn = !isWorst
	describe(&o)
	if e.finding.Count == 1 {
		e.finding.First = o.Place
	}
	if isWorst {
		e.finding.Occurrence, e.excess = o, excess
	}
	if isWanted {
		o.Waveform = nil
		r.out.send(&o)
	}
}

// undersampled reports a frame that looks broken in a capture too slow to tell.
func (l *ledger) undersampled(t *bus.Transfer, what string) {
	period := l.router.resolution.Period
	l.report(rule.Undersampled, 0, t.Start, func(o *Occurrence) {
		o.Message = fmt.Sprintf("the capture shows %s, but at a sample every %s it is too slow to prove every clock",
			what, words.Span(period, period))
		o.Help = fmt.Sprintf("Capture again at %s or more; the firmware may well be right.", roundRateUp(4/period.Seconds()))
		o.Waveform = l.router.current.waveform(CE|CL|DI, t.Start, t.Start, "CE rises")
	})
}

// unknownLevel reports a transfer in which CE or CL was unknown, or DI at a
// clock before the edge at dataEnd.
func (l *ledger) unknownLevel(t *bus.Transfer, dataEnd int) {
	for index := t.FirstClock; index < len(t.Edges); index++ {
		edge := t.Edges[index]
		lines := edge.Unknown & (CE | CL)
		if edge.Rises(CL) && index < dataEnd {
			lines |= edge.Unknown & DI
		}
		if lines == 0 {
			continue
		}
		l.report(rule.UnknownLevel, 0, edge.Time, func(o *Occurrence) {
			o.Message = fmt.Sprintf("%s is neither high nor low (x or z) inside the frame", lines)
			o.Bit = l.router.current.bitAt(edge.Time)
			o.Waveform = l.router.current.waveform(CE|CL|DI, edge.Time, edge.Time, "unknown")
		})
	}
}
