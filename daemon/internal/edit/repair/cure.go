package repair

import (
	"slices"
	"sync"
	"time"

	"tacticd/rewriter"
)

// cure is a change of text that undoes one cause of failure.
type cure struct {
	why     string
	rewrite func(text string) string // of a step, or of a claim's statement
	reach   reach
	general bool // its cause may have broken other steps too
}

// reach says which units a cure changes besides the one that it is for.
type reach int

const (
	alone      reach = iota
	onward           // those after it in its branch
	everywhere       // all of the proof's
)

// Cures holds what has mended some steps and may mend others. The zero value is empty. It is safe for
// concurrent use.
type Cures struct {
	mu    sync.Mutex
	known []cure // the latest first
}

func (c *Cures) add(found cure) {
	const most = 8 // each costs some runs at each fault
	if !found.general {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	others := slices.DeleteFunc(slices.Clone(c.known), func(old cure) bool { return old.why == found.why })
	c.known = append([]cure{found}, others[:min(len(others), most-1)]...)
}

func (c *Cures) all() []cure {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.known
}

// curing returns the change that a cure makes at a unit. It has no edits if the unit stays as it is.
func (m *mender) curing(at int, how cure) change {
	next := change{cure: how}
	if text := m.Text(m.units[at].own); how.rewrite(text) == text {
		return next
	}
	span := m.units[at].own
	switch how.reach {
	case everywhere:
		span = m.span
	case onward:
		span.End = m.branchAround(at).End
	}
	for _, u := range m.units {
		if text := m.Text(u.own); span.Holds(u.own) && how.rewrite(text) != text {
			next.edits = append(next.edits, replacing(u.own, how.rewrite(text)))
		}
	}
	return next
}

// branchAround returns the smallest branch that holds a unit, or else the proof.
func (m *mender) branchAround(at int) rewriter.Span {
	for _, around := range m.around(at) {
		for _, branch := range m.branchesOf(around.Links[around.Index]) {
			if branch.Holds(m.units[at].Span) {
				return branch
			}
		}
	}
	return m.span
}

// cures tries some at a unit.
func (c *contest) cures(at int, cures []cure) bool {
	return slices.ContainsFunc(cures, func(how cure) bool { return c.try(at, c.curing(at, how)) })
}

// knownCures tries what has mended other faults.
func (m *mender) knownCures(f fault, c *contest) bool {
	for _, how := range m.Cures.all() {
		if c.among(f.suspects, 3, func(int) []cure { return []cure{how} }) {
			return true
		}
	}
	return false
}

// among tries the cures of one kind at the first so many units that they change.
func (c *contest) among(units []int, most int, kind func(at int) []cure) bool {
	for _, at := range units {
		if most == 0 || c.over() {
			break
		}
		text := c.Text(c.units[at].own)
		had := time.Until(c.until)
		cures := slices.DeleteFunc(kind(at), func(how cure) bool { return how.rewrite(text) == text })
		if len(cures) > 0 {
			c.allow(min(had, c.left())) // listing them would be wasted if it took the time to try them
		}
		if c.cures(at, cures) {
			return true
		}
		if len(cures) > 0 {
			most--
		}
	}
	return false
}

// adjustments tries the small changes. The kinds that have few candidates, each with a good reason,
// go before those that have many.
func (m *mender) adjustments(f fault, c *contest) bool {
	if !m.compiles(m.Text(m.units[f.unit].own)) {
		return false
	}
	for _, kind := range []struct {
		depth int // how many of the suspects that it applies to are tried
		cures func(f fault, at int) []cure
	}{
		{1, m.measures},
		{3, m.captures},
		{1, m.premises},
		{2, m.variables},
		{2, m.precedences},
		{2, m.instances},
		{1, m.arguments},
		{1, m.annotations},
		{2, m.assumptions},
		{2, m.definitions},
		{3, m.exclusions},
		{1, m.removals},
	} {
		if c.among(f.suspects, kind.depth, func(at int) []cure { return kind.cures(f, at) }) {
			return true
		}
	}
	for _, surplus := range m.branches(f) {
		if c.try(f.unit, change{surplus, cure{why: "a branch has no goal any more"}}) {
			return true
		}
	}
	return c.among(f.suspects, 1, func(at int) []cure { return m.additions(f, at) })
}
