package segment

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

func (m *Driver) inReset() bool { return m.awaitsBlocks || m.res == chip.Low }

// scanMode returns how keys are scanned now.
func (m *Driver) scanMode() device.ScanMode {
	mode := device.ScanMode{Asleep: chip.Unknown}
	if m.inReset() {
		mode.InReset = true
		return mode
	}
	if m.isSuspect() || m.controlRaced {
		return mode
	}
	control := chip.Bits(m.latch.control)
	for i := range m.chip.Controls {
		value := m.chip.Controls[i].Value(control)
		if value == nil {
			continue
		}
		mode.LinesOff = max(mode.LinesOff, value.ScanLinesOff)
		if value.Standby != "" {
			mode.Standby = value.Standby
		}
		if value.Sleep || mode.Asleep != chip.High && device.CanSleep(&m.chip.Controls[i]) {
			mode.Asleep = wire.Level(value.Sleep)
		}
	}
	return mode
}

// followMode notes when the scan's mode changes, and whether reset has ended.
func (m *Driver) followMode(now trace.Time) {
	m.leftReset = m.leftReset || !m.inReset()
	m.modeControl = string(m.latch.control)
	if m.chip.Keys == nil {
		return
	}
	if mode := m.scanMode(); mode != m.mode {
		m.mode = mode
		m.modeSince = now
	}
}
