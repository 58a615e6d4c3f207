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
	lookup  lookup
	started bool
	paused  bool
	inside  bool // CE is high
	now     trace.Time

	high, unknown Line
	// undriven holds the lines that have been unknown from the start.
	undriven Line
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
	edges, count := f.edges[:cap(f.edges)], len(f.edges)
	high, watch, mask := f.high, f.watch, f.wiring.Mask(^Line(0))
	used := 0
	for ; used < len(changes) && count < len(edges); used++ {
		change := &changes[used]
		next := f.lookup.high(change.Levels)
		changed := next ^ high
		if changed&watch != 0 || change.Unknown&mask != 0 {
			break
		}
		edges[count] = Edge{Time: change.Time, High: next, Changed: changed}
		if high = next; changed != 0 {
			count++
		}
	}
	f.edges, f.high = edges[:count], high
	return used
}

// step takes one change. It returns false, with nothing done, to pause.
func (f *Framer) step(change trace.Change) bool {
	unknown := f.wiring.pick(change.Unknown)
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
	if !f.started || moved&(RES|INH) != 0 || moved&f.watch != 0 && (high|f.high)&CE == 0 {
		f.sink.Idle(edge)
	}
	f.started, f.high, f.unknown, f.now = true, high, unknown, change.Time
	f.undriven &= unknown
	f.watch = f.watch&^(moved&(CL|DI)) | CE | RES | INH | DO
	if high&CE != 0 {
		f.watch = CE | RES | INH
	} else if moved&CE != 0 {
		f.close()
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
	fresh := f.edges[f.counted:]
	f.counted = len(f.edges)
	kept := len(f.bits)
	bits := slices.Grow(f.bits, len(fresh)+1)[:kept+len(fresh)+1]
	// Every edge writes a bit and only a rise keeps it: random data defeat a branch.
	count, raced, unknown := kept, Line(0), Line(0)
	for _, edge := range fresh {
		rise := edge.Changed & edge.High & CL / CL
		bits[count] = diLevels[edge.High&DI/DI|edge.Unknown&DI/DI<<1]
		count += int(rise)
		raced |= edge.Changed & -rise
		unknown |= edge.Unknown
	}
	f.clocks += count - kept
	if !f.inside {
		return
	}
	f.bits = bits[:min(count, MaxBits)]
	f.transfer.Raced = f.transfer.Raced || raced&DI != 0
	f.transfer.Unknown |= unknown
}

var diLevels = [4]byte{byte(chip.Low), byte(chip.High), byte(chip.Unknown), byte(chip.Unknown)}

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
