// Package walk takes a command through the scripts of a project, in the order of its build. It runs
// in the command's process, which alone writes to the user's files.
package walk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/base/paths"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// Target is a folder, a script, or some places in a script, under the name that the user gave it.
type Target struct {
	Name   string
	Places []api.Position
	Named  []string
}

// Walk is one command's work.
type Walk struct {
	Paths   *paths.Paths
	Targets []Target
	Request api.Request // for each script, but for what differs among them
	Budget  time.Duration
	Connect func(context.Context) error
	Do      func(context.Context, api.Request, api.Sink) error
	Read    func(script string) (string, error)
	Write   func(api.Edited) error // nil if nothing is to be written
	Emit    api.Sink
}

// script is one that the walk works on.
type script struct {
	Target
	path      string
	named     bool
	plan      *holmake.Plan // nil if Holmake has not been asked
	ancestors []*script     // all, among those of the walk
	proofs    int

	// The rest is set when the work on it ends, but for done, which the walk's lock guards.
	done    int      // of its proofs
	ended   bool     // likewise guarded
	standIn string   // the text for its descendants to be built on, if that is not the one on the disk
	open    []string // its theorems that have no proof
	err     error
}

type walk struct {
	Walk
	scripts []*script
	shadow  *shadow
	mu      sync.Mutex // guards the scripts' progress
	dialing sync.Mutex
}

// send makes a request, of a new daemon if the last has gone.
func (w *walk) send(ctx context.Context, request api.Request, sink api.Sink) error {
	w.dialing.Lock()
	err := w.Connect(ctx)
	w.dialing.Unlock()
	if err != nil {
		return err
	}
	return w.Do(ctx, request, sink)
}

var errBudget = errors.New("the time budget is spent")

// Run does the work. Its error joins those of the scripts, each of which starts with its script's name.
func (w Walk) Run(ctx context.Context) error {
	if w.Paths.Install == nil {
		return w.Paths.NoHOL
	}
	if w.Budget > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, w.Budget, errBudget)
		defer cancel()
	}
	w.Request.Jobs = cmp.Or(w.Request.Jobs, runtime.NumCPU())
	under := &walk{Walk: w, shadow: &shadow{home: w.Paths.Shadows(), install: w.Paths.Install}}
	defer under.shadow.close()
	if err := under.list(ctx); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	ancestors := func(s *script) []*script { return s.ancestors }
	problems := []error{nil}
	err := parallel.AfterParents(ctx, w.Request.Jobs, under.scripts, ancestors, func(s *script) { under.work(ctx, s) })
	if ctx.Err() == nil {
		problems[0] = err
	} else if !errors.Is(context.Cause(ctx), errBudget) {
		return ctx.Err()
	}
	for _, s := range under.scripts {
		if !s.ended {
			s.err = errBudget
		}
		if s.err != nil && !strings.HasPrefix(s.err.Error(), s.Name+":") {
			s.err = fmt.Errorf("%s: %w", s.Name, s.err)
		}
		problems = append(problems, s.err)
	}
	return errors.Join(problems...)
}

func (w *walk) work(ctx context.Context, s *script) {
	if i := slices.IndexFunc(s.ancestors, func(a *script) bool { return a.err != nil && a.path != s.path }); i >= 0 {
		s.err = fmt.Errorf("it was left out, since the work on %s has not come to its end", s.ancestors[i].Name)
	} else if deadline := w.Request.Deadline; !deadline.IsZero() && time.Now().After(deadline) {
		s.err = errBudget
	} else if s.err = w.ask(ctx, s); s.err != nil && ctx.Err() != nil {
		s.err = context.Cause(ctx)
	}
	w.mu.Lock()
	s.ended = true
	w.mu.Unlock()
	w.progress(s, s.proofs)
}

// ask has the daemon work on a script.
func (w *walk) ask(ctx context.Context, s *script) (err error) {
	request := w.Request
	if request.Text, err = w.Read(s.Name); err != nil {
		return err
	}
	request.Args, request.Plan = []string{s.Name}, s.plan
	request.Places, request.Named = s.Places, s.Named
	request.Stepwise, request.Jobs = true, w.workersFor(s)
	request.StandIn = slices.ContainsFunc(w.scripts, func(other *script) bool { return slices.Contains(other.ancestors, s) })
	w.sayWhatItRestsOn(s)
	if slices.ContainsFunc(s.ancestors, func(a *script) bool { return a.standIn != "" && a.path != s.path }) {
		if request.Args[0], err = w.shadow.of(s, w.scripts); err != nil {
			return fmt.Errorf("making a copy of the project, in which its ancestors build: %w", err)
		}
		request.Original, request.Plan = s.path, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	l := &listener{walk: w, script: s, text: request.Text, cancel: cancel}
	err = w.send(ctx, request, l.hear)
	if l.text != request.Text {
		w.Emit(api.Event{Edited: &api.Edited{File: s.path, Before: request.Text, After: l.text}})
		if w.Write == nil && s.standIn == "" {
			s.standIn = l.text
		}
	}
	switch {
	case l.unwritten != nil:
		return l.unwritten
	case err != nil:
		return errors.New(w.shadow.real(strings.Replace(err.Error(), request.Args[0]+":", s.Name+":", 1)))
	case l.met || !s.named || request.Op != "fill":
	case s.Places != nil || s.Named != nil:
		w.Emit(api.Event{Note: s.Name + " has nothing to fill there"})
	default:
		w.Emit(api.Event{Note: s.Name + " has no cheat and no failing proof"})
	}
	return nil
}

// workersFor shares the workers out among the scripts that may be worked on beside one.
func (w *walk) workersFor(s *script) int {
	w.mu.Lock()
	defer w.mu.Unlock()
	beside := 0
	for _, other := range w.scripts {
		if !other.ended && !slices.Contains(other.ancestors, s) {
			beside++
		}
	}
	return max(1, w.Request.Jobs/beside)
}

func (w *walk) sayWhatItRestsOn(s *script) {
	const most = 5
	for _, a := range s.ancestors {
		if len(a.open) == 0 || a.path == s.path {
			continue
		}
		names := strings.Join(a.open[:min(len(a.open), most)], ", ")
		if len(a.open) > most {
			names += fmt.Sprintf(" and %d more", len(a.open)-most)
		}
		w.Emit(api.Event{Note: fmt.Sprintf("%s rests on %s, which has no proof of %s", s.Name, a.Name, names)})
	}
}

// progress notes how many proofs of a script have been seen to.
func (w *walk) progress(s *script, done int) {
	w.mu.Lock()
	s.done = min(done, s.proofs)
	var all api.Progress
	for _, other := range w.scripts {
		all.Done, all.Total = all.Done+other.done, all.Total+other.proofs
	}
	w.mu.Unlock()
	if all.Done < all.Total {
		all.Label = holmake.TheoryOf(s.path)
		w.Emit(api.Event{Progress: &all})
	}
}

func countProofs(text string) int {
	parsed, _ := rewriter.Parse(text, nil) // those that can be read are enough
	return len(parsed.Proofs)
}
