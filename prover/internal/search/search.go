// Package search shares a search's time among moves, and keeps its accounts. It knows no tactic by
// name: a Source gives it the moves, and a Runner runs them.
package search

import (
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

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
	Left    []proof.Goal
	Time    time.Duration // inside the tactic
}

// Job is a tactic, as reusable text, to run on a goal.
type Job struct {
	Goal   proof.Goal
	Tactic string
	Limit  time.Duration
	Recurs bool // the text is likely to come again
	// Theorems, if not nil, is a list of theorems in the text, the rest of which is likely to come again.
	Theorems *tactic.List
	Probe    bool // it only asks whether a text compiles, or has a value
	Again    bool // it is to run even if the search has closed its goal
}

// Runner runs batches of jobs in the order in which they were sent, while the search goes on.
type Runner interface {
	Send(jobs []Job, deadline time.Time)
	// Wait returns a step for each job of the oldest batch, and when the runner was idle before it.
	Wait() (steps []Step, idle Period, err error)
}

// sharedRunner is a Runner with several workers, whose batches may end in any order.
type sharedRunner interface {
	Workers() int
	// Ended waits until some batch has, and returns its place among those under way. It then counts as the oldest.
	Ended() int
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
	// Second is never set.
	Second bool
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

// Costs are what a search has taken.
type Costs struct {
	Nodes, Tried int
	Prediction   time.Duration // during which no tactic ran
	Tactics      time.Duration
}
