package repair

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"tacticd/holmake/term"
)

// The cures for quotations that no longer mean what they did.

func requoting(why string, how reach, change func(phrase string) string) cure {
	rewrite := func(text string) string { return inQuotations(text, change) }
	return cure{why: why, rewrite: rewrite, reach: how, general: true}
}

func (m *mender) isConstant(name string) bool {
	if _, known := m.constants[name]; !known {
		m.constants[name] = m.Bench.IsConstant(name)
	}
	return m.constants[name]
}

// namesOf returns the names of one kind in a goal, each once.
func namesOf(goal term.Goal, kind term.Kind) (names []string) {
	for _, t := range goal.Terms() {
		t.Walk(func(part *term.Term) {
			if part.Kind == kind && !slices.Contains(names, part.Name) {
				names = append(names, part.Name)
			}
		})
	}
	return names
}

func variablesOf(goal term.Goal) []string { return namesOf(goal, term.Variable) }

// strangers returns the quoted names of a unit that its goal lacks.
func (m *mender) strangers(f fault, at int) []string {
	goal := f.met[at][0].Goal
	known := append(variablesOf(goal), namesOf(goal, term.Constant)...)
	return slices.DeleteFunc(quotedWords(m.Text(m.units[at].own)), func(name string) bool { return slices.Contains(known, name) })
}

// captures renames a variable of the proof's own that has become a constant.
func (m *mender) captures(f fault, at int) (cures []cure) {
	for _, name := range m.strangers(f, at) {
		if !m.isConstant(name) {
			continue
		}
		fresh := name + "'"
		for mentions(m.Text(m.span), fresh) || m.isConstant(fresh) {
			fresh += "'"
		}
		cures = append(cures, requoting(name+" is now a constant", onward, func(phrase string) string {
			return replaceWord(phrase, name, fresh)
		}))
	}
	return cures
}

// variables puts one of the goal's for a quoted name that it lacks, the most alike first.
func (m *mender) variables(f fault, at int) (cures []cure) {
	const most = 6
	text := m.Text(m.units[at].own)
	goal := f.met[at][0].Goal
	for _, name := range m.strangers(f, at) {
		others := slices.DeleteFunc(variablesOf(goal), func(other string) bool { return !isName(other) })
		if m.isConstant(name) || binds(text, name) {
			others = slices.DeleteFunc(others, func(other string) bool { return strings.TrimRight(other, "'") != name })
		}
		slices.SortStableFunc(others, func(a, b string) int { return cmp.Compare(likeness(name, b), likeness(name, a)) })
		for _, other := range others[:min(len(others), most)] {
			change := func(phrase string) string { return replaceWord(phrase, name, other) }
			for _, how := range []reach{onward, alone} {
				cures = append(cures, requoting("the variable "+name+" is now "+other, how, change))
			}
		}
	}
	return cures
}

func isName(text string) bool {
	return text != "" && isNameByte(text[0]) && tokenLength(text) == len(text)
}

// binds reports whether a quotation of some text seems to quantify over a name.
func binds(text, name string) bool {
	return regexp.MustCompile(`[∀∃λ!?\\][\w' ]*\b` + regexp.QuoteMeta(name) + `[ .:]`).MatchString(text)
}

// precedences brackets an operator that may bind otherwise than it did.
func (m *mender) precedences(_ fault, at int) (cures []cure) {
	var operators []string
	inQuotations(m.Text(m.units[at].own), func(phrase string) string {
		return transformed(phrase, func(all []token) []token {
			for _, t := range all {
				if t.operator && !slices.Contains(looseOperators, t.text) && !slices.Contains(operators, t.text) {
					operators = append(operators, t.text)
				}
			}
			return all
		})
	})
	// Those that are words have changed the most often.
	slices.SortStableFunc(operators, func(a, b string) int { return rank(wordOperators, a) - rank(wordOperators, b) })
	for _, operator := range operators {
		cures = append(cures, requoting(operator+" binds otherwise than it did", alone, func(phrase string) string {
			return bracketed(phrase, operator)
		}))
	}
	equivalence := m.Idiom().Spell("‘⇔’")
	equivalence = strings.Trim(equivalence, "‘’`")
	return append(cures, requoting("= binds more tightly than it did", alone, func(phrase string) string {
		all, _ := tokens(phrase)
		isConnective := func(t token) bool { return strings.Contains(` ∧ /\ ∨ \/ ⇒ ==> ∈ IN `, " "+t.text+" ") }
		if !slices.ContainsFunc(all, isConnective) {
			return phrase
		}
		return strings.Replace(phrase, " = ", " "+equivalence+" ", 1)
	}))
}

