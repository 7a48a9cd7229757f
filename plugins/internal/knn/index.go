package knn

import (
	"math"
	"slices"

	"tacticd/plugins/internal/rank"
)

// example is a recorded goal or statement with its label.
type example struct {
	features []uint32
	label    int32
	theory   int32
	steps    uint32
}

// index finds the examples that share weighty features with a goal.
type index struct {
	examples []example
	labels   rank.Labels
	slots    map[uint32]int32 // from a feature to its postings
	postings [][]int32
	near     rank.Tally // by example
	votes    rank.Tally // by label
}

func (x *index) add(e example) {
	if x.slots == nil {
		x.slots = map[uint32]int32{}
	}
	for _, feature := range e.features {
		slot, ok := x.slots[feature]
		if !ok {
			slot = int32(len(x.postings))
			x.slots[feature], x.postings = slot, append(x.postings, nil)
		}
		x.postings[slot] = append(x.postings[slot], int32(len(x.examples)))
	}
	x.examples = append(x.examples, e)
}

// remove drops the examples of some theories, and with them their share in the weights.
func (x *index) remove(theories map[int32]bool) {
	renumbered := make([]int32, len(x.examples))
	kept := x.examples[:0]
	var labels rank.Labels // numbered anew, since their order breaks ties
	for i, e := range x.examples {
		if renumbered[i] = -1; !theories[e.theory] {
			e.label = labels.Copy(&x.labels, e.label)
			renumbered[i], kept = int32(len(kept)), append(kept, e)
		}
	}
	clear(x.examples[len(kept):])
	x.examples, x.labels = kept, labels
	for slot, postings := range x.postings {
		remaining := postings[:0]
		for _, n := range postings {
			if renumbered[n] >= 0 {
				remaining = append(remaining, renumbered[n])
			}
		}
		x.postings[slot] = remaining
	}
}

// budget bounds the postings visited for one goal. Features are taken from the
// rarest, so those left out are the common ones, whose weight is next to nothing.
const budget = 40000

// search scores the examples by the sum of ln(N/count)^power over shared
// features, into near, and returns the goal's score against itself.
func (x *index) search(features []uint32, power float64) (self float32) {
	x.near.Reset(len(x.examples))
	lists := make([][]int32, 0, len(features))
	for _, feature := range features {
		if slot, ok := x.slots[feature]; ok && len(x.postings[slot]) > 0 {
			lists = append(lists, x.postings[slot])
		}
	}
	slices.SortStableFunc(lists, func(a, b []int32) int { return len(a) - len(b) })
	visited := 0
	for _, postings := range lists {
		// The half keeps a feature that every example has, as in a new store, above zero.
		weight := float32(math.Pow(math.Log((float64(len(x.examples))+0.5)/float64(len(postings))), power)) + 1e-12
		self += weight
		if visited > budget {
			continue
		}
		postings = postings[max(0, len(postings)-budget):]
		visited += len(postings)
		for _, n := range postings {
			x.near.Add(n, weight)
		}
	}
	return max(self, 1e-12)
}
