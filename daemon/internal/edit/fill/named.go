package fill

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// proofsNamed returns those of a theorem or a definition. It has several if they are nested, or if
// the name is used again.
func proofsNamed(script *rewriter.Script, name string) (proofs []int, err error) {
	var similar []string
	for i, proof := range script.Proofs {
		other := nameOf(proof)
		if proof.Name == name || proof.Variable == name {
			proofs = append(proofs, i)
		} else if isLike(other, name) && !slices.Contains(similar, other) {
			similar = append(similar, other)
		}
	}
	if proofs != nil {
		return proofs, nil
	}
	const most = 5
	message := "it has no proof named " + name
	if similar != nil {
		message += "; like it are " + strings.Join(similar[:min(len(similar), most)], ", ")
	}
	if _, err := rewriter.Parse(script.Source, nil); err != nil {
		message += fmt.Sprintf("; but it cannot be read at %v, and a place there needs its line", err)
	}
	return nil, errors.New(message)
}

// isLike reports whether two names share a part between underscores.
func isLike(name, other string) bool {
	parts := strings.Split(strings.ToLower(name), "_")
	return slices.ContainsFunc(strings.Split(strings.ToLower(other), "_"), func(part string) bool {
		return slices.Contains(parts, part)
	})
}

// locate returns the place that a theorem's name stands for.
func locate(ctx context.Context, job Job, name string) (at api.Located, err error) {
	job.Audit, job.locates, job.Workers = true, true, 1
	p := &pass{Job: job, ctx: ctx, cursor: job.Script.Cursor(ctx), lookahead: &lookahead{hints: &sync.Map{}}}
	defer p.cursor.Close()
	p.original = job.Script.Draft(job.Text)
	p.draft = p.original
	job.Script.Keep(p.draft)
	proofs, err := proofsNamed(p.draft.Script, name)
	if err != nil {
		return at, err
	}
	offset := -1
	for _, proof := range proofs {
		if offset, at.What, err = p.firstOpen(proof); err != nil {
			return at, err
		} else if offset >= 0 {
			break
		}
	}
	if offset < 0 {
		offset, at.What = p.draft.Proofs[proofs[0]].Start, "the start of the proof"
	}
	at.Line, at.Column = p.draft.Position(offset)
	return at, nil
}

// firstOpen returns the offset of a proof's first cheat or failing step, or -1.
func (p *pass) firstOpen(proof int) (offset int, what string, err error) {
	span := p.draft.Proofs[proof].Span
	piece := p.draft.PieceAt(span.Start)
	if piece < 0 {
		return -1, "", nil
	}
	if slices.Contains(p.draft.Cheats, span) { // which saves running the piece
		return span.Start, "the first cheat", nil
	}
	outcome, err := p.hastily(piece)
	if err != nil {
		return -1, "", err
	}
	offset = firstCheat(p.draft, span, outcome)
	if _, fails := outcome.Failures[proof]; fails {
		if step, err := p.failingStep(piece, proof); err != nil || offset < 0 || step < offset {
			return step, "where the proof fails", err
		}
	}
	return offset, "the first cheat", nil
}

// firstCheat returns the offset of the first in a span that a goal has met, or -1.
func firstCheat(d *workspace.Draft, span rewriter.Span, outcome *workspace.Effect) int {
	first := -1
	for _, event := range outcome.Events {
		hole, ok := event.(holmake.Hole)
		if !ok || hole.Cheat < 0 || hole.Cheat >= len(d.Cheats) {
			continue
		}
		if cheat := d.Cheats[hole.Cheat]; span.Holds(cheat) && (first < 0 || cheat.Start < first) {
			first = cheat.Start
		}
	}
	return first
}

// failingStep returns the offset of the step at which a proof fails. If that has only left goals at the
// end of the proof or of a branch, it is the end, where those goals are.
func (p *pass) failingStep(piece, proof int) (int, error) {
	span := p.draft.Proofs[proof].Span
	sum := p.Script.Start().With("failing step", p.draft.Source[:span.End], span.Start, p.Limit, api.Binary)
	key := binary.LittleEndian.Uint64(sum[:])
	if known := p.Memory.get(key, p.Script.Env()); !known.When.IsZero() {
		return known.Why.Column, nil
	}
	p.Only = []int{span.Start}
	k, _, err := p.seek(piece, &bans{tactics: map[string]bool{}, repairs: map[int]int{}})
	if err != nil {
		return -1, err
	}
	offset := span.Start
	for _, f := range k.repairs {
		if f.proof != proof {
			continue
		}
		offset = f.offset
		rest := rewriter.OneLine(p.draft.Source[min(max(f.stepEnd, offset), span.End):span.End])
		if f.why.Stay && f.stepEnd > offset && (rest == "" || rest[0] == ')') {
			offset = f.stepEnd
		}
	}
	p.Memory.put(key, outcome{Why: api.Suggestion{Column: offset}}, p.Script.Inputs())
	return offset, nil
}
