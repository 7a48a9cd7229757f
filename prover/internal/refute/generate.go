package refute

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// generator plans a problem by letting one of its literals give values to variables. It returns nil
// if that literal is not of its kind.
type generator func(m *machine, p problem, place int, s *scope) step

// generators has those first that give the fewest values. It is filled in init, since they plan.
var generators []generator

func init() {
	generators = []generator{byEquation, byMembership, byBound, byDisjunction, byRules}
}

// giving plans the rest of a problem, with new variables that equal some terms in place of a literal.
func (m *machine) giving(p problem, place int, s *scope, terms ...*term.Term) step {
	var equations []literal
	for _, t := range terms {
		v := m.freshVariable(formula.TypeOf(t))
		s = s.with(v)
		equations = append(equations, literal{formula.Equal(v, t), true})
	}
	return m.proceed(m.replace(p, place, equations...), s)
}

func byEquation(m *machine, p problem, place int, s *scope) step {
	known, pattern, ok := p.literals[place].term.Binary("=")
	if !ok {
		return nil
	}
	if !p.isKnown(known) {
		known, pattern = pattern, known
	}
	head, arguments := pattern.Strip()
	if !p.isKnown(known) {
		other, others := known.Strip()
		if !m.definitions.IsConstructor(head) || head.Hash() != other.Hash() {
			return nil
		}
		var equations []literal
		for i, argument := range arguments {
			equations = append(equations, literal{formula.Equal(argument, others[i]), true})
		}
		return m.proceed(m.replace(p, place, equations...), s)
	}
	switch {
	case pattern.Kind == term.Variable:
		given := m.evaluator(p, known, s)
		next := m.proceed(m.replace(p, place).closing(pattern), s.with(pattern))
		return func(e *env, found func([]*value) bool) bool { return next(&env{given(e), e}, found) }
	case m.definitions.IsConstructor(head):
		return m.byConstructor(m.evaluator(p, known, s), m.placeOf(head), m.giving(p, place, s, arguments...))
	case head.Is("APPEND") && len(arguments) == 2:
		return m.bySplitting(p, m.evaluator(p, known, s), m.giving(p, place, s, arguments...))
	}
	return nil
}

func (m *machine) byConstructor(given code, wanted int, next step) step {
	return func(e *env, found func([]*value) bool) bool {
		which, fields := takeApart(given(e))
		m.unsure = m.unsure || which < 0
		return which == wanted && next(e.with(fields...), found)
	}
}

func (m *machine) bySplitting(p problem, given code, next step) step {
	return func(e *env, found func([]*value) bool) bool {
		items, known := elements(given(e))
		m.unsure = m.unsure || !known
		return known && m.each(p, len(items)+1, func(i int) bool {
			return next(e.with(listOf(items[:i]), listOf(items[i:])), found)
		})
	}
}

func byMembership(m *machine, p problem, place int, s *scope) step {
	t := p.literals[place].term
	member, set, ok := t.Binary("IN")
	if !ok && t.Kind == term.Application && formula.Head(t).Kind == term.Variable {
		member, set, ok = t.Right, t.Left, true
	}
	if !ok || !p.isKnown(set) || !m.isPattern(p, member) {
		return nil
	}
	given := m.evaluator(p, set, s)
	next := m.giving(p, place, s, member)
	d := m.domain(formula.TypeOf(member))
	return func(e *env, found func([]*value) bool) bool {
		set := given(e)
		members, finite := m.members(set)
		if !finite && !p.exact {
			sample, _ := m.sample(d)
			members = slices.DeleteFunc(slices.Clone(sample), func(v *value) bool { return m.apply(set, v) != yes })
		}
		if m.each(p, len(members), func(i int) bool { return next(&env{members[i], e}, found) }) {
			return true
		}
		m.unsure = m.unsure || !finite
		m.cut = m.cut || !finite
		return false
	}
}

