package page

import (
	"maps"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/rule"
)

const (
	// endFrames are listed from each end of the capture, and up to newsFrames
	// from between them that do not repeat what the chip holds.
	endFrames  = 500
	newsFrames = 200
	// Which frame is a rule's worst is known only at the end, so heldFaults of
	// the frames that break it are held, and listedFaults of them are listed.
	heldFaults   = 2000
	listedFaults = 5
	// frameBits is how many bits are kept of a frame that is no block.
	frameBits = 320
)

// frameLog keeps the frames that may be listed.
type frameLog struct {
	ends, news excerpt[*keptFrame]
	faults     map[rule.Name][]*keptFrame
}

// keptFrame is a frame whose Bits and Uncertain may have been cut short.
type keptFrame struct {
	*decode.Frame
	uncertain int
}

func newFrameLog() frameLog {
	return frameLog{
		ends:   excerpt[*keptFrame]{first: endFrames, last: endFrames},
		news:   excerpt[*keptFrame]{between: newsFrames - 1, last: 1},
		faults: map[rule.Name][]*keptFrame{},
	}
}

func (l *frameLog) add(f *decode.Frame) {
	kept := &keptFrame{f, len(f.Uncertain)}
	const mostUncertain = 16
	if isLong := f.Block == nil && len(f.Bits) > frameBits; isLong || len(f.Uncertain) > mostUncertain {
		short := *f
		short.Uncertain = slices.Clone(f.Uncertain[:min(len(f.Uncertain), mostUncertain)])
		if isLong {
			short.Bits = chip.Bits(strings.Clone(string(f.Bits[:frameBits])))
		}
		kept.Frame = &short
	}
	if l.ends.add(kept); l.ends.total > endFrames && !isRepeat(f) {
		l.news.add(kept)
	}
	for _, name := range f.Rules {
		if held := l.faults[name]; len(held) < heldFaults && (len(held) == 0 || held[len(held)-1] != kept) {
			l.faults[name] = append(held, kept)
		}
	}
}

// isRepeat reports whether a frame is a sound write of what the chip already holds.
func isRepeat(f *decode.Frame) bool {
	return f.Kind == decode.Write && f.Applied && !f.Changed && len(f.Rules) == 0 && len(f.Uncertain) == 0
}

// chosen returns the frames to list, in order. Those that are wanted are among
// them if they were held.
func (l *frameLog) chosen(wanted map[int]bool) []*keptFrame {
	byIndex := map[int]*keptFrame{}
	for _, f := range slices.Concat(l.ends.kept(), l.news.kept()) {
		byIndex[f.item.Index] = f.item
	}
	for _, held := range l.faults {
		for i, f := range held {
			if i < listedFaults || wanted[f.Index] {
				byIndex[f.Index] = f
			}
		}
	}
	return slices.SortedFunc(maps.Values(byIndex), func(a, b *keptFrame) int { return a.Index - b.Index })
}
