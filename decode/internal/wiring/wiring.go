// Package wiring finds out which channel is which line of the bus. It takes the
// changes of up to 64 channels, holds them back for as long as it is unsure, and
// gives them on to a [Framer] with the lanes of the lines. It knows the shapes
// of the chips' frames, and nothing of their state or rules.
package wiring

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// NoChannel is the channel's name that says that a line was not captured.
const NoChannel = "none"

// Options say what is known beforehand.
type Options struct {
	Channels map[wire.Line]string
	// MoreCE are the channels of further CE lines.
	MoreCE []string
	// Further is the role of a CE line that does not show at the start.
	Further wire.Role
	Invert  wire.Line
	// Deglitch drops the pulses that are shorter.
	Deglitch trace.Time
	// Named are the chips that the user gave.
	Named fit.Chips
}

// Framer is the next stage.
type Framer interface {
	// Wire gives the lanes, and the levels up to now.
	Wire(lanes wire.Lanes, levels trace.Change)
	// Ask names the reads' addresses and the spare lanes at which Feed is to stop.
	Ask(reads []chip.Address, spare trace.Levels)
	// Feed uses all the changes, unless it stops with a question.
	Feed(changes []trace.Change) (used int, question wire.Question)
	End()
}

// Basis says how a line's channel was found.
type Basis string

// The ways of finding a channel.
const (
	ByUser      Basis = "user"
	ByBehaviour Basis = "behaviour"
	ByName      Basis = "name"
)

// Finder finds the bus among a capture's channels. The decoder feeds it every
// batch of changes, and it keeps none of them.
type Finder struct {
	info       trace.Info
	options    Options
	framer     Framer
	deglitcher *deglitcher
	// known are the named chips and the built-in display drivers.
	known fit.Chips
	// reads are the addresses at which some chip answers on DO.
	reads []chip.Address

	lanes   wire.Lanes
	foundBy map[wire.Line]Basis
	wired   bool
	// channels is set until CE, CL and DI have been chosen.
	channels *channelFinder
	// seekingDO is set until DO is sure, and do during a read that may show it.
	seekingDO bool
	do        *doFinder
	doFilter  doFilter
	// ce is set during a pulse of a spare lane. notCE holds the lanes that have had too many.
	ce        *ceFinder
	notCE     trace.Levels
	fruitless [trace.MaxLanes]int

	// head holds the first changes, to say what they are if they are no bus.
	head    []trace.Change
	skipped Skipped

	started       bool
	start, now    trace.Time
	previous      trace.Change
	earlier       trace.Levels // those before previous
	notes, doubts []string
}

// New returns a finder. Its error tells of a channel that cannot be used.
func New(info trace.Info, options Options, framer Framer) (*Finder, error) {
	if info.OrderOnly {
		options = options.forLog(info)
	}
	f := &Finder{info: info, options: options, framer: framer, lanes: wire.Lanes{Invert: options.Invert, Tried: 1}, foundBy: map[wire.Line]Basis{}}
	if options.Deglitch > 0 {
		f.deglitcher = &deglitcher{width: options.Deglitch}
	}
	f.known = slices.Concat(options.Named, chip.Builtin())
	f.reads = slices.Clone(fit.NeighbourReads)
	for _, shape := range options.Named.OrBuiltin().Shapes() {
		if shape.IsRead() && !slices.Contains(f.reads, shape.Address) {
			f.reads = append(f.reads, shape.Address)
		}
	}
	for _, line := range wire.Lines {
		if err := f.assign(line, options.Channels[line]); err != nil {
			return nil, err
		}
	}
	for _, name := range options.MoreCE {
		if err := f.assign(wire.CE, name); err != nil {
			return nil, err
		}
	}
	if f.lanes.Captured()&wire.OneWire != 0 {
		if f.lanes.Invert&(wire.DI|wire.DO) != 0 {
			f.lanes.Invert |= wire.DI | wire.DO
			f.options.Invert = f.lanes.Invert
		}
		if !info.OrderOnly {
			f.notes = append(f.notes, "DI and DO are one wire, which shows no request: each read is taken as valid, and a key as down until a read lacks it")
		}
	}
	if f.lanes.Captured()&essential == essential {
		f.connect()
		return f, nil
	}
	var allowed trio
	for i := range allowed {
		allowed[i] = cmp.Or(f.lanes.Masks[i], f.free())
	}
	f.channels = newChannelFinder(info, f.known, allowed, f.options.Invert)
	f.channels.wholeBus = options.Further == wire.Judged
	return f, nil
}

// forLog sets aside what the options say of probes, as a log's channels are made up.
func (o Options) forLog(info trace.Info) Options {
	channels := map[wire.Line]string{wire.CE: "CE", wire.CL: "CL", wire.DI: "DI", wire.DO: NoChannel}
	if _, err := trace.FindChannel(info.Channels, "DO"); err == nil && o.Channels[wire.DO] != NoChannel {
		channels[wire.DO] = "DO"
	}
	return Options{Channels: channels, Further: o.Further, Named: o.Named}
}

// essential are the lines without which there is no bus.
const essential = wire.CE | wire.CL | wire.DI

// assign gives a line the channel that the user named, if they did.
func (f *Finder) assign(line wire.Line, name string) error {
	if name == "" {
		return nil
	}
	f.foundBy[line] = ByUser
	index, err := trace.FindChannel(f.info.Channels, name)
	if err != nil && name == NoChannel && line&essential == 0 {
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %w", line, err)
	}
	mask := f.info.Channels[index].Mask()
	if mask == 0 {
		return fmt.Errorf("%s: channel %q is not among the %d that were read; name it when opening the capture", line, name, trace.MaxLanes)
	}
	if other := f.lanes.Pick(mask); other != 0 && other|line != wire.DI|wire.DO {
		return fmt.Errorf("%s and %s cannot both be channel %q", other, line, f.info.Channels[index].Name)
	}
	f.give(line, mask)
	return nil
}

