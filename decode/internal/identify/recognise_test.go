package identify_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/chips"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

// spoiled sets a bit that is fixed at 0 in every block of a PT6553 and a PT6554.
func spoiled(bits synth.Bits) synth.Bits { return bits[:45] + "1" + bits[46:] }

func TestOneUpdateShowsEachChip(t *testing.T) {
	for _, c := range synth.Chips {
		wantDevices(t, identify.Options{}, 24, []deviceCase{{c.Name, play(updates(c)), c.Name}})
	}
}

func TestAChipIsNamedOnlyOnEvidence(t *testing.T) {
	one := frame(0x42, block[0])
	dirty := frame(0x42, spoiled(block[0]))
	unknown := frame(0x1B, synth.Zeros(40))
	wantDevices(t, identify.Options{}, 1, []deviceCase{
		{"three clean frames", play(update), "pt6553"},
		{"three among 300 random ones", play(random(1, 150), update, random(500, 150)), ""},
		{"three before them", play(update, random(1, 300)), ""},
		{"three beside a few", play(random(1, 10), update), "pt6553"},
		{"three among 300 of one unknown chip", play(times(150, unknown), update, times(150, unknown)), "pt6553"},
		{"many updates among random frames", play(random(1, 60), times(30, update)), "pt6553"},
		{"one frame", play(one), "pt6553"},
		{"one among 20 random ones", play(random(1, 20), one), ""},
		{"one among 300 of an unknown chip", play(times(300, unknown), one), ""},
		{"one among 300 of a known one", play(times(300, tune), one), "pt6553"},
		{"one among scraps", play(times(300, frame(0x1B, "1010101")), one), "pt6553"},
		{"a read", play(press), "pt6553 provisional"},
		{"reads of no chip's length", play(times(3, frame(0x43, synth.Zeros(20)))), ""},
		{"no chip's length", play(times(9, frame(0x42, synth.Zeros(40)))), ""},
		{"half of no chip's length", play(update, times(3, frame(0x42, synth.Zeros(40)))), "pt6553"},
		{"most of no chip's length", play(update, times(4, frame(0x42, synth.Zeros(40)))), ""},
		{"a bit too many every time", play(times(3, frame(0x42, block[0]+"0"))), "pt6553"},
		{"a byte too few every time", play(times(9, frame(0x42, block[0][8:]))), ""},
		{"half of one block's writes clean", play(one, dirty), "pt6553"},
		{"a third of them", play(one, dirty, dirty), ""},
		{"the length alone", play(times(9, frame(0x42, synth.Bits(strings.Repeat("1", 54))+"00"))), ""},
		{"every block, with fixed bits wrong", play(func(b *synth.Bus) {
			for _, bits := range block {
				b.Frame(0x42, spoiled(bits))
			}
		}), "pt6553"},
		{"an address at the end of other clocks", play(raw("111"+synth.Address(0x41).Bits(), synth.Zeros(30))), ""},
		{"twice with one length", play(times(2, raw("111"+synth.Address(0x41).Bits(), synth.Zeros(30)))), "ct6523"},
		{"a switch alone", play(times(9, raw("0101", "10010110"))), ""},
		{"a frame that the end cuts", play(one).Cut(0, 270*us), ""},
	})
	wantDevices(t, identify.Options{}, 64*63*62, []deviceCase{
		{"one frame on any of 64 channels", play(one), ""},
		{"an update on any of them", play(update), "pt6553"},
	})
	wantDevices(t, live(unaided), 64*63*62, []deviceCase{
		{"one frame, once the channels are proved", play(times(3, update), frame(0x41, synth.Zeros(64))), "pt6553, lc75824"},
	})
	wantDevices(t, withNeighbours(naming("lc75342")), 1, []deviceCase{
		{"one among 300 of an unknown chip, on a bus that the user vouches for", play(times(300, unknown), one), "pt6553 neighbour, lc75342 named"},
	})
}

func TestTheChipsBesideADisplay(t *testing.T) {
	radio := play(tune, raw("1101", "10010110"), tune, raw("1101", "10010110"), update)
	wantDevices(t, identify.Options{}, 1, []deviceCase{
		{"left alone", radio, "pt6553"},
		{"a tuner by itself", play(tune, tune), "lc72131"},
		{"two displays", play(updates(synth.CT6523), update), "ct6523, pt6553"},
		{"what is written comes first", play(press, updates(synth.CT6523)), "ct6523, pt6553 provisional"},
		{"writes gone astray are no second display", play(update, update, times(2, frame(0x41, block[0]))), "pt6553"},
		{"nor is a single one", play(update, frame(0x41, block[0])), "pt6553"},
		{"nor later on", play(times(86, update), times(2, frame(0x41, block[0]))), "pt6553"},
		{"a second display later on", play(times(86, update), random(1, 40), updates(synth.LC75824)), "pt6553, lc75824"},
	})
	wantDevices(t, identify.Options{Neighbours: true}, 1, []deviceCase{{"followed", radio, "lc72131 neighbour, lc7821 neighbour, pt6553"}})
	wantDevices(t, identify.Options{WholeBus: true}, 1, []deviceCase{{"judged", radio, "lc72131, lc7821, pt6553"}})
}

