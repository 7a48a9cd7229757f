package fill

import (
	"context"
	"sync"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/team"
	"tacticd/prover"
)

// helpers are the workers that share the searches of a pass in one piece. They take the slots that
// no search ahead has a use for.
type helpers struct {
	*pass
	piece   int
	leader  *team.Leader
	work    context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup
	room    func() int // how many there may be
	started int
}

// lead returns the agent for a visit of the piece, which acts as a seeker does.
func (h *helpers) lead(k *seeker) session.Agent {
	if h.Workers < 2 || h.Options.Strategy.Engine != prover.Best {
		return k
	}
	h.dismiss() // those of a visit that has ended early
	h.work, h.cancel = context.WithCancel(h.ctx)
	h.room = sync.OnceValue(func() int { return min(h.Workers-1, h.Script.Room()) })
	h.leader, h.started = team.Lead(k, h.recruit), 0
	return h.leader
}

func (h *helpers) recruit() {
	for ; h.started < h.room() && h.lookahead.takeSlot(); h.started++ {
		work, leader, d := h.work, h.leader, h.draft
		h.running.Go(func() {
			defer h.lookahead.freeSlot()
			// The search goes on without one that fails.
			_ = parallel.Guard(func() {
				cursor := h.Script.Cursor(work)
				defer cursor.Close()
				_, _ = cursor.Visit(d, h.piece, leader.Follower)
			})
		})
	}
}

func (h *helpers) dismiss() {
	if h.leader != nil {
		h.cancel()
		h.leader.Close()
		h.running.Wait()
	}
}
