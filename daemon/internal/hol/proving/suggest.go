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
	if err := p.s.Prepare(p.options); err != nil {
		return nil, err
	}
	steps, err := p.survey().Suggest(p.s.Context(), goal, count)
	deadline := time.Now().Add(trimTime)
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

// Ideas returns up to so many tactics that do something to a held goal, as they are printed, and
// as many reusable names of theorems that may help with it.
func (p *Place) Ideas(goal prover.Goal, count int) (tactics, theorems []string) {
	if p.s.Prepare(p.options) != nil {
		return nil, nil // a search reports the failure
	}
	steps, _ := p.Suggestions(goal, count)
	for _, step := range steps {
		tactics = append(tactics, p.Styles()[0].Spell(step.Tactic))
	}
	theorems, _ = p.survey().Premises(p.s.Context(), goal, count)
	return tactics, theorems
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
