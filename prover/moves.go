package prover

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/term"
)

// The techniques of the best engine, which a strategy can do without.
const (
	useRecorded   = "recorded"   // recorded tactics as they are
	useHoles      = "holes"      // recorded tactics with predicted theorems in place of theirs
	useArguments  = "arguments"  // variables of the goal in place of those that a tactic quotes
	useRepertoire = "repertoire" // standard tactics
	useMetis      = "metis"
	useSigns      = "signs" // premise selection by more than the likeness of statements
	useValue      = "value" // the predictor's value of a goal
	useRetries    = "retries"
)

var techniques = []string{useRecorded, useHoles, useArguments, useRepertoire, useMetis, useSigns, useValue, useRetries}

// option is a tactic to try on a goal.
type option struct {
	tactic string
	prior  float64       // its share of the effort on the goal
	limit  time.Duration // after which it is late
	cost   time.Duration // what it is expected to take
	recurs bool
}

// due is when an option's turn comes, in the time spent on its goal.
func (o option) due() float64 { return o.cost.Seconds() / o.prior }

// proposer lists the options for one goal.
type proposer struct {
	*best
	goal     term.Goal
	premises []*premise
	options  []option
	places   map[string]int
}

func (b *best) uses(technique string) bool { return !slices.Contains(b.Strategy.Without, technique) }

// propose returns the options for a goal, in the order of their turns.
func (b *best) propose(goal term.Goal) []option {
	const tacticsAsked, theoremsAsked = 60, 64
	tactics := b.predict(b.Predictor.Tactics, Query{Goal: goal, Limit: tacticsAsked})
	similar := b.predict(b.Predictor.Theorems, Query{Goal: goal, Limit: theoremsAsked})
	defer b.predicting(time.Now())
	p := &proposer{best: b, goal: goal, places: map[string]int{}}
	p.premises = b.Library.premises(goal, tactics, similar, b.Outline)
	if !b.uses(useSigns) {
		slices.SortStableFunc(p.premises, func(x, y *premise) int { return cmp.Compare(y.signs[signSimilar], x.signs[signSimilar]) })
	}
	p.recorded(tactics)
	if b.uses(useMetis) && b.names.metis != "" {
		p.metis()
	}
	if b.uses(useRepertoire) {
		p.simplify()
		p.split()
		p.logic()
	}
	slices.SortStableFunc(p.options, func(x, y option) int { return cmp.Compare(x.due(), y.due()) })
	return p.options
}

// offer adds an option, or adds to its prior. A tactic that starts with a space lacks a name that the script does not have.
func (p *proposer) offer(tactic string, prior float64, recurs bool) {
	place, known := p.places[tactic]
	if tactic == "" || tactic[0] == ' ' || p.unavailable[tactic] {
		return
	}
	if !known {
		place, p.places[tactic] = len(p.options), len(p.options)
		o := option{tactic: tactic, limit: p.Strategy.TacticTime, cost: p.usualCost(tactic), recurs: recurs}
		if isProver(tactic) { // it needs longer to get through more theorems, and seldom fails early
			o.limit = o.limit/2 + o.limit*time.Duration(min(strings.Count(tactic, ","), 32))/16
			o.cost = 2 * o.limit / 3
		}
		p.options = append(p.options, o)
	}
	p.options[place].prior += prior
}

func headName(tactic string) string {
	name, _, _ := strings.Cut(tactic, " ")
	return name
}

// usualCost is what tactics with the same function have lately taken in this script.
func (b *best) usualCost(tactic string) time.Duration {
	return overhead + cmp.Or(b.Library.costs[headName(tactic)], b.Strategy.TacticTime/10)
}

func (b *best) noteCost(tactic string, took time.Duration) {
	name := headName(tactic)
	usual := cmp.Or(b.Library.costs[name], b.Strategy.TacticTime/10)
	b.Library.costs[name] = usual + (min(took, b.Strategy.TacticTime)-usual)/8
}

// isProver recognises the tactics that either prove a goal or use up their time.
func isProver(tactic string) bool {
	name := strings.ToLower(headName(tactic))
	return strings.Contains(name, "metis") || strings.Contains(name, "meson") || strings.Contains(name, "prove_tac")
}