// isPattern reports whether a value of a term would give values to all its open variables.
func (m *machine) isPattern(p problem, t *term.Term) bool {
	head, arguments := t.Strip()
	if t.Kind == term.Variable || p.isKnown(t) {
		return true
	}
	return m.definitions.IsConstructor(head) &&
		!slices.ContainsFunc(arguments, func(argument *term.Term) bool { return !m.isPattern(p, argument) })
}

func isComparison(t *term.Term) bool {
	head, arguments := t.Strip()
	return len(arguments) == 2 && head.Kind == term.Constant &&
		slices.Contains([]string{"<", "<=", ">", ">="}, head.Name) &&
		head.Type.Args[0].Hash() == formula.Num.Hash()
}

// bound returns a variable that a literal says is at most some term.
func (p problem) bound(l literal) (v, limit *term.Term) {
	head, arguments := l.term.Strip()
	switch {
	case isComparison(l.term) && (head.Name[0] == '<') == l.holds:
		return p.summand(arguments[0]), arguments[1]
	case isComparison(l.term):
		return p.summand(arguments[1]), arguments[0]
	case !head.Is("=") || len(arguments) != 2 || !l.holds || head.Type.Args[0].Hash() != formula.Num.Hash():
		return nil, nil
	case p.isKnown(arguments[0]):
		return p.summand(arguments[1]), arguments[0]
	}
	return p.summand(arguments[0]), arguments[1]
}

// summand returns an open variable that is at most a term, or nil.
func (p problem) summand(t *term.Term) *term.Term {
	if t.Kind == term.Variable && formula.Among(t, p.open) {
		return t
	}
	head, arguments := t.Strip()
	positive := func(t *term.Term) bool { return formula.Numeral(t) != nil && !t.Is("0") }
	if !head.Is("+") && !head.Is("SUC") && (!head.Is("*") || !slices.ContainsFunc(arguments, positive)) {
		return nil
	}
	for _, argument := range arguments {
		if v := p.summand(argument); v != nil {
			return v
		}
	}
	return nil
}

// maxBound is how far a bounded quantifier is gone through.
const maxBound = 1000

func byBound(m *machine, p problem, place int, s *scope) step {
	v, limit := p.bound(p.literals[place])
	if v == nil || !p.isKnown(limit) {
		return nil
	}
	given := m.evaluator(p, limit, s)
	next := m.proceed(p.closing(v), s.with(v)) // which checks the literal
	return func(e *env, found func([]*value) bool) bool {
		limit := given(e)
		count := maxBound
		if limit.isSmall() && limit.n < maxBound {
			count = int(limit.n) + 1
		} else if limit == unknown {
			count = sampleSize
		}
		if m.each(p, count, func(i int) bool { return next(&env{number(int64(i)), e}, found) }) {
			return true
		}
		missed := !limit.isSmall() || limit.n >= maxBound
		m.unsure = m.unsure || missed
		m.cut = m.cut || missed
		return false
	}
}

// maxSplits bounds the size of a plan, since each branch has its own copy of the rest.
const maxSplits = 3

func byDisjunction(m *machine, p problem, place int, s *scope) step {
	alternatives := formula.Disjuncts(p.literals[place].term)
	if len(alternatives) == 1 || p.splits == maxSplits {
		return nil
	}
	p.splits++
	branches := make([]step, len(alternatives))
	return func(e *env, found func([]*value) bool) bool {
		return m.each(p, len(branches), func(i int) bool {
			if branches[i] == nil {
				branches[i] = m.proceed(m.replace(p, place, literal{alternatives[i], true}), s)
			}
			return branches[i](e, found)
		})
	}
}

// generatorKey identifies a relation, with which of its arguments are given.
type generatorKey struct {
	relation, given uint64
	outer, exact    bool
}

