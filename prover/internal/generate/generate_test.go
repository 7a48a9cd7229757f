package generate

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/provertest"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

var read = provertest.Read

// blank is a predictor that knows nothing.
type blank struct{ search.Predictor }

func (blank) Tactics(search.Query) ([]search.Ranked, error)  { return nil, nil }
func (blank) Theorems(search.Query) ([]search.Ranked, error) { return nil, nil }

func forest() *library.Library {
	l := library.New()
	for _, line := range []string{
		`Graft_def: /\ (= (Graft a Leaf) a) (= (Graft a (Fork l r)) (Fork (Graft a l) r))`,
		`Match_def: /\ (= (Match Leaf Leaf) Leaf) (= (Match (Fork a b) (Fork l r)) (Match a l))`,
		`Match_ind: ! p (==> (p Leaf Leaf) (! a (! b (p a b))))`,
		`Tall_induction: ! p (==> (p Leaf) (! t (==> (Tall t) (p t))))`,
		`Spin_def: = (Spin t) (Spin (Fork t t))`,
		`Other_thm: = (Other t) t`,
	} {
		name, statement, _ := strings.Cut(line, ": ")
		l.Add(&library.Theorem{Name: "woodTheory." + name, Statement: term.Goal{Conclusion: read(statement)}, Usable: true})
	}
	return l
}

func source(t *testing.T, l *library.Library, goal *term.Term, without ...string) *Source {
	t.Helper()
	trials := search.NewTrials(t.Context(), nil, blank{}, time.Now().Add(time.Minute))
	names := repertoire{metis: "metis", simp: "simp", rw: "rw", gvs: "gvs", induct: "Induct_on", cases: "Cases_on", exists: "exists", subgoal: "sg"}
	return newSource(Setting{Trials: trials, Library: l, Outline: provertest.Outline, Without: without}, names, term.Goal{Conclusion: goal})
}

// listed returns a goal's moves in their order, with those of every request.
func listed(s search.Source, goal term.Goal, path search.Path) (all []search.Move) {
	moves, _ := s.Moves(goal, path, time.Now().Add(time.Second))
	for i := 0; i < len(moves); i++ {
		if moves[i].More != nil {
			more, _ := moves[i].More(time.Now().Add(time.Second))
			moves = append(moves, more...)
		} else {
			all = append(all, moves[i])
		}
	}
	return all
}

// offered returns the tactics for a goal that start with a prefix, each once.
func offered(t *testing.T, l *library.Library, goal string, path search.Path, prefix string) (tactics []string) {
	t.Helper()
	for _, m := range listed(source(t, l, read(goal), useDefinitions), term.Goal{Conclusion: read(goal)}, path) {
		if strings.HasPrefix(m.Text, prefix) && !slices.Contains(tactics, m.Text) {
			tactics = append(tactics, m.Text)
		}
	}
	return tactics
}

func TestArgumentsComeFromDefinitions(t *testing.T) {
	for _, c := range []struct{ goal, prefix, want string }{
		{"= (Graft a b) (Fork a b)", "Induct_on", "Induct_on ‘b’"},
		{"= (Match (Fork a a) c) a", "Cases_on", "Cases_on ‘c’"},
		{"! a (! b (= (Match a b) b))", "Tactic.ho_match", "Tactic.ho_match_mp_tac woodTheory.Match_ind"},
		{"! t (==> (Tall t) (= t t))", "Tactic.ho_match", "Tactic.ho_match_mp_tac woodTheory.Tall_induction"},
		{"= (Spin Leaf) a", "simp [B", "simp [BoundedRewrites.Once woodTheory.Spin_def]"},
		{"= (Graft Leaf Leaf) a", "rw [wood", "rw [woodTheory.Graft_def]"},
	} {
		if got := offered(t, forest(), c.goal, search.Path{}, c.prefix); len(got) == 0 || got[0] != c.want {
			t.Errorf("for %s: %q, want %q first", c.goal, got, c.want)
		}
	}
}

func TestARemovedTheoremIsNotOffered(t *testing.T) {
	l, goal := forest(), "! a (! b (= (Match a b) b))"
	mentions := func() bool {
		return strings.Contains(strings.Join(offered(t, l, goal, search.Path{}, ""), " "), "Match_")
	}
	before := mentions()
	l.Remove("woodTheory.Match_def")
	if l.Remove("woodTheory.Match_ind"); !before || mentions() {
		t.Errorf("offered before: %v, and after: %v", before, mentions())
	}
}

func TestWhatFollowedOnceIsOfferedAgain(t *testing.T) {
	l := forest()
	l.Add(&library.Theorem{Name: "proved", Statement: term.Goal{Conclusion: read("x")}, Tactics: []string{"unfold", "trick"}, Before: []string{"", "unfold"}})
	if after, elsewhere := offered(t, l, "Leaf", search.Path{Last: "unfold"}, "trick"), offered(t, l, "Leaf", search.Path{Last: "other"}, "trick"); after == nil || elsewhere != nil {
		t.Errorf("after the same tactic %q, and after another %q", after, elsewhere)
	}
}

func TestARequestGivesMoreEachTimeAndThenEnds(t *testing.T) {
	l := forest()
	for i := range 100 {
		statement := read(fmt.Sprintf("= (Graft a Leaf%d) (Fork a a)", i))
		l.Add(&library.Theorem{Name: fmt.Sprint("woodTheory.lemma", i), Statement: term.Goal{Conclusion: statement}, Usable: true})
	}
	goal := term.Goal{Conclusion: read("= (Graft a b) a")}
	longest := func(without ...string) (most int) {
		for _, m := range listed(source(t, l, goal.Conclusion, without...), goal, search.Path{}) {
			if m.Kind == tactic.Simplifying {
				most = max(most, len(m.Tactic.Theorems()))
			}
		}
		return most
	}
	if first, widest := longest(useFurther), longest(); first > 12 || widest <= 2*first {
		t.Errorf("the longest list has %d theorems at first, and %d in the end", first, widest)
	}
}

func TestEveryMoveNamesItsGeneratorAndHasFeatures(t *testing.T) {
	goal := term.Goal{Conclusion: provertest.Typed("! l (= (Size (Flip l)) (Size l))")}
	used := map[string]bool{}
	for _, m := range listed(source(t, toy(), goal.Conclusion), goal, search.Path{}) {
		if used[m.Generator] = true; m.Kind == tactic.Other || len(m.Features) < 2 {
			t.Errorf("%s is of kind %v, with %v", m.Text, m.Kind, m.Features)
		}
	}
	if used[""] || !used["cases"] || !used["induction"] || !used["proving"] || !used["rewriting"] {
		t.Errorf("generators: %v", used)
	}
}

func TestAFunctionWithoutItsArgumentsBlocksNothing(t *testing.T) {
	for _, name := range []string{"FST", "SND", "COND", "UNCURRY", "EVEN", "DIV", "Graft"} {
		if got := offered(t, forest(), "= (Other "+name+") Leaf", search.Path{}, "Cases_on ‘"+name); got != nil {
			t.Errorf("for %s: %q", name, got)
		}
	}
}
