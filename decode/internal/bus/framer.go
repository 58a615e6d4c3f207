package bus

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

const (
	// maxIdleEdges is how many edges gather while CE is low before they are thinned.
	maxIdleEdges = 1024
	// keptClocks is the address and a few clocks before it, which may show that
	// a glitch has shifted it.
	keptClocks = wire.AddressBits + 4
)

// Sink takes what a [Framer] finds, in order.
type Sink interface {
	// Wired gives the lanes: first of all, and whenever another line is found.
	Wired(lanes wire.Lanes)
	// Transfer is called when CE falls. The framer reuses t afterwards.
	Transfer(t *Transfer)
	// Stray gives the edges since CE fell, when they are too many to keep for the
	// next transfer and at the capture's end. Some may have been given before.
	Stray(edges []wire.Edge)
	// Idle gives the starting levels, each change of RES and INH, each change of
	// DO while CE is low, and the first change of CL and of DI after a transfer.
	Idle(edge wire.Edge)
}

// Framer cuts the changes into transfers.
type Framer struct {
	asker

	sink    Sink
	lanes   wire.Lanes
	lookup  lookup
	started bool
	inside  bool // CE is high
	now     trace.Time

	// levels are those of the latest change, and enabled the CE
	// lines that have been high in the transfer.
	levels, enabled trace.Levels
	// clockWasHigh is CL's level when the last transfer ended, or when it was first driven.
	clockWasHigh bool

	high, unknown wire.Line
	// undriven holds the lines that have been unknown from the start.
	undriven    wire.Line
	everUnknown bool
	// special holds the lines whose next change needs more than being appended.
	special wire.Line
	// wired holds the lanes of all lines, and still those whose change is for step.
	wired, still trace.Levels
	// isSteady is set while high follows from levels alone, as the fast path needs.
	isSteady bool

	// edges has room up to the point at which it must be thinned or truncated.
	edges []wire.Edge
	// rises indexes CL's rises among them since CE last fell. The address's begin
	// at firstRise, and those from counted on are not yet in clocks and bits.
	rises              []EdgeIndex
	firstRise, counted int
	clocks             int // since CE last changed
	bits               []byte
	transfer           Transfer

	// Every EdgeIndex is within these, so the fast path checks no bounds.
	edgeRoom [MaxEdges]wire.Edge
	riseRoom [MaxEdges]EdgeIndex
}

// NewFramer returns a framer, which must be wired before it is fed.
func NewFramer(sink Sink) *Framer {
	f := &Framer{sink: sink}
	f.edges = f.edgeRoom[:0:maxIdleEdges]
	f.rises = f.riseRoom[:0]
	f.transfer.First = true
	return f
}

// Wire says on which lanes the lines are. Once changes have been fed a CE line
// may be added, and DO may move; its level until now is taken from levels.
func (f *Framer) Wire(lanes wire.Lanes, levels trace.Change) {
	doStays := lanes.Mask(wire.DO) == f.lanes.Mask(wire.DO)
	f.lanes = lanes
	f.lookup = *newLookup(&lanes)
	f.wired = lanes.Mask(^wire.Line(0))
	f.isSteady = false
	f.sink.Wired(lanes)
	if doStays {
		return
	}
	do := (lanes.High(levels.Levels) | lanes.Pick(levels.Unknown)) & wire.DO
	f.high = f.high&^wire.DO | do
	for i := range f.edges {
		f.edges[i].High = f.edges[i].High&^wire.DO | do
		f.edges[i].Changed &^= wire.DO
	}
}

// Settled returns the time up to which the sink has been told everything.
func (f *Framer) Settled() trace.Time {
	if f.inside {
		return f.transfer.Start
	}
	return f.now
}

// Feed takes the next changes and returns how many it used: all, unless it
// stopped to ask a question.
func (f *Framer) Feed(changes []trace.Change) (used int, question wire.Question) {
	for ; used < len(changes); used++ {
		if f.isSteady {
			used += f.appendEdges(changes[used:])
			if used == len(changes) {
				break
			}
		}
		if !f.step(changes[used]) {
			return used, f.question
		}
		f.isSteady = changes[used].Unknown&f.wired == 0
	}
	if len(changes) > 0 {
		f.now = changes[len(changes)-1].Time
	}
	return len(changes), wire.Question{}
}

// read returns the lines that are high after a change, those that are unknown
// and so keep their level, and the CE lines that are high.
func (f *Framer) read(change trace.Change) (high, unknown wire.Line, enabled trace.Levels) {
	enables := f.lanes.Masks[wire.CE.Index()]
	if change.Unknown != 0 {
		unknown = f.lanes.Pick(change.Unknown)
	}
	if enables&^change.Unknown != 0 {
		unknown &^= wire.CE
	}
	high = f.lookup.high(change.Levels)
	enabled = f.lanes.Enabled(change.Levels, enables&^change.Unknown)
	if enabled != 0 {
		high |= wire.CE
	}
	// The pull-up holds DO high when nothing drives it.
	return high&^unknown | f.high&unknown | unknown&wire.DO, unknown &^ wire.DO, enabled
}

