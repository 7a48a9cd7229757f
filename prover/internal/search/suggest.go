package search

import (
	"cmp"
	"slices"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
)

// Suggest returns the most promising single tactics that do something to a goal, each with what it leaves.
func Suggest(t *Trials, source Source, goal proof.Goal) (steps []*proof.Proof) {
	const mostMoves = 200 // and requests, of which there is always another
	b := newBest(t, source, goal)
	b.visit(b.root, nil)
	var jobs []Job
	hopes := map[string]float64{} // a tactic also has those of the moves that start with it
	for i := 0; i < mostMoves && b.next(b.root.agenda) != nil; i++ {
		o := b.root.agenda.take()
		if o.More != nil {
			b.ask(b.root, o, nil)
			continue
		}
		hopes[o.Tactic.Steps()[0].String()] += o.Hope
		if len(o.Tactic.Steps()) == 1 {
			limit := score.Edges[max(o.limit, b.leastLevel+1)] // each has only the one turn
			jobs = append(jobs, Job{Goal: goal, Tactic: o.Text, Limit: limit, Recurs: o.Recurs, Theorems: o.Theorems})
		}
	}
	slices.SortStableFunc(jobs, func(x, y Job) int { return cmp.Compare(hopes[y.Tactic], hopes[x.Tactic]) })
	seen := map[uint64]bool{}
	for i, step := range t.Run(jobs...) {
		p := &proof.Proof{Goal: goal, Tactic: jobs[i].Tactic}
		var key uint64
		for _, left := range step.Left {
			p.Next = append(p.Next, &proof.Proof{Goal: left})
			key += left.Hash()
		}
		if step.Verdict != Applied || seen[key] {
			continue
		}
		seen[key] = true
		if len(step.Left) == 0 {
			steps = slices.Insert(steps, 0, p)
		} else {
			steps = append(steps, p)
		}
	}
	return steps
}
