package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// columnKind says how a column's cells are read.
type columnKind uint8

const (
	ignoredColumn columnKind = iota
	// emptyColumn has neither a name nor cells, and must stay so.
	emptyColumn
	timeColumn
	logicColumn
	voltsColumn
	packedColumn
)

type column struct {
	kind columnKind
	name string
	// lane is that of the column's first channel.
	lane int
	// voltsPerUnit is for a voltsColumn, and bits for a packedColumn.
	voltsPerUnit float64
	bits         int
	// fixedTail, unless 0, shows up a last cell that was cut.
	fixedTail int
}

// layout says how to read the rows. It does not change once they are being read.
type layout struct {
	separator byte
	columns   []column
	// needed is how many cells a row must have.
	needed int
	// analogLanes has the lane of each voltsColumn.
	analogLanes []int
	axis        axis
	dialect     dialect
	statedRate  trace.Frequency
	// shape, unless nil, is what most rows look like.
	shape *shape
}

// survey is a column's headings and what its first cells hold.
type survey struct {
	heading string
	// name and unit are in lower case.
	name, unit string
	// otherUnit is a time unit in the heading that the row of units contradicts.
	otherUnit string
	cells     [][]byte
	// Each cell that is not empty is counted once.
	lows, highs, unknowns, numbers, texts int
	// wide is set if some cell has more than one character.
	wide bool
}

func surveyColumns(h *header) []survey {
	// The usual width, so that a row with a cell too many or too few is refused.
	var widths []int
	for _, row := range h.rows {
		widths = append(widths, len(row.cells))
	}
	slices.Sort(widths)
	width := widths[len(widths)/2]
	if len(h.names) > 0 && h.incrementAt() < 0 {
		width = len(h.names)
	}
	surveys := make([]survey, max(width, min(len(h.units), widths[len(widths)/2])))
	for i := range surveys {
		s := &surveys[i]
		if i < len(h.names) {
			s.heading = h.names[i]
			s.name, s.unit = splitUnit(s.heading)
		}
		if i < len(h.units) {
			if _, unit := splitUnit(h.units[i]); unit != "" {
				if first, ok := timeUnits[s.unit]; ok && first != timeUnits[unit] {
					s.otherUnit = s.unit
				}
				s.unit = unit
			}
		}
		s.cells = make([][]byte, 0, len(h.rows))
		for _, row := range h.rows {
			if i < len(row.cells) && len(row.cells[i]) > 0 {
				s.count(row.cells[i])
			}
		}
	}
	return surveys
}

func (s *survey) count(cell []byte) {
	s.cells, s.wide = append(s.cells, cell), s.wide || len(cell) > 1
	switch parseLevel(cell) {
	case low:
		s.lows++
	case high:
		s.highs++
	case unknown:
		s.unknowns++
	default:
		if _, ok := parseVolts(cell); ok {
			s.numbers++
		} else {
			s.texts++
		}
	}
}

// kind goes by most cells, so that a few bad ones are refused at their lines.
func (s *survey) kind(d dialect, rows int) columnKind {
	values := s.lows + s.highs + s.numbers
	switch {
	case 2*len(s.cells) < rows && s.texts == 0 && s.heading == "" && s.unit == "":
		return emptyColumn
	case s.unit == logicUnit:
		return logicColumn
	case len(s.cells) == 0, s.texts > values+s.unknowns:
		return ignoredColumn
	case voltUnits[s.unit] != 0:
		return voltsColumn
	case d.decodedColumns && (s.texts+s.numbers > 0 || values == 0):
		return ignoredColumn
	case d.packed:
		return packedColumn
	case d.inVolts, s.numbers > max(s.highs, 1):
		return voltsColumn
	}
	return logicColumn
}

// fixedTail returns the tailLength of cells in a fixed format, or 0. The last
// cell may be cut, so it has no say.
func (s *survey) fixedTail() int {
	cells := s.cells[:max(len(s.cells)-1, 0)]
	isPadded := func(cell []byte) bool { return bytes.HasSuffix(cell, []byte("0")) || bytes.ContainsAny(cell, "eE") }
	if !s.wide || !slices.ContainsFunc(cells, isPadded) ||
		slices.ContainsFunc(cells, func(cell []byte) bool { return tailLength(cell) != tailLength(cells[0]) }) {
		return 0
	}
	return tailLength(cells[0])
}

// tailLength counts a number's characters from its decimal mark on.
func tailLength(cell []byte) int {
	if mark := bytes.IndexAny(cell, ".,"); mark >= 0 {
		return len(cell) - mark
	}
	return 0
}

