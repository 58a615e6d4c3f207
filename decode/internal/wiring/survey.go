package wiring

import (
	"cmp"
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/internal/setting"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

const (
	// headChanges is how much of a capture a survey looks at: a hundred frames or more.
	headChanges = 1 << 15
	// surveyedLanes is the most lanes that it looks at, the first that move.
	surveyedLanes = 16
)

// Survey is what the head of a capture looks like, where it showed no chip.
type Survey struct {
	// OtherBus names the bus that it is instead: "SPI, with chip select on D2".
	OtherBus string
	// Advice says what keeps a CCB bus from showing.
	Advice string
	// Rewires is set if other settings would show one, so that nothing else need be said.
	Rewires bool
}

// surveyor looks at the head of a capture.
type surveyor struct {
	*Finder
	// edges holds each lane's changes, and moving the lanes that are looked at.
	edges  [trace.MaxLanes][]trace.Change
	moving trace.Levels
}

// Survey looks for the reason that a capture showed no chip.
func (f *Finder) Survey() Survey {
	s := surveyor{Finder: f}
	for i := 1; i < len(f.head); i++ {
		for lane := range lanes(f.head[i].Levels ^ f.head[i-1].Levels) {
			if s.moving>>lane&1 != 0 || bits.OnesCount64(uint64(s.moving)) < surveyedLanes {
				s.moving |= 1 << lane
				s.edges[lane] = append(s.edges[lane], f.head[i])
			}
		}
	}
	if advice := s.otherWiring(); advice != "" {
		return Survey{Advice: advice, Rewires: true}
	}
	if advice := cmp.Or(s.unframedClocks(), s.cutAddress()); advice != "" {
		return Survey{Advice: advice}
	}
	if bus := cmp.Or(s.i2c(), s.spi(), s.namedBus()); bus != "" {
		return Survey{OtherBus: bus}
	}
	return Survey{Advice: cmp.Or(s.stillLines(), s.tooSlow())}
}

func (s *surveyor) name(lane int) string { return words.Argument(s.nameOf(1 << lane)) }

// pairs yields each moving lane that could be a clock with each other moving lane.
func (s *surveyor) pairs(yield func(clock, other int) bool) {
	for clock := range lanes(s.moving) {
		for other := range lanes(s.moving &^ (1 << clock)) {
			if len(s.edges[clock]) >= 2*wire.AddressBits && !yield(clock, other) {
				return
			}
		}
	}
}

// rises yields the changes at which a lane rises.
func (s *surveyor) rises(lane int) iter.Seq[trace.Change] {
	return func(yield func(trace.Change) bool) {
		for _, change := range s.edges[lane] {
			if change.Levels>>lane&1 != 0 && !yield(change) {
				return
			}
		}
	}
}

// otherWiring looks for a bus on other channels than those in use, or with other lines inverted.
func (s *surveyor) otherWiring() string {
	inUse := trio{s.lanes.Mask(wire.CE), s.lanes.Mask(wire.CL), s.lanes.Mask(wire.DI)}
	for flipped := range essential + 1 {
		lines, found := s.busWith(s.options.Invert ^ flipped)
		if !found {
			continue
		}
		// Either edge of CL may find the same bits, and then only one gives the true timing.
		if flipped != 0 && s.dataMovesWhileHigh(lines, s.options.Invert^flipped) {
			if other, _ := s.busWith(s.options.Invert ^ flipped ^ wire.CL); other == lines {
				flipped ^= wire.CL
			}
		}
		invert := s.options.Invert ^ flipped
		switch {
		case flipped != 0 && invert == 0:
			return fmt.Sprintf("the bus appears if no line is inverted; leave out %s", setting.Invert)
		case flipped != 0:
			names := strings.ToLower(strings.ReplaceAll(invert.String(), " ", ""))
			return fmt.Sprintf("the bus appears with %s inverted. If the probes sit behind an inverter or a transistor level shifter, give %s; "+
				"if not, turn them round in the firmware", words.List(strings.Split(invert.String(), ", "), "and"), setting.Invert.To(names))
		case lines[2] == s.lanes.Mask(wire.DO):
			return fmt.Sprintf("DI and DO seem to be swapped: DI is the line that the controller drives. Give %s %s", s.settings(lines), setting.DO.To(s.nameOf(inUse[2])))
		case inUse[0]&lines[0] == 0 || lines[1] != inUse[1] || lines[2] != inUse[2]:
			return "other channels carry a chip's frames; give " + s.settings(lines)
		}
		return ""
	}
	return ""
}

// busWith returns the lanes that carry a chip's frames if some lines are inverted.
func (s *surveyor) busWith(invert wire.Line) (lines trio, found bool) {
	finder := newChannelFinder(s.info, s.known, trio{s.moving, s.moving, s.moving}, invert)
	finder.feed(s.head)
	best, found := finder.best()
	if e := finder.evidence[best]; !found || best.mistaken || e.tidy < 2 || 2*e.own < finder.pulses[best.index()].count {
		return trio{}, false
	}
	return best.trio(), true
}

// dataMovesWhileHigh reports whether DI mostly changes while CL is high, as it should not.
func (s *surveyor) dataMovesWhileHigh(lines trio, invert wire.Line) bool {
	changes := s.edges[bits.TrailingZeros64(uint64(lines[2]))]
	high := 0
	for _, change := range changes {
		high += count((change.Levels&lines[1] != 0) != (invert&wire.CL != 0))
	}
	return 2*high > len(changes)
}

// unframedClocks looks for two lanes that spell a chip's frames, which no CE marks.
func (s *surveyor) unframedClocks() string {
	shapes := s.known.Shapes()
	for _, shape := range shapes {
		// An SPI unit sends the most significant bit first, unless it is told otherwise.
		if reversed := fit.Reversed(shape.Address); reversed != shape.Address {
			shapes = append(shapes, fit.Shape{Chip: shape.Chip, Address: reversed, Clocks: shape.Clocks})
		}
	}
	for clock, data := range s.pairs {
		var clocks fit.Clocks
		for change := range s.rises(clock) {
			clocks.Add(change.Time, change.Levels>>data&1 != 0)
		}
		spelled, frames := 0, 0
		backwards := true
		for frame := range clocks.Frames(shapes) {
			frames++
			spelled += frame.End - frame.First
			backwards = backwards && !fit.Takes(frame.Chip, frame.Address, frame.Clocks)
		}
		if 2*spelled <= len(clocks.Bits) {
			continue
		}
		found := fmt.Sprintf("%s and %s spell CCB frames, as CL and DI", s.name(clock), s.name(data))
		if frames == 1 {
			found = fmt.Sprintf("%s and %s may spell one CCB frame, as CL and DI", s.name(clock), s.name(data))
		}
		if backwards {
			found += " (most significant bit first, where CCB wants the least)"
		}
		if lane, manner := s.chipSelect(clock, data); manner != "" {
			return fmt.Sprintf("%s, but %s is %s, as when the SPI unit drives it as a chip select. "+
				"Drive CE from a port pin: low for the 8 address bits, and high for the data", found, s.name(lane), manner)
		}
		if s.wired && s.lanes.Mask(wire.CE)&s.moving != 0 {
			return ""
		}
		// Among many lanes of another bus, two may spell a frame by chance.
		return found + ", but no channel behaves as CE. If this is CCB, CE was not probed, or its clip is off, or it never moves; it takes CE to tell where a frame ends"
	}
	return ""
}

// cutAddress looks for a capture that begins with a write's data.
func (s *surveyor) cutAddress() string {
	for clock, enable := range s.pairs {
		if len(s.edges[enable]) > 2-int(s.head[0].Levels>>enable&1) {
			continue
		}
		clocks, outside := 0, 0
		for change := range s.rises(clock) {
			clocks += int(change.Levels >> enable & 1)
			outside += count(clocks == 0)
		}
		if outside < wire.AddressBits && slices.ContainsFunc(s.known.Shapes(), func(shape fit.Shape) bool { return !shape.IsRead() && shape.Clocks == clocks }) {
			return fmt.Sprintf("the capture has a write's %[2]d clocks with %[1]s high and no address before them, so it seems to be triggered on CE's rise. "+
				"The address comes before that: keep samples from before the trigger (a pre-trigger or capture ratio of 20%%), or trigger on CL", s.name(enable), clocks)
		}
	}
	return ""
}

// stillLines names the lines that never change, if that is why there is no frame.
func (s *surveyor) stillLines() string {
	if len(s.head) == headChanges || len(s.info.Channels) < len(trio{}) {
		return ""
	}
	var still []string
	for _, line := range []wire.Line{wire.CE, wire.CL, wire.DI} {
		lane := s.lanes.Mask(line)
		if lane != 0 && lane&s.moving == 0 && bits.OnesCount64(uint64(s.moving)) < surveyedLanes {
			still = append(still, fmt.Sprintf("%s (%s) never changes", line, words.Argument(s.nameOf(lane&-lane))))
		}
	}
	const advice = "; see that each clip is on, and that the display is written while you capture"
	if len(still) > 0 {
		return words.List(still, "and") + advice
	}
	if moving := bits.OnesCount64(uint64(s.moving)); moving < len(trio{}) {
		return fmt.Sprintf("it takes CE, CL and DI, and %d of the %d channels never change", len(s.info.Channels)-moving, len(s.info.Channels)) + advice
	}
	return ""
}

// tooSlow looks at whether the busiest lane's pulses are as short as a sample.
func (s *surveyor) tooSlow() string {
	busiest := slices.MaxFunc(s.edges[:], func(a, b []trace.Change) int { return len(a) - len(b) })
	period := s.info.Resolution.Period
	narrow := 0
	for i := 1; i < len(busiest); i++ {
		narrow += count(wire.IsOneSample(busiest[i].Time-busiest[i-1].Time, period))
	}
	if period <= wire.LongestGlitch || narrow == 0 || 8*narrow < len(busiest) {
		return ""
	}
	return fmt.Sprintf("many pulses last just one sample of %s, so the capture may be too slow to see the clocks; CCB needs four samples a clock or more", period)
}
