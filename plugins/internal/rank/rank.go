// Package rank holds what the shipped predictors share: numbered labels and
// the choice of the best of them.
package rank

import (
	"cmp"
	"slices"

	"tacticd/plugins/contract"
)

// Labels numbers tactics or theorems in the order in which they are first met.
type Labels struct {
	texts   []string
	ids     []uint64
	numbers map[uint64]int32
}

// Number returns the number of a label, adding it if it is new.
func (l *Labels) Number(id uint64, text string) int32 {
	n, ok := l.numbers[id]
	if !ok {
		if l.numbers == nil {
			l.numbers = map[uint64]int32{}
		}
		n = int32(len(l.texts))
		l.numbers[id], l.texts, l.ids = n, append(l.texts, text), append(l.ids, id)
	}
	return n
}

// Copy returns the number here of a label of another numbering.
func (l *Labels) Copy(from *Labels, n int32) int32 { return l.Number(from.ids[n], from.texts[n]) }

// Len returns the number of labels.
func (l *Labels) Len() int { return len(l.texts) }

// Tally holds scores for a few of many numbered things. It is reused between queries.
type Tally struct {
	Scores  []float32
	Touched []int32
}

// Reset empties the tally and makes room for size things.
func (t *Tally) Reset(size int) {
	for _, n := range t.Touched {
		t.Scores[n] = 0
	}
	t.Touched = t.Touched[:0]
	if len(t.Scores) < size {
		t.Scores = make([]float32, size+size/8)
	}
}

// Add raises a score by a positive amount.
func (t *Tally) Add(n int32, amount float32) {
	if t.Scores[n] == 0 {
		t.Touched = append(t.Touched, n)
	}
	t.Scores[n] += amount
}

// Raise makes a score at least a positive amount.
func (t *Tally) Raise(n int32, amount float32) {
	if t.Scores[n] == 0 {
		t.Touched = append(t.Touched, n)
	}
	t.Scores[n] = max(t.Scores[n], amount)
}

// Best returns those of the candidates with the highest scores, best first. Of equals, the newer wins.
func (t *Tally) Best(candidates []int32, limit int) []int32 {
	order := func(a, b int32) int { return cmp.Or(cmp.Compare(t.Scores[b], t.Scores[a]), int(b-a)) }
	best, floor := make([]int32, 0, min(2*limit+1, len(candidates))), float32(0)
	for _, n := range candidates {
		if t.Scores[n] < floor || limit == 0 {
			continue
		}
		if best = append(best, n); len(best) > 2*limit {
			slices.SortFunc(best, order)
			best, floor = best[:limit], t.Scores[best[limit-1]]
		}
	}
	slices.SortFunc(best, order)
	return best[:min(limit, len(best))]
}

// Answer returns the best labels of a tally that the query admits, with their scores divided by scale.
func (l *Labels) Answer(t *Tally, q *contract.Query, scale float32) []*contract.Ranked {
	candidates := t.Touched
	if len(q.GetAmong()) > 0 {
		candidates = nil
		for _, id := range q.GetAmong() {
			if n, ok := l.numbers[id]; ok && t.Scores[n] > 0 {
				candidates = append(candidates, n)
			}
		}
	}
	best := t.Best(candidates, int(q.GetLimit()))
	ranked, room := make([]*contract.Ranked, len(best)), make([]contract.Ranked, len(best))
	for i, n := range best {
		ranked[i] = &room[i]
		room[i].Text, room[i].Score = l.texts[n], min(t.Scores[n]/scale, 1)
	}
	return ranked
}

// Top returns the highest score, or 1 if there is none.
func (t *Tally) Top() float32 {
	if best := t.Best(t.Touched, 1); len(best) > 0 {
		return t.Scores[best[0]]
	}
	return 1
}
