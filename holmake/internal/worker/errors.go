package worker

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

// ScriptError is an error of the script's own, at which its build would stop.
type ScriptError struct {
	Line       int // 0 if only the piece is known
	Message    string
	Uncompiled bool // or else it was raised
}

func (e *ScriptError) Error() string { return fmt.Sprintf("%d: %s", e.Line, e.Message) }

// Limits bound each proof of a script. A zero is no limit.
type Limits struct {
	Time   time.Duration
	Memory int64 // the bytes by which the process may grow
}

// LimitError says that a worker was ended because a proof went past a limit. Only that one is set.
type LimitError struct {
	Proof int
	Limits
	After time.Duration // how long the proof had run
}

func (e *LimitError) Error() string {
	if e.Time > 0 {
		return fmt.Sprintf("it ran for over %v", e.Time)
	}
	return fmt.Sprintf("it took over %d MiB of memory", e.Memory>>20)
}

// LostError says that a worker's process has ended.
type LostError struct {
	Proof     int    // that was running, or -1
	Complaint string // the error that HOL4 gave for exiting, if it gave one
	Output    string // the end of what it printed

	cause string // why a module did not load, with its place
}

// unstarted is like lost, for a process that was still loading its modules. Later output may hold
// errors that were of no consequence, such as those of a tactic that a search has tried.
func (w *Worker) unstarted(ctx context.Context) error {
	err := w.lost(ctx)
	if lost, ok := errors.AsType[*LostError](err); ok {
		lost.cause = w.output.cause()
	}
	return err
}

func (e *LostError) Error() string {
	if e.cause != "" {
		return "what it needs does not load: " + e.cause
	}
	const shown = 4 // enough for a compiler's message and the exception after it
	lines := strings.Split(e.Output, "\n")
	return "HOL4 stopped: " + strings.Join(lines[max(0, len(lines)-shown):], "\n")
}
