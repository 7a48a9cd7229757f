package generate

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// inductionStages offer inductions: bare, and followed by unfolding the functions that recurse.
var inductionStages = []stage{
	{request: "inductions", needs: needs(useRepertoire, useArguments), studies: true, list: bareInductions},
	{request: "recursions", needs: needs(useDefinitions, useRecursion), list: recursions},
}

// flatTypes have no constructors that could say so.
var flatTypes = []string{"bool", "one", "itself", "cart", "real", "int", "char"}

// recursive reports whether a type may be worth an induction.
func (at *site) recursive(t *term.Type) bool {
	return formula.Structured(t) && !slices.Contains(flatTypes, t.Name) && !at.Library.Definitions().IsFlat(t)
}

const matchMP = "Tactic.ho_match_mp_tac"

func inductBy(theorem string) tactic.Tactic { return tactic.Call(matchMP, tactic.Theorem(theorem)) }

// bareInductions offers those on the goal's variables, predicates and functions.
func bareInductions(at *site) {
	const most = 6
	for _, v := range at.variables {
		if !at.recursive(v.Type) || at.ranks["induct"] == most {
			continue
		}
		at.offer(tactic.Inducting, "induct", tactic.Call(at.names.induct, tactic.Term(v.Name)), at.describeTerm(v.Term)...)
	}
	at.ruleInductions()
	first, _, quantified := at.goal.Conclusion.Binder("!")
	if !quantified {
		return
	}
	for _, c := range at.premises.Present {
		if th := at.Library.Recursion(c.Name); th != nil {
			at.offer(tactic.Inducting, "function's induction", inductBy(th.Name))
			at.offer(tactic.Inducting, "function's induction on tuples", tactic.Call(at.names.recInduct, tactic.Theorem(th.Name)))
		}
	}
	at.inductWith("type's induction", at.Library.TypeInductions(first.Type))
}

func (at *site) ruleInductions() {
	assumed, _ := formula.Hypotheses(at.goal.Conclusion)
	for place, hypothesis := range slices.Concat(assumed, at.goal.Assumptions) {
		inConclusion := place < len(assumed)
		for _, atom := range formula.Conjuncts(hypothesis) {
			rule := formula.Predicate(atom)
			theorems := at.Library.RuleInductions(rule)
			if len(theorems) == 0 {
				continue
			}
			if tactic.IsName(rule.Name) {
				at.offer(tactic.Inducting, "induct on a predicate", tactic.Call(at.names.induct, tactic.Term(rule.Name)),
					score.Flag("hypothesis of the conclusion", inConclusion))
			}
			if place == 0 && inConclusion {
				at.inductWith("predicate's induction", theorems)
			} else if inConclusion {
				at.offer(tactic.Stripping, "strip up to a predicate",
					tactic.Then(unquantify, tactic.Call("Tactic.strip_tac")))
			}
		}
	}
}

// inductWith offers the first few of some induction theorems.
func (at *site) inductWith(way string, theorems []*library.Profile) {
	const most = 4
	for _, th := range theorems[:min(len(theorems), most)] {
		at.offer(tactic.Inducting, way, inductBy(th.Name))
	}
}
