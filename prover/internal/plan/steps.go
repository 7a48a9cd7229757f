package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Planner finds steps for one goal.
type Planner struct {
	*context
	wanted  *term.Term
	likely  []*rule
	ranks   map[string]int
	present []*term.Term // the goal's calls
}

// Inference is a use of a theorem.
type Inference struct {
	Theorem string       // "" for an assumption
	Rank    int          // among the likely theorems; their number for any other
	Terms   []*term.Term // for the variables at its front; nil unless each has one
	// Open says that the goal's own terms leave a variable without a value, Higher that they match only
	// at higher order, Evaluates that they do once tuples and their selectors are simplified, and Flipped
	// that an equation is used from right to left.
	Open, Higher, Evaluates, Flipped bool

	Met      int      // how many of its conditions follow from the assumptions
	Helpers  []string // by which they do
	Left     int      // how many do not
	Doubtful bool     // one of those looks false

	// Claim, if not nil, is an equation whose right side is to take the place of its left in the goal, or in
	// a fact for a step forwards.
	Claim *term.Term
	New   int // calls in what it concludes that the goal lacks
}

// The efforts for each kind of step and for one formula. A thousand take about a tenth of a millisecond.
const (
	kindEffort    = 12000
	formulaEffort = 2500
)

// New returns a planner for a formula under some others, given the theorems that are likely to help, the best first.
func New(x *Index, assumed []*term.Term, wanted *term.Term, likely []string) *Planner {
	empty := &context{effort: &effort{index: x}}
	p := &Planner{context: empty.assuming(assumed...), wanted: wanted, ranks: map[string]int{}}
	for rank, name := range likely {
		p.ranks[name] = rank
		for _, r := range x.byTheorem[name] {
			if !r.unfolds {
				p.likely = append(p.likely, r)
			}
		}
	}
	p.seeds = p.seedsOf(p.likely)
	p.present = formula.FreeCalls(append(slices.Clip(assumed), wanted)...)
	return p
}

// follows is derive with a part of the effort that is left.
func (p *Planner) follows(t *term.Term) ([]string, bool) {
	const depth = 2
	kept := max(p.left-formulaEffort, 0)
	p.left -= kept
	defer func() { p.left += kept }()
	return p.derive(t, depth)
}

// Follows returns the theorems by which another formula seems to follow from the assumptions.
func (p *Planner) Follows(t *term.Term) ([]string, bool) {
	p.left = formulaEffort
	return p.follows(t)
}

// Proof returns the theorems by which the whole goal seems to follow.
func (p *Planner) Proof() ([]string, bool) {
	const depth = 3
	p.left = kindEffort
	defer clear(p.answers) // some are failures for lack of effort
	if theorems, ok := p.derive(p.wanted, depth); ok {
		return theorems, true
	}
	p.left = kindEffort / 2
	for _, fact := range p.facts { // a case that cannot arise
		if denied, ok := formula.Negated(fact); ok && isAtom(denied) {
			if theorems, ok := p.follows(denied); ok {
				return theorems, true
			}
		}
	}
	return nil, false
}

func (p *Planner) rank(r *rule) int {
	if rank, ok := p.ranks[r.theorem]; ok || r.theorem == "" {
		return rank
	}
	return len(p.ranks)
}

func (p *Planner) byRank(instances []instance) []instance {
	slices.SortStableFunc(instances, func(a, b instance) int { return p.rank(a.rule) - p.rank(b.rule) })
	return instances
}

// step returns the way of using a rule that leaves the fewest conditions, and the rule at its values.
func (p *Planner) step(in instance) (best Inference, at instance) {
	best = Inference{Theorem: in.theorem, Rank: p.rank(in.rule), Left: len(in.conditions), Evaluates: in.tuples != nil}
	best.Open = slices.ContainsFunc(in.conditions, func(t *term.Term) bool { return in.isOpen(t, nil) })
	at = in
	for i, way := range p.closed(in) {
		s := best
		s.Met, s.Left, s.Helpers, s.Doubtful = 0, 0, nil, false
		for _, condition := range way.conditions {
			condition = way.fill(condition, nil)
			if theorems, ok := p.follows(condition); ok {
				s.Met, s.Helpers = s.Met+1, union(s.Helpers, theorems...)
			} else {
				s.Left, s.Doubtful = s.Left+1, s.Doubtful || looksFalse(condition)
			}
		}
		if i == 0 || s.Left < best.Left || s.Left == best.Left && (best.Doubtful || at.hasTwins(in)) {
			best, at = s, way
		}
		if best.Left == 0 && !at.hasTwins(in) {
			break
		}
	}
	best.Terms = at.terms()
	return best, at
}

