package search

import (
	"strings"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// kinded gives the moves of a table the kinds that their names have.
type kinded struct{ *table }

func (g kinded) Moves(goal term.Goal, path Path, until time.Time) ([]Move, score.Vector) {
	moves, _ := g.table.Moves(goal, path, until)
	for i := range moves {
		moves[i].Kind = tactic.KindOf(moves[i].Text)
	}
	return moves, nil
}

func written(p *proof.Proof) string {
	if p == nil {
		return ""
	}
	var words []string
	p.Walk(func(step *proof.Proof) {
		if words = append(words, step.Tactic); step.Tactic == "" {
			words[len(words)-1] = "?" + step.Goal.Conclusion.Name
		}
	})
	return strings.Join(words, " ")
}

func TestAnOutlineIsLikelyClosesCasesAndLeavesNoFalseGoal(t *testing.T) {
	odds := map[string]float64{"induct": 0, "cases": -0.3, "rare_cases": -9, "guess": 1, "strip_tac": 0, "simp": 0}
	for name, c := range map[string]struct {
		leads map[string]string
		want  string
	}{
		"a split":            {map[string]string{"root cases": "easy hard"}, "cases simp ?hard"},
		"the likelier":       {map[string]string{"root cases": "easy hard", "root induct": "easy step more"}, "induct simp ?step ?more"},
		"a false goal":       {map[string]string{"root cases": "easy refutable"}, ""},
		"the next likeliest": {map[string]string{"root cases": "easy hard", "root induct": "easy step refutable"}, "cases simp ?hard"},
		"no case closed":     {map[string]string{"root induct": "hard harder"}, ""},
		"a guess":            {map[string]string{"root guess": "easy hard"}, ""},
		"an unlikely split":  {map[string]string{"root rare_cases": "easy hard"}, ""},
		"after stripping":    {map[string]string{"root strip_tac": "bare", "bare cases": "easy hard"}, "strip_tac cases simp ?hard"},
		"no split in a case": {map[string]string{"root induct": "easy step", "step cases": "easy hard"}, "induct simp ?step"},
	} {
		g := &table{odds: odds, leads: c.leads}
		g.leads["easy simp"] = ""
		trials := g.trials(t.Context())
		if Best(trials, kinded{g}, nil, named("root")) != nil || trials.Close() != nil {
			t.Fatalf("%s: the search has not simply failed", name)
		}
		got := trials.Outline(func(goal term.Goal) bool { return goal.Conclusion.Name != "refutable" })
		if written(got) != c.want {
			t.Errorf("%s: %q", name, written(got))
		}
	}
}
