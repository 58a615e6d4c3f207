package hexlog

import (
	"fmt"
	"math/bits"
	"strings"
	"testing"

	"github.com/ccbdecode/ccbdecode/capture/internal/sourcetest"
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/chip"
)

// update is a PT6553's three blocks: DD is 00, 01 and 10, in the last two bits.
var update = [][]byte{
	{0x42, 0x39, 0x6B, 0x99, 0xFF, 0x8F, 0x00, 0x00},
	{0x42, 0x23, 0xC1, 0x0D, 0x78, 0x0C, 0x02, 0x80},
	{0x42, 0x98, 0x80, 0xE9, 0x0A, 0x90, 0x03, 0x40},
}

func read(t sourcetest.T, text string, options Options) sourcetest.Result {
	return sourcetest.Read(t, func() (trace.Source, error) { return Open(strings.NewReader(text), options) })
}

// spelled returns each frame as its line, its address's bits and its data's.
func spelled(r sourcetest.Result) []string {
	var frames []string
	var text string
	var before trace.Levels
	for _, change := range r.Changes {
		switch rose := change.Levels &^ before; {
		case rose&cl != 0:
			text += fmt.Sprint(change.Levels & di / di)
		case rose&ce != 0:
			text += " "
		case before&^change.Levels&ce != 0:
			frames = append(frames, fmt.Sprint(change.Time.Line(), ": ", text))
			text = ""
		}
		before = change.Levels
	}
	return frames
}

func onWire(line int, bytes []byte) string {
	text := fmt.Sprintf("%d: %08b ", line, bits.Reverse8(bytes[0]))
	for _, b := range bytes[1:] {
		text += fmt.Sprintf("%08b", bits.Reverse8(b))
	}
	return text
}

// style prints a frame. N in its lead stands for a count, which comes to look like an address.
type style struct{ lead, address, first, later, end string }

func (s style) print(number int, frame []byte, order Order) string {
	text := strings.ReplaceAll(s.lead, "N", fmt.Sprint(number))
	for i, b := range frame {
		if order == MSBFirst {
			b = bits.Reverse8(b)
		}
		text += fmt.Sprintf([]string{s.address, s.first, s.later}[min(i, 2)], b)
	}
	return text + s.end
}

func styles() []style {
	all := []style{
		{"", "ADD=%02X", " DATA=%02X", " %02X", "\n"}, {"", "A=%X", " D=%X", ",%X", "\r\n"}, {"", "A: %X", " D: %X", " %X", "\n"},
		{"", "Addr: 0x%02X", " Len: 7 Data: 0x%02X", " 0x%02X", "\n"}, {"", "[%02X]", " %02X", " %02X", " (7 bytes)\n"},
		{"", "%02X", " %02X", "%02X", "\n"}, {"", "%02X", ": %02X", " %02X", " OK\n"}, {"", "%02X", " | %02X", " %02X", "  // be 12 34\n"},
		{"", "{0x%02X", ", 0x%02X", ", 0x%02X", "},\n"}, {"", "%02Xh", " %02Xh", " %02Xh", "\r"}, {"", "%02X", " -> %02X", " %02X", "\n"},
		{"\x1b[0;32mI (N) ccb: ", "%02x", " %02x", " %02x", "\x1b[0m\n"}, {"", "%02X", " %02X", " %02X", " 56 bits\n"},
		{"", "(%02X)", "(%02X)", "(%02X)", "\n"}, {"", "<%02X>", " %02X", " %02X", "\n"}, {"", "%02X", " = %02X", " %02X", "\n"},
		{"", "#%02X", " #%02X", " #%02X", "\n"}, {"", "%02X", " [%02X", " %02X", "]\n"}, {"", "%02X", " %02X", " %02X", " block 1\n"},
		{"", "%02X", " %02X", " %02X", " crc 3A\n"}, {"", "%02X", " %02X", " %02X", " 12ms\n"}, {"", `"%02X"`, `,,"%02X"`, `,"%02X"`, ",\n"},
	}
	for _, lead := range []string{"", "12:34:N.789 -> ", "12:N:42 ", "[N] ", "[10N] ", "Frame N: ", "N ", "N,", "N.042\t", "2024-01-05 12:42:N ", "CE ", "t=N ms: ", "RX> ", "23.12.2026 19:01:N.123 "} {
		for _, digits := range []string{"%02X", "%x", "0x%02X", "0x%X", "$%02x"} {
			for _, gap := range []string{" ", ",", ", ", ";", "\t", ":", "-", ".", "|", "_", "/", ""} {
				if gap != "" || digits != "%x" {
					all = append(all, style{lead, digits, gap + digits, gap + digits, gap + "\r\n"})
				}
			}
		}
	}
	return all
}

