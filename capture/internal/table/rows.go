package table

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/ccbdecode/ccbdecode/capture/internal/lines"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// chunk is some whole lines of the table, and what they hold.
type chunk struct {
	text []byte
	// changes has the first row, the last, and each that differs from the one
	// before. It has every row if there are stamps or volts.
	changes []trace.Change
	// volts has the samples of each voltsColumn.
	volts [][]float32
	// stamps has one entry a row, if stamped was set before parsing.
	stamps  []stamp
	stamped bool

	last trace.Change
	rows int
	// lines counts up to the line of err; firstLine is that of the first row.
	lines, firstLine int
	// frameEnds has the row above each FRAME-END line, or noChange
	// if that row is not in the chunk.
	frameEnds  []trace.Change
	hasUnknown bool
	err        error

	cells [][]byte
}

// stamp is a row's time and how it was written.
type stamp struct {
	time trace.Time
	// place is that of the last digit, as a power of ten of picoseconds.
	place int
	line  int
}

// parse reads a chunk's rows, up to any damage.
func (l *layout) parse(c *chunk) {
	*c = chunk{text: c.text, changes: c.changes[:0], volts: c.volts, stamps: c.stamps[:0], stamped: c.stamped, cells: c.cells}
	if c.volts == nil {
		c.volts = make([][]float32, len(l.analogLanes))
	}
	for i := range c.volts {
		c.volts[i] = c.volts[i][:0]
	}
	for pos := 0; pos < len(c.text) && c.err == nil; {
		if l.shape != nil && c.rows > 0 && !c.stamped {
			if pos = l.parseFast(c, pos); pos == len(c.text) {
				break
			}
		}
		line, next := lines.Cut(c.text, pos)
		c.lines++
		c.err = l.parseLine(c, line, pos+len(line) == len(c.text))
		pos = next
	}
	for i := range c.volts {
		c.volts[i] = c.volts[i][:c.rows]
	}
	if c.rows > 0 && c.changes[len(c.changes)-1] != c.last {
		c.changes = append(c.changes, c.last)
	}
}

func (c *chunk) lastRow() trace.Change {
	if c.rows == 0 {
		return noChange
	}
	return c.last
}

// parseLine is the plain path. unended is set for a last line without a line end.
func (l *layout) parseLine(c *chunk, line []byte, unended bool) error {
	if len(line) > lines.MaxBytes {
		return lines.ErrTooLong
	}
	c.cells = splitCells(c.cells[:0], line, l.separator)
	if len(filled(c.cells)) == 0 {
		return nil
	}
	row, place, err := l.parseRow(c)
	cut := unended && l.looksCut(c.cells, err)
	switch {
	case err == nil && !cut:
	case l.dialect.sigrok && isSigrokMessage(line):
		if bytes.HasPrefix(line, []byte("FRAME-END")) {
			c.frameEnds = append(c.frameEnds, c.lastRow())
		}
		return checkRateMessage(line, l.statedRate)
	case isComment(line, l.separator):
		return nil
	case cut:
		return fmt.Errorf("the file is cut short in the middle of a row, at %s; export it again, or delete this line", lines.Quote(line))
	default:
		return err
	}
	if c.rows == 0 {
		c.firstLine = c.lines
	} else if row.Time < c.last.Time {
		return errBackwards
	}
	if c.rows == 0 || c.stamped || len(c.volts) > 0 || row.Levels != c.last.Levels || row.Unknown != c.last.Unknown {
		c.changes = append(c.changes, row)
	}
	if c.stamped {
		c.stamps = append(c.stamps, stamp{row.Time, place, c.lines})
	}
	c.last = row
	c.hasUnknown = c.hasUnknown || row.Unknown != 0
	c.rows++
	return nil
}

var errBackwards = errors.New("time runs backwards: this row is earlier than the one before; sort the rows by time, or keep one capture a file")

// looksCut judges a last line that has no line end, given parseRow's error.
func (l *layout) looksCut(cells [][]byte, err error) bool {
	if len(cells) != l.needed {
		return len(cells) < l.needed
	}
	last := cells[l.needed-1]
	if len(last) == 0 {
		// Keysight ends with a row that has a time and no volts.
		return err != nil || l.needed < 3 || len(filled(cells)) > 1
	}
	_, isNumber := parseDecimal(last)
	return (isNumber || err != nil || l.columns[l.needed-1].kind == packedColumn) && tailLength(last) < l.columns[l.needed-1].fixedTail
}

func (l *layout) parseRow(c *chunk) (row trace.Change, place int, err error) {
	cells := c.cells
	if len(cells) < l.needed {
		return row, 0, fmt.Errorf("the row has %d of %d cells and starts %s; mend or delete it", len(cells), l.needed, lines.Quote(cells[0]))
	}
	row.Time = trace.Time(c.rows)
	analog := 0
	for i, cell := range cells {
		if i >= len(l.columns) || l.columns[i].kind == emptyColumn {
			if len(cell) > 0 {
				return row, 0, fmt.Errorf("cell %d, %s, is in no column of the table; name the column or delete the cell, "+
					"and save decimal commas with semicolons between cells", i+1, lines.Quote(cell))
			}
			continue
		}
		switch column := &l.columns[i]; column.kind {
		case timeColumn:
			if row.Time, place, err = l.axis.parse(cell); err != nil {
				return row, 0, err
			}
		case logicColumn:
			found := parseLevel(cell)
			if found == noLevel {
				return row, 0, column.refuseLevel(cell)
			}
			row.Levels |= trace.Levels(found&high) << column.lane
			row.Unknown |= trace.Levels(found/unknown) << column.lane
		case voltsColumn:
			volts, ok := parseVolts(cell)
			if !ok {
				return row, 0, column.refuse(cell, "a number of volts")
			}
			c.volts[analog] = append(c.volts[analog][:c.rows], float32(volts*column.voltsPerUnit))
			analog++
		case packedColumn:
			levels, ok := parsePacked(cell, column.bits)
			if !ok {
				return row, 0, column.refuse(cell, fmt.Sprintf("a whole number of %d bits", column.bits))
			}
			row.Levels |= levels << column.lane
		}
	}
	return row, place, nil
}

func (c *column) refuseLevel(cell []byte) error {
	if _, isNumber := parseDecimal(cell); isNumber {
		return c.refuse(cell, `a level (0, 1 or X), and the column's name does not end in "(V)" for volts`)
	}
	return c.refuse(cell, "a level (0, 1 or X)")
}

func (c *column) refuse(cell []byte, wanted string) error {
	return fmt.Errorf("%s in column %s is not %s; mend the cell, or export the capture again", lines.Quote(cell), lines.Quote(c.name), wanted)
}
