package vcd

import (
	"encoding/binary"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// pairRun reads the commonest text of all in a loop of its own: a timestamp,
// one bit's new value, and the next timestamp.
type pairRun struct {
	// now is as in the parser.
	now trace.Change
	// movable holds the lanes of the one-bit signals whose level is known.
	movable trace.Levels
	// A pair takes stride bytes. The eight before its last eight digits, masked,
	// are prefix: "#" and the high digits, which stand for the time base.
	stride             int
	prefix, prefixMask uint64
	base, tick         trace.Time
}

// pairWindow is the eight bytes before a pair's last eight digits, those, a line
// end, a level, an identifier and a line end.
type pairWindow = [20]byte

// parsePairs reads pairs from pos on, for as long as their timestamps differ only in
// the last eight digits and there is room for them. The ticks must be whole picoseconds.
// It returns where it stopped, and the change that is then being put together.
func (p *parser) parsePairs(text []byte, pos int, changes []trace.Change, now trace.Change) (int, []trace.Change, trace.Change) {
	highDigits := int(p.shape.highDigits)
	start := pos + 1 + highDigits - 8
	if highDigits > 7 || start < 0 || len(text)-pos < len(window{}) || repeats(changes, now) {
		return pos, changes, now
	}
	highs := eightAt((*window)(text[pos:]), 1) << p.shape.highShift
	first := decimal(highs) * 1e8
	if !allDecimal(highs) || first+1e8 > p.clock.lastQuick {
		return pos, changes, now
	}
	r := pairRun{
		now: now, movable: p.bitLanes &^ now.Unknown,
		stride: 1 + highDigits + 12, prefixMask: ^uint64(0) << (56 - 8*highDigits),
		base: p.clock.quickTime(first), tick: trace.Time(p.clock.picoseconds),
	}
	r.prefix = binary.LittleEndian.Uint64(text[start:]) & r.prefixMask
	room := changes[len(changes):cap(changes)]
	count := r.parse(text[start:], &p.quickLanes, room[:min(len(room), (len(text)-pos)/r.stride)])
	return pos + count*r.stride, changes[:len(changes)+count], r.now
}

// parse fills room from text, which is long enough for that, and returns how far it got.
func (r *pairRun) parse(text []byte, lanesOf *[256]trace.Levels, room []trace.Change) int {
	const tailMask, tail = 0xFF00FEFF, '\n' | '0'<<8 | '\n'<<24
	time, levels := r.now.Time, r.now.Levels
	count := 0
	for pos := 0; count < len(room); count++ {
		w := (*pairWindow)(text[pos : pos+len(pairWindow{}) : pos+len(pairWindow{})])
		lows := binary.LittleEndian.Uint64(w[8:]) ^ asciiZeros
		if binary.LittleEndian.Uint64(w[:])&r.prefixMask != r.prefix || binary.LittleEndian.Uint32(w[16:])&tailMask != tail || !allDecimal(lows) {
			break
		}
		next := r.base + trace.Time(decimal(lows))*r.tick
		moved := (levels ^ -trace.Levels(w[17]&1)) & lanesOf[w[18]] & r.movable
		if moved == 0 || next <= time {
			break
		}
		room[count] = trace.Change{Time: time, Levels: levels, Unknown: r.now.Unknown}
		time = next
		levels ^= moved
		pos += r.stride
	}
	r.now.Time, r.now.Levels = time, levels
	return count
}
