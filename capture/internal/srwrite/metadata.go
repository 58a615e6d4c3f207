package srwrite

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const captureFile = "logic-1"

// metadata lists the keys in sigrok's order, on which its reader depends.
func metadata(info trace.Info, probes, unitSize int) string {
	var text strings.Builder
	text.WriteString("[global]\nsigrok version=0.5.2\n\n[device 1]\n")
	fmt.Fprintf(&text, "capturefile=%s\ntotal probes=%d\n", captureFile, probes)
	fmt.Fprintf(&text, "samplerate=%s\ntotal analog=0\n", rateText(info.SampleRate))
	var named trace.Levels
	for _, channel := range info.Channels {
		if named&channel.Mask() == 0 {
			fmt.Fprintf(&text, "probe%d=%s\n", channel.Lane+1, probeName(channel))
		}
		named |= channel.Mask()
	}
	fmt.Fprintf(&text, "unitsize=%d\n", unitSize)
	return text.String()
}

// rateText gives a rate to the hertz, which is as fine as sigrok counts.
func rateText(rate trace.Frequency) string {
	value, units := uint64(math.Round(float64(rate))), []string{"Hz", "kHz", "MHz", "GHz"}
	for len(units) > 1 && value%1000 == 0 {
		value, units = value/1000, units[1:]
	}
	return fmt.Sprintf("%d %s", value, units[0])
}

var keyFileEscapes = strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`, "\t", `\t`, "\x00", "\uFFFD")

// probeName escapes a name as a value in a GLib key file.
func probeName(channel trace.Channel) string {
	name := keyFileEscapes.Replace(strings.ToValidUTF8(channel.Name, "\uFFFD"))
	if name == "" {
		return strconv.Itoa(channel.Lane)
	}
	if rest, isIndented := strings.CutPrefix(name, " "); isIndented {
		return `\s` + rest
	}
	return name
}