func (f *Finder) give(line wire.Line, lane trace.Levels) {
	if line == wire.CE {
		f.lanes.AddCE(lane, wire.Judged)
	} else {
		f.lanes.Masks[line.Index()] = lane
	}
}

// free returns the lanes that no line has taken.
func (f *Finder) free() trace.Levels {
	var all trace.Levels
	for _, channel := range f.info.Channels {
		all |= channel.Mask()
	}
	return all &^ f.lanes.Mask(^wire.Line(0))
}

// connect starts the framer, once CE, CL and DI are known.
func (f *Finder) connect() {
	for _, line := range []wire.Line{wire.DO, wire.RES, wire.INH} {
		if f.foundBy[line] == "" {
			f.lanes.Masks[line.Index()] = f.laneNamedLike(line)
			f.foundBy[line] = ByName
		}
	}
	f.wired = true
	f.framer.Wire(f.lanes, f.previous)
	f.seekingDO = f.foundBy[wire.DO] != ByUser && f.free()|f.lanes.Mask(wire.DO) != 0
	f.ask()
}

// ask tells the framer where a line that is still to be found may show.
func (f *Finder) ask() {
	var reads []chip.Address
	if f.seekingDO {
		reads = f.reads
	}
	f.framer.Ask(reads, f.spare())
}

// spare returns the lanes that may yet turn out to be a CE line.
func (f *Finder) spare() trace.Levels { return f.free() &^ f.notCE }

func (f *Finder) laneNamedLike(line wire.Line) trace.Levels {
	found := byName(f.info.Channels, line, f.free())
	if line == wire.DO && found == 0 && byName(f.info.Channels, wire.DO, f.lanes.Mask(wire.DI)) != 0 {
		// The lines are named from the controller's side.
		return byName(f.info.Channels, wire.DI, f.free())
	}
	return found
}

// Resolve sets how closely times are known from now on.
func (f *Finder) Resolve(resolution trace.Resolution) { f.info.Resolution = resolution }

// Feed takes the next changes. After an error, nothing more can be decoded.
func (f *Finder) Feed(changes []trace.Change) error {
	if f.deglitcher != nil {
		changes = f.deglitcher.filter(changes)
	}
	return f.feed(changes)
}

func (f *Finder) feed(changes []trace.Change) error {
	if len(changes) == 0 {
		return nil
	}
	if !f.started {
		f.started = true
		f.start = changes[0].Time
		// Memory that is never written costs nothing, and copying it does.
		f.head = make([]trace.Change, 0, headChanges)
	}
	f.now = changes[len(changes)-1].Time
	f.head = append(f.head, changes[:min(len(changes), headChanges-len(f.head))]...)
	if f.channels != nil {
		used, enough := f.channels.feed(changes)
		if !enough {
			return nil
		}
		if err := f.chooseChannels(); err != nil {
			return err
		}
		changes = changes[used:]
	}
	return f.forward(changes, false)
}

// forward feeds the framer. mayRead is set for changes that were held back, which may be a read's.
func (f *Finder) forward(changes []trace.Change, mayRead bool) error {
	for len(changes) > 0 {
		if f.do != nil || f.ce != nil {
			used, err := f.lookAhead(changes)
			if err != nil {
				return err
			}
			changes = changes[used:]
			continue
		}
		used, question := f.framer.Feed(changes)
		if f.seekingDO && f.free() != 0 {
			f.doFilter.feed(&f.lanes, f.previous, changes[:used], mayRead)
		}
		for _, change := range changes[max(used-2, 0):used] {
			f.earlier = f.previous.Levels
			f.previous = change
		}
		changes = changes[used:]
		if question.Rising != 0 {
			f.ce = newCEFinder(f.lanes, f.spare(), f.previous, question)
		} else if len(changes) > 0 {
			f.do = newDOFinder(f.lanes, f.free()|f.lanes.Mask(wire.DO), f.beforeRead(changes[0].Time))
			f.do.ofKeys = slices.ContainsFunc(f.known, func(c *chip.Chip) bool { return fit.ReadsKeys(c, question.Address) })
		}
	}
	return nil
}

// lookAhead holds changes back until they answer the framer's question, and
// returns how many it took.
func (f *Finder) lookAhead(changes []trace.Change) (used int, err error) {
	var ended bool
	if f.ce != nil {
		used, ended = f.ce.feed(changes)
	} else {
		used, ended = f.do.feed(changes)
	}
	if ended {
		err = f.answer()
	}
	return used, err
}

func (f *Finder) answer() error {
	if f.ce != nil {
		return f.chooseCE()
	}
	return f.chooseDO()
}

// End gives on what has been held back, as the capture is over.
func (f *Finder) End() error {
	if f.deglitcher != nil {
		if err := f.feed(f.deglitcher.flush()); err != nil {
			return err
		}
	}
	if f.channels != nil {
		if err := f.chooseChannels(); err != nil {
			return err
		}
	}
	for f.do != nil || f.ce != nil {
		if err := f.answer(); err != nil {
			return err
		}
	}
	f.previous.Time = f.now
	f.framer.Feed([]trace.Change{f.previous})
	f.framer.End()
	return nil
}
