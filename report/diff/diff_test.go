package diff_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
	"github.com/ccbdecode/ccbdecode/internal/dev/testenv"
	"github.com/ccbdecode/ccbdecode/report/diff"
)

type pair struct {
	a, b synth.Capture
	says string
}

// bothWays checks that the outcome does not depend on which capture comes first.
func bothWays(t *testing.T, differs bool, pairs map[string]pair) {
	for name, p := range pairs {
		t.Run(name, func(t *testing.T) {
			compare(t, p.a.Source(), p.b.Source(), nil).want(t, differs, p.says)
			compare(t, p.b.Source(), p.a.Source(), nil).want(t, differs)
		})
	}
}

func broken(bus *synth.Bus) { bus.Frame(0x42, synth.Zeros(55)) }

// endlessly refreshes from the last block to the first, and never rests.
func endlessly(bus *synth.Bus) {
	for i := range 18 {
		blocks([]int{2, 1, 0}, 1+i/6, 50+i/6, 100+i/6)(bus)
	}
}

func TestAlike(t *testing.T) {
	tuned := script(shows(1), keys(7), shows(2))
	inhibited := script(showsOn(synth.CT6523, 1), func(bus *synth.Bus) { bus.Set(synth.INH, synth.Low) }, showsOn(synth.CT6523, 2))
	bothWays(t, false, map[string]pair{
		"refreshes": {tuned, script(shows(1), shows(1), keys(7), shows(2), shows(2)), "2 states and 1 keystroke alike"},
		"only the changed block": {
			script(shows(1), shows(1, 50)), script(shows(1), blocks([]int{1}, 1, 50)), "same: ",
		},
		"inferred release before or after an update": {tuned, script(shows(1), quickly(keys(7), shows(2))), "same: "},
		"release read in one and inferred in the other": {
			tuned, script(shows(1), quickly(keys(7), shows(2), keys())), "same: ",
		},
		"key still down at the end": {tuned, script(shows(1), quickly(keys(7), shows(2))).Cut(0, 210*ms), "as B ends with it down"},
		"no DO line":                {tuned, tuned.Lines(synth.CE, synth.CL, synth.DI), "not compared: keys, as B has no DO line"},
		"no INH line": {
			inhibited.Lines(synth.CE, synth.CL, synth.DI, synth.INH), inhibited.Lines(synth.CE, synth.CL, synth.DI), "/INH, as B has no such line",
		},
		"starts inside an update": {
			script(shows(1, 50), shows(2)), script(blocks([]int{1, 2}, 1, 50), shows(1, 50), shows(2)), "D1-42 and the control bits, while unknown",
		},
		"two chips in another order": {
			script(shows(1), showsOn(synth.CT6523, 3), shows(2), showsOn(synth.CT6523, 4)),
			script(showsOn(synth.CT6523, 3), showsOn(synth.CT6523, 4), shows(1), shows(2)), "CT6523 at 41H: 2 states alike",
		},
		"another block order, without a pause": {
			script(shows(1, 50, 100), shows(2, 51, 101), shows(3, 52, 102)), script(endlessly), "3 states alike",
		},
		"releases read at the same point": {
			script(shows(1), quickly(keys(7), keys(), shows(2))), script(shows(1), quickly(keys(7), keys(), shows(2))), "same: ",
		},
		"both broken": {script(shows(1), broken, shows(2)), script(shows(1), broken, shows(2)), "which both captures have"},
	})
}

