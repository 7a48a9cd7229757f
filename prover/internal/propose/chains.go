package propose

import (
	"cmp"
	"slices"

	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/plan"
	"tacticd/prover/internal/tactic"
)

// chainMoves offers the conditional theorems whose conditions follow from what is assumed, as far as
// possible: backwards from the conclusion, forwards, and at a call inside the goal.
func chainMoves(at *site) {
	assumed, wanted := formula.Hypotheses(at.goal.Conclusion)
	if assumed = append(assumed, at.goal.Assumptions...); len(assumed) == 0 {
		return
	}
	const pool = 48
	planner := plan.New(at.Library.Rules(), assumed, wanted, namesOf(at.choose(library.ToProve, pool, anyPremise)))
	var before []tactic.Tactic
	if wanted != at.goal.Conclusion {
		before = append(before, stripAll)
	}
	theorems, follows := planner.Proof()
	if follows {
		at.finish(theorems)
	}
	at.backwards(before, planner.Backward())
	at.forwards(before, planner.Forward())
	at.useClaim()
	at.later(0.3, at.TacticTime/4, func(at *site) {
		steps, bridges := planner.Inside()
		at.insides(before, steps)
		if before == nil && !follows && at.uses(useBridges) {
			at.bridges(slices.Concat(bridges, planner.UnderBinders(), planner.Near()))
		}
		if before == nil && at.uses(useForms) {
			at.knownForms(planner)
		}
	})
}

// promise is high for a good premise with few conditions left to prove, or any with none.
func promise(s plan.Step) float64 {
	rank := float64(s.Rank)
	if s.Left == 0 {
		rank /= 4
	} else if s.Doubtful {
		rank = 8 + 4*rank
	}
	return float64(1+s.Met) / float64(1+s.Met+s.Left) / (1 + float64(s.Left)/2) / (1 + rank/4) / float64(1+s.New)
}

func byPromise(steps []plan.Step, most int) []plan.Step {
	slices.SortStableFunc(steps, func(a, b plan.Step) int { return cmp.Compare(promise(b), promise(a)) })
	return steps[:min(len(steps), most)]
}

// instance returns a tactic that hands a step's theorem, at its terms, to another.
func instance(s plan.Step, use string) tactic.Tactic {
	var terms []string
	for _, t := range s.Terms {
		terms = append(terms, formula.Text(t))
	}
	if terms == nil || s.Theorem == "" {
		return tactic.Tactic{}
	}
	return tactic.Call("Q.ISPECL_THEN", tactic.Terms(terms...), tactic.Source(use), tactic.Theorem(s.Theorem))
}

// chain adds a move of several steps, which gets longer than one tactic does.
func (at *site) chain(prior float64, steps ...tactic.Tactic) {
	const longer = 4
	at.offerFor(tactic.Then(steps...), prior, longer*at.TacticTime)
}

// helped simplifies with those of some theorems that are safe as rewrites.
func (at *site) helped(theorems []string) tactic.Tactic {
	return tactic.Call(at.names.rw, tactic.Theorems(slices.DeleteFunc(slices.Clone(theorems), at.Library.IsRisky)...))
}

// finish offers the theorems by which the goal seems to follow.
func (at *site) finish(theorems []string) {
	at.chain(1, tactic.Call(at.names.metis, tactic.Theorems(theorems...)))
	at.offer(at.helped(theorems), 0.2)
	at.offer(tactic.Call(at.names.fs, tactic.Theorems(theorems...)), 0.1)
}

func (at *site) backwards(before []tactic.Tactic, steps []plan.Step) {
	const most, share = 7, 0.3
	for _, s := range byPromise(steps, most) {
		first := slices.Clip(before)
		if s.Flipped && !s.Evaluates {
			first = append(first, tactic.Call("Tactic.irule", tactic.Theorem("boolTheory.EQ_SYM")))
		}
		at.chain(share*promise(s)*(1+2*truth(s.Left == 0)), append(first, applied(s), at.helped(s.Helpers))...)
	}
}

// applied returns the tactic that leaves a step's conditions.
func applied(s plan.Step) tactic.Tactic {
	apply := tactic.Call("Tactic.irule", tactic.Theorem(s.Theorem))
	switch {
	case s.Theorem == "":
		apply = tactic.Call("Tactical.first_x_assum Tactic.irule")
	case s.Evaluates:
		return instance(s, "Tactic.mp_tac")
	case s.Higher && !s.Open:
		return tactic.Call("Tactic.ho_match_mp_tac", tactic.Theorem(s.Theorem))
	case s.Higher && s.Terms != nil:
		return instance(s, "(Tactic.irule o Conv.BETA_RULE)")
	case s.Open && s.Terms != nil:
		return instance(s, "Tactic.irule")
	}
	if s.Open {
		return tactic.Then(apply, tactic.Call("Tactical.rpt (Tactical.goal_assum (Tactic.drule_at Tactic.Any))"))
	}
	return apply
}

// insides offers to assume what a rule says of a call, and leaves its conditions as a goal.
func (at *site) insides(before []tactic.Tactic, steps []plan.Step) {
	const most, share = 5, 0.15
	for _, s := range byPromise(steps, most) {
		use := "Tactic.mp_tac"
		if s.Flipped && s.Claim != nil {
			use = "(Tactic.mp_tac o Conv.GSYM)"
		}
		steps := []tactic.Tactic{instance(s, use), tactic.Call("Tactic.impl_tac"), at.helped(s.Helpers)}
		at.chain(share*promise(s), slices.Concat(before, steps)...)
	}
}

func (at *site) forwards(before []tactic.Tactic, steps []plan.Step) {
	const most, share = 5, 0.04
	rw := tactic.Call(at.names.rw, none)
	all := slices.Clip(before)
	steps = byPromise(steps, most)
	for i, s := range steps {
		derive := tactic.Call("Tactic.drule_all", tactic.Theorem(s.Theorem))
		at.chain(share*promise(s)*(1+4*truth(s.Claim != nil)), append(slices.Clip(before), derive, rw)...)
		all = append(all, tactic.Call("Tactic.imp_res_tac", tactic.Theorem(s.Theorem)))
		if i == 2 || i == len(steps)-1 && i > 0 {
			at.chain(share/2, append(slices.Clip(all), rw)...)
		}
	}
	// This fragment takes the values for a rewrite's conditions from the assumptions.
	unruly := func(th *premise) bool { return th.Conditional && !th.Loops && applies(th) }
	if names := namesOf(at.choose(library.ToProve, 4, unruly)); names != nil {
		at.chain(share/3, tactic.Call(at.names.rw, tactic.Theorems(append(names, "simpLib.SF bossLib.SFY_ss")...)))
	}
}
