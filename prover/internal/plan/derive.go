package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// context is what may be assumed at some place in a formula.
type context struct {
	*effort
	facts   []*term.Term
	rules   []*rule // of those
	answers map[uint64]answer
}

// effort is shared by the contexts of one goal.
type effort struct {
	index *Index
	seeds []instance // of the likely rules, for seeing through tuples
	left  int        // in patterns to try
}

// What the larger steps count for in an effort.
const (
	matchCost  = 10
	deriveCost = 30
)

// answer is what came of the search for a formula.
type answer struct {
	theorems []string
	found    bool
	depth    int
}

func (c *context) assuming(formulas ...*term.Term) *context {
	inner := &context{c.effort, slices.Clip(c.facts), slices.Clip(c.rules), map[uint64]answer{}}
	for _, t := range formulas {
		inner.facts = append(inner.facts, formula.Conjuncts(t)...)
		inner.rules = append(inner.rules, rulesOf("", t)...)
	}
	return inner
}

func (c *context) knows(t *term.Term) bool {
	return t.Is("T") || slices.ContainsFunc(c.facts, func(fact *term.Term) bool { return same(fact, t) })
}

// derive looks for the theorems by which a formula follows, in a chain of at most some depth.
func (c *context) derive(t *term.Term, depth int) ([]string, bool) {
	known, ok := c.answers[t.Hash()]
	if !ok || !known.found && known.depth < depth {
		c.answers[t.Hash()] = answer{depth: depth} // for any chain that comes back to it
		c.left -= deriveCost
		known.theorems, known.found = c.byLogic(t, depth)
		known.depth = depth
		c.answers[t.Hash()] = known
	}
	return known.theorems, known.found
}

func (c *context) byLogic(t *term.Term, depth int) ([]string, bool) {
	if c.knows(t) {
		return nil, true
	} else if v, body, ok := t.Binder("!"); ok {
		return c.derive(substituted(body, v, apart(v.Name, v.Type, append(slices.Clip(c.facts), t)...)), depth)
	} else if left, right, ok := t.Binary("==>"); ok {
		return c.assuming(left).derive(right, depth)
	} else if _, _, ok := t.Binary(`/\`); ok {
		return c.deriveAll(formula.Conjuncts(t), depth)
	} else if left, right, ok := t.Binary(`\/`); ok {
		if theorems, ok := c.derive(left, depth); ok {
			return theorems, true
		}
		return c.derive(right, depth)
	} else if left, right, ok := t.Binary("="); ok {
		return c.byEquality(left, right, depth)
	}
	return c.byRule(t, depth)
}

func (c *context) byEquality(left, right *term.Term, depth int) ([]string, bool) {
	if same(left, right) || c.knows(formula.Equal(right, left)) {
		return nil, true
	}
	if theorems, ok := c.byRule(formula.Equal(left, right), depth); ok {
		return theorems, true
	} else if theorems, ok := c.byRule(formula.Equal(right, left), depth); ok {
		return theorems, true
	}
	head, ours := left.Strip()
	other, theirs := right.Strip()
	if ours == nil || head.Hash() != other.Hash() || len(ours) != len(theirs) {
		return nil, false
	}
	for i := range ours {
		ours[i] = formula.Equal(ours[i], theirs[i])
	}
	return c.deriveAll(ours, depth)
}

func (c *context) deriveAll(formulas []*term.Term, depth int) (all []string, _ bool) {
	for _, t := range formulas {
		theorems, ok := c.derive(t, depth)
		if !ok {
			return nil, false
		}
		all = union(all, theorems...)
	}
	return all, true
}

func union(theorems []string, more ...string) []string {
	theorems = slices.Clip(theorems)
	for _, name := range more {
		if name != "" && !slices.Contains(theorems, name) {
			theorems = append(theorems, name)
		}
	}
	return theorems
}

// byRule tries all the rules with short chains, before any with a longer one.
func (c *context) byRule(t *term.Term, depth int) ([]string, bool) {
	if depth == 0 {
		return nil, false
	}
	var fitting []instance
	for _, in := range c.concluding(t) {
		fitting = append(fitting, c.closed(in)...)
	}
	for below := range depth {
		for _, in := range fitting {
			if theorems, ok := c.conditionsOf(in, below); ok {
				return union(union(in.evaluates(), in.theorem), theorems...), true
			}
		}
	}
	return nil, false
}

func (c *context) conditionsOf(in instance, depth int) (all []string, _ bool) {
	for _, condition := range in.conditions {
		if c.left < 0 {
			return nil, false
		}
		theorems, ok := c.derive(in.fill(condition, nil), depth)
		if !ok {
			return nil, false
		}
		all = union(all, theorems...)
	}
	return all, true
}

// concluding returns the assumed rules and the library's that have a formula for their conclusion.
func (c *context) concluding(t *term.Term) (found []instance) {
	try := func(r *rule) bool {
		c.left--
		if in, ok := (instance{rule: r}).matched(r.conclusion, t); ok && c.index.isCurrent(r) {
			c.left -= matchCost
			found = append(found, in)
		}
		return c.left > 0
	}
	for _, r := range c.rules {
		try(r)
	}
	c.index.byConclusion.each(t, try)
	for _, seed := range c.seeds {
		c.left--
		isIt := func(in instance) bool { return in.rule == seed.rule && seed.values == nil }
		if in, ok := seed.matched(seed.conclusion, t); ok && !slices.ContainsFunc(found, isIt) {
			found = append(found, in)
		}
	}
	return found
}

// byReflexivity gives the values, if there are any, that make the sides of a condition's equation the same.
func (in instance) byReflexivity(condition *term.Term, bound *binder) instance {
	if v, body, ok := condition.Binder("!"); ok {
		var known []*term.Term
		for _, value := range in.values {
			if value.term != nil {
				known = append(known, value.term)
			}
		}
		return in.byReflexivity(body, &binder{v, apart(v.Name, in.fillType(v.Type), known...), bound})
	} else if _, right, ok := condition.Binary("==>"); ok {
		return in.byReflexivity(right, bound)
	}
	left, right, ok := condition.Binary("=")
	if ok && in.isOpen(left, bound) {
		left, right = right, left
	}
	if ok && !in.isOpen(left, bound) && constantOf(right) != 0 {
		if more := (instance{in.rule, slices.Clip(in.values), in.tuples}); more.match(right, in.fill(left, bound), bound) {
			return more
		}
	}
	return in
}

// closed returns a few ways in which facts give values to all the variables in a rule's conditions.
func (c *context) closed(in instance) []instance {
	const widest = 6
	for _, condition := range in.conditions {
		if in.isOpen(condition, nil) {
			in = in.byReflexivity(condition, nil)
		}
	}
	ways := []instance{in}
	for _, condition := range in.conditions {
		for _, way := range ways {
			if !way.isOpen(condition, nil) {
				continue
			}
			for _, fact := range c.facts {
				c.left--
				if more, ok := way.matched(condition, fact); ok && len(ways) < 2*widest {
					ways = append(ways, more)
				}
			}
		}
	}
	ways = slices.DeleteFunc(ways, func(way instance) bool {
		return slices.ContainsFunc(in.conditions, func(t *term.Term) bool { return way.isOpen(t, nil) })
	})
	return ways[:min(len(ways), widest)]
}
