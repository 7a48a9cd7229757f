package knn

import (
	"math"
	"testing"

	"tacticd/plugins/contract"
)

func TestThePapersScores(t *testing.T) {
	m := New()
	for tactic, features := range map[string][]uint32{"large": {1, 2, 5, 6, 7, 8}, "small": {1}, "other": {2, 9}, "none": {10}} {
		m.Learn(&contract.Lesson{Calls: []*contract.Call{{Goal: &contract.Goal{Features: features}, Tactic: tactic, Id: contract.ID(tactic)}}})
	}
	shared, rare := math.Pow(math.Log(4.5/2), 6), math.Pow(math.Log(4.5), 6)
	self := 2*shared + rare
	penalty := func(size float64) float64 { return (1 + math.Log(4)) / (1 + math.Log(1+size)) }
	for measure, want := range map[contract.Query_Measure]map[string]float64{
		contract.Query_SCORE1: {"other": (shared + rare) / self, "large": 2 * shared / self, "small": shared / self},
		contract.Query_SCORE2: {"other": 1, "large": 2 * shared / self * penalty(6), "small": shared / self * penalty(1)},
	} {
		ranked := m.RankTactics(&contract.Query{Goal: &contract.Goal{Features: []uint32{1, 2, 9}}, Limit: 9, Measure: measure})
		for _, r := range ranked {
			if math.Abs(float64(r.GetScore())-want[r.GetText()]) > 1e-5 || len(ranked) != 3 {
				t.Errorf("%v: %v, want %v", measure, ranked, want)
			}
		}
	}
}
