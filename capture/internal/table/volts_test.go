package table

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// scopeRows has a noisy line that idles low and then flips every 50 samples.
func scopeRows(head, row string, idle, flips int, start, step, high float64) string {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte(head)
	for sample := range idle + 50*flips {
		volts := high * random.NormFloat64() / 60
		if sample >= idle && (sample-idle)/50%2 == 0 {
			volts += high
		}
		text = fmt.Appendf(text, row, start+step*float64(sample), volts)
	}
	return string(text)
}

func TestVolts(t *testing.T) {
	const tektronix = "Model,MDO4104C\nWaveform Type,ANALOG\nSample Interval,%s\n,,\nTIME,CH1\n"
	for _, want := range []struct {
		name, head, row, note string
		idle                  int
		start, high           float64
		threshold             trace.Voltage
	}{
		{name: "idle past the head", head: "x-axis,1\nsecond,Volt\n", row: "%.7E,%+.2E\n", idle: 100_000, high: 3.3, note: "threshold 1.6"},
		{name: "millivolts", head: "Zeit;Kanal A\n(s);(mV)\n\n", row: "%.8f;%.2f\n", idle: 100, high: 5000, note: "threshold 2.5"},
		{name: "no units", head: "Time [s],CL\n", row: "%.8f,%.3f\n", idle: 100, high: 5, note: "threshold 2.5"},
		{name: "given threshold", head: "Time [s],CL\n", row: "%.8f,%.3f\n", idle: 100, high: 5, threshold: 2, note: "2 V as given"},
		{name: "times coarser than the samples", head: fmt.Sprintf(tektronix, "2e-08"), row: "%.5e,%.2f\n", idle: 1003, start: 0.01, high: 5},
		{name: "samples left out", head: fmt.Sprintf(tektronix, "2e-09"), row: "%.5e,%.2f\n", idle: 100, high: 5, note: "further apart"},
	} {
		var options format.Options
		if want.threshold != 0 {
			options.Threshold = &want.threshold
		}
		got := read(scopeRows(want.head, want.row, want.idle, 20, want.start, 20e-9, want.high), options)
		start := trace.Time(want.start * float64(trace.Second))
		changes := []trace.Change{at(start, 0)}
		for flip := range 20 {
			changes = append(changes, at(start+trace.Time(want.idle+50*flip)*20*ns, trace.Levels(1-flip%2)))
		}
		changes = append(changes, at(start+trace.Time(want.idle+999)*20*ns, 0))
		if got.err != nil || !slices.Equal(got.changes, changes) {
			t.Errorf("%s: changes %d, error %v", want.name, got.changes, got.err)
		}
		if r := got.info.Resolution; got.info.Format != "scope-csv" || r.Period != 20*ns || r.Rounding != 0 || !strings.Contains(got.notes(), want.note) {
			t.Errorf("%s: a %s, resolution %v, notes %s", want.name, got.info.Format, r, got.notes())
		}
	}
}

func TestMissingRowsAreNotHiddenByTheStatedInterval(t *testing.T) {
	const head = "Sample Interval,1e-06\nTIME,CH1\n"
	text := scopeRows(head, "%.6f,%.2f\n", 20_000, 2, 0, 1e-6, 5) + scopeRows("", "%.6f,%.2f\n", 10, 1, 0.5, 1e-6, 5)
	if got := read(text, format.Options{}); got.err != nil || len(got.changes) != 5 || got.changes[3] != at(500_010*us, 1) {
		t.Errorf("changes %v, error %v", got.changes, got.err)
	}
}
