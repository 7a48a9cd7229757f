// Package workspace keeps the scripts in use warm. For each it holds a worker, what each piece of
// the script came to, and checkpoints between pieces, within a budget of memory and disk. Every
// front end runs scripts through it, so what one has run the next finds done.
package workspace

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

// Worker is a HOL4 process. See holmake.Worker.
type Worker interface {
	session.HOL
	Start() holmake.Start
	Run(ctx context.Context, piece holmake.Piece, limits holmake.Limits, handle func(holmake.Event) bool) error
	Talk(ctx context.Context, talk func()) error
	Save(ctx context.Context, path string, depth int) error
	Loaded(ctx context.Context) ([]string, error)
	Observed() bool
	Memory() int64
	PID() int
	Close()
}

// Budget bounds what is kept between requests.
type Budget struct {
	Memory int64         // of all workers
	Disk   int64         // of all checkpoints
	Idle   time.Duration // after which a script that nobody uses is let go
}

// Config is what a workspace needs.
type Config struct {
	Services session.Services
	Launch   func(context.Context, holmake.Launch) (Worker, error)
	Budget   func() Budget
	Scratch  string // a folder to fill
	HOLDir   string // whose sources are not the user's
	Sockets  string // a folder whose path is short
}

// Workspace is safe for concurrent use.
type Workspace struct {
	Config
	life       context.Context // of the work that outlasts a request
	end        context.CancelFunc
	background sync.WaitGroup

	mu      sync.Mutex // guards what follows, and all that those hold
	worlds  map[key]*world
	workers map[*held]bool
}

// key names a state of HOL4 within a world, by the text that has led to it.
type key = fingerprint.Sum

// serial numbers files and sockets, which several workspaces may keep in one folder.
var serial atomic.Uint64

// New returns an empty workspace.
func New(config Config) *Workspace {
	w := &Workspace{Config: config, worlds: map[key]*world{}, workers: map[*held]bool{}}
	w.life, w.end = context.WithCancel(context.Background())
	return w
}

// Close ends the workers and deletes the checkpoints. No request may be under way.
func (w *Workspace) Close() {
	w.end()
	w.background.Wait()
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, world := range w.worlds {
		w.retire(world)
	}
}

// path returns a new name in the scratch folder.
func (w *Workspace) path(kind string) string {
	return filepath.Join(w.Scratch, fmt.Sprintf("%s-%d", kind, serial.Add(1)))
}

// folder makes a new folder in the scratch folder.
func (w *Workspace) folder(kind string) (string, error) {
	path := w.path(kind)
	return path, os.MkdirAll(path, 0o700)
}

// Plan returns the one under which a script is warm, if it is.
func (w *Workspace) Plan(script string) (_ holmake.Plan, warm bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, world := range w.worlds {
		if world.launch.Plan.Script == script && !world.retired && !world.trial {
			return world.plan, true
		}
	}
	return holmake.Plan{}, false
}

// Status lists the workers and the checkpoints.
func (w *Workspace) Status() (workers []api.Worker, checkpoints []api.Checkpoint) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for h := range w.workers {
		workers = append(workers, api.Worker{PID: h.PID(), Script: h.script, Busy: !h.idle, Memory: h.Memory()})
	}
	for _, c := range w.checkpoints() {
		script := c.world.launch.Plan.Script
		checkpoints = append(
			checkpoints,
			api.Checkpoint{Script: script, Line: c.line, File: c.path, Size: c.stamp.size},
		)
	}
	slices.SortFunc(workers, func(a, b api.Worker) int { return a.PID - b.PID })
	slices.SortFunc(checkpoints, func(a, b api.Checkpoint) int {
		return cmp.Or(cmp.Compare(a.Script, b.Script), a.Line-b.Line)
	})
	return workers, checkpoints
}
