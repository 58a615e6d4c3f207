package panel

import (
	"fmt"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

// Kind is a kind of cell, by its number of segments.
type Kind int

// The kinds of cell.
const (
	MarksOnly Kind = 0
	Seven     Kind = 7
	Fourteen  Kind = 14
	Sixteen   Kind = 16
	// Unshaped is a cell that is read by the patterns it was seen to show.
	Unshaped Kind = -1
)

// shape is a set of the strokes of a 16-segment cell, which can draw what the
// other kinds can.
type shape uint16

const (
	strokeA1 shape = 1 << iota
	strokeA2
	strokeB
	strokeC
	strokeD1
	strokeD2
	strokeE
	strokeF
	strokeG1
	strokeG2
	strokeH
	strokeI
	strokeJ
	strokeK
	strokeL
	strokeM
)

// part is a stroke or a mark that a cell may have.
type part struct {
	name  string
	shape shape // of a stroke
	kind  Kind  // the simplest cell that has the stroke
	mark  rune
}

// parts lists the marks in the order in which they are read.
var parts = []part{
	{"a", strokeA1 | strokeA2, Seven, 0}, {"a1", strokeA1, Sixteen, 0}, {"a2", strokeA2, Sixteen, 0},
	{"b", strokeB, Seven, 0}, {"c", strokeC, Seven, 0},
	{"d", strokeD1 | strokeD2, Seven, 0}, {"d1", strokeD1, Sixteen, 0}, {"d2", strokeD2, Sixteen, 0},
	{"e", strokeE, Seven, 0}, {"f", strokeF, Seven, 0},
	{"g", strokeG1 | strokeG2, Seven, 0}, {"g1", strokeG1, Fourteen, 0}, {"g2", strokeG2, Fourteen, 0},
	{"h", strokeH, Fourteen, 0}, {"i", strokeI, Fourteen, 0}, {"j", strokeJ, Fourteen, 0},
	{"k", strokeK, Fourteen, 0}, {"l", strokeL, Fourteen, 0}, {"m", strokeM, Fourteen, 0},
	{name: "apostrophe", mark: '\''}, {name: "point", mark: '.'}, {name: "colon", mark: ':'}, {name: "minus", mark: '-'},
}

const strokeNames = "a to m, a1, a2, d1, d2, g1 and g2"

func findPart(name string) (part, bool) {
	for _, p := range parts {
		if strings.EqualFold(p.name, name) {
			return p, true
		}
	}
	return part{}, false
}

// parseShape reads a list of strokes such as "a b g1".
func parseShape(strokes string) (shape, error) {
	var all shape
	for _, name := range tomlfile.Listed(strokes) {
		p, _ := findPart(name)
		if p.shape == 0 {
			return 0, fmt.Errorf("%.40q is no stroke; they are %s, with spaces between", name, strokeNames)
		}
		all |= p.shape
	}
	return all, nil
}
