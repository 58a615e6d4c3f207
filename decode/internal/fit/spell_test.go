package fit_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
)

func TestClocksSpellAFrameOnlyIfItStandsApart(t *testing.T) {
	shapes := []fit.Shape{{Address: 0x42, Clocks: 4}, {Address: 0x43, Clocks: 2}}
	// W and R are frames and x three other clocks.
	spelling := strings.NewReplacer("W", "010000101111", "R", "1100001011", "x", "111")
	for text, want := range map[string]string{
		"W": "0", "<W": "", "W>": "", "11W11": "2", "xW": "", "Wx": "", "x|W|x": "3", "x,W|x": "", "x|W,x": "", "<1|R|1>": "1",
		"WR": "0+ 12+", "WWx": "0+", "xWW": "15+", "xWWx": "", "W|W": "0+ 12+", "W|1|R": "0 13", "01000010111": "", "x|0100|00101111|x": "",
		"WRW": "0+ 12+ 22+", "x|0|10000101111|x": "",
	} {
		var found []string
		for frame := range clocksOf(spelling.Replace(text)).Frames(shapes) {
			found = append(found, strconv.Itoa(frame.First)+map[bool]string{true: "+"}[frame.Chained])
		}
		if got := strings.Join(found, " "); got != want {
			t.Errorf("%s: frames at %q, want %q", text, got, want)
		}
	}
}

func TestAClockBelongsToOneFrame(t *testing.T) {
	// From their second on, the clocks also spell 21H.
	shapes := []fit.Shape{{Address: 0x42, Clocks: 4}, {Address: 0x21, Clocks: 3}}
	got := slices.Collect(clocksOf("010000100111").Frames(shapes))
	if want := []fit.Spelled{{Shape: shapes[0], End: 12}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheSearchForFramesCanStopEarly(t *testing.T) {
	for frame := range clocksOf("0100001011|0100001011").Frames([]fit.Shape{{Address: 0x42, Clocks: 2}}) {
		if frame.First != 0 {
			t.Errorf("the first frame is at %d", frame.First)
		}
		break
	}
}
