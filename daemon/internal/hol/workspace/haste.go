package workspace

import (
	"errors"
	"time"

	"tacticd/holmake"
)

// Hurry is like Effect, with a shorter limit on the piece's proofs. If one goes past that, it returns
// that proof and no outcome, and nothing is known of the piece. Otherwise the proof is -1.
func (c *Cursor) Hurry(d *Draft, piece int, limit time.Duration) (outcome *Effect, overdue int, err error) {
	if known := c.s.Known(d, piece); known != nil {
		return known, -1, nil
	}
	c.haste = limit
	defer func() { c.haste = 0 }()
	outcome, err = c.run(d, piece, nil)
	if late, ok := errors.AsType[*holmake.LimitError](err); ok {
		return nil, late.Proof, nil
	}
	return outcome, -1, err
}

// Condemn has a proof count as looping in all later runs of its piece.
func (s *Lease) Condemn(d *Draft, piece, proof int, reason string, after time.Duration) {
	q := s.inquest(d, piece)
	q.failures[proof] = Failure{Kind: Loops, Reason: reason, After: after, Hasty: true}
	s.remember(d.keys[piece+1], q.failures, nil, false)
}
