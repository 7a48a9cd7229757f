package conjecture

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// WithTwins returns a statement about functions that are defined together with others, joined to the
// same statement about those others. One induction may prove both. It returns nil if no twin passes its tests.
func (g *Guesser) WithTwins(statement *term.Term) *term.Term {
	_, body := formula.Quantified("!", statement)
	variables := formula.Free(body)
	for _, call := range formula.FreeCalls(body) {
		function, arguments := call.Strip()
		place := g.matched(function)
		if place < 0 || place >= len(arguments) || !formula.Among(arguments[place], variables) {
			continue
		}
		subject := arguments[place]
		others := formula.Without(variables, []*term.Term{subject})
		claims := []*term.Term{formula.ForAll(append([]*term.Term{subject}, others...), body)}
		for _, partner := range g.partners(function) {
			parameters, _ := formula.Signature(partner.Type)
			if place >= len(parameters) {
				continue
			}
			other := g.fresh(parameters[place], variables)
			if twin := g.twin(body, subject, other); twin != nil && g.Holds(term.Goal{Conclusion: twin}) {
				claims = append(claims, formula.ForAll(append([]*term.Term{other}, others...), twin))
			}
		}
		if len(claims) > 1 {
			return formula.Conjunction(claims)
		}
	}
	return nil
}

// matched returns the first argument that a function's definition takes apart, or -1.
func (g *Guesser) matched(function *term.Term) int {
	if function.Kind != term.Constant || g.definitions.Of(function) == nil {
		return -1
	}
	return slices.IndexFunc(g.definitions.Of(function).Clauses[0].Arguments, func(t *term.Term) bool { return t.Kind != term.Variable })
}

// partners returns the other functions that the definition of one defines.
func (g *Guesser) partners(function *term.Term) []*term.Term {
	if function.Kind != term.Constant || g.definitions.Of(function) == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(g.functions), func(other *term.Term) bool {
		return other.Shape() == function.Shape() || g.definitions.Of(other).Theorem != g.definitions.Of(function).Theorem
	})
}

// twin puts one variable for another, and for each function around it the partner that takes the
// new arguments. It returns nil if some function has no way to take them.
func (g *Guesser) twin(t, old, other *term.Term) *term.Term {
	switch {
	case t.Hash() == old.Hash():
		return other
	case !formula.Occurs(old, t):
		return t
	case t.Kind == term.Abstraction:
		if body := g.twin(t.Right, old, other); body != nil {
			return term.Abstract(t.Left, body)
		}
		return nil
	}
	function, arguments := t.Strip()
	for i, argument := range arguments {
		if arguments[i] = g.twin(argument, old, other); arguments[i] == nil {
			return nil
		}
	}
	for _, candidate := range append(g.partners(function), function) {
		if takes(candidate, arguments) {
			return formula.Apply(candidate, arguments...)
		}
	}
	if function.Is("=") && len(arguments) == 2 && formula.TypeOf(arguments[0]).Hash() == formula.TypeOf(arguments[1]).Hash() {
		return formula.Equal(arguments[0], arguments[1])
	}
	return nil
}

func takes(function *term.Term, arguments []*term.Term) bool {
	parameters, _ := formula.Signature(formula.TypeOf(function))
	return len(arguments) <= len(parameters) && slices.EqualFunc(arguments, parameters[:len(arguments)],
		func(argument *term.Term, parameter *term.Type) bool {
			return formula.TypeOf(argument).Hash() == parameter.Hash()
		})
}
