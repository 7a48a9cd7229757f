// Package analogy says how alike two goals are, and what stands in one where a name stands in the other.
package analogy

import (
	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Print is what goals are compared by.
type Print struct {
	wanted, given formula.Sketch // the calls of the conclusion and of the assumptions, and their heads
	frames        formula.Sketch // all those calls, with one placeholder for every constant outside logic
}

// Printer remembers the prints of formulas, since the goals of a proof share most of theirs.
type Printer map[uint64]*Print

// maxPrints bounds a printer to a few megabytes.
const maxPrints = 1 << 14

// Of returns the print of a goal.
func (known Printer) Of(goal term.Goal) (all Print) {
	if len(known) > maxPrints {
		clear(known)
	}
	for i, t := range goal.Terms() {
		p := known[t.Hash()]
		if p == nil {
			p = &Print{}
			p.visit(t)
			known[t.Hash()] = p
		}
		if i == 0 {
			all = *p
			continue
		}
		all.given.Join(&p.wanted)
		all.frames.Join(&p.frames)
	}
	return all
}

// visit adds a term's calls, and returns its frame.
func (p *Print) visit(t *term.Term) (frame uint64) {
	head := t
	for ; head.Kind == term.Application; head = head.Left {
		frame = term.Mix(frame, p.visit(head.Right))
	}
	switch {
	case head.Kind == term.Abstraction:
		return term.Mix(frame, p.visit(head.Right))
	case head.Kind == term.Variable:
		return frame + 1
	case formula.IsLogical(head):
		frame = term.Mix(frame, head.Shape())
	default:
		p.wanted.Add(head.Shape())
	}
	p.wanted.Add(t.Shape())
	p.frames.Add(frame)
	return frame
}

// Likeness runs from 0 to 1, for goals that differ only in their variables. The conclusions count
// as much as the assumptions and the frames together.
func (p *Print) Likeness(other *Print) float64 {
	share := func(both, either int) float64 { return float64(both) / float64(max(either, 1)) }
	wanted := share(p.wanted.Overlap(&other.wanted))
	given := wanted
	if both, either := p.given.Overlap(&other.given); either > 0 {
		given = share(both, either)
	}
	return (2*wanted + given + share(p.frames.Overlap(&other.frames))) / 4
}
