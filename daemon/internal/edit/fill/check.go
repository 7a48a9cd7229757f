package fill

import (
	"slices"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/daemon/internal/edit/repair"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// bans holds what has failed its check in a piece.
type bans struct {
	tactics map[string]bool
	repairs map[int]int // how many, for each proof
}

// choice is a finding with one of its ways of being written.
type choice struct {
	*finding
	variant api.Suggestion
}

// commit makes the edits that pass their check, and reports them. It says whether another round of
// searches may bring more.
func (p *pass) commit(
	piece int,
	findings []*finding,
	before *workspace.Effect,
	banned *bans,
) (again bool, err error) {
	var firsts []choice
	for _, f := range findings {
		p.place(f)
		if len(f.variants) > 0 {
			firsts = append(firsts, choice{f, f.variants[0]})
		}
	}
	if len(firsts) == 0 {
		return false, nil
	}
	chosen, err := p.choose(check{piece: piece, before: before}, firsts)
	if err != nil {
		return false, err
	}
	p.draft, p.edits = p.edited(chosen)
	for _, c := range chosen {
		c.accepted = true
		c.variant.Edits = nil
		p.noteLemmas(c.finding)
		p.report(c.finding, c.variant)
	}
	for _, c := range firsts {
		if !c.accepted {
			banned.add(c.finding)
		}
		again = again || !c.accepted || c.why.Repair
	}
	return again && p.isOpen(piece), nil
}

func (b *bans) add(f *finding) {
	for _, tactic := range f.tactics {
		b.tactics[tactic] = true
	}
	b.repairs[f.proof]++
}

func (p *pass) isOpen(piece int) bool {
	outcome := p.Script.Known(p.draft, piece)
	return outcome == nil || len(outcome.Failures) > 0 || hasHoles(outcome)
}

// check says what choices are checked against.
type check struct {
	piece  int
	before *workspace.Effect // of the piece without them
	// beside are choices in other pieces that may be made with them, which bear on what Holmake loads.
	beside []choice
}

// choose returns those of the findings that pass together. Most often all do as they are first
// written, which takes one run.
func (p *pass) choose(against check, firsts []choice) (chosen []choice, err error) {
	if ok, err := p.passes(against, firsts); ok || err != nil {
		return firsts, err
	}
	for _, first := range firsts {
		first.objection = ""
		var variants []api.Suggestion
		for _, variant := range first.variants {
			keeping := p.keepingModules(choice{first.finding, variant}, slices.Concat(against.beside, chosen))
			variants = append(append(variants, variant), keeping...)
		}
		for _, variant := range variants {
			more := append(slices.Clip(chosen), choice{first.finding, variant})
			ok, err := p.passes(against, more)
			if err != nil {
				return nil, err
			}
			if ok {
				chosen = more
				break
			}
		}
	}
	return chosen, nil
}

// editsOf returns the edits of some choices from the last to the first, or false if two overlap, as
// they may when one proof is inside another.
func editsOf(choices []choice) (edits []api.Edit, apart bool) {
	for _, c := range choices {
		edits = append(edits, c.variant.Edits...)
	}
	slices.Reverse(edits)
	slices.SortStableFunc(edits, func(a, b api.Edit) int { return b.Start - a.Start })
	for i := 1; i < len(edits); i++ {
		if edits[i].End > edits[i-1].Start {
			return nil, false
		}
	}
	return edits, true
}

// edited returns the draft, and the list of all edits, as they are after some choices.
func (p *pass) edited(choices []choice) (*workspace.Draft, []api.Edit) {
	edits, _ := editsOf(choices)
	if len(edits) == 0 {
		return p.draft, p.edits
	}
	return p.Script.Draft(patch.Applied(p.draft.Source, edits)), slices.Concat(p.edits, edits)
}

// passes judges some choices where they would stand, and by what Holmake would load after them.
// An objection of that kind is noted with the last.
func (p *pass) passes(against check, choices []choice) (bool, error) {
	if ok, err := p.passesInPlace(against.piece, choices, against.before); !ok {
		return false, err
	}
	d, _ := p.edited(slices.Concat(against.beside, choices))
	objection, err := p.objection(d, against.piece)
	if objection != "" {
		choices[len(choices)-1].objection = objection
	}
	return objection == "" && err == nil, err
}

// passesInPlace runs a piece with some choices made, as it would stand in the script.
func (p *pass) passesInPlace(piece int, choices []choice, before *workspace.Effect) (bool, error) {
	if _, apart := editsOf(choices); !apart {
		return false, nil
	}
	d, _ := p.edited(choices)
	if len(d.Pieces) != len(p.draft.Pieces) {
		return false, nil // the text no longer reads as it did
	}
	if !choices[0].proposed && !repair.SameComments(d.Source, p.draft.Source) {
		return false, nil
	}
	after, err := p.cursor.Effect(d, piece)
	if err != nil {
		return false, err
	}
	if after.Err != nil && before.Err == nil || countFailures(after) > countFailures(before) {
		return false, nil
	}
	if !choices[0].proposed && p.hasSlowStep(d, piece, choices, after) {
		return false, nil
	}
	repairs := false
	for _, c := range choices {
		proof := c.proof
		if len(d.Proofs) != len(p.draft.Proofs) { // a proof inside this one has gone
			proof = slices.IndexFunc(d.Proofs, func(other rewriter.Proof) bool {
				return other.Line == p.draft.Proofs[c.proof].Line
			})
		}
		if _, fails := after.Failures[proof]; fails || !isProved(after, proof) {
			return false, nil
		}
		repairs = repairs || c.why.Repair
	}
	// A theorem with other hypotheses than the cheat gave it could break what follows.
	return repairs || slices.Equal(hypotheses(after), hypotheses(before)), nil
}

// hasSlowStep reports whether a step that some choices have put in takes half of what the build allows.
func (p *pass) hasSlowStep(d *workspace.Draft, piece int, choices []choice, after *workspace.Effect) bool {
	limit := p.Script.StepTime(d, piece) / 2
	edits, _ := editsOf(choices)
	spent := map[int]time.Duration{}
	for _, event := range after.Events {
		proved, _ := event.(holmake.Proved)
		for _, call := range proved.Calls {
			step := d.Steps[call.Step]
			isNew := patch.Formerly(edits, step.End)-patch.Formerly(edits, step.Start) != step.End-step.Start
			if spent[call.Step] += call.Time; isNew && limit > 0 && spent[call.Step] > limit {
				return true
			}
		}
	}
	return false
}

// countFailures counts those that the script catches too.
func countFailures(outcome *workspace.Effect) (count int) {
	for _, event := range outcome.Events {
		if _, failed := event.(holmake.Failed); failed {
			count++
		}
	}
	return count
}

func isProved(outcome *workspace.Effect, proof int) bool {
	return slices.ContainsFunc(outcome.Events, func(event holmake.Event) bool {
		switch e := event.(type) {
		case holmake.Proved:
			return e.Proof == proof
		case holmake.Oversize:
			return e.Proof == proof
		}
		return false
	})
}

// hypotheses says how many hypotheses each theorem has that a piece stores or binds.
func hypotheses(outcome *workspace.Effect) (counts []int) {
	for _, event := range outcome.Events {
		if th, ok := event.(holmake.Theorem); ok {
			counts = append(counts, len(th.Statement.Assumptions))
		}
		if bound, ok := event.(holmake.Bound); ok && bound.Theorem != nil {
			counts = append(counts, len(bound.Theorem.Statement.Assumptions))
		}
	}
	return counts
}
