package propose

import (
	"slices"
	"strconv"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/tactic"
)

// relationMoves offers to invert an assumed relation, to induct on it, and to use its rules.
func relationMoves(at *site) {
	variables, outer := at.inductive()
	assumed, conclusion := formula.Hypotheses(at.goal.Conclusion)
	hypotheses := conjunctsOf(assumed)
	var allRules []string
	for _, r := range at.program.Relations {
		if rules := at.Library.Sibling(r, "_rules"); rules != "" && r.Depth == 0 && !slices.Contains(allRules, rules) {
			allRules = append(allRules, rules)
		}
	}
	if len(allRules) > 1 {
		at.reason(tactic.Call(at.names.metis, tactic.Theorems(allRules...)), 0.15)
	}
	for _, r := range at.program.Relations {
		isCall := func(t *term.Term) bool { return formula.Head(t).Hash() == r.Hash() }
		induct := tactic.Call(at.names.induct, quoted(r.Term))
		prior := 0.3 - 0.28*truth(at.path.Inducted)
		if slices.ContainsFunc(hypotheses, isCall) {
			free := formula.Without(variables, outer)
			at.reason(at.rewritten(induct), prior)
			if len(free) > 0 {
				at.reason(at.rewritten(append(at.quantifying(free), induct)...), prior/2)
			}
		}
		for _, assumption := range slices.DeleteFunc(slices.Clone(at.goal.Assumptions), func(t *term.Term) bool { return !isCall(t) }) {
			at.invert(assumption, r.Theorem)
			if len(variables) > 0 && len(outer) == 0 {
				at.reason(at.rewritten(append(at.quantifying(variables), induct)...), prior/10)
			}
		}
		for _, hypothesis := range hypotheses {
			if isCall(hypothesis) {
				at.invert(hypothesis, r.Theorem, stripAll)
			}
		}
		if formula.Has(conclusion, isCall) {
			at.reason(tactic.Call(at.names.rw, at.unfolded(once(r.Theorem))), 0.1)
			if rules := at.Library.Sibling(r, "_rules"); rules != "" {
				at.byRules(rules, conclusion)
			}
		}
	}
}

// invert offers the cases of an assumed relation: all the more if its arguments rule some out.
func (at *site) invert(assumption *term.Term, cases string, before ...tactic.Tactic) {
	head, arguments := assumption.Strip()
	pattern, telling := []string{formula.Text(head)}, false
	for _, argument := range arguments {
		constructor, fields := argument.Strip()
		if at.Library.Definitions().IsConstructor(constructor) && tactic.IsName(constructor.Name) {
			pattern = append(pattern, "("+constructor.Name+strings.Repeat(" _", len(fields))+")")
			telling = true
		} else {
			pattern = append(pattern, "_")
		}
	}
	if !telling {
		pattern = []string{formula.Text(assumption)}
	}
	take := tactic.Call("bossLib.qpat_x_assum", tactic.Term(strings.Join(pattern, " ")),
		tactic.Source("(Tactic.strip_assume_tac o bossLib.SRULE ["+once(cases)+"])"))
	at.reason(at.simplified(append(before, take)...), 0.02+0.35*truth(telling))
}

// isInvertible is true of a relation's call whose arguments rule out some of its cases.
func (at *site) isInvertible(t *term.Term) bool {
	head, arguments := t.Strip()
	return slices.ContainsFunc(at.program.Relations, func(r defined) bool { return r.Hash() == head.Hash() }) &&
		slices.ContainsFunc(arguments, func(argument *term.Term) bool {
			return at.Library.Definitions().IsConstructor(formula.Head(argument))
		})
}

// byRules offers the rules together, and each whose conclusion has the constructors of a call.
func (at *site) byRules(rules string, conclusion *term.Term) {
	prior := 0.12
	if at.path.Simplified && !slices.ContainsFunc(at.goal.Assumptions, at.isInvertible) {
		prior = 1.5 // nothing is left but to put the pieces together
	}
	at.reason(tactic.Call(at.names.metis, tactic.Theorems(rules)), prior)
	at.reason(tactic.Call(at.names.rw, at.unfolded(rules)), 0.05)
	for _, law := range []struct{ operator, theorem string }{
		{"+", "arithmeticTheory.ADD_COMM"},
		{"APPEND", "listTheory.APPEND_ASSOC"},
	} {
		if at.mentions(func(t *term.Term) bool { return t.Is(law.operator) }) {
			at.reason(tactic.Call(at.names.metis, tactic.Theorems(rules, law.theorem)), prior)
		}
	}
	_, all := formula.Quantified("!", at.Library.Theorem(rules).Statement.Conclusion)
	for i, rule := range formula.Conjuncts(all) {
		concluded, fits := formula.Core(rule), false
		formula.Calls(conclusion, func(call *term.Term, _ bool) { fits = fits || at.fitsRule(call, concluded) })
		if fits && conclusion == at.goal.Conclusion {
			theorem := "(Drule.cj " + strconv.Itoa(i+1) + " " + rules + ")"
			at.reason(at.rewritten(tactic.Call("Tactic.irule_at Tactic.Any", tactic.Source(theorem))), 0.06)
		}
	}
}

// fitsRule reports whether a call has a constructor in common with a rule's conclusion, and none that differs.
func (at *site) fitsRule(call, concluded *term.Term) (fits bool) {
	relation, arguments := call.Strip()
	own, patterns := concluded.Strip()
	for i := 0; relation.Shape() == own.Shape() && i < min(len(arguments), len(patterns)); i++ {
		given, wanted := formula.Head(arguments[i]), formula.Head(patterns[i])
		if definitions := at.Library.Definitions(); definitions.IsConstructor(given) &&
			definitions.IsConstructor(wanted) {
			if fits = given.Shape() == wanted.Shape(); !fits {
				return false
			}
		}
	}
	return fits
}

func conjunctsOf(formulas []*term.Term) (all []*term.Term) {
	for _, t := range formulas {
		all = append(all, formula.Conjuncts(t)...)
	}
	return all
}
