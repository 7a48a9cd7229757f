package search

import (
	"math"
	"time"

	"tacticd/prover/internal/score"
)

// The features that come from what has happened in a search so far.

func logCount(f score.Feature, n int) score.Value {
	return score.Value{Feature: f, X: float32(math.Log1p(float64(n)))}
}

var (
	provedSiblings = score.Named("siblings proved")
	provedShare    = score.Named("share of siblings proved")
	provedBelow    = score.Named("goals proved below")
	nearestBranch  = score.Named("share of a branch proved")
	otherRoutes    = score.Named("other routes")
	detours        = score.Named("detours")
	guides         = score.Named("guides")
	guidedSteps    = score.Named("steps by a guide")
)

// proved counts the goals of a branch that have a proof.
func (br *branch) proved() (count int) {
	for _, v := range br.left {
		if v.proof != nil {
			count++
		}
	}
	return count
}

// siblings appends the features of how a branch's goals have fared.
func (br *branch) siblings(history score.Vector) score.Vector {
	proved := br.proved()
	share := score.Value{Feature: provedShare, X: float32(proved) / float32(len(br.left))}
	return history.With(logCount(provedSiblings, proved), share)
}

// history appends those of how the work on a goal goes.
func (v *vertex) history(history score.Vector) score.Vector {
	if v.lemmas != nil {
		return v.lemmas.history(history)
	}
	return v.kin(history).With(logCount(otherRoutes, max(v.routes-1, 0)), logCount(detours, v.detours),
		logCount(guides, v.led), logCount(guidedSteps, v.followed),
		logCount(provedBelow, v.gains), score.Value{Feature: nearestBranch, X: float32(v.nearest)})
}

// noteGain tells the goals above a branch that one of its own has been proved.
func (br *branch) noteGain() {
	v := br.from
	v.nearest = max(v.nearest, float64(br.proved())/float64(len(br.left)))
	for range v.path.Depth + 1 { // by the first way to each, which is never a cycle
		if v.gains++; len(v.parents) == 0 {
			return
		}
		v = v.parents[0].from
	}
}

// tally is what one tactic has done on all the goals of a search.
type tally struct {
	timeouts, failures, branches, closes int
	slowest                              time.Duration // of the runs that ended
}

func (t *tally) add(outcome score.Ending, took time.Duration) {
	switch outcome {
	case score.TimedOut:
		t.timeouts++
		return
	case score.Closed:
		t.closes++
	case score.Branched:
		t.branches++
	default:
		t.failures++
	}
	t.slowest = max(t.slowest, took)
}

var (
	timeoutsElsewhere = score.Named("timeouts elsewhere")
	failuresElsewhere = score.Named("failures elsewhere")
	branchesElsewhere = score.Named("branches elsewhere")
	closesElsewhere   = score.Named("closes elsewhere")
	slowestElsewhere  = score.Named("slowest elsewhere")
	outcomeBefore     = perOutcome(" on the goal before")
	outcomeInFamily   = perOutcome(" in its family")
)

func perOutcome(where string) map[score.Ending]score.Feature {
	return map[score.Ending]score.Feature{
		score.TimedOut: score.Named("timed out" + where),
		score.Failed:   score.Named("failed" + where),
		score.Repeated: score.Named("repeated" + where),
		score.Branched: score.Named("branched" + where),
		score.Closed:   score.Named("closed" + where),
	}
}

// recall returns the features of what a tactic has done on other goals than this one.
func (b *best) recall(v *vertex, text string) score.Vector {
	t := b.tallies[text]
	if t == nil {
		return nil
	}
	recalled := score.Vector{}.With(
		logCount(timeoutsElsewhere, t.timeouts), logCount(failuresElsewhere, t.failures),
		logCount(branchesElsewhere, t.branches), logCount(closesElsewhere, t.closes),
		logCount(slowestElsewhere, int(t.slowest/time.Millisecond)),
	)
	if len(v.parents) > 0 && v.parents[0].from.agenda != nil {
		if o := v.parents[0].from.agenda.byText[text]; o != nil && o.outcome != "" {
			recalled = append(recalled, score.Value{Feature: outcomeBefore[o.outcome], X: 1})
		}
	}
	if outcome := v.family.outcomes[text]; outcome != "" {
		recalled = append(recalled, score.Value{Feature: outcomeInFamily[outcome], X: 1})
	}
	return recalled
}
