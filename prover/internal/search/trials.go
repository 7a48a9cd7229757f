package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/score"
)

// Trials runs tactics and asks the predictor for one search. It keeps the accounts, and holds the
// first error.
type Trials struct {
	Costs
	Predictor Predictor
	Beside    Beside // may be nil

	// These are for the best engine.
	Model       *score.Model
	LeastLimit  time.Duration // that a tactic gets
	Exploration float64       // the spread of the logarithm of a random factor on each rate
	log, logged *log          // that is being written, and that is to be returned
	gists       gists
	tallies     map[string]*tally // by the text of a tactic
	kept, room  int               // how many goals and moves there are, and may be

	ctx      context.Context
	runner   Runner
	pace     pace
	deadline time.Time
	err      error
	ended    bool // by the work beside it

	latest      *best // of the conjecture, once that has been given up
	unavailable map[string]bool
	results     map[trial]result
	steps       map[string][]Job // of the moves that have several, by their texts

	next  batch         // being put together
	sent  []batch       // under way
	usual time.Duration // what a tactic has taken of late

	predictions []Period // those that the runner may yet turn out to have waited for
}

// pace is where the age of the search under way is counted from.
type pace struct {
	began time.Time
	tried int
}

type batch struct {
	jobs  []Job
	thens []func(Step)
}

// NewTrials starts the clock.
func NewTrials(ctx context.Context, runner Runner, predictor Predictor, deadline time.Time) *Trials {
	return &Trials{
		Predictor:   predictor,
		Model:       score.Shipped(),
		room:        maxKept,
		gists:       gists{},
		tallies:     map[string]*tally{},
		ctx:         ctx,
		runner:      runner,
		pace:        pace{began: time.Now()},
		steps:       map[string][]Job{},
		deadline:    deadline,
		unavailable: map[string]bool{},
		results:     map[trial]result{},
	}
}

// Over reports whether the search has failed, been cancelled or run out of time.
func (t *Trials) Over() bool {
	if t.err == nil {
		t.err = t.ctx.Err()
	}
	return t.err != nil || t.ended || !time.Now().Before(t.deadline)
}

// Unavailable reports whether a tactic is known not to compile.
func (t *Trials) Unavailable(text string) bool { return t.unavailable[text] }

// submit has then called with the result of a job: from drive, or at once if it cannot compile.
func (t *Trials) submit(job Job, then func(Step)) {
	if t.unavailable[job.Tactic] {
		then(Step{Verdict: Unavailable})
		return
	}
	t.next.jobs = append(t.next.jobs, job)
	t.next.thens = append(t.next.thens, then)
}

type trial struct {
	goal   uint64
	tactic string
}

type result struct {
	Step
	limit time.Duration
}

// submitOnce is submit for a job that another part of the search may have run.
func (t *Trials) submitOnce(job Job, then func(Step)) {
	key := trial{job.Goal.Hash(), job.Tactic}
	if known, ok := t.results[key]; ok && (known.Verdict != Late || known.limit >= job.Limit) {
		then(Step{Verdict: known.Verdict, Left: known.Left})
		return
	}
	t.submit(job, func(step Step) {
		if step.Verdict != Skipped {
			t.results[key] = result{step, job.Limit}
		}
		then(step)
	})
}

// batchSize is enough jobs to pay for a batch's messages, and few enough that the search is not far
// behind its results. Each message costs both sides a switch of processes, so batches grow with the
// search's age.
func (t *Trials) batchSize() int {
	const shortest, longest, most = 4 * time.Millisecond, 50 * time.Millisecond, 512
	length := min(max(time.Since(t.pace.began)/16, shortest), longest)
	return max(1, min(int(length/max(t.usual, time.Microsecond)), most, 1+(t.Tried-t.pace.tried)/8))
}

// drive calls more, which submits a job or reports that it has none, until the
// search is done. It keeps a batch ahead of each worker, so that HOL4 works while Go thinks.
func (t *Trials) drive(more, done func() bool) {
	for !done() && !t.Over() {
		size := t.batchSize()
		for len(t.next.jobs) < size && !done() && !t.Over() {
			if !more() {
				break
			}
		}
		sending := len(t.next.jobs) > 0 && !done()
		if sending {
			t.runner.Send(t.next.jobs, t.deadline)
			t.sent = append(t.sent, t.next)
			room := len(t.next.jobs) * 5 / 4
			t.next = batch{make([]Job, 0, room), make([]func(Step), 0, room)}
		}
		if len(t.sent) == 0 {
			return
		}
		if sending {
			t.workBeside()
		}
		if (!sending || len(t.sent) >= 2*t.workers()) && !done() {
			t.receive()
		}
	}
}

// drain runs what has been submitted, until that is no longer wanted.
func (t *Trials) drain(done func() bool) { t.drive(func() bool { return false }, done) }

