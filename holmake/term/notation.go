package term

import (
	"errors"
	"strconv"
	"strings"
)

// Terms travel, from HOL4 and into the store, as a text of definitions:
//
//	v NAME TYPE         the next atom is a variable
//	c THEORY NAME TYPE  the next atom is a constant
//	= TERM              the next term
//	!                   terms are numbered from 0 again
//
//	TERM:  @ TERM TERM  |  \ TERM TERM  |  ATOM-NUMBER ;
//	TYPE:  ' NAME  |  t THEORY NAME ARITY ; TYPE…
//
// without the spaces. A name is its length in bytes, a colon and the bytes. A
// goal is the numbers of its conclusion and assumptions, separated by spaces.

// ErrNotation is the error for text that is not in the notation.
var ErrNotation = errors.New("malformed term")

// Decoder reads definitions and remembers them. Equal subterms are shared.
type Decoder struct {
	atoms  []*Term
	terms  []*Term
	shared map[uint64]*Term

	text   string
	budget int // nodes that the current definition may still have
	failed bool
}

// Define reads more definitions.
func (d *Decoder) Define(text string) error {
	for d.text, d.failed = text, false; d.text != "" && !d.failed; {
		d.budget = MaxSize
		switch d.byte() {
		case 'v':
			name := d.name()
			d.atoms = append(d.atoms, NewVariable(name, d.typ()))
		case 'c':
			theory, name := d.name(), d.name()
			d.atoms = append(d.atoms, NewConstant(theory, name, d.typ()))
		case '=':
			d.terms = append(d.terms, d.term())
		case '!':
			if d.terms = nil; len(d.shared) > 1<<18 {
				d.shared = nil
			}
		default:
			d.failed = true
		}
	}
	if d.failed {
		d.atoms, d.terms = nil, nil
		return ErrNotation
	}
	return nil
}

// Goal looks a goal up.
func (d *Decoder) Goal(text string) (Goal, error) {
	terms := make([]*Term, 0, strings.Count(text, " ")+1)
	for field := range strings.SplitSeq(text, " ") {
		n, err := strconv.Atoi(field)
		if err != nil || n < 0 || n >= len(d.terms) {
			return Goal{}, ErrNotation
		}
		terms = append(terms, d.terms[n])
	}
	return Goal{terms[1:], terms[0]}, nil
}

func (d *Decoder) byte() byte {
	if d.text == "" {
		d.failed = true
		return 0
	}
	c := d.text[0]
	d.text = d.text[1:]
	return c
}

func (d *Decoder) number(terminator byte) int {
	for n := 0; n < 1<<30 && !d.failed; {
		c := d.byte()
		if c == terminator {
			return n
		}
		d.failed = c < '0' || c > '9'
		n = n*10 + int(c-'0')
	}
	d.failed = true
	return 0
}

func (d *Decoder) name() string {
	size := d.number(':')
	if size > len(d.text) {
		d.failed = true
		return ""
	}
	name := strings.Clone(d.text[:size])
	d.text = d.text[size:]
	return name
}

func (d *Decoder) spend() bool {
	d.budget--
	d.failed = d.failed || d.budget < 0
	return !d.failed
}

var (
	badType = NewType("", "")
	badTerm = NewVariable("", badType)
)

func (d *Decoder) typ() *Type {
	switch c := d.byte(); {
	case !d.spend():
	case c == '\'':
		return NewType("", d.name())
	case c == 't':
		theory, name := d.name(), d.name()
		var args []*Type
		for arity := d.number(';'); arity > 0 && !d.failed; arity-- {
			args = append(args, d.typ())
		}
		return NewType(theory, name, args...)
	}
	d.failed = true
	return badType
}

func (d *Decoder) term() *Term {
	if !d.spend() || d.text == "" {
		d.failed = true
		return badTerm
	}
	kind := Application
	switch d.text[0] {
	case '@':
	case '\\':
		kind = Abstraction
	default:
		if n := d.number(';'); n < len(d.atoms) {
			return d.atoms[n]
		}
		d.failed = true
		return badTerm
	}
	d.byte()
	left, right := d.term(), d.term()
	d.failed = d.failed || kind == Abstraction && left.Kind != Variable
	if known, ok := d.shared[joinHash(kind, left.hash, right.hash)]; ok {
		return known
	}
	if d.shared == nil {
		d.shared = map[uint64]*Term{}
	}
	t := join(kind, left, right)
	d.shared[t.hash] = t
	return t
}

// Encoder writes goals in the notation, each atom and each term once.
type Encoder struct {
	out   []byte
	atoms map[uint64]int
	terms map[uint64]int
}

// Definitions returns what has been defined so far.
func (e *Encoder) Definitions() string { return string(e.out) }

// Goal defines what the goal needs and returns its text.
func (e *Encoder) Goal(goal Goal) string {
	if e.atoms == nil {
		e.atoms, e.terms = map[uint64]int{}, map[uint64]int{}
	}
	var numbers []string
	for _, t := range goal.Terms() {
		if _, ok := e.terms[t.hash]; !ok {
			e.terms[t.hash] = len(e.terms)
			body := e.term([]byte{'='}, t)
			e.out = append(e.out, body...)
		}
		numbers = append(numbers, strconv.Itoa(e.terms[t.hash]))
	}
	return strings.Join(numbers, " ")
}

func (e *Encoder) term(body []byte, t *Term) []byte {
	switch t.Kind {
	case Application:
		return e.term(e.term(append(body, '@'), t.Left), t.Right)
	case Abstraction:
		return e.term(e.term(append(body, '\\'), t.Left), t.Right)
	}
	n, ok := e.atoms[t.hash]
	if !ok {
		n = len(e.atoms)
		if e.atoms[t.hash] = n; t.Kind == Variable {
			e.out = append(e.out, 'v')
		} else {
			e.out = appendName(append(e.out, 'c'), t.Theory)
		}
		e.out = appendType(appendName(e.out, t.Name), t.Type)
	}
	return append(strconv.AppendInt(body, int64(n), 10), ';')
}

func appendName(out []byte, name string) []byte {
	return append(append(strconv.AppendInt(out, int64(len(name)), 10), ':'), name...)
}

func appendType(out []byte, t *Type) []byte {
	if t.Theory == "" {
		return appendName(append(out, '\''), t.Name)
	}
	out = appendName(appendName(append(out, 't'), t.Theory), t.Name)
	out = append(strconv.AppendInt(out, int64(len(t.Args)), 10), ';')
	for _, arg := range t.Args {
		out = appendType(out, arg)
	}
	return out
}
