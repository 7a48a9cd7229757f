// Package parallel runs work on goroutines so that a panic in it is an error, and not the end of
// the process.
package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
)

// PanicError is a panic that was caught.
type PanicError struct {
	Value any
	Stack string
}

func (e *PanicError) Error() string {
	return fmt.Sprintf("internal error: %v\n%s", e.Value, e.Stack)
}

// Guard calls work, and returns a *PanicError if that panics.
func Guard(work func()) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &PanicError{Value: value, Stack: string(debug.Stack())}
		}
	}()
	work()
	return nil
}

// Each runs work on each item, so many at a time and in their order, until the context ends. A
// panic in one becomes the error, and the others go on.
func Each[T any](ctx context.Context, jobs int, items []T, work func(T)) error {
	var running sync.WaitGroup
	slots := make(chan struct{}, max(jobs, 1))
	panics := make([]error, len(items))
	for i, item := range items {
		slots <- struct{}{}
		if ctx.Err() != nil {
			break
		}
		running.Go(func() {
			panics[i] = Guard(func() { work(item) })
			<-slots
		})
	}
	running.Wait()
	return errors.Join(panics...)
}

// AfterParents is like Each, but also runs work on the items' ancestors, once on each, and on an
// item only when it has ended on that item's parents. No item may be its own ancestor.
func AfterParents[T comparable](
	ctx context.Context, jobs int, items []T, parents func(T) []T, work func(T),
) error {
	type node struct {
		done chan struct{}
		err  error
	}
	var order []*node
	nodes := map[T]*node{}
	slots := make(chan struct{}, max(jobs, 1))
	var start func(T) *node
	start = func(item T) *node {
		if known := nodes[item]; known != nil {
			return known
		}
		n := &node{done: make(chan struct{})}
		nodes[item] = n
		var earlier []*node
		for _, parent := range parents(item) {
			earlier = append(earlier, start(parent))
		}
		order = append(order, n)
		go func() {
			defer close(n.done)
			for _, parent := range earlier {
				<-parent.done
			}
			slots <- struct{}{}
			if ctx.Err() == nil {
				n.err = Guard(func() { work(item) })
			}
			<-slots
		}()
		return n
	}
	for _, item := range items {
		start(item)
	}
	var panics []error
	for _, n := range order {
		<-n.done
		panics = append(panics, n.err)
	}
	return errors.Join(panics...)
}
