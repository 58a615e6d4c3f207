package check

import (
	"github.com/ccbdecode/ccbdecode/capture/trace"
	"github.com/ccbdecode/ccbdecode/decode/internal/device"
	"github.com/ccbdecode/ccbdecode/decode/internal/wire"
)

// hooks has, for each function that a [Rule] can have, those of the rules that do.
type hooks struct {
	anyFrame, frame, write, read, answer, garbled calls[*Frame]

	update         calls[*device.Update]
	block, control calls[*block]
	flaw           calls[Flaw]
	busEnd         calls[trace.Time]
	edge           calls[wire.Edge]
	end            calls[device.State]
}

func (h *hooks) add(p *pass) {
	r := p.rule
	h.anyFrame.add(p, r.anyFrame)
	h.flaw.add(p, r.flaw)
	h.busEnd.add(p, r.busEnd)
	h.frame.add(p, r.frame)
	h.write.add(p, r.write)
	h.read.add(p, r.read)
	h.answer.add(p, r.answer)
	h.garbled.add(p, r.garbled)
	h.update.add(p, r.update)
	h.block.add(p, r.block)
	h.control.add(p, r.control)
	h.edge.add(p, r.edge)
	h.end.add(p, r.end)
}

// calls are rules' functions for one kind of subject, each with its pass.
type calls[T any] []call[T]

type call[T any] struct {
	pass  *pass
	check func(*pass, T)
}

func (c *calls[T]) add(p *pass, check func(*pass, T)) {
	if check != nil {
		*c = append(*c, call[T]{p, check})
	}
}

func (c calls[T]) run(subject T) {
	for _, each := range c {
		each.check(each.pass, subject)
	}
}
