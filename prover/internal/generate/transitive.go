package generate

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// The moves that prove a transitive relation link by link, as a run of a machine or a chain of inclusions is.

func (at *site) wantsChain() bool {
	return at.Library.Transitivity(formula.Core(at.goal.Conclusion)) != ""
}

// link returns the test for a statement that relates the goal's start to something, or something to its end.
func (at *site) link() (fits func(statement *term.Term) bool) {
	wanted := formula.Core(at.goal.Conclusion)
	return func(statement *term.Term) bool {
		given := formula.Core(statement)
		if given.Kind != term.Application || given.Left.Kind != term.Application || !mayMatch(given.Left.Left, wanted.Left.Left) ||
			formula.Head(given).Shape() != formula.Head(wanted).Shape() {
			return false
		}
		return mayMatch(given.Left.Right, wanted.Left.Right) || mayMatch(given.Right, wanted.Right)
	}
}

// through returns the steps that put a link into the chain, and leave the rest of it.
func (at *site) through(link tactic.Tactic) []tactic.Tactic {
	return append(at.stripping(), backwards(at.Library.Transitivity(formula.Core(at.goal.Conclusion))), link)
}

// assumedLinks offers to go by an assumption, or by one step of a closure.
func assumedLinks(at *site) {
	assumed, wanted := formula.Hypotheses(at.goal.Conclusion)
	fits, links := at.link(), 0
	for _, t := range slices.Concat(conjunctsOf(assumed), at.goal.Assumptions) {
		links += count(fits(t))
	}
	for _, take := range []string{"Tactical.first_x_assum", "Tactical.last_x_assum"}[:min(links, 2)] {
		steps := at.through(tactic.Call(take + " (Tactic.irule_at Tactic.Any)"))
		at.offer(tactic.Chaining, "link by an assumption", at.rewritten(steps...), score.Count("assumed links", links))
	}
	if !formula.Head(wanted).Is("RTC") {
		return
	}
	// Unwinding then finds the state in between, if the step computes it.
	compute := tactic.Call(at.names.simp, at.unfolded(pullExists))
	for way, theorem := range map[string]string{
		"first step": "(Drule.cj 2 relationTheory.RTC_RULES)", "last step": "(Drule.cj 2 relationTheory.RTC_RULES_RIGHT1)",
		"only step": "relationTheory.RTC_SINGLE",
	} {
		at.offer(tactic.Chaining, way, tactic.Then(append(at.stripping(), backwards(theorem), compute)...), score.Count("assumed links", links))
	}
}

// premiseLinks offers to go by a theorem.
func premiseLinks(at *site) {
	const most = 4
	fits, transitivity := at.link(), at.Library.Transitivity(formula.Core(at.goal.Conclusion))
	isLink := func(th *premise) bool {
		given := formula.Core(th.Statement.Conclusion)
		return th.Name != transitivity && fits(th.Statement.Conclusion) &&
			(given.Right.Kind != term.Variable || given.Left.Right.Kind != term.Variable)
	}
	for _, th := range at.choose(library.ToProve, most, isLink) {
		steps := at.through(tactic.Call("Tactic.irule_at Tactic.Any", tactic.Theorem(th.Name)))
		at.offer(tactic.Chaining, "link by a premise", at.rewritten(steps...))
	}
}
