package formula

import (
	"slices"

	"tacticd/holmake/term"
)

// Apply applies a function to some arguments.
func Apply(function *term.Term, arguments ...*term.Term) *term.Term {
	for _, argument := range arguments {
		function = term.Apply(function, argument)
	}
	return function
}

// Call applies a constant to all its arguments, given the type of the result.
func Call(theory, name string, result *term.Type, arguments ...*term.Term) *term.Term {
	var types []*term.Type
	for _, argument := range arguments {
		types = append(types, TypeOf(argument))
	}
	return Apply(term.NewConstant(theory, name, Function(append(types, result)...)), arguments...)
}

// Equal makes an equation.
func Equal(left, right *term.Term) *term.Term { return Call("min", "=", Bool, left, right) }

// Not makes a negation.
func Not(t *term.Term) *term.Term { return Call("bool", "~", Bool, t) }

// Implies puts hypotheses before a conclusion.
func Implies(hypotheses []*term.Term, conclusion *term.Term) *term.Term {
	for _, hypothesis := range slices.Backward(hypotheses) {
		conclusion = Call("min", "==>", Bool, hypothesis, conclusion)
	}
	return conclusion
}

// Conjunction joins some formulas, of which there must be one.
func Conjunction(formulas []*term.Term) *term.Term {
	if len(formulas) == 1 {
		return formulas[0]
	}
	return Call("bool", `/\`, Bool, formulas[0], Conjunction(formulas[1:]))
}

// ForAll quantifies some variables.
func ForAll(variables []*term.Term, body *term.Term) *term.Term {
	for _, v := range slices.Backward(variables) {
		body = Call("bool", "!", Bool, term.Abstract(v, body))
	}
	return body
}

// Closure returns what a goal claims, as one formula with no free variable.
func Closure(goal term.Goal) *term.Term {
	oldestFirst := slices.Clone(goal.Assumptions)
	slices.Reverse(oldestFirst)
	claim := Implies(oldestFirst, goal.Conclusion)
	return ForAll(Free(claim), claim)
}

// Quantified takes off a formula's outer quantifiers of one kind.
func Quantified(binder string, t *term.Term) (variables []*term.Term, body *term.Term) {
	for v, inner, ok := t.Binder(binder); ok; v, inner, ok = t.Binder(binder) {
		variables = append(variables, v)
		t = inner
	}
	return variables, t
}

// Disjuncts returns the parts of a disjunction, however it is bracketed.
func Disjuncts(t *term.Term) []*term.Term {
	if left, right, ok := t.Binary(`\/`); ok {
		return append(Disjuncts(left), Disjuncts(right)...)
	}
	return []*term.Term{t}
}

// Negated returns what a negation denies.
func Negated(t *term.Term) (*term.Term, bool) {
	if t.Kind == term.Application && t.Left.Is("~") {
		return t.Right, true
	}
	return nil, false
}

// Among reports whether a term is one of some others.
func Among(t *term.Term, others []*term.Term) bool {
	return slices.ContainsFunc(others, func(other *term.Term) bool { return other.Hash() == t.Hash() })
}

// Without returns the terms that are not among some others.
func Without(terms, others []*term.Term) []*term.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t *term.Term) bool { return Among(t, others) })
}

// Free returns the free variables of some terms, from left to right.
func Free(terms ...*term.Term) (free []*term.Term) {
	var visit func(t *term.Term, bound []*term.Term)
	visit = func(t *term.Term, bound []*term.Term) {
		switch t.Kind {
		case term.Variable:
			if !Among(t, bound) && !Among(t, free) {
				free = append(free, t)
			}
		case term.Application:
			visit(t.Left, bound)
			visit(t.Right, bound)
		case term.Abstraction:
			visit(t.Right, append(slices.Clip(bound), t.Left))
		}
	}
	for _, t := range terms {
		visit(t, nil)
	}
	return free
}

// Replace puts one term for each free occurrence of another. No binder may capture the new one.
func Replace(t, old, replacement *term.Term) *term.Term {
	switch {
	case t.Hash() == old.Hash():
		return replacement
	case t.Size() <= old.Size():
		return t
	case t.Kind == term.Abstraction && Among(t.Left, Free(old)):
		return t
	case t.Kind == term.Abstraction:
		return term.Abstract(t.Left, Replace(t.Right, old, replacement))
	}
	left, right := Replace(t.Left, old, replacement), Replace(t.Right, old, replacement)
	if left == t.Left && right == t.Right {
		return t
	}
	return term.Apply(left, right)
}

// Has reports whether a term, or any part of it, passes a test.
func Has(t *term.Term, fits func(*term.Term) bool) bool {
	return fits(t) || t.Left != nil && (Has(t.Left, fits) || Has(t.Right, fits))
}