func (t *Trials) workers() int {
	if shared, ok := t.runner.(sharedRunner); ok {
		return shared.Workers()
	}
	return 1
}

func (t *Trials) receive() {
	first := 0
	if shared, ok := t.runner.(sharedRunner); ok {
		first = shared.Ended()
	}
	b := t.sent[first]
	t.sent = slices.Delete(t.sent, first, first+1)
	steps, idle, err := t.runner.Wait()
	t.err = cmp.Or(t.err, err)
	if len(steps) != len(b.jobs) {
		return
	}
	t.chargePredictions(idle)
	for i, step := range steps {
		b.thens[i](t.note(b.jobs[i], step))
	}
}

// chargePredictions counts the time in which the runner was idle while a prediction was under way.
func (t *Trials) chargePredictions(idle Period) {
	for _, p := range t.predictions {
		overlap := min(p.End.Sub(p.Start), p.End.Sub(idle.Start), idle.End.Sub(p.Start), idle.End.Sub(idle.Start))
		t.Prediction += max(0, overlap)
	}
	t.predictions = slices.DeleteFunc(t.predictions, func(p Period) bool {
		return p.End.Before(idle.End) || idle.End.IsZero()
	})
}

// Close waits for the batches that are still under way, whose results nobody wants, and returns the
// first error.
func (t *Trials) Close() error {
	for range t.sent {
		_, _, err := t.runner.Wait()
		t.err = cmp.Or(t.err, err)
	}
	t.sent = nil
	t.next = batch{}
	return t.err
}

func (t *Trials) isFull() bool { return t.kept > t.room }

// release forgets all goals but the conjecture, here and in a runner that can. The log ends there.
func (t *Trials) release() {
	if t.Close() != nil {
		return
	}
	if holder, ok := t.runner.(interface{ Release() }); ok {
		holder.Release()
	}
	t.kept, t.log = 0, nil
	t.gists, t.tallies, t.results, t.steps = gists{}, map[string]*tally{}, map[trial]result{}, map[string][]Job{}
}

func (t *Trials) note(job Job, step Step) Step {
	if step.Verdict == Skipped {
		return step
	}
	t.Tried++
	t.Tactics += step.Time
	t.usual += (step.Time - t.usual) / 16
	switch {
	case step.Verdict == Unavailable:
		t.unavailable[job.Tactic] = true
	case step.Verdict == Applied && len(step.Left) == 1 && step.Left[0].Hash() == job.Goal.Hash():
		step = Step{Verdict: Failed, Time: step.Time}
	}
	return step
}

// Run runs some jobs while nothing else is under way.
func (t *Trials) Run(jobs ...Job) []Step {
	steps := make([]Step, len(jobs))
	waiting := len(jobs)
	for i, job := range jobs {
		steps[i].Verdict = Skipped
		t.submit(job, func(step Step) {
			steps[i] = step
			waiting--
		})
	}
	t.drain(func() bool { return waiting == 0 })
	return steps
}

// Compiles says which of some texts are tactics here. None is made, and none counts as tried.
func (t *Trials) Compiles(goal proof.Goal, texts []string) []bool {
	return t.probe(goal, texts, "(fn _ => Tactical.NO_TAC) (fn () => %s : Abbrev.tactic)", time.Second, Failed)
}

// Evaluates says which of some expressions soon have a value here. None counts as tried.
func (t *Trials) Evaluates(goal proof.Goal, texts []string) []bool {
	return t.probe(goal, texts, "(fn _ => Tactic.MP_TAC boolTheory.TRUTH) (%s)", t.LeastLimit, Applied)
}

func (t *Trials) probe(goal proof.Goal, texts []string, frame string, limit time.Duration, wanted Verdict) []bool {
	jobs := make([]Job, len(texts))
	for i, text := range texts {
		jobs[i] = Job{Goal: goal, Tactic: fmt.Sprintf(frame, text), Limit: limit, Recurs: true, Probe: true}
	}
	tried, usual := t.Tried, t.usual
	answers := make([]bool, len(texts))
	for i, step := range t.Run(jobs...) {
		answers[i] = step.Verdict == wanted
	}
	t.Tried, t.usual = tried, usual
	return answers
}

// Predict asks one of the predictor's questions. After an error it returns nothing.
func (t *Trials) Predict(ask func(Query) ([]Ranked, error), q Query) []Ranked {
	if t.err != nil {
		return nil
	}
	defer t.Predicting(time.Now())
	ranked, err := ask(q)
	t.err = err
	return ranked
}

// Predicting counts the time from some moment until now as prediction.
func (t *Trials) Predicting(since time.Time) {
	t.predictions = append(t.predictions, Period{since, time.Now()})
}
