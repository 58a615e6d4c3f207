package decode_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
)

// at3V3 gives each line the swing of a 3.3 V controller, which is too little for a PT6553 at 5 V.
func at3V3(source *edited) *edited {
	source.info.Channels = slices.Clone(source.info.Channels)
	for i := range source.info.Channels {
		source.info.Channels[i].Analog = &trace.Analog{Low: new(trace.Voltage(0)), High: new(trace.Voltage(3.3))}
	}
	return source
}

func TestAnOscilloscopesLevelsAreJudgedWheneverTheyAreKnown(t *testing.T) {
	short, long := record(updates(1)), record(updates(40))
	for name, test := range map[string]struct {
		source trace.Source
		want   bool
	}{
		"a logic capture":            {edit(short), false},
		"before the lines are found": {at3V3(edit(short)), true},
		"long after they were found": {learning{at3V3(edit(long)), long.Info()}, true},
	} {
		r := decodeSource(t, test.source, decode.Options{VDD: 5})
		same(t, name, slices.Contains(r.broken(), "vih"), test.want)
	}
}
