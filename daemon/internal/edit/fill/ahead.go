package fill

import (
	"context"
	"sync"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// lookahead searches ahead of a pass, in workers of its own. They edit nothing and report nothing:
// the pass finds their proofs among its hints, and their failures in the memory, for as long as it
// has filled nothing meanwhile that they did not know of.
type lookahead struct {
	job     Job
	ctx     context.Context
	cancel  context.CancelFunc
	hints   *sync.Map
	slots   chan struct{} // one for each search under way, that of the pass too
	running sync.WaitGroup

	mu      sync.Mutex // guards what follows
	changed *sync.Cond
	draft   *workspace.Draft
	at      int                   // the piece of the pass
	claimed map[int]chan struct{} // closed when the piece has been searched
}

func newLookahead(ctx context.Context, job Job) *lookahead {
	s := &lookahead{job: job, hints: &sync.Map{}, claimed: map[int]chan struct{}{}}
	s.ctx, s.cancel = context.WithCancel(ctx)
	s.changed = sync.NewCond(&s.mu)
	s.slots = make(chan struct{}, max(job.Workers, 1))
	if job.Workers > 1 && job.Only == nil {
		for range job.Workers {
			// The pass does whatever these workers have not, and reports what is wrong there.
			s.running.Go(func() { _ = parallel.Guard(s.work) })
		}
	}
	return s
}

func (s *lookahead) close() {
	s.cancel()
	s.mu.Lock()
	s.changed.Broadcast()
	s.mu.Unlock()
	s.running.Wait()
}

// arrive waits until the pass may work on a piece, and returns the function that says it is done.
func (s *lookahead) arrive(d *workspace.Draft, piece int) (leave func()) {
	s.mu.Lock()
	searched := s.claimed[piece]
	s.mu.Unlock()
	if searched == nil {
		s.slots <- struct{}{}
	}
	s.mu.Lock()
	s.draft = d
	s.at = piece
	s.changed.Broadcast()
	s.mu.Unlock()
	if searched != nil {
		<-searched
		return func() {} // what is left to do there is brief, as a rule
	}
	return func() { <-s.slots }
}

func (s *lookahead) work() {
	cursor := s.job.Script.Cursor(s.ctx)
	defer cursor.Close()
	for {
		d, piece, done := s.claim()
		if d == nil {
			return
		}
		// The pass comes to the same piece, and reports whatever is wrong there.
		_ = parallel.Guard(func() {
			_, _ = cursor.Visit(d, piece, func() session.Agent {
				return onlyCheats{&seeker{
					Job: s.job, draft: d, piece: piece, hints: s.hints, banned: &bans{},
					wants: func(rewriter.Proof) bool { return true },
				}}
			})
		})
		close(done)
		s.freeSlot()
	}
}

// takeSlot reports whether one was free.
func (s *lookahead) takeSlot() bool {
	select {
	case s.slots <- struct{}{}:
		return true
	default:
		return false
	}
}

func (s *lookahead) freeSlot() {
	<-s.slots
	s.mu.Lock()
	defer s.mu.Unlock()
	s.changed.Broadcast()
}

// claim waits for a free slot and a piece with cheats shortly after that of the pass. Further on,
// too much would have changed by the time that the pass came there. The draft is nil at the end.
func (s *lookahead) claim() (d *workspace.Draft, piece int, done chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for ; s.ctx.Err() == nil; s.changed.Wait() {
		if piece = s.next(); piece >= 0 && s.takeSlot() {
			s.claimed[piece] = make(chan struct{})
			return s.draft, piece, s.claimed[piece]
		}
	}
	return nil, 0, nil
}

func (s *lookahead) next() int {
	ahead := 0
	for piece := s.at + 1; s.draft != nil && piece < len(s.draft.Pieces) && ahead < 2*s.job.Workers; piece++ {
		if !hasCheats(s.draft, piece) {
			continue
		}
		if s.claimed[piece] == nil {
			return piece
		}
		ahead++
	}
	return -1
}

// onlyCheats leaves failing proofs to the pass.
type onlyCheats struct{ *seeker }

func (onlyCheats) Failed(*session.Session, *session.Attempt, holmake.Failed) session.Answer {
	return session.Answer{}
}
