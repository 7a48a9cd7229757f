package search

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// By their rates, a long search opens ever more goals and gives each only its first few moves. That
// finds a proof of quick steps, but seldom one with a hard step. So most of its time goes by another
// rule, after Levin: a move or a branch gets time in proportion to the chance that the proof goes by
// it, however long it resists.
const (
	focusAfter = 0.1  // seconds, until which rates alone decide
	focusShare = 0.7  // of the time after that
	focusWait  = 0.02 // seconds that a new branch counts as having had, so that few are begun
	// spread is over how many stretches, each as long as all before it, a branch's chance is spread.
	// A move has all of its own within its limit.
	spread   = 3
	progress = 3 // times a branch's chance is added to it, by the share of its goals that are proved
)

// A branch seldom serves where a likelier one does not, and least of all one with the same idea. Its
// chance is divided by these powers of its rank among all, and among those.
const (
	amongAll   = 0.3
	amongTwins = 1.5
)

// step descends from the root once, by whichever rule is due.
func (b *best) step() bool {
	if b.areLemmasDue() {
		b.pending = b.seeker
		return true
	}
	before := b.root.spent
	if b.focused < focusShare*(before-focusAfter) && b.descend(b.focus, b.root, nil) {
		b.focused += b.root.spent - before
		return true
	}
	return b.descend(b.byRates, b.root, nil)
}

// focus is the rule that takes whatever has had the least time for its chance, and in a branch the
// goal that has had the least.
func (b *best) focus(v *vertex, except []*branch) (chosen *branch, next *vertex) {
	soonest := math.Inf(1)
	if o := b.next(v.agenda); o != nil {
		soonest = 1 / o.Rate()
	}
	for _, br := range b.promising(v) {
		spent, least := focusWait, br.next
		for _, goal := range br.left {
			if goal.proof == nil {
				if spent += goal.spent; goal.spent < least.spent {
					least = goal
				}
			}
		}
		if due := spread * spent / br.chance; due < soonest && !slices.Contains(except, br.branch) {
			soonest, chosen, next = due, br.branch, least
		}
	}
	return chosen, next
}

// prospect is a branch with the chance that the proof goes by it.
type prospect struct {
	*branch
	chance float64
}

// promising returns those of a goal's branches that are of use.
func (b *best) promising(v *vertex) []prospect {
	var histories [tactic.Kinds]score.Vector
	useful := make([]prospect, 0, len(v.branches))
	for _, br := range v.branches {
		if !b.weighBranch(br) {
			continue
		}
		if br.estimate == nil { // no move has made it: it seeks lemmas, or assumes them
			useful = append(useful, prospect{br, br.hope * score.BranchWorth * br.luck})
			continue
		}
		if histories[br.kind] == nil {
			histories[br.kind] = v.agenda.history(nil, br.kind)
		}
		useful = append(useful, prospect{br, b.Model.Serve(*br.estimate, histories[br.kind]) * br.luck * br.advance()})
	}
	slices.SortFunc(useful, func(x, y prospect) int { return cmp.Compare(y.chance, x.chance) })
	for i, br := range useful {
		rank := 1.0
		for _, better := range useful[:i] {
			if better.idea == br.idea {
				rank++
			}
		}
		useful[i].chance *= math.Pow(rank, -amongTwins) * math.Pow(float64(i+1), -amongAll)
	}
	if i := slices.IndexFunc(useful, prospect.partsAConjunction); i >= 0 {
		useful[i].chance = max(useful[i].chance, partingChance)
	}
	return useful
}

// partingChance is the least that one branch has whose goals are the conjuncts. Hardly any proof
// does without them, and each that is proved is progress to show.
const partingChance = 0.3

func (br *branch) partsAConjunction() bool {
	_, _, isConjunction := br.from.goal.Conclusion.Binary(`/\`)
	return isConjunction && len(br.left) > 1 && br.move.Kind == tactic.Stripping
}

// advance is the factor on a branch's chance for those of its goals that are proved.
func (br *branch) advance() float64 { return 1 + progress*float64(br.proved())/float64(len(br.left)) }

// ideaOf identifies a split or an induction by that step, and any other move by the constants that it leaves.
func (b *best) ideaOf(br *branch, m *Move) uint64 {
	if m.Kind == tactic.Inducting || m.Kind == tactic.Splitting {
		for _, step := range slices.Backward(m.Tactic.Steps()) {
			if tactic.KindOf(step.Function()) == m.Kind {
				_, subject, _ := strings.Cut(step.String(), " ") // whatever the function is called
				return term.HashText(subject)
			}
		}
	}
	var all gist
	for _, v := range br.left {
		g := b.gists.of(v.goal.Terms()...)
		all.join(&g)
	}
	idea := uint64(m.Kind)
	if m.Kind == tactic.Stripping || m.Kind == tactic.Rewriting {
		idea = uint64(tactic.Simplifying)
	}
	for _, word := range all.constants {
		idea = term.Mix(idea, word)
	}
	return idea
}

// appraise has a branch judged by a move that has left it, unless an earlier one promises more.
func (b *best) appraise(br *branch, o *option) {
	if len(br.left) == 0 {
		return
	}
	largest := slices.MaxFunc(br.left, func(x, y *vertex) int { return x.goal.Size() - y.goal.Size() })
	estimate := b.Model.Branch(br.from.context, o.Features, largest.features)
	if br.estimate == nil || b.Model.Serve(estimate, nil) > b.Model.Serve(*br.estimate, nil) {
		br.estimate, br.kind, br.idea = &estimate, o.Kind, b.ideaOf(br, &o.Move)
	}
}
