package generate

import (
	"cmp"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/tactic"
)

// rewritingStages offer the simplifier: with definitions, with laws, and with premises.
var rewritingStages = []stage{
	{needs: needs(useRepertoire), list: bareSimplifiers},
	{needs: needs(useDefinitions), list: unfoldings},
	{needs: needs(useDefinitions), list: laws},
	{request: "rewrites", needs: needs(useRepertoire), studies: true, list: rewritingByPremises},
	{request: "layers", needs: needs(useLayers), studies: true, list: layers},
	{request: "other rewrites", needs: needs(useFurther), studies: true, widens: true, list: otherRewrites},
}

var none = tactic.Theorems()

func (at *site) simplify(way, simplifier string, theorems tactic.Argument) {
	at.offer(tactic.Simplifying, way, tactic.Call(simplifier, theorems))
}

// simplifiers returns those that can differ on the goal.
func (at *site) simplifiers() []string {
	n := at.names
	if at.assumes() {
		return []string{n.rw, cmp.Or(n.simp, n.rewrite), at.strongest()}
	}
	return []string{n.rw, cmp.Or(n.simp, n.rewrite)}
}

// strongest is the simplifier that does most with the goal, short of taking it apart.
func (at *site) strongest() string {
	n := at.names
	if at.assumes() {
		return cmp.Or(n.gvs, n.fs, n.simp, n.rewrite)
	}
	return cmp.Or(n.simp, n.rewrite)
}

// strongestAfter is that for a goal which some step has given an assumption.
func (at *site) strongestAfter() string { return cmp.Or(at.names.gvs, at.names.fs) }

func bareSimplifiers(at *site) {
	for _, simplifier := range at.simplifiers() {
		at.simplify("simplify alone", simplifier, none)
	}
	if at.assumes() {
		at.simplify("simplify alone", at.names.fs, none)
	}
}

func rewritingByPremises(at *site) {
	at.offer(tactic.Rewriting, "rewrite with definitions", tactic.Call(at.names.rewrite, at.definitions()))
	at.offer(tactic.Rewriting, "rewrite with premises", tactic.Call(at.names.rewrite, at.applying(2)))
	for _, list := range []struct {
		way      string
		theorems tactic.Argument
	}{
		{"likely definitions", at.definitions()},
		{"two that apply", at.applying(2)},
		{"five that apply", at.applying(5)},
		{"six rewrites", at.rewriting(6)},
		{"twelve rewrites", at.rewriting(12)},
		{"eight lemmas", at.lemmas(8)},
		{"own lemmas and definitions", at.unfolded(namesOf(at.choose(library.ToRewrite, 4, isOwnRewrite))...)},
	} {
		for _, simplifier := range at.simplifiers() {
			at.simplify(list.way, simplifier, list.theorems)
		}
	}
	at.singleRewrites(0, 6)
	// This fragment takes the values for a rewrite's conditions from the assumptions.
	isConditional := func(th *premise) bool { return th.Conditional && !th.Loops && applies(th) }
	if names := namesOf(at.choose(library.ToProve, 4, isConditional)); names != nil && at.uses(useChains) {
		at.simplify("conditional rewrites", at.names.rw, tactic.Theorems(append(names, "simpLib.SF bossLib.SFY_ss")...))
	}
}

// singleRewrites offers the premises between two ranks one by one, and half as many from right to left.
func (at *site) singleRewrites(from, to int) {
	forwards := at.choose(library.ToRewrite, to, applies)
	for _, th := range forwards[min(from, len(forwards)):] {
		at.simplify("one rewrite", at.strongest(), asRewrites(th))
	}
	backwards := at.choose(library.ToProve, to/2, func(th *premise) bool { return th.Equation && mentions(th) })
	for _, th := range backwards[min(from/2, len(backwards)):] {
		at.simplify("one rewrite backwards", at.strongest(), tactic.Theorems("Conv.GSYM "+th.Name))
	}
}

// otherRewrites goes further down the premises each time that it is asked.
func otherRewrites(at *site) {
	const first, more = 6, 12
	at.restudy()
	pool := first + more*(at.width+1)
	at.singleRewrites(pool-more, pool)
	at.simplify("many lemmas", at.names.rw, at.lemmas(pool))
}

// layers offers to unfold, all the way down, what the script has defined without cases. That puts
// the goal into the terms of the theories below, whose lemmas then apply.
func layers(at *site) {
	names := at.Library.Unfoldings(at.goal.Terms(), func(_ *term.Term, d *definition.Definition) bool {
		return at.Library.Theorem(d.Theorem).Near && !d.Matches()
	})
	simplifier := at.names.rw
	if at.assumes() {
		simplifier = at.names.fs
	}
	if len(names) > 1 {
		at.simplify("layers", simplifier, tactic.Theorems(names...))
	}
}
