package update_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/update"
)

const (
	ms  = trace.Millisecond
	all = fit.Blocks(0b111)
)

// parse reads a script of writes. A to C are the blocks, each 1 ms long and in
// lower case if it changes something; a number is a pause in ms; and x is a
// broken write, which is left without a block.
func parse(script string) []update.Write {
	var writes []update.Write
	var now trace.Time
	for word := range strings.FieldsSeq(script) {
		if pause, err := strconv.Atoi(word); err == nil {
			now += trace.Time(pause) * ms
			continue
		}
		for _, letter := range word {
			w := update.Write{Start: now, End: now + ms, Changes: letter >= 'a'}
			if letter != 'x' {
				w.Block = 1 << (letter&^' ' - 'A')
			}
			writes = append(writes, w)
			now += ms
		}
	}
	return writes
}

func letterOf(block fit.Blocks) string { return map[fit.Blocks]string{1: "A", 2: "B", 4: "C"}[block] }

// group spells the updates that are over, with a - after one that is not whole.
func group(t *testing.T, script string, learn bool) (*update.Grouper, string) {
	t.Helper()
	var ended []string
	g := &update.Grouper{Opener: 1, Ended: func(u update.Update) {
		text := ""
		var blocks fit.Blocks
		for _, w := range u.Writes {
			text += letterOf(w.Block)
			blocks |= w.Block
		}
		if !u.Whole {
			text += "-"
		}
		if blocks != u.Blocks || u.Start() != u.Writes[0].Start || u.End() != u.Writes[len(u.Writes)-1].End {
			t.Errorf("%s: %+v", script, u)
		}
		ended = append(ended, text)
	}}
	g.Begin(0)
	writes := parse(script)
	if learn {
		g.Learn(writes)
	}
	for _, w := range writes {
		if w.Block == 0 {
			g.Drop()
			continue
		}
		if opens := g.Opens(w); opens != (g.Open() == 0) {
			t.Errorf("%s: Opens is %t with blocks %b under way", script, opens, g.Open())
		}
		wanted := all &^ g.Open() &^ w.Block
		if complete := g.Add(w, all); complete != (wanted == 0) {
			t.Errorf("%s: Add is %t with blocks %b wanted", script, complete, wanted)
		}
	}
	g.Close()
	return g, strings.Join(ended, " ")
}

func TestWritesAreSortedIntoUpdates(t *testing.T) {
	for _, test := range []struct{ script, want string }{
		{"ABC ABC", "ABC ABC"},
		{"ACB 50 ABC", "ACB ABC"},
		{"AB 50 ABC", "AB- ABC"},
		{"ABBC", "ABBC"},
		{"ABC 50 B 50 B 50 ABC", "ABC B- B- ABC"},
		{"A" + strings.Repeat("B", 30) + "C", "A" + strings.Repeat("B", 14) + "C"},
		{"A" + strings.Repeat("B", 15) + "C", "A" + strings.Repeat("B", 14) + "C"},

		// The capture may cut its first and its last.
		{"BC 50 ABC", "ABC"},
		{"ABC 50 AB", "ABC"},

		// The opener may come second, hard on the heels of the first.
		{"ABC 50 BAC", "ABC BAC"},
		{"ABC 50 B 24 AC", "ABC BAC"},
		{"ABC 50 B 25 ABC", "ABC B- ABC"},
		{"ABC 100 B 28 AC", "ABC BAC"},
		{"ABC 100 B 29 ABC", "ABC B- ABC"},

		// After a long pause inside an update, the next write shows whether another began there.
		{"A 40 BC", "ABC"},
		{"A 40 BC 100 ABC", "ABC ABC"},
		{"A 40 B 40 C 40 A 40 B 40 C", "ABC ABC"},
		{"ABC 100 A 40 BCA", "ABC A- BCA"},
		{"ABC 100 A 30 BCA", "ABC ABC"},
		{"ABC 100 A 40 BC 19 A", "ABC A- BCA"},
		{"ABC 100 A 40 BC 20 A", "ABC ABC"},
		{"ABC 100 A 90 BC 27 A", "ABC A- BCA"},
		{"ABC 100 A 90 BC 28 A", "ABC ABC"},
		{"ABC 100 A 40 BCB", "ABC ABC"},
		{"ABC 100 A 40 B 40 CAB", "ABC AB- CAB"},
		{"A 40 BCA", "BCA"},

		// A broken write spoils the update under way, and none before it.
		{"ABC AxC 50 ABC", "ABC ABC"},
		{"A 40 BC x ABC", "ABC ABC"},
		{"A 40 BC x BC 50 ABC", "ABC ABC"},
	} {
		if _, got := group(t, test.script, false); got != test.want {
			t.Errorf("%s: got %q, want %q", test.script, got, test.want)
		}
	}
}

