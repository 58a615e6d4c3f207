package main

import (
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"

	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/internal/atomicfile"
)

// liveCapture is what the next Ctrl-C ends cleanly, in place of the program.
var liveCapture atomic.Pointer[trace.Stopper]

func stopOnInterrupt(stopper trace.Stopper) { liveCapture.Store(&stopper) }

func watchSignals() {
	// A closed pipe then shows as an error in writing, and files get cleaned up.
	signal.Ignore(syscall.SIGPIPE)
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	go func() {
		for range interrupts {
			if stopper := liveCapture.Swap(nil); stopper != nil {
				(*stopper).Stop()
				continue
			}
			progress.hide()
			atomicfile.DiscardAll()
			os.Exit(int(exitInterrupted))
		}
	}()
}