func TestANamedChipNeedsNoEvidence(t *testing.T) {
	wantDevices(t, naming("pt6554"), 1, []deviceCase{
		{"another's writes", play(update), "pt6554 named"},
		{"no chip's writes", play(frame(0x42, "1")), "pt6554 named"},
		{"no frame", play(tune), "pt6554 named"},
		{"beside another display", play(updates(synth.CT6523), update), "pt6554 named"},
	})
	if d := feed(play(raw("1101", "100")), naming("lc7821"), 1).end().devices[0]; d.Address != 0xB || len(d.FirstWrites) != 1 {
		t.Errorf("a switch with its S pin high: %+v", d)
	}
	if r := feed(play(tune), naming("pt6553", "pt6554"), 1).end(); r.devices[0].CE != 0 || r.devices[1].CE != 1 {
		t.Errorf("two at one address need two CE lines: %+v", r.devices[1])
	}
}

func TestChipsThatFitAsWell(t *testing.T) {
	for want, traffic := range map[string]script{
		"":       func(b *synth.Bus) { b.Update(synth.PT6553, synth.Lit(84)) },
		"pt6554": func(b *synth.Bus) { b.Update(synth.PT6553, "") },
	} {
		var names []string
		for _, c := range feed(play(traffic), identify.Options{}, 1).end().devices[0].AlsoFit {
			names = append(names, c.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheChipsBesideANamedOne(t *testing.T) {
	options := naming("lc72131")
	wantDevices(t, options, 1, []deviceCase{{"left alone", play(tune, update), "lc72131 named"}})
	options.Neighbours = true
	wantDevices(t, options, 1, []deviceCase{
		{"a display", play(tune, update), "lc72131 named, pt6553 neighbour"},
		{"a switch behind dummy bits has just enough", play(tune, frame(0xAF, "10010110")), "lc72131 named, lc7821 neighbour"},
		{"a lone short transfer has not", play(tune, raw("1"+synth.Address(0x41).Bits(), synth.Zeros(30))), "lc72131 named"},
		{"an address of 8 bits goes before one of 4", play(tune, frame(0x82, synth.Zeros(32))), "lc72131 named, lc75341 neighbour"},
		{"unless only that has the length", play(tune, times(2, frame(0x82, "1111011011110110"))), "lc72131 named, lc7535 neighbour"},
	})
}

func TestFixedBitsRuleOutOnlyAChipWhoseLayoutIsKnown(t *testing.T) {
	alsoFit := func(traffic script) []*chip.Chip {
		return feed(play(traffic), identify.Options{}, 1).end().devices[0].AlsoFit
	}
	// Bit 38 is fixed on an LC75834 and a control bit on an LC75836, and both are inferred.
	if got := alsoFit(times(2, frame(0x46, synth.Lit(38).Padded(48)))); len(got) != 1 || got[0].Name != "lc75834" {
		t.Errorf("got %d chips", len(got))
	}
}

func TestWhichOfSeveralChipsTheFramesAreFor(t *testing.T) {
	// The address of this chip is the end of 42H, and its writes are as long as a PT6553's.
	short := chips.Own(t, "kind = 'register'\nrole = 'switch'\naddress = '4H'\nwrite = [{ bits = 'A x*55' }]\nfield = [{ name = 'a', bits = 'A' }]")
	shortFirst := identify.Options{Named: append([]*chip.Chip{short}, chips.Named("pt6553")...)}
	shown := onSecondCE(wire.Shown)
	spoiledUpdate := repeated(1, sent(0x42, spoiled(block[0]), shown), sent(0x42, spoiled(block[1]), shown), sent(0x42, spoiled(block[2]), shown))
	// A named chip that has had no frame comes last.
	wantOf(t, (*recorder).String, []stepsCase{
		{"of two named ones, the better fit", naming("pt6553", "pt6554"), []step{blocks(synth.PT6554, synth.Random(1, 164))}, "pt6554 named, pt6553 named"},
		{"an address of 8 bits goes before one of 4", shortFirst, []step{display}, "pt6553 named, own named"},
		{"unless only that has the length", naming("lc75342", "lc7535"), []step{sent(0x82, synth.Zeros(16))}, "lc7535 named, lc75342 named"},
		{"a neighbour's display makes no tuner a neighbour", withNeighbours(unaided), []step{tuning, blocks(synth.PT6553, "1", shown)}, "lc72131, pt6553 neighbour"},
		{"every block excuses wrong fixed bits", withNeighbours(naming("pt6553")), []step{display, spoiledUpdate}, "pt6553 named, pt6553 neighbour"},
		{"but not beside a block that the chip lacks", withNeighbours(naming("pt6553")), []step{display, spoiledUpdate, sent(0x42, synth.Zeros(54)+"11", shown)}, "pt6553 named"},
	})
}

// A CT6523 takes 56 bits as a short transfer. Eight such, after other clocks, weigh as much as a read of keys.
func TestWritesAreTakenForStraysOnlyOfAChipWithMoreEvidence(t *testing.T) {
	short := sent(0x41, block[0], after(9))
	wantOf(t, (*recorder).String, []stepsCase{
		{"less evidence", unaided, []step{repeated(7, short), keyRead}, "pt6553 provisional"},
		{"as much", unaided, []step{repeated(8, short), keyRead}, "ct6523, pt6553 provisional"},
		{"more", unaided, []step{repeated(9, short), keyRead}, "ct6523, pt6553 provisional"},
	})
}

func TestAChipToldFromTooLittleIsThin(t *testing.T) {
	thin := func(r *recorder) string {
		var names []string
		for _, d := range r.devices {
			names = append(names, fmt.Sprint(d.Chip.Name, " ", d.Thin))
		}
		return strings.Join(names, ", ")
	}
	short := sent(0x41, synth.Zeros(20), after(9))
	whole := wholeBus(unaided)
	wantOf(t, thin, []stepsCase{
		{"two writes of a tuner", unaided, []step{tuning, tuning}, "lc72131 true"},
		{"three", unaided, []step{repeated(3, tuning)}, "lc72131 false"},
		{"one write of a display", unaided, []step{sent(0x42, block[0])}, "pt6553 false"},
		{"seven short transfers", unaided, []step{repeated(7, short)}, "ct6523 true"},
		{"eight", unaided, []step{repeated(8, short)}, "ct6523 false"},
		{"a named chip", naming("lc72131"), []step{sent(0x28, "1")}, "lc72131 false"},
		{"a whole frame beside a display", whole, []step{display, tuning}, "pt6553 false, lc72131 false"},
		{"beside a read of keys", whole, []step{tuning, keyRead}, "lc72131 false, pt6553 false"},
		{"beside a named chip", wholeBus(naming("pt6553")), []step{sent(0x42, "1"), tuning}, "pt6553 false, lc72131 false"},
		{"after a display", live(whole), []step{display, pause, tuning}, "pt6553 false, lc72131 false"},
		{"after a thin chip", live(whole), []step{tuning, pause, sent(0xA, "10010110", after(4))}, "lc72131 true, lc7821 true"},
		{"no whole frame beside a display", whole, []step{display, short, short}, "pt6553 false, ct6523 true"},
	})
}

func TestAChipThatFitsWorseIsNotListed(t *testing.T) {
	alsoFit := func(r *recorder) string {
		var names []string
		for _, c := range r.devices[0].AlsoFit {
			names = append(names, c.Name)
		}
		slices.Sort(names)
		return r.devices[0].Chip.Name + ": " + strings.Join(names, " ")
	}
	// This tunes to FM with a reference that the LV23002 is not known to have.
	at50kHz := sent(0x28, synth.Number(1007, 16)+"01001000")
	var spoiledBlocks []step
	for _, bits := range synth.LC75824.Blocks("") {
		spoiledBlocks = append(spoiledBlocks, sent(0x41, bits[:53]+"1"+bits[54:]))
	}
	wantOf(t, alsoFit, []stepsCase{
		{"a byte longer, though no write is clean for either", unaided, spoiledBlocks, "lc75824: "},
		// Of the tuners, only the LC72130 is inferred. The LV23002 takes any second write.
		{"a bit that an inferred tuner fixes", unaided, []step{sent(0x29, synth.Lit(24))}, "lv23002: "},
		{"a bit that the confirmed ones fix", unaided, []step{at50kHz, sent(0x29, synth.Lit(9).Padded(24))}, "lc72130: lv23002"},
	})
}

func TestWritesTooLongForAnyChipAreNotKept(t *testing.T) {
	longest := synth.Zeros(4096)
	bits := take(naming("pt6553"), sent(0x42, "10"), sent(0x42, longest+"0"), sent(0x42, longest), finish).devices[0].Bits()
	if len(bits) != 2 || string(bits[0]) != "10" || string(bits[1]) != string(longest) {
		t.Errorf("kept %d writes, the first %q", len(bits), bits[0])
	}
}
