package decode

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/decode/internal/timing"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// ghostKeys is how many keys at once can close a false one.
const ghostKeys = 3

func (m *monitor) read(t *bus.Transfer) {
	scene := &m.router.current
	frame, keys := &scene.frame, m.chip.Keys
	hasDO, tooSlow := m.router.captured&DO != 0, m.router.tooSlowFor(t, detect.ReadClocks(keys))
	m.reads++
	m.readCycles, m.overlong = shortestCycles(t, m.readCycles), m.overlong || t.Truncated
	m.meter.Read(t, hasDO, tooSlow)
	m.checked(rule.UnknownLevel)
	if t.Unknown != 0 {
		m.unknownLevel(t, t.Data())
	}
	m.judgeInterval(t)

	answer, falls := readAnswer(t, keys.Count()+1)
	scene.bits = bytes.Repeat([]byte{byte(chip.Unknown)}, len(t.Bits))
	m.checked(rule.ShortRead)
	// With a clock unseen, the later bits would be taken for the wrong keys.
	missedClocks := tooSlow && t.Clocks < detect.ReadClocks(keys)
	if missedClocks {
		m.unsettled(rule.ShortRead)
		m.undersampled(t, "a read of "+words.Count(t.Clocks, "clock"))
	} else if falls < len(answer) {
		m.shortRead(t)
	}
	if !hasDO {
		return
	}
	for offset, index := range t.DataClocks {
		scene.bits[offset] = byte(levelOf(t.Edges[index].High&DO != 0))
	}
	frame.Requested = levelOf(!t.Edges[t.Open].WasHigh(DO))
	m.checked(rule.ReadWithoutRequest)
	if frame.Requested == chip.Low {
		m.readWithoutRequest(t)
	}
	if missedClocks {
		return
	}
	for i, level := range answer[:keys.Count()] {
		if level == chip.High {
			frame.Keys = append(frame.Keys, chip.Key(i+1))
		}
	}
	if frame.SleepAck = answer[keys.Count()]; frame.Requested == chip.High {
		frame.Applied, frame.Changed = true, m.keys.apply(t.End, answer[:keys.Count()])
		m.judgeKeys(t, frame.Keys)
	}
}

// readAnswer returns what DO held after each of CL's first so many falls, as the
// next rise of CL or else CE's fall found it, and the number of falls.
func readAnswer(t *bus.Transfer, length int) (answer []chip.Level, falls int) {
	answer = slices.Repeat([]chip.Level{chip.Unknown}, length)
	for _, edge := range t.Edges[t.Data():] {
		switch {
		case edge.Falls(CL) && edge.High&CE != 0:
			falls++
		case falls == 0 || falls > length || answer[falls-1] != chip.Unknown:
		case edge.Falls(CE):
			answer[falls-1] = levelOf(edge.WasHigh(DO))
		case edge.Rises(CL):
			answer[falls-1] = levelOf(edge.High&DO != 0)
		}
	}
	return answer, falls
}

func (m *monitor) judgeInterval(t *bus.Transfer) {
	previous := m.keys.lastRead
	m.keys.lastRead = [2]trace.Time{t.Start, t.End}
	gauge, pause := m.gauges[rule.ReadInterval], t.Start-previous[1]
	if m.reads == 1 || gauge == nil || gauge.Add(pause, m.router.resolution, timing.Violation) != timing.Violation {
		return
	}
	m.report(rule.ReadInterval, gauge.Limit.Time-pause, t.Start, func(o *Occurrence) {
		o.Message = fmt.Sprintf("a read comes %s after the one before, %s takes %s to scan again at %s",
			pause, m.chip.Title(), gauge.Limit.Time, m.fosc())
		o.Waveform = pulseWaveform([]trace.Time{previous[0], previous[1], t.Start, t.End}, previous[1], t.Start, pause.String())
	})
}

func (m *monitor) shortRead(t *bus.Transfer) {
	m.report(rule.ShortRead, 0, t.Start, func(o *Occurrence) {
		clocks := words.Count(t.Clocks, "clock")
		o.Message = fmt.Sprintf("a read ends after %s, before SA is out; %s needs %d", clocks, m.chip.Title(), detect.ReadClocks(m.chip.Keys))
		o.Waveform = m.router.current.waveform(CE|CL, t.End, t.End, "after "+clocks)
	})
}

func (m *monitor) readWithoutRequest(t *bus.Transfer) {
	m.report(rule.ReadWithoutRequest, 0, t.Start, func(o *Occurrence) {
		o.Message = "DO is high when a read begins, so its keys are invalid"
		o.Waveform = m.router.current.waveform(CE|CL|DO, t.Start, t.Start, "no request")
	})
}

func (m *monitor) judgeKeys(t *bus.Transfer, keys []chip.Key) {
	if m.checked(rule.GhostKeys); len(keys) < ghostKeys {
		return
	}
	m.report(rule.GhostKeys, 0, t.Start, func(o *Occurrence) {
		o.Message = words.List(words.Names(keys), "and") + " are down at once; without diodes one may be false"
		o.Waveform = m.router.current.waveform(CE|DO, t.Start, t.End, words.Count(len(keys), "key"))
	})
}
