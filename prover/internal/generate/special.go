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

// specialCases offers the script's lemmas at values with which some of their parts vanish, such as an
// empty suffix or an accumulator of 0. A theorem is often just that case of the one above it.
func specialCases(at *site) {
	const most = 4
	wanted := formula.Core(at.goal.Conclusion)
	isStranger := func(f defined) bool { return f.Depth == 0 && f.New && !at.has(f.Name) }
	for _, th := range at.choose(library.ToProve, most, func(th *premise) bool {
		return isOwnLemma(th) && topic(formula.Core(th.Statement.Conclusion)) == topic(wanted) &&
			!slices.ContainsFunc(at.Library.Program(th.Statement).Functions, isStranger)
	}) {
		statement, theorem := th.Statement.Conclusion, tactic.Theorem(th.Name)
		outer, _ := formula.Quantified("!", statement)
		variables := append(formula.Free(statement), outer...)
		bindings := loosely(formula.Bindings{}, variables, formula.Core(statement), wanted)
		var names, terms []string
		vanishing := 0
		for _, v := range variables {
			value := bindings[v.Hash()]
			if value == nil {
				value = at.neutral(v.Type)
				vanishing++
			}
			if value != nil {
				names, terms = append(names, v.Name), append(terms, formula.Text(value))
			}
		}
		if vanishing == 0 || len(terms) < len(variables) {
			continue
		}
		if free := len(variables) - len(outer); free > 0 {
			theorem = tactic.Source("(" + tactic.Call("Q.GENL", tactic.Terms(names[:free]...), theorem).String() + ")")
		}
		state := tactic.Call("bossLib.qspecl_then", tactic.Terms(terms...), tactic.Source("Tactic.mp_tac"), theorem)
		at.offer(tactic.Chaining, "special case", at.rewritten(append(at.stripping(), state)...), score.Count("vanishing parts", vanishing))
	}
}

// topic identifies what a formula is about: its predicate, or the function on the left of an equation.
func topic(t *term.Term) uint64 {
	if left, _, ok := t.Binary("="); ok {
		t = left
	}
	return formula.Head(t).Shape()
}

// loosely matches as much of a pattern as fits. Where a call does not, one of its arguments may, if
// the others vanish. What fits exactly goes first.
func loosely(known formula.Bindings, variables []*term.Term, pattern, t *term.Term) formula.Bindings {
	if more := maps.Clone(known); more.Fit(variables, pattern, t) {
		return more
	}
	function, parts := pattern.Strip()
	other, arguments := t.Strip()
	if function.Shape() == other.Shape() && len(parts) == len(arguments) {
		for _, exactly := range []bool{true, false} {
			for i, part := range parts {
				if (maps.Clone(known).Fit(variables, part, arguments[i])) == exactly {
					known = loosely(known, variables, part, arguments[i])
				}
			}
		}
		return known
	}
	isFound := func(part *term.Term) bool { return known[part.Hash()] != nil && known[part.Hash()].Hash() == t.Hash() }
	for _, part := range parts {
		more := maps.Clone(known)
		if !slices.ContainsFunc(parts, isFound) && len(parts) > 1 && formula.TypeOf(part).Name == formula.TypeOf(t).Name &&
			more.Fit(variables, part, t) {
			return more
		}
	}
	return known
}

// neutral returns the first constructor of a type that has no fields, or nil.
func (at *site) neutral(t *term.Type) *term.Term {
	constructors := at.Library.Definitions().Constructors(t)
	if i := slices.IndexFunc(constructors, func(c *term.Term) bool { return !c.Type.IsFunction() }); i >= 0 {
		return constructors[i]
	}
	return nil
}
