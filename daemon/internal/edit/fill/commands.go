package fill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/recorder"
)

// Commands answers those about a script that someone is writing: those of the shell, of an editor
// and of an agent. It is safe for concurrent use.
type Commands struct {
	Runner *runner.Runner
	Memory *Memory // for the requests that remember earlier searches
}

// Fill suggests proofs for the cheats and the failing proofs in a request's text.
func (c Commands) Fill(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withScript(ctx, request, emit, func(ctx context.Context, script *runner.Opened, emit api.Sink) error {
		job := c.job(script, request, emit)
		told := job.Text
		var rewritten string
		tell := func(text string) {
			if !request.Confirm && !request.Candid || text == told || rewritten != "" {
				return
			}
			if rewritten = script.Basis().Rewritten(); rewritten == "" {
				emit(api.Event{Edited: &api.Edited{File: job.File, Before: told, After: text}})
				told = text
			}
		}
		if request.Stepwise {
			job.Keep = tell
		}
		after, err := propose(ctx, job, request.Outline)
		if err == nil || scriptError(err) != nil {
			tell(after)
		}
		if rewritten != "" {
			return fmt.Errorf("%s has changed since it was read, so the proofs may not hold: run the command again", rewritten)
		}
		if saving := job.Memory.Save(); saving != nil {
			emit.Warn("the outcomes of the searches could not be kept: %v", saving)
		}
		return err
	})
}

// Records returns the function that reads those of a script for a job.
func Records(r *runner.Runner, script string) func(terms bool) *recorder.Theory {
	read := func(terms bool) func() *recorder.Theory {
		return sync.OnceValue(func() *recorder.Theory {
			theory, err := r.Services.Archive.Get(recorder.Key{Script: script}, terms)
			if err != nil {
				return nil // a repair can do without
			}
			return theory
		})
	}
	readers := map[bool]func() *recorder.Theory{false: read(false), true: read(true)}
	return func(terms bool) *recorder.Theory { return readers[terms]() }
}

func (c Commands) job(script *runner.Opened, request api.Request, emit api.Sink) Job {
	job := Job{
		Script:  script.Lease,
		File:    script.Path,
		Text:    request.Text,
		Plan:    c.Runner.Planner(request, script.Path),
		Options: script.Options,
		Limit:   script.Settings.ProofTime,
		Memory:  NewMemory(""),
		Only:    request.Fresh,
		Places:  request.Places,
		Named:   request.Named,
		Candid:  request.Candid,
		Failing: true,
		Confirm: request.Confirm,
		Partial: request.Partial,
		Workers: request.Jobs,
		Emit:    emit,

		Budget:   deadline(request.Deadline),
		Records:  Records(c.Runner, cmp.Or(request.Original, script.Path)),
		Stepwise: request.Stepwise,
		StandIn:  request.StandIn,
	}
	job.Options.Using = request.Using
	if request.Remember {
		job.Memory = c.Memory
	}
	return job
}

// Review marks what is open in a request's text, and what comes of each.
func (c Commands) Review(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withScript(ctx, request, emit, func(ctx context.Context, script *runner.Opened, emit api.Sink) error {
		tell := teller(script, emit)
		defer tell()
		job := c.job(script, request, func(event api.Event) {
			tell()
			emit(event)
		})
		return Review(ctx, job, request.Focus)
	})
}

// teller returns a function that sends the inputs of a script's runs, if there are new ones.
func teller(script *runner.Opened, emit api.Sink) func() {
	var mu sync.Mutex
	var told fingerprint.Inputs
	return func() {
		mu.Lock()
		defer mu.Unlock()
		if inputs := script.Inputs(); !maps.Equal(inputs, told) {
			told = inputs
			emit(api.Event{Basis: &api.Basis{Inputs: inputs}})
		}
	}
}

// Open has a script's ancestors built and loaded, for the requests that follow.
func (c Commands) Open(ctx context.Context, request api.Request, emit api.Sink) error {
	return c.withScript(ctx, request, emit, func(context.Context, *runner.Opened, api.Sink) error { return nil })
}

// withScript calls use with a request's script. An error at a line of it gets the script's name,
// as the command gave that.
func (c Commands) withScript(
	ctx context.Context, request api.Request, emit api.Sink, use runner.Use,
) error {
	name := request.Args[0]
	path := paths.Absolute(request.Folder, name)
	err := c.Runner.With(ctx, request, path, emit, use)
	if _, inScript := errors.AsType[*workspace.Error](err); inScript {
		return fmt.Errorf("%s:%w", name, err)
	}
	return err
}
