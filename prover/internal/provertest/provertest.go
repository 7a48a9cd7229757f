// Package provertest has what the prover's tests share: terms from text, and a stand-in for the
// parser of tactics.
package provertest

import (
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/tactic"
)

var (
	boolType = term.NewType("min", "bool")
	treeType = term.NewType("wood", "tree")
)

// Read makes a term from prefix notation, with no care for types. Names in lower case are
// variables, and "! x body" binds one.
func Read(text string) *term.Term {
	words := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace("(" + text + ")"))
	var next func() *term.Term
	next = func() *term.Term {
		word := words[0]
		words = words[1:]
		switch {
		case word == "(":
			t := next()
			for words[0] != ")" {
				argument := next()
				if t.Is("!") || t.Is("?") {
					argument = term.Abstract(argument, next())
				}
				t = term.Apply(t, argument)
			}
			words = words[1:]
			return t
		case word[0] >= 'a' && word[0] <= 'z':
			return term.NewVariable(word, treeType)
		case !tactic.IsName(word):
			return term.NewConstant("min", word, term.NewType("min", "fun", treeType, boolType))
		}
		return term.NewConstant("wood", word, treeType)
	}
	return next()
}

// Outline finds the quotations and the outermost lists of a tactic, and takes their items for its names.
func Outline(text string) (o tactic.Outline) {
	var list tactic.List
	depth, start := 0, 0
	for i, c := range text {
		item := strings.TrimSpace(text[start:i])
		if depth == 1 && (c == ',' || c == ']') && item != "" {
			list.Items = append(list.Items, item)
			o.Names = append(o.Names, item)
			start = i + 1
		}
		switch c {
		case '‘':
			o.Quotes = append(o.Quotes, tactic.Span{Start: i + len("‘")})
		case '’':
			o.Quotes[len(o.Quotes)-1].End = i
		case '[':
			depth++
			if depth == 1 {
				list = tactic.List{Span: tactic.Span{Start: i}, Last: true}
				start = i + 1
			}
		case ']':
			depth--
			if depth == 0 {
				list.End = i + 1
				o.Lists = append(o.Lists, list)
			}
		}
	}
	return o
}
