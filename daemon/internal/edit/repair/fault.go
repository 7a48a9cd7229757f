package repair

import (
	"math"
	"slices"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// fault says where the draft fails.
type fault struct {
	closed   bool
	unit     int         // the last that ran, or -1
	returned bool        // it did not fail itself, so the goals after it are wrong
	late     bool        // the time ran out in it
	goal     prover.Goal // that it met
	reached  time.Duration
	spent    time.Duration // in it
	progress progress
	// met has the goals of each unit that ran, in the order of the proof.
	met     map[int][]prover.Goal
	settled []rewriter.Span // the branches and the proofs of claims that were closed before it
	// suspects are the units that its goal has come through, the likeliest culprit first.
	suspects   []int
	difference string // from the records
}

// progress is how far a proof came in the draft: twice an offset, and one more at the end of a claim
// that is proved.
type progress int

const (
	nowhere  progress = -1
	finished progress = math.MaxInt
)

func reaching(offset int) progress { return progress(2 * offset) }

// trial is a traced run of a draft.
type trial struct {
	*draft
	prover.Step
	visits   []holmake.Visit
	progress progress
}

// attempt runs the draft with some edits. What is settled ahead of them all is not run again.
func (m *mender) attempt(edits []api.Edit, settled []rewriter.Span, limit time.Duration) trial {
	t := trial{draft: m.after(edits), progress: nowhere}
	if t.proof < 0 {
		return t
	}
	settled = slices.DeleteFunc(slices.Clone(settled), func(span rewriter.Span) bool {
		return slices.ContainsFunc(edits, func(edit api.Edit) bool { return edit.Start < span.End })
	})
	if t.Step = m.Bench.Run(m.Goal, m.traced(t.draft, settled), limit); t.Verdict == prover.Unavailable {
		return t
	}
	t.visits = m.Bench.Visits()
	for _, visit := range t.visits {
		u := t.units[visit.Step]
		made := reaching(patch.Formerly(t.edits, u.Start))
		if visit.Returned {
			made = reaching(patch.Formerly(t.edits, u.End))
		}
		if visit.Returned && u.isClaim() {
			made++
		}
		t.progress = max(t.progress, made)
	}
	if closes(t.Step) {
		t.progress = finished
	}
	return t
}

// goalsAt returns, by unit, the goals that some units have met in the last run.
func (m *mender) goalsAt(units []int) map[int][]prover.Goal {
	met := map[int][]prover.Goal{}
	for _, visit := range slices.Backward(m.Bench.Visits(units...)) { // THEN meets its goals from the last to the first
		if visit.Goal.Conclusion != nil {
			met[visit.Step] = append(met[visit.Step], prover.Goal{Goal: visit.Goal, Handle: visit.Handle})
		}
	}
	return met
}

// maxVisits is how many goals of one run are fetched from HOL4, which sends each whole.
const maxVisits = 600

func (m *mender) diagnose() fault {
	t := m.attempt(nil, nil, m.Limit)
	f := fault{closed: t.progress == finished, unit: -1, progress: t.progress, late: t.Verdict == prover.Late}
	f.met = map[int][]prover.Goal{}
	if len(t.visits) == 0 {
		return f
	}
	last := t.visits[len(t.visits)-1]
	f.unit, f.returned, f.reached, f.spent = last.Step, last.Returned, last.Start, t.Time-last.Start
	if f.returned {
		f.reached = t.Time
	}
	var wanted []int
	for _, visit := range t.visits[max(0, len(t.visits)-maxVisits):] {
		wanted = append(wanted, visit.Step)
	}
	if !f.closed {
		f.met = m.goalsAt(slices.Compact(wanted))
	}
	for _, visit := range t.visits {
		if f.met[visit.Step] == nil {
			f.met[visit.Step] = []prover.Goal{}
		}
	}
	if f.closed {
		return f
	}
	if goals := f.met[f.unit]; len(goals) > 0 {
		f.goal = goals[0]
	}
	f.settled = m.settledBefore(f.unit, t.visits)
	f.suspects = m.suspects(f)
	m.compare(&f)
	return f
}

// settledBefore returns the branches and the proofs of claims that a run has closed on its way to a unit.
func (m *mender) settledBefore(unit int, visits []holmake.Visit) (settled []rewriter.Span) {
	start := m.units[unit].Start
	for _, around := range m.around(unit) {
		for _, link := range around.Links[:around.Index] {
			if link.First {
				settled = append(settled, link.Span)
			}
		}
	}
	for _, visit := range visits {
		u := m.units[visit.Step]
		held := slices.ContainsFunc(settled, func(span rewriter.Span) bool { return span.Holds(u.body) })
		if u.isClaim() && visit.Returned && u.End <= start && !held {
			settled = append(settled, u.body)
		}
	}
	return settled
}

func (m *mender) suspects(f fault) (units []int) {
	for i := f.unit; i >= 0; i-- {
		u := m.units[i]
		isSettled := slices.ContainsFunc(f.settled, func(span rewriter.Span) bool { return span.Holds(u.Span) })
		if len(f.met[i]) > 0 && !isSettled && !m.suspends(u.own) && !mentions(m.Text(u.own), "cheat") {
			units = append(units, i)
		}
	}
	return units
}

// patience is the time for a run of the proof with a change: what it took to the fault, with room
// for a busy machine, and a second for the rest.
func (m *mender) patience(f fault) time.Duration { return min(2*f.reached+time.Second, m.Limit) }

// leftOver returns the goals that stay open after a step that has returned.
func (m *mender) leftOver(f fault) []prover.Goal {
	for _, around := range m.around(f.unit) {
		if goals, _ := m.probe(f, m.newCut(around.Links, around.Index+1, len(around.Links))); len(goals) > 0 {
			return goals
		}
	}
	return nil
}
