package sourcetest

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/zip"

	"github.com/ccbdecode/ccbdecode/capture/internal/archive"
	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Equal fails the test unless got is want.
func Equal[V any](t T, got, want V) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("(-want +got):\n%.2000s", diff)
	}
}

// Pack joins strings and numbers of fixed size, little-endian.
func Pack(values ...any) string {
	var packed []byte
	for _, value := range values {
		if text, isText := value.(string); isText {
			value = []byte(text)
		}
		var err error
		if packed, err = binary.Append(packed, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return string(packed)
}

// Zip returns a deflated zip of members, given as names and contents in turn.
func Zip(members ...string) []byte { return zipWith(zip.Deflate, members) }

// StoredZip is Zip without compression.
func StoredZip(members ...string) []byte { return zipWith(zip.Store, members) }

func zipWith(method uint16, members []string) []byte {
	var file bytes.Buffer
	writer := zip.NewWriter(&file)
	for ; len(members) > 0; members = members[2:] {
		member, err := writer.CreateHeader(&zip.FileHeader{Name: members[0], Method: method})
		if err == nil {
			_, err = io.WriteString(member, members[1])
		}
		if err != nil {
			panic(err)
		}
	}
	if err := writer.Close(); err != nil {
		panic(err)
	}
	return file.Bytes()
}

// Section returns a file's bytes for reading in any order.
func Section(file []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file)))
}

// ReadZip is Read for a format that is a zip.
func ReadZip(t T, open func(*archive.Archive, format.Options) (trace.Source, error), file []byte, opts format.Options) Result {
	t.Helper()
	return Read(t, func() (trace.Source, error) {
		opened, err := archive.Open(Section(file), nil)
		if err != nil {
			return nil, err
		}
		return open(opened, opts)
	})
}
