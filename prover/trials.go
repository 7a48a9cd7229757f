package prover

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"
)

// trials runs tactics and asks the predictor for one search. It
// keeps the accounts, and holds the first error.
type trials struct {
	Search
	ctx     context.Context
	began   time.Time
	outcome Outcome
	err     error

	applied     []move
	unavailable map[string]bool

	next  batch         // being put together
	sent  []batch       // under way
	usual time.Duration // what a tactic has taken of late

	predictions []Period // those that the runner may yet turn out to have waited for
}

type batch struct {
	jobs  []Job
	thens []func(Step)
}

// move is a tactic that made progress on some goal.
type move struct {
	goal   uint64
	tactic string
	left   []Goal
}

func newTrials(ctx context.Context, s Search) *trials {
	return &trials{Search: s, ctx: ctx, began: time.Now(), unavailable: map[string]bool{}}
}

func (t *trials) over() bool {
	if t.err == nil {
		t.err = t.ctx.Err()
	}
	return t.err != nil || !time.Now().Before(t.Deadline)
}

// submit has then called with the result of a job, from drive, or at once if the tactic is known not to compile.
func (t *trials) submit(job Job, then func(Step)) {
	if t.unavailable[job.Tactic] {
		then(Step{Verdict: Unavailable})
		return
	}
	t.next.jobs, t.next.thens = append(t.next.jobs, job), append(t.next.thens, then)
}

// batchSize is enough jobs to pay for a batch's messages, and few enough that the search is not
// far behind its results. Each message costs both sides a switch of processes, so batches grow with the search's age.
func (t *trials) batchSize() int {
	const shortest, longest, most = 4 * time.Millisecond, 50 * time.Millisecond, 512
	length := min(max(time.Since(t.began)/16, shortest), longest)
	return max(1, min(int(length/max(t.usual, time.Microsecond)), most, 1+t.outcome.Tried/8))
}

// drive calls more, which submits a job or reports that it has none, until the
// search is done. It keeps one batch ahead, so that HOL4 works while Go thinks.
func (t *trials) drive(more, done func() bool) {
	for !done() && !t.over() {
		for size := t.batchSize(); len(t.next.jobs) < size && !done() && !t.over() && more(); {
		}
		sent := len(t.next.jobs) > 0 && !done()
		if sent {
			t.Runner.Send(t.next.jobs, t.Deadline)
			room := len(t.next.jobs) * 5 / 4
			t.sent, t.next = append(t.sent, t.next), batch{make([]Job, 0, room), make([]func(Step), 0, room)}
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
	t.chargePredictions(idle)
	for i, step := range steps {
		b.thens[i](t.note(b.jobs[i], step))
	}
}

// chargePredictions counts the time in which the runner was idle while a prediction was under way.
func (t *trials) chargePredictions(idle Period) {
	for _, p := range t.predictions {
		t.outcome.Prediction += max(0, min(p.End.Sub(p.Start), p.End.Sub(idle.Start), idle.End.Sub(p.Start), idle.End.Sub(idle.Start)))
	}
	t.predictions = slices.DeleteFunc(t.predictions, func(p Period) bool { return p.End.Before(idle.End) || idle.End.IsZero() })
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
	case len(step.Left) == 1 && step.Left[0].Hash() == job.Goal.Hash():
		step = Step{Verdict: Failed, Time: step.Time}
	default:
		t.applied = append(t.applied, move{job.Goal.Hash(), job.Tactic, step.Left})
	}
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

func (t *trials) predicting(since time.Time) {
	t.predictions = append(t.predictions, Period{since, time.Now()})
}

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
