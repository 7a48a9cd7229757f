package workspace

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

// Replay runs a whole script once, for a task, in a worker that is not kept. It is for work that
// nobody comes back to, and for which checkpoints would cost time and spare none.
func (w *Workspace) Replay(ctx context.Context, r Request, task session.Task) (session.Summary, error) {
	summary := session.Summary{Recorded: api.Recorded{Theory: holmake.TheoryOf(task.Script), Script: task.Script}}
	root, err := w.folder("mirror")
	if err != nil {
		return summary, err
	}
	defer func() { _ = os.RemoveAll(root) }() // the next daemon clears what is left
	launch := holmake.Launch{Plan: r.Plan, More: r.More, Env: r.Env, Yields: r.Yields}
	if task.Agent != nil {
		launch.Role = holmake.Searching
	}
	if launch.Folder, err = holmake.Mirror(filepath.Dir(task.Script), root); err != nil {
		return summary, err
	}
	h, err := w.start(ctx, launch, nil)
	if err != nil {
		return summary, err
	}
	defer w.discard(h)
	hol, start := session.HOL(h.Worker), h.Start()
	if err := foresees(start, task.Script); err != nil && task.Agent != nil {
		return summary, err
	}
	if task.Tap != nil {
		hol = task.Tap(hol, &start)
	}
	task.Warn = r.Warn
	conversation, syntax := session.New(ctx, w.Services, hol, start, task)
	err = h.Talk(ctx, func() { summary = conversation.Run(syntax) })
	if summary.Ended || summary.Stopped && ctx.Err() == nil {
		return summary, conversation.StoreLayers()
	}
	return summary, cmp.Or(ctx.Err(), err)
}

// foresees refuses a process that has loaded the very theory of its script.
func foresees(start holmake.Start, script string) error {
	theory := holmake.TheoryOf(script)
	if slices.ContainsFunc(start.Ancestors, func(a holmake.Ancestor) bool { return a.Theory == theory }) {
		return fmt.Errorf(
			"theory %s is already in the heap or the libraries, so a search would see its future",
			theory,
		)
	}
	return nil
}
