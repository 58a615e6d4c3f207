package report

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/safe"
)

// jsonLine builds one JSON object from parts. A timeline gives hundreds of bits and
// segments in each, which reflection is too slow for, so those are appended as text.
// Each key is written with a comma before it.
type jsonLine struct {
	bytes.Buffer
	encoder *json.Encoder
}

func newJSONLine() *jsonLine {
	l := &jsonLine{}
	l.encoder = safe.NewJSONEncoder(l)
	return l
}

// addFields adds the fields of a struct, of which at least one is not omitted.
func addFields[T any](l *jsonLine, fields T) {
	start := l.Len()
	_ = l.encoder.Encode(fields) // Our structs can all be encoded.
	l.Bytes()[start] = ','
	l.Truncate(l.Len() - len("}\n"))
}

func (l *jsonLine) addKey(key string) {
	l.WriteString(`,"`)
	l.WriteString(key)
	l.WriteString(`":`)
}

func (l *jsonLine) addLevels(key string, levels chip.Bits) {
	l.addKey(key)
	l.WriteByte('"')
	l.WriteString(string(levels))
	l.WriteByte('"')
}

// addList adds a list of what spell appends for each bit.
func (l *jsonLine) addList(key string, bits []chip.Bit, spell func([]byte, chip.Bit) []byte) {
	l.addKey(key)
	text := append(l.AvailableBuffer(), '[')
	for i, bit := range bits {
		if i > 0 {
			text = append(text, ',')
		}
		text = spell(text, bit)
	}
	l.Write(append(text, ']'))
}

func appendNumber(text []byte, bit chip.Bit) []byte { return strconv.AppendInt(text, int64(bit), 10) }

// finish returns the object as a line, which holds until the next is begun.
func (l *jsonLine) finish() []byte {
	l.WriteString("}\n")
	line := l.Bytes()
	line[0] = '{'
	l.Reset()
	return line
}
