package check_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// swing returns a line that settles at two levels, and moves between them at
// so much time a volt. Its reported edge is at 2.5 V.
func swing(low, high trace.Voltage, perVolt trace.Time) *trace.Analog {
	a := &trace.Analog{Low: &low, High: &high}
	for level := trace.Voltage(0); level < 8; level += 0.5 {
		rise := trace.Crossing{Level: level, Passed: 10, After: trace.Time(float64(level-2.5) * float64(perVolt))}
		if level < low || level > high {
			rise = trace.Crossing{Level: level}
		}
		fall := rise
		fall.After = -rise.After
		a.Rises = append(a.Rises, rise)
		a.Falls = append(a.Falls, fall)
	}
	return a
}

// probed gives the channels from CE on their volts.
func probed(r recording, lines ...*trace.Analog) recording {
	r.info.Channels = slices.Clone(r.info.Channels)
	for i, analog := range lines {
		r.info.Channels[i].Analog = analog
	}
	return r
}

func supplied(name string, vdd trace.Voltage) decode.Options {
	options := naming(name)
	options.VDD = vdd
	return options
}

// A PT6553 takes 4.5 to 6 V, with VIH at 0.8 VDD, VIL at 0.2 VDD, and inputs up to VDD + 0.3 V.
func TestLevels(t *testing.T) {
	sound := swing(0, 5, 0)
	runts := func(passed, missed int) *trace.Analog {
		a := swing(0, 5, 0)
		for i := range a.Rises {
			a.Rises[i].Passed, a.Rises[i].Missed = passed, missed
		}
		return a
	}
	type lines = []*trace.Analog
	for _, test := range []struct {
		vdd     trace.Voltage
		lines   lines
		outcome string
		says    string
	}{
		{5, lines{sound, sound, sound, sound}, "pass", ""},
		{5, lines{sound, swing(0, 3.3, 0)}, "fail vih", "CL settles at 3.3 V; PT6553 takes at least 4 V at a supply of 5 V"},
		{5, lines{swing(0, 3.96, 0)}, "fail vih", ""},
		{5, lines{swing(0, 3.98, 0)}, "unresolved", "too near the limit"},
		{5, lines{swing(0, 4.02, 0)}, "unresolved", ""},
		{5, lines{swing(0, 4.04, 0)}, "pass", ""},
		{5, lines{swing(1.04, 5, 0)}, "fail vil", "at most 1 V"},
		{5, lines{swing(0.96, 5, 0)}, "pass", ""},
		{5, lines{swing(0, 5.34, 0)}, "fail overvoltage", ""},
		{5, lines{nil, nil, nil, swing(0, 5.34, 0)}, "fail overvoltage", "DO settles"},
		{5, lines{nil, nil, nil, swing(2, 3.3, 0), swing(0, 9, 0), swing(0, 9, 0)}, "pass", ""},
		{0, lines{swing(0, 3.3, 0)}, "pass vih", "at least 3.6 V at any legal supply, 4.5 V to 6 V"},
		{0, lines{swing(1.1, 3.7, 0), swing(0, 6.2, 0)}, "pass", ""},
		{0, lines{swing(1.3, 6.4, 0)}, "pass vil overvoltage", ""},
		{5, lines{runts(4, 5)}, "fail vih", "turns back short of the limit in 5 of 9 pulses"},
		{5, lines{runts(5, 5)}, "unresolved", ""},
		{5, lines{runts(5, 1)}, "unresolved", "in 1 of 6 pulses"},
		{5, lines{swing(0, 0.5, 0)}, "pass", "check the probes' scale"},
		{5, lines{swing(-2.5, 2.5, 0)}, "pass", "check the probes' scale"},
		{5, lines{swing(-0.5, 1.2, 0)}, "fail vih", ""},
		{5, lines{sound, swing(0, 0.5, 0)}, "unresolved", "CL seems to have the wrong scale"},
		{5, lines{{}}, "pass", "no line settles"},
		{5, lines{{High: sound.High}}, "pass", "1 checked"},
		{5, lines{{Rises: sound.Rises}}, "pass", "1 checked"},
		{5, lines{sound, swing(0, 0.5, 0), swing(0, 0.5, 0)}, "unresolved", "3 checked"},
		{4.5, nil, "pass", ""},
		{6, nil, "pass", ""},
		{4.49, nil, "fail supply", "the supply is given as 4.49 V, PT6553 needs 4.5 V to 6 V"},
		{6.01, nil, "fail supply", ""},
	} {
		j := judge(t, probed(withPins(updates(synth.PT6553)), test.lines...), supplied("pt6553", test.vdd))
		row := j.row("vih")
		if text := fmt.Sprintf("%s%s%s; %d checked", j.details(), row.Unmeasured, row.Unsettled, row.Count); j.outcome() != test.outcome || !strings.Contains(text, test.says) || (j.row("supply").Count == 1) != (test.vdd > 0) || (row.Unsettled == "") != (row.Unresolved == 0) {
			t.Errorf("got %s, want %s with %q: %s", j.outcome(), test.outcome, test.says, text)
		}
	}
	low := swing(0, 3.3, 0)
	judge(t, probed(withPins(updates(synth.PT6584)), nil, nil, nil, nil, low, low), supplied("pt6584", 5)).want(t, "fail vih", ": RES settles at 3.3 V;")
	judge(t, probed(withPins(updates(synth.CT6523)), nil, nil, nil, swing(0, 9, 0), low, low), supplied("ct6523", 5)).want(t, "fail vih", ": INH settles at 3.3 V;")
	inverted := supplied("pt6553", 5)
	inverted.Invert = decode.DI
	judge(t, probed(recordingOf(play(updates(synth.PT6553)).Inverted(synth.DI)), sound, sound, low), inverted).want(t, "pass")
}

