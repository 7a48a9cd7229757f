package fill

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/inspect"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/rewriter"
)

// slot is where a user's outline goes: at a cheat, or in place of a whole proof.
type slot struct {
	*workspace.Draft
	proof int
	cheat int // -1 for the whole
}

func (at slot) span() rewriter.Span {
	if at.cheat < 0 {
		return at.Proofs[at.proof].Span
	}
	return at.Cheats[at.cheat]
}

// propose is Run with an outline at the job's one place, unless that is empty. It first fills a text
// that has the outline, and then checks what has come of the proof as one edit of the job's own text.
func propose(ctx context.Context, job Job, outline string) (string, error) {
	if outline == "" {
		return Run(ctx, job)
	}
	at, err := slotOf(job)
	if err != nil {
		return job.Text, err
	}
	old := at.Proofs[at.proof]
	after, heard, err := at.fill(ctx, job, outline)
	if err != nil {
		return job.Text, err
	}
	whole := api.Suggestion{File: job.File, Theorem: nameOf(old), Replaces: api.WholeProof}
	whole.Line, whole.Column = at.Position(at.span().Start)
	open, sound := 0, true
	for _, s := range heard {
		whole.Causes = append(whole.Causes, s.Causes...)
		whole.Cheated = append(whole.Cheated, without(s.Cheated, whole.Cheated)...)
		if s.Repair && s.Proof != "" {
			whole.Fault = "the outline failed as it was given, and has been mended"
		}
		if s.Proof == "" && !s.Unreached {
			open, sound = open+1, sound && !s.Repair && s.False == nil
			s.Line, s.Column = whole.Line, whole.Column
			job.Emit(api.Event{Suggestion: &s})
		}
	}
	if !sound || open > 0 && !slices.ContainsFunc(at.Cheats, old.Holds) { // the script would be worse for it
		return job.Text, nil
	}
	edit := editAround(old.Span, job.Text, after)
	whole.Proof, whole.Edits = strings.TrimSpace(edit.Text), []api.Edit{edit}
	job.Only, job.Places, job.Named = []int{old.Start}, nil, nil
	job.proposal = &finding{offset: old.Start, proof: at.proof, proposed: true, variants: []api.Suggestion{whole}}
	if after, err = Run(ctx, job); !job.proposal.accepted {
		return job.Text, err
	}
	whole = job.proposal.why
	if open > 0 {
		return after, err
	}
	if job.Text = after; err == nil {
		whole.Axioms, err = axiomsOf(ctx, job, at.proof)
	}
	whole.Line, whole.Column = at.Position(old.Start)
	job.Emit(api.Event{Suggestion: &whole})
	return after, err
}

// editAround returns the one edit that makes one text of another. It covers a span, and any change of
// the layout beside that.
func editAround(span rewriter.Span, before, after string) api.Edit {
	start, tail := span.Start, len(before)-span.End
	for !strings.HasPrefix(after, before[:start]) {
		start--
	}
	for !strings.HasSuffix(after[start:], before[len(before)-tail:]) {
		tail--
	}
	return api.Edit{Start: start, End: len(before) - tail, Text: after[start : len(after)-tail]}
}

// slotOf returns the first cheat of a named theorem, or the cheat on a line. Without one it is the whole proof.
func slotOf(job Job) (slot, error) {
	at := slot{Draft: job.Script.Draft(job.Text), proof: -1}
	within := func(span rewriter.Span) int { return slices.IndexFunc(at.Cheats, span.Holds) }
	if job.Named != nil {
		proofs, err := proofsNamed(at.Script, job.Named[0])
		if err != nil {
			return at, err
		}
		hasCheat := func(proof int) bool { return within(at.Proofs[proof].Span) >= 0 }
		at.proof = proofs[max(slices.IndexFunc(proofs, hasCheat), 0)]
		at.cheat = within(at.Proofs[at.proof].Span)
		return at, nil
	}
	place := job.Places[0]
	offset, ok := at.Offset(place.Line, place.Column)
	if ok {
		at.proof = at.ProofAt(offset)
	}
	if at.proof < 0 {
		return at, &workspace.Error{Line: place.Line, Message: "there is no proof that can be read at that place"}
	}
	proof := at.Proofs[at.proof].Span
	at.cheat = slices.IndexFunc(at.Cheats, func(cheat rewriter.Span) bool {
		line, _ := at.Position(cheat.Start)
		return proof.Holds(cheat) && (line == place.Line && cheat.End > offset || cheat == proof)
	})
	if at.cheat < 0 && offset > proof.Start {
		const advice = "an outline goes at a cheat: give the line of one, or that of the statement to replace the whole proof"
		return at, &workspace.Error{Line: place.Line, Message: advice}
	}
	return at, nil
}

var errNoTactic = errors.New("the outline is not one tactic, such as: Induct_on ‘xs’ >- cheat >> cheat")

