package decode

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/decode/internal/latch"
)

// What is held back to learn a chip from: enough for a block that is seldom
// written to show, and in a live capture little enough not to keep people waiting.
const (
	maxHeldFrames     = 256
	maxHeldLiveFrames = 8
	maxHeldSize       = 1 << 18
)

// hold keeps the traffic from a chip's first frame on, until it shows which
// chip that is and with which block its updates open.
type hold struct {
	items        []heldItem
	frames, size int
	lastEnd      trace.Time
}

// heldItem is a transfer or, if that is nil, an idle edge.
type heldItem struct {
	transfer *bus.Transfer
	edge     bus.Edge
	captured Line
}

func (h *hold) quietUntil(now trace.Time) bool { return now-h.lastEnd > latch.Window }

// needsChip reports whether a transfer may be for a chip not yet learnt.
func (r *router) needsChip(t *bus.Transfer) bool {
	if !t.Whole() || r.meantFor(t) != t.Address {
		return false
	}
	if m := r.monitorAt(t.Address); m != nil {
		return t.Address == m.chip.Address && m.writes == 0
	}
	return detect.Answers(r.candidates, t.Address)
}

func (r *router) keep(item heldItem) {
	h := &r.hold
	h.items, h.size = append(h.items, item), h.size+4
	if t := item.transfer; t != nil {
		h.size, h.lastEnd = h.size+len(t.Edges)+len(t.Bits)/16, t.End
		if r.needsChip(t) {
			h.frames++
		}
	}
	if h.size >= maxHeldSize || h.frames >= maxHeldFrames || r.live && (h.frames >= maxHeldLiveFrames || len(r.options.Chips) > 0) {
		r.release()
	}
}

// release learns the chips from what is held, and then decodes it.
func (r *router) release() {
	items, captured := r.hold.items, r.captured
	r.hold = hold{}
	var transfers []*bus.Transfer
	for _, item := range items {
		if item.transfer != nil && r.needsChip(item.transfer) {
			transfers = append(transfers, item.transfer)
		}
	}
	r.learnWriters(transfers)
	r.learnReaders(transfers)
	for _, item := range items {
		if r.captured = item.captured; item.transfer != nil {
			r.dispatch(item.transfer)
		} else {
			r.Idle(item.edge)
		}
	}
	r.captured = captured
}

func (r *router) learnWriters(transfers []*bus.Transfer) {
	var done []chip.Address
	for _, first := range transfers {
		address := first.Address
		candidates := chipsAt(r.candidates, address)
		if len(candidates) == 0 || slices.Contains(done, address) {
			continue
		}
		done = append(done, address)
		writes := slices.DeleteFunc(slices.Clone(transfers), func(t *bus.Transfer) bool { return t.Address != address })
		sample := make([][]byte, len(writes))
		for i, t := range writes {
			sample[i] = t.Bits
		}
		fits := []detect.Fit{{Chip: candidates[0]}}
		if len(r.options.Chips) == 0 {
			if fits = detect.Rank(candidates, sample); len(fits) == 0 {
				continue
			}
		}
		m := r.monitorAt(address)
		if m == nil {
			m = r.addMonitor(fits[0].Chip)
		}
		m.learn(fits, writes)
	}
}

// learnReaders guesses a chip for reads that come without any write. All the
// chips with keys are read alike, and a later write corrects the guess.
func (r *router) learnReaders(transfers []*bus.Transfer) {
	for _, t := range transfers {
		readers := slices.DeleteFunc(slices.Clone(r.candidates), func(c *chip.Chip) bool {
			return !detect.Reads(c, t.Address) || r.monitorAt(c.Address) != nil
		})
		if len(readers) > 0 && r.monitorAt(t.Address) == nil {
			slices.SortStableFunc(readers, detect.Prefer)
			r.addMonitor(readers[0]).alsoFit = readers[1:]
		}
	}
}

func (r *router) addMonitor(c *chip.Chip) *monitor {
	m := newMonitor(r, c)
	r.monitors = append(r.monitors, m)
	return m
}

func chipsAt(chips []*chip.Chip, address chip.Address) []*chip.Chip {
	return slices.DeleteFunc(slices.Clone(chips), func(c *chip.Chip) bool { return c.Address != address })
}
