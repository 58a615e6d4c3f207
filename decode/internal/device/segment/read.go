package segment

import (
	"cmp"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/attribute"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

func (m *Driver) read(f *attribute.Frame, content *device.Content) {
	keys := m.chip.Keys.Count()
	clocks := fit.ReadClocks(m.chip.Keys)
	levels, falls := readAnswer(f.Transfer, keys+1)
	content.PreviousRead = m.keys.lastRead
	m.keys.lastRead = device.Span{Start: f.Start, End: f.End}
	heldKeys := m.keys.lastKeys
	m.keys.lastKeys = nil
	m.scan = m.keyScan(f)
	content.Scan = &m.scan
	content.SharedDO = m.tuner.MayBeLow
	content.Answer = fit.Unknown(len(f.Bits))
	content.Incomplete = falls < len(levels)
	// With a clock unseen, the later bits would be taken for the wrong keys.
	content.Misaligned = f.Clocks < clocks && f.MayLackClocks(clocks)
	if f.Captured&wire.DO == 0 {
		return
	}
	for offset, index := range f.DataClocks() {
		content.Answer[offset] = byte(wire.Level(f.Edges[index].High&wire.DO != 0))
	}
	if m.showsRequests() {
		content.Requested = wire.Level(wasRequested(f))
	}
	if content.Misaligned {
		return
	}
	for i, level := range levels[:keys] {
		if level == chip.High {
			content.Keys = append(content.Keys, chip.Key(i+1))
		}
	}
	content.SleepAck = levels[keys]
	// A wire that nothing drives reads as every key.
	floats := !m.showsRequests() && !slices.Contains(levels[:keys], chip.Low)
	if content.Requested == chip.Low || floats || m.inReset() {
		return
	}
	if !content.Incomplete {
		m.keys.lastKeys = content.Keys
	}
	if len(heldKeys) > 0 && slices.Equal(heldKeys, m.keys.lastKeys) {
		m.timeScan(f, content)
	}
	content.Applied = true
	content.Changed = m.keys.apply(f.End, levels[:keys])
}

// wasRequested reports whether DO was low when CE rose. A chip that lets go of
// DO then may be seen to do so a sample early.
func wasRequested(f *attribute.Frame) bool {
	before := f.Edges[max(f.Open-1, 0)]
	return !f.Edges[f.Open].WasHigh(wire.DO) || before.Rises(wire.DO) && wire.IsOneSample(f.Start-before.Time, f.Sampling.Period)
}

// keyScan tells of the scan whose keys a read holds.
func (m *Driver) keyScan(f *attribute.Frame) device.KeyScan {
	scan := device.KeyScan{Mode: m.mode, ModeSince: m.modeSince, Scans: m.keys.scans, Began: -trace.MaxTime}
	if !m.inReset() {
		scan.Request = m.request.until(f.Start)
	}
	if scan.Request != (device.Span{}) {
		scan.Began = scan.Request.Start - device.WithDrift(m.keys.usualRescan)
	}
	if len(m.keys.down) == 0 {
		m.keys.pressed = scan.Began
	}
	scan.Pressed = m.keys.pressed
	return scan
}

// timeScan takes the time since the read before, which held the same keys.
func (m *Driver) timeScan(f *attribute.Frame, content *device.Content) {
	request := content.Scan.Request
	if request == (device.Span{}) || m.request.late {
		return
	}
	m.keys.scans.Add(m.chip, device.Span{Start: content.PreviousRead.End, End: request.Start}, f.Index)
	content.Scan.Scans = m.keys.scans
	m.timeRescans()
}

// timeRescans sets the rescan time by the oscillator as given, or else as measured.
func (m *Driver) timeRescans() {
	m.keys.usualRescan, m.keys.longestRescan = device.Rescan(m.chip, cmp.Or(m.fosc, m.keys.scans.Measured(m.chip)))
}

// readAnswer returns what DO held after each of CL's first so many falls, as the
// next rise of CL or else CE's fall found it, and the number of falls.
func readAnswer(t *bus.Transfer, length int) (answer []chip.Level, falls int) {
	answer = slices.Repeat([]chip.Level{chip.Unknown}, length)
	for _, edge := range t.Edges[t.Data():] {
		switch {
		case edge.Falls(wire.CL) && edge.High&wire.CE != 0:
			falls++
		case falls == 0 || falls > length || answer[falls-1] != chip.Unknown:
		case edge.Falls(wire.CE):
			answer[falls-1] = wire.Level(edge.WasHigh(wire.DO))
		case edge.Rises(wire.CL):
			answer[falls-1] = wire.Level(edge.High&wire.DO != 0)
		}
	}
	return answer, falls
}
