package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// Draft gathers, from a capture's events, a start for a panel file. Its zero
// value is ready for use.
type Draft struct{ chips map[*chip.Chip]*seenOnChip }

type seenOnChip struct {
	bits []seenBit // from D1
	keys map[chip.Key]trace.Time
}

type seenBit struct {
	// class is the same for the bits that have always had the same level.
	class    int
	switches int
	lit      bool
	firstLit trace.Time
}

// Add takes an event.
func (d *Draft) Add(event decode.Event) {
	c := phrase.ChipOf(event)
	if c == nil {
		return
	}
	if d.chips == nil {
		d.chips = map[*chip.Chip]*seenOnChip{}
	}
	if d.chips[c] == nil {
		d.chips[c] = &seenOnChip{bits: make([]seenBit, c.DisplayBits()), keys: map[chip.Key]trace.Time{}}
	}
	switch seen := d.chips[c]; e := event.(type) {
	case *decode.KeyChange:
		if _, known := seen.keys[e.Key]; !known {
			seen.keys[e.Key] = e.Time
		}
	case *decode.Update:
		seen.update(e)
	}
}

func (s *seenOnChip) update(u *decode.Update) {
	type history struct {
		class int
		lit   bool
	}
	classes := map[history]int{}
	for i := range s.bits {
		bit, lit := &s.bits[i], u.After.Display.At(chip.Bit(i+1)) == chip.High
		if lit != (u.Before.Display.At(chip.Bit(i+1)) == chip.High) {
			bit.switches++
		}
		if lit && !bit.lit {
			bit.lit, bit.firstLit = true, u.After.Time
		}
		h := history{bit.class, lit}
		if _, known := classes[h]; !known {
			classes[h] = len(classes)
		}
		bit.class = classes[h]
	}
}

const draftAdvice = `#
# "ccbdecode timeline" names the bits that each change switches. Compare it with the
# glass, then describe the glass as in these examples, in reading order.
#
# [[group]]
# icons = [{ name = "FM", segment = "D40" }]
#
# [[group]]
# cells = [
#   { a = "D1", b = "D2", c = "D3", d = "D4", e = "D5", f = "D6", g = "D7", point = "D8" },
#   { from = "D9", order = "a b c d e f g point", count = 3, stride = 8 },
# ]
`

// Draft prints a panel file for one of a capture's chips, which lists the bits
// and keys that were seen.
func (p *Printer) Draft(d *Draft, of decode.ChipResult) {
	seen := d.chips[of.Chip]
	if seen == nil {
		seen = &seenOnChip{}
	}
	p.text.Write(fmt.Sprintf("format = 1\nname = \"My panel\"\nchip = %q\n\n", of.Chip.Name))
	p.text.Write("# The bits that were ever 1. Those in one entry always switched together: they may be\n" +
		"# the strokes of one icon, or strokes that this capture never told apart.\n#\n")
	groups := map[int][]chip.Bit{}
	var never []chip.Bit
	for i, bit := range seen.bits {
		if bit.lit {
			groups[bit.class] = append(groups[bit.class], chip.Bit(i+1))
		} else {
			never = append(never, chip.Bit(i+1))
		}
	}
	for _, class := range slices.Sorted(maps.Keys(groups)) {
		first, names := seen.bits[groups[class][0]-1], words.Names(groups[class])
		for i, bit := range groups[class] {
			if layout := of.Final.Layout; layout != nil && int(bit) <= layout.Bits {
				names[i] += "=" + layout.Segment(bit).String()
			}
		}
		p.text.Write(fmt.Sprintf("# first set at %s, switched %s:\n", words.Instant(first.firstLit), words.Count(first.switches, "time")))
		p.comment(names, 5)
	}
	p.text.Write("# never set:\n")
	p.comment(strings.Fields(phrase.Bits(never)), 9)
	p.text.Write(draftAdvice)
	if len(seen.keys) > 0 {
		p.text.Write("\n# The keys that were read. Give each its name.\n[keys]\n")
	}
	for _, key := range slices.Sorted(maps.Keys(seen.keys)) {
		p.text.Write(fmt.Sprintf("%s = \"Key %d\" # first at %s\n", key, key, words.Instant(seen.keys[key])))
	}
}

func (p *Printer) comment(items []string, perLine int) {
	for line := range slices.Chunk(items, perLine) {
		p.text.Write("#   " + strings.Join(line, " ") + "\n")
	}
}
