// Package learn records theories that are already built, by replaying their scripts.
package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/store/archive"
	"tacticd/recorder"
)

// Run records the theories of a request whose records are missing or out of date.
func Run(ctx context.Context, r *runner.Runner, request api.Request, emit api.Sink) error {
	scripts, err := r.Theories.Provided(ctx, request, emit)
	if err != nil {
		return err
	}
	tasks, err := due(r.Services.Archive, scripts, request)
	if err != nil {
		return err
	}
	var done, failed atomic.Int64
	done.Store(int64(len(scripts) - len(tasks)))
	emit(api.Event{Progress: &api.Progress{Done: int(done.Load()), Total: len(scripts)}})
	err = parallel.Each(ctx, request.Jobs, tasks, func(task session.Task) {
		summary, err := r.Replay(ctx, request, runner.Replay{Task: task}, emit)
		if err != nil {
			summary.Failure = err.Error()
		}
		if summary.Failure != "" {
			failed.Add(1)
		}
		emit(api.Event{Recorded: &summary.Recorded})
		count := int(done.Add(1))
		emit(api.Event{Progress: &api.Progress{Done: count, Total: len(scripts), Label: summary.Theory}})
	})
	if failed.Load() > 0 {
		unlearned := fmt.Errorf("%d of %d theories could not be learned", failed.Load(), len(scripts))
		return errors.Join(unlearned, err)
	}
	return cmp.Or(ctx.Err(), err)
}

// due returns a task for each script that has to run. The longest go first, so that no core waits
// for one at the end.
func due(store *archive.Archive, scripts []string, request api.Request) ([]session.Task, error) {
	var tasks []session.Task
	for _, script := range scripts {
		began := time.Now()
		text, err := os.ReadFile(script)
		if err != nil {
			return nil, err
		}
		h, ok, err := store.Current(recorder.Key{Script: script})
		if err != nil {
			return nil, err
		}
		current := ok && archive.Learned(h) && h.Digest == archive.Digest(string(text))
		if current && !request.Again && (h.Verified || !request.Verify) {
			continue
		}
		task := session.Task{Script: script, Text: string(text), Began: began, Store: true, Verify: request.Verify}
		if task.Verify {
			task.Agent = session.Passive{} // only a process that can search runs tactics
		}
		tasks = append(tasks, task)
	}
	slices.SortStableFunc(tasks, func(a, b session.Task) int { return len(b.Text) - len(a.Text) })
	return tasks, nil
}
