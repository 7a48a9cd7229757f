package proving

import (
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/prover"
)

// People state their lemmas with cheat first, and work from the top down. So a goal is also searched
// with those, to say which of them it follows from.

// assumingShare is the part of its time that goes to that, unless such proofs are allowed.
const assumingShare = 4

// searchTopDown is Search where some theorems rest on cheats.
func (p *Place) searchTopDown(a *session.Attempt, goal prover.Goal, blank Found) Found {
	past := p.s.Past
	limit := p.options.Time
	if !p.options.AllowCheated {
		if definitions, lemmas := past.Library.Withheld(goal, past.Unrefuted()); definitions == nil && lemmas == nil {
			return p.seek(a, goal, blank, limit, true)
		}
		limit /= assumingShare
	}
	assuming, usable := p.assume(a, goal, blank, limit)
	switch {
	case assuming.False != nil, assuming.Status == prover.Error:
		return assuming
	case usable && (p.options.AllowCheated || assuming.Status == prover.Proved && assuming.Cheated == nil):
		return assuming
	}
	defer p.allowCheated(false)()
	found := p.seek(a, goal, assuming.anew(blank), p.options.Time, true)
	if usable && assuming.Status == prover.Proved && found.Status != prover.Proved && found.False == nil {
		found.Assuming, found.Cheated, found.Tree = assuming.Proof, assuming.Cheated, nil
	}
	return found
}

// allowCheated lets the searches here use the cheated theorems that have not been refuted, or none. It
// returns the function that undoes that.
func (p *Place) allowCheated(allowed bool) (undo func()) {
	set := func(allowed bool) {
		p.options.AllowCheated = allowed
		p.s.Past.Assume(allowed)
	}
	before := p.options.AllowCheated
	set(allowed)
	return func() { set(before) }
}

// assume searches with the cheated theorems, and again without any that a proof of its own has shown
// up as false. The result is of no use if the simplifier applies such a one unasked.
func (p *Place) assume(a *session.Attempt, goal prover.Goal, blank Found, limit time.Duration) (_ Found, usable bool) {
	defer p.allowCheated(true)()
	for found := blank; ; found = found.anew(blank) {
		withheld := len(p.s.Past.Unrefuted())
		if found = p.seek(a, goal, found, limit, true); found.Status != prover.Proved || p.vouch(&found, goal) {
			return found, true
		}
		if len(p.s.Past.Unrefuted()) == withheld {
			return found, false
		}
		p.s.Past.Assume(true)
	}
}

// anew returns the start of another search, with the costs of this one.
func (f Found) anew(blank Found) Found {
	blank.Seconds, blank.Nodes, blank.TacticsTried = f.Seconds, f.Nodes, f.TacticsTried
	blank.PredictionSeconds, blank.TacticSeconds, blank.Improving = f.PredictionSeconds, f.TacticSeconds, f.Improving
	return blank
}

// Vouch notes the cheated theorems that a proof rests on, if it may rest on any, and reports whether
// none of them is false.
func (p *Place) Vouch(found *Found, goal prover.Goal) bool {
	return !p.options.AllowCheated || len(p.s.Past.Cheated) == 0 || p.vouch(found, goal)
}

// unnamed stands for a cheated theorem that is neither stored nor named by the proof.
const unnamed = "a local theorem of the simpset"

func (p *Place) vouch(found *Found, goal prover.Goal) bool {
	const testTime = 200 * time.Millisecond
	if step := p.Try(goal, found.Proof, checkTime, noOracle); step.Verdict == prover.Applied {
		return true
	}
	used, err := p.s.HOL.Dependencies(goal.Handle, found.Proof, checkTime)
	if err != nil {
		return false
	}
	found.Tree.Walk(func(step *prover.Proof) { used = append(used, Outline(step.Tactic).Names...) }) // for the local ones
	past := p.s.Past
	used = past.CheatedAmong(used)
	for _, name := range past.CheatedBehind(used) {
		th := past.Cheated[name]
		if _, tested := past.False[th.Statement.Hash()]; !tested {
			counterexample, _ := p.Refute(th.Statement, testTime)
			past.False[th.Statement.Hash()] = counterexample != nil
		}
	}
	if unrefuted := past.Unrefuted(); slices.ContainsFunc(used, func(name string) bool { return !slices.Contains(unrefuted, name) }) {
		return false
	}
	for _, name := range used {
		found.Cheated = append(found.Cheated, unqualified(name))
	}
	if found.Cheated == nil {
		found.Cheated = []string{unnamed}
	}
	return true
}

func unqualified(theorem string) string { return theorem[strings.LastIndexByte(theorem, '.')+1:] }
