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

// uses returns those of the likely rules, and then those of the library's conditional equations.
func (p *Planner) uses() (found []use) {
	try := func(r *rule, call *term.Term) {
		p.left--
		left, right := sides(r.conclusion)
		if _, _, isEquation := r.conclusion.Binary("="); !isEquation && (formula.Free(call) == nil || r.conditions == nil) {
			return
		}
		for i, side := range []*term.Term{left, right} {
			if side == nil || side.Kind != term.Application || constantOf(side) == 0 ||
				i == 1 && formula.Head(r.conclusion).Is("IN") { // that a set has some member says little of it
				continue
			}
			if in, ok := (instance{rule: r}).matched(side, call); ok && p.index.isCurrent(r) {
				found = append(found, use{in, call, []*term.Term{right, left}[i], i == 1})
			}
		}
	}
	calls := slices.DeleteFunc(formula.FreeCalls(p.wanted), func(t *term.Term) bool {
		return formula.IsLogical(formula.Head(t)) && !formula.Head(t).Is("IN")
	})
	calls = slices.Concat(formula.Without(calls, closed(calls)), closed(calls))
	for _, r := range p.likely {
		for _, call := range calls {
			if r.conditions != nil || formula.Free(call) != nil {
				try(r, call)
			}
		}
	}
	for _, call := range calls {
		p.index.bySide.each(call, func(r *rule) bool {
			if _, isLikely := p.ranks[r.theorem]; !isLikely {
				try(r, call)
			}
			return p.left > 0
		})
	}
	return found
}

func closed(terms []*term.Term) []*term.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t *term.Term) bool { return formula.Free(t) != nil })
}

// Inside returns the conditional rules that say something of a call in the goal. Bridges are the
// equations among all those rules after which the goal seems to follow.
func (p *Planner) Inside() (steps, bridges []Step) {
	p.left = 3 * kindEffort
	for _, u := range p.uses() {
		if p.left < 0 {
			break
		}
		s, at := p.step(u.instance)
		if at.isOpen(at.conclusion, nil) || s.Doubtful || s.Met == 0 && s.Left > 0 || p.knows(at.fill(at.conclusion, nil)) ||
			at.hasTwins(u.instance) {
			continue
		}
		s.Flipped, s.New = u.flipped, p.strangers(at.fill(at.conclusion, nil))
		if _, _, ok := at.conclusion.Binary("="); ok {
			result := at.fill(u.other, nil)
			if same(result, u.call) {
				continue
			}
			s.Claim = formula.Equal(u.call, result)
			if constantOf(result) == constantOf(u.call) && result.Size() > u.call.Size() { // it would apply again and again
				s.New *= 4
			}
			if s.Left <= 1 && u.call != p.wanted {
				if theorems, ok := p.follows(formula.Replace(p.wanted, u.call, result)); ok {
					bridge := s
					bridge.Helpers = union(s.Helpers, theorems...)
					bridges = append(bridges, bridge)
				}
			}
		}
		if at.conditions != nil && formula.Free(u.call) != nil {
			steps = append(steps, s)
		}
	}
	return steps, bridges
}
