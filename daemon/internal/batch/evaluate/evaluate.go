// Package evaluate searches again for theorems that are proved, and gives each search a row. It
// chooses the theorems, shares them out among replays, and runs those.
package evaluate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/builds"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/prover"
)

// evaluation is the work of one request.
type evaluation struct {
	*runner.Runner
	request api.Request
	emit    api.Sink
}

// unit is the work of one replay.
type unit struct {
	script  *script
	targets []target
	shorten bool
	plan    *holmake.Plan    // if Holmake has just run the script
	whole   *settings.Search // for a strategy that learns as it goes
}

// Run makes the searches of a request that have no row yet.
func Run(ctx context.Context, r *runner.Runner, request api.Request, emit api.Sink) error {
	strategies, err := r.Predictors.Options(request, request.Folder, emit)
	if err != nil {
		return err
	}
	e := &evaluation{Runner: r, request: request, emit: emit}
	for i, options := range strategies {
		if request.Workers > 1 && options.Strategy.Engine != prover.Best {
			return fmt.Errorf("strategy %s has one worker for a search; only those of the engine best take more", options.Name)
		}
		if strategies[i].Workers = request.Workers; request.Trials {
			strategies[i].Trials = trialSink(emit)
		}
	}
	theorems, err := e.choose(ctx)
	if err != nil {
		return err
	}
	rows := &counter{total: len(theorems) * len(strategies), emit: emit}
	e.emit = rows.pass
	// Each has replays of its own. In one they would share compiled tactics, timings, blame and lemmas.
	for _, options := range strategies {
		units := e.divide(theorems, options, rows)
		emit(api.Event{Progress: &api.Progress{Done: int(rows.done.Load()), Total: rows.total}})
		if learns(options) {
			err = e.runInOrder(ctx, units, options)
		} else {
			err = parallel.Each(ctx, request.Jobs, balance(units, request.Jobs), func(u unit) { e.run(ctx, u) })
		}
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
	}
	return nil
}

// Built searches before each theorem of a script that Holmake has just run, and shortens what it
// finds. A theorem that the replay does not come to has no row.
func Built(
	ctx context.Context, r *runner.Runner, request api.Request, run builds.Run,
	options settings.Search, emit api.Sink,
) {
	e := &evaluation{Runner: r, request: request, emit: emit}
	e.search(ctx, unit{
		script:  &script{theory: run.Theory, path: run.Script, text: run.Text},
		targets: storedTheorems(run.Text, options),
		shorten: true,
		plan:    &run.Plan,
	})
}

func learns(o settings.Search) bool { return o.Strategy.SelfLearning || o.Strategy.Orthogonalize }

// counter reports the progress after each row.
type counter struct {
	done  atomic.Int64
	total int
	emit  api.Sink
}

func (c *counter) pass(event api.Event) {
	c.emit(event)
	if event.Result == nil {
		return
	}
	count := int(c.done.Add(1))
	count = min(count, c.total) // a proof whose name is computed may make several rows
	c.emit(api.Event{Progress: &api.Progress{Done: count, Total: c.total, Label: event.Result.Theory}})
}

// divide makes a unit for each script that has searches left to make.
func (e *evaluation) divide(theorems []chosen, options settings.Search, rows *counter) []unit {
	var units []unit
	for _, c := range theorems {
		c.options = options
		i := slices.IndexFunc(units, func(u unit) bool { return u.script == c.script })
		switch {
		case e.evaluated(c):
			rows.done.Add(1)
		case c.script.path == "":
			e.fail(c, "the theory was not found")
		case i < 0:
			units = append(units, unit{script: c.script, targets: []target{c.target}})
		default:
			units[i].targets = append(units[i].targets, c.target)
		}
	}
	return units
}

// fail gives an error row to a search that could not be made.
func (e *evaluation) fail(c chosen, reason string) {
	e.emit(api.Event{Result: &prover.Result{
		Theory:       c.script.theory,
		Theorem:      c.theorem,
		File:         c.script.path,
		Line:         c.line,
		Status:       prover.Error,
		Error:        reason,
		Strategy:     c.options.Name,
		Predictor:    c.options.Predictor().Name,
		Settings:     &c.options.Strategy,
		TimeLimit:    c.options.Time.Seconds(),
		HOL4:         e.Services.Version,
		AllowCheated: c.options.AllowCheated,
		Workers:      max(c.options.Workers, 1),
	}})
}

// smallUnit is how many searches a unit keeps whole, since another replay would cost about as much
// as sharing them saves.
const smallUnit = 4

// balance puts the largest units first, and halves any that would keep the other jobs waiting.
func balance(units []unit, jobs int) []unit {
	total := 0
	for _, u := range units {
		total += len(u.targets)
	}
	share := max(smallUnit, (total+jobs-1)/max(jobs, 1))
	for {
		slices.SortStableFunc(units, func(a, b unit) int { return len(b.targets) - len(a.targets) })
		if len(units) == 0 || len(units[0].targets) <= share {
			return units
		}
		second := units[0]
		half := len(second.targets) / 2
		units[0].targets = second.targets[:half:half]
		second.targets = second.targets[half:]
		units = append(units, second)
	}
}

// runInOrder runs each theory after its ancestors, so that it can use what was found and relabelled
// there. An ancestor with nothing to search for runs only if it lacks its labels.
func (e *evaluation) runInOrder(ctx context.Context, units []unit, options settings.Search) error {
	var paths []string
	byPath := map[string]unit{}
	for _, u := range units {
		paths = append(paths, u.script.path)
		byPath[u.script.path] = u
	}
	parents := e.Paths.Install.Parents
	return parallel.AfterParents(ctx, e.request.Jobs, paths, parents, func(path string) {
		u, ok := byPath[path]
		if !ok && options.Strategy.Orthogonalize && session.LacksLabels(e.Services.Archive, path) {
			u.script = readScript(path)
		}
		if u.script != nil && u.script.text != "" {
			u.whole = &options
			e.run(ctx, u)
		}
	})
}

// run gives each target of a unit a row.
func (e *evaluation) run(ctx context.Context, u unit) {
	missed, reason := e.search(ctx, u)
	for _, t := range missed {
		if ctx.Err() == nil {
			e.fail(chosen{t, u.script}, reason)
		}
	}
}

// search returns the targets that it could not search for, and why. When a search takes HOL4 down,
// that theorem's row says so and another replay takes the rest.
func (e *evaluation) search(ctx context.Context, u unit) (missed []target, reason string) {
	a := &agent{targets: slices.Clone(u.targets), shorten: u.shorten, whole: u.whole, emit: e.emit}
	a.subgoals, a.begun = e.request.Choice.Subgoals, map[*session.Attempt][]target{}
	replay := runner.Replay{Plan: u.plan}
	replay.Task = session.Task{Script: u.script.path, Text: u.script.text, Agent: a}
	for _, t := range u.targets {
		replay.Options = append(replay.Options, t.options)
	}
	reason = "the script proves no such theorem with a tactic"
	for ctx.Err() == nil {
		before := len(a.targets)
		summary, err := e.replay(ctx, replay)
		api.HintUnlearned(e.emit, summary.Unlearned)
		a.dropMet()
		if err == nil {
			break
		}
		reason = err.Error()
		if len(a.targets) == 0 || len(a.targets) == before {
			break
		}
	}
	return a.targets, reason
}
