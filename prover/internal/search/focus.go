package search

import (
	"math"
	"slices"
)

// By their rates, a long search opens ever more goals and gives each only its first few moves. That
// finds a proof of quick steps, but seldom one with a hard step. So part of its time goes by another
// rule: to the few branches whose moves had the most hope, however long those resist.
const (
	focusAfter    = 0.2  // seconds, until which rates alone decide
	focusShare    = 0.6  // of the time after that
	focusOwnShare = 0.4  // of the time at and below a goal other than the conjecture, for its own moves
	focusWait     = 0.05 // seconds that a new branch counts as having had, so that few are begun
)

// step descends from the root once, by whichever rule is due.
func (b *best) step() bool {
	before := b.root.spent
	if b.isFocused = b.focused < focusShare*(before-focusAfter); b.isFocused && b.descend(b.root, nil) {
		b.focused += b.root.spent - before
		return true
	}
	b.isFocused = false // rates also reach the search for lemmas, which no move has left
	return b.descend(b.root, nil)
}

// focus returns the branch that has had the least time for its promise, and the goal in it that has
// had the least. It returns nil for the goal's own moves.
func (b *best) focus(v *vertex, except []*branch) (chosen *branch, next *vertex) {
	if v != b.root && v.own < focusOwnShare*v.spent && b.next(v.agenda) != nil {
		return nil, nil
	}
	soonest := math.Inf(1)
	for _, br := range v.branches {
		if br.prior == 0 || slices.Contains(except, br) || !b.weighBranch(br) {
			continue
		}
		spent, least := focusWait, br.next
		for _, goal := range br.left {
			if goal.proof == nil {
				if spent += goal.spent; goal.spent < least.spent {
					least = goal
				}
			}
		}
		if due := spent / br.promise(); due < soonest {
			soonest, chosen, next = due, br, least
		}
	}
	return chosen, next
}

// promise is the hope of the moves that have led to a branch, and more as its goals are proved.
func (br *branch) promise() float64 {
	const progress = 3
	proved, all := float64(br.proved()), float64(len(br.left))
	return br.prior * (1 + progress*proved/all) / math.Sqrt(all-proved)
}
