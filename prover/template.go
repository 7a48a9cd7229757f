package prover

import (
	"slices"
	"strings"

	"tacticd/holmake/term"
)

// template is a recorded tactic with the places where it can be varied.
type template struct {
	theorems []string // that it names
	// A tactic with a list of theorems is before + list + after; one with a single theorem, before + it + after.
	before, after string
	hole          hole
	variable      string // the one name that it quotes, if that is all it quotes
	quote         Span
}

type hole int

const (
	noHole hole = iota
	listHole
	theoremHole
)

func isName(text string) bool {
	return text != "" && text[0]|0x20 >= 'a' && text[0]|0x20 <= 'z' && !strings.ContainsFunc(text, func(c rune) bool {
		return c != '_' && c != '\'' && (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z' || c > 127)
	})
}

func (l *Library) template(tactic string, outline func(string) Outline) *template {
	if known, ok := l.templates[tactic]; ok {
		return known
	}
	t, parts := &template{}, outline(tactic)
	for _, name := range parts.Names {
		if (l.byName[name] != nil || strings.Contains(name, "Theory.")) && !slices.Contains(t.theorems, name) {
			t.theorems = append(t.theorems, name)
		}
	}
	if len(parts.Quotes) == 1 {
		if quoted := strings.TrimSpace(tactic[parts.Quotes[0].Start:parts.Quotes[0].End]); isName(quoted) {
			t.variable, t.quote = quoted, parts.Quotes[0]
		}
	}
	for _, list := range parts.Lists {
		namesTheorem := slices.ContainsFunc(t.theorems, func(name string) bool { return strings.Contains(tactic[list.Start:list.End], name) })
		if len(parts.Quotes) == 0 && list.Last && (namesTheorem || len(list.Items) == 0 && t.hole == noHole) {
			t.before, t.after, t.hole = tactic[:list.Start], tactic[list.End:], listHole
		}
	}
	if t.hole == noHole && len(t.theorems) == 1 && len(parts.Names) == 2 && strings.HasSuffix(tactic, " "+t.theorems[0]) {
		t.before, t.hole = strings.TrimSuffix(tactic, t.theorems[0]), theoremHole
	}
	l.templates[tactic] = t
	return t
}

// variable is a variable of a goal that a tactic could be told to work on.
type variable struct {
	*term.Term
	free   bool // or else bound by one of the conclusion's outer quantifiers
	weight float64
}

// variables returns the variables of a goal that can be named in a quotation,
// first those that most often stand as the last argument of a function.
func variables(goal term.Goal) []variable {
	var found []variable
	note := func(v *term.Term, free bool, weight float64) {
		i := slices.IndexFunc(found, func(known variable) bool { return known.Name == v.Name })
		if i < 0 && isName(v.Name) {
			found = append(found, variable{v, free, weight})
		} else if i >= 0 {
			found[i].weight += weight
		}
	}
	var visit func(t *term.Term, bound []uint64, weight float64)
	visit = func(t *term.Term, bound []uint64, weight float64) {
		switch t.Kind {
		case term.Variable:
			if !slices.Contains(bound, t.Hash()) {
				note(t, true, weight)
			}
		case term.Abstraction:
			visit(t.Right, append(slices.Clip(bound), t.Left.Hash()), weight)
		case term.Application:
			visit(t.Left, bound, weight)
			if h := head(t); t.Right.Kind == term.Variable && h.Kind == term.Constant && h.Theory != "min" && h.Name != "CONS" {
				weight *= 2
			}
			visit(t.Right, bound, weight)
		}
	}
	body := goal.Conclusion
	for v, inner, ok := body.Binder("!"); ok; v, inner, ok = body.Binder("!") {
		note(v, false, 0.5)
		body = inner
	}
	visit(body, nil, 1)
	for _, assumption := range goal.Assumptions[:min(len(goal.Assumptions), 30)] {
		visit(assumption, nil, 0.4)
	}
	slices.SortStableFunc(found, func(a, b variable) int { return int(100*b.weight) - int(100*a.weight) })
	return found
}

// structured reports whether a type may have constructors to split on.
func structured(t *term.Type) bool { return t.Theory != "" && !t.IsFunction() }

// recursive reports whether a type may be worth an induction.
func recursive(t *term.Type) bool {
	return structured(t) && !slices.Contains([]string{"bool", "prod", "sum", "option", "one", "itself"}, t.Name)
}
