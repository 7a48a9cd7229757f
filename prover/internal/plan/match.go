package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// instance is a rule with values for some of its variables and type variables.
type instance struct {
	*rule
	values []value
	tuples *tuples // nil unless it sees through them
}

type value struct {
	key  uint64 // the hash of what it is for
	term *term.Term
	typ  *term.Type
}

// binder pairs a bound variable of a pattern with its term's. Those around it follow.
type binder struct {
	ours, theirs *term.Term
	outer        *binder
}

func (b *binder) find(v *term.Term) *term.Term {
	for ; b != nil; b = b.outer {
		if b.ours.Hash() == v.Hash() {
			return b.theirs
		}
	}
	return nil
}

// captures reports whether one of the term's bound variables is free in a part of it.
func (b *binder) captures(t *term.Term) bool {
	for ; b != nil; b = b.outer {
		if isFree(b.theirs, t) {
			return true
		}
	}
	return false
}

func isFree(v, t *term.Term) bool {
	switch t.Kind {
	case term.Application:
		return isFree(v, t.Left) || isFree(v, t.Right)
	case term.Abstraction:
		return t.Left.Hash() != v.Hash() && isFree(v, t.Right)
	}
	return t.Hash() == v.Hash()
}

func (in *instance) find(key uint64) *value {
	for i := range in.values {
		if in.values[i].key == key {
			return &in.values[i]
		}
	}
	return nil
}

// takesValue is true of a variable of the rule, where the pattern has not bound it.
func (in *instance) takesValue(t *term.Term, bound *binder) bool {
	return t.Kind == term.Variable && bound.find(t) == nil && (in.theorem != "" || formula.Among(t, in.variables))
}

// isOpen reports whether a pattern has a variable that still lacks a value.
func (in *instance) isOpen(pattern *term.Term, bound *binder) bool {
	switch pattern.Kind {
	case term.Application:
		return in.isOpen(pattern.Left, bound) || in.isOpen(pattern.Right, bound)
	case term.Abstraction:
		return in.isOpen(pattern.Right, &binder{pattern.Left, pattern.Left, bound})
	}
	return in.takesValue(pattern, bound) && in.find(pattern.Hash()) == nil
}

// matched returns the instance with the further values that turn a pattern into a term.
func (in instance) matched(pattern, t *term.Term) (instance, bool) {
	in.values = slices.Clip(in.values)
	ok := (in.tuples != nil || mayMatch(pattern, t)) && in.match(pattern, t, nil)
	return in, ok
}

// mayMatch rules most patterns out by their constants alone, which allocates nothing.
func mayMatch(pattern, t *term.Term) bool {
	switch {
	case t.Kind == term.Abstraction:
		return pattern.Kind != term.Abstraction || mayMatch(pattern.Right, t.Right)
	case pattern.Kind == term.Constant:
		return pattern.Shape() == t.Shape()
	case pattern.Kind != term.Application || formula.Head(pattern).Kind != term.Constant:
		return true
	}
	return t.Kind == term.Application && mayMatch(pattern.Left, t.Left) && mayMatch(pattern.Right, t.Right)
}

var rigid = &rule{origin: &origin{}}

// same reports whether two terms differ at most by the names of bound variables, and by eta.
func same(a, b *term.Term) bool {
	if a.Hash() == b.Hash() {
		return true
	}
	_, ok := instance{rule: rigid}.matched(a, b)
	return ok
}

// match is higher-order where a variable is applied to bound ones (Miller's patterns), or has its value.
func (in *instance) match(pattern, t *term.Term, bound *binder) bool {
	switch {
	case in.takesValue(pattern, bound):
		return !bound.captures(t) && in.assign(pattern, t)
	case pattern.Kind == term.Abstraction:
		v, body := opened(t, pattern.Left)
		return v != nil && in.matchType(pattern.Left.Type, v.Type) &&
			in.match(pattern.Right, body, &binder{pattern.Left, v, bound})
	case in.tuples.selects(pattern) && !in.isOpen(pattern, bound):
		return same(in.fill(pattern, bound), t)
	case in.tuples != nil && isTuple(pattern) && !isTuple(t):
		return in.matchComponents(pattern, t, bound)
	case pattern.Kind == term.Application && in.takesValue(formula.Head(pattern), bound):
		if last := bound.find(pattern.Right); last != nil {
			return in.match(pattern.Left, abstracted(last, t), bound)
		} else if !in.isOpen(pattern, bound) {
			return same(in.fill(pattern, bound), t)
		}
	}
	if t.Kind == term.Abstraction {
		t = abstracted(t.Left, t.Right)
	}
	switch {
	case pattern.Kind != t.Kind:
		return false
	case pattern.Kind == term.Constant:
		return pattern.Shape() == t.Shape() && in.matchType(pattern.Type, t.Type)
	case pattern.Kind == term.Variable && bound.find(pattern) != nil:
		return bound.find(pattern).Hash() == t.Hash()
	case pattern.Kind == term.Variable:
		return pattern.Hash() == t.Hash() && !bound.captures(t)
	}
	return in.match(pattern.Left, t.Left, bound) && in.match(pattern.Right, t.Right, bound)
}

