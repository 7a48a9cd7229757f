// Package refute looks for counterexamples, by computing with definitions itself: on all small
// values in order of size, and on random larger ones. Premises and the rules of relations generate
// values where they can. What it finds is a guess, with a certificate for the kernel to check.
package refute

import (
	"iter"
	"math/rand/v2"
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
)

// Tester tests claims about some definitions, which it compiles once. One goroutine uses it at a time.
type Tester struct{ m *machine }

// New returns a tester. Its random values are the same in each run.
func New(definitions *definition.Index) *Tester {
	return &Tester{&machine{
		definitions: definitions,
		domains:     map[uint64]*domain{},
		callables:   map[uint64]*callable{},
		generators:  map[generatorKey]*step{},
		quantifying: map[uint64]bool{},
		allowed:     siftFuel,
		random:      rand.New(rand.NewPCG(1, 2)),
	}}
}

// Finding is what some tests have shown.
type Finding struct {
	False  bool
	Sure   bool // of that: no quantifier was only sampled
	Passed int  // tests in which the premises held, and so did the conclusion
}

// leastTests are run however late it is, so that a pause of the process cannot let a plainly false goal pass.
const leastTests = 8

// Sift runs up to so many tests on a goal, for no longer than some time. Half are random.
func (t *Tester) Sift(goal term.Goal, tests int, limit time.Duration) Finding {
	deadline := time.Now().Add(limit)
	return t.sift(goal, tests, func() bool { return time.Now().After(deadline) })
}

// usualCalls is how many a test of a guess may take on average.
const usualCalls = 50

// Try is Sift with a bound on the calls that it evaluates, so that its finding does not depend on the machine.
func (t *Tester) Try(goal term.Goal, tests int) Finding {
	most := t.m.calls + tests*usualCalls
	return t.sift(goal, tests, func() bool { return t.m.calls > most })
}

func (t *Tester) sift(goal term.Goal, tests int, isOver func() bool) (verdict Finding) {
	m := t.m
	m.passed = 0
	count := 0
	pause := func() bool {
		count++
		return count > tests || count > leastTests && isOver()
	}
	m.explore(m.attempts(goal, 1), tests/2, pause, func(*attempt, []*value) bool {
		verdict.False = true
		verdict.Sure = !m.unsure
		return verdict.Sure
	})
	verdict.Passed = m.passed
	return verdict
}

// Hunt is a search for a counterexample that goes on in slices of time. It has a tester to itself.
type Hunt struct {
	m       *machine
	resume  func() (*Certificate, bool)
	stop    func()
	until   time.Time
	ended   bool
	guesses int
}

// maxGuesses bounds the certificates that rest on samples. The later ones are seldom better.
const maxGuesses = 6

// NewHunt prepares one. It must be closed.
func NewHunt(definitions *definition.Index, goal term.Goal) *Hunt {
	h := &Hunt{m: New(definitions).m}
	h.m.allowed = testFuel
	h.resume, h.stop = iter.Pull(func(yield func(*Certificate) bool) {
		m := h.m
		pause := func() bool { return time.Now().After(h.until) && !yield(nil) }
		seen := map[uint64]bool{}
		attempts := m.attempts(goal, len(instances))
		m.explore(slices.Clone(attempts), exhaustiveTests, pause, func(a *attempt, values []*value) bool {
			sure := !m.unsure
			if !sure && h.guesses == maxGuesses {
				return false
			}
			a, values = m.simplest(attempts, a, values, sure)
			c := m.certify(a, values, sure)
			if c == nil || seen[c.key()] {
				return false
			}
			seen[c.key()] = true
			if !sure {
				h.guesses++
			}
			return !yield(c)
		})
	})
	return h
}

// Continue tests until some time, or until it finds a counterexample.
func (h *Hunt) Continue(until time.Time) *Certificate {
	h.until = until
	c, more := h.resume()
	h.ended = !more
	return c
}

// Ended reports whether more tests would be no use.
func (h *Hunt) Ended() bool { return h.ended }

// Tested reports whether the claim could be computed.
func (h *Hunt) Tested() bool { return h.m.passed > 0 || h.m.failedToCompute == 0 }

// Passed counts the tests in which the premises held, and so did the conclusion.
func (h *Hunt) Passed() int { return h.m.passed }

// Close ends the hunt.
func (h *Hunt) Close() { h.stop() }

const (
	exhaustiveTests = 300000 // in one round, after which only random ones go on
	hopelessTests   = 3000   // after which a claim that none has passed is taken not to compute
	leastDraws      = 8      // in one round
	// longestDraw bounds the choices of one random test. Going back on those of a derivation has no end.
	longestDraw = 200
)

// explore alternates between all values up to a size and as many random ones, until pause or found
// says to stop.
func (m *machine) explore(
	attempts []*attempt,
	exhaustive int,
	pause func() bool,
	found func(*attempt, []*value) bool,
) {
	count, drawEnds, stopped := 0, 0, false
	m.pause = func() bool {
		count++
		stopped = stopped || pause()
		return stopped || m.drawing && count > drawEnds
	}
	run := func(a *attempt, size int) bool {
		drawEnds = count + longestDraw
		m.run(a, size, func(values []*value) bool {
			stopped = stopped || found(a, values)
			return stopped
		})
		return stopped
	}
	enumerated := 0
	for size := 0; len(attempts) > 0; size = min(size+1+size/8, maxBound) {
		start := count
		if enumerated < exhaustive && size < maxBound {
			m.drawing = false
			for _, a := range attempts {
				m.cut = false
				if run(a, size) {
					return
				}
				a.done = !m.cut
			}
			enumerated += count - start
			attempts = slices.DeleteFunc(attempts, func(a *attempt) bool { return a.done })
		}
		if size < 3 && enumerated < exhaustive {
			continue // a counterexample so small needs no shrinking
		}
		m.drawing = true
		for i, end := 0, count+(count-start); (i < leastDraws || count < end) && len(attempts) > 0; i++ {
			if m.pause(); stopped || run(attempts[m.random.IntN(len(attempts))], 2+m.random.IntN(min(2*size+4, maxDrawnSize))) {
				return
			}
		}
		if count > hopelessTests && m.passed == 0 && m.failedToCompute > count/2 {
			return
		}
	}
}

// run tests an attempt at one size.
func (m *machine) run(a *attempt, size int, found func([]*value) bool) {
	m.size, m.depth, m.unsure = size, 0, false
	m.conclusion = a.literals[len(a.literals)-1].term
	m.drawn = nil
	a.solve(nil, found)
}

// maxDrawnSize is enough for the counterexamples that shrinking can make readable.
const maxDrawnSize = 32
