package vcd

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// history spells a channel's levels, one character a change.
func (o outcome) history(t *testing.T, name string) string {
	t.Helper()
	index, err := trace.FindChannel(o.Info.Channels, name)
	if err != nil {
		t.Fatal(err)
	}
	mask := o.Info.Channels[index].Mask()
	if mask == 0 {
		return "no lane"
	}
	var text []byte
	for _, change := range o.Changes {
		text = append(text, "01x"[bitIf(change.Levels&mask != 0)+2*bitIf(change.Unknown&mask != 0)])
	}
	return string(text)
}

func TestSniff(t *testing.T) {
	for head, want := range map[string]bool{
		"$date":                                   true,
		"\xef\xbb\xbf\r\n  $version":              true,
		"META samplerate: 100000000\n$date":       true,
		"META samplerate: 100000000\nlogic,logic": false,
		"Time [s],$A":                             false,
		"":                                        false,
	} {
		if Sniff([]byte(head)) != want {
			t.Errorf("Sniff(%q) is not %v", head, want)
		}
	}
}

func TestLevels(t *testing.T) {
	for _, test := range []struct {
		name, declarations, body string
		want                     map[string]string
	}{
		{"Verilog and VHDL values", twoWires, `#0 0! #1 1! #2 x! #3 L! #4 z! #5 H! #6 U! #7 l! #8 W! #9 h! #10 -!`,
			map[string]string{"CL": "01x0x1x0x1x", "DI": "xxxxxxxxxxx"}},
		{"the last value at a time holds", twoWires, `#0 0! 1! #5 0! #5 1! 0" #7 0!`,
			map[string]string{"CL": "110", "DI": "x00"}},
		{"repeated values make no change but the end", twoWires, `#0 0! #1 0! #2 0! #3`, map[string]string{"CL": "00"}},
		{"values before any timestamp", twoWires, `$dumpvars x! 1" $end #4 0!`, map[string]string{"CL": "x0", "DI": "11"}},
		{"short values extend to the left", "$var wire 3 ! PORTB $end\n", "#0 b1 ! #1 b100 ! #2 bz1 ! #3 b0x !",
			map[string]string{"PORTB[0]": "101x", "PORTB[1]": "00x0", "PORTB[2]": "01x0"}},
		{"ranges number the bits", "$var wire 2 ! down [5:4] $end $var wire 2 # up[0:1] $end $var wire 1 $ bit [3] $end\n", "#0 b10 ! b10 # 1$",
			map[string]string{"down[5]": "1", "down[4]": "0", "up[0]": "1", "up[1]": "0", "bit[3]": "1"}},
		{"scopes and aliases", "$scope module tb $end $var wire 1 ! ce $end $var wire 1 # clk $end " +
			"$scope module dut $end $var wire 1 ! enable $end $var wire 1 $ clk $end $upscope $end $upscope $end\n", "#0 1! 0# 1$",
			map[string]string{"ce": "1", "tb.dut.enable": "1", "tb.clk": "0", "dut.clk": "1", "TB.DUT.CLK": "1"}},
		{"reals, strings and comments pass", twoWires + "$var real 64 r volts $end $var string 1 s state $end\n",
			`#0 0! r3.3 r sidle s $comment #9 1! $end #1 1"`, map[string]string{"CL": "00", "DI": "x1"}},
		{"nothing is known while the dump is off", twoWires, `#0 1! #1 $dumpoff $end #2 $dumpon 0! $end`, map[string]string{"CL": "1x0"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			got := mustRead(t, dump(test.declarations, test.body), format.Options{})
			for name, want := range test.want {
				if history := got.history(t, name); history != want {
					t.Errorf("%s is %s, want %s", name, history, want)
				}
			}
		})
	}
}

