package report

import (
	"bytes"
	"encoding/json"
	"strconv"

	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/internal/safe"
)

// object builds one JSON object from parts. A timeline gives hundreds of bits and
// segments in each, which reflection is too slow for, so those are appended as text.
// Each key is written with a comma before it.
type object struct {
	bytes.Buffer
	encoder *json.Encoder
}

func newObject() *object {
	o := &object{}
	o.encoder = safe.NewJSONEncoder(o)
	return o
}

// addFields adds the fields of a struct, of which at least one is not omitted.
func addFields[T any](o *object, fields T) {
	start := o.Len()
	_ = o.encoder.Encode(fields) // Our structs can all be encoded.
	o.Bytes()[start] = ','
	o.Truncate(o.Len() - len("}\n"))
}

func (o *object) addKey(key string) {
	o.WriteString(`,"`)
	o.WriteString(key)
	o.WriteString(`":`)
}

func (o *object) addLevels(key string, levels chip.Bits) {
	o.addKey(key)
	o.WriteByte('"')
	o.WriteString(string(levels))
	o.WriteByte('"')
}

// addList adds a list of what spell appends for each bit.
func (o *object) addList(key string, bits []chip.Bit, spell func([]byte, chip.Bit) []byte) {
	o.addKey(key)
	text := append(o.AvailableBuffer(), '[')
	for i, bit := range bits {
		if i > 0 {
			text = append(text, ',')
		}
		text = spell(text, bit)
	}
	o.Write(append(text, ']'))
}

func appendNumber(text []byte, bit chip.Bit) []byte { return strconv.AppendInt(text, int64(bit), 10) }

// endLine returns the object as a line, which holds until the next is begun.
func (o *object) endLine() []byte {
	o.WriteString("}\n")
	line := o.Bytes()
	line[0] = '{'
	o.Reset()
	return line
}
