// Package agent holds what a replay does at the script's proofs: search for
// them again, fill their cheats, or repair them.
package agent

import (
	"slices"

	"tacticd/daemon/internal/session"
	"tacticd/holmake"
	"tacticd/prover"
)

// Target is a theorem to search for, with one strategy.
type Target struct {
	Theorem string
	Proof   int // its index in the script, or -1 if only its name is known
	Line    int
	Options session.Options
}

// Evaluator searches before chosen theorems.
type Evaluator struct {
	session.Passive
	// Targets are those still to do. One for a proof whose name is computed serves every theorem that it makes.
	Targets []Target
	Shorten bool
	// Whole, if set, makes the script run to its end, learning under these options all the way.
	Whole *session.Options
	Emit  func(prover.Result)

	met map[int]bool // proofs with computed names that have run
}

// Before searches for the theorem if it is a target.
func (e *Evaluator) Before(s *session.Session, a *session.Attempt) session.Answer {
	if e.Whole != nil {
		_ = s.Prepare(*e.Whole) // a search reports the failure
	}
	for i := 0; i < len(e.Targets) && a.Stored; {
		target := e.Targets[i]
		if target.Proof != a.Index && (target.Proof >= 0 || target.Theorem != a.Theorem) {
			i++
			continue
		}
		result := s.At(a.Start, target.Options).Search(a, prover.Goal{Goal: a.Goal}, e.Shorten).Result
		if s.Cancelled() {
			return session.Answer{Stop: true}
		}
		e.Emit(result)
		if target.Theorem != "" || result.Status == prover.Error {
			e.Targets = slices.Delete(e.Targets, i, i+1)
		} else {
			if i++; e.met == nil {
				e.met = map[int]bool{}
			}
			e.met[a.Index] = true
		}
		if s.Lost() {
			break
		}
	}
	return session.Answer{Stop: len(e.Targets) == 0 && e.Whole == nil}
}

// Failed goes on as if the proof had been a cheat, so that one failure does not cost the later theorems.
func (*Evaluator) Failed(_ *session.Session, a *session.Attempt, _ holmake.Failed) session.Answer {
	return session.Answer{Admit: a.Settled}
}

// Unmet returns the targets that no search has been made for.
func (e *Evaluator) Unmet() []Target {
	return slices.DeleteFunc(slices.Clone(e.Targets), func(t Target) bool { return t.Theorem == "" && e.met[t.Proof] })
}
