package fill

import (
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/prover"
	"tacticd/rewriter"
)

// site is a cheat with the goals that have met it.
type site struct {
	finding
	cheat  int
	met    int // by so many goals
	goals  []prover.Goal
	proofs []*prover.Proof // one for each
	shared *prover.Proof   // that serves them all, or nil
	style  prover.Style
	axioms []string
}

// borrowTime is how long the proof of one goal gets on another.
const borrowTime = time.Second

// meet proves the latest goal of a cheat, and returns the text of that proof or "".
func (k *seeker) meet(s *session.Session, a *session.Attempt, at *site, goal prover.Goal) string {
	place := proving.At(s, at.offset, k.Options)
	for i := range at.goals {
		at.goals[i].Handle = i + 1 // as this stop lists them
	}
	at.goals = append(at.goals, goal)
	latest := at.goals[len(at.goals)-1:]
	if at.shared != nil && serves(place, at.style, at.shared, latest) && at.noteAxioms(place, latest) {
		at.proofs = append(at.proofs, at.shared)
		return at.style.Chain(at.shared).String()
	}
	found := k.search(s, a, &at.finding, at.offset, goal)
	if found.Status != prover.Proved {
		k.judge(place, a, at, goal, found)
		return ""
	}
	at.style = found.Style
	at.proofs = append(at.proofs, found.Tree)
	at.axioms = withAxioms(at.axioms, found)
	if len(at.proofs) == 1 {
		at.shared = found.Tree
	} else if at.shared != nil {
		at.shared = merge(place, at.style, []*prover.Proof{at.shared, found.Tree}, at.goals)
		if at.shared != nil && !at.noteAxioms(place, at.goals) {
			at.shared = nil
		}
	}
	return found.Proof
}

// statementTime is for testing the statement of a proof that has a false goal, or fails.
const statementTime = 300 * time.Millisecond

// judge says whether a goal that has no proof is false, and whether the statement is.
func (k *seeker) judge(
	place *proving.Place,
	a *session.Attempt,
	at *site,
	goal prover.Goal,
	found proving.Found,
) {
	at.why.False, at.why.Subject = found.False, subjectOf(a.Proof)
	if goal.Hash() == a.Goal.Hash() || len(at.rows) == 0 || found.Status == prover.Error {
		return
	}
	statement, tested := place.Refute(a.Goal, min(statementTime, k.Options.Time))
	if statement != nil {
		at.why = api.Suggestion{Reason: at.why.Reason, False: statement, Subject: at.why.Subject}
		return
	}
	at.why.AtCheat = found.False != nil
	at.why.Tested = tested
}

// subjectOf names the goal of a proof, unless that is the statement that the proof is named after.
func subjectOf(proof rewriter.Proof) string {
	switch {
	case proof.Resumed:
		return "the suspended goal"
	case proof.Termination:
		return "the termination goal"
	case proof.Auxiliary:
		return "the goal of this proof"
	}
	return ""
}

// noteAxioms adds those that the shared proof rests on at some goals, which need not be the same
// at each. It reports whether they could be found out.
func (at *site) noteAxioms(place *proving.Place, goals []prover.Goal) bool {
	for _, goal := range goals {
		axioms, err := place.Axioms(goal, at.style.Chain(at.shared).String(), 0)
		if err != nil {
			return false
		}
		at.axioms = slices.Compact(slices.Sorted(slices.Values(append(axioms, at.axioms...))))
	}
	return true
}

func withAxioms(axioms []string, found proving.Found) []string {
	if found.Axioms != nil {
		axioms = append(axioms, *found.Axioms...)
		slices.Sort(axioms)
	}
	return slices.Compact(axioms)
}

func serves(place *proving.Place, style prover.Style, proof *prover.Proof, goals []prover.Goal) bool {
	text := style.Chain(proof).String()
	return !slices.ContainsFunc(goals, func(goal prover.Goal) bool {
		_, closes := place.Closes(goal, text, borrowTime)
		return !closes
	})
}

// merge returns one proof that serves for all of some goals, or nil.
func merge(
	place *proving.Place,
	style prover.Style,
	proofs []*prover.Proof,
	goals []prover.Goal,
) *prover.Proof {
	return prover.Merge(
		proofs,
		proving.Outline,
		func(p *prover.Proof) bool { return serves(place, style, p, goals) },
	)
}

// finish lists the ways of writing the proofs of a cheat's goals in its place.
func (at *site) finish(script *rewriter.Script) *finding {
	if at.why.Reason != "" {
		at.fitStart(script)
		return &at.finding
	}
	w := writer{script, script.Cheats[at.cheat], at.style}
	around, operator := script.Around(at.proof, at.cheat)
	offer := func(chain prover.Chain) {
		if !needsBrackets(around, at.style, chain, len(at.goals) > 1) {
			at.variants = append(at.variants, w.inPlace(chain))
		}
		// Under the script's own fixities, a chain may need them where it usually would not.
		at.variants = append(at.variants, w.inPlace(prover.Chain{{Group: chain}}))
	}
	if at.shared != nil {
		offer(at.style.Chain(at.shared))
	}
	if len(at.proofs) > 1 && around == rewriter.EndsChain {
		// THEN meets its goals from the last to the first; other tacticals may not.
		reversed := slices.Clone(at.proofs)
		slices.Reverse(reversed)
		for _, proofs := range [][]*prover.Proof{reversed, at.proofs} {
			at.variants = append(at.variants, w.branching(operator, at.style.Continue(proofs, true)))
		}
	}
	if len(at.proofs) > 1 {
		offer(at.firstOf())
	}
	for i := range at.variants {
		at.variants[i].Axioms = at.axioms
	}
	return &at.finding
}

// fitStart makes the start of a proof fit in the cheat's place, or drops one that is for only one of
// the goals that may come there.
func (at *site) fitStart(script *rewriter.Script) {
	if at.why.Partial == "" {
		return
	}
	around, _ := script.Around(at.proof, at.cheat)
	if at.met > 1 {
		at.why.Partial = ""
		at.why.Left = nil
	} else if around != rewriter.Alone {
		at.why.Partial = "(" + at.why.Partial + ")"
	}
}

// firstOf is a tactic that tries each of the proofs until one closes its goal.
func (at *site) firstOf() prover.Chain {
	var choices prover.Link
	for _, proof := range at.proofs {
		chain := append(at.style.Chain(proof), prover.Link{Tactical: at.style.Then, Tactic: "NO_TAC"})
		if !slices.ContainsFunc(
			choices.List,
			func(other prover.Chain) bool { return other.String() == chain.String() },
		) {
			choices.List = append(choices.List, chain)
		}
	}
	return prover.Chain{{Tactic: "FIRST " + prover.Chain{choices}.String()}}
}

// needsBrackets reports whether what is around a chain would bind it otherwise than as one tactic.
func needsBrackets(around rewriter.Surroundings, style prover.Style, chain prover.Chain, several bool) bool {
	switch around {
	case rewriter.EndsChain:
		return several && style.Branches(chain)
	case rewriter.InChain:
		return style.Branches(chain)
	case rewriter.Operand:
		return len(chain) > 1 || strings.Contains(chain.String(), "$")
	case rewriter.Argument:
		return strings.Contains(chain.String(), " ")
	}
	return false
}
