package prover

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/holmake/term"
)

// The standard tactics. One whose library the script does not load does not compile, and is not offered again.

func anyPremise(*premise) bool     { return true }
func (th *premise) isLemma() bool  { return !th.defines }
func (th *premise) isAtHome() bool { return th.signs[signAlien] < 0.5 }

// metis offers short and long lists. Since one theorem too many can cost the proof, some leave a kind of theorem out.
func (p *proposer) metis() {
	for _, attempt := range []struct {
		count int
		fits  func(*premise) bool
		prior float64
	}{
		{0, anyPremise, 0.05}, {2, anyPremise, 0.015}, {4, anyPremise, 0.07}, {8, anyPremise, 0.04}, {16, anyPremise, 0.05},
		{32, anyPremise, 0.025}, {1, (*premise).isLemma, 0.015}, {3, (*premise).isLemma, 0.02}, {7, (*premise).isLemma, 0.03},
		{6, (*premise).isAtHome, 0.02},
	} {
		var names []string
		for _, th := range p.choose(toProve, attempt.count, attempt.fits) {
			names = append(names, th.Name)
		}
		p.offer(p.names.metis+" "+listOf(names), attempt.prior, attempt.count == 0)
	}
}

// definitions returns those of the goal's constants that are likely to be unfolded.
func (p *proposer) definitions() (items []string) {
	for _, th := range p.choose(toRewrite, 8, func(th *premise) bool { return th.signs[signDefinition] > 0 }) {
		if th.odds[toRewrite] > p.premises.ranked[toRewrite][0].odds[toRewrite]-4 {
			items = append(items, th.asRewrite())
		}
	}
	return items
}

// lemmas returns a list to rewrite with that has no definition, since unfolding one hides what the lemmas are about.
func (p *proposer) lemmas(count int) string {
	var items []string
	for _, th := range p.choose(toRewrite, count, func(th *premise) bool { return th.isLemma() && !th.loops }) {
		items = append(items, th.Name)
	}
	return listOf(items)
}

func (p *proposer) simplify() {
	n, definitions := p.names, p.definitions()
	simplifiers := []string{n.rw, cmp.Or(n.simp, n.rewrite)}
	if len(p.goal.Assumptions) > 0 {
		simplifiers = append(simplifiers, n.fs)
		p.offer(n.gvs+" []", 0.01, true)
		p.offer(n.gvs+" "+p.rewriting(4, false), 0.01, false)
	}
	p.offer(n.rewrite+" "+listOf(definitions), 0.015, false)
	p.offer(n.rewrite+" "+p.rewriting(2, true), 0.01, false)
	for i, name := range simplifiers {
		weight := []float64{1, 0.7, 1}[i]
		p.offer(name+" []", 0.025*weight, true)
		p.offer(name+" "+listOf(definitions), 0.02*weight, false)
		p.offer(name+" "+p.rewriting(2, true), 0.02*weight, false)
		p.offer(name+" "+p.rewriting(5, true), 0.015*weight, false)
		p.offer(name+" "+p.rewriting(6, false), 0.015*weight, false)
		p.offer(name+" "+p.lemmas(8), 0.015*weight, false)
		p.offer(name+" "+p.rewriting(12, false), 0.006*weight, false)
	}
	for i, th := range p.choose(toRewrite, 6, func(th *premise) bool { return th.signs[signRewrites] > 0 }) {
		p.offer(simplifiers[len(simplifiers)-1]+" ["+th.asRewrite()+"]", 0.01/float64(i+1), true)
	}
	for i, th := range p.choose(toProve, 3, func(th *premise) bool {
		return th.equation && th.signs[signMentions] > 0 && th.signs[signRewrites] == 0
	}) {
		p.offer(simplifiers[1]+" [Conv.GSYM "+th.Name+"]", 0.004/float64(i+1), true)
	}
}

func (p *proposer) has(fits func(name string) bool) bool {
	return slices.ContainsFunc(p.premises.present, func(c *constant) bool { return fits(c.name) })
}

func (p *proposer) hasAny(names ...string) bool {
	return p.has(func(name string) bool { return slices.Contains(names, name) })
}