func TestTimeAndResolution(t *testing.T) {
	const ns = trace.Nanosecond
	exact := trace.Resolution{Origin: trace.OriginSimulator}
	const at24MHz = "$comment Acquisition with 4/8 channels at 24 MHz $end $timescale 100 ps $end"
	for _, test := range []struct {
		header, timestamp string
		rate              trace.Frequency
		time              trace.Time
		resolution        trace.Resolution
	}{
		{"$timescale\n\t1ns\n$end", "#159", 0, 159 * ns, exact},
		{"$timescale 1 fs $end", "#36000000000000001600", 0, 10*3600*trace.Second + 2, exact},
		{"$timescale 10 us $end", "#3", 0, 30_000 * ns, trace.Resolution{Period: 10_000 * ns, Origin: trace.OriginTick}},
		{"$timescale 62.5 ns $end", "#2.0", 0, 125 * ns, trace.Resolution{Period: 62_500, Origin: trace.OriginTick}},
		{"$timescale 1 ns $end $timezero -100 $end", "#30", 0, -70 * ns, exact},
		{at24MHz, "#417", 0, 41_700, trace.Resolution{Period: 41_666, Rounding: 100, Origin: trace.OriginStated}},
		{at24MHz, "#417", 10 * trace.Megahertz, 41_700, trace.Resolution{Period: 100 * ns, Origin: trace.OriginUser}},
		{"", "#3", trace.Megahertz, 3000 * ns, trace.Resolution{Period: 1000 * ns, Origin: trace.OriginUser}},
		{"", "#3", 0, 3 * ns, trace.Resolution{}},
	} {
		got := mustRead(t, test.header+"\n"+twoWires+"$enddefinitions $end "+test.timestamp+" 1!\n", format.Options{SampleRate: test.rate})
		untimed := test.resolution == trace.Resolution{}
		if got.Changes[0].Time != test.time || got.Info.Resolution != test.resolution || got.Info.Untimed != untimed {
			t.Errorf("%q: at %d ps with %+v, want %+v", test.header, got.Changes[0].Time, got.Info, test)
		}
	}
}

// crowdedDump declares a memory and 80 idle wires before the lines that move.
func crowdedDump() string {
	var declarations strings.Builder
	declarations.WriteString("$var reg 100 M memory $end\n")
	for i := range 80 {
		fmt.Fprintf(&declarations, "$var wire 1 w%d net%[1]d $end\n", i)
	}
	declarations.WriteString("$var wire 1 ! lcdCE $end $var wire 1 # n1 $end $var wire 8 P PORTB $end\n")
	return dump(declarations.String(), "#0 b0 M 0# b0 P #1 b11 M 1# b1000 P #2 b10 M #3 b1x M #4 b11 M\n")
}

func TestLanesGoToTheLikelyBus(t *testing.T) {
	got := mustRead(t, crowdedDump(), format.Options{Keep: []string{"memory[1]", "no such name"}})
	for name, want := range map[string]string{
		"lcdCE": "xxx", "n1": "011", "PORTB[3]": "011", "memory[1]": "011", "memory[0]": "no lane", "net79": "no lane",
	} {
		if history := got.history(t, name); history != want {
			t.Errorf("%s is %s, want %s", name, history, want)
		}
	}
	if edges := got.Info.Channels[0].Edges; edges != 3 {
		t.Errorf("memory[0] has %d edges, want 3", edges)
	}
	var lanes, want []int
	for _, channel := range got.Info.Channels {
		if channel.Lane != trace.NoLane {
			lanes, want = append(lanes, channel.Lane), append(want, len(want))
		}
	}
	if diff := cmp.Diff(want, lanes); diff != "" || len(lanes) != trace.MaxLanes {
		t.Errorf("%d lanes: %s", len(lanes), diff)
	}
	if !slices.ContainsFunc(got.Info.Notes, func(note string) bool { return strings.Contains(note, "190 channels") }) {
		t.Errorf("the notes do not tell of the choice: %q", got.Info.Notes)
	}
}
