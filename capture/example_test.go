package capture_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture"
)

func ExampleNewReader() {
	const dump = `$timescale 1 us $end $var wire 1 ! CE $end $enddefinitions $end
		#0 0! #10 1! #75 0! #100`
	source, err := capture.NewReader(strings.NewReader(dump), "bus.vcd", capture.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()

	channel := source.Info().Channels[0]
	for {
		changes, err := source.Next()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				fmt.Println(err)
			}
			return
		}
		for _, change := range changes {
			fmt.Println(change.Time, channel.Name, change.Levels&channel.Mask() != 0)
		}
	}
	// Output:
	// 0 ns CE false
	// 10 µs CE true
	// 75 µs CE false
	// 100 µs CE false
}
