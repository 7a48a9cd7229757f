package propose

import (
	"cmp"
	"maps"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/tactic"
)

// chainMoves offers the conditional premises whose conditions are assumed, as far as possible:
// backwards from the conclusion, with the other conditions simplified, and forwards.
func chainMoves(at *site) {
	assumed, wanted := formula.Hypotheses(at.goal.Conclusion)
	facts := conjunctsOf(slices.Concat(assumed, at.goal.Assumptions))
	if len(facts) == 0 {
		return
	}
	const pool = 32
	var backward, forward, inside []application
	calls := slices.DeleteFunc(formula.FreeCalls(wanted), func(t *term.Term) bool { return formula.IsLogical(formula.Head(t)) })
	for rank, th := range at.choose(library.ToProve, pool, func(th *premise) bool { return th.Conditional }) {
		r := ruleOf(th, rank)
		if a, ok := r.backward(wanted, facts); ok {
			backward = append(backward, a)
		} else if a, ok := r.forward(facts); ok {
			forward = append(forward, a)
		} else if a, ok := r.inside(calls, facts); ok {
			inside = append(inside, a)
		}
	}
	var before []tactic.Tactic
	if wanted != at.goal.Conclusion {
		before = append(before, stripAll)
	}
	at.backwards(before, backward)
	at.forwards(before, forward)
	at.insides(before, inside)
}

func conjunctsOf(formulas []*term.Term) (all []*term.Term) {
	for _, t := range formulas {
		all = append(all, formula.Conjuncts(t)...)
	}
	return all
}

// rule is a premise that has conditions.
type rule struct {
	*premise
	rank       int
	quantified []*term.Term // at its front
	variables  []*term.Term
	conditions []*term.Term
	conclusion *term.Term
}

func ruleOf(th *premise, rank int) rule {
	r := rule{premise: th, rank: rank}
	r.quantified, _ = formula.Quantified("!", th.Statement.Conclusion)
	assumed, conclusion := formula.Hypotheses(th.Statement.Conclusion)
	r.conditions, r.conclusion = conjunctsOf(assumed), conclusion
	r.variables = formula.Free(append(assumed, conclusion)...)
	return r
}

// application is a rule with values for some of its variables.
type application struct {
	rule
	values formula.Bindings
	met    int  // how many of its conditions are assumed
	open   bool // its conclusion alone leaves a variable without a value
}

// promise is high for a good premise with few conditions left to prove.
func (a application) promise() float64 {
	left := float64(len(a.conditions) - a.met)
	return float64(1+a.met) / float64(1+len(a.conditions)) / (1 + left/2) / (1 + float64(a.rank)/4)
}

// meet returns the values under which most conditions are among some facts.
func (r rule) meet(values formula.Bindings, facts []*term.Term) application {
	const widest = 8
	beam := []application{{rule: r, values: values}}
	for _, condition := range r.conditions {
		for _, a := range beam {
			for _, fact := range facts {
				if formula.Head(fact).Shape() != formula.Head(condition).Shape() {
					continue
				}
				if more := maps.Clone(a.values); more.Resemble(r.variables, condition, fact) {
					beam = append(beam, application{rule: r, values: more, met: a.met + 1})
				}
			}
		}
		slices.SortStableFunc(beam, func(a, b application) int { return b.met - a.met })
		beam = beam[:min(len(beam), widest)]
	}
	return beam[0]
}

func (r rule) backward(wanted *term.Term, facts []*term.Term) (application, bool) {
	for _, conclusion := range formula.Conjuncts(r.conclusion) {
		values := formula.Bindings{}
		if formula.Head(conclusion).Kind == term.Constant && values.Resemble(r.variables, conclusion, wanted) {
			a := r.meet(values, facts)
			a.open = len(a.values) > len(values)
			return a, true
		}
	}
	return application{}, false
}

// inside applies a rule to the call that a side of its conclusion fits best.
func (r rule) inside(calls, facts []*term.Term) (best application, ok bool) {
	_, sides := r.conclusion.Strip()
	for _, side := range sides[max(len(sides)-2, 0):] {
		for _, call := range calls {
			values := formula.Bindings{}
			if side.Kind != term.Application || formula.Head(side).Kind != term.Constant ||
				!values.Resemble(r.variables, side, call) {
				continue
			}
			if a := r.meet(values, facts); len(a.values) == len(r.variables) && a.met > best.met {
				best, ok = a, true
			}
		}
	}
	return best, ok
}

