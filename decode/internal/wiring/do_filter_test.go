package wiring

import (
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// filteredLanes are the lanes for [filteredChanges]. Lane 0 is the one that may be DO.
var filteredLanes = wire.Lanes{Masks: [len(wire.Lines)]trace.Levels{0b0010, 0b0100, 0b1000}}

// filteredChanges plays one step each microsecond, with lane 0 high at first. E, c and i flip
// CE, CL and DI, o flips lane 0, z makes it unknown or high again, and a dot waits.
func filteredChanges(steps string) []trace.Change {
	changes := []trace.Change{{Levels: 1}}
	for _, step := range steps {
		change := changes[len(changes)-1]
		change.Time += trace.Microsecond
		change.Levels ^= map[rune]trace.Levels{'o': 0b0001, 'z': 0b0001, 'E': 0b0010, 'c': 0b0100, 'i': 0b1000}[step]
		if step == 'z' {
			change.Unknown ^= 1
		}
		changes = append(changes, change)
	}
	return changes
}

func TestWhatRulesALaneOutAsDO(t *testing.T) {
	// Two bytes of clocks make a frame, and DO has 100 µs to settle after it.
	clocks, rest := strings.Repeat("c", 32), strings.Repeat(".", 100)
	frame := "E" + clocks + "E"
	for _, test := range []struct {
		name, steps       string
		mayRead, excluded bool
	}{
		{name: "falling twice in a write", steps: "E" + clocks + "ooo", excluded: true},
		{name: "once", steps: "E" + clocks + "oo"},
		{name: "rising twice there, and falling once", steps: "oE" + clocks + "ooo"},
		{name: "before a frame's worth of clocks", steps: "E" + clocks[1:] + "ooo"},
		{name: "in what may be a read", steps: "E" + clocks + "ooo", mayRead: true},
		{name: "among clocks without CE", steps: clocks + "ooo"},
		{name: "becoming unknown is no fall", steps: "E" + clocks + "zzz"},
		{name: "DI is no candidate", steps: "E" + clocks + "iiii"},

		{name: "rising twice at rest", steps: "o" + frame + rest + "ooo", excluded: true},
		{name: "the first time as it may still settle", steps: "o" + frame + rest[1:] + "ooo"},
		{name: "falling twice there, and rising once", steps: frame + rest + "ooo"},
		{name: "once at rest and once in a write", steps: "E" + clocks + "oE" + rest + "o", excluded: true},
		{name: "after CL has gone to rest", steps: frame + "c" + rest + "oooo", excluded: true},
		{name: "after an address has begun", steps: frame + "cc" + rest + "oooo"},
		{name: "while CE is high", steps: frame + "E" + rest + "oooo"},
		{name: "after a frame and an empty pulse", steps: frame + "EE" + rest + "oooo", excluded: true},
		{name: "before any frame", steps: rest + "oooo"},
		{name: "after a shorter pulse", steps: "E" + clocks[1:] + "E" + rest + "oooo"},
		{name: "after clocks and an empty pulse", steps: clocks + "EE" + rest + "oooo"},
	} {
		var filter doFilter
		changes := filteredChanges(test.steps)
		filter.feed(&filteredLanes, changes[0], changes[1:], test.mayRead)
		if filter.excluded != trace.Levels(count(test.excluded)) {
			t.Errorf("%s: lanes %04b are ruled out", test.name, filter.excluded)
		}
	}
}
