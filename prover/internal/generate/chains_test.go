package generate

import (
	"slices"
	"strings"
	"testing"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/provertest"
	"tacticd/prover/internal/search"
)

// chained returns the moves for a goal over some theorems, with those that are listed later.
func chained(t *testing.T, goal string, path search.Path) (texts []string) {
	l := toy()
	for name, statement := range map[string]string{
		"climb":     `! a (! b (! c (==> (/\ (< a b) (< b c)) (< a c))))`,
		"spin":      `! a (==> (< 0 a) (Triple (Spin a)))`,
		"turn":      `! a (! b (==> (/\ (Triple (Spin b)) (< 1 a)) (= (DIV a b) (Spin a))))`,
		"Tame_def":  `! f (= (Tame f) (< 0 (Total f 1)))`,
		"Total_def": `! f (! n (= (Total f n) (f n)))`,
	} {
		l.Add(&library.Theorem{Name: "toyTheory." + name, Statement: term.Goal{Conclusion: provertest.Typed(statement)}, Usable: true, Near: true})
	}
	assumed, wanted := formula.Hypotheses(provertest.Typed(goal))
	goalLeft := term.Goal{Assumptions: assumed, Conclusion: wanted}
	for _, m := range listed(source(t, l, wanted, useDefinitions, useFurther), goalLeft, path) {
		texts = append(texts, unqualified.Replace(m.Text))
	}
	return texts
}

func TestRulesAreAppliedAtWhatIsAssumed(t *testing.T) {
	for _, c := range []struct {
		goal, last, move string
		wanted           bool
	}{
		{"==> (< x (Spin y)) (< x z)", "", "Q.ISPECL_THEN [‘x’, ‘Spin y’, ‘z’] irule climb >> rw []", true},
		{"==> (< 0 x) (==> (< x y) (Triple (Spin y)))", "", "metis [spin, climb]", true},
		{"==> (< 0 x) (< (Spin x) y)", "", "drule_all spin >> rw []", true},
		{"==> (Triple (Spin x)) (==> (< 0 x) (< (Spin x) y))", "", "drule_all spin >> rw []", false},
		{"==> (< 0 y) (< (DIV (SUC x) y) z)", "", "Q.ISPECL_THEN [‘SUC x’, ‘y’] mp_tac turn >> impl_tac >> rw [spin]", true},
		{"==> (< 0 y) (==> (< 1 x) (==> (< z (Spin x)) (< z (DIV x y))))", "", "sg ‘x DIV y = Spin x’", true},
		{"==> (= (DIV x y) z) (< z (DIV x y))", "sg ‘x DIV y = z’", "pop_assum SUBST1_TAC", true},
		{"==> (= (DIV x y) z) (< z (DIV x y))", "rw []", "pop_assum SUBST1_TAC", false},
		{
			"==> (~ (= (Flip l) NIL)) (< 0 (Size (Flip l)))", "",
			"‘∃r1 r2. Flip l = r1 :: r2’ by metis [listTheory.list_nchotomy] >> rw [Size_def]", true,
		},
		{"Tame k", "", "rw [Tame_def, Total_def]", true},
	} {
		if got := chained(t, c.goal, search.Path{Last: c.last}); slices.Contains(got, c.move) != c.wanted {
			t.Errorf("for %s, %q is wanted: %v; there are\n%s", c.goal, c.move, c.wanted, strings.Join(got, "\n"))
		}
	}
}

func TestARepeatedRunIsOneMove(t *testing.T) {
	l := forest()
	for i, want := range [][]string{nil, {"open >> tidy >> close"}} {
		l.Add(&library.Theorem{
			Name: strings.Repeat("p", i+1), Statement: term.Goal{Conclusion: read("x")}, Near: true,
			Tactics: []string{"open", "tidy", "close"}, Before: []string{"", "open", "tidy"},
		})
		if got := offered(t, l, "Leaf", search.Path{}, "open >>"); !slices.Equal(got, want) {
			t.Errorf("after %d proofs there are %q", i+1, got)
		}
	}
}