func TestAnUpdateIsUnfinishedIfTheOneBeforeHadMore(t *testing.T) {
	for script, want := range map[string]bool{"ABC": false, "AB": false, "ABC AB": true, "AB 50 AB": false, "AB 50 A": true} {
		if g, _ := group(t, script, false); g.Unfinished() != want {
			t.Errorf("%s: unfinished is %t", script, !want)
		}
	}
}

func TestTheOpenerIsLearnt(t *testing.T) {
	for _, test := range []struct{ script, opener string }{
		{"", "A"},
		{"A", "A"},
		{"BC 50 ABC 50 ABC", "A"},
		{"BA 50 CBA 50 CBA", "C"},
		{"B 50 CBA", "C"},
		{"A 50 BA 50 BA", "B"},
		{"BACBA 50 CBA", "C"},
		{"BA 50 CBACBA 50 CBA", "C"},
		{"2 BA 4 CBA 4 CBA", "C"},
		{"BA 2 CBA 2 CBA", "A"}, // Such a pause may be a key read.
		{"B 10 A 22 C 10 B 10 A 22 CBA", "C"},
		{"B 10 A 20 C 10 B 10 A 20 CBA", "A"},
		{"ABC 50 AB 500 C 50 ABC 50 ABC 50 ABC", "A"},
		{"B 50 CB 50 CB", "A"}, // Without the usual opener, the pauses prove too little.
		{"100 CBA", "C"},
		{"100 C 50 B 50 A", "A"},
		{"101 C 50 B 50 A", "C"},
		{"101 C 50 A", "C"},
		{"1 CBACBACBA 3 CBACBACBA", "C"},
		{"1 CBACBACBA 2 CBACBACBA", "A"},
		{"BACBAC 50 ACB", "A"},

		// A driver that never pauses shows its order by its changes.
		{"CBAcbaCBAcba", "C"},
		{"ACBAcbaCBAcba", "C"},
		{"ABCAbcaBCAbca", "A"},
		{"CBAcBACBAcBA", "A"},
		{"BAbaC", "B"},
	} {
		if g, _ := group(t, test.script, true); letterOf(g.Opener) != test.opener {
			t.Errorf("%s: opens with %s, want %s", test.script, letterOf(g.Opener), test.opener)
		}
	}
}

func TestAFirstRoundThatRestsIsWholeInAnyOrder(t *testing.T) {
	for script, want := range map[string]string{
		"BAC":                          "BAC",
		"BAC 50 ABC 50 ABC":            "BAC ABC ABC",
		"BC 50 ABC 50 ABC":             "ABC ABC",
		"C ABC ABC":                    "ABC ABC",
		"BABC 50 ABC":                  "ABC ABC",
		"BA 10 C 21 ABC 50 ABC 50 ABC": "BAC ABC ABC ABC",
		"BA 10 C 20 ABC 50 ABC 50 ABC": "AC- ABC ABC ABC",
		"100 CBA 100 CBA 100 C 40 BAC": "CBA CBA C- BAC",
	} {
		if _, got := group(t, script, true); got != want {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}
