package main

import (
	"os"
	"path/filepath"
	"testing"
)

// sniffed has a PT6553's update, a press of KD7, the update without D1, and a read without keys.
const sniffed = `sniffer ready
12:00:01.100 -> 42 39 6B 99 FF 8F 00 00
12:00:01.101 -> 42 23 C1 C6 78 0C 02 80
12:00:01.102 -> 42 98 80 E9 78 90 03 40
12:00:02.000 -> 43 80 00 00 00
12:00:02.100 -> 42 38 6B 99 FF 8F 00 00
12:00:02.101 -> 42 23 C1 C6 78 0C 02 80
12:00:02.102 -> 42 98 80 E9 78 90 03 40
12:00:03.000 -> 43 00 00 00 00
`

func TestALogIsDecodedWithoutTimes(t *testing.T) {
	const anyTime = `"never_mentions": "[0-9] (s|ms|µs|us|ns|kHz)\\b|(time|start|end|worst|margin|latency|resolution)_ns\":[0-9]|CE rises"`
	folder := ownRuns(t, `[
		{"run": "check log.txt", "exit": [0], "mentions": "least significant bit first.*not measured.*direction 6 0 pass.*verdict: unresolved", `+anyTime+`},
		{"run": "check --strict log.txt", "exit": [1]},
		{"run": "check --format json short.txt", "exit": [1], "fires": ["frame-length"], "mentions": "\"time_ns\":null,\"log_line\":10", `+anyTime+`},
		{"run": "check --all short.txt", "exit": [1], "mentions": "at line 10, frame 9", `+anyTime+`},
		{"run": "check --format junit short.txt", "exit": [1], "never_mentions": "[0-9] s\\b"},
		{"run": "log.txt", "exit": [0], "mentions": "KD7 at line 5", `+anyTime+`},
		{"run": "info log.txt", "exit": [0], "mentions": "from line 2 to line 9", `+anyTime+`},
		{"run": "check --format json log.txt", "exit": [0], "json": {"channels": {}, "ce_channels": []}},
		{"run": "info --format json log.txt", "exit": [0], `+anyTime+`},
		{"run": "frames log.txt", "exit": [0], "mentions": "line 5 read 43H 32 80 00 00 00 KD7", `+anyTime+`},
		{"run": "frames --clock-idle high log.txt", "exit": [0], "mentions": "80 00 00 00 KD8"},
		{"run": "frames --format csv --from line3 --to line3 log.txt", "exit": [0], "mentions": "content 2,,,write,42H", "never_mentions": "3,,,write"},
		{"run": "timeline log.txt", "exit": [0], "mentions": "line 5 key-down KD7 line 6 display off D1 line 9 key-up KD7 ccb", `+anyTime+`},
		{"run": "timeline --format json log.txt", "exit": [0], `+anyTime+`},
		{"run": "show --format json --at line5 log.txt", "exit": [0], "json": {"time_ns": null, "keys": [7]}},
		{"run": "show --format json --at line9 log.txt", "exit": [0], "json": {"keys": []}},
		{"run": "diff --format json log.txt short.txt", "mentions": "DO line of its own", `+anyTime+`},
		{"run": "check --bit-order msb --chip pt6553 log.txt", "mentions": "most significant bit first, as given.*fixed-bits"},
		{"run": "check --expect order.toml log.txt", "exit": [0], "mentions": "1 of 1 expectation met", `+anyTime+`},
		{"run": "check --expect timed.toml log.txt", "exit": [2], "mentions": "needs times"},
		{"run": "show --at 1ms log.txt", "exit": [2], "mentions": "no times"},
		{"run": "frames --from 0 log.txt", "exit": [2], "mentions": "no times"},
		{"run": "show --at line2 late.vcd", "exit": [2], "mentions": "give a time"},
		{"run": "check --save log.sr log.txt", "exit": [2], "mentions": "no samples"},
		{"run": "frames late.vcd -o log.txt", "exit": [2], "mentions": "is a capture", "keeps": ["log.txt"]}
	]`)
	for name, text := range map[string]string{
		"log.txt":    sniffed,
		"short.txt":  sniffed + "12:00:04.000 -> 42 39 6B 99 FF 8F 00\n",
		"order.toml": "[[expect]]\nsequence = [{lit = [\"D1\"]}, {dark = [\"D1\"]}]\n",
		"timed.toml": "[[expect]]\nby = \"1s\"\nlit = [\"D1\"]\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	runsHold(t, folder)
}
