// Package repair mends a failing proof with the smallest edit that it can find. It finds the step
// at which the proof fails, tries small changes there, and only then gives up later steps for a
// search. No comment is ever dropped.
package repair

import (
	"slices"
	"time"

	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Bench is HOL4, stopped at the failing proof with its goal in hand.
type Bench interface {
	// Run runs a text on that goal. It lists the visits to traced steps, with the goals of those to
	// the wanted ones.
	Run(text string, limit time.Duration, wanted ...int) Trial
	// Compiles reports whether an expression of any type does.
	Compiles(expression string) bool
	// Namesakes returns what Alike gives for a stale name, as it is written here.
	Namesakes(name string) []string
	// Ideas returns tactics that do something to a goal, and theorems that may help with it.
	Ideas(goal prover.Goal) (tactics, theorems []string)
	// Finish searches for a proof of some goals. If the text follows a tactic that has left them,
	// it starts with a tactical.
	Finish(at rewriter.Span, goals []prover.Goal, follows bool) (text string, ok bool)
}

// Trial is what running a text came to.
type Trial struct {
	Closed bool
	Time   time.Duration
	Visits []holmake.Visit
}

// Job is a proof to mend.
type Job struct {
	Bench  Bench
	Script *rewriter.Script
	Proof  int
	Then   string        // the script's name for THEN
	Limit  time.Duration // for a run of the proof, after which it counts as looping
	Time   time.Duration // for the small changes at one fault
}

// Edit replaces a span of the script.
type Edit struct {
	rewriter.Span
	Text string
}

const (
	// maxFaults bounds the work on a proof that is broken all over.
	maxFaults = 12
	// maxFailedSearches bounds the work on a theorem that is false or hard. The last of them is
	// always kept for the whole goal.
	maxFailedSearches = 3
)

type mender struct {
	Job
	span   rewriter.Span
	steps  []rewriter.Span
	stale  []string        // the names that mean nothing any more
	broken map[string]bool // texts of steps that do not compile for another reason
	failed int             // searches
}

// Mend returns the edits after which the proof works, or nil.
func Mend(job Job) []Edit {
	m := newMender(job)
	if edits := m.inPlace(); edits != nil {
		return edits
	}
	return m.anew()
}

// Replace is like Mend, but keeps only the comments.
func Replace(job Job) []Edit { return newMender(job).anew() }

func newMender(job Job) *mender {
	proof := job.Script.Proofs[job.Proof]
	m := &mender{Job: job, span: proof.Span, broken: map[string]bool{}}
	for _, step := range proof.Steps {
		m.steps = append(m.steps, job.Script.Steps[step].Span)
	}
	return m
}

// inPlace mends one fault after the other, from the first.
func (m *mender) inPlace() []Edit {
	m.findStale()
	var v version
	for range maxFaults {
		f := m.diagnose(v)
		if f.closed {
			return m.confirm(m.withoutDeadNames(v))
		}
		next, ok := m.advance(v, f)
		if !ok {
			return nil
		}
		v = next
	}
	return nil
}

// advance returns a version that gets past a fault. The attempts go from the smallest edit to the
// largest, but one that finishes the proof goes before one that leads to another fault.
func (m *mender) advance(v version, f fault) (version, bool) {
	if f.step < 0 {
		return v, false
	}
	c := m.newContest(f)
	if m.renamings(v, f, c) || m.adjustments(v, f, c) {
		return c.best, true
	}
	cuts := m.cuts(v, f)
	harmless := len(cuts)
	if i := slices.IndexFunc(cuts, func(c cut) bool { return c.lost > 0 }); i >= 0 {
		harmless = i
	}
	if next, ok := m.search(v, f, cuts[:harmless]); ok {
		return next, true
	}
	c.extend()
	if m.substitutions(v, f, c) || c.found {
		return c.best, true
	}
	return m.search(v, f, cuts[harmless:])
}

// anew gives up the whole proof.
func (m *mender) anew() []Edit {
	whole := cut{Span: m.span, last: len(m.steps) - 1}
	if m.suspends(whole.Span) {
		return nil
	}
	goals, _ := m.probe(version{}, whole)
	text, ok := m.Bench.Finish(whole.Span, goals, false)
	if !ok || len(goals) == 0 {
		return nil
	}
	return m.confirm(m.withCut(version{}, whole, text))
}

// confirm returns a version's edits if it has any, and its very text proves the goal.
func (m *mender) confirm(v version) []Edit {
	edits := m.edits(v)
	if len(edits) == 0 || !m.Bench.Run(m.apply(edits), m.Limit).Closed {
		return nil
	}
	return edits
}