// looksFalse is true of a formula with so little to take apart that only an assumption could give it:
// a property of mere variables, or an equation between unrelated or nested terms of variables.
func looksFalse(t *term.Term) bool {
	t = formula.Core(t)
	isBare := func(t *term.Term) bool { return formula.Head(t).Kind == term.Variable }
	if left, right, ok := t.Binary("="); ok {
		ours, theirs := formula.Free(left), formula.Free(right)
		return isBare(left) && (isBare(right) || formula.Occurs(left, right)) || isBare(right) && formula.Occurs(right, left) ||
			len(formula.Without(ours, theirs)) > 0 && len(formula.Without(theirs, ours)) > 0
	}
	_, arguments := t.Strip()
	return isAtom(t) && !slices.ContainsFunc(arguments, func(t *term.Term) bool { return !isBare(t) })
}

func (in *instance) terms() (terms []*term.Term) {
	front, _ := formula.Quantified("!", in.statement)
	for _, v := range front {
		if in.isOpen(v, nil) {
			return nil
		}
		terms = append(terms, in.fill(v, nil))
	}
	return terms
}

// hasTwins reports whether a variable has, since an earlier instance, got the value of another. What a
// rule says then is seldom of use.
func (in *instance) hasTwins(earlier instance) bool {
	for i := len(earlier.values); i < len(in.values); i++ {
		t := in.values[i].term
		if t != nil && slices.ContainsFunc(in.values[:i], func(v value) bool { return v.term != nil && same(v.term, t) }) {
			return true
		}
	}
	return false
}

// isHigher reports whether a pattern applies a variable whose value is an abstraction.
func (in *instance) isHigher(pattern *term.Term) bool {
	return formula.Has(pattern, func(t *term.Term) bool {
		if t.Kind != term.Application || t.Left.Kind != term.Variable {
			return false
		}
		known := in.find(t.Left.Hash())
		return known != nil && known.term.Kind == term.Abstraction
	})
}

// Backward returns the conditional rules that conclude the goal.
func (p *Planner) Backward() []Inference {
	p.left = kindEffort
	return p.backward(p.wanted)
}

func (p *Planner) backward(t *term.Term) (steps []Inference) {
	ways := []*term.Term{t}
	if left, right, ok := t.Binary("="); ok {
		ways = append(ways, formula.Equal(right, left))
	}
	for flips, t := range ways {
		found := p.concluding(t)
		for _, r := range p.likely { // the index lacks those that conclude nearly anything
			isIt := func(in instance) bool { return in.rule == r }
			if in, ok := (instance{rule: r}).matched(r.conclusion, t); ok && constantOf(r.conclusion) != 0 && !slices.ContainsFunc(found, isIt) {
				found = append(found, in)
			}
		}
		for _, in := range p.byRank(found) {
			isTaken := func(s Inference) bool { return flips > 0 && s.Theorem == in.theorem }
			if in.unfolds || in.conditions == nil || p.left < 0 || slices.ContainsFunc(steps, isTaken) {
				continue
			}
			s, at := p.step(in)
			s.Flipped, s.Higher = flips > 0, at.isHigher(in.conclusion)
			if !slices.ContainsFunc(at.conditions, func(c *term.Term) bool { return !at.isOpen(c, nil) && same(at.fill(c, nil), t) }) {
				steps = append(steps, s)
			}
		}
	}
	return steps
}

// Forward returns the likely rules whose conditions are all assumed, and whose conclusion is not.
func (p *Planner) Forward() (steps []Inference) {
	p.left = kindEffort
	for _, r := range p.likely {
		if r.conditions == nil || slices.ContainsFunc(steps, func(s Inference) bool { return s.Theorem == r.theorem }) {
			continue
		}
		for _, way := range p.closed(instance{rule: r}) {
			if _, ok := p.conditionsOf(way, 0); !ok || way.hasTwins(instance{}) {
				continue
			}
			s := Inference{Theorem: r.theorem, Rank: p.rank(r), Met: len(r.conditions), New: 1}
			if !way.isOpen(r.conclusion, nil) {
				conclusion := way.fill(r.conclusion, nil)
				if p.knows(conclusion) {
					continue
				}
				s.New = p.strangers(conclusion)
				if left, _, ok := conclusion.Binary("="); ok && p.knows(left) {
					s.New, s.Claim = 0, conclusion
				}
			}
			steps = append(steps, s)
			break
		}
	}
	return steps
}

// strangers counts the calls in a formula's arguments that the goal lacks.
func (p *Planner) strangers(t *term.Term) (count int) {
	if denied, ok := formula.Negated(t); ok {
		t = denied
	}
	_, arguments := t.Strip()
	for _, argument := range arguments {
		if argument.Atom == nil && formula.Free(argument) != nil &&
			!slices.ContainsFunc(p.present, func(call *term.Term) bool { return same(call, argument) }) {
			count++
		}
	}
	return count
}
