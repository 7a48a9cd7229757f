package learn

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"sync"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/holmake"
)

// Background learns the ancestors that searches have lacked, one at a time and at low priority. It
// is safe for concurrent use, and must be closed.
type Background struct {
	runner  *runner.Runner
	life    context.Context
	end     context.CancelFunc
	running sync.WaitGroup
	turn    chan struct{} // held while one is learned

	mu     sync.Mutex       // guards what follows
	tried  map[string]int64 // when each script had been built; it is tried once for each build
	queued map[string]bool
}

// NewBackground returns one with nothing to do.
func NewBackground(r *runner.Runner) *Background {
	b := &Background{runner: r, turn: make(chan struct{}, 1), tried: map[string]int64{}, queued: map[string]bool{}}
	b.life, b.end = context.WithCancel(context.Background())
	return b
}

// Close drops what is left to learn.
func (b *Background) Close() {
	b.end()
	b.running.Wait()
}

func builtAt(script string) int64 {
	info, err := os.Stat(holmake.Product(script))
	if err != nil {
		return 0
	}
	return info.ModTime().UnixNano()
}

// Take says which of some ancestors are to be learned, and starts on them unless the request's
// command will ask for that.
func (b *Background) Take(request api.Request, scripts []string, emit api.Sink) {
	scripts = b.nearestFirst(slices.DeleteFunc(scripts, b.wasTried))
	if len(scripts) == 0 {
		return
	}
	note := fmt.Sprintf("learning %d ancestors", len(scripts))
	if len(scripts) == 1 {
		note = "learning the ancestor " + holmake.TheoryOf(scripts[0])
	}
	emit(api.Event{Note: note + " in the background; searches are weaker until that is done", Unlearned: &api.Unlearned{Scripts: scripts}})
	if request.Attended {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	request.Args = slices.DeleteFunc(slices.Clone(scripts), func(script string) bool { return b.queued[script] })
	for _, script := range request.Args {
		b.queued[script] = true
	}
	b.running.Go(func() {
		if err := parallel.Guard(func() { _ = b.Run(b.life, request, func(api.Event) {}) }); err != nil {
			b.runner.Services.Log.Error().Err(err).Msg("learning in the background")
		}
	})
}

// After learns the theories that a build has made without a hook, given their names.
func (b *Background) After(_ context.Context, request api.Request, _ api.Sink) error {
	b.running.Go(func() {
		_ = parallel.Guard(func() { // a search that lacks one of them has it learned
			var scripts []string
			for _, theory := range request.Args {
				scripts = append(scripts, holmake.ScriptOf(theory, request.Folder))
			}
			scripts, err := b.runner.Paths.Install.Project(request.Folder, request.Env).Provide(b.life, scripts)
			if request.Args = scripts; err == nil {
				err = b.Run(b.life, request, func(api.Event) {})
			}
			if err != nil && b.life.Err() == nil {
				b.runner.Services.Log.Warn().Err(err).Msg("learning what was built")
			}
		})
	})
	return nil
}

// nearestFirst puts the user's own before the library's. In each, a theory is built after its ancestors.
func (b *Background) nearestFirst(scripts []string) []string {
	remoteness := func(script string) int { return min(slices.Index(b.runner.Services.Library, script), 0) }
	slices.SortStableFunc(scripts, func(x, y string) int {
		return cmp.Or(remoteness(x)-remoteness(y), cmp.Compare(builtAt(y), builtAt(x)))
	})
	return scripts
}

func (b *Background) wasTried(script string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	built, tried := b.tried[script]
	return tried && built == builtAt(script)
}

// Run returns when each of a request's scripts has been tried.
func (b *Background) Run(ctx context.Context, request api.Request, emit api.Sink) error {
	for i, script := range request.Args {
		emit(api.Event{Progress: &api.Progress{Done: i, Total: len(request.Args), Label: holmake.TheoryOf(script)}})
		select {
		case <-ctx.Done():
			return ctx.Err()
		case b.turn <- struct{}{}:
			b.try(ctx, request.Env, script)
		}
	}
	return ctx.Err()
}

func (b *Background) try(ctx context.Context, env []string, script string) {
	defer func() { <-b.turn }()
	if b.wasTried(script) {
		return
	}
	request, built := api.Request{Env: env}, builtAt(script)
	tasks, err := due(b.runner.Services.Archive, []string{script}, request)
	if len(tasks) == 1 {
		_, err = b.runner.Replay(ctx, request, runner.Replay{Task: tasks[0], Yields: true}, func(api.Event) {})
	}
	if ctx.Err() != nil {
		return
	}
	if err != nil {
		b.runner.Services.Log.Warn().Err(err).Str("script", script).Msg("learning in the background")
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.tried[script] = built
	delete(b.queued, script)
}
