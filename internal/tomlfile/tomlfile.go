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
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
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
	if len(data) > maxSize {
		return nil, fmt.Errorf("%s: larger than 1 MiB, the most that a TOML file may be", name)
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if !bytes.Contains(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	file := &File{name: name, text: text}
	for number, line := range bytes.Split(text, []byte("\n")) {
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, file.errorAt(number+1, errors.New("this is not UTF-8 text; save the file as UTF-8"))
		}
	}
	var head struct{ Format int }
	if toml.Unmarshal(text, &head) == nil && head.Format > Version {
		return nil, file.At(fmt.Errorf("format %d needs a newer ccbdecode; this one reads format %d", head.Format, Version), "format")
	}
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(target); err != nil {
		return nil, file.explain(err)
	}
	return file, nil
}

func (f *File) explain(err error) error {
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := &strict.Errors[0]
		line, _ := first.Position()
		return f.errorAt(line, fmt.Errorf("unknown key %q", strings.Join(first.Key(), ".")))
	}
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := decode.Position()
		return f.errorAt(line, errors.New(plainWords(decode.Error())))
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

// plainWords rewrites the library's messages that speak of Go types.
func plainWords(message string) string {
	message = strings.TrimPrefix(message, "toml: ")
	found, target, mismatch := strings.Cut(strings.TrimPrefix(message, "cannot decode TOML "), " into ")
	if !mismatch {
		return message
	}
	wanted := "a table"
	switch kind := strings.TrimPrefix(target[strings.LastIndex(target, " ")+1:], "*"); {
	case strings.HasPrefix(kind, "[]"):
		wanted = "a list"
	case kind == "string":
		wanted = "text in quotes"
	case kind == "bool":
		wanted = "true or false"
	case strings.Contains(kind, "int"):
		wanted = "a whole number"
	}
	return fmt.Sprintf("this key takes %s, not a TOML %s", wanted, found)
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

// Line returns the line of the key at path, or of its nearest parent in the
// file, or 0.
func (f *File) Line(path ...string) int {
	var parser unstable.Parser
	parser.Reset(f.text)
	bestLine, bestDepth := 0, 0
	var visit func(parent []string, node *unstable.Node)
	enter := func(parent []string, node *unstable.Node) (key []string, line int) {
		key = parent[:len(parent):len(parent)]
		for parts := node.Key(); parts.Next(); {
			key = append(key, string(parts.Node().Data))
			line = parser.Shape(parts.Node().Raw).Start.Line
		}
		return key, line
	}
	consider := func(key []string, line int) {
		depth := 0
		for depth < min(len(key), len(path)) && key[depth] == path[depth] {
			depth++
		}
		if depth > bestDepth {
			bestLine, bestDepth = line, depth
		}
	}
	visit = func(parent []string, node *unstable.Node) {
		if node.Kind == unstable.KeyValue {
			key, line := enter(parent, node)
			consider(key, line)
			visit(key, node.Value())
			return
		}
		for index, children := 0, node.Children(); children.Next(); index++ {
			key, child := parent, children.Node()
			if node.Kind == unstable.Array {
				key = append(parent[:len(parent):len(parent)], strconv.Itoa(index))
				if child.Raw.Length > 0 {
					consider(key, parser.Shape(child.Raw).Start.Line)
				}
			}
			visit(key, child)
		}
	}
	var table []string
	lengths := map[string]int{}
	for parser.NextExpression() {
		node := parser.Expression()
		if node.Kind == unstable.KeyValue {
			visit(table, node)
			continue
		}
		header, line := enter(nil, node)
		table = indexed(header, node.Kind == unstable.ArrayTable, lengths)
		consider(table, line)
	}
	return bestLine
}

// indexed puts into a table's header the index of each array of tables on its
// way. lengths counts the elements of those seen so far.
func indexed(header []string, appends bool, lengths map[string]int) []string {
	var path []string
	for i, part := range header {
		path = append(path, part)
		array := strings.Join(path, "\x00")
		if appends && i == len(header)-1 {
			lengths[array]++
		}
		if lengths[array] > 0 {
			path = append(path, strconv.Itoa(lengths[array]-1))
		}
	}
	return path
}
