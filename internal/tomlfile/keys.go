package tomlfile

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// Limits far above any real file. The library's time grows with the square of
// the number of keys.
const (
	maxKeys  = 20000
	maxDepth = 16
	maxName  = 256
)

// Line returns the line of the key at path, or of its nearest parent in the
// file, or 0. As in decoding, letter case does not matter.
func (f *File) Line(path ...string) int {
	bestOffset, bestDepth := 0, 0
	for key, offset := range f.keys() {
		depth := 0
		for depth < min(len(key), len(path)) && strings.EqualFold(key[depth], path[depth]) {
			depth++
		}
		if depth > bestDepth {
			bestOffset, bestDepth = offset, depth
		}
	}
	if bestDepth == 0 {
		return 0
	}
	return f.lineOf(bestOffset)
}

func (f *File) lineOf(offset int) int { return 1 + bytes.Count(f.text[:offset], []byte("\n")) }

// checkKeys refuses keys that differ only in letter case: decoding would let
// one overwrite the other.
func (f *File) checkKeys() error {
	spellings, count := map[string]string{}, 0
	for key, offset := range f.keys() {
		if count++; count > maxKeys || len(key) > maxDepth {
			return f.errorAt(f.lineOf(offset), fmt.Errorf("a TOML file may have %d keys and list items, nested %d deep", maxKeys, maxDepth))
		}
		for i, name := range key {
			if len(name) > maxName {
				return f.errorAt(f.lineOf(offset), fmt.Errorf("the key %.20q... is longer than %d bytes", name, maxName))
			}
			folded := strings.ToLower(strings.Join(key[:i+1], "\x00"))
			if other, seen := spellings[folded]; seen && other != name {
				return f.errorAt(f.lineOf(offset), fmt.Errorf("%.40q and %.40q are the same key; keep one spelling", other, name))
			}
			spellings[folded] = name
		}
	}
	return nil
}

// keys yields the path and the offset of each key, header and list item, up to
// the first syntax error.
func (f *File) keys() iter.Seq2[[]string, int] {
	return func(yield func([]string, int) bool) {
		var parser unstable.Parser
		var table []string
		lengths := map[string]int{}
		for parser.Reset(f.text); parser.NextExpression(); {
			node := parser.Expression()
			if node.Kind == unstable.KeyValue {
				if !visit(table, node, yield) {
					return
				}
				continue
			}
			header, offset := keyOf(nil, node)
			table = indexed(header[:min(len(header), maxDepth+1)], node.Kind == unstable.ArrayTable, lengths)
			if !yield(table, offset) {
				return
			}
		}
	}
}

func keyOf(parent []string, node *unstable.Node) (key []string, offset int) {
	key = slices.Clip(parent)
	for parts := node.Key(); parts.Next(); {
		if len(key) == len(parent) {
			offset = int(parts.Node().Raw.Offset)
		}
		key = append(key, string(parts.Node().Data))
	}
	return key, offset
}

func visit(parent []string, node *unstable.Node, yield func([]string, int) bool) bool {
	if node.Kind == unstable.KeyValue {
		key, offset := keyOf(parent, node)
		return yield(key, offset) && visit(key, node.Value(), yield)
	}
	for index, children := 0, node.Children(); children.Next(); index++ {
		key, child := parent, children.Node()
		if node.Kind == unstable.Array {
			key = append(slices.Clip(parent), strconv.Itoa(index))
			if (child.Raw.Length > 0 || len(key) > maxDepth) && !yield(key, int(child.Raw.Offset)) {
				return false
			}
		}
		if !visit(key, child, yield) {
			return false
		}
	}
	return true
}

// firstNestedList returns the offset of the first key whose list holds a list.
func (f *File) firstNestedList() (offset int, found bool) {
	var parser unstable.Parser
	for parser.Reset(f.text); !found && parser.NextExpression(); {
		offset, found = nestedList(parser.Expression(), 0)
	}
	return offset, found
}

func nestedList(node *unstable.Node, keyOffset int) (int, bool) {
	if node.Kind == unstable.KeyValue {
		_, keyOffset = keyOf(nil, node)
	}
	for children := node.Children(); children.Next(); {
		if node.Kind == unstable.Array && children.Node().Kind == unstable.Array {
			return keyOffset, true
		}
		if offset, found := nestedList(children.Node(), keyOffset); found {
			return offset, true
		}
	}
	return 0, false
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
