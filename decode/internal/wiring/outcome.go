package wiring

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/internal/setting"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// The reasons for which no bus can be decoded.
var (
	ErrNoBus     = errors.New("no CCB bus found")
	ErrAmbiguous = errors.New("ambiguous")
)

// Channel ties a line to the channel of that index.
type Channel struct {
	Line wire.Line
	// CE counts the CE lines from 0.
	CE      int
	Index   int
	FoundBy Basis
	// Glitches counts the pulses that were dropped.
	Glitches int
}

// Outcome is what a [Finder] has found.
type Outcome struct {
	Channels []Channel
	// Notes say what was assumed, and Doubts what was left out.
	Notes, Doubts []string
	Skipped       Skipped
}

// Span returns the times of the first and the latest change.
func (f *Finder) Span() (start, end trace.Time) { return f.start, f.now }

// Wired reports whether the framer has been started.
func (f *Finder) Wired() bool { return f.wired }

// Outcome returns what has been found so far.
func (f *Finder) Outcome() Outcome {
	outcome := Outcome{Notes: f.notes, Doubts: f.doubts, Skipped: f.skipped}
	add := func(line wire.Line, lane trace.Levels, ce int) {
		channel := Channel{Line: line, CE: ce, Index: f.index(lane), FoundBy: f.foundBy[line]}
		if f.deglitcher != nil {
			channel.Glitches = f.deglitcher.dropped[bits.TrailingZeros64(uint64(lane))]
		}
		outcome.Channels = append(outcome.Channels, channel)
	}
	for ce, enable := range f.lanes.Enables {
		if enable.Role < wire.Aside {
			add(wire.CE, enable.Lane, ce)
		}
	}
	for _, line := range wire.Lines[1:] {
		if lane := f.lanes.Mask(line); lane != 0 {
			add(line, lane, 0)
		}
	}
	return outcome
}

// OneWireAdvice is for a capture without DO in which DI carries what looks like keys.
func (f *Finder) OneWireAdvice() string {
	name := f.nameOf(f.lanes.Mask(wire.DI))
	return fmt.Sprintf("DI seems to carry the answers to the key reads; if DI and DO are one wire, give %s %s", setting.DI.To(name), setting.DO.To(name))
}

// Lines returns the lines that some lanes carry.
func (f *Finder) Lines(lanes trace.Levels) wire.Line { return f.lanes.Pick(lanes) }

func (f *Finder) index(mask trace.Levels) int {
	return slices.IndexFunc(f.info.Channels, func(c trace.Channel) bool { return c.Mask() == mask })
}

// nameOf returns a name by which the user can choose a lane's channel.
func (f *Finder) nameOf(mask trace.Levels) string {
	index := f.index(mask)
	name := f.info.Channels[index].Name
	if _, err := trace.FindChannel(f.info.Channels, name); err != nil || safe.Text(name) != name {
		return strconv.Itoa(index)
	}
	return name
}

// settings spells the options that choose three lanes.
func (f *Finder) settings(lines trio) string {
	return setting.CE.To(f.nameOf(lines[0])) + " " + setting.CL.To(f.nameOf(lines[1])) + " " + setting.DI.To(f.nameOf(lines[2]))
}

func (f *Finder) noteRival(rival trio) {
	f.notes = append(f.notes, "other channels carry CCB frames too, and were not decoded: "+f.settings(rival))
}

func (f *Finder) remarkOn(c choice) {
	for _, rival := range c.rivals {
		f.noteRival(rival)
	}
	if c.skipped.HadFrames {
		f.doubts = append(f.doubts, fmt.Sprintf("the traffic before %s held no recognisable frame and was not checked; to check it, give %s",
			words.Instant(c.head[0].Time), f.settings(c.trios[0])))
	}
}

// NoBus returns the error for a capture without a bus, of which a survey has been made.
func (f *Finder) NoBus(survey Survey) error {
	switch {
	case survey.OtherBus != "":
		return fmt.Errorf("%w: the capture looks like %s", ErrNoBus, survey.OtherBus)
	case len(f.info.Channels) < len(trio{}) && survey.Advice == "":
		return fmt.Errorf("%w: it takes CE, CL and DI, and the capture has %s", ErrNoBus, words.Count(len(f.info.Channels), "channel"))
	case survey.Advice != "":
		return fmt.Errorf("%w: %s", ErrNoBus, survey.Advice)
	}
	return UnlistedError{fmt.Errorf("%w: no three channels behave like CE, CL and DI. If they were captured, name them with %s, %s and %s",
		ErrNoBus, setting.CE, setting.CL, setting.DI)}
}

// UnlistedError adds to an error how to list the channels, for a reader who does not see them.
type UnlistedError struct{ Err error }

func (e UnlistedError) Error() string {
	return fmt.Sprintf("%v; %s lists the channels", e.Err, setting.ListChannels)
}

func (e UnlistedError) Unwrap() error { return e.Err }

const mostChoices = 8

func (f *Finder) noChoice(trios []trio) error {
	if len(trios) == 0 {
		return f.NoBus(f.Survey())
	}
	var choices strings.Builder
	for _, lines := range trios[:min(len(trios), mostChoices)] {
		choices.WriteString("\n  " + f.settings(lines))
	}
	return fmt.Errorf("the channels are %w: more than one set carries CCB frames. Choose one:%s", ErrAmbiguous, choices.String())
}

func (f *Finder) ambiguousDO(candidates trace.Levels) error {
	var choices strings.Builder
	for lane := range lanes(candidates) {
		choices.WriteString("\n  " + setting.DO.To(f.nameOf(1<<lane)))
	}
	return fmt.Errorf("DO is %w: more than one channel answers the key reads. Choose one:%s", ErrAmbiguous, choices.String())
}
