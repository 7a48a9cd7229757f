package propose

import (
	"cmp"

	"tacticd/prover/internal/library"
	"tacticd/prover/internal/tactic"
)

// The moves that take the goal's best premises. Here and in the other sources, a number after a
// tactic is its prior: the share of the effort on a goal that it gets. All were tuned together.

type premise = library.Premise

func anyPremise(*premise) bool   { return true }
func isLemma(th *premise) bool   { return !th.Defines }
func applies(th *premise) bool   { return th.Features[library.Rewrites] > 0 }
func mentions(th *premise) bool  { return th.Features[library.Mentions] > 0 }
func concludes(th *premise) bool { return th.Features[library.Concludes] > 0 }

// isOwnLemma is true of a theorem that the script's author has stated, and not HOL4 for a definition.
func isOwnLemma(th *premise) bool { return th.Near && isLemma(th) && len(th.Tactics) > 0 }

// isAtHome is true of a theorem with no rare constant that the goal lacks.
func isAtHome(th *premise) bool { return th.Features[library.Foreign] < 0.5 }

func (at *site) choose(purpose library.Purpose, count int, fits func(*premise) bool) (chosen []*premise) {
	for _, th := range at.premises.Ranked[purpose] {
		if len(chosen) < count && suits(th, purpose) && fits(th) {
			chosen = append(chosen, th)
		}
	}
	return chosen
}

// suits is false of a theorem that people name for another reason: a prover has its own way with
// logic, and neither it nor the simplifier can do anything with an induction.
func suits(th *premise, purpose library.Purpose) bool {
	if purpose == library.ToProve {
		return !th.Inducts && (!th.Logical || th.Name == "boolTheory.FUN_EQ_THM")
	}
	return !th.Inducts && (th.Loops || !th.IsSuspect()) && (!th.Logical || th.Features[library.Voted] > 0)
}

func namesOf(theorems []*premise) (names []string) {
	for _, th := range theorems {
		names = append(names, th.Name)
	}
	return names
}

func once(theorem string) string { return "BoundedRewrites.Once " + theorem }

func asRewrites(theorems ...*premise) tactic.Argument {
	items := namesOf(theorems)
	for i, th := range theorems {
		if th.Loops {
			items[i] = once(th.Name)
		}
	}
	return tactic.Theorems(items...)
}

// applying lists the best theorems that rewrite the goal as it is.
func (at *site) applying(count int) tactic.Argument {
	return asRewrites(at.choose(library.ToRewrite, count, applies)...)
}

// rewriting lists the best theorems to rewrite with, now or after others.
func (at *site) rewriting(count int) tactic.Argument {
	fits := func(th *premise) bool { return applies(th) || !th.Loops }
	return asRewrites(at.choose(library.ToRewrite, count, fits)...)
}

// definitions lists those of the goal's constants that are likely to be unfolded.
func (at *site) definitions() tactic.Argument {
	const most, worseBy = 8, 4 // in log-odds, than the best theorem
	var likely []*premise
	for _, th := range at.choose(library.ToRewrite, most, func(th *premise) bool { return th.Features[library.Defines] > 0 }) {
		if th.Odds[library.ToRewrite] > at.premises.Ranked[library.ToRewrite][0].Odds[library.ToRewrite]-worseBy {
			likely = append(likely, th)
		}
	}
	return asRewrites(likely...)
}

// lemmas lists rewrites with no definition, since unfolding one hides what the lemmas are about.
func (at *site) lemmas(count int) tactic.Argument {
	return asRewrites(
		at.choose(library.ToRewrite, count, func(th *premise) bool { return isLemma(th) && !th.Loops })...)
}

// metisMoves offers short and long lists. Since one theorem too many can cost the proof, some
// leave a kind of theorem out. Among many assumptions a prover seldom finds its way.
func metisMoves(at *site) {
	const roomy = 40 // nodes of assumptions
	share := max(1/max(float64(at.goal.Size()-at.goal.Conclusion.Size())/roomy, 1), 0.35)
	for _, attempt := range []struct {
		count int
		fits  func(*premise) bool
		prior float64
	}{
		{0, anyPremise, 0.05},
		{2, anyPremise, 0.015},
		{4, anyPremise, 0.07},
		{8, anyPremise, 0.04},
		{16, anyPremise, 0.05},
		{32, anyPremise, 0.025},
		{1, isLemma, 0.015},
		{3, isLemma, 0.035},
		{7, isLemma, 0.04},
		{6, isAtHome, 0.02},
		{2, isOwnLemma, 0.03},
		{5, isOwnLemma, 0.03},
	} {
		names := namesOf(at.choose(library.ToProve, attempt.count, attempt.fits))
		at.offer(tactic.Call(at.names.metis, tactic.Theorems(names...)), share*attempt.prior)
	}
	for _, count := range []int{0, 3} {
		names := namesOf(at.choose(library.ToProve, count, anyPremise))
		at.offer(tactic.Call(tableau, tactic.Theorems(names...)), share*0.02)
	}
}

// tableau starts several times sooner than Metis, but is weaker with equations.
const tableau = "BasicProvers.PROVE_TAC"

var none = tactic.Theorems()

func simplifierMoves(at *site) {
	n := at.names
	simp := cmp.Or(n.simp, n.rewrite)
	strongest := simp
	at.offer(tactic.Call(n.rewrite, at.definitions()), 0.015)
	at.offer(tactic.Call(n.rewrite, at.applying(2)), 0.01)
	at.simplifyWith(n.rw, 1)
	at.simplifyWith(simp, 0.7)
	if len(at.goal.Assumptions) > 0 {
		strongest = n.fs
		at.simplifyWith(n.fs, 1)
		at.offer(tactic.Call(n.gvs, none), 0.01)
		at.offer(tactic.Call(n.gvs, at.rewriting(4)), 0.01)
	}
	for i, th := range at.choose(library.ToRewrite, 6, applies) {
		at.offer(tactic.Call(strongest, asRewrites(th)), 0.01/float64(i+1))
	}
	backwards := func(th *premise) bool { return th.Equation && mentions(th) && !applies(th) }
	for i, th := range at.choose(library.ToProve, 3, backwards) {
		at.offer(tactic.Call(simp, tactic.Theorems("Conv.GSYM "+th.Name)), 0.004/float64(i+1))
	}
}

func (at *site) simplifyWith(simplifier string, weight float64) {
	at.offer(tactic.Call(simplifier, none), 0.025*weight)
	at.offer(tactic.Call(simplifier, at.definitions()), 0.02*weight)
	at.offer(tactic.Call(simplifier, at.applying(2)), 0.02*weight)
	at.offer(tactic.Call(simplifier, at.applying(5)), 0.015*weight)
	at.offer(tactic.Call(simplifier, at.rewriting(6)), 0.015*weight)
	at.offer(tactic.Call(simplifier, at.lemmas(8)), 0.015*weight)
	at.offer(tactic.Call(simplifier, at.rewriting(12)), 0.006*weight)
}