func TestDifferent(t *testing.T) {
	dimmed := func(bus *synth.Bus) { bus.Update(synth.PT6553, synth.Lit(1), "SC") }
	bothWays(t, true, map[string]pair{
		"a bit":                         {script(shows(1), shows(47)), script(shows(1), shows(48)), "first in D47 (S16.COM2)"},
		"the first state":               {script(shows(1), shows(2)), script(shows(2)), "only A D1 only B D2"},
		"a state left out":              {script(shows(1), shows(2), shows(1), shows(3)), script(shows(1), shows(3)), "after 1 state alike"},
		"a flicker":                     {script(shows(1), quickly(shows(2), shows(3))), script(shows(1), shows(3)), "first in D2"},
		"one block long before another": {script(shows(1), shows(2), shows(2, 50)), script(shows(1), shows(2, 50)), "first in D50"},
		"one goes on":                   {script(shows(1)), script(shows(1), shows(2)), "B goes on where A does nothing more"},
		"a change in a block never written": {
			script(shows(1), shows(1, 100), shows(2)), script(blocks([]int{0, 1}, 1), blocks([]int{0, 1}, 2)), "B never writes block 10",
		},
		"whole updates in quick succession": {
			script(shows(), quickly(shows(1), shows(1, 50))), script(shows(), quickly(shows(50), shows(1, 50))), "first in D1",
		},
		"a control bit": {script(shows(1)), script(dimmed), "SC 0 in A, 1 in B"},
		"another key":   {script(shows(1), keys(7)), script(shows(1), keys(8)), "KD8 goes down"},
		"the same keys, in another order": {
			script(shows(1), quickly(keys(1), keys(1, 2))), script(shows(1), quickly(keys(2), keys(1, 2))), "different keys are down",
		},
		"a key while another is still down": {
			script(shows(1), quickly(keys(1), keys(1, 2))), script(shows(1), keys(1), keys(2)), "KD2 goes down, making KD1",
		},
		"a release on either side of a key and an update": {
			script(shows(1), quickly(keys(1, 2), keys(1), shows(2), keys(1, 3))), script(shows(1), quickly(keys(1, 2), shows(2), keys(1), keys(1, 3))), "KD2 goes up at another point",
		},
		"a key pressed twice":   {script(shows(1), keys(7)), script(shows(1), keys(7), keys(7)), `"type":"end"`},
		"a key before or after": {script(shows(1), keys(7), shows(2)), script(shows(1), shows(2), keys(7)), "A has a key where B has an update"},
		"a release that was read": {
			script(shows(1), quickly(keys(1, 2), keys(1), shows(2))), script(shows(1), quickly(keys(1, 2), shows(2), keys(1))), "KD2 goes up at another point",
		},
		"the display, without a DO line": {
			script(shows(1), keys(7), shows(2)), script(shows(1), keys(7), shows(3)).Lines(synth.CE, synth.CL, synth.DI), "first in D2",
		},
		"a known bit beside unknown ones": {script(shows(1), shows(2)), script(blocks([]int{0}, 1), blocks([]int{0}, 3)), "first in D2"},
		"a block's first write, after another's": {
			script(blocks([]int{0}), blocks([]int{1}, 50), blocks([]int{1}, 51)), script(blocks([]int{0}), blocks([]int{1}, 51)), "first in D50",
		},
		"a broken frame": {script(shows(1), shows(1)), script(shows(1), broken, shows(1)), "suspect after a broken frame"},
		"another chip":   {script(shows(1)), script(showsOn(synth.PT6584, 1)), "different chips"},
		"one more chip":  {script(shows(1)), script(shows(1), showsOn(synth.CT6523, 1)), "only B has this chip"},
		"another duty":   {script(showsOn(synth.PT6530ThirdDuty, 1)), script(showsOn(synth.PT6530QuarterDuty, 1)), "DT differs"},
		"the second chip": {
			script(shows(1), showsOn(synth.CT6523, 3)), script(shows(1), showsOn(synth.CT6523, 4)), "CT6523 at 41H: the display differs",
		},
	})
}

// However two drivers send their states, they differ exactly when the states do.
func TestOnlyBehaviourCounts(t *testing.T) {
	testenv.Property(t, func(r *rapid.T) {
		states := rapid.SliceOfN(rapid.SampledFrom([]int{1, 50, 100}), 1, 3)
		send := func(lit []int) trace.Source {
			order := rapid.Permutation([]int{0, 1, 2}).Draw(r, "order")
			idle, each := synth.Level(rapid.Bool().Draw(r, "idle")), rapid.IntRange(200, 4000).Draw(r, "ns")
			acts := []act{func(bus *synth.Bus) { bus.Idle, bus.Timing = idle, synth.Uniform(trace.Time(each)*trace.Nanosecond) }}
			for _, bit := range lit {
				acts = append(acts, slices.Repeat([]act{blocks(order, bit)}, rapid.IntRange(1, 2).Draw(r, "refreshes"))...)
			}
			return script(acts...).Source()
		}
		a := states.Draw(r, "a")
		b := rapid.OneOf(rapid.Just(a), states).Draw(r, "b")
		got := compare(t, send(a), send(b), nil)
		if got.differs == slices.Equal(slices.Compact(slices.Clone(a)), slices.Compact(slices.Clone(b))) {
			r.Fatalf("%v against %v: %s", a, b, got.text)
		}
	})
}

