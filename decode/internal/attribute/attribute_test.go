package attribute_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestASecondCELine(t *testing.T) {
	then := func(scripts ...script) synth.Capture {
		return play(slices.Concat([]script{update, wait(5 * ms)}, scripts)...)
	}
	setup{movedAt: 3 * ms, role: wire.Aside}.wantReasons(t, []reasonCase{
		{"a sound frame", then(frame(0x42, block[0])), "other"},
		{"a clock short", then(frame(0x42, block[0][1:])), "broken-aside"},
		{"a short transfer", then(frame(0x41, whole[2:])), "other"},
		{"a clock short of a whole one", then(frame(0x41, whole[1:])), "broken-aside"},
		{"no display's address", then(frame(0x1B, block[0])), "other"},
		{"a short address", then(raw(at42[1:], block[0])), "broken-aside"},
		{"a switch", then(raw("0101", "10010110")), "other"},
		{"no clocks", then(raw("", "")), "empty"},
		{"cut", then(clocks(at42), raise, clocks("101")), "cut-end"},
	})
	family := frame(0x45, synth.Zeros(80))
	setup{movedAt: 3 * ms, role: wire.Aside}.wantReasons(t, []reasonCase{
		{"at the address of a chip that was found", play(family, family, wait(5*ms), frame(0x45, synth.Zeros(79))), "broken-aside"},
	})
	setup{movedAt: 3 * ms, role: wire.Excluded}.wantReasons(t, []reasonCase{{"left out", then(frame(0x42, block[0][1:])), "other"}})
	setup{movedAt: 3 * ms, role: wire.Shown, neighbours: true}.wantReasons(t, []reasonCase{{"followed", then(update), ""}})
	setup{movedAt: 3 * ms, role: wire.Shown, neighbours: true}.wantReasons(t, []reasonCase{
		{"a followed chip's broken frame", then(update, frame(0x42, block[0][1:])), "broken-aside"},
		{"its frame, cut", then(update, clocks(at42), raise, clocks("101")), "cut-end"},
	})
	users := usersChip(t, "1BH", 40)
	users.movedAt, users.role = 3*ms, wire.Aside
	sound := frame(0x1B, filler[:40])
	users.wantReasons(t, []reasonCase{{"a sound frame for a user's chip", play(sound, wait(5*ms), sound), "other"}})

	// Seven clocks of 42H spell all of it.
	broken := then(raw(at42[:7], block[0][1:]))
	for role, unlisted := range map[wire.Role]bool{wire.Shown: false, wire.Aside: true} {
		f := setup{movedAt: 3 * ms, role: role}.odd(t, broken)
		if f.Kind != attribute.Partial || f.Unlisted != unlisted || len(f.Suspects) > 0 {
			t.Errorf("role %d: %s, unlisted %t, with %d suspects", role, f.Kind, f.Unlisted, len(f.Suspects))
		}
	}
}

func TestWhatEachFrameTellsAndWhereItIsCounted(t *testing.T) {
	s := setup{chip: "pt6553", neighbours: true}.run(t, play(
		raise, clocks("101"), lower, wait(ms),
		frame(0x42, block[0]),
		func(b *synth.Bus) { b.Press(1) },
		frame(0x81, filler[:44]),
		raw("0010", filler[:20]),
		frame(0x28, synth.Number(2014, 16)+"01001100"),
		clocks(filler[:8]), raw("", ""),
		clocks(filler[:7]), frame(0x52, block[0]),
		raw(at42[1:], block[0]),
		clocks(at42+block[1]),
		clocks(at42), raise, clocks("10"),
	))
	want := []string{
		"1 partial cut-start 3 clocks cut by the start of the capture",
		"2 write 42H 56 clocks",
		"3 read 43H 32 clocks",
		"4 other other 81H 44 clocks volume LC75411",
		"5 other other 4H 20 clocks an address of 4 bits",
		"6 write 28H 24 clocks",
		"7 empty empty 33H 0 clocks",
		"8 other misaddressed! 52H for 42H 56 clocks suspect",
		"9 partial short 56 clocks suspect 7 address clocks",
		"9 partial unframed! for 42H unlisted 64 clocks suspect 0 address clocks",
		"10 partial cut-end 42H 2 clocks cut by the end of the capture",
	}
	if !slices.Equal(s.frames, want) {
		t.Errorf("got\n%s", strings.Join(s.frames, "\n"))
	}
	var account attribute.Account
	account[attribute.Judged] = attribute.Traffic{ClockEdges: 2 * (64 + 40), Pulses: 2}
	account[attribute.Others] = attribute.Traffic{ClockEdges: 2 * (52 + 24 + 32 + 8), Pulses: 3}
	account[attribute.Harmless] = attribute.Traffic{ClockEdges: 2 * (3 + 7 + 10), Pulses: 3}
	account[attribute.Broken] = attribute.Traffic{ClockEdges: 2 * (64 + 64 + 63), Pulses: 2}
	if s.Account() != account {
		t.Errorf("the account is %v, want %v", s.Account(), account)
	}
}

func TestOnlyAShortTransferAddsALengthToOurs(t *testing.T) {
	elsewhere := frame(0x1B, filler[:20])
	pt6553.wantReasons(t, []reasonCase{{"a write of the wrong length", play(update, frame(0x42, filler[:20]), elsewhere), "other"}})
	many := synth.Times(300, frame(0x41, filler[:4]))
	ct6523.wantReasons(t, []reasonCase{
		{"a length that has not come", play(many, elsewhere), "other"},
		{"one that first comes after the chip was told", play(many, frame(0x41, filler[:20]), elsewhere), "misaddressed"},
	})
}

func TestAFrameOfABlurredLengthAtAnothersAddressHasNoSuspect(t *testing.T) {
	f := setup{}.odd(t, quick(at41, filler[:200]))
	if f.Reason != attribute.BlurredLength || len(f.Suspects) > 0 {
		t.Errorf("%s with %d suspects", reasons[f.Reason], len(f.Suspects))
	}
}

func TestAGlitchShiftsOnlyADevicesAddress(t *testing.T) {
	glitch := func(b *synth.Bus) { b.Glitch(synth.CL, 17*us, 20*ns) }
	// The extra clock makes 41H of 42H, so the CT6523 takes the frame.
	setup{}.wantReasons(t, []reasonCase{{"no chip is at 42H", play(updateCT, wait(ms), glitch, frame(0x42, block[0])), ""}})
}
