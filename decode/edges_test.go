package decode_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/rule"
)

// drawn makes a capture at 1 MHz from a drawing of CE, CL and DI, a sample a column.
func drawn(lines ...string) *edited {
	source := &edited{batch: 7, info: trace.Info{
		Channels:   []trace.Channel{{Name: "CE"}, {Name: "CL", Lane: 1}, {Name: "DI", Lane: 2}},
		Resolution: trace.Resolution{Period: us},
	}}
	for column := range len(lines[0]) {
		change := trace.Change{Time: trace.Time(column) * us}
		for lane, line := range lines {
			change.Levels |= trace.Levels(strings.Count(line[column:column+1], "#")) << lane
		}
		source.changes = append(source.changes, change)
	}
	return source
}

func TestEdgesInOneSample(t *testing.T) {
	const ct6523 = "_####____________________####_______" // 41H, then zeros
	for name, test := range map[string]struct {
		ce, cl, di string
		frame      string
		zero       rule.Name
	}{
		"a rise of CL with CE's is the address's last bit, if that has seven": {
			"______________________________####################__",
			"__##__##__##__##__##__##__##__##__##__##__##__##____",
			ct6523 + "_####___________",
			"41H 1 0100 []", rule.TCP,
		},
		"and else the first data bit": {
			"__________________________________################__",
			"__##__##__##__##__##__##__##__##__##__##__##__##____",
			ct6523 + "_####___________",
			"41H 0 0100 []", rule.TCS,
		},
		"a rise of CL with CE's fall is a data bit": {
			"_________________________________#############______",
			"__##__##__##__##__##__##__##__##__##__##__##__##____",
			ct6523 + "_________####___",
			"41H 0 0001 []", rule.TCH,
		},
		"a fall of CL with CE's rise ends the address if CL rested low": {
			"________________________________##################__",
			"__##__##__##__##__##__##__##__##__##__##__##__##____",
			ct6523 + "________________",
			"41H 0 0000 []", rule.TCP,
		},
		"and begins the data if it rested high": {
			"________________________________##################__",
			"#_##__##__##__##__##__##__##__##__##__##__##__######",
			ct6523 + "________________",
			"41H 1 0000 []", rule.TCS,
		},
		"DI's new value counts, and is uncertain": {
			"_________________________________#################__",
			"__##__##__##__##__##__##__##__##__##__##__##__##____",
			ct6523 + "__###___________",
			"41H 0 0100 [1]", rule.TDS,
		},
	} {
		t.Run(name, func(t *testing.T) {
			options := named(t, "ct6523")
			options.Channels = map[decode.Line]string{decode.CE: "CE", decode.CL: "CL", decode.DI: "DI"}
			r := decodeSource(t, drawn(test.ce, test.cl, test.di), options)
			f := eventsOf[*decode.Frame](r)[0]
			same(t, "address, idle, bits and uncertain bits", fmt.Sprint(f.Address, " ", f.Idle, " ", f.Bits, " ", f.Uncertain), test.frame)
			same(t, "worst "+string(test.zero), r.row(test.zero).Worst, 0)
			same(t, "verdict", r.Verdict, decode.Unresolved)
		})
	}
}
