package refute

import (
	"math/rand/v2"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/formula"
)

// machine compiles terms to closures, for one type at a time, and holds their state while they run.
type machine struct {
	definitions *definition.Index
	domains     map[uint64]*domain
	callables   map[uint64]*callable
	generators  map[generatorKey]*step
	quantifying map[uint64]bool // by the shape of a constant
	numerals    []*value
	fresh       int // counts the variables that have been made up

	allowed int  // the fuel that each evaluation in a test starts with
	fuel    int  // the calls that an evaluation may still make; then all is unknown
	calls   int  // that the evaluations of all tests have made
	depth   int  // the rules that are being applied, one inside another
	unsure  bool // the result rests on a sample of some type

	random *rand.Rand
	steering
}

// steering is the state of the quantifiers that are being tested.
type steering struct {
	drawing bool // values are drawn at random, and not enumerated
	drawn   []drawn
	size    int         // that a value may have, or when enumerating all the values that remain
	cut     bool        // the enumeration has left something out
	pause   func() bool // is called for each test, and says whether to stop

	conclusion      *term.Term // of the claim
	passed          int        // tests in which it held
	failedToCompute int        // tests that came to something unknown
}

// env holds the values of a scope's variables, the innermost first.
type env struct {
	value *value
	outer *env
}

type scope struct {
	variable *term.Term
	outer    *scope
}

func (s *scope) with(variables ...*term.Term) *scope {
	for _, v := range variables {
		s = &scope{v, s}
	}
	return s
}

func (e *env) with(values ...*value) *env {
	for _, v := range values {
		e = &env{v, e}
	}
	return e
}

func (s *scope) depthOf(v *term.Term) int {
	for depth := 0; s != nil; depth, s = depth+1, s.outer {
		if s.variable.Hash() == v.Hash() {
			return depth
		}
	}
	return -1
}

type code func(*env) *value

func constantly(v *value) code { return func(*env) *value { return v } }

func (m *machine) compile(t *term.Term, s *scope) code {
	if n := formula.Numeral(t); n != nil {
		v := largeNumber(n)
		if v != unknown && n.BitLen() > 2 &&
			!slices.ContainsFunc(m.numerals, func(old *value) bool { return old.big().Cmp(n) == 0 }) {
			m.numerals = append(m.numerals, v)
		}
		return constantly(v)
	}
	head, arguments := t.Strip()
	var function code
	switch head.Kind {
	case term.Variable:
		function = variable(s.depthOf(head))
	case term.Abstraction:
		from := m.domain(head.Left.Type)
		body := m.compile(head.Right, s.with(head.Left))
		function = func(e *env) *value {
			return closure(from, func(v *value) *value { return body(&env{v, e}) })
		}
	default:
		var used int
		function, used = m.compileConstant(head, arguments, s)
		arguments = arguments[used:]
	}
	for _, argument := range arguments {
		f, x := function, m.compile(argument, s)
		function = func(e *env) *value { return m.apply(f(e), x(e)) }
	}
	return function
}

func variable(depth int) code {
	if depth < 0 {
		return constantly(unknown)
	}
	return func(e *env) *value {
		for range depth {
			e = e.outer
		}
		return e.value
	}
}

func (m *machine) compileAll(terms []*term.Term, s *scope) []code {
	codes := make([]code, len(terms))
	for i, t := range terms {
		codes[i] = m.compile(t, s)
	}
	return codes
}

func evaluateAll(codes []code, e *env) []*value {
	values := make([]*value, len(codes))
	for i, c := range codes {
		values[i] = c(e)
	}
	return values
}

