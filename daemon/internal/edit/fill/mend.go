package fill

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// A proof is run again and again while it is mended, each time for a share of the limit on proofs.
// One that is known to loop gets less, and never enough to run out of memory again.
const (
	failingShare = 3
	loopingShare = 15
)

// mend looks for a repair of a proof that has failed with some error of HOL4's.
func (k *seeker) mend(s *session.Session, a *session.Attempt, f *finding, complaint string) {
	b := newBench(k, s, a, f)
	job := repair.Job{
		Bench:   b,
		Script:  s.Source,
		Proof:   a.Index,
		Goal:    prover.Goal{Goal: a.Goal},
		Then:    b.place.Styles()[0].Then,
		Limit:   k.Limit / failingShare,
		Partial: k.Partial,
		Cures:   k.cures,
	}
	job.StepTime = k.Script.StepTime(k.draft, k.piece)
	f.why = api.Suggestion{Repair: true, Subject: subjectOf(a.Proof), Reason: k.obstacle}
	mend := repair.Mend
	if k.Audit {
		mend = repair.Diagnose
	}
	failure := k.Script.Failure(k.draft, k.piece, a.Index)
	switch failure.Kind {
	case workspace.Loops:
		job.Limit = min(k.Limit/loopingShare, failure.After/2)
		f.why.Fault = "the proof loops: " + failure.Reason
		if !failure.Hasty {
			f.why.Fault += " (the settings proof_time and proof_memory are the limits)"
		}
	case workspace.Exits:
		f.why.Fault = strings.TrimSuffix("the proof ends HOL4's process: "+failure.Reason, ": ")
	default:
		if slow := holmake.TooSlow(cmp.Or(failure.Reason, complaint)); slow != "" {
			f.why.Fault = "the proof is too slow: " + slow
		} else {
			f.why.Error = brief(cmp.Or(failure.Reason, complaint))
		}
	}
	if failure.Kind == workspace.Exits || k.banned.repairs[a.Index] > 0 {
		if mend = repair.Replace; k.Audit { // running any of it might end HOL4 again
			return
		}
	}
	if k.obstacle != "" || !k.locates && b.refutes() {
		return
	}
	b.run(mend, job)
	if s.Lost() { // running parts of the proof may be what has ended HOL4, so the next worker replaces it
		k.banned.repairs[a.Index]++
	}
}

// brief returns an error of HOL4's on one line. It may quote a whole goal, which is shown anyway.
func brief(complaint string) string {
	const most = 400
	text := []rune(strings.Join(strings.Fields(complaint), " "))
	if len(text) > most {
		text = append(text[:most], '…')
	}
	return string(text)
}

// refutes reports whether the statement is false, and if so has that said.
func (b *bench) refutes() bool {
	why := &b.f.why
	if why.False, _ = b.place.Refute(b.a.Goal, min(statementTime, b.Options.Time)); why.False != nil {
		found := proving.Found{Result: b.place.Result(b.a)}
		found.Refuted(why.False)
		b.f.rows = append(b.f.rows, row{found.Result, b.a.Start, b.a.Goal.Hash()})
	}
	return why.False != nil
}

// run carries a job out, unless it is known how that ends, and notes the outcome in the finding.
func (b *bench) run(mend func(repair.Job) repair.Result, job repair.Job) {
	why, proof := &b.f.why, b.s.Source.Text(b.a.Span)
	key := b.keyOf(b.a, term.Mix(b.a.Goal.Hash(), term.HashText(proof)))
	remembers := !b.Audit && !b.Partial && b.banned.repairs[b.a.Index] == 0
	var known outcome
	if remembers {
		known = b.Memory.get(key, b.Script.Env())
	}
	if b.recall(known) {
		return
	}
	if job.Time = b.budget.share(b.Options.Time, known.Given); job.Time == 0 && !b.Audit {
		why.Reason, mend = budgetSpent, repair.Diagnose
	}
	if !b.Audit {
		_ = b.s.Prepare(b.Options) // teaching is no part of the proof's time, and a search reports its failure
	}
	job.Past = b.past()
	began := time.Now()
	result := mend(job)
	b.budget.spend(time.Since(began))
	why.Causes, why.Stay = result.Causes, result.Returned
	if result.Edits == nil {
		b.f.offset, b.f.stepEnd = max(b.f.offset, result.Step.Start), result.Step.End
		for _, goal := range result.Goals {
			why.Goals = append(why.Goals, b.place.Show(goal))
		}
	} else if err := b.offer(result.Edits); err != nil {
		why.Reason = err.Error()
		return
	}
	if why.Reason == "" || strings.HasPrefix(why.Reason, api.NoProofIn) {
		why.Reason = noProofIn(job.Time)
	}
	if remembers && job.Time > 0 && !b.s.Lost() && !b.s.Cancelled() && !b.erred {
		known = outcome{Status: prover.Timeout, Given: job.Time, Why: *why}
		// Offsets count from the proof's start, since the key does not fix the layout above it.
		known.Why.Column, known.Why.Edits = b.f.offset-b.a.Start, shifted(result.Edits, -b.a.Start)
		b.Memory.put(key, known, b.Script.Inputs())
	}
}

