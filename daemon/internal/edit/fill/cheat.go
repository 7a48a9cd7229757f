package fill

import (
	"cmp"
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
	cheat int
	goals []prover.Goal
	// These have an entry for each: its proof, its outline or an open step; the goals that are then
	// left; and, unless there are none, the goal itself as it is shown.
	proofs []*prover.Proof
	left   [][]string
	shown  []string

	shared   *prover.Proof // that serves all the goals, or nil
	latest   *prover.Proof // that has served one, or nil
	style    prover.Style
	axioms   []string
	cheated  []string         // the cheated theorems that its proofs use
	assuming []api.Suggestion // for each goal that has no proof, what it follows from
	spent    time.Duration    // on searches
	hopeless bool             // its other goals are not worth a search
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
	known := cmp.Or(at.shared, at.latest)
	if known != nil && serves(place, at.style, known, latest) && at.noteAxioms(place, known, latest) {
		at.add(known, nil, "")
		return at.style.Chain(known).String()
	}
	// A cheat's goals share its time. One that comes late still gets enough for a routine case.
	found, outcome := k.search(s, a, &at.finding, at.offset, goal, max(k.Options.Time-at.spent, k.Options.Time/10))
	at.spent += time.Duration(found.Seconds * float64(time.Second))
	if found.Status != prover.Proved {
		k.judge(place, a, at, goal, found)
		at.leave(place, goal, found, outcome)
		return ""
	}
	at.style, at.latest = found.Style, found.Tree
	at.add(found.Tree, nil, "")
	at.axioms = withAxioms(at.axioms, found)
	at.cheated = append(at.cheated, without(found.Cheated, at.cheated)...)
	if len(at.proofs) == 1 {
		at.shared = found.Tree
	} else if at.shared != nil {
		at.shared = merge(place, at.style, []*prover.Proof{at.shared, found.Tree}, at.goals)
		if at.shared != nil && !at.noteAxioms(place, at.shared, at.goals) {
			at.shared = nil
		}
	}
	return found.Proof
}

func (at *site) add(proof *prover.Proof, left []string, shown string) {
	at.proofs, at.left, at.shown = append(at.proofs, proof), append(at.left, left), append(at.shown, shown)
}

// leave notes a goal that has no proof. The others are still searched for the sake of an outline,
// unless this one is false, or has had no search.
func (at *site) leave(place *proving.Place, goal prover.Goal, found proving.Found, known outcome) {
	at.shared = nil
	at.hopeless = at.why.False != nil || found.Status != prover.Timeout && found.Status != prover.Saturated
	if at.latest == nil {
		at.style = place.Styles()[0]
	}
	if shown := place.Show(goal); known.Outline == nil {
		at.add(&prover.Proof{}, []string{shown}, shown)
	} else {
		at.add(known.Outline.proof(), known.Why.Left, shown)
	}
	at.assuming = append(at.assuming, known.Why)
}

// auditTime is for testing each goal of a cheat, where there is no search.
const auditTime = time.Second

// test describes the latest goal of a cheat, and looks for a counterexample to it.
func (k *seeker) test(s *session.Session, a *session.Attempt, at *site, goal prover.Goal) {
	place := proving.At(s, at.offset, k.Options)
	goals := append([]string{place.Show(goal)}, at.why.Goals...) // THEN meets them from the last to the first
	if at.why.False == nil && k.obstacle == "" && !k.locates {
		found := proving.Found{Result: place.Result(a)}
		found.Status = prover.Saturated
		found.False, _ = place.Refute(goal.Goal, min(auditTime, k.Options.Time))
		at.rows = []row{{found.Result, at.offset, goal.Hash()}}
		k.judge(place, a, at, goal, found)
	}
	at.why.Reason, at.why.Goals = "it is not searched for", goals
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
	isTested := at.why.Tested && found.False == nil // for an earlier goal
	if goal.Hash() == a.Goal.Hash() || len(at.rows) == 0 || found.Status == prover.Error || isTested {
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

// noteAxioms adds those that a proof rests on at some goals, which need not be the same
// at each. It reports whether they could be found out.
func (at *site) noteAxioms(place *proving.Place, proof *prover.Proof, goals []prover.Goal) bool {
	for _, goal := range goals {
		axioms, err := place.Axioms(goal, at.style.Chain(proof).String(), 0)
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
		at.why.Open = slices.DeleteFunc(slices.Clone(at.shown), func(goal string) bool { return goal == "" })
		slices.Reverse(at.why.Open) // THEN meets its goals from the last to the first
		if !at.followsFromCheats() {
			at.outline(script)
		}
		return &at.finding
	}
	w := writer{script, script.Cheats[at.cheat], at.style}
	around, operator := script.Around(at.proof, at.cheat)
	offer := func(chain prover.Chain) {
		at.variants = append(at.variants, w.inAnyPlace(around, chain, len(at.goals) > 1)...)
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
		offer(firstOf(at.style, at.proofs))
	}
	for i := range at.variants {
		at.variants[i].Axioms, at.variants[i].Cheated = at.axioms, at.cheated
	}
	return &at.finding
}

// followsFromCheats reports whether all the goals that have no proof would have one with the cheated
// theorems, and if so has that said.
func (at *site) followsFromCheats() bool {
	var proofs, cheated []string
	for _, why := range at.assuming {
		if why.Assuming == "" || at.hopeless {
			return false
		}
		proofs, cheated = append(proofs, why.Assuming), append(cheated, without(why.Cheated, cheated)...)
	}
	at.why.Assuming, at.why.Cheated = strings.Join(slices.Compact(proofs), "; and for another goal: "), cheated
	return proofs != nil
}

// firstOf is a tactic that tries each of some proofs until one closes its goal.
func firstOf(style prover.Style, proofs []*prover.Proof) prover.Chain {
	var choices prover.Link
	for _, proof := range proofs {
		chain := style.Chain(proof)
		if proof.Tactic != "" {
			chain = append(chain, prover.Link{Tactical: style.Then, Tactic: "NO_TAC"})
		}
		if !slices.ContainsFunc(
			choices.List,
			func(other prover.Chain) bool { return other.String() == chain.String() },
		) {
			choices.List = append(choices.List, chain)
		}
	}
	return prover.Chain{{Tactic: "FIRST " + prover.Chain{choices}.String()}}
}

// inAnyPlace returns the ways of writing a chain for the span, which one goal meets, or several.
func (w writer) inAnyPlace(around rewriter.Surroundings, chain prover.Chain, several bool) (ways []api.Suggestion) {
	if !needsBrackets(around, w.style, chain, several) {
		ways = append(ways, w.inPlace(chain))
	}
	// Under the script's own fixities, a chain may need them where it usually would not.
	return append(ways, w.inPlace(prover.Chain{{Group: chain}}))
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
