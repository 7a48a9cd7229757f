// Package worker runs HOL4. A Worker is one process, which runs a script piece by piece, stops at
// its proofs to run tactics, and saves its state; a Conn is the conversation with any process that
// has the SML runtime, such as one of a build.
package worker

import (
	"context"
	"errors"
	"strconv"
	"time"

	"tacticd/internal/child"
)

// Worker is a HOL4 process with a script's ancestors loaded. One goroutine uses it at a time. When
// the context of an operation ends, the process is killed.
type Worker struct {
	*Conn
	start  Start
	pid    int
	kill   func()
	exited chan struct{}
	output tail

	observed bool
}

// Piece is some whole declarations of a script.
type Piece struct {
	Theory              string
	Line                int // of the first
	Original, Rewritten string
	StepTime            time.Duration // past which a step fails, on all its goals together; 0 for no limit
}

// ErrStopped is the error of a piece that its handler has ended. The worker is of no more use.
var ErrStopped = errors.New("the script was stopped")

// Start returns what the process knew when it started.
func (w *Worker) Start() Start { return w.start }

// PID returns the number of the process.
func (w *Worker) PID() int { return w.pid }

// Observed reports whether the launch's observer hears of every file that the process uses.
func (w *Worker) Observed() bool { return w.observed }

// Memory returns the bytes that the process holds. It may be called at any time.
func (w *Worker) Memory() int64 { return child.Memory(w.pid) }

// Close ends the process.
func (w *Worker) Close() {
	w.kill()
	<-w.exited
}

// Run runs a piece, and passes its events to handle, which must answer those at which the process
// stops, and reports whether to go on. The error is a *ScriptError, a *LimitError or a *LostError,
// ErrStopped, or the context's. After any error the worker's state is of no use.
func (w *Worker) Run(ctx context.Context, piece Piece, limits Limits, handle func(Event) bool) error {
	defer context.AfterFunc(ctx, w.kill)()
	guard := newGuard(limits, w.Memory, w.kill)
	defer guard.stop()
	w.send("piece", piece.Theory, strconv.Itoa(piece.Line), piece.Original, piece.Rewritten,
		strconv.FormatInt(piece.StepTime.Microseconds(), 10))
	var said string
	for {
		guard.resume()
		event, err := w.Next()
		guard.pause()
		if err != nil {
			return w.explain(ctx, guard, said)
		}
		guard.note(event)
		said = ""
		switch e := event.(type) {
		case making:
		case complaint:
			said = string(e)
		case done:
			if e.err != nil {
				return e.err
			}
			return nil
		default:
			if !handle(event) {
				return ErrStopped
			}
		}
	}
}

func (w *Worker) explain(ctx context.Context, guard *guard, complaint string) error {
	err := w.lost(ctx)
	if exceeded := guard.exceeded(); exceeded != nil {
		return exceeded
	}
	if lost, ok := errors.AsType[*LostError](err); ok {
		lost.Proof = guard.proof()
		lost.Complaint = complaint
	}
	return err
}

// lost ends a process whose conversation has failed, and says why that happened.
func (w *Worker) lost(ctx context.Context) error {
	select {
	case <-w.exited:
	case <-time.After(100 * time.Millisecond): // it may have last words
	}
	w.Close()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return &LostError{Proof: -1, Output: w.output.String()}
}

// Talk calls talk, which holds a conversation of its own, and says why if that has failed.
func (w *Worker) Talk(ctx context.Context, talk func()) error {
	defer context.AfterFunc(ctx, w.kill)()
	talk()
	if w.Err() != nil {
		return w.lost(ctx)
	}
	return nil
}

// Save writes the state between two pieces to a file. It holds only what differs from its parent,
// which at depth 0 is the script's heap. At any other, that is the checkpoint one level up among
// the last that this process has saved or started from, and those that it rests on.
func (w *Worker) Save(ctx context.Context, path string, depth int) error {
	var m *message
	err := w.Talk(ctx, func() {
		m = w.ask(0, "reply", "save", path, strconv.Itoa(depth))
		w.done(m)
	})
	if err == nil && len(m.fields) > 0 {
		return errors.New("cannot save a checkpoint: " + m.fields[0])
	}
	return err
}

// Loaded lists the sources that the process has loaded, those in its heap too.
func (w *Worker) Loaded(ctx context.Context) (files []string, err error) {
	err = w.Talk(ctx, func() {
		m := w.ask(0, "reply", "loaded")
		w.done(m)
		files = m.fields
	})
	return files, err
}
