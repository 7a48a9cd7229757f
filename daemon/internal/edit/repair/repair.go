// Package repair mends a failing proof as its maintainer would. It finds the step at which the proof
// fails, looks for the change elsewhere that has broken it, and only then gives up steps for a search.
// No comment is ever dropped.
package repair

import (
	"slices"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Bench is HOL4, stopped at the failing proof.
type Bench interface {
	// Parse reads a text of the script.
	Parse(text string) *rewriter.Script
	// Run runs a text on a held goal.
	Run(goal prover.Goal, text string, limit time.Duration) prover.Step
	// Visits lists those of the last run to traced steps, with the goals of the wanted ones.
	Visits(wanted ...int) []holmake.Visit
	// Compiles reports whether an expression of any type does.
	Compiles(expression string) bool
	// IsConstant reports whether a name in a quotation stands for one.
	IsConstant(name string) bool
	// Namesakes returns what Alike gives for a stale name, as it is written here.
	Namesakes(name string) []string
	// Tactics returns some that do something to a goal, within some time.
	Tactics(goal prover.Goal, limit time.Duration) []string
	// Theorems returns some that may help with a goal.
	Theorems(goal prover.Goal) []string
	// Definitions returns those of a goal's constants, the latest first.
	Definitions(goal prover.Goal) []string
	// Uses returns the stored theorems that a tactic uses on a goal, the latest first.
	Uses(goal prover.Goal, tactic string, limit time.Duration) []string
	// Finish searches for a proof of some goals, for some time in all.
	Finish(at Gap, goals []prover.Goal, limit time.Duration) (text string, ok bool)
}

// Gap is a span of some text of the script, for which a proof is wanted.
type Gap struct {
	Script *rewriter.Script
	rewriter.Span
	Origin  int  // where it starts in the job's text
	Follows bool // it comes after a tactic that has left the goals, so the proof starts with a tactical
}

// Job is a proof to mend.
type Job struct {
	Bench    Bench
	Script   *rewriter.Script
	Proof    int
	Goal     prover.Goal
	Then     string        // the script's name for THEN
	Limit    time.Duration // for a run of the proof, after which it counts as looping
	Time     time.Duration // for all the work between finding the first fault and the last check
	StepTime time.Duration // that the build allows each step; 0 for no limit
	Partial  bool          // a new case that has no proof gets a cheat
	Past     Past
	Cures    *Cures // nil if no other proof is to gain from this one
}

// Result is what has come of a job.
type Result struct {
	// Edits, unless they are nil, make the proof work. They are apart, and in the order of the text.
	Edits  []api.Edit
	Causes []string
	// Step is where the proof fails as it is written. It is empty if no step can be blamed.
	Step rewriter.Span
	// Goals has the one on which that step fails, or if Returned is set those that stay open after it.
	Goals    []prover.Goal
	Returned bool
}

// maxFaults bounds the work on a proof that is broken all over, should each repair take no time.
const maxFaults = 100

type mender struct {
	Job
	*draft               // whose Script is the present text, while the job's stays as it was
	made      []api.Edit // that have led to the draft, each in the text of its time
	causes    []string
	deadline  time.Time
	stale     []string        // the names that mean nothing any more
	broken    map[string]bool // texts of steps that do not compile for another reason
	constants map[string]bool
	recorded  map[int][]prover.Goal // by the start of a step in the job's text
	unproved  []prover.Goal         // new cases, without which no repair is possible
}

func newMender(job Job) *mender {
	m := &mender{Job: job, broken: map[string]bool{}, constants: map[string]bool{}}
	m.draft = newDraft(job.Script, job.Script.Proofs[job.Proof].Span)
	m.recorded = job.Past.bySteps(m.draft)
	m.deadline = time.Now().Add(job.Time)
	if m.Cures == nil {
		m.Cures = &Cures{}
	}
	return m
}

// Diagnose says where a proof fails, and changes nothing.
func Diagnose(job Job) Result {
	_, result := newMender(job).begin()
	return result
}

// Mend looks for the edits after which a proof works.
func Mend(job Job) Result {
	m := newMender(job)
	f, result := m.begin()
	end := time.Now().Add(job.Time)
	m.deadline = end.Add(-job.Time / 5) // the rest is kept for the whole goal
	if m.inPlace(f) {
		result.Edits = m.confirmed()
	}
	if result.Edits != nil || m.unproved != nil {
		result.Causes = append(result.Causes, m.causes...)
	}
	if result.Edits == nil && m.unproved != nil {
		result.Goals, result.Returned = m.unproved, true
	} else if result.Edits == nil {
		job.Time = max(time.Until(end), job.Time/5)
		result.Edits = Replace(job).Edits
	}
	return result
}

// Replace is like Mend, but runs no part of the proof, and keeps only its comments.
func Replace(job Job) Result {
	m := newMender(job)
	whole := cut{Span: m.span}
	if m.suspends(whole.Span) {
		return Result{}
	}
	text, ok := m.Bench.Finish(m.gap(whole), []prover.Goal{m.Goal}, job.Time)
	if !ok {
		return Result{}
	}
	m.adopt(change{edits: m.filled(whole, text)})
	return Result{Edits: m.confirmed()}
}

// begin finds the first fault, and all that can be said of it.
func (m *mender) begin() (fault, Result) {
	m.findStale()
	f := m.diagnose()
	if f.unit < 0 || f.closed {
		return f, Result{}
	}
	result := Result{Step: m.units[f.unit].Span, Returned: f.returned}
	if f.difference != "" {
		result.Causes = []string{f.difference}
	}
	if f.returned {
		result.Goals = m.leftOver(f)
	} else if f.goal.Conclusion != nil {
		result.Goals = []prover.Goal{f.goal}
	}
	return f, result
}

// inPlace mends one fault after the other, and reports whether none is left.
func (m *mender) inPlace(f fault) bool {
	for range maxFaults {
		if f.closed {
			m.dropDeadSteps(f)
			return true
		}
		next, ok := m.advance(f)
		if !ok {
			return false
		}
		m.adopt(next)
		f = m.diagnose()
	}
	return false
}

// advance returns a change that gets past a fault. The attempts go from the smallest edit to the
// largest, but one that finishes its part of the proof goes before one that leads to another fault.
func (m *mender) advance(f fault) (change, bool) {
	if f.unit < 0 {
		return change{}, false
	}
	c := m.newContest(f)
	if m.renamings(f, c) || m.knownCures(f, c) {
		return c.best, true
	}
	if next, ok := m.realign(f, !f.returned); ok || m.unproved != nil {
		return next, ok
	}
	c.allow(m.left() / 2)
	if m.adjustments(f, c) {
		return c.best, true
	}
	cuts := m.cuts(f)
	harmless := len(cuts)
	if i := slices.IndexFunc(cuts, func(c cut) bool { return c.lost > 0 }); i >= 0 {
		harmless = i
	}
	if next, ok := m.search(f, cuts[:harmless]); ok {
		return next, true
	}
	if f.returned {
		if next, ok := m.realign(f, true); ok {
			return next, true
		}
	}
	if c.allow(m.left() / 3); m.substitutions(f, c) || c.found {
		return c.best, true
	}
	return m.search(f, cuts[harmless:])
}

func (m *mender) left() time.Duration { return time.Until(m.deadline) }

// change is some edits of the draft, which are apart.
type change struct {
	edits []api.Edit
	cure  cure // that they come from, or one that only says why
}

// adopt makes a change for good.
func (m *mender) adopt(c change) {
	m.draft = m.after(c.edits)
	m.made = append(m.made, m.edits...)
	if c.cure.why != "" && !slices.Contains(m.causes, c.cure.why) {
		m.causes = append(m.causes, c.cure.why)
	}
	m.Cures.add(c.cure)
}

// confirmed returns the edits that were made, if there are any, and the draft's very text proves the goal.
func (m *mender) confirmed() []api.Edit {
	if len(m.made) == 0 || !closes(m.Bench.Run(m.Goal, m.Text(m.span), max(m.Limit, m.Time))) {
		return nil
	}
	return patch.Composed(m.Job.Script.Source, m.made)
}

func closes(step prover.Step) bool { return step.Verdict == prover.Applied && len(step.Left) == 0 }
