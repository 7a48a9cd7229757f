package generate

import (
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// The moves that simplify with the definitions that a goal needs.

type defined = library.Defined

// unfoldable lists the definitions that can be rewrites. It leaves folded what has lemmas of its own.
func (at *site) unfoldable() []string {
	return at.program.Definitions(func(f defined) bool { return !f.Loops && !f.Known })
}

// unfolded lists those after some other theorems.
func (at *site) unfolded(more ...string) tactic.Argument {
	rest := slices.DeleteFunc(at.unfoldable(), func(name string) bool { return slices.Contains(more, name) })
	return tactic.Theorems(slices.Concat(more, rest)...)
}

// central lists only the definitions of the goal's own functions that have cases. Unfolding the rest
// may make the simplifier loop: a function that does nothing may be there only to stop that.
func (at *site) central() []string {
	isCentral := func(f defined) bool { return f.Depth == 0 && f.New && (f.Recursive || f.Matches()) && !f.Loops }
	if !slices.ContainsFunc(at.program.Functions, isCentral) {
		isCentral = func(f defined) bool { return f.Depth == 0 && !f.Loops && !f.Known }
	}
	return at.program.Definitions(isCentral)
}

// rewritten follows a tactic by simplifying the conclusion, and simplified by simplifying the assumptions too.
func (at *site) rewritten(before ...tactic.Tactic) tactic.Tactic {
	return tactic.Then(append(slices.Clip(before), tactic.Call(at.names.rw, at.unfolded()))...)
}

func (at *site) simplified(before ...tactic.Tactic) tactic.Tactic {
	return tactic.Then(append(slices.Clip(before), tactic.Call(at.strongestAfter(), at.unfolded()))...)
}

// offerLighter offers a move that ends by unfolding, and again with only the central definitions.
func (at *site) offerLighter(kind tactic.Kind, way string, t tactic.Tactic, features ...score.Value) {
	at.offer(kind, way, t, features...)
	if central := at.central(); !t.IsZero() && len(central) < len(at.unfoldable()) {
		at.ranks[way]--
		at.offer(kind, way, t.With(tactic.Theorems(central...)), append(features, score.Is("lighter", 1))...)
	}
}

func unfoldings(at *site) {
	n := at.names
	for _, list := range []struct {
		way   string
		names []string
	}{
		{"unfold", at.unfoldable()},
		{"unfold central", at.central()},
		{"unfold the goal's too", at.program.Definitions(func(f defined) bool { return !f.Loops && (f.Depth == 0 || !f.Known) })},
		{"unfold all", at.program.Definitions(func(f defined) bool { return !f.Loops })},
		{"unfold the goal's", at.program.Definitions(func(f defined) bool { return !f.Loops && f.Depth == 0 })},
		{"unfold by cases", at.program.Definitions(func(f defined) bool { return !f.Loops && f.Matches() })},
	} {
		at.simplify(list.way, n.rw, tactic.Theorems(list.names...))
		if at.assumes() {
			at.simplify(list.way, at.strongest(), tactic.Theorems(list.names...))
		}
	}
	at.simplify("unfold", n.simp, at.unfolded())
	if at.assumes() {
		at.simplify("unfold", n.fs, at.unfolded())
	}
	for _, looping := range at.program.Definitions(func(f defined) bool { return f.Loops && f.Depth == 0 }) {
		at.simplify("unfold once", n.rw, at.unfolded(once(looping)))
		at.offer(tactic.Simplifying, "unfold once first", at.rewritten(onceRewriting(looping)))
		if at.assumes() {
			at.simplify("unfold once anywhere", n.fs, at.unfolded(once(looping)))
		}
	}
	at.assumedCalls()
	at.loopingHypotheses()
	at.harmlessLoops()
	at.blockedHelpers()
	for _, r := range at.program.Relations {
		if formula.Occurs(r.Term, formula.Core(at.goal.Conclusion)) && at.uses(useRecursion) {
			at.simplify("unfold a relation", n.rw, at.unfolded(once(r.Theorem)))
			if rules := at.Library.Sibling(r, "_rules"); rules != "" {
				at.simplify("rewrite by rules", n.rw, at.unfolded(rules))
			}
		}
	}
}

const caseEquations = "bossLib.AllCaseEqs ()"

// harmlessLoops offers the definitions that loop only in other cases than this goal's.
func (at *site) harmlessLoops() {
	names := at.program.Definitions(func(f defined) bool { return f.Loops && f.Depth == 0 && f.EndsOn(at.goal) })
	if names == nil {
		return
	}
	at.simplify("unfold this case", at.names.rw, at.unfolded(names...))
	at.simplify("unfold this case by equations", at.names.gvs, at.unfolded(append(names, caseEquations)...))
}

// blockedHelpers offers to unfold the functions with patterns and no recursion as case expressions,
// so that no argument has to be split first.
func (at *site) blockedHelpers() {
	helpers := at.program.Definitions(func(f defined) bool { return f.Depth == 0 && f.New && f.Matches() && !f.Recursive })
	if helpers == nil || at.blocked == nil {
		return
	}
	for i, name := range helpers {
		helpers[i] = "bossLib.oneline " + name
	}
	unfold := tactic.Call(at.names.gvs, tactic.Theorems(append(helpers, caseEquations)...))
	at.offer(tactic.Splitting, "unfold blocked helpers", at.simplified(unfold, tactic.Call(at.names.splitCase)))
}

func onceRewriting(theorem string) tactic.Tactic {
	return tactic.Call("Rewrite.once_rewrite_tac", tactic.Theorems(theorem))
}

// assumedCalls offers to unfold a looping definition once in the assumption that has it. With the
// others in reach, an induction hypothesis would use that one time up.
func (at *site) assumedCalls() {
	for i, assumption := range at.goal.Assumptions {
		call, _, isEquation := assumption.Binary("=")
		if !isEquation {
			call = assumption
		}
		head, arguments := call.Strip()
		f := at.program.Function(head)
		if f == nil || !f.Loops {
			continue
		}
		pattern := formula.Text(head) + strings.Repeat(" _", len(arguments))
		if isEquation {
			pattern += " = _"
		}
		take := tactic.Call("bossLib.qpat_x_assum", tactic.Term(pattern), tactic.Source("Tactic.mp_tac"))
		if i == 0 {
			take = tactic.Call("Tactical.pop_assum Tactic.mp_tac")
		}
		at.offer(tactic.Simplifying, "unfold an assumption once", at.rewritten(take, onceRewriting(f.Theorem)))
		if isEquation {
			byCases := tactic.Call(at.names.rw, at.unfolded(caseEquations))
			at.offer(tactic.Simplifying, "unfold an assumption once by equations", tactic.Then(take, onceRewriting(f.Theorem), byCases))
		}
	}
}

// loopingHypotheses offers to use each assumption once, if the simplifier would loop with one. That is
// so for a statement that takes an accumulator out of a call.
func (at *site) loopingHypotheses() {
	if !slices.ContainsFunc(at.goal.Assumptions, func(t *term.Term) bool { return isQuantified(t) && library.Loops(t) }) {
		return
	}
	unfold := tactic.Call("simpLib.SIMP_TAC (BasicProvers.srw_ss ())", tactic.Theorems(at.central()...))
	each := tactic.Call("Tactical.rpt (Tactical.pop_assum (Rewrite.once_rewrite_tac o Portable.single))")
	at.offer(tactic.Simplifying, "use each hypothesis once", tactic.Then(unfold, each, tactic.Call(at.names.rw, none)))
}

// isPropositional is true of an equivalence whose sides may only have their parts in another order.
func isPropositional(t *term.Term) bool {
	isCompound := func(side *term.Term) bool { return formula.Head(side).Is(`/\`) || formula.Head(side).Is(`\/`) }
	left, right, ok := t.Binary("=")
	return ok && isCompound(left) && isCompound(right)
}
