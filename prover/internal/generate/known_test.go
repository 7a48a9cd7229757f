package generate

import (
	"slices"
	"testing"

	"tacticd/holmake/term"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

func TestASimplifierThatHasJustRunIsNotRunAgain(t *testing.T) {
	goal := read("= (Graft a b) a")
	last := tactic.Call("rw", tactic.Theorems("woodTheory.Graft_def", once("woodTheory.Spin_def")))
	at := source(t, forest(), goal).site(term.Goal{Conclusion: goal}, search.Path{Final: last})
	for _, c := range []struct {
		next    tactic.Tactic
		repeats bool
	}{
		{tactic.Call("rw", none), true},
		{tactic.Call("simp", tactic.Theorems("woodTheory.Graft_def")), true},
		{tactic.Call("gvs", none), false},
		{tactic.Call("rw", tactic.Theorems("woodTheory.Match_def")), false},
		{tactic.Call("rw", tactic.Theorems(once("woodTheory.Spin_def"))), false},
		{tactic.Then(stripAll, tactic.Call("rw", none)), false},
	} {
		at.offer(tactic.Simplifying, "test", c.next)
		if isOffered := at.flush() != nil; isOffered == c.repeats {
			t.Errorf("%s is offered: %v", c.next, isOffered)
		}
	}
}

func TestWhatTheSimplifierAppliesUnaskedIsNotListed(t *testing.T) {
	l, goal := forest(), read("= (Graft a Leaf) (Match a a)")
	s := source(t, l, goal)
	s.names.rw = "bossLib.rw"
	l.NoteProbe("woodTheory.Graft_def", true)
	l.NoteProbe("woodTheory.Match_def", false)
	both := []string{"woodTheory.Graft_def", "woodTheory.Match_def"}
	for simplifier, want := range map[string][]string{"bossLib.rw": both[1:], "Rewrite.REWRITE_TAC": both} {
		if got := s.withoutTacit(tactic.Call(simplifier, tactic.Theorems(both...))).Theorems(); !slices.Equal(got, want) {
			t.Errorf("%s gets %q", simplifier, got)
		}
	}
}

func TestAssumedRulesAreCountedByWhatFits(t *testing.T) {
	goal := term.Goal{Conclusion: read("Tall (Fork a a)")}
	for _, text := range []string{
		"Short a",
		"! t (==> (Short t) (Tall t))",
		`! t (==> (/\ (Short t) (Wide t)) (Tall Leaf))`,
		"! t (==> (Wide t) (Short t))",
	} {
		goal.Assumptions = append(goal.Assumptions, read(text))
	}
	if got := source(t, forest(), goal.Conclusion).site(goal, search.Path{}).rules; got != (ruleCounts{concluding: 1, begun: 2, met: 1}) {
		t.Errorf("%+v", got)
	}
}
