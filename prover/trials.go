package prover

import (
	"context"
	"strings"
	"time"

	"tacticd/holmake/term"
)

// trials runs tactics and asks the predictor for one search. It remembers
// every result, keeps the accounts, and holds the first error.
type trials struct {
	Search
	ctx     context.Context
	outcome Outcome
	err     error

	results     map[trial]Step
	applied     map[uint64][]move // by goal
	unavailable map[string]bool
}

type trial struct {
	goal   uint64
	tactic string
}

// move is a tactic that made progress on some goal.
type move struct {
	tactic string
	left   []Goal
}

func newTrials(ctx context.Context, s Search) *trials {
	return &trials{
		Search: s, ctx: ctx,
		results: map[trial]Step{}, applied: map[uint64][]move{}, unavailable: map[string]bool{},
	}
}

func (t *trials) over() bool {
	if t.err == nil {
		t.err = t.ctx.Err()
	}
	return t.err != nil || !time.Now().Before(t.Deadline)
}

// run runs a tactic unless its result is known. One that was late runs again if it is given clearly more time.
func (t *trials) run(goal Goal, tactic string, limit time.Duration, recurs bool) Step {
	key := trial{goal.Hash(), tactic}
	if known, ok := t.results[key]; ok && (known.Verdict != Late || 2*known.Time > limit) {
		return known
	}
	if t.unavailable[tactic] {
		return Step{Verdict: Unavailable}
	}
	if t.over() {
		return Step{Verdict: Late}
	}
	limit = min(limit, time.Until(t.Deadline))
	step, err := t.Runner.Run(goal, tactic, limit, recurs)
	if t.err = err; err != nil {
		return Step{Verdict: Failed}
	}
	t.outcome.Tried++
	t.outcome.Tactics += step.Time
	switch {
	case step.Verdict == Late:
		step.Time = limit
	case step.Verdict == Unavailable:
		t.unavailable[tactic] = true
	case step.Verdict != Applied:
	case len(step.Left) == 1 && step.Left[0].Hash() == key.goal:
		step = Step{Verdict: Failed, Time: step.Time}
	default:
		t.applied[key.goal] = append(t.applied[key.goal], move{tactic, step.Left})
	}
	t.results[key] = step
	return step
}

func (t *trials) predict(ask func(Query) ([]Ranked, error), q Query) []Ranked {
	if t.err != nil {
		return nil
	}
	defer t.predicting(time.Now())
	ranked, err := ask(q)
	t.err = err
	return ranked
}

func (t *trials) predicting(since time.Time) { t.outcome.Prediction += time.Since(since) }

// available returns the first of some tactics that compiles here, or "".
func (t *trials) available(goal Goal, arguments string, names ...string) string {
	for _, name := range names {
		// The tactic is made but not applied.
		probe := "(fn _ => Tactical.NO_TAC) (" + name + arguments + " : Abbrev.tactic)"
		if t.run(goal, probe, time.Second, true).Verdict == Failed {
			return name
		}
	}
	return ""
}

func (t *trials) metis(goal Goal) string {
	return t.available(goal, " []", "bossLib.metis_tac", "metisLib.METIS_TAC", "metisTools.METIS_TAC")
}

func listOf(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

// partial returns the part of a proof that leaves the least to prove, or nil if no step helps.
func (t *trials) partial(root Goal) *Proof {
	const stepCost, deepest = 2, 6
	type rated struct {
		proof *Proof
		cost  int
	}
	known := map[uint64]rated{}
	var rate func(goal Goal, depth int) rated
	rate = func(goal Goal, depth int) rated {
		if r, ok := known[goal.Hash()]; ok {
			return r
		}
		best := rated{&Proof{Goal: goal}, openCost(goal.Goal)}
		known[goal.Hash()] = best
		if depth == 0 {
			best.cost *= 3 // a first step may make the goal larger and still show the way
		}
		for _, m := range t.applied[goal.Hash()] {
			candidate := rated{&Proof{Goal: goal, Tactic: m.tactic, Many: len(m.left) > 1}, stepCost}
			if depth >= deepest && len(m.left) > 0 {
				continue
			}
			for _, left := range m.left {
				r := rate(left, depth+1)
				candidate.proof.Next, candidate.cost = append(candidate.proof.Next, r.proof), candidate.cost+r.cost
			}
			if candidate.cost < best.cost {
				best = candidate
			}
		}
		known[goal.Hash()] = best
		return best
	}
	if proof := rate(root, 0).proof; proof.Tactic != "" {
		return proof
	}
	return nil
}

// openCost is how much a goal that is left open weighs. One that asks for falsity is likely a dead end.
func openCost(goal term.Goal) int {
	if goal.Conclusion.Is("F") {
		return 40 + goal.Size()
	}
	return 10 + goal.Conclusion.Size() + (goal.Size()-goal.Conclusion.Size())/2
}
