package table

import (
	"errors"
	"io"
	"strings"

	"github.com/ccbdecode/ccbdecode/capture/internal/format"
	"github.com/ccbdecode/ccbdecode/capture/trace"
)

const (
	ns = trace.Nanosecond
	us = trace.Microsecond
)

// result is all that reading a table gives.
type result struct {
	atOpen, info trace.Info
	changes      []trace.Change
	err          error
}

func read(text string, options format.Options) result {
	return drain(Open(strings.NewReader(text), options))
}

func drain(source trace.Source, err error) result {
	if err != nil {
		return result{err: err}
	}
	defer source.Close()
	r := result{atOpen: source.Info()}
	for r.err == nil {
		var batch []trace.Change
		batch, r.err = source.Next()
		r.changes = append(r.changes, batch...)
	}
	if r.info = source.Info(); errors.Is(r.err, io.EOF) {
		r.err = nil
	}
	return r
}

func (r result) names() string {
	var names []string
	for _, channel := range r.info.Channels {
		names = append(names, channel.Name)
	}
	return strings.Join(names, ",")
}

func (r result) notes() string { return strings.Join(r.info.Notes, "\n") }

func (r result) message() string {
	if r.err == nil {
		return ""
	}
	return r.err.Error()
}

func (r result) edges() []int {
	edges := make([]int, len(r.info.Channels))
	for i := 1; i < len(r.changes); i++ {
		for index, channel := range r.info.Channels {
			if (r.changes[i].Levels^r.changes[i-1].Levels)&channel.Mask() != 0 {
				edges[index]++
			}
		}
	}
	return edges
}

func at(t trace.Time, levels trace.Levels) trace.Change { return trace.Change{Time: t, Levels: levels} }
