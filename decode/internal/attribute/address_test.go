package attribute_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestShortAddresses(t *testing.T) {
	first := func(after trace.Time, head, data synth.Bits) synth.Capture {
		return play(wait(after), raw(head, data), update)
	}
	pt6553.wantReasons(t, []reasonCase{
		{"seven clocks", amid(raw(at42[1:], block[0])), "short"},
		{"cut by the start", first(us, at42[3:], block[0]), "early"},
		{"after a pause that no address has", first(20*us, at42[3:], block[0]), "doubtful"},
		{"after twice its longest clock, of 6 µs", first(10*us, at42[3:], block[0]), "early"},
		{"after any more", first(10*us+ns, at42[3:], block[0]), "doubtful"},
		{"two clocks in all at power-up", first(50*ms, "1", "1"), "early"},
		{"after an update's time", first(30*ms-2*us, at42[3:], block[0]), "doubtful"},
		{"later", first(30*ms, at42[3:], block[0]), "short"},
		{"the longest frame, cut", first(us, at42[3:], filler[:160]), "early"},
		{"too long to be cut", first(us, at42[3:], filler[:161]), "short"},
		{"a few clocks at power-up", first(50*ms, "1", filler[:15]), "early"},
		{"two bytes are not that", first(50*ms, "1", filler[:16]), "short"},
		{"a few clocks later on", amid(raw("1", filler[:15])), "short"},
		{"CE as a chip select", first(ms, "", at42+block[0]), "short"},
		{"or the start has cut a longer frame's address", first(us, "", at42+block[0]), "doubtful"},
		{"CE inside our address", first(ms, at42[:5], at42[5:]+block[0]), "short"},
		{"around a read", first(ms, "", synth.ReadAddress.Bits()+filler[:32]), "short"},
		{"and the address backwards", first(ms, "", synth.ReadAddress.Bits().Reversed()+filler[:32]), "short"},
		{"a switch's 4 bits", play(raw("0101", "10010110"), update), "other"},
		{"an unknown chip's 4 bits", amid(raw("0010", filler[:20])), "other"},
		{"with one byte", amid(raw("0010", filler[:8])), "other"},
		{"with less", amid(raw("0010", filler[:4])), "short"},
		{"with no whole digits", amid(raw("0010", filler[:22])), "short"},
		{"with our length", amid(raw(at42[4:], block[0])), "short"},
		{"with the rest of our address inside", amid(raw(at42[:4], at42[4:]+block[0])), "short"},
		{"before any sound frame", first(50*ms, "0010", filler[:20]), "short"},
	})
	setup{chip: "pt6553", fromPowerOn: true}.wantReasons(t, []reasonCase{{"from power-on nothing is cut", first(us, at42[3:], block[0]), "short"}})
	setup{chip: "pt6553", start: trace.Second}.wantReasons(t, []reasonCase{
		{"cut by a start that is not at 0", first(us, at42[3:], block[0]), "early"},
		{"soon after such a start", first(ms, at42[3:], block[0]), "doubtful"},
	})
	usersChip(t, "05H", 40).wantReasons(t, []reasonCase{
		{"four clocks that spell all of our 8 bits", play(frame(0x05, filler[:40]), raw("1010", filler[:40])), "short"},
	})
}

