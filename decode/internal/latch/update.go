package latch

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
)

// Window is the time within which the datasheets want all of an update's blocks.
const Window = 30 * trace.Millisecond

// maxUpdateWrites bounds the writes remembered of an update that never ends.
const maxUpdateWrites = 16

// Write is one block's transfer.
type Write struct {
	Block      Blocks
	Frame      int
	Start, End trace.Time
}

// Update is a run of writes that belong together.
type Update struct {
	Writes []Write
	Blocks Blocks
	// Opened is set if it began as this firmware's updates do, so that the
	// capture cannot have missed its start.
	Opened bool
	// pause is the rest before it.
	pause trace.Time
}

// Start is the update's first CE rise.
func (u *Update) Start() trace.Time { return u.Writes[0].Start }

// End is the update's last CE fall.
func (u *Update) End() trace.Time { return u.Writes[len(u.Writes)-1].End }

// Grouper sorts a chip's writes into updates.
type Grouper struct {
	// Opener is the block with which this firmware opens an update.
	Opener Blocks
	// Whole is called with each update that wrote every block, and Partial with
	// each that did not. The grouper reuses the update.
	Whole, Partial func(*Update)

	open Update
	// previous holds the blocks of the update before.
	previous Blocks
	// late is set while open is whole but slow, and the next write may yet show
	// that the writes after its longest pause began another update.
	late bool
	// last is when the latest write ended, or the capture began.
	last  trace.Time
	first bool
}

// Begin tells the grouper when the capture starts.
func (g *Grouper) Begin(start trace.Time) { g.last, g.first = start, true }

// Open returns the blocks of the update under way.
func (g *Grouper) Open() Blocks { return g.open.Blocks }

// Unfinished reports whether the update under way lacks blocks that the one before had.
func (g *Grouper) Unfinished() bool { return g.open.Blocks != 0 && g.previous&^g.open.Blocks != 0 }

// Opens ends the update under way if a write does not belong to it, and
// reports whether the write begins a new one. Add must follow.
func (g *Grouper) Opens(w Write) bool {
	u, pause := &g.open, w.Start-g.last
	if g.late {
		g.settleLate(w, pause)
	}
	if u.Blocks == 0 {
		return true
	}
	repeats := u.Blocks&w.Block != 0
	belongs := u.Opened || !repeats
	if w.Block == g.Opener {
		// In a changed order it may come second, hard on the heels of the first.
		belongs = !repeats && pause < u.pause/2 && w.End-u.Start() <= Window
	}
	if !belongs {
		g.end(g.Partial)
	}
	return !belongs
}

// Add takes a write, and reports whether the update now has all the blocks.
func (g *Grouper) Add(w Write, all Blocks) bool {
	u := &g.open
	if u.Blocks == 0 {
		u.pause = w.Start - g.last
	}
	if len(u.Writes) == maxUpdateWrites {
		u.Writes = u.Writes[:maxUpdateWrites-1]
	}
	u.Writes, u.Blocks, g.last = append(u.Writes, w), u.Blocks|w.Block, w.End
	u.Opened = u.Opened || w.Block == g.Opener
	if all == 0 || all&^u.Blocks != 0 {
		return false
	}
	if _, pause := u.longestPause(); pause > Window {
		g.late = true
	} else {
		g.end(g.Whole)
	}
	return true
}

// longestPause returns the last of the longest pauses, and the write after it.
func (u *Update) longestPause() (index int, pause trace.Time) {
	for i := 1; i < len(u.Writes); i++ {
		if p := u.Writes[i].Start - u.Writes[i-1].End; p >= pause {
			index, pause = i, p
		}
	}
	return index, pause
}

func (g *Grouper) settleLate(next Write, pause trace.Time) {
	g.late = false
	index, longest := g.open.longestPause()
	tail := Update{Writes: slices.Clone(g.open.Writes[index:]), pause: longest}
	for _, w := range tail.Writes {
		tail.Blocks |= w.Block
	}
	if pause >= longest/2 || tail.Blocks&next.Block != 0 || next.End-tail.Start() > Window {
		g.end(g.Whole)
		return
	}
	g.open.Writes, g.open.Blocks = g.open.Writes[:index], 0
	for _, w := range g.open.Writes {
		g.open.Blocks |= w.Block
	}
	g.open.Opened = g.open.Opened && !g.first
	g.end(g.Partial)
	g.open = tail
}

// Drop forgets the update under way, one of whose writes was broken.
func (g *Grouper) Drop() {
	if g.late {
		g.Close()
	}
	g.end(func(*Update) {})
	g.first = true
}

// Close judges a slow update that was waiting for another write. An unfinished
// one is not judged: the capture may have cut it.
func (g *Grouper) Close() {
	if g.late {
		g.late = false
		g.end(g.Whole)
	}
}

func (g *Grouper) end(tell func(*Update)) {
	// The capture may have begun inside its first update.
	if g.open.Blocks != 0 && (g.open.Opened || !g.first) {
		tell(&g.open)
	}
	g.previous = g.open.Blocks
	g.open, g.first = Update{Writes: g.open.Writes[:0]}, false
}

// Learn takes the first writes, before they are added. From their pauses it
// finds this firmware's opener, and whether the first of them begins an update.
func (g *Grouper) Learn(writes []Write) {
	if len(writes) == 0 {
		return
	}
	pauses := map[Blocks][]trace.Time{}
	var longest trace.Time
	for i := 1; i < len(writes); i++ {
		pause := writes[i].Start - writes[i-1].End
		pauses[writes[i].Block], longest = append(pauses[writes[i].Block], pause), max(longest, pause)
	}
	// Where pauses are rare, the first write opens an update if the longest comes before its block.
	rested := (writes[0].Start-g.last)/2 > longest ||
		slices.Contains(pauses[writes[0].Block], longest) && longest/2 > writes[0].End-writes[0].Start
	if opener, found := afterLongestPauses(pauses, writes[0].End-writes[0].Start); found && len(pauses[g.Opener]) > 0 {
		g.Opener = opener
	} else if rested {
		g.Opener = writes[0].Block
	}
	if rest, whole := restAfterFirstRound(writes); whole {
		g.last = min(g.last, writes[0].Start-rest)
	}
}

// afterLongestPauses returns the block that usually follows a much longer pause
// than any other does. A pause as short as a write may be just a key read.
func afterLongestPauses(pauses map[Blocks][]trace.Time, write trace.Time) (opener Blocks, found bool) {
	var longest, second trace.Time
	for block, times := range pauses {
		slices.Sort(times)
		median := times[len(times)/2]
		if second = max(second, min(median, longest)); median > longest {
			opener, longest = block, median
		}
	}
	return opener, len(pauses) > 1 && max(second, write) < longest/2
}

// restAfterFirstRound reports whether the first writes hold each block once and
// then rest for longer than between any two of them, and for how long.
func restAfterFirstRound(writes []Write) (rest trace.Time, whole bool) {
	var all, seen Blocks
	for _, w := range writes {
		all |= w.Block
	}
	var longest trace.Time
	for i, w := range writes {
		if seen&w.Block != 0 {
			break
		}
		if seen, rest = seen|w.Block, Window; i+1 < len(writes) {
			rest = writes[i+1].Start - w.End
		}
		if seen == all {
			return rest, rest/2 > longest
		}
		longest = max(longest, rest)
	}
	return 0, false
}
