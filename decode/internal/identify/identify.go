// Package identify finds out which devices are on the bus. It takes transfers,
// holds them back until they show which chips they are for, and gives a [Sink]
// each [Device] ahead of its transfers. It names a chip only on evidence, and
// knows no rule.
package identify

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/update"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// What is held back to tell a chip from: enough for a block that is seldom
// written to show, and in a live capture little enough not to keep people waiting.
const (
	maxHeldWrites     = 256
	maxHeldLiveWrites = 8
	maxHeldEdges      = 1 << 18
)

// Options say what is known beforehand.
type Options struct {
	// Named are the chips that the user gave.
	Named fit.Chips
	// Beside a named chip or a built-in display driver, other chips are left
	// alone, unless Neighbours has them followed, or WholeBus judged.
	Neighbours, WholeBus bool
	Live                 bool
}

// Sink takes what an [Identifier] gives on, in order.
type Sink interface {
	bus.Sink
	Identified(d *Device)
	// PassTime says that nothing more has happened until now.
	PassTime(now trace.Time)
}

// Identifier is a [bus.Sink] that adds the devices to the stream.
type Identifier struct {
	options Options
	sink    Sink
	// own are the chips that are judged whatever else is on the bus.
	own      fit.Chips
	sampling bus.Sampling
	chance   chance
	devices  Devices
	// hasOwn is set once one of the own chips has been found, or named.
	hasOwn bool
	held   backlog
	// released counts the transfers given on.
	released int
}

// backlog is the traffic that waits for its chips to be known.
type backlog struct {
	messages []message
	// writes counts those that may show a chip, and size the room taken, in edges.
	writes, size int
	lastEnd      trace.Time
}

// message is one call of a bus.Sink: a transfer, lanes, stray edges, or else an edge.
type message struct {
	transfer *bus.Transfer
	lanes    *wire.Lanes
	stray    []wire.Edge
	edge     wire.Edge
}

// New returns an identifier that knows no device yet.
func New(options Options, sink Sink) *Identifier {
	return &Identifier{options: options, sink: sink, own: options.Named.OrBuiltin(), hasOwn: len(options.Named) > 0}
}

// Resolve sets how closely times are known from now on.
func (id *Identifier) Resolve(resolution trace.Resolution) { id.sampling.Resolution = resolution }

// Sampling returns what the transfers so far, held ones too, show of the sample rate.
func (id *Identifier) Sampling() bus.Sampling { return id.sampling }

func (id *Identifier) holding() bool { return len(id.held.messages) > 0 }

// Wired implements [bus.Sink].
func (id *Identifier) Wired(lanes wire.Lanes) {
	id.chance.sets = lanes.Tried
	id.pass(message{lanes: &lanes})
}

// Idle implements [bus.Sink].
func (id *Identifier) Idle(edge wire.Edge) { id.pass(message{edge: edge}) }

// Stray implements [bus.Sink].
func (id *Identifier) Stray(edges []wire.Edge) {
	if id.holding() {
		id.hold(message{stray: append([]wire.Edge{}, edges...)})
	} else {
		id.sink.Stray(edges)
	}
}

// Transfer implements [bus.Sink]. Until there is a device, every transfer is
// held: whether it is someone else's depends on which chips are on the bus.
func (id *Identifier) Transfer(t *bus.Transfer) {
	id.noteNarrowClocks(t)
	isFirst := len(id.devices) == 0 && t.Clocks > 0
	if isFirst && !id.hasOwn && id.own.Taker(t.Address, t.Clocks) == nil {
		id.chance.add(t)
	}
	if isFirst || id.holding() || id.mayShowChip(t) {
		id.hold(message{transfer: t.Clone()})
	} else {
		id.send(message{transfer: t})
	}
}

// PassTime says that nothing more has happened until now.
func (id *Identifier) PassTime(now trace.Time) {
	if id.holding() && id.options.Live && now-id.held.lastEnd > update.Window {
		id.release(len(id.held.messages))
	}
	if !id.holding() {
		id.sink.PassTime(now)
	}
}

// End gives on what is still held, and the named chips that had no frame.
func (id *Identifier) End(now trace.Time) {
	id.release(len(id.held.messages))
	id.sink.PassTime(now)
	for _, c := range id.options.Named {
		if !slices.ContainsFunc(id.devices, func(d *Device) bool { return d.Chip == c }) {
			id.announce(&Device{ID: id.freeID(c.Address), Chip: c, Named: true})
		}
	}
}

// freeID returns the ID of an address on the first CE line that has no device there.
func (id *Identifier) freeID(address chip.Address) ID {
	free := ID{Address: address}
	for id.devices.index(free) >= 0 {
		free.CE++
	}
	return free
}

