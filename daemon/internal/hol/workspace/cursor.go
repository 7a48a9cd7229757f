package workspace

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

// Cursor moves a worker through the texts of a script. One goroutine uses it, and must close it.
type Cursor struct {
	s       *Lease
	ctx     context.Context
	worker  *held
	visited *checkpoint // from which its last visit could be made again
	session *session.Session
	noted   []key         // the states that the session has gone through
	haste   time.Duration // if not 0, what it gives a proof in place of the request's limit
	halts   bool          // a worker that an agent has stopped is kept
	awaited bool          // someone waits for it, so saving is left to its next halt
}

// Cursor returns a cursor whose work ends with a context.
func (s *Lease) Cursor(ctx context.Context) *Cursor { return &Cursor{s: s, ctx: ctx} }

// Close leaves a worker ready where the next request is likely to want it.
func (c *Cursor) Close() {
	if c.session != nil {
		c.session.Close()
	}
	switch {
	case c.visited != nil && c.ctx.Err() == nil:
		c.drop()
		c.s.anticipate(c.visited)
	case c.worker != nil:
		c.s.w.release(c.worker)
	}
}

func (c *Cursor) drop() {
	if c.worker != nil {
		c.s.w.discard(c.worker)
		c.worker = nil
	}
}

// Known returns the outcome of a piece if it has run as it stands, or else nil.
func (s *Lease) Known(d *Draft, piece int) *Effect {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	if state := s.world.states[d.keys[piece+1]]; state != nil {
		return state.outcome
	}
	return nil
}

// Failure says how a proof of a piece has been found to fail, if that is not simply by failing.
func (s *Lease) Failure(d *Draft, piece, proof int) Failure {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	return s.world.state(d.keys[piece+1]).failures[proof]
}

// Effect returns what a piece comes to, and runs it if that is not known. The error is an *Error
// if the script stops before it.
func (c *Cursor) Effect(d *Draft, piece int) (*Effect, error) {
	if known := c.s.Known(d, piece); known != nil {
		return known, nil
	}
	return c.run(d, piece, nil)
}

// Visit runs a piece with an agent at its proofs, for which the piece's local names are at the top
// level. If the piece has to run again, so does a new agent. Nothing that an agent does lasts: the
// worker is replaced afterwards. The outcome is nil if the agent has stopped the piece.
func (c *Cursor) Visit(d *Draft, piece int, newAgent func() session.Agent) (*Effect, error) {
	unhidden := c.s.unhidden(d, piece)
	if unhidden != d {
		if _, err := c.Effect(d, piece); err != nil { // only the real text says which proofs fail
			return nil, err
		}
	}
	return c.run(unhidden, piece, newAgent)
}

// ErrSearchDied is the error of a visit whose agent has taken HOL4 down, twice.
var ErrSearchDied = errors.New("HOL4 died during the search")

func (c *Cursor) run(d *Draft, piece int, newAgent func() session.Agent) (*Effect, error) {
	q := c.s.inquest(d, piece)
	for runs, deaths := 0, 0; ; runs++ {
		if err := c.reach(d, piece); err != nil {
			return nil, err
		}
		if newAgent != nil || runs > 0 {
			c.secure(d, piece)
		}
		events, err := c.execute(d, piece, q, newAgent)
		switch {
		case c.ctx.Err() != nil:
			return nil, c.ctx.Err()
		case errors.Is(err, ErrSearchDied) && deaths == 0:
			deaths++
			continue
		case errors.Is(err, holmake.ErrStopped):
			return nil, nil
		}
		if limit, ok := errors.AsType[*holmake.LimitError](err); ok && c.haste > 0 && limit.Time > 0 {
			return nil, err
		}
		outcome, err := q.conclude(events, err)
		c.s.remember(d.keys[piece+1], q.failures, outcome, newAgent == nil)
		if outcome != nil || err != nil {
			return outcome, err
		}
	}
}

func (s *Lease) inquest(d *Draft, piece int) *inquest {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	q := &inquest{draft: d, piece: d.Pieces[piece], failures: map[int]Failure{}}
	maps.Copy(q.failures, s.world.state(d.keys[piece+1]).failures)
	return q
}

func (s *Lease) remember(at key, failures map[int]Failure, outcome *Effect, asWritten bool) {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	state := s.world.state(at)
	if state.outcome == nil {
		state.failures = maps.Clone(failures)
	}
	if asWritten && outcome != nil {
		state.outcome = outcome
	}
}

