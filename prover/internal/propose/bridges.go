package propose

import (
	"slices"
	"strings"

	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/plan"
	"tacticd/prover/internal/tactic"
)

// bridges offers to state an equation after which the goal seems to follow: one that a theorem
// gives, or one that would make a theorem fit.
func (at *site) bridges(steps []plan.Step) {
	const most = 4
	slices.SortStableFunc(steps, func(a, b plan.Step) int { return 100*(a.Left-b.Left) + 10*(a.New-b.New) + a.Rank - b.Rank })
	for i, s := range steps[:min(len(steps), most)] {
		prior := [...]float64{1, 0.3, 0.12}[s.Left] / float64(i+1)
		if s.Left > 0 {
			prior /= (1 + float64(s.Rank)/8) * float64(1+s.New)
		}
		at.offer(tactic.Call(at.names.subgoal, quoted(s.Claim)), prior)
	}
}

// useClaim offers to put such an equation to use, once it is assumed.
func (at *site) useClaim() {
	if !strings.HasPrefix(at.path.Last, at.names.subgoal+" ") || len(at.goal.Assumptions) == 0 {
		return
	}
	if left, _, ok := at.goal.Assumptions[0].Binary("="); ok && formula.Occurs(left, at.goal.Conclusion) {
		at.offer(tactic.Call("Tactical.pop_assum Tactic.SUBST1_TAC"), 3)
	}
}
