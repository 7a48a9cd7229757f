package fingerprint

import (
	"maps"
	"slices"
	"sync"
	"time"

	"tacticd/internal/child"
)

// Errand collects what a build tool looks at to answer one question. Such a tool goes by the times of
// files as well as by their contents. It is safe for concurrent use.
type Errand struct {
	mu      sync.Mutex // guards what follows
	inputs  Inputs
	written map[string]bool
}

// NewErrand returns one that has seen nothing.
func NewErrand() *Errand { return &Errand{inputs: Inputs{}, written: map[string]bool{}} }

// Inputs returns those seen so far. There are none if the tool could not be observed.
func (e *Errand) Inputs() Inputs {
	e.mu.Lock()
	defer e.mu.Unlock()
	return maps.Clone(e.inputs)
}

// Observe is the tool's child.Observer.
func (e *Errand) Observe(path string, use child.Use) {
	if slices.ContainsFunc([]string{"/proc", "/sys", "/dev"}, func(folder string) bool { return below(folder, path) }) {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	in := Input{Stamp, path}
	switch use {
	case child.Writes: // its own notes, which follow from the rest
		e.written[path] = true
		delete(e.inputs, in)
	case child.Lists:
		in.Kind = Entries
	}
	if _, seen := e.inputs[in]; seen || e.written[path] {
		return
	}
	e.inputs[in] = in.state(nil)
	if now, isFile := stampOf(path); isFile && time.Since(time.Unix(0, now.changed)) < settlingOf(now) {
		e.inputs[in] = unsteady
	}
}

// settlingOf is the time for which a file could change again and keep a stamp. Where times have
// fractions of a second, that is a few ticks of the kernel's clock.
func settlingOf(s stamp) time.Duration {
	if s.changed%int64(time.Second) == 0 {
		return settling
	}
	return 50 * time.Millisecond
}
