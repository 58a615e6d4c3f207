package wiring_test

import (
	"slices"
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
)

func TestOnlyTheCELinesAreNumbered(t *testing.T) {
	ce, cl, di, _ := signals(play(update, update))
	got := find(probe("", ce.only(0, 6), cl, di, ce.only(6, 12)), wiring.Options{}).Outcome().Channels
	want := []wiring.Channel{
		{Line: wire.CE, Index: 0, FoundBy: wiring.ByBehaviour},
		{Line: wire.CE, CE: 1, Index: 3, FoundBy: wiring.ByBehaviour},
		{Line: wire.CL, Index: 1, FoundBy: wiring.ByBehaviour},
		{Line: wire.DI, Index: 2, FoundBy: wiring.ByBehaviour},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAChannelGoesByNumberIfItsNameWouldNotDo(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	named := func(names string) probes { return probe(names, ce, cl, di, di.delayed(ns)) }
	wantWiring(t, wiring.Options{}, []wiringCase{
		{"it cannot be printed", named("a b c \x1b[2J"), `the channels are ambiguous..."c"..."3"`},
		{"another has it too", named("a b c c"), `the channels are ambiguous..."2"..."3"`},
	})
}
