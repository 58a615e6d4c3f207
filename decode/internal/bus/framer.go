package bus

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
)

const (
	// maxIdleEdges is how many edges gather while CE is low before they are thinned.
	maxIdleEdges = 1024
	// keptClocks is the address and a few clocks before it, which may show that
	// a glitch has shifted it.
	keptClocks = AddressBits + 4
)

// Sink takes what a [Framer] finds, in order.
type Sink interface {
	// Transfer is called when CE falls. The framer reuses t afterwards.
	Transfer(t *Transfer)
	// Idle gives the starting levels, each change of RES and INH, each change of
	// DO while CE is low, and the first change of CL and of DI after a transfer.
	Idle(edge Edge)
}

// Framer cuts the changes into transfers.
type Framer struct {
	// Pause, unless nil, is asked at each address whether Feed should return
	// just before CE rises. It is not asked again when that change is fed anew.
	Pause func(chip.Address) bool

	sink    Sink
	wiring  Wiring
	lookup  *lookup
	started bool
	paused  bool
	inside  bool // CE is high
	now     trace.Time

	high, unknown Line
	// undriven holds the lines that have been unknown from the start.
	undriven    Line
	everUnknown bool
	// watch holds the lines whose next change needs more than being noted.
	watch Line

	// edges has room up to the point at which it must be thinned or truncated.
	edges    []Edge
	buffer   []Edge
	bits     []byte
	clocks   int // since CE last changed, not counting those in edges[counted:]
	counted  int
	transfer Transfer
}

// NewFramer returns a framer for a bus on the given lanes.
func NewFramer(wiring Wiring, sink Sink) *Framer {
	f := &Framer{sink: sink, wiring: wiring, lookup: newLookup(&wiring), buffer: make([]Edge, 0, maxIdleEdges)}
	f.edges, f.transfer.First = f.buffer, true
	return f
}

// Rewire moves DO to another lane, whose level until now is taken from levels.
func (f *Framer) Rewire(wiring Wiring, levels trace.Change) {
	f.wiring, f.lookup = wiring, newLookup(&wiring)
	do := (wiring.High(levels.Levels) | wiring.pick(levels.Unknown)) & DO
	f.high = f.high&^DO | do
	for i := range f.edges {
		f.edges[i].High = f.edges[i].High&^DO | do
		f.edges[i].Changed &^= DO
	}
}

// Settled returns the time up to which the sink has been told everything.
func (f *Framer) Settled() trace.Time {
	if f.inside {
		return f.transfer.Start
	}
	return f.now
}

// Feed takes the next changes and returns how many it used: all, unless it paused.
func (f *Framer) Feed(changes []trace.Change) int {
	for used := 0; used < len(changes); used++ {
		if f.started && f.unknown == 0 {
			if used += f.note(changes[used:]); used == len(changes) {
				break
			}
		}
		if !f.step(changes[used]) {
			return used
		}
	}
	if len(changes) > 0 {
		f.now = changes[len(changes)-1].Time
	}
	return len(changes)
}

// note is the fast path of step. It appends edges for as long as nothing else
// has to be done, and returns how many changes it used.
func (f *Framer) note(changes []trace.Change) int {
	room := f.edges[len(f.edges):cap(f.edges)]
	changes = changes[:min(len(changes), len(room))]
	high, watch, lookup := f.high, f.watch, f.lookup
	mask, factor := lookup.mask, lookup.factor
	used, count := 0, 0
	for ; used < len(changes); used++ {
		change := &changes[used]
		next := lookup.table[place(change.Levels&mask, factor)]
		changed := next ^ high
		if changed&watch != 0 || change.Unknown&mask != 0 {
			break
		}
		if changed != 0 {
			room[count], high = Edge{Time: change.Time, High: next, Changed: changed}, next
			count++
		}
	}
	f.edges, f.high = f.edges[:len(f.edges)+count], high
	return used
}

