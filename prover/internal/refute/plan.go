package refute

import (
	"slices"
	"strconv"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// literal is a formula that is to be true, or to be false.
type literal struct {
	term  *term.Term
	holds bool
}

// problem asks for values of some variables under which all of some literals are as they should be.
type problem struct {
	literals []literal
	open     []*term.Term // have no value yet
	wanted   []*term.Term // are reported with each solution
	outer    bool         // its variables are those being tested, and not an inner quantifier's
	exact    bool         // it is no use unless it finds all solutions
	splits   int          // the disjunctions that it has been split at
}

// step finds a problem's solutions, until found says that one will do. After an inner one that
// ends without, the machine is unsure if it may have missed some.
type step func(e *env, found func([]*value) bool) bool

func (m *machine) freshVariable(t *term.Type) *term.Term {
	m.fresh++
	return term.NewVariable("%"+strconv.Itoa(m.fresh), t)
}

// open returns the body of an abstraction, with a variable that no other term has.
func (m *machine) open(abstraction *term.Term) (v, body *term.Term) {
	v = m.freshVariable(abstraction.Left.Type)
	return v, formula.Replace(abstraction.Right, abstraction.Left, v)
}

// plain takes off negations, and the mark of an abbreviation.
func (l literal) plain() literal {
	for {
		if denied, ok := formula.Negated(l.term); ok {
			l = literal{denied, !l.holds}
		} else if l.term.Kind == term.Application && l.term.Left.Is("Abbrev") {
			l.term = l.term.Right
		} else {
			return l
		}
	}
}

// parts returns the two literals of one that says both, or one that says either.
func (l literal) parts() (a, b literal, both, ok bool) {
	if left, right, ok := l.term.Binary(`/\`); ok {
		return literal{left, l.holds}, literal{right, l.holds}, l.holds, true
	}
	if left, right, ok := l.term.Binary(`\/`); ok {
		return literal{left, l.holds}, literal{right, l.holds}, !l.holds, true
	}
	left, right, ok := l.term.Binary("==>")
	return literal{left, !l.holds}, literal{right, l.holds}, !l.holds, ok
}

// isExistential reports whether the literal says that there is some value.
func (l literal) isExistential() bool {
	_, _, exists := l.term.Binder("?")
	_, _, all := l.term.Binder("!")
	return exists && l.holds || all && !l.holds
}

// add takes a literal apart as far as all its parts are needed.
func (m *machine) add(p *problem, l literal) {
	l = l.plain()
	if a, b, both, ok := l.parts(); ok && both {
		m.add(p, a)
		m.add(p, b)
	} else if l.isExistential() {
		v, body := m.open(l.term.Right)
		p.open = append(slices.Clip(p.open), v)
		m.add(p, literal{body, l.holds})
	} else {
		p.literals = append(slices.Clip(p.literals), l)
	}
}

// replace returns the problem with other literals for one of its own, or besides if that is -1.
func (m *machine) replace(p problem, place int, others ...literal) problem {
	if place >= 0 {
		p.literals = slices.Delete(slices.Clone(p.literals), place, place+1)
	}
	for _, l := range others {
		m.add(&p, l)
	}
	return p
}

func (p problem) openIn(t *term.Term) []*term.Term {
	return slices.DeleteFunc(formula.Free(t), func(v *term.Term) bool { return !formula.Among(v, p.open) })
}

func (p problem) isKnown(t *term.Term) bool { return len(p.openIn(t)) == 0 }

func (p problem) closing(v *term.Term) problem {
	p.open = slices.DeleteFunc(
		slices.Clone(p.open),
		func(other *term.Term) bool { return other.Hash() == v.Hash() },
	)
	return p
}

// plan decides in which order a problem's variables get their values, and from which literals.
func (m *machine) plan(p problem, s *scope) step {
	literals := p.literals
	p.literals = nil
	return m.proceed(m.replace(p, -1, literals...), s)
}

func (m *machine) proceed(p problem, s *scope) step {
	for i, l := range p.literals {
		if p.isKnown(l.term) {
			return m.check(p, i, s)
		}
	}
	for _, generator := range generators {
		for i, l := range p.literals {
			if !l.holds && !isComparison(l.term) {
				continue
			}
			if next := generator(m, p, i, s); next != nil {
				return next
			}
		}
	}
	if v := m.blindest(p); v != nil {
		return m.blindly(p, v, s)
	}
	wanted := m.compileAll(p.wanted, s)
	return func(e *env, found func([]*value) bool) bool { return found(evaluateAll(wanted, e)) }
}

// testFuel is some milliseconds' worth. Nearly all evaluations on small values take a thousandth of it.
const testFuel = 30000

// siftFuel is for the tests of guesses, which must be cheap more than thorough.
const siftFuel = 3000

func (m *machine) check(p problem, place int, s *scope) step {
	l := p.literals[place]
	last := len(p.literals) == 1
	condition := m.evaluator(p, l.term, s)
	next := m.proceed(m.replace(p, place), s)
	return func(e *env, found func([]*value) bool) bool {
		result := condition(e)
		m.unsure = m.unsure || result == unknown
		if p.outer && result == unknown {
			m.failedToCompute++
		} else if p.outer && result != truth(l.holds) && (last || l.term == m.conclusion) {
			m.passed++
		}
		return result == truth(l.holds) && next(e, found)
	}
}

// evaluator compiles a term of a problem. In a test, each has fuel of its own.
func (m *machine) evaluator(p problem, t *term.Term, s *scope) code {
	c := m.compile(t, s)
	if !p.outer {
		return c
	}
	return func(e *env) *value {
		depth := m.depth
		m.depth, m.fuel = 0, m.allowed
		v := c(e)
		m.depth, m.calls = depth, m.calls+m.allowed-m.fuel
		return v
	}
}

// blindest chooses the variable to try all values of: one that no literal could give its value
// later, from the literal that is nearest to being checked.
func (m *machine) blindest(p problem) (chosen *term.Term) {
	var later []*term.Term
	for _, l := range p.literals {
		later = append(later, m.givenBy(p, l)...)
	}
	best := 0
	for _, l := range p.literals {
		open := p.openIn(l.term)
		for _, v := range open {
			cost := len(open)
			if formula.Among(v, later) {
				cost += len(p.open)
			}
			if chosen == nil || cost < best {
				chosen, best = v, cost
			}
		}
	}
	for _, v := range p.wanted {
		if chosen == nil && formula.Among(v, p.open) {
			chosen = v
		}
	}
	return chosen
}

func (m *machine) blindly(p problem, v *term.Term, s *scope) step {
	d := m.domain(v.Type)
	next := m.proceed(p.closing(v), s.with(v))
	if p.outer {
		return func(e *env, found func([]*value) bool) bool {
			return m.test(d, func(v *value) bool { return next(&env{v, e}, found) })
		}
	}
	return func(e *env, found func([]*value) bool) bool {
		values, whole := m.sample(d)
		if !whole && p.exact {
			m.unsure = true
			return false
		}
		if m.each(p, len(values), func(i int) bool { return next(&env{values[i], e}, found) }) {
			return true
		}
		m.unsure = m.unsure || !whole
		return false
	}
}

// test tries a random value of a type, or each that the size allows.
func (m *machine) test(d *domain, try func(*value) bool) bool {
	if m.drawing {
		m.fuel = testFuel
		return try(m.draw(d, m.random.IntN(m.size+1)))
	}
	allowed, before := m.size, m.unsure
	defer func() { m.size = allowed }()
	tried := 0
	for size := 0; size <= allowed; size++ {
		for _, v := range d.ofSize(size) {
			tried++
			m.size, m.unsure = allowed-size, before
			if m.pause() || try(v) {
				return true
			}
		}
	}
	m.cut = m.cut || tried < d.cardinality() || d.cardinality() == many
	return false
}

// each tries some alternatives. A random test starts anywhere, and gives up after a few.
func (m *machine) each(p problem, count int, try func(int) bool) bool {
	const randomTries = 3
	first, tries := 0, count
	if p.outer && m.drawing && count > 0 {
		first, tries = m.random.IntN(count), min(count, randomTries)
	}
	before, unsure := m.unsure, m.unsure
	for i := range tries {
		m.fuel--
		if p.outer && m.pause() {
			return true
		}
		if !p.outer && m.fuel < 0 {
			unsure = true
			break
		}
		m.unsure = before
		if try((first + i) % count) {
			return true
		}
		unsure = unsure || m.unsure
	}
	m.unsure = unsure
	return false
}

func (m *machine) compileExists(l literal, s *scope) code {
	solve := m.plan(problem{literals: []literal{l}}, s)
	return func(e *env) *value { return m.satisfiable(solve, e) }
}

func (m *machine) satisfiable(solve step, e *env) *value {
	if solve(e, func([]*value) bool { return true }) {
		return yes
	}
	if m.fuel < 0 {
		return unknown
	}
	return no
}
