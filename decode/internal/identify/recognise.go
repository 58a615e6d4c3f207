package identify

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// longestKept is the most bits that are kept of a write, to try other chips on.
const longestKept = 4096

// claim is the traffic for one ID, and the chips that it may be for.
type claim struct {
	ID
	role          wire.Role
	chips         fit.Chips
	writes, reads []*bus.Transfer
	// device is the best reading of it, if there is any, and weight the evidence for that.
	device *Device
	weight Weight
}

// recognise announces the devices that some transfers show.
func (id *Identifier) recognise(transfers []*bus.Transfer) {
	claims := id.claims(transfers)
	// Once one chip is proved, the bus is no longer in doubt.
	isProved := len(id.devices) > 0
	for _, c := range claims {
		id.read(c)
		isProved = isProved || c.device != nil && (c.device.Named || !fit.HasShortAddress(c.device.Chip) && c.weight-id.chance.weight(c) >= enough)
	}
	claims = slices.DeleteFunc(claims, func(c *claim) bool {
		return !isProved || c.device == nil || !c.device.Named && (c.weight < enough || id.mayBeStray(c, claims))
	})
	isSure := slices.ContainsFunc(id.devices, func(d *Device) bool { return !d.Thin })
	for _, c := range claims {
		isSure = isSure || c.device.Named || c.weight >= ample
		id.hasOwn = id.hasOwn || c.role == wire.Judged && slices.Contains(id.own, c.device.Chip)
	}
	for _, c := range claims {
		// On a bus that is sure to be CCB, a chip's own address and length will do.
		c.device.Thin = !c.device.Named && c.weight < ample && (!isSure || !c.hasWholeFrame())
		isOwn := slices.Contains(id.own, c.device.Chip)
		c.device.Neighbour = c.role != wire.Judged || id.hasOwn && !isOwn && !id.options.WholeBus
		if i := id.devices.index(c.ID); i >= 0 {
			// A device that is judged stays so, though an own chip has shown since.
			c.device.Neighbour = id.devices[i].Neighbour
		}
		if !c.device.Neighbour || id.options.Neighbours {
			id.announce(c.device)
		}
	}
}

// claims sorts transfers by the device that they may be for.
func (id *Identifier) claims(transfers []*bus.Transfer) []*claim {
	var claims []*claim
	for _, t := range transfers {
		chips := preferred(id.candidates(t), t)
		home, _ := addressee(chips[0], t)
		i := slices.IndexFunc(claims, func(c *claim) bool { return c.ID == home })
		if i < 0 {
			i = len(claims)
			claims = append(claims, &claim{ID: home, role: t.Role})
		}
		claims[i].add(t, chips)
	}
	// Devices that are written come first, in the order of their first frames.
	slices.SortStableFunc(claims, func(a, b *claim) int { return min(len(b.writes), 1) - min(len(a.writes), 1) })
	return claims
}

// preferred keeps those of a transfer's candidates that have an address of 8 bits,
// or those with one of 4 if only they have the right length.
func preferred(chips fit.Chips, t *bus.Transfer) fit.Chips {
	isShort := slices.ContainsFunc(chips, fit.HasShortAddress) && chips.Taker(t.Address, t.Clocks) == nil
	return slices.DeleteFunc(chips, func(c *chip.Chip) bool { return fit.HasShortAddress(c) != isShort })
}

func (c *claim) add(t *bus.Transfer, chips fit.Chips) {
	for _, each := range chips {
		if !slices.Contains(c.chips, each) {
			c.chips = append(c.chips, each)
		}
	}
	if fit.Reads(chips[0], t.Address) {
		c.reads = append(c.reads, t)
	} else {
		c.writes = append(c.writes, t)
	}
}

// hasWholeFrame reports whether any of a claim's frames is just what its chip takes.
func (c *claim) hasWholeFrame() bool {
	return slices.ContainsFunc(slices.Concat(c.writes, c.reads), func(t *bus.Transfer) bool {
		address, _ := t.AddressOf(c.device.Chip.AddressBits)
		return fit.Takes(c.device.Chip, address, t.Clocks)
	})
}

