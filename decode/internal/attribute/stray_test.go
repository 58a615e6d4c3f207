package attribute_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestClocksWithoutCE(t *testing.T) {
	// The attributor keeps 16,384 edges, of which filler has two a clock.
	crowded := func(before int) synth.Capture {
		return amid(clocks(filler[:before]), clocks(at42+block[0]), clocks(filler[:9000]))
	}
	pt6553.wantReasons(t, []reasonCase{
		{"a frame", amid(clocks(at42 + block[0])), "unframed!"},
		{"at the start", play(clocks(at42+block[0]), update), "unframed!"},
		{"at the end", play(update, clocks(at42+block[0])), "unframed!"},
		{"a read", amid(clocks(synth.ReadAddress.Bits() + synth.Zeros(32))), "unframed"},
		{"inside a neighbour's data", amid(clocks(filler[:8] + at42 + block[0] + filler[:8])), ""},
		{"before an empty pulse", amid(clocks(at42+block[0]), raw("", "")), "unframed! empty"},
		{"early among many clocks", crowded(100), "unframed!"},
		{"halfway", crowded(4060), "unframed!"},
		{"where room runs out", crowded(8160), "unframed!"},
	})
	setup{}.wantReasons(t, []reasonCase{{"with no chip in sight", play(clocks(at42 + block[0])), "unframed"}})

	after := func(sent int, scripts ...script) synth.Capture {
		return play(slices.Concat([]script{shortWrite(sent)}, scripts)...)
	}
	ct6523.wantReasons(t, []reasonCase{
		{"the rest of a write", after(148, clocks(filler[:12]), updateCT), "misframed!"},
		{"at the end of the capture", after(148, clocks(filler[:12])), "misframed!"},
		{"after a pause", after(148, wait(ms), clocks(filler[:12]), updateCT), "misframed"},
		{"another number after a pause", after(148, wait(ms), clocks(filler[:5]), updateCT), ""},
		{"a byte of it", after(148, clocks(filler[:8]), updateCT), "misframed"},
		{"more is a neighbour's", after(148, clocks(filler[:9]), updateCT), ""},
		{"the next address, cut by the end", after(152, clocks(at41)), ""},
		{"a rest that spells a frame counts once", after(4, clocks(at41+filler[:4]), clocks(filler[:144]), updateCT), "misframed"},
		{"after a whole write", after(160, clocks(filler[:4]), updateCT), ""},
		{"after a later write", after(156, updateCT, clocks(filler[:4]), updateCT), ""},
		{"more than are kept", after(148, wait(ms), clocks(filler[:9000]), updateCT), ""},
		{"its last clock", after(159, clocks("1"), updateCT), "misframed!"},
		// The write's slowest clock takes 6 µs, as does the next one without a wait.
		{"after twice its slowest clock", after(148, wait(6*us), clocks(filler[:12]), updateCT), "misframed!"},
		{"after any more", after(148, wait(6*us+ns), clocks(filler[:12]), updateCT), "misframed"},
		{"about the rest, after a pause", after(150, wait(ms), clocks(filler[:9]), updateCT), "misframed"},
		{"the same in whole bytes", after(145, wait(ms), clocks(filler[:16]), updateCT), ""},
		{"three clocks for four", after(156, wait(ms), clocks(filler[:3]), updateCT), "misframed"},
		{"two may be CL taking up its level", after(156, wait(ms), clocks(filler[:2]), updateCT), ""},
	})
	pt6553.wantReasons(t, []reasonCase{
		{"a chip without short transfers leaves no rest", amid(frame(0x42, block[0][:50]), clocks(block[0][50:])), ""},
	})
	setup{chip: "pt6553", neighbours: true}.wantReasons(t, []reasonCase{
		{"nor is a neighbour's looked for", amid(updateCT, updateCT, shortWrite(148), clocks(filler[:12])), ""},
	})
	setup{}.wantReasons(t, []reasonCase{{"sampled, with no pulse of CE at all", play(clocks(at42+block[0])).Sampled(10*trace.Megahertz, 0), "unframed"}})
}

func TestWhereClocksWithoutCEAreCounted(t *testing.T) {
	lost := clocks(at42 + block[0])
	for _, test := range []struct {
		name    string
		traffic []script
		// The edges of CL in each share, beside those of two updates.
		others, harmless, broken int
	}{
		{"one clock", []script{clocks("1")}, 0, 2, 0},
		{"a frame, and one clock after it", []script{lost, clocks("1")}, 0, 2, 128},
		{"a frame between a neighbour's bursts", []script{clocks(filler[:16]), lost, clocks(filler[:24])}, 80, 0, 128},
		{"our address before an empty pulse", []script{raw(at42, "")}, 0, 0, 16},
		{"more than are kept, and later a few", []script{clocks(filler[:9000]), wait(ms), raw("", ""), clocks("101")}, 18000, 6, 0},
		{"a frame across the half that is settled first", []script{clocks(filler[:4060]), lost, clocks(filler[:9000])}, 26120, 0, 128},
		{"a frame across the edges that the framer gives twice", []script{clocks(filler[:480]), lost}, 960, 0, 128},
	} {
		s := pt6553.run(t, amid(test.traffic...))
		want := map[attribute.Share]int{
			attribute.Judged: 2 * 6 * 64, attribute.Others: test.others, attribute.Harmless: test.harmless, attribute.Broken: test.broken,
		}
		for share, edges := range want {
			if got := s.Account()[share].ClockEdges; got != edges {
				t.Errorf("%s: share %d has %d edges, want %d", test.name, share, got, edges)
			}
		}
	}
	leftHigh := play(update, clocks(filler[:7]), synth.Set(synth.CL, synth.High))
	if account := pt6553.run(t, leftHigh).Account(); account[attribute.Others].ClockEdges != 15 {
		t.Errorf("a byte that leaves CL high is no neighbour's: %v", account)
	}
}

func TestAFrameWithoutCEHasOnlyItsOwnClocks(t *testing.T) {
	f := pt6553.odd(t, amid(clocks(filler[:16]), clocks(at42+block[0]), clocks(filler[:16])))
	if f.Clocks != 64 || f.Loose {
		t.Errorf("%d clocks, loose %t", f.Clocks, f.Loose)
	}
}
