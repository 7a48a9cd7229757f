package search

import (
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/score"
)

// log keeps what the model is fitted to. A nil one keeps nothing.
type log struct {
	vertices []*vertex
	attempts []*attempt // that have ended
}

// attempt is one run of a move.
type attempt struct {
	score.Trial
	on      *vertex
	request *attempt
	branch  *branch
}

func (l *log) vertex(v *vertex) {
	if l != nil {
		l.vertices = append(l.vertices, v)
	}
}

// levelsOf counts the levels of time that a goal has come to.
func levelsOf(v *vertex) int { return 1 + score.GoalLevel(v.spent) - score.GoalLevel(0) }

// noteHistory keeps that of a branch's goal for each level of time that it has come to.
func (b *best) noteHistory(br *branch, v *vertex) {
	for b.log != nil && len(v.histories) < levelsOf(v) {
		v.histories = append(v.histories, b.historyIn(nil, br, v))
	}
}

func (l *log) begin(v *vertex, o *option) *attempt {
	if l == nil {
		return nil
	}
	a := &attempt{on: v, request: o.request}
	a.Trial = score.Trial{Generator: o.Generator, Kind: o.Kind.String(), Tactic: o.Text}
	a.Features = slices.Concat(o.Features, o.recalled)
	a.History = v.agenda.history(nil, o.Kind)
	a.Limit = score.Edges[o.limit].Seconds()
	if o.outlasted > 0 {
		a.Outlasted = score.Edges[o.outlasted-1].Seconds()
	}
	return a
}

func (l *log) end(a *attempt, outcome score.Ending, took time.Duration, br *branch) {
	if l != nil {
		a.Outcome, a.Seconds, a.branch = outcome, took.Seconds(), br
		l.attempts = append(l.attempts, a)
	}
}

// KeepLog has the search keep its trials from now on.
func (t *Trials) KeepLog() {
	t.log = &log{}
	t.logged = t.log
}

// needless returns the branches that have proved their goals by a step that the proof can do without.
func (t *Trials) needless() map[*branch]bool {
	const most = 60 // proofs that are run again, the earliest goals' first
	found := map[*branch]bool{}
	if t.log == nil { // its goals have been released
		return found
	}
	t.afterwards(func() {
		for _, v := range t.log.vertices {
			if br := v.closer; br != nil && br.move.Text != "" && len(br.left) > 0 && len(found) < most {
				found[br] = t.replay(br.left[len(br.left)-1].proof, v.goal) != nil
			}
		}
	})
	return found
}

// Log returns them. It follows Close, and marks the goals that a recorded proof meets.
func (t *Trials) Log(recorded []term.Goal) (trials []score.Trial) {
	needless := t.needless()
	met := map[uint64]bool{}
	for _, goal := range recorded {
		met[form(goal)] = true
	}
	numbers, lines := map[*vertex]int{}, map[*attempt]int{}
	for i, v := range t.logged.vertices {
		numbers[v] = i
		trial := score.Trial{Goal: i, Outcome: score.Open, Seconds: max(v.spent, 0), Features: v.features}
		trial.Entry, trial.Context, trial.Histories = v.entry, v.context, v.histories
		for last := len(v.histories) - 1; last >= 0 && len(trial.Histories) < levelsOf(v); {
			trial.Histories = append(trial.Histories, v.histories[last])
		}
		trial.Recorded = met[form(v.goal.Goal)]
		if v.proof != nil {
			trial.Outcome = score.Proved
		} else if v.isFalse() {
			trial.Outcome = score.False
		}
		trials = append(trials, trial)
	}
	for _, a := range t.logged.attempts {
		lines[a] = len(trials)
		trial := a.Trial
		trial.Goal, trial.Request = numbers[a.on], lines[a.request]
		if a.branch != nil {
			trial.OnProof = !slices.ContainsFunc(a.branch.left, func(v *vertex) bool { return v.proof == nil })
			trial.Needless = needless[a.branch]
			for _, v := range a.branch.left {
				trial.Left = append(trial.Left, numbers[v])
			}
		}
		trials = append(trials, trial)
	}
	return trials
}
