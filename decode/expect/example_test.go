package expect_test

import (
	"fmt"
	"log"

	"github.com/ccbdecode/ccbdecode/capture"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/expect"
	"github.com/ccbdecode/ccbdecode/decode/panel"
)

func ExampleFile_Check() {
	glass, err := panel.Load("../../fixtures/panels/radio.toml")
	if err != nil {
		log.Fatal(err)
	}
	file, err := expect.Load("../../fixtures/radio.expect.toml", glass)
	if err != nil {
		log.Fatal(err)
	}
	source, err := capture.Open("../../fixtures/radio.sr", capture.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()

	result, outcomes, err := file.Check(source, decode.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("rules:", result.Verdict)
	for _, outcome := range outcomes {
		fmt.Println(outcome.Passed, outcome.Name)
	}
	// Output:
	// rules: pass
	// true port P1=0 and SC=1 at 100 ms
	// true text containing "FM 98.5" and port P1=1 by 500 ms
	// true text containing "98.7" and S35.COM1 dark within 50 ms of each press of KD7 (Tune up)
	// true text containing "JAZZ", icon stereo lit and icon RDS lit at 2 s
	// true text containing "VOL" within 50 ms of each press of KD20 (Volume up)
	// true text containing "JAZZ 98.7" at 3.8 s
	// true never icon mute lit
}
