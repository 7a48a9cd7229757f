package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// A structure is often a tuple, and is assumed as one while the goal has only its components. Rules
// about the structure fit the goal once they are taken at that tuple, and its selectors evaluated.

// selector is a constant that gives one component of a tuple.
type selector struct {
	theorem   string
	place, of int
}

func (x *Index) noteSelector(r *rule) {
	left, right, ok := r.conclusion.Binary("=")
	if !ok || r.conditions != nil || right.Kind != term.Variable || left.Kind != term.Application || left.Left.Kind != term.Constant {
		return
	}
	components := formula.Tuple(left.Right)
	place := slices.IndexFunc(components, func(t *term.Term) bool { return t.Hash() == right.Hash() })
	if len(components) > 1 && place >= 0 && len(formula.Free(left)) == len(components) {
		x.selectors[left.Left.Shape()] = selector{r.theorem, place, len(components)}
	}
}

// selects is true of the application of a selector, in an instance that evaluates those.
func (in *instance) selects(t *term.Term) bool {
	return in.selectors != nil && t.Kind == term.Application && in.selectors[t.Left.Shape()].of > 0
}

// selected applies a function, and evaluates it if it is a selector at a tuple.
func (in *instance) selected(function, argument *term.Term) *term.Term {
	if s := in.selectors[function.Shape()]; s.of > 0 {
		if components := formula.Tuple(argument); len(components) == s.of {
			return components[s.place]
		}
	}
	return term.Apply(function, argument)
}

// evaluates returns the definitions of the selectors that an instance evaluates.
func (in *instance) evaluates() (theorems []string) {
	if in.selectors != nil {
		in.statement.Walk(func(t *term.Term) { theorems = union(theorems, in.selectors[t.Shape()].theorem) })
	}
	return theorems
}

// atTuples returns the instances of some rules that have a fact about a tuple for a condition.
func (c *context) atTuples(rules []*rule) (seeds []instance) {
	isTuple := func(t *term.Term) bool { return t != nil && formula.Head(t).Is(",") }
	for _, fact := range c.facts {
		if _, arguments := fact.Strip(); !isAtom(fact) || !slices.ContainsFunc(arguments, isTuple) {
			continue
		}
		for _, r := range rules {
			for _, condition := range r.conditions {
				in, ok := instance{rule: r}.matched(condition, fact)
				if in.selectors = c.index.selectors; ok && in.evaluates() != nil &&
					slices.ContainsFunc(in.values, func(v value) bool { return isTuple(v.term) }) {
					seeds = append(seeds, in)
				}
			}
		}
	}
	return seeds
}
