package runner

import (
	"context"
	"path/filepath"
	"slices"
	"sync"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/parallel"
	"tacticd/holmake"
)

// Use is work on an open script, which reports only through the sink that it is given.
type Use func(ctx context.Context, script *Opened, emit api.Sink) error

// With opens a script with the settings of its own folder, and uses it. Holmake takes longer to
// answer than much of the work does, so the work on a warm script starts at once, under the plan
// that it had. What it reports is held back until Holmake has confirmed that plan. If Holmake does
// not, the work is cancelled unheard, and done again.
func (r *Runner) With(ctx context.Context, request api.Request, path string, emit api.Sink, use Use) error {
	path = holmake.ScriptOf(holmake.TheoryOf(path), filepath.Dir(path))
	folder := holmake.Canonical(filepath.Dir(path))
	if plan, warm := r.Workspace.Plan(path); warm {
		if confirmed, err := r.eagerly(ctx, request, folder, plan, emit, use); confirmed {
			return err
		}
	}
	script, err := r.Open(ctx, request, path, folder, emit)
	if err != nil {
		return err
	}
	defer script.Close()
	return use(ctx, script, emit)
}

func (r *Runner) eagerly(
	ctx context.Context, request api.Request, folder string, plan holmake.Plan, emit api.Sink, use Use,
) (confirmed bool, err error) {
	work, cancel := context.WithCancel(ctx)
	defer cancel()
	holds := sync.OnceValue(func() (same bool) {
		_ = parallel.Guard(func() { // after any failure Open asks again, and says why
			now, err := r.plan(request, plan.Script, func(project holmake.Project, script string) (holmake.Plan, error) {
				return r.Builds.Recall(ctx, project, script)
			})
			same = err == nil && len(now.Stale) == 0 && now.Heap == plan.Heap && now.StepTime == plan.StepTime &&
				slices.Equal(now.Loads, plan.Loads) &&
				slices.Equal(now.Sources, plan.Sources) && slices.Equal(now.Variables, plan.Variables)
		})
		if !same {
			cancel()
		}
		return same
	})
	go holds()
	held := api.Sink(func(event api.Event) {
		if holds() {
			emit(event)
		}
	})
	script, err := r.openBy(work, request, folder, held, func() (holmake.Plan, error) { return plan, nil })
	if err == nil {
		defer script.Close()
		err = use(work, script, held)
	}
	return holds(), err
}
