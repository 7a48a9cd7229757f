package search

import (
	"cmp"
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// Conjecturer is where a search gets lemmas to prove. Its own moves are few, and quick to list.
type Conjecturer interface {
	Source
	// Lemmas returns new ones for a goal at which a search is stuck.
	Lemmas(stuck term.Goal, path Path, until time.Time) []Lemma
}

// Lemma is a guess that has passed its tests.
type Lemma struct {
	Text   string  // a tactic that leaves the lemma, and then the goal with the lemma assumed
	Size   float64 // of the part that it rewrites, in constants and variables
	Known  bool    // an earlier search has proved it
	Proved func()  // is called if it is
}

// addLemmaSearch makes that one branch of the conjecture. Another will be the conjecture with the lemmas
// that have been proved. Both get time as any branch does.
func (b *best) addLemmaSearch(conjecturer Conjecturer) {
	b.visit(b.root, nil)
	w := &lemmaSearch{Trials: b.Trials, conjecturer: conjecturer, goal: b.root.goal, seen: map[uint64]bool{}}
	w.tasks = []*task{{share: 1}}
	b.seeker = &vertex{goal: w.goal, lemmas: w, spent: firstTurn.Seconds()}
	b.graft(b.seeker, "search for lemmas")
}

// areLemmasDue reports whether their search is behind with what it has not tried at all. Its rate falls
// with each turn, as any goal's does, though the first few only prepare the one that succeeds.
func (b *best) areLemmasDue() bool {
	const share = 0.5 // of the time
	v := b.seeker
	return v != nil && !v.dead && v.spent < share*(b.root.spent-focusAfter) && v.lemmas.hasNews()
}

// graft makes a vertex the one goal of a new branch of the conjecture.
func (b *best) graft(v *vertex, feature string) *branch {
	v.path, v.features, v.family, v.source = b.root.path, b.root.features, &family{}, v
	v.entry = append(score.Vector{score.Is(feature, 1)}, b.root.context...)
	v.estimate = b.Model.Goal(v.features, v.entry)
	br := &branch{from: b.root, left: []*vertex{v}, next: v, key: term.HashText(feature), luck: b.luck()}
	br.idea = br.key
	v.parents = []*branch{br}
	b.root.branches = append(b.root.branches, br)
	b.log.vertex(v)
	return br
}

// seekLemmas gives their search one turn.
func (b *best) seekLemmas(v *vertex) {
	w, start := v.lemmas, time.Now()
	k := w.next()
	if k == nil {
		v.dead = true
		return
	}
	found := w.turn(k)
	charge(v, v.parents, time.Since(start))
	switch {
	case found == nil:
	case k == w.tasks[0]:
		v.proof = assemble(w.proved, found)
		b.settle(v.parents[0])
	case w.accept(k, found):
		if w.helped != nil {
			w.helped.dead = true
		}
		w.helped = &vertex{goal: w.goal}
		b.graft(w.helped, "with lemmas").lemmas = w.proved
	}
}

// lemmaSearch proves lemmas. Each that is proved becomes an assumption of the goal, and of later lemmas.
type lemmaSearch struct {
	*Trials
	conjecturer Conjecturer
	goal        proof.Goal    // the conjecture, with the proved lemmas assumed
	helped      *vertex       // that goal, in the search with all moves
	proved      []proof.Proof // steps that each lack their second branch
	tasks       []*task       // the conjecture first
	seen        map[uint64]bool
}

var (
	provedLemmas  = score.Named("lemmas proved")
	untriedLemmas = score.Named("lemmas untried")
	unusedLemmas  = score.Named("lemmas unused")
)

// history appends the features of how it goes.
func (w *lemmaSearch) history(history score.Vector) score.Vector {
	untried := 0
	for _, k := range w.tasks[1:] {
		if k.search == nil {
			untried++
		}
	}
	return history.With(logCount(provedLemmas, len(w.proved)), logCount(untriedLemmas, untried),
		logCount(unusedLemmas, len(w.proved)-w.tasks[0].known))
}

// task is a lemma that is not proved yet, or the conjecture.
type task struct {
	Lemma
	share  float64 // of the time, against 1 for the conjecture
	search *best
	known  int        // how many lemmas were proved when that began
	after  proof.Goal // the conjecture with those and this
	spent  time.Duration
	turns  int
	idle   bool // that search has nothing left to try
}

const (
	firstTurn    = 25 * time.Millisecond // most lemmas take one induction, which takes less
	mostLemmas   = 24                    // each slows the simplifier down
	largestStuck = 2000                  // nodes
	mostStuck    = 6                     // goals that lemmas are guessed for after one turn
)

// shareOf favours a small lemma, which is likelier to be proved and to serve, and a known one most.
// One that was guessed for another lemma may serve only that.
func shareOf(lemma Lemma, parent *task) float64 {
	const usualSize, known = 4, 2
	share := min(1, usualSize*usualSize/(lemma.Size*lemma.Size))
	if lemma.Known {
		share = known
	}
	if parent.Text != "" {
		share *= 0.5 + 0.4*min(parent.share, 1)
	}
	return share
}

// hasNews reports whether the conjecture or a small lemma has still to be tried with all that is proved.
func (w *lemmaSearch) hasNews() bool {
	const small, looks = 0.2, 2 // a share, and the turns in which the conjecture shows where it sticks
	conjecture := w.tasks[0]
	return conjecture.turns < looks && !conjecture.idle || slices.ContainsFunc(w.tasks, func(k *task) bool {
		return k.share >= small && (k.search == nil || k.known < len(w.proved))
	})
}

// next returns the task whose turn it is. New lemmas count for much: they may be all that it lacked.
func (w *lemmaSearch) next() (next *task) {
	due := func(k *task) float64 {
		if k.search != nil && k.known < len(w.proved) {
			return (k.spent/3 + firstTurn).Seconds() / k.share
		}
		return (k.spent + firstTurn).Seconds() / k.share
	}
	for i, k := range w.tasks {
		if k.idle && k.known == len(w.proved) || i > 0 && len(w.proved) == mostLemmas {
			continue
		}
		if next == nil || due(k) < due(next) {
			next = k
		}
	}
	return next
}

// turn gives a task some time, and guesses lemmas where it is then stuck.
func (w *lemmaSearch) turn(k *task) *proof.Proof {
	start := time.Now()
	defer func() { k.spent += time.Since(start) }()
	k.turns++
	if k.search == nil || k.known < len(w.proved) {
		goal := w.goal
		if k != w.tasks[0] {
			step := w.Run(Job{Goal: goal, Tactic: k.Text, Limit: time.Second})[0]
			if step.Verdict != Applied || len(step.Left) != 2 {
				w.drop(k)
				return nil
			}
			goal, k.after = step.Left[0], step.Left[1]
		}
		k.search, k.known = newBest(w.Trials, w.conjecturer, goal), len(w.proved)
	}
	k.idle = !k.search.run(firstTurn + k.spent/4)
	if k.search.root.proof != nil {
		return k.search.root.proof
	}
	until := time.Now().Add(min(2*firstTurn+k.spent/4, time.Until(w.deadline)))
	for _, stuck := range w.stuck(k.search) {
		for _, lemma := range w.conjecturer.Lemmas(stuck.goal.Goal, stuck.path, until) {
			w.tasks = append(w.tasks, &task{Lemma: lemma, share: shareOf(lemma, k)})
		}
		if time.Now().After(until) {
			break
		}
		w.seen[stuckKey(stuck.goal.Goal)] = true
	}
	return nil
}

// stuckKey identifies a goal without its quantified assumptions, and so whatever lemmas it has.
func stuckKey(goal term.Goal) uint64 {
	goal.Assumptions = slices.DeleteFunc(slices.Clone(goal.Assumptions), func(t *term.Term) bool {
		_, _, quantified := t.Binder("!")
		return quantified
	})
	return content(goal)
}

// stuck returns the nearest new goals of a search that the simplifier has left open.
func (w *lemmaSearch) stuck(b *best) []*vertex {
	var open []*vertex
	for _, s := range b.vertices {
		if s.proof == nil && !s.refuted && s.goal.Size() <= largestStuck && (s.path.Simplified || s == b.root) &&
			!w.seen[stuckKey(s.goal.Goal)] {
			open = append(open, s)
		}
	}
	distance := func(s *vertex) int {
		if s.path.Inducted || s.path.Depth == 0 {
			return s.path.Depth
		}
		return s.path.Depth + 1 // what a mere split leaves is mostly the conjecture again
	}
	slices.SortFunc(open, func(a, b *vertex) int {
		return cmp.Or(
			distance(a)-distance(b),
			a.goal.Conclusion.Size()-b.goal.Conclusion.Size(),
			cmp.Compare(a.goal.Hash(), b.goal.Hash()),
		)
	})
	return open[:min(len(open), mostStuck)]
}

func (w *lemmaSearch) drop(k *task) {
	w.tasks = slices.DeleteFunc(w.tasks, func(other *task) bool { return other == k })
}

// accept assumes a lemma from now on, unless the simplifier alone has proved it, and so needs none.
func (w *lemmaSearch) accept(k *task, found *proof.Proof) bool {
	w.drop(k)
	if closer := k.search.root.closer; len(found.Next) == 0 && w.steps[found.Tactic] == nil &&
		closer.move.Kind == tactic.Simplifying {
		return false
	}
	k.Proved()
	w.proved = append(w.proved, proof.Proof{Goal: w.goal, Tactic: k.Text, Next: []*proof.Proof{found}, Many: true})
	w.goal = k.after
	return true
}

// assemble puts lemmas before a proof that assumes them.
func assemble(lemmas []proof.Proof, rest *proof.Proof) *proof.Proof {
	for _, step := range slices.Backward(lemmas) {
		step.Next = []*proof.Proof{step.Next[0], rest}
		rest = &step
	}
	return rest
}
