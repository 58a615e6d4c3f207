package check_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func withSetup(tds trace.Time) script {
	return timed(func(t *synth.Timing) { t.TDS = tds }, frame(0x42, blank[0]))
}

func TestAWaveformHasEveryEdgeOfItsLinesAndFourOnEachSide(t *testing.T) {
	change := func(change func(*synth.Timing)) recording {
		return record(normal, timed(change, frame(0x42, block[0])))
	}
	afterCE := func(b *synth.Bus) {
		b.Glitch(synth.DI, 256*us+50*ns, us)
		timed(func(t *synth.Timing) { t.TCH = 20 * ns }, frame(0x42, blank[0]))(b)
	}
	for _, test := range []struct {
		rule    rule.Name
		capture recording
		// A frame has no edges after its end.
		after int
	}{
		{rule.TCS, change(func(t *synth.Timing) { t.TCS = 100 * ns }), 4},
		{rule.TCH, change(func(t *synth.Timing) { t.TCH = 100 * ns }), 0},
		{rule.TDH, record(normal, afterCE), 0},
		{rule.FrameLength, record(normal, frame(0x42, block[0][1:])), 0},
	} {
		f := judge(t, test.capture, naming("pt6553")).Findings[0]
		w := f.Waveform
		var all, got []trace.Time
		for i, c := range test.capture.changes[1:] {
			if decode.Line(c.Levels^test.capture.changes[i].Levels)&w.Lines != 0 {
				all = append(all, c.Time)
			}
		}
		for _, edge := range w.Edges {
			got = append(got, edge.Time)
		}
		want := all[slices.Index(all, w.From)-4 : slices.Index(all, w.To)+1+test.after]
		if f.Rule != test.rule || !slices.Equal(got, want) {
			t.Errorf("%s: got %s, want %s", f.Rule, got, want)
		}
	}
}

func TestATimeThatEndsAfterItsFrameIsPlacedInThatFrame(t *testing.T) {
	pt := naming("pt6553")
	// DO stays low from the read on.
	stuck := func(then ...script) recording {
		r := record(append([]script{normal, keys(7)}, then...)...)
		return r.edited(81*ms+190*us, trace.MaxTime, func(c *trace.Change) { c.Levels &^= synth.DO.Mask() })
	}
	lastBit := func(b *synth.Bus) {
		b.Glitch(synth.DI, 672*us+50*ns, us)
		timed(func(t *synth.Timing) { t.TCH = 20 * ns }, frame(0x41, synth.Zeros(160)))(b)
	}
	runRules(t, []ruleCase{
		{"until the end", pt, stuck(), "fail tdr", says("frame 4 43H", "DO rise time is over")},
		{"until the next frame", pt, stuck(frame(0x42, block[0])), "fail tdr", says("frame 4 43H", "DO rise time is over 8.")},
		{"the last bit's hold", naming("ct6523"), record(lastBit), "fail tdh tch", says("bit 160 (ignored): data hold")},
	})
}

func TestTheWorstCaseMustBeWorseByOverHalfASample(t *testing.T) {
	for second, want := range map[trace.Time]int{100 * ns: 4, 96 * ns: 4, 95 * ns: 4, 94 * ns: 5} {
		capture := record(normal, withSetup(100*ns), withSetup(second))
		capture.info.Resolution.Period = 10 * ns
		if got := judge(t, capture, naming("pt6553")).Findings[0].Frame; got != want {
			t.Errorf("with a second setup of %s, frame %d is shown", second, got)
		}
	}
	gaps := flawed(trace.Gap, synth.CE, 12*ms, 15*ms)
	gaps.info.Flaws = append(gaps.info.Flaws, trace.Flaw{Kind: trace.Gap, Lanes: synth.CE.Mask(), From: 16 * ms, To: 18 * ms})
	j := judge(t, gaps, naming())
	j.want(t, "unresolved capture-gap?", "leaves out 3 ms")
	if edges := j.Findings[0].Waveform.Edges; edges[0].Time != 12*ms || edges[1].Time != 15*ms {
		t.Errorf("the gap is drawn as %+v", edges)
	}
}

func TestHowOccurrencesAreGathered(t *testing.T) {
	pt := naming("pt6553")
	unframed := clocks(at42 + block[1])
	runRules(t, []ruleCase{
		{"proved and unresolved apart", pt, amid(synth.PT6553, frame(0x52, block[0]), frame(0x1B, block[0])), "fail wrong-address wrong-address?", nil},
		{"each run of clocks as a frame", pt, amid(synth.PT6553, unframed, wait(50*ms), unframed), "fail missing-ce", says("2 in 2")},
		{"no address where there is none", pt, amid(synth.PT6553, raw(at42[2:], block[0])), "fail short-address", says("frame 4   bit")},
		{"the first update's address", pt, record(frame(0x42, block[0]), normal), "pass partial-update", says("frame 1 42H")},
		{"a misfit once, at the first write", pt, record(func(b *synth.Bus) { b.Update(synth.PT6554, synth.Lit(43, 44)) }), "fail direction wrong-chip? fixed-bits", says("1 in 1, frame 1 42H 00 bit : the")},
		{"a flaw without a frame", pt, recording{flawed(trace.ZeroPulse, synth.CL, ms, ms).info, withPins(frame(0x28, synth.Zeros(24)), wait(ms)).changes}, "fail", nil},
	})
	early := record(frame(0x28, synth.Zeros(24)), normal)
	early.info.Flaws = []trace.Flaw{{Kind: trace.ZeroPulse, Lanes: synth.CL.Mask(), From: 15 * ms, To: 15 * ms}}
	judge(t, early, pt).want(t, "pass")
}

