package table

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/setting"
)

// axisKind says where a row's time comes from.
type axisKind uint8

const (
	rowNumbers axisKind = iota
	sampleNumbers
	decimalTimes
	dates
)

// axis turns the time column into times. On an axis that counts, rows are
// parsed with their count in place of a time, and timeOfCount does the rest.
type axis struct {
	kind axisKind
	// unit is that of decimalTimes, where a cell does not name its own.
	unit timeUnit
	// negated is set if decimalTimes have the wrong sign.
	negated bool
	// firstDate is time zero for dates.
	firstDate time.Time

	// The count goes up by step a sample, and is firstCount at origin.
	step, firstCount trace.Time
	origin           trace.Time
	clock            format.Clock
}

func (a *axis) counts() bool { return a.kind == rowNumbers || a.kind == sampleNumbers }

// parse returns a cell's time and the place of its last digit, as a power of
// ten of picoseconds.
func (a *axis) parse(cell []byte) (t trace.Time, place int, err error) {
	if a.kind == dates {
		date, decimals, ok := parseDate(cell)
		if !ok {
			return 0, 0, fmt.Errorf("%s is not a date and time like those above it; mend or delete the row", lines.Quote(cell))
		}
		since := date.Sub(a.firstDate)
		if since.Abs().Seconds() > trace.MaxTime.Seconds() {
			return 0, 0, format.ErrTooLong
		}
		return trace.Time(since) * trace.Nanosecond, int(inSeconds) - decimals, nil
	}
	number, ok := parseDecimal(cell)
	unit := a.unit
	if !ok && a.kind == decimalTimes {
		number, unit, ok = cutTimeUnit(cell)
	}
	if !ok {
		number, ok = parseGrouped(cell)
		unit = a.unit
	}
	if !ok {
		return 0, 0, fmt.Errorf("%s is not a time; write a plain number such as 0.000125, or delete the row", lines.Quote(cell))
	}
	if a.kind == sampleNumbers && !number.isWhole() {
		return 0, 0, fmt.Errorf("%s is not a sample number; if the column holds times, head it like \"Time [s]\"", lines.Quote(cell))
	}
	number.negative = number.negative != a.negated
	if t, ok = number.scaled(int(unit)); !ok {
		return 0, 0, format.ErrTooLong
	}
	return t, number.exponent + int(unit), nil
}

func (a *axis) timeOfCount(count trace.Time) (trace.Time, bool) {
	sample := count - a.firstCount
	if a.step > 1 {
		sample /= a.step
	}
	distance := uint64(max(sample, -sample))
	t := a.clock.Time(distance)
	if sample < 0 {
		t = -t
	}
	t += a.origin
	return t, a.clock.Holds(distance) && max(t, -t) <= trace.MaxTime
}

// Rigol gives the time of sample 0 and the period under these.
const (
	startHeading     = "start"
	incrementHeading = "increment"
)

// incrementAt returns the index of Rigol's Increment heading, or -1.
func (h *header) incrementAt() int {
	at := slices.IndexFunc(h.names, func(name string) bool { return strings.EqualFold(name, incrementHeading) })
	if at < 1 || at >= len(h.units) || !strings.EqualFold(h.names[at-1], startHeading) {
		return -1
	}
	return at
}

// findTimeColumn returns the index of the time column, or -1.
func findTimeColumn(surveys []survey, h *header) int {
	first := slices.IndexFunc(surveys, func(s survey) bool { return len(s.cells) > 0 })
	for _, fits := range []func(index int, s *survey) bool{
		// A channel may be called T, X or CS_ms.
		func(index int, s *survey) bool {
			named := len(s.name) > 1 && slices.Contains(timeNames, s.name)
			_, _, hasOwnUnit := cutTimeUnit(s.cells[0])
			return s.isTime() && (s.rises() || named && (s.unit != "" && s.numbers > 0 || hasOwnUnit) || index == first && (named || s.name == "" || s.wide))
		},
		func(_ int, s *survey) bool {
			return slices.Contains(sampleNames, s.unit) && (s.rises() || h.dialect.sigrok)
		},
		func(index int, s *survey) bool {
			return index == first && voltUnits[s.unit] == 0 && s.rises() && (len(surveys) > 1 || !h.dialect.packed)
		},
	} {
		for index := range surveys {
			if s := &surveys[index]; len(s.cells) > 0 && fits(index, s) {
				return index
			}
		}
	}
	if hasUnlabelledZeroTimes(h, surveys) {
		return 0
	}
	return -1
}

