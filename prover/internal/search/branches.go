package search

import (
	"math"
	"slices"

	"tacticd/prover/internal/score"
)

// These say how a branch's rate follows from the estimates for its goals. They are set by hand.
const (
	// backup is how far a goal that has been visited is judged by what would next be done on it, and
	// not by how such goals fare.
	backup = 0.5
	// likeness is how far the goals of a branch stand or fall together: from 0, where their chances
	// multiply, to 1, where they count as one goal.
	likeness = 0.4
	// confluence favours a goal that many moves lead to, over one that only leads to known goals.
	confluence = 0.7
)

// bestBranch returns the one that promises more than any move, or nil.
func (b *best) bestBranch(v *vertex, except []*branch) (chosen *branch) {
	most := -1.0
	if o := b.next(v.agenda); o != nil {
		most = o.Rate()
	}
	for _, br := range v.branches {
		if b.weighBranch(br) && br.rate*br.luck > most && !slices.Contains(except, br) {
			chosen, most = br, br.rate*br.luck
		}
	}
	return chosen
}

// weighBranch brings a branch's rate up to date, and reports whether it is of any use now. Work on
// one of its goals pays at that goal's rate, times the chance that the others can be proved too.
func (b *best) weighBranch(br *branch) bool {
	// The time above it counts in steps, so that not every move has all branches weighed again.
	const steps = 4 // to each doubling
	open, state := 0.0, math.Round(steps*math.Log2(1+1000*br.from.source.spent))
	for _, v := range br.left {
		if v.proof == nil && (v.dead || v.visiting) {
			return false
		} else if v.proof == nil {
			open++
			state += 1 + v.spent + v.family.own + v.rate + float64(v.gains+v.routes+v.detours+v.led)
		}
	}
	if open == 0 || state == br.weighed {
		return open > 0
	}
	var room [16]score.Value
	all, most := 1.0, -1.0
	for _, v := range br.left {
		if v.proof != nil {
			continue
		}
		soon, ever := b.Model.Prove(v.estimate, b.historyIn(room[:0], br, v), v.spent, b.root.spent)
		rate := soon.Rate()
		if v.agenda != nil {
			rate = math.Pow(rate, 1-backup) * math.Pow(v.rate, backup)
		}
		rate *= math.Pow(float64(max(v.routes, 1))/float64(1+2*v.detours), confluence/math.Sqrt(open))
		hope := math.Pow(ever, math.Pow(max(open-1, 1), -likeness))
		if all *= hope; rate/hope > most {
			most, br.next = rate/hope, v
		}
	}
	br.rate, br.hope, br.weighed = all*most, all, state
	return true
}

// refresh works out the rate of what would next be chosen on a goal.
func (b *best) refresh(v *vertex) {
	if v.agenda == nil {
		return
	}
	v.rate = 0
	if br := b.bestBranch(v, nil); br != nil {
		v.rate = br.rate
	} else if o := b.next(v.agenda); o != nil {
		v.rate = o.Rate() / o.luck
	}
}
