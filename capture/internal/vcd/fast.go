package vcd

import (
	"encoding/binary"
	"math/bits"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Constants for working on eight characters at once.
const (
	eachByte   = 0x0101010101010101
	asciiZeros = '0' * eachByte
)

// window is as much as parseCommon looks at for one command.
type window = [32]byte

// timestampShape says how to read a timestamp of a known length as two groups
// of up to eight digits. The length rarely changes, and assuming it lets the
// processor go on to the next token before this one is read.
type timestampShape struct {
	// digits is 0 if timestamps are too long for two groups.
	digits, highDigits uint8
	// The shifts drop what follows a group and fill it up with leading zeros.
	highShift, lowShift uint8
}

func shapeOf(digits int) timestampShape {
	if digits > 16 {
		return timestampShape{}
	}
	lowDigits := min(digits, 8)
	highDigits := digits - lowDigits
	return timestampShape{uint8(digits), uint8(highDigits), uint8(64 - 8*highDigits), uint8(64 - 8*lowDigits)}
}

// eightAt returns eight characters, the first lowest, with '0' to '9' as 0 to 9.
func eightAt(w *window, offset uint8) uint64 {
	return binary.LittleEndian.Uint64(w[offset&15:]) ^ asciiZeros
}

func allDecimal(eight uint64) bool { return (eight|(eight+6*eachByte))&(0xf0*eachByte) == 0 }

// decimal joins eight digits into pairs, fours and then one number.
func decimal(eight uint64) uint64 {
	eight = eight * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	eight = eight * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return eight * (10000<<32 + 1) >> 32
}

// gatherBits packs the low bits of eight characters, the first highest.
func gatherBits(eight uint64) uint64 { return eight & eachByte * 0x8040201008040201 >> 56 }

// parseCommon does what take does for the commands that make up nearly all of
// a long capture: rising timestamps, and binary values of up to 16 digits with
// one-character identifiers. It returns the offset of the first other command.
func (p *parser) parseCommon(text []byte, pos int) int {
	now, changes, shape := p.now, p.changes, p.shape
	// Values for these lanes are left to take: they are unknown, or have had a
	// value in this time stamp, so that another may end a pulse of no width.
	slow := now.Unknown | format.Differing(p.before, now)
scan:
	for pos <= len(text)-len(window{}) {
		w := (*window)(text[pos:])
		switch first := w[0]; {
		case first == '#':
			highs := eightAt(w, 1) << shape.highShift
			lows := eightAt(w, 1+shape.highDigits) << (shape.lowShift & 63)
			timestamp := decimal(highs)*1e8 + decimal(lows)
			time := p.clock.quickTime(timestamp)
			if !isSpace[w[(1+shape.digits)&31]] || shape.digits == 0 || !allDecimal(highs) || !allDecimal(lows) ||
				timestamp > p.clock.lastQuick || time <= now.Time {
				break scan
			}
			if !repeats(changes, now) {
				changes = append(changes, now)
			}
			now.Time = time
			slow = now.Unknown
			pos += 2 + int(shape.digits)
		case first&^1 == '0':
			lanes := p.quickLanes[w[1]]
			if lanes == 0 || lanes&slow != 0 || !isSpace[w[2]] {
				break scan
			}
			slow |= lanes
			now.Levels = now.Levels&^lanes | lanes&-lanes*trace.Levels(first&1)
			pos += 3
			if w[3] == '#' && p.clock.ticks == 1 && shape.digits >= 8 {
				count := len(changes)
				if pos, changes, now = p.parsePairs(text, pos, changes, now); len(changes) > count {
					slow = now.Unknown | format.Differing(changes[len(changes)-1], now)
				}
			}
		case first == 'b':
			eight := eightAt(w, 1)
			digits := uint8(bits.TrailingZeros64(eight&^eachByte) / 8)
			value := gatherBits(eight) >> (8 - digits)
			if w[1+digits] != ' ' && digits == 8 {
				eight = eightAt(w, 9)
				more := uint8(bits.TrailingZeros64(eight&^eachByte) / 8)
				value, digits = value<<more|gatherBits(eight)>>(8-more), digits+more
			}
			lanes := p.quickLanes[w[(2+digits)&31]]
			overflow, levels := bits.Mul64(value, uint64(lanes&-lanes))
			if digits == 0 || w[(1+digits)&31] != ' ' || !isSpace[w[(3+digits)&31]] || lanes == 0 || overflow|levels&^uint64(lanes)|uint64(lanes&slow) != 0 {
				break scan
			}
			slow |= lanes
			now.Levels = now.Levels&^lanes | trace.Levels(levels)
			pos += 4 + int(digits)
		case isSpace[first]:
			pos++
		default:
			break scan
		}
	}
	if len(changes) > len(p.changes) {
		p.before = changes[len(changes)-1]
	}
	p.now, p.changes = now, changes
	return pos
}
