package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// use is a rule that has a call of the goal for a side of its conclusion.
type use struct {
	instance
	call, other *term.Term // the other side is a pattern
	flipped     bool
}

// uses returns those of the likely rules at some calls, and then those of the library's conditional equations.
func (p *Planner) uses(calls []*term.Term) (found []use) {
	for _, call := range calls {
		for _, r := range p.likely {
			found = append(found, p.usesOf(instance{rule: r}, call)...)
		}
		for _, seed := range p.seeds {
			if seed.values != nil || p.usesOf(instance{rule: seed.rule}, call) == nil {
				found = append(found, p.usesOf(seed, call)...)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b use) int { return p.rank(a.rule) - p.rank(b.rule) })
	for _, call := range calls {
		p.index.bySide.each(call, func(r *rule) bool {
			if _, isLikely := p.ranks[r.theorem]; !isLikely {
				found = append(found, p.usesOf(instance{rule: r}, call)...)
			}
			return p.left > 0
		})
	}
	return found
}

func (p *Planner) usesOf(r instance, call *term.Term) (found []use) {
	p.left--
	left, right := sides(r.conclusion)
	for i, side := range []*term.Term{left, right} {
		isSet := i == 1 && formula.Head(r.conclusion).Is("IN") // that it has some member says little of it
		if side == nil || side.Kind != term.Application || constantOf(side) == 0 || isSet {
			continue
		}
		if in, ok := r.matched(side, call); ok && p.index.isCurrent(r.rule) {
			found = append(found, use{in, call, []*term.Term{right, left}[i], i == 1})
		}
	}
	return found
}

// callsOf returns the calls of theories' constants in a formula: those that have a bound variable, or the others.
func callsOf(t *term.Term, bound bool) (calls []*term.Term) {
	formula.Calls(t, func(call *term.Term, isBound bool) {
		head := formula.Head(call)
		if isBound == bound && call.Kind == term.Application && head.Kind == term.Constant &&
			(!formula.IsLogical(head) || head.Is("IN")) && !formula.Among(call, calls) {
			calls = append(calls, call)
		}
	})
	return calls
}

// Inside returns the conditional rules that say something of a call in the goal. Bridges are the
// equations, conditional or not, after which the goal seems to follow.
func (p *Planner) Inside() (steps, bridges []Inference) {
	p.left = 3 * kindEffort
	for _, u := range p.uses(callsOf(p.wanted, false)) {
		_, _, isEquation := u.conclusion.Binary("=")
		isGround := formula.Free(u.call) == nil
		if p.left < 0 || u.conditions == nil && (isGround || !isEquation) || isGround && !isEquation {
			continue
		}
		s, ok := p.inside(u)
		if ok && u.conditions != nil && !isGround {
			steps = append(steps, s)
		}
		if ok && isEquation && s.Left <= 1 && u.call != p.wanted {
			if theorems, ok := p.follows(formula.Replace(p.wanted, u.call, s.Claim.Right)); ok {
				s.Helpers = union(s.Helpers, theorems...)
				bridges = append(bridges, s)
			}
		}
	}
	return steps, bridges
}

// inside returns the step for a use, unless that looks idle.
func (p *Planner) inside(u use) (Inference, bool) {
	s, at := p.step(u.instance)
	if at.isOpen(at.conclusion, nil) || s.Doubtful || s.Met == 0 && s.Left > 0 || at.hasTwins(u.instance) {
		return s, false
	}
	said, other := at.fill(at.conclusion, nil), u.call
	s.Flipped, s.New = u.flipped, p.strangers(said)
	if _, _, ok := said.Binary("="); ok {
		other = at.fill(u.other, nil)
		s.Claim = formula.Equal(u.call, other)
		if constantOf(other) == constantOf(u.call) && other.Size() > u.call.Size() { // it would apply again and again
			s.New *= 4
		}
	} else if u.call.Left.Atom != nil && u.call.Right.Atom != nil { // a mere selector
		s.New += 3
	} else if constantOf(said) != constantOf(p.wanted) { // such as a bound, where an equation is wanted
		s.New++
	}
	return s, !p.knows(said) && (s.Claim == nil || !same(other, u.call))
}

// UnderBinders returns the bridges that rewrite a call with a bound variable. Their conditions
// mostly hold only where the binder ranges, so they are left to the claim, and to a congruence.
func (p *Planner) UnderBinders() (bridges []Inference) {
	p.left = 2 * kindEffort
	for _, u := range p.uses(callsOf(p.wanted, true)) {
		if _, _, ok := u.conclusion.Binary("="); !ok || p.left < 0 || u.isOpen(u.other, nil) {
			continue
		}
		rewritten := replaced(p.wanted, u.call, u.fill(u.other, nil))
		if _, ok := p.follows(rewritten); !ok {
			continue
		}
		s := Inference{Theorem: u.theorem, Rank: p.rank(u.rule)}
		if s.Claim, s.Left = p.easiest(instance{rule: rigid}.nearly(rewritten, p.wanted)); s.Claim != nil {
			s.Left = min(s.Left, 1) // the rule itself speaks for it
			bridges = append(bridges, s)
		}
	}
	return bridges
}

// replaced is formula.Replace for a term whose variables may be bound around it.
func replaced(t, old, replacement *term.Term) *term.Term {
	switch {
	case t.Hash() == old.Hash():
		return replacement
	case t.Size() <= old.Size():
		return t
	case t.Kind == term.Abstraction:
		return term.Abstract(t.Left, replaced(t.Right, old, replacement))
	}
	return term.Apply(replaced(t.Left, old, replacement), replaced(t.Right, old, replacement))
}
