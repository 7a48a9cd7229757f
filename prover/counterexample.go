package prover

import (
	"context"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/refute"
)

// Certificate tells HOL4 how to prove that a statement is false.
type Certificate = refute.Certificate

// Confirmer is a Runner that can have the kernel check a certificate. Without one, no goal is refuted.
type Confirmer interface {
	// Confirm returns nil unless the kernel has proved the statement false within some time.
	Confirm(c *Certificate, limit time.Duration) *Counterexample
}

// Counterexample is an instance of a goal that the kernel has proved false, as HOL4 prints it.
type Counterexample struct {
	Names, Values []string // of the goal's variables
	Sides         string   // what the conclusion came to, as in "0 ≠ 1"
	Finite        string   // the finite type that stands for the type variables, if one does
}

// useRefute is the technique of testing goals.
const useRefute = "refute"

// How a search's time goes to testing its goal.
const (
	headStart = 2 * time.Millisecond // before the search: most false goals need less
	slice     = 2 * time.Millisecond // at a time, while HOL4 runs tactics
	testShare = 6                    // one part in so many of the time that has passed
	// Few counterexamples are found after a first stretch, and the share is then smaller.
	firstStretch = 120 * time.Millisecond
	lateShare    = 25
	// A counterexample that rests on a sample is most often none, so it waits for the proofs that come quickly.
	guessDelay = time.Second
	lastTests  = 300 * time.Millisecond // after a search that has ended early
	guessTime  = 150 * time.Millisecond // for the kernel's check of one
	guessShare = 10                     // one part in so many of the time goes to those checks
	sureTime   = 2 * time.Second
	maxSure    = 4 // checks that may fail, for what HOL4 cannot evaluate as Go does
)

// refuter tests a search's goal, before it and beside it.
type refuter struct {
	hunt      *refute.Hunt
	confirmer Confirmer
	began     time.Time
	testing   time.Duration
	checking  time.Duration // on guesses
	sure      int
	guesses   []*Certificate
	found     *Counterexample
}

func (s Search) refuter(goal term.Goal) *refuter {
	confirmer, ok := s.Runner.(Confirmer)
	if !ok || !s.Strategy.uses(useRefute) {
		return nil
	}
	return &refuter{
		hunt:      refute.NewHunt(s.Library.index.Definitions(), goal),
		confirmer: confirmer,
		began:     time.Now(),
	}
}

// test returns the next counterexample that is worth a check at once, if it finds one in some time.
func (r *refuter) test(limit time.Duration) *Certificate {
	start := time.Now()
	defer func() { r.testing += time.Since(start) }()
	for r.canTest() && time.Since(start) < limit {
		switch c := r.hunt.Continue(start.Add(limit)); {
		case c == nil:
		case c.Sure:
			r.sure++
			return c
		default:
			r.guesses = append(r.guesses, c)
		}
	}
	return nil
}

func (r *refuter) canTest() bool { return !r.hunt.Ended() && r.sure < maxSure }

func (r *refuter) confirm(c *Certificate) bool {
	if c.Sure {
		r.found = r.confirmer.Confirm(c, sureTime)
		return r.found != nil
	}
	start := time.Now()
	r.found = r.confirmer.Confirm(c, guessTime)
	r.checking += time.Since(start)
	return r.found != nil
}

func (r *refuter) nextGuess() *Certificate {
	c := r.guesses[0]
	r.guesses = r.guesses[1:]
	return c
}

// Work implements search.Beside.
func (r *refuter) Work() func() bool {
	age := time.Since(r.began)
	var c *Certificate
	if due := min(age, firstStretch)/testShare + max(age-firstStretch, 0)/lateShare; r.testing < due {
		c = r.test(min(max(slice, due-r.testing), 8*slice))
	}
	if c == nil && len(r.guesses) > 0 && age > guessDelay && r.checking < (age-guessDelay)/guessShare {
		c = r.nextGuess()
	}
	if c == nil {
		return nil
	}
	return func() bool { return r.confirm(c) }
}

// alone tests for some time with no search beside it, and then checks its guesses if asked to.
func (r *refuter) alone(ctx context.Context, limit time.Duration, guesses bool) bool {
	deadline := time.Now().Add(limit)
	for r.canTest() && ctx.Err() == nil && time.Now().Before(deadline) {
		if c := r.test(min(time.Until(deadline), 8*slice)); c != nil && r.confirm(c) {
			return true
		}
	}
	for guesses && len(r.guesses) > 0 && ctx.Err() == nil && time.Since(deadline) < guessTime {
		if r.confirm(r.nextGuess()) {
			return true
		}
	}
	return false
}

// Refute tests a goal until the deadline, with no search for a proof. If it returns no
// counterexample, it says whether any test could be carried out.
func (s Search) Refute(ctx context.Context, goal term.Goal) (_ *Counterexample, tested bool) {
	found, tested, _ := s.Test(ctx, goal)
	return found, tested
}

// Test is like Refute, and also counts the tests in which the premises held, and so did the conclusion.
func (s Search) Test(ctx context.Context, goal term.Goal) (_ *Counterexample, tested bool, passed int) {
	r := s.refuter(goal)
	if r == nil {
		return nil, false, 0
	}
	defer r.hunt.Close()
	r.alone(ctx, time.Until(s.Deadline), true)
	return r.found, r.hunt.Tested() && r.sure == 0, r.hunt.Passed()
}
