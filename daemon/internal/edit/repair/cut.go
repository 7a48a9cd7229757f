package repair

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/edit/patch"
	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// cut is a run of steps that is given up, or an empty span after which something is added.
type cut struct {
	rewriter.Span
	follows bool // it starts with the tactical after a step that stays
	lost    int  // how many units it holds
	bare    bool // it is an operand without parentheses
	// lone is the step that it follows, if that is by itself a branch or a claim's proof, without parentheses.
	lone rewriter.Span
}

// newCut returns the cut of a chain's links from one index up to another.
func (m *mender) newCut(links []rewriter.Link, from, to int) cut {
	c := cut{follows: from > 0}
	c.Start, c.End = links[0].Start, links[to-1].End
	if c.follows && from < to {
		c.Start = m.pastComments(links[from-1].End)
	} else if c.follows {
		c.Start = c.End
	}
	c.lost = len(m.unitsIn(c.Span))
	before := rewriter.OneLine(m.Source[m.span.Start:links[0].Start])
	bare := before != "" && !strings.ContainsAny(before[len(before)-1:], "([,")
	if c.bare = bare && from == 0; bare && c.follows && len(links) == 1 {
		c.lone = links[0].Span
	}
	return c
}

func (m *mender) gap(c cut) Gap {
	return Gap{Script: m.draft.Script, Span: c.Span, Origin: patch.Formerly(m.made, c.Start), Follows: c.follows}
}

// filled puts a proof, or with "" nothing, in a cut's place.
func (m *mender) filled(c cut, text string) []api.Edit {
	if c.bare && rewriter.IsChain(text) {
		text = "(" + text + ")"
	}
	edit := replacing(c.Span, text+Orphaned(m.Text(c.Span)))
	if c.lone != (rewriter.Span{}) && text != "" {
		edit.Text += ")"
		return []api.Edit{{Start: c.lone.Start, End: c.lone.Start, Text: "("}, edit}
	}
	return []api.Edit{edit}
}

// cuts returns the ends of chains that could be given up at a fault, those of the fewest steps
// first. The whole proof is not among them.
func (m *mender) cuts(f fault) (cuts []cut) {
	enclosing := m.around(f.unit)
	if len(enclosing) > 1 && len(enclosing[0].Links) == 1 && isSequenced(enclosing[1], enclosing[0].Links[0]) {
		enclosing = enclosing[1:] // a proof in the step's own place would leave those after it dead
	}
	for _, around := range enclosing {
		starts := []int{around.Index, 0}
		if f.returned {
			starts = []int{len(around.Links), around.Index + 1, around.Index, 0}
		}
		for _, from := range starts {
			c := m.newCut(around.Links, from, len(around.Links))
			whole := !c.follows && c.lost == len(m.units)
			if !whole && !m.suspends(c.Span) && !slices.Contains(cuts, c) {
				cuts = append(cuts, c)
			}
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return a.lost - b.lost })
	return cuts
}

// isSequenced reports whether a step is itself a link of a chain, and no branch.
func isSequenced(around rewriter.Enclosure, step rewriter.Link) bool {
	link := around.Links[around.Index]
	return link.Span == step.Span && (around.Index == 0 || link.Then)
}

// branches returns the edits that take out branches beside a fault which may have lost their goals, as
// they do when an earlier step has grown stronger. The shortest runs come first.
func (m *mender) branches(f fault) (edits [][]api.Edit) {
	const most = 12
	var cuts []cut
	for _, around := range m.around(f.unit) {
		links := around.Links
		for from := 1; from <= around.Index+1 && from < len(links); from++ {
			for to := from + 1; to <= len(links) && links[to-1].First; to++ {
				cuts = append(cuts, m.newCut(links, from, to))
			}
			if items := m.branchesOf(links[from]); len(items) > 1 {
				cuts = append(cuts, cut{Span: rewriter.Span{Start: items[0].Start, End: items[1].Start}, lost: 1})
				for i, item := range items[1:] {
					cuts = append(cuts, cut{Span: rewriter.Span{Start: items[i].End, End: item.End}, lost: 1})
				}
			}
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Or(a.lost-b.lost, b.Start-a.Start) })
	for _, c := range cuts {
		if !m.suspends(c.Span) && len(edits) < most {
			edits = append(edits, m.filled(c, ""))
		}
	}
	return edits
}

// probe returns the goals that reach a cut, and how far the proof comes if they are proved.
func (m *mender) probe(f fault, c cut) (goals []prover.Goal, made progress) {
	text := holmake.Admit
	if c.follows {
		text = " " + m.Then + " " + text
	}
	t := m.attempt(m.filled(c, text), f.settled, m.patience(f))
	probe := slices.IndexFunc(t.units, func(u unit) bool { return t.Text(u.Span) == holmake.Admit })
	if probe < 0 || t.visits == nil {
		return nil, nowhere
	}
	return m.goalsAt([]int{probe})[probe], t.progress
}

// search returns the change in which a search has filled the first cut that helps.
func (m *mender) search(f fault, cuts []cut) (change, bool) {
	var failed []uint64
	for _, c := range cuts {
		if m.left() <= 0 {
			break
		}
		goals, made := m.probe(f, c)
		if made <= max(reaching(c.End), f.progress) {
			continue
		}
		if len(goals) == 0 && c.follows && c.lost > 0 {
			return change{m.filled(c, ""), cure{why: "an earlier step has grown stronger"}}, true
		}
		if len(goals) == 0 || slices.Contains(failed, goals[0].Hash()) {
			continue
		}
		if text, ok := m.Bench.Finish(m.gap(c), goals, m.left()/2); ok {
			return change{edits: m.filled(c, text)}, true
		}
		failed = append(failed, goals[0].Hash())
	}
	return change{}, false
}

// dropDeadSteps takes out of a proof that works the steps that no goal reaches, where a change has
// left them so, or they do not compile.
func (m *mender) dropDeadSteps(f fault) {
	var edits []api.Edit
	changed := patch.Composed(m.Job.Script.Source, m.made)
	for at, u := range m.units {
		if f.met[at] != nil || len(edits) > 0 && edits[len(edits)-1].End > u.Start {
			continue
		}
		text := m.Text(u.Span)
		if c, ok := m.deadEnd(f, at); ok && (!m.compiles(m.Text(c.Span)) || m.followsAny(at, changed)) {
			edits = append(edits, m.filled(c, "")...)
		} else if !u.isClaim() && !m.compiles(text) {
			edits = append(edits, replacing(u.Span, "ALL_TAC"+Orphaned(text)))
		}
	}
	m.adopt(change{edits: edits})
}

// deadEnd returns the rest of a chain from a unit on, if no goal reaches any of it.
func (m *mender) deadEnd(f fault, at int) (c cut, ok bool) {
	for _, around := range m.around(at) {
		if around.Index > 0 {
			c = m.newCut(around.Links, around.Index, len(around.Links))
			held := m.unitsIn(c.Span)
			isLive := func(other int) bool { return f.met[other] != nil }
			return c, around.Links[around.Index].Then && held[0] == at && !slices.ContainsFunc(held, isLive)
		}
	}
	return c, false
}

// followsAny reports whether any of some edits of the job's text comes before a unit, in its branch.
func (m *mender) followsAny(at int, edits []api.Edit) bool {
	from, to := patch.Formerly(m.made, m.branchAround(at).Start), patch.Formerly(m.made, m.units[at].Start)
	return slices.ContainsFunc(edits, func(edit api.Edit) bool { return from <= edit.End && edit.Start <= to })
}
