package evaluate

import (
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// target is a theorem to search for, with one strategy.
type target struct {
	theorem string // empty if the script computes the name
	proof   int    // its index in the script, or byName
	line    int
	options settings.Search
}

// byName stands for the proof of a theorem that the script's text does not show.
const byName = -1

// storedTheorems returns a target for each theorem that a script proves and stores.
func storedTheorems(text string, options settings.Search) (targets []target) {
	script, _ := rewriter.Parse(text, nil) // the proofs that can be read are enough
	for i, proof := range script.Proofs {
		if proof.Stored {
			targets = append(targets, target{proof.Name, i, proof.Line, options})
		}
	}
	return targets
}

func (t target) matches(a *session.Attempt) bool {
	return a.Stored && (t.proof == a.Index || t.proof == byName && t.theorem == a.Theorem)
}

// agent searches before chosen theorems.
type agent struct {
	session.Passive
	// targets are those still to do. One whose name is computed serves each theorem of its proof.
	targets []target
	shorten bool
	// whole, if set, makes the script run to its end, learning under these options all the way.
	whole *settings.Search
	emit  api.Sink

	subgoals int                           // to search for in each target's own proof
	begun    map[*session.Attempt][]target // whose subgoals are still to come

	met []int // proofs with computed names that have run
}

// Agent returns one that searches before each theorem of a script, shortens what it finds, and
// lets the script run to its end.
func Agent(text string, options settings.Search, emit api.Sink) session.Agent {
	return &agent{targets: storedTheorems(text, options), shorten: true, whole: &options, emit: emit}
}

// Before searches for the theorem if it is a target.
func (e *agent) Before(s *session.Session, a *session.Attempt) session.Answer {
	if e.whole != nil {
		_ = s.Prepare(*e.whole) // a search reports the failure
	}
	for i := 0; i < len(e.targets); {
		t := e.targets[i]
		if !t.matches(a) {
			i++
			continue
		}
		at := proving.At(s, a.Start, t.options)
		at.Own = a.Span
		result := at.Search(a, prover.Goal{Goal: a.Goal}, e.shorten).Result
		if s.Cancelled() {
			return session.Answer{Stop: true}
		}
		e.emit(api.Event{Result: &result})
		if e.subgoals > 0 {
			e.begun[a] = append(e.begun[a], t)
		}
		if t.theorem != "" || result.Status == prover.Error {
			e.targets = slices.Delete(e.targets, i, i+1)
		} else {
			e.met = append(e.met, a.Index)
			i++
		}
		if s.Lost() {
			break
		}
	}
	return session.Answer{Stop: e.isDone()}
}

func (e *agent) isDone() bool { return len(e.targets) == 0 && len(e.begun) == 0 && e.whole == nil }

// Failed goes on as if the proof had been a cheat, so that the later theorems are not lost.
func (e *agent) Failed(_ *session.Session, a *session.Attempt, _ holmake.Failed) session.Answer {
	delete(e.begun, a)
	return session.Answer{Admit: a.Settled}
}

// dropMet leaves the targets that no search has been made for.
func (e *agent) dropMet() {
	e.targets = slices.DeleteFunc(e.targets, func(t target) bool {
		return t.theorem == "" && slices.Contains(e.met, t.proof)
	})
}
