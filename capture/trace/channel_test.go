package trace_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

func TestFindChannel(t *testing.T) {
	channels := []trace.Channel{
		{Name: "CE", Aliases: []string{"top.lcd.ce"}}, {Name: "ce"}, {Name: "0"}, {Name: "Clock"}, {Name: "\x1b[2J"},
	}
	checkParser(t, func(name string) (int, error) { return trace.FindChannel(channels, name) },
		map[string]int{"CE": 0, "ce": 1, "TOP.LCD.CE": 0, "clock": 3, "0": 2, "3": 3},
		map[string][]string{
			`give the index of one: 0 "CE", 1 "ce"`:                              {"Ce"},
			`a name or an index from: 0 "CE", 1 "ce", 2 "0", 3 "Clock", 4 "\x1b`: {"DI", "5", "-1", ""},
		})
}

func TestALongListOfChannelsIsCut(t *testing.T) {
	checkParser(t, func(name string) (int, error) { return trace.FindChannel(make([]trace.Channel, 100), name) },
		map[string]int{"99": 99}, map[string][]string{`15 "", and 84 more`: {"CE"}})
}

func TestMask(t *testing.T) {
	for lane, want := range map[int]trace.Levels{0: 1, 3: 8, 63: 0x8000_0000_0000_0000, trace.NoLane: 0} {
		if got := (trace.Channel{Lane: lane}).Mask(); got != want {
			t.Errorf("lane %d: %#x", lane, got)
		}
	}
}
