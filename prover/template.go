package prover

import (
	"slices"
	"strings"
)

// template is a recorded tactic with the places where it can be varied.
type template struct {
	function *function
	theorems []string // that it names
	quoted   []string // the variables in its quotations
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
	t, parts := &template{function: l.function(tactic)}, outline(tactic)
	for _, name := range parts.Names {
		if (l.byName[name] != nil || strings.Contains(name, "Theory.")) && !slices.Contains(t.theorems, name) {
			t.theorems = append(t.theorems, name)
		}
	}
	for _, quote := range parts.Quotes {
		t.quoted = append(t.quoted, variablesIn(tactic[quote.Start:quote.End])...)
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

// variablesIn returns the short names in a quotation, which are likely to be variables of the goal unless it binds some.
func variablesIn(quotation string) (names []string) {
	if strings.ContainsAny(quotation, `\λ!∀?∃|@`) {
		return nil
	}
	quotation, _, _ = strings.Cut(quotation, ":")
	for name := range strings.FieldsFuncSeq(quotation, func(c rune) bool { return !isName("a" + string(c)) }) {
		short := len(name) == 1 || len(name) <= 3 && name[0] >= 'a'
		if isName(name) && short && !slices.Contains([]string{"if", "of", "in", "let", "set", "o", "T", "F"}, name) {
			names = append(names, name)
		}
	}
	return names
}