func TestOtherAddresses(t *testing.T) {
	to := func(address synth.Address, length int) synth.Capture { return amid(frame(address, filler[:length])) }
	pt6553.wantReasons(t, []reasonCase{
		{"a tuner", to(0x28, 24), "other"},
		{"a tuner after other clocks", amid(raw("111"+synth.Address(0x28).Bits(), filler[:24])), "other"},
		{"a tuner's read that stops early", to(0x2A, 4), "other"},
		{"as few clocks elsewhere", to(0x1B, 7), "implausible"},
		{"a byte elsewhere", to(0x1B, 8), "other"},
		{"all zeros", to(0x00, 20), "implausible"},
		{"all ones", to(0xFF, 20), "implausible"},
		{"a switch behind dummy bits", to(0xFF, 8), "other"},
		{"another display", to(0x41, 160), "other"},
		{"a character display's frame that would suit us", amid(frame(0x67, block[1])), "other"},
		{"the same after other clocks", amid(raw("1"+synth.Address(0x67).Bits(), block[1])), "misaddressed"},
		{"one that would not", amid(raw("1"+synth.Address(0x67).Bits(), filler[:56])), "other"},
		{"a read's length at an assigned address", to(0xE8, 32), "other"},
		{"at one that is not", to(0x1B, 32), "misaddressed"},
		{"a write's length at an assigned address", to(0xE8, 56), "misaddressed"},
		{"a bit off", to(0x52, 56), "misaddressed!"},
		{"a bit off, in the displays' range", to(0x4A, 56), "misaddressed"},
		{"a bit off, and a clock", to(0x52, 55), "misaddressed"},
		{"a bit off, for a named chip alone", play(frame(0x52, block[0])), "misaddressed!"},
		{"CE two clocks late", amid(raw(at42+block[0][:2], block[0][2:])), "misframed!"},
		{"CE late in a read", amid(raw(synth.ReadAddress.Bits()+"00", synth.Zeros(30))), "misframed!"},
		{"CE high through our frame", amid(frame(0x1B, at42+block[0])), "misframed"},
		{"CE high through a read", amid(frame(0x1B, synth.ReadAddress.Bits()+synth.Zeros(32))), "misframed"},
		{"our address by chance in other data", amid(frame(0x1B, at42+filler[:56])), "other"},
		{"a stuck address, and a clock short", to(0x00, 55), "misaddressed"},
		{"a bit off, with any length", to(0x52, 20), "misaddressed"},
		{"a read's length at an assigned address, after other clocks", amid(raw("1"+synth.Address(0xE8).Bits(), filler[:32])), "misaddressed"},
		{"nearly a write's length, in no whole bytes", to(0x1B, 52), "misaddressed"},
		{"nearly a read's, which is too short to tell", to(0x1B, 28), "other"},
		{"the most that a tuner's address allows", to(0x28, 256), "other"},
		{"more", to(0x28, 257), "implausible"},
		{"more edges than a frame keeps", amid(frame(0x1B, synth.Zeros(33_000))), "implausible"},
		{"a CT6523's short transfer", to(0x41, 70), "other"},
		{"one that may be our read, a bit off", to(0x41, 36), "misaddressed"},
		{"a known chip's frame that ends like ours", amid(frame(0x45, filler[:16]+at42+block[0])), "other"},
		{"the same after other clocks", amid(raw("1"+synth.Address(0x45).Bits(), filler[:16]+at42+block[0])), "misframed"},
		{"CE late in a read, after other clocks", amid(raw("1"+synth.ReadAddress.Bits()+"00", synth.Zeros(30))), "implausible"},
	})
	setup{}.wantReasons(t, []reasonCase{
		{"a bit off, with no chip in sight", play(frame(0x52, block[0])), "misaddressed"},
		{"no chip's length at a display's address", play(updateCT, frame(0x42, filler[:200])), "unknown-chip"},
		{"the length of a chip that is not in use", play(update, frame(0x1B, filler[:96])), "other"},
		{"of any display, until one is", play(frame(0x52, filler[:96])), "misaddressed"},
		{"a chip of the family there", play(updateCT, frame(0x42, synth.Zeros(128))), "other"},
		{"a display's length there, with data that suit none", play(updateCT, frame(0x42, filler[:56])), "unknown-chip"},
		{"a bit off a chip that was found", play(update, frame(0x52, block[0])), "misaddressed!"},
	})
	setup{chip: "lc75826"}.wantReasons(t, []reasonCase{
		{"sent backwards, which is a volume control's address", play(frame(0x82, synth.Zeros(72))), "misaddressed"},
		{"a frame that suits only that", play(frame(0x82, filler[:72])), "other"},
	})
	short := frame(0x41, whole[93:])
	setup{chip: "lc75834"}.wantReasons(t, []reasonCase{{"nearly 48 bits are enough to tell", play(frame(0x1B, filler[:44])), "misaddressed"}})
	setup{chip: "lc75808"}.wantReasons(t, []reasonCase{{"the longest of a chip's frames may be cut", play(clocks(at42), raise, clocks(filler[:128])), "cut-end"}})
	setup{chip: "lc7821"}.wantReasons(t, []reasonCase{{"CE before an address of 4 bits", play(wait(ms), raw("", "0101"+"10010110")), "short"}})
	ct6523.wantReasons(t, []reasonCase{
		{"the length of our short transfers", play(short, frame(0x51, whole[93:])), "misaddressed!"},
		{"before the first of them", play(frame(0x51, whole[93:]), short), "misaddressed!"},
		{"a spike on CE parts one write", play(updateCT, frame(0x41, whole[:80]), raw(whole[80:90], whole[90:])), "misframed"},
		{"any data suit a short transfer, so a volume control's stay its own", play(frame(0x41, synth.Zeros(32)), frame(0x82, synth.Zeros(32))), "other"},
	})
}

