package device

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/update"
)

// longestUpdate is when an update is told of although its writes go on.
const longestUpdate = 4 * update.Window

// Timeline tells a listener of each change of state, and of each update's together.
type Timeline struct {
	// Listener is nil if nobody wants the changes. Step is then not to be called.
	Listener Listener
	// LastWrite is when the device's latest write ended.
	LastWrite trace.Time
	// shown is the state after the last update, and latest after the last step,
	// which frame latestFrame made.
	shown, latest State
	latestFrame   int
	underWay      bool
	// began is when the first write since the last update began, if hasBegun is set.
	began    trace.Time
	hasBegun bool
}

// NewTimeline returns a timeline that begins with a state.
func NewTimeline(listener Listener, first State) Timeline {
	return Timeline{Listener: listener, shown: first, latest: first}
}

// sameLatches reports whether two states differ at most in their time and keys.
func sameLatches(a, b *State) bool {
	return a.Display == b.Display && a.Control == b.Control && a.Suspect == b.Suspect &&
		a.InReset == b.InReset && a.RES == b.RES && a.INH == b.INH && slices.Equal(a.Fields, b.Fields) &&
		(a.Screen == nil || slices.Equal(a.Screen.Digits, b.Screen.Digits) && slices.Equal(a.Screen.Assumed, b.Screen.Assumed))
}

// Wrote takes a write's pulse of CE, before its step. One that changed nothing
// is part of the next change's update only within the window.
func (t *Timeline) Wrote(start, end trace.Time) {
	if !t.hasBegun || !t.underWay && start-t.began > update.Window {
		t.began, t.hasBegun = start, true
	}
	t.LastWrite = end
}

// Step tells of a state, if it is new.
func (t *Timeline) Step(s State, frame int) {
	if !sameLatches(&s, &t.latest) {
		s.Began = s.Time
		if t.hasBegun {
			s.Began = t.began
		}
		t.latest, t.latestFrame = s, frame
		t.underWay = true
		t.Listener.Stepped(s)
	}
}

// UnderWay reports whether there are steps that no update has told of yet.
func (t *Timeline) UnderWay() bool { return t.underWay }

// EndUpdate tells of the update under way, if it has changed anything.
func (t *Timeline) EndUpdate(cut bool) {
	if t.UnderWay() && !sameLatches(&t.latest, &t.shown) {
		t.Listener.Updated(t.shown, t.latest, t.latestFrame, cut)
	}
	t.shown = t.latest
	t.underWay, t.hasBegun = false, false
}

// PassTime returns the time from which an update may still be told of.
func (t *Timeline) PassTime(now trace.Time) trace.Time {
	if !t.UnderWay() {
		return now
	}
	// In a log, only a segment driver's blocks show which writes belong together.
	isAlone := now.Line() > 0 && t.latest.Device.Chip.Kind != chip.SegmentDriver
	if isAlone || now-t.LastWrite > update.Window || now-t.latest.Time > longestUpdate {
		t.EndUpdate(false)
		return now
	}
	return t.latest.Time
}