func shifted(edits []api.Edit, by int) []api.Edit {
	edits = slices.Clone(edits)
	for i := range edits {
		edits[i].Start, edits[i].End = edits[i].Start+by, edits[i].End+by
	}
	return edits
}

// recall answers with a repair that was found before, which has its check like any other, or with a
// failure that has had its whole time.
func (b *bench) recall(known outcome) bool {
	mended := known.Why.Edits != nil && b.offerAgain(known)
	if !mended && (known.Why.Edits != nil || !known.isHopeless(b.Options.Time)) {
		return false
	}
	b.f.why, b.f.offset = known.Why, b.a.Start+known.Why.Column
	b.f.why.Edits = nil
	return true
}

func (b *bench) offerAgain(known outcome) bool {
	b.f.why.Causes = known.Why.Causes
	return b.offer(shifted(known.Why.Edits, b.a.Start)) == nil
}

var lineBreak = regexp.MustCompile(`\s*\n\s*`)

// offer makes some edits, which are in the order of the text, the finding's suggestion.
func (b *bench) offer(edits []api.Edit) (err error) {
	why := b.f.why
	s := api.Suggestion{Repair: true, Fault: why.Fault, Causes: why.Causes, Replaces: api.WholeProof, Edits: edits}
	backwards := slices.Clone(edits)
	slices.Reverse(backwards)
	text := patch.Applied(b.s.Text[:b.a.End], backwards)[b.a.Start:]
	if s.Axioms, err = b.place.Axioms(prover.Goal{Goal: b.a.Goal}, text, b.Limit); err != nil {
		return err
	}
	s.Proof = strings.TrimSpace(lineBreak.ReplaceAllString(text, " "))
	keepsNothing := edits[0].Start == b.a.Start && edits[0].End == b.a.End
	if strings.Contains(b.s.Source.Text(b.a.Span), "\n") && !keepsNothing {
		s.Changes = changesOf(b.s.Text, edits)
	}
	b.f.variants = []api.Suggestion{s}
	return nil
}

// changesOf returns some edits of a text as they are shown: those of one line as one, and each without
// the lines that it leaves as they are.
func changesOf(text string, edits []api.Edit) (changes []api.Change) {
	const longest = 100 // of what is quoted
	var joined []api.Edit
	for _, edit := range edits {
		if last := len(joined) - 1; last >= 0 && !strings.Contains(text[joined[last].End:edit.Start], "\n") {
			joined[last].Text += text[joined[last].End:edit.Start] + edit.Text
			joined[last].End = edit.End
		} else {
			joined = append(joined, edit)
		}
	}
	for _, edit := range joined {
		old, now := strings.SplitAfter(text[edit.Start:edit.End], "\n"), strings.SplitAfter(edit.Text, "\n")
		for len(old) > 1 && len(now) > 1 && old[0] == now[0] {
			edit.Start, old, now = edit.Start+len(old[0]), old[1:], now[1:]
		}
		for len(old) > 1 && len(now) > 1 && old[len(old)-1] == now[len(now)-1] {
			old, now = old[:len(old)-1], now[:len(now)-1]
		}
		was := strings.Join(old, "")
		span := rewriter.Span{Start: edit.Start, End: edit.Start + len(strings.TrimRight(was, blanks+"\r\n"))}
		span.Start = span.End - len(strings.TrimSpace(was))
		c := api.Change{Edit: api.Edit{Start: span.Start, End: span.End}}
		c.Text = strings.TrimSpace(lineBreak.ReplaceAllString(strings.Join(now, ""), " "))
		if was = text[span.Start:span.End]; len(was) <= longest && !strings.Contains(was, "\n") {
			c.Old = was
		}
		changes = append(changes, c)
	}
	return changes
}
