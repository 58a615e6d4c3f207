// Package segment models the LCD segment drivers: display bits written in
// blocks, control bits, the pins /RES and /INH, and a key scan.
package segment

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/identify"
	"github.com/ccbdecode/ccbdecode/decode/internal/update"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Driver is the [device.Model] of a segment driver.
type Driver struct {
	device   *identify.Device
	chip     *chip.Chip
	captured wire.Line

	latch   *latch
	updates update.Grouper
	// updateChanged is set if the latest update has changed a bit, and cut if the capture ended inside it.
	updateChanged, cut bool
	// controlFrames are the blocks of their own length, which no update needs.
	controlFrames fit.Blocks
	// effect is where the grouper's updates go, during a call of Apply or End.
	effect *device.Effect
	// waiting holds the writes that wait for the bit that selects the layout.
	waiting []device.Block
	// suspect holds the blocks not written since a broken write.
	suspect fit.Blocks
	// awaitsBlocks is set from power-on until every block is written.
	awaitsBlocks, leftReset bool
	res, inh                chip.Level
	// mode is the key scan's, by the control bits modeControl. controlRaced is set if
	// DI changed with CL in the latest write of those, so that they may be others.
	mode         device.ScanMode
	modeControl  string
	modeSince    trace.Time
	controlRaced bool
	keys         keypad
	request      request
	// scan is that of the latest read.
	scan  device.KeyScan
	tuner device.TunerDO
	// fosc is the oscillator's rate as the user gave it, or 0.
	fosc     trace.Frequency
	timeline device.Timeline
}

// New returns the model of a device of which no bit is known.
func New(d *identify.Device, start device.Start) *Driver {
	m := &Driver{
		device: d, chip: d.Chip, captured: start.Captured, latch: newLatch(d.Chip),
		awaitsBlocks: start.FromPowerOn && d.Chip.PowerOnReset, res: chip.Unknown, inh: chip.Unknown, fosc: start.Fosc,
	}
	if predecessor, ok := start.Predecessor.(*Driver); ok {
		m.keys = predecessor.keys
		m.request = predecessor.request
		m.suspect = predecessor.suspect
		m.tuner = predecessor.tuner
	}
	m.keys.listener = start.Listener
	m.timeRescans()
	m.startGrouper(start.Time)
	m.readPins(start.High)
	m.followMode(start.Time)
	first := m.State(start.Time)
	m.timeline = device.NewTimeline(start.Listener, first)
	return m
}

func (m *Driver) startGrouper(start trace.Time) {
	m.updates.Opener = fit.BlockOf(m.chip.Layouts[0].Blocks[0].DD)
	m.updates.Ended = func(u update.Update) {
		m.effect.AddUpdate(device.Update{Update: u, Device: m.device, Layout: m.latch.layout})
	}
	m.updates.Begin(start)
	for _, block := range m.chip.Layouts[0].Blocks {
		if m.chip.ControlFrameBits > 0 && !block.HoldsDisplay() {
			m.controlFrames |= fit.BlockOf(block.DD)
		}
	}
	var writes []update.Write
	latest := map[fit.Blocks][]byte{}
	for _, w := range m.device.FirstWrites {
		if len(w.Bits) != m.chip.FrameBits {
			continue
		}
		block := fit.BlockOf(fit.Direction(m.chip, w.Bits))
		changes := latest[block] != nil && !slices.Equal(latest[block], w.Bits)
		latest[block] = w.Bits
		writes = append(writes, update.Write{Block: block, Start: w.Start, End: w.End, Changes: changes})
	}
	m.updates.Learn(writes)
}

func (m *Driver) isSuspect() bool {
	return m.suspect != 0 && (m.latch.layout == nil || m.suspect&fit.All(m.latch.layout) != 0)
}

// State implements [device.Model].
func (m *Driver) State(now trace.Time) device.State {
	state := device.State{
		Device: m.device, Time: now, Layout: m.latch.layout, Written: m.latch.written,
		Display: chip.Bits(m.latch.display), Control: chip.Bits(m.latch.control),
		Cut: m.cut, Suspect: m.isSuspect(), InReset: m.inReset(), RES: m.res, INH: m.inh,
		Keys: slices.Clone(m.keys.down), KeysKnown: m.chip.Keys != nil && m.captured&wire.DO != 0,
		AwaitsBlocks: m.awaitsBlocks, LeftReset: m.leftReset, Scans: m.keys.scans,
	}
	if state.KeysKnown && !state.InReset && !m.request.unpowered {
		state.Request = m.request.until(now)
	}
	return state
}

// Apply implements [device.Model].
func (m *Driver) Apply(f *attribute.Frame, effect *device.Effect) {
	m.captured = f.Captured
	m.effect = effect
	switch {
	case f.Device == m.device && f.Kind == attribute.Write:
		m.write(f, effect)
	case f.Device == m.device:
		m.read(f, &effect.Content)
	case slices.Contains(f.Suspects, m.device):
		m.distrust(f)
	}
	m.tuner.Add(f)
	if !m.showsRequests() {
		m.keys.waiting = false
		return
	}
	m.keys.transferred(f.Transfer)
	m.request.transferred(f.Transfer, f.Device == m.device && f.Kind == attribute.Read)
	m.request.open = m.request.open && !m.tuner.MayBeLow
}

func (m *Driver) showsRequests() bool { return m.captured&wire.OneWire == 0 }

// distrust marks the state as suspect, after a frame whose effect is not known.
func (m *Driver) distrust(f *attribute.Frame) {
	m.suspect = ^fit.Blocks(0)
	m.updates.Drop()
	m.followMode(f.End)
	m.written(f)
}

// written tells of the state after a frame that may have changed it.
func (m *Driver) written(f *attribute.Frame) {
	m.timeline.Wrote(f.Start, f.End)
	if m.timeline.Listener != nil {
		m.timeline.Step(m.State(f.End), f.Index)
	}
}

func (m *Driver) readPins(high wire.Line) (changed bool) {
	res, inh := m.res, m.inh
	if m.chip.HasRES && m.captured&wire.RES != 0 {
		m.res = wire.Level(high&wire.RES != 0)
	}
	if m.chip.HasINH && m.captured&wire.INH != 0 {
		m.inh = wire.Level(high&wire.INH != 0)
	}
	return res != m.res || inh != m.inh
}

// Idle implements [device.Model].
func (m *Driver) Idle(edge wire.Edge) {
	if m.showsRequests() {
		m.keys.idle(edge)
		m.request.idle(edge)
		if m.tuner.MayBeLow {
			m.request.open = false
			m.keys.requestMayEnd(edge)
		}
	}
	if !m.readPins(edge.High) {
		return
	}
	m.followMode(edge.Time)
	if m.res == chip.Low {
		m.request.open = false
		m.keys.releaseAll(edge.Time)
	}
	if m.timeline.Listener != nil {
		m.timeline.EndUpdate(false)
		m.timeline.Step(m.State(edge.Time), 0)
		m.timeline.EndUpdate(false)
	}
}

// PassTime implements [device.Model].
func (m *Driver) PassTime(now trace.Time) trace.Time {
	return min(m.keys.passTime(now), m.timeline.PassTime(now))
}

// End implements [device.Model].
func (m *Driver) End(now trace.Time, effect *device.Effect) {
	m.effect = effect
	m.keys.end(now)
	m.updates.Close()
	if m.latch.layout != nil {
		m.placeWaiting(effect)
	}
	m.cut = m.updates.Unfinished() && m.updateChanged && now-m.timeline.LastWrite <= update.Window
	m.timeline.EndUpdate(m.updates.Unfinished())
}