func TestMarginsMove(t *testing.T) {
	setup := func(ns trace.Time) trace.Source {
		return script(func(bus *synth.Bus) { bus.Timing.TDS = ns * trace.Nanosecond }, shows(1)).Source()
	}
	compare(t, setup(500), setup(100), nil).want(t, false, "tds +340 ns -60 ns FAIL -400 ns",
		`{"rule":"tds","a_margin_ns":340,"b_margin_ns":-60,"change_ns":-400,"moved":true}`, `"not_compared":[]`)
}

func TestRadios(t *testing.T) {
	radio, err := panel.Load(fixtures + "panels/radio.toml")
	if err != nil {
		t.Fatal(err)
	}
	compare(t, open(t, fixtures+"radio.sr"), open(t, fixtures+"radio-fast.sr"), radio).want(t, false, "9 states and 3 keystrokes alike", "same: ")
	// Strokes a, b and c of the first digit are on D67 to D69.
	compare(t, script(shows(68, 69)).Source(), script(shows(67, 68, 69)).Source(), radio).want(t, true, `text "1" in A, "7" in B`, `"only":["D67"]`)
}

func TestToyotaInEveryFormat(t *testing.T) {
	folder := testenv.Capture(t, "toyota")
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	compared := 0
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), "startup.") {
			compared++
			compare(t, open(t, filepath.Join(folder, "startup.sr")), open(t, filepath.Join(folder, entry.Name())), nil).want(t, false, "2 keystrokes alike")
		}
	}
	if compared != 4 {
		t.Errorf("%d files, want 4", compared)
	}
}

// cutShort is a source whose end is an error.
type cutShort struct{ trace.Source }

func (c cutShort) Next() ([]trace.Change, error) {
	if changes, err := c.Source.Next(); err == nil {
		return changes, nil
	}
	return nil, io.ErrUnexpectedEOF
}

func TestCaptureThatProvesNothing(t *testing.T) {
	good := script(shows(1))
	for want, source := range map[error]trace.Source{
		io.ErrUnexpectedEOF: cutShort{script(shows(2)).Source()},
		decode.ErrNoChip:    script().Source(),
	} {
		_, err := diff.Compare(input(t, "a", good.Source()), input(t, "b", source), nil)
		if !errors.Is(err, want) || !strings.HasPrefix(err.Error(), "b: ") {
			t.Errorf("the error is %v, want %v", err, want)
		}
	}
}

// namedDamage is a source that fails with its file's name, as the readers do.
type namedDamage struct{ trace.Source }

func (namedDamage) Next() ([]trace.Change, error) { return nil, errors.New("b: damaged") }

func TestAnErrorNamesItsFileOnce(t *testing.T) {
	good := script(shows(1))
	_, err := diff.Compare(input(t, "a", good.Source()), input(t, "b", namedDamage{good.Source()}), nil)
	if err == nil || err.Error() != "b: damaged" {
		t.Errorf("the error is %v", err)
	}
}

// Two chips each change more often than can wait, and in the other capture they do so in the other order.
func TestChangesThatCouldNotWaitAreNoAgreement(t *testing.T) {
	const changes = 1<<14 + 2
	often := func(address synth.Address, one, other synth.Bits) act {
		return func(bus *synth.Bus) {
			for range changes / 2 {
				sends(address, one, other)(bus)
			}
		}
	}
	display := often(0x41, "10000", "00000")
	switches := func(bus *synth.Bus) {
		for i := range uint64(changes) {
			bus.RawFrame("0101", synth.Number(i%2, 8))
		}
	}
	options := decode.Options{Chips: chips.Named("ct6523", "lc7821")}
	run := func(a, b synth.Capture) (*diff.Comparison, error) {
		return diff.Compare(inputWith(t, "a", a.Source(), options), inputWith(t, "b", b.Source(), options), nil)
	}
	if _, err := run(script(display, switches), script(switches, display)); err == nil || !strings.Contains(err.Error(), "more than 16384 changes ahead") {
		t.Errorf("the error is %v", err)
	}
}
