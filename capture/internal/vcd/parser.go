package vcd

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// grammar is what the header fixes about the body. Parsers share it.
type grammar struct {
	signals *signalTable
	clock   clock
	fast    bool
	// lanes are all the lanes in use, and bitLanes those of the signals of one bit.
	lanes, bitLanes trace.Levels
	// quickLanes gives the lanes of the signal with a one-character identifier,
	// if all its bits have one, and else 0.
	quickLanes [256]trace.Levels
}

func (g *grammar) indexLanes() {
	for _, s := range g.signals.logic {
		g.lanes |= s.lanes()
		if s.width == 1 {
			g.bitLanes |= s.lanes()
		}
	}
	for id := range g.quickLanes {
		if s := g.signals.find([]byte{byte(id)}); s != nil && s.hasAllLanes() {
			g.quickLanes[id] = s.lanes()
		}
	}
}

// expectation is what the next token must be.
type expectation uint8

const (
	expectCommand      expectation = iota // a timestamp, a value or a keyword
	expectLevelsID                        // the identifier after "b0101"
	expectLevellessID                     // the identifier after a real or a string
	expectEndOfComment                    // anything up to $end
)

// parser turns the body's text into changes, token by token.
type parser struct {
	*grammar
	// changes are complete: a later timestamp has followed each.
	changes []trace.Change
	// now is the change being put together.
	now trace.Change
	// before holds the levels before now's time stamp.
	before trace.Change
	// flaws is nil in a parser that runs ahead, and so cannot judge them.
	flaws *format.Flaws
	// started is set by the first timestamp or value.
	started   bool
	dumpedOff bool
	// gap is the stretch since $dumpoff, or nil while the dump is on.
	gap    *trace.Flaw
	expect expectation
	// value awaits its identifier.
	value []byte
	// edges is nil if every channel has a lane.
	edges *edgeCounter
	words []word
	shape timestampShape
}

func newParser(g *grammar) *parser {
	start := trace.Change{Time: g.clock.origin, Unknown: g.lanes}
	return &parser{grammar: g, now: start, before: start, flaws: new(format.Flaws)}
}

// errNeedsOrder stops a parser that runs ahead at what may be a flaw.
var errNeedsOrder = errors.New("the chunk must be parsed in its turn")

// keptAsParsed is how many of a chunk's first changes source.fits looks at.
const keptAsParsed = 2

// repeats reports whether a change would add nothing to a chunk's.
func repeats(changes []trace.Change, next trace.Change) bool {
	return len(changes) >= keptAsParsed && format.Differing(changes[len(changes)-1], next) == 0
}

// parse takes in a chunk. With an error it returns the offset of the damage.
func (p *parser) parse(text []byte) (int, error) {
	for pos := 0; ; {
		if p.fast && p.started && p.expect == expectCommand {
			pos = p.parseCommon(text, pos)
		}
		start, end := nextToken(text, pos)
		var err error
		switch {
		case start == end:
			return 0, nil
		case end-start > maxTokenBytes:
			err = errLongToken
		case end == len(text):
			err = p.takeUnterminated(text[start:end])
		default:
			err = p.take(text[start:end])
		}
		if err != nil {
			return start, err
		}
		pos = end
	}
}

func (p *parser) take(token []byte) error {
	switch p.expect {
	case expectLevelsID:
		p.expect = expectCommand
		return p.takeValue(p.value, token)
	case expectLevellessID:
		p.expect = expectCommand
		return p.takeLevelless(token)
	case expectEndOfComment:
		if string(token) == "$end" {
			p.expect = expectCommand
		}
		return nil
	default:
		return p.takeCommand(token)
	}
}

func (p *parser) takeCommand(token []byte) error {
	switch first := token[0]; {
	case first == '#':
		return p.takeTimestamp(token)
	case levelOf[first] != notALevel && len(token) > 1:
		return p.takeValue(token[:1], token[1:])
	case levelOf[first] != notALevel:
		p.value, p.expect = append(p.value[:0], first), expectLevelsID
	case first == 'b' || first == 'B':
		digits := bytes.TrimPrefix(token[1:], []byte("0b")) // PyMTL3 writes "b0b101".
		p.value, p.expect = append(p.value[:0], digits...), expectLevelsID
	case first == 'r' || first == 'R' || first == 's' || first == 'S':
		p.value, p.expect = append(p.value[:0], token...), expectLevellessID
	default:
		return p.takeKeyword(token)
	}
	return nil
}

