package score

import (
	"fmt"
	"io"
	"math"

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

// branchWorth is what a move that leaves provable goals is worth against one that closes its own,
// since their proofs are still to be found.
const branchWorth = 0.5

// recordedWorth is that of a move which leaves goals of the person's own proof, however long that is.
const recordedWorth = 0.2

// worths returns how much each move has served. A branch that is still open is not a bad one, and
// counts for what the model of goals expects of it.
func (s Search) worths(m *Model) []float64 {
	worths, expected := make([]float64, len(s)), make([]float64, len(s))
	earned := s.earned()
	for i, t := range s {
		switch t.Outcome {
		case Proved:
			expected[i] = 1
		case Open:
			var latest Vector
			if len(t.Histories) > 0 {
				latest = t.Histories[len(t.Histories)-1]
			}
			estimate := m.Goal(t.Features, t.Entry)
			estimate.doubt = 0 // which is no evidence
			soon, _ := m.Prove(estimate, latest, t.Seconds, 0)
			expected[i] = soon.Hope
		case Closed:
			worths[i] = 1
		case Branched:
			if earned[i] {
				worths[i] = branchWorth
			}
			for _, goal := range t.Left {
				worths[i] *= expected[goal]
			}
			if earned[i] && s.isRecorded(t.Left) {
				worths[i] = max(worths[i], recordedWorth)
			}
		}
	}
	for i := len(s) - 1; i > 0; i-- { // a request may list another
		if request := s[i].Request; request > 0 {
			worths[request] = max(worths[request], worths[i])
		}
	}
	return worths
}

func (s Search) moveExamples(m *Model, kinds map[string]Kind) (examples []example) {
	for i, worth := range s.worths(m) {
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
		} else if t.Limit > 0 {
			e.last = max(min(e.last, edgeLevel(t.Limit)), e.first)
		}
		examples = append(examples, e)
	}
	return examples
}

// passes is how often the fitting goes through the moves. There are fewer goals, which get twice that.
const passes = 3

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
	kinds := map[string]Kind{}
	goals := func(searches []Search) (all []example) {
		for _, s := range searches {
			all = append(all, s.goalExamples()...)
		}
		return all
	}
	moves := func(searches []Search) (all []example) {
		for _, s := range searches {
			all = append(all, s.moveExamples(m, kinds)...)
		}
		return all
	}
	examples := goals(training)
	newLearner(&m.goals, &start.goals, 1).fit(examples, 2*passes)
	unseen := goals(testing)
	fmt.Fprintf(report, "%d goals; loss on unseen ones %.4f (was %.4f)\n",
		len(examples), m.goals.loss(unseen)[ends], before.goals.loss(unseen)[ends])
	examples = moves(training)
	newLearner(&m.moves, &start.moves, 2).fit(examples, passes)
	unseen = moves(testing)
	now, was := m.moves.loss(unseen), before.moves.loss(unseen)
	fmt.Fprintf(report, "%d moves; loss on unseen ones %.4f for their use (was %.4f), and %.4f for their time (was %.4f)\n",
		len(examples), now[serves], was[serves], now[ends], was[ends])
	return m
}
