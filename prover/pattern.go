package prover

import "tacticd/holmake/term"

// Patterns guess which theorems bear on a goal. They prove nothing: HOL4 alone runs tactics.

// role is where in a theorem a pattern stands.
type role int

const (
	rewrites  role = iota // the left of an equation, or a conclusion that rewrites to truth
	concludes             // a whole conclusion
	mentions              // the right of an equation, or a hypothesis
)

type pattern struct {
	of    *profile
	term  *term.Term
	role  role
	rigid int // constants in it
}

func head(t *term.Term) *term.Term {
	for t.Kind == term.Application {
		t = t.Left
	}
	return t
}

// index files the parts of a theorem's statement under their head constants.
func (l *Library) index(p *profile, t *term.Term, hypothesis bool) {
	file := func(part *term.Term, as role) {
		if hypothesis {
			as = mentions
		}
		if h := head(part); h.Kind == term.Constant {
			l.patterns[h.Shape()] = append(l.patterns[h.Shape()], pattern{p, part, as, rigidity(part)})
		}
	}
	if _, body, ok := t.Binder("!"); ok {
		l.index(p, body, hypothesis)
	} else if left, right, ok := t.Binary(`/\`); ok {
		l.index(p, left, hypothesis)
		l.index(p, right, hypothesis)
	} else if left, right, ok := t.Binary("==>"); ok {
		l.index(p, left, true)
		l.index(p, right, hypothesis)
	} else if left, right, ok := t.Binary("="); ok {
		file(left, rewrites)
		file(right, mentions)
		file(t, concludes)
		if !hypothesis {
			p.equation, p.loops = true, p.loops || recurs(left, right)
		}
	} else if file(t, concludes); t.Kind == term.Application && t.Left.Is("~") {
		file(t.Right, rewrites)
	} else {
		file(t, rewrites)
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

// recurs reports whether the right of an equation holds an instance of its left, other than by a mere permutation.
func recurs(left, right *term.Term) (found bool) {
	if left.Shape() == right.Shape() {
		return false
	}
	if head(left).Kind == term.Variable {
		return left.Kind == term.Variable && right.Size() > 1
	}
	right.Walk(func(part *term.Term) { found = found || matches(left, part) })
	return found
}

// matches reports whether t looks like an instance of a pattern.
func matches(pattern, t *term.Term) bool {
	var room [8][2]uint64
	bound := room[:0]
	var match func(pattern, t *term.Term) bool
	match = func(pattern, t *term.Term) bool {
		switch {
		case pattern.Kind == term.Variable:
			for _, pair := range bound {
				if pair[0] == pattern.Hash() {
					return pair[1] == t.Hash()
				}
			}
			bound = append(bound, [2]uint64{pattern.Hash(), t.Hash()})
			return true
		case pattern.Kind == term.Constant:
			return t.Shape() == pattern.Shape() && t.Kind == term.Constant && typeMatches(pattern.Type, t.Type)
		case pattern.Kind == term.Application && head(pattern).Kind == term.Variable:
			return true
		case pattern.Kind != t.Kind:
			return false
		}
		return (pattern.Kind == term.Abstraction || match(pattern.Left, t.Left)) && match(pattern.Right, t.Right)
	}
	return match(pattern, t)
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

// core returns what is left of a conclusion without its outer quantifiers and hypotheses.
func core(t *term.Term) *term.Term {
	for {
		if _, body, ok := t.Binder("!"); ok {
			t = body
		} else if _, right, ok := t.Binary("==>"); ok {
			t = right
		} else {
			return t
		}
	}
}

// maxSubterms bounds how much of a large goal is matched.
const maxSubterms = 400

// eachMatch calls visit with each pattern that has an instance in a goal, and that instance.
func (l *Library) eachMatch(goal term.Goal, visit func(p pattern, instance *term.Term, inConclusion bool)) {
	seen := map[uint64]bool{}
	for i, whole := range goal.Terms() {
		whole.Walk(func(t *term.Term) {
			if t.Kind == term.Variable || seen[t.Hash()] || len(seen) > maxSubterms {
				return
			}
			seen[t.Hash()] = true
			if h := head(t); h.Kind == term.Constant {
				for _, p := range l.patterns[h.Shape()] {
					if p.term.Kind == t.Kind && matches(p.term, t) {
						visit(p, t, i == 0)
					}
				}
			}
		})
	}
}
