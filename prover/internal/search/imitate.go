package search

import (
	"slices"

	"tacticd/prover/internal/score"
)

// The cases of a proof often go alike. So a goal is offered what has proved its siblings, step by step.

const mostModels = 4

func (v *vertex) takeAsModel(proved *vertex) {
	known := slices.Concat(v.models, v.imitated)
	isAlike := func(other *vertex) bool { return other.closer.move.Text == proved.closer.move.Text }
	if v.proof == nil && proved.closer != nil && len(known) < mostModels && !slices.ContainsFunc(known, isAlike) {
		v.models = append(v.models, proved)
	}
}

// imitate puts the first steps of a goal's new models among its moves.
func (b *best) imitate(v *vertex) {
	if len(v.models) == 0 || v.refuted {
		return
	}
	var moves []Move
	for _, model := range v.models {
		m := model.closer.move
		m.Features = m.Features.Union(score.Vector{}.With(
			score.Is("proved a sibling", 1),
			score.Flag("closed a sibling", len(model.closer.left) == 0),
			score.Flag("sibling concludes alike", model.goal.Conclusion.Shape() == v.goal.Conclusion.Shape()),
			score.Count("sibling's moves", len(model.branches)),
		))
		moves = append(moves, m)
	}
	b.add(v, moves, nil)
	v.imitated = append(v.imitated, v.models...)
	v.models = nil
	for _, br := range v.branches {
		v.handDown(br)
	}
}

// handDown gives the goals of a branch the models that the same step has led to elsewhere.
func (v *vertex) handDown(br *branch) {
	for _, model := range v.imitated {
		if model.closer.move.Text != br.move.Text {
			continue
		}
		for _, goal := range br.left {
			for _, proved := range model.closer.left {
				goal.takeAsModel(proved)
			}
		}
	}
}
