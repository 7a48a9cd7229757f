package prover

import (
	"cmp"
	"context"
	"strings"
	"time"

	"tacticd/holmake/term"
)

// trials runs tactics and asks the predictor for one search. It remembers
// every result, keeps the accounts, and holds the first error.
type trials struct {
	Search
	ctx     context.Context
	outcome Outcome
	err     error

	results     map[trial]Step
	applied     map[uint64][]move // by goal
	unavailable map[string]bool

	next  batch         // being put together
	sent  []batch       // under way
	usual time.Duration // what a tactic has taken of late
}

type batch struct {
	jobs       []Job
	thens      []func(Step)
	predicting time.Duration // since the batch before it was sent
}

type trial struct {
	goal   uint64
	tactic string
}

// move is a tactic that made progress on some goal.
type move struct {
	tactic string
	left   []Goal
}

func newTrials(ctx context.Context, s Search) *trials {
	return &trials{
		Search: s, ctx: ctx,
		results: map[trial]Step{}, applied: map[uint64][]move{}, unavailable: map[string]bool{},
	}
}

func (t *trials) over() bool {
	if t.err == nil {
		t.err = t.ctx.Err()
	}
	return t.err != nil || !time.Now().Before(t.Deadline)
}

// submit has then called with the result of a job: at once if it is known, and
// otherwise from drive. A job that was late runs again if it is given clearly more time.
func (t *trials) submit(job Job, then func(Step)) {
	known, ok := t.results[trial{job.Goal.Hash(), job.Tactic}]
	switch {
	case t.unavailable[job.Tactic]:
		then(Step{Verdict: Unavailable})
	case ok && (known.Verdict != Late || 2*known.Time > job.Limit):
		then(known)
	default:
		t.next.jobs, t.next.thens = append(t.next.jobs, job), append(t.next.thens, then)
	}
}

// batchTime is about how long a batch should keep the runner busy: long enough
// to pay for its messages, and short enough that the search is not far behind its results.
const (
	batchTime = 6 * time.Millisecond
	maxBatch  = 16
)

// drive calls more, which submits a job or reports that it has none, until the
// search is done. It keeps one batch ahead, so that HOL4 works while Go thinks.
func (t *trials) drive(more, done func() bool) {
	for !done() && !t.over() {
		size := min(int(batchTime/max(t.usual, time.Microsecond)), maxBatch, 1+t.outcome.Tried/8)
		for len(t.next.jobs) < max(size, 1) && !done() && !t.over() && more() {
		}
		sent := len(t.next.jobs) > 0 && !done()
		if sent {
			t.Runner.Send(t.next.jobs, t.Deadline)
			t.sent, t.next = append(t.sent, t.next), batch{}
		}
		if len(t.sent) == 0 {
			return
		}
		if (!sent || len(t.sent) > 1) && !done() {
			t.receive()
		}
	}
}

func (t *trials) receive() {
	b := t.sent[0]
	t.sent = t.sent[1:]
	steps, idle, err := t.Runner.Wait()
	if t.err = cmp.Or(t.err, err); len(steps) != len(b.jobs) {
		return
	}
	t.outcome.Prediction += min(idle, b.predicting)
	for i, step := range steps {
		b.thens[i](t.note(b.jobs[i], step))
	}
}

// abandon waits for the batches that are still under way, whose results nobody wants.
func (t *trials) abandon() {
	for range t.sent {
		_, _, err := t.Runner.Wait()
		t.err = cmp.Or(t.err, err)
	}
	t.sent = nil
}

func (t *trials) note(job Job, step Step) Step {
	key := trial{job.Goal.Hash(), job.Tactic}
	if step.Verdict == Skipped {
		return step
	}
	t.outcome.Tried++
	t.outcome.Tactics += step.Time
	t.usual += (step.Time - t.usual) / 16
	switch {
	case step.Verdict == Unavailable:
		t.unavailable[job.Tactic] = true
	case step.Verdict != Applied:
	case len(step.Left) == 1 && step.Left[0].Hash() == key.goal:
		step = Step{Verdict: Failed, Time: step.Time}
	default:
		t.applied[key.goal] = append(t.applied[key.goal], move{job.Tactic, step.Left})
	}
	t.results[key] = step
	return step
}

// run runs one job while nothing else is under way.
func (t *trials) run(job Job) Step {
	step, known := Step{Verdict: Skipped}, false
	t.submit(job, func(s Step) { step, known = s, true })
	t.drive(func() bool { return false }, func() bool { return known })
	return step
}

func (t *trials) predict(ask func(Query) ([]Ranked, error), q Query) []Ranked {
	if t.err != nil {
		return nil
	}
	defer t.predicting(time.Now())
	ranked, err := ask(q)
	t.err = err
	return ranked
}

func (t *trials) predicting(since time.Time) { t.next.predicting += time.Since(since) }

// metis returns the name that Metis has here, or "".
func (t *trials) metis(goal Goal) string {
	for _, name := range metisNames {
		if t.run(probe(goal, name+" []")).Verdict == Failed {
			return name
		}
	}
	return ""
}

func listOf(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

// partial returns the part of a proof that leaves the least to prove, or nil if no step helps.
func (t *trials) partial(root Goal) *Proof {
	const stepCost, deepest = 2, 6
	type rated struct {
		proof *Proof
		cost  int
	}
	known := map[uint64]rated{}
	var rate func(goal Goal, depth int) rated
	rate = func(goal Goal, depth int) rated {
		if r, ok := known[goal.Hash()]; ok {
			return r
		}
		best := rated{&Proof{Goal: goal}, openCost(goal.Goal)}
		known[goal.Hash()] = best
		if depth == 0 {
			best.cost *= 3 // a first step may make the goal larger and still show the way
		}
		for _, m := range t.applied[goal.Hash()] {
			candidate := rated{&Proof{Goal: goal, Tactic: m.tactic, Many: len(m.left) > 1}, stepCost}
			if depth >= deepest && len(m.left) > 0 {
				continue
			}
			for _, left := range m.left {
				r := rate(left, depth+1)
				candidate.proof.Next, candidate.cost = append(candidate.proof.Next, r.proof), candidate.cost+r.cost
			}
			if candidate.cost < best.cost {
				best = candidate
			}
		}
		known[goal.Hash()] = best
		return best
	}
	if proof := rate(root, 0).proof; proof.Tactic != "" {
		return proof
	}
	return nil
}

// openCost is how much a goal that is left open weighs. One that asks for falsity is likely a dead end.
func openCost(goal term.Goal) int {
	if goal.Conclusion.Is("F") {
		return 40 + goal.Size()
	}
	return 10 + goal.Conclusion.Size() + (goal.Size()-goal.Conclusion.Size())/2
}
