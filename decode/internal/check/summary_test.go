package check_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestErrorsAreListedBeforeWarningsAndNotes(t *testing.T) {
	j := judge(t, record(inMode(synth.PT6553), keys(1, 2, 6), frame(0x42, withBit(block[1], 50)), frame(0x52, block[0])), naming("pt6553"))
	var severities []rule.Severity
	for _, f := range j.Findings {
		severities = append(severities, f.Severity)
	}
	if want := []rule.Severity{rule.Error, rule.Warning, rule.Note}; !slices.Equal(slices.Compact(severities), want) {
		t.Errorf("%s has the severities %v", j.outcome(), severities)
	}
}

func TestAChipRecognisedFromLittleIsInDoubt(t *testing.T) {
	tune := frame(0x28, "100111111100000000100000")
	for _, test := range []struct {
		name    string
		capture recording
		options decode.Options
		doubt   string
	}{
		{"one frame", record(tune), decode.Options{}, "from only 1 frame,"},
		{"two", record(tune, tune), decode.Options{}, "from only 2 frames"},
		{"three", record(tune, tune, tune), decode.Options{}, ""},
		{"one, of a named chip", record(tune), naming("lc72131"), ""},
	} {
		j := judge(t, test.capture, test.options)
		doubts := strings.Join(j.Doubts, "\n")
		if !strings.Contains(doubts, test.doubt) || test.doubt == "" && doubts != "" || test.doubt != "" && j.Verdict == decode.Pass {
			t.Errorf("%s: %s, with the doubts %q", test.name, j.outcome(), doubts)
		}
	}
}

func TestATimingRowHasItsViolationsAndTheirSpread(t *testing.T) {
	fast := timed(func(t *synth.Timing) { t.TWH = 100 * ns }, frame(0x42, block[0]))
	options := naming("pt6553")
	options.Histograms = true
	row := judge(t, record(fast), options).row("twh")
	binned := 0
	for _, bin := range row.Histogram {
		binned += bin.Count
	}
	if row.Violations == 0 || binned != row.Count {
		t.Errorf("%d in the histogram of %+v", binned, row)
	}
}
