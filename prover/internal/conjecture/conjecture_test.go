package conjecture

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/provertest"
	"tacticd/prover/internal/refute"
)

// guesser reads a goal with its assumptions before its conclusion, and gives it its own functions.
func guesser(text string) (*Guesser, term.Goal) {
	definitions := definition.NewIndex(func(string) bool { return true })
	for _, th := range provertest.Theorems {
		definitions.Add(th[0], term.Goal{Conclusion: provertest.Typed(th[1])}, false)
	}
	whole := provertest.Typed(text)
	var goal term.Goal
	if goal.Conclusion = whole; formula.Head(whole).Is("==>") {
		goal.Assumptions, goal.Conclusion = formula.Hypotheses(whole)
	}
	var functions []*term.Term
	whole.Walk(func(t *term.Term) {
		if t.Kind == term.Constant && t.Theory == "toy" && !formula.Among(t, functions) {
			functions = append(functions, t)
		}
	})
	return New(definitions, refute.New(definitions), goal, functions, functions), goal
}

func texts(terms []*term.Term) (all []string) {
	for _, t := range terms {
		all = append(all, formula.Text(t))
	}
	return all
}

func later() time.Time { return time.Now().Add(time.Minute) }

func TestEquationsUnblockAGoal(t *testing.T) {
	for stuck, want := range map[string]string{
		"= (Flip (Glue (Flip l) (CONS h NIL))) (CONS h l)": "∀xs ys. Flip (Glue xs ys) = Glue (Flip ys) (Flip xs)",
		"= (Pour l (CONS h NIL)) (Glue (Flip l) k)":        "∀xs ys. Pour xs ys = Glue (Flip xs) ys",
		"= (Size (Glue l k)) (Size (Glue k l))":            "∀xs ys. Size (Glue xs ys) = Size xs + Size ys",
		"= (Glue (Glue l k) NIL) j":                        "∀xs ys zs. Glue (Glue xs ys) zs = Glue xs (Glue ys zs)",
	} {
		g, goal := guesser(stuck)
		if got := texts(g.Equations(goal, later())); !slices.Contains(got, want) {
			t.Errorf("for %s: %q lacks %q", stuck, got, want)
		}
		if again := g.Equations(goal, later()); again != nil {
			t.Errorf("for %s, again: %v", stuck, again)
		}
	}
}

func TestAFactMayHaveADeniedPremise(t *testing.T) {
	g, goal := guesser("==> (~ (= l NIL)) (~ (= (Flip l) NIL))")
	if got := g.Facts(goal); len(got) != 1 {
		t.Errorf("%q", texts(got))
	}
}

func TestNoEquationUndoesADefinition(t *testing.T) {
	g, goal := guesser("= (Glue (Flip l) (CONS h NIL)) k")
	if got := g.Equations(goal, later()); got != nil {
		t.Errorf("%v", got)
	}
}

func TestAGoalIsGeneralised(t *testing.T) {
	for stuck, want := range map[string]string{
		"==> (= (Flip (Flip l)) l) (= (Flip (Glue (Flip l) (CONS h NIL))) (CONS h l))": "∀xs x. Flip (Glue xs [x]) = x :: Flip xs",
		"==> (< n 7) (= (Size (Flip (Pour l k))) (Size (Pour l k)))":                   "∀xs. Size (Flip xs) = Size xs",
	} {
		g, goal := guesser(stuck)
		if got := texts(g.Generalisations(goal)); !slices.Contains(got, want) {
			t.Errorf("for %s: %q lacks %q", stuck, got, want)
		}
	}
	if g, goal := guesser("= (Flip l) l"); g.Generalisations(goal) != nil {
		t.Error("a false goal is generalised")
	}
}

func TestAWitnessPassesItsTests(t *testing.T) {
	g, goal := guesser("? k (= (Flip k) (CONS h l))")
	if got := texts(g.Witnesses(goal, later())); len(got) == 0 || got[0] != "Flip (h :: l)" {
		t.Errorf("%q", got)
	}
}

func TestAMeasureFallsAtEachCall(t *testing.T) {
	for calls, want := range map[string]string{
		"! a (! b (==> (< a b) (r (, (+ a 2) (+ b 1)) (, a b))))":                                       "[b − a]",
		"/\\ (! a (! b (==> (< 0 b) (r (, a (- b 1)) (, a b))))) (! a (! b (r (, a 9) (, (SUC a) b))))": "[a b]",
		"! a (! b (r (, b a) (, a b)))":                                                                 "",
	} {
		g, goal := guesser("? r (/\\ (WF r) (" + calls + "))")
		got := ""
		if measures := g.Measures(goal, later()); measures != nil {
			got = fmt.Sprint(measures[0].Numbers)
		}
		if got != want {
			t.Errorf("for %s: %q, want %q", calls, got, want)
		}
	}
}
