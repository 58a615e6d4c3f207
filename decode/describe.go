package decode

import (
	"errors"
	"io"
	"math/bits"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
)

// Description tells what any capture holds, whether or not that is a CCB bus.
type Description struct {
	Info       trace.Info
	Start, End trace.Time
	// Edges counts the edges of each of Info.Channels.
	Edges []int64
	// Channels holds the lines of the bus, if there is one. If not, NoBus says why.
	Channels []Channel
	NoBus    error
}

// Describe reads a whole capture. If it is damaged, the error comes with a
// description of what came before.
func Describe(source trace.Source, options Options) (*Description, error) {
	counter := &edgeCounter{Source: source}
	decoder, err := New(counter, options)
	if err != nil {
		return nil, err
	}
	result := decoder.Result()
	for counter.err == nil {
		_, _ = counter.Next() // The counter keeps the error.
	}
	d := &Description{Info: source.Info(), Start: counter.start, End: counter.last.Time, Channels: result.Channels}
	if !decoder.pipeline.finder.Wired() || errors.Is(result.Err, ErrNoBus) {
		d.Channels, d.NoBus = nil, result.Err
	}
	if unlisted, found := errors.AsType[wiring.UnlistedError](d.NoBus); found {
		d.NoBus = unlisted.Err
	}
	for _, channel := range d.Info.Channels {
		if channel.Lane != trace.NoLane {
			channel.Edges = counter.edges[channel.Lane]
		}
		d.Edges = append(d.Edges, channel.Edges)
	}
	if d.Info.OrderOnly {
		d.Info.Channels, d.Edges, d.Channels = nil, nil, nil // They are made up.
	}
	if errors.Is(counter.err, io.EOF) {
		return d, nil
	}
	d.NoBus = nil
	return d, counter.err
}

// edgeCounter counts the edges that pass through it. An unknown level makes none.
type edgeCounter struct {
	trace.Source
	edges   [trace.MaxLanes]int64
	started bool
	start   trace.Time
	// last has the latest known levels, and as Unknown the lanes that have had none.
	last trace.Change
	err  error
}

// Info hides a missing sample rate, which finding the channels can do without.
func (c *edgeCounter) Info() trace.Info {
	info := c.Source.Info()
	info.Untimed = false
	return info
}

func (c *edgeCounter) Next() ([]trace.Change, error) {
	changes, err := c.Source.Next()
	c.err = err
	if !c.started && len(changes) > 0 {
		c.started = true
		c.start = changes[0].Time
		c.last = changes[0]
	}
	for _, change := range changes {
		levels := change.Levels | c.last.Levels&change.Unknown
		for flipped := uint64((levels ^ c.last.Levels) &^ c.last.Unknown); flipped != 0; flipped &= flipped - 1 {
			c.edges[bits.TrailingZeros64(flipped)]++
		}
		c.last = trace.Change{Time: change.Time, Levels: levels, Unknown: c.last.Unknown & change.Unknown}
	}
	return changes, err
}
