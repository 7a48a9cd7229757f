// Package daemontest gives tests a daemon's parts with stand-ins for HOL4 and Holmake.
package daemontest

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/daemon/internal/store/archive"
	"tacticd/examples"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/plugins/host"
	"tacticd/recorder"
)

// Main runs a package's tests, and lets its binary stand in for the predictors that ship.
func Main(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == predictorCommand {
		_ = host.ServeShipped(os.Args[2]) // the host reports a predictor that does not start
		return
	}
	m.Run()
}

const predictorCommand = "predictor"

// Self is the command that, followed by a name, runs a predictor in a binary that calls Main.
func Self() []string { return []string{os.Args[0], predictorCommand} }

// Lab is a runner with an empty store, a project folder, and the events that were emitted.
type Lab struct {
	*runner.Runner
	Config workspace.Config
	Folder string
	// Launch makes each worker. At first it makes ones that run anything and report nothing.
	Launch func(holmake.Launch) (*Worker, error)

	t      *testing.T
	mu     sync.Mutex // guards events
	events []api.Event
}

// New returns a lab that is closed when the test ends.
func New(t *testing.T) *Lab {
	t.Helper()
	l := &Lab{t: t, Folder: holmake.Canonical(t.TempDir())}
	l.Launch = func(holmake.Launch) (*Worker, error) { return NewWorker(&tape.Tape{}), nil }
	p := (&paths.Paths{Install: l.install()}).In(t.TempDir())
	p.Runtime = p.State // nothing listens, so any length will do
	l.Must(p.Prepare())
	services := session.Services{
		Archive: archive.New(p.Store(), zerolog.Nop()),
		Host:    host.New(Self(), zerolog.Nop()),
		Log:     zerolog.Nop(),
	}
	l.Config = workspace.Config{
		Services: services,
		Launch:   func(_ context.Context, how holmake.Launch) (workspace.Worker, error) { return l.Launch(how) },
		Budget:   func() workspace.Budget { return workspace.Budget{Memory: 1 << 30, Idle: time.Hour} },
		Scratch:  p.Scratch(),
		Sockets:  p.Runtime,
	}
	l.Runner = runner.New(p, l.Config)
	t.Cleanup(func() {
		l.Workspace.Close()
		services.Host.Close()
		services.Archive.Rest()
	})
	return l
}

// fakeHolmake prints a graph in which each script of its folder needs nothing.
const fakeHolmake = `#!/bin/sh
echo [
n=0
for script in *Script.sml; do
  n=$((n + 1))
  printf '  "node_id" : %d\n  "target" : "%s"\n}\n' $n "$(pwd -P)/${script%Script.sml}Theory.dat"
done
echo ]
`

func (l *Lab) install() *holmake.Install {
	folder := l.t.TempDir()
	l.Write(folder+"/tools/Holmake/Systeml.sml", `val ML_SYSNAME = "poly"`)
	l.Write(folder+"/tools/Holmake/HolParser.sml", "")
	l.Write(folder+"/bin/hol.state", "")
	l.Must(os.Chmod(l.Write(folder+"/bin/Holmake", fakeHolmake), 0o700))
	install, err := holmake.Open(folder)
	l.Must(err)
	return install
}

// Must ends the test at an error.
func (l *Lab) Must(err error) {
	l.t.Helper()
	if err != nil {
		l.t.Fatal(err)
	}
}

// Fails wants an error that mentions some text.
func (l *Lab) Fails(err error, text string) {
	l.t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		l.t.Errorf("the error is %v, want one with %q", err, text)
	}
}

// Write makes a file, in the project's folder unless its name is absolute, and returns its path.
func (l *Lab) Write(name, text string) string {
	l.t.Helper()
	path := paths.Absolute(l.Folder, name)
	l.Must(os.MkdirAll(filepath.Dir(path), 0o700))
	l.Must(os.WriteFile(path, []byte(text), 0o600))
	return path
}

// Built writes a script with its product, and returns its path.
func (l *Lab) Built(name, text string) string {
	l.t.Helper()
	script := l.Write(name, text)
	l.Write(holmake.Product(script), "")
	return script
}

// Goal returns a goal that is just a variable.
func Goal(name string) term.Goal {
	return term.Goal{Conclusion: term.NewVariable(name, term.NewType("min", "bool"))}
}

// Learned writes a built script, and stores a proof for each of some tactics. The theorem has the
// tactic's name, and so does its goal.
func (l *Lab) Learned(name string, tactics ...string) *recorder.Theory {
	l.t.Helper()
	t := &recorder.Theory{}
	t.Script = l.Built(name, "")
	t.Name = holmake.TheoryOf(name)
	t.Digest = archive.Digest("")
	var extractor recorder.Extractor
	for _, tactic := range tactics {
		call := recorder.Call{
			Tactic: tactic,
			Scope:  recorder.Portable,
			Goal:   t.AddGoal(Goal(tactic), &extractor),
		}
		statement := t.AddStatement(Goal(tactic), &extractor)
		t.Proofs = append(
			t.Proofs,
			recorder.Proof{Theorem: tactic, Statement: statement, Calls: []recorder.Call{call}},
		)
	}
	l.Must(l.Services.Archive.Put(t))
	return t
}

// Examples writes the example theories as built, has each worker play the tape of its script, and
// returns the text of the tapes.
func (l *Lab) Examples() string {
	l.t.Helper()
	text, err := examples.Files.ReadFile("demo.tape")
	l.Must(err)
	tapes, err := tape.Unmarshal(text)
	l.Must(err)
	byScript := map[string]*tape.Tape{}
	for _, t := range tapes {
		script, err := examples.Files.ReadFile("theories/" + t.Theory + "Script.sml")
		l.Must(err)
		byScript[l.Built(t.Theory+"Script.sml", string(script))] = t
	}
	l.Launch = func(how holmake.Launch) (*Worker, error) {
		t := byScript[how.Plan.Script]
		w := NewWorker(t)
		for _, theory := range t.Ancestors {
			ancestor := holmake.Ancestor{Theory: theory, Script: holmake.ScriptOf(theory, l.Folder)}
			w.start.Ancestors = append(w.start.Ancestors, ancestor)
		}
		return w, nil
	}
	return string(text)
}

// Request returns one from a command in the project's folder.
func (l *Lab) Request(args ...string) api.Request {
	return api.Request{Folder: l.Folder, Args: args, Env: os.Environ()}
}

// Emit is an api.Sink.
func (l *Lab) Emit(event api.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.events = append(l.events, event)
}

// Take returns the events since it was last called.
func (l *Lab) Take() []api.Event {
	l.mu.Lock()
	defer l.mu.Unlock()
	events := l.events
	l.events = nil
	return events
}

// Pick returns those of some events' fields that have a type.
func Pick[T any](events []api.Event) (picked []T) {
	for _, event := range events {
		for _, field := range reflect.ValueOf(event).Fields() {
			if value, ok := field.Interface().(*T); ok && value != nil {
				picked = append(picked, *value)
			}
		}
	}
	return picked
}

// Said returns the warnings and notes among some events, a line for each.
func Said(events []api.Event) (text string) {
	for _, event := range events {
		if line := event.Warning + event.Note; line != "" {
			text += line + "\n"
		}
	}
	return text
}
