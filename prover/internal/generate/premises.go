package generate

import (
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/tactic"
)

// Lists of the best premises for a goal that has been studied.

type premise = library.Premise

func anyPremise(*premise) bool   { return true }
func isLemma(th *premise) bool   { return !th.Defines }
func applies(th *premise) bool   { return th.Features[library.Rewrites] > 0 }
func mentions(th *premise) bool  { return th.Features[library.Mentions] > 0 }
func concludes(th *premise) bool { return th.Features[library.Concludes] > 0 }

// isOwnLemma is true of a theorem that the script's author has stated, and not HOL4 for a definition.
func isOwnLemma(th *premise) bool { return th.Near && isLemma(th) && th.Stated }

func isOwnRewrite(th *premise) bool { return isOwnLemma(th) && !th.Loops }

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
	return !th.Inducts && (th.Loops || th.Defines || !th.IsSuspect()) && (!th.Logical || th.Features[library.Voted] > 0)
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
