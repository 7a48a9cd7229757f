package search

import (
	"math"
	"testing"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

func TestAGoalKnowsHowLongThoseAboveItHaveResisted(t *testing.T) {
	g := &table{odds: map[string]float64{"a": 1}}
	b := newBest(g.trials(t.Context()), g, named("root"))
	grow := func(from *vertex, kind tactic.Kind, left ...proof.Goal) *branch {
		b.visit(from, nil)
		br, _ := b.grow(from, &option{Move: Move{Kind: kind, Text: "a"}}, left)
		return br
	}
	reworded := grow(b.root, tactic.Simplifying, named("x"))
	cases := grow(reworded.left[0], tactic.Inducting, named("y"), named("z"))
	inCase := grow(cases.left[0], tactic.Simplifying, named("w"))
	b.root.spent, reworded.left[0].spent, cases.left[0].spent, inCase.left[0].spent = 5, 3, 1, 0.25
	for _, c := range []struct {
		br      *branch
		feature string
		seconds float64
	}{
		{reworded, "resisted above the only goal", 5 - 3},
		{cases, "resisted above one of several by induction", 5 - 1},
		{inCase, "resisted above the only goal", 1 - 0.25},
		{inCase, "resisted elsewhere", 5 - 1},
	} {
		got := 0.0
		for _, value := range b.historyIn(nil, c.br, c.br.left[0]) {
			if value.Feature.String() == c.feature {
				got = float64(value.X)
			}
		}
		if want := math.Log1p(100*c.seconds) / 2; math.Abs(got-want) > 1e-4 {
			t.Errorf("%s is %v at %s, want %v", c.feature, got, c.br.left[0].goal.Conclusion.Name, want)
		}
	}
}