func TestSlowEdgesTakeFromSetupAndHold(t *testing.T) {
	capture := record(timed(func(t *synth.Timing) { *t = synth.Uniform(300 * ns) }, updates(synth.PT6553)))
	// From 2.5 V, VIL and VIH are 1.5 V away: 15 ns on CE, 30 ns on CL and 60 ns on DI.
	ce, cl, di := swing(0, 5, 10*ns), swing(0, 5, 20*ns), swing(0, 5, 40*ns)
	worst := func(j judged) string {
		var times []string
		for _, name := range []rule.Name{rule.TDS, rule.TDH, rule.TWH, rule.TWL, rule.TCP, rule.TCS, rule.TCH} {
			times = append(times, strconv.Itoa(int(math.Round(j.row(name).Worst.Nanoseconds()))))
		}
		return strings.Join(times, " ") + fmt.Sprint(" between ", j.Chips[0].VIL, " and ", j.Chips[0].VIH)
	}
	const plain = "300 300 300 300 300 300 300 between 0 V and 0 V"
	for _, test := range []struct {
		vdd     trace.Voltage
		capture recording
		want    string
	}{
		{5, probed(capture, ce, cl, di), "210 210 300 300 255 255 255 between 1 V and 4 V"},
		// VIL and VIH are now 1.4 V and 1.9 V from the edge, and lie between the ladder's steps.
		{5.5, probed(capture, swing(0, 6, 10*ns), swing(0, 6, 20*ns), swing(0, 6, 40*ns)), "196 186 290 310 258 253 243 between 1.1 V and 4.4 V"},
		{0, probed(capture, ce, cl, di), plain},
		{5, probed(capture, ce, cl), plain},
		{5, probed(capture, ce, cl, swing(0, 3.3, 40*ns)), plain},
		{5, probed(capture, ce, cl, &trace.Analog{Rises: di.Rises}), plain},
		{5, probed(capture, ce, cl, &trace.Analog{Falls: di.Falls}), plain},
	} {
		if got := worst(judge(t, test.capture, supplied("pt6553", test.vdd))); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
	slow := swing(0, 5, 80*ns)
	judge(t, probed(capture, ce, cl, slow), supplied("pt6553", 5)).want(t, "fail tds tdh", "setup is 150 ns, PT6553 needs at least 160 ns; slow edges take 150 ns from it; Wait at least 10 ns longer")
	for i := range slow.Rises {
		slow.Rises[i].Spread, slow.Falls[i].Spread = 11*ns, 11*ns
	}
	judge(t, probed(capture, ce, cl, slow), supplied("pt6553", 5)).want(t, "unresolved")
	// Edges that take 360 ns from 300 ns leave none, and the help makes up for all of it and for their spread.
	slower := swing(0, 5, 220*ns)
	for i := range slower.Rises {
		slower.Rises[i].Spread, slower.Falls[i].Spread = 11*ns, 11*ns
	}
	judge(t, probed(capture, ce, cl, slower), supplied("pt6553", 5)).want(t, "fail tds tdh", "slow edges take 360 ns from it; Wait at least 231 ns longer")
}
