package provertest

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// constants has, for each that Typed knows, its theory and its type in prefix notation.
var constants = map[string]string{
	"=": "min (> 'a 'a bool)", "==>": "min (> bool bool bool)", "~": "bool (> bool bool)",
	`/\`: "bool (> bool bool bool)", `\/`: "bool (> bool bool bool)", "T": "bool bool", "F": "bool bool",
	"!": "bool (> (> 'a bool) bool)", "?": "bool (> (> 'a bool) bool)", "COND": "bool (> bool 'a 'a 'a)",
	"SUC": "num (> num num)", "<": "prim_rec (> num num bool)", "+": "arithmetic (> num num num)",
	"-": "arithmetic (> num num num)", "*": "arithmetic (> num num num)", "DIV": "arithmetic (> num num num)",
	",": "pair (> 'a 'b (prod 'a 'b))", "WF": "relation (> (> 'a 'a bool) bool)",
	"NIL": "list (list 'a)", "CONS": "list (> 'a (list 'a) (list 'a))",
	"Glue": "toy (> (list 'a) (list 'a) (list 'a))", "Flip": "toy (> (list 'a) (list 'a))",
	"Pour": "toy (> (list 'a) (list 'a) (list 'a))", "Size": "toy (> (list 'a) num)",
	"First": "toy (> (list 'a) 'a)", "Spin": "toy (> num num)", "Triple": "toy (> num bool)",
	"Low": "toy (> (prod num num) num)", "High": "toy (> (prod num num) num)", "Wide": "toy (> (prod num num) bool)",
	"Total": "toy (> (> num num) num num)", "Tame": "toy (> (> num num) bool)",
}

var typeTheories = map[string]string{"bool": "min", "num": "num", "list": "list", "prod": "pair"}

// Theorems are the statements of a small theory for Typed, by their names.
var Theorems = [][2]string{
	{"arithmeticTheory.num_CASES", `! m (\/ (= m 0) (? n (= m (SUC n))))`},
	{"listTheory.list_nchotomy", `! l (\/ (= l NIL) (? h (? t (= l (CONS h t)))))`},
	{"pairTheory.ABS_PAIR_THM", `! p (? q (? r (= p (, q r))))`},
	{"toyTheory.Glue_def", `/\ (= (Glue NIL l) l) (= (Glue (CONS h t) l) (CONS h (Glue t l)))`},
	{"toyTheory.Flip_def", `/\ (= (Flip NIL) NIL) (= (Flip (CONS h t)) (Glue (Flip t) (CONS h NIL)))`},
	{"toyTheory.Pour_def", `/\ (= (Pour NIL l) l) (= (Pour (CONS h t) l) (Pour t (CONS h l)))`},
	{"toyTheory.Size_def", `/\ (= (Size NIL) 0) (= (Size (CONS h t)) (SUC (Size t)))`},
	{"toyTheory.First_def", `= (First (CONS h t)) h`},
	{"toyTheory.Spin_def", `= (Spin n) (Spin (SUC n))`},
	{"toyTheory.Triple_cases", `= (Triple m) (\/ (= m 0) (? n (/\ (= m (+ n 3)) (Triple n))))`},
}

// tree is a word, or a bracket.
type tree struct {
	word  string
	parts []tree
}

func parse(text string) tree {
	stack := []tree{{}}
	for word := range strings.FieldsSeq(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(text)) {
		part := tree{word: word}
		if word == "(" {
			stack = append(stack, tree{})
			continue
		} else if word == ")" {
			part, stack = stack[len(stack)-1], stack[:len(stack)-1]
		}
		stack[len(stack)-1].parts = append(stack[len(stack)-1].parts, part)
	}
	return stack[0]
}

// inference finds the types of a term.
type inference struct {
	solved    map[string]*term.Type
	variables map[string]*term.Type
	fresh     int
}

// Typed makes a well-typed term from prefix notation, as Read makes one with no care for types.
// "λ x body" is a function. It panics at a term that has no type.
func Typed(text string) *term.Term {
	in := &inference{solved: map[string]*term.Type{}, variables: map[string]*term.Type{}}
	t, _ := in.term(parse(text))
	types := formula.Types{}
	for name := range in.solved {
		types[name] = in.resolve(term.NewType("", name))
	}
	return types.Term(t)
}

func (in *inference) unknown() *term.Type {
	in.fresh++
	return term.NewType("", "'t"+strconv.Itoa(in.fresh))
}

func (in *inference) resolve(t *term.Type) *term.Type {
	for next := formula.Types(in.solved).Type(t); next.Hash() != t.Hash(); next = formula.Types(in.solved).Type(t) {
		t = next
	}
	return t
}

func (in *inference) unify(a, b *term.Type) {
	switch a, b = in.resolve(a), in.resolve(b); {
	case a.Hash() == b.Hash():
	case a.Theory == "":
		in.solved[a.Name] = b
	case b.Theory == "":
		in.solved[b.Name] = a
	case a.Name != b.Name:
		panic(fmt.Sprintf("%s is not %s", a.Name, b.Name))
	default:
		for i := range a.Args {
			in.unify(a.Args[i], b.Args[i])
		}
	}
}

func typeFrom(t tree, variables formula.Types) *term.Type {
	if variables[t.word] != nil {
		return variables[t.word]
	} else if t.word != "" {
		return term.NewType(typeTheories[t.word], t.word)
	}
	var args []*term.Type
	for _, part := range t.parts[1:] {
		args = append(args, typeFrom(part, variables))
	}
	if name := t.parts[0].word; name != ">" {
		return term.NewType(typeTheories[name], name, args...)
	}
	return formula.Function(args...)
}

func (in *inference) term(t tree) (*term.Term, *term.Type) {
	if t.word != "" {
		return in.atom(t.word)
	}
	if t.parts[0].word == "λ" {
		v, from := in.term(t.parts[1])
		body, to := in.term(t.parts[2])
		return term.Abstract(v, body), formula.Function(from, to)
	}
	result, typ := in.term(t.parts[0])
	for i := 1; i < len(t.parts); i++ {
		argument, from := in.term(t.parts[i])
		if result.Is("!") || result.Is("?") {
			i++
			body, to := in.term(t.parts[i])
			argument, from = term.Abstract(argument, body), formula.Function(from, to)
		}
		to := in.unknown()
		in.unify(typ, formula.Function(from, to))
		result, typ = term.Apply(result, argument), to
	}
	return result, typ
}

func (in *inference) atom(word string) (*term.Term, *term.Type) {
	if n, ok := new(big.Int).SetString(word, 10); ok {
		return formula.Number(n), formula.Num
	}
	if theory, text, ok := strings.Cut(constants[word], " "); ok {
		typ := typeFrom(parse(text).parts[0], formula.Types{"'a": in.unknown(), "'b": in.unknown()})
		return term.NewConstant(theory, word, typ), typ
	}
	if in.variables[word] == nil {
		in.variables[word] = in.unknown()
	}
	return term.NewVariable(word, in.variables[word]), in.variables[word]
}
