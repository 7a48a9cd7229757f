package generate

import (
	"cmp"
	"slices"
	"strconv"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/plan"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// chainStages offer instances of theorems and assumptions, and chains of them.
var chainStages = []stage{
	{needs: needs(useInstances), when: (*site).assumes, list: assumedRules},
	{needs: needs(useDefinitions, useRecursion), list: relationRules},
	{needs: needs(useChains), when: (*site).wantsChain, list: assumedLinks},
	{request: "links", needs: needs(useChains), when: (*site).wantsChain, studies: true, list: premiseLinks},
	{request: "special cases", needs: needs(useInstances), when: (*site).isFresh, studies: true, list: specialCases},
	{request: "instances", needs: needs(useDefinitions, useInstances), when: (*site).assumes, widens: true, list: assumedInstances},
	{request: "chains", needs: needs(useChains), when: (*site).hasHypotheses, studies: true, widens: true, list: plannedChains},
	{request: "calls", needs: needs(useChains), when: (*site).hasHypotheses, studies: true, list: chainsAtCalls},
	{request: "other chains", needs: needs(useFurther), studies: true, widens: true, list: otherChains},
}

// isFresh is true of a goal that is not yet a case of an induction.
func (at *site) isFresh() bool { return !at.path.Inducted && at.path.Splits == 0 }

func (at *site) hasHypotheses() bool {
	assumed, _ := formula.Hypotheses(at.goal.Conclusion)
	return at.assumes() || len(assumed) > 0
}

// backwards is the one place where irule is called with a theorem.
func backwards(theorem string) tactic.Tactic {
	return tactic.Call("Tactic.irule", tactic.Theorem(theorem))
}

var (
	byAssumption = tactic.Call("Tactical.first_x_assum Tactic.irule")
	resolveAll   = tactic.Call("Tactic.res_tac")
)

// stripping returns the step that comes before a theorem can be applied, if one is needed.
func (at *site) stripping() []tactic.Tactic {
	if _, wanted := formula.Hypotheses(at.goal.Conclusion); wanted != at.goal.Conclusion {
		return []tactic.Tactic{stripAll}
	}
	return nil
}

// allThatFit uses up each assumed rule, such as an induction hypothesis, whose conditions match other assumptions.
func allThatFit(derive string) tactic.Tactic {
	return tactic.Call("Tactical.rpt (Tactical.first_x_assum (" + derive + " Tactic.strip_assume_tac))")
}

// assumedRules offers to reason with the assumptions alone.
func assumedRules(at *site) {
	both := func(way string, t tactic.Tactic) {
		at.offer(tactic.Chaining, way, t)
		at.offer(tactic.Chaining, way+" and unfold", at.rewritten(t))
	}
	concluding, begun, met := at.rules.concluding, at.rules.begun, at.rules.met
	if concluding > 0 {
		both("apply an assumption", byAssumption)
	}
	if concluding > 1 {
		both("apply the oldest assumption", tactic.Call("Tactical.last_x_assum Tactic.irule"))
	}
	if slices.ContainsFunc(at.goal.Assumptions, func(t *term.Term) bool { return formula.Core(t) != t }) {
		at.offer(tactic.Chaining, "resolve all and unfold", at.simplified(resolveAll), score.Count("rules that are met", met))
	}
	if begun > 0 {
		both("derive by an assumption", tactic.Call("Tactical.first_x_assum Tactic.drule"))
	}
	if begun > 1 {
		both("derive by the oldest assumption", tactic.Call("Tactical.last_x_assum Tactic.drule"))
	}
	if met > 0 {
		at.offer(tactic.Chaining, "use the hypotheses that fit", at.simplified(allThatFit("Tactic.drule_all_then")))
	}
	if begun > met {
		at.offer(tactic.Chaining, "use the hypotheses that begin to fit", at.simplified(allThatFit("Tactic.drule_then")))
	}
	if formula.Head(at.goal.Conclusion).Is("?") {
		both("assumed witness", tactic.Call("Tactical.first_assum (Tactic.irule_at Tactic.Any)"))
		at.offer(tactic.Chaining, "assumed witnesses in turn",
			at.rewritten(tactic.Call("Tactical.rpt (Tactical.first_x_assum (Tactic.irule_at Tactic.Any))")))
	}
	// Such an equation is what stating a bridge leaves.
	left, _, ok := at.goal.Assumptions[0].Binary("=")
	if ok && at.followsClaim() && formula.Occurs(left, at.goal.Conclusion) {
		at.offer(tactic.Rewriting, "use a claim", tactic.Call("Tactical.pop_assum Tactic.SUBST1_TAC"))
	}
}

// relationRules offers each rule whose conclusion has the constructors of a call that is wanted.
func relationRules(at *site) {
	for _, r := range at.program.Relations {
		rules := at.Library.Sibling(r, "_rules")
		if rules == "" || at.stripping() != nil || !formula.Occurs(r.Term, at.goal.Conclusion) {
			continue
		}
		_, all := formula.Quantified("!", at.Library.Theorem(rules).Statement.Conclusion)
		for i, rule := range formula.Conjuncts(all) {
			concluded, fits := formula.Core(rule), false
			formula.Calls(at.goal.Conclusion, func(call *term.Term, _ bool) { fits = fits || at.fitsRule(call, concluded) })
			if fits {
				theorem := tactic.Source("(Drule.cj " + strconv.Itoa(i+1) + " " + rules + ")")
				at.offer(tactic.Chaining, "apply a rule", at.rewritten(tactic.Call("Tactic.irule_at Tactic.Any", theorem)))
			}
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

// lookAhead makes a planner with so many of the best premises.
func (at *site) lookAhead(premises int) *plan.Planner {
	assumed, wanted := formula.Hypotheses(at.goal.Conclusion)
	likely := namesOf(at.choose(library.ToProve, premises, anyPremise))
	return plan.New(at.Library.Rules(), append(assumed, at.goal.Assumptions...), wanted, likely)
}

const plannedPremises = 48

// plannedChains offers the conditional theorems whose conditions follow from what is assumed, as far
// as possible: backwards from the conclusion, and forwards. It takes more each time that it is asked.
func plannedChains(at *site) {
	const each = 6
	planner := at.lookAhead(plannedPremises * (1 + at.width))
	if theorems, follows := planner.Proof(); follows {
		at.prove("metis as planned", theorems)
		at.offer(tactic.Simplifying, "rewrite as planned", at.helped(theorems))
		at.simplify("simplify as planned", at.names.fs, tactic.Theorems(theorems...))
	}
	for _, s := range byPromise(planner.Backward(), each*(1+at.width)) {
		steps := at.stripping()
		if s.Flipped && !s.Evaluates {
			steps = append(steps, backwards("boolTheory.EQ_SYM"))
		}
		at.chain("backwards", s, append(steps, applied(s), at.helped(s.Helpers)))
	}
	rw := tactic.Call(at.names.rw, none)
	all := at.stripping()
	forward := byPromise(planner.Forward(), each*(1+at.width))
	for i, s := range forward {
		at.chain("forwards", s, append(at.stripping(), tactic.Call("Tactic.drule_all", tactic.Theorem(s.Theorem)), rw))
		all = append(all, tactic.Call("Tactic.imp_res_tac", tactic.Theorem(s.Theorem)))
		if i == each/2-1 || i == len(forward)-1 && i > 0 {
			at.offer(tactic.Chaining, "all forwards", tactic.Then(append(slices.Clip(all), rw)...))
			at.offer(tactic.Chaining, "all forwards and unfold", at.simplified(append(slices.Clip(all), resolveAll)...))
		}
	}
}

// chainsAtCalls offers to assume what a rule says of a call, and leaves its conditions as a goal.
func chainsAtCalls(at *site) {
	const most = 5
	planner := at.lookAhead(plannedPremises)
	steps, bridges := planner.Inside()
	for _, s := range byPromise(steps, most) {
		use := "Tactic.mp_tac"
		if s.Flipped && s.Claim != nil {
			use = "(Tactic.mp_tac o Conv.GSYM)"
		}
		at.chain("at a call", s, append(at.stripping(), instance(s, use), tactic.Call("Tactic.impl_tac"), at.helped(s.Helpers)))
	}
	if at.stripping() == nil && at.uses(useBridges) {
		at.bridges(slices.Concat(bridges, planner.UnderBinders(), planner.Near()))
	}
	if at.stripping() == nil && at.uses(useForms) {
		at.knownForms(planner)
	}
}

func (at *site) chain(way string, s plan.Inference, steps []tactic.Tactic) {
	at.offer(tactic.Chaining, way, tactic.Then(steps...), describeStep(s)...)
}

func describeStep(s plan.Inference) []score.Value {
	return []score.Value{
		score.Count("step's rank", s.Rank),
		score.Count("conditions met", s.Met),
		score.Count("conditions left", s.Left),
		score.Count("new calls", s.New),
		score.Flag("all conditions met", s.Left == 0),
		score.Flag("doubtful condition", s.Doubtful),
		score.Flag("open variable", s.Open),
		score.Flag("step by an assumption", s.Theorem == ""),
		score.Flag("step with a claim", s.Claim != nil),
	}
}

// promise orders the steps of a plan. It is high for a good premise with few conditions left to prove, or any with none.
func promise(s plan.Inference) float64 {
	rank := float64(s.Rank)
	if s.Left == 0 {
		rank /= 4
	} else if s.Doubtful {
		rank = 8 + 4*rank
	}
	return float64(1+s.Met) / float64(1+s.Met+s.Left) / (1 + float64(s.Left)/2) / (1 + rank/4) / float64(1+s.New)
}

func byPromise(steps []plan.Inference, most int) []plan.Inference {
	slices.SortStableFunc(steps, func(a, b plan.Inference) int { return cmp.Compare(promise(b), promise(a)) })
	return steps[:min(len(steps), most)]
}

// instance returns a tactic that hands a step's theorem, at its terms, to another.
func instance(s plan.Inference, use string) tactic.Tactic {
	var terms []string
	for _, t := range s.Terms {
		terms = append(terms, formula.Text(t))
	}
	if terms == nil || s.Theorem == "" {
		return tactic.Tactic{}
	}
	return tactic.Call("Q.ISPECL_THEN", tactic.Terms(terms...), tactic.Source(use), tactic.Theorem(s.Theorem))
}

// helped simplifies with those of some theorems that are safe as rewrites.
func (at *site) helped(theorems []string) tactic.Tactic {
	return tactic.Call(at.names.rw, tactic.Theorems(slices.DeleteFunc(slices.Clone(theorems), at.Library.IsRisky)...))
}

// applied returns the tactic that leaves a step's conditions.
func applied(s plan.Inference) tactic.Tactic {
	apply := backwards(s.Theorem)
	switch {
	case s.Theorem == "":
		apply = byAssumption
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
