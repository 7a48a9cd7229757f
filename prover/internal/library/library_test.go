package library

import (
	"strings"
	"testing"

	"tacticd/holmake/term"
	"tacticd/prover/internal/provertest"
)

func goalOf(text string) term.Goal { return term.Goal{Conclusion: provertest.Read(text)} }

func wood() *Library {
	l := New()
	for _, line := range []string{
		`Graft_def: /\ (= (Graft a Leaf) a) (= (Graft a (Fork l r)) (Fork (Graft a l) r))`,
		`Spin_def: = (Spin t) (Spin (Fork t t))`,
		`Other_thm: = (Other t) t`,
	} {
		name, statement, _ := strings.Cut(line, ": ")
		l.Add(&Theorem{Name: name, Statement: goalOf(statement), Usable: true})
	}
	return l
}

func TestPremisesFollowTheGoal(t *testing.T) {
	for goal, want := range map[string]string{"= (Graft x Leaf) y": "Graft_def", "P (Other x)": "Other_thm", "P (Spin x)": "Spin_def"} {
		best := wood().Premises(goalOf(goal), 64, Evidence{}, provertest.Outline).Ranked[ToRewrite][0]
		if best.Name != want || best.Loops != (want == "Spin_def") || best.Features[Rewrites] == 0 {
			t.Errorf("for %s: %s, with %v", goal, best.Name, best.Features)
		}
	}
}

func TestAnUnusableTheoremIsNoPremise(t *testing.T) {
	l := wood()
	l.Analyse()
	l.Add(&Theorem{Name: "Other_thm", Statement: goalOf("= (Other t) t")})
	for _, th := range l.Premises(goalOf("P (Other x)"), 64, Evidence{}, provertest.Outline).Ranked[ToProve] {
		if th.Name == "Other_thm" {
			t.Error("it is ranked")
		}
	}
}

func TestTheVariableThatIsTakenApartComesFirst(t *testing.T) {
	l := wood()
	l.Analyse()
	if got := l.Variables(goalOf("= (Graft a b) (Fork a b)")); len(got) != 2 || got[0].Name != "b" {
		t.Errorf("%v", got)
	}
}
