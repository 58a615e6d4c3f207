package decode

import (
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/decode/internal/latch"
	"github.com/ccbdecode/ccbdecode/decode/internal/timing"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// monitor follows one chip: it judges its frames and keeps its state.
type monitor struct {
	ledger
	alsoFit []*chip.Chip
	// mayBeAnother is set if the chip was told from frames that may lack clocks.
	mayBeAnother bool
	// sample holds the first writes and some broken ones, to try other chips on.
	sample [][]byte
	exact  int // writes of the full length

	datasheet     map[rule.Name]trace.Time // the limits without the user's margin
	gauges        map[rule.Name]*timing.Gauge
	meter         *timing.Meter
	writes, reads int
	// writeCycles and readCycles are the shortest time of 8 clocks.
	writeCycles, readCycles trace.Time
	overlong                bool

	latch   *latch.Latch
	updates latch.Grouper
	// undecided holds the writes that wait for the bit that selects the layout.
	undecided []undecidedWrite
	// suspect holds the blocks not written since a broken write.
	suspect  latch.Blocks
	inReset  bool
	res, inh chip.Level
	keys     keypad

	initial State
	view    view
	// shown is the state after the last Update, and latest after the last Step,
	// which frame latestFrame made. They differ while an update is under way.
	shown, latest State
	latestFrame   int
	lastWrite     trace.Time
}

func newMonitor(r *router, c *chip.Chip) *monitor {
	m := &monitor{ledger: ledger{router: r}, res: chip.Unknown, inh: chip.Unknown}
	m.updates = latch.Grouper{Whole: m.wholeUpdate, Partial: m.partialUpdate}
	m.updates.Begin(r.start)
	m.keys.monitor, m.gauges = m, map[rule.Name]*timing.Gauge{}
	m.become(c)
	if r.earlyINH != nil {
		m.inhibitEnds(*r.earlyINH)
	}
	return m
}

// become sets the chip. Before the first write it may still be changed.
func (m *monitor) become(c *chip.Chip) {
	m.chip, m.latch = c, latch.New(c)
	m.inReset = m.router.options.FromPowerOn && c.PowerOnReset
	m.updates.Opener = latch.BlockOf(c.Layouts[0].Blocks[0].DD)
	m.datasheet = m.limits()
	for name, limit := range m.datasheet {
		if gauge := m.gauges[name]; gauge == nil || gauge.Count == 0 {
			m.gauges[name] = timing.NewGauge(name, m.required(name, limit), m.router.options.Histograms)
		}
	}
	m.meter = timing.NewMeter(m.gauges, m.violated)
	m.meter.Resolve(m.router.resolution)
	m.initial = m.state(m.router.start)
	m.readPins(m.router.levels)
	m.shown = m.state(m.router.start)
	m.latest = m.shown
	keys := m.view.Keys
	m.view.State = m.shown
	m.view.Keys = keys
}

// learn takes what the chip's first writes show.
func (m *monitor) learn(fits []detect.Fit, transfers []*bus.Transfer) {
	if fits[0].Chip != m.chip {
		m.become(fits[0].Chip)
	}
	m.alsoFit = nil
	m.mayBeAnother = len(m.router.options.Chips) == 0 && m.router.narrow && fits[0].Exact < len(transfers)
	for _, fit := range fits[1:] {
		if fit.Clean >= fits[0].Clean && fit.Exact >= fits[0].Exact {
			m.alsoFit = append(m.alsoFit, fit.Chip)
		}
	}
	var writes []latch.Write
	for _, t := range transfers {
		m.keepSample(t, maxHeldFrames)
		if t.Clocks == m.chip.FrameBits {
			writes = append(writes, latch.Write{Block: latch.BlockOf(latch.Direction(m.chip, t.Bits)), Start: t.Start, End: t.End})
		}
	}
	m.updates.Learn(writes)
}

func (m *monitor) keepSample(t *bus.Transfer, most int) {
	const longest = 4096
	if len(m.sample) < most && t.Clocks <= longest {
		m.sample = append(m.sample, slices.Clone(t.Bits))
	}
}

func (m *monitor) state(now trace.Time) State {
	blocks := ^latch.Blocks(0)
	if m.latch.Layout != nil {
		blocks = latch.All(m.latch.Layout)
	}
	return State{
		Chip: m.chip, Time: now, Layout: m.latch.Layout, Display: chip.Bits(m.latch.Display), Control: chip.Bits(m.latch.Control),
		Suspect: m.suspect&blocks != 0, InReset: m.inReset, RES: m.res, INH: m.inh,
		KeysKnown: m.chip.Keys != nil && m.router.captured&DO != 0,
	}
}

// step tells of the state, if it has changed.
func (m *monitor) step(now trace.Time, frame int) {
	if !m.router.out.wanted() {
		return
	}
	if state := m.state(now); !state.sameLatches(m.latest) {
		m.latest, m.latestFrame = state, frame
		m.router.out.enqueue(now, &Step{state}, &m.view)
	}
}

// show ends the update under way, as far as the timeline goes.
func (m *monitor) show() (update *Update) {
	if m.latest.Time != m.shown.Time && !m.latest.sameLatches(m.shown) {
		update = &Update{Before: m.shown, After: m.latest, Frame: m.latestFrame}
		m.router.out.enqueue(m.latest.Time, update, &m.view)
	}
	m.shown = m.latest
	return update
}

// passTime returns the time from which the monitor may still add a change.
func (m *monitor) passTime(now trace.Time) trace.Time {
	horizon := m.keys.passTime(now)
	if m.latest.Time == m.shown.Time {
		return horizon
	}
	if now-m.lastWrite > latch.Window || now-m.latest.Time > 4*latch.Window {
		m.show()
		return horizon
	}
	return min(horizon, m.latest.Time)
}

// distrust marks the state as suspect, after a frame whose effect is not known.
func (m *monitor) distrust() {
	frame := &m.router.current.frame
	m.suspect, m.lastWrite = ^latch.Blocks(0), frame.End
	m.updates.Drop()
	m.step(frame.End, frame.Index)
}

func (m *monitor) readPins(levels Line) {
	if m.chip.HasRES && m.router.captured&RES != 0 {
		m.res = levelOf(levels&RES != 0)
	}
	if m.chip.HasINH && m.router.captured&INH != 0 {
		m.inh = levelOf(levels&INH != 0)
	}
}

func (m *monitor) idle(edge bus.Edge) {
	m.meter.Idle(edge)
	m.keys.idle(edge)
	if edge.Rises(INH) && m.writes == 0 {
		m.inhibitEnds(edge)
	}
	res, inh := m.res, m.inh
	if m.readPins(edge.High); res == m.res && inh == m.inh {
		return
	}
	if m.res == chip.Low {
		m.keys.releaseAll(edge.Time)
	}
	m.show()
	m.step(edge.Time, 0)
	m.show()
}

// inhibitEnds judges a rise of /INH before the first write.
func (m *monitor) inhibitEnds(edge bus.Edge) {
	if !m.router.options.FromPowerOn || !m.chip.HasINH {
		return
	}
	m.report(rule.Reset, 0, edge.Time, func(o *Occurrence) {
		o.Place = Place{Time: edge.Time}
		o.Message = fmt.Sprintf("/INH rises before the first write, so %s shows whatever it powered up with", m.chip.Title())
		o.Help = "Hold /INH low until the display data have been written."
		o.Waveform = &Waveform{Lines: CE | INH, Edges: []Edge{edge}, From: edge.Time, To: edge.Time, Label: "no write yet"}
	})
}

func (m *monitor) end(now trace.Time) {
	m.meter.Close(now)
	m.keys.end(now)
	m.updates.Close()
	if m.latch.Layout != nil {
		m.decide()
	}
	if update := m.show(); update != nil {
		update.Cut = m.updates.Unfinished()
	}
	if !m.router.options.FromPowerOn || !m.chip.PowerOnReset && m.inh == chip.Unknown {
		return
	}
	m.checked(rule.Reset)
	if !m.inReset {
		return
	}
	if m.entry(rule.Undersampled).finding.Count+m.router.ledger.entry(rule.Undersampled).finding.Count > 0 {
		m.unsettled(rule.Reset)
		return
	}
	m.report(rule.Reset, 0, now, func(o *Occurrence) {
		layout, missing := m.latch.Layout, ^m.latch.Written
		if layout == nil {
			layout, missing = m.chip.Layouts[0], latch.BlockOf(m.chip.Layouts[0].Blocks[0].DD)
		}
		o.Place = Place{Time: now}
		o.Message = fmt.Sprintf("%s never written, so %s never leaves reset", blocksAre(missing.Names(layout)), m.chip.Title())
		o.Help = "After power-on write every block once, also those that the glass does not use."
	})
}

func blocksAre(names []string) string {
	if len(names) == 1 {
		return "block " + names[0] + " is"
	}
	return "blocks " + words.List(names, "and") + " are"
}