func TestAMarginTightensOnlyTheTimingTable(t *testing.T) {
	options := naming("pt6553")
	options.Margin = 0.2
	slowDO := timed(func(t *synth.Timing) { t.TDC, t.ReadTWL = 1300*ns, 1400*ns }, keys(7))
	j := judge(t, record(normal, slowDO), options)
	j.want(t, "fail tdc read-clock", "allows at most 1.5 µs, or 1.2 µs with a margin of 20%; DO must settle 100 ns sooner", "needs at least 1.5 µs; In reads")
	for name, want := range map[rule.Name]trace.Time{rule.TDS: 192 * ns, rule.TDC: 1200 * ns, "read-clock": 1500 * ns, rule.UpdateWindow: 30 * ms} {
		if got := j.row(name).Required; got != want {
			t.Errorf("%s requires %s, want %s", name, got, want)
		}
	}
	judge(t, record(normal, withSetup(100*ns-1)), naming("pt6553")).want(t, "fail tds", "Wait at least 61 ns longer")
}

func TestACaveatIsOnlyOnTheFindingsThatRestOnIt(t *testing.T) {
	tuning := frame(0x28, synth.Number(2014, 16)+"01001100")
	fast := func(then script) script { return timed(func(t *synth.Timing) { t.TDS = 100 * ns }, then) }
	for _, test := range []struct {
		options decode.Options
		capture recording
		want    string
	}{
		{naming("pt6530"), record(fast(updates(synth.PT6530ThirdDuty))), ""},
		{naming("lc75883"), record(updates(synth.LC75883), frame(0x42, synth.Zeros(71))), ""},
		// A PT6554 fits too, and has the same limit.
		{naming(), record(synth.Times(3, withSetup(100*ns))), ""},
		{naming(), record(synth.Times(3, fast(tuning))), "the frames fit LV23002 as well"},
	} {
		f := judge(t, test.capture, test.options).Findings[0]
		if f.Severity != rule.Error || !strings.HasPrefix(f.Caveat, test.want) || test.want == "" && f.Caveat != "" {
			t.Errorf("%s has the caveat %q, want %q", f.Rule, f.Caveat, test.want)
		}
	}
}

func TestWhichRulesAChipsReportLists(t *testing.T) {
	noLimits := func(c *chip.Chip) { clear(c.Limits) }
	for _, test := range []struct {
		options decode.Options
		write   script
		want    map[string]string
	}{
		{altered("pt6553", noLimits), normal, map[string]string{"tdc": "no limit is known", "tdr": "no limit is known", "t2": ""}},
		{altered("lc72131", noLimits), frame(0x28, synth.Zeros(24)), map[string]string{"tdr": "no limit is known"}},
		{naming("lc7821"), raw("0101", "00000000"), map[string]string{"reset": ""}},
		{supplied("lc75342", 5), frame(0x82, synth.Zeros(32)), map[string]string{"supply": "the chip's file has no voltages"}},
	} {
		got := tallies(judge(t, record(test.write), test.options))
		for name, want := range test.want {
			if got[name] != want {
				t.Errorf("%s, %s: got %q, want %q", test.options.Chips[0].Name, name, got[name], want)
			}
		}
	}
}

func TestTheHighestClockRateKeepsBothPulses(t *testing.T) {
	uneven := altered("pt6553", func(c *chip.Chip) { c.Limits["twl"] = 500 * ns })
	c := judge(t, record(normal), uneven).Chips[0]
	if c.WriteClock.Highest != trace.Megahertz || c.ReadClock.Observed != 0 {
		t.Errorf("writes %+v, reads %+v", c.WriteClock, c.ReadClock)
	}
}

func TestTheRateThatWouldSettleATimeHasTwoSamplesToItsLimit(t *testing.T) {
	// 200 ns is 40 ns from the limit, and 100 ns 60: 2/40 ns is 50 MHz, and 2/60 ns 33.3.
	for tds, want := range map[trace.Time]trace.Frequency{200 * ns: 50e6, 100 * ns: 34e6, 300 * ns: 0} {
		if got := judge(t, sampled(10, withSetup(tds)), naming("pt6553")).row(rule.TDS).SettleRate; got != want {
			t.Errorf("%s: got %s, want %s", tds, got, want)
		}
	}
}

func TestWaivingASlowCaptureLetsItPass(t *testing.T) {
	options := naming("pt6553")
	capture := sampled(2, normal, timed(func(t *synth.Timing) { t.TWH = 500 * ns }, pressing(synth.Reading{Clocks: 31})))
	options.Allow = []rule.Name{rule.TWH}
	judge(t, capture, options).want(t, "unresolved undersampled", "too slow to show every clock")
	options.Allow = append(options.Allow, rule.Undersampled)
	judge(t, capture, options).want(t, "pass undersampled")
}
