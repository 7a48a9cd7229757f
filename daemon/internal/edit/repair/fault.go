package repair

import (
	"math"
	"slices"
	"time"

	"tacticd/prover"
)

// fault says where a version of the proof fails.
type fault struct {
	closed   bool
	step     int         // the last that ran, or -1
	returned bool        // it did not fail itself, so the goals after it are wrong
	goal     prover.Goal // that it met
	reached  time.Duration
	progress progress
}

// progress is how far a proof came: twice the furthest step, and one more if that returned.
type progress int

const (
	nowhere  progress = -1
	finished progress = math.MaxInt
)

// entering is the progress of a proof that has come to a step.
func entering(step int) progress { return progress(2 * step) }

func (m *mender) progressOf(trial Trial) progress {
	if trial.Closed {
		return finished
	}
	furthest := nowhere
	for _, visit := range trial.Visits {
		if visit.Step < len(m.steps) && visit.Returned {
			furthest = max(furthest, entering(visit.Step)+1)
		} else if visit.Step < len(m.steps) {
			furthest = max(furthest, entering(visit.Step))
		}
	}
	return furthest
}

// findStale finds the names, and then the other steps, that do not compile.
func (m *mender) findStale() {
	compiles := func() bool { return m.Bench.Compiles("(" + m.traced(version{}) + ") : Abbrev.tactic") }
	if compiles() {
		return
	}
	known := map[string]bool{}
	for _, span := range m.Script.FreeNames(m.Proof) {
		name := m.Script.Text(span)
		if !known[name] && !m.Bench.Compiles(name) {
			m.stale = append(m.stale, name)
		}
		known[name] = true
	}
	if compiles() {
		return
	}
	for _, step := range m.steps {
		text := m.Script.Text(step)
		m.broken[text] = !m.Bench.Compiles("(" + text + ") : Abbrev.tactic")
	}
}

func (m *mender) staleIn(text string) []string {
	return slices.DeleteFunc(slices.Clone(m.stale), func(name string) bool { return !mentions(text, name) })
}

func (m *mender) diagnose(v version) fault {
	trial := m.Bench.Run(m.traced(v), m.Limit)
	f := fault{closed: trial.Closed, step: -1, progress: m.progressOf(trial)}
	for _, visit := range trial.Visits {
		if visit.Step < len(m.steps) {
			f.step = visit.Step
			f.returned = visit.Returned
			f.reached = visit.Start
		}
	}
	if f.returned {
		f.reached = trial.Time
	}
	if f.step >= 0 && !f.closed {
		f.goal = m.goalAt(v, f.step, m.patience(f))
	}
	return f
}

// patience is the time for a run of the proof with a change: what it took to the fault, with room
// for a busy machine, and a second for the rest.
func (m *mender) patience(f fault) time.Duration { return min(2*f.reached+time.Second, m.Limit) }

// goalAt returns the last goal that a step meets. It has no conclusion if there is none.
func (m *mender) goalAt(v version, step int, limit time.Duration) (goal prover.Goal) {
	for _, visit := range m.Bench.Run(m.traced(v), limit, step).Visits {
		if visit.Step == step {
			goal = prover.Goal{Goal: visit.Goal, Handle: visit.Handle}
		}
	}
	return goal
}

// contest tries versions for a time, and keeps the one that comes furthest.
type contest struct {
	m        *mender
	limit    time.Duration
	deadline time.Time
	tries    int
	least    progress // that a version must make to count
	best     version
	found    bool
}

const (
	// minTries are made however slow the proof is.
	minTries = 4
	// convincing is how many steps must work after a changed one, unless they end its branch. Fewer
	// often do by chance.
	convincing = 4
)

func (m *mender) newContest(f fault) *contest {
	c := &contest{m: m, limit: m.patience(f), least: entering(f.step + convincing + 1)}
	for _, around := range m.Script.Enclosing(m.Proof, m.steps[f.step]) {
		after := m.lastBefore(around.Links[len(around.Links)-1].End) + 1
		if after < len(m.steps) {
			c.least = min(c.least, entering(after))
		}
	}
	c.least = max(c.least, f.progress+1)
	c.extend()
	return c
}

// extend gives the contest its time again.
func (c *contest) extend() {
	c.deadline = time.Now().Add(c.m.Time)
	c.tries = 0
}

func (c *contest) over() bool { return c.tries >= minTries && time.Now().After(c.deadline) }

// try reports whether a version finishes the proof.
func (c *contest) try(v version) bool {
	if c.over() {
		return false
	}
	c.tries++
	made := c.m.progressOf(c.m.Bench.Run(c.m.traced(v), c.limit))
	if made >= c.least {
		c.best, c.found = v, true
		c.least = max(made, made+1) // which stays put at the top
	}
	return made == finished
}

// lastBefore returns the last step that ends at or before an offset, or -1.
func (m *mender) lastBefore(offset int) int {
	last := -1
	for i, step := range m.steps {
		if step.End <= offset {
			last = i
		}
	}
	return last
}