// countsRows reports whether the column only numbers the rows.
func (s *survey) countsRows() bool {
	first, _ := strconv.Atoi(string(s.cells[0])) // A text fails below.
	for i, cell := range s.cells {
		if string(cell) != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(s.cells) > 2
}

var errSeveralTimes = errors.New("channels have time columns of their own, and these differ; export the digital channels alone, with one time column")

func newLayout(h *header, options format.Options) (*layout, trace.Info, error) {
	surveys := surveyColumns(h)
	l := &layout{separator: h.separator, dialect: h.dialect, columns: make([]column, len(surveys))}
	info := trace.Info{Format: h.dialect.format}
	timeAt := findTimeColumn(surveys, h)
	for i := range surveys {
		s := &surveys[i]
		l.columns[i] = column{kind: s.kind(h.dialect, len(h.rows)), name: s.heading}
		switch {
		case i == timeAt:
			l.columns[i].kind = timeColumn
		case i == len(surveys)-1 && isTriggerColumn(h, surveys, timeAt), s.numbers > 0 && s.countsRows():
			l.columns[i].kind = ignoredColumn
		case timeAt >= 0 && s.isTime() && s.heading == surveys[timeAt].heading && !slices.EqualFunc(s.cells, surveys[timeAt].cells, bytes.Equal):
			return nil, info, atLine(h.rows[0].number, errSeveralTimes)
		case (s.isTime() || slices.Contains(sampleNames, s.unit)) && s.rises():
			l.columns[i].kind = ignoredColumn
		case l.columns[i].kind == ignoredColumn && s.heading != "" && s.name != startHeading && s.name != incrementHeading:
			info.Notes = append(info.Notes, fmt.Sprintf("column %s holds no levels and is left out", quote(s.heading)))
		}
		if strings.EqualFold(s.name, "data") && slices.Contains([]string{"hex", "dec", "bin", "ascii"}, s.unit) {
			return nil, info, fmt.Errorf("column %s packs all channels into one number; export again with a column for each bit", quote(s.heading))
		}
	}
	err := l.assignLanes(h, surveys, options, &info)
	if err == nil {
		err = l.findAxis(h, surveys, timeAt, options, &info)
	}
	return l, info, err
}

func (l *layout) assignLanes(h *header, surveys []survey, options format.Options, info *trace.Info) error {
	hasVolts := slices.ContainsFunc(l.columns, func(c column) bool { return c.kind == voltsColumn })
	hasLogic, channels := false, 0
	for _, c := range l.columns {
		if c.kind == logicColumn || c.kind == voltsColumn {
			channels++
		}
	}
	for i := range l.columns {
		c, s := &l.columns[i], &surveys[i]
		if c.kind == ignoredColumn || c.kind == emptyColumn {
			continue
		}
		l.needed, c.lane = i+1, len(info.Channels)
		if c.kind == logicColumn && (hasVolts || options.Threshold != nil) && s.wide && s.highs+s.unknowns == 0 && s.unit != logicUnit {
			c.kind = voltsColumn // It idles at "0.00".
		}
		switch c.kind {
		case timeColumn:
			continue
		case packedColumn:
			c.bits = packedBits(h)
			for bit := range c.bits {
				info.Channels = append(info.Channels, trace.Channel{Name: fmt.Sprint("DIO ", bit), Lane: c.lane + bit})
			}
			continue
		case voltsColumn:
			if c.voltsPerUnit = voltUnits[s.unit]; c.voltsPerUnit == 0 {
				c.voltsPerUnit = 1
			}
			c.fixedTail = s.fixedTail()
			l.analogLanes = append(l.analogLanes, c.lane)
		default:
			hasLogic = true
		}
		if len(h.listedNames) == channels && (c.name == "" || h.units != nil) {
			c.name = h.listedNames[c.lane]
		}
		if c.name == "" {
			c.name = fmt.Sprint("D", c.lane)
		}
		info.Channels = append(info.Channels, trace.Channel{Name: c.name, Lane: c.lane})
	}
	switch {
	case len(info.Channels) == 0 && !h.isKnown():
		return ErrNotTable
	case len(info.Channels) == 0:
		return atLine(h.rows[0].number, fmt.Errorf("no column holds levels or volts, so it seems that %w", errDecoded))
	case len(info.Channels) > trace.MaxLanes:
		return fmt.Errorf("the table has %d channels, and at most %d can be read; export only the bus's channels", len(info.Channels), trace.MaxLanes)
	case hasVolts && hasLogic && h.dialect.sigrok:
		info.Notes = append(info.Notes, "libsigrok 0.5.2 mixes up the values of a CSV with both logic and analog channels; prefer the .sr file")
	case hasVolts && !h.dialect.sigrok && !h.dialect.inSeconds && !hasLogic:
		info.Format = scopeFormat
	}
	if h.inCodePage {
		info.Notes = append(info.Notes, "the header is not UTF-8 and was read as Windows-1252; if names look wrong, save the file as UTF-8")
	}
	return nil
}

// packedBits is the number of inputs of the Digilent device.
func packedBits(h *header) int {
	if strings.Contains(h.text, "ddiscovery") || strings.Contains(h.text, "digital discovery") {
		return 32
	}
	return 16
}