// logic offers the steps that the form of the goal calls for.
func (p *proposer) logic() {
	inner, h := core(p.goal.Conclusion), head(p.goal.Conclusion)
	if h.Is("!") || h.Is("==>") || h.Is(`/\`) || h.Is("~") {
		p.offer("Tactical.rpt Tactic.strip_tac", 0.02, true)
	}
	if _, _, equation := inner.Binary("="); equation {
		p.equation(inner)
	}
	if inner == p.goal.Conclusion {
		for i, th := range p.choose(toProve, 3, func(th *premise) bool { return th.signs[signConcludes] > 0 }) {
			p.offer("Tactic.irule "+th.Name, 0.012/float64(i+1), true)
		}
	}
	if h.Is(`\/`) || h.Is("?") {
		p.offer("BasicProvers.spose_not_then Tactic.strip_assume_tac", 0.003, true)
	}
	if p.hasAny("?") {
		p.offer(cmp.Or(p.names.fs, p.names.simp)+" [boolTheory.PULL_EXISTS]", 0.005, true)
	}
	if p.hasAny("UNCURRY") {
		p.offer("Tactical.rpt (pairLib.pairarg_tac >> "+p.names.fs+" [])", 0.015, true)
	}
	if p.hasAny("UNCURRY", "FST", "SND", ",") && p.hasAny("!", "?") {
		p.offer(p.names.simp+" [pairTheory.FORALL_PROD, pairTheory.EXISTS_PROD]", 0.005, true)
	}
	if cased := p.has(func(name string) bool { return strings.HasSuffix(name, "_CASE") }); cased || p.hasAny("COND") {
		p.offer(p.names.splitCase, 0.015, true)
		p.offer(p.names.gvs+" [bossLib.AllCaseEqs ()]", 0.003+0.012*truth(cased), true)
	}
}

func (p *proposer) equation(t *term.Term) {
	switch sides := t.Left.Left.Type.Args[0]; {
	case sides.Name == "bool":
		p.offer("Tactical.rpt Tactic.strip_tac >> Tactic.eq_tac", 0.02, true)
		p.offer(p.names.rw+" [boolTheory.EQ_IMP_THM]", 0.015, true)
	case sides.IsFunction():
		p.offer(p.names.rw+" [boolTheory.FUN_EQ_THM]", 0.015, true)
		if sides.Args[1].Name == "bool" && p.Library.usable("pred_setTheory.EXTENSION") {
			p.offer(p.names.rw+" [pred_setTheory.EXTENSION]", 0.03, true)
		}
	}
	if left, right, _ := t.Binary("="); t == p.goal.Conclusion && left.Kind == term.Application && head(left).Hash() == head(right).Hash() {
		p.offer("Tactical.rpt (Tactical.ORELSE (Tactic.AP_TERM_TAC, Tactic.AP_THM_TAC))", 0.008, true)
	}
}

// forward offers to reason from the assumptions.
func (p *proposer) forward() {
	if len(p.goal.Assumptions) == 0 {
		return
	}
	if slices.ContainsFunc(p.goal.Assumptions, func(t *term.Term) bool { return core(t) != t }) {
		p.offer("Tactic.res_tac", 0.006, true)
		p.offer("Tactical.first_x_assum Tactic.irule", 0.006, true)
		p.offer("Tactical.first_x_assum Tactic.drule", 0.004, true)
	}
	if head(p.goal.Conclusion).Is("?") {
		p.offer("Tactical.first_assum (Tactic.irule_at Tactic.Any)", 0.006, true)
	}
	for i, th := range p.choose(toProve, 3, func(th *premise) bool {
		return th.signs[signMentions] > 0 && th.conditional
	}) {
		p.offer("Tactic.imp_res_tac "+th.Name, 0.006/float64(i+1), true)
	}
}

// decide offers the decision procedures for the goal's kinds of term.
func (p *proposer) decide() {
	p.offer(p.names.decide, 0.005, true)
	for _, procedure := range []struct{ prefix, tactic string }{
		{"int_", "intLib.ARITH_TAC"}, {"real_", "RealArith.REAL_ASM_ARITH_TAC"}, {"word_", "wordsLib.WORD_DECIDE_TAC"},
		{"word_", "blastLib.BBLAST_TAC"},
	} {
		if p.has(func(name string) bool { return strings.HasPrefix(name, procedure.prefix) }) {
			p.offer(procedure.tactic, 0.01, true)
		}
	}
	if p.hasAny("SUBSET", "UNION", "INTER", "DIFF", "INSERT", "DELETE", "IMAGE", "DISJOINT") {
		p.offer("pred_setLib.ASM_SET_TAC []", 0.01, true)
	}
	if len(p.variables) == 0 {
		p.offer("computeLib.EVAL_TAC", 0.01, true)
	}
}
