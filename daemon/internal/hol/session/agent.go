package session

import (
	"slices"

	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/rewriter"
)

// Answer tells a stopped process how to go on. The zero value lets it go on as written.
type Answer struct {
	Use   string // a tactic in place of the cheat or the failed proof
	Admit bool   // treat the failed proof as a cheat
	Stop  bool   // end the replay
}

// Agent acts where a replay stops. At each stop, handle 0 is the goal in question.
type Agent interface {
	Before(*Session, *Attempt) Answer
	Hole(*Session, *Attempt, holmake.Hole) Answer
	Failed(*Session, *Attempt, holmake.Failed) Answer
	Proved(*Session, *Attempt, holmake.Proved) Answer
}

// Student is an agent that looks at the steps of a proof before they become part of the past.
type Student interface {
	Study(*Session, *Attempt, holmake.Proved)
}

// Passive is the agent that does nothing. Others embed it.
type Passive struct{}

// Before lets the proof run.
func (Passive) Before(*Session, *Attempt) Answer { return Answer{} }

// Hole lets the cheat stand.
func (Passive) Hole(*Session, *Attempt, holmake.Hole) Answer { return Answer{} }

// Failed lets the proof fail.
func (Passive) Failed(*Session, *Attempt, holmake.Failed) Answer { return Answer{} }

// Proved goes on.
func (Passive) Proved(*Session, *Attempt, holmake.Proved) Answer { return Answer{} }

// Attempt is one run of one of the script's proofs.
type Attempt struct {
	rewriter.Proof
	Index   int
	Theorem string
	Goal    term.Goal
	// Known identifies what was known when it began.
	Known uint64
}

func (s *Session) stop(event holmake.Event) Answer {
	agent := s.Agent
	if agent == nil {
		agent = Passive{}
	}
	switch e := event.(type) {
	case holmake.Before:
		if a := s.openAttempt(e); a != nil {
			return agent.Before(s, a)
		}
	case holmake.Hole:
		if len(s.open) > 0 && e.Cheat >= 0 && e.Cheat < len(s.Source.Cheats) {
			a := s.open[len(s.open)-1]
			s.summary.Holes = append(s.summary.Holes, Unfinished{e.Goal.Hash(), a.Known, e.Cheat, a.Start})
			return agent.Hole(s, a, e)
		}
	case holmake.Failed:
		if e.Proof >= 0 && e.Proof < len(s.Source.Proofs) && s.Source.Proofs[e.Proof].Settled {
			s.summary.Failures++
		}
		if a := s.closeAttempt(e.Proof); a != nil {
			return agent.Failed(s, a, e)
		}
	case holmake.Proved:
		if a := s.closeAttempt(e.Proof); a != nil {
			if student, ok := agent.(Student); ok {
				student.Study(s, a, e)
			}
			s.noteProof(a, e)
			return agent.Proved(s, a, e)
		}
	}
	return Answer{}
}

func (s *Session) openAttempt(e holmake.Before) *Attempt {
	if e.Proof < 0 || e.Proof >= len(s.Source.Proofs) {
		return nil
	}
	a := &Attempt{Proof: s.Source.Proofs[e.Proof], Index: e.Proof, Goal: e.Goal, Known: s.known}
	for _, name := range []string{a.Variable, a.Name, rewriter.TheoremName(e.Name)} {
		if name != "" {
			a.Theorem = name
		}
	}
	if a.Stored {
		s.summary.Stored++
	}
	s.open = append(s.open, a)
	return a
}

func (s *Session) closeAttempt(index int) *Attempt {
	for i, a := range slices.Backward(s.open) {
		if a.Index == index {
			s.open = s.open[:i]
			return a
		}
	}
	return nil
}