// recorded offers the predicted tactics, as they are and varied.
func (p *proposer) recorded(tactics []Ranked) {
	const asRecorded, varied, variedForms = 0.55, 0.2, 6
	total := 0.0
	for _, tactic := range tactics {
		total += math.Sqrt(tactic.Score) + 1e-9
	}
	var forms []*template
	votes, names := map[*template]float64{}, variables(p.goal)
	for _, tactic := range tactics {
		share, t := (math.Sqrt(tactic.Score)+1e-9)/total, p.Library.template(tactic.Text, p.Outline)
		if p.uses(useRecorded) {
			p.offer(tactic.Text, asRecorded*share, true)
		}
		if t.variable != "" && p.uses(useArguments) && !slices.ContainsFunc(names, func(v variable) bool { return v.Name == t.variable }) {
			for _, v := range names[:min(len(names), 2)] {
				p.offer(tactic.Text[:t.quote.Start]+v.Name+tactic.Text[t.quote.End:], asRecorded*share/4, true)
			}
		}
		if t.hole != noHole && p.uses(useHoles) && !isProver(tactic.Text) {
			i := slices.IndexFunc(forms, func(form *template) bool { return form.before == t.before && form.after == t.after })
			if i < 0 {
				i, forms = len(forms), append(forms, t)
			}
			votes[forms[i]] += share
		}
	}
	slices.SortStableFunc(forms, func(a, b *template) int { return cmp.Compare(votes[b], votes[a]) })
	for _, form := range forms[:min(len(forms), variedForms)] {
		if form.hole == listHole {
			p.offer(form.before+p.rewriting(3, true)+form.after, varied*votes[form], false)
			p.offer(form.before+p.rewriting(8, false)+form.after, varied*votes[form], false)
			continue
		}
		for i, th := range p.choose(3, func(th *premise) bool { return th.signs[signConcludes]+th.signs[signMentions] > 0 }) {
			p.offer(form.before+th.Name, varied*votes[form]/float64(i+1), true)
		}
	}
}

func (p *proposer) choose(count int, fits func(*premise) bool) (chosen []*premise) {
	for _, th := range p.premises[:min(len(p.premises), 48)] {
		if len(chosen) < count && fits(th) {
			chosen = append(chosen, th)
		}
	}
	return chosen
}

func (th *premise) asRewrite() string {
	if th.loops {
		return "BoundedRewrites.Once " + th.Name
	}
	return th.Name
}

// rewriting returns a list of the best theorems to rewrite with, if asked only of those that apply to the goal as it is.
func (p *proposer) rewriting(count int, applying bool) string {
	var items []string
	for _, th := range p.choose(count, func(th *premise) bool { return th.signs[signRewrites] > 0 || !applying && !th.loops }) {
		items = append(items, th.asRewrite())
	}
	return listOf(items)
}

func (p *proposer) metis() {
	for _, attempt := range []struct {
		count int
		prior float64
	}{{0, 0.06}, {1, 0.03}, {2, 0.05}, {4, 0.08}, {8, 0.08}, {16, 0.07}, {32, 0.025}} {
		var names []string
		for _, th := range p.choose(attempt.count, func(*premise) bool { return true }) {
			names = append(names, th.Name)
		}
		p.offer(p.names.metis+" "+listOf(names), attempt.prior, attempt.count == 0)
	}
}

func (p *proposer) simplify() {
	n := p.names
	simplifiers := []string{n.rw, cmp.Or(n.simp, n.rewrite)}
	if len(p.goal.Assumptions) > 0 {
		simplifiers = append(simplifiers, n.fs)
		p.offer(n.gvs+" []", 0.01, true)
	}
	var definitions []string
	for _, th := range p.choose(8, func(th *premise) bool { return th.signs[signDefinition] > 0 }) {
		if th.odds > p.premises[0].odds-4 {
			definitions = append(definitions, th.asRewrite())
		}
	}
	p.offer(n.rewrite+" "+listOf(definitions), 0.015, false)
	p.offer(n.rewrite+" "+p.rewriting(2, true), 0.01, false)
	for i, name := range simplifiers {
		weight := []float64{1, 0.7, 1}[i]
		p.offer(name+" []", 0.025*weight, true)
		p.offer(name+" "+listOf(definitions), 0.02*weight, false)
		p.offer(name+" "+p.rewriting(2, true), 0.02*weight, false)
		p.offer(name+" "+p.rewriting(5, true), 0.02*weight, false)
		p.offer(name+" "+p.rewriting(6, false), 0.02*weight, false)
		p.offer(name+" "+p.rewriting(14, false), 0.015*weight, false)
	}
	for i, th := range p.choose(6, func(th *premise) bool { return th.signs[signRewrites] > 0 }) {
		p.offer(simplifiers[len(simplifiers)-1]+" ["+th.asRewrite()+"]", 0.015/float64(i+1), true)
	}
	for i, th := range p.choose(3, func(th *premise) bool {
		return th.equation && th.signs[signMentions] > 0 && th.signs[signRewrites] == 0
	}) {
		p.offer(simplifiers[1]+" [Conv.GSYM "+th.Name+"]", 0.004/float64(i+1), true)
	}
	p.offer(n.decide, 0.005, true)
}

