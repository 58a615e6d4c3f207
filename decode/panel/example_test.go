package panel_test

import (
	"fmt"
	"log"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
)

func Example() {
	radio, err := panel.Load("testdata/radio.toml")
	if err != nil {
		log.Fatal(err)
	}
	driver, err := chip.Lookup(radio.Chip)
	if err != nil {
		log.Fatal(err)
	}
	// Three cells of a to g and a point, then the icon.
	glass := chip.Bits("11111110" + "11100001" + "11110110" + "1")
	fmt.Println(radio.Read(driver.Layouts[0], glass).Text)
	fmt.Println(radio.Read(driver.Layouts[0], glass[:16]).Text)
	fmt.Println(radio.KeyName(25))
	// Output:
	// FM 87.9
	// ? 87.?
	// Power
}
