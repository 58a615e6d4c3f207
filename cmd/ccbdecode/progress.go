package main

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// patience is how long the terminal stays quiet before the bar shows.
const patience = 400 * time.Millisecond

// progress is the one bar, on standard error, for all the files being read.
var progress progressBar

type progressBar struct {
	mutex       sync.Mutex
	bar         *progressbar.ProgressBar
	quietSince  time.Time
	done, total int64
}

// track returns the function to which one file reports, or nil without a terminal.
func (p *progressBar) track() func(done, total int64) {
	if !isTerminal(os.Stderr) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	p.hide()
	var wasDone, wasTotal int64
	return func(done, total int64) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.done, p.total, wasDone, wasTotal = p.done+done-wasDone, p.total+total-wasTotal, done, total
		if time.Since(p.quietSince) >= patience {
			p.draw()
		}
	}
}

func (p *progressBar) draw() {
	total := p.total
	if p.done > total {
		total = -1 // A pipe has no length, and gets a spinner.
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription("reading"), progressbar.OptionShowBytes(true),
			progressbar.OptionSetTheme(progressbar.ThemeASCII), progressbar.OptionSetWidth(30), progressbar.OptionSpinnerType(9),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionClearOnFinish())
	} else if total > 0 && total != p.bar.GetMax64() {
		p.bar.ChangeMax64(total)
	}
	_ = p.bar.Set64(p.done) // A bar that cannot be drawn is no reason to stop.
}

// hide takes the bar off the terminal, until that has been quiet for a while again.
func (p *progressBar) hide() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.quietSince = time.Now(); p.bar != nil {
		_ = p.bar.Clear() // As in draw.
		p.bar = nil
	}
}
