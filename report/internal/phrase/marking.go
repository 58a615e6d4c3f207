package phrase

import (
	"slices"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// Marked gives a chip's title with the user's name for it, if that is another: "PT6553 (LC75853N)".
func Marked(c *chip.Chip, marking string) string {
	marking = strings.ToUpper(strings.TrimSpace(marking))
	if marking == c.Title() || !c.IsCalled(marking) {
		return c.Title()
	}
	return c.Title() + " (" + marking + ")"
}

// WithMarking adds the first of the user's names that is a chip's to a text that begins with its title.
func WithMarking(c *chip.Chip, text string, markings ...string) string {
	if i := slices.IndexFunc(markings, c.IsCalled); i >= 0 {
		return strings.Replace(text, c.Title(), Marked(c, markings[i]), 1)
	}
	return text
}
