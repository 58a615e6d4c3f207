package vcd

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// path is a variable's dotted name. Its labels are the suffixes that start at
// a scope or at the variable's own name.
type path struct {
	text string
	// starts are the labels' offsets in text, the shortest label first.
	starts []int
	bits   numbering
}

// label is a name without its bit index.
type label struct {
	text    string
	indexed bool
}

func (p path) label(start int) label { return label{p.text[start:], p.bits.step != 0} }

// claim records who goes by a label. Signals with indexes that do not overlap,
// such as data[0] and data[1], use one label without sharing a name.
type claim struct {
	// owner is nil once several signals use the label.
	owner     *signal
	low, high int
	shared    bool
	// wholePath is set if the label is all the name that some signal has.
	wholePath bool
}

type claims map[label]claim

// nameChannels lists a channel for each bit, still without lanes.
func nameChannels(signals *signalTable) ([]trace.Channel, error) {
	if nameBytes(signals) > maxNameBytes {
		return nil, fmt.Errorf("the names of the header's %d bits would take more than %d MiB; %s", signals.bits, maxNameBytes>>20, dumpLess)
	}
	paths := make([][]path, len(signals.logic))
	claimed := claims{}
	for i, s := range signals.logic {
		for _, v := range s.variables {
			p := v.path()
			paths[i] = append(paths[i], p)
			claimed.add(s, p)
		}
	}
	channels := make([]trace.Channel, signals.bits)
	for i, s := range signals.logic {
		nameBits(channels[s.firstChannel:][:s.width], claimed.usable(paths[i]))
	}
	return channels, nil
}

// nameBytes estimates the memory that nameChannels needs.
func nameBytes(signals *signalTable) (total int64) {
	const perIndex, perAlias, perClaim = 8, 16, 128
	for _, s := range signals.logic {
		for _, v := range s.variables {
			text, labels := int64(len(v.name)), int64(1)
			for in := v.scope; in != nil; in = in.parent {
				text, labels = text+int64(len(in.name))+1, labels+1
			}
			total += int64(s.width)*(text+perIndex+labels*perAlias) + labels*perClaim
		}
	}
	return total
}

func (v variable) path() path {
	parts := []string{v.name}
	for in := v.scope; in != nil; in = in.parent {
		if in.name != "" {
			parts = append(parts, in.name)
		}
	}
	var text []byte
	starts := make([]int, len(parts))
	for i, part := range slices.Backward(parts) {
		starts[i] = len(text)
		text = append(append(text, part...), '.')
	}
	return path{text: string(text[:len(text)-1]), starts: starts, bits: v.bits}
}

func (c claims) add(s *signal, p path) {
	right, left := p.bits.index(0), p.bits.index(s.width-1)
	low, high := min(right, left), max(right, left)
	for _, start := range p.starts {
		held, exists := c[p.label(start)]
		if !exists {
			held = claim{owner: s, low: low, high: high}
		}
		if held.owner != s {
			held.owner = nil
			held.shared = held.shared || low <= held.high && held.low <= high
		}
		held.low, held.high = min(held.low, low), max(held.high, high)
		held.wholePath = held.wholePath || start == 0
		c[p.label(start)] = held
	}
}

// usable returns a signal's paths with each label once, and first of all the
// label for its Name: the shortest of the first path that is the signal's alone.
// Shared labels stay, so that a user who gives one is shown the choice, unless
// they would hide a signal that has no longer name.
func (c claims) usable(paths []path) []path {
	type numberedLabel struct {
		text string
		bits numbering
	}
	seen := map[numberedLabel]bool{}
	for i, p := range paths {
		paths[i].starts = slices.DeleteFunc(p.starts, func(start int) bool {
			held, key := c[p.label(start)], numberedLabel{p.text[start:], p.bits}
			useless := seen[key] || start > 0 && held.shared && held.wholePath
			seen[key] = seen[key] || !useless
			return useless
		})
	}
	first := paths[0]
	unique := slices.IndexFunc(first.starts, func(start int) bool { return start == 0 || !c[first.label(start)].shared })
	name := first.starts[unique]
	copy(first.starts[1:], first.starts[:unique])
	first.starts[0] = name
	return paths
}

// nameBits names one signal's channels. A bit's labels share their storage.
func nameBits(channels []trace.Channel, paths []path) {
	labels := 0
	for _, p := range paths {
		labels += len(p.starts)
	}
	names := make([]string, 0, labels*len(channels))
	for bit := range channels {
		for _, p := range paths {
			whole := p.text
			if p.bits.step != 0 {
				whole += "[" + strconv.Itoa(p.bits.index(bit)) + "]"
			}
			for _, start := range p.starts {
				names = append(names, whole[start:])
			}
		}
		own := slices.Clip(names[bit*labels:])
		channels[bit] = trace.Channel{Name: own[0], Aliases: own[1:], Lane: trace.NoLane}
	}
}