func TestLogsAreReadAsTheyArePrinted(t *testing.T) {
	for _, s := range styles() {
		for _, order := range orders {
			text := "CCB sniffer v1.2, 115200 baud\n"
			var want []string
			for i := range 6 {
				text += s.print(39+i, update[i%3], order) + "a bad face 12\n"
				want = append(want, onWire(2+2*i, update[i%3]))
			}
			got := read(t, text, Options{})
			if !Sniff([]byte(text), nil) || got.Err != nil || fmt.Sprint(spelled(got)) != fmt.Sprint(want) || len(got.Info.Notes) != 1 {
				t.Errorf("%s, %q: %v %q %q", string(order), s.print(39, update[0], order), got.Err, spelled(got), got.Info.Notes)
				break
			}
			got.Noted(t, order.String())
		}
	}
}

const three = "42 39 6B 99 FF 8F 00 00\n42 23 C1 0D 78 0C 02 80\n42 98 80 E9 0A 90 03 40\n"

func TestEveryFrameIsKeptWhateverItsLengthOrAddress(t *testing.T) {
	for _, frame := range [][]byte{
		{0x42, 0x42, 0x39, 0x6B, 0x99, 0xFF, 0x8F, 0, 0}, {0x42, 0x39}, {0x42, 1, 2, 0x28, 4, 5, 6}, {0x77, 1, 2, 3, 4}, {0x28, 0x1C, 0xC4, 0x13}, {0x43, 0, 1, 0, 0},
	} {
		got := spelled(read(t, three+fmt.Sprintf("% X\n", frame), Options{}).Clean(t))
		sourcetest.Equal(t, got[3:], []string{onWire(4, frame)})
	}
}

func TestFullwidthCharactersAreReadAsPlainOnes(t *testing.T) {
	for _, line := range []string{"４2 39 6B 99 FF 8F 00 00", "42\u300039\u30006Ｂ，99，ＦＦ，8F，００，00"} {
		got := spelled(read(t, three+line+"\n", Options{}).Clean(t))
		sourcetest.Equal(t, got[3:], []string{onWire(4, []byte{0x42, 0x39, 0x6B, 0x99, 0xFF, 0x8F, 0, 0})})
	}
}

func TestDamagedLinesAreLeftOutWithANote(t *testing.T) {
	for _, line := range []string{"42 39 6G 99 FF 8F 00 00\n", "42 39 6B \xff\xfe FF 8F 00 00\n", "42 39 6B timeout FF 8F 00 00\n", "42 39 6B 99FF 8F 00 00\n", "42 39 6B 99 FF 8F 00 0x0Z\n", "42 39 6B 99 F"} {
		got := read(t, three+line, Options{}).Clean(t)
		sourcetest.Equal(t, len(spelled(got)), 3)
		got.Noted(t, "left out 1 line with bytes but no readable frame, from line 4")
	}
}

func TestOrderIsAskedForWhereBothFit(t *testing.T) {
	const text = "42 39 6B 99 FF 8F 00 00\n"
	read(t, text, Options{}).Failed(t, "Options.BitOrder")
	sourcetest.Equal(t, spelled(read(t, text, Options{Order: LSBFirst}).Clean(t)), []string{onWire(1, update[0])})
	read(t, text, Options{Order: "big"}).Failed(t, "lsb or msb")
}

func TestAFirmwaresWrongFixedBitsDoNotTurnTheOrder(t *testing.T) {
	// A PT6584's last block has 52 display bits, and this driver sets 56. Read backwards, all are clean writes of block 00.
	var text string
	for i := range 20 {
		for _, dd := range []int{0x00, 0x80, 0x40} {
			text += fmt.Sprintf("42 FF FF FF FF FF FF FF 00 %02X\n", dd)
		}
		text += fmt.Sprintf("42 %02X FF FF FF FF FF FF 00 C0\n", i)
	}
	read(t, text, Options{}).Clean(t).Noted(t, "least significant")
}

