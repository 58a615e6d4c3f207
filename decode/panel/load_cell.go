package panel

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/panelfile"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

// wiring holds the wires of a row's first cell.
type wiring map[part][]wire

// addCells adds the cell, or the row of like cells, that a table describes.
func (l *loader) addCells(g *group, path keyPath, table *panelfile.Cell, fonts []*font) error {
	count, err := l.count(path, table)
	if err != nil {
		return err
	}
	if fonts, err = l.addFont(path, table.Font, fonts); err != nil {
		return err
	}
	first, err := l.wiring(path, table)
	if err != nil {
		return err
	}
	for n := range count {
		c := cell{fonts: fonts}
		for _, p := range parts {
			var ids []wireID
			for _, w := range first[p] {
				w.offset += n * table.Stride
				if w.place.Bit != 0 && int(w.place.Bit)+w.offset < 1 {
					return l.fault(path.key("stride"), fmt.Errorf("with a stride of %d, cell %d of the row falls below D1", table.Stride, n+1))
				}
				ids = append(ids, l.addWire(w))
			}
			if len(ids) > 0 {
				c.add(wiredPart{p, ids[0], ids[1:]})
			}
		}
		if err := l.addSeen(&c, path, table); err != nil {
			return err
		}
		g.cells = append(g.cells, c)
	}
	return nil
}

func (c *cell) add(p wiredPart) {
	if p.mark != 0 {
		c.marks = append(c.marks, p)
	} else {
		c.kind, c.strokes = max(c.kind, p.kind), append(c.strokes, p)
	}
}

func (l *loader) count(path keyPath, table *panelfile.Cell) (int, error) {
	count, err := l.number(path, "count", table.Count, 1, maxCells)
	l.cells += count
	switch {
	case err != nil:
		return 0, err
	case l.cells > maxCells:
		return 0, l.fault(path, fmt.Errorf("more than %d cells", maxCells))
	case count > 1 && table.Stride == 0:
		return 0, l.fault(path.key("count"), fmt.Errorf("a row of %d cells needs a stride: how many D numbers each is after the last", count))
	case table.Count == nil && table.Stride != 0:
		return 0, l.fault(path.key("stride"), errors.New("a stride needs a count: how many cells the row has"))
	case table.Stride < -maxStride || table.Stride > maxStride:
		return 0, l.fault(path.key("stride"), fmt.Errorf("stride must be from %d to %d, not %d", -maxStride, maxStride, table.Stride))
	}
	return count, nil
}

func (l *loader) wiring(path keyPath, table *panelfile.Cell) (wiring, error) {
	wires := wiring{}
	if err := l.wireInOrder(wires, path, table); err != nil {
		return nil, err
	}
	for _, p := range parts {
		segment := *table.Segment(p.name)
		if segment == nil {
			continue
		}
		given, err := l.partWires(path.key(p.name), p, *segment, table.Count == nil)
		if err := cmp.Or(err, l.connect(wires, path.key(p.name), p, given...)); err != nil {
			return nil, err
		}
	}
	if len(wires) == 0 && len(table.Seen) == 0 {
		return nil, l.fault(path, errors.New(`this cell has no segment; give some, as in { b = "D1", c = "D2" }`))
	}
	return wires, nil
}

// partWires reads a part's segment. The mark of a single cell may list several, of which it is one.
func (l *loader) partWires(path keyPath, p part, segment string, single bool) ([]wire, error) {
	if p.mark != 0 && single && len(tomlfile.Listed(segment)) > 0 {
		return l.parseWires(path, segment)
	}
	w, err := l.parseWire(path, segment)
	return []wire{w}, err
}

func (l *loader) wireInOrder(wires wiring, path keyPath, table *panelfile.Cell) error {
	if table.From == nil && table.Order == nil {
		return nil
	}
	if table.From == nil || table.Order == nil {
		return l.fault(path, errors.New(`from and order go together, as in from = "D1", order = "a b c d e f g"`))
	}
	w, err := l.parseWire(path.key("from"), *table.From)
	if err != nil {
		return err
	}
	for offset, names := range tomlfile.Listed(*table.Order) {
		if names == "-" {
			continue
		}
		w.offset = offset
		for name := range strings.SplitSeq(names, "+") {
			p, found := findPart(name)
			if !found {
				return l.fault(path.key("order"), fmt.Errorf("%.40q is no part of a cell; order takes the strokes %s, "+
					"the marks apostrophe, point, colon and minus, and - to skip a bit", name, strokeNames))
			}
			if err := l.connect(wires, path.key("order"), p, w); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *loader) connect(wires wiring, path keyPath, p part, given ...wire) error {
	clash := slices.IndexFunc(parts, func(other part) bool {
		_, wired := wires[other]
		return wired && (other == p || other.shape&p.shape != 0)
	})
	switch {
	case clash < 0:
		wires[p] = given
		return nil
	case parts[clash] == p:
		return l.fault(path, fmt.Errorf("this cell has %s twice", p.name))
	default:
		return l.fault(path, fmt.Errorf("this cell has both %s and %s; give the whole stroke or its halves", parts[clash].name, p.name))
	}
}
