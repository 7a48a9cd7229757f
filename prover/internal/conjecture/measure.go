package conjecture

import (
	"math/big"
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Measure is a list of numbers that falls, lexicographically, at each recursive call.
type Measure struct {
	Parameters []*term.Term
	Numbers    []*term.Term
}

// call is a recursive one, as a termination goal states it.
type call struct {
	conditions   []*term.Term
	inner, outer []*term.Term // the arguments
}

// callsOf reads a goal that asks for a well-founded relation, and returns nil for any other.
func callsOf(goal *term.Term) (calls []call) {
	relation, body, ok := goal.Binder("?")
	if !ok || !formula.Head(formula.Conjuncts(body)[0]).Is("WF") {
		return nil
	}
	for _, conjunct := range formula.Conjuncts(body)[1:] {
		conditions, conclusion := formula.Hypotheses(conjunct)
		head, arguments := conclusion.Strip()
		if head.Hash() != relation.Hash() || len(arguments) != 2 {
			return nil
		}
		c := call{conditions, formula.Tuple(arguments[0]), formula.Tuple(arguments[1])}
		if len(c.inner) != len(c.outer) || calls != nil && len(c.outer) != len(calls[0].outer) {
			return nil
		}
		calls = append(calls, c)
	}
	return calls
}

// AsksForMeasure reports whether a goal is that of a function's termination.
func AsksForMeasure(goal term.Goal) bool { return callsOf(goal.Conclusion) != nil }

// Measures returns a few for such a goal. Each takes a number that never rises and sometimes falls,
// and goes on with the calls at which it may stay.
func (g *Guesser) Measures(goal term.Goal, until time.Time) (measures []Measure) {
	const most = 3
	calls := callsOf(goal.Conclusion)
	var parameters []*term.Term
	for _, argument := range calls[0].outer {
		if argument.Kind != term.Variable || formula.Among(argument, parameters) {
			argument = g.fresh(formula.TypeOf(argument), slices.Concat(parameters, formula.Free(calls[0].outer...)))
		}
		parameters = append(parameters, argument)
	}
	numbers := g.sizes(parameters, calls)
	var extend func(chosen []*term.Term, left []call, room int)
	extend = func(chosen []*term.Term, left []call, room int) {
		for _, number := range numbers {
			if len(measures) == most || formula.Among(number, chosen) || time.Now().After(until) {
				continue
			}
			level := slices.DeleteFunc(
				slices.Clone(left),
				func(c call) bool { return g.compares("<", parameters, number, c) },
			)
			rises := func(c call) bool { return !g.compares("<=", parameters, number, c) }
			if len(level) == 0 && room == 1 {
				measures = append(measures, Measure{parameters, append(slices.Clip(chosen), number)})
			} else if room > 1 && len(level) > 0 && len(level) < len(left) && !slices.ContainsFunc(level, rises) {
				extend(append(slices.Clip(chosen), number), level, room-1)
			}
		}
	}
	for length := 1; length <= 3 && measures == nil; length++ {
		extend(nil, calls, length)
	}
	return measures
}

// compares reports whether no test speaks against a comparison of a number before and after a call.
func (g *Guesser) compares(comparison string, parameters []*term.Term, number *term.Term, c call) bool {
	const tests = 300
	at := func(arguments []*term.Term) *term.Term {
		bindings := formula.Bindings{}
		for i, parameter := range parameters {
			bindings[parameter.Hash()] = arguments[i]
		}
		return bindings.Term(number)
	}
	theory := map[string]string{"<": "prim_rec", "<=": "arithmetic"}[comparison]
	claim := formula.Call(theory, comparison, formula.Bool, at(c.inner), at(c.outer))
	return !g.tester.Try(term.Goal{Conclusion: claim, Assumptions: c.conditions}, tests).False
}

// sizes returns those of the parameters, the gaps that the conditions compare, and sums of two sizes.
func (g *Guesser) sizes(parameters []*term.Term, calls []call) (numbers []*term.Term) {
	arithmetic := func(name string, a, b *term.Term) *term.Term {
		return formula.Call("arithmetic", name, formula.Num, a, b)
	}
	add := func(number *term.Term) {
		foreign := func(v *term.Term) bool { return !formula.Among(v, parameters) }
		if free := formula.Free(number); free != nil && !slices.ContainsFunc(free, foreign) &&
			!formula.Among(number, numbers) {
			numbers = append(numbers, number)
		}
	}
	for _, parameter := range parameters {
		if parameter.Type.Name == "list" {
			add(formula.Call("list", "LENGTH", formula.Num, parameter))
		}
		if parameter.Type.Hash() == formula.Num.Hash() {
			add(parameter)
		} else if size := g.sizeFunction(parameter.Type); size != nil {
			add(term.Apply(size, parameter))
		}
	}
	plain := slices.Clone(numbers)
	for _, c := range calls {
		renaming := formula.Bindings{}
		for i, argument := range c.outer {
			renaming[argument.Hash()] = parameters[i]
		}
		for _, condition := range c.conditions {
			formula.Calls(renaming.Term(condition), func(t *term.Term, _ bool) {
				head, sides := t.Strip()
				if len(sides) != 2 || !formula.IsBool(t) || head.Kind != term.Constant ||
					formula.TypeOf(sides[0]).Hash() != formula.Num.Hash() ||
					formula.TypeOf(sides[1]).Hash() != formula.Num.Hash() {
					return
				}
				for i, high := range sides {
					if sides[1-i].Is("0") {
						add(high)
						continue
					}
					add(arithmetic("-", high, sides[1-i]))
					add(arithmetic("-", arithmetic("+", high, formula.Number(big.NewInt(1))), sides[1-i]))
				}
			})
		}
	}
	for i, first := range plain {
		for _, second := range plain[i+1:] {
			add(arithmetic("+", first, second))
		}
	}
	return numbers
}

// sizeFunction returns the one that HOL4 defines with a datatype, or nil.
func (g *Guesser) sizeFunction(t *term.Type) *term.Term {
	var arguments []*term.Term
	for _, arg := range t.Args {
		size := g.sizeFunction(arg)
		if size == nil {
			size = formula.Call("combin", "K", formula.Function(arg, formula.Num), formula.Number(new(big.Int)))
		}
		arguments = append(arguments, size)
	}
	size := formula.Call(t.Theory, t.Name+"_size", formula.Function(t, formula.Num), arguments...)
	if t.Theory == "" || g.definitions.Of(formula.Head(size)) == nil {
		return nil
	}
	return size
}
