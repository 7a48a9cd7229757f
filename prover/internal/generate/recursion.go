package generate

import (
	"cmp"
	"slices"
	"strconv"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// recursions offers the inductions that fit how the goal's functions recurse, each followed by
// unfolding them.
func recursions(at *site) {
	at.byStructure()
	at.byPrinciple()
	at.byRelations()
	at.underHypothesis()
	conjuncts := formula.Conjuncts(at.goal.Conclusion)
	if len(conjuncts) < 2 || slices.ContainsFunc(conjuncts, func(t *term.Term) bool { return !isQuantified(t) }) {
		return
	}
	at.recurse("mutual types", nil, tactic.Call("BasicProvers.Induct"))
	if first, second := conjuncts[0].Right, conjuncts[1].Right; formula.TypeOf(first).Hash() == formula.TypeOf(second).Hash() {
		join := tactic.Call("simpLib.SIMP_TAC boolSimps.bool_ss", tactic.Theorems("Conv.GSYM boolTheory.FORALL_AND_THM"))
		at.recurse("over a conjunction", nil, join, tactic.Call("BasicProvers.Induct"))
	}
	for suffix, all := range map[string][]defined{"_ind": at.program.Functions, "_strongind": at.program.Relations} {
		for _, f := range all {
			if principle := at.Library.Sibling(f, suffix); principle != "" && f.Depth == 0 {
				at.recurse("mutual"+suffix, nil, inductBy(principle))
			}
		}
	}
}

// underHypothesis offers those inductions for what a hypothesis implies, if that quantifies anew.
// People state a theorem so when the hypothesis is to stay fixed.
func (at *site) underHypothesis() {
	outer, body := formula.Quantified("!", at.goal.Conclusion)
	hypothesis, rest, ok := body.Binary("==>")
	if !ok || !isQuantified(rest) {
		return
	}
	inner := at.site(term.Goal{Conclusion: rest}, at.path)
	inner.generator, inner.before = at.generator, []tactic.Tactic{tactic.Call("Tactic.strip_tac")}
	if outer != nil {
		inner.before = slices.Insert(inner.before, 0, unquantify)
	}
	inner.fixed = formula.Free(append(slices.Clip(at.goal.Assumptions), hypothesis)...)
	inner.byStructure()
	inner.byPrinciple()
	inner.byRelations()
	at.moves = append(at.moves, inner.flush()...)
}

// recurse offers an induction with its cases unfolded, and with them only stripped. That is for cases
// which are large, or which each need their own unfolding.
func (at *site) recurse(way string, features []score.Value, steps ...tactic.Tactic) {
	features = slices.Clip(append(slices.Clip(features), score.Flag("under a hypothesis", at.before != nil)))
	steps = slices.Concat(at.before, steps)
	at.offerLighter(tactic.Inducting, way, at.rewritten(steps...), features...)
	at.ranks[way]--
	at.offer(tactic.Inducting, way, tactic.Then(append(slices.Clip(steps), stripAll)...), append(features, score.Is("only stripped", 1))...)
}

// byRelations offers to induct on each relation that is assumed. Its parameters must be free for that.
func (at *site) byRelations() {
	variables, outer := at.inductive()
	assumed, _ := formula.Hypotheses(at.goal.Conclusion)
	for _, r := range at.program.Relations {
		induct := tactic.Call(at.names.induct, quoted(r.Term))
		if call := firstCall(r, conjunctsOf(assumed)); call != nil {
			fixed := formula.Free(at.parameters(r, call)...)
			general := formula.Without(variables, fixed)
			if len(general) > 0 && len(formula.Without(outer, fixed)) < len(outer) {
				steps := slices.Concat([]tactic.Tactic{unquantify}, at.quantifying(general))
				at.recurse("by rules, quantified", nil, append(steps, induct)...)
			} else {
				if free := formula.Without(general, outer); len(free) > 0 {
					at.recurse("by rules, quantified", nil, append(at.quantifying(free), induct)...)
				}
				at.recurse("by rules", nil, induct)
			}
			if r.Is("RTC") { // an invariant of the state that is reached needs the last step, and not the first
				fromTheRight := tactic.Call(at.names.induct, quoted(r.Term), tactic.Source("using"), tactic.Theorem("relationTheory.RTC_STRONG_INDUCT_RIGHT1"))
				at.recurse("by rules from the right", nil, fromTheRight)
			}
		}
		if call := firstCall(r, at.goal.Assumptions); call != nil && len(outer) == 0 {
			if general := formula.Without(variables, formula.Free(at.parameters(r, call)...)); len(general) > 0 {
				at.recurse("by rules of an assumption", nil, append(at.quantifying(general), induct)...)
			}
		}
	}
}

var unquantify = tactic.Call("Tactical.rpt Tactic.gen_tac")

// firstCall returns the first of some formulas that is a call of a relation, or nil.
func firstCall(r defined, formulas []*term.Term) *term.Term {
	if i := slices.IndexFunc(formulas, func(t *term.Term) bool { return formula.Head(t).Hash() == r.Hash() }); i >= 0 {
		return formulas[i]
	}
	return nil
}

// parameters returns the arguments of a relation's call that are the same in all its rules, as R is in RTC R.
func (at *site) parameters(r defined, call *term.Term) []*term.Term {
	rules := at.Library.Sibling(r, "_rules")
	if rules == "" {
		return nil
	}
	shared, all := formula.Quantified("!", at.Library.Theorem(rules).Statement.Conclusion)
	if _, arguments := call.Strip(); len(formula.Conjuncts(all)) > 1 && len(shared) < len(arguments) {
		return arguments[:len(shared)]
	}
	return nil
}

// inductive returns the variables that the conclusion has free, or quantifies at its start.
func (at *site) inductive() (variables, outer []*term.Term) {
	outer, body := formula.Quantified("!", at.goal.Conclusion)
	variables = formula.Free(append([]*term.Term{body}, slices.DeleteFunc(slices.Clone(at.working[1:]), isQuantified)...)...)
	return slices.DeleteFunc(variables, func(v *term.Term) bool { return !tactic.IsName(v.Name) || formula.Among(v, at.fixed) }), outer
}

func (at *site) byStructure() {
	variables, outer := at.inductive()
	weight := func(v *term.Term) float64 {
		if i := slices.IndexFunc(at.blocked, func(b blocker) bool { return b.Hash() == v.Hash() }); i >= 0 {
			return at.blocked[i].weight
		}
		return 0
	}
	for _, v := range slices.SortedStableFunc(slices.Values(variables), func(a, b *term.Term) int {
		return cmp.Compare(weight(b), weight(a))
	}) {
		if !at.recursive(v.Type) {
			continue
		}
		features, induct := slices.Clip(at.describeTerm(v)), tactic.Call(at.names.induct, quoted(v))
		others := slices.DeleteFunc(slices.Clone(variables), func(other *term.Term) bool {
			return other.Hash() == v.Hash() || formula.Among(other, outer) || other.Type.IsFunction()
		})
		if len(others) > 0 {
			at.recurse("by structure, quantified", features, append(at.quantifying(others), induct)...)
		}
		at.recurse("by structure", append(features, score.Flag("others stay fixed", len(others) > 0)), induct)
		if own := at.Library.OwnInduction(v.Type); own != "" {
			steps := at.reordering(outer, append([]*term.Term{v}, formula.Without(variables, []*term.Term{v})...), 1)
			at.recurse("by the type's own induction", features, append(steps, inductBy(own))...)
		}
		if v.Type.Hash() == formula.Num.Hash() {
			at.recurse("by complete induction", features, tactic.Call(at.names.complete, quoted(v)))
		}
	}
}

// quantifying returns the steps that move the assumptions about some free variables into the
// conclusion, and quantify those in their order.
func (at *site) quantifying(variables []*term.Term) (steps []tactic.Tactic) {
	newest := true
	for _, assumption := range at.goal.Assumptions {
		about := slices.ContainsFunc(
			formula.Free(assumption),
			func(v *term.Term) bool { return formula.Among(v, variables) },
		)
		switch {
		case about && newest:
			steps = append(steps, tactic.Call("Tactical.pop_assum Tactic.mp_tac"))
		case about && !isQuantified(assumption):
			steps = append(
				steps,
				tactic.Call("bossLib.qpat_x_assum", quoted(assumption), tactic.Source("Tactic.mp_tac")),
			)
		default:
			newest = false
		}
	}
	var names []string
	for _, v := range slices.Backward(variables) {
		names = append(names, v.Name)
	}
	if len(names) == 1 {
		return append(steps, tactic.Call("bossLib.qid_spec_tac", tactic.Term(names[0])))
	}
	return append(steps, tactic.Call("Tactical.map_every bossLib.qid_spec_tac", tactic.Terms(names...)))
}

// byPrinciple offers a function's own induction for each call whose arguments are distinct variables,
// or hold such.
func (at *site) byPrinciple() {
	variables, outer := at.inductive()
	seen := map[string]bool{}
	for _, t := range slices.DeleteFunc(slices.Clone(at.working), func(t *term.Term) bool { return t != at.goal.Conclusion && isQuantified(t) }) {
		formula.Calls(t, func(call *term.Term, _ bool) {
			head, arguments := call.Strip()
			f := at.program.Function(head)
			if f == nil || len(arguments) < len(f.Clauses[0].Arguments) || at.Library.Sibling(*f, "_ind") == "" {
				return
			}
			var first []*term.Term
			inexact := 0
			for _, argument := range arguments[:len(f.Clauses[0].Arguments)] {
				for _, part := range formula.Tuple(argument) {
					inside := formula.Free(part)
					i := slices.IndexFunc(inside, func(v *term.Term) bool {
						return v.Type.Hash() == formula.TypeOf(part).Hash() && formula.Among(v, variables) &&
							!formula.Among(v, first)
					})
					if i < 0 {
						at.byEquations(call, len(f.Clauses[0].Arguments))
						return
					} else if part.Kind != term.Variable {
						inexact++
					}
					first = append(first, inside[i])
				}
			}
			order := append(first, formula.Without(variables, first)...)
			apply := inductBy(at.Library.Sibling(*f, "_ind"))
			if slices.ContainsFunc(arguments, func(t *term.Term) bool { return len(formula.Tuple(t)) > 1 }) {
				apply = tactic.Call(at.names.recInduct, tactic.Theorem(at.Library.Sibling(*f, "_ind")))
			}
			steps := append(at.reordering(outer, order, len(first)), apply)
			if text := tactic.Then(steps...).String(); !seen[text] && len(first) > 0 {
				seen[text] = true
				features := []score.Value{
					score.Flag("function recurses", f.Recursive), score.Flag("function is new", f.New),
					score.Flag("function loops", f.Loops), score.Count("arguments not variables", inexact),
					score.Flag("call is assumed", !formula.Occurs(call, formula.Core(at.goal.Conclusion))),
				}
				at.recurse("by principle", features, steps...)
				if f.Loops { // the conclusion is unfolded once, and the hypotheses not at all
					steps = append(steps, tactic.Call("Tactical.rpt Tactic.conj_tac"), unquantify,
						tactic.Call("Tactical.TRY Tactic.strip_tac"), onceRewriting(f.Theorem))
					at.offerLighter(tactic.Inducting, "by principle, unfolded once", at.rewritten(slices.Concat(at.before, steps)...), features...)
				}
			}
		})
	}
}

// byEquations offers to restate a goal with variables for those arguments of a call that are
// closed terms, and equations that say so. The function's own induction then applies.
func (at *site) byEquations(call *term.Term, arity int) {
	if at.path.Last != "" || len(at.working) > 1 || at.before != nil {
		return
	}
	_, body := formula.Quantified("!", at.goal.Conclusion)
	head, arguments := call.Strip()
	var equations []*term.Term
	for i, argument := range arguments[:arity] {
		if formula.Free(argument) == nil {
			name := "a" + strconv.Itoa(i)
			for slices.ContainsFunc(formula.Free(body), func(v *term.Term) bool { return v.Name == name }) {
				name += "0"
			}
			arguments[i] = term.NewVariable(name, formula.TypeOf(argument))
			equations = append(equations, formula.Equal(arguments[i], argument))
		} else if argument.Kind != term.Variable {
			return
		}
	}
	claim := formula.Implies(equations, formula.Replace(body, call, formula.Apply(head, arguments...)))
	variables := formula.Free(append(slices.Clip(arguments[:arity]), claim)...)
	at.restate("name the arguments", formula.ForAll(variables, claim))
}

// reordering returns the steps after which the conclusion quantifies some variables, of which so
// many must come first.
func (at *site) reordering(outer, order []*term.Term, first int) []tactic.Tactic {
	same := func(a, b *term.Term) bool { return a.Hash() == b.Hash() }
	if len(outer) >= first && slices.EqualFunc(outer[:first], order[:first], same) {
		return nil
	}
	steps := at.quantifying(order)
	if len(outer) > 0 {
		return slices.Insert(steps, 0, unquantify)
	}
	return steps
}
