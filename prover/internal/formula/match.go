package formula

import "tacticd/holmake/term"

// Bindings maps variables, by their hashes, to terms.
type Bindings map[uint64]*term.Term

// Match extends the bindings of some variables so that they turn a pattern into a term, and reports
// whether it could. Types must be equal.
func (b Bindings) Match(variables []*term.Term, pattern, t *term.Term) bool {
	switch {
	case pattern.Kind == term.Variable && Among(pattern, variables):
		if b[pattern.Hash()] == nil && TypeOf(t).Hash() == pattern.Type.Hash() {
			b[pattern.Hash()] = t
		}
		return b[pattern.Hash()] != nil && b[pattern.Hash()].Hash() == t.Hash()
	case pattern.Kind == term.Application && t.Kind == term.Application:
		return b.Match(variables, pattern.Left, t.Left) && b.Match(variables, pattern.Right, t.Right)
	}
	return pattern.Hash() == t.Hash()
}

// Fit is Match for a pattern whose types may be more general than the term's. It does not check them.
func (b Bindings) Fit(variables []*term.Term, pattern, t *term.Term) bool {
	switch {
	case pattern.Kind == term.Variable && Among(pattern, variables):
		if b[pattern.Hash()] == nil {
			b[pattern.Hash()] = t
		}
		return b[pattern.Hash()].Hash() == t.Hash()
	case pattern.Kind == term.Application && t.Kind == term.Application:
		return b.Fit(variables, pattern.Left, t.Left) && b.Fit(variables, pattern.Right, t.Right)
	case pattern.Kind == term.Constant:
		return t.Kind == term.Constant && pattern.Shape() == t.Shape()
	}
	return pattern.Hash() == t.Hash()
}

// Term replaces all the variables at once. No binder may capture or hide one.
func (b Bindings) Term(t *term.Term) *term.Term {
	switch {
	case b[t.Hash()] != nil:
		return b[t.Hash()]
	case t.Kind == term.Application:
		return term.Apply(b.Term(t.Left), b.Term(t.Right))
	case t.Kind == term.Abstraction:
		return term.Abstract(t.Left, b.Term(t.Right))
	}
	return t
}

// IsInstance reports whether some values of a pattern's free variables turn it into a term.
func IsInstance(t, pattern *term.Term) bool { return Bindings{}.Match(Free(pattern), pattern, t) }

// Calls visits the parts of a term that are not a function with only some of the arguments that
// it has there, outermost first. It says whether a part has a variable that is bound around it.
func Calls(t *term.Term, visit func(part *term.Term, bound bool)) {
	var walk func(t *term.Term, binders []*term.Term)
	walk = func(t *term.Term, binders []*term.Term) {
		visit(
			t,
			len(binders) > 0 && Has(t, func(part *term.Term) bool { return part.Atom != nil && Among(part, binders) }),
		)
		if t.Kind == term.Abstraction {
			walk(t.Right, append(binders[:len(binders):len(binders)], t.Left))
		} else if Numeral(t) == nil {
			_, arguments := t.Strip()
			for _, argument := range arguments {
				walk(argument, binders)
			}
		}
	}
	walk(t, nil)
}

// FreeCalls returns the applications among those parts that have no such variable, each once.
func FreeCalls(terms ...*term.Term) (calls []*term.Term) {
	for _, t := range terms {
		Calls(t, func(part *term.Term, bound bool) {
			if !bound && part.Kind == term.Application && !Among(part, calls) {
				calls = append(calls, part)
			}
		})
	}
	return calls
}

// Occurs reports whether one term is part of another.
func Occurs(part, t *term.Term) bool {
	return Has(t, func(other *term.Term) bool { return other.Hash() == part.Hash() })
}

// Weight counts the variables, constants and numerals in a term.
func Weight(t *term.Term) (weight int) {
	Calls(t, func(*term.Term, bool) { weight++ })
	return weight
}

// Tuple returns the components of one, or else the term itself.
func Tuple(t *term.Term) []*term.Term {
	if first, rest, ok := t.Binary(","); ok {
		return append([]*term.Term{first}, Tuple(rest)...)
	}
	return []*term.Term{t}
}

// IsLogical reports whether a constant is a connective, a quantifier, equality or the like.
func IsLogical(t *term.Term) bool {
	return t.Kind == term.Constant && (t.Theory == "min" || t.Theory == "bool")
}
