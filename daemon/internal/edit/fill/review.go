package fill

import (
	"context"
	"errors"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/rewriter"
)

// review is what the passes of Review share.
type review struct {
	done    []int    // the starts of the proofs that an earlier pass has seen to
	open    []int    // and of those in which something has no proof, and is not false
	joint   []choice // that can all be made
	chained bool     // the pass starts with those made
}

// Review reports what is open in a text as marks, for someone who will take the edits one at a time.
// So each is checked with the rest of the text unedited. The declaration at the focus goes first.
// What stays open is then tried again as Run would try it, after the edits above it.
func Review(ctx context.Context, job Job, focus int) error {
	job.review, job.worlds, job.cures = &review{}, newWorlds(job), &repair.Cures{}
	defer job.worlds.close()
	d := job.Script.Draft(job.Text)
	if first := proofsAt(d, focus); first != nil && job.Only == nil {
		early := job
		early.Only = first
		if _, err := runPass(ctx, early); scriptError(err) == nil && err != nil {
			return err
		}
		job.review.done = first
	}
	_, err := runPass(ctx, job)
	if stop := scriptError(err); stop != nil {
		job.Emit(api.Event{Mark: errorMark(d, stop)})
	} else if err != nil {
		return err
	}
	if job.Only = job.review.helped(d); job.Only == nil {
		return nil
	}
	job.review.chained, job.review.done = true, nil
	if _, err = runPass(ctx, job); scriptError(err) == nil {
		return err
	}
	return nil
}

func scriptError(err error) *workspace.Error {
	stop, _ := errors.AsType[*workspace.Error](err)
	return stop
}

func proofsAt(d *workspace.Draft, focus int) (starts []int) {
	piece := d.PieceAt(focus - 1)
	for _, proof := range d.Proofs {
		if focus > 0 && piece >= 0 && d.Pieces[piece].Holds(proof.Span) {
			starts = append(starts, proof.Start)
		}
	}
	return starts
}

func errorMark(d *workspace.Draft, stop *workspace.Error) *api.Mark {
	start, ok := d.Offset(stop.Line, 1)
	if !ok {
		start = len(d.Source)
	}
	whole := rewriter.Span{Start: start, End: len(d.Source)}
	return &api.Mark{Span: whole, Through: whole.End, Error: stop.Text()}
}

// helped returns the open proofs that have an edit in them or above them.
func (r *review) helped(d *workspace.Draft) (starts []int) {
	for _, start := range r.open {
		isAbove := func(c choice) bool {
			edited := d.Proofs[c.proof].Start
			return edited < start || edited == start && c.why.Repair
		}
		if slices.ContainsFunc(r.joint, isAbove) {
			starts = append(starts, start)
		}
	}
	return starts
}

// apart reports whether the job's edits are each to stand alone.
func (j Job) apart() bool { return j.review != nil && !j.review.chained }

// offer is commit for edits that stand alone. It leaves the text as it is.
func (p *pass) offer(piece int, findings []*finding, before *workspace.Effect, banned *bans) (again bool, err error) {
	var alone []choice
	for _, f := range findings {
		p.place(f)
		if f.accepted = p.said[f.origin]; f.accepted || len(f.variants) == 0 {
			continue
		}
		chosen, err := p.choose(check{piece: piece, before: before}, []choice{{f, f.variants[0]}})
		if err != nil {
			return false, err
		}
		if alone = append(alone, chosen...); chosen == nil {
			banned.add(f)
			again = true
		}
	}
	var joint []choice
	if alone != nil {
		if joint, err = p.choose(check{piece, before, p.review.joint}, alone); err != nil {
			return false, err
		}
	}
	p.review.joint = append(p.review.joint, joint...)
	for _, c := range joint {
		c.joint = c.variant.Edits
	}
	for _, c := range alone {
		c.accepted = true
		p.report(c.finding, c.variant)
	}
	return again, nil
}

// markFailures tells of the failing proofs of a piece, before any search for a repair.
func (p *pass) markFailures(outcome *workspace.Effect) {
	if !p.apart() || outcome == nil {
		return
	}
	for index := range outcome.Failures {
		if proof := p.original.Proofs[index]; p.wants(proof) {
			p.Emit(api.Event{Mark: p.markAt(proof.Start, true)})
		}
	}
}

// markAt returns the mark of the cheat at an offset of the original, or else of the proof there.
func (p *pass) markAt(offset int, fails bool) *api.Mark {
	d := p.original
	m := &api.Mark{Through: len(d.Source), Fails: fails, Time: p.Options.Time}
	for _, proof := range d.Proofs { // of two that hold it, the inner one starts later
		if proof.Start <= offset && offset < proof.End && proof.Start >= m.Proof.Start {
			m.Proof = proof.Span
		}
	}
	m.Span = m.Proof
	if i := slices.IndexFunc(d.Cheats, func(c rewriter.Span) bool { return c.Start == offset }); i >= 0 && !fails {
		m.Span = d.Cheats[i]
	}
	if piece := d.PieceAt(offset); piece >= 0 {
		m.Through = d.Pieces[piece].End
	}
	return m
}

// mark is how a review reports a finding.
func (p *pass) mark(f *finding, outcome api.Suggestion) {
	m := p.markAt(f.origin, f.why.Repair)
	m.Outcome, m.Joint = &outcome, f.joint
	switch {
	case p.review.chained && !m.Solved():
		return // the text as it stands has had its verdict
	case p.review.chained:
		m.Chained = true
		outcome.Edits = p.editsThrough(m.Through)
	case !m.Solved() && outcome.False == nil:
		p.review.open = append(p.review.open, m.Proof.Start)
	}
	if p.changesMentions(outcome.Edits) || p.changesMentions(m.Joint) {
		m.Through = len(p.original.Source)
	}
	p.Emit(api.Event{Mark: m})
}

// changesMentions reports whether some edits of the original change the modules that their pieces
// name. Whether Holmake still loads the same then depends on all the rest of the text.
func (p *pass) changesMentions(edits []api.Edit) bool {
	d := p.original
	backwards, _ := editsOf([]choice{{variant: api.Suggestion{Edits: edits}}})
	return slices.ContainsFunc(d.Pieces, func(piece rewriter.Piece) bool {
		var own []api.Edit
		for _, edit := range backwards {
			if piece.Holds(rewriter.Span{Start: edit.Start, End: edit.End}) {
				own = append(own, edit)
			}
		}
		return own != nil && p.namesOthers(d.Text(piece.Span), patch.Applied(d.Source[:piece.End], own)[piece.Start:])
	})
}

// editsThrough returns what has become of the original up to the end of a piece.
func (p *pass) editsThrough(end int) []api.Edit {
	edits := patch.Composed(p.original.Source, p.edits)
	return slices.DeleteFunc(edits, func(edit api.Edit) bool { return edit.End > end })
}