// execute runs a piece once. It keeps the worker only if that is now in the state after the piece.
func (c *Cursor) execute(
	d *Draft,
	piece int,
	q *inquest,
	newAgent func() session.Agent,
) ([]holmake.Event, error) {
	h := c.worker
	answer := func(event holmake.Event) bool { return answerAsWritten(h, q, event) }
	if newAgent != nil {
		if err := c.brief(d, piece); err != nil {
			return nil, err
		}
		c.session.Agent = admitting{newAgent(), q}
		answer = c.session.Handle
	}
	var events []holmake.Event
	ended, died := false, false
	began := time.Now()
	returned := false
	defer func() {
		if !returned { // a panic has left the worker inside the piece
			c.drop()
		}
	}()
	theory := holmake.TheoryOf(h.script)
	limits := c.s.request.Limits
	limits.Time = cmp.Or(c.haste, limits.Time)
	text := d.piece(theory, piece, q.failures)
	text.StepTime = c.s.StepTime(d, piece)
	err := h.Run(c.ctx, text, limits, func(event holmake.Event) bool {
		events = append(events, event)
		_, ended = event.(holmake.End)
		goOn := !ended && answer(event)
		died = newAgent != nil && h.Err() != nil
		return goOn && !died
	})
	returned = true
	switch {
	case c.halts && errors.Is(err, holmake.ErrStopped) && newAgent != nil && !died && !ended:
		h.at = key{}.With("halted") // which is no state that a piece could run from
		return nil, err
	case err != nil || newAgent != nil:
		c.drop()
	default:
		h.at = d.keys[piece+1]
		h.unsaved += time.Since(began)
	}
	switch {
	case died:
		return nil, ErrSearchDied
	case ended:
		return events, nil
	case c.worker != nil && h.due() && (!c.awaited || c.s.Known(d, piece) == nil):
		c.s.save(c.ctx, h, d.lineBefore(piece+1))
	}
	return events, err
}

func answerAsWritten(h Worker, q *inquest, event holmake.Event) bool {
	switch e := event.(type) {
	case holmake.Before, holmake.Hole, holmake.Proved:
		h.Resume()
	case holmake.Failed:
		if q.admits(e.Proof) {
			h.Admit()
		} else {
			h.Resume()
		}
	}
	return true
}

// admitting tells an agent which failures the script cannot do without, and admits those.
type admitting struct {
	session.Agent
	q *inquest
}

func (a admitting) Failed(s *session.Session, at *session.Attempt, e holmake.Failed) session.Answer {
	at.Settled = a.q.admits(at.Index)
	answer := a.Agent.Failed(s, at, e)
	answer.Admit = at.Settled
	return answer
}

// brief tells the session all that has happened before a piece.
func (c *Cursor) brief(d *Draft, piece int) error {
	var events []holmake.Event
	same := 0
	for i := range piece {
		outcome := c.s.Known(d, i)
		if outcome == nil {
			return errors.New("internal error: a checkpoint has outlived what led to it")
		}
		events = append(events, outcome.Events...)
		if i+1 < len(c.noted) && c.noted[i+1] == d.keys[i+1] {
			same = len(events)
		}
	}
	if c.session == nil {
		task := session.Task{Script: c.worker.script, Warn: c.s.request.Warn, Began: c.s.opened}
		c.session, _ = session.New(c.ctx, c.s.w.Services, c.worker.Worker, c.s.world.start, task)
	}
	c.session.Recall(c.worker.Worker, d.Script, events, same)
	c.noted = d.keys[:piece+1]
	return nil
}

// reach puts the worker in the state before a piece.
func (c *Cursor) reach(d *Draft, piece int) error {
	defer func(haste time.Duration) { c.haste = haste }(c.haste)
	c.haste = 0 // which is only for the piece itself
	from, err := c.restore(d, piece)
	if err != nil {
		return err
	}
	for i := from; i < piece; i++ {
		outcome := c.s.Known(d, i)
		if outcome == nil || outcome.Err == nil && !outcome.Ended {
			if outcome, err = c.run(d, i, nil); err != nil {
				return err
			}
		}
		if outcome.Err != nil {
			return outcome.Err
		}
		if outcome.Ended {
			return &Error{Line: d.Pieces[i].Line, Message: "the theory is exported here, so what follows is not run"}
		}
	}
	return nil
}

// restore gets a worker in the latest state that it can before a piece, and returns which that is.
func (c *Cursor) restore(d *Draft, piece int) (from int, err error) {
	for from = piece; from >= 0; from-- {
		if c.worker != nil && c.worker.at == d.keys[from] {
			return from, nil
		}
		next := c.s.take(d.keys[from])
		if saved := c.s.checkpointAt(d.keys[from]); next == nil && saved != nil {
			next, err = c.s.launch(c.ctx, saved)
			if c.ctx.Err() != nil && err != nil {
				return 0, err
			}
			if err != nil {
				c.s.distrust(saved)
			}
		}
		if next != nil {
			c.drop()
			c.worker = next
			return from, nil
		}
	}
	c.drop()
	if c.worker, err = c.s.launch(c.ctx, nil); err == nil {
		c.s.save(c.ctx, c.worker, 0)
	}
	return 0, err
}

// trifle is work that is done again sooner than it is saved.
const trifle = 40 * time.Millisecond

// secure makes it cheap to come back to the state before a piece, which is about to be spoiled.
func (c *Cursor) secure(d *Draft, piece int) {
	if !c.awaited && c.worker.unsaved > max(trifle, c.worker.saving/2) {
		c.s.save(c.ctx, c.worker, d.lineBefore(piece))
	}
	for from := piece; from >= 0; from-- {
		if saved := c.s.checkpointAt(d.keys[from]); saved != nil {
			c.visited = saved
			c.s.anticipate(saved)
			return
		}
	}
}

// lineBefore returns the last line that has run in the state before a piece.
func (d *Draft) lineBefore(piece int) int {
	if piece == 0 {
		return 0
	}
	line, _ := d.Position(d.Pieces[piece-1].End)
	return line
}
