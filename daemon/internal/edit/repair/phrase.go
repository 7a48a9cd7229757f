package repair

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"tacticd/rewriter"
)

// A quotation that has broken may not parse, and only HOL4 knows its grammar. So it is read here as
// brackets, operands and operators, which is enough to guess at a change. HOL4 judges each guess.

// token is a name, a run of symbols, or all that a pair of brackets holds.
type token struct {
	gap, text string // the first is the white space before it
	operator  bool
}

var (
	wordOperators = strings.Fields("MOD DIV EXP UNION INTER DIFF DELETE INSERT CROSS o " +
		"IN NOTIN SUBSET if then else case of let in with")
	// looseOperators bind less tightly than any that builds a value.
	looseOperators = strings.Fields(`= ≠ <> < > ≤ ≥ <= >= ∧ /\ ∨ \/ ⇒ ==> ⇔ <=> ∈ ∉ ⊆ , ; . | => : ∀ ! ∃ ? λ \ ` +
		"IN NOTIN SUBSET if then else case of let in with")
)

const opening, closing = "([{", ")]}"

// tokens splits a phrase, and returns the white space at its end.
func tokens(phrase string) (found []token, end string) {
	for {
		rest := strings.TrimLeftFunc(phrase, unicode.IsSpace)
		if rest == "" {
			return found, phrase
		}
		t := token{gap: phrase[:len(phrase)-len(rest)], text: rest[:tokenLength(rest)]}
		isOperand := isNameByte(rest[0]) || strings.ContainsAny(rest[:1], opening+`"`)
		t.operator = !isOperand || slices.Contains(wordOperators, t.text)
		found, phrase = append(found, t), rest[len(t.text):]
	}
}

func tokenLength(text string) (length int) {
	switch first := text[0]; {
	case strings.IndexByte(opening, first) >= 0:
		for depth := 0; length < len(text) && (length == 0 || depth > 0); length++ {
			if strings.IndexByte(opening, text[length]) >= 0 {
				depth++
			} else if strings.IndexByte(closing, text[length]) >= 0 {
				depth--
			}
		}
	case first == '"':
		length = strings.IndexByte(text[1:], '"') + 2
	case isNameByte(first):
		for length < len(text) && (isNameByte(text[length]) || isQualifier(text, 0, length)) {
			length++
		}
	default:
		length = len(text) - len(strings.TrimLeft(text, `+-*/\<>=:|!?@&^~#`))
	}
	if length == 0 {
		_, length = utf8.DecodeRuneInString(text)
	}
	return length
}

// transformed changes the tokens of a phrase, and first those inside each of its brackets.
func transformed(phrase string, change func([]token) []token) string {
	all, end := tokens(phrase)
	for i, t := range all {
		if last := len(t.text) - 1; last > 0 && strings.ContainsAny(t.text[:1], opening) && strings.ContainsAny(t.text[last:], closing) {
			all[i].text = t.text[:1] + transformed(t.text[1:last], change) + t.text[last:]
		}
	}
	var text strings.Builder
	for _, t := range change(all) {
		text.WriteString(t.gap + t.text)
	}
	return text.String() + end
}

// inQuotations changes the inside of each quotation of some SML text.
func inQuotations(text string, change func(phrase string) string) string {
	for _, quote := range slices.Backward(rewriter.OutlineOf(text).Quotes) {
		text = text[:quote.Start] + change(text[quote.Start:quote.End]) + text[quote.End:]
	}
	return text
}

// quotedWords returns the names in the quotations of some SML text, each once.
func quotedWords(text string) (names []string) {
	inQuotations(text, func(phrase string) string {
		for _, word := range words(phrase) {
			name := phrase[word.Start:word.End]
			if unicode.IsLetter(rune(name[0])) && !slices.Contains(names, name) && !slices.Contains(wordOperators, name) {
				names = append(names, name)
			}
		}
		return phrase
	})
	return names
}

// operandsFrom returns the index after the run of operands that starts at one.
func operandsFrom(all []token, start int) int {
	for start < len(all) && !all[start].operator {
		start++
	}
	return start
}

// inApplications changes the texts of each application: the function, and then its arguments.
func inApplications(phrase string, change func(parts []string) []string) string {
	return transformed(phrase, func(all []token) (changed []token) {
		for start := 0; start < len(all); {
			end := operandsFrom(all, start)
			if end == start {
				changed, start = append(changed, all[start]), start+1
				continue
			}
			var parts []string
			for _, t := range all[start:end] {
				parts = append(parts, t.text)
			}
			if others := change(slices.Clone(parts)); slices.Equal(others, parts) {
				changed = append(changed, all[start:end]...)
			} else {
				changed = append(changed, token{gap: all[start].gap, text: strings.Join(others, " ")})
			}
			start = end
		}
		return changed
	})
}

// bracketed puts brackets around an operator and its operands, wherever another one could take these.
func bracketed(phrase, operator string) string {
	competes := func(all []token, i int) bool {
		return i >= 0 && i < len(all) && all[i].text != operator && !slices.Contains(looseOperators, all[i].text)
	}
	return transformed(phrase, func(all []token) []token {
		for i := range all {
			from, to := i, operandsFrom(all, i+1)
			for from > 0 && !all[from-1].operator {
				from--
			}
			if all[i].text == operator && from < i && to > i+1 && (competes(all, from-1) || competes(all, to)) {
				all[from].text, all[to-1].text = "("+all[from].text, all[to-1].text+")"
			}
		}
		return all
	})
}
