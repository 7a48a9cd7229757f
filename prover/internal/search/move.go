package search

import (
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// Source is where the best engine gets its moves.
type Source interface {
	// Moves returns the first moves for a goal, with requests for more among them, and features of
	// the goal. There are none for a goal that is false, which it may test until some time.
	Moves(goal term.Goal, path Path, until time.Time) ([]Move, score.Vector)
	// Adapt returns what a move on one goal comes to on a like one, unless that is the same move.
	Adapt(m Move, from, to term.Goal) []Move
	// Revise may change a move whose turn has come, by what Note has been told since it was listed.
	Revise(*Move)
	Note(*Move, Job, Step)
}

// Move is a tactic to try on a goal, or a request for more of them.
type Move struct {
	Generator string
	Kind      tactic.Kind
	Features  score.Vector // the first names the way in which the generator came by it

	Tactic   tactic.Tactic
	Text     string       // of the tactic
	Theorems *tactic.List // as in Job
	Origin   string       // the recorded tactic that it is a variation of, or else its text
	Recurs   bool
	// Simplifies says that its last step does, and Restates that it leaves a new conjecture, which has been tested.
	Simplifies, Restates bool

	// Sequel has a guide for each goal that it left in the proof that it is from, if it is from one.
	Sequel   []Guide
	followed int // the steps of that proof that have led to it

	// More is nil unless the move is a request. What it tests, it tests only until some time.
	More func(until time.Time) (moves []Move, finished bool)
}

// Path is what matters of how a search came to a goal.
type Path struct {
	Conjecture *term.Term    // the last that was stated on the way
	Last       string        // the origin of the last move; "" at the conjecture
	Theorems   []string      // that it was given
	Final      tactic.Tactic // its last step
	Stripped   bool          // that move did no more than strip the goal before
	Simplified bool          // that move ended in the simplifier
	Inducted   bool
	Splits     int // since the conjecture
	Depth      int
	Risky      bool // that move may have left a false goal of a true one
}

func (p Path) after(m *Move, from term.Goal, left []proof.Goal) Path {
	stripped := m.Kind == tactic.Stripping ||
		left[0].Conclusion.Hash() == formula.Core(from.Conclusion).Hash() && m.Kind == tactic.Simplifying &&
			formula.Core(from.Conclusion) != from.Conclusion
	next := Path{
		Last:       m.Origin,
		Theorems:   m.Tactic.Theorems(),
		Final:      m.Tactic.Last(),
		Stripped:   stripped && len(left) == 1,
		Conjecture: p.Conjecture,
		Risky:      m.Kind.Guesses() && !m.Restates,
		Inducted:   p.Inducted && !m.Restates || m.Kind == tactic.Inducting,
		Simplified: m.Simplifies,
		Splits:     p.Splits,
		Depth:      p.Depth + 1,
	}
	if m.Restates {
		next.Conjecture, next.Splits = left[0].Conclusion, 0
	} else if m.Kind == tactic.Splitting {
		next.Splits++
	}
	return next
}
