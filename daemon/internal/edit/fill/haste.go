package fill

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/recorder"
	"tacticd/rewriter"
)

// Waiting out the limit on proofs at each one that loops would take most of the time of mending a
// script. So a proof is stopped sooner, and counts as looping if there is other evidence.
const (
	leastHaste = 2 * time.Second
	// slowdown is how many times longer than when it was recorded a proof may take.
	slowdown = 20
	// firstHaste is for a proof without records, for as long as nothing in its script has failed.
	firstHaste = 8 * time.Second
)

// recorded returns what the store has of a proof's last good run, and the theorems that this used.
func (j Job) recorded(proof rewriter.Proof, terms bool) (past repair.Past, used []string) {
	name := cmp.Or(proof.Name, proof.Variable)
	if j.Records == nil || name == "" || j.Records(false) == nil {
		return past, nil
	}
	theory := j.Records(terms)
	if theory == nil {
		return past, nil
	}
	named := slices.DeleteFunc(slices.Clone(theory.Proofs), func(old recorder.Proof) bool { return old.Theorem != name })
	if len(named) != 1 {
		return past, nil
	}
	for _, call := range named[0].Calls {
		old := repair.Call{Source: rewriter.OneLine(call.Source), Line: call.Line, Time: time.Duration(call.Micros) * time.Microsecond}
		if terms {
			old.Goal = theory.Goals[call.Goal].Goal
		}
		past.Calls = append(past.Calls, old)
	}
	for _, theorem := range theory.Theorems {
		if strings.HasSuffix(theorem.Name, "."+name) {
			used = theorem.Dependencies
		}
	}
	return past, used
}

// hastily returns the outcome of a piece, without waiting for a proof that is bound to fail.
func (p *pass) hastily(piece int) (*workspace.Effect, error) {
	holds := func(proof rewriter.Proof) bool { return p.draft.Pieces[piece].Holds(proof.Span) }
	proof := slices.IndexFunc(p.draft.Proofs, holds)
	isAlone := proof >= 0 && !slices.ContainsFunc(p.draft.Proofs[proof+1:], holds)
	if isAlone && p.draft.Proofs[proof].Settled && p.Script.Known(p.draft, piece) == nil {
		reason, after, err := p.evidence(piece, proof)
		if err != nil {
			return nil, err
		} else if reason != "" {
			p.Script.Condemn(p.draft, piece, proof, reason, after)
		}
	}
	return p.cursor.Effect(p.draft, piece)
}

// evidence runs the one proof of a piece under a short limit. If that shows it to loop, it says why.
func (p *pass) evidence(piece, proof int) (reason string, after time.Duration, err error) {
	overruns := func(d *workspace.Draft, limit time.Duration) (outcome *workspace.Effect, overdue bool) {
		if limit >= p.Limit || err != nil {
			return nil, false
		}
		var late int
		outcome, late, err = p.cursor.Hurry(d, piece, limit)
		return outcome, late == proof
	}
	past, _ := p.recorded(p.draft.Proofs[proof], false)
	if took, known := past.Took(p.draft.Script, proof); known {
		limit := max(leastHaste, slowdown*took).Round(time.Second)
		for range 2 { // once may be the machine's doing
			if _, overdue := overruns(p.draft, limit); !overdue {
				return "", 0, err
			}
		}
		return fmt.Sprintf("it ran for over %v, and took %v when it was recorded", limit, took.Round(time.Millisecond)), limit, nil
	}
	skeleton, limit := p.skeleton(proof), firstHaste
	if p.troubled {
		limit = leastHaste
	}
	if skeleton == "" {
		return "", 0, nil
	} else if _, overdue := overruns(p.draft, limit); !overdue {
		return "", 0, err
	}
	outcome, _ := overruns(p.Script.Draft(skeleton), limit)
	if outcome == nil || len(outcome.Failures) == 0 || outcome.Failures[proof].Kind != workspace.Fails {
		return "", 0, err
	}
	return fmt.Sprintf("it ran for over %v, and would fail whatever its branches did", limit), p.Limit, nil
}

// skeleton returns the text with the outermost branches of a proof admitted, or "" if that has none.
func (p *pass) skeleton(proof int) string {
	text := p.draft.Source
	for _, link := range slices.Backward(p.draft.Chain(proof)) {
		if link.First {
			text = text[:link.Start] + " " + holmake.Admit + text[link.End:]
		}
	}
	if text == p.draft.Source {
		return ""
	}
	return text
}