func TestAnAddressTellsTheOrder(t *testing.T) {
	data := strings.Repeat(" 01", 19) + " 00\n"
	read(t, "41"+data, Options{}).Clean(t).Noted(t, "least significant")
	read(t, "82"+data, Options{}).Clean(t).Noted(t, "most significant")
}

func TestFramesThatAreNoWholeBytesLoseTheirFilling(t *testing.T) {
	// The LC7821's address is AH, in 4 bits.
	sourcetest.Equal(t, spelled(read(t, "0A 81\n", Options{Order: LSBFirst}).Clean(t)), []string{"1: 0101 10000001"})
	sourcetest.Equal(t, spelled(read(t, "05 81\n", Options{Order: MSBFirst}).Clean(t)), []string{"1: 0101 10000001"})
	own := &chip.Chip{Address: 0x51, AddressBits: 8, FrameBits: 20, Layouts: []*chip.Layout{{}}}
	for _, text := range []string{"8A FF 00 B0\n", "8A FF 00 0B\n"} {
		got := read(t, text, Options{Order: MSBFirst, Chips: []*chip.Chip{own}}).Clean(t)
		sourcetest.Equal(t, spelled(got), []string{"1: 10001010 11111111000000001011"})
	}
}

func TestALogWithoutLettersIsRecognised(t *testing.T) {
	for _, text := range []string{"1 42 1 0 0 0 0 0 0\n2 42 0 0 0 0 0 0 80\n", "42,0,0,0,0,0,0,0\n42,0,0,0,0,0,0,1\n42,0,0,0,0,0,0,2\n"} {
		if !Sniff([]byte(text), nil) {
			t.Errorf("%q is not taken for a log", text)
		}
	}
}

func TestOtherTextIsNoLog(t *testing.T) {
	var counted, volts, counts strings.Builder
	for i := range 200 {
		fmt.Fprintf(&counted, "%d 1 0 1 1 0 0 1\n", i+40)
		fmt.Fprintf(&volts, "0.%02d,3.28,0.42,3.30,0.28\n", i)
		fmt.Fprintf(&counts, "%d,28,%d,41,3\n", i, 40+i%4)
	}
	for _, text := range []string{
		counted.String(), counted.String()[:64], volts.String(), counts.String(),
		"We add 42 bad beef to a face, be it 41 or 43.\nIn 1982 42 of 56 were dead.\n", "28 12 20 26\n",
		"Notes\nIt sends 42 39 6B 99 FF 8F 00 00 at the start.\n", three + strings.Repeat("Those are the frames.\n", 30),
		"00000000  7f 45 4c 46 02 01 01 00  00 00 00 00 00 00 00 00\n", "mac 42:1a:2b:3c:4d:5e\n",
		"    1   0.000 100 s  write   42H  00   56  39 6B 99 FF 8F 00 00  D1-D42\n    2  line 2  write   42H  00   56  39 6B 99 FF 8F 00 00\n",
	} {
		if Sniff([]byte(text), nil) {
			t.Errorf("%.60q is taken for a log", text)
		}
	}
	read(t, "hello\n", Options{}).Failed(t, "no line holds a frame")
}

func FuzzLog(f *testing.F) {
	for i, s := range styles() {
		if i < 20 || i%37 == 0 {
			f.Add(s.print(1, update[1], LSBFirst)+s.print(2, update[2], LSBFirst), i%2 == 0)
		}
	}
	f.Add("0A 81\n43 00 01 00 00\n28 1C C4 13\n", true)
	f.Fuzz(func(t *testing.T, text string, given bool) {
		var options Options
		if given {
			options = Options{Order: MSBFirst, Idle: chip.High}
		}
		isLog := Sniff([]byte(text), nil)
		got := read(t, text, options)
		if isLog && given && len(text) < SniffBytes && got.Err != nil {
			t.Errorf("it is recognised and then refused: %v", got.Err)
		}
		if frames, most := len(spelled(got)), strings.Count(text, "\n")+strings.Count(text, "\r")+1; frames > most {
			t.Errorf("%d lines give %d frames", most, frames)
		}
	})
}
