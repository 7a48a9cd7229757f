package generate

import (
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// conjecturer proposes only the moves that come from definitions, and guesses lemmas.
type conjecturer struct{ *Source }

// Conjecturer returns one, or nil if the conjecture has nothing to guess lemmas about.
func (s *Source) Conjecturer() search.Conjecturer {
	if !s.uses(useLemmas, useDefinitions) || s.names.subgoal == "" || !s.stated.Recurses() {
		return nil
	}
	return conjecturer{s}
}

// Moves implements search.Source.
func (c conjecturer) Moves(goal term.Goal, path search.Path, until time.Time) ([]search.Move, score.Vector) {
	return c.moves(goal, path, until, false)
}

// Lemmas implements search.Conjecturer.
func (c conjecturer) Lemmas(stuck term.Goal, path search.Path, until time.Time) (lemmas []search.Lemma) {
	claims := c.guesser.Equations(stuck, until)
	equations := len(claims)
	if c.uses(useGeneralising) && time.Now().Before(until) && (path.Inducted || path.Depth == 0 || !c.isCase(stuck)) {
		claims = append(claims, c.guesser.Facts(stuck)...)
	}
	for i, claim := range claims {
		if restates(claim, c.conjecture.Conclusion) {
			continue
		}
		const leftSide = 0.6 // of an equation, as a rule
		weight := leftSide * float64(formula.Weight(quantifiedBody(claim)))
		if left, _, ok := quantifiedBody(claim).Binary("="); ok && i < equations {
			if _, set, isMembership := left.Binary("IN"); isMembership {
				left = set
			}
			weight = float64(formula.Weight(left))
		}
		lemmas = append(lemmas, search.Lemma{
			Text:   tactic.Call(c.names.subgoal, tactic.Term(formula.Claim(claim))).String(),
			Size:   weight,
			Known:  c.Library.Remembered(claim),
			Proved: func() { c.Library.Remember(claim) },
		})
	}
	return lemmas
}

// isCase reports whether a goal still concludes something about all the new functions of the
// conjecture. Before an induction, such a goal generalises only to the conjecture again.
func (c conjecturer) isCase(goal term.Goal) bool {
	return !slices.ContainsFunc(c.stated.Functions, func(f defined) bool {
		return f.New && formula.Occurs(f.Term, formula.Core(c.conjecture.Conclusion)) && !formula.Occurs(f.Term, goal.Conclusion)
	})
}

// restates reports whether a claim is a conjecture again.
func restates(claim, conjecture *term.Term) bool {
	own, other := quantifiedBody(conjecture), quantifiedBody(claim)
	alike := func(a, b *term.Term) bool { return formula.IsInstance(a, b) && formula.IsInstance(b, a) }
	left, right, isEquation := other.Binary("=")
	return alike(own, other) || isEquation && alike(own, formula.Equal(right, left))
}
