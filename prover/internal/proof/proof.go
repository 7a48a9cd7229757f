// Package proof holds proofs as trees of tactics.
package proof

import (
	"regexp"
	"slices"

	"tacticd/holmake/term"
)

// Goal is a goal that the runner holds.
type Goal struct {
	term.Goal
	Handle int
}

// Proof is a tactic with the proofs of the goals that it leaves.
type Proof struct {
	Goal   Goal
	Tactic string // empty for a goal that is left open
	// Next has a proof for each goal left, or one that serves for all.
	Next []*Proof
	Many bool // the tactic leaves more than one goal
}

// Walk calls visit on each step, outermost first.
func (p *Proof) Walk(visit func(*Proof)) {
	visit(p)
	for _, next := range p.Next {
		next.Walk(visit)
	}
}

var subgoal = regexp.MustCompile("^(?:\\w+\\.)?sg (‘[^‘’]*’|`[^`]*`)$")

// Lemma returns the quotation of a step that states a lemma. Its first branch then proves that, and
// its second the goal with that assumed.
func (p *Proof) Lemma() (quotation string, ok bool) {
	match := subgoal.FindStringSubmatch(p.Tactic)
	if match == nil || len(p.Next) != 2 {
		return "", false
	}
	return match[1], true
}

// Steps returns the number of tactics.
func (p *Proof) Steps() (steps int) {
	p.Walk(func(step *Proof) {
		if step.Tactic != "" {
			steps++
		}
	})
	return steps
}

// Open returns the goals that a partial proof leaves.
func (p *Proof) Open() (goals []Goal) {
	p.Walk(func(step *Proof) {
		if step.Tactic == "" {
			goals = append(goals, step.Goal)
		}
	})
	return goals
}

// ClosesACase reports whether some step leaves no goal.
func (p *Proof) ClosesACase() bool {
	return p.Tactic != "" && len(p.Next) == 0 || slices.ContainsFunc(p.Next, (*Proof).ClosesACase)
}

// Clone copies a proof.
func Clone(p *Proof) *Proof {
	twin := *p
	twin.Next = nil
	for _, next := range p.Next {
		twin.Next = append(twin.Next, Clone(next))
	}
	return &twin
}

// Equal reports whether two proofs have the same tactics.
func Equal(p, q *Proof) bool {
	return p.Tactic == q.Tactic && slices.EqualFunc(p.Next, q.Next, Equal)
}
