// Package tactic holds tactics as values: a function with its theorems and terms, or several such
// under THEN. A recorded text is taken apart once, and text is made again only to be run or shown.
package tactic

import (
	"slices"
	"strings"
)

// Tactic is immutable. The zero value is one that the script does not have.
type Tactic struct {
	parts []Argument // from the function on, with nothing between them
	steps []Tactic   // instead, those that THEN joins
}

// Argument is a part of a tactic.
type Argument struct {
	form  form
	text  string
	items []string
}

type form int

const (
	source form = iota // SML that is not looked into
	theorem
	theorems
	quotation // its inside
)

// Source is an argument that is given as SML.
func Source(text string) Argument { return Argument{form: source, text: text} }

// Theorem is an argument that names one.
func Theorem(name string) Argument { return Argument{form: theorem, text: name} }

// Theorems is a list of them.
func Theorems(items ...string) Argument { return Argument{form: theorems, items: items} }

// Term is a quotation.
func Term(text string) Argument { return Source("‘" + text + "’") }

// Terms is a list of quotations.
func Terms(texts ...string) Argument {
	return Source("[‘" + strings.Join(texts, "’, ‘") + "’]")
}

// Call applies a function. If the name is empty, so is the result.
func Call(function string, arguments ...Argument) Tactic {
	if function == "" {
		return Tactic{}
	}
	parts := append(make([]Argument, 0, 1+2*len(arguments)), Source(function))
	for _, argument := range arguments {
		parts = append(parts, Source(" "), argument)
	}
	return Tactic{parts: parts}
}

// Suffices leaves a claim, from which a tactic proves the goal.
func Suffices(claim string, by Tactic) Tactic { return claimed(claim, "suffices_by", by) }

// By assumes a claim, which a tactic proves.
func By(claim string, by Tactic) Tactic { return claimed(claim, "by", by) }

func claimed(claim, operator string, by Tactic) Tactic {
	if by.IsZero() {
		return by
	}
	return Tactic{parts: append([]Argument{Term(claim), Source(" " + operator + " ")}, by.parts...)}
}

// Then runs each tactic on all the goals that the one before has left.
func Then(tactics ...Tactic) Tactic {
	var steps []Tactic
	for _, t := range tactics {
		if t.IsZero() {
			return Tactic{}
		}
		steps = append(steps, t.Steps()...)
	}
	if len(steps) == 1 {
		return steps[0]
	}
	return Tactic{steps: steps}
}

// IsZero reports whether there is no tactic.
func (t Tactic) IsZero() bool { return t.parts == nil && t.steps == nil }

// Steps returns what Then has joined, or else the tactic itself.
func (t Tactic) Steps() []Tactic {
	if t.steps == nil {
		return []Tactic{t}
	}
	return t.steps
}

// Last returns the last of those.
func (t Tactic) Last() Tactic {
	if t.steps == nil {
		return t
	}
	return t.steps[len(t.steps)-1]
}

// Function returns the name that a tactic starts with, and after a repetition the next one too.
func (t Tactic) Function() string {
	if t.steps != nil {
		return t.steps[0].Function()
	}
	if t.parts == nil {
		return ""
	}
	text := t.parts[0].text
	if len(t.parts) > 1 && (t.parts[1].text == " suffices_by " || t.parts[1].text == " by ") {
		return strings.TrimSpace(t.parts[1].text)
	}
	name, rest, _ := strings.Cut(text, " ")
	if strings.HasSuffix(name, "rpt") || strings.HasSuffix(name, "REPEAT") {
		next, _, _ := strings.Cut(rest, " ")
		return text[:min(len(name)+1+len(next), len(text))]
	}
	return name
}

// With returns the tactic with an argument in place of its last one of that form.
func (t Tactic) With(argument Argument) Tactic {
	if last := len(t.steps) - 1; last > 0 {
		return Tactic{steps: append(slices.Clone(t.steps[:last]), t.steps[last].With(argument))}
	}
	parts := slices.Clone(t.parts)
	for i, part := range slices.Backward(parts) {
		if part.form == argument.form {
			parts[i] = argument
			break
		}
	}
	return Tactic{parts: parts}
}

// Theorems returns those that the tactic has been given, singly or in lists.
func (t Tactic) Theorems() (items []string) {
	for _, step := range t.Steps() {
		for _, part := range step.parts {
			if items = append(items, part.items...); part.form == theorem {
				items = append(items, part.text)
			}
		}
	}
	return items
}

// String returns the tactic as SML.
func (t Tactic) String() string {
	text, _ := t.Print()
	return text
}

// Print returns the tactic as SML, with the place of its last list of theorems, if it has one.
func (t Tactic) Print() (string, *List) {
	var out strings.Builder
	var last *List
	for i, step := range t.Steps() {
		if i > 0 {
			out.WriteString(" >> ")
		}
		for _, part := range step.parts {
			if part.form != theorems {
				out.WriteString(part.text)
				continue
			}
			last = &List{Span: Span{Start: out.Len()}, Items: part.items, Last: true}
			out.WriteString(ListOf(part.items))
			last.End = out.Len()
		}
	}
	return out.String(), last
}

// ListOf writes a list in SML.
func ListOf(items []string) string { return "[" + strings.Join(items, ", ") + "]" }
