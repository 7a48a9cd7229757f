// Package taping makes the demo's tapes from the real HOL4, and plays them where there is none.
// Both do the same with a script: they record it, and search before each of its theorems.
package taping

import (
	"context"
	"fmt"
	"os"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/batch/evaluate"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/daemon/internal/store/archive"
	"tacticd/holmake"
)

func newTask(r *runner.Runner, request api.Request, theory string, emit api.Sink) (session.Task, error) {
	options, err := r.Predictors.Options(request, request.Folder, emit)
	if err != nil {
		return session.Task{}, err
	}
	script := holmake.ScriptOf(theory, request.Folder)
	text, err := os.ReadFile(script)
	if err != nil {
		return session.Task{}, err
	}
	return session.Task{
		Script: script,
		Text:   string(text),
		Agent:  evaluate.Agent(string(text), options[0], emit),
		Store:  true,
		Warn:   func(text string) { emit.Warn("%s", text) },
	}, nil
}

// Play runs the real rewriter, store, predictor and search against the tapes in a request's text.
func Play(ctx context.Context, r *runner.Runner, request api.Request, emit api.Sink) error {
	tapes, err := tape.Unmarshal([]byte(request.Text))
	if err != nil {
		return err
	}
	for _, t := range tapes {
		task, err := newTask(r, request, t.Theory, emit)
		if err != nil {
			return err
		}
		if archive.Digest(task.Text) != t.Digest {
			return fmt.Errorf("the tape was made from another text of %s", task.Script)
		}
		start := holmake.Start{Fixities: t.Fixities}
		for _, theory := range t.Ancestors {
			script := holmake.ScriptOf(theory, request.Folder)
			start.Ancestors = append(start.Ancestors, holmake.Ancestor{Theory: theory, Script: script})
		}
		s, syntax := session.New(ctx, r.Services, tape.NewPlayer(t), start, task)
		summary := s.Run(syntax)
		emit(api.Event{Recorded: &summary.Recorded})
	}
	return nil
}

// Make replays built theories in the order given. It answers with their tapes, as an edit's text.
func Make(ctx context.Context, r *runner.Runner, request api.Request, emit api.Sink) error {
	untaped := func(a holmake.Ancestor) bool { return !slices.Contains(request.Args, a.Theory) }
	var tapes []*tape.Tape
	for _, theory := range request.Args {
		task, err := newTask(r, request, theory, emit)
		if err != nil {
			return err
		}
		t := &tape.Tape{Theory: theory, Digest: archive.Digest(task.Text)}
		task.Tap = func(process session.HOL, start *holmake.Start) session.HOL {
			start.Ancestors = slices.DeleteFunc(start.Ancestors, untaped)
			for _, ancestor := range start.Ancestors {
				t.Ancestors = append(t.Ancestors, ancestor.Theory)
			}
			t.Fixities = start.Fixities
			return tape.NewRecorder(process, t)
		}
		if _, err := r.Replay(ctx, request, runner.Replay{Task: task}, emit); err != nil {
			return err
		}
		tapes = append(tapes, t)
	}
	text, err := tape.Marshal(tapes)
	emit(api.Event{Edited: &api.Edited{After: string(text)}})
	return err
}
