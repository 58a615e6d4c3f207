package tomlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/ccbdecode/ccbdecode/internal/safe"
)

// explain rewrites the library's error for someone who knows neither Go nor
// TOML's grammar.
func (f *File) explain(err error, target reflect.Type) error {
	if strict, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := &strict.Errors[0]
		line, _ := first.Position()
		return f.errorAt(line, f.unknownKey(first, target))
	}
	decode, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return f.errorAt(0, err)
	}
	line, _ := decode.Position()
	message := strings.TrimPrefix(decode.Error(), "toml: ")
	if strings.HasPrefix(message, "cannot decode TOML array") && f.offsetOf(decode) == 0 {
		// The library gives a list inside a list no position.
		if offset, nested := f.firstNestedList(); nested {
			return f.errorAt(f.lineOf(offset), errors.New("this key takes no list inside a list; remove the inner brackets"))
		}
	}
	found, _ := utf8.DecodeRune(f.text[f.offsetOf(decode):])
	plain := cmp.Or(wrongType(message), wrongSyntax(message, found))
	return f.errorAt(line, errors.New(safe.Text(fmt.Sprintf("%.200s", plain))))
}

func (f *File) offsetOf(err *toml.DecodeError) int {
	line, column := err.Position()
	rest := f.text
	for range line - 1 {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	return min(len(f.text), len(f.text)-len(rest)+column-1)
}

func wrongType(message string) string {
	found, target, mismatch := strings.Cut(message, " into ")
	if found, isValue := strings.CutPrefix(found, "cannot decode TOML "); mismatch && isValue {
		return fmt.Sprintf("this key takes %s, not a TOML %s", typeInWords(target[strings.LastIndex(target, " ")+1:]), found)
	}
	if strings.HasPrefix(message, "cannot store an array table in a map") || strings.HasPrefix(message, "cannot store an array table in a struct") {
		return "this table comes once; write its name in single brackets"
	}
	if strings.HasPrefix(message, "cannot store ") {
		return "this key takes a value after =, not a table"
	}
	return ""
}

func typeInWords(goType string) string {
	switch kind := strings.TrimPrefix(goType, "*"); {
	case strings.HasPrefix(kind, "[]"):
		return "a list"
	case kind == "string":
		return "text in quotes"
	case kind == "bool":
		return "true or false"
	case strings.HasPrefix(kind, "int"), strings.HasPrefix(kind, "uint"):
		return "a whole number"
	case strings.HasPrefix(kind, "float"):
		return "a number"
	default:
		return "a table"
	}
}

// wrongSyntax explains a message about the character found. The library names
// only the first byte of it.
func wrongSyntax(message string, found rune) string {
	switch {
	case strings.ContainsRune("“”„‘’«»", found):
		return fmt.Sprintf(`%c is a word processor's quote; type a plain " instead`, found)
	case found > unicode.MaxASCII && (unicode.IsSpace(found) || !unicode.IsGraphic(found)):
		return fmt.Sprintf("there is an invisible character here, %U, as in text copied from a page; type the line again", found)
	case found == '`' && strings.Contains(message, "start of key"):
		return "``` is Markdown, not TOML; remove the line"
	case strings.HasSuffix(message, "at start of value"):
		return "a value is text in quotes, a number, true or false in lower case, a [list] or a {table}"
	case strings.Contains(message, "escape"):
		return message + `; put text with a \ in 'single quotes'`
	case found > unicode.MaxASCII && found != utf8.RuneError && strings.Contains(message, "key"):
		return fmt.Sprintf("a key with %q in it needs quotes", found)
	case message == "expected '=' after key":
		return `expected = after the key, as in name = "text"`
	default:
		return message
	}
}

// unknownKey names the first part of the key that the target lacks, and the
// keys that it has there. The library's own path skips inline tables.
func (f *File) unknownKey(err *toml.DecodeError, target reflect.Type) error {
	var path []string
	place := f.offsetOf(err)
	for key, offset := range f.keys() {
		if offset > place {
			break
		}
		path = key
	}
	for _, name := range path {
		for target.Kind() == reflect.Pointer {
			target = target.Elem()
		}
		if target.Kind() == reflect.Slice {
			target = target.Elem()
			if _, err := strconv.Atoi(name); err == nil {
				continue
			}
		}
		if target.Kind() == reflect.Map {
			target = target.Elem()
		} else if target.Kind() == reflect.Struct {
			names, types := fieldsOf(target)
			index := slices.Index(names, strings.ToLower(name))
			if index < 0 {
				return fmt.Errorf("unknown key %.40q; the keys here are %s", name, strings.Join(names, ", "))
			}
			target = types[index]
		}
	}
	return fmt.Errorf("unknown key %.40q", strings.Join(err.Key(), "."))
}

func fieldsOf(table reflect.Type) (names []string, types []reflect.Type) {
	for _, field := range reflect.VisibleFields(table) {
		tag, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
		if field.IsExported() && !field.Anonymous && tag != "-" {
			names, types = append(names, strings.ToLower(cmp.Or(tag, field.Name))), append(types, field.Type)
		}
	}
	return names, types
}
