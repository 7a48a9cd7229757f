package resolution

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// read keeps the clauses of the goal, and then of the premises.
func (p *prover) read() {
	p.inGoal = true
	goal := p.source(theGoal)
	for _, literals := range p.clausify(p.problem.Goal.Conclusion, false, nil) {
		p.input(clause{literals: literals, sources: goal, support: fromConclusion})
	}
	for _, t := range p.problem.Goal.Assumptions {
		for _, literals := range p.clausify(t, true, nil) {
			p.input(clause{literals: literals, sources: goal, support: fromFacts})
		}
	}
	p.inGoal = false
	for _, premise := range p.problem.Premises {
		_, body := formula.Quantified("!", premise.Statement)
		for _, part := range formula.Conjuncts(body) {
			if isOpaque(part) {
				continue
			}
			for _, literals := range p.clausify(part, true, formula.Free(part)) {
				p.input(clause{literals: literals, sources: p.source(premise.Name), unfolds: premise.Unfolds})
			}
		}
	}
}

// isOpaque is true of an equation that only gives a name to an abstraction or a comprehension.
func isOpaque(t *term.Term) bool {
	_, right, isEquation := formula.Core(t).Binary("=")
	return isEquation && !formula.IsBool(right) &&
		(right.Kind == term.Abstraction || right.Kind == term.Application && right.Left.Is("GSPEC"))
}

// input keeps a clause, unless it says what any value is. Without its type it would say that of all things.
func (p *prover) input(c clause) {
	for _, l := range c.literals {
		for _, sides := range [][2]ref{{l.left, l.right}, {l.right, l.left}} {
			guards := func(other literal) bool {
				return !other.positive && (p.occurs(sides[0], other.left) || p.occurs(sides[0], other.right))
			}
			isAny := l.positive && l.right != 0 && sides[0].isVariable() && !slices.ContainsFunc(c.literals, guards)
			if isAny && (len(c.literals) > 1 && p.isBuilt(sides[1]) || !p.occurs(sides[0], sides[1]) && len(c.literals) == 1) {
				return
			}
		}
	}
	p.keep(c)
}
