package page

import "slices"

// numbered is an item with its place in a sequence, from 0.
type numbered[T any] struct {
	number int
	item   T
}

// excerpt keeps a bounded part of a sequence: its first items, its last, and an
// even sample of those between. A sequence that fits is kept whole.
type excerpt[T any] struct {
	first, between, last int

	total        int
	head, sample []numbered[T]
	// tail is a ring.
	tail []numbered[T]
	// thinnings counts how often every other item of the sample was dropped.
	thinnings int
}

func (e *excerpt[T]) add(item T) {
	next := numbered[T]{e.total, item}
	e.total++
	switch {
	case len(e.head) < e.first:
		e.head = append(e.head, next)
	case len(e.tail) < e.last:
		e.tail = append(e.tail, next)
	default:
		oldest := &e.tail[(next.number-e.first)%e.last]
		e.offer(*oldest)
		*oldest = next
	}
}

func (e *excerpt[T]) offer(candidate numbered[T]) {
	offStride := func(n numbered[T]) bool { return (n.number-e.first)%(1<<e.thinnings) != 0 }
	if e.between == 0 || offStride(candidate) {
		return
	}
	if e.sample = append(e.sample, candidate); len(e.sample) > e.between {
		e.thinnings++
		e.sample = slices.DeleteFunc(e.sample, offStride)
	}
}

// kept returns the items in order.
func (e *excerpt[T]) kept() []numbered[T] {
	all := slices.Concat(e.head, e.sample, e.tail)
	slices.SortFunc(all, func(a, b numbered[T]) int { return a.number - b.number })
	return all
}