// split offers inductions, case splits and witnesses on the goal's own variables.
func (p *proposer) split() {
	if !p.uses(useArguments) {
		return
	}
	induction, cases, witness := 0.04, 0.02, 0.008
	if slices.ContainsFunc(p.goal.Assumptions, func(t *term.Term) bool { return t.Kind == term.Application && t.Left.Is("!") }) {
		induction /= 4 // one may be under way
	}
	wanted, _, existential := p.goal.Conclusion.Binder("?")
	for _, v := range variables(p.goal) {
		quoted := " ‘" + v.Name + "’"
		if recursive(v.Type) && induction > 0.002 {
			p.offer(p.names.induct+quoted, induction, true)
			induction /= 2
		}
		if structured(v.Type) && cases > 0.002 {
			p.offer(p.names.cases+quoted, cases, true)
			cases /= 1.6
		}
		if existential && v.free && v.Type.Hash() == wanted.Type.Hash() {
			p.offer(p.names.exists+quoted, witness, true)
			witness /= 1.5
		}
	}
	p.inductOnHypothesis()
}

// inductOnHypothesis offers rule induction on a predicate that the goal assumes.
func (p *proposer) inductOnHypothesis() {
	t := p.goal.Conclusion
	for _, body, ok := t.Binder("!"); ok; _, body, ok = t.Binder("!") {
		t = body
	}
	hypothesis, _, ok := t.Binary("==>")
	for ok {
		if h := head(hypothesis); h.Kind == term.Constant && h.Theory != "min" && h.Theory != "bool" && isName(h.Name) {
			p.offer(p.names.induct+" ‘"+h.Name+"’", 0.01, true)
		}
		hypothesis, _, ok = hypothesis.Binary(`/\`)
	}
}

// logic offers the steps that the form of the goal calls for.
func (p *proposer) logic() {
	inner := core(p.goal.Conclusion)
	if h := head(p.goal.Conclusion); h.Is("!") || h.Is("==>") || h.Is(`/\`) || h.Is("~") {
		p.offer("Tactical.rpt Tactic.strip_tac", 0.02, true)
	}
	if _, _, equation := inner.Binary("="); equation {
		sides := inner.Left.Left.Type.Args[0]
		switch {
		case sides.Name == "bool":
			p.offer("Tactical.rpt Tactic.strip_tac >> Tactic.eq_tac", 0.02, true)
			p.offer(p.names.rw+" [boolTheory.EQ_IMP_THM]", 0.015, true)
		case sides.IsFunction():
			p.offer(p.names.rw+" [boolTheory.FUN_EQ_THM]", 0.015, true)
			if sides.Args[1].Name == "bool" && p.Library.usable("pred_setTheory.EXTENSION") {
				p.offer(p.names.rw+" [pred_setTheory.EXTENSION]", 0.03, true)
			}
		}
	}
	if inner == p.goal.Conclusion {
		for i, th := range p.choose(3, func(th *premise) bool { return th.signs[signConcludes] > 0 }) {
			p.offer("Tactic.irule "+th.Name, 0.01/float64(i+1), true)
		}
	}
	if len(p.goal.Assumptions) > 0 {
		p.offer("Tactic.res_tac", 0.004, true)
		p.offer("Tactical.first_x_assum Tactic.irule", 0.004, true)
		for i, th := range p.choose(2, func(th *premise) bool { return th.signs[signMentions] > 0 && !th.equation }) {
			p.offer("Tactic.imp_res_tac "+th.Name, 0.004/float64(i+1), true)
		}
	}
	splits := false
	for _, t := range p.goal.Terms() {
		t.Walk(func(part *term.Term) {
			splits = splits || part.Kind == term.Constant && (part.Name == "COND" || strings.HasSuffix(part.Name, "_CASE"))
		})
	}
	if splits {
		p.offer(p.names.splitCase, 0.015, true)
	}
}
