package fill

import (
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/prover"
	"tacticd/rewriter"
)

// outline lists the ways of writing what has been found for a cheat's goals, with a cheat at each that is left.
func (at *site) outline(script *rewriter.Script) {
	if at.hopeless || !slices.ContainsFunc(at.proofs, (*prover.Proof).ClosesACase) {
		return
	}
	w := writer{script, script.Cheats[at.cheat], at.style}
	around, operator := script.Around(at.proof, at.cheat)
	offer := func(ways []api.Suggestion, left []string) {
		for _, way := range ways {
			way.Partial, way.Proof, way.Left, way.Axioms = way.Proof, "", left, at.axioms
			at.outlines = append(at.outlines, way)
		}
	}
	if len(at.proofs) == 1 {
		offer(w.inAnyPlace(around, at.style.Chain(at.proofs[0]), false), at.left[0])
		return
	}
	if around == rewriter.EndsChain {
		// THEN meets its goals from the last to the first.
		proofs, left := slices.Clone(at.proofs), slices.Clone(at.left)
		slices.Reverse(proofs)
		slices.Reverse(left)
		offer([]api.Suggestion{w.branching(operator, at.style.Continue(proofs, true))}, slices.Concat(left...))
	}
	// Elsewhere one text must serve each goal. An outline would take in goals that it is not for.
	var closed []*prover.Proof
	var left []string
	for i, proof := range at.proofs {
		if len(proof.Open()) == 0 {
			closed = append(closed, proof)
		} else {
			left = append(left, at.shown[i])
		}
	}
	if closed != nil {
		offer(w.inAnyPlace(around, firstOf(at.style, append(closed, &prover.Proof{})), true), left)
	}
}

// sketch gives each finding that has no proof the first of its outlines that passes its check, and
// makes those edits if the job takes outlines. The findings are from before some edits of the pass.
func (p *pass) sketch(piece int, findings []*finding, since int) error {
	for _, f := range findings {
		if f.accepted || f.outlines == nil || p.review != nil && p.review.chained {
			continue
		}
		for i := range f.outlines {
			f.outlines[i].Edits = patch.Moved(f.outlines[i].Edits, p.edits[since:])
		}
		before, err := p.cursor.Effect(p.draft, piece)
		if err != nil {
			return err
		}
		open := &finding{proof: f.proof, variants: f.outlines}
		chosen, err := p.choose(check{piece: piece, before: before}, []choice{{open, open.variants[0]}})
		if err != nil {
			return err
		} else if chosen == nil {
			continue
		}
		way := chosen[0].variant
		f.why.Replaces, f.why.Left, f.why.Keeps, f.why.Axioms = way.Replaces, way.Left, way.Keeps, way.Axioms
		f.why.Partial = way.Text()
		if p.review != nil {
			f.why.Edits = way.Edits
		} else if p.Partial {
			for _, edit := range way.Edits {
				p.said[p.inOriginal(edit.Start)] = true // its cheats are no news
			}
			p.draft, p.edits = p.edited(chosen)
		}
	}
	return nil
}
