package diff_test

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/ccbdecode/ccbdecode/capture"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/report"
	"github.com/ccbdecode/ccbdecode/report/diff"
)

const (
	ms       = trace.Millisecond
	fixtures = "../../fixtures/"
)

// act is one thing that a scripted bus does.
type act func(*synth.Bus)

// script does each act, with 100 ms of rest around it.
func script(acts ...act) synth.Capture {
	return synth.Stream(func(bus *synth.Bus) {
		for _, act := range acts {
			bus.Wait(100 * ms)
			act(bus)
		}
		bus.Wait(100 * ms)
	})
}

// quickly makes one act of several, 5 ms apart.
func quickly(acts ...act) act {
	return func(bus *synth.Bus) {
		for _, act := range acts {
			act(bus)
			bus.Wait(5 * ms)
		}
	}
}

func shows(lit ...int) act { return showsOn(synth.PT6553, lit...) }

func showsOn(c synth.Chip, lit ...int) act {
	return func(bus *synth.Bus) { bus.Update(c, synth.Lit(lit...)) }
}

func blocks(order []int, lit ...int) act {
	return func(bus *synth.Bus) {
		for _, dd := range order {
			bus.Block(synth.PT6553, dd, synth.Lit(lit...))
		}
	}
}

func keys(down ...int) act { return func(bus *synth.Bus) { bus.Press(down...) } }

func open(t *testing.T, path string) trace.Source {
	t.Helper()
	source, err := capture.Open(path, capture.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = source.Close() })
	return source
}

func input(t *testing.T, name string, source trace.Source) diff.Input {
	t.Helper()
	return inputWith(t, name, source, decode.Options{})
}

func inputWith(t *testing.T, name string, source trace.Source, options decode.Options) diff.Input {
	t.Helper()
	decoder, err := decode.New(source, options)
	if err != nil {
		t.Fatal(err)
	}
	return diff.Input{Name: name, Decoder: decoder}
}

// outcome is a comparison with its text on one line.
type outcome struct {
	differs    bool
	text, json string
}

func compare(t *testing.T, a, b trace.Source, p *panel.Panel) outcome {
	t.Helper()
	comparison, err := diff.Compare(input(t, "a\x1b"+strings.Repeat("a", 90), a), input(t, "b", b), p)
	if err != nil {
		t.Fatal(err)
	}
	var text, object strings.Builder
	if err := comparison.WriteText(&text, report.Options{}); err != nil {
		t.Fatal(err)
	}
	if err := comparison.WriteJSON(&object); err != nil || !json.Valid([]byte(object.String())) || strings.Count(object.String(), "\n") != 1 {
		t.Fatalf("%v: %s", err, &object)
	}
	for line := range strings.Lines(text.String()) {
		if utf8.RuneCountInString(line) > 81 || strings.Contains(line, "\x1b") {
			t.Errorf("unfit for a terminal: %q", line)
		}
	}
	return outcome{comparison.Differs(), strings.Join(strings.Fields(text.String()), " "), object.String()}
}

func (o outcome) want(t *testing.T, differs bool, parts ...string) {
	t.Helper()
	if o.differs != differs {
		t.Errorf("differs is %t: %s", o.differs, o.text)
	}
	for _, part := range parts {
		if !strings.Contains(o.text+o.json, part) {
			t.Errorf("no %q in\n%s\n%s", part, o.text, o.json)
		}
	}
}
