// Package prover searches for proofs, shortens and prints them, and describes
// the results of evaluations. It runs no tactic and predicts nothing itself.
package prover

import (
	"context"
	"time"

	"tacticd/holmake/term"
)

// Goal is a goal that the runner holds.
type Goal struct {
	term.Goal
	Handle int
}

// Verdict is how running a tactic ended.
type Verdict int

// The verdicts.
const (
	Applied     Verdict = iota // and the kernel accepts the step
	Failed                     // or is unsound
	Late                       // its time ran out
	Unavailable                // its text means nothing at this place
	Skipped                    // it was no longer worth running
)

// Step is what a tactic did to a goal.
type Step struct {
	Verdict Verdict
	Left    []Goal
	Time    time.Duration // inside the tactic
}

// Job is a tactic, as reusable text, to run on a goal.
type Job struct {
	Goal   Goal
	Tactic string
	Limit  time.Duration
	Recurs bool // the text is likely to come again
}

// Runner runs batches of jobs in the order in which they were sent, while the search goes on.
type Runner interface {
	Send(jobs []Job, deadline time.Time)
	// Wait returns a step for each job of the oldest batch, and when the runner was idle before that batch.
	Wait() (steps []Step, idle Period, err error)
}

// Period is a stretch of time.
type Period struct{ Start, End time.Time }

// Measure chooses a predictor's score.
type Measure int

// The measures.
const (
	Own Measure = iota
	Score1
	Score2
)

// Query is a question to a predictor.
type Query struct {
	Goal    term.Goal
	Limit   int
	Among   []string // if not empty, the only answers wanted; not to be changed afterwards
	Measure Measure
}

// Ranked is a tactic or a theorem with a score from 0 to 1.
type Ranked struct {
	Text  string
	Score float64
}

// Predictor knows the past of the place where a search happens.
type Predictor interface {
	Tactics(Query) ([]Ranked, error)
	Theorems(Query) ([]Ranked, error)
	Value(term.Goal) (float64, error)
}

// Span is a range of bytes in a tactic's text.
type Span struct{ Start, End int }

// List is a list written out in a tactic's text.
type List struct {
	Span
	Items []string
	Last  bool // it is the last argument of a function
}

// Outline is the structure of a tactic's text, as far as the prover varies it.
type Outline struct {
	Lists  []List
	Quotes []Span // the insides of quotations that are read in the goal's context
	Names  []string
}

// Status is how a search ended.
type Status string

// The endings of a search.
const (
	Proved    Status = "proved"
	Timeout   Status = "timeout"
	Saturated Status = "saturated"
	Error     Status = "error"
)

// Search is a search at one place of a script.
type Search struct {
	Strategy  Strategy
	Runner    Runner
	Predictor Predictor
	Library   *Library
	Outline   func(tactic string) Outline
	Deadline  time.Time
}

// Outcome is what a search found, and what it cost.
type Outcome struct {
	Status Status
	// Proof is whole if the goal was proved. Otherwise it is the most promising part of one, or nil.
	Proof        *Proof
	Nodes, Tried int
	Elapsed      time.Duration
	Prediction   time.Duration // during which no tactic ran
	Tactics      time.Duration
}

// Prove searches for a proof of a goal.
func (s Search) Prove(ctx context.Context, goal Goal) (Outcome, error) {
	t := newTrials(ctx, s)
	engine := searchClassic
	if s.Strategy.Engine == Best {
		engine = searchBest
	}
	t.outcome.Proof = engine(t, goal)
	t.outcome.Elapsed = time.Since(t.began)
	t.abandon()
	switch {
	case t.err != nil:
		t.outcome.Status = Error
	case t.outcome.Proof != nil:
		t.outcome.Status = Proved
	case !t.began.Add(t.outcome.Elapsed).Before(s.Deadline):
		t.outcome.Status, t.outcome.Proof = Timeout, t.partial(goal)
	default:
		t.outcome.Status, t.outcome.Proof = Saturated, t.partial(goal)
	}
	return t.outcome, t.err
}
