package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// best is the scheduler. As in Monte Carlo tree search, each step descends from the root of a graph
// of goals. At each goal it takes whatever has the most hope for its cost: a move, a request for
// more moves, or a branch. It can stop and go on.
type best struct {
	*Trials
	source     Source
	vertices   map[uint64]*vertex
	families   map[atoms]*family
	root       *vertex
	leastLevel int           // of a tactic's limit
	age        time.Duration // for how long it has run
	tried      int
	seeker     *vertex // the search for lemmas, or nil
	pending    *vertex // that, once it has been chosen
	focused    float64 // seconds that have gone by focus
}

const (
	maxDepth    = 80 // found proofs are far shallower
	simplifying = tactic.Simplifying
)

// maxKept bounds the goals and moves of one search, and so its memory.
const maxKept = 250_000

// Best returns a proof of a goal, or nil. A search that has filled its memory starts again, with some
// choices made at random so that it goes another way.
func Best(t *Trials, source Source, conjecturer Conjecturer, goal proof.Goal) *proof.Proof {
	const restartExploration = 0.5
	for {
		b := newBest(t, source, goal)
		if conjecturer != nil {
			b.addLemmaSearch(conjecturer)
		}
		for b.run(time.Until(t.deadline)) && !t.Over() && !t.isFull() {
			if v := b.pending; v != nil {
				b.pending = nil
				b.seekLemmas(v)
			}
		}
		if b.root.proof != nil || t.Over() || !t.isFull() {
			t.latest = b
			return b.root.proof
		}
		t.release()
		t.Exploration = max(t.Exploration, restartExploration)
	}
}

func newBest(t *Trials, source Source, goal proof.Goal) *best {
	b := &best{Trials: t, source: source, vertices: map[uint64]*vertex{}, leastLevel: score.Level(t.LeastLimit)}
	b.families = map[atoms]*family{}
	b.root, _ = b.vertex(goal)
	b.root.path.Conjecture = goal.Conclusion
	b.root.features = b.gists.describe(goal.Goal, b.root.path)
	b.root.estimate = b.Model.Goal(b.root.features, nil)
	return b
}

// luck is 1 unless the search explores.
func (b *best) luck() float64 {
	if b.Exploration == 0 {
		return 1
	}
	return math.Exp(b.Exploration * rand.NormFloat64())
}

// run searches for some time, and reports whether there is more to try.
func (b *best) run(limit time.Duration) bool {
	start := time.Now()
	b.pace = pace{start.Add(-b.age), b.Tried - b.tried}
	over := false
	b.drive(b.step, func() bool {
		over = time.Since(start) > limit || b.isFull()
		return b.root.proof != nil || over || b.pending != nil
	})
	if b.root.proof == nil {
		b.drain(func() bool { return b.root.proof != nil })
	}
	b.age, b.tried = time.Since(b.pace.began), b.Tried-b.pace.tried
	return (over || b.pending != nil) && b.root.proof == nil
}

// visit lists a goal's first moves.
func (b *best) visit(v *vertex, above []*branch) {
	const glance = time.Millisecond / 3 // a small part of what the goal's first tactics will cost
	start := time.Now()
	moves, context := b.source.Moves(v.goal.Goal, v.path, start.Add(glance))
	if v.context = context; len(above) > 0 {
		v.context = above[len(above)-1].siblings(context)
	}
	v.agenda = &agenda{context: b.Model.Context(v.features, v.context), byText: map[string]*option{}, source: v.source}
	v.refuted = len(moves) == 0
	v.family.visited++
	b.add(v, moves, nil)
	charge(v, above, time.Since(start))
}

// rule returns a branch of a goal, other than some, and the goal in it to go on to. It returns nil
// for the goal's own moves.
type rule func(v *vertex, except []*branch) (*branch, *vertex)

