package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// A structure is often a tuple. A theorem may speak of it as a whole and the goal of its components,
// or the other way round. Instances that know the library's tuples see through that.

// tuples is what some theorems say of them.
type tuples struct {
	selectors map[uint64]selector // by their shapes
	joins     []*rule             // each says that the tuple of some selectors at a variable is that variable
}

// selector is a constant that gives one component.
type selector struct {
	theorem   string
	place, of int
}

func isTuple(t *term.Term) bool {
	_, _, ok := t.Binary(",")
	return ok
}

func (x *tuples) note(r *rule) {
	left, right, ok := r.conclusion.Binary("=")
	if !ok || r.conditions != nil || right.Kind != term.Variable || left.Kind != term.Application {
		return
	}
	if isTuple(left) && !slices.ContainsFunc(formula.Tuple(left), func(t *term.Term) bool {
		return t.Kind != term.Application || t.Left.Kind != term.Constant || t.Right.Hash() != right.Hash()
	}) {
		x.joins = append(x.joins, r)
	}
	components := formula.Tuple(left.Right)
	place := slices.IndexFunc(components, func(t *term.Term) bool { return t.Hash() == right.Hash() })
	if left.Left.Kind == term.Constant && len(components) > 1 && place >= 0 && len(formula.Free(left)) == len(components) {
		x.selectors[left.Left.Shape()] = selector{r.theorem, place, len(components)}
	}
}

// selects is true of the application of a selector.
func (x *tuples) selects(t *term.Term) bool {
	return x != nil && t.Kind == term.Application && x.selectors[t.Left.Shape()].of > 0
}

// apply is term.Apply, but evaluates a selector at a tuple, and gives a structure for the tuple of its components.
func (x *tuples) apply(function, argument *term.Term) *term.Term {
	t := term.Apply(function, argument)
	if x.selects(t) {
		if s, components := x.selectors[function.Shape()], formula.Tuple(argument); len(components) == s.of {
			return components[s.place]
		}
	}
	for i := 0; x != nil && isTuple(t) && i < len(x.joins); i++ {
		components, whole, _ := x.joins[i].conclusion.Binary("=")
		if in, ok := (instance{rule: x.joins[i]}).matched(components, t); ok {
			return in.fill(whole, nil)
		}
	}
	return t
}

// matchComponents matches a tuple with a structure that is not written as one, by the newest selectors that fit.
func (in *instance) matchComponents(pattern, t *term.Term, bound *binder) bool {
	for _, r := range slices.Backward(in.tuples.joins) {
		components, whole, _ := r.conclusion.Binary("=")
		if join, ok := (instance{rule: r}).matched(whole, t); ok {
			return in.match(pattern, join.fill(components, nil), bound)
		}
	}
	return false
}

// evaluates returns the theorems about tuples that an instance may rest on.
func (in *instance) evaluates() (theorems []string) {
	if in.tuples == nil {
		return nil
	}
	formula.Calls(in.statement, func(t *term.Term, _ bool) {
		if in.tuples.selects(t) {
			theorems = union(theorems, in.tuples.selectors[t.Left.Shape()].theorem)
		}
		for _, r := range in.tuples.joins {
			if isTuple(t) && len(formula.Tuple(t)) == len(formula.Tuple(r.conclusion.Left.Right)) {
				theorems = union(theorems, r.theorem)
			}
		}
	})
	return theorems
}

// seedsOf returns instances that know the tuples: of the rules that conclude something of one, and of
// those that have a fact about one for a condition.
func (c *context) seedsOf(rules []*rule) (seeds []instance) {
	for _, r := range rules {
		if r.conditions != nil && formula.Has(r.conclusion, isTuple) {
			seeds = append(seeds, instance{rule: r, tuples: &c.index.tuples})
		}
	}
	for _, fact := range c.facts {
		if _, arguments := fact.Strip(); !isAtom(fact) || !slices.ContainsFunc(arguments, isTuple) {
			continue
		}
		for _, r := range rules {
			for _, condition := range r.conditions {
				in, ok := instance{rule: r}.matched(condition, fact)
				in.tuples = &c.index.tuples
				if ok && slices.ContainsFunc(in.values, func(v value) bool { return v.term != nil && isTuple(v.term) }) &&
					formula.Has(r.statement, in.tuples.selects) {
					seeds = append(seeds, in)
				}
			}
		}
	}
	return seeds
}
