package page

import (
	"encoding/json"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"github.com/ccbdecode/ccbdecode/decode"
	"github.com/ccbdecode/ccbdecode/decode/chip"
	"github.com/ccbdecode/ccbdecode/decode/panel"
	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/glass"
	"github.com/ccbdecode/ccbdecode/report/internal/phrase"
)

// stage shows one chip: its glass, its keys and its modes.
type stage struct {
	Title, Panel                     string
	HasGlass, HasSegments, HasFields bool
	// Drawings has one entry for each layout, or number of digits, that the chip has in some scene.
	Drawings []drawing
	// Now is the scene that the markup shows.
	Now      scene
	KeyLines []keyLine
	Inputs   []string

	panel  *panel.Panel
	scenes []scene
	seen   map[string]int
}

// drawing is the glass in one layout. Glass is empty without a panel.
type drawing struct {
	layout      *chip.Layout
	digits      int
	Glass, Grid []view
}

// view is a drawing for the screens that its class names, or without one for all.
type view struct {
	Class string
	SVG   template.HTML
}

// viewsOf draws a display, and again for a phone if that differs.
func viewsOf(display glass.Display) []view {
	wide := display.Fragment()
	display.Narrow = true
	if narrow := display.Fragment(); narrow != wide {
		return []view{{"wide", wide}, {"narrow", narrow}}
	}
	return []view{{SVG: wide}}
}

type keyLine struct {
	Name string
	Off  bool
	Keys []key
}

type key struct {
	Number int
	Name   string
	Down   bool
}

// scene is a state as the stage shows it.
type scene struct {
	Drawing    int        `json:"drawing"`
	Bits       chip.Bits  `json:"bits"`
	Ports      []int      `json:"ports,omitempty"`
	Scans      []int      `json:"scans,omitempty"`
	Down       []chip.Key `json:"down,omitempty"`
	LinesOff   int        `json:"linesOff,omitempty"`
	Characters []string   `json:"characters,omitempty"`
	Says       sayings    `json:"says"`
}

// sayings fill the elements whose data-say names them.
type sayings struct {
	Text    string `json:"text,omitempty"`
	Glass   string `json:"glass,omitempty"`
	Caution string `json:"caution,omitempty"`
	Modes   string `json:"modes,omitempty"`
	Control string `json:"control,omitempty"`
	Ports   string `json:"ports,omitempty"`
	Keys    string `json:"keys,omitempty"`
	Fields  string `json:"fields,omitempty"`
}

func newStage(c decode.ChipResult, p *panel.Panel) *stage {
	s := &stage{Title: printable(phrase.WithMarking(c.Chip, phrase.TitleAt(c.Chip, c.Device), c.Marking), shortText), panel: p, seen: map[string]int{}}
	s.HasGlass = c.Chip.Kind == chip.CharacterDisplay
	s.HasSegments = c.Chip.Kind == chip.SegmentDriver
	s.HasFields = len(c.Chip.Quantities) > 0
	if p != nil {
		s.Panel, s.HasGlass = printable(p.Name, shortText), p.HasGlass()
	}
	// The last state comes first, so that its layout is drawn with its bits.
	last := s.sceneOf(c.Final)
	s.Now = s.scenes[last]
	if c.Final.KeysKnown {
		s.layOutKeys(c.Chip.Keys)
	}
	return s
}

func (s *stage) layOutKeys(keys *chip.Keys) {
	for input := range keys.Inputs {
		s.Inputs = append(s.Inputs, "KI"+strconv.Itoa(input+1))
	}
	for line := range keys.Lines {
		s.KeyLines = append(s.KeyLines, keyLine{Name: printable(keys.LineName, shortText) + strconv.Itoa(line+1), Off: line < s.Now.LinesOff})
	}
	for number := chip.Key(1); int(number) <= keys.Count(); number++ {
		k := key{Number: int(number), Down: slices.Contains(s.Now.Down, number)}
		if s.panel != nil {
			k.Name = printable(s.panel.KeyName(number), shortText)
		}
		line, _ := keys.Position(number)
		s.KeyLines[line-1].Keys = append(s.KeyLines[line-1].Keys, k)
	}
}

// sceneOf returns the index of a state's scene, which it adds if it is new.
func (s *stage) sceneOf(state decode.State) int {
	display := phrase.Display(state, s.panel)
	next := scene{
		Drawing: s.drawingOf(state), Bits: display.Bits, Ports: display.PortPins, Scans: display.ScanPins,
		Down: state.Keys, LinesOff: phrase.Keypad(state, s.panel).LinesOff, Says: s.describe(state),
	}
	if state.Screen != nil {
		next.Characters = glass.ScreenCharacters(state.Screen)
	}
	// Numbers and strings always marshal.
	identity, _ := json.Marshal(next)
	index, seen := s.seen[string(identity)]
	if !seen {
		index = len(s.scenes)
		s.seen[string(identity)], s.scenes = index, append(s.scenes, next)
	}
	return index
}

func (s *stage) drawingOf(state decode.State) int {
	next := drawing{layout: state.Layout}
	if state.Screen != nil {
		next.digits = len(state.Screen.Digits)
	}
	if i := slices.IndexFunc(s.Drawings, func(d drawing) bool { return d.layout == next.layout && d.digits == next.digits }); i >= 0 {
		return i
	}
	if s.HasSegments {
		next.Grid = viewsOf(phrase.Display(state, nil))
	}
	if s.HasGlass {
		next.Glass = viewsOf(phrase.Display(state, s.panel))
	}
	s.Drawings = append(s.Drawings, next)
	return len(s.Drawings) - 1
}

func (s *stage) describe(state decode.State) sayings {
	text, _ := phrase.Text(state, s.panel)
	says := sayings{
		Text: printable(text, shortText), Glass: printable(phrase.Glass(state), shortText),
		Modes:   printable(strings.Join(phrase.Modes(state), ", "), 2*shortText),
		Control: printable(phrase.ControlBits(state), 2*shortText),
	}
	says.Fields = printable(strings.Join(phrase.Readings(state.Chip, state.Fields, false), ", "), 2*shortText)
	switch {
	case state.Suspect && state.Chip.Kind == chip.Register:
		says.Caution = "Suspect after a broken frame: the chip may hold something else."
	case state.Suspect:
		says.Caution = "Suspect after a broken frame: the real glass may differ."
	case state.InUpdate:
		says.Caution = "In update: " + phrase.InUpdate + "."
	case state.Screen != nil && len(state.Screen.Assumed) > 0:
		says.Caution = "Assumed: " + words.List(state.Screen.Assumed, "and") + "."
	}
	var ports []string
	for _, port := range state.Ports() {
		ports = append(ports, port.Name+"="+port.Level.String())
	}
	says.Ports = strings.Join(ports, " ")
	if state.KeysKnown {
		says.Keys = printable(phrase.Keys(state.Keys, s.panel), shortText)
	} else if state.Chip.Keys != nil {
		says.Keys = "unknown: no DO line"
	}
	return says
}
