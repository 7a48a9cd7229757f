package generate

import (
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

// What is known of a tactic's result before it runs. A wrong guess here costs a move, and never
// lets a wrong one through.

// probeSimpset asks HOL4 which of the conjecture's definitions its simplifier applies unasked.
func (s *Source) probeSimpset(goal proof.Goal) {
	names := s.stated.Definitions(func(f defined) bool { return !f.Loops && s.Library.NeedsProbe(f.Theorem) })
	tests := make([]string, len(names))
	for i, name := range names {
		tests[i] = "Drule.EQT_ELIM (simpLib.SIMP_CONV (BasicProvers.srw_ss ()) [] (Thm.concl " + name + "))"
	}
	for i, holds := range s.Trials.Evaluates(goal, tests) {
		s.Library.NoteProbe(names[i], holds)
	}
}

func (n repertoire) usesSimpset(function string) bool {
	return strings.HasPrefix(function, "bossLib.") && slices.Contains([]string{n.rw, n.simp, n.fs, n.gvs}, function)
}

// withoutTacit takes those definitions out of the simplifier's list. Moves that differ only in them become one.
func (s *Source) withoutTacit(t tactic.Tactic) tactic.Tactic {
	last := t.Last()
	if items := last.Theorems(); s.names.usesSimpset(last.Function()) && slices.ContainsFunc(items, s.Library.IsTacit) {
		return t.With(tactic.Theorems(slices.DeleteFunc(items, s.Library.IsTacit)...))
	}
	return t
}

// repeatsLast is true of a simplifier that does no more than the one that has just left the goal.
func (at *site) repeatsLast(t tactic.Tactic) bool {
	n, before := at.names, at.path.Final
	var covered []string
	switch before.Function() {
	case "":
	case n.gvs:
		covered = []string{n.gvs, n.fs, n.simp}
	case n.rw, n.simp:
		covered = []string{before.Function(), n.simp}
	}
	if len(t.Steps()) > 1 || !slices.Contains(covered, t.Function()) {
		return false
	}
	isNew := func(item string) bool {
		return !slices.Contains(before.Theorems(), item) || strings.HasPrefix(item, once(""))
	}
	return !slices.ContainsFunc(t.Theorems(), isNew)
}

// mayMatch is false if a formula has constants where another has none, or different ones.
func mayMatch(pattern, t *term.Term) bool {
	switch {
	case formula.Head(pattern).Kind != term.Constant:
		return true
	case pattern.Kind == term.Constant || t.Kind != term.Application:
		return pattern.Shape() == t.Shape()
	}
	return mayMatch(pattern.Left, t.Left) && mayMatch(pattern.Right, t.Right)
}

// ruleCounts counts the assumed rules whose conclusion may match the goal's, those whose first
// condition may match an assumption, and those all of whose conditions may.
type ruleCounts struct{ concluding, begun, met int }

func (at *site) countRules() ruleCounts {
	var concluding, begun, met int
	isOpen := func(condition *term.Term) bool {
		return !slices.ContainsFunc(at.goal.Assumptions, func(t *term.Term) bool { return mayMatch(condition, t) })
	}
	for _, t := range at.goal.Assumptions {
		assumed, conclusion := formula.Hypotheses(t)
		if conclusion == t {
			continue
		}
		concludes := func(part *term.Term) bool { return mayMatch(part, at.goal.Conclusion) }
		_, denies := formula.Negated(conclusion)
		concluding += count(denies || concludes(conclusion) || slices.ContainsFunc(formula.Conjuncts(conclusion), concludes))
		if conditions := conjunctsOf(assumed); conditions != nil {
			begun += count(!isOpen(conditions[0]))
			met += count(!slices.ContainsFunc(conditions, isOpen))
		}
	}
	return ruleCounts{concluding, begun, met}
}