func (p *parser) takeKeyword(token []byte) error {
	switch string(token) {
	case "$dumpvars", "$dumpall", "$end": // They only bracket values.
	case "$comment":
		p.expect = expectEndOfComment
	case "$dumpoff", "$dumpon":
		if p.flaws == nil {
			return errNeedsOrder
		}
		if string(token) == "$dumpon" {
			p.endGap()
		} else {
			p.startGap()
		}
	case "$date", "$version", "$timescale", "$timezero", "$scope", "$var", "$enddefinitions":
		return fmt.Errorf("%s belongs in the header; if several dumps were joined, keep each in its own file", token)
	default:
		return fmt.Errorf("%s is not a timestamp or a value change: the file is damaged; export it again", lines.Quote(token))
	}
	return nil
}

func (p *parser) startGap() {
	if p.gap == nil {
		p.gap = &trace.Flaw{Kind: trace.Gap, Lanes: p.lanes, From: p.now.Time}
	}
	p.dumpedOff = true
	p.now.Levels, p.now.Unknown = 0, p.lanes
	if p.edges != nil {
		p.edges.setAllUnknown(p.now.Time)
	}
}

func (p *parser) endGap() {
	if p.gap != nil && p.now.Time > p.gap.From {
		p.gap.To = p.now.Time
		p.flaws.Add(*p.gap)
	}
	p.gap = nil
}

func (p *parser) takeTimestamp(token []byte) error {
	time, err := p.clock.time(token)
	if err != nil {
		return err
	}
	if time < p.now.Time {
		return fmt.Errorf("time runs backwards: %s is %v before the timestamp above it; if several dumps were joined, keep each in its own file",
			lines.Quote(token), p.now.Time-time)
	}
	if time > p.now.Time && p.started {
		if !repeats(p.changes, p.now) {
			p.changes = append(p.changes, p.now)
		}
		p.before = p.now
	}
	p.now.Time, p.started = time, true
	p.shape = shapeOf(len(token) - 1)
	return nil
}

func (p *parser) takeValue(digits, id []byte) error {
	s := p.signals.find(id)
	if s == nil {
		return undeclared(id)
	}
	if s.width == 0 {
		return nil
	}
	var ok bool
	if p.words, ok = unpack(p.words[:0], digits, s.width, p.fast); !ok {
		return notAValue(digits, s)
	}
	var levels, unknowns uint64
	for i, bit := range s.lanedBits {
		w := p.words[bit/wordBits]
		levels |= w.high >> (bit % wordBits) & 1 << i
		unknowns |= w.unknown >> (bit % wordBits) & 1 << i
	}
	middle := p.now
	p.now.Levels = p.now.Levels&^s.lanes() | trace.Levels(levels)<<s.firstLane
	p.now.Unknown = p.now.Unknown&^s.lanes() | trace.Levels(unknowns)<<s.firstLane
	if format.Differing(p.before, middle)&format.Differing(middle, p.now) != 0 {
		if p.flaws == nil {
			return errNeedsOrder
		}
		p.flaws.AddZeroPulses(p.before, middle, p.now)
	}
	p.started = true
	if !s.hasAllLanes() {
		p.edges.set(p.now.Time, s, p.words)
	}
	return nil
}

func (p *parser) takeLevelless(id []byte) error {
	s := p.signals.find(id)
	if s == nil {
		return undeclared(id)
	}
	if s.width > 0 {
		return notAValue(p.value, s)
	}
	return nil
}

// takeUnterminated takes a last token that no white space follows. Old Wokwi
// files end so, but so does a file that was cut.
func (p *parser) takeUnterminated(token []byte) error {
	var id []byte
	if p.expect == expectLevelsID {
		id = token
	} else if p.expect == expectCommand && levelOf[token[0]] != notALevel {
		id = token[1:]
	}
	if p.signals.find(id) != nil && p.signals.startsLongerID(string(id)) {
		return fmt.Errorf("the file ends in %s, which may be a longer identifier cut short; "+
			"copy or export it again, or add a final line break if it is whole", lines.Quote(token))
	}
	if p.take(token) != nil {
		return fmt.Errorf("the file ends in the middle of %s: it was cut short; copy or export it again", lines.Quote(token))
	}
	return nil
}

// checkEnd says whether the body may end here.
func (p *parser) checkEnd() error {
	switch p.expect {
	case expectCommand:
		return nil
	case expectEndOfComment:
		return errors.New("the file ends inside a $comment: it was cut short; copy or export it again")
	default:
		return errors.New("the file ends in a value without an identifier: it was cut short; copy or export it again")
	}
}

func undeclared(id []byte) error {
	return fmt.Errorf("a value is given to the identifier %s, which no $var declares: the file is damaged; export it again", lines.Quote(id))
}

func notAValue(value []byte, s *signal) error {
	return fmt.Errorf("%s is not a value for the %d-bit variable %s: the file is damaged; export it again",
		lines.Quote(value), s.width, lines.Quote(s.variables[0].name))
}
