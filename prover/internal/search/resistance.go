package search

import (
	"math"

	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// A new goal looks as easy as most do. But if it only rewords one that has resisted, it is likely
// to resist too, while a case of an induction may not. These features let the model learn by how much.

// resistance is 0 for no time, and about 3 for five seconds.
func resistance(f score.Feature, seconds float64) score.Value {
	const brief = 0.01
	return score.Value{Feature: f, X: float32(math.Log1p(max(seconds, 0)/brief) / 2)}
}

// resistedAbove has a feature for the only goal of a branch, for the last that is open, and for one
// of several. Each is there again for a branch that inducts.
var resistedAbove = func() (features [2][3]score.Feature) {
	for i, branch := range []string{"", " by induction"} {
		for j, goal := range []string{"the only goal", "the last goal", "one of several"} {
			features[i][j] = score.Named("resisted above " + goal + branch)
		}
	}
	return features
}()

var (
	resistedElsewhere = score.Named("resisted elsewhere")
	resistedAtFirst   = score.Named("resisted above at first")
	searchedAtFirst   = score.Named("searched at first")
)

// historyIn appends all the features of a branch's goal that change during a search.
func (b *best) historyIn(history score.Vector, br *branch, v *vertex) score.Vector {
	features := resistedAbove[0]
	if br.move.Kind == tactic.Inducting {
		features = resistedAbove[1]
	}
	f := features[2]
	if len(br.left) == 1 {
		f = features[0]
	} else if br.proved() == len(br.left)-1 {
		f = features[1]
	}
	above := br.from.source.spent
	return v.history(br.siblings(history)).With(resistance(f, above-v.spent), resistance(resistedElsewhere, b.root.spent-above))
}

// descent returns the features of where a new goal comes from, as things stand.
func (b *best) descent(from, v *vertex) []score.Value {
	return []score.Value{
		resistance(resistedAtFirst, from.source.spent),
		resistance(searchedAtFirst, b.root.spent),
		score.Flag("rewords the conjecture", v.source == b.root),
		score.Count("rewordings", v.path.Depth-v.source.path.Depth),
		score.Flag("family of the goal before", v.family == from.family),
	}
}
