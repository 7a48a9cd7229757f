// Package server is the daemon's process. It holds the store's lock, listens on the socket, carries
// each request to the package that does the work, and exits when it has long been idle.
package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/rs/zerolog"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/batch/learn"
	"tacticd/daemon/internal/edit/fill"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/selftest"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/daemon/internal/store/archive"
	"tacticd/holmake"
	"tacticd/plugins/host"
)

// ErrRunning is the error when another daemon serves the same store.
var ErrRunning = errors.New("a daemon is already running for this store")

const (
	// restAfter is how long after its last work the daemon closes the store and gives memory back.
	restAfter = 20 * time.Second
	// lockWait is how long a daemon on its way out may take to end its workers and close the store.
	lockWait = 15 * time.Second
	// retryAfter keeps a loop that waits for the lock or for a descriptor from spinning.
	retryAfter = 10 * time.Millisecond
)

type server struct {
	session.Services
	paths    *paths.Paths
	runner   *runner.Runner
	memory   *fill.Memory
	learner  *learn.Background
	selfTest *selftest.Test
	always   map[string]operation
	withHOL  map[string]operation // those that need a HOL4 that passes the self-test
	stop     context.CancelFunc

	mu          sync.Mutex // guards what follows
	settings    settings.Settings
	settingsErr error // what is wrong with their file, while the last good ones stay in force
	busy        int   // connections being served
	tethers     tethers
	restTimer   *time.Timer
	exitTimer   *time.Timer
}

// Run serves until the context ends, a command stops it, or it has long been idle.
// The command self, followed by a name, runs a shipped predictor.
func Run(ctx context.Context, p *paths.Paths, self []string, log zerolog.Logger) error {
	lock, err := claim(ctx, p)
	if err != nil {
		return err
	}
	defer func() { _ = lock.Unlock() }() // the exit unlocks it anyway
	return newServer(p, self, log).run(ctx)
}

func newServer(p *paths.Paths, self []string, log zerolog.Logger) *server {
	s := &server{paths: p, memory: fill.NewMemory(p.Outcomes()), settings: settings.Defaults()}
	s.Archive = archive.New(p.Store(), log)
	s.Host = host.New(self, log)
	s.Log = log
	s.Scratch = p.Scratch()
	if p.Install != nil {
		s.Library = p.Install.Library()
		s.Version = p.Install.Version
	}
	config := workspace.Config{
		Services: s.Services,
		Launch:   s.launch,
		Budget:   s.budget,
		Scratch:  p.Scratch(),
		Sockets:  p.Runtime,
	}
	if p.Install != nil {
		config.HOLDir = p.Install.Dir
	}
	s.runner = runner.New(p, config)
	s.learner = learn.NewBackground(s.runner)
	s.runner.CatchUp = s.learner.Take
	s.selfTest = &selftest.Test{Install: p.Install, File: p.SelfTest(), Config: config}
	s.wire()
	return s
}

func (s *server) launch(ctx context.Context, l holmake.Launch) (workspace.Worker, error) {
	return s.paths.Install.Launch(ctx, l)
}

func (s *server) run(ctx context.Context) error {
	ctx, s.stop = context.WithCancel(ctx)
	defer s.stop()
	s.restTimer = time.AfterFunc(restAfter, s.guarded(s.rest))
	s.exitTimer = time.AfterFunc(s.settings.Idle, s.stop)
	s.reload()
	socket := s.paths.Socket()
	if err := errors.Join(os.RemoveAll(s.paths.Scratch()), os.RemoveAll(socket)); err != nil {
		return err
	}
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return err
	}
	_ = os.Chmod(socket, 0o600) // its folder already keeps others out
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	go s.guarded(func() { s.watch(ctx) })()
	s.Log.Info().Int("pid", os.Getpid()).Str("socket", socket).Str("hol4", s.Version).Msg("listening")
	s.accept(ctx, listener)
	s.learner.Close()
	s.runner.Workspace.Close()
	s.Host.Close()
	s.rest()
	s.Log.Info().Msg("stopped")
	return nil
}

// claim takes the store's lock, and waits for it if the daemon that holds it is on its way out.
func claim(ctx context.Context, p *paths.Paths) (*flock.Flock, error) {
	if err := p.Prepare(); err != nil {
		return nil, err
	}
	lock := flock.New(p.Lock())
	deadline := time.Now().Add(lockWait)
	for ctx.Err() == nil {
		locked, err := lock.TryLock()
		if err != nil {
			return nil, err
		}
		if locked {
			// The number serves only to end a daemon that is stuck.
			_ = os.WriteFile(p.Lock(), fmt.Appendln(nil, os.Getpid()), 0o600)
			return lock, nil
		}
		if listening(p.Socket()) || time.Now().After(deadline) {
			break
		}
		time.Sleep(retryAfter)
	}
	return nil, ErrRunning
}

func listening(socket string) bool {
	conn, err := net.Dial("unix", socket)
	if err != nil {
		return false
	}
	_ = conn.Close()
	return true
}

func (s *server) accept(ctx context.Context, listener net.Listener) {
	var serving sync.WaitGroup
	defer serving.Wait()
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			time.Sleep(retryAfter) // out of descriptors, or closing
			continue
		}
		s.working(1)
		serving.Go(func() {
			defer s.working(-1)
			if err := s.guard(func() error { return s.serve(ctx, conn) }); err != nil {
				s.Log.Warn().Err(err).Msg("connection")
			}
		})
	}
}

// working counts connections. While there is none, the timers of idleness run.
func (s *server) working(change int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.restTimer.Stop()
	s.exitTimer.Stop()
	s.busy += change
	if s.busy == 0 && s.tethers.haveLetGo() {
		s.stop()
	} else if s.busy == 0 {
		s.restTimer.Reset(restAfter)
		s.exitTimer.Reset(s.settings.Idle)
	}
}

func (s *server) rest() {
	s.Archive.Rest()
	if err := s.memory.Save(); err != nil {
		s.Log.Warn().Err(err).Msg("saving the outcomes of searches")
	}
	debug.FreeOSMemory()
}

// guard turns a panic into an error, so that one bad script or command does not end the daemon.
func (s *server) guard(work func() error) (err error) {
	failure := parallel.Guard(func() { err = work() })
	if caught, ok := errors.AsType[*parallel.PanicError](failure); ok {
		s.Log.Error().Str("stack", caught.Stack).Msgf("panic: %v", caught.Value)
		return fmt.Errorf("internal error: %v (see %s)", caught.Value, s.paths.Log())
	}
	return err
}

// guarded is guard for work in the background, of whose panic only the log hears.
func (s *server) guarded(work func()) func() {
	return func() {
		_ = s.guard(func() error {
			work()
			return nil
		})
	}
}
