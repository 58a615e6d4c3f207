package check_test

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// The checker takes what all the earlier stages give, so these tests have
// package decode join them.

const (
	ns = trace.Nanosecond
	us = trace.Microsecond
	ms = trace.Millisecond
)

type script = synth.Script

// These keep a table's rows short.
var (
	frame  = synth.Frame
	raw    = synth.RawFrame
	clocks = synth.Clocks
	wait   = synth.Wait
)

var (
	pattern = synth.Random(1, 126)
	block   = synth.PT6553.Blocks(pattern)
	at42    = synth.PT6553.Address.Bits()
	whole   = synth.CT6523.Blocks(pattern)[0]
)

func updates(c synth.Chip) script { return func(b *synth.Bus) { b.Update(c, pattern) } }

func withBit(bits synth.Bits, offset int) synth.Bits { return bits[:offset] + "1" + bits[offset+1:] }

// recording is a capture that a test may edit.
type recording struct {
	info    trace.Info
	changes []trace.Change
}

// play runs each script at the next whole 10 ms, and the first at 10 ms.
func play(scripts ...script) synth.Capture {
	b := synth.New()
	for _, each := range scripts {
		b.WaitUntil((b.Now()/(10*ms) + 1) * 10 * ms)
		each(b)
	}
	return b.Capture()
}

func recordingOf(c synth.Capture) recording { return recording{c.Info(), slices.Collect(c.Changes())} }
func record(scripts ...script) recording    { return recordingOf(play(scripts...)) }

func (r *recording) Info() trace.Info { return r.info }
func (r *recording) Close() error     { return nil }
func (r *recording) Next() ([]trace.Change, error) {
	batch := r.changes
	r.changes = nil
	if batch == nil {
		return nil, io.EOF
	}
	return batch, nil
}

// edited returns the recording with its changes from one time to another rewritten.
func (r recording) edited(from, to trace.Time, edit func(*trace.Change)) recording {
	r.changes = slices.Clone(r.changes)
	for i := range r.changes {
		if from <= r.changes[i].Time && r.changes[i].Time < to {
			edit(&r.changes[i])
		}
	}
	return r
}

func naming(names ...string) decode.Options { return decode.Options{Chips: chips.Named(names...)} }

// altered names a chip whose file differs from a built-in one.
func altered(name string, alter func(*chip.Chip)) decode.Options {
	c := *naming(name).Chips[0]
	c.Limits = maps.Clone(c.Limits)
	alter(&c)
	return decode.Options{Chips: []*chip.Chip{&c}}
}

func fromPowerOn(options decode.Options) decode.Options {
	options.FromPowerOn = true
	return options
}

func sampled(megahertz trace.Frequency, scripts ...script) recording {
	return recordingOf(play(scripts...).Sampled(megahertz*trace.Megahertz, 0))
}

// unknown puts a simulator's x on a line, for the changes from one time to another.
func (r recording) unknown(line synth.Line, from, to trace.Time) recording {
	return r.edited(from, to, func(c *trace.Change) { c.Unknown = line.Mask() })
}

// judged is a result, and the occurrences on the way to it.
type judged struct {
	*decode.Result
	occurrences map[rule.Name]int
}

func judge(t *testing.T, r recording, options decode.Options) judged {
	t.Helper()
	options.EveryOccurrence = true
	decoder, err := decode.New(&r, options)
	if err != nil {
		t.Fatal(err)
	}
	j := judged{occurrences: map[rule.Name]int{}}
	for event, err := range decoder.Events() {
		if err != nil {
			t.Fatal(err)
		}
		if o, ok := event.(*decode.Occurrence); ok {
			j.occurrences[o.Rule]++
			if o.Waveform != nil {
				t.Errorf("an event of %s has a waveform", o.Rule)
			}
		}
	}
	j.Result = decoder.Result()
	return j
}

// outcome gives the verdict and the findings, with a ? after one that is unresolved.
func (j judged) outcome() string {
	text := string(j.Verdict)
	for _, f := range j.Findings {
		text += " " + string(f.Rule)
		if f.Unresolved {
			text += "?"
		}
	}
	return text
}

// details spells out all that the findings say, and the doubts.
func (j judged) details() string {
	var text strings.Builder
	for _, f := range j.Findings {
		fmt.Fprintf(&text, "%d in %d, frame %d %s %s bit %s: %s; %s %s\n", f.Count, f.Frames, f.Frame, f.Address, f.Block, f.Bit, f.Message, f.Help, f.Caveat)
		if w := f.Waveform; w != nil {
			fmt.Fprintf(&text, "[%s] %s over %s\n", w.Lines, w.Label, w.To-w.From)
		}
	}
	return text.String() + strings.Join(j.Doubts, "\n")
}

func (j judged) row(name rule.Name) decode.RuleResult {
	for _, row := range j.Chips[0].Rules {
		if row.Rule == name {
			return row
		}
	}
	return decode.RuleResult{}
}

// want compares the outcome, looks for parts of the details, and sees that the
// findings agree with the tallies and the events.
func (j judged) want(t *testing.T, outcome string, parts ...string) {
	t.Helper()
	if j.outcome() != outcome {
		t.Fatalf("got %q, want %q (error %v)\n%s", j.outcome(), outcome, j.Err, j.details())
	}
	for _, part := range parts {
		if !strings.Contains(j.details(), part) {
			t.Errorf("no %q in\n%s", part, j.details())
		}
	}
	counts := map[rule.Name]int{}
	for _, f := range j.Findings {
		counts[f.Rule] += f.Count
		if f.Message == "" || f.Frames < 1 || f.Time < j.Start || f.Time > j.End || f.First.Time > f.Time || f.Count == 1 && f.First != f.Place {
			t.Errorf("%s is badly placed or worded: %+v", f.Rule, f)
		}
		if w := f.Waveform; w != nil && (len(w.Edges) == 0 || w.From > w.To || w.Label == "" || !inOrder(w.Edges)) {
			t.Errorf("%s has a bad waveform: %+v", f.Rule, w)
		}
		if len(j.Chips) != 1 {
			continue
		}
		if row := j.row(f.Rule); f.Unresolved && (row.Unresolved != f.Count || f.Severity != rule.Warning) || !f.Unresolved && row.Violations != f.Count {
			t.Errorf("%s has the finding %+v and the row %+v", f.Rule, f, row)
		}
	}
	if !maps.Equal(counts, j.occurrences) {
		t.Errorf("the findings count %v, and the events %v", counts, j.occurrences)
	}
}

func inOrder(edges []decode.Edge) bool {
	for i := 1; i < len(edges); i++ {
		if edges[i].Time <= edges[i-1].Time {
			return false
		}
	}
	return true
}

// ruleCase is a capture and how it is judged, what it should come to, and parts of what should be said of it.
type ruleCase struct {
	name    string
	options decode.Options
	capture recording
	outcome string
	says    []string
}

func runRules(t *testing.T, cases []ruleCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { judge(t, c.capture, c.options).want(t, c.outcome, c.says...) })
	}
}