// read finds the chip that best fits a claim.
func (id *Identifier) read(c *claim) {
	isNamed := slices.Contains(id.options.Named, c.chips[0]) && c.role == wire.Judged
	d := &Device{ID: c.ID, Named: isNamed, Provisional: len(c.writes) == 0}
	for _, t := range c.writes {
		if t.Clocks <= longestKept {
			d.FirstWrites = append(d.FirstWrites, Write{Start: t.Start, End: t.End, Bits: t.Bits})
		}
	}
	slices.SortStableFunc(c.chips, fit.Prefer)
	fits := c.fits()
	switch {
	case len(fits) == 0 && (isNamed || d.Provisional):
		d.Chip = c.chips[0]
		if !isNamed {
			d.AlsoFit = c.chips[1:]
		}
		c.weight = c.weigh(fit.Fit{Chip: d.Chip})
	case isNamed:
		d.Chip = fits[0].Chip
	case len(fits) > 0 && isNoGuess(fits[0], len(c.writes), id.sampling.Narrow):
		best := fits[0]
		d.Chip = best.Chip
		d.MayBeAnother = id.sampling.Narrow && best.Exact < len(c.writes)
		for _, other := range fits[1:] {
			// Fixed bits cannot rule out a chip whose split into blocks is only inferred.
			isUnsure := other.Chip.Evidence.Certainty == chip.Inferred && best.Chip.Evidence.Certainty == chip.Inferred
			if (other.Clean >= best.Clean || isUnsure) && other.Exact >= best.Exact {
				d.AlsoFit = append(d.AlsoFit, other.Chip)
			}
		}
		c.weight = c.weigh(best)
	default:
		return
	}
	c.device = d
}

// fits returns how well the claim's writes suit each of its chips, the best first.
func (c *claim) fits() []fit.Fit {
	var fits []fit.Fit
	for _, each := range c.chips {
		var bits [][]byte
		var writes []fit.Write
		for _, t := range c.writes {
			address, _ := t.AddressOf(each.AddressBits)
			bits = append(bits, t.Bits)
			writes = append(writes, fit.Write{Address: address, Bits: t.Bits})
		}
		if each.Kind == chip.SegmentDriver {
			fits = append(fits, fit.Of(each, bits))
		} else {
			fits = append(fits, fit.OfMessages(each, writes))
		}
	}
	return fit.Best(fits)
}

// isNoGuess reports whether a chip fits so many writes well enough to be named,
// and so to blame the firmware for those that do not fit.
func isNoGuess(f fit.Fit, writes int, mayLackClocks bool) bool {
	short := f.Clean - min(f.Clean, f.Exact)
	if mayLackClocks && f.Exact+short > 0 {
		return true
	}
	hasEveryBlock := len(f.Chip.Layouts) > 0 && f.Blocks >= len(f.Chip.Layouts[0].Blocks) && f.Placed == f.Exact
	return f.Exact+short+f.Miscounted > 0 && 2*(f.Exact+short+f.Near) >= writes && (2*f.Clean >= f.Exact || hasEveryBlock)
}

// mayBeStray reports whether a claim's writes may be another device's, gone to
// the wrong address: they all have about its length, and that is none of their own chip's.
func (id *Identifier) mayBeStray(c *claim, claims []*claim) bool {
	var others fit.Chips
	for _, d := range id.devices {
		others = append(others, d.Chip)
	}
	for _, other := range claims {
		if other.device != nil && other.weight > c.weight {
			others = append(others, other.device.Chip)
		}
	}
	shapes := others.Shapes()
	return len(c.writes) > 0 && !slices.ContainsFunc(c.writes, func(t *bus.Transfer) bool {
		isOthers := slices.ContainsFunc(shapes, func(s fit.Shape) bool { return fit.IsAbout(t.Clocks, s.Clocks) })
		return !isOthers || fit.Takes(c.device.Chip, t.Address, t.Clocks)
	})
}