// step takes one change. It returns false, with nothing done, to pause.
func (f *Framer) step(change trace.Change) bool {
	var unknown Line
	if change.Unknown != 0 {
		unknown = f.wiring.pick(change.Unknown)
	}
	if !f.started {
		f.high, f.undriven = DO|RES|INH, ^Line(0)
	}
	// The pull-up holds DO high when nothing drives it.
	high := f.lookup.high(change.Levels)&^unknown | f.high&unknown | unknown&DO
	unknown &^= DO
	moved := high ^ f.high
	if moved == 0 && unknown == f.unknown && f.started {
		return true
	}
	edge := Edge{Time: change.Time, High: high, Changed: moved &^ f.undriven, Unknown: unknown}
	if len(f.edges) == cap(f.edges) {
		f.makeRoom()
	}
	if moved&high&CE != 0 {
		if !f.open(edge) {
			return false
		}
	} else {
		f.edges = append(f.edges, edge)
	}
	closes := moved&f.high&CE != 0
	if !f.started || moved&(RES|INH) != 0 && !closes || moved&f.watch != 0 && (high|f.high)&CE == 0 {
		f.sink.Idle(edge)
	}
	f.started, f.high, f.unknown, f.now = true, high, unknown, change.Time
	f.undriven, f.everUnknown = f.undriven&unknown, f.everUnknown || unknown != 0
	f.watch = f.watch&^(moved&(CL|DI)) | CE | RES | INH | DO
	if high&CE != 0 {
		f.watch = CE | RES | INH
	} else if closes {
		// A pin that changes as CE falls does so after the transfer.
		if f.close(); moved&(RES|INH) != 0 {
			edge.Changed &= RES | INH
			f.sink.Idle(edge)
		}
	}
	return true
}

func (f *Framer) open(edge Edge) bool {
	f.count()
	transfer := Transfer{First: f.transfer.First, CutStart: !edge.Rises(CE)}
	edges := append(f.edges, edge) //nolint:gocritic // f.edges stays as it is for a pause.
	transfer.readAddress(edges, f.clocks)
	if f.paused = !f.paused && transfer.Addressed() && f.Pause != nil && f.Pause(transfer.Address); f.paused {
		return false
	}
	f.transfer, f.inside, f.clocks, f.counted = transfer, true, 0, transfer.Data()
	f.edges, f.bits = f.buffer[:len(edges)], f.bits[:0]
	return true
}

// count reads the clocks and bits of the edges that have come since it last did.
func (f *Framer) count() {
	fresh, kept := f.edges[f.counted:], len(f.bits)
	f.counted = len(f.edges)
	f.bits = slices.Grow(f.bits, len(fresh)+1)
	clocks, raced := sample(fresh, f.bits[kept:kept+len(fresh)+1])
	if f.clocks += clocks; !f.inside {
		return
	}
	f.bits, f.transfer.Raced = f.bits[:kept+clocks], f.transfer.Raced || raced
	for i := 0; i < len(fresh) && f.everUnknown; i++ {
		if f.transfer.Unknown |= fresh[i].Unknown; fresh[i].Rises(CL) {
			if kept++; fresh[i].Unknown&DI != 0 {
				f.bits[kept-1] = byte(chip.Unknown)
			}
		}
	}
	f.bits = f.bits[:min(len(f.bits), MaxBits)]
}

// sample puts DI at each rise of CL into bits, which is longer than edges. It
// returns the number of rises, and whether DI changed at any.
func sample(edges []Edge, bits []byte) (clocks int, raced bool) {
	var races Line
	// Every edge writes a bit and only a rise keeps it: random data defeat a branch.
	for i := range edges {
		high, changed := edges[i].High, edges[i].Changed
		bits[clocks] = byte(chip.Low) + byte(high/DI&1)
		clocks += int(high & changed / CL & 1)
		races |= high & changed & (changed / (DI / CL))
	}
	return clocks, races&CL != 0
}

func (f *Framer) makeRoom() {
	f.count()
	switch {
	case !f.inside:
		f.edges = thin(f.edges, keptClocks)
	case len(f.edges) < MaxEdges:
		f.buffer = append(make([]Edge, 0, 2*len(f.edges)), f.edges...)
		f.edges = f.buffer
	default:
		f.transfer.Truncated = true
		f.edges = f.edges[:MaxEdges/2]
	}
	f.counted = len(f.edges)
}

func (f *Framer) close() {
	t := &f.transfer
	f.count()
	t.End, t.Clocks, t.Bits, t.Edges = f.now, f.clocks, f.bits, f.edges
	if t.Truncated {
		t.Edges = t.Edges[:MaxEdges/2]
	}
	for _, edge := range t.Edges[t.FirstClock:t.Data()] {
		t.Unknown |= edge.Unknown
	}
	f.sink.Transfer(t)
	f.edges = f.buffer[:len(latest(f.edges)):maxIdleEdges]
	f.transfer, f.inside, f.clocks, f.counted, f.bits = Transfer{}, false, 0, len(f.edges), f.bits[:0]
	f.watch |= CL | DI
}

// End tells the framer that the capture is over.
func (f *Framer) End() {
	if f.inside {
		f.transfer.CutEnd = true
		f.close()
	}
}