func TestAddressesThatCannotBeRead(t *testing.T) {
	racing := func(address synth.Address, length int) script {
		return timed(func(t *synth.Timing) { t.TDS, t.TDH = 0, 4*us }, frame(address, synth.Zeros(length)))
	}
	glitch := func(b *synth.Bus) { b.Glitch(synth.CL, 17*us, 20*ns) }
	late := raw("11"+synth.Address(0x1B).Bits(), filler[:20])
	pt6553.wantReasons(t, []reasonCase{
		{"DI changes with CL", amid(racing(0x4A, 56)), "raced"},
		{"where it cannot have made ours", amid(racing(0x0F, 20)), "other"},
		{"in another's address", amid(racing(0xF0, 20)), "other"},
		{"in one sample", amid(racing(0x4A, 56)).Sampled(10*trace.Megahertz, 0), "blurred-address"},
		{"a glitch in the address", amid(glitch, frame(0x42, block[0])), "shifted"},
		{"clocks of one sample", quick(at42[2:], block[0]), "missed"},
		{"and too many in the address", quick(at42+"11", filler[:20]), "blurred-address"},
		{"a tuner's, after other clocks", quick("11"+synth.Address(0x28).Bits(), filler[:24]), "other"},
		{"a tidy address of another's", quick(synth.Address(0x1B).Bits(), filler[:20]), "other"},
		{"a bit off, but clocks may be lost", quick(synth.Address(0x52).Bits(), block[0]), "misaddressed"},
		{"4 bits that may be what is left of 8", quick("0010", filler[:20]), "missed"},
		{"CE as a chip select, or clocks missed", quick("", at42+block[0]), "missed"},
		{"another's address, raced and with clocks of one sample", amid(quickly(racing(0xF0, 20))).Sampled(2*trace.Megahertz, 0), "other"},
		{"another's after other clocks, well sampled", amid(late).Sampled(10*trace.Megahertz, 0), "other"},
		{"the same with a clock in the sample of CE's rise", amid(tied(late)).Sampled(10*trace.Megahertz, 0), "blurred-address"},
		{"and with exact times", amid(tied(late)), "other"},
	})
	setup{chip: "pt6553 ct6523"}.wantReasons(t, []reasonCase{{"beside another display", play(updateCT, update, racing(0x4A, 56)), "raced"}})
	if s := (setup{chip: "pt6553 ct6523"}).run(t, play(updateCT, update, racing(0x52, 56))); s.frames[4] != "5 other raced 52H 56 clocks suspect" {
		t.Errorf("only one device's address can have become 52H: %q", s.frames[4])
	}
	setup{}.wantReasons(t, []reasonCase{{"an odd length at a display's address", quick(at41, filler[:200]), "blurred-length"}})
	setup{chip: "pt6553", undriven: wire.DI}.wantReasons(t, []reasonCase{{"DI is x", play(frame(0x42, block[0]), wait(ms), update), "undriven"}})
	odd := play(updateCT, frame(0x42, filler[:200]))
	setup{}.wantReasons(t, []reasonCase{{"well sampled at a display's address", odd.Sampled(10*trace.Megahertz, 0), "unknown-chip"}})
	setup{undrivenAtCE: wire.CL}.wantReasons(t, []reasonCase{{"CL is x", odd, "undriven"}})
	setup{undrivenAtCE: wire.DI}.wantReasons(t, []reasonCase{{"DI is x between two clocks", odd, "unknown-chip"}})
	setup{chip: "pt6553", movedAt: 3 * ms, role: wire.Judged}.wantReasons(t, []reasonCase{
		{"DI changes with CL on a CE line without our chip", play(update, wait(5*ms), racing(0x4A, 56)), "misaddressed"},
	})
}

