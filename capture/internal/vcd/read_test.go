package vcd

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// outcome is everything that a reader gives.
type outcome struct {
	Info    trace.Info
	Changes []trace.Change
	Err     string
}

func drain(source trace.Source, err error) (got outcome) {
	if err != nil {
		return outcome{Err: err.Error()}
	}
	defer source.Close()
	for err == nil {
		var batch []trace.Change
		batch, err = source.Next()
		got.Changes = append(got.Changes, batch...)
	}
	if got.Info = source.Info(); !errors.Is(err, io.EOF) {
		got.Err = err.Error()
	}
	return got
}

func read(text string, opts format.Options) outcome {
	return drain(Open(strings.NewReader(text), opts))
}

func mustRead(t *testing.T, text string, opts format.Options) outcome {
	t.Helper()
	got := read(text, opts)
	if got.Err != "" {
		t.Fatal(got.Err)
	}
	return got
}

// edges counts each channel's edges, from the changes where it has a lane.
func (o outcome) edges() []int64 {
	counts := make([]int64, len(o.Info.Channels))
	for index, channel := range o.Info.Channels {
		counts[index] = channel.Edges
		if channel.Lane == trace.NoLane {
			continue
		}
		var last trace.Levels
		known := false
		for _, change := range o.Changes {
			if level := change.Levels & channel.Mask(); change.Unknown&channel.Mask() == 0 {
				if known && level != last {
					counts[index]++
				}
				last, known = level, true
			}
		}
	}
	return counts
}

// dump makes a file with ticks of 1 ns. Its declarations start on line 2.
func dump(declarations, body string) string {
	return "$timescale 1 ns $end\n" + declarations + "$enddefinitions $end\n" + body
}
