package server

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"tacticd/daemon/internal/agent"
	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/session"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// build collects the scripts that one "tacticd make" has run. The server's lock guards runs.
type build struct {
	running sync.WaitGroup
	runs    []run
}

type run struct {
	session.Summary
	text string
}

func (s *server) serveProcess(ctx context.Context, conn net.Conn, reader *bufio.Reader) error {
	process, err := holmake.Accept(conn, reader)
	if err != nil {
		return err
	}
	if s.place.Install == nil || process.HOLDir != s.place.Install.Dir {
		process.Decline(`the hook was made for another installation of HOL4, so nothing is recorded: run "tacticd env" again`)
		return nil
	}
	if process.Interactive {
		return s.serveLoop(ctx, process)
	}
	c := &connected{process, make(chan struct{})}
	s.mu.Lock()
	arrival, isReplay := s.replays[process.Job]
	if delete(s.replays, process.Job); isReplay {
		arrival <- c
	}
	b := s.builds[process.Job]
	if b == nil && strings.HasPrefix(process.Job, "build-") {
		b = &build{}
		s.builds[process.Job] = b
	}
	if b != nil {
		b.running.Add(1)
		defer b.running.Done()
	}
	s.mu.Unlock()
	if isReplay {
		<-c.done
		return nil
	}
	r := s.record(ctx, process)
	if b != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		b.runs = append(b.runs, r)
	}
	return nil
}

// record follows a script that Holmake runs.
func (s *server) record(ctx context.Context, process *holmake.Process) run {
	folder, theory := filepath.Dir(process.Script), holmake.TheoryOf(process.Script)
	task := session.Task{Script: holmake.ScriptOf(theory, folder), Store: true}
	text, err := os.ReadFile(process.Script)
	if task.Text = string(text); err == nil && len(text) > rewriter.MaxSize {
		err = fmt.Errorf("it is larger than %d MiB", rewriter.MaxSize>>20)
	}
	r := run{text: task.Text}
	if err != nil {
		process.Decline(fmt.Sprintf("%s is not recorded: %v", process.Script, err))
	} else {
		r.Summary, err = s.follow(ctx, process, task)
	}
	if r.Theory, r.Script = theory, task.Script; err != nil {
		r.Failure, r.Ended = err.Error(), true
	}
	return r
}

// finishBuild reports on a build that has ended, and searches in the scripts that it ran.
func (s *server) finishBuild(ctx context.Context, request api.Request, emit api.Sink) error {
	s.mu.Lock()
	b := s.builds[request.Job]
	delete(s.builds, request.Job)
	s.mu.Unlock()
	if b == nil {
		return nil
	}
	b.running.Wait()
	for _, r := range b.runs {
		if r.Ended { // otherwise Holmake has said why not, and the old records stand
			emit(api.Event{Recorded: &r.Recorded})
		}
		hintUnlearned(emit, r.Unlearned)
	}
	attempt := map[string]func(context.Context, api.Request, run, session.Options, api.Sink) error{
		"all": s.attemptAll, "unfinished": s.attemptUnfinished,
	}[request.Attempt]
	if attempt == nil {
		return nil
	}
	inParallel(ctx, request.Jobs, b.runs, func(r run) {
		options, err := s.options(request, filepath.Dir(r.Script), emit)
		if err == nil {
			err = s.guard(func() error { return attempt(ctx, request, r, options[0], emit) })
		}
		if err != nil && ctx.Err() == nil && r.Ended {
			emit.Warn("searching in %s: %v", r.Script, err)
		}
	})
	return s.memory.Save()
}

func (s *server) attemptAll(ctx context.Context, request api.Request, r run, options session.Options, emit api.Sink) error {
	if r.Stored == 0 {
		return nil
	}
	unit := unit{script: r.Script, text: r.text, shorten: true}
	unit.targets = storedTheorems(r.text)
	for i := range unit.targets {
		unit.targets[i].Options = options
	}
	s.evaluateUnit(ctx, request, unit, emit)
	return nil
}

// attemptUnfinished searches at the cheats and failures that the build met,
// unless the same searches have failed before with the same knowledge.
func (s *server) attemptUnfinished(ctx context.Context, request api.Request, r run, options session.Options, emit api.Sink) error {
	untried, hopeless := s.memory.Recall(r.Holes, options)
	broken := !r.Ended && (r.Failures > 0 || r.Rejected != "")
	if hopeless == len(r.Holes) && r.Failures == 0 && !broken {
		if hopeless > 0 {
			emit(api.Event{Note: fmt.Sprintf("%s: %d open at cheats, as before", r.Theory, hopeless)})
		}
		return nil
	}
	in, err := s.settingsFor(filepath.Dir(r.Script))
	if err != nil {
		return err
	}
	filler := &agent.Filler{Options: options, Memory: s.memory, Budget: in.Budget, Expected: untried + 2*r.Failures, Emit: emit}
	if r.Ended && r.Failures == 0 {
		filler.Last = len(r.Holes)
	}
	return s.replayFilling(ctx, request, session.Task{Script: r.Script, Text: r.text}, filler, emit)
}
