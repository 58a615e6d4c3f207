package table

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/bits"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/internal/analog"
	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/internal/pipeline"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// So many chunks settle the resolution, and at most so many the thresholds.
const (
	headChunks       = 8
	analogHeadChunks = 24
)

type source struct {
	layout *layout
	info   trace.Info

	// head was parsed by Open. What follows it is in body, unless it is headErr.
	head    []*chunk
	headErr error
	body    *pipeline.Pipeline[chunk]
	// scratch is for a second, closer look at a chunk.
	scratch chunk

	gauge     gauge
	slicers   slicers
	metronome *metronome

	// line is where the next chunk starts; rows came before it.
	line, rows int
	// written is the last row's time as parsed.
	written trace.Time
	// pending is held back, as the next row may have the same time. sent is the
	// change before it.
	pending, sent trace.Change
	gaps          gaps
	flaws         format.Flaws
	err           error
}

// noChange differs from any row, as no lane is both high and unknown.
var noChange = trace.Change{Time: math.MinInt64, Levels: math.MaxUint64, Unknown: math.MaxUint64}

func newSource(l *layout, info trace.Info, chunks *lines.Chunker, line int, options format.Options) *source {
	s := &source{layout: l, info: info, line: line, written: noChange.Time, pending: noChange, sent: noChange}
	s.gauge.searches = mostSearches
	s.readHead(chunks)
	if len(l.analogLanes) > 0 {
		s.slicers = newSlicers(l.analogLanes, s.head, options.Threshold)
		s.checkStatedRate()
	}
	if s.headErr == nil {
		s.body = pipeline.Start(func(c *chunk) (err error) {
			c.text, err = chunks.Next(c.text)
			return err
		}, l.parse)
	}
	return s
}

func (s *source) readHead(chunks *lines.Chunker) {
	latest, rows := noChange.Time, 0
	wantsVolts := func() bool {
		return len(s.layout.analogLanes) > 0 && rows < analog.HeadSamples && len(s.head) < analogHeadChunks
	}
	for s.headErr == nil && (len(s.head) < headChunks && !s.layout.axis.counts() || len(s.head) == 0 || wantsVolts()) {
		c := &chunk{stamped: rows == 0 && !s.layout.axis.counts()}
		if c.text, s.headErr = chunks.Next(nil); s.headErr != nil {
			return
		}
		s.layout.parse(c)
		s.head, rows = append(s.head, c), rows+c.rows
		if c.rows > 0 && c.changes[0].Time >= latest {
			s.measure(c)
			latest = c.last.Time
		}
		if s.headErr = c.err; chunks.IsDone() {
			s.headErr = io.EOF
		}
	}
}

// measure lets the gauge see a chunk that may alter the resolution.
func (s *source) measure(c *chunk) {
	wantsGrid := s.info.SampleRate == 0
	if !s.layout.axis.counts() && s.gauge.needs(c.changes, wantsGrid) {
		s.gauge.study(s.withStamps(c), wantsGrid)
	}
}

func (s *source) withStamps(c *chunk) *chunk {
	if c.stamped {
		return c
	}
	s.scratch.text, s.scratch.stamped = c.text, true
	s.layout.parse(&s.scratch)
	return &s.scratch
}

// checkStatedRate compares a scope's stated rate with its rows, as some leave
// samples out when they export.
func (s *source) checkStatedRate() {
	if !s.gauge.even || s.layout.statedRate == 0 || s.layout.envelope {
		return
	}
	switch ratio := s.gauge.grid.Period * float64(s.layout.statedRate) / float64(trace.Second); {
	case math.Abs(ratio-1) < 0.01:
		s.metronome = &metronome{clock: format.NewClock(s.layout.statedRate)}
	case ratio > 1 && s.info.Resolution.Origin == trace.OriginStated:
		s.info.SampleRate = 0
		s.info.Notes = append(s.info.Notes, fmt.Sprintf("the header states %v, but the rows are further apart; their spacing is used", s.layout.statedRate))
	}
}

func (s *source) Info() trace.Info {
	info := s.info
	info.Notes = slices.Clone(info.Notes)
	if !s.layout.axis.counts() && (s.metronome == nil || info.Resolution.Origin == trace.OriginUser) {
		s.gauge.describe(&info)
	}
	s.slicers.describe(&info, (s.gauge.even || s.layout.axis.counts()) && !s.layout.envelope)
	info.Flaws = s.flaws.List()
	if s.gaps.framed {
		info.Notes = append(info.Notes, "the file has FRAME-END lines; any time that passed between its frames is not in it")
	}
	return info
}

func (s *source) Close() error {
	if s.body != nil {
		s.body.Close()
	}
	s.err = fs.ErrClosed
	return nil
}

