package score

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"tacticd/holmake/term"
)

// edgeLevel is the level that ends at a limit, which the log has rounded.
func edgeLevel(limit float64) int { return Level(duration(limit) * 9 / 10) }

// passed returns the part of a level that is over after some seconds.
func passed(seconds float64, level int) float32 {
	end := Edges[level].Seconds()
	start := end / growth
	if seconds < start {
		return float32(seconds / end)
	}
	return float32(min(1, max(seconds/end, math.Log(seconds/start)/math.Log(growth))))
}

// weight keeps a long search from outweighing many short ones, since its trials are much alike.
func (s Search) weight() float32 {
	const usual = 300
	return float32(min(1, math.Sqrt(usual/float64(len(s)))))
}

// earned says of each move whether it was the first to leave one of its goals, and of each goal
// whether it was closed, or proved through such a move. Any other has only found a second way to what
// the search had already, and earns nothing by that.
func (s Search) earned() []bool {
	earned, reached := make([]bool, len(s)), make([]bool, len(s))
	for i, t := range s {
		for _, goal := range t.Left {
			earned[i] = earned[i] || !reached[goal] && goal != 0
			reached[goal] = true
		}
		if t.OnProof && (earned[i] || t.Outcome == Closed) {
			earned[t.Goal] = true
		}
	}
	for i, t := range s { // the search for lemmas has no move of its own
		earned[i] = earned[i] || t.Outcome == Proved && !reached[i]
	}
	return earned
}

// goalExamples returns one for each level that a goal has come to, with its history there.
func (s Search) goalExamples() (examples []example) {
	earned := s.earned()
	for _, t := range s {
		if !t.IsGoal() || t.Goal == 0 { // no choice is ever made by the hope of the conjecture
			continue
		}
		for i, history := range t.Histories {
			e := example{features: []Vector{t.Features, t.Entry}, history: history, levels: goalLevels}
			e.first, e.last = firstVisit+i, firstVisit+i
			e.part, e.serves, e.weight = 1, -1, s.weight()
			switch {
			case i < len(t.Histories)-1:
			case t.Outcome == False: // no time would have proved it
				e.last = min(e.first+1, Levels-1)
			default:
				e.part, e.ended = passed(t.Seconds, e.first), earned[t.Goal]
			}
			examples = append(examples, e)
		}
	}
	return examples
}

// BranchWorth is what a move that leaves provable goals is worth against one that closes its own,
// since their proofs are still to be found.
const BranchWorth = 0.5

// recordedWorth is that of a move which does what the person's own proof does, however long that is.
const recordedWorth = 0.2

// worths returns how much each move has served. One that only rewords its goal leaves one that is as
// easy to prove, and so counts only if that proof needs it.
func (s Search) worths() []float64 {
	worths, earned := make([]float64, len(s)), s.earned()
	for i, t := range s {
		switch {
		case t.Outcome == Closed:
			worths[i] = 1
		case t.Outcome != Branched || !earned[i] || t.Needless:
		case t.OnProof:
			worths[i] = BranchWorth
		case s.isRecorded(t.Left):
			worths[i] = recordedWorth
		default:
			worths[i] = recordedWorth * t.agreement
		}
	}
	for i := len(s) - 1; i > 0; i-- { // a request may list another
		if request := s[i].Request; request > 0 {
			worths[request] = max(worths[request], worths[i])
		}
	}
	return worths
}

// timing has the features of a goal that say when a move left it. Branches are compared as if all
// had been made at once, so their network goes without.
var timing = []Feature{
	Named("earlier branches"), Named("milliseconds before"), Named("simplifier's time before"),
	Named("timeouts before"), Named("resisted above at first"), Named("searched at first"),
}

// branchExamples returns one for each move that has left new goals, with the largest of those.
func (s Search) branchExamples() (examples []example) {
	size, earned := Named("size"), s.earned()
	bySize := func(a, b int) int { return cmp.Compare(s[a].Features.of(size), s[b].Features.of(size)) }
	for i, worth := range s.worths() {
		t := &s[i]
		if t.Outcome != Branched || !earned[i] {
			continue
		}
		left := slices.Clone(s[slices.MaxFunc(t.Left, bySize)].Features)
		left = slices.DeleteFunc(left, func(v Value) bool { return slices.Contains(timing, v.Feature) })
		examples = append(examples, example{
			features: []Vector{s[t.Goal].Context, t.Features, left}, history: t.History, levels: branchLevels,
			first: middle, last: middle, ended: true, serves: float32(worth), weight: s.weight(),
		})
	}
	return examples
}

func (s Search) moveExamples() (examples []example) {
	kinds := map[string]Kind{}
	for i, worth := range s.worths() {
		t := &s[i]
		if t.IsGoal() {
			continue
		}
		if _, known := kinds[t.Kind]; !known {
			kinds[t.Kind] = KindNamed(t.Kind)
		}
		goal := &s[t.Goal]
		e := example{features: []Vector{goal.Features, goal.Context, t.Features}, history: t.History}
		e.levels, e.weight = kinds[t.Kind].levels, s.weight()
		if t.Outlasted > 0 {
			e.first = min(edgeLevel(t.Outlasted)+1, Levels-1)
		}
		e.last = max(Level(duration(t.Seconds)), e.first)
		e.part = passed(t.Seconds, e.last)
		e.ended, e.serves = t.Outcome != TimedOut, float32(worth)
		if t.Outcome == TimedOut && t.Seconds >= t.Limit { // an interrupt takes a moment to arrive
			e.last, e.part = max(edgeLevel(t.Limit), e.first), 1
		} else if t.Limit > 0 && t.Outcome != Listed {
			e.last = max(min(e.last, edgeLevel(t.Limit)), e.first)
		}
		examples = append(examples, e)
	}
	return examples
}

// Fit returns the model for some searches. A tenth of them, by their theorems, is left out, to
// report how well the rest foretells it, beside the model before.
func Fit(searches []Search, start, before *Model, report io.Writer) *Model {
	var training, testing []Search
	for _, s := range searches {
		const tenth = 10
		if term.HashText(s[0].Theory+s[0].Theorem)%tenth == 0 {
			testing = append(testing, s)
		} else {
			training = append(training, s)
		}
	}
	m := &Model{}
	for i, part := range []struct {
		name     string
		examples func(Search) []example
		passes   int // through them; more where there are fewer
	}{
		{"goal", Search.goalExamples, 6}, {"move", Search.moveExamples, 3}, {"branch", Search.branchExamples, 3},
		{"outline", Search.outlineExamples, 2},
	} {
		all := func(searches []Search) (examples []example) {
			for _, s := range searches {
				examples = append(examples, part.examples(s)...)
			}
			return examples
		}
		n, examples, unseen := m.networks()[part.name], all(training), all(testing)
		newLearner(n, start.networks()[part.name], uint64(i+1)).fit(examples, part.passes)
		now, was := n.loss(unseen), before.networks()[part.name].loss(unseen)
		fmt.Fprintf(report, "%s: %d examples; loss on unseen ones %.4f for their use (was %.4f), and %.4f for their time (was %.4f)\n",
			part.name, len(examples), now[serves], was[serves], now[ends], was[ends])
	}
	return m
}
