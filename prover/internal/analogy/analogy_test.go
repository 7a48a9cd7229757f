package analogy

import (
	"strings"
	"testing"

	"tacticd/holmake/term"
	"tacticd/prover/internal/provertest"
)

// goal reads a conclusion, and assumptions after semicolons.
func goal(text string) (g term.Goal) {
	for i, part := range strings.Split(text, ";") {
		if i == 0 {
			g.Conclusion = provertest.Read(part)
		} else {
			g.Assumptions = append(g.Assumptions, provertest.Read(part))
		}
	}
	return g
}

func TestWhatStandsForAName(t *testing.T) {
	for _, c := range []struct{ old, now, words, want string }{
		{"= (Left a b) (Size a)", "= (Right x y) (Size x)", "Left a b Size other", "Right x y Size other"},
		{"= (Size a) b", "= (Size b) a", "a b", "b a"},
		{"! a (Tall a)", "! z (! y (Tall y))", "a", "y"},
		{"Tall a; Runs a s; Ends s", "Tall b; Other q; Ends t; Runs b t", "a s Ends", "b t Ends"},
		{"Tall a; Wide a", "Wide b; Tall b", "Tall Wide a", "Tall Wide b"}, // both goals have both
	} {
		m := Mapping{}.Align(goal(c.old), goal(c.now))
		var got []string
		for word := range strings.FieldsSeq(c.words) {
			got = append(got, m.Word(word, false))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("from %s to %s: %q, want %s", c.old, c.now, got, c.want)
		}
	}
}

func TestATermStandsForAVariableUnlessThatMayBeBound(t *testing.T) {
	typed := func(text string) term.Goal { return term.Goal{Conclusion: provertest.Typed(text)} }
	m := Mapping{}.Align(typed("Triple n"), typed("Triple (SUC m)"))
	if free, bound := m.Word("n", false), m.Word("n", true); free != "(SUC m)" || bound != "n" {
		t.Errorf("%s, and under a binder %s", free, bound)
	}
}

func TestAMappingOutlastsTheGoalsThatShowedIt(t *testing.T) {
	m := Mapping{}.Align(goal("Left a"), goal("Right x")).Align(goal("Tall b"), goal("Tall y"))
	if got := m.Word("Left", false) + m.Word("a", false) + m.Word("b", false); got != "Rightxy" {
		t.Error(got)
	}
}

func TestLikenessFallsWithEachDifference(t *testing.T) {
	printer := Printer{}
	first, before := printer.Of(goal("= (Left (Fork a b)) (Size a); Tall a")), 1.1
	for i, text := range []string{
		"= (Left (Fork x y)) (Size x); Tall x",
		"= (Left (Fork x y)) (Size x); Wide x",
		"= (Right (Fork x y)) (Size x); Wide x",
		"Odd x",
	} {
		other := printer.Of(goal(text))
		likeness := first.Likeness(&other)
		if likeness >= before || (likeness == 1) != (i == 0) {
			t.Errorf("%s has %v, after %v", text, likeness, before)
		}
		before = likeness
	}
}
