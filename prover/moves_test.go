package prover

import (
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/holmake/term"
)

var (
	boolType = term.NewType("min", "bool")
	treeType = term.NewType("wood", "tree")
)

// read makes a term from prefix notation. Names in lower case are variables, and "! x body" binds one.
func read(text string) *term.Term {
	words := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace("(" + text + ")"))
	var next func() *term.Term
	next = func() *term.Term {
		word := words[0]
		switch words = words[1:]; {
		case word == "(":
			t := next()
			for words[0] != ")" {
				if argument := next(); t.Is("!") {
					t = term.Apply(t, term.Abstract(argument, next()))
				} else {
					t = term.Apply(t, argument)
				}
			}
			words = words[1:]
			return t
		case word[0] >= 'a':
			return term.NewVariable(word, treeType)
		case !isName(word):
			return term.NewConstant("min", word, term.NewType("min", "fun", treeType, boolType))
		}
		return term.NewConstant("wood", word, treeType)
	}
	return next()
}

func forest() *Library {
	l := NewLibrary()
	for _, line := range []string{
		`Graft_def: /\ (= (Graft a Leaf) a) (= (Graft a (Fork l r)) (Fork (Graft a l) r))`,
		`Match_def: /\ (= (Match Leaf Leaf) Leaf) (= (Match (Fork a b) (Fork l r)) (Match a l))`,
		`Match_ind: ! p (==> (p Leaf Leaf) (! a (! b (p a b))))`,
		`Tall_induction: ! p (==> (p Leaf) (! t (==> (Tall t) (p t))))`,
		`Spin_def: = (Spin t) (Spin (Fork t t))`,
		`Other_thm: = (Other t) t`,
	} {
		name, statement, _ := strings.Cut(line, ": ")
		l.Add(&Theorem{Name: "woodTheory." + name, Statement: term.Goal{Conclusion: read(statement)}, Usable: true})
	}
	return l
}

// offered returns the tactics for a goal, the likeliest first, and none that does not start with a prefix.
func offered(t *testing.T, l *Library, goal string, way trail, prefix string) (tactics []string) {
	t.Helper()
	g := &graph{tactics: []string{"first", "second", "third"}}
	b := &best{
		trials: newTrials(t.Context(), Search{Strategies()["best"], g, g, l, outline, time.Now().Add(time.Minute)}),
		names:  repertoire{metis: "metis", simp: "simp", rw: "rw", induct: "Induct_on", cases: "Cases_on"},
	}
	options := b.propose(term.Goal{Conclusion: read(goal)}, way)
	slices.SortStableFunc(options, func(x, y option) int { return int(1e6 * (y.prior - x.prior)) })
	for _, o := range options {
		if strings.HasPrefix(o.tactic, prefix) {
			tactics = append(tactics, o.tactic)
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
		if got := offered(t, forest(), c.goal, trail{}, c.prefix); len(got) == 0 || got[0] != c.want {
			t.Errorf("for %s: %q, want %q first", c.goal, got, c.want)
		}
	}
}

func TestARemovedTheoremIsNotOffered(t *testing.T) {
	l, goal := forest(), "! a (! b (= (Match a b) b))"
	mentions := func() bool { return strings.Contains(strings.Join(offered(t, l, goal, trail{}, ""), " "), "Match_") }
	before := mentions()
	l.Remove("woodTheory.Match_def")
	if l.Remove("woodTheory.Match_ind"); !before || mentions() {
		t.Errorf("offered before: %v, and after: %v", before, mentions())
	}
}

func TestWhatFollowedOnceIsOfferedAgain(t *testing.T) {
	l := forest()
	l.Add(&Theorem{Name: "proved", Statement: goalNamed("x").Goal, Tactics: []string{"unfold", "trick"}, Before: []string{"", "unfold"}})
	if after, elsewhere := offered(t, l, "Leaf", trail{tactic: "unfold"}, "trick"), offered(t, l, "Leaf", trail{tactic: "other"}, "trick"); after == nil || elsewhere != nil {
		t.Errorf("after the same tactic %q, and after another %q", after, elsewhere)
	}
}

func TestPredictionIsChargedOnlyWhileTheRunnerWaits(t *testing.T) {
	at := func(start, end int64) Period { return Period{time.Unix(start, 0), time.Unix(end, 0)} }
	accounts := &trials{predictions: []Period{at(0, 2), at(3, 4), at(5, 9)}}
	accounts.chargePredictions(at(1, 6))
	if accounts.chargePredictions(at(8, 20)); accounts.outcome.Prediction != 4*time.Second {
		t.Errorf("charged %v", accounts.outcome.Prediction)
	}
}
