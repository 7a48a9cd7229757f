package search

import (
	"testing"
	"time"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
)

func TestFocusSharesTimeByTheHopeOfMoves(t *testing.T) {
	g := &table{odds: map[string]float64{"a": 1}}
	b := newBest(g.trials(t.Context()), g, named("root"))
	b.visit(b.root, nil)
	grow := func(hope float64, left ...proof.Goal) *branch {
		br, _ := b.grow(b.root, &option{Move: Move{Text: "a"}, Prospect: score.Prospect{Hope: hope}}, left)
		return br
	}
	likely, unlikely := grow(0.1, named("x"), named("y")), grow(0.01, stating("Tall a"))
	x, y := likely.left[0], likely.left[1]
	expect := func(when string, want *vertex) {
		t.Helper()
		if _, next := b.focus(b.root, nil); next != want {
			t.Errorf("%s it goes to %v", when, next.goal)
		}
	}
	x.spent, y.spent = 0.15, 0.1
	expect("while the likely branch has had under seven times as much,", y)
	y.spent = 0.2
	expect("after that", unlikely.left[0])
	grow(0.1, named("x"), named("y"))
	expect("once a second move has led to the first,", x)
}

func TestALongSearchGivesFocusItsShare(t *testing.T) {
	g := &endless{table: &table{odds: map[string]float64{"on": -1}, leads: map[string]string{}}}
	trials := g.trials(t.Context())
	trials.runner = g
	b := newBest(trials, g, named("root"))
	b.drive(b.step, func() bool { return b.root.spent > focusAfter/2 })
	if b.focused > 0 {
		t.Errorf("it has had %v s of the first %v", b.focused, b.root.spent)
	}
	b.drive(b.step, func() bool { return b.root.spent > 3*focusAfter })
	if b.focused == 0 || b.focused > focusShare*b.root.spent {
		t.Errorf("it has had %v s of %v", b.focused, b.root.spent)
	}
}

func TestLemmasAreSoughtWhenFocusHasNothingLeft(t *testing.T) {
	g := &table{odds: map[string]float64{"a": 1}}
	b := newBest(g.trials(t.Context()), g, named("root"))
	b.addLemmaSearch(&guessing{table: g})
	b.root.spent = 10 * focusAfter
	if b.run(time.Minute); b.pending == nil {
		t.Errorf("the search has ended after %q", g.tried)
	}
}