// step takes one change. It returns false, with nothing done, to ask a question.
func (f *Framer) step(change trace.Change) bool {
	if !f.started {
		f.high = wire.DO | wire.RES | wire.INH
		f.undriven = ^wire.Line(0)
	}
	high, unknown, enabled := f.read(change)
	if (high|f.high)&wire.CE == 0 && f.asksAboutCE(change) {
		return false
	}
	f.enabled |= enabled
	moved := high ^ f.high
	if moved == 0 && unknown == f.unknown && f.started {
		f.levels = change.Levels
		return true
	}
	edge := wire.Edge{Time: change.Time, High: high, Changed: moved &^ f.undriven, Unknown: unknown}
	f.everUnknown = f.everUnknown || unknown != 0
	if len(f.edges) == cap(f.edges) {
		f.makeRoom()
	}
	if moved&high&wire.CE != 0 {
		if !f.open(edge) {
			return false
		}
	} else {
		f.add(edge)
	}
	if moved&f.undriven&wire.CL != 0 {
		f.clockWasHigh = true
	}
	closes := moved&f.high&wire.CE != 0
	if !f.started || moved&(wire.RES|wire.INH) != 0 && !closes || moved&f.special != 0 && (high|f.high)&wire.CE == 0 {
		f.sink.Idle(edge)
	}
	f.started = true
	f.levels = change.Levels
	f.high = high
	f.unknown = unknown
	f.now = change.Time
	f.undriven &= unknown
	f.special = f.special&^(moved&(wire.CL|wire.DI)) | wire.CE | wire.RES | wire.INH | wire.DO
	if high&wire.CE != 0 {
		f.special = wire.CE | wire.RES | wire.INH
	} else if closes {
		// A pin that changes as CE falls does so after the transfer.
		f.close()
		if moved&(wire.RES|wire.INH) != 0 {
			edge.Changed &= wire.RES | wire.INH
			f.sink.Idle(edge)
		}
	}
	return true
}

func (f *Framer) add(edge wire.Edge) {
	if edge.Rises(wire.CL) {
		f.rises = append(f.rises, EdgeIndex(len(f.edges)))
	}
	f.edges = append(f.edges, edge)
	if f.inside {
		f.transfer.Unknown |= edge.Unknown
	}
}

func (f *Framer) open(edge wire.Edge) bool {
	f.count()
	t := &f.transfer
	*t = Transfer{First: t.First, CutStart: !edge.Rises(wire.CE)}
	edges, rises := f.edges, f.rises
	f.add(edge)
	t.readAddress(f.edges, f.rises, f.clocks)
	if f.asksAboutDO(t) {
		f.edges, f.rises = edges, rises
		return false
	}
	f.inside = true
	f.clocks = 0
	f.counted = len(f.rises)
	if t.OpenClocksData {
		f.counted = len(rises)
	}
	f.firstRise = f.counted - min(t.AddressClocks, wire.AddressBits)
	f.edges = f.edgeRoom[:len(f.edges)]
	f.bits = f.bits[:0]
	for i := t.FirstClock; i <= t.Open && f.everUnknown; i++ {
		t.Unknown |= f.edges[i].Unknown
	}
	return true
}

// count reads the clocks and bits of the rises that have come since it last did.
func (f *Framer) count() {
	fresh := f.rises[f.counted:]
	f.counted = len(f.rises)
	f.clocks += len(fresh)
	if !f.inside {
		return
	}
	kept := len(f.bits)
	f.bits = slices.Grow(f.bits, len(fresh))[:kept+len(fresh)]
	if sample(&f.edgeRoom, fresh, f.bits[kept:]) {
		f.transfer.Raced = true
	}
	for i := 0; i < len(fresh) && f.everUnknown; i++ {
		if f.edges[fresh[i]].Unknown&wire.DI != 0 {
			f.bits[kept+i] = byte(chip.Unknown)
		}
	}
	f.bits = f.bits[:min(len(f.bits), MaxBits)]
}

func (f *Framer) makeRoom() {
	f.count()
	if f.inside {
		f.transfer.Truncated = true
		f.truncate()
	} else {
		f.sink.Stray(f.edges)
		thinned := thin(f.edges, keptClocks)
		f.edges = f.edges[:0]
		f.rises = f.rises[:0]
		for _, edge := range thinned {
			f.add(edge)
		}
	}
	f.counted = len(f.rises)
}

// truncate drops the later half of the room's edges.
func (f *Framer) truncate() {
	f.edges = f.edges[:MaxEdges/2]
	kept, _ := slices.BinarySearch(f.rises, MaxEdges/2)
	f.rises = f.rises[:kept]
}

func (f *Framer) close() {
	t := &f.transfer
	f.count()
	all := f.edges
	if t.Truncated {
		f.truncate()
	}
	t.End = f.now
	t.Clocks = f.clocks
	t.Bits = f.bits
	t.Edges = f.edges
	t.Rises = f.rises[f.firstRise:]
	f.deliver(t)
	f.edges = f.edgeRoom[:len(latest(all)):maxIdleEdges]
	f.rises = f.rises[:0]
	t.First = false
	f.inside = false
	f.clocks = 0
	f.counted = 0
	f.special |= wire.CL | wire.DI
}

// deliver gives a transfer on, once for each CE line that was high in it.
func (f *Framer) deliver(t *Transfer) {
	// Each rise has a fall, but for one that is still to come or that came before.
	t.ClockEdges = 2 * (t.AddressClocks + t.Clocks)
	if f.clockWasHigh {
		t.ClockEdges++
	}
	f.clockWasHigh = f.high&wire.CL != 0
	if f.clockWasHigh {
		t.ClockEdges--
	}
	for index, enable := range f.lanes.Enables {
		if f.enabled&enable.Lane != 0 {
			t.CE, t.Role = index, enable.Role
			f.sink.Transfer(t)
			t.ClockEdges = 0
		}
	}
	f.enabled = 0
	if t.Clocks > 0 {
		f.restHigh = f.lanes.Enabled(f.levels, f.spare)
	}
}

// End tells the framer that the capture is over.
func (f *Framer) End() {
	if f.inside {
		f.transfer.CutEnd = true
		f.close()
	} else {
		f.sink.Stray(f.edges)
	}
}
