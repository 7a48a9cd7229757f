package proving

import (
	"slices"
	"time"

	"tacticd/prover"
	"tacticd/rewriter"
)

// trimTime bounds the work on the lists of one goal's suggestions. Most take a tenth of it.
const trimTime = 2 * time.Second

// Suggestions returns the best next tactics that do something to a held goal.
func (p *Place) Suggestions(goal prover.Goal, count int) ([]*prover.Proof, error) {
	return p.suggestions(goal, count, trimTime)
}

func (p *Place) suggestions(goal prover.Goal, count int, trimming time.Duration) ([]*prover.Proof, error) {
	if err := p.s.Prepare(p.options); err != nil {
		return nil, err
	}
	steps, err := p.survey().Suggest(p.s.Context(), goal, count)
	deadline := time.Now().Add(trimming)
	for i, step := range steps {
		step.Tactic = p.trim(goal, step.Tactic, deadline)
		steps[i] = p.spell(step, p.spellingOf(goal, step.Tactic))
	}
	return steps, err
}

// trim takes the theorems out of a tactic that make no difference to what it leaves.
func (p *Place) trim(goal prover.Goal, tactic string, deadline time.Time) string {
	effect := func(tactic string) uint64 {
		if time.Now().After(deadline) {
			return 0
		}
		return p.effect(goal, p.Spell(tactic, rewriter.Qualified), time.Second)
	}
	whole := effect(tactic)
	same := func(shorter *prover.Proof) bool { return whole != 0 && effect(shorter.Tactic) == whole }
	return prover.Shorten(&prover.Proof{Tactic: tactic}, Outline, same).Tactic
}

// Tactics returns up to so many that do something to a held goal, as they are printed, within some time.
func (p *Place) Tactics(goal prover.Goal, count int, limit time.Duration) (tactics []string) {
	defer func(whole time.Duration) { p.options.Time = whole }(p.options.Time)
	p.options.Time = limit - limit/4
	steps, _ := p.suggestions(goal, count, min(trimTime, limit/4)) // a search reports the failure
	for _, step := range steps {
		tactics = append(tactics, p.Styles()[0].Spell(step.Tactic))
	}
	return tactics
}

// Theorems returns the reusable names of up to so many that may help with a held goal.
func (p *Place) Theorems(goal prover.Goal, count int) []string {
	if p.s.Prepare(p.options) != nil {
		return nil // a search reports the failure
	}
	theorems, _ := p.survey().Premises(p.s.Context(), goal, count)
	return theorems
}

// Usable returns the reusable names of the theorems that a proof may use here.
func (p *Place) Usable() []string {
	if p.s.Prepare(p.options) != nil {
		return nil // a search reports the failure
	}
	return slices.DeleteFunc(
		slices.Clone(p.s.Past.Usable),
		func(name string) bool { return !p.s.Past.Library.Has(name) },
	)
}
