package decode

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/bus"
	"github.com/ccbdecode/ccbdecode/decode/internal/detect"
	"github.com/ccbdecode/ccbdecode/internal/words"
)

// tap finds the bus among a capture's channels and feeds it to the framer.
type tap struct {
	info   trace.Info
	router *router

	wiring  bus.Wiring
	foundBy map[Line]Finder
	// watcher is set until CE, CL and DI are known, and framer from then on.
	watcher *detect.Watcher
	framer  *bus.Framer
	// scout is set during a read that may show which channel is DO.
	scout      *detect.Scout
	scoutsKeys bool
	restless   detect.Restless

	started       bool
	start, now    trace.Time
	previous      trace.Change
	notes, doubts []string
}

func newTap(options *Options, info trace.Info, router *router) (*tap, error) {
	t := &tap{info: info, router: router, wiring: bus.Wiring{Invert: options.Invert}, foundBy: map[Line]Finder{}}
	for _, line := range bus.Lines {
		if name := options.Channels[line]; name != "" {
			if err := t.assign(line, name); err != nil {
				return nil, err
			}
		}
	}
	var allowed detect.Trio
	for i := range allowed {
		if allowed[i] = t.wiring.Masks[i]; allowed[i] == 0 {
			allowed[i] = t.free()
		}
	}
	if t.wiring.Captured()&(CE|CL|DI) == CE|CL|DI {
		t.startFramer()
	} else {
		t.watcher = detect.NewWatcher(info, slices.Concat(options.Chips, chip.Builtin()), allowed)
	}
	return t, nil
}

func (t *tap) assign(line Line, name string) error {
	index, err := trace.FindChannel(t.info.Channels, name)
	if t.foundBy[line] = ByUser; err != nil && name == NoChannel && line&(DO|RES|INH) != 0 {
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %w", line, err)
	}
	mask := t.info.Channels[index].Mask()
	if mask == 0 {
		return fmt.Errorf("%s: channel %q is not among the %d that were read; name it when opening the capture", line, name, trace.MaxLanes)
	}
	if other := slices.Index(t.wiring.Masks[:], mask); other >= 0 {
		return fmt.Errorf("%s and %s cannot both be channel %q", bus.Lines[other], line, t.info.Channels[index].Name)
	}
	t.wiring.Masks[line.Index()] = mask
	return nil
}

// free returns the lanes that no line has taken.
func (t *tap) free() trace.Levels {
	var all trace.Levels
	for _, channel := range t.info.Channels {
		all |= channel.Mask()
	}
	return all &^ t.wiring.Mask(^Line(0))
}

func (t *tap) startFramer() {
	for _, line := range []Line{DO, RES, INH} {
		if t.foundBy[line] == "" {
			t.wiring.Masks[line.Index()], t.foundBy[line] = t.byName(line), ByName
		}
	}
	t.framer = bus.NewFramer(t.wiring, t.router)
	t.router.captured = t.wiring.Captured()
	if t.foundBy[DO] != ByUser && t.free()|t.wiring.Mask(DO) != 0 {
		t.framer.Pause = func(address chip.Address) bool {
			t.scoutsKeys = t.router.reads(address)
			return t.scoutsKeys || detect.NeighbourReads(address)
		}
	}
}

func (t *tap) byName(line Line) trace.Levels {
	found := detect.ByName(t.info.Channels, line, t.free())
	if line == DO && found == 0 && detect.ByName(t.info.Channels, DO, t.wiring.Mask(DI)) != 0 {
		// The lines are named from the controller's side.
		return detect.ByName(t.info.Channels, DI, t.free())
	}
	return found
}

func (t *tap) feed(changes []trace.Change) error {
	if len(changes) == 0 {
		return nil
	}
	if !t.started {
		t.started, t.start = true, changes[0].Time
		t.router.start = t.start
	}
	t.now = changes[len(changes)-1].Time
	if t.watcher != nil {
		used, enough := t.watcher.Watch(changes)
		if !enough {
			return nil
		}
		if err := t.choose(); err != nil {
			return err
		}
		changes = changes[used:]
	}
	return t.frame(changes, false)
}

// frame feeds the framer. isRead is set for the changes that a scout held back.
func (t *tap) frame(changes []trace.Change, isRead bool) error {
	for len(changes) > 0 {
		if t.scout != nil {
			used, ended := t.scout.Watch(changes)
			if changes = changes[used:]; ended {
				if err := t.endScout(); err != nil {
					return err
				}
			}
			continue
		}
		used := t.framer.Feed(changes)
		if t.framer.Pause != nil && t.free() != 0 {
			t.restless.Watch(&t.wiring, t.previous, changes[:used], isRead)
		}
		if used > 0 {
			t.previous = changes[used-1]
		}
		if changes = changes[used:]; len(changes) > 0 {
			t.scout = detect.NewScout(t.wiring, t.free()|t.wiring.Mask(DO), t.previous)
		}
	}
	return nil
}

func (t *tap) choose() error {
	choice := t.watcher.Choose()
	if t.watcher = nil; len(choice.Trios) != 1 {
		return t.noChoice(choice.Trios)
	}
	for i, mask := range choice.Trios[0] {
		if line := bus.Lines[i]; t.foundBy[line] != ByUser {
			if t.wiring.Masks[i], t.foundBy[line] = mask, ByBehaviour; choice.ByName {
				t.foundBy[line] = ByName
			}
		}
	}
	for _, rival := range choice.Rivals {
		t.notes = append(t.notes, "other channels carry CCB frames too, and were not decoded: "+t.flags(rival))
	}
	if choice.SkippedClocks {
		t.doubts = append(t.doubts, fmt.Sprintf("the traffic before %s held no recognisable frame and was not checked; to check it, give %s",
			words.Instant(choice.Head[0].Time), t.flags(choice.Trios[0])))
	}
	t.startFramer()
	if len(choice.Head) > 0 && t.free() != 0 {
		// The head may show a lane to be restless only after the first read.
		var ahead detect.Restless
		ahead.Watch(&t.wiring, choice.Head[0], choice.Head, true)
		t.restless.Lanes = choice.Busy | ahead.Lanes
	}
	return t.frame(choice.Head, false)
}

func (t *tap) endScout() error {
	scout := t.scout
	t.scout = nil
	found, sure := scout.Found(t.router.resolution.Period, t.restless.Lanes, t.scoutsKeys)
	if bits.OnesCount64(uint64(found)) > 1 {
		if sure && !scout.Alike(found) {
			return t.noDO(found)
		}
		if found &= -found; !sure {
			found = 0
		}
	}
	if found != 0 {
		t.wiring.Masks[DO.Index()], t.foundBy[DO] = found, ByBehaviour
		t.framer.Rewire(t.wiring, scout.Before)
		t.router.captured = t.wiring.Captured()
	}
	if sure {
		t.framer.Pause = nil
	}
	return t.frame(scout.Held, true)
}

func (t *tap) end() error {
	if t.watcher != nil {
		if err := t.choose(); err != nil {
			return err
		}
	}
	if t.scout != nil {
		if err := t.endScout(); err != nil {
			return err
		}
	}
	t.framer.Feed([]trace.Change{{Time: t.now, Levels: t.previous.Levels, Unknown: t.previous.Unknown}})
	t.framer.End()
	return nil
}

// settled returns the time up to which the router has been told everything.
func (t *tap) settled() trace.Time {
	if t.framer == nil {
		return t.start
	}
	return t.framer.Settled()
}