func TestAPulseOfCETooShortForItsClocksMayHaveMissedSome(t *testing.T) {
	// A clock takes 4 µs, and needs two samples of 1 µs to show.
	sampled := func(length int) synth.Capture {
		return play(wait(50*ms), raw(at42[1:], filler[:length])).Sampled(trace.Megahertz, 0)
	}
	setup{}.wantReasons(t, []reasonCase{
		{"a write's length", sampled(56), "short"},
		{"a read's", sampled(32), "short"},
		{"no chip's, in too little time for the longest write", sampled(78), "missed"},
		{"in time enough", sampled(82), "short"},
	})
}

func TestAMisplacedCEIsProvedOnlyIfNothingElseExplainsIt(t *testing.T) {
	// CE rises so late in a write that its data give the address.
	late := func(before int, address synth.Address) script {
		return raw(at42+synth.Zeros(before)+address.Bits(), synth.Zeros(48-before))
	}
	pt6553.wantReasons(t, []reasonCase{
		{"no chip takes the rest", amid(late(0, 0x28)), "misframed!"},
		{"clocks may have been missed", amid(quickly(late(0, 0x28))).Sampled(2*trace.Megahertz, 0), "misframed"},
		{"a clock comes as CE rises", amid(tied(late(0, 0x28))), "misframed"},
		{"an LC75411 takes the rest", amid(late(0, 0x81)), "misframed"},
		{"an LC7219 does, at 4 bits", amid(late(20, 0x3B)), "misframed"},
	})
}

func TestAFrameMayBeTheRestOfAShortTransfer(t *testing.T) {
	lacking := func(lacks int, rest script) synth.Capture { return play(shortWrite(160-lacks), wait(ms), rest) }
	aSwitch := raw("0101", filler[:8])
	for _, test := range []struct {
		name          string
		capture       synth.Capture
		isRest, loose bool
	}{
		{"just the clocks that it lacks", lacking(30, raw(filler[:10], filler[:20])), true, false},
		{"two fewer", lacking(32, raw(filler[:10], filler[:20])), true, true},
		{"three fewer", lacking(33, raw(filler[:10], filler[:20])), false, false},
		{"its last clock", lacking(1, raw("", "1")), true, false},
		{"a switch's frame with just those clocks", lacking(12, aSwitch), true, false},
		{"with one fewer", lacking(13, aSwitch), false, false},
		{"a tuner's with one fewer, cut by the end", lacking(33, synth.Times(1, clocks(synth.Address(0x28).Bits()), raise, clocks(filler[:24]))), false, false},
	} {
		f := ct6523.odd(t, test.capture)
		if (f.Share() == attribute.Broken) != test.isRest || (f.Meant.Clocks == 160) != test.isRest || f.Loose != test.loose {
			t.Errorf("%s: %s, meant as %d clocks, loose %t", test.name, reasons[f.Reason], f.Meant.Clocks, f.Loose)
		}
	}
}

