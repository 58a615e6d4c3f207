// Package update sorts a chip's writes into updates: the rounds of its blocks
// that belong together. Nothing else in the module groups writes.
package update

import (
	"slices"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/fit"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// Window is the time within which the datasheets want all of an update's blocks.
const Window = 30 * trace.Millisecond

// maxUpdateWrites bounds the writes remembered of an update that never ends.
const maxUpdateWrites = 16

// Write is one block's transfer.
type Write struct {
	Block      fit.Blocks
	Frame      int
	Start, End trace.Time
	// Changes is set, for Learn, if its bits differ from the block's write before.
	Changes bool
}

// Update is a run of writes that belong together.
type Update struct {
	Writes []Write
	Blocks fit.Blocks
	// Whole is set if it wrote every block.
	Whole bool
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
	Opener fit.Blocks
	// Ended is called with each update that is over. The grouper reuses its writes.
	Ended func(Update)

	open Update
	// previous holds the blocks of the update before.
	previous fit.Blocks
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
func (g *Grouper) Open() fit.Blocks { return g.open.Blocks }

// Unfinished reports whether the update under way lacks blocks that the one before had.
func (g *Grouper) Unfinished() bool { return g.open.Blocks != 0 && g.previous&^g.open.Blocks != 0 }

// Opens ends the update under way if a write does not belong to it, and
// reports whether the write begins a new one. Add must follow.
func (g *Grouper) Opens(w Write) bool {
	u := &g.open
	pause := wire.Pause(g.last, w.Start)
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
		g.end(false)
	}
	return !belongs
}

// Add takes a write, and reports whether the update now has all the blocks.
func (g *Grouper) Add(w Write, all fit.Blocks) bool {
	u := &g.open
	if u.Blocks == 0 {
		u.pause = wire.Pause(g.last, w.Start)
	}
	if len(u.Writes) == maxUpdateWrites {
		u.Writes = u.Writes[:maxUpdateWrites-1]
	}
	u.Writes = append(u.Writes, w)
	u.Blocks |= w.Block
	g.last = w.End
	u.Opened = u.Opened || w.Block == g.Opener
	if all == 0 || all&^u.Blocks != 0 {
		return false
	}
	if _, pause := u.longestPause(); pause > Window {
		g.late = true
	} else {
		g.end(true)
	}
	return true
}

// longestPause returns the last of the longest pauses, and the write after it.
func (u *Update) longestPause() (index int, pause trace.Time) {
	for i := 1; i < len(u.Writes); i++ {
		if p := wire.Pause(u.Writes[i-1].End, u.Writes[i].Start); p >= pause {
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
		g.end(true)
		return
	}
	g.open.Writes = g.open.Writes[:index]
	g.open.Blocks = 0
	for _, w := range g.open.Writes {
		g.open.Blocks |= w.Block
	}
	g.open.Opened = g.open.Opened && !g.first
	g.end(false)
	g.open = tail
}

// Drop forgets the update under way, one of whose writes was broken.
func (g *Grouper) Drop() {
	if g.late {
		g.Close()
	}
	g.forget()
	g.first = true
}

// Close judges a slow update that was waiting for another write. An unfinished
// one is not judged: the capture may have cut it.
func (g *Grouper) Close() {
	if g.late {
		g.late = false
		g.end(true)
	}
}

func (g *Grouper) end(whole bool) {
	// The capture may have begun inside its first update.
	if g.open.Opened || !g.first {
		g.open.Whole = whole
		g.Ended(g.open)
	}
	g.forget()
}

func (g *Grouper) forget() {
	g.previous = g.open.Blocks
	g.open = Update{Writes: g.open.Writes[:0]}
	g.first = false
}
