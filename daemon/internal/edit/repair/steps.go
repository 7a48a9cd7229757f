package repair

import (
	"regexp"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// The cures for how a step takes its assumptions and uses its theorem.

// byPosition matches the tactics that take an assumption by where it stands.
var byPosition = regexp.MustCompile(`\b(pop_assum|POP_ASSUM|(first|last)(_x)?_assum|(FIRST|LAST)(_X)?_ASSUM)\b`)

// assumptions has a step take its assumption by a pattern.
func (m *mender) assumptions(f fault, at int) (cures []cure) {
	const most = 8
	text := m.Text(m.units[at].own)
	found := byPosition.FindStringIndex(text)
	if found == nil {
		return nil
	}
	old := text[found[0]:found[1]]
	tactic := "qpat_x_assum"
	if lower := strings.ToLower(old); lower != "pop_assum" && !strings.Contains(lower, "_x_") {
		tactic = "qpat_assum"
	}
	if old == strings.ToUpper(old) {
		tactic = "Q." + strings.ToUpper(tactic[1:])
	}
	assumptions := f.met[at][0].Assumptions
	for _, assumption := range assumptions[:min(len(assumptions), most)] {
		taking := m.Idiom().Spell(m.Manner().Quoting(tactic + " ‘" + patternOf(assumption) + "’"))
		cures = append(cures, instead(text[:found[0]]+taking+text[found[1]:], "the assumptions have changed places"))
	}
	return cures
}

// patternOf returns a pattern that matches a formula by its outermost constants.
func patternOf(formula *term.Term) string {
	if variable, _, ok := formula.Binder("!"); ok {
		return "∀" + variable.Name + ". _"
	}
	head, args := formula.Strip()
	if len(args) == 1 && head.Is("~") {
		return "¬(" + patternOf(args[0]) + ")"
	}
	if left, _, ok := formula.Binary("="); ok {
		return blanked(left).String() + " = _"
	}
	return blanked(formula).String()
}

// blanked returns a term's head, with a wildcard for each argument.
func blanked(t *term.Term) *term.Term {
	wildcard := term.NewVariable("_", term.NewType("", "'a"))
	head, args := t.Strip()
	if head.Atom == nil {
		return wildcard
	}
	for range args {
		head = term.Apply(head, wildcard)
	}
	return head
}

var (
	resolvingThen = regexp.MustCompile(`(?s)^(?:rev_)?dx?rule(?:_all)?_then\s+(?:\((.*)\)|([\w.']+))\s+([\w.']+)$`)
	resolving     = regexp.MustCompile(`^(?:rev_)?dx?rule(?:_all)?\b`)
	backward      = regexp.MustCompile(`^(?:match_mp_tac|MATCH_MP_TAC)\b`)
)

// premises has a step do without a premise that its theorem has lost.
func (m *mender) premises(f fault, at int) (cures []cure) {
	const why = "the theorem has lost a premise"
	text := m.Text(m.units[at].own)
	if at != f.unit || f.returned {
		return nil
	}
	for _, rule := range []string{"MATCH_MP", "MP"} {
		cures = append(cures, cure{why: why, general: true, rewrite: func(text string) string {
			return inApplications(text, func(parts []string) []string {
				if parts[0] == rule && len(parts) == 3 {
					return parts[1:2]
				}
				return parts
			})
		}})
	}
	if match := resolvingThen.FindStringSubmatch(text); match != nil {
		direct := match[1] + match[2] + " " + match[3]
		cures = append(cures, instead(direct, why))
		// The variables of the premise are now to be given too.
		if lists := rewriter.OutlineOf(direct).Lists; len(lists) > 0 && len(lists[0].Items) > 0 {
			for _, name := range variablesOf(f.goal.Goal) {
				first := lists[0].Start + 1
				cures = append(cures, instead(direct[:first]+m.Manner().Quoting("‘"+name+"’, ")+direct[first:], why))
			}
		}
	} else if resolving.MatchString(text) {
		cures = append(cures, instead(resolving.ReplaceAllString(text, "mp_tac"), why))
	} else if backward.MatchString(text) {
		cures = append(cures, instead(backward.ReplaceAllString(text, "irule"), why))
	}
	return cures
}

func isTerm(item string) bool { return strings.IndexAny(item, "‘“`") == 0 }

// instances tries the terms that a step gives to a theorem in other orders, and with one less.
func (m *mender) instances(_ fault, at int) (cures []cure) {
	text := m.Text(m.units[at].own)
	for _, list := range rewriter.OutlineOf(text).Lists {
		if len(list.Items) < 2 || !isTerm(list.Items[0]) {
			continue
		}
		spans := items(text, list)
		for _, order := range orders(len(spans)) {
			other := text
			for i, span := range slices.Backward(spans) {
				other = other[:span.Start] + list.Items[order[i]] + other[span.End:]
			}
			cures = append(cures, instead(other, "the variables that it instantiates have changed places"))
		}
		for i := range spans {
			cures = append(cures, instead(withoutItem(text, spans, i), "there is one variable less to instantiate"))
		}
	}
	return cures
}

// orders returns the orders of some items in which one has moved, or two have changed places.
func orders(count int) (all [][]int) {
	const most = 30
	identity := make([]int, count)
	for i := range identity {
		identity[i] = i
	}
	add := func(order []int) {
		if !slices.ContainsFunc(all, func(old []int) bool { return slices.Equal(old, order) }) {
			all = append(all, order)
		}
	}
	for distance := 1; distance < count; distance++ {
		for from, to := 0, distance; to < count; from, to = from+1, to+1 {
			swapped := slices.Clone(identity)
			swapped[from], swapped[to] = to, from
			add(slices.Insert(slices.Delete(slices.Clone(identity), to, to+1), from, to))
			add(slices.Insert(slices.Delete(slices.Clone(identity), from, from+1), to, from))
			add(swapped)
		}
	}
	return all[:min(len(all), most)]
}

// lookBack is how many steps before the fault are suspected of having left it a wrong goal.
const lookBack = 2

// substitutions tries another tactic in place of the step at fault, or of one shortly before it. The
// rules of logic go first: predicted tactics take time, and how many are reached depends on the machine.
func (m *mender) substitutions(f fault, c *contest) bool {
	predicted := func(goal prover.Goal) []string { return m.Bench.Tactics(goal, m.left()/3) }
	from := func(tactics func(prover.Goal) []string) bool {
		return c.among(f.suspects, lookBack+1, func(at int) (cures []cure) {
			if m.units[at].isClaim() {
				return nil
			}
			for _, tactic := range tactics(f.met[at][0]) {
				cures = append(cures, instead(tactic+Orphaned(m.Text(m.units[at].Span)), ""))
			}
			return cures
		})
	}
	return from(m.introductions) || from(predicted)
}

// introductions returns the tactics for the outermost connective of a goal, in the script's letters.
func (m *mender) introductions(goal prover.Goal) (tactics []string) {
	for _, name := range []string{"conj_tac", "disj1_tac", "disj2_tac", "eq_tac", "gen_tac", "strip_tac"} {
		capitals, uses := strings.ToUpper(name), m.Idiom().Names
		if uses[capitals] > uses[name] || uses[name] == 0 && m.Then == "THEN" {
			name = capitals
		}
		if m.Bench.Run(goal, name, m.Limit).Verdict == prover.Applied {
			tactics = append(tactics, name)
		}
	}
	return tactics
}
