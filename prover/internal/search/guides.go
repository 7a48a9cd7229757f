package search

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/score"
)

// Guide is a step of the proof of a like goal: an earlier theorem's, or a sibling's in this search.
// It returns that step as moves for the goal at hand. Those have the next steps as their sequel.
type Guide func(goal term.Goal) []Move

// lead is a guide that has been handed to a goal.
type lead struct {
	guide    Guide
	followed int  // how many steps of its proof have led here
	astray   bool // the last of them has not left as many goals as it did there
}

// sequel is the rest of a proof that a move is a step of.
type sequel struct {
	guides   []Guide
	followed int
}

const mostLeads = 6 // of one goal

func (v *vertex) lead(l lead) {
	if v.proof == nil && v.led < mostLeads {
		v.leads, v.led = append(v.leads, l), v.led+1
		v.followed = max(v.followed, l.followed)
	}
}

// follow puts the steps of a goal's new guides among its moves.
func (b *best) follow(v *vertex) {
	for len(v.leads) > 0 && v.agenda != nil && !v.refuted {
		l := v.leads[0]
		v.leads = v.leads[1:]
		moves := l.guide(v.goal.Goal)
		for i := range moves {
			moves[i].followed = l.followed
			moves[i].Features = score.Vector{moves[i].Features[0]}.With(
				score.Count("steps followed", l.followed), score.Flag("guide is astray", l.astray),
			).Union(moves[i].Features)
		}
		b.add(v, moves, nil)
	}
}

// handDown gives the sequels of a move that has ended to the goals that it has left.
func (v *vertex) handDown(o *option) {
	for _, s := range o.sequels {
		switch {
		case o.branch == nil && s.followed > 0 && len(s.guides) == 1: // this goal may not need that step
			v.lead(lead{s.guides[0], s.followed, true})
		case o.branch == nil:
		case len(o.branch.left) == len(s.guides):
			for i, goal := range o.branch.left {
				goal.lead(lead{s.guides[i], s.followed + 1, false})
			}
		default:
			// Cases have come or gone, so each goal gets the guides that are near its place.
			const reach = 1
			for i, goal := range o.branch.left {
				place := i * len(s.guides) / len(o.branch.left)
				for _, guide := range s.guides[max(place-reach, 0):min(place+reach+1, len(s.guides))] {
					goal.lead(lead{guide, s.followed + 1, true})
				}
			}
		}
	}
	o.sequels = nil
}

// shareProof hands what has proved one goal of a branch to the others, since cases often go alike.
func (b *best) shareProof(br *branch, proved *vertex) {
	const mostShared = 4
	if proved.closer == nil || len(br.shared) == mostShared || slices.Contains(br.shared, proved.closer.move.Text) {
		return
	}
	br.shared = append(br.shared, proved.closer.move.Text)
	for _, sibling := range br.left {
		sibling.lead(lead{guide: b.guideOf(proved)})
	}
}

// guideOf returns the proof that the search has found for a goal, as a guide.
func (b *best) guideOf(proved *vertex) Guide {
	return func(goal term.Goal) []Move {
		m := proved.closer.move
		m.Features = m.Features.Union(score.Vector{}.With(
			score.Is("proved a sibling", 1),
			score.Flag("closed a sibling", len(proved.closer.left) == 0),
			score.Flag("sibling concludes alike", proved.goal.Conclusion.Shape() == goal.Conclusion.Shape()),
			score.Count("sibling's moves", len(proved.branches)),
		))
		m.Sequel = nil
		for _, next := range proved.closer.left {
			m.Sequel = append(m.Sequel, b.guideOf(next))
		}
		return append(b.source.Adapt(m, proved.goal.Goal, goal), m)
	}
}
