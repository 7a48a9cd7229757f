package repair

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/prover"
	"tacticd/rewriter"
)

// newCut returns the cut of a chain's links from one index up to another.
func (m *mender) newCut(links []rewriter.Link, from, to int) cut {
	c := cut{follows: from > 0}
	c.Start = links[0].Start
	if c.follows {
		c.Start = links[from-1].End
	}
	c.End = links[to-1].End
	c.last = m.lastBefore(c.End)
	c.lost = c.last - m.lastBefore(c.Start)
	before := strings.TrimRight(m.Script.Source[m.span.Start:c.Start], " \t\r\n")
	c.bare = !c.follows && before != "" && !strings.ContainsAny(before[len(before)-1:], "([,")
	return c
}

// allowed reports whether a cut can be made beside those of a version.
func (m *mender) allowed(v version, c cut) bool {
	return !m.suspends(c.Span) && !slices.ContainsFunc(v.cuts, func(old cut) bool {
		apart := old.End <= c.Start || c.End <= old.Start
		return old.Span == c.Span || !apart && !c.Holds(old.Span)
	})
}

// cuts returns the ends of chains that could be given up at a fault, those of the fewest steps
// first. The whole proof is not among them.
func (m *mender) cuts(v version, f fault) (cuts []cut) {
	enclosing := m.Script.Enclosing(m.Proof, m.steps[f.step])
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
			whole := !c.follows && c.lost == len(m.steps)
			if !whole && m.allowed(v, c) && !slices.Contains(cuts, c) {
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

// branches returns the runs of branches beside a fault that may have lost their goals, as they do
// when an earlier step has grown stronger. The shortest come first.
func (m *mender) branches(v version, f fault) (cuts []cut) {
	for _, around := range m.Script.Enclosing(m.Proof, m.steps[f.step]) {
		links := around.Links
		for from := 1; from <= around.Index+1 && from < len(links); from++ {
			for to := from + 1; to <= len(links) && links[to-1].First; to++ {
				c := m.newCut(links, from, to)
				settled := slices.ContainsFunc(v.cuts, func(old cut) bool { return old.End > c.Start })
				if !settled && m.allowed(v, c) {
					cuts = append(cuts, c)
				}
			}
		}
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Or(a.lost-b.lost, b.Start-a.Start) })
	return cuts
}

// probe returns the goals that reach a cut, and how far the proof comes if they are proved.
func (m *mender) probe(v version, c cut) (goals []prover.Goal, made progress) {
	v = m.withCut(v, c, "cheat")
	number := len(m.steps) + len(v.cuts) - 1
	trial := m.Bench.Run(m.traced(v), m.Limit, number)
	for _, visit := range trial.Visits {
		if visit.Step == number {
			goals = append(goals, prover.Goal{Goal: visit.Goal, Handle: visit.Handle})
		}
	}
	return goals, m.progressOf(trial)
}

// search returns a version in which a search has filled the first cut that helps.
func (m *mender) search(v version, f fault, cuts []cut) (version, bool) {
	for _, c := range cuts {
		goals, made := m.probe(v, c)
		if made < max(entering(c.last+1), f.progress+1) {
			continue
		}
		if len(goals) == 0 && c.follows && c.lost > 0 {
			return m.withCut(v, c, ""), true
		}
		if len(goals) == 0 || m.failed+1 >= maxFailedSearches {
			continue
		}
		if text, ok := m.Bench.Finish(c.Span, goals, c.follows); ok {
			return m.withCut(v, c, text), true
		}
		m.failed++
	}
	return v, false
}