func (id *Identifier) noteNarrowClocks(t *bus.Transfer) {
	// One or two may be glitches.
	const several = 3
	s := &id.sampling
	if s.Narrow || id.released >= maxHeldWrites || s.Period <= wire.LongestGlitch {
		return
	}
	isNeighbours := t.Addressed() && fit.Neighbour(t.Address) != "" && !id.own.Answer(t.Address)
	s.Narrow = !isNeighbours && t.NarrowPulses(s.Period) >= several
}

// candidates returns the chips that a transfer is addressed to, of those that may be followed.
func (id *Identifier) candidates(t *bus.Transfer) fit.Chips {
	var found fit.Chips
	add := func(chips fit.Chips) {
		for _, c := range chips {
			if _, addressed := addressee(c, t); addressed && !slices.Contains(found, c) {
				found = append(found, c)
			}
		}
	}
	add(id.own)
	wantsOthers := !id.hasOwn || id.options.Neighbours || id.options.WholeBus
	isNamed := len(id.options.Named) > 0 && len(found) > 0 && t.Role == wire.Judged
	if !wantsOthers && !id.isOthersAlready(t) || isNamed || found.Taker(t.Address, t.Clocks) != nil {
		return found
	}
	add(chip.Builtin())
	add(fit.Family())
	return found
}

// isOthersAlready reports whether a transfer is for a device that is already known, and none of the own chips.
func (id *Identifier) isOthersAlready(t *bus.Transfer) bool {
	d := id.devices.Of(t)
	return d != nil && !slices.Contains(id.own, d.Chip)
}

// mayShowChip reports whether a transfer may be for a chip that is not yet known.
func (id *Identifier) mayShowChip(t *bus.Transfer) bool {
	if t.Clocks == 0 || t.CutStart || t.CutEnd || t.Role >= wire.Aside {
		return false
	}
	if d := id.devices.Of(t); d != nil && (!fit.HasShortAddress(d.Chip) || !id.isOwnFirst(t)) {
		return d.Provisional && t.Address == d.Address
	}
	return len(id.candidates(t)) > 0 && MeantFor(id.own, t, id.sampling.Period) == t.Address
}

// isOwnFirst reports whether a transfer is for an own chip with an address of 8 bits, rather than for one with 4.
func (id *Identifier) isOwnFirst(t *bus.Transfer) bool {
	return id.own.Answer(t.Address) && preferred(id.candidates(t), t).Answer(t.Address)
}

func (id *Identifier) pass(m message) {
	if id.holding() {
		id.hold(m)
	} else {
		id.send(m)
	}
}

func (id *Identifier) send(m message) {
	switch {
	case m.transfer != nil:
		id.released++
		id.sink.Transfer(m.transfer)
	case m.lanes != nil:
		id.sink.Wired(*m.lanes)
	case m.stray != nil:
		id.sink.Stray(m.stray)
	default:
		id.sink.Idle(m.edge)
	}
}

func (id *Identifier) hold(m message) {
	h := &id.held
	h.add(m)
	if m.transfer != nil && id.isAwaited(m.transfer) {
		h.writes++
	}
	switch {
	case h.writes >= maxHeldWrites, id.options.Live && (h.writes >= maxHeldLiveWrites || len(id.options.Named) > 0):
		id.release(len(h.messages))
	case h.size >= maxHeldEdges:
		// A chip whose frames have only just begun gets more time.
		first := slices.IndexFunc(h.messages, func(m message) bool { return m.transfer != nil && id.isAwaited(m.transfer) })
		if first < len(h.messages)/2 {
			first = len(h.messages)
		}
		id.release(first)
	}
}

// isAwaited reports whether a transfer is one of the writes that a chip is told from.
// Until an own chip has shown, only its writes are, as it decides who else is judged.
func (id *Identifier) isAwaited(t *bus.Transfer) bool {
	isRead := slices.ContainsFunc(id.own, func(c *chip.Chip) bool { return fit.Reads(c, t.Address) })
	return !isRead && (id.hasOwn || id.own.Answer(t.Address)) && id.mayShowChip(t)
}

func (b *backlog) add(m message) {
	const edgesInAMessage, bitsInAnEdge = 4, 16
	b.messages = append(b.messages, m)
	b.size += edgesInAMessage + len(m.stray)
	if t := m.transfer; t != nil {
		b.size += len(t.Edges) + len(t.Bits)/bitsInAnEdge
		b.lastEnd = t.End
	}
}

// release tells the devices from so many of the held messages, and then gives those on.
func (id *Identifier) release(count int) {
	messages := id.held.messages
	id.held = backlog{}
	var transfers []*bus.Transfer
	for _, m := range messages[:count] {
		if m.transfer != nil && id.mayShowChip(m.transfer) {
			transfers = append(transfers, m.transfer)
		}
	}
	id.recognise(transfers)
	for _, m := range messages[:count] {
		id.send(m)
	}
	for _, m := range messages[count:] {
		id.held.add(m)
	}
}

func (id *Identifier) announce(d *Device) {
	id.devices = id.devices.With(d)
	id.sink.Identified(d)
}
