// Package afterbuild does what follows a command's build: it reports what was recorded, and makes
// the searches that were asked for in the scripts that ran.
package afterbuild

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/batch/evaluate"
	"tacticd/daemon/internal/edit/fill"
	"tacticd/daemon/internal/hol/builds"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/rewriter"
)

// The values of a request's Attempt that ask for searches.
const (
	all        = "all"
	unfinished = "unfinished"
)

// Build is one that has ended.
type Build struct {
	Runner  *runner.Runner
	Memory  *fill.Memory // of the searches after earlier builds
	Request api.Request
	Runs    []builds.Run
	Emit    api.Sink
}

// Finish reports on the build, and searches in its scripts. What goes wrong in one is a warning.
func (b Build) Finish(ctx context.Context) error {
	var searchable []builds.Run
	for _, run := range b.Runs {
		if run.Ended { // otherwise Holmake has said why not, and the old records stand
			b.Emit(api.Event{Recorded: &run.Recorded})
		}
		if b.Request.Attempt != unfinished { // whose searches see to it
			api.HintUnlearned(b.Emit, run.Unlearned)
		}
		if !run.Fast && run.Plan.Script != "" {
			searchable = append(searchable, run)
		}
	}
	if b.Request.Attempt != all && b.Request.Attempt != unfinished {
		return nil
	}
	err := parallel.Each(ctx, b.Request.Jobs, searchable, func(run builds.Run) {
		err := b.search(ctx, run)
		if _, inScript := errors.AsType[*workspace.Error](err); inScript {
			b.Emit.Warn("%s:%v", run.Script, err)
		} else if err != nil && ctx.Err() == nil && run.Ended {
			b.Emit.Warn("searching in %s: %v", run.Script, err)
		}
	})
	return errors.Join(err, b.Memory.Save())
}

func (b Build) search(ctx context.Context, run builds.Run) error {
	options, err := b.Runner.Options(b.Request, filepath.Dir(run.Script), b.Emit)
	if err != nil {
		return err
	}
	if b.Request.Attempt == unfinished {
		return b.fill(ctx, run, options)
	}
	if run.Stored > 0 {
		options.Unlearned = nil // it is a measurement
		evaluate.Built(ctx, b.Runner, b.Request, run, options, b.Emit)
	}
	return nil
}

// fill searches at the cheats and failures that the build met, unless the same searches have
// failed before with the same knowledge.
func (b Build) fill(ctx context.Context, run builds.Run, options settings.Search) error {
	setting := fill.Setting{Env: b.Request.Env, Text: run.Text, Options: options}
	setting.Start = runner.Start(b.Request, run.Plan, options)
	untried, hopeless := b.Memory.Recall(run.Holes, setting)
	failing := run.Failures > 0
	if hopeless == len(run.Holes) && !failing && !hasUnmetCheat(run) {
		if hopeless > 0 {
			b.Emit(api.Event{Note: fmt.Sprintf("%s: %d open at cheats, as before", run.Theory, hopeless)})
		}
		return nil
	}
	script, err := b.Runner.OpenPlanned(ctx, b.Request, run.Plan, options, b.Emit)
	if err != nil {
		return err
	}
	defer script.Close()
	_, err = fill.Run(ctx, fill.Job{
		Script:  script.Lease,
		File:    run.Script,
		Text:    run.Text,
		Plan:    b.Runner.Planner(b.Request, script.Path),
		Options: options,
		Limit:   script.Settings.ProofTime,
		Memory:  b.Memory,
		Budget:  fill.NewBudget(script.Settings.Budget, untried+run.Failures),
		Failing: failing,
		Records: fill.Records(b.Runner, run.Script),
		Emit:    b.Emit,
	})
	return err
}

// hasUnmetCheat reports whether a script has a cheat in a proof that no goal has come to.
func hasUnmetCheat(run builds.Run) bool {
	script, _ := rewriter.Parse(run.Text, nil) // the cheats that can be read are enough
	for cheat := range script.Cheats {
		met := slices.ContainsFunc(run.Holes, func(h session.Unfinished) bool { return h.Cheat == cheat })
		if !met && !script.Indirect(cheat) {
			return true
		}
	}
	return false
}
