package generate

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/plan"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// factStages offer to state something from which the goal follows.
var factStages = []stage{
	{request: "generalise", needs: needs(useDefinitions, useGeneralising), when: (*site).isStuck, list: generalisations},
	{needs: needs(useDefinitions, useGeneralising), when: (*site).isMutual, list: withTwins},
	{request: "powers", needs: needs(useDefinitions, useChains), when: func(at *site) bool { return at.has("EXP") }, list: comparePowers},
}

// isStuck is true of a goal about recursive functions that the simplifier has left, or a conjecture.
func (at *site) isStuck() bool {
	return at.program.Recurses() && (at.path.Last == "" || at.path.Simplified)
}

func generalisations(at *site) {
	for _, claim := range at.guesser.Generalisations(at.goal) {
		if !restates(claim, at.path.Conjecture) {
			at.restate("generalise", claim)
		}
	}
}

// isMutual is true of a conjecture about a function that is defined together with another.
func (at *site) isMutual() bool {
	all := at.program.Functions
	return at.path.Last == "" && !at.assumes() && slices.ContainsFunc(all, func(f defined) bool {
		return f.Depth == 0 && slices.ContainsFunc(all, func(other defined) bool { return other.Theorem == f.Theorem && other.Shape() != f.Shape() })
	})
}

func withTwins(at *site) {
	if claim := at.guesser.WithTwins(at.goal.Conclusion); claim != nil {
		at.restate("with its twins", claim)
	}
}

// restate offers to prove a claim from which the goal follows.
func (at *site) restate(way string, claim *term.Term) {
	before := len(at.moves)
	at.offer(tactic.Stating, way, tactic.Suffices(formula.Claim(claim), at.metis()),
		score.Is("claim's share of the goal", min(float64(claim.Size())/float64(at.goal.Size()), 2)))
	if len(at.moves) > before {
		at.moves[before].Restates = true
	}
}

// bridges offers to state an equation after which the goal seems to follow: one that a theorem
// gives, or one that would make a theorem fit.
func (at *site) bridges(steps []plan.Inference) {
	const most = 4
	slices.SortStableFunc(steps, func(a, b plan.Inference) int { return cmp.Or(a.Left-b.Left, a.New-b.New, a.Rank-b.Rank) })
	for _, s := range steps[:min(len(steps), most)] {
		at.offer(tactic.Stating, "bridge", tactic.Call(at.names.subgoal, quoted(s.Claim)), describeStep(s)...)
	}
}

func (at *site) followsClaim() bool { return strings.HasPrefix(at.path.Last, at.names.subgoal+" ") }
