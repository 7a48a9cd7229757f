// Package builds follows Holmake: it records the scripts that a build runs, and has Holmake say how
// a script would be run and build what that needs.
package builds

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// Builds is safe for concurrent use.
type Builds struct {
	Services session.Services
	Install  *holmake.Install
	Hook     holmake.Hook
	// ProofTime, unless it is nil, limits each proof of the builds that Prepare starts in a folder.
	ProofTime func(folder string) time.Duration

	folders [16]sync.Mutex // by a hash of the folder, held while Holmake is asked there

	mu       sync.Mutex // guards what follows, and the runs of each build
	jobs     map[string]*Build
	building chan struct{}
	answers  []answer // the latest first
}

// Build collects the scripts that one Holmake has run.
type Build struct {
	patience time.Duration
	overdue  func(script string, proof *session.Attempt) // called when patience has run out
	running  sync.WaitGroup
	runs     []Run
}

// Run is how a script of a build went.
type Run struct {
	session.Summary
	Text string
	Plan holmake.Plan
	Fast bool // its proofs were skipped

	fault string // the proof at which it stopped, with its place
}

// NewJob returns a name for a build, which its processes find in their environment.
func NewJob() string { return "build-" + rand.Text() }

// Follow collects a job's scripts until the returned function is called. A proof that takes longer
// than patience, unless that is zero, is named in a warning.
func (b *Builds) Follow(job string, patience time.Duration, emit api.Sink) (stop func()) {
	return b.follow(job, &Build{patience: patience, overdue: func(script string, a *session.Attempt) {
		emit.Warn("%s:%d: %s: the proof has run for over %v and may loop; the build goes on, "+
			"and \"tacticd fill\" can mend it", script, a.Line, a.Theorem, patience)
	}})
}

func (b *Builds) follow(job string, build *Build) (stop func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.jobs == nil {
		b.jobs = map[string]*Build{}
	}
	b.jobs[job] = build
	return func() { b.take(job) }
}

func (b *Builds) take(job string) *Build {
	b.mu.Lock()
	defer b.mu.Unlock()
	build := b.jobs[job]
	delete(b.jobs, job)
	return build
}

// Finish returns the runs of a job whose Holmake has ended.
func (b *Builds) Finish(job string) []Run {
	build := b.take(job)
	if build == nil {
		return nil
	}
	build.running.Wait()
	return build.runs
}

// Record follows a script that Holmake runs.
func (b *Builds) Record(ctx context.Context, process *holmake.Process) {
	b.mu.Lock()
	build := b.jobs[process.Job]
	if build == nil {
		build = &Build{} // nobody waits for this one
	}
	build.running.Add(1)
	b.mu.Unlock()
	defer build.running.Done()
	theory := holmake.TheoryOf(process.Script)
	script := holmake.ScriptOf(theory, filepath.Dir(process.Script))
	run, err := b.record(ctx, process, script, build)
	run.Theory = theory
	run.Script = script
	if err != nil {
		run.Failure = err.Error()
		run.Ended = true
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	build.runs = append(build.runs, run)
}

func (b *Builds) record(
	ctx context.Context,
	process *holmake.Process,
	script string,
	build *Build,
) (run Run, err error) {
	began := time.Now()
	text, err := os.ReadFile(process.Script)
	if err == nil && len(text) > rewriter.MaxSize {
		err = fmt.Errorf("it is larger than %d MiB", rewriter.MaxSize>>20)
	}
	if err != nil {
		process.Decline(fmt.Sprintf("%s is not recorded: %v", process.Script, err))
		return run, err
	}
	start, err := process.Start(b.Install, holmake.Recording)
	if err != nil {
		return run, fmt.Errorf("the runtime did not start in HOL4 (%w): see \"tacticd doctor\"", err)
	}
	run.Text = string(text)
	run.Plan, run.Fast = process.Invocation(script)
	if run.Fast {
		process.Decline("")
		return run, errors.New("a build with --fast runs no proof")
	}
	task := session.Task{Script: script, Text: run.Text, Store: true, Patience: build.patience}
	task.Began, task.Builds = began, true
	task.Overdue = func(a *session.Attempt) { build.overdue(script, a) }
	seen := &witness{HOL: process, names: map[int]string{}}
	conversation, syntax := session.New(ctx, b.Services, seen, start, task)
	run.Summary = conversation.Run(syntax)
	run.fault = seen.fault(script, conversation.Source.Proofs)
	return run, nil
}
