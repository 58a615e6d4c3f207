package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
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
	// envelope is set if each time has a row of minima and one of maxima.
	envelope bool
	// shape, unless nil, is what most rows look like.
	shape *shape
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
		case slices.Contains(h.beside, i), i == len(surveys)-1 && isTriggerColumn(h, surveys, timeAt), s.numbers > 0 && s.packed == nil && s.countsRows():
			l.columns[i].kind = ignoredColumn
		case timeAt >= 0 && s.isTime() && s.heading == surveys[timeAt].heading && !slices.EqualFunc(s.cells, surveys[timeAt].cells, bytes.Equal):
			return nil, info, lines.At(h.rows[0].number, errSeveralTimes)
		case (s.isTime() || slices.Contains(sampleNames, s.unit)) && s.rises():
			l.columns[i].kind = ignoredColumn
		case l.columns[i].kind == ignoredColumn && s.heading != "" && s.name != startHeading && s.name != incrementHeading && !strings.Contains(s.heading, "="):
			info.Notes = append(info.Notes, fmt.Sprintf("column %s holds no levels and is left out", lines.Quote(s.heading)))
		}
		if strings.EqualFold(s.name, "data") && slices.Contains([]string{"hex", "dec", "bin", "ascii"}, s.unit) {
			return nil, info, fmt.Errorf("column %s packs all channels into one number; export again with a column for each bit", lines.Quote(s.heading))
		}
	}
	err := l.assignLanes(h, surveys, options, &info)
	if err == nil {
		err = l.findAxis(h, surveys, timeAt, options, &info)
	}
	if err == nil && timeAt >= 0 && l.isEnvelope(surveys, timeAt) {
		l.envelope = true
		info.Notes = append(info.Notes, "each time has two rows, taken as a minimum and a maximum; a line keeps its level where they disagree")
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
			c.bits, c.fixedTail = len(s.packed), s.fixedTail()
			for bit, name := range s.packed {
				info.Channels = append(info.Channels, trace.Channel{Name: name, Lane: c.lane + bit})
			}
			continue
		case voltsColumn:
			c.voltsPerUnit = cmp.Or(h.voltsPerCount[i], voltUnits[s.unit], voltUnits[strings.ReplaceAll(s.unit, " ", "")])
			if c.voltsPerUnit == 0 && s.unit != "" {
				info.Notes = append(info.Notes, fmt.Sprintf("column %s has the unit %s, which is not known, and is read as volts", lines.Quote(s.heading), lines.Quote(s.unit)))
			}
			c.voltsPerUnit = cmp.Or(c.voltsPerUnit, 1)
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
		return lines.At(h.rows[0].number, fmt.Errorf("no column holds levels or volts, so it seems that %w", errDecoded))
	case len(info.Channels) > trace.MaxLanes:
		return fmt.Errorf("the table has %d channels, and at most %d can be read; export only the bus's channels", len(info.Channels), trace.MaxLanes)
	case hasVolts && hasLogic && h.dialect.sigrok:
		info.Notes = append(info.Notes, "libsigrok 0.5.2 mixes up the values of a CSV with both logic and analog channels; prefer the .sr file")
	case hasVolts && !h.dialect.sigrok && !h.dialect.inSeconds && !hasLogic:
		info.Format = ScopeFormat
	}
	for _, warning := range warnings {
		if strings.Contains(h.text, warning.mark) {
			info.Notes = append(info.Notes, warning.note)
		}
	}
	if h.inCodePage {
		info.Notes = append(info.Notes, "the header is not UTF-8 and was read as Windows-1252; if names look wrong, save the file as UTF-8")
	}
	return nil
}
