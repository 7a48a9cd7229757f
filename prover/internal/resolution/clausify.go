package resolution

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// literal is an equation or its denial. An atom is equal to truth, which is 0.
type literal struct {
	left, right ref
	positive    bool
}

// scope has what the quantified variables around a formula stand for.
type scope struct {
	variable uint64
	value    ref
	outer    *scope
}

// clausifier puts one formula into clauses. Types are dropped, which can only mislead the choice of
// theorems.
type clausifier struct {
	*prover
	used        int         // variables
	fuel        int         // parts that it may still look at; negative if it has given up
	definitions [][]literal // of the names that it has given to subformulas
}

// clausify returns the clauses of a formula or of its denial, or none if they would be too many.
func (p *prover) clausify(t *term.Term, positive bool, free []*term.Term) [][]literal {
	const fuel = 600
	c := &clausifier{prover: p, fuel: fuel}
	var around *scope
	for _, v := range free {
		around = &scope{v.Hash(), c.fresh(), around}
	}
	if clauses := c.formula(t, positive, around); c.fuel >= 0 {
		return append(clauses, c.definitions...)
	}
	return nil
}

func (c *clausifier) fresh() ref {
	if c.used == variables {
		c.fuel = -1
		return variable(0)
	}
	c.used++
	return variable(c.used - 1)
}

func (c *clausifier) formula(t *term.Term, positive bool, around *scope) [][]literal {
	if c.fuel--; c.fuel < 0 {
		return nil
	}
	of := func(t *term.Term, positive bool) [][]literal { return c.formula(t, positive, around) }
	join := func(both bool, a, b [][]literal) [][]literal {
		if both {
			return append(a, b...)
		}
		return c.either(a, b)
	}
	cases := func(condition *term.Term, then, otherwise [][]literal) [][]literal {
		return append(c.either(of(condition, false), then), c.either(of(condition, true), otherwise)...)
	}
	switch head, operands := t.Strip(); {
	case t.Is("T") || t.Is("F"):
		if t.Is("T") == positive {
			return nil
		}
		return [][]literal{nil}
	case len(operands) == 1 && head.Is("~"):
		return of(operands[0], !positive)
	case len(operands) == 1 && (head.Is("!") || head.Is("?")) && operands[0].Kind == term.Abstraction:
		inner := &scope{variable: operands[0].Left.Hash(), outer: around}
		if head.Is("!") == positive {
			inner.value = c.fresh()
		} else {
			inner.value = c.named(c.symbol(), c.terms(formula.Free(t), around))
		}
		return c.formula(operands[0].Right, positive, inner)
	case len(operands) == 2 && (head.Is(`/\`) || head.Is(`\/`)):
		return join(head.Is(`/\`) == positive, of(operands[0], positive), of(operands[1], positive))
	case len(operands) == 2 && head.Is("==>"):
		return join(!positive, of(operands[0], !positive), of(operands[1], positive))
	case len(operands) == 2 && head.Is("=") && formula.IsBool(operands[0]):
		return cases(operands[0], of(operands[1], positive), of(operands[1], !positive))
	}
	const nodesEach = 20
	c.fuel -= t.Size() / nodesEach // an atom is copied for each case of its conditionals
	if choice := conditional(t); choice != nil {
		_, parts := choice.Strip()
		return cases(parts[0], of(formula.Replace(t, choice, parts[1]), positive), of(formula.Replace(t, choice, parts[2]), positive))
	}
	if left, right, ok := t.Binary("="); ok {
		return [][]literal{{{c.term(left, around), c.term(right, around), positive}}}
	}
	return [][]literal{{{c.term(t, around), 0, positive}}}
}

// conditional returns the first in a term that is under no binder, or nil.
func conditional(t *term.Term) *term.Term {
	for ; t.Kind == term.Application; t = t.Left {
		if t.Left.Kind == term.Application && t.Left.Left.Kind == term.Application && t.Left.Left.Left.Is("COND") {
			return t
		}
		if inner := conditional(t.Right); inner != nil {
			return inner
		}
	}
	return nil
}

// either returns the clauses of a disjunction. Where they would multiply, one side gets a name.
func (c *clausifier) either(a, b [][]literal) (all [][]literal) {
	const most = 8
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(a) > 1 && len(a)*len(b) > most {
		var sides []ref
		for _, l := range slices.Concat(b...) {
			sides = append(sides, l.left, l.right)
		}
		name := c.named(c.symbol(), sides)
		for _, clause := range b {
			c.definitions = append(c.definitions, append(slices.Clip(clause), literal{left: name}))
		}
		b = [][]literal{{{left: name, positive: true}}}
	}
	for _, x := range a {
		for _, y := range b {
			all = append(all, slices.Concat(x, y))
		}
	}
	return all
}

// named applies a symbol to the variables of some terms.
func (c *clausifier) named(symbol ref, terms []ref) ref {
	var seen [variables]bool
	for _, t := range terms {
		c.eachVariable(t, func(i int) {
			if !seen[i] {
				symbol, seen[i] = c.apply(symbol, variable(i)), true
			}
		})
	}
	return symbol
}

func (c *clausifier) terms(all []*term.Term, around *scope) (refs []ref) {
	for _, t := range all {
		refs = append(refs, c.term(t, around))
	}
	return refs
}

func (c *clausifier) term(t *term.Term, around *scope) ref {
	switch {
	case t.Kind == term.Variable:
		for s := around; s != nil; s = s.outer {
			if s.variable == t.Hash() {
				return s.value
			}
		}
		return c.symbolFor(t.Hash(), t)
	case t.Kind == term.Constant:
		return c.symbolFor(t.Shape(), t)
	case t.Kind == term.Abstraction: // it is not looked into
		function := c.symbolFor(t.Shape(), t)
		for _, argument := range c.terms(formula.Free(t), around) {
			function = c.apply(function, argument)
		}
		return function
	case t.Left.Is("NUMERAL"):
		return c.symbolFor(t.Hash(), t)
	}
	return c.apply(c.term(t.Left, around), c.term(t.Right, around))
}

func (p *prover) symbolFor(key uint64, t *term.Term) ref {
	s, known := p.symbols[key]
	if !known {
		s = p.symbol()
		p.symbols[key] = s
		if t.Kind == term.Constant {
			p.noteConstructor(s, t)
		}
	}
	return s
}
