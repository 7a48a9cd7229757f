package score

import (
	"fmt"
	"io"
	"slices"
)

// isRecorded reports whether the person's own proof meets all of some goals, after the conjecture.
func (s Search) isRecorded(goals []int) bool {
	return !slices.ContainsFunc(goals, func(goal int) bool { return goal == 0 || !s[goal].Recorded })
}

// rejoins returns the rank of the first move on a search's conjecture that has closed it, or has left
// only goals of the person's own proof. It is 0 if none has.
func (s Search) rejoins() (rank int) {
	for _, t := range s {
		if t.IsGoal() || t.Goal != 0 || t.Outcome == Listed {
			continue
		}
		if rank++; t.Outcome == Closed || t.Outcome == Branched && s.isRecorded(t.Left) {
			return rank
		}
	}
	return 0
}

// ReportSteps tells the two causes of failure apart, on the subgoals of people's proofs: no move did
// what the person's next steps do, or one did and the search still failed.
func ReportSteps(searches []Search, report io.Writer) {
	for _, outcome := range []Ending{Proved, Open} {
		var ranks []int
		all := 0
		for _, s := range searches {
			if !s[0].Recorded || s[0].Outcome != outcome {
				continue
			}
			all++
			if rank := s.rejoins(); rank > 0 {
				ranks = append(ranks, rank)
			}
		}
		if slices.Sort(ranks); len(ranks) > 0 {
			fmt.Fprintf(report, "%d %s subgoals: on %d a move closed it or rejoined the recorded proof, at median rank %d\n",
				all, outcome, len(ranks), ranks[len(ranks)/2])
		}
	}
}
