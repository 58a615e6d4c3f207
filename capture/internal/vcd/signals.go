package vcd

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/lazy"
)

const dumpLess = "dump only the scope or the signals of the bus"

// signal is what one identifier stands for. Its bits count from the right of
// a value, and bit n is channel firstChannel+n.
type signal struct {
	// width is 0 for a variable without levels: a real, a string or an event.
	width        int
	firstChannel int
	// firstWord places the signal in an edgeCounter.
	firstWord int
	// lanedBits are the bits that have lanes: consecutive ones, from firstLane.
	lanedBits []int
	firstLane int
	variables []variable
}

// lanes returns the lanes of the signal's bits.
func (s *signal) lanes() trace.Levels { return (1<<len(s.lanedBits) - 1) << s.firstLane }

func (s *signal) hasAllLanes() bool { return len(s.lanedBits) == s.width }

// variable is one $var: a name for a signal.
type variable struct {
	scope *scope
	name  string
	bits  numbering
}

// numbering gives bit n of a variable the index right+n*step. The step is 0 for
// a single wire without an index.
type numbering struct{ right, step int }

func (n numbering) index(bit int) int { return n.right + bit*n.step }

type scope struct {
	parent *scope
	name   string
	depth  int
}

// Identifiers of up to three printable characters, which every writer uses up
// first, are found in a table, by their number with the first character lowest.
const (
	printables   = '~' - ' '
	maxShortID   = 3
	noShortID    = -1
	shortIDRadix = printables + 1
)

func shortID(id []byte) int {
	if len(id) == 0 || len(id) > maxShortID {
		return noShortID
	}
	number := 0
	for _, character := range slices.Backward(id) {
		if character-'!' >= printables {
			return noShortID
		}
		number = number*shortIDRadix + int(character-' ')
	}
	return number
}

// signalTable holds a file's signals.
type signalTable struct {
	// logic lists the signals that have levels, in the order of their channels.
	logic                  []*signal
	byShortID              []*signal
	byLongID               map[string]*signal
	variables, bits, words int
}

func newSignalTable() *signalTable {
	return &signalTable{byShortID: make([]*signal, shortIDRadix*shortIDRadix), byLongID: map[string]*signal{}}
}

func (t *signalTable) find(id []byte) *signal {
	switch short := shortID(id); {
	case short == noShortID:
		return t.byLongID[string(id)]
	case short < len(t.byShortID):
		return t.byShortID[short]
	}
	return nil
}

// startsLongerID reports whether id could be what is left of another identifier.
func (t *signalTable) startsLongerID(id string) bool {
	for other := range t.byLongID {
		if len(other) > len(id) && strings.HasPrefix(other, id) {
			return true
		}
	}
	if short := shortID([]byte(id)); short != noShortID {
		step := int(math.Pow(shortIDRadix, float64(len(id))))
		for longer := short + step; longer < len(t.byShortID); longer += step {
			if t.byShortID[longer] != nil {
				return true
			}
		}
	}
	return false
}

// declare adds a $var, given as its kind, size, identifier and name.
func (t *signalTable) declare(words []string, in *scope) error {
	if len(words) < 3 {
		return errors.New("a $var needs a kind, a size, an identifier and a name: the header is damaged; export the file again")
	}
	if t.variables++; t.variables > maxVariables {
		return fmt.Errorf("more than %d variables; %s", maxVariables, dumpLess)
	}
	id, reference := words[2], strings.Join(words[3:], " ")
	width, err := parseWidth(words[0], words[1])
	if err != nil {
		return err
	}
	s := t.find([]byte(id))
	if s == nil {
		s = t.add(id, width)
	}
	switch {
	case s.width != width:
		return fmt.Errorf("identifier %s is declared with %d and with %d bits; give each variable its own", lines.Quote(id), s.width, width)
	case t.bits > maxBits:
		return fmt.Errorf("the variables have more than %d bits in all; %s", maxBits, dumpLess)
	case reference == "":
		reference = id
	}
	name, bits := splitRange(reference, width)
	s.variables = append(s.variables, variable{scope: in, name: name, bits: bits})
	return nil
}

func (t *signalTable) add(id string, width int) *signal {
	s := &signal{width: width, firstChannel: t.bits, firstWord: t.words}
	if short := shortID([]byte(id)); short == noShortID {
		t.byLongID[id] = s
	} else {
		if short >= len(t.byShortID) {
			t.byShortID = slices.Concat(t.byShortID, make([]*signal, (shortIDRadix-1)*len(t.byShortID)))
		}
		t.byShortID[short] = s
	}
	if width > 0 {
		t.logic = append(t.logic, s)
		t.bits += width
		t.words += wordsFor(width)
	}
	return s
}

func parseWidth(kind, size string) (int, error) {
	switch kind {
	case "real", "realtime", "shortreal", "real_parameter", "string", "event":
		return 0, nil
	case "port":
		return 0, errors.New("this is an extended VCD, which cannot be read; write the dump with $dumpvars, not $dumpports")
	}
	width, err := strconv.ParseUint(size, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("the size %s of a $var is not a number of bits: the header is damaged; export the file again", lines.Quote(size))
	}
	if width > maxVectorBits {
		return 0, fmt.Errorf("a variable has %d bits, and the most is %d; %s", width, maxVectorBits, dumpLess)
	}
	return int(width), nil
}

var bitRange = lazy.Regexp(`^\[ ?(-?\d{1,9}) ?(?:: ?(-?\d{1,9}) ?)?\]$`)

// splitRange parts "data [7:0]" or "data[3]" into the name and the numbering.
// Brackets that do not fit the width, as in "memory[3]" of 8 bits, are name.
func splitRange(reference string, width int) (string, numbering) {
	if open := strings.LastIndexByte(reference, '['); open > 0 {
		if bounds := bitRange().FindStringSubmatch(reference[open:]); bounds != nil {
			name := strings.TrimSuffix(reference[:open], " ")
			left, _ := strconv.Atoi(bounds[1])
			right, err := strconv.Atoi(bounds[2])
			if err != nil {
				right = left
			}
			switch width - 1 {
			case left - right:
				return name, numbering{right: right, step: 1}
			case right - left:
				return name, numbering{right: right, step: -1}
			}
			reference = name + reference[open:]
		}
	}
	if width == 1 {
		return reference, numbering{}
	}
	return reference, numbering{step: 1}
}
