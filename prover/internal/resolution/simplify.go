package resolution

import (
	"slices"

	"tacticd/holmake/term"
)

// freeness has the theorems that say that a constructor is one to one, and differs from the others.
type freeness struct{ injective, distinct sources }

func (p *prover) noteConstructor(symbol ref, constant *term.Term) {
	if injective, distinct := p.problem.Freeness(constant); injective != "" || distinct != "" {
		p.constructors[int32(symbol)] = freeness{p.source(injective), p.source(distinct)}
	}
}

func (p *prover) isBuilt(t ref) bool {
	_, ok := p.constructors[p.nodes[t].head]
	return ok
}

// tidy does to a new clause what needs no other. It returns false if that is true anyway. The
// equations between the fields of one constructor become clauses of their own.
func (p *prover) tidy(c *clause) bool {
	for i := 0; i < len(c.literals); i++ {
		l := c.literals[i]
		if l.right.isVariable() && !l.positive {
			l.left, l.right = l.right, l.left
		}
		rest := func() []literal { return slices.Delete(c.literals, i, i+1) }
		isLike := func(other literal) bool {
			return other.left == l.left && other.right == l.right || other.left == l.right && other.right == l.left
		}
		twin := slices.IndexFunc(c.literals[:i], isLike)
		switch {
		case l.left == l.right && l.positive, twin >= 0 && c.literals[twin].positive != l.positive:
			return false
		case l.left == l.right, twin >= 0:
			c.literals, i = rest(), i-1
		case l.right == 0:
		case !l.positive && l.left.isVariable() && p.unify(l.left, l.right):
			c.literals, i = p.substituted(nil, rest(), -1, 0, 0), -1
			p.unbind()
		case p.isBuilt(l.left) && p.isBuilt(l.right):
			left, right := p.nodes[l.left], p.nodes[l.right]
			free := p.constructors[left.head]
			if left.head != right.head {
				c.literals, i, c.sources = rest(), i-1, c.sources.with(free.distinct)
				if !l.positive {
					return false
				}
				continue
			}
			c.literals, i = rest(), i-1
			for ; left.left != 0 && right.left != 0; left, right = p.nodes[left.left], p.nodes[right.left] {
				if c.literals = append(c.literals, literal{left.right, right.right, l.positive}); l.positive {
					field := *c
					field.literals, field.sources = slices.Clone(c.literals), c.sources.with(free.injective)
					p.keep(field)
					c.literals = c.literals[:len(c.literals)-1]
				}
			}
			if l.positive {
				return false
			}
		}
	}
	return true
}

// substituted appends some literals but one under the bindings, as by substitute.
func (p *prover) substituted(to, literals []literal, except int, old, other ref) []literal {
	for i, l := range literals {
		if i != except {
			to = append(to, literal{p.substitute(l.left, old, other), p.substitute(l.right, old, other), l.positive})
		}
	}
	return to
}

// renamed returns literals with their variables numbered in turn from some first, or nil if they have too many.
func (p *prover) renamed(to, literals []literal, first int) []literal {
	defer p.unmatch(0)
	number := func(i int) {
		if p.matched[i] == 0 {
			p.matched[i], p.marks = variable(min(first+len(p.marks), variables-1)), append(p.marks, int32(i))
		}
	}
	for _, l := range literals {
		p.eachVariable(l.left, number)
		p.eachVariable(l.right, number)
		to = append(to, literal{p.instance(l.left), p.instance(l.right), l.positive})
	}
	if len(p.marks) > clauseVariables {
		return nil
	}
	return to
}

// rewritten applies the active equations to a term, for as long as there is fuel.
func (p *prover) rewritten(t ref, used *sources, fuel *int) ref {
	const largest = 400
	n := p.nodes[t]
	if n.symbols&p.rewritable == 0 || n.size > largest {
		return t
	}
	if n.left != 0 {
		t = p.apply(p.rewritten(n.left, used, fuel), p.rewritten(n.right, used, fuel))
	}
	for _, rule := range p.rewrites[p.keyOf(t)] {
		l := rule.clause.literals[0]
		if *fuel > 0 && p.match(l.left, t) {
			t, *used, *fuel = p.instance(l.right), used.with(rule.clause.sources), *fuel-1
			p.unmatch(0)
			return p.rewritten(t, used, fuel)
		}
		p.unmatch(0)
	}
	return t
}

// subsumes reports whether some literals have an instance among others.
func (p *prover) subsumes(general, special []literal) bool {
	if len(general) == 0 {
		return true
	}
	g, marks := general[0], len(p.marks)
	for _, s := range special {
		for turns := 0; s.positive == g.positive && (turns == 0 || turns == 1 && s.right != 0); turns++ {
			fits := p.match(g.left, s.left) && p.match(g.right, s.right) && p.subsumes(general[1:], special)
			if p.unmatch(marks); fits {
				return true
			}
			s.left, s.right = s.right, s.left
		}
	}
	return false
}

// denial returns an active unit that denies a literal, or nil.
func (p *prover) denial(l literal) *clause {
	opposite := []literal{{l.left, l.right, !l.positive}}
	for _, unit := range p.units[p.keyOf(l.left)] {
		if p.subsumes(unit.clause.literals, opposite) {
			return unit.clause
		}
	}
	return nil
}

// simplified returns a clause as the active ones leave it, and false if they make it needless.
func (p *prover) simplified(c clause) (clause, bool) {
	fuel := 64
	before, literals := c.literals, make([]literal, 0, len(c.literals))
	for _, l := range before {
		if !c.unfolds { // or else one clause of a definition could undo another
			l.left, l.right = p.rewritten(l.left, &c.sources, &fuel), p.rewritten(l.right, &c.sources, &fuel)
		}
		if unit := p.denial(l); unit != nil {
			c.sources = c.sources.with(unit.sources)
		} else {
			literals = append(literals, l)
		}
	}
	if c.literals = literals; !p.tidy(&c) {
		return c, false
	}
	c.symbols = 0
	for _, l := range c.literals {
		c.symbols |= p.nodes[l.left].symbols | p.nodes[l.right].symbols
	}
	return c, !slices.ContainsFunc(p.active, func(other *clause) bool {
		// One that is not supported cannot stand in for one that is, since it has fewer inferences.
		return other.symbols&^c.symbols == 0 && len(other.literals) <= min(len(c.literals), mostLiterals) &&
			(other.support > fromPremises || c.support == fromPremises) && p.subsumes(other.literals, c.literals)
	})
}