// descend takes one step at or below a goal, and reports whether it found one to take.
func (b *best) descend(choose rule, v *vertex, above []*branch) bool {
	if v.lemmas != nil {
		b.pending = v
		return true
	}
	if v.agenda == nil {
		b.visit(v, above)
	}
	b.follow(v)
	v.visiting = true
	defer func() {
		b.refresh(v)
		v.visiting = false
	}()
	var barren []*branch
	for len(above) < maxDepth {
		chosen, next := choose(v, barren)
		if chosen == nil {
			break
		}
		b.noteHistory(chosen, next)
		if b.descend(choose, next, append(above, chosen)) {
			return true
		}
		barren = append(barren, chosen)
	}
	if b.next(v.agenda) == nil {
		v.dead = v.running == 0 && !slices.ContainsFunc(v.branches, (*branch).alive)
		return false
	}
	b.try(v, slices.Clone(above))
	return true
}

// byRates is the rule that takes whatever has the most hope for its cost, unless something is overdue.
func (b *best) byRates(v *vertex, except []*branch) (*branch, *vertex) {
	chosen, isDue := b.overdue(v)
	if !isDue || slices.Contains(except, chosen) {
		chosen = b.bestBranch(v, except)
	}
	if chosen == nil {
		return nil, nil
	}
	return chosen, chosen.next
}

func charge(v *vertex, above []*branch, spent time.Duration) {
	v.own += spent.Seconds()
	v.family.own += spent.Seconds()
	v.spent += spent.Seconds()
	for _, br := range above {
		br.from.spent += spent.Seconds()
	}
}

// try submits a goal's next move. Its expected cost is charged at once, and corrected later.
func (b *best) try(v *vertex, above []*branch) {
	a := v.agenda
	o := a.take()
	made := b.log.begin(v, o)
	a.tried++
	if o.More != nil {
		charge(v, above, b.ask(v, o, made))
		return
	}
	b.source.Revise(&o.Move)
	b.noteSteps(&o.Move)
	expected := time.Duration(o.Cost * float64(time.Second))
	charge(v, above, expected)
	v.running++
	job := Job{Goal: v.goal, Tactic: o.Text, Limit: score.Edges[o.limit], Recurs: o.Recurs, Theorems: o.Theorems}
	b.submitOnce(job, func(step Step) {
		v.running--
		charge(v, above, step.Time+overhead-expected)
		if step.Verdict == Skipped || step.Verdict == Unavailable || v.proof != nil {
			return
		}
		outcome, br := b.absorb(v, o, step)
		o.outcome = outcome
		v.family.note(o.Text, outcome)
		if outcome != score.TimedOut {
			v.handDown(o)
		}
		a.note(o.Kind, outcome, step.Time)
		if step.Time > 0 { // a result that was known has no time, and teaches nothing new
			if b.tallies[o.Text] == nil {
				b.tallies[o.Text] = &tally{}
			}
			b.tallies[o.Text].add(outcome, step.Time)
			b.source.Note(&o.Move, job, step)
			b.log.end(made, outcome, step.Time, br)
		}
		b.refresh(v)
		for _, br := range slices.Backward(above) {
			b.refresh(br.from)
		}
	})
}

// ask has a request list its moves, and returns how long that took. One that has run out of time comes back.
func (b *best) ask(v *vertex, o *option, made *attempt) time.Duration {
	start := time.Now()
	moves, finished := o.More(start.Add(score.Edges[o.limit]))
	b.add(v, moves, made)
	took, outcome := time.Since(start), score.Listed
	if !finished {
		b.retry(v.agenda, o)
		outcome = score.TimedOut
	}
	v.agenda.note(o.Kind, score.Branched, took)
	b.log.end(made, outcome, took, nil)
	return took
}

// absorb takes in what a move has done.
func (b *best) absorb(v *vertex, o *option, step Step) (score.Ending, *branch) {
	switch step.Verdict {
	case Late:
		b.retry(v.agenda, o)
		return score.TimedOut, nil
	case Applied:
		var isNew bool
		if o.branch, isNew = b.grow(v, o, step.Left); !isNew {
			return score.Repeated, nil
		} else if len(o.branch.left) == 0 {
			return score.Closed, o.branch
		}
		return score.Branched, o.branch
	}
	return score.Failed, nil
}
