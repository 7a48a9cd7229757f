package generate

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// caseStages offer to take a goal apart: by its connectives, its terms, or an assumed relation.
var caseStages = []stage{
	{needs: needs(useRepertoire), list: byConnectives},
	{needs: needs(useDefinitions, useSplitting), list: byBlockers},
	{needs: needs(useRepertoire, useArguments), list: byVariables},
	{needs: needs(useDefinitions, useRecursion), list: inversions},
	{needs: needs(useDefinitions, useSplitting), when: func(at *site) bool { return at.has("DIV", "MOD", "EVEN", "ODD") }, list: byRemainders},
	{needs: needs(useDefinitions, useSplitting), list: byAlternatives},
	{needs: needs(useDefinitions, useSplitting), list: byTuples},
	{request: "conditions", needs: needs(useFurther), studies: true, list: byConditions},
}

var stripAll = tactic.Call("Tactical.rpt Tactic.strip_tac")

func byConnectives(at *site) {
	core, head := formula.Core(at.goal.Conclusion), formula.Head(at.goal.Conclusion)
	if head.Is("!") || head.Is("==>") || head.Is(`/\`) || head.Is("~") {
		at.offer(tactic.Stripping, "strip", stripAll)
	}
	if head.Is(`\/`) || head.Is("?") {
		at.offer(tactic.Stripping, "contradict", tactic.Call("BasicProvers.spose_not_then Tactic.strip_assume_tac"))
	}
	if head.Is(`\/`) {
		at.offer(tactic.Witnessing, "first alternative", at.rewritten(tactic.Call("Tactic.disj1_tac")))
		at.offer(tactic.Witnessing, "other alternatives", at.rewritten(tactic.Call("Tactic.disj2_tac")))
	}
	if at.assumes() && core == at.goal.Conclusion && !head.Is("F") {
		at.offer(tactic.Simplifying, "contradict and unfold", at.simplified(tactic.Call("Tactic.CCONTR_TAC")))
	}
	if left, right, ok := core.Binary("="); ok {
		if formula.IsBool(left) {
			at.offer(tactic.Splitting, "both ways and unfold",
				at.rewritten(tactic.Call(at.names.rw, tactic.Theorems("boolTheory.EQ_IMP_THM"))))
		}
		sameFunction := left.Kind == term.Application && formula.Head(left).Hash() == formula.Head(right).Hash()
		if core == at.goal.Conclusion && sameFunction {
			at.offer(tactic.Chaining, "congruence",
				tactic.Call("Tactical.rpt (Tactical.ORELSE (Tactic.AP_TERM_TAC, Tactic.AP_THM_TAC))"))
		}
	}
	if at.hasCases() {
		at.offer(tactic.Splitting, "every case", tactic.Call(at.names.splitCase))
		at.offer(tactic.Splitting, "every case and unfold", at.simplified(tactic.Call(at.names.splitCase)))
	}
	if at.hasCases() && at.names.gvs != "" { // simplifying in between keeps the number of cases down
		at.offer(tactic.Splitting, "case by case", tactic.Call("Tactical.rpt (BasicProvers.TOP_CASE_TAC >> "+at.names.gvs+" [])"))
	}
	if at.has("@") {
		at.offer(tactic.Witnessing, "choice", at.rewritten(append(at.stripping(), tactic.Call("Tactic.SELECT_ELIM_TAC"))...))
	}
	if at.has("some") {
		choose := tactic.Call("Tactic.DEEP_INTRO_TAC", tactic.Theorem("optionTheory.some_intro"))
		at.offer(tactic.Witnessing, "choice", at.rewritten(choose))
	}
	if at.has("UNCURRY") && at.names.fs != "" {
		pairs := tactic.Call("Tactical.rpt (pairLib.pairarg_tac >> " + at.names.fs + " [])")
		at.offer(tactic.Splitting, "pair arguments", pairs)
		at.offer(tactic.Splitting, "pair arguments and unfold", at.simplified(pairs))
	}
}

// byBlockers offers to split on what blocks a definition, variable or not.
func byBlockers(at *site) {
	const most, largest = 5, 60
	outer, _ := formula.Quantified("!", at.goal.Conclusion)
	for _, b := range at.blocked {
		if b.bound && !formula.Among(b.Term, outer) || b.Size() > largest || at.ranks["split a blocker"] == most {
			continue
		}
		split := tactic.Call(at.names.cases, quoted(b.Term))
		isTuple := b.Kind == term.Variable && b.Type.Name == "prod" && len(b.Type.Args) == 2 && b.Type.Args[1].Name == "prod"
		if isTuple && !b.bound {
			split = tactic.Call("pairLib.PairCases_on", quoted(b.Term))
		}
		at.offerLighter(tactic.Splitting, "split a blocker", at.simplified(split), at.describeTerm(b.Term)...)
	}
}

// describeTerm returns the features of one that a move takes apart.
func (at *site) describeTerm(t *term.Term) []score.Value {
	of := formula.TypeOf(t)
	features := []score.Value{
		score.Flag("of a variable", t.Kind == term.Variable),
		score.Flag("of a number", of.Hash() == formula.Num.Hash()),
		score.Flag("of a flat type", !at.recursive(of)),
		score.Flag("of a term in the conclusion", formula.Occurs(t, at.goal.Conclusion)),
		score.Count("constructors", len(at.Library.Definitions().Constructors(of))),
	}
	if i := slices.IndexFunc(at.blocked, func(b blocker) bool { return b.Hash() == t.Hash() }); i >= 0 {
		features = append(features, score.Is("blocks", 1), score.Is("blocks most", at.blocked[i].weight/at.blocked[0].weight),
			score.Flag("blocks halfway", at.blocked[i].begun))
	}
	if i := slices.IndexFunc(at.variables, func(v library.Variable) bool { return v.Hash() == t.Hash() }); i >= 0 {
		v := at.variables[i]
		features = append(features, score.Is("variable's weight", v.Weight/at.variables[0].Weight),
			score.Flag("variable is free", v.Free), score.Flag("variable blocks", v.Blocks))
	}
	return features
}

func byVariables(at *site) {
	const most = 6
	blockersFirst := func(a, b library.Variable) int { return count(b.Blocks) - count(a.Blocks) }
	for _, v := range slices.SortedStableFunc(slices.Values(at.variables), blockersFirst) {
		if formula.Structured(v.Type) && at.ranks["split a variable"] < most {
			split := tactic.Call(at.names.cases, tactic.Term(v.Name))
			at.offer(tactic.Splitting, "split a variable", split, at.describeTerm(v.Term)...)
			at.offer(tactic.Splitting, "split a variable and unfold", at.simplified(split), at.describeTerm(v.Term)...)
		}
	}
}

func conjunctsOf(formulas []*term.Term) (all []*term.Term) {
	for _, t := range formulas {
		all = append(all, formula.Conjuncts(t)...)
	}
	return all
}

// byConditions offers the cases of what a premise would need in order to rewrite the goal.
func byConditions(at *site) {
	var conditions []*term.Term
	free := formula.Free(at.goal.Terms()...)
	add := func(condition *term.Term) {
		if denied, ok := formula.Negated(condition); ok {
			condition = denied
		}
		if variables := formula.Free(condition); variables != nil && len(formula.Without(variables, free)) == 0 &&
			!formula.Among(condition, conditions) && !formula.Among(condition, at.goal.Assumptions) &&
			!formula.Among(formula.Not(condition), at.goal.Assumptions) {
			conditions = append(conditions, condition)
		}
	}
	for _, th := range at.choose(library.ToRewrite, 8, func(th *premise) bool { return th.Conditional && applies(th) }) {
		assumed, conclusion := formula.Hypotheses(th.Statement.Conclusion)
		if left, _, ok := conclusion.Binary("="); ok {
			conclusion = left
		}
		variables := formula.Free(conclusion)
		for _, bindings := range matchings(variables, conclusion, []*term.Term{at.goal.Conclusion}) {
			for i := 0; len(bindings) == len(variables) && i < len(assumed); i++ {
				for _, condition := range formula.Conjuncts(assumed[i]) {
					if len(formula.Without(formula.Free(condition), variables)) == 0 {
						add(bindings.Term(condition))
					}
				}
			}
		}
	}
	const most = 4
	for _, condition := range conditions[:min(len(conditions), most)] {
		at.offer(tactic.Splitting, "a premise's condition", tactic.Call(at.names.cases, quoted(condition)))
	}
}

// casesBy splits on the alternatives that a theorem has for a variable.
func casesBy(theorem string, v *term.Term) tactic.Tactic {
	return tactic.Call("bossLib.qspec_then", quoted(v), tactic.Source("Tactic.strip_assume_tac"), tactic.Theorem(theorem))
}

// byAlternatives offers the cases that a theorem has for all values of a variable's type.
func byAlternatives(at *site) {
	const most = 4
	for _, v := range at.variables {
		for _, theorem := range at.Library.Alternatives(v.Type) {
			if at.ranks["alternatives"] < most {
				split := at.simplified(append(at.stripping(), casesBy(theorem, v.Term))...)
				at.offerLighter(tactic.Splitting, "alternatives", split, at.describeTerm(v.Term)...)
			}
		}
	}
}

// byTuples offers to take apart at once all the tuples that block something, which loses nothing.
func byTuples(at *site) {
	var steps []tactic.Tactic
	for _, b := range at.blocked {
		if b.Kind == term.Variable && b.Type.Name == "prod" && !b.bound {
			steps = append(steps, tactic.Call("pairLib.PairCases_on", quoted(b.Term)))
		}
	}
	if len(steps) > 1 {
		at.offerLighter(tactic.Splitting, "all tuples", at.simplified(steps...))
	}
}
