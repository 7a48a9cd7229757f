// Package prover searches for proofs, shortens and prints them, and describes
// the results of evaluations. It runs no tactic and predicts nothing itself.
package prover

import (
	"cmp"
	"context"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/generate"
	"tacticd/prover/internal/refute"
	"tacticd/prover/internal/search"
)

// Status is how a search ended.
type Status string

// The endings of a search.
const (
	Proved    Status = "proved"
	Timeout   Status = "timeout"
	Saturated Status = "saturated"
	Error     Status = "error"
)

// Search is a search at one place of a script.
type Search struct {
	Strategy  Strategy
	Runner    Runner
	Predictor Predictor
	Library   *Library
	Outline   func(tactic string) Outline
	Deadline  time.Time
}

// Outcome is what a search found, and what it cost.
type Outcome struct {
	Status Status
	// Proof is whole if the goal was proved. Otherwise it is an outline that closes some cases, or nil.
	Proof *Proof
	// Counterexample is there if the goal is false. The status is then Saturated.
	Counterexample *Counterexample
	Nodes, Tried   int
	Elapsed        time.Duration
	Prediction     time.Duration // during which no tactic ran
	Tactics        time.Duration
}

func (s Search) setting(ctx context.Context) generate.Setting {
	t := search.NewTrials(ctx, s.Runner, s.Predictor, s.Deadline)
	t.LeastLimit, t.Exploration = s.Strategy.TacticTime, s.Strategy.Exploration
	setting := generate.Setting{Trials: t, Library: s.Library.index, Outline: s.Outline, Without: s.Strategy.Without}
	if runner, ok := s.Runner.(hinter); ok {
		setting.Hints = runner.Hints()
	}
	return setting
}

// hinter is a Runner whose user has named theorems that are likely to serve.
type hinter interface{ Hints() []string }

// Prove searches for a proof of a goal.
func (s Search) Prove(ctx context.Context, goal Goal) (Outcome, error) {
	began := time.Now()
	setting := s.setting(ctx)
	t := setting.Trials
	log, name, recorded := s.trialLog()
	if log != nil {
		t.KeepLog()
	}
	r := s.refuter(goal.Goal)
	var found *Proof
	if r == nil {
		found = s.run(setting, goal)
	} else {
		found = s.runTesting(ctx, setting, goal, r)
	}
	ended := time.Now()
	err := t.Close()
	if log != nil && err == nil {
		err = writeTrials(log, name, s.ownProof(goal.Goal), t.Log(recorded))
		err = cmp.Or(t.Close(), err) // making the log runs tactics too
	}
	outcome := Outcome{
		Status:     Saturated,
		Proof:      found,
		Nodes:      t.Nodes,
		Tried:      t.Tried,
		Elapsed:    ended.Sub(began),
		Prediction: t.Prediction,
		Tactics:    t.Tactics,
	}
	switch {
	case err != nil:
		outcome.Status = Error
	case found != nil:
		outcome.Status = Proved
		outcome.Proof = t.Tidy(found)
	case r != nil && r.found != nil:
		outcome.Counterexample = r.found
	default:
		if !ended.Before(s.Deadline) {
			outcome.Status = Timeout
		}
		if r == nil || r.sure == 0 { // which the kernel could not check, but which is no less a warning
			outcome.Proof = t.Outline(s.plausibility())
		}
	}
	return outcome, err
}

func (s Search) run(setting generate.Setting, goal Goal) *Proof {
	if s.Strategy.Engine == Best {
		source := generate.New(setting, goal)
		return search.Best(setting.Trials, source, source.Conjecturer(), goal)
	}
	return generate.Preselect(setting, s.Strategy.classic(), goal, s.Strategy.Preselect).Prove(setting.Trials, goal)
}

// runTesting tests the goal before the search, beside it, and for a moment after one that ends
// early, or before any guess has been checked.
func (s Search) runTesting(ctx context.Context, setting generate.Setting, goal Goal, r *refuter) *Proof {
	defer r.hunt.Close()
	if r.alone(ctx, headStart, false) {
		return nil
	}
	t := setting.Trials
	t.Beside = r
	found := s.run(setting, goal)
	if found == nil && r.found == nil && t.Close() == nil && (!t.Over() || r.checking == 0) {
		r.alone(ctx, min(time.Until(s.Deadline)/testShare, lastTests), true)
	}
	return found
}

// plausibility returns a test that the goals of a partial proof must survive. After a moment it
// gives up on them all, since the search's time is over.
func (s Search) plausibility() func(term.Goal) bool {
	const tests, each, all = 20000, 10 * time.Millisecond, 200 * time.Millisecond
	tester := refute.New(s.Library.index.Definitions())
	began := time.Now()
	known := map[uint64]bool{}
	return func(goal term.Goal) bool {
		if _, ok := known[goal.Hash()]; !ok && time.Since(began) < all {
			known[goal.Hash()] = !tester.Sift(goal, tests, each).False
		}
		return known[goal.Hash()]
	}
}

// Premises returns the names of the theorems that are likeliest to help with a goal.
func (s Search) Premises(ctx context.Context, goal Goal, count int) ([]string, error) {
	setting := s.setting(ctx)
	names := generate.Premises(setting, goal.Goal, count)
	return names, setting.Trials.Close()
}

// Suggest returns the most promising tactics that do something to a goal, each with the goals that
// it leaves.
func (s Search) Suggest(ctx context.Context, goal Goal, count int) ([]*Proof, error) {
	s.Strategy.TacticTime = max(s.Strategy.TacticTime, Strategies()[DefaultStrategy].TacticTime)
	setting := s.setting(ctx)
	steps := search.Suggest(setting.Trials, generate.New(setting, goal), goal)
	return steps[:min(len(steps), count)], setting.Trials.Close()
}
