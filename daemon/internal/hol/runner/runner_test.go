package runner_test

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/prover"
)

func TestWhatAReplayLaunches(t *testing.T) {
	const proving = "Theorem a: p\nProof rw []\nQED\n"
	hammer := []settings.Search{{}, {Strategy: prover.Strategy{Engine: prover.HolyHammer}}}
	l := daemontest.New(t)
	script := l.Write("aScript.sml", "")
	var got holmake.Launch
	l.Launch = func(how holmake.Launch) (*daemontest.Worker, error) {
		got = how
		return nil, errors.New("no start")
	}
	for name, c := range map[string]struct {
		text    string
		agent   session.Agent
		options []settings.Search
		role    holmake.Role
	}{
		"recording":  {proving, nil, nil, holmake.Recording},
		"searching":  {proving, session.Passive{}, nil, holmake.Searching},
		"no proof":   {"val x = 1;", session.Passive{}, nil, holmake.Recording},
		"HolyHammer": {proving, session.Passive{}, hammer, holmake.Searching},
	} {
		request := l.Request()
		request.Env = append(request.Env, "CASE="+name)
		replay := runner.Replay{
			Task:    session.Task{Script: script, Text: c.text, Agent: c.agent},
			Options: c.options,
		}
		_, err := l.Replay(t.Context(), request, replay, l.Emit)
		l.Fails(err, "no start")
		if got.Role != c.role || (len(got.More) > 0) != (c.options != nil) ||
			!slices.Contains(got.Env, "CASE="+name) {
			t.Errorf("%s: role %v, modules %v, or another environment", name, got.Role, got.More)
		}
		if got.Plan.Script != script || got.Folder == l.Folder {
			t.Errorf("%s: %s runs in %s", name, got.Plan.Script, got.Folder)
		}
	}
	summary, err := l.Replay(
		t.Context(),
		l.Request(),
		runner.Replay{Task: session.Task{Script: l.Folder + "/bScript.sml"}},
		l.Emit,
	)
	l.Fails(err, "not among the scripts")
	if summary.Theory != "b" {
		t.Errorf("a failure is reported for %q", summary.Theory)
	}
}

func TestProofsRunUnderTheProjectsLimits(t *testing.T) {
	l := daemontest.New(t)
	l.Write("tacticd.toml", "proof_time = '7s'\nproof_memory = '1 MiB'")
	var got holmake.Limits
	l.Workspace.Launch = func(context.Context, holmake.Launch) (workspace.Worker, error) {
		return limited{daemontest.NewWorker(&tape.Tape{}), &got}, nil
	}
	script, err := l.Open(t.Context(), l.Request(), l.Write("aScript.sml", ""), l.Folder, l.Emit)
	l.Must(err)
	defer script.Close()
	cursor := script.Cursor(t.Context())
	defer cursor.Close()
	_, err = cursor.Effect(script.Draft("val x = 1;"), 0)
	if want := (holmake.Limits{Time: 7 * time.Second, Memory: 1 << 20}); err != nil || got != want {
		t.Errorf("the limits are %+v, want %+v (%v)", got, want, err)
	}
}

// limited notes the limits that it is to run under.
type limited struct {
	*daemontest.Worker
	limits *holmake.Limits
}

func (w limited) Run(
	_ context.Context,
	_ holmake.Piece,
	limits holmake.Limits,
	_ func(holmake.Event) bool,
) error {
	*w.limits = limits
	return nil
}

func TestWorkOnAWarmScriptIsHeardOnlyIfItsPlanHolds(t *testing.T) {
	l := daemontest.New(t)
	script := l.Write("aScript.sml", "")
	uses := 0
	use := func(_ context.Context, _ *runner.Opened, emit api.Sink) error {
		uses++
		emit(api.Event{Note: "heard"})
		return nil
	}
	for range 2 {
		l.Must(l.With(t.Context(), l.Request(), script, l.Emit, use))
	}
	if said := daemontest.Said(l.Take()); uses != 2 || strings.Count(said, "heard") != 2 {
		t.Fatalf("%d uses have said %q", uses, said)
	}
	l.Must(os.WriteFile(l.Paths.Install.Holmake(), []byte("#!/bin/sh\necho broken\n"), 0o700))
	l.Fails(l.With(t.Context(), l.Request(), script, l.Emit, use), "broken")
	if said := daemontest.Said(l.Take()); said != "" {
		t.Errorf("under a plan that no longer holds: %q", said)
	}
}
