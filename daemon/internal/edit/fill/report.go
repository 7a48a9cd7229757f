package fill

import (
	"cmp"
	"fmt"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// place notes where a finding stands in the original, before any edit of its round moves it.
func (p *pass) place(f *finding) {
	f.origin = p.inOriginal(f.offset)
	for i := range f.rows {
		f.rows[i].Line, f.rows[i].Column = p.original.Position(p.inOriginal(f.rows[i].offset))
	}
	position := func(offset int) (at api.Position) {
		at.Line, at.Column = p.original.Position(p.inOriginal(offset))
		return at
	}
	for _, variant := range f.variants {
		for i, change := range variant.Changes {
			variant.Changes[i].Place, variant.Changes[i].Through = position(change.Start), position(change.End)
		}
	}
}

// report gives a finding's rows, and what there is to say about it.
func (p *pass) report(f *finding, suggestion api.Suggestion) {
	if p.ctx.Err() != nil {
		return
	}
	for _, row := range f.rows {
		if !p.rows[row.key] {
			p.rows[row.key] = true
			p.tell(f, api.Event{Result: &row.Result})
		}
	}
	if p.said[f.origin] && suggestion.Proof == "" && f.why.Repair {
		return
	}
	p.said[f.origin] = true
	suggestion.File = p.File
	suggestion.Theorem = cmp.Or(f.theorem, "a proof")
	suggestion.Line, suggestion.Column = p.original.Position(f.origin)
	if proof := p.original.ProofAt(f.origin); suggestion.Replaces == api.WholeProof && proof >= 0 {
		suggestion.Line, suggestion.Column = p.original.Position(p.original.Proofs[proof].Start)
	}
	if p.review != nil {
		p.mark(f, suggestion)
		return
	}
	p.tell(f, api.Event{Suggestion: &suggestion})
}

// reportOpen reports the findings that have not become edits.
func (p *pass) reportOpen(findings []*finding) {
	for _, f := range findings {
		if f.accepted {
			continue
		}
		if len(f.variants) > 0 {
			f.why.Reason = "the proofs that were found fail with the text around them"
			if f.objection != "" {
				f.why.Reason = "one works in its place, but " + f.objection
			}
			for i := range f.rows {
				f.rows[i].Status = prover.Saturated
				f.rows[i].Proof = ""
			}
		}
		p.report(f, f.why)
	}
}

// nameTainted names the wanted proofs of a piece that have no cheat, and yet rest on one.
func (p *pass) nameTainted(piece int) {
	outcome := p.Script.Known(p.draft, piece)
	if !p.Candid || p.redoes || outcome == nil {
		return
	}
	for _, event := range outcome.Events {
		proved, ok := event.(holmake.Proved)
		if !ok || proved.Cheated || !slices.Contains(proved.Oracles, "cheat") {
			continue
		}
		if proof := p.draft.Proofs[proved.Proof]; p.wants(proof) {
			p.Emit(api.Event{Tainted: nameOf(proof)})
		}
	}
}

func nameOf(proof rewriter.Proof) string { return cmp.Or(proof.Name, proof.Variable, "a proof") }

// mentionUnreached reports the cheats that are left and that nothing has been said about. If an
// error has stopped the script, those from there on are only counted, since that error is their cause.
func (p *pass) mentionUnreached(stopped bool) (unsearched int) {
	for i, cheat := range p.draft.Cheats {
		f := &finding{origin: p.inOriginal(cheat.Start)}
		if p.said[f.origin] || p.draft.Indirect(i) {
			continue
		}
		piece := p.draft.PieceAt(cheat.Start)
		holder := slices.IndexFunc(p.draft.Proofs, func(proof rewriter.Proof) bool { return proof.Holds(cheat) })
		wanted := holder >= 0 && p.wants(p.draft.Proofs[holder])
		switch {
		case stopped && !p.hasRun(piece):
			if wanted {
				unsearched++
			}
		case wanted:
			proof := p.draft.Proofs[holder]
			f.theorem = cmp.Or(proof.Name, proof.Variable)
			p.report(f, api.Suggestion{Unreached: true})
		case holder < 0 && p.Only == nil && p.makesCheatedTheorem(piece):
			p.report(f, api.Suggestion{Reason: "the cheat is in no proof that tacticd can read"})
		}
	}
	return unsearched
}

func (p *pass) hasRun(piece int) bool {
	if piece < 0 {
		return false
	}
	outcome := p.Script.Known(p.draft, piece)
	return outcome != nil && outcome.Err == nil
}

// withUnsearched returns an error that also says how many cheats it has kept from being searched.
func withUnsearched(stop *workspace.Error, cheats int) *workspace.Error {
	told := *stop // which belongs to an outcome that is kept
	if cheats == 1 {
		told.Message += "\n  1 cheat from there on was not searched"
	} else if cheats > 1 {
		told.Message += fmt.Sprintf("\n  %d cheats from there on were not searched", cheats)
	}
	return &told
}

// makesCheatedTheorem is also true of a piece that has not run, since nothing says that it does not.
func (p *pass) makesCheatedTheorem(piece int) bool {
	var outcome *workspace.Effect
	if piece >= 0 {
		outcome = p.Script.Known(p.draft, piece)
	}
	return outcome == nil || slices.ContainsFunc(outcome.Events, func(event holmake.Event) bool {
		th, isTheorem := event.(holmake.Theorem)
		if bound, ok := event.(holmake.Bound); ok && bound.Theorem != nil {
			th, isTheorem = *bound.Theorem, true
		}
		return isTheorem && slices.Contains(th.Oracles, "cheat")
	})
}
