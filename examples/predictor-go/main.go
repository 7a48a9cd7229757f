// Command overlap is a minimal predictor. It proposes the tactics of the
// recorded goals that have the largest share of features in common with the goal.
package main

import (
	"cmp"
	"slices"

	"tacticd/plugins"
	"tacticd/plugins/contract"
)

// model is what one script's past has taught. The SDK keeps models apart.
type model struct{ calls []*contract.Call }

func (m *model) Learn(lesson *contract.Lesson) { m.calls = append(m.calls, lesson.GetCalls()...) }

func (m *model) RankTactics(query *contract.Query) []*contract.Ranked {
	wanted := query.GetGoal().GetFeatures()
	best := map[string]float32{}
	for _, call := range m.calls {
		features, shared := call.GetGoal().GetFeatures(), 0
		for _, feature := range features {
			if _, found := slices.BinarySearch(wanted, feature); found {
				shared++
			}
		}
		score := float32(shared) / float32(max(len(features)+len(wanted)-shared, 1))
		best[call.GetTactic()] = max(best[call.GetTactic()], score)
	}
	var ranked []*contract.Ranked
	for tactic, score := range best {
		ranked = append(ranked, &contract.Ranked{Text: tactic, Score: score})
	}
	slices.SortFunc(ranked, func(a, b *contract.Ranked) int {
		return cmp.Or(cmp.Compare(b.GetScore(), a.GetScore()), cmp.Compare(a.GetText(), b.GetText()))
	})
	return ranked[:min(len(ranked), int(query.GetLimit()))]
}

func main() {
	plugins.Serve(&contract.Description{Name: "overlap"}, func() plugins.Model { return &model{} })
}
