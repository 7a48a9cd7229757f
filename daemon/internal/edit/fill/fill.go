// Package fill finds proofs for a script's cheats and failing proofs. It goes through the script
// piece by piece. In one that has something open it searches, and then runs the piece again with
// the very edits that it found: only those that pass are suggested, and the later pieces run on
// the edited text.
package fill

import (
	"context"
	"errors"
	"slices"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/recorder"
	"tacticd/rewriter"
)

// Job says what to fill.
type Job struct {
	Script *workspace.Lease
	File   string
	Text   string
	// Plan says how Holmake would run the script if it had another text.
	Plan    func(ctx context.Context, text string) (holmake.Plan, error)
	Options settings.Search
	Limit   time.Duration // for a run of one of the script's proofs
	Memory  *Memory
	Budget  *Budget // nil if each search is to have its whole time
	// Only has the starts of proofs to work on, and Places and Named more such proofs. With none, all are.
	Only   []int
	Places []api.Position
	Named  []string
	// Failing says that proofs after the last cheat may fail. Confirm has the rest of the script run
	// after the last edit in any case.
	Failing, Confirm bool
	Partial          bool // outlines become edits too
	Audit            bool // nothing is searched for: what is open is only described and tested
	Candid           bool // the proofs that rest on others' cheats are named
	// Stepwise asks for progress, and StandIn for a text that builds if the edited one does not.
	Stepwise, StandIn bool
	Workers           int
	Emit              api.Sink
	// Keep, unless it is nil, is given each edited text that later work will only add to.
	Keep func(text string)
	// Records, unless it is nil, returns those of the script's last good run, or nil.
	Records func(terms bool) *recorder.Theory

	worlds *worlds
	cures  *repair.Cures
	review *review // nil for Run
	redoes bool    // it is the second pass of a job that shares lemmas
	// proposal, if it is not nil, is checked in place of any search.
	proposal *finding
	locates  bool // an audit tests no goal
}

// pass is the state of a job.
type pass struct {
	Job
	ctx       context.Context
	cursor    *workspace.Cursor
	original  *workspace.Draft
	draft     *workspace.Draft
	edits     []api.Edit // in the order in which they were made, each in the text of its time
	remedies  []api.Edit // those of them that are not to be written
	troubled  bool       // some proof has failed
	lookahead *lookahead
	lemmas    []*lemma
	held      []heldEvent
	needed    int             // no piece before this one is still to be worked on
	said      map[int]bool    // the offsets in the original that something has been said about
	rows      map[uint64]bool // the searches that have a row
}

// Run returns the edited text, every edit of which has passed. With it may come a *workspace.Error,
// at which the script stops whether it is edited or not.
func Run(ctx context.Context, job Job) (string, error) {
	job.worlds, job.cures = newWorlds(job), &repair.Cures{}
	defer job.worlds.close()
	p, err := runPass(ctx, job)
	defer p.release(func(int) bool { return true })
	if err != nil && scriptError(err) == nil {
		return job.Text, err
	}
	if err == nil && job.StandIn {
		p.offerStandIn()
	}
	if err == nil && job.Confirm && p.remedies == nil {
		return p.share(), nil
	}
	return p.text(), err
}

// text returns the edited text as it may be written. No edit is made above a remedy after it.
func (p *pass) text() string {
	text := p.draft.Source
	for _, remedy := range slices.Backward(p.remedies) {
		text = text[:remedy.Start] + text[remedy.Start+len(remedy.Text):]
	}
	return text
}

func runPass(ctx context.Context, job Job) (*pass, error) {
	p := &pass{Job: job, ctx: ctx, cursor: job.Script.Cursor(ctx), said: map[int]bool{}, rows: map[uint64]bool{}}
	defer p.cursor.Close()
	p.original = job.Script.Draft(job.Text)
	p.draft = p.original
	if job.review != nil && job.review.chained {
		p.draft, p.edits = p.edited(job.review.joint)
	}
	if err := p.selectPlaces(); err != nil {
		return p, err
	}
	p.lookahead = newLookahead(ctx, p.Job)
	defer p.lookahead.close()
	defer func() {
		job.Script.Keep(p.original)
		job.Script.Keep(p.draft)
	}()
	err := p.run()
	if stop := scriptError(err); stop != nil {
		return p, withUnsearched(stop, p.mentionUnreached(true))
	} else if err == nil {
		p.mentionUnreached(false)
	}
	return p, err
}

func (p *pass) selectPlaces() error {
	for _, place := range p.Places {
		proof := -1
		if offset, ok := p.original.Offset(place.Line, place.Column); ok {
			proof = p.original.ProofAt(offset)
		}
		if proof < 0 {
			return &workspace.Error{Line: place.Line, Message: "there is no proof that can be read at that place"}
		}
		p.Only = append(slices.Clip(p.Only), p.original.Proofs[proof].Start)
	}
	for _, name := range p.Named {
		proofs, err := proofsNamed(p.original.Script, name)
		if err != nil {
			return err
		}
		for _, proof := range proofs {
			p.Only = append(slices.Clip(p.Only), p.original.Proofs[proof].Start)
		}
	}
	return nil
}

