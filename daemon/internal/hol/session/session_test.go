package session_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/holmake"
	"tacticd/prover"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

const text = "Theorem a: p\nProof first\nQED\nTheorem b: p\nProof second\nQED\n"

// playing is a HOL4 that reports some events, and then dies.
type playing struct {
	*daemontest.Worker
	events []holmake.Event
}

func (p *playing) Next() (holmake.Event, error) {
	if len(p.events) == 0 {
		return nil, io.EOF
	}
	next := p.events[0]
	p.events = p.events[1:]
	return next, nil
}

func proof(index int, cheated bool) []holmake.Event {
	goal := daemontest.Goal("p")
	calls := []holmake.Call{{Step: index, Goal: goal}}
	return []holmake.Event{
		holmake.Before{Proof: index, Goal: goal},
		holmake.Proved{Proof: index, Cheated: cheated, Calls: calls},
	}
}

func run(t *testing.T, l *daemontest.Lab, task session.Task, start holmake.Start, events []holmake.Event) {
	w := daemontest.NewWorker(&tape.Tape{Members: []holmake.Member{{Name: "first"}, {Name: "second"}}})
	w.Tactic = func(string) holmake.Verdict { return holmake.Raised }
	task.Script = l.Folder + "/aScript.sml"
	task.Text = text
	s, syntax := session.New(t.Context(), l.Services, &playing{w, events}, start, task)
	s.Run(syntax)
}

func TestWhatIsStored(t *testing.T) {
	end := []holmake.Event{holmake.End{}}
	strays := []holmake.Event{holmake.Before{Proof: 9}, holmake.Proved{Proof: -1}, holmake.Hole{Cheat: 9}}
	for name, c := range map[string]struct {
		events []holmake.Event
		want   string
	}{
		"a whole run":     {slices.Concat(proof(0, false), proof(1, false), end), "a:first b:second "},
		"a cheat":         {slices.Concat(proof(0, true), proof(1, false), end), "b:second "},
		"a run that dies": {proof(0, false), "old:old "},
		"unknown numbers": {slices.Concat(strays, proof(0, false), end), "a:first "},
	} {
		l := daemontest.New(t)
		key := l.Learned("aScript.sml", "old").Key
		run(t, l, session.Task{Store: true}, holmake.Start{}, c.events)
		stored, err := l.Services.Archive.Get(key, true)
		l.Must(err)
		got := ""
		for _, p := range stored.Proofs {
			got += p.Theorem + ":" + p.Calls[0].Tactic + " "
		}
		if got != c.want {
			t.Errorf("%s leaves %q, want %q", name, got, c.want)
		}
	}
}

// asking notes which tactics the predictor knows before each proof.
type asking struct {
	session.Passive
	lab   *daemontest.Lab
	known []string
}

func (q *asking) Before(s *session.Session, a *session.Attempt) session.Answer {
	options, err := q.lab.Predictors.Options(q.lab.Request(), q.lab.Folder, q.lab.Emit)
	q.lab.Must(err)
	q.lab.Must(s.Prepare(options[0]))
	ranked, err := s.Past.Predictor(s.Context(), nil).Tactics(prover.Query{Goal: a.Goal, Limit: 9})
	q.lab.Must(err)
	var tactics []string
	for _, r := range ranked {
		tactics = append(tactics, r.Text)
	}
	slices.Sort(tactics)
	q.known = append(q.known, strings.Join(tactics, " "))
	return session.Answer{}
}

func TestNoSearchSeesTheFuture(t *testing.T) {
	l := daemontest.New(t)
	l.Learned("aScript.sml", "future")
	l.Learned("strangerScript.sml", "strange")
	parent := holmake.Ancestor{Theory: "parent", Script: l.Learned("parentScript.sml", "inherited").Script}
	agent := &asking{lab: l}
	start := holmake.Start{Ancestors: []holmake.Ancestor{parent}}
	run(t, l, session.Task{Agent: agent}, start, slices.Concat(proof(0, false), proof(1, false)))
	if want := []string{"inherited", "first inherited"}; !slices.Equal(agent.known, want) {
		t.Errorf("the predictor knew %q, want %q", agent.known, want)
	}
}
