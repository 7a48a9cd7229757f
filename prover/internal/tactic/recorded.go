package tactic

import (
	"slices"
	"strings"
	"unicode"
)

// Span is a range of bytes in a tactic's text.
type Span struct{ Start, End int }

// List is a list written out in a tactic's text.
type List struct {
	Span
	Items []string
	Last  bool // it is the last argument of a function
}

// Outline is the structure of a tactic's text, as far as the prover varies it.
type Outline struct {
	Lists  []List
	Quotes []Span // the insides of quotations that are read in the goal's context
	Names  []string
}

// Recorded is a tactic from a proof, with the argument that can be varied.
type Recorded struct {
	Tactic
	Text      string   // as it was recorded
	Theorems  []string // that it names
	Variables []string // in its quotations
	Hole      Hole
	List      *List  // the hole, if it is a list
	Frame     string // the text around the hole
	Variable  string // the one name that it quotes, if that is all it quotes
	quotes    []Span
}

// Hole says where other theorems can be put into a recorded tactic.
type Hole int

// The holes.
const (
	NoHole Hole = iota
	ListHole
	TheoremHole
)

// Parse takes a recorded text apart.
func Parse(text string, outline Outline, isTheorem func(name string) bool) *Recorded {
	r := &Recorded{Tactic: Tactic{parts: []Argument{Source(text)}}, Text: text, quotes: outline.Quotes}
	for _, name := range outline.Names {
		if isTheorem(name) && !slices.Contains(r.Theorems, name) {
			r.Theorems = append(r.Theorems, name)
		}
	}
	for _, quote := range outline.Quotes {
		r.Variables = append(r.Variables, variablesIn(text[quote.Start:quote.End])...)
	}
	switch len(outline.Quotes) {
	case 0:
		r.findList(outline.Lists)
	case 1:
		r.findVariable(outline.Quotes[0])
	}
	alone := len(r.Theorems) == 1 && len(outline.Names) == 2
	if r.Hole == NoHole && alone && strings.HasSuffix(text, " "+r.Theorems[0]) {
		r.Hole = TheoremHole
		r.cut(Span{len(text) - len(r.Theorems[0]), len(text)}, Theorem(r.Theorems[0]))
	}
	return r
}

func (r *Recorded) cut(at Span, argument Argument) {
	r.parts = []Argument{Source(r.Text[:at.Start]), argument, Source(r.Text[at.End:])}
	r.Frame = r.Text[:at.Start] + "\x00" + r.Text[at.End:]
}

func (r *Recorded) findList(lists []List) {
	for _, list := range lists {
		namesTheorem := slices.ContainsFunc(r.Theorems, func(name string) bool {
			return strings.Contains(r.Text[list.Start:list.End], name)
		})
		if list.Last && (namesTheorem || len(list.Items) == 0 && r.Hole == NoHole) {
			r.Hole = ListHole
			r.List = &list
			r.cut(list.Span, Theorems(list.Items...))
		}
	}
}

func (r *Recorded) findVariable(quote Span) {
	inside := r.Text[quote.Start:quote.End]
	if name := strings.TrimSpace(inside); IsName(name) {
		r.Variable = name
		r.cut(quote, Argument{form: quotation, text: inside})
	}
}

// WithVariable returns the tactic with another name in place of Variable.
func (r *Recorded) WithVariable(name string) Tactic {
	return r.With(Argument{form: quotation, text: name})
}

// Renamed returns the text with other words for the names in its quotations, and other theorems for
// its own. The first function is told whether the quotation binds variables.
func (r *Recorded) Renamed(word func(name string, binds bool) string, theorem func(name string) string) string {
	var out strings.Builder
	outside := func(text string) {
		out.WriteString(replaceWords(text, func(c rune) bool { return c != '.' && endsName(c) }, func(name string) string {
			if slices.Contains(r.Theorems, name) {
				return theorem(name)
			}
			return name
		}))
	}
	done := 0
	for _, quote := range r.quotes {
		if quote.Start < done { // it is in an antiquotation of the one before
			continue
		}
		outside(r.Text[done:quote.Start])
		inside := r.Text[quote.Start:quote.End]
		out.WriteString(replaceWords(inside, endsName, func(name string) string { return word(name, binds(inside)) }))
		done = quote.End
	}
	outside(r.Text[done:])
	return out.String()
}

func replaceWords(text string, ends func(rune) bool, replace func(string) string) string {
	var out strings.Builder
	for text != "" {
		word := strings.TrimLeftFunc(text, ends)
		out.WriteString(text[:len(text)-len(word)])
		text = strings.TrimLeftFunc(word, func(c rune) bool { return !ends(c) })
		if word = word[:len(word)-len(text)]; word != "" {
			out.WriteString(replace(word))
		}
	}
	return out.String()
}

func binds(quotation string) bool { return strings.ContainsAny(quotation, `\λ!∀?∃|@`) }

// IsName reports whether a text is an alphanumeric identifier.
func IsName(text string) bool {
	return text != "" && isLetter([]rune(text)[0]) && !strings.ContainsFunc(text, endsName)
}

func isLetter(c rune) bool { return unicode.IsLetter(c) && c != 'λ' }
func endsName(c rune) bool { return !isLetter(c) && c != '_' && c != '\'' && !unicode.IsNumber(c) }

var shortKeywords = []string{"if", "of", "in", "let", "set", "o", "T", "F"}

// variablesIn returns the short names in a quotation, which are likely to be variables of the goal
// unless it binds some.
func variablesIn(quotation string) (names []string) {
	if binds(quotation) {
		return nil
	}
	quotation, _, _ = strings.Cut(quotation, ":")
	for name := range strings.FieldsFuncSeq(quotation, endsName) {
		short := len(name) == 1 || len(name) <= 3 && name[0] >= 'a'
		if IsName(name) && short && !slices.Contains(shortKeywords, name) {
			names = append(names, name)
		}
	}
	return names
}