func (in *instance) assign(v, t *term.Term) bool {
	if known := in.find(v.Hash()); known != nil {
		return same(known.term, t)
	}
	if !in.matchType(v.Type, formula.TypeOf(t)) {
		return false
	}
	in.values = append(in.values, value{key: v.Hash(), term: t})
	return true
}

func (in *instance) matchType(pattern, t *term.Type) bool {
	switch {
	case in.theorem == "":
		return pattern.Hash() == t.Hash()
	case pattern.Theory != "":
		return pattern.Name == t.Name && slices.EqualFunc(pattern.Args, t.Args, in.matchType)
	case in.find(pattern.Hash()) == nil:
		in.values = append(in.values, value{key: pattern.Hash(), typ: t})
	}
	return in.find(pattern.Hash()).typ.Hash() == t.Hash()
}

// opened returns the variable and body of a function, which it applies to a new variable if need be.
func opened(t, like *term.Term) (v, body *term.Term) {
	if t.Kind == term.Abstraction {
		return t.Left, t.Right
	}
	typ := formula.TypeOf(t)
	if !typ.IsFunction() {
		return nil, nil
	}
	v = apart(like.Name, typ.Args[0], t)
	return v, term.Apply(t, v)
}

// abstracted is term.Abstract, but gives f for λx. f x.
func abstracted(v, body *term.Term) *term.Term {
	if body.Kind == term.Application && body.Right.Hash() == v.Hash() && !isFree(v, body.Left) {
		return body.Left
	}
	return term.Abstract(v, body)
}

// apart returns a variable, with primes if some terms have one of that name.
func apart(name string, typ *term.Type, terms ...*term.Term) *term.Term {
	for taken := formula.Free(terms...); slices.ContainsFunc(taken, func(v *term.Term) bool { return v.Name == name }); {
		name += "'"
	}
	return term.NewVariable(name, typ)
}

// fill puts the values into a pattern that is not open, and applies those that are abstractions.
func (in *instance) fill(pattern *term.Term, bound *binder) *term.Term {
	switch pattern.Kind {
	case term.Application:
		function, argument := in.fill(pattern.Left, bound), in.fill(pattern.Right, bound)
		if function.Kind != term.Abstraction {
			return in.tuples.apply(function, argument)
		}
		return substituted(function.Right, function.Left, argument)
	case term.Abstraction:
		var around []*term.Term
		for _, v := range formula.Free(pattern) {
			around = append(around, in.fill(v, bound))
		}
		v := apart(pattern.Left.Name, in.fillType(pattern.Left.Type), around...)
		return term.Abstract(v, in.fill(pattern.Right, &binder{pattern.Left, v, bound}))
	case term.Constant:
		if typ := in.fillType(pattern.Type); typ != pattern.Type {
			return term.NewConstant(pattern.Theory, pattern.Name, typ)
		}
		return pattern
	}
	if v := bound.find(pattern); v != nil {
		return v
	} else if known := in.find(pattern.Hash()); known != nil {
		return known.term
	}
	return pattern
}

func (in *instance) fillType(t *term.Type) *term.Type {
	if t.Theory == "" {
		if known := in.find(t.Hash()); known != nil {
			return known.typ
		}
	}
	var args []*term.Type
	for i, arg := range t.Args {
		if filled := in.fillType(arg); filled.Hash() != arg.Hash() {
			if args == nil {
				args = slices.Clone(t.Args)
			}
			args[i] = filled
		}
	}
	if args == nil {
		return t
	}
	return term.NewType(t.Theory, t.Name, args...)
}

// substituted puts a term for a variable, and renames the binders that would capture it.
func substituted(t, v, replacement *term.Term) *term.Term {
	if v.Hash() == replacement.Hash() {
		return t
	}
	in := instance{rule: rigid, values: []value{{key: v.Hash(), term: replacement}}}
	return in.fill(t, nil)
}
