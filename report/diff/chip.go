package diff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// chipComparison is how the chips at one address compare.
type chipComparison struct {
	device decode.Device
	// results has nil for a capture without a chip there.
	results [2]*decode.ChipResult
	// updates and presses count what was alike, up to any difference.
	updates, presses int
	difference       *difference
	// gaps say what could not be compared.
	gaps      []string
	margins   []margin
	abandoned bool
}

func (c *Comparison) compareChip(device decode.Device, results [2]*decode.ChipResult, tracks *chipTracks, p *panel.Panel) chipComparison {
	result := chipComparison{device: device, results: results}
	a, b := results[sideA], results[sideB]
	if a == nil || b == nil || a.Chip.Name != b.Chip.Name {
		result.difference = chipDifference(results)
		return result
	}
	t := &tracks.withoutKeys
	switch known := a.Final.KeysKnown && b.Final.KeysKnown; {
	case known && (a.OneWire || b.OneWire):
		result.gaps = append(result.gaps, "keys, as "+lacks("DO line of its own", a.OneWire, b.OneWire))
	case known:
		t = &tracks.withKeys
	case a.Chip.Keys != nil:
		result.gaps = append(result.gaps, "keys, as "+lacks("DO line", !a.Final.KeysKnown, !b.Final.KeysKnown))
	}
	result.updates, result.presses, result.abandoned = t.updates, t.presses, t.abandoned
	if a.Chip.Kind == chip.Register && a.Reads+b.Reads > 0 {
		result.gaps = append(result.gaps, "what the chip answers in its reads")
	}
	result.gaps = append(result.gaps, pinGaps(a.Final, b.Final)...)
	result.gaps = append(result.gaps, t.gaps(p)...)
	for _, s := range sides {
		if c.results[s].Traffic.Broken != (decode.Traffic{}) {
			result.gaps = append(result.gaps, "the broken traffic in "+s.String()+", which `ccbdecode check` explains")
		}
	}
	if t.mismatch != nil {
		result.difference = c.stepDifference(t, p)
	} else if missing := blockDifference(results); missing != nil {
		result.difference = missing
	} else if t.updates == 0 && a.Chip.Kind == chip.Register {
		result.gaps = append(result.gaps, "its fields, as neither capture writes them")
	} else if t.updates == 0 {
		result.gaps = append(result.gaps, "the display, as neither capture writes it")
	}
	result.margins = c.margins(a, b)
	return result
}

func lacks(what string, a, b bool) string {
	switch {
	case a && b:
		return "neither capture has a " + what
	case a:
		return "A has no " + what
	}
	return "B has no " + what
}

func pinGaps(a, b decode.State) []string {
	var gaps []string
	for i, levels := range [][2]chip.Level{{a.RES, b.RES}, {a.INH, b.INH}} {
		name, inA, inB := [...]string{"/RES", "/INH"}[i], levels[sideA] != chip.Unknown, levels[sideB] != chip.Unknown
		if inA != inB {
			gaps = append(gaps, name+", as "+lacks("such line", !inA, !inB))
		}
	}
	return gaps
}

func (t *track) gaps(p *panel.Panel) []string {
	var gaps, unknown []string
	if len(t.unknown) > 0 {
		unknown = append(unknown, phrase.Bits(slices.Sorted(maps.Keys(t.unknown))))
	}
	if t.unknownControl {
		unknown = append(unknown, "the control bits")
	}
	unknown = append(unknown, t.unknownValues...)
	if len(unknown) > 0 {
		gaps = append(gaps, words.List(unknown, "and")+", while unknown in either capture: unknown bits prove nothing either way")
	}
	if t.suspect {
		gaps = append(gaps, "what the chip made of a broken frame, which both captures have")
	}
	if t.abandoned {
		gaps = append(gaps, "the later changes, as one capture runs too far ahead of the other")
	}
	if t.done() {
		return gaps
	}
	for _, key := range slices.Sorted(maps.Keys(t.released)) {
		gaps = append(gaps, fmt.Sprintf("the last release of %s, as %s ends with it down", phrase.Key(key, p), t.released[key].side.other()))
	}
	return gaps
}

func (c chipComparison) title() string {
	a, b := c.results[sideA], c.results[sideB]
	if a != nil && b != nil && a.Chip.Name != b.Chip.Name {
		return "The chip at " + c.address() + phrase.OnLine(c.device)
	}
	either := cmp.Or(a, b)
	return phrase.WithMarking(either.Chip, phrase.TitleAt(either.Chip, c.device), either.Marking)
}

// isAside reports whether the chip is a neighbour, whose differences are told but do not count.
func (c chipComparison) isAside() bool {
	return !slices.ContainsFunc(c.results[:], func(r *decode.ChipResult) bool { return r != nil && !r.Neighbour })
}

func (c chipComparison) address() string {
	return cmp.Or(c.results[:]...).Chip.Spell(c.device.Address)
}
