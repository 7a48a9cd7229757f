package repair

import (
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// The small changes. Each kind reports whether the search among them is over.

// renamings tries other theorems for the stale names of the step at fault. One of them must go, so
// any version in which the step works is progress.
func (m *mender) renamings(v version, f fault, c *contest) bool {
	stale := m.staleIn(m.text(v, f.step))
	if len(stale) == 0 {
		return false
	}
	usual := c.least
	c.least = max(entering(f.step)+1, f.progress+1)
	for _, name := range stale {
		v = v.withRename(name, m.guess(name))
	}
	for _, name := range stale {
		for _, other := range m.Bench.Namesakes(name) {
			if c.try(v.withRename(name, other)) {
				return true
			}
		}
		if c.found {
			v = c.best
		}
	}
	if c.found && c.least > usual {
		return true // the fault that is left is another one
	}
	_, theorems := m.ideas(f.goal)
	for _, name := range stale {
		for _, other := range theorems {
			if c.try(v.withRename(name, other)) {
				return true
			}
		}
	}
	c.least = max(c.least, usual)
	return false
}

// guess returns the likeliest replacement of a stale name, or "".
func (m *mender) guess(name string) string { return m.Bench.Namesakes(name)[0] }

// withoutDeadNames mends the steps that no goal reaches, and that keep the proof from compiling.
func (m *mender) withoutDeadNames(v version) version {
	for i := range m.steps {
		for _, name := range m.staleIn(m.text(v, i)) {
			v = v.withRename(name, m.guess(name))
		}
		if text := m.text(v, i); m.broken[text] || len(m.staleIn(text)) > 0 {
			v = m.withOther(v, i, "ALL_TAC")
		}
	}
	return v
}

func (m *mender) ideas(goal prover.Goal) (tactics, theorems []string) {
	if goal.Conclusion == nil {
		return nil, nil
	}
	return m.Bench.Ideas(goal)
}

// adjustments tries the step at fault with another variable, with one theorem less, more or used
// once, and then the proof without a branch that no goal is left for.
func (m *mender) adjustments(v version, f fault, c *contest) bool {
	if m.isCut(v, f.step) || m.suspends(m.steps[f.step]) {
		return false
	}
	text := m.text(v, f.step)
	try := func(other string) bool { return c.try(v.withStep(f.step, other)) }
	if slices.ContainsFunc(requoted(text, f.goal), try) {
		return true
	}
	lists := rewriter.OutlineOf(text).Lists
	for _, list := range lists {
		spans := items(text, list)
		for i, span := range spans {
			once := text[:span.Start] + "Once " + operand(list.Items[i]) + text[span.End:]
			if try(withoutItem(text, spans, i)) || !f.returned && try(once) {
				return true
			}
		}
	}
	for _, surplus := range m.branches(v, f) {
		if c.try(m.withCut(v, surplus, "")) {
			return true
		}
	}
	if len(lists) == 0 {
		return false
	}
	_, theorems := m.ideas(f.goal)
	return slices.ContainsFunc(theorems, func(theorem string) bool {
		return try(withItem(text, lists[len(lists)-1], theorem))
	})
}

func operand(text string) string {
	if strings.ContainsAny(text, " \n") {
		return "(" + text + ")"
	}
	return text
}

// requoted returns a text with each quoted name that the goal lacks replaced by one of its variables.
func requoted(text string, goal prover.Goal) (texts []string) {
	if goal.Conclusion == nil {
		return nil
	}
	var variables []string
	known := map[string]bool{}
	for _, t := range goal.Terms() {
		t.Walk(func(part *term.Term) {
			if part.Kind == term.Variable && !known[part.Name] {
				variables = append(variables, part.Name)
			}
			if part.Atom != nil {
				known[part.Name] = true
			}
		})
	}
	for _, quote := range rewriter.OutlineOf(text).Quotes {
		quoted := text[quote.Start:quote.End]
		for _, word := range words(quoted) {
			name := quoted[word.Start:word.End]
			if known[name] || name[0] <= '9' || name == "_" {
				continue
			}
			for _, variable := range variables {
				texts = append(texts, text[:quote.Start]+replaceWord(quoted, name, variable)+text[quote.End:])
			}
		}
	}
	return texts
}

// lookBack is how many steps before the fault are suspected of having left it a wrong goal.
const lookBack = 2

// substitutions tries another tactic in place of the step at fault, or of one shortly before it.
func (m *mender) substitutions(v version, f fault, c *contest) bool {
	for step := f.step; step >= max(0, f.step-lookBack) && !c.over(); step-- {
		proved := slices.ContainsFunc(v.cuts, func(c cut) bool { return c.last >= step })
		if proved || m.suspends(m.steps[step]) || mentions(m.text(v, step), "cheat") {
			break
		}
		goal := f.goal
		if step < f.step {
			goal = m.goalAt(v, step, c.limit)
		}
		tactics, _ := m.ideas(goal)
		for _, tactic := range tactics {
			if c.try(m.withOther(v, step, tactic)) {
				return true
			}
		}
	}
	return false
}

// withOther puts another tactic in a step's place. Its comments stay.
func (m *mender) withOther(v version, step int, tactic string) version {
	return v.withStep(step, tactic+commentsOf(m.text(v, step)))
}

// suspends reports whether a span leaves a goal to a later declaration, which would fail without it.
func (m *mender) suspends(span rewriter.Span) bool {
	text := m.Script.Text(span)
	return mentions(text, "suspend") || mentions(text, "markerLib.suspend")
}
