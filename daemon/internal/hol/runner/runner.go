// Package runner puts a script in a worker for a command: with the plan that Holmake gives, the
// command's environment, the limits of the settings and the libraries that its strategies need.
package runner

import (
	"context"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/builds"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/daemon/internal/store/predictors"
	"tacticd/daemon/internal/store/theories"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Runner holds what the commands that run scripts share. It is safe for concurrent use.
type Runner struct {
	Services   session.Services
	Paths      *paths.Paths
	Theories   *theories.Finder
	Predictors *predictors.Registry
	Builds     *builds.Builds
	Workspace  *workspace.Workspace
	// CatchUp, unless it is nil, takes on the ancestors that a search lacks.
	CatchUp func(request api.Request, scripts []string, emit api.Sink)
}

// New returns a runner with a new workspace, which the caller must close.
func New(p *paths.Paths, config workspace.Config) *Runner {
	services := config.Services
	finder := &theories.Finder{Install: p.Install, Library: services.Library, Archive: services.Archive}
	proofTime := func(folder string) time.Duration {
		in, _ := settings.LoadFor(p.Settings(), folder) // opening the script reports a bad file
		return in.ProofTime
	}
	return &Runner{
		Services:   services,
		Paths:      p,
		Theories:   finder,
		Predictors: &predictors.Registry{Paths: p, Host: services.Host, Theories: finder},
		Builds:     &builds.Builds{Services: services, Install: p.Install, Hook: p.Hook(), ProofTime: proofTime},
		Workspace:  workspace.New(config),
	}
}

// Options returns those of the searches that someone is waiting for in a folder.
func (r *Runner) Options(request api.Request, folder string, emit api.Sink) (settings.Search, error) {
	all, err := r.Predictors.Options(request, folder, emit)
	if err != nil {
		return settings.Search{}, err
	}
	in, err := settings.LoadFor(r.Paths.Settings(), folder)
	var once sync.Once
	all[0].Unlearned = func(scripts []string) {
		once.Do(func() {
			if in.AutoLearn && r.CatchUp != nil {
				r.CatchUp(request, scripts, emit)
				return
			}
			isOwn := func(script string) bool { return !slices.Contains(r.Services.Library, script) }
			api.HintUnlearned(emit, len(slices.DeleteFunc(scripts, isOwn)))
		})
	}
	return all[0], err
}

// Opened is a script that is open in the workspace. It must be closed.
type Opened struct {
	*workspace.Lease
	Path     string
	Settings settings.Settings
	Options  settings.Search
}

// Open has Holmake build what a script needs, and opens it with the settings of a folder.
func (r *Runner) Open(
	ctx context.Context, request api.Request, path, folder string, emit api.Sink,
) (*Opened, error) {
	path = holmake.ScriptOf(holmake.TheoryOf(path), filepath.Dir(path))
	return r.openBy(ctx, request, folder, emit, func() (holmake.Plan, error) {
		return r.plan(request, path, func(project holmake.Project, script string) (holmake.Plan, error) {
			return r.Builds.Prepare(ctx, project, script, emit)
		})
	})
}

func (r *Runner) openBy(
	ctx context.Context, request api.Request, folder string, emit api.Sink, planner func() (holmake.Plan, error),
) (*Opened, error) {
	options, err := r.Options(request, folder, emit)
	if err != nil {
		return nil, err
	}
	in, err := settings.LoadFor(r.Paths.Settings(), folder)
	if err != nil {
		return nil, err
	}
	asked := time.Now()
	plan, err := planner()
	how := workspaceRequest(request, plan, []settings.Search{options}, emit)
	how.Sources = fingerprint.Files(plan.Sources, asked)
	if request.Watches { // an ancestor that does not build is an answer too
		emit(api.Event{Basis: &api.Basis{Inputs: how.Sources}})
	}
	if err != nil {
		return nil, err
	}
	return r.open(ctx, how, in, options)
}

// OpenPlanned opens a script that Holmake has just run, with the settings of its own folder.
func (r *Runner) OpenPlanned(
	ctx context.Context, request api.Request, plan holmake.Plan, options settings.Search,
	emit api.Sink,
) (*Opened, error) {
	in, err := settings.LoadFor(r.Paths.Settings(), filepath.Dir(plan.Script))
	if err != nil {
		return nil, err
	}
	plan.Variables = r.project(request, plan.Script).Variables()
	return r.open(ctx, workspaceRequest(request, plan, []settings.Search{options}, emit), in, options)
}

func (r *Runner) open(
	ctx context.Context, request workspace.Request, in settings.Settings, options settings.Search,
) (*Opened, error) {
	request.Limits = holmake.Limits{Time: in.ProofTime, Memory: int64(in.ProofMemory)}
	options.StepTime = request.Plan.StepTime
	script, err := r.Workspace.Open(ctx, request)
	if err != nil {
		return nil, err
	}
	return &Opened{Lease: script, Path: request.Plan.Script, Settings: in, Options: options}, nil
}

// Replay is one run of a whole script.
type Replay struct {
	Task    session.Task
	Plan    *holmake.Plan     // nil if Holmake is to be asked for one
	Options []settings.Search // of the searches that its agent makes
	Yields  bool              // it runs at low priority
}

// Replay runs a whole script on what is built now, with no limits on its proofs.
func (r *Runner) Replay(
	ctx context.Context, request api.Request, replay Replay, emit api.Sink,
) (session.Summary, error) {
	task := replay.Task
	if replay.Plan == nil {
		plan, err := r.Builds.Plan(ctx, r.project(request, task.Script), task.Script)
		if err != nil {
			recorded := api.Recorded{Theory: holmake.TheoryOf(task.Script), Script: task.Script}
			return session.Summary{Recorded: recorded}, err
		}
		replay.Plan = &plan
	}
	plan := *replay.Plan
	plan.Variables = r.project(request, task.Script).Variables()
	if script, _ := rewriter.Parse(task.Text, nil); len(script.Proofs) == 0 {
		task.Agent = nil // such a script may run on bare Poly/ML, where no search could
	}
	how := workspaceRequest(request, plan, replay.Options, emit)
	how.Yields = replay.Yields
	return r.Workspace.Replay(ctx, how, task)
}

// Scripts sends the plan of each script that the build of a request's folder would run.
func (r *Runner) Scripts(ctx context.Context, request api.Request, emit api.Sink) error {
	plans, err := r.Builds.Plans(ctx, r.Paths.Install.Project(request.Args[0], request.Env).With(request.Holmake))
	for _, plan := range plans {
		emit(api.Event{Plan: &plan})
	}
	return err
}

func (r *Runner) project(request api.Request, script string) holmake.Project {
	return r.Paths.Install.Project(filepath.Dir(script), request.Env).With(request.Holmake)
}

// Start identifies the world in which OpenPlanned would open a script, but for its inputs.
func Start(request api.Request, plan holmake.Plan, options settings.Search) fingerprint.Sum {
	return workspaceRequest(request, plan, []settings.Search{options}, nil).Start()
}

func workspaceRequest(
	request api.Request, plan holmake.Plan, options []settings.Search, emit api.Sink,
) workspace.Request {
	made := workspace.Request{Plan: plan, Env: request.Env}
	made.Warn = func(text string) { emit.Warn("%s", text) }
	hammers := func(o settings.Search) bool { return o.Strategy.Engine == prover.HolyHammer }
	if slices.ContainsFunc(options, hammers) {
		made.More = holmake.HammerModules()
	}
	return made
}