// fill returns the text with an outline in the slot and its proof filled, and what there is to say of that.
func (at slot) fill(ctx context.Context, job Job, outline string) (_ string, heard []api.Suggestion, _ error) {
	edit := at.edit(outline)
	d := job.Script.Draft(patch.Applied(job.Text, []api.Edit{edit}))
	end := at.Proofs[at.proof].End + patch.Growth(edit)
	if len(d.Pieces) != len(at.Pieces) || len(d.Proofs) <= at.proof {
		return "", nil, errNoTactic
	}
	proof := d.Proofs[at.proof]
	if proof.Start > edit.Start+len(edit.Text) || proof.End > end || rewriter.OneLine(d.Source[proof.End:end]) != "" {
		return "", nil, errNoTactic
	}
	emit := job.Emit
	job.Text, job.Only, job.Places, job.Named = d.Source, []int{proof.Start}, nil, nil
	job.Confirm, job.Candid, job.Keep = false, false, nil
	job.Partial = true // a leaf may meet several goals, and those that are closed are to stay so
	job.Emit = func(event api.Event) {
		if event.Suggestion == nil {
			emit(event)
		} else {
			heard = append(heard, *event.Suggestion)
		}
	}
	after, err := Run(ctx, job)
	if err == nil {
		after = withoutDeadLeaves(job.Script, after, at.proof)
	}
	return after, heard, err
}

// withoutDeadLeaves takes the cheats that no goal meets out of a proof that has run to its end. Whoever
// writes an outline cannot know which of its steps close their goals.
func withoutDeadLeaves(script *workspace.Lease, text string, proof int) string {
	d := script.Draft(text)
	span := d.Proofs[proof].Span
	outcome := script.Known(d, d.PieceAt(span.Start))
	if outcome == nil || !isProved(outcome, proof) {
		return text
	}
	for i, cheat := range slices.Backward(d.Cheats) {
		if !span.Holds(cheat) || d.Indirect(i) || firstCheat(d, cheat, outcome) >= 0 {
			continue
		}
		edit := api.Edit{Start: cheat.Start, End: cheat.End, Text: "ALL_TAC"}
		if around, operator := d.Around(proof, i); around == rewriter.EndsChain {
			edit = writer{Script: d.Script, span: cheat}.dropped(span.Start, operator).Edits[0]
		}
		text = patch.Applied(text, []api.Edit{edit})
	}
	return text
}

// edit lays an outline out in the slot. Its later lines keep their indentation among themselves.
func (at slot) edit(outline string) api.Edit {
	w := writer{Script: at.Script, span: at.span()}
	lines := strings.Split(strings.ReplaceAll(strings.TrimSpace(outline), "\r\n", "\n"), "\n")
	least := len(outline)
	for _, line := range lines[1:] {
		if strings.TrimSpace(line) != "" {
			least = min(least, margin(line))
		}
	}
	before, opening, closing := w.lineBefore(w.span.Start), "", ""
	if at.cheat >= 0 {
		around, _ := at.Around(at.proof, at.cheat)
		if around != rewriter.Alone && (around == rewriter.Argument || rewriter.IsChain(outline)) {
			opening, closing = "(", ")"
		}
	}
	indent := len(opening) + columns(before)
	if indent > farRight {
		indent = indentation(before + opening)
	}
	text := opening + lines[0]
	for _, line := range lines[1:] {
		if strings.TrimSpace(line) != "" {
			text += w.newline(indent+margin(line)-least) + strings.TrimSpace(line)
		}
	}
	return api.Edit{Start: w.span.Start, End: w.span.End, Text: text + closing + repair.Orphaned(w.Text(w.span))}
}

// adopt makes the job's proposal, if that passes the checks of any edit.
func (p *pass) adopt(piece int) error {
	f := p.proposal
	before, err := p.hastily(piece)
	if err != nil {
		return err
	}
	_, f.why.Repair = before.Failures[f.proof]
	chosen, err := p.choose(check{piece: piece, before: before}, []choice{{f, f.variants[0]}})
	if err != nil {
		return err
	}
	if chosen == nil {
		proof := p.draft.Proofs[f.proof]
		message := "the outline cannot stand there: " + cmp.Or(f.objection, "it fails with the text around it")
		return &workspace.Error{Line: proof.Line, Name: proof.Name, Message: message}
	}
	p.draft, p.edits = p.edited(chosen)
	f.accepted, f.why = true, chosen[0].variant
	p.said[chosen[0].variant.Edits[0].Start] = true // its cheats are no news
	return nil
}

// axiomsOf names those beyond HOL4's own that a proof of the job's text rests on.
func axiomsOf(ctx context.Context, job Job, proof int) (axioms []string, err error) {
	d := job.Script.Draft(job.Text)
	var start api.Position
	start.Line, start.Column = d.Position(d.Proofs[proof].Start)
	err = inspect.Try(ctx, job.question(start), []string{d.Text(d.Proofs[proof].Span)}, job.Limit, func(t api.Tried) {
		if axioms = t.Axioms; t.Error != "" {
			axioms = []string{"unknown: " + t.Error}
		}
	})
	return axioms, err
}