// rulesOf returns the cases of the relation in an atom, if it has all its arguments.
func (m *machine) rulesOf(atom *term.Term) (parameters []*term.Term, cases *term.Term) {
	head, arguments := atom.Strip()
	if head.Kind != term.Constant {
		return nil, nil
	}
	d := m.definitions.Of(head)
	if d == nil || !d.Inductive || len(d.Clauses[0].Arguments) != len(arguments) {
		return nil, nil
	}
	clauses := d.At(head)
	if clauses == nil ||
		slices.ContainsFunc(clauses[0].Arguments, func(t *term.Term) bool { return t.Kind != term.Variable }) {
		return nil, nil
	}
	return clauses[0].Arguments, clauses[0].Right
}

func byRules(m *machine, p problem, place int, s *scope) step {
	atom := p.literals[place].term
	parameters, cases := m.rulesOf(atom)
	if cases == nil {
		return nil
	}
	head, arguments := atom.Strip()
	if p.outer && p.runsAProgram(arguments) {
		return nil
	}
	key := generatorKey{relation: head.Hash(), outer: p.outer, exact: p.exact}
	inner := problem{literals: []literal{{cases, true}}, outer: p.outer, exact: p.exact}
	var inputs []code
	var outputs []*term.Term
	var innerScope *scope
	for i, argument := range arguments {
		if p.isKnown(argument) {
			key.given |= 1 << i
			inputs = append(inputs, m.evaluator(p, argument, s))
			innerScope = innerScope.with(parameters[i])
		} else {
			outputs = append(outputs, argument)
			inner.open = append(inner.open, parameters[i])
		}
	}
	inner.wanted = inner.open
	if m.generators[key] == nil {
		m.generators[key] = new(step)
	}
	derive := m.generators[key]
	next := m.giving(p, place, s, outputs...)
	return func(e *env, found func([]*value) bool) bool {
		if *derive == nil {
			*derive = m.plan(inner, innerScope)
		}
		return m.deriving(p, func(resume func(func() bool) bool) bool {
			return (*derive)((*env)(nil).with(evaluateAll(inputs, e)...), func(values []*value) bool {
				return resume(func() bool { return next(e.with(values...), found) })
			})
		})
	}
}

// runsAProgram is true of a relation's arguments if one is a large term with open variables, and another
// is an open variable. Few derivations would have that term, so its own variables get their values first.
func (p problem) runsAProgram(arguments []*term.Term) bool {
	const large = 4 // constants and variables
	return slices.ContainsFunc(arguments, func(t *term.Term) bool { return formula.Weight(t) > large && !p.isKnown(t) }) &&
		slices.ContainsFunc(arguments, func(t *term.Term) bool { return formula.Among(t, p.open) })
}

// deriving applies one rule, if the limits allow. What follows the derivation goes through resume,
// since it is not inside the rule.
func (m *machine) deriving(p problem, derive func(resume func(func() bool) bool) bool) bool {
	const blindDepth = 6 // an inner quantifier's, where each level multiplies the work
	depth, size := m.depth, m.size
	switch {
	case !p.outer && depth >= blindDepth:
		m.unsure = true
		return false
	case p.outer && m.drawing && depth > size, p.outer && !m.drawing && size == 0:
		m.cut = true
		return false
	case p.outer && !m.drawing:
		m.size--
	}
	m.depth++
	done := derive(func(rest func() bool) bool {
		inside := m.depth
		m.depth = depth
		done := rest()
		m.depth = inside
		return done
	})
	m.depth, m.size = depth, size
	return done
}

// givenBy returns the open variables that a literal could give values to, if the others had theirs.
func (m *machine) givenBy(p problem, l literal) (variables []*term.Term) {
	var patterns []*term.Term
	if left, right, ok := l.term.Binary("="); ok && l.holds {
		patterns = []*term.Term{right, left}
	} else if member, _, ok := l.term.Binary("IN"); ok && l.holds {
		patterns = []*term.Term{member}
	} else if v, _ := p.bound(l); v != nil {
		patterns = []*term.Term{v}
	}
	for _, pattern := range patterns {
		if m.isPattern(p, pattern) && !p.isKnown(pattern) {
			return p.openIn(pattern)
		}
	}
	return nil
}
