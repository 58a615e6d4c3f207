package chip_test

import (
	"fmt"
	"log"

	"github.com/ccbdecode/ccbdecode/decode/chip"
)

func ExampleLookup() {
	driver, err := chip.Lookup("LC75853")
	if err != nil {
		log.Fatal(err)
	}
	layout := driver.Layouts[0]
	fmt.Println(driver.Title(), driver.Address, layout.Blocks[1])
	fmt.Println("D47 drives", layout.Segment(47))
	// Output:
	// PT6553 42H D43-84 0*12 DD=01
	// D47 drives S16.COM2
}
