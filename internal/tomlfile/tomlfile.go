// Package tomlfile reads the TOML files that users write: strictly, in the
// encodings that editors save, and with the line in every error.
package tomlfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxSize is far above any real file; it stops a capture given by mistake.
const maxSize = 1 << 20

// Version is the newest value of the optional top-level key "format" that
// this release reads.
const Version = 1

// File is a decoded file, kept to place later errors on their lines.
type File struct {
	name string
	text []byte
}

// Load reads the file at path into target. Unknown keys are errors. T needs
// a field for the key "format".
func Load[T any](path string, target *T) (*File, error) {
	data, err := read(path)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return Parse(path, data, target)
}

func read(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxSize+1))
}

// Parse is Load for a file already read; name is for messages.
func Parse[T any](name string, data []byte, target *T) (*File, error) {
	file := &File{name: name}
	if err := file.setText(data); err != nil {
		return nil, err
	}
	if err := file.checkKeys(); err != nil {
		return nil, err
	}
	var head struct{ Format int }
	if toml.Unmarshal(file.text, &head) == nil && head.Format > Version {
		return nil, file.At(fmt.Errorf("format %d needs a newer ccbdecode; this one reads format %d", head.Format, Version), "format")
	}
	return ParseOwn(name, file.text, target)
}

// ParseOwn is Parse for a file that ships with the program. It takes less than
// half the time, as it leaves the guards against users' slips to the tests.
func ParseOwn[T any](name string, text []byte, target *T) (*File, error) {
	file := &File{name: name, text: text}
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(target); err != nil {
		return nil, file.explain(err, reflect.TypeFor[T]())
	}
	return file, nil
}

func (f *File) setText(data []byte) (err error) {
	if len(data) > maxSize {
		return f.errorAt(0, errors.New("larger than 1 MiB, the most that a TOML file may be"))
	}
	if f.text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data); err != nil {
		return f.errorAt(0, err)
	}
	if len(bytes.TrimSpace(f.text)) == 0 {
		return f.errorAt(0, errors.New("the file is empty"))
	}
	if !bytes.Contains(f.text, []byte("\n")) {
		f.text = bytes.ReplaceAll(f.text, []byte("\r"), []byte("\n"))
	}
	for number, line := range bytes.Split(f.text, []byte("\n")) {
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return f.errorAt(number+1, errors.New("this is not UTF-8 text; save the file as UTF-8"))
		}
	}
	return nil
}

func (f *File) errorAt(line int, err error) error {
	if line == 0 {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	return fmt.Errorf("%s: line %d: %w", f.name, line, err)
}

// At returns err with the file's name and the line of the key at path. An
// index into an array of tables is a path element: "cell", "2", "a".
func (f *File) At(err error, path ...string) error { return f.errorAt(f.Line(path...), err) }
