package wiring_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// givenABC gives CE, CL and DI as the first three channels.
func givenABC() wiring.Options {
	return wiring.Options{Channels: map[wire.Line]string{wire.CE: "a", wire.CL: "b", wire.DI: "c"}}
}

func wantSurveyAdvice(t *testing.T, options wiring.Options, cases []wiringCase) {
	t.Helper()
	for _, c := range cases {
		if got := find(c.capture, options).Survey().Advice; !matches(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// earlyMovers are so many channels that move in the first microseconds.
func earlyMovers(count int) []signal {
	return slices.Repeat([]signal{{flips: []trace.Time{us, 2 * us, 3 * us}}}, count)
}

func clocksWithoutCE(count int) script { return func(b *synth.Bus) { b.Clocks(filler[:count]) } }

func TestASurveyLooksAtTheFirstSixteenLanesThatMove(t *testing.T) {
	_, cl, di, _ := signals(play(wait(ms), update))
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"after 14", probe("", append(earlyMovers(14), di, cl)...), "...spell CCB frames..."},
		{"after 15", probe("", append(earlyMovers(15), di, cl)...), "...no three channels behave like..."},
	})
}

func TestASurveyNamesTheInvertedLines(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	// With a short hold time, only CL's rise finds the bits.
	soon := func(b *synth.Bus) { b.Timing.TDH, b.Timing.TDS = us, 3*us }
	soonCE, soonCL, soonDI, _ := signals(play(soon, update))
	wantSurveyAdvice(t, givenABC(), []wiringCase{
		{"all three", probe("", ce.inverted(), cl.inverted(), di.inverted()), "the bus appears with CE, CL and DI inverted...ce,cl,di..."},
		{"CE, though DI changes while CL is high", probe("", soonCE.inverted(), soonCL, soonDI), "the bus appears with CE inverted..."},
	})
}

func TestWhereEitherEdgeFindsTheBitsCLIsLowForMostOfDIsChanges(t *testing.T) {
	// DI changes 8 times, each in the middle of CL's low time.
	midway := func(b *synth.Bus) { b.Timing.TDH, b.Timing.TDS, b.Timing.TCH = 3*us, us, 4*us }
	ce, cl, di, _ := signals(play(midway, times(2, frame(0x42, synth.Zeros(56)))))
	spiked := func(spikes int) signal {
		noisy := di
		for i := range spikes {
			rise := cl.flips[40+2*i]
			noisy = noisy.with(rise+100*ns, rise+200*ns)
		}
		return noisy
	}
	wantSurveyAdvice(t, givenABC(), []wiringCase{
		{"CE alone", probe("", ce.inverted(), cl, di), "the bus appears with CE inverted..."},
		{"CE and CL", probe("", ce.inverted(), cl.inverted(), di), "the bus appears with CE and CL inverted..."},
		{"8 changes in 14", probe("", ce.inverted(), cl.inverted(), spiked(3)), "the bus appears with CE and CL inverted..."},
		{"8 in 16", probe("", ce.inverted(), cl.inverted(), spiked(4)), "the bus appears with CE inverted..."},
		{"a bus that shows as it is needs no advice", probe("", ce, cl.inverted(), di), ""},
	})
}

func TestASurveyNamesOtherChannelsThatCarryTheFrames(t *testing.T) {
	const other = "other channels carry a chip's frames; give "
	ce, cl, di, _ := signals(play(update))
	idle := earlyMovers(1)[0]
	write, scrap := frame(0x42, block[0]), raw("11", filler[:20])
	onD := func(scripts ...script) probes {
		ce, cl, di, _ := signals(play(scripts...))
		return probe("", idle, cl, di, ce)
	}
	wantSurveyAdvice(t, givenABC(), []wiringCase{
		{"CE", probe("", idle, cl, di, ce), other + `..."d"..."b"..."c"`},
		{"CL", probe("", ce, idle, di, cl), other + `..."a"..."d"..."c"`},
		{"DI", probe("", ce, cl, idle, di), other + `..."a"..."b"..."d"`},
		{"one frame may be chance", onD(write), ""},
		{"two are not", onD(write, write), other + "..."},
		{"two in four pulses", onD(write, scrap, write, scrap), other + "..."},
		{"two in five", onD(write, scrap, write, scrap, scrap), ""},
	})
	twoCE := givenABC()
	twoCE.MoreCE = []string{"d"}
	wantSurveyAdvice(t, twoCE, []wiringCase{{"the second CE line is in use too", onD(update), ""}})
}

