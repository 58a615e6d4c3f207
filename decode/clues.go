package decode

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// mistake is one of the classic ways of getting the bus wrong.
type mistake int

const (
	msbFirst mistake = iota
	chipSelect
	chipSelectLow
	invertedCE
	invertedDI
	unnamedChip
	oddLength
	mistakes
)

// clues gathers what points to a mistake, from the frames that no chip takes.
type clues struct {
	hints [mistakes]string
	// others counts the frames for other addresses.
	others   map[chip.Address]int
	glitches glitches
	searched int
	// stray holds the last empty pulse of CE, until the frame after it.
	stray []strayPulse
	// wasBroken is set if the frame before broke a rule.
	wasBroken bool
}

// spelled reads the address that a transfer's first 8 data bits spell.
func spelled(t *bus.Transfer) chip.Address {
	var address chip.Address
	for i, bit := range t.Bits[:min(len(t.Bits), bus.AddressBits)] {
		address |= chip.Address(bit&1) << i
	}
	return address
}

func (r *router) knownChips() []*chip.Chip { return slices.Concat(r.options.Chips, chip.Builtin()) }

// isSelected reports whether a frame holds its address, as if CE were an SPI chip select.
func (r *router) isSelected(t *bus.Transfer) bool {
	takes := func(address chip.Address) bool {
		return detect.Taker(r.candidates, address, t.Clocks-bus.AddressBits) != nil
	}
	return t.AddressClocks == 0 && (takes(spelled(t)) || takes(detect.Reversed(spelled(t))))
}

func (c *clues) look(r *router, t *bus.Transfer) {
	frame := &r.current.frame
	broken := slices.ContainsFunc(frame.Rules, func(name rule.Name) bool {
		return name == rule.Undersampled || name == rule.ShortRead || name.Rule().Severity == rule.Error
	})
	// Enough frames show the widest glitch, and the rest need not pay for the search.
	const mostSearched = 2048
	if suspicious := frame.Kind == Other && c.others[t.Address] < maxHeldFrames; suspicious || (broken || c.wasBroken) && c.searched < mostSearched {
		c.searched++
		c.glitches.search(r, t, c.stray)
	}
	c.stray, c.wasBroken = c.stray[:0], broken
	switch frame.Kind {
	case Empty:
		c.stray = append(c.stray, strayPulse{t.Start, t.End - t.Start})
		if t.AddressClocks > bus.AddressBits && slices.ContainsFunc(r.candidates, func(c *chip.Chip) bool { return c.FrameBits == t.AddressClocks-bus.AddressBits }) &&
			!r.addressed {
			c.note(chipSelectLow, frame, "CE is low during the address and the data, like an SPI chip select. It must be low for the address only, and high for the data")
		}
	case Partial:
		if r.isSelected(t) {
			c.note(chipSelect, frame, "CE rises before the address, like an SPI chip select. Send the 8 address bits while CE is low, and raise CE after them")
		}
	case Other:
		if c.others == nil {
			c.others = map[chip.Address]int{}
		}
		c.others[t.Address]++
		c.lookAtOther(r, t)
	}
	if t.Clocks == bus.AddressBits && detect.Taker(r.candidates, spelled(t), t.AddressClocks) != nil && frame.Kind != Write {
		c.note(invertedCE, frame, "CE is high for the address and low for the data, so it is inverted. If the probe sits before an inverter, give --invert ce; if not, turn CE round in the firmware")
	}
}

func (c *clues) lookAtOther(r *router, t *bus.Transfer) {
	frame, meant := &r.current.frame, detect.Reversed(t.Address)
	if c.others[t.Address] > maxHeldFrames {
		return
	}
	switch taker := detect.Taker(chip.Builtin(), t.Address, t.Clocks); {
	case taker != nil:
		c.note(unnamedChip, frame, fmt.Sprintf("frames of %d bits for %s would suit %s; they are not judged unless --chip names their chip",
			t.Clocks, t.Address, taker.Title()))
	case detect.Taker(r.knownChips(), meant, t.Clocks) != nil:
		c.note(msbFirst, frame, fmt.Sprintf("address %s with %d bits looks like %s sent most significant bit first. CCB sends the least significant first: switch the SPI unit's bit order, or send 0x%02X for %s",
			t.Address, t.Clocks, meant, uint8(t.Address), meant))
	case detect.Taker(r.knownChips(), ^t.Address, t.Clocks) != nil:
		c.note(invertedDI, frame, fmt.Sprintf("address %s with %d bits looks like %s with DI inverted. If the probe sits before an inverter, give --invert di",
			t.Address, t.Clocks, ^t.Address))
	case detect.Answers(r.candidates, t.Address) && len(frame.Rules) == 0:
		c.note(oddLength, frame, fmt.Sprintf("%s is a display driver's address, but no known one takes %s. Name the chip with --chip to have these frames judged",
			t.Address, words.Count(t.Clocks, "bit")))
	}
}

func (c *clues) note(m mistake, frame *Frame, hint string) {
	if c.hints[m] == "" {
		c.hints[m] = fmt.Sprintf("%s (frame %d, at %s)", hint, frame.Index, words.Instant(frame.Start))
	}
}

// addresses lists the other addresses that were seen.
func (c *clues) addresses() string {
	const most = 8
	var names []string
	for _, address := range slices.Sorted(maps.Keys(c.others)) {
		name := address.String()
		if kind := detect.Neighbour(address); kind != "" {
			name += " (" + kind + ")"
		}
		names = append(names, name)
	}
	if len(names) > most {
		names = append(names[:most], fmt.Sprintf("%d more", len(names)-most))
	}
	return words.List(names, "and")
}

// betterFit says what else would explain a chip's writes, if it does not.
func (m *monitor) betterFit() string {
	fitOf := func(writes [][]byte) detect.Fit {
		return append(detect.Rank([]*chip.Chip{m.chip}, writes), detect.Fit{})[0]
	}
	own := fitOf(m.sample)
	turned := make([][]byte, len(m.sample))
	for i, bits := range m.sample {
		turned[i] = slices.Clone(bits)
		for eight := range slices.Chunk(turned[i], 8) {
			slices.Reverse(eight)
		}
	}
	// 42H reads the same both ways, and a reversed block often passes for block 00.
	if fit := fitOf(turned); fit.Clean == len(turned) && fit.Blocks > own.Blocks && fit.Blocks >= len(m.chip.Layouts[0].Blocks) {
		return "the writes make whole updates with each byte reversed: the firmware seems to send the most significant bit first, where CCB sends the least"
	}
	for _, fit := range detect.Rank(chipsAt(chip.Builtin(), m.chip.Address), m.sample) {
		if fit.Clean > own.Clean && 10*min(fit.Clean, fit.Exact) >= 9*len(m.sample) {
			return fmt.Sprintf("the writes fit %s better than %s; if that is the chip, give --chip %s", fit.Chip.Title(), m.chip.Title(), fit.Chip.Name)
		}
	}
	return ""
}