// compileConstant compiles a constant with as many of its arguments as it takes at once.
func (m *machine) compileConstant(c *term.Term, arguments []*term.Term, s *scope) (_ code, used int) {
	arity, lazy := m.lazyArity(c)
	var f *callable
	if !lazy {
		f = m.callable(c)
		arity = f.arity
	}
	switch {
	case len(arguments) < arity:
		return m.compile(m.expand(formula.Apply(c, arguments...)), s), len(arguments)
	case lazy:
		return m.compileLazy(c, arguments[:arity], s), arity
	}
	codes := m.compileAll(arguments[:arity], s)
	return func(e *env) *value { return f.run(evaluateAll(codes, e)) }, arity
}

// expand writes a function as an abstraction.
func (m *machine) expand(f *term.Term) *term.Term {
	if f.Kind == term.Abstraction {
		return f
	}
	v := m.freshVariable(formula.TypeOf(f).Args[0])
	return term.Abstract(v, term.Apply(f, v))
}

// lazyArities are those of the constants that do not evaluate all their arguments first.
var lazyArities = map[string]int{
	`bool$/\`: 2, `bool$\/`: 2, "min$==>": 2, "bool$COND": 3, "bool$!": 1, "bool$?": 1, "pred_set$GSPEC": 1,
}

func (m *machine) lazyArity(c *term.Term) (arity int, lazy bool) {
	if strings.HasSuffix(c.Name, "_CASE") && c.Type.IsFunction() {
		count := len(m.definitions.Constructors(c.Type.Args[0]))
		parameters, _ := formula.Signature(c.Type)
		return 1 + count, count > 0 && len(parameters) > count
	}
	arity, lazy = lazyArities[c.Theory+"$"+c.Name]
	return arity, lazy
}

func (m *machine) compileLazy(c *term.Term, arguments []*term.Term, s *scope) code {
	switch c.Name {
	case "?":
		return m.compileExists(literal{term.Apply(c, m.expand(arguments[0])), true}, s)
	case "!":
		counterexample := m.compileExists(literal{term.Apply(c, m.expand(arguments[0])), false}, s)
		return func(e *env) *value { return not(counterexample(e)) }
	case "GSPEC":
		return m.compileSet(arguments[0], s)
	}
	codes := m.compileAll(arguments, s)
	switch c.Name {
	case `/\`:
		return shortCircuit(codes[0], codes[1], no, no)
	case `\/`:
		return shortCircuit(codes[0], codes[1], yes, yes)
	case "==>":
		return shortCircuit(codes[0], codes[1], no, yes)
	case "COND":
		return m.compileCase(codes[0], []code{codes[2], codes[1]})
	}
	return m.compileCase(codes[0], codes[1:])
}

// shortCircuit is a connective that gives some result if its left has some value, or if its right
// has that result. An unknown operand matters only otherwise.
func shortCircuit(left, right code, decisive, result *value) code {
	return func(e *env) *value {
		first := left(e)
		if first == decisive {
			return result
		}
		second := right(e)
		if first == unknown && second != result {
			return unknown
		}
		return second
	}
}

func (m *machine) compileCase(subject code, branches []code) code {
	return func(e *env) *value {
		which, fields := takeApart(subject(e))
		if which < 0 || which >= len(branches) {
			return unknown
		}
		result := branches[which](e)
		for _, field := range fields {
			result = m.apply(result, field)
		}
		return result
	}
}

// takeApart returns the place of a value's constructor, or -1, and its fields.
func takeApart(v *value) (which int, fields []*value) {
	switch {
	case v.kind == dataKind:
		return int(v.n), v.fields
	case !v.isSmall():
		return -1, nil
	case v.n == 0:
		return 0, nil
	}
	return 1, []*value{number(v.n - 1)}
}

// placeOf returns that of a constructor among those of its type.
func (m *machine) placeOf(c *term.Term) int {
	if c.Theory == "bool" { // a truth value, or the one value of a type's "itself"
		return int(truth(c.Name == "T").n)
	}
	_, result := formula.Signature(c.Type)
	return slices.IndexFunc(
		m.definitions.Constructors(result),
		func(other *term.Term) bool { return other.Name == c.Name },
	)
}
