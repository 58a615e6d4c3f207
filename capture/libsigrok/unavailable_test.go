//go:build !libsigrok || !cgo

package libsigrok

import (
	"errors"
	"testing"
)

func TestEveryCallSaysHowToGetTheLibrary(t *testing.T) {
	_, scanErr := Scan("demo")
	_, deviceErr := OpenDevice("demo", Settings{})
	_, fileErr := OpenFile("radio.sr", 0)
	for _, err := range []error{scanErr, deviceErr, fileErr} {
		if !errors.Is(err, ErrUnavailable) {
			t.Errorf("got %v", err)
		}
	}
	if Available() {
		t.Error("the library claims to be available")
	}
}
