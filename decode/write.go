package decode

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/latch"
	"github.com/ccbdecode/ccbdecode/decode/internal/timing"
	"github.com/ccbdecode/ccbdecode/decode/rule"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// undecidedWrite is a write that can be judged only when the layout is known.
type undecidedWrite struct {
	scene scene
	bits  []byte
}

func (m *monitor) write(t *bus.Transfer) {
	frame := &m.router.current.frame
	m.writes++
	m.writeCycles = shortestCycles(t, m.writeCycles)
	legal := t.Clocks == m.chip.FrameBits ||
		latch.IsShortTransfer(m.chip, t.Clocks) && !m.router.tooSlowFor(t, t.Clocks)
	var bits []byte
	if legal {
		bits = latch.Padded(m.chip, t.Bits)
		frame.DD = latch.Direction(m.chip, bits)
		if m.latch.Layout != nil {
			frame.Block = m.latch.Layout.Block(frame.DD)
		}
	}
	m.meter.Write(t)
	m.checked(rule.UnknownLevel)
	if t.Unknown != 0 {
		m.unknownLevel(t, len(t.Edges))
	}
	m.checked(rule.FrameLength)
	switch {
	case !legal:
		m.wrongLength(t)
	case strings.Contains(frame.DD, chip.Unknown.String()):
	case !slices.ContainsFunc(m.chip.Layouts, func(l *chip.Layout) bool { return l.Block(frame.DD) != nil }):
		m.judgeBlock(&m.router.current, bits)
	default:
		m.apply(t, bits)
		return
	}
	m.keepSample(t, 2*maxHeldFrames)
	m.distrust()
}

// garbled judges a frame that was meant for the chip but whose address is spoilt.
func (m *monitor) garbled(t *bus.Transfer) {
	m.meter.Write(t)
	m.distrust()
	if len(m.router.current.frame.Rules) == 0 {
		m.undersampled(t, "an address that reads as "+t.Address.String())
	}
}

func (m *monitor) apply(t *bus.Transfer, bits []byte) {
	scene := &m.router.current
	frame := &scene.frame
	write := latch.Write{Block: latch.BlockOf(frame.DD), Frame: frame.Index, Start: t.Start, End: t.End}
	if m.updates.Opens(write) {
		m.show()
	}
	frame.Applied, frame.Changed = true, m.latch.Write(frame.DD, bits, m.updates.Open())
	if t.Clocks == m.chip.FrameBits {
		m.exact++
	}
	var all latch.Blocks
	if layout := m.latch.Layout; layout != nil {
		all, frame.Block = latch.All(layout), layout.Block(frame.DD)
	}
	// A write that does not suit this layout may be for one that its update goes on to select.
	if frame.Block == nil || len(m.chip.Layouts) > 1 && !holdsControl(frame.Block) && latch.WrongFixedBits(frame.Block, bits) != nil {
		m.postpone(scene, bits)
	} else if m.judgeBlock(scene, bits) {
		m.decide()
	}
	m.suspect &^= write.Block
	m.inReset, m.lastWrite = m.inReset && !m.latch.Complete(), t.End
	m.step(t.End, frame.Index)
	if m.updates.Add(write, all) {
		m.show()
	}
}

func holdsControl(block *chip.Block) bool {
	return slices.ContainsFunc(block.Fields, func(f chip.Field) bool { return f.Kind == chip.ControlField })
}

// postpone keeps a write until the control bits, which may be next, show the layout.
func (m *monitor) postpone(current *scene, bits []byte) {
	same := func(w undecidedWrite) bool { return w.scene.frame.DD == current.frame.DD }
	if slices.ContainsFunc(m.undecided, same) && m.latch.Layout != nil {
		m.decide()
	}
	kept := scene{frame: current.frame, transfer: current.transfer.Clone()}
	kept.edges, kept.frame.Rules = kept.transfer.Edges, nil
	m.undecided = append(slices.DeleteFunc(m.undecided, same), undecidedWrite{kept, slices.Clone(bits)})
}

