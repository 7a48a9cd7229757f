package generate

import (
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// inversions offers the cases of each relation that is assumed, or will be once the goal is stripped.
func inversions(at *site) {
	assumed, wanted := formula.Hypotheses(at.goal.Conclusion)
	if denied, ok := formula.Negated(wanted); ok {
		assumed = append(assumed, denied)
	}
	hypotheses := conjunctsOf(assumed)
	for _, r := range at.program.Relations {
		for i, assumption := range at.goal.Assumptions {
			if formula.Head(assumption).Hash() == r.Hash() {
				at.invert(assumption, r, i == 0)
			}
		}
		for i, hypothesis := range hypotheses {
			if formula.Head(hypothesis).Hash() == r.Hash() {
				at.invert(hypothesis, r, i == len(hypotheses)-1, stripAll)
			}
		}
	}
}

func (at *site) invert(call *term.Term, r defined, isNewest bool, before ...tactic.Tactic) {
	use := tactic.Source("(Tactic.strip_assume_tac o bossLib.SRULE [" + once(r.Theorem) + "])")
	take := tactic.Call("Tactical.pop_assum", use) // which names nothing, and so serves the other cases too
	if !isNewest {
		take = tactic.Call("bossLib.qpat_x_assum", tactic.Term(at.patternOf(call)), use)
	}
	at.offer(tactic.Splitting, "invert", at.simplified(append(before, take)...),
		score.Flag("rules out cases", at.isInvertible(call)), score.Flag("newest assumption", isNewest),
		score.Count("rules", len(formula.Disjuncts(r.Clauses[0].Right))))
}

// patternOf writes a call with only the constructors of its arguments, or whole if they have none.
func (at *site) patternOf(call *term.Term) string {
	head, arguments := call.Strip()
	pattern := formula.Text(head)
	for _, argument := range arguments {
		constructor, fields := argument.Strip()
		if at.Library.Definitions().IsConstructor(constructor) && tactic.IsName(constructor.Name) {
			pattern += " (" + constructor.Name + strings.Repeat(" _", len(fields)) + ")"
		} else {
			pattern += " _"
		}
	}
	if !strings.Contains(pattern, " (") {
		return formula.Text(call)
	}
	return pattern
}

// isInvertible is true of a relation's call whose arguments, or their components, rule out some of its cases.
func (at *site) isInvertible(t *term.Term) bool {
	head, arguments := t.Strip()
	isBuilt := func(part *term.Term) bool { return at.Library.Definitions().IsConstructor(formula.Head(part)) }
	return slices.ContainsFunc(at.program.Relations, func(r defined) bool { return r.Hash() == head.Hash() }) &&
		slices.ContainsFunc(arguments, func(argument *term.Term) bool { return slices.ContainsFunc(formula.Tuple(argument), isBuilt) })
}
