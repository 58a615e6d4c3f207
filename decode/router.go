package decode

import (
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/decode/internal/latch"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// router makes frames of the transfers and hands each to its chip's monitor.
type router struct {
	options    *Options
	live       bool
	resolution trace.Resolution
	start      trace.Time
	captured   Line
	out        outbox

	// candidates are the chips that may be on the bus.
	candidates []*chip.Chip
	monitors   []*monitor
	hold       hold

	counts map[Kind]int
	// current is the frame being judged and, after it, the one that idle edges follow.
	current scene
	// ledger holds the findings of frames that belong to no chip.
	ledger ledger
	clues  clues
	// addressed is set once a frame has had a whole address.
	addressed bool
	levels    Line
	// narrow is set once clocks as short as a sample have been seen.
	narrow bool
	// earlyINH is the first rise of /INH, for a monitor that starts later.
	earlyINH *bus.Edge
}

func newRouter(options *Options, info trace.Info) *router {
	r := &router{options: options, live: info.Live, resolution: info.Resolution, candidates: options.Chips, counts: map[Kind]int{}}
	r.ledger = ledger{router: r}
	if len(options.Chips) == 0 {
		r.candidates = chip.Builtin()
	}
	return r
}

func (r *router) resolve(resolution trace.Resolution) {
	if resolution == r.resolution {
		return
	}
	r.resolution = resolution
	for _, m := range r.monitors {
		m.meter.Resolve(resolution)
	}
}

func (r *router) reads(address chip.Address) bool {
	return slices.ContainsFunc(r.candidates, func(c *chip.Chip) bool { return detect.Reads(c, address) })
}

func (r *router) monitorAt(address chip.Address) *monitor {
	for _, m := range r.monitors {
		if m.chip.Address == address || detect.Reads(m.chip, address) {
			return m
		}
	}
	return nil
}

// Idle implements bus.Sink.
func (r *router) Idle(edge bus.Edge) {
	if len(r.hold.items) > 0 {
		r.keep(heldItem{edge: edge, captured: r.captured})
		return
	}
	r.passTime(edge.Time)
	r.current.extend(edge)
	if edge.Rises(INH) && r.earlyINH == nil {
		r.earlyINH = new(edge)
	}
	r.levels = edge.High
	for _, m := range r.monitors {
		m.idle(edge)
	}
}

// Transfer implements bus.Sink.
func (r *router) Transfer(t *bus.Transfer) {
	r.watchSampling(t)
	if len(r.hold.items) > 0 || r.needsChip(t) {
		r.keep(heldItem{transfer: t.Clone(), captured: r.captured})
		return
	}
	r.dispatch(t)
}

func (r *router) dispatch(t *bus.Transfer) {
	r.passTime(t.Start)
	for _, m := range r.monitors {
		m.meter.Close(t.Start)
	}
	frame := r.current.begin(t)
	switch m := r.monitorAt(t.Address); {
	case t.CutStart && t.Clocks > 0:
		frame.Kind, frame.Note = Partial, "cut by the start of the capture"
	case t.Clocks == 0:
		frame.Kind = Empty
	case t.CutEnd:
		frame.Kind, frame.Note = Partial, "cut by the end of the capture"
	case !t.Addressed():
		frame.Kind = Partial
		r.shortAddress(t)
	case r.meantFor(t) != t.Address && r.monitorAt(r.meantFor(t)) != nil:
		frame.Kind, frame.Note = Other, "a glitch on CL has shifted the address"
		r.monitorAt(r.meantFor(t)).garbled(t)
	case m == nil:
		frame.Kind, frame.Note = Other, detect.Neighbour(t.Address)
		r.other(t)
	case t.Address == m.chip.Address:
		frame.Kind, frame.Chip = Write, m.chip
		m.write(t)
	default:
		frame.Kind, frame.Chip = Read, m.chip
		m.read(t)
	}
	if t.Whole() {
		r.addressed = true
		r.ledger.checked(rule.ShortAddress)
	}
	r.clues.look(r, t)
	r.counts[frame.Kind]++
	for _, m := range r.monitors {
		m.keys.transferred(t)
	}
	if r.out.wanted() {
		r.out.send(r.current.event())
	}
	r.current.end()
}

// shortAddress judges a frame whose data follow too few address clocks.
func (r *router) shortAddress(t *bus.Transfer) {
	r.current.frame.Note = words.Count(t.AddressClocks, "address clock")
	// Lines that come up with the power can look like a few clocks.
	if powerUp := !r.addressed && t.Clocks < 2*bus.AddressBits; powerUp || r.mayHaveMissedAddress(t) {
		return
	}
	r.ledger.checked(rule.ShortAddress)
	r.distrust()
	if r.tooSlowFor(t, r.likelyClocks(t)) {
		r.ledger.unsettled(rule.ShortAddress)
		r.ledger.undersampled(t, "an address of "+words.Count(t.AddressClocks, "clock"))
		return
	}
	r.ledger.report(rule.ShortAddress, 0, t.Start, func(o *Occurrence) {
		o.Message = fmt.Sprintf("%s follow an address of %s; it needs %d",
			words.Count(t.Clocks, "data clock"), words.Count(t.AddressClocks, "clock"), bus.AddressBits)
		o.Waveform = r.current.waveform(CE|CL, t.Edges[t.FirstClock].Time, t.Start, words.Count(t.AddressClocks, "clock"))
	})
}

// mayHaveMissedAddress reports whether the capture can have begun inside a
// transfer's address. No controller stops there for as long as a whole update may take.
func (r *router) mayHaveMissedAddress(t *bus.Transfer) bool {
	return t.First && !r.options.FromPowerOn && t.Edges[t.FirstClock].Time-r.start <= latch.Window && !r.isSelected(t)
}

// other looks at whether a frame for another address may be a chip's after all.
func (r *router) other(t *bus.Transfer) {
	if t.Unknown&(CE|CL) != 0 || t.Uncertain != 0 && t.Unknown&DI != 0 {
		if r.mayBeOurs(t.Address, t.Uncertain) {
			r.distrust()
			r.ledger.unknownLevel(t, t.Data())
		}
		return
	}
	if detect.Answers(r.candidates, t.Address) && r.tooSlowFor(t, t.Clocks) {
		r.ledger.undersampled(t, fmt.Sprintf("a frame of %s for %s", words.Count(t.Clocks, "bit"), t.Address))
		return
	}
	inOrder := t.AddressClocks == bus.AddressBits && t.Uncertain == 0
	mayBeOurs := r.mayBeOurs(t.Address, t.Uncertain) ||
		t.AddressClocks > bus.AddressBits && detect.Neighbour(t.Address) == "" && (r.tooSlowFor(t, 0) || t.Edges[t.Open].Rises(CL))
	switch {
	case inOrder || !mayBeOurs:
	case r.resolution.Period > 0:
		r.distrust()
		r.ledger.undersampled(t, "an address that reads as "+t.Address.String())
	case t.Uncertain != 0:
		// With exact times, DI changing at the very clock is a fault of the bus.
		for _, m := range r.monitors {
			if (m.chip.Address^t.Address)&^t.Uncertain == 0 {
				m.garbled(t)
			}
		}
	}
}

func (r *router) mayBeOurs(address, uncertain chip.Address) bool {
	return slices.ContainsFunc(r.candidates, func(c *chip.Chip) bool {
		return (c.Address^address)&^uncertain == 0 || c.Keys != nil && (c.Keys.Address^address)&^uncertain == 0
	})
}

// distrust marks every chip's state, after a frame that any may have taken.
func (r *router) distrust() {
	for _, m := range r.monitors {
		m.distrust()
	}
}

// tick says that nothing more has happened until now.
func (r *router) tick(now trace.Time) {
	if len(r.hold.items) > 0 && r.live && r.hold.quietUntil(now) {
		r.release()
	}
	if len(r.hold.items) == 0 {
		r.passTime(now)
	}
}

func (r *router) passTime(now trace.Time) {
	horizon := now
	for _, m := range r.monitors {
		horizon = min(horizon, m.passTime(now))
	}
	if len(r.out.queue) > 0 {
		r.out.release(horizon)
	}
}

func (r *router) end(now trace.Time) {
	r.release()
	r.passTime(now)
	for _, c := range r.options.Chips {
		if r.monitorAt(c.Address) == nil {
			r.monitors = append(r.monitors, newMonitor(r, c))
		}
	}
	for _, m := range r.monitors {
		m.end(now)
	}
	r.out.release(trace.MaxTime)
}
