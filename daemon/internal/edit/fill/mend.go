package fill

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// A proof is run again and again while it is mended, each time for a share of the limit on proofs.
// One that is known to loop gets less, and never enough to run out of memory again.
const (
	failingShare = 3
	loopingShare = 15
)

// mend looks for a repair of the proof that has failed.
func (k *seeker) mend(s *session.Session, a *session.Attempt, f *finding) {
	b := &bench{seeker: k, s: s, a: a, f: f, place: proving.At(s, a.Start, k.Options)}
	job := repair.Job{
		Bench:  b,
		Script: s.Source,
		Proof:  a.Index,
		Then:   b.place.Styles()[0].Then,
		Limit:  k.Limit / failingShare,
		Time:   k.Budget.share(k.Options.Time, 0),
	}
	failure := k.Script.Failure(k.draft, k.piece, a.Index)
	if failure.Kind == workspace.Loops {
		job.Limit = min(k.Limit/loopingShare, failure.After/2)
		f.why.Fault = "the proof loops: " + failure.Reason + " (the settings proof_time and proof_memory are the limits)"
	}
	mend := repair.Mend
	if failure.Kind == workspace.Exits {
		f.why.Fault = strings.TrimSuffix("the proof ends HOL4's process: "+failure.Reason, ": ")
		mend = repair.Replace // running any of it might do so again
	}
	if k.banned.repairs[a.Index] > 0 {
		mend = repair.Replace
	}
	f.why.Repair = true
	f.why.Subject = subjectOf(a.Proof)
	f.why.Reason = k.obstacle
	if k.obstacle != "" {
		return
	}
	f.why.False, _ = b.place.Refute(a.Goal, min(statementTime, k.Options.Time))
	if f.why.False != nil {
		found := proving.Found{Result: b.place.Result(a)}
		found.Refuted(f.why.False)
		f.rows = append(f.rows, row{found.Result, a.Start, a.Goal.Hash()})
		return
	}
	if edits := mend(job); edits != nil {
		if suggestion, err := b.suggestion(edits); err != nil {
			f.why.Reason = err.Error()
		} else {
			f.variants = []api.Suggestion{suggestion}
		}
	}
	if s.Lost() { // running parts of the proof may be what has ended HOL4, so the next worker replaces it
		k.banned.repairs[a.Index]++
	}
	f.why.Reason = cmp.Or(f.why.Reason, "no small change mends it")
}

// maxShown is the length up to which a mended proof is shown whole, and not by its one change.
const maxShown = 400

var lineBreak = regexp.MustCompile(`\s*\n\s*`)

func (b *bench) suggestion(edits []repair.Edit) (api.Suggestion, error) {
	suggestion := api.Suggestion{Repair: true, Fault: b.f.why.Fault, Replaces: api.WholeProof}
	text := b.s.Text[:b.a.End]
	for _, edit := range slices.Backward(edits) {
		text = text[:edit.Start] + edit.Text + text[edit.End:]
	}
	for _, edit := range edits {
		suggestion.Edits = append(suggestion.Edits, api.Edit{Start: edit.Start, End: edit.End, Text: edit.Text})
	}
	text = text[b.a.Start:]
	var err error
	if suggestion.Axioms, err = b.place.Axioms(prover.Goal{Goal: b.a.Goal}, text, b.Limit); err != nil {
		return api.Suggestion{}, err
	}
	if old := b.s.Source.Text(edits[0].Span); len(text) > maxShown && len(edits) == 1 && old != "" &&
		edits[0].Text != "" {
		suggestion.Replaces = rewriter.OneLine(old)
		b.f.offset = edits[0].End - len(strings.TrimLeft(old, " \t\r\n"))
		text = edits[0].Text
	}
	suggestion.Proof = strings.TrimSpace(lineBreak.ReplaceAllString(text, " "))
	return suggestion, nil
}

// bench implements repair.Bench at the stop of a failed proof.
type bench struct {
	*seeker
	s     *session.Session
	a     *session.Attempt
	f     *finding
	place *proving.Place
	ideas map[uint64][2][]string // by goal
}

// Run allows any oracle: what is put into the user's text comes from searches, which allow none.
func (b *bench) Run(text string, limit time.Duration, wanted ...int) repair.Trial {
	step := b.place.Try(prover.Goal{Goal: b.a.Goal}, text, limit, proving.AnyOracle)
	if step.Verdict == prover.Unavailable || b.s.Lost() {
		return repair.Trial{}
	}
	closed := step.Verdict == prover.Applied && len(step.Left) == 0
	return repair.Trial{Closed: closed, Time: step.Time, Visits: b.s.HOL.Trace(wanted...)}
}

func (b *bench) Compiles(expression string) bool {
	text := "(fn _ => " + holmake.Admit + ") (fn () => " + expression + ")"
	return b.place.Try(
		prover.Goal{Goal: b.a.Goal},
		text,
		time.Second,
		proving.AnyOracle,
	).Verdict != prover.Unavailable
}

func (b *bench) Namesakes(name string) []string { return b.spell(repair.Alike(name, b.place.Usable())) }

func (b *bench) spell(theorems []string) (spelled []string) {
	for _, theorem := range theorems {
		if theorem != "" {
			theorem = b.place.Spell(theorem, rewriter.Namesakes)
		}
		spelled = append(spelled, theorem)
	}
	return spelled
}

// maxIdeas is how many tactics, and how many theorems, are tried at one step.
const maxIdeas = 24

func (b *bench) Ideas(goal prover.Goal) (tactics, theorems []string) {
	if known, ok := b.ideas[goal.Hash()]; ok {
		return known[0], known[1]
	}
	tactics, theorems = b.place.Ideas(goal, maxIdeas)
	theorems = b.spell(theorems)
	if b.ideas == nil {
		b.ideas = map[uint64][2][]string{}
	}
	b.ideas[goal.Hash()] = [2][]string{tactics, theorems}
	return tactics, theorems
}

func (b *bench) Finish(at rewriter.Span, goals []prover.Goal, follows bool) (string, bool) {
	var proofs []*prover.Proof
	style := b.place.Styles()[0]
	for _, goal := range goals {
		found, known := b.search(b.s, b.a, b.f, at.Start, goal)
		if goal.Hash() == b.a.Goal.Hash() {
			b.f.why.Assuming, b.f.why.Cheated = known.Why.Assuming, known.Why.Cheated
		}
		if found.Status != prover.Proved {
			return "", false
		}
		style = found.Style
		proofs = append(proofs, found.Tree)
	}
	if shared := merge(b.place, style, proofs, goals); shared != nil {
		proofs = []*prover.Proof{shared}
	}
	var chain prover.Chain
	switch {
	case follows:
		slices.Reverse(proofs) // THEN meets its goals from the last to the first
		// The empty first link stands for what is kept, so that each new tactical can start a line.
		chain = append(prover.Chain{{}}, style.Continue(proofs, len(goals) > 1)...)
	case len(proofs) == 1:
		chain = style.Chain(proofs[0])
	default:
		chain = firstOf(style, proofs)
	}
	return writer{b.s.Source, at, style}.indented(chain, 0), len(goals) > 0
}
