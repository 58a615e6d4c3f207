package attribute_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/dev/synth"
)

func TestPulsesWithoutClocks(t *testing.T) {
	pulse := func(width trace.Time) script { return func(b *synth.Bus) { b.EmptyPulse(width) } }
	addressed := func(width trace.Time) synth.Capture { return play(clocks(at42), pulse(width), update) }
	pt6553.wantReasons(t, []reasonCase{
		{"nothing else moves", amid(pulse(ms)), "empty"},
		{"DI moves twice before", amid(wiggle(2), pulse(ms)), "empty"},
		{"DI moves as in an address", amid(wiggle(3), pulse(ms)), "unclocked"},
		{"DI moves in a neighbour's clocks", amid(clocks(filler[:16]), pulse(ms)), "empty"},
		{"DI moves inside", amid(raise, wiggle(1), lower), "unclocked"},
		{"no more than in an address", amid(raise, wiggle(3), lower), "unclocked"},
		{"as in data", amid(raise, wiggle(4), lower), "unclocked!"},
		{"the same before any sound frame", play(wait(ms), raise, wiggle(20), lower, update), "unclocked"},
		{"chatter at power-up", play(wait(ms), raise, wiggle(4), lower, update), "empty"},
		{"a still pulse at power-up", play(wait(ms), pulse(ms), update), "empty"},
		{"our address and a spike at power-up", addressed(10*us - ns), "empty"},
		{"our address and a frame's time", addressed(10 * us), "unclocked"},
		{"our address after other clocks", amid(raw("11"+at42, "")), "empty"},
		{"high from the start", play(raise, wiggle(20), lower, update), "empty"},
		{"high to the end, DI moving twice", play(update, raise, wiggle(2)), "empty"},
		{"high to the end, DI moving on", play(update, raise, wiggle(9)), "unclocked!"},
		{"cut after our address", play(update, clocks(at42), raise, wait(900*us)), "empty"},
		{"left high after our address", play(update, clocks(at42), raise, wait(1100*us)), "unclocked"},
		{"sampled well enough to see clocks", amid(raise, wiggle(9), lower).Sampled(2*trace.Megahertz, 0), "unclocked!"},
		{"so slowly that clocks may have been missed", amid(quickly(update), raise, wiggle(9), lower).Sampled(2*trace.Megahertz, 0), "unclocked"},
		{"high to the end, DI moving as in an address", play(update, raise, wiggle(3)), "unclocked"},
		{"DI moves twice at power-up, after a clock", play(clocks("0"), raise, wiggle(2), wait(ms), lower, update), "empty"},
		{"DI moves inside, after a still pulse", amid(pulse(ms), raise, wiggle(1), lower), "empty unclocked"},
		{"DI moves only as CE falls", amid(raise, wait(us), synth.Set(synth.DI, synth.High), lower), "empty"},
	})
}

func TestPulsesCutByTheCapture(t *testing.T) {
	starting := func(bits synth.Bits) synth.Capture { return play(raise, clocks(bits), lower, wait(ms), update) }
	ending := func(head, data synth.Bits, rest trace.Time) synth.Capture {
		return play(update, clocks(head), raise, clocks(data), wait(rest))
	}
	at43, at6C, at1B := synth.ReadAddress.Bits(), synth.Address(0x6C).Bits(), synth.Address(0x1B).Bits()
	read := at43 + synth.Zeros(32)
	pt6553.wantReasons(t, []reasonCase{
		{"the start cuts a write", starting(block[0][9:]), "cut-start"},
		{"it cuts just the address", starting(block[0]), "cut-start"},
		{"the longest frame of any chip", starting(filler[:160]), "cut-start"},
		{"longer", starting(filler[:161]), "held"},
		{"our address is inside", starting(at42 + block[0]), "held"},
		{"two are, as one long frame may hold", starting(at42 + block[0] + at42 + block[1]), "held"},
		{"three of our frames are", starting(at42 + block[0] + at42 + block[1] + at42 + block[2]), "held!"},
		{"ours ends the longest frame of any chip", starting(filler[:96] + at42 + block[0]), "held"},
		{"it ends a longer one", starting(filler[:97] + at42 + block[0]), "held!"},
		{"a read with its address", starting(read), "held"},
		{"a write's data may end like that", starting(filler[:16] + read), "cut-start"},
		{"the end cuts a write", ending(at42, block[0][:20], 0), "cut-end"},
		{"it cuts just CE's fall", ending(at42, block[0], 0), "cut-end"},
		{"a clock too many", ending(at42, filler[:57], 0), "held"},
		{"an address too many", ending(at42, filler[:64], 0), "held"},
		{"more", ending(at42, filler[:65], 0), "held!"},
		{"half a write, and then seconds", ending(at42, block[0][:20], 2*trace.Second), "held"},
		{"a write, and then less than a second", ending(at42, block[0], 999*ms), "held"},
		{"a write, and then over a second", ending(at42, block[0], trace.Second), "held!"},
		{"a read with spare clocks", ending(at43, filler[:64], 0), "cut-end"},
		{"a read that goes on", ending(at43, filler[:100], 0), "held"},
		{"someone else's", ending(at1B, filler[:160], ms), "cut-end"},
		{"the same, and then a second", ending(at1B, filler[:160], trace.Second), "held"},
		{"too long for anyone's", ending(at1B, filler[:161], 0), "held"},
		{"a long read of RDS blocks", ending(at6C, filler[:200], 0), "cut-end"},
		{"the whole buffer of 24, and less than a block more", ending(at6C, filler[:799], 0), "cut-end"},
		{"25 blocks", ending(at6C, filler[:800], 0), "held"},
		{"CE rose late, and the end may hide more", ending(at42+block[0][:2], block[0][2:], 0), "held"},
		{"too long a write before any sound one", play(clocks(at42), raise, clocks(filler[:65])), "held"},
		{"ours inside someone else's", ending(at1B, at42+block[0], 0), "held"},
		{"an address of 4 bits", ending("0101", "1010", 0), "cut-end"},
		{"an address of 3", ending("101", "1010", 0), "short"},
		{"an address of 4 bits, and the longest frame", ending("0101", filler[:160], 0), "cut-end"},
		// At about 7 µs a clock, four of the longest frames take 4.7 ms.
		{"an address of 4 bits, and then less than four frames' time", ending("0101", "1010", 4*ms), "cut-end"},
		{"and then more", ending("0101", "1010", 5*ms), "held"},
		{"an address of 4 bits, and endless data", ending("0101", filler[:161], 0), "short"},
		{"CE rose inside our address", ending(at42[:5], at42[5:]+block[0], 0), "short"},
		{"both ends cut one frame", play(clocks("01"), raise, clocks(filler[:20])), "cut-end"},
		{"both ends may", play(wait(ms), clocks("01"), raise, clocks(filler[:20])), "cut-end"},
	})
	ct6523.wantReasons(t, []reasonCase{
		{"twice our long write", play(raise, clocks(filler[:152]+at41+whole), lower, updateCT), "held"},
		{"more than twice", play(raise, clocks(filler[:153]+at41+whole), lower, updateCT), "held!"},
	})
	if f := pt6553.odd(t, starting(filler[:16]+read)); f.Meant.Chip != nil {
		t.Errorf("a frame that is only cut is said to be meant for %s", f.Meant.Address)
	}
}
