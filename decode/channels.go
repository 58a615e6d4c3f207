package decode

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/internal/safe"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// describe adds to a result what the tap knows of the capture.
func (t *tap) describe(result *Result, deglitcher *bus.Deglitcher) {
	result.Start, result.End = t.start, t.now
	result.Notes = slices.Concat(result.Info.Notes, t.notes, result.Notes)
	result.Doubts = append(result.Doubts, t.doubts...)
	for i := range result.Chips {
		result.Chips[i].Final.Time = t.now
	}
	for i, mask := range t.wiring.Masks {
		if mask == 0 {
			continue
		}
		channel := Channel{Line: bus.Lines[i], Index: t.index(mask), FoundBy: t.foundBy[bus.Lines[i]]}
		if deglitcher != nil {
			channel.Glitches = deglitcher.Dropped[bits.TrailingZeros64(uint64(mask))]
		}
		result.Channels = append(result.Channels, channel)
	}
}

func (t *tap) index(mask trace.Levels) int {
	return slices.IndexFunc(t.info.Channels, func(c trace.Channel) bool { return c.Mask() == mask })
}

// flag spells the flag that gives a line that channel.
func (t *tap) flag(line Line, mask trace.Levels) string {
	index := t.index(mask)
	name := t.info.Channels[index].Name
	if found, err := trace.FindChannel(t.info.Channels, name); err != nil || found != index || safe.Text(name) != name {
		name = strconv.Itoa(index)
	}
	return "--" + strings.ToLower(line.String()) + " " + words.Argument(name)
}

func (t *tap) flags(trio detect.Trio) string {
	return t.flag(CE, trio[0]) + " " + t.flag(CL, trio[1]) + " " + t.flag(DI, trio[2])
}

const mostCandidates = 8

func (t *tap) noChoice(trios []detect.Trio) error {
	if len(trios) == 0 && len(t.info.Channels) < len(detect.Trio{}) {
		return fmt.Errorf("%w: it takes CE, CL and DI, and the capture has %s", ErrNoBus, words.Count(len(t.info.Channels), "channel"))
	}
	if len(trios) == 0 {
		return fmt.Errorf("%w: no three channels behave like CE, CL and DI. If they were captured, name them with "+
			"--ce, --cl and --di; `ccbdecode info` lists the channels%s", ErrNoBus, slowHint(t.router.resolution))
	}
	var choices strings.Builder
	for _, trio := range trios[:min(len(trios), mostCandidates)] {
		choices.WriteString("\n  " + t.flags(trio))
	}
	return fmt.Errorf("the channels are ambiguous: more than one set carries CCB frames. Choose one:%s", choices.String())
}

func (t *tap) noDO(lanes trace.Levels) error {
	var choices strings.Builder
	for ; lanes != 0; lanes &= lanes - 1 {
		choices.WriteString("\n  " + t.flag(DO, lanes&-lanes))
	}
	return fmt.Errorf("DO is ambiguous: more than one channel answers the key reads. Choose one:%s", choices.String())
}
