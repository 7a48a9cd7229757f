package proving_test

import (
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

// judging is a HOL4 at a goal, which a tactic closes if closes says so.
type judging struct {
	*daemontest.Worker
	closes func(tactic string, search int) bool
	lost   error // from the first check for axioms on, if it is to be lost there
	err    error
	sent   []holmake.Batch
}

func (j *judging) Send(batch holmake.Batch) { j.sent = append(j.sent, batch) }

func (j *judging) Wait() (outcomes []holmake.Outcome, _ holmake.Idle, _ error) {
	batch := j.sent[0]
	j.sent = j.sent[1:]
	for _, run := range batch.Runs {
		verdict := holmake.Raised
		if run.Text == "()" {
			verdict = holmake.Uncompiled
		} else if !strings.HasPrefix(run.Text, "(fn _") && j.closes(strings.Trim(run.Text, "()"), batch.Search) {
			verdict = holmake.OK
		}
		outcomes = append(outcomes, holmake.Outcome{Verdict: verdict})
	}
	return outcomes, holmake.Idle{}, j.err
}

func (j *judging) CheckAxioms(int, string, time.Duration) ([]string, error) {
	j.err = j.lost
	return nil, j.err
}

func (j *judging) Err() error { return j.err }

// search looks for a proof of ∀p. p ⇔ q, for which there are moves of several steps.
func (j *judging) search(t *testing.T, banned ...string) proving.Found {
	l := daemontest.New(t)
	j.Worker = daemontest.NewWorker(&tape.Tape{})
	s, err := session.New(t.Context(), l.Services, j, holmake.Start{Theory: "a"}, session.Task{})
	l.Must(err)
	defer s.Close()
	options, err := l.Predictors.Options(l.Request(), l.Folder, l.Emit)
	l.Must(err)
	options[0].Time = time.Minute
	place := proving.At(s, 0, options[0])
	for _, tactic := range banned {
		place.Banned[tactic] = true
	}
	boolean := term.NewType("min", "bool")
	to := func(from, to *term.Type) *term.Type { return term.NewType("min", "fun", from, to) }
	p, q := term.NewVariable("p", boolean), term.NewVariable("q", boolean)
	equals := term.NewConstant("min", "=", to(boolean, to(boolean, boolean)))
	all := term.NewConstant("bool", "!", to(to(boolean, boolean), boolean))
	body := term.Apply(term.Apply(equals, p), q)
	goal := term.Goal{Conclusion: term.Apply(all, term.Abstract(p, body))}
	return place.Search(&session.Attempt{}, prover.Goal{Goal: goal}, false)
}

// tried returns the moves of a search in which each fails, in their order.
func tried(t *testing.T, banned ...string) (moves []string) {
	note := func(tactic string, _ int) bool {
		moves = append(moves, tactic)
		return false
	}
	(&judging{closes: note}).search(t, banned...)
	return moves
}

// compound returns the first of some moves that has several steps and no theorem, and its last step.
func compound(t *testing.T, moves []string) (move, last string) {
	for _, move := range moves {
		if steps := strings.Split(move, " >> "); len(steps) > 1 && strings.Count(move, "[") == strings.Count(move, "[]") {
			return move, steps[len(steps)-1]
		}
	}
	t.Fatalf("no move has several steps: %q", moves)
	return "", ""
}

func TestABanHoldsForEveryMoveWithThatStep(t *testing.T) {
	move, step := compound(t, tried(t))
	for _, banned := range []string{move, step, "(" + move + ")"} {
		if moves := tried(t, banned); slices.Contains(moves, move) || len(moves) == 0 {
			t.Errorf("with a ban on %s the search tries %q", banned, moves)
		}
	}
	if near := step[:len(step)-1]; !slices.Contains(tried(t, near), move) {
		t.Errorf("a ban on %s keeps %s from being tried", near, move)
	}
}

// TestASearchGoesPastACompoundMoveThatFailsItsCheck has a move that works in each search, and once
// more when it is taken apart, but never in a check. Another is sound, but comes later.
func TestASearchGoesPastACompoundMoveThatFailsItsCheck(t *testing.T) {
	moves := tried(t)
	fickle, step := compound(t, moves)
	sound := ""
	for _, move := range moves[slices.Index(moves, fickle):] {
		if !strings.Contains(move, step) && !strings.ContainsAny(move, "[(>") {
			sound = move
		}
	}
	if sound == "" {
		t.Fatalf("no plain move follows %s: %q", fickle, moves)
	}
	fresh := false
	found := (&judging{closes: func(tactic string, search int) bool {
		switch {
		case tactic == fickle && search != 0:
			fresh = true
			return true
		case tactic == step && search == 0 && fresh:
			fresh = false
			return true
		}
		return tactic == sound
	}}).search(t)
	if found.Status != prover.Proved || found.Proof != sound {
		t.Errorf("the search ends %s with %q, want a proof by %s", found.Status, found.Proof, sound)
	}
}

func TestAProofIsWithheldIfItsWorkerIsLostInTheCheckForAxioms(t *testing.T) {
	found := (&judging{closes: func(string, int) bool { return true }, lost: io.EOF}).search(t)
	if found.Status != prover.Error || found.Proof != "" {
		t.Errorf("the search ends %s with %q", found.Status, found.Proof)
	}
}
