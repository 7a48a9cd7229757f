package repair

import (
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// slot is the place of a new branch, with what goes around it.
type slot struct {
	at            int
	before, after string
	listed        bool // it is an item of a list, and so needs no parentheses
}

func (s slot) edit(proof string) api.Edit {
	if !s.listed && rewriter.IsChain(proof) {
		proof = "(" + proof + ")"
	}
	return api.Edit{Start: s.at, End: s.at, Text: s.before + proof + s.after}
}

// branchFor returns the change that gives some of a fork's goals a branch each.
func (m *mender) branchFor(f fault, k fork, goals []prover.Goal, fresh []int) (next change, ok bool) {
	var slots []slot
	var admitted []api.Edit
	for n, i := range fresh {
		s := m.slotBefore(k, min(i-n, len(k.branches)))
		if i-n > len(k.branches) { // it stands among the tail's goals, and has to be picked out
			pattern := distinguishing(goals, i)
			if pattern == "" || m.Manner().ThenFirst != ">-" {
				return change{}, false
			}
			gap := s.before[:len(s.before)-len(strings.TrimLeft(s.before, " \t\r\n"))]
			s.before = gap + m.Manner().Quoting(">~ [‘"+pattern+"’]") + s.before
		}
		slots, admitted = append(slots, s), append(admitted, s.edit(holmake.Admit))
	}
	if m.attempt(admitted, f.settled, m.patience(f)).progress <= f.progress {
		return change{}, false
	}
	for n, i := range fresh {
		limit := m.left() / time.Duration(len(fresh)-n)
		if k.hasTail() {
			limit /= 3 // the case may be an old one of the tail's, which another change mends
		}
		proof, found := m.caseProof(k, slots[n], goals[i], limit)
		if !found && !m.Partial {
			if !k.hasTail() {
				m.unproved = []prover.Goal{goals[i]}
			}
			return change{}, false
		} else if !found {
			proof = "cheat"
		}
		next.edits = append(next.edits, slots[n].edit(proof))
	}
	return next, true
}

// caseProof returns a proof of a new case: one that a search finds, or else that of another branch.
func (m *mender) caseProof(k fork, s slot, goal prover.Goal, limit time.Duration) (string, bool) {
	borrowed := ""
	end := time.Now().Add(limit)
	for _, branch := range k.branches {
		text := m.Text(branch)
		isBetter := borrowed == "" || len(text) < len(borrowed)
		if isBetter && len(commentsIn(text)) == 0 && !mentions(text, "cheat") && !m.suspends(branch) &&
			closes(m.Bench.Run(goal, text, min(limit/40, m.Limit))) {
			borrowed = text
		}
	}
	if limit = time.Until(end); borrowed != "" {
		limit /= 4
	}
	const placeholder = "(ALL_TAC)"
	d := m.after([]api.Edit{s.edit(placeholder)})
	start := s.at + len(s.before) + 1
	gap := Gap{Script: d.Script, Origin: patch.Formerly(m.made, s.at)}
	gap.Span = rewriter.Span{Start: start, End: start + len(placeholder) - 2}
	if proof, ok := m.Bench.Finish(gap, []prover.Goal{goal}, limit); ok {
		return proof, true
	}
	return borrowed, borrowed != ""
}

// slotBefore returns the place before a fork's branch, or after its last, laid out as its neighbours are.
func (m *mender) slotBefore(k fork, branch int) slot {
	if len(k.branches) > 0 && !k.links[k.from].First {
		opener := k.links[k.from].Start
		if len(k.branches) > 1 {
			opener = k.branches[0].End + strings.IndexByte(m.Source[k.branches[0].End:], ',')
		}
		separator := "," + m.spaceAfter(opener+1)
		if branch == 0 {
			inside := m.Source[k.links[k.from].Start+1:]
			return slot{at: len(m.Source) - len(strings.TrimLeft(inside, whiteSpace)), after: separator, listed: true}
		}
		return slot{at: k.branches[branch-1].End, before: separator, listed: true}
	}
	s := slot{at: m.pastComments(k.links[k.from+branch-1].End)}
	if len(k.branches) == 0 {
		link := k.links[k.from]
		gap := m.spaceBefore(link.Operator.Start)
		if after := m.spaceBefore(link.Start); strings.Contains(after, "\n") {
			gap = after
		}
		s.before = gap + m.Manner().ThenFirst + " "
		return s
	}
	like := k.links[k.from+min(branch, len(k.branches)-1)]
	s.before = m.spaceBefore(like.Operator.Start) + m.Text(like.Operator) + m.spaceAfter(like.Operator.End)
	return s
}

const whiteSpace = " \t\r\n"

// spaceBefore returns the white space before an offset, with at most one line break.
func (d *draft) spaceBefore(offset int) string {
	return lastLine(d.Source[len(strings.TrimRight(d.Source[:offset], whiteSpace)):offset])
}

func (d *draft) spaceAfter(offset int) string {
	rest := d.Source[offset:]
	return lastLine(rest[:len(rest)-len(strings.TrimLeft(rest, whiteSpace))])
}

func lastLine(space string) string {
	if line := strings.LastIndexByte(space, '\n'); line >= 0 {
		return space[len(strings.TrimSuffix(space[:line], "\r")):]
	}
	if space == "" {
		return " "
	}
	return space
}

// distinguishing returns a pattern that one of some goals has and no other, or "".
func distinguishing(goals []prover.Goal, own int) (pattern string) {
	var others []string
	for i, goal := range goals {
		if i != own {
			others = append(others, namesOf(goal.Goal, term.Constant)...)
		}
	}
	for _, t := range goals[own].Terms() {
		t.Walk(func(part *term.Term) {
			if head, _ := part.Strip(); pattern == "" && head.Kind == term.Constant && isName(head.Name) && !slices.Contains(others, head.Name) {
				pattern = blanked(part).String()
			}
		})
	}
	return pattern
}
