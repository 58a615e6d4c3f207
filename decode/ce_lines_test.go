package decode_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// twoCELines sends each frame from the split-th on with a second CE line, of a name.
func twoCELines(name string, split int, script func(*synth.Bus)) *edited {
	source := unnamed(record(script))
	flips := source.flipsOf(synth.CE)[2*split:]
	for i := range source.changes {
		if source.changes[i].Time >= flips[0] {
			source.changes[i].Levels &^= synth.CE.Mask()
		}
	}
	return source.addLane(name, flips)
}

func updates(count int) func(*synth.Bus) {
	return func(bus *synth.Bus) {
		for number := range count {
			bus.Update(synth.PT6553, synth.Lit(number%42+1))
			bus.Wait(ms)
		}
	}
}

// devices lists each device with its CE line, its writes and its first set bit.
func (r run) devices() []string {
	var devices []string
	for _, c := range r.Chips {
		text := fmt.Sprintf("%s on %d: %d writes, D%d", c.Chip.Name, c.Device.CE, c.Writes, strings.Index(string(c.Final.Display), "1")+1)
		if c.Neighbour {
			text += ", not judged"
		}
		devices = append(devices, text)
	}
	return devices
}

func TestTwoChipsAlikeOnTwoCELinesAreTwoDevices(t *testing.T) {
	both := []string{"pt6553 on 0: 3 writes, D1", "pt6553 on 1: 3 writes, D2"}
	given := decode.Options{Channels: map[decode.Line]string{decode.CE: "a"}, MoreCE: []string{"e"}}
	for name, options := range map[string]decode.Options{"unaided": {}, "with the chip named": named(t, "pt6553"), "with the lines given": given} {
		r := decodeSource(t, twoCELines("e", 3, updates(2)), options)
		r.wantOnly(t, decode.Pass)
		same(t, name, []any{r.wiring(), r.devices()}, []any{"CE=a CE=e CL=b DI=c", both})
	}
}

func TestACELineThatLosesByItsNameOrShowsLateIsJudgedOnlyOnRequest(t *testing.T) {
	for _, test := range []struct {
		name, first, second, left string
		split                     int
	}{
		{"LCD_CE", "pt6553 on 0: 3 writes, D2", "pt6553 on 1: 3 writes, D1", "a", 3},
		{"e", "pt6553 on 0: 120 writes, D40", "pt6553 on 1: 3 writes, D41", "e", 120},
	} {
		with := func(options decode.Options) run {
			r := decodeSource(t, twoCELines(test.name, test.split, updates(test.split/3+1)), options)
			r.wantOnly(t, decode.Pass)
			return r
		}
		alone := with(decode.Options{})
		same(t, "devices", alone.devices(), []string{test.first})
		same(t, "notes", alone.Notes, []string{"other channels carry CCB frames too, and were not decoded: " + choosing(test.left)})
		same(t, "others' traffic", alone.Traffic.Others, decode.Traffic{ClockEdges: 3 * 2 * 64, Pulses: 3})
		sorted := func(r run) []string { return slices.Sorted(slices.Values(r.devices())) }
		same(t, "with neighbours", sorted(with(decode.Options{Neighbours: true})), []string{test.first, test.second + ", not judged"})
		same(t, "on the whole bus", sorted(with(decode.Options{WholeBus: true})), []string{test.first, test.second})
	}
}

func TestBrokenFramesOnASecondCELineDoNotPassUnlessTheUserLeftItOut(t *testing.T) {
	source := func() *edited {
		return twoCELines("e", 6, func(bus *synth.Bus) {
			updates(2)(bus)
			bus.Frame(0x42, synth.Zeros(55))
		})
	}
	decodeSource(t, source(), decode.Options{}).wantOnly(t, decode.Unresolved, "second-ce")
	decodeSource(t, source(), decode.Options{Channels: map[decode.Line]string{decode.CE: "a"}}).wantOnly(t, decode.Pass)
}

func TestAWriteWithBothCELinesHighReachesBothChips(t *testing.T) {
	source := twoCELines("e", 3, updates(3))
	var shared []trace.Time
	for i, change := range source.changes {
		if change.Levels>>4&1 != 0 && (len(shared) == 0 || source.changes[i-1].Levels>>4&1 == 0) {
			shared = append(shared, change.Time)
		}
		if len(shared) > 3 {
			source.changes[i].Levels |= change.Levels >> 4 & 1
		}
	}
	r := decodeSource(t, source, decode.Options{Channels: map[decode.Line]string{decode.CE: "a"}, MoreCE: []string{"e"}})
	same(t, "devices", r.devices(), []string{"pt6553 on 0: 6 writes, D3", "pt6553 on 1: 6 writes, D3"})
}

func TestTwoBusesWithTheirOwnClocksAreAmbiguous(t *testing.T) {
	source := unnamed(record(updates(2)))
	for i, line := range []synth.Line{synth.CE, synth.CL, synth.DI} {
		flips := source.flipsOf(line)
		for j := range flips {
			flips[j] += 10 * ms
		}
		source.addLane(string(rune('e'+i)), flips)
	}
	if err := decodeSource(t, source, decode.Options{}).Err; !errors.Is(err, decode.ErrAmbiguous) || !strings.Contains(err.Error(), "\n  "+choosing("a")+"\n") {
		t.Errorf("the error is %v", err)
	}
}

func TestAnSPIDisplaysCommandLineIsNoSecondCE(t *testing.T) {
	var flips []trace.Time
	source := unnamed(record(func(bus *synth.Bus) {
		bus.Clocks(synth.Random(2, 32)) // Without another command, one that begins like a frame may be a broken one.
		bus.Wait(ms)
		flips = append(flips, bus.Now())
		for range 3 {
			updates(1)(bus)
			flips = append(flips, bus.Now())
			bus.Clocks(synth.Address(0x42).Bits())
			flips = append(flips, bus.Now()-us)
			bus.Clocks(synth.Random(1, 24))
			flips = append(flips, bus.Now()-2*us, bus.Now()-us)
		}
	}))
	r := decodeSource(t, source.addLane("e", flips), decode.Options{})
	r.wantOnly(t, decode.Pass)
	same(t, "notes and devices", slices.Concat(r.Notes, r.devices()), []string{"pt6553 on 0: 9 writes, D1"})
}
