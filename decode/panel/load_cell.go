package panel

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

type cellTable struct {
	A, A1, A2, B, C, D, D1, D2, E, F, G, G1, G2, H, I, J, K, L, M *string
	Apostrophe, Point, Colon, Minus                               *string

	From, Order *string
	Count       *int
	Stride      int
	fontTable
}

// segments returns what the table gives for each part, by the part's name.
func (t *cellTable) segments() map[string]*string {
	return map[string]*string{
		"a": t.A, "a1": t.A1, "a2": t.A2, "b": t.B, "c": t.C, "d": t.D, "d1": t.D1, "d2": t.D2, "e": t.E, "f": t.F,
		"g": t.G, "g1": t.G1, "g2": t.G2, "h": t.H, "i": t.I, "j": t.J, "k": t.K, "l": t.L, "m": t.M,
		"apostrophe": t.Apostrophe, "point": t.Point, "colon": t.Colon, "minus": t.Minus,
	}
}

// wiring holds the wires of a row's first cell.
type wiring map[part]wire

// addCells adds the cell, or the row of like cells, that a table describes.
func (l *loader) addCells(g *group, path keyPath, table *cellTable, fonts []*font) error {
	count, err := l.count(path, table)
	if err != nil {
		return err
	}
	if fonts, err = l.addFont(path, table.fontTable, fonts); err != nil {
		return err
	}
	first, err := l.wiring(path, table)
	if err != nil {
		return err
	}
	for n := range count {
		c := cell{fonts: fonts}
		for _, p := range parts {
			w, wired := first[p]
			if !wired {
				continue
			}
			if w.offset += n * table.Stride; w.place.Bit != 0 && int(w.place.Bit)+w.offset < 1 {
				return l.fault(path.key("stride"), fmt.Errorf("with a stride of %d, cell %d of the row falls below D1", table.Stride, n+1))
			}
			c.add(wiredPart{p, l.addWire(w)})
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

func (l *loader) count(path keyPath, table *cellTable) (int, error) {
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

func (l *loader) wiring(path keyPath, table *cellTable) (wiring, error) {
	wires := wiring{}
	if err := l.wireInOrder(wires, path, table); err != nil {
		return nil, err
	}
	segments := table.segments()
	for _, p := range parts {
		if segments[p.name] == nil {
			continue
		}
		w, err := l.parseWire(path.key(p.name), *segments[p.name])
		if err := cmp.Or(err, l.connect(wires, path.key(p.name), p, w)); err != nil {
			return nil, err
		}
	}
	if len(wires) == 0 {
		return nil, l.fault(path, errors.New(`this cell has no segment; give some, as in { b = "D1", c = "D2" }`))
	}
	return wires, nil
}

func (l *loader) wireInOrder(wires wiring, path keyPath, table *cellTable) error {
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
	for offset, names := range listed(*table.Order) {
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

func (l *loader) connect(wires wiring, path keyPath, p part, w wire) error {
	clash := slices.IndexFunc(parts, func(other part) bool {
		_, wired := wires[other]
		return wired && (other == p || other.shape&p.shape != 0)
	})
	switch {
	case clash < 0:
		wires[p] = w
		return nil
	case parts[clash] == p:
		return l.fault(path, fmt.Errorf("this cell has %s twice", p.name))
	default:
		return l.fault(path, fmt.Errorf("this cell has both %s and %s; give the whole stroke or its halves", parts[clash].name, p.name))
	}
}
