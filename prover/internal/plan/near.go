package plan

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Near returns the rules whose conditions follow, and whose conclusion is the goal but for one part.
// Each has the claim that would mend that, and counts what that leaves to prove: 2 if no rule is known for it.
func (p *Planner) Near() (steps []Inference) {
	const most = 24
	p.left = 2 * kindEffort
	for _, r := range slices.Concat(p.rules, p.likely) {
		if p.rank(r) >= most || p.left < 0 {
			break
		}
		in, parts := instance{rule: r}.nearly(r.conclusion, p.wanted)
		if len(parts) < 2 {
			continue
		}
		s, at := p.step(in)
		if s.Left > 0 || at.isOpen(r.conclusion, nil) || at.hasTwins(in) {
			continue
		}
		s.Claim, s.Left = p.easiest(at, parts)
		// An equation that fits on one side only is a rewrite, for which there are other moves.
		if s.Claim != nil && (s.Left < unknownClaim || !formula.Head(p.wanted).Is("=") || r.conditions != nil && len(parts) > 2) {
			if s.Left > 0 { // an equation that loses a variable is seldom true
				s.New = 2 * len(formula.Without(formula.Free(s.Claim.Left), formula.Free(s.Claim.Right)))
			}
			steps = append(steps, s)
		}
	}
	return steps
}

// mismatch is a part of a pattern, and the term that it does not match.
type mismatch struct{ pattern, term *term.Term }

// nearly matches all the arguments of a call but one, and so on inside that. It returns the parts that
// differ, from the whole inwards.
func (in instance) nearly(pattern, t *term.Term) (instance, []mismatch) {
	parts := []mismatch{{pattern, t}}
	head, patterns := pattern.Strip()
	other, arguments := t.Strip()
	more, ok := in.matched(head, other)
	if !ok || head.Kind != term.Constant || len(patterns) != len(arguments) {
		return in, parts
	}
	odd := -1
	for i := range patterns {
		if next, ok := more.matched(patterns[i], arguments[i]); ok {
			more = next
		} else if odd >= 0 {
			return in, parts
		} else {
			odd = i
		}
	}
	if odd < 0 {
		return in, nil
	}
	more, inner := more.nearly(patterns[odd], arguments[odd])
	return more, append(parts, inner...)
}

// unknownClaim is what a claim counts for that no rule concludes.
const unknownClaim = 2

// easiest returns the equation between some parts that leaves least to prove, or else the innermost
// that has the same variables on both sides.
func (p *Planner) easiest(in instance, parts []mismatch) (claim *term.Term, left int) {
	left = unknownClaim + 1
	for _, part := range slices.Backward(parts) {
		theirs := in.fill(part.pattern, nil)
		if formula.IsLogical(formula.Head(theirs)) && formula.IsBool(theirs) && !formula.Head(theirs).Is("IN") ||
			formula.TypeOf(theirs).Hash() != formula.TypeOf(part.term).Hash() || same(theirs, part.term) {
			continue
		}
		equation, count := formula.Equal(part.term, theirs), unknownClaim+1
		if part.term.Atom == nil && theirs.Atom == nil && part.term != p.wanted && theirs.Kind != term.Abstraction &&
			len(formula.Without(formula.Free(part.term), formula.Free(theirs))) == 0 && !looksFalse(equation) {
			count = unknownClaim
		}
		if _, ok := p.follows(equation); ok {
			return equation, 0
		}
		for _, s := range p.backward(equation) {
			if s.Left == 0 || s.Left == 1 && !s.Doubtful && s.Met > 0 && s.Rank < len(p.ranks) && part.term.Atom == nil {
				count = min(count, s.Left)
			}
		}
		if count < left {
			claim, left = equation, count
		}
	}
	return claim, left
}
