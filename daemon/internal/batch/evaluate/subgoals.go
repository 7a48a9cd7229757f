package evaluate

import (
	"fmt"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Study searches for some of the goals that a target's own proof has met. Each is a problem with a
// known solution, and is named after its theorem and its step.
func (e *agent) Study(s *session.Session, a *session.Attempt, proof holmake.Proved) {
	targets := e.begun[a]
	delete(e.begun, a)
	for _, step := range subgoalsOf(a, proof, e.subgoals) {
		call := proof.Calls[step]
		part := *a
		part.Theorem = fmt.Sprintf("%s/%d", a.Theorem, step)
		for _, t := range targets {
			goal := prover.Goal{Goal: call.Goal, Handle: 1 + proof.Holes + step}
			at := proving.At(s, a.Start, t.options)
			at.Own = rewriter.Span{Start: s.Source.Steps[call.Step].Start, End: a.End}
			for _, later := range proof.Calls[step:] {
				at.Recorded = append(at.Recorded, later.Goal)
			}
			result := at.Search(&part, goal, false).Result
			if s.Cancelled() || s.Lost() {
				return
			}
			e.emit(api.Event{Result: &result})
		}
	}
}

// Proved ends the replay after the last search.
func (e *agent) Proved(*session.Session, *session.Attempt, holmake.Proved) session.Answer {
	return session.Answer{Stop: e.isDone()}
}

// subgoalsOf returns so many evenly spaced calls of a proof, each on another goal than the rest.
func subgoalsOf(a *session.Attempt, proof holmake.Proved, count int) (chosen []int) {
	var all []int
	seen := map[uint64]bool{a.Goal.Hash(): true}
	for i, call := range proof.Calls {
		if !seen[call.Goal.Hash()] && !proof.Cheated && slices.Contains(a.Steps, call.Step) {
			seen[call.Goal.Hash()] = true
			all = append(all, i)
		}
	}
	count = min(count, len(all))
	for i := range count {
		chosen = append(chosen, all[(2*i+1)*len(all)/(2*count)])
	}
	return chosen
}

// trialSink passes the trials of each search on as an event.
type trialSink api.Sink

func (emit trialSink) Write(lines []byte) (int, error) {
	emit(api.Event{Trials: string(lines)})
	return len(lines), nil
}
