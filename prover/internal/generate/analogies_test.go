package generate

import (
	"slices"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

func goalOf(text string) term.Goal { return term.Goal{Conclusion: read(text)} }

// twins has two functions, each with a lemma, and a proof about the first.
func twins() *library.Library {
	l := library.New()
	for _, th := range [][2]string{
		{"Lop_def", "= (Lop (Fork l r)) r"},
		{"Crop_def", "= (Crop (Fork l r)) l"},
		{"smaller", "! t (Less (Size (Lop t)) (Size t))"},
		{"lesser", "! t (Less (Size (Crop t)) (Size t))"},
	} {
		l.Add(&library.Theorem{Name: "woodTheory." + th[0], Statement: goalOf(th[1]), Usable: true})
	}
	l.Add(&library.Theorem{
		Name: "woodTheory.proved", Statement: goalOf("Thin (Lop (Fork a b))"), Near: true,
		Tactics: []string{"split ‘Lop a’", "simp [woodTheory.Lop_def, woodTheory.smaller]"},
		Before:  []string{"", "split ‘Lop a’"},
		Goals:   []term.Goal{goalOf("Thin (Lop (Fork a b))"), goalOf("Thin b")},
		Times:   make([]time.Duration, 2),
		Left:    [][]int{{1}, {}},
	})
	return l
}

func TestATwinsProofIsOfferedWithThisGoalsNames(t *testing.T) {
	goal := goalOf("Thin (Crop (Fork x y))")
	moves := listed(source(t, twins(), goal.Conclusion), goal, search.Path{})
	i := slices.IndexFunc(moves, func(m search.Move) bool { return m.Text == "split ‘Crop x’" })
	if i < 0 || len(moves[i].Sequel) != 1 {
		t.Fatalf("the first step is move %d", i)
	}
	if next := moves[i].Sequel[0](goalOf("Thin x")); next[0].Text != "simp [woodTheory.Crop_def, woodTheory.lesser]" {
		t.Errorf("the second is %s", next[0].Text)
	}
	for _, m := range listed(source(t, twins(), goal.Conclusion, useAnalogy), goal, search.Path{}) {
		if m.Sequel != nil {
			t.Errorf("without the technique there is still %s", m.Text)
		}
	}
}

func TestASiblingsMoveIsAdaptedStepByStep(t *testing.T) {
	steps := tactic.Then(tactic.Call("split", tactic.Term("a")), tactic.Call("simp", tactic.Theorems("woodTheory.Lop_def")))
	s, m := source(t, twins(), read("x")), search.Move{Tactic: steps, Text: steps.String()}
	s.Library.Analyse()
	adapted := s.Adapt(m, goalOf("Thin (Lop a)"), goalOf("Thin (Crop x)"))
	if len(adapted) != 1 || adapted[0].Text != "split ‘x’ >> simp [woodTheory.Crop_def]" || len(adapted[0].Tactic.Steps()) != 2 {
		t.Errorf("%+v", adapted)
	}
	if same := s.Adapt(m, goalOf("Thin (Lop a)"), goalOf("Thin (Lop a)")); same != nil {
		t.Errorf("nothing differs, but there is %s", same[0].Text)
	}
}
