package vcd

import (
	"errors"
	"io"
	"io/fs"
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/internal/pipeline"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// inheritedTime is the time of a chunk's values before its first timestamp. In
// the same way, a lane that is both high and unknown has its inherited level.
const inheritedTime = -trace.MaxTime - 1

// chunk is a piece of the body, and what could be made of it on its own.
type chunk struct {
	text  []byte
	lines int
	// ahead has parsed text from an inherited time and levels, if parsed is set.
	ahead  parser
	parsed bool
	// ready counts the last of ahead.changes, which can be delivered as they are.
	ready int
	// guess comes from the text that this chunk held before.
	guess guess
}

func (c *chunk) parseAhead(g *grammar) {
	const typicalChangeBytes = 10
	inherited := c.guess.start(g.lanes)
	// The decoder's core last held these. Clearing wins them back faster than a write at a time.
	clear(c.ahead.changes)
	c.ahead = parser{
		grammar: g,
		changes: slices.Grow(c.ahead.changes[:0], len(c.text)/typicalChangeBytes),
		now:     inherited,
		before:  inherited,
		started: true,
		value:   c.ahead.value,
		words:   c.ahead.words,
	}
	_, err := c.ahead.parse(c.text)
	c.parsed = err == nil
	c.ready = countReady(c.ahead.changes)
}

type source struct {
	info   trace.Info
	chunks *pipeline.Pipeline[chunk]
	// parser has the true state, up to the chunk that Next has reached.
	parser *parser
	// line is where the next chunk starts.
	line        int
	atLineStart bool
	// last is the last change delivered, or one that no change can equal.
	last trace.Change
	// first is nil unless the file may be a sampled one that does not say so.
	first *firstChanges
	err   error
}

func newSource(info trace.Info, body *grammar, chunks *chunker, edges *edgeCounter, line int, parallel bool) *source {
	s := &source{info: info, parser: newParser(body), line: line, last: trace.Change{Levels: 1, Unknown: 1}}
	s.parser.edges = edges
	parallel = parallel && edges == nil // Edges can only be counted in order.
	fill := func(c *chunk) (err error) {
		c.text, err = chunks.next(c.text)
		return err
	}
	s.chunks = pipeline.Start(fill, func(c *chunk) {
		c.lines = countLines(c.text)
		if parallel {
			c.parseAhead(body)
		}
	})
	return s
}

func (s *source) Info() trace.Info {
	info := s.info
	info.Flaws = s.parser.flaws.List()
	return info
}

func (s *source) Close() error {
	s.chunks.Close()
	s.err = fs.ErrClosed
	return nil
}

func (s *source) Next() ([]trace.Change, error) {
	for s.err == nil {
		var batch []trace.Change
		batch, s.err = s.readChunk()
		if s.first != nil {
			s.first.add(batch)
		}
		if s.err != nil {
			batch = s.finish(batch)
		}
		if len(batch) > 0 {
			return batch, nil
		}
	}
	return nil, s.err
}

// readChunk returns the next chunk's changes, up to any damage.
func (s *source) readChunk() ([]trace.Change, error) {
	c, err := s.chunks.Next()
	if err != nil {
		return nil, s.explainEnd(err)
	}
	p, before := s.parser, s.parser.now
	var batch []trace.Change
	ready := 0
	if s.fits(c) {
		ready = c.ready
		c.guess.lanes |= inheritedLanes(c.ahead.now)
		batch = s.adopt(&c.ahead)
	} else {
		c.guess.lanes = 0
		p.changes = p.changes[:0]
		var offset int
		if offset, err = p.parse(c.text); err != nil {
			err = lines.At(s.line+countLines(c.text[:offset]), err)
		}
		batch = p.changes
	}
	s.line += c.lines
	s.atLineStart = len(c.text) > 0 && c.text[len(c.text)-1] == '\n'
	c.guess.state = p.now
	return s.deliver(batch, ready, before), err
}

func (s *source) explainEnd(err error) error {
	if !errors.Is(err, io.EOF) {
		return lines.At(s.line, lines.Unreadable(err))
	}
	if err := s.parser.checkEnd(); err != nil {
		return lines.At(s.line-int(bitIf(s.atLineStart)), err)
	}
	return io.EOF
}

// fits reports whether what was assumed in parsing a chunk ahead is true.
func (s *source) fits(c *chunk) bool {
	p := s.parser
	if !c.parsed || !p.started || p.expect != expectCommand || !c.guess.holds(p.now) {
		return false
	}
	if len(c.ahead.changes) > 0 && c.ahead.firstTimestamp() < p.now.Time {
		return false
	}
	// A lane that changes on both sides of a cut within a time stamp may be a flaw.
	changed, last := format.Differing(p.before, p.now), p.now
	for index := range min(len(c.ahead.changes)+1, keptAsParsed) {
		next := c.ahead.now
		if index < len(c.ahead.changes) {
			next = c.ahead.changes[index]
		}
		if next.Time > p.now.Time {
			break
		}
		next = inherit(next, p.now)
		if changed&format.Differing(last, next) != 0 {
			return false
		}
		changed |= format.Differing(last, next)
		last = next
	}
	return true
}

// firstTimestamp returns the time that follows inheritedTime.
func (p *parser) firstTimestamp() trace.Time {
	if len(p.changes) > 1 {
		return p.changes[1].Time
	}
	return p.now.Time
}

// adopt moves the true state past a chunk that was parsed ahead, and returns
// the chunk's changes with their true times.
func (s *source) adopt(ahead *parser) []trace.Change {
	p, batch := s.parser, ahead.changes
	switch {
	case len(batch) == 0:
		ahead.now.Time = p.now.Time
	case ahead.firstTimestamp() == p.now.Time:
		batch = batch[1:]
	default:
		batch[0].Time = p.now.Time
	}
	if len(batch) > 0 {
		p.before = inherit(batch[len(batch)-1], p.now)
	}
	p.now = inherit(ahead.now, p.now)
	p.expect, p.value = ahead.expect, append(p.value[:0], ahead.value...)
	return batch
}

// finish adds the change that ends the capture, and completes Info.
func (s *source) finish(batch []trace.Change) []trace.Change {
	p := s.parser
	p.endGap()
	if s.first != nil {
		s.first.describe(&s.info)
	}
	if p.dumpedOff {
		s.info.Notes = append(s.info.Notes, "the dump was switched off with $dumpoff; what happened while it was off is not in the file")
	}
	if p.edges != nil {
		p.edges.settle()
		for index := range s.info.Channels {
			if channel := &s.info.Channels[index]; channel.Lane == trace.NoLane {
				channel.Edges = p.edges.counts[index]
			}
		}
	}
	return append(batch, p.now)
}