// arguments tries the arguments of a quoted constant in other orders, and with one less or one more.
func (m *mender) arguments(f fault, at int) (cures []cure) {
	const most = 40
	if at != f.unit || f.returned {
		return nil // a change of types shows at once
	}
	var functions []string
	arity := map[string]int{}
	inQuotations(m.Text(m.units[at].own), func(phrase string) string {
		return inApplications(phrase, func(parts []string) []string {
			if name := parts[0]; len(parts) > 1 && arity[name] == 0 && isName(name) && m.isConstant(name) {
				functions, arity[name] = append(functions, name), len(parts)-1
			}
			return parts
		})
	})
	// HOL4's own are in capitals, and seldom change.
	slices.SortStableFunc(functions, func(a, b string) int { return cmp.Compare(b[0]&0x20, a[0]&0x20) })
	for _, name := range functions {
		add := func(why string, change func(args []string) []string) {
			cures = append(cures, requoting(why, onward, func(phrase string) string {
				return inApplications(phrase, func(parts []string) []string {
					if parts[0] != name || len(parts)-1 != arity[name] {
						return parts
					}
					return append([]string{name}, change(parts[1:])...)
				})
			}))
		}
		for _, order := range orders(arity[name]) {
			add("the arguments of "+name+" have changed places", func(args []string) (moved []string) {
				for _, i := range order {
					moved = append(moved, args[i])
				}
				return moved
			})
		}
		for i := range arity[name] {
			add(name+" has lost an argument", func(args []string) []string { return slices.Delete(args, i, i+1) })
		}
		for _, other := range argumentsOf(f.goal.Goal, name, arity[name]+1) {
			add(name+" has a new argument", func(args []string) []string { return slices.Insert(args, other.index, other.name) })
		}
	}
	return cures[:min(len(cures), most)]
}

type argument struct {
	index int
	name  string
}

// argumentsOf returns the variables that a goal gives to a constant with so many arguments.
func argumentsOf(goal term.Goal, constant string, count int) (found []argument) {
	for _, t := range goal.Terms() {
		t.Walk(func(part *term.Term) {
			head, args := part.Strip()
			for i, arg := range args {
				if head.Is(constant) && len(args) == count && arg.Kind == term.Variable && !slices.Contains(found, argument{i, arg.Name}) {
					found = append(found, argument{i, arg.Name})
				}
			}
		})
	}
	return found
}

var numeral = regexp.MustCompile(`(^|[^\w'.])(\d+)\b`)

// annotations drops the types that a quotation states, or says that its numerals are natural numbers.
func (m *mender) annotations(_ fault, _ int) []cure {
	untyped := func(phrase string) string {
		return transformed(phrase, func(all []token) []token {
			colon := slices.IndexFunc(all, func(t token) bool { return t.text == ":" })
			if colon <= 0 {
				return all
			}
			end := colon + 1
			for end < len(all) && (!all[end].operator || strings.Contains(" -> # + |-> → ↦ α β γ ", " "+all[end].text+" ")) {
				end++
			}
			return slices.Delete(all, colon, end)
		})
	}
	return []cure{
		requoting("a type has changed", alone, untyped),
		requoting("numerals have more than one type now", alone, func(phrase string) string {
			return numeral.ReplaceAllString(phrase, "${1}${2}n")
		}),
	}
}

// auxiliarySize matches the functions that a nested datatype used to be measured with.
var auxiliarySize = regexp.MustCompile(`^(\w*[A-Za-z_])\d+_size$`)

// measures states the size of a nested type by that of its container.
func (m *mender) measures(_ fault, _ int) (cures []cure) {
	for _, container := range []string{"list_size", "option_size"} {
		cures = append(cures, requoting("the conditions now speak of "+container, everywhere, func(phrase string) string {
			return inApplications(phrase, func(parts []string) []string {
				match := auxiliarySize.FindStringSubmatch(parts[0])
				if match == nil {
					return parts
				}
				// The last argument is the value, and any before it measure the type's parameters.
				value := max(1, len(parts)-1)
				element := strings.Join(append([]string{match[1] + "_size"}, parts[1:value]...), " ")
				return append([]string{container, operand(element)}, parts[value:]...)
			})
		}))
	}
	return cures
}
