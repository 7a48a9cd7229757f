package search

import (
	"slices"
	"time"

	"tacticd/prover/internal/proof"
)

// noteSteps remembers those of a move that has several.
func (t *Trials) noteSteps(m *Move) {
	steps := m.Tactic.Steps()
	if len(steps) < 2 || t.steps[m.Text] != nil {
		return
	}
	for _, step := range steps {
		var job Job
		job.Tactic, job.Theorems = step.Print()
		t.steps[m.Text] = append(t.steps[m.Text], job)
	}
}

const (
	tidyTime = 10 * time.Second // for all, which takes a fraction of that
	stepTime = 400 * time.Millisecond
)

// Tidy returns a proof, or the start of one, without the lemmas that it does not need, and with
// one tactic at each step. It follows Close.
func (t *Trials) Tidy(p *proof.Proof) *proof.Proof {
	if p == nil || t.err != nil {
		return p
	}
	t.afterwards(func() { p = t.expand(t.prune(p)) })
	return p
}

// afterwards runs tactics once the search has ended, and leaves them out of its accounts.
func (t *Trials) afterwards(work func()) {
	costs := t.Costs
	t.deadline, t.ended, t.Beside = time.Now().Add(tidyTime), false, nil
	work()
	t.Costs = costs
}

func (t *Trials) again(job Job, goal proof.Goal) Step {
	job.Goal, job.Limit, job.Again = goal, stepTime, true
	return t.Run(job)[0]
}

// prune drops lemmas, from the last to the first, where what follows runs as well without them.
func (t *Trials) prune(p *proof.Proof) *proof.Proof {
	if _, isLemma := p.Lemma(); !isLemma {
		return p
	}
	rest := t.prune(p.Next[1])
	if without := t.replay(rest, p.Goal); without != nil {
		return without
	}
	return &proof.Proof{Goal: p.Goal, Tactic: p.Tactic, Next: []*proof.Proof{p.Next[0], rest}, Many: true}
}

// replay returns a proof as it runs on another goal, or nil if it does not prove that.
func (t *Trials) replay(p *proof.Proof, goal proof.Goal) *proof.Proof {
	step := t.again(Job{Tactic: p.Tactic}, goal)
	if step.Verdict != Applied && len(p.Next) == 1 { // it may have had only the lemma to work on
		return t.replay(p.Next[0], goal)
	}
	if step.Verdict != Applied || len(step.Left) != len(p.Next) && len(step.Left) > 0 {
		return nil
	}
	replayed := &proof.Proof{
		Goal:   goal,
		Tactic: p.Tactic,
		Many:   len(step.Left) > 1,
		Next:   make([]*proof.Proof, len(step.Left)),
	}
	for i, left := range slices.Backward(step.Left) {
		if replayed.Next[i] = t.replay(p.Next[i], left); replayed.Next[i] == nil {
			return nil
		}
	}
	return replayed
}

// expand gives each step of a move its own place in the proof.
func (t *Trials) expand(p *proof.Proof) *proof.Proof {
	expanded := *p
	expanded.Next = nil
	for _, next := range p.Next {
		expanded.Next = append(expanded.Next, t.expand(next))
	}
	jobs := t.steps[p.Tactic]
	if jobs == nil {
		return &expanded
	}
	leaves := expanded.Next
	if whole := t.through(jobs, p.Goal, &leaves); whole != nil && len(leaves) == 0 {
		return whole
	}
	expanded.Tactic = "(" + p.Tactic + ")"
	return &expanded
}

// through runs jobs as THEN would, and takes the proofs of the goals that are left from a list.
func (t *Trials) through(jobs []Job, goal proof.Goal, leaves *[]*proof.Proof) *proof.Proof {
	if len(jobs) == 0 {
		if len(*leaves) == 0 {
			return nil
		}
		leaf := (*leaves)[0]
		*leaves = (*leaves)[1:]
		return leaf
	}
	step := t.again(jobs[0], goal)
	if step.Verdict == Failed { // it has changed nothing, since the move has not failed
		return t.through(jobs[1:], goal, leaves)
	} else if step.Verdict != Applied {
		return nil
	}
	p := &proof.Proof{Goal: goal, Tactic: jobs[0].Tactic, Many: len(step.Left) > 1}
	for _, left := range step.Left {
		p.Next = append(p.Next, t.through(jobs[1:], left, leaves))
	}
	if slices.Contains(p.Next, nil) {
		return nil
	}
	return p
}