func (s *source) Next() ([]trace.Change, error) {
	for s.err == nil {
		var batch []trace.Change
		if batch, s.err = s.readChunk(); s.err != nil && s.pending != noChange {
			batch = append(batch, s.pending)
		}
		if s.gaps.anyLost {
			s.findLostSamples(batch)
		}
		if len(batch) > 0 {
			return batch, nil
		}
	}
	return nil, s.err
}

func (s *source) nextChunk() (c *chunk, isHead bool, err error) {
	switch {
	case len(s.head) > 0:
		c, s.head[0], s.head = s.head[0], nil, s.head[1:]
		return c, true, nil
	case s.body == nil:
		return nil, false, s.headErr
	}
	c, err = s.body.Next()
	return c, false, err
}

// readChunk returns the next chunk's changes, up to any damage.
func (s *source) readChunk() ([]trace.Change, error) {
	c, isHead, err := s.nextChunk()
	if errors.Is(err, io.EOF) {
		return nil, io.EOF
	} else if err != nil {
		return nil, lines.At(s.line, err)
	}
	if c.rows > 0 && s.layout.axis.kind != rowNumbers {
		if c.changes[0].Time < s.written {
			return nil, lines.At(s.line+c.firstLine-1, errBackwards)
		}
		s.written = c.last.Time
	}
	if !isHead {
		s.measure(c)
	}
	s.slicers.slice(c)
	rows, err := s.giveTimes(c.changes)
	s.findFrameEnds(c)
	s.gaps.anyLost = s.gaps.anyLost || c.hasUnknown && s.layout.dialect.unknownIsGap
	batch, merged := s.merge(rows)
	if merged < len(rows) {
		err = s.lostPulse(rows[merged])
	}
	if err != nil {
		return batch, lines.At(s.line+s.lineOfChange(c, merged)-1, err)
	}
	if c.err != nil {
		return batch, lines.At(s.line+c.lines-1, c.err)
	}
	s.line += c.lines
	s.rows += c.rows
	return batch, nil
}

// giveTimes turns counts into times, and returns the rows that have one.
func (s *source) giveTimes(rows []trace.Change) ([]trace.Change, error) {
	if s.metronome != nil {
		s.metronome.correct(rows, max(s.gauge.precision.unit(), s.gauge.stray))
	}
	return s.timeCounts(rows)
}

func (s *source) timeCounts(rows []trace.Change) ([]trace.Change, error) {
	axis := &s.layout.axis
	if !axis.counts() {
		return rows, nil
	}
	var before trace.Time
	if axis.kind == rowNumbers {
		before = trace.Time(s.rows)
	}
	for i := range rows {
		var ok bool
		if rows[i].Time, ok = axis.timeOfCount(before + rows[i].Time); !ok {
			return rows[:i], format.ErrTooLong
		}
	}
	return rows, nil
}

// merge joins rows of one time and drops those that change nothing, in place.
// A row that undoes an edge of the same time is a flaw if the times are exact.
// If not, it stops there.
func (s *source) merge(rows []trace.Change) (batch []trace.Change, merged int) {
	pending, sent, kept := s.pending, s.sent, 0
	for ; merged < len(rows); merged++ {
		row := rows[merged]
		if row.Time == pending.Time {
			if s.layout.envelope {
				unsure := row.Levels ^ pending.Levels
				row.Levels = row.Levels&^unsure | sent.Levels&unsure
			} else if sent != noChange && format.Differing(sent, pending)&format.Differing(pending, row) != 0 {
				if !s.hasExactTimes() {
					break
				}
				s.flaws.AddZeroPulses(sent, pending, row)
			}
		} else if format.Differing(sent, pending) != 0 {
			rows[kept], sent = pending, pending
			kept++
		}
		pending = row
	}
	s.pending, s.sent = pending, sent
	return rows[:kept], merged
}

// hasExactTimes reports whether the times are written as finely as a
// simulator's, so that two rows at one time are not the work of rounding.
func (s *source) hasExactTimes() bool {
	return !s.layout.axis.counts() && len(s.layout.analogLanes) == 0 && s.gauge.precision.unit() <= trace.Nanosecond
}

func (s *source) lostPulse(row trace.Change) error {
	lane := bits.TrailingZeros64(uint64(format.Differing(s.sent, s.pending) & format.Differing(s.pending, row)))
	return fmt.Errorf("channel %s changes twice at one time, so the times have lost digits, as in a spreadsheet; "+
		"use the analyzer's own file, or save more digits", lines.Quote(s.info.Channels[lane].Name))
}

// lineOfChange returns the line, within a chunk, of one of its changes.
func (s *source) lineOfChange(c *chunk, index int) int {
	keptAll := c.stamped || len(c.volts) > 0
	all := chunk{text: c.text, stamped: true}
	s.layout.parse(&all)
	for row, change := range all.changes {
		if keptAll || row == 0 || format.Differing(change, all.changes[row-1]) != 0 {
			if index--; index < 0 {
				return all.stamps[row].line
			}
		}
	}
	return all.stamps[all.rows-1].line
}