// forward applies a rule if all its conditions are assumed, and what it concludes is not.
func (r rule) forward(facts []*term.Term) (application, bool) {
	a := r.meet(formula.Bindings{}, facts)
	known := func(fact *term.Term) bool { return maps.Clone(a.values).Resemble(r.variables, r.conclusion, fact) }
	return a, a.met > 0 && a.met == len(r.conditions) && !slices.ContainsFunc(facts, known)
}

func byPromise(applications []application, most int) []application {
	slices.SortStableFunc(applications, func(a, b application) int { return cmp.Compare(b.promise(), a.promise()) })
	return applications[:min(len(applications), most)]
}

// instance returns a tactic that hands the rule, at its values, to another.
func (a application) instance(use string) tactic.Tactic {
	var terms []string
	for _, v := range a.quantified {
		if a.values[v.Hash()] == nil {
			return tactic.Tactic{}
		}
		terms = append(terms, formula.Text(a.values[v.Hash()]))
	}
	if terms == nil {
		return tactic.Tactic{}
	}
	return tactic.Call("Q.ISPECL_THEN", tactic.Terms(terms...), tactic.Source(use), tactic.Theorem(a.Name))
}

// chain adds a move of several steps, which gets longer than one tactic does.
func (at *site) chain(prior float64, steps ...tactic.Tactic) {
	const longer = 4
	at.offerFor(tactic.Then(steps...), prior, longer*at.TacticTime)
}

func (at *site) backwards(before []tactic.Tactic, applications []application) {
	const most, share = 7, 0.3
	rw := tactic.Call(at.names.rw, none)
	for _, a := range byPromise(applications, most) {
		apply := tactic.Call("Tactic.irule", tactic.Theorem(a.Name))
		if formula.Has(a.conclusion, func(t *term.Term) bool { return t.Kind == term.Abstraction }) && !a.open {
			apply = tactic.Call("Tactic.ho_match_mp_tac", tactic.Theorem(a.Name))
		} else if instance := a.instance("Tactic.irule"); a.open && !instance.IsZero() {
			apply = instance
		} else if a.open {
			apply = tactic.Then(apply, tactic.Call("Tactical.rpt (Tactical.goal_assum (Tactic.drule_at Tactic.Any))"))
		}
		at.chain(share*a.promise(), append(slices.Clip(before), apply, rw)...)
	}
}

// insides offers to assume what a rule says of a call, and leaves its conditions as a goal.
func (at *site) insides(before []tactic.Tactic, applications []application) {
	const most, share = 4, 0.12
	for _, a := range byPromise(applications, most) {
		steps := []tactic.Tactic{a.instance("Tactic.mp_tac"), tactic.Call("Tactic.impl_tac"), tactic.Call(at.names.rw, none)}
		at.chain(share*a.promise(), slices.Concat(before, steps)...)
	}
}

func (at *site) forwards(before []tactic.Tactic, applications []application) {
	const most, share = 5, 0.05
	rw := tactic.Call(at.names.rw, none)
	all := slices.Clip(before)
	for i, a := range byPromise(applications, most) {
		derive := tactic.Call("Tactic.drule_all", tactic.Theorem(a.Name))
		at.chain(share*a.promise(), append(slices.Clip(before), derive, rw)...)
		all = append(all, tactic.Call("Tactic.imp_res_tac", tactic.Theorem(a.Name)))
		if i == 2 || i == len(applications)-1 && i > 0 {
			at.chain(share/2, append(slices.Clip(all), rw)...)
		}
	}
	// This fragment takes the values for a rewrite's conditions from the assumptions.
	unruly := func(th *premise) bool { return th.Conditional && !th.Loops && applies(th) }
	if names := namesOf(at.choose(library.ToProve, 4, unruly)); names != nil {
		at.chain(share/3, tactic.Call(at.names.rw, tactic.Theorems(append(names, "simpLib.SF bossLib.SFY_ss")...)))
	}
}
