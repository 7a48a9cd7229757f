package tape

import (
	"io"
	"slices"
	"time"

	"tacticd/holmake"
	"tacticd/holmake/term"
)

// Player answers a session from a tape.
type Player struct {
	tape    *Tape
	decoder term.Decoder
	played  int
	goals   []term.Goal
	sent    []holmake.Batch
	err     error
}

// NewPlayer starts a tape.
func NewPlayer(tape *Tape) *Player {
	p := &Player{tape: tape}
	p.err = p.decoder.Define(tape.Definitions)
	return p
}

// Members gives those on the tape.
func (p *Player) Members(structures, names []string) []holmake.Member {
	return slices.DeleteFunc(slices.Clone(p.tape.Members), func(m holmake.Member) bool {
		return !slices.Contains(structures, m.Structure) || !slices.Contains(names, m.Name)
	})
}

// Next gives the next event.
func (p *Player) Next() (e holmake.Event, err error) {
	if p.err == nil && p.played == len(p.tape.Events) {
		p.err = io.EOF
	}
	if p.err == nil {
		e, p.err = p.tape.Events[p.played].decode(&p.decoder)
		p.played, p.goals = p.played+1, held(e)
	}
	return e, p.err
}

// Send notes a batch.
func (p *Player) Send(batch holmake.Batch) { p.sent = append(p.sent, batch) }

// Wait looks the oldest batch up.
func (p *Player) Wait() (outcomes []holmake.Outcome, idle holmake.Idle, err error) {
	for _, asked := range p.sent[0].Runs {
		outcome := holmake.Outcome{Verdict: holmake.Raised, First: len(p.goals)}
		if i := slices.IndexFunc(p.tape.Runs, func(r run) bool {
			return r.Stop == p.played && r.Tactic == textOf(asked) && p.goal(r.Goal).Hash() == p.goals[asked.Handle].Hash()
		}); i >= 0 {
			outcome.Verdict = p.tape.Runs[i].Verdict
			for _, left := range p.tape.Runs[i].Left {
				outcome.Left = append(outcome.Left, p.goal(left))
			}
		}
		outcomes, p.goals = append(outcomes, outcome), append(p.goals, outcome.Left...)
	}
	p.sent = p.sent[1:]
	return outcomes, idle, p.err
}

func (p *Player) goal(text string) term.Goal {
	goal, err := p.decoder.Goal(text)
	if err != nil {
		p.err, goal = err, p.goals[0]
	}
	return goal
}

// Err returns what is wrong with the tape.
func (p *Player) Err() error { return p.err }

// Theorems lists none.
func (*Player) Theorems(string) ([]holmake.Theorem, error) { return nil, nil }

// Show has no text of HOL4's.
func (*Player) Show(int) []string { return nil }

// RunScript does nothing: the tape holds what came of it.
func (*Player) RunScript(_, _, _ string, _ [][3]int) {}

// Trace has no visits.
func (*Player) Trace(...int) []holmake.Visit { return nil }

// CheckAxioms knows of none.
func (*Player) CheckAxioms(int, string, time.Duration) ([]string, error) { return nil, nil }

// Dependencies knows of none.
func (*Player) Dependencies(int, string, time.Duration) ([]string, error) { return nil, nil }

// Disprove proves nothing.
func (*Player) Disprove(holmake.Disproof) *holmake.Disproved { return nil }

// WarmUp does nothing.
func (*Player) WarmUp() {}

// Resume does nothing.
func (*Player) Resume() {}

// Use does nothing.
func (*Player) Use(string) {}

// Admit does nothing.
func (*Player) Admit() {}
