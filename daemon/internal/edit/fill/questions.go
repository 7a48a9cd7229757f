package fill

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/inspect"
	"tacticd/daemon/internal/hol/runner"
)

// listed is how many tactics next lists. With what they leave, so many fill a terminal.
const listed = 8

// Goals lists the goals that the tactic at a request's place meets.
func (c Commands) Goals(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withQuestion(ctx, request, emit, func(ctx context.Context, q inspect.Question, emit api.Sink) error {
		goals, err := inspect.Goals(ctx, q)
		for _, goal := range goals {
			emit(api.Event{Goal: &goal})
		}
		return err
	})
}

// Next lists the best tactics for the first of those goals.
func (c Commands) Next(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withQuestion(ctx, request, emit, func(ctx context.Context, q inspect.Question, emit api.Sink) error {
		steps, err := inspect.Next(ctx, q, listed)
		for _, step := range steps {
			emit(api.Event{Step: &step})
		}
		return err
	})
}

// Try runs a request's tactics on it.
func (c Commands) Try(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withQuestion(ctx, request, emit, func(ctx context.Context, q inspect.Question, emit api.Sink) error {
		return inspect.Try(ctx, q, request.Tactics, q.Options.Time, func(t api.Tried) { emit(api.Event{Tried: &t}) })
	})
}

// Find lists the theorems that a request's term asks for.
func (c Commands) Find(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withQuestion(ctx, request, emit, func(ctx context.Context, q inspect.Question, emit api.Sink) error {
		found, more, err := inspect.Find(ctx, q, request.Term, request.Count)
		for _, th := range found {
			emit(api.Event{Found: &th})
		}
		if more > 0 {
			emit(api.Event{Note: fmt.Sprintf("up to %d more match: a narrower query shows them", more)})
		}
		return err
	})
}

// testTime finds nearly every counterexample that more time would.
const testTime = time.Second

// Refute tests a request's term, or else the goal.
func (c Commands) Refute(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withQuestion(ctx, request, emit, func(ctx context.Context, q inspect.Question, emit api.Sink) error {
		tested, err := inspect.Refute(ctx, q, request.Term, cmp.Or(request.Search.Time, testTime))
		if err == nil {
			emit(api.Event{Tested: &tested})
		}
		return err
	})
}

func (c Commands) withQuestion(
	ctx context.Context, request api.Request, emit api.Sink, ask func(context.Context, inspect.Question, api.Sink) error,
) error {
	return c.withScript(ctx, request, emit, func(ctx context.Context, script *runner.Opened, emit api.Sink) error {
		job := c.job(script, request, emit)
		if request.Named == nil {
			return ask(ctx, job.question(request.Places[0]), emit)
		}
		job.Memory = c.Memory
		place, err := locate(ctx, job, request.Named[0])
		if err != nil {
			return err
		}
		emit(api.Event{Located: &place})
		return ask(ctx, job.question(place.Position), emit)
	})
}

func (j Job) question(place api.Position) inspect.Question {
	return inspect.Question{Script: j.Script, Text: j.Text, Place: place, Options: j.Options, Limit: j.Limit}
}
