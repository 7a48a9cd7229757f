package workspace

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"tacticd/holmake"
	"tacticd/rewriter"
)

// Effect is what running a piece came to. It does not change.
type Effect struct {
	Events []holmake.Event
	// Failures are the proofs that the script cannot do without and that fail, by their index. They
	// were admitted, as if they were cheats.
	Failures map[int]Failure
	Err      *Error // at which the script stops all the same
	Ended    bool   // the piece has exported the theory
}

// Kind is a way for a proof to fail.
type Kind int

// The ways to fail.
const (
	Fails      Kind = iota // it raises an exception, or leaves a goal
	Uncompiled             // it does not compile
	Loops                  // it goes past a limit
	Exits                  // it ends the process
)

// Failure says how a proof fails.
type Failure struct {
	Kind   Kind
	Reason string
	After  time.Duration // for one that loops, how long it took to reach its limit
	Hasty  bool          // that limit was not the request's
}

// Error is an error in a script that no proof is to blame for.
type Error struct {
	Line    int
	Name    string // of what is declared there, if that is known
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("%d: %s", e.Line, e.Text()) }

// Text says what is wrong, and not where.
func (e *Error) Text() string { return strings.TrimPrefix(e.Name+": "+e.Message, ": ") }

// inquest finds out, over several runs of a piece, which of its proofs fail and how.
type inquest struct {
	draft    *Draft
	piece    rewriter.Piece
	failures map[int]Failure
	// suspect is a proof whose failure the script might have caught. It is admitted on trial, and
	// cleared if the same error comes again.
	suspect int
	before  string // that error
	lost    int    // how often the process has ended without a word
}

// admits reports whether a failure of a proof would end the script.
func (q *inquest) admits(proof int) bool {
	_, known := q.failures[proof]
	return known || q.draft.Proofs[proof].Settled
}

// conclude takes in how a run ended. It returns the piece's outcome, or nil if the piece is to run
// again with what has been learned.
func (q *inquest) conclude(events []holmake.Event, err error) (*Effect, error) {
	if limit, ok := errors.AsType[*holmake.LimitError](err); ok {
		q.failures[limit.Proof] = Failure{Kind: Loops, Reason: limit.Error(), After: limit.After}
		return nil, nil
	}
	stop, isScripts := errors.AsType[*holmake.ScriptError](err)
	if lost, ok := errors.AsType[*holmake.LostError](err); ok {
		q.lost++
		switch {
		case lost.Complaint == "" && q.lost == 1: // something else may have killed it
			return nil, nil
		case lost.Proof >= 0 && q.blame(lost.Proof, Exits, lost.Complaint):
			return nil, nil
		case lost.Complaint != "":
			stop, isScripts = &holmake.ScriptError{Message: lost.Complaint}, true
		}
	}
	if err != nil && !isScripts {
		return nil, err
	}
	if isScripts && q.explain(events, stop) {
		return nil, nil
	}
	return q.outcome(events, stop), nil
}

// blame notes that a proof cannot be run, and reports whether that is news.
func (q *inquest) blame(proof int, kind Kind, reason string) bool {
	if old, known := q.failures[proof]; known && old.Kind != Fails {
		return false
	}
	q.failures[proof] = Failure{Kind: kind, Reason: oneLine(reason)}
	return true
}

// explain reports whether a proof may be to blame for an error.
func (q *inquest) explain(events []holmake.Event, stop *holmake.ScriptError) bool {
	if stop.Uncompiled {
		for i, proof := range slices.Backward(q.draft.Proofs) {
			last, _ := q.draft.Position(proof.End)
			// The compiler may notice a fault only on the line that closes the proof.
			near := proof.Line <= stop.Line && stop.Line <= last+1
			if near && q.piece.Holds(proof.Span) && q.blame(i, Uncompiled, stop.Message) {
				return true
			}
		}
		return false
	}
	if q.before == stop.Message {
		delete(q.failures, q.suspect)
		return false
	}
	for _, event := range slices.Backward(events) {
		if failed, ok := event.(holmake.Failed); ok && !q.admits(failed.Proof) {
			q.failures[failed.Proof] = Failure{Kind: Fails, Reason: oneLine(failed.Reason)}
			q.suspect = failed.Proof
			q.before = stop.Message
			return true
		}
	}
	return false
}

func (q *inquest) outcome(events []holmake.Event, stop *holmake.ScriptError) *Effect {
	o := &Effect{Events: events, Failures: q.failures}
	for _, event := range events {
		switch e := event.(type) {
		case holmake.Failed:
			if _, known := o.Failures[e.Proof]; !known && q.admits(e.Proof) {
				o.Failures[e.Proof] = Failure{Kind: Fails, Reason: oneLine(e.Reason)}
			}
		case holmake.End:
			o.Ended = true
		}
	}
	if stop != nil {
		o.Err = &Error{Line: max(stop.Line, q.piece.Line), Name: q.piece.Name, Message: oneLine(stop.Message)}
		if stop.Uncompiled {
			o.Failures = nil // blanking them has not helped
		}
	}
	return o
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
