package daemontest

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"net"
	"os"
	"strings"
	"time"

	"tacticd/daemon/internal/hol/tape"
	"tacticd/holmake"
)

// Worker stands in for a HOL4 process. A whole script is played from its tape.
type Worker struct {
	*tape.Player
	// Piece, if set, runs each piece of a script.
	Piece func(piece holmake.Piece, handle func(holmake.Event) bool) error
	// Tactic, if set, gives the verdict on a tactic in place of the tape. OK closes the goal.
	Tactic func(text string) holmake.Verdict

	start holmake.Start
	sent  []holmake.Batch
}

// NewWorker returns one that plays a tape.
func NewWorker(t *tape.Tape) *Worker {
	return &Worker{Player: tape.NewPlayer(t), start: holmake.Start{Fixities: t.Fixities}}
}

// Send starts a batch.
func (w *Worker) Send(batch holmake.Batch) {
	if w.Tactic == nil {
		w.Player.Send(batch)
		return
	}
	w.sent = append(w.sent, batch)
}

// Wait answers the oldest batch.
func (w *Worker) Wait() (outcomes []holmake.Outcome, _ holmake.Idle, _ error) {
	if w.Tactic == nil {
		return w.Player.Wait()
	}
	for _, run := range w.sent[0].Runs {
		outcomes = append(outcomes, holmake.Outcome{Verdict: w.Tactic(run.Text)})
	}
	w.sent = w.sent[1:]
	return outcomes, holmake.Idle{}, nil
}

// Run calls Piece.
func (w *Worker) Run(
	_ context.Context,
	piece holmake.Piece,
	_ holmake.Limits,
	handle func(holmake.Event) bool,
) error {
	if w.Piece == nil {
		return nil
	}
	return w.Piece(piece, handle)
}

// Tell reports the events of a piece, until its handler ends it.
func Tell(handle func(holmake.Event) bool, events ...holmake.Event) error {
	for _, event := range events {
		if !handle(event) {
			return holmake.ErrStopped
		}
	}
	return nil
}

// Talk calls talk.
func (w *Worker) Talk(_ context.Context, talk func()) error {
	talk()
	return w.Err()
}

// Start gives what the tape says.
func (w *Worker) Start() holmake.Start { return w.start }

// Save writes an empty checkpoint.
func (*Worker) Save(_ context.Context, path string, _ int) error {
	return os.WriteFile(path, nil, 0o600)
}

// Loaded lists no file.
func (*Worker) Loaded(context.Context) ([]string, error) { return nil, nil }

// Observed is false, since no process runs.
func (*Worker) Observed() bool { return false }

// Memory is none.
func (*Worker) Memory() int64 { return 0 }

// PID is that of no process.
func (*Worker) PID() int { return 0 }

// Close does nothing.
func (*Worker) Close() {}

// wire is a connection that keeps what is written to it.
type wire struct {
	net.Conn
	heard *strings.Builder
}

func (w wire) Write(data []byte) (int, error) { return w.heard.Write(data) }
func (wire) SetReadDeadline(time.Time) error  { return nil }

// Process returns one that has connected, and all that it is told. It sends some messages, the
// first of which is its hello, and then dies.
func (l *Lab) Process(messages ...[]string) (*holmake.Process, *strings.Builder) {
	l.t.Helper()
	counted := func(to, data []byte) []byte {
		return append(binary.BigEndian.AppendUint32(to, uint32(len(data))), data...)
	}
	var said []byte
	for _, fields := range messages {
		var message []byte
		for _, field := range fields {
			message = counted(message, []byte(field))
		}
		said = counted(said, message)
	}
	heard := &strings.Builder{}
	process, err := holmake.Accept(wire{heard: heard}, bufio.NewReader(bytes.NewReader(said)))
	l.Must(err)
	return process, heard
}

// Only returns a Tactic for which just one text works, with or without brackets.
func Only(tactic string) func(string) holmake.Verdict {
	return func(text string) holmake.Verdict {
		if strings.Trim(text, "()") == tactic {
			return holmake.OK
		}
		return holmake.Raised
	}
}
