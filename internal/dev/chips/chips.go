// Package chips gives tests the built-in chips without an error to handle.
package chips

import "github.com/ccbdecode/ccbdecode/decode/chip"

// Named returns the built-in chips of some names. A wrong name is a mistake in the test, and panics.
func Named(names ...string) []*chip.Chip {
	var chips []*chip.Chip
	for _, name := range names {
		c, err := chip.Lookup(name)
		if err != nil {
			panic(err)
		}
		chips = append(chips, c)
	}
	return chips
}
