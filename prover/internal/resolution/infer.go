package resolution

import "slices"

// place is a term in a literal of an active clause. For the side of an equation, other is the other side.
type place struct {
	clause      *clause
	literal     int
	term, other ref
}

// index files places by the symbols and arities of their terms.
type index map[int32][]place

func (p *prover) keyOf(t ref) int32 { return p.nodes[t].head<<4 | p.nodes[t].arity&15 }

// orient turns an equation so that its left side is the one to be replaced, and reports whether only that is.
func (p *prover) orient(l *literal, unfolds bool) bool {
	replaces := func(left, right ref) bool {
		return !p.isBuilt(left) && p.isBuilt(right) && p.nodes[left].head > 0 && p.covers(left, right, false) && !p.occurs(left, right)
	}
	switch {
	case l.right == 0, replaces(l.left, l.right), unfolds && p.nodes[l.left].head > 0 && p.covers(l.left, l.right, false):
		return true
	case replaces(l.right, l.left), p.greater(l.right, l.left):
		l.left, l.right = l.right, l.left
		return true
	}
	return p.greater(l.left, l.right)
}

// eligible returns the literals that take part in inferences. A premise may be used from any end.
// In a derived clause, one condition is worked off at a time: the one that has the least left open.
func (p *prover) eligible(c *clause) (chosen []int) {
	best, least := -1, int32(0)
	for i, l := range c.literals {
		if p.nodes[l.left].head < 0 && p.nodes[l.right].head <= 0 && (l.right == 0 || l.positive) {
			continue // it would fit anything
		}
		isAbove := func(other literal) bool { return other.positive && p.greater(other.left, l.left) }
		if c.depth == 0 || l.positive && !slices.ContainsFunc(c.literals, isAbove) {
			chosen = append(chosen, i)
		}
		openness := -p.nodes[l.left].size - p.nodes[l.right].size
		for _, side := range []ref{l.left, l.right} {
			p.eachVariable(side, func(int) { openness += variableCost })
		}
		if !l.positive && (best < 0 || openness < least) {
			best, least = i, openness
		}
	}
	if c.depth > 0 && best >= 0 {
		return []int{best}
	}
	return chosen
}

// eachPart visits the calls in a term, and its symbols that have no arguments.
func (p *prover) eachPart(t ref, visit func(part ref)) {
	if p.nodes[t].head > 0 {
		visit(t)
	}
	for ; p.nodes[t].left != 0; t = p.nodes[t].left {
		p.eachPart(p.nodes[t].right, visit)
	}
}

// eachPlace visits the places of a clause, or of its copy, with the index that each belongs in and
// the one that has its partners.
func (p *prover) eachPlace(c *clause, visit func(at place, own, partners index)) {
	var seen []ref
	for _, i := range c.eligible {
		l := c.literals[i]
		switch {
		case l.right == 0 && l.positive:
			visit(place{c, i, l.left, 0}, p.asserted, p.denied)
		case l.right == 0:
			visit(place{c, i, l.left, 0}, p.denied, p.asserted)
		case l.positive:
			visit(place{c, i, l.left, l.right}, p.sides, p.parts)
			if c.oriented&(1<<i) == 0 {
				visit(place{c, i, l.right, l.left}, p.sides, p.parts)
			}
		}
		part := func(t ref) {
			if (t != l.left || l.right != 0) && !slices.Contains(seen, t) {
				seen = append(seen, t)
				visit(place{c, -1, t, 0}, p.parts, p.sides)
			}
		}
		if p.eachPart(l.left, part); !l.positive || c.oriented&(1<<i) == 0 {
			p.eachPart(l.right, part)
		}
	}
}

// activate adds a clause to those that have met each other, and keeps all that follows in one step.
func (p *prover) activate(c *clause) {
	for i := range c.literals {
		if p.orient(&c.literals[i], c.unfolds) {
			c.oriented |= 1 << i
		}
	}
	if c.literals = p.renamed(nil, c.literals, 0); c.literals == nil {
		return
	}
	c.eligible = p.eligible(c)
	p.active = append(p.active, c)
	file := func(at place, own, _ index) { own[p.keyOf(at.term)] = append(own[p.keyOf(at.term)], at) }
	if l := c.literals[0]; len(c.literals) == 1 {
		file(place{clause: c, term: l.left}, p.units, nil)
		if l.right != 0 {
			file(place{clause: c, term: l.right}, p.units, nil)
		}
		if l.right != 0 && l.positive && c.oriented != 0 {
			file(place{clause: c, term: l.left}, p.rewrites, nil)
			p.rewritable |= 1 << (uint32(p.nodes[l.left].head) % 32)
		}
	}
	apart := *c
	apart.literals = p.renamed(nil, c.literals, clauseVariables)
	p.eachPlace(&apart, func(at place, _, partners index) {
		for i := 0; p.nodes[at.term].head > 0 && i < len(partners[p.keyOf(at.term)]); i++ {
			p.combine(at, partners[p.keyOf(at.term)][i])
		}
	})
	p.eachPlace(c, file)
	p.factor(c)
}

// combine resolves two atoms, or replaces a part of one clause by an equation of the other.
func (p *prover) combine(a, b place) {
	support := max(a.clause.support, b.clause.support)
	if support == fromPremises {
		return
	}
	if !p.unify(a.term, b.term) {
		p.unbind()
		return
	}
	if a.literal < 0 {
		a, b = b, a
	}
	literals := p.substituted(p.room[:0], a.clause.literals, a.literal, 0, 0)
	if b.literal < 0 {
		literals = p.substituted(literals, b.clause.literals, -1, b.term, a.other)
	} else {
		literals = p.substituted(literals, b.clause.literals, b.literal, 0, 0)
	}
	p.unbind()
	p.keep(clause{
		literals: literals, sources: a.clause.sources.with(b.clause.sources), support: support,
		depth: 1 + max(a.clause.depth, b.clause.depth), equates: a.clause.equates || b.clause.equates || b.literal < 0,
	})
}

// factor keeps the instances of a clause in which a denied equation is trivial, or two literals are one.
func (p *prover) factor(c *clause) {
	without := func(i int, unified bool) {
		literals := p.substituted(p.room[:0], c.literals, i, 0, 0)
		if p.unbind(); unified {
			p.keep(clause{literals: literals, sources: c.sources, support: c.support, depth: c.depth + 1, equates: c.equates})
		}
	}
	for _, i := range c.eligible {
		l := c.literals[i]
		if !l.positive && l.right != 0 {
			without(i, p.unify(l.left, l.right))
		}
		for j, other := range c.literals {
			if l.positive && other.positive && j != i && p.keyOf(l.left) == p.keyOf(other.left) && (l.right == 0) == (other.right == 0) {
				without(i, p.unify(l.left, other.left) && p.unify(l.right, other.right))
			}
		}
	}
}