func (l *layout) findAxis(h *header, surveys []survey, timeAt int, options format.Options, info *trace.Info) error {
	stated := h.statedRate()
	if at := h.incrementAt(); at > 0 {
		start, _ := parseDecimal([]byte(h.units[at-1]))
		if origin, ok := start.scaled(int(inSeconds)); ok {
			l.axis.origin, stated = origin, rateOfInterval(h.units[at])
		}
	}
	l.statedRate = stated
	hasRate := options.SetRate(info, stated)
	l.axis.clock = format.NewClock(info.SampleRate)
	if timeAt >= 0 {
		s := &surveys[timeAt]
		if h.dialect.sigrok && len(s.cells) > 1 && s.lows == len(s.cells) {
			if nearlyAllDiffer(h.rows) {
				return lines.At(h.rows[0].number, errZeroTimes)
			}
			l.columns[timeAt].kind = ignoredColumn // libsigrok knew no rate.
		} else if err := l.readTimeColumn(h, s, stated, info); err != nil {
			return lines.At(h.rows[0].number, err)
		}
	}
	info.Untimed = l.axis.counts() && !hasRate
	return nil
}

func (l *layout) readTimeColumn(h *header, s *survey, stated trace.Frequency, info *trace.Info) error {
	a := &l.axis
	if date, _, isDate := parseDate(s.cells[0]); isDate {
		a.kind, a.firstDate = dates, date
		return nil
	}
	if s.otherUnit != "" {
		return fmt.Errorf("the header gives the time in both %s and %s; delete the wrong unit", lines.Quote(s.otherUnit), lines.Quote(s.unit))
	}
	if cell, ok := s.mayBeGrouped(h.separator); ok {
		return fmt.Errorf("the mark in the time %s may set off thousands or decimals; save the times without thousands marks, or with more decimals", lines.Quote(cell))
	}
	whole := !slices.ContainsFunc(s.cells, func(cell []byte) bool {
		number, ok := parseDecimal(cell)
		return ok && !number.isWhole()
	})
	unit, hasUnit := timeUnits[s.unit]
	if _, own, ok := cutTimeUnit(s.cells[len(s.cells)-1]); ok && !hasUnit {
		unit, hasUnit = own, true
	}
	if h.dialect.sigrok && whole {
		if stated == 0 {
			stated = info.SampleRate
		}
		if !hasUnit && stated != 0 {
			unit, hasUnit = sigrokUnit(stated), true
		}
		if hasUnit {
			l.readSigrokTimes(h, s, unit, stated, info)
			return nil
		}
	}
	const example = `head it like "Time [s]", "Time [ns]" or "Sample"`
	switch {
	case hasUnit:
		a.kind, a.unit = decimalTimes, unit
		first, _, _ := a.parse(s.cells[0]) // A bad cell is refused at its line.
		last, _, _ := a.parse(s.cells[len(s.cells)-1])
		a.negated = h.dialect.countsDown && last < first
	case slices.Contains(sampleNames, s.unit), s.unit == "" && slices.Contains(rowNames, s.name) && s.countsRows():
		a.kind = sampleNumbers
	case s.unit != "":
		return fmt.Errorf("the unit %s of the time column is unknown; %s", lines.Quote(s.unit), example)
	case h.dialect.inSeconds:
		a.kind, a.unit = decimalTimes, inSeconds
	case whole && info.Resolution.Origin == trace.OriginUser:
		a.kind = sampleNumbers
		info.Notes = append(info.Notes, "the time column names no unit and was read as ticks of the given rate; if that is wrong, "+example)
	case whole:
		return fmt.Errorf("the time column holds whole numbers but names no unit; %s, or give the rate of its ticks with %v", example, setting.SampleRate)
	default:
		a.kind, a.unit = decimalTimes, inSeconds
		info.Notes = append(info.Notes, "the time column names no unit and was read as seconds; if that is wrong, "+example)
	}
	return nil
}

// mayBeGrouped finds times such as "22,000", where nothing shows whether the
// mark is a decimal one. It is taken as such where the separator implies it.
func (s *survey) mayBeGrouped(separator byte) (example []byte, ok bool) {
	mark := ","
	if separator == ';' {
		mark = "."
	}
	for _, cell := range s.cells {
		before, after, found := strings.Cut(strings.TrimLeft(string(cell), "+-"), mark)
		if len(before) > 3 || found && (len(after) != 3 || before == "0") {
			return nil, false
		}
		if found && example == nil {
			example = cell
		}
	}
	return example, example != nil
}
