package repair

import (
	"regexp"
	"slices"
	"strings"

	"tacticd/rewriter"
)

// The cures for the theorems that a step names, or that the simplifier brings to it.

// renaming puts another name for a stale one. With "" it takes that out of its lists.
func renaming(name, other string) cure {
	how := cure{why: name + " is now " + other, reach: everywhere, general: true}
	how.rewrite = func(text string) string { return replaceWord(text, name, other) }
	if other == "" {
		how.why = name + " is gone"
		how.rewrite = func(text string) string {
			return withoutItems(text, func(item string) bool { return mentions(item, name) })
		}
	}
	return how
}

// renamings tries other theorems for the stale names of the step at fault. They must go, so any change
// with which the step works is progress.
func (m *mender) renamings(f fault, c *contest) bool {
	stale := m.staleIn(m.Text(m.units[f.unit].own))
	if len(stale) == 0 {
		return false
	}
	usual := c.least
	c.least = max(reaching(m.units[f.unit].End), f.progress+1)
	defer func() { c.least = max(c.least, usual) }()
	if len(stale) == 1 && m.knownCures(f, c) {
		return true
	}
	chosen := map[string]string{}
	for _, name := range stale {
		chosen[name] = m.Bench.Namesakes(name)[0]
	}
	try := func(name string, others []string) bool {
		kept := chosen[name]
		for _, other := range others {
			chosen[name] = other
			least := c.least
			if c.try(f.unit, m.curing(f.unit, renamingAll(stale, chosen))) {
				return true
			} else if c.least != least {
				kept = other
			}
		}
		chosen[name] = kept
		return c.found && c.least > usual // the fault that is left is another one
	}
	if slices.ContainsFunc(stale, func(name string) bool { return try(name, m.Bench.Namesakes(name)) }) {
		return true
	}
	var theorems []string
	if f.goal.Conclusion != nil {
		theorems = m.Bench.Theorems(f.goal)
	}
	return slices.ContainsFunc(stale, func(name string) bool { return try(name, theorems) }) || c.found
}

func renamingAll(names []string, others map[string]string) cure {
	var cures []cure
	var reasons []string
	for _, name := range names {
		cures = append(cures, renaming(name, others[name]))
		reasons = append(reasons, cures[len(cures)-1].why)
	}
	all := cures[0]
	all.why = strings.Join(reasons, ", and ")
	all.rewrite = func(text string) string {
		for _, how := range cures {
			text = how.rewrite(text)
		}
		return text
	}
	return all
}

// simplifier matches the tactics that use the theorems marked [simp].
var simplifier = regexp.MustCompile(`\b([cdl]?simp|l?rw|[rl]?fs|r?g[nv]?v?s|f?srw_tac|SRW_TAC|srw_ss)\b`)

// adding puts an item at the end of a step's last list, if the step is of some kind.
func adding(item, why string, kind *regexp.Regexp) cure {
	return cure{why: why, general: true, rewrite: func(text string) string {
		lists := rewriter.OutlineOf(text).Lists
		if len(lists) == 0 || kind != nil && !kind.MatchString(text) || slices.Contains(lists[len(lists)-1].Items, item) {
			return text
		}
		return withItem(text, lists[len(lists)-1], item)
	}}
}

// definitions adds a theorem that may have ceased to be [simp]: one that the proof used without naming
// it, or the definition of a constant in the goal.
func (m *mender) definitions(f fault, at int) (cures []cure) {
	const most = 6
	if !simplifier.MatchString(m.Text(m.units[at].own)) {
		return nil
	}
	var used []string
	for _, theorem := range m.Past.Used {
		if !mentions(m.Text(m.span), theorem) && len(used) < most {
			used = append(used, theorem)
		}
	}
	defined := m.Bench.Definitions(f.met[at][0])
	defined = defined[:min(len(defined), most)]
	slices.SortStableFunc(used, func(a, b string) int { return rank(defined, a) - rank(defined, b) })
	for _, theorem := range append(used, defined...) {
		cures = append(cures, adding(theorem, "the simplifier has to be given "+theorem, simplifier))
	}
	return cures
}

// rank is an item's place in a list, or one past its end.
func rank(list []string, item string) int { return slices.Index(append(slices.Clip(list), item), item) }

// exclusions keeps the simplifier from a theorem that may have become [simp].
func (m *mender) exclusions(f fault, at int) (cures []cure) {
	const most, goals = 10, 3
	text := m.Text(m.units[at].own)
	if m.units[at].isClaim() || !simplifier.MatchString(text) || at == f.unit && f.late {
		return nil
	}
	for _, goal := range f.met[at][:min(len(f.met[at]), goals)] {
		for _, theorem := range m.Bench.Uses(goal, text, m.patience(f)) {
			name := theorem[strings.LastIndexByte(theorem, '.')+1:]
			if rewriter.IsIdentifier(name) && !mentions(text, name) && !slices.Contains(m.Past.Used, theorem) {
				cures = append(cures, adding(`Excl "`+name+`"`, name+" now fires here", simplifier))
			}
		}
	}
	return cures[:min(len(cures), most)]
}

// removals takes one theorem out of a step's lists, or has it used once.
func (m *mender) removals(f fault, at int) (cures []cure) {
	text := m.Text(m.units[at].own)
	for _, list := range rewriter.OutlineOf(text).Lists {
		spans := items(text, list)
		for i, span := range spans {
			item := rewriter.OneLine(list.Items[i])
			if isTerm(item) {
				continue
			}
			cures = append(cures, instead(withoutItem(text, spans, i), item+" is in the way"))
			if !f.returned {
				once := text[:span.Start] + "Once " + operand(list.Items[i]) + text[span.End:]
				cures = append(cures, instead(once, item+" does not stop rewriting"))
			}
		}
	}
	return cures
}

// instead is the cure that puts a given text in a unit's place.
func instead(text, why string) cure {
	return cure{why: why, rewrite: func(string) string { return text }}
}

func operand(text string) string {
	if strings.ContainsAny(text, " \n") {
		return "(" + text + ")"
	}
	return text
}

// additions gives a step one more theorem.
func (m *mender) additions(f fault, at int) (cures []cure) {
	if m.units[at].isClaim() || len(rewriter.OutlineOf(m.Text(m.units[at].own)).Lists) == 0 {
		return nil
	}
	for _, theorem := range m.Bench.Theorems(f.met[at][0]) {
		cures = append(cures, adding(theorem, "the step needs "+theorem, nil))
	}
	return cures
}
