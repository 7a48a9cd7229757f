package prover

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"tacticd/holmake/term"
)

// noteEquation notes which constant an equation of a definition is for, and which arguments it takes apart.
func (l *Library) noteEquation(p *profile, left *term.Term) {
	function, arguments := left.Strip()
	if function.Kind != term.Constant || function.Theory == "min" {
		return
	}
	c := l.constant(function)
	if !slices.Contains(c.definitions, p) && len(c.definitions) < 4 {
		c.definitions = append(c.definitions, p)
	}
	for i, argument := range arguments {
		if head(argument).Kind == term.Constant {
			c.splits |= 1 << i
		}
	}
}

// hypotheses returns what a statement assumes, under any quantifiers, and what it concludes from that.
func hypotheses(t *term.Term) (assumed []*term.Term, conclusion *term.Term) {
	for {
		if _, body, ok := t.Binder("!"); ok {
			t = body
		} else if left, right, ok := t.Binary("==>"); ok {
			assumed, t = append(assumed, left), right
		} else {
			return assumed, t
		}
	}
}

func conjuncts(t *term.Term) []*term.Term {
	if left, right, ok := t.Binary(`/\`); ok {
		return append(conjuncts(left), conjuncts(right)...)
	}
	return []*term.Term{t}
}

// predicate returns the constant that an atom is about, looking through membership.
func predicate(t *term.Term) *term.Term {
	if _, set, ok := t.Binary("IN"); ok {
		return head(set)
	}
	return head(t)
}

// noteInduction files a theorem that concludes an arbitrary property: under the predicate
// whose rules it follows, the function that it is named after, or else its type.
func (l *Library) noteInduction(p *profile) {
	assumed, conclusion := hypotheses(p.Statement.Conclusion)
	more, first := hypotheses(conjuncts(conclusion)[0]) // of several, if the recursion is mutual
	property, arguments := first.Strip()
	if assumed = append(assumed, more...); len(assumed) == 0 || property.Kind != term.Variable || len(arguments) == 0 ||
		slices.ContainsFunc(arguments, func(t *term.Term) bool { return t.Kind != term.Variable }) {
		return
	}
	stem, named := strings.CutSuffix(strings.ToLower(p.Name), "_ind")
	if rule := predicate(assumed[len(assumed)-1]); len(assumed) > 1 && rule.Kind == term.Constant && rule.Theory != "bool" && rule.Theory != "min" {
		l.constant(rule).inductions = append(l.constant(rule).inductions, p)
	} else if named {
		l.recursions[stem[strings.LastIndexByte(stem, '.')+1:]] = p
	} else if len(arguments) == 1 && structured(arguments[0].Type) {
		l.inductions[arguments[0].Type.Name] = append(l.inductions[arguments[0].Type.Name], p)
	}
}

// variable is a variable of a goal that a tactic could be told to work on.
type variable struct {
	*term.Term
	free   bool    // or else bound by one of the conclusion's outer quantifiers
	weight float64 // how often it occurs, above all where a definition would take it apart
	blocks bool    // its constructor is all that such a definition still lacks
}

// variables returns the variables of a goal that can be named in a quotation, the weightiest first.
func (l *Library) variables(goal term.Goal) []variable {
	var found []variable
	note := func(v *term.Term, free bool, weight float64, blocks bool) {
		i := slices.IndexFunc(found, func(known variable) bool { return known.Name == v.Name })
		if i < 0 && isName(v.Name) {
			found = append(found, variable{v, free, weight, blocks})
		} else if i >= 0 {
			found[i].weight, found[i].blocks = found[i].weight+weight, found[i].blocks || blocks
		}
	}
	var visit func(t *term.Term, bound []uint64, weight float64)
	visit = func(t *term.Term, bound []uint64, weight float64) {
		switch t.Kind {
		case term.Variable:
			if !slices.Contains(bound, t.Hash()) {
				note(t, true, weight, false)
			}
		case term.Abstraction:
			visit(t.Right, append(slices.Clip(bound), t.Left.Hash()), weight)
		case term.Application:
			function, arguments := t.Strip()
			visit(function, bound, weight)
			splits, rarity, begun := l.splitsOf(function, arguments)
			for i, argument := range arguments {
				if splits&(1<<i) != 0 && argument.Kind == term.Variable && !slices.Contains(bound, argument.Hash()) {
					note(argument, true, 4*rarity*weight, begun)
				}
				visit(argument, bound, weight)
			}
		}
	}
	body := goal.Conclusion
	for v, inner, ok := body.Binder("!"); ok; v, inner, ok = body.Binder("!") {
		note(v, false, 1/float64(len(found)+1), false)
		body = inner
	}
	visit(body, nil, 1)
	for _, assumption := range goal.Assumptions[:min(len(goal.Assumptions), 30)] {
		visit(assumption, nil, 0.4)
	}
	slices.SortStableFunc(found, func(a, b variable) int { return cmp.Compare(b.weight, a.weight) })
	return found
}

// splitsOf says which arguments a function takes apart, and whether another of them is no longer a variable.
func (l *Library) splitsOf(function *term.Term, arguments []*term.Term) (splits uint64, rarity float64, begun bool) {
	if function.Kind != term.Constant {
		return 0, 0, false
	}
	c := l.constant(function)
	for i, argument := range arguments {
		begun = begun || c.splits&(1<<i) != 0 && head(argument).Kind == term.Constant
	}
	return c.splits, l.rarity(c), begun || strings.HasSuffix(c.name, "_CASE")
}

// structured reports whether a type may have constructors to split on.
func structured(t *term.Type) bool { return t.Theory != "" && !t.IsFunction() }

// recursive reports whether a type may be worth an induction.
func recursive(t *term.Type) bool {
	return structured(t) && !slices.Contains([]string{"bool", "prod", "sum", "option", "one", "itself", "cart", "real", "int", "char"}, t.Name)
}

// split offers inductions, case splits and witnesses on the goal's own variables.
func (p *proposer) split() {
	induction, cases, witness := 0.06, 0.02, 0.008
	if p.trail.inducted {
		induction, cases = induction/8, 2*cases
	}
	wanted, _, existential := p.goal.Conclusion.Binder("?")
	var heaviest float64
	for _, v := range p.variables {
		quoted := " ‘" + v.Name + "’"
		if structured(v.Type) {
			heaviest = max(heaviest, v.weight)
		}
		if recursive(v.Type) && induction > 0.002 {
			p.offer(p.names.induct+quoted, induction*math.Sqrt(v.weight/heaviest), true)
			if v.Type.Name == "num" {
				p.offer(p.names.complete+quoted, induction/12, true)
			}
			induction /= 1.6
		}
		if structured(v.Type) && cases > 0.002 {
			p.offer(p.names.cases+quoted, cases*math.Sqrt(v.weight/heaviest)*(1+2*truth(v.blocks)), true)
			cases /= 1.4
		}
		if existential && v.free && v.Type.Hash() == wanted.Type.Hash() {
			p.offer(p.names.exists+quoted, witness, true)
			witness /= 1.5
		}
	}
}

// inductions offers the induction theorems of the goal's predicates, functions and first variable.
func (p *proposer) inductions() {
	prior := 0.04
	if p.trail.inducted {
		prior /= 6
	}
	assumed, _ := hypotheses(p.goal.Conclusion)
	for place, hypothesis := range slices.Concat(assumed, p.goal.Assumptions) {
		for _, atom := range conjuncts(hypothesis) {
			rule := predicate(atom)
			if rule.Kind != term.Constant || len(p.Library.constant(rule).inductions) == 0 {
				continue
			}
			if isName(rule.Name) {
				p.offer(p.names.induct+" ‘"+rule.Name+"’", prior*(0.25+0.5*truth(place < len(assumed))), true)
			}
			if place == 0 && len(assumed) > 0 {
				p.induct(p.Library.constant(rule).inductions, prior/2)
			} else if place < len(assumed) {
				p.offer("Tactical.rpt Tactic.gen_tac >> Tactic.strip_tac", prior/2, true)
			}
		}
	}
	first, _, quantified := p.goal.Conclusion.Binder("!")
	if !quantified {
		return
	}
	for _, c := range p.premises.present {
		if th := p.Library.recursions[strings.ToLower(c.name)]; p.Library.current(th) {
			p.offer("Tactic.ho_match_mp_tac "+th.Name, prior, true)
			p.offer(p.names.recInduct+" "+th.Name, prior/4, true)
			prior /= 2
		}
	}
	p.induct(p.Library.inductions[first.Type.Name], prior/8)
}

// induct offers the most used of some induction theorems.
func (p *proposer) induct(theorems []*profile, prior float64) {
	theorems = slices.DeleteFunc(slices.Clone(theorems), func(th *profile) bool { return !p.Library.current(th) })
	slices.SortStableFunc(theorems, func(a, b *profile) int { return max(b.lastNamed, b.position) - max(a.lastNamed, a.position) })
	for i, th := range theorems[:min(len(theorems), 4)] {
		p.offer("Tactic.ho_match_mp_tac "+th.Name, prior/float64(i+1), true)
	}
}