// decide judges the postponed writes by the layout now in force.
func (m *monitor) decide() {
	current := m.router.current
	for _, w := range m.undecided {
		m.router.current = w.scene
		m.router.current.frame.Block = m.latch.Layout.Block(w.scene.frame.DD)
		m.judgeBlock(&m.router.current, w.bits)
	}
	m.router.current, m.undecided = current, nil
}

// judgeBlock checks a write's content, and reports whether it holds control bits.
// A bit that changed in the sample of its clock proves nothing.
func (m *monitor) judgeBlock(s *scene, bits []byte) (hasControl bool) {
	pad := len(bits) - s.frame.Clocks
	raced := s.transfer.RacedBits(DI)
	isRaced := func(offset int) bool { return m.mayBeAnother || slices.Contains(raced, offset-pad) }
	m.checked(rule.Direction)
	block := s.frame.Block
	if block == nil {
		if m.mayBeAnother || len(raced) > 0 && raced[len(raced)-1] >= len(bits)-len(s.frame.DD) {
			m.unsettled(rule.Direction)
		} else {
			m.wrongDirection(s)
		}
		return false
	}
	m.checked(rule.FixedBits)
	if wrong := latch.WrongFixedBits(block, bits); len(wrong) > 0 {
		if wrong = slices.DeleteFunc(wrong, isRaced); len(wrong) > 0 {
			m.wrongFixedBits(s, wrong, pad)
		} else {
			m.unsettled(rule.FixedBits)
		}
	}
	if !holdsControl(block) {
		return false
	}
	m.checked(rule.ControlValue)
	for i := range m.chip.Controls {
		if control := &m.chip.Controls[i]; control.IsUndefined(chip.Bits(m.latch.Control)) {
			var offsets []int
			for _, field := range block.Fields {
				if field.Kind == chip.ControlField && slices.Contains(control.Bits, field.Name) {
					offsets = append(offsets, field.Offset)
				}
			}
			if slices.ContainsFunc(offsets, isRaced) {
				m.unsettled(rule.ControlValue)
			} else if len(offsets) > 0 {
				m.undefinedControl(s, control, offsets[0]-pad, offsets[len(offsets)-1]-pad)
			}
		}
	}
	return true
}

func (m *monitor) wrongLength(t *bus.Transfer) {
	want := m.chip.FrameBits
	tied := t.Tied() && m.router.resolution.Period > 0 && (t.Clocks == want+1 || t.Clocks == want-1) &&
		!slices.Contains(m.router.current.frame.Rules, rule.TCH)
	if tied || m.mayBeAnother || t.Clocks < want && m.router.tooSlowFor(t, want) {
		m.unsettled(rule.FrameLength)
		m.undersampled(t, fmt.Sprintf("a write of %s where %s takes %d", words.Count(t.Clocks, "bit"), m.chip.Title(), want))
		return
	}
	m.report(rule.FrameLength, 0, t.Start, func(o *Occurrence) {
		o.Message = fmt.Sprintf("a write has %s, %s needs %d", words.Count(t.Clocks, "bit"), m.chip.Title(), want)
		if m.chip.ShortTransfer {
			o.Message = fmt.Sprintf("a write has %s, %s takes %d to %d", words.Count(t.Clocks, "bit"), m.chip.Title(), want-m.chip.DisplayBits(), want)
		}
		const mostBlocks = 16
		blocks, withAddresses := t.Clocks/want, (t.Clocks+bus.AddressBits)/(want+bus.AddressBits)
		if t.Clocks%want != 0 && (t.Clocks+bus.AddressBits)%(want+bus.AddressBits) == 0 {
			blocks = withAddresses
		} else if t.Clocks%want != 0 {
			blocks = 0
		}
		if 1 < blocks && blocks <= mostBlocks {
			o.Message += fmt.Sprintf(": these are %d frames in one CE pulse", blocks)
			o.Help = "Give each block its own address and CE pulse: the chip latches one block when CE falls."
		}
		last := t.Edges[len(t.Edges)-1].Time
		o.Waveform = m.router.current.waveform(CE|CL, last, last, "after "+words.Count(t.Clocks, "clock"))
		if t.Truncated {
			o.Waveform = m.router.current.waveform(CE|CL, t.Start, t.Start, words.Count(t.Clocks, "clock")+" follow")
		}
	})
}

