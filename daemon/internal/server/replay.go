package server

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/session"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// connected is the process of a replay. Its connection stays open until done is closed.
type connected struct {
	process *holmake.Process
	done    chan struct{}
}

// tail keeps the end of a process's output.
type tail struct{ data []byte }

func (t *tail) Write(more []byte) (int, error) {
	const keep = 4 << 10
	if t.data = append(t.data, more...); len(t.data) > 2*keep {
		t.data = slices.Clone(t.data[len(t.data)-keep:])
	}
	return len(more), nil
}

// complaint picks the line that best says why HOL4 stopped.
func (t *tail) complaint() string {
	lines := strings.Split(strings.TrimSpace(string(t.data)), "\n")
	for _, mark := range []string{"tacticd:", ": error:", "parse error", "Cannot find file", "error in quse", "Uncaught exception"} {
		if i := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, mark) }); i >= 0 {
			return lines[i]
		}
	}
	return lines[len(lines)-1]
}

// replay runs a script on its own heap for a task. The libraries are those
// that it mentions, and any that the strategies need.
func (s *server) replay(ctx context.Context, request api.Request, task session.Task, emit api.Sink, options ...session.Options) (session.Summary, error) {
	summary := session.Summary{Recorded: api.Recorded{Theory: holmake.TheoryOf(task.Script), Script: task.Script}}
	script, _ := rewriter.Parse(task.Text, nil) // the session reports a syntax error
	r := holmake.Replay{Script: task.Script, Modules: script.Modules(), Job: "replay-" + rand.Text(), Env: request.Env}
	r.Folders = task.Folders
	if slices.ContainsFunc(options, func(o session.Options) bool { return o.Strategy.Engine == prover.HolyHammer }) {
		r.Modules = append(slices.Clip(r.Modules), holmake.HammerModules()...)
	}
	if len(script.Proofs) == 0 {
		task.Agent = nil // such a script may run on bare Poly/ML, where no search could
	}
	task.Warn = func(text string) { emit.Warn("%s", text) }
	err := os.MkdirAll(s.place.Scratch(), 0o700)
	if err == nil {
		r.Scratch, err = os.MkdirTemp(s.place.Scratch(), "")
	}
	if err != nil {
		return summary, err
	}
	defer func() { _ = os.RemoveAll(r.Scratch) }() // the next daemon clears what is left
	var output tail
	err = s.launch(ctx, r, &output, func(process *holmake.Process) (err error) {
		summary, err = s.follow(ctx, process, task)
		return err
	})
	switch {
	case ctx.Err() != nil:
		return summary, ctx.Err()
	case err == nil && (summary.Ended || summary.Stopped):
		return summary, nil
	case err == nil || errors.Is(err, errNoConnection):
		err = fmt.Errorf("HOL4 stopped: %s", output.complaint())
	}
	s.Log.Warn().Err(err).Str("script", task.Script).Str("output", string(output.data)).Msg("replay")
	return summary, err
}

var errNoConnection = errors.New("the replay did not connect")

// launch starts a replay's process, hands it to use when it connects, and ends it afterwards.
func (s *server) launch(ctx context.Context, r holmake.Replay, output *tail, use func(*holmake.Process) error) error {
	ctx, kill := context.WithCancel(ctx)
	defer kill()
	cmd, err := s.place.Install.Command(ctx, s.place.Hook(), r)
	if err != nil {
		return err
	}
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = output, output, time.Second
	arrival := make(chan *connected, 1)
	s.mu.Lock()
	s.replays[r.Job] = arrival
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if delete(s.replays, r.Job); len(arrival) > 0 {
			close((<-arrival).done)
		}
	}()
	if err := cmd.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	go func() {
		_ = cmd.Wait() // the conversation says how it went
		close(exited)
	}()
	select {
	case <-exited:
		return errNoConnection
	case c := <-arrival:
		defer close(c.done)
		err = s.guard(func() error { return use(c.process) })
		if c.process.Err() != nil { // it is on its way out, and may have last words
			select {
			case <-exited:
			case <-time.After(time.Second):
			}
		}
	}
	kill()
	<-exited
	return err
}

// follow holds the conversation with a process that is about to run a script.
func (s *server) follow(ctx context.Context, process *holmake.Process, task session.Task) (session.Summary, error) {
	role := holmake.Recording
	if task.Agent != nil {
		role = holmake.Searching
	}
	summary := session.Summary{Recorded: api.Recorded{Theory: holmake.TheoryOf(task.Script), Script: task.Script}}
	start, err := process.Start(s.place.Install, role)
	if err != nil {
		return summary, fmt.Errorf("the runtime did not start in HOL4 (%w): see \"tacticd doctor\"", err)
	}
	if slices.ContainsFunc(start.Ancestors, func(a holmake.Ancestor) bool { return a.Theory == summary.Theory }) && task.Agent != nil {
		return summary, fmt.Errorf("theory %s is already in the heap or the libraries, so a search would see its future", summary.Theory)
	}
	hol := session.HOL(process)
	if task.Tap != nil {
		hol = task.Tap(process, &start)
	}
	conversation, syntax := session.New(ctx, s.Services, hol, start, task)
	summary = conversation.Run(syntax)
	return summary, conversation.StoreLayers()
}

// inParallel runs work on each item, so many at a time and in their order, until the context ends.
func inParallel[T any](ctx context.Context, jobs int, items []T, work func(T)) {
	var running sync.WaitGroup
	slots := make(chan struct{}, max(jobs, 1))
	for _, item := range items {
		if slots <- struct{}{}; ctx.Err() != nil {
			break
		}
		running.Go(func() {
			defer func() { <-slots }()
			work(item)
		})
	}
	running.Wait()
}

func hintUnlearned(emit api.Sink, count int) {
	if count > 0 {
		emit(api.Event{Note: `HOL4's library is not learned yet, which makes searches weak: run "tacticd learn" once`})
	}
}