func (p *pass) run() error {
	for i := 0; i < len(p.draft.Pieces) && p.isNeeded(i); i++ {
		if p.Budget.isOver() {
			return &workspace.Error{Line: p.lineOf(p.draft, i), Message: "the time budget is spent"}
		}
		if p.wantsAny(i) {
			edits := len(p.edits)
			if err := p.work(i); err != nil {
				return err
			}
			p.release(func(origin int) bool { return !p.statesAny(p.lemmas, origin) })
			p.keep(i, len(p.edits) > edits)
			p.nameTainted(i)
		}
		if !p.isNeeded(i+1) && !hasCheats(p.draft, i) {
			break
		}
		outcome, err := p.cursor.Effect(p.draft, i)
		switch {
		case err != nil:
			return err
		case outcome.Err != nil:
			if err := p.getPast(i, outcome.Err); err != nil {
				return err
			}
			i-- // the piece is now another
		case outcome.Ended:
			return nil
		}
	}
	return nil
}

// keep makes the work so far safe from whatever may end the job.
func (p *pass) keep(piece int, edited bool) {
	p.Memory.saveSoon()
	// A proof that states a lemma may yet be written otherwise. Until then the memory has what follows it.
	if edited && p.Keep != nil && p.lemmas == nil && !p.redoes {
		p.Keep(p.text())
	}
	if p.Stepwise && !p.redoes {
		end := p.inOriginal(p.draft.Pieces[piece].End)
		done := slices.IndexFunc(p.original.Proofs, func(proof rewriter.Proof) bool { return proof.Start >= end })
		if done > 0 {
			p.Emit(api.Event{Progress: &api.Progress{Done: done, Total: len(p.original.Proofs)}})
		}
	}
}

// isNeeded reports whether there is a reason to come as far as a piece.
func (p *pass) isNeeded(piece int) bool {
	if p.Only == nil && p.Failing || p.Confirm && len(p.edits) > 0 {
		return true
	}
	for p.needed = max(p.needed, piece); p.needed < len(p.draft.Pieces); p.needed++ {
		if (p.Failing || hasCheats(p.draft, p.needed)) && p.wantsAny(p.needed) {
			return true
		}
	}
	return false
}

func hasCheats(d *workspace.Draft, piece int) bool {
	return slices.ContainsFunc(d.Cheats, d.Pieces[piece].Holds)
}

// wants reports whether a proof of the present text is to be worked on.
func (p *pass) wants(proof rewriter.Proof) bool {
	if p.Only == nil {
		return p.review == nil || !slices.Contains(p.review.done, proof.Start)
	}
	start := p.inOriginal(proof.Start)
	return slices.ContainsFunc(p.original.Proofs, func(old rewriter.Proof) bool {
		return old.Start <= start && start < old.End && slices.Contains(p.Only, old.Start)
	})
}

func (p *pass) wantsAny(piece int) bool {
	return p.Only == nil && p.review == nil || slices.ContainsFunc(p.draft.Proofs, func(proof rewriter.Proof) bool {
		return p.draft.Pieces[piece].Holds(proof.Span) && p.wants(proof)
	})
}

// maxRounds allows for a repair, the cheats that it uncovers, and two proofs that fail their check.
const maxRounds = 4

// work searches in a piece until nothing more comes of it.
func (p *pass) work(piece int) error {
	if p.proposal != nil {
		return p.adopt(piece)
	}
	if !hasCheats(p.draft, piece) {
		outcome, err := p.hastily(piece)
		if err != nil || len(outcome.Failures) == 0 && !hasHoles(outcome) {
			return err
		}
		p.troubled = p.troubled || len(outcome.Failures) > 0
		p.markFailures(outcome)
	}
	commit := p.commit
	if p.apart() {
		commit = p.offer
	}
	defer p.lookahead.arrive(p.draft, piece)()
	banned := &bans{tactics: map[string]bool{}, repairs: map[int]int{}}
	for round := 1; ; round++ {
		edits := len(p.edits)
		k, before, err := p.seek(piece, banned)
		if err != nil {
			return err
		}
		findings := k.findings()
		again, err := commit(piece, findings, before, banned)
		if err != nil {
			return err
		}
		if !again || round == maxRounds {
			err := p.sketch(piece, findings, edits)
			p.reportOpen(findings)
			return err
		}
	}
}

func hasHoles(outcome *workspace.Effect) bool {
	return slices.ContainsFunc(outcome.Events, func(e holmake.Event) bool {
		_, isHole := e.(holmake.Hole)
		return isHole
	})
}

// seek visits a piece with a seeker. If that takes HOL4 down, one that searches nowhere says so.
func (p *pass) seek(piece int, banned *bans) (k *seeker, outcome *workspace.Effect, err error) {
	obstacle := ""
	others := &helpers{pass: p, piece: piece}
	defer others.dismiss()
	newSeeker := func() session.Agent {
		k = &seeker{Job: p.Job, draft: p.draft, piece: piece, wants: p.wants, banned: banned}
		k.hints = p.lookahead.hints
		k.obstacle = obstacle
		return others.lead(k)
	}
	outcome, err = p.cursor.Visit(p.draft, piece, newSeeker)
	if errors.Is(err, workspace.ErrSearchDied) {
		obstacle = err.Error()
		outcome, err = p.cursor.Visit(p.draft, piece, newSeeker)
	}
	if known := p.Script.Known(p.draft, piece); known != nil {
		outcome = known
	}
	return k, outcome, err
}

// inOriginal finds an offset of the present text in the original. One inside an edit goes to its start.
func (p *pass) inOriginal(offset int) int { return patch.Formerly(p.edits, offset) }
