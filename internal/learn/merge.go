package learn

import (
	"maps"
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/internal/panelfile"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

// merge adds to a known cell what another view of it has found.
func (g *glass) merge(known, found *cell) {
	var steady set
	if len(known.looks) > 0 {
		steady = known.looks.steady().lit
	}
	for mark, may := range found.marks {
		known.mark(mark, may)
		// Few labels leave a mark many bits. If they all have it, it is one that stayed lit.
		if steady != nil && may.minus(found.looks.steady().lit).isEmpty() {
			known.mark(mark, steady)
		}
	}
	switch {
	case len(found.looks) == 0:
	case len(known.strokes) > 0 && !known.isOutgrownBy(found):
		g.addGlyphs(known, found)
	case len(known.strokes) > 0, len(known.looks) == 0:
		known.looks = found.looks
		known.bits = found.bits
		known.proven = found.proven
		known.strokes = nil
	default:
		g.addLooks(known, found)
	}
}

// isOutgrownBy reports whether a cell that was given as a leading 1, or the like, has proved to have more strokes.
func (c *cell) isOutgrownBy(found *cell) bool {
	return c.given.Count == nil && c.bits.count() < len(strokeNames) && c.bits.minus(found.bits).isEmpty() && !found.proven.minus(c.bits).isEmpty()
}

func (g *glass) contradict(seen look) {
	for _, label := range seen.labels {
		if !slices.Contains(g.contradicted, label) {
			g.contradicted = append(g.contradicted, label)
		}
	}
}

// addLooks gives a cell the characters that do not contradict it.
func (g *glass) addLooks(known, found *cell) {
	// Bits that follow either view's characters and were left out of it stay out.
	rejected := known.looks.following().minus(known.bits)
	if !found.proven.isEmpty() {
		rejected = rejected.or(found.looks.following().minus(found.bits).minus(known.bits))
	}
	for _, character := range found.looks.characters() {
		seen := found.looks[character]
		before, shown := known.looks[character]
		trial := &cell{looks: maps.Clone(known.looks)}
		trial.looks[character] = before.meet(seen)
		trial.bits = trial.looks.following().minus(rejected)
		isApart := len(trial.byPattern(trial.bits)) >= len(known.byPattern(known.bits))
		for _, other := range trial.byPattern(trial.bits)[seen.lit.within(trial.bits)] {
			isApart = isApart && (shown || areAlike(character, other))
		}
		if !isApart || shown && before.clashes(seen, known.bits) {
			g.contradict(seen)
			continue
		}
		known.looks = trial.looks
		known.bits = trial.bits
	}
	known.proven = known.proven.or(found.proven).and(known.bits)
	known.keepDigitStrokes(known.bits.minus(known.proven))
}

// addGlyphs gives a cell with named strokes the patterns of characters other than digits.
func (g *glass) addGlyphs(known, found *cell) {
	for _, character := range found.shown() {
		seen := found.looks[character]
		isOther := false
		for digit, drawn := range known.looks {
			if clashes := drawn.clashes(seen, known.bits); digit == character && clashes {
				g.contradict(seen)
			} else if !clashes {
				isOther = true
			}
		}
		var names []string
		for name, bit := range known.strokes {
			if seen.lit.shared(known.bits.none().with(bit)) > 0 {
				names = append(names, name)
			}
		}
		slices.Sort(names)
		if isDigit(character) || isOther || len(names) == 0 || !known.bits.minus(seen.lit.or(seen.dark)).isEmpty() {
			continue
		}
		addGlyph(known.given, names, character)
	}
}

// addGlyph keeps what the user has said of the same strokes.
func addGlyph(c *panelfile.Cell, names []string, character rune) {
	for strokes := range c.Glyphs {
		given := tomlfile.Listed(strings.ToLower(strokes))
		if slices.Equal(slices.Sorted(slices.Values(given)), names) {
			return
		}
	}
	if c.Glyphs == nil {
		c.Glyphs = map[string]string{}
	}
	c.Glyphs[strings.Join(names, " ")] = string(character)
}
