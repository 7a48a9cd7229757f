package generate

import (
	"slices"

	"tacticd/prover/internal/library"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
	"tacticd/prover/internal/weights"
)

// Models returns those that the moves are ranked by.
func Models() []*weights.Model { return append(library.Models[:], tacticModel) }

// Examples holds the choices in people's proofs, for each of the models.
type Examples map[*weights.Model][]weights.Choice

// Observe adds the steps of a proof that the library does not know yet.
func (e Examples) Observe(setting Setting, p *proof.Proof) {
	source := &Source{Setting: setting}
	var visit func(p *proof.Proof, last string)
	visit = func(p *proof.Proof, last string) {
		at := source.site(p.Goal.Goal, search.Path{Last: last})
		at.rank(premisesRanked, at.predict(tacticsAsked), at.similarTo(at.goal))
		e.observe(at, p)
		for _, next := range p.Next {
			visit(next, p.Tactic)
		}
	}
	visit(p, "")
}

func (e Examples) observe(at *site, step *proof.Proof) {
	c := weights.Choice{Wanted: 1}
	for i, candidate := range at.candidates {
		c.Candidates = append(c.Candidates, candidate.features[:])
		if candidate.Text == step.Tactic {
			c.Chosen = []int{i}
		}
	}
	e[tacticModel] = append(e[tacticModel], c)
	own := at.Library.Recorded(step.Tactic, at.Outline)
	kind := at.Library.Function(own.Tactic).Kind
	if kind == tactic.Rewriting || kind == tactic.Simplifying {
		e.choose(library.ToRewrite, at, own.Theorems)
	}
	// A first-order prover does the work of all the steps that are left, if they are few.
	const fewSteps = 6
	named := slices.Clone(own.Theorems)
	if step.Steps() <= fewSteps {
		step.Walk(func(later *proof.Proof) {
			named = append(named, at.Library.Recorded(later.Tactic, at.Outline).Theorems...)
		})
	}
	slices.Sort(named)
	e.choose(library.ToProve, at, slices.Compact(named))
}

func (e Examples) choose(purpose library.Purpose, at *site, names []string) {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !at.Library.Usable(name) })
	if len(names) > 0 {
		model := library.Models[purpose]
		e[model] = append(e[model], at.premises.Choice(names))
	}
}
