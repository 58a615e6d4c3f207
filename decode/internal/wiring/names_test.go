package wiring_test

import (
	"testing"

	"github.com/ccbdecode/ccbdecode/decode/internal/wiring"
)

func TestNoSpellingOfINHBeatsAnother(t *testing.T) {
	for _, name := range []string{"nINH", "INHn", "INHB", "inhibit"} {
		capture := probe("CE CL DI INH "+name, make([]signal, 5)...)
		wantWiring(t, wiring.Options{}, []wiringCase{{name, capture, "CE~CE CL~CL DI~DI"}})
	}
}

func TestADatasheetsNameWeighsAsMuchAsAUsualAndAVagueOne(t *testing.T) {
	ce, cl, di, _ := signals(play(update))
	ce2, cl2, di2, _ := signals(play(wait(5*ms), update))
	for _, names := range []string{"CE b c cs scl", "a CL c cs scl", "a b DI cs scl"} {
		wantWiring(t, wiring.Options{}, []wiringCase{{names, probe(names, ce, cl, di, ce2, cl2, di2), "the channels are ambiguous..."}})
	}
}
