package search

import (
	"cmp"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// start is an outline, with the chance that a person's proof starts so.
type start struct {
	*proof.Proof
	chance float64
}

const (
	// leastChance is that below which an outline is likelier to mislead than to help.
	leastChance  = 0.3
	mostOpenings = 1  // steps before the one that makes the cases
	mostOpen     = 20 // cases
)

// Outline returns the likeliest start of a proof that closes some cases, or nil. The goals that it
// leaves are plausible, and no step on the way to them is a guess. It follows Close.
func (t *Trials) Outline(plausible func(term.Goal) bool) *proof.Proof {
	const mostTidied = 4
	if t.latest == nil {
		return nil
	}
	isImplausible := func(goal proof.Goal) bool { return !plausible(goal.Goal) }
	starts := t.latest.starts(t.latest.root, mostOpenings)
	for _, s := range starts[:min(len(starts), mostTidied)] {
		if open := s.Open(); len(open) > mostOpen || slices.ContainsFunc(open, isImplausible) {
			continue
		}
		// Only once a move has been taken apart does it show which cases it has closed by itself.
		if tidied := t.Tidy(s.Proof); tidied.ClosesACase() {
			return tidied
		}
	}
	return nil
}

// starts returns those of an open goal that are likely enough, the likeliest first. Each way through
// one ends at its first induction or split.
func (b *best) starts(v *vertex, openings int) (starts []start) {
	for _, br := range v.branches {
		if br.estimate == nil || br.move.Kind.Guesses() || slices.ContainsFunc(br.left, (*vertex).isFalse) {
			continue
		}
		s := start{Proof: &proof.Proof{Goal: v.goal, Tactic: br.move.Text, Many: len(br.left) > 1}}
		switch proved := br.proved(); {
		case proved > 0 && br.partsAConjunction(): // the rest needs no induction over all
			s.chance = 1
		case proved > 0 && br.move.Kind == tactic.Stripping: // any proof has those parts
			s.chance = leastChance
		case proved > 0 || br.move.Kind == tactic.Inducting:
			s.chance = b.Model.Outline(v.features, v.context, br.move.Features, proved, len(br.left))
		}
		if br.move.Kind == tactic.Inducting && 2*br.proved() > len(br.left) { // most of the work is done, whoever would start so
			s.chance = max(s.chance, leastChance)
		}
		for _, left := range br.left {
			next := cmp.Or(left.proof, &proof.Proof{Goal: left.goal})
			if left.proof == nil && !score.MakesCases(br.move.Kind.String()) && openings > 0 {
				if below := b.starts(left, openings-1); below != nil {
					next, s.chance = below[0].Proof, max(s.chance, below[0].chance)
				}
			}
			s.Next = append(s.Next, next)
		}
		if s.chance >= leastChance {
			starts = append(starts, s)
		}
	}
	slices.SortStableFunc(starts, func(x, y start) int { return cmp.Compare(y.chance, x.chance) })
	return starts
}
