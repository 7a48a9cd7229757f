package search

import (
	"math"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

// What a move has left is judged here: whether it is new, and how promising.

// kindGains says how promising the goals are that each kind of tactic leaves.
var kindGains = [...]float64{
	tactic.Other:       0.7,
	tactic.Stripping:   0.5,
	tactic.Splitting:   0.8,
	tactic.Inducting:   1.4,
	tactic.Rewriting:   1.2,
	tactic.Simplifying: 1.5,
	tactic.Proving:     1,
}

// content identifies a goal, whatever the order of its assumptions.
func content(goal term.Goal) uint64 {
	var sum uint64
	for _, assumption := range goal.Assumptions {
		sum += assumption.Hash()
	}
	return term.Mix(goal.Conclusion.Hash(), sum)
}

// form is like content, whatever the names of the goal's variables.
func form(goal term.Goal) uint64 {
	var variables []uint64
	var hash func(t *term.Term) uint64
	hash = func(t *term.Term) uint64 {
		switch t.Kind {
		case term.Constant:
			return t.Hash()
		case term.Variable:
			i := slices.Index(variables, t.Hash())
			if i < 0 {
				i = len(variables)
				variables = append(variables, t.Hash())
			}
			return term.Mix(uint64(i), t.Type.Hash())
		}
		return term.Mix(hash(t.Left), hash(t.Right)+uint64(t.Kind))
	}
	conclusion := hash(goal.Conclusion)
	var sum uint64
	for _, assumption := range goal.Assumptions {
		sum += hash(assumption)
	}
	return term.Mix(conclusion, sum)
}

func (m *Move) gain() float64 {
	if m.Simplifies {
		return kindGains[tactic.Simplifying]
	}
	return kindGains[m.Kind]
}

// detourGain is low for a move that has only put a claim or a fact beside the goal, and lower if
// that is about variables of another proof, or if it has left the goal with no new assumption.
func (m *Move) detourGain(from term.Goal, left []proof.Goal) float64 {
	const beside, foreign = 0.4, 0.05
	isNoEasier := func(goal proof.Goal) bool {
		return goal.Conclusion.Hash() == from.Conclusion.Hash() && len(formula.Without(goal.Assumptions, from.Assumptions)) == 0
	}
	if !m.Restates && slices.ContainsFunc(left, isNoEasier) {
		return foreign
	}
	if m.Kind == tactic.Stripping && len(left) == 1 && formula.Core(left[0].Conclusion) != left[0].Conclusion {
		return beside // it has stopped half way
	}
	if m.Kind != tactic.Other || m.Restates {
		return 1
	}
	keeps := func(goal proof.Goal) bool {
		_, rest, implies := goal.Conclusion.Binary("==>")
		return goal.Conclusion.Hash() == from.Conclusion.Hash() || implies && rest.Hash() == from.Conclusion.Hash()
	}
	if !slices.ContainsFunc(left, keeps) {
		return 1
	}
	known := formula.Free(from.Terms()...)
	for _, goal := range left {
		if len(left) > 1 && len(formula.Without(formula.Free(goal.Conclusion), known)) > 0 {
			return foreign
		}
	}
	return beside
}

// repeatGain is low for a split or a new fact that has a branch of its own at the goal before, where it
// leads to much the same.
func (s *state) repeatGain(m *Move, left []proof.Goal) float64 {
	const repeated = 0.35
	keeps := func(goal proof.Goal) bool { return goal.Conclusion.Hash() == s.goal.Conclusion.Hash() }
	if len(s.parents) == 0 || m.Kind != tactic.Splitting && !slices.ContainsFunc(left, keeps) {
		return 1
	}
	if slices.ContainsFunc(s.parents[0].from.branches, func(br *branch) bool { return br.move.Text == m.Text }) {
		return repeated
	}
	return 1
}

// shrinkGain rewards goals that are smaller than their parent by some ratio. It is bounded, since
// unfolding a definition must be allowed to make a goal larger.
func shrinkGain(ratio float64) float64 {
	const damping, least, most = 0.7, 0.6, 2.5
	return min(max(math.Pow(ratio, damping), least), most)
}