func (m *monitor) wrongDirection(s *scene) {
	first, last := s.frame.Clocks-len(s.frame.DD), s.frame.Clocks-1
	m.report(rule.Direction, 0, s.clockOf(first), func(o *Occurrence) {
		layout, name := m.latch.Layout, m.chip.Title()
		if layout == nil {
			layout = m.chip.Layouts[0]
		} else if layout.When != "" {
			name += " with " + layout.When
		}
		o.Message = fmt.Sprintf("DD is %s, but %s has only blocks %s", s.frame.DD, name, words.List(latch.All(layout).Names(layout), "and"))
		o.Help, o.Bit = m.withChipName(o.Help), "DD"
		o.Waveform = s.waveform(CE|CL|DI, s.clockOf(first), s.clockOf(last), "DD="+s.frame.DD)
	})
}

func (m *monitor) withChipName(help string) string {
	return strings.Replace(help, "NAME", m.chip.Name, 1)
}

func (m *monitor) wrongFixedBits(s *scene, offsets []int, pad int) {
	m.keepSample(s.transfer, 2*maxHeldFrames)
	at := s.clockOf(offsets[0] - pad)
	m.report(rule.FixedBits, 0, at, func(o *Occurrence) {
		level := chip.Level(s.transfer.Bits[offsets[0]-pad])
		o.Bit = fmt.Sprint(offsets[0] - pad + 1)
		o.Message = fmt.Sprintf("bit %s of the write is %s, but %s fixes it at %s", o.Bit, level, m.chip.Title(), levelOf(level == chip.Low))
		if len(offsets) > 1 {
			o.Message += fmt.Sprintf(" (%d fixed bits are wrong)", len(offsets))
		}
		o.Waveform = s.waveform(CL|DI, at, at, "bit "+o.Bit)
	})
}

func (m *monitor) undefinedControl(s *scene, control *chip.Control, first, last int) {
	m.report(rule.ControlValue, 0, s.clockOf(first), func(o *Occurrence) {
		value := strings.Join(control.Bits, " ") + " = " + string(control.Read(chip.Bits(m.latch.Control)))
		o.Message = fmt.Sprintf("%s (%s) is a value that %s does not define", value, control.Name, m.chip.Title())
		o.Help, o.Bit = m.withChipName(o.Help), control.Bits[0]
		o.Waveform = s.waveform(CL|DI, s.clockOf(first), s.clockOf(last), value)
	})
}

func updateWaveform(u *latch.Update, label string) *Waveform {
	var times []trace.Time
	for _, w := range u.Writes {
		times = append(times, w.Start, w.End)
	}
	return pulseWaveform(times, u.Start(), u.End(), label)
}

func (m *monitor) updatePlace(u *latch.Update) Place {
	return Place{Time: u.Start(), Frame: u.Writes[0].Frame, Address: m.chip.Address.String()}
}

func (m *monitor) wholeUpdate(u *latch.Update) {
	m.checked(rule.PartialUpdate)
	gauge, took := m.gauges[rule.UpdateWindow], u.End()-u.Start()
	if gauge == nil || gauge.Add(took, m.router.resolution, timing.Violation) != timing.Violation {
		return
	}
	m.report(rule.UpdateWindow, took, u.Start(), func(o *Occurrence) {
		o.Place = m.updatePlace(u)
		o.Message = fmt.Sprintf("an update takes %s, %s wants all its blocks within %s", took, m.chip.Title(), latch.Window)
		o.Waveform = updateWaveform(u, took.String())
	})
}

func (m *monitor) partialUpdate(u *latch.Update) {
	layout := m.latch.Layout
	if layout == nil || m.chip.OptionalBlocks || latch.All(layout)&u.Blocks == 0 {
		return
	}
	m.checked(rule.PartialUpdate)
	m.report(rule.PartialUpdate, 0, u.Start(), func(o *Occurrence) {
		o.Place = m.updatePlace(u)
		o.Message = blocksAre((^u.Blocks).Names(layout)) + " left out of an update"
		o.Help = ""
		o.Waveform = updateWaveform(u, words.List(u.Blocks.Names(layout), "and")+" only")
	})
}
