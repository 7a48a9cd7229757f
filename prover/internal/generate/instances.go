package generate

import (
	"maps"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// taking returns the tactic that hands an assumption to another, and removes it.
func (at *site) taking(assumption *term.Term, use string) tactic.Tactic {
	if assumption == at.goal.Assumptions[0] {
		return tactic.Call("Tactical.pop_assum", tactic.Source(use))
	}
	return tactic.Call("bossLib.qpat_x_assum", quoted(assumption), tactic.Source(use))
}

// assumedInstances offers to use what is assumed: an instance that fits the goal's terms, or an
// equation from right to left. It goes on to older assumptions when it is asked again.
func assumedInstances(at *site) {
	const each = 3
	part := func(all []*term.Term) []*term.Term {
		return all[min(each*at.width, len(all)):min(each*(at.width+1), len(all))]
	}
	quantified := slices.DeleteFunc(slices.Clone(at.working[1:]), func(t *term.Term) bool { return !isQuantified(t) })
	for _, assumption := range part(quantified) {
		variables, body := formula.Quantified("!", assumption)
		for i, terms := range instances(variables, body, at.working) {
			instantiate := tactic.Call("bossLib.qspecl_then", tactic.Terms(terms...), tactic.Source("Tactic.mp_tac"))
			if len(terms) == 1 {
				instantiate = tactic.Call("bossLib.qspec_then", tactic.Term(terms[0]), tactic.Source("Tactic.mp_tac"))
			}
			use := "(" + instantiate.String() + ")"
			take := at.taking(assumption, use)
			if assumption == quantified[0] {
				take = tactic.Call("Tactical.first_x_assum", tactic.Source(use))
			}
			at.offer(tactic.Chaining, "instance of an assumption", at.rewritten(take),
				score.Count("other instances", i), score.Count("terms", len(terms)))
		}
	}
	for _, assumption := range part(at.working[1:]) {
		left, right, ok := quantifiedBody(assumption).Binary("=")
		if ok && formula.Free(right) != nil && !formula.Occurs(left, right) {
			flip := at.taking(assumption, "(Tactic.assume_tac o Conv.GSYM)")
			at.offer(tactic.Chaining, "turn an equation", at.rewritten(flip),
				score.Flag("right side wanted", formula.Occurs(right, at.goal.Conclusion)),
				score.Flag("equation is quantified", isQuantified(assumption)))
		}
	}
}

// premiseInstances offers to assume a theorem at the goal's terms, where the simplifier's decision
// procedure can use it.
func (at *site) premiseInstances(premises []*premise) {
	for _, th := range premises {
		variables, body := formula.Quantified("!", th.Statement.Conclusion)
		for i, terms := range instances(variables, body, at.working) {
			state := tactic.Call("Q.ISPECL_THEN", tactic.Terms(terms...), tactic.Source("Tactic.mp_tac"), tactic.Theorem(th.Name))
			at.offer(tactic.Chaining, "instance of a premise", tactic.Then(state, tactic.Call(at.names.rw, none)),
				score.Count("other instances", i), score.Count("terms", len(terms)))
		}
	}
}

// otherChains offers premises with no look ahead, and further down the
// ranking each time that it is asked.
func otherChains(at *site) {
	const each = 8
	next := func(fits func(*premise) bool) []*premise {
		all := at.choose(library.ToProve, each*(at.width+1), fits)
		return all[min(each*at.width, len(all)):]
	}
	at.premiseInstances(next(isLemma))
	rw := tactic.Call(at.names.rw, none)
	for _, th := range next(func(th *premise) bool { return th.Conditional && mentions(th) && at.assumes() }) {
		theorem := tactic.Theorem(th.Name)
		at.offer(tactic.Chaining, "derive", tactic.Then(tactic.Call("Tactic.drule", theorem), rw))
		at.offer(tactic.Chaining, "resolve", tactic.Then(tactic.Call("Tactic.imp_res_tac", theorem), tactic.Call(at.names.fs, none)))
		if th.Near {
			at.offer(tactic.Chaining, "resolve and unfold", at.simplified(tactic.Call("Tactic.imp_res_tac", theorem)))
		}
	}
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