func TestASurveyFindsFramesThatNoCEMarks(t *testing.T) {
	unframed := func(scripts ...script) probes {
		_, cl, di, _ := signals(play(scripts...))
		return probe("", cl, di, signal{})
	}
	const still = "...1 of the 3 channels never change..."
	write := frame(0x42, block[0])
	data := synth.CT6523.Blocks(pattern)[0]
	forwards, backwards := frame(0x41, data), frame(0x82, data)
	wantSurveyAdvice(t, wiring.Options{}, []wiringCase{
		{"one frame", unframed(write), "a and b may spell one CCB frame, as CL and DI, but no channel..."},
		{"two", unframed(write, write), "a and b spell CCB frames, as CL and DI, but no channel..."},
		{"most of the clocks", unframed(write, clocksWithoutCE(63)), "...as CL and DI, but no channel..."},
		{"the first half of them", unframed(write, clocksWithoutCE(64)), still},
		{"the second half", unframed(clocksWithoutCE(64), wait(ms), write), still},
		{"backwards", unframed(backwards), "...(most significant bit first..."},
		{"not all backwards", unframed(forwards, wait(ms), backwards), "...as CL and DI, but no channel..."},
	})
	_, cl, di, _ := signals(play(update))
	wantSurveyAdvice(t, wiring.Options{Channels: map[wire.Line]string{wire.CE: "a"}}, []wiringCase{
		{"the CE that was given frames nothing", probe("", earlyMovers(1)[0], cl, di), "...but no channel behaves as CE..."},
	})
}

func TestASurveyFindsACaptureTriggeredOnCE(t *testing.T) {
	set := func(level synth.Level) script {
		return func(b *synth.Bus) {
			b.Set(synth.CE, level)
			b.Wait(10 * us)
		}
	}
	rise, fall, data := set(synth.High), set(synth.Low), clocksWithoutCE(56)
	const triggered = "the capture has a write's ... clocks with a high and no address before them..."
	wantSurveyAdvice(t, wiring.Options{}, []wiringCase{
		{"CE is high from the start", probed("", rise, data, fall), triggered},
		{"it rises just after", probed("", wait(us), rise, data, fall), triggered},
		{"after 7 clocks", probed("", clocksWithoutCE(7), rise, data, fall), triggered},
		{"after a whole address", probed("", clocksWithoutCE(8), rise, data, fall), ""},
		{"the next address follows", probed("", rise, data, fall, clocksWithoutCE(8)), triggered},
		{"CE rises again", probed("", rise, data, fall, rise), ""},
		{"it rises twice", probed("", wait(us), rise, data, fall, rise), ""},
	})
}

func TestALineIsCalledStillOnlyIfAllOfItWasLookedAt(t *testing.T) {
	const still = "CE (a) never changes..."
	// The capture's start and its end are changes too.
	ofChanges := func(count int) probes {
		var busy signal
		for at := range trace.Time(count - 2) {
			busy.flips = append(busy.flips, (at+1)*us)
		}
		return probe("", signal{}, busy, earlyMovers(1)[0])
	}
	beside := func(movers int) probes { return probe("", append([]signal{{}}, earlyMovers(movers)...)...) }
	wantSurveyAdvice(t, givenABC(), []wiringCase{
		{"32,767 changes", ofChanges(32767), still},
		{"more than a survey sees", ofChanges(32769), ""},
		{"beside 15 lanes that move", beside(15), still},
		{"beside as many as a survey sees", beside(16), ""},
	})
}

func TestACaptureIsTooSlowIfOneEdgeInEightEndsAPulseOfOneSample(t *testing.T) {
	sampled := func(period trace.Time, samples ...trace.Time) probes {
		var clock signal
		for _, sample := range samples {
			clock.flips = append(clock.flips, sample*period)
		}
		p := probe("", clock)
		p.info.Resolution.Period = period
		return p
	}
	const slow = "many pulses last just one sample..."
	wantSurveyAdvice(t, wiring.Options{}, []wiringCase{
		{"one in eight", sampled(us, 1, 2, 4, 6, 8, 10, 12, 14), slow},
		{"one in nine", sampled(us, 1, 2, 4, 6, 8, 10, 12, 14, 16), ""},
		{"none", sampled(us, 2, 4), ""},
		{"no edges", sampled(us), ""},
		{"samples as short as any legal pulse", sampled(160*ns, 1, 2, 3), ""},
		{"longer ones", sampled(161*ns, 1, 2, 3), slow},
	})
}
