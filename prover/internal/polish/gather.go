package polish

import (
	"slices"

	"tacticd/prover/internal/proof"
)

// What several cases have in common is written once. A step whose one next proof is not marked as being
// for many goals is printed with no brackets around that, so the branches of the next step are
// then those of all the cases together.

// hoist tries the first step that all the branches of a step have, or would with the theorems of all, just once.
func (s *shortener) hoist(step *proof.Proof) bool {
	if len(step.Next) < 2 {
		return false
	}
	common := proof.Proof{Tactic: step.Next[0].Tactic}
	for _, branch := range step.Next {
		_, isLemma := branch.Lemma()
		text, alike := s.united(common.Tactic, branch.Tactic)
		if !alike || isLemma || branch.Tactic == "" || branch.Many && len(branch.Next) == 1 {
			return false
		}
		common.Tactic, common.Next = text, append(common.Next, branch.Next...)
	}
	common.Many = len(common.Next) > 1
	return s.try(step, proof.Proof{Goal: step.Goal, Tactic: step.Tactic, Next: []*proof.Proof{&common}})
}

// united returns one tactic for two that differ at most in their lists of theorems.
func (s *shortener) united(text, other string) (_ string, ok bool) {
	own, has := s.theorems(&proof.Proof{Tactic: text})
	list, takes := s.theorems(&proof.Proof{Tactic: other})
	if !has || !takes || withItems(text, own, nil) != withItems(other, list, nil) {
		return text, text == other
	}
	more := slices.DeleteFunc(slices.Clone(list.Items), func(item string) bool { return slices.Contains(own.Items, item) })
	return withItems(text, own, slices.Concat(own.Items, more)), true
}

// Sweep returns a printed proof in which a tactic that serves many cases of a step is tried on all
// of them first, as far as check accepts that.
func (s Style) Sweep(printed *proof.Proof, check func(*proof.Proof) bool) *proof.Proof {
	short := &shortener{root: proof.Clone(printed), check: check}
	short.root.Walk(func(step *proof.Proof) { s.sweep(short, step) })
	return short.root
}

func (s Style) sweep(short *shortener, step *proof.Proof) {
	const fewest, mostTried = 3, 3 // cases that make it worth while, and tactics
	if len(step.Next) <= fewest {
		return
	}
	length := func(p *proof.Proof) int { return len(s.Chain(p).String()) }
	candidates := slices.DeleteFunc(slices.Clone(step.Next), func(p *proof.Proof) bool {
		return p.Open() != nil || s.Branches(s.Chain(p))
	})
	slices.SortStableFunc(candidates, func(a, b *proof.Proof) int { return length(b) - length(a) }) // the strongest, as a rule
	candidates = slices.CompactFunc(candidates, proof.Equal)
	best := *step
	for _, candidate := range candidates[:min(len(candidates), mostTried)] {
		rest := short.unserved(step, candidate)
		if len(step.Next)-len(rest) < fewest || len(rest) == 0 {
			continue
		}
		text := s.Chain(candidate).String()
		for _, sweeping := range []string{"TRY (" + text + ")", "TRY (" + text + " " + s.Then + " NO_TAC)"} {
			next := &proof.Proof{Tactic: sweeping, Next: rest, Many: len(rest) > 1}
			swept := proof.Proof{Goal: step.Goal, Tactic: step.Tactic, Next: []*proof.Proof{next}}
			if length(&swept) < length(&best) && short.accepts(step, swept) {
				best = swept
			}
		}
	}
	*step = best
}

// unserved returns those branches of a step for which some proof would not do.
func (s *shortener) unserved(step, candidate *proof.Proof) (rest []*proof.Proof) {
	for i, branch := range step.Next {
		other := *step
		other.Next = slices.Replace(slices.Clone(step.Next), i, i+1, candidate)
		if !proof.Equal(branch, candidate) && (branch.Open() != nil || !s.accepts(step, other)) {
			rest = append(rest, branch)
		}
	}
	return rest
}

// accepts is try, but leaves the step as it is.
func (s *shortener) accepts(step *proof.Proof, replacement proof.Proof) bool {
	defer func(original proof.Proof) { *step = original }(*step)
	return s.try(step, replacement)
}
