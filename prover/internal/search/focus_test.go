package search

import (
	"testing"
	"time"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

// focusing returns a search whose conjecture has no move left, and a function that adds a branch with
// the log-odds that it serves.
func focusing(t *testing.T) (*best, func(odds float64, left ...proof.Goal) *branch) {
	t.Helper()
	g := &table{odds: map[string]float64{"a": 1}}
	b := newBest(g.trials(t.Context()), g, named("root"))
	b.visit(b.root, nil)
	b.next(b.root.agenda)
	b.root.agenda.take()
	return b, func(odds float64, left ...proof.Goal) *branch {
		br, _ := b.grow(b.root, &option{Move: movesOf(map[string]float64{"a": odds})[0]}, left)
		return br
	}
}

func expectFocus(t *testing.T, b *best, when string, want *vertex) {
	t.Helper()
	if _, next := b.focus(b.root, nil); next != want {
		t.Errorf("%s it goes to %+v", when, next)
	}
}

func TestFocusSharesTimeByTheChancesOfBranches(t *testing.T) {
	b, grow := focusing(t)
	likely, unlikely := grow(-4, named("x"), named("y")), grow(-6, stating("Tall a"))
	x, y := likely.left[0], likely.left[1]
	x.spent, y.spent = 0.08, 0.05
	expectFocus(t, b, "while the likely branch has had under nine times as much,", y)
	y.spent = 0.1
	expectFocus(t, b, "after that", unlikely.left[0])
	grow(-3, named("x"), named("y"))
	expectFocus(t, b, "once a likelier move has led to the first,", x)
}

func TestFocusPutsOffABranchWithTheIdeaOfALikelierOne(t *testing.T) {
	b, grow := focusing(t)
	first, twin, other := grow(-4, stating("Tall a")), grow(-4.1, stating("Tall (a b)")), grow(-4.5, stating("Wide a"))
	first.left[0].spent = 1
	expectFocus(t, b, "after the likeliest branch", other.left[0])
	other.left[0].spent = 1
	expectFocus(t, b, "after both ideas", twin.left[0])
}

func TestFocusRunsAMoveAgainOnceTheBranchesHaveHadTheirTime(t *testing.T) {
	b, grow := focusing(t)
	goal := grow(-2, named("x")).left[0]
	b.add(b.root, movesOf(map[string]float64{"slow": -4}), nil)
	b.next(b.root.agenda)
	slow := b.root.agenda.take()
	b.retry(b.root.agenda, slow)
	expectFocus(t, b, "at first", goal)
	goal.spent = 0.2
	expectFocus(t, b, "after a while", nil)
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

func TestFocusDoesNotNeglectTheConjuncts(t *testing.T) {
	b, grow := focusing(t)
	b.root.goal = stating(`/\ (Tall a) (Wide a)`)
	other, parts := grow(-2, named("x")), grow(-9, stating("Tall a"), stating("Wide a"))
	expectFocus(t, b, "while no move strips the goal,", other.left[0])
	parts.move.Kind, parts.left[1].spent = tactic.Stripping, 0.001
	expectFocus(t, b, "once one does,", parts.left[0])
}

func TestUntriedLemmasGetHalfOfTheTime(t *testing.T) {
	g := &table{odds: map[string]float64{"a": 1}}
	b := newBest(g.trials(t.Context()), g, named("root"))
	b.addLemmaSearch(&guessing{table: g})
	w := b.seeker.lemmas
	expect := func(when string, want bool) {
		if b.areLemmasDue() != want {
			t.Errorf("%s, that they are due is %v", when, !want)
		}
	}
	expect("at first", false)
	b.root.spent = 1 + focusAfter
	expect("after a second", true)
	w.tasks[0].turns, w.tasks[0].search = 2, b
	w.tasks = append(w.tasks, &task{share: 0.01})
	expect("with only a large guess", false)
	w.tasks = append(w.tasks, &task{share: 1})
	expect("with a small one", true)
	b.seeker.spent = 0.51
	expect("with their half spent", false)
}
