package evaluate

import (
	"context"
	"sync"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/team"
)

// replay runs a script once, in as many workers as are to share each search.
func (e *evaluation) replay(ctx context.Context, replay runner.Replay) (session.Summary, error) {
	if e.request.Workers < 2 {
		return e.Replay(ctx, e.request, replay, e.emit)
	}
	leader := team.Lead(replay.Task.Agent, func() {})
	following, cancel := context.WithCancel(ctx)
	var followers sync.WaitGroup
	defer followers.Wait()
	defer leader.Close()
	defer cancel()
	for range e.request.Workers - 1 {
		follower := replay
		follower.Task.Agent = leader.Follower()
		followers.Go(func() {
			_ = parallel.Guard(func() { // the leader's replay reports what is wrong with the script
				if _, err := e.Replay(following, e.request, follower, e.emit); err != nil && following.Err() == nil {
					e.emit.Warn("a worker has left %s, and the others go on without it: %v", replay.Task.Script, err)
				}
			})
		})
	}
	replay.Task.Agent = leader
	return e.Replay(ctx, e.request, replay, e.emit)
}
