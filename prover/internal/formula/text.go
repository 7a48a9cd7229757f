package formula

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tacticd/holmake/term"
)

// Text writes a term for a quotation. HOL4 reads it back unless the script has changed the syntax
// of its constants, and then the tactic that quotes it merely fails.
func Text(t *term.Term) string { return spelled(t).String() }

// Claim is Text for a formula whose outer variables may need their types: the first of each type
// is given it.
func Claim(t *term.Term) string {
	if first, rest, ok := t.Binary(`/\`); ok && Head(first).Is("!") {
		return "(" + Claim(first) + ") ∧ " + Claim(rest)
	}
	variables, body := Quantified("!", t)
	text := Text(body)
	if left, right, ok := body.Binary("="); ok && IsBool(left) {
		text = operand(left) + " ⇔ " + operand(right)
	}
	if variables == nil {
		return text
	}
	var binders []string
	for i, v := range variables {
		if slices.ContainsFunc(
			variables[:i],
			func(other *term.Term) bool { return other.Type.Hash() == v.Type.Hash() },
		) {
			binders = append(binders, v.Name)
		} else {
			binders = append(binders, "("+v.Name+" : "+typeText(v.Type, false)+")")
		}
	}
	return "∀" + strings.Join(binders, " ") + ". " + text
}

// operand brackets a formula that would run on over an equivalence.
func operand(t *term.Term) string {
	if Has(t, func(part *term.Term) bool { return part.Is("!") || part.Is("?") || part.Is("COND") }) {
		return "(" + Text(t) + ")"
	}
	return Text(t)
}

// fieldMark is in the name of a constant that selects or updates a record's field.
const fieldMark = ".seldef."

// infixes are the library's that a term's own printer does not know.
var infixes = []string{"DELETE", "PSUBSET", "CROSS", "LEX", "SUBMAP", "RSUBSET", "RUNION", "RINTER", "O"}

// needsEscape is true of a constant that would be printed before its arguments, and is likely to be an infix.
func needsEscape(c *term.Term) bool {
	first, _ := utf8.DecodeRuneInString(c.Name)
	isSymbol := !unicode.IsLetter(first) && !unicode.IsDigit(first) && c.Name != "~"
	return (isSymbol || slices.Contains(infixes, c.Name)) && c.String() == c.Name
}

// spelled replaces what has a syntax of its own by a variable with that text for a name.
func spelled(t *term.Term) *term.Term {
	as := func(text string) *term.Term { return term.NewVariable(text, Bool) }
	join := func(items []*term.Term, separator string) string {
		var texts []string
		for _, item := range items {
			texts = append(texts, Text(item))
		}
		return strings.Join(texts, separator)
	}
	switch items := listed(t); {
	case items != nil:
		return as("[" + join(items, "; ") + "]")
	case len(Tuple(t)) > 1:
		return as("(" + join(Tuple(t), ", ") + ")")
	case t.Kind == term.Abstraction:
		return term.Abstract(t.Left, spelled(t.Right))
	case t.Kind == term.Constant && strings.Contains(t.Name, fieldMark):
		return as(t.Name[strings.LastIndexByte(t.Name, '.')+1:])
	case t.Kind == term.Constant && needsEscape(t):
		return as("$" + t.Name)
	case t.Kind != term.Application:
		return t
	case t.Left.Kind == term.Constant && strings.Contains(t.Left.Name, fieldMark) && !strings.HasSuffix(t.Left.Name, "_fupd"):
		record := Text(t.Right)
		if t.Right.Atom == nil {
			record = "(" + record + ")"
		}
		return as(record + "." + spelled(t.Left).Name)
	}
	return term.Apply(spelled(t.Left), spelled(t.Right))
}

// listed returns the items of a list that is written out, and is not empty.
func listed(t *term.Term) (items []*term.Term) {
	for item, rest, ok := t.Binary("CONS"); ok; item, rest, ok = t.Binary("CONS") {
		items = append(items, item)
		t = rest
	}
	if !t.Is("NIL") {
		return nil
	}
	return items
}

var infixTypes = map[string]string{
	"min$fun":         " -> ",
	"pair$prod":       " # ",
	"sum$sum":         " + ",
	"finite_map$fmap": " |-> ",
}

func typeText(t *term.Type, isOperand bool) string {
	infix := infixTypes[t.Theory+"$"+t.Name]
	var args []string
	for _, arg := range t.Args {
		args = append(args, typeText(arg, infix != "" || len(t.Args) == 1))
	}
	switch {
	case infix != "" && isOperand:
		return "(" + strings.Join(args, infix) + ")"
	case infix != "":
		return strings.Join(args, infix)
	case len(args) == 0:
		return t.Name
	case len(args) == 1:
		return args[0] + " " + t.Name
	}
	return "(" + strings.Join(args, ", ") + ") " + t.Name
}