func TestSlipsOfOurAddressOfFourBits(t *testing.T) {
	// An LC7821 takes 8 bits at AH. So do an LC7822 at CH and an LC7823 at EH.
	at := func(address uint64) synth.Bits { return synth.Number(address, 4) }
	then := func(head synth.Bits, length int) synth.Capture {
		return play(raw(at(0xA), filler[:8]), raw(head, filler[:length]))
	}
	lc7821 := setup{chip: "lc7821"}
	lc7821.wantReasons(t, []reasonCase{
		{"our length a bit off, at a known chip's address", then(at(0xE), 8), "misaddressed"},
		{"two bits off", then(at(0xC), 8), "other"},
		{"the same after another clock", then("1"+at(0xC), 8), "other"},
		{"the same behind dummy bits", then("1100"+at(0xC), 8), "other"},
		{"our length at no chip's address", then(at(0x5), 8), "misaddressed"},
		{"another length there", then(at(0x5), 20), "other"},
		{"no chip's length, a bit off", then(at(0x2), 20), "misaddressed"},
		{"an LC7219's length there", then(at(0x2), 24), "other"},
		{"our address behind dummy bits, with another length", then("1110"+at(0xA), 20), "misaddressed"},
		{"the same where the 8 bits are some chip's address", then("0100"+at(0xA), 20), "other"},
	})
	if f := lc7821.odd(t, then(at(0xE), 8)); f.Meant.Address != 0xA || f.Meant.Clocks != 8 {
		t.Errorf("meant as %d clocks at %s", f.Meant.Clocks, f.Meant.Address)
	}
}

func TestWhichFramesShowByThemselvesThatTheyAreAnothers(t *testing.T) {
	const familiar, unfamiliar = false, true
	afterAClock := func(address synth.Address, length int) script { return raw("1"+address.Bits(), filler[:length]) }
	for _, test := range []struct {
		name, chip string
		traffic    script
		want       bool
	}{
		{"a tuner's write", "pt6553", frame(0x28, filler[:24]), familiar},
		{"after another clock", "pt6553", afterAClock(0x28, 24), familiar},
		{"of no tuner's length", "pt6553", frame(0x28, filler[:20]), unfamiliar},
		{"a tuner's read that stops early", "pt6553", frame(0x2A, filler[:4]), familiar},
		{"the same after another clock", "pt6553", afterAClock(0x2A, 4), unfamiliar},
		{"no chip's address", "pt6553", frame(0x1B, filler[:20]), unfamiliar},
		{"a switch", "pt6553", raw("0101", filler[:8]), familiar},
		{"behind four dummy bits", "pt6553", raw("1110"+"0101", filler[:8]), familiar},
		{"behind one", "pt6553", raw("1"+"0101", filler[:8]), unfamiliar},
		{"an LC75824's block", "pt6553", frame(0x41, synth.Zeros(64)), familiar},
		{"its length with wrong fixed bits", "pt6553", frame(0x41, filler[:62]+"10"), unfamiliar},
		{"a short transfer", "pt6553", frame(0x41, filler[:70]), unfamiliar},
		{"an LC75808's length at the displays' address", "ct6523", frame(0x42, filler[:128]), familiar},
		{"a volume control's, two bits from our address", "lc75883", frame(0x82, filler[:72]), familiar},
		{"the same with data that suit us", "lc75883", frame(0x82, synth.Zeros(72)), unfamiliar},
		{"such data three bits from our address", "pt6553", frame(0x67, block[1]), familiar},
	} {
		f := setup{chip: test.chip}.odd(t, play(wait(ms), test.traffic))
		if f.Reason != attribute.OtherAddress || f.Unfamiliar != test.want {
			t.Errorf("%s: %s, unfamiliar %t", test.name, reasons[f.Reason], f.Unfamiliar)
		}
	}
	if pt6553.odd(t, amid(frame(0x1B, filler[:7]))).Unfamiliar {
		t.Error("a broken frame counts as an unfamiliar chip's")
	}
}
