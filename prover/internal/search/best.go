package search

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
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
	root       *vertex
	leastLevel int           // of a tactic's limit
	age        time.Duration // for how long it has run
	tried      int
	pending    *vertex // the search for lemmas, if that has been chosen
}

const (
	maxDepth    = 40 // found proofs are far shallower
	simplifying = tactic.Simplifying
)

func tune(name string, x float64) float64 {
	if y, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return y
	}
	return x
}

var (
	// branchBias weighs a branch against a move. Their hopes are not quite of one kind: a branch's
	// goals must all be proved, but what is done for them is seldom all lost.
	branchBias = tune("T_BIAS", 1)
	// likeness says how far the goals of a branch stand or fall together: from 0, where their
	// chances multiply, to 1, where they count as one goal.
	likeness = tune("T_LIKE", 0.4)
)

func newBest(t *Trials, source Source, goal proof.Goal) *best {
	b := &best{Trials: t, source: source, vertices: map[uint64]*vertex{}, leastLevel: score.Level(t.LeastLimit)}
	b.root, _ = b.vertex(goal)
	b.root.path.Conjecture = goal.Conclusion
	b.root.features = b.gists.describe(goal.Goal, b.root.path)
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
	b.drive(func() bool { return b.descend(b.root, nil) }, func() bool {
		over = time.Since(start) > limit
		return b.root.proof != nil || over || b.pending != nil
	})
	if b.root.proof == nil {
		b.drain(func() bool { return b.root.proof != nil })
	}
	b.age, b.tried = time.Since(b.pace.began), b.Tried-b.pace.tried
	return (over || b.pending != nil) && b.root.proof == nil
}

// weighBranch returns a branch's hope for each second, and its open goal that has had the least.
// That is nil if the branch is of no use now.
func (b *best) weighBranch(br *branch) (rate float64, next *vertex) {
	open, state := 0.0, 1.0
	for _, v := range br.left {
		switch {
		case v.proof != nil:
		case v.dead || v.visiting:
			return 0, nil
		default:
			open++
			state += 1 + v.spent + float64(v.gains)
			if next == nil || v.spent < next.spent {
				next = v
			}
		}
	}
	if next == nil || state == br.weighed {
		return br.rate, next
	}
	var room [8]score.Value
	siblings := br.siblings(room[:0])
	all := score.Prospect{Hope: 1}
	for _, v := range br.left {
		if v.proof == nil {
			p := b.Model.Prove(v.estimate, v.history(siblings), v.spent)
			all.Hope *= p.Hope
			all.Cost += p.Cost
		}
	}
	all.Hope = math.Pow(all.Hope, math.Pow(open, -likeness))
	br.rate, br.weighed = branchBias*br.luck*all.Rate(), state
	return br.rate, next
}

// visit lists a goal's first moves.
func (b *best) visit(v *vertex, above []*branch) {
	start := time.Now()
	moves, context := b.source.Moves(v.goal.Goal, v.path)
	if v.context = context; len(above) > 0 {
		v.context = above[len(above)-1].siblings(context)
	}
	v.agenda = &agenda{context: b.Model.Context(v.features, v.context), byText: map[string]*option{}}
	v.refuted = len(moves) == 0
	b.add(v, moves, nil)
	charge(v, above, time.Since(start))
}

// descend takes one step at or below a goal, and reports whether it found one to take.
func (b *best) descend(v *vertex, above []*branch) bool {
	if v.lemmas != nil {
		b.pending = v
		return true
	}
	if v.agenda == nil {
		b.visit(v, above)
	}
	b.imitate(v)
	v.visiting = true
	defer func() { v.visiting = false }()
	var barren []*branch
	for len(above) < maxDepth {
		chosen, next := b.bestBranch(v, barren)
		if chosen == nil {
			break
		}
		v.rate = chosen.rate / chosen.luck
		b.log.descent(chosen, next)
		if b.descend(next, append(above, chosen)) {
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

// bestBranch returns the one that promises more than any move, with its goal to work on.
func (b *best) bestBranch(v *vertex, except []*branch) (chosen *branch, next *vertex) {
	most := -1.0
	if o := b.next(v.agenda); o != nil {
		most = o.Rate()
	}
	for _, br := range v.branches {
		if rate, goal := b.weighBranch(br); goal != nil && rate > most && !slices.Contains(except, br) {
			chosen, next, most = br, goal, rate
		}
	}
	return chosen, next
}

func charge(v *vertex, above []*branch, spent time.Duration) {
	v.spent += spent.Seconds()
	for _, br := range above {
		br.from.spent += spent.Seconds()
	}
}

// try submits a goal's next move. Its expected cost is charged at once, and corrected later.
func (b *best) try(v *vertex, above []*branch) {
	a := v.agenda
	o := a.take()
	v.rate = o.Rate() / o.luck
	made := b.log.begin(v, o)
	a.tried++
	if o.More != nil {
		start := time.Now()
		b.add(v, o.More(), made)
		b.log.end(made, score.Listed, time.Since(start), nil)
		charge(v, above, time.Since(start))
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
		a.note(o.Kind, outcome, step.Time)
		if step.Time > 0 { // a result that was known has no time, and teaches nothing new
			if b.tallies[o.Text] == nil {
				b.tallies[o.Text] = &tally{}
			}
			b.tallies[o.Text].add(outcome, step.Time)
			b.source.Note(&o.Move, job, step)
			b.log.end(made, outcome, step.Time, br)
		}
	})
}

// absorb takes in what a move has done.
func (b *best) absorb(v *vertex, o *option, step Step) (score.Ending, *branch) {
	switch step.Verdict {
	case TimedOut:
		b.retry(v.agenda, o)
		return score.TimedOut, nil
	case Applied:
		br := b.grow(v, o, step.Left)
		if br == nil {
			return score.Repeated, nil
		} else if len(br.left) == 0 {
			return score.Closed, br
		}
		return score.Branched, br
	}
	return score.Failed, nil
}
