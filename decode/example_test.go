package decode_test

import (
	"fmt"
	"log"

	"github.com/ccbdecode/ccbdecode/capture"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// In a test, report a verdict other than Pass with t.Errorf.
func ExampleCheck() {
	source, err := capture.Open("../fixtures/faults/tds.vcd", capture.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()
	pt6553, _ := chip.Lookup("pt6553")

	result, err := decode.Check(source, decode.Options{Chips: []*chip.Chip{pt6553}})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Verdict)
	for _, finding := range result.Findings {
		fmt.Printf("%s: %s\n", finding.Rule, finding.Message)
	}
	// Output:
	// fail
	// tds: data setup is 100 ns, PT6553 needs at least 160 ns
}

func ExampleDecoder_Events() {
	source, err := capture.Open("../fixtures/radio.sr", capture.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()
	decoder, _ := decode.New(source, decode.Options{})

	for event, err := range decoder.Events() {
		if err != nil {
			fmt.Println(err)
		}
		if key, ok := event.(*decode.KeyChange); ok && key.Down {
			fmt.Printf("%.2f s: %s\n", key.Time.Seconds(), key.Key)
		}
	}
	// Output:
	// 1.01 s: KD7
	// 2.21 s: KD20
	// 2.61 s: KD20
}
