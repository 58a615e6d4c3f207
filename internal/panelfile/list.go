package panelfile

import (
	"fmt"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/tomlfile"
)

// maxListed is several times the display bits of any chip of the family.
const maxListed = 2048

// ParseList reads a list of segments such as "D3 S16.COM2 D40-D44".
func ParseList(text string) ([]chip.Place, error) {
	var places []chip.Place
	for _, item := range tomlfile.Listed(text) {
		from, to, isRange := strings.Cut(item, "-")
		first, err := chip.ParsePlace(from)
		if err != nil {
			return nil, err
		}
		places = append(places, first)
		if isRange {
			last, err := chip.ParsePlace(to)
			if err != nil || first.Bit == 0 || last.Bit <= first.Bit {
				return nil, fmt.Errorf("%.40q is not a range of segments: write it like D40-D44", item)
			}
			for bit := first.Bit + 1; bit <= last.Bit; bit++ {
				places = append(places, chip.Place{Bit: bit})
			}
		}
		if len(places) > maxListed {
			return nil, fmt.Errorf("more than %d segments in one list", maxListed)
		}
	}
	return places, nil
}

// List writes ascending bits as [ParseList] reads them, with a range for three or more in a row.
func List(bits []chip.Bit) string {
	var items []string
	for len(bits) > 0 {
		run := 1
		for run < len(bits) && bits[run] == bits[run-1]+1 {
			run++
		}
		item := bits[0].String()
		if run < 3 {
			run = 1
		} else {
			item += "-" + bits[run-1].String()
		}
		items = append(items, item)
		bits = bits[run:]
	}
	return strings.Join(items, " ")
}
