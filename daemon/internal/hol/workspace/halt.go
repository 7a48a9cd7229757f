package workspace

import (
	"context"
	"slices"

	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/hol/session"
	"tacticd/rewriter"
)

// People and agents ask several questions at one place. So the worker that has answered one stays
// there, inside its piece, and the session with it keeps what it has been taught.

// Way leads to a place in a proof.
type Way struct {
	Draft *Draft
	Piece int
	Start int // of the proof
	// Name identifies what Walk does from the start of the proof. If it is empty, any place in the
	// proof will do, and Walk is not called.
	Name string
	Walk func(*session.Session, *session.Attempt) (arrival any, err error)
}

func (w Way) stop() key { return w.Draft.keys[w.Piece+1].With(w.Start) }

// halt is a cursor whose worker has gone some way, or waits at its start.
type halt struct {
	cursor  *Cursor
	stop    key
	attempt *session.Attempt
	walked  string
	arrival any
}

// halting is a halt that is being made again, before anyone has asked for it.
type halting struct {
	stop   key
	cancel context.CancelFunc
	ready  chan struct{}
}

// Ask calls ask at the end of a way. A question that runs the user's code or a search spoils the
// worker, and another is then brought there in the background.
func (s *Lease) Ask(ctx context.Context, way Way, spoils bool, ask func(s *session.Session, arrival any) error) error {
	h, kept := s.takeHalt(ctx, way), false
	defer func() {
		if !kept {
			h.cursor.drop()
			h.cursor.Close()
		}
	}()
	h.cursor.awaited = true
	if err := h.arrive(way); err != nil {
		return err
	}
	var refusal error
	if err := h.cursor.worker.Talk(ctx, func() { refusal = ask(h.cursor.session, h.arrival) }); err != nil {
		return err
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case spoils:
		kept = s.haltAgain(h, way)
	default:
		h.park()
		kept = true
	}
	return refusal
}

// takeHalt returns the world's, or a new one. Its cursor has a worker only if that can go the way.
func (s *Lease) takeHalt(ctx context.Context, way Way) *halt {
	s.w.mu.Lock()
	if coming := s.world.halting; coming != nil {
		s.w.mu.Unlock()
		if coming.stop != way.stop() {
			coming.cancel()
		}
		select {
		case <-coming.ready:
		case <-ctx.Done():
		}
		s.w.mu.Lock()
	}
	h := &halt{cursor: s.Cursor(ctx)}
	for worker := range s.w.workers {
		if worker.world == s.world && worker.idle && worker.halt != nil {
			h, worker.halt, worker.idle = worker.halt, nil, false
		}
	}
	s.w.mu.Unlock()
	c := h.cursor
	if c.worker == nil {
		return h
	}
	c.serve(ctx, s)
	fits := h.stop == way.stop() && (h.walked == way.Name || h.walked == "" || way.Name == "")
	if !fits || c.worker.Talk(ctx, func() { c.worker.Trace() }) != nil { // it may have been killed while it waited
		c.drop()
	}
	return h
}

func (c *Cursor) serve(ctx context.Context, s *Lease) {
	c.ctx, c.s = ctx, s
	c.session.Serve(ctx, s.request.Warn)
}

// stopper is the agent that stops a piece at a proof.
type stopper struct {
	session.Passive
	start int
	halt  *halt
}

func (r stopper) Before(_ *session.Session, a *session.Attempt) session.Answer {
	r.halt.attempt = a
	return session.Answer{Stop: a.Start == r.start}
}

func (h *halt) arrive(way Way) (err error) {
	c := h.cursor
	if c.worker == nil {
		*h, c.halts = halt{cursor: c, stop: way.stop()}, true
		outcome, err := c.Visit(way.Draft, way.Piece, func() session.Agent { return stopper{start: way.Start, halt: h} })
		switch {
		case err != nil:
			return err
		case outcome != nil && outcome.Err != nil:
			return outcome.Err
		case outcome != nil:
			line, _ := way.Draft.Position(way.Start)
			return &Error{Line: line, Message: "that proof is not run where it stands"}
		}
	}
	if way.Name == "" || way.Name == h.walked {
		return nil
	}
	h.walked = way.Name
	if lost := c.worker.Talk(c.ctx, func() { h.arrival, err = way.Walk(c.session, h.attempt) }); lost != nil {
		return lost
	}
	return err
}

func (h *halt) park() {
	h.cursor.worker.halt = h
	h.cursor.s.w.release(h.cursor.worker)
}

// haltAgain replaces a halt's worker in the background, and reports whether it does.
func (s *Lease) haltAgain(h *halt, way Way) bool {
	w, world := s.w, s.world
	h.cursor.drop()
	w.mu.Lock()
	defer w.mu.Unlock()
	isVolatile := slices.ContainsFunc(way.Draft.Pieces[:way.Piece+1], func(p rewriter.Piece) bool { return p.Volatile })
	if isVolatile || world.halting != nil || w.life.Err() != nil {
		return false
	}
	ctx, cancel := context.WithCancel(w.life)
	next := &halting{stop: h.stop, cancel: cancel, ready: make(chan struct{})}
	world.halting = next
	world.users++
	w.background.Go(func() {
		defer s.Close()
		defer cancel()
		arrived := false
		h.cursor.serve(ctx, s)
		h.cursor.awaited = false
		_ = parallel.Guard(func() { arrived = h.arrive(way) == nil }) // the next question tries, and learns why not
		if arrived {
			h.park()
		} else {
			h.cursor.drop()
			h.cursor.Close()
		}
		w.mu.Lock()
		defer w.mu.Unlock()
		world.halting = nil
		close(next.ready)
	})
	return true
}
