package resolution

import (
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/provertest"
)

var theorems = []string{
	`refl: ! r (! x (Star r x x))`,
	`trans: ! r (! x (! y (! z (==> (/\ (Star r x y) (Star r y z)) (Star r x z)))))`,
	`single: ! r (! x (! y (==> (r x y) (Star r x y))))`,
	`left: ! x (! y (! z (==> (Step x y) (Step (App x z) (App y z)))))`,
	`right: ! x (! y (! z (==> (Step x y) (Step (App z x) (App z y)))))`,
	`det: ==> (/\ (Step x y) (Step x z)) (= y z)`,
	`assoc: = (Cat (Cat x y) z) (Cat x (Cat y z))`,
	`unit: = (Cat Nil x) x`,
	`comm: = (Plus x y) (Plus y x)`,
	`pick: = (Pick x y) (COND (Tall x) x y)`,
	`chars: Finite Univ`,
	`lists: ~ (Finite Univ)`,
	`detour: = Step Pace`,
	`cover: ! x (\/ (= x None) (? y (= x (Some y))))`,
}

func find(assumed []string, wanted string, limit time.Duration) *Finding {
	problem := Problem{Goal: term.Goal{Conclusion: provertest.Read(wanted)}}
	for _, text := range assumed {
		problem.Goal.Assumptions = append(problem.Goal.Assumptions, provertest.Read(text))
	}
	for _, line := range theorems {
		name, statement, _ := strings.Cut(line, ": ")
		problem.Premises = append(problem.Premises, Premise{Name: name, Statement: provertest.Read(statement)})
	}
	problem.Freeness = func(c *term.Term) (string, string) {
		if c.Is("Some") || c.Is("None") {
			return "injective", "distinct"
		}
		return "", ""
	}
	return Find(problem, time.Now().Add(limit))
}

func TestOnlyTheTheoremsThatAreNeededAreFound(t *testing.T) {
	for _, c := range []struct {
		assumed      []string
		wanted, want string
	}{
		{nil, `==> (! x (Tall x)) (? y (Tall (App y y)))`, ""},
		{[]string{`Step a b`, `Step c d`}, `Star Step (App a c) (App b d)`, "left right single trans"},
		{[]string{`Step a b`, `Step a c`, `Tall b`}, `Tall c`, "det"},
		{nil, `= (Cat (Cat (Cat Nil a) b) c) (Cat a (Cat b c))`, "assoc unit"},
		{[]string{`Tall (Plus a b)`}, `Tall (Plus b a)`, "comm"},
		{[]string{`Tall b`}, `Tall (Pick a b)`, "pick"},
		{[]string{`= (Look a) (Some b)`, `= (Look a) (Some c)`, `Tall b`}, `Tall c`, "injective"},
		{[]string{`= (Look a) (Some b)`}, `~ (= (Look a) None)`, "distinct"},
		{[]string{`! x (? y (/\ (Step x y) (Tall y)))`}, `? z (/\ (Star Step a z) (Tall z))`, "single"},
	} {
		found := find(c.assumed, c.wanted, time.Minute)
		if found == nil {
			t.Errorf("%s is not deduced from %q", c.wanted, c.want)
		} else if got := strings.Join(slices.Sorted(slices.Values(found.Theorems)), " "); got != c.want {
			t.Errorf("%s is deduced from %q", c.wanted, got)
		}
	}
}

func TestWhatDoesNotFollowIsNotDeduced(t *testing.T) {
	for wanted, assumed := range map[string][]string{
		`? y (! x (Step x y))`:  {`! x (? y (Step x y))`},
		`Star Step b a`:         {`Step a b`},
		`= (Cat a b) (Cat b a)`: nil,
		`Tall (Pick a b)`:       {`~ (Tall a)`},
		`Tall a`:                {`Tall None`, `! x (Tall (Some x))`}, // a is of another type, for all that is known
	} {
		if found := find(assumed, wanted, 30*time.Millisecond); found != nil {
			t.Errorf("%s is deduced from %q", wanted, found.Theorems)
		}
	}
}

func TestASearchEndsAtItsTime(t *testing.T) {
	if found := find([]string{`Step a b`}, `Star Step a b`, -time.Second); found != nil {
		t.Error(found)
	}
}
