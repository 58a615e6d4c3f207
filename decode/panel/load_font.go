package panel

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/ccbdecode/ccbdecode/internal/panelfile"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

// addFont puts what a table says about glyphs in front of the outer fonts.
func (l *loader) addFont(path keyPath, table panelfile.Font, outer []*font) ([]*font, error) {
	if table.Prefer == "" && len(table.Glyphs) == 0 {
		return outer, nil
	}
	f := &font{prefer: strings.Join(tomlfile.Listed(table.Prefer), ""), own: map[shape]rune{}}
	if err := l.checkPrefer(path.key("prefer"), f.prefer); err != nil {
		return nil, err
	}
	for _, strokes := range slices.Sorted(maps.Keys(table.Glyphs)) {
		if err := l.addGlyph(f, path.key("glyphs").key(strokes), strokes, []rune(table.Glyphs[strokes])); err != nil {
			return nil, err
		}
	}
	return append([]*font{f}, outer...), nil
}

func (l *loader) addGlyph(f *font, path keyPath, strokes string, text []rune) error {
	s, err := parseShape(strokes)
	switch {
	case err != nil:
		return l.fault(path, fmt.Errorf(`%w, as in "a b f g" = "°"`, err))
	case s == 0:
		return l.fault(path, errors.New(`a glyph needs strokes, as in "a b f g" = "°"`))
	case len(text) != 1 || !unicode.IsGraphic(text[0]) || unicode.IsSpace(text[0]):
		return l.fault(path, fmt.Errorf("a glyph means one visible character, not %.40q", string(text)))
	case text[0] == UnknownMark || text[0] == NoGlyphMark:
		return l.fault(path, fmt.Errorf("a glyph cannot mean %q, which marks a cell that cannot be read", text[0]))
	case f.own[s] != 0:
		return l.fault(path, fmt.Errorf("these strokes already mean %q", f.own[s]))
	}
	f.own[s], l.drawable[unicode.ToUpper(text[0])] = text[0], true
	return nil
}

// checkPrefer refuses a character that settles nothing, or two that compete.
func (l *loader) checkPrefer(path keyPath, prefer string) error {
	if prefer == "" || prefer == preferDigits || prefer == preferLetters {
		return nil
	}
	if err := l.checkLength(path, prefer); err != nil {
		return err
	}
	var alike []string
	for _, g := range builtin {
		if characters := g.means + g.standsFor; len([]rune(characters)) > 1 {
			alike = append(alike, characters)
		}
	}
	slices.Sort(alike)
	for _, r := range prefer {
		if !strings.ContainsRune(strings.Join(alike, ""), r) {
			return l.fault(path, fmt.Errorf(`prefer takes "digits", "letters" or characters that look like others, such as "SO"; %q is not one`, r))
		}
	}
	for _, characters := range alike {
		wanted := slices.DeleteFunc([]rune(characters), func(r rune) bool { return !strings.ContainsRune(prefer, r) })
		if len(wanted) > 1 {
			return l.fault(path, fmt.Errorf("%q and %q can look the same, so prefer can name only one of them", wanted[0], wanted[1]))
		}
	}
	return nil
}

func builtinCharacters() map[rune]bool {
	capitals := map[rune]bool{' ': true}
	for _, g := range builtin {
		for _, r := range g.means + g.standsFor {
			capitals[unicode.ToUpper(r)] = true
		}
	}
	return capitals
}

func (l *loader) addWords(words []string) error {
	if len(words) > maxWords {
		return l.fault(keyPath{"words"}, fmt.Errorf("more than %d words", maxWords))
	}
	for i, word := range words {
		path := keyPath{}.item("words", i)
		if word = strings.TrimSpace(word); word == "" {
			return l.fault(path, errors.New("a word is empty"))
		}
		if err := l.checkLength(path, word); err != nil {
			return err
		}
		for _, r := range word {
			if !l.drawable[unicode.ToUpper(r)] {
				return l.fault(path, fmt.Errorf("no glyph means the %q of %.40q; add one under glyphs", r, word))
			}
		}
		l.words = append(l.words, []rune(word))
	}
	slices.SortStableFunc(l.words, func(a, b []rune) int { return len(b) - len(a) })
	return nil
}
