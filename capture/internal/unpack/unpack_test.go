package unpack

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
)

var text = strings.Repeat("0.000016460,0,1\n", 500)

func packed() map[string][]byte {
	var gzipped bytes.Buffer
	w := gzip.NewWriter(&gzipped)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return map[string][]byte{"gzip": gzipped.Bytes(), "zstd": zstd.EncodeTo(nil, []byte(text))}
}

func unpack(file []byte) (string, error) {
	out, err := io.ReadAll(io.LimitReader(NewReader(bytes.NewReader(file), file), 1<<20))
	return string(out), err
}

func TestJoinedStreams(t *testing.T) {
	for method, file := range packed() {
		if got, err := unpack(bytes.Repeat(file, 2)); !Sniff(file) || err != nil || got != text+text {
			t.Errorf("%s: got %d bytes and %v", method, len(got), err)
		}
	}
}

func TestDamageIsNeverAnEnd(t *testing.T) {
	for method, file := range packed() {
		for size := 4; size <= len(file); size++ {
			damaged, want := bytes.Clone(file[:size]), "cut short"
			if size == len(file) {
				damaged[size-6] ^= 1
				want = "damaged"
			}
			_, err := unpack(damaged)
			if err == nil || errors.Is(err, io.ErrUnexpectedEOF) || !strings.Contains(err.Error(), method+" stream is "+want) {
				t.Fatalf("%s, %d of %d bytes: got %v", method, size, len(file), err)
			}
		}
	}
}

func TestRefusesALargeWindow(t *testing.T) {
	const frameWithGigabyteWindow = "\x28\xb5\x2f\xfd\x00\xa0\x01\x00\x00"
	if _, err := unpack([]byte(frameWithGigabyteWindow)); err == nil || !strings.Contains(err.Error(), "zstd -dc") {
		t.Errorf("got %v", err)
	}
}

func TestFailureToReadIsNotBlamedOnTheFile(t *testing.T) {
	failure := errors.New("unplugged")
	for method, file := range packed() {
		_, err := io.ReadAll(NewReader(io.MultiReader(bytes.NewReader(file[:20]), iotest.ErrReader(failure)), file))
		if err == nil || err.Error() != failure.Error() {
			t.Errorf("%s: got %v", method, err)
		}
	}
}

func TestLiveReader(t *testing.T) {
	files := packed()
	files["plain"] = []byte(text)
	for method, file := range files {
		if got, err := io.ReadAll(NewLiveReader(bufio.NewReader(bytes.NewReader(file)))); err != nil || string(got) != text {
			t.Errorf("%s: got %d bytes and %v", method, len(got), err)
		}
	}
}
