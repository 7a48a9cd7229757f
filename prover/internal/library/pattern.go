package library

import (
	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Patterns guess which theorems bear on a goal. They prove nothing: HOL4 alone runs tactics.

// role is where in a theorem a pattern stands.
type role int

const (
	rewrites  role = iota // the left of an equation, or a conclusion that rewrites to truth
	concludes             // a whole conclusion
	mentions              // the right of an equation, or a hypothesis
)

type pattern struct {
	of    *Profile
	term  *term.Term
	role  role
	rigid int // constants in it
}

// indexKey is where patterns are filed: by their head, and by that of their last argument if it is a constant.
type indexKey struct {
	head, argument uint64
	whole          bool // for patterns that only a goal's whole conclusion is matched with
}

func keyOf(t *term.Term, whole bool) indexKey {
	d := indexKey{head: formula.Head(t).Shape(), whole: whole}
	if t.Kind == term.Application && formula.Head(t.Right).Kind == term.Constant {
		d.argument = formula.Head(t.Right).Shape()
	}
	return d
}

// index files the parts of a theorem's statement.
func (l *Library) index(p *Profile, t *term.Term, hypothesis bool) {
	file := func(part *term.Term, as role) {
		if hypothesis {
			as = mentions
		}
		// Except as a rewrite, a pattern with one constant says too little.
		if rigid := rigidity(part); formula.Head(part).Kind == term.Constant && (rigid > 1 || as == rewrites) {
			key := keyOf(part, as == concludes)
			l.patterns[key] = append(l.patterns[key], &pattern{p, part, as, rigid})
		}
	}
	if _, body, ok := t.Binder("!"); ok {
		l.index(p, body, hypothesis)
	} else if left, right, ok := t.Binary(`/\`); ok {
		l.index(p, left, hypothesis)
		l.index(p, right, hypothesis)
	} else if left, right, ok := t.Binary("==>"); ok {
		p.Conditional = true
		l.index(p, left, true)
		l.index(p, right, hypothesis)
	} else if left, right, ok := t.Binary("="); ok {
		file(left, rewrites)
		file(right, mentions)
		file(t, concludes)
		if !hypothesis {
			p.Equation = true
			p.Loops = p.Loops || recurs(left, right)
		}
		if p.Defines && !hypothesis {
			l.noteEquation(p, left)
		}
	} else if t.Kind == term.Application && t.Left.Is("~") {
		file(t, concludes)
		file(t.Right, rewrites)
	} else {
		file(t, concludes)
		file(t, rewrites)
	}
}

// classify notes what makes a theorem unfit for some tactics.
func (p *Profile) classify() {
	statement := p.Statement.Conclusion
	p.Logical = !formula.Has(statement, func(t *term.Term) bool {
		return t.Kind == term.Constant && (!formula.IsLogical(t) || t.Is("IN"))
	})
	_, body := formula.Quantified("!", statement)
	for _, clause := range formula.Conjuncts(body) {
		assumed, conclusion := formula.Hypotheses(clause)
		left, _, isEquation := conclusion.Binary("=")
		if !isEquation {
			left = conclusion
		}
		property := formula.Head(formula.Core(formula.Conjuncts(conclusion)[0]))
		p.Inducts = p.Inducts || len(assumed) > 0 && property.Kind == term.Variable && property.Type.IsFunction()
		for _, condition := range assumed {
			p.Unruly = p.Unruly || len(formula.Without(formula.Free(condition), formula.Free(left))) > 0 ||
				formula.Has(condition, func(t *term.Term) bool { return t.Kind == left.Kind && matches(left, t) })
		}
	}
}

func rigidity(t *term.Term) (constants int) {
	t.Walk(func(part *term.Term) {
		if part.Kind == term.Constant {
			constants++
		}
	})
	return constants
}

// Loops is true of an equation, under any quantifiers, with which rewriting would not end.
func Loops(equation *term.Term) bool {
	left, right, ok := formula.Core(equation).Binary("=")
	return ok && formula.Head(left).Kind == term.Constant && recurs(left, right)
}

// recurs reports whether the right of an equation holds an instance of its left, other than by a mere permutation.
func recurs(left, right *term.Term) (found bool) {
	if left.Shape() == right.Shape() {
		return false
	}
	if left.Kind == term.Application && formula.Numeral(left) != nil { // the simplifier evaluates it again
		return true
	}
	if formula.Head(left).Kind == term.Variable {
		return left.Kind == term.Variable && right.Size() > 1
	}
	right.Walk(func(part *term.Term) { found = found || matches(left, part) })
	return found
}

// matches reports whether t looks like an instance of a pattern.
func matches(pattern, t *term.Term) bool {
	var m matcher
	return m.match(pattern, t)
}

// matcher remembers what the first few variables of a pattern stand for, by their hashes.
type matcher struct {
	bound [8][2]uint64
	count int
}

func (m *matcher) match(pattern, t *term.Term) bool {
	switch {
	case pattern.Kind == term.Variable:
		for _, pair := range m.bound[:m.count] {
			if pair[0] == pattern.Hash() {
				return pair[1] == t.Hash()
			}
		}
		if m.count < len(m.bound) {
			m.bound[m.count] = [2]uint64{pattern.Hash(), t.Hash()}
			m.count++
		}
		return true
	case pattern.Kind == term.Constant:
		return t.Shape() == pattern.Shape() && t.Kind == term.Constant && typeMatches(pattern.Type, t.Type)
	case pattern.Kind == term.Application && formula.Head(pattern).Kind == term.Variable:
		return true
	case pattern.Kind != t.Kind:
		return false
	}
	return (pattern.Kind == term.Abstraction || m.match(pattern.Left, t.Left)) && m.match(pattern.Right, t.Right)
}

func typeMatches(pattern, t *term.Type) bool {
	if pattern.Theory == "" || pattern.Hash() == t.Hash() {
		return true
	}
	if pattern.Name != t.Name || len(pattern.Args) != len(t.Args) {
		return false
	}
	for i, arg := range pattern.Args {
		if !typeMatches(arg, t.Args[i]) {
			return false
		}
	}
	return true
}

// maxSubterms bounds how much of a large goal is matched.
const maxSubterms = 600

// eachMatch calls visit with each pattern that has an instance in a goal.
func (l *Library) eachMatch(goal term.Goal, visit func(p *pattern, inConclusion bool)) {
	for _, p := range l.matching(formula.Core(goal.Conclusion), true) {
		visit(p, true)
	}
	looked := 0
	var look func(t *term.Term, inConclusion bool)
	look = func(t *term.Term, inConclusion bool) {
		known := l.matched[t.Hash()]
		if known == nil {
			known = new(matched)
			if formula.Head(t).Kind == term.Constant {
				known.patterns = l.matching(t, false)
			}
			l.matched[t.Hash()] = known
		}
		if known.round == l.round || looked > maxSubterms {
			return
		}
		known.round = l.round
		looked++
		for _, p := range known.patterns {
			visit(p, inConclusion)
		}
		if t.Left != nil && formula.Numeral(t) == nil {
			look(t.Left, inConclusion)
			look(t.Right, inConclusion)
		}
	}
	for i, t := range goal.Terms() {
		look(t, i == 0)
	}
}

// matched holds the patterns that a term is an instance of. The goals of a search have most subterms in common.
type matched struct {
	patterns []*pattern
	round    int // the last in which it was met
}

func (l *Library) matching(t *term.Term, whole bool) (found []*pattern) {
	for key := keyOf(t, whole); ; key.argument = 0 {
		for _, p := range l.patterns[key] {
			if p.term.Kind == t.Kind && matches(p.term, t) {
				found = append(found, p)
			}
		}
		if key.argument == 0 {
			return found
		}
	}
}
