package merge

import (
	"errors"
	"io"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/internal/sourcetest"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// flipping is low at its first time, flips at the others but the last, and ends with end.
func flipping(lane int, end error, times ...trace.Time) Part {
	next := 0
	return NewLine(lane, func(line *Line) error {
		switch next++; next {
		case 1:
			line.Set(times[0], false)
		case len(times):
			line.Hold(times[next-1])
			return end
		default:
			line.Flip(times[next-1])
		}
		return nil
	})
}

func read(t *testing.T, parts ...Part) sourcetest.Result {
	t.Helper()
	info := trace.Info{Channels: []trace.Channel{{Lane: 0}, {Lane: 1}}}
	return sourcetest.Read(t, func() (trace.Source, error) { return New(func() trace.Info { return info }, parts), nil })
}

func TestLanesAreUnknownOutsideTheirTimes(t *testing.T) {
	got := read(t, flipping(0, io.EOF, 0, 20, 25, 25, 50), flipping(1, io.EOF, 10, 20, 30)).Clean(t)
	sourcetest.Equal(t, got.Changes, []trace.Change{
		{Time: 0, Unknown: 2}, {Time: 10}, {Time: 20, Levels: 3}, {Time: 30, Levels: 1, Unknown: 2}, {Time: 50, Levels: 1, Unknown: 2},
	})
}

func TestNothingFollowsOneLanesDamage(t *testing.T) {
	got := read(t, flipping(0, io.EOF, 0, 5, 40, 50), flipping(1, errors.New("damaged"), 0, 20, 30))
	got.Failed(t, "damaged")
	sourcetest.Equal(t, got.Changes, []trace.Change{{}, {Time: 5, Levels: 1}, {Time: 20, Levels: 3}, {Time: 30, Levels: 3}})
}
