// Package forest is the locality-sensitive hashing forest (Bawa, Condie and
// Ganesan, WWW 2005). Each tree files a goal under the path of its smallest
// feature hashes, so that goals with many features in common share a long path.
package forest

import (
	"math"
	"slices"

	"tacticd/plugins"
	"tacticd/plugins/contract"
	"tacticd/plugins/internal/rank"
)

const (
	trees   = 16
	depth   = 4
	perTree = 40 // the most examples that one tree offers
)

type example struct {
	features []uint32
	tactic   int32
}

type model struct {
	labels   rank.Labels
	examples []example
	nodes    map[uint64][]int32 // from a tree and a path in it to the examples below
	near     rank.Tally
	votes    rank.Tally
}

// New returns an empty model.
func New() plugins.Model { return &model{nodes: map[uint64][]int32{}} }

// paths returns, for each tree, the hashes of the path's prefixes from the shortest.
func paths(features []uint32) (all [trees][depth]uint64) {
	for tree := range all {
		path := uint64(tree)
		for level := range depth {
			seed := uint32(tree*depth+level+1) * 0x9e3779b9
			least := uint32(math.MaxUint32)
			for _, feature := range features {
				h := (feature ^ seed) * 0x85ebca6b
				least = min(least, (h^h>>15)*0xc2b2ae35)
			}
			path = (path^uint64(least))*0x100000001b3 + 1
			all[tree][level] = path
		}
	}
	return all
}

func (m *model) Learn(lesson *contract.Lesson) {
	for _, call := range lesson.GetCalls() {
		features := call.GetGoal().GetFeatures()
		for _, path := range paths(features) {
			for _, node := range path {
				m.nodes[node] = append(m.nodes[node], int32(len(m.examples)))
			}
		}
		m.examples = append(m.examples, example{features, m.labels.Number(call.GetId(), call.GetTactic())})
	}
}

func (m *model) RankTactics(q *contract.Query) []*contract.Ranked {
	features := q.GetGoal().GetFeatures()
	m.near.Reset(len(m.examples))
	for _, path := range paths(features) {
		room := perTree
		for _, node := range slices.Backward(path[:]) {
			below := m.nodes[node]
			for i := len(below) - 1; i >= 0 && room > 0; i-- { // the newest first
				if n := below[i]; m.near.Scores[n] == 0 {
					m.near.Add(n, jaccard(features, m.examples[n].features)+1e-9)
					room--
				}
			}
		}
	}
	m.votes.Reset(m.labels.Len())
	for place, n := range m.near.Best(m.near.Touched, len(m.near.Touched)) {
		m.votes.Add(m.examples[n].tactic, m.near.Scores[n]/float32(place+2))
	}
	return m.labels.Answer(&m.votes, q, m.votes.Top())
}

func jaccard(a, b []uint32) float32 {
	shared := 0
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			shared, i, j = shared+1, i+1, j+1
		}
	}
	return float32(shared) / float32(max(len(a)+len(b)-shared, 1))
}
