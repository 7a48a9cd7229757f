package propose

import (
	"maps"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/tactic"
)

// instanceMoves offers to use what is assumed: an instance that fits the goal's terms, an equation
// from right to left, or an implication whose premise is there.
func instanceMoves(at *site) {
	const mostAssumptions = 3
	working := at.working()
	count := 0
	for _, assumption := range working[1:] {
		variables, body := formula.Quantified("!", assumption)
		if variables == nil || count == mostAssumptions {
			continue
		}
		count++
		for i, terms := range instances(variables, body, working) {
			instantiate := tactic.Call("bossLib.qspecl_then", tactic.Terms(terms...), tactic.Source("Tactic.mp_tac"))
			if len(terms) == 1 {
				instantiate = tactic.Call("bossLib.qspec_then", tactic.Term(terms[0]), tactic.Source("Tactic.mp_tac"))
			}
			take := tactic.Call("Tactical.first_x_assum", tactic.Source("("+instantiate.String()+")"))
			if count > 1 {
				take = tactic.Call("bossLib.qpat_x_assum", quoted(assumption), tactic.Source("("+instantiate.String()+")"))
			}
			at.reason(at.rewritten(take), 0.05/float64(count+i))
		}
	}
	if slices.ContainsFunc(
		working[1:],
		func(t *term.Term) bool { return formula.Head(quantifiedBody(t)).Is("==>") },
	) {
		at.reason(at.simplified(tactic.Call("Tactic.res_tac")), 0.04)
		at.reason(at.rewritten(tactic.Call("Tactical.first_x_assum Tactic.drule")), 0.03)
	}
	if formula.Head(at.goal.Conclusion).Is("?") && len(working) > 1 {
		at.reason(at.rewritten(tactic.Call("Tactical.first_assum (Tactic.irule_at Tactic.Any)")), 0.1)
	}
	for i, assumption := range working[1:min(len(working), 1+mostAssumptions)] {
		if left, right, ok := quantifiedBody(assumption).Binary("="); ok && formula.Free(right) != nil &&
			!formula.Occurs(left, right) {
			flip := tactic.Source("(Tactic.assume_tac o Conv.GSYM)")
			take := tactic.Call("bossLib.qpat_x_assum", quoted(assumption), flip)
			if assumption == at.goal.Assumptions[0] {
				take = tactic.Call("Tactical.pop_assum", flip)
			}
			at.reason(at.rewritten(take), 0.03/float64(i+1))
		}
	}
}

// instantiating returns the step that moves an instance of an assumption into the conclusion.
func (at *site) instantiating(assumption *term.Term, variables []*term.Term, values formula.Bindings) tactic.Tactic {
	var terms []string
	for _, v := range variables {
		terms = append(terms, formula.Text(values[v.Hash()]))
	}
	instantiate := tactic.Source("(" + tactic.Call("bossLib.qspecl_then", tactic.Terms(terms...), tactic.Source("Tactic.mp_tac")).String() + ")")
	if at.goal.Assumptions[slices.IndexFunc(at.goal.Assumptions, isQuantified)] == assumption {
		return tactic.Call("Tactical.first_x_assum", instantiate)
	}
	return tactic.Call("bossLib.qpat_x_assum", quoted(assumption), instantiate)
}

func quantifiedBody(t *term.Term) *term.Term {
	_, body := formula.Quantified("!", t)
	return body
}

// instances returns a few lists of terms for some variables, under which the calls in a formula
// come to be among those of some others.
func instances(variables []*term.Term, body *term.Term, others []*term.Term) (lists [][]string) {
	const most = 3
	for _, bindings := range matchings(variables, body, others) {
		var terms []string
		for i := 0; len(bindings) == len(variables) && i < len(variables); i++ {
			terms = append(terms, formula.Text(bindings[variables[i].Hash()]))
		}
		if terms != nil && len(lists) < most &&
			!slices.ContainsFunc(lists, func(other []string) bool { return slices.Equal(other, terms) }) {
			lists = append(lists, terms)
		}
	}
	return lists
}

// matchings returns such values, for all the variables or only for some.
func matchings(variables []*term.Term, body *term.Term, others []*term.Term) []formula.Bindings {
	const widest = 16
	calls := formula.FreeCalls(others...)
	partial := []formula.Bindings{{}}
	formula.Calls(body, func(pattern *term.Term, _ bool) {
		head := formula.Head(pattern)
		if pattern.Kind != term.Application || formula.IsLogical(head) && !head.Is("IN") || formula.Among(head, variables) {
			return
		}
		for _, known := range partial {
			for _, call := range calls {
				if len(partial) == widest || formula.Head(call).Shape() != head.Shape() {
					continue
				}
				if more := maps.Clone(known); more.Fit(variables, pattern, call) && len(more) > len(known) {
					partial = append(partial, more)
				}
			}
		}
	})
	return partial
}
