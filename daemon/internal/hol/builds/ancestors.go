package builds

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

// Prepare is like Plan, but first has Holmake bring the script's heap and ancestors up to date.
// Those that it builds are recorded. If they do not build, it returns the plan with the error.
func (b *Builds) Prepare(
	ctx context.Context, project holmake.Project, script string, emit api.Sink,
) (holmake.Plan, error) {
	plan, err := b.Plan(ctx, project, script)
	if err != nil || len(plan.Stale) == 0 {
		return plan, err
	}
	announce := func(format string) {
		text := fmt.Sprintf(format, b.Install.Tool(), listed(plan.Stale), holmake.TheoryOf(script))
		emit(api.Event{Note: text, Waiting: true})
	}
	select {
	case b.turn() <- struct{}{}:
	default:
		announce("waiting for another build to end, before %s builds %s for %s")
		select {
		case b.turn() <- struct{}{}:
		case <-ctx.Done():
			return plan, ctx.Err()
		}
	}
	defer func() { <-b.turn() }()
	announce("%s is building %s for %s")
	if err := b.build(ctx, project, plan.Stale, emit); err != nil {
		return plan, err
	}
	built, err := b.Plan(ctx, project, script) // a source that it has generated may need more
	if err != nil {
		return plan, err
	}
	return built, nil
}

// turn returns the channel that holds a value while a Holmake of the daemon's own builds.
func (b *Builds) turn() chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.building == nil {
		b.building = make(chan struct{}, 1)
	}
	return b.building
}

// listed names some targets as the user knows them.
func listed(targets []string) string {
	const most = 4
	var names []string
	for _, target := range targets {
		name := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(target), ".uo"), ".ui")
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// errLoops begins the error of a build that was ended at a proof.
var errLoops = errors.New("what it needs does not build")

// build runs a Holmake of the daemon's own, which unlike the user's is ended at a proof that loops.
func (b *Builds) build(ctx context.Context, project holmake.Project, targets []string, emit api.Sink) error {
	building, end := context.WithCancelCause(ctx)
	defer end(nil)
	var limit time.Duration
	if b.ProofTime != nil {
		limit = b.ProofTime(project.Folder)
	}
	job := NewJob()
	defer b.follow(job, &Build{patience: limit, overdue: func(script string, a *session.Attempt) {
		end(fmt.Errorf("%w: %s:%d: %s: the proof ran for over %v and may loop, so the build was ended; "+
			"\"tacticd fill\" can mend it, or raise proof_time", errLoops, script, a.Line, a.Theorem, limit))
	}})()
	if b.Hook.Write() == nil { // otherwise the build goes on unrecorded
		project.Env = b.Hook.Extend(project.Env, job)
	}
	err := project.Build(building, targets)
	runs := b.Finish(job)
	for _, run := range runs {
		if run.Ended {
			emit(api.Event{Note: "built " + run.Theory})
		}
	}
	if cause := context.Cause(building); err != nil && errors.Is(cause, errLoops) {
		return cause
	}
	if failure, ok := errors.AsType[*holmake.BuildError](err); ok {
		if i := slices.IndexFunc(runs, func(run Run) bool { return run.fault != "" && !run.Ended }); i >= 0 {
			failure.Cause = runs[i].fault
		}
	}
	return err
}
