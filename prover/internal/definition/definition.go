// Package definition reads, from the statements of theorems, which constructors a type has and by
// which equations a constant is computed.
package definition

import (
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Definition is what one theorem says about one constant.
type Definition struct {
	Theorem   string
	Constant  *term.Term // at the type that it has there
	Clauses   []Clause
	Inductive bool // the theorem has the cases of a relation

	primary bool // HOL4 has stored it as a definition
	rank    int
}

// Defines reports whether the theorem is a definition, and not merely a lemma that one can compute with.
func (d *Definition) Defines() bool { return d.rank >= 3 }

// Matches reports whether some clause takes an argument apart.
func (d *Definition) Matches() bool {
	return slices.ContainsFunc(d.Clauses, func(c Clause) bool {
		return !all(c.Arguments, func(t *term.Term) bool { return t.Kind == term.Variable })
	})
}

// Clause is an equation whose arguments are variables and constructors.
type Clause struct {
	Arguments []*term.Term
	Right     *term.Term
}

// Index holds the definitions in some theorems.
type Index struct {
	current      func(theorem string) bool
	candidates   map[uint64][]*Definition // by the shape of the constant
	chosen       map[uint64]*Definition
	constructors map[[2]string][]*term.Term // by the type's theory and name
	exhaustions  map[[2]string]string       // likewise
}

// NewIndex returns an empty index, which passes over theorems that are no longer current.
func NewIndex(current func(theorem string) bool) *Index {
	return &Index{
		current:      current,
		candidates:   map[uint64][]*Definition{},
		chosen:       map[uint64]*Definition{},
		constructors: map[[2]string][]*term.Term{},
		exhaustions:  map[[2]string]string{},
	}
}

var (
	truth   = term.NewConstant("bool", "T", formula.Bool)
	falsity = term.NewConstant("bool", "F", formula.Bool)
)

// Add reads a theorem, which HOL4 may have stored as a definition.
func (x *Index) Add(name string, statement term.Goal, isDefinition bool) {
	if len(statement.Assumptions) > 0 {
		return
	}
	if strings.HasSuffix(name, "_nchotomy") || slices.Contains(exhaustions, name) {
		x.addConstructors(name, statement.Conclusion)
		return
	}
	var found []*Definition
	eachEquation(statement.Conclusion, func(left, right *term.Term) {
		constant := formula.Head(left)
		if constant.Kind != term.Constant ||
			!strings.HasPrefix(name, constant.Theory+"Theory.") && strings.Contains(name, ".") {
			return // what other theories say of it are lemmas
		}
		i := slices.IndexFunc(found, func(d *Definition) bool { return d.Constant.Shape() == constant.Shape() })
		if i < 0 {
			i = len(found)
			found = append(found, &Definition{Theorem: name, Constant: constant, primary: isDefinition})
		}
		types := formula.Types{} // each conjunct may have type variables of its own
		if constant.Hash() != found[i].Constant.Hash() && types.Match(constant.Type, found[i].Constant.Type) {
			left, right = types.Term(left), types.Term(right)
		}
		_, arguments := left.Strip()
		found[i].Clauses = append(found[i].Clauses, Clause{arguments, right})
	})
	for _, d := range found {
		shape := d.Constant.Shape()
		x.candidates[shape] = append(slices.DeleteFunc(x.candidates[shape], func(old *Definition) bool {
			return old.Theorem == name // it has been stored again
		}), d)
		delete(x.chosen, shape)
	}
}

func eachEquation(t *term.Term, visit func(left, right *term.Term)) {
	_, t = formula.Quantified("!", t)
	if left, right, ok := t.Binary(`/\`); ok {
		eachEquation(left, visit)
		eachEquation(right, visit)
	} else if left, right, ok := t.Binary("="); ok {
		visit(left, right)
	} else if denied, ok := formula.Negated(t); ok {
		visit(denied, falsity)
	} else {
		visit(t, truth)
	}
}

// Of returns the best definition of a constant, or nil.
func (x *Index) Of(constant *term.Term) *Definition {
	best, known := x.chosen[constant.Shape()]
	if known && (best == nil || x.current(best.Theorem)) {
		return best
	}
	best = nil
	highest := 0
	for _, d := range x.candidates[constant.Shape()] {
		if rank := x.rank(d); rank > highest ||
			rank == highest && best != nil && d.primary && best.primary { // the later redefines
			best, highest = d, rank
		}
	}
	if best != nil {
		best.Inductive = isCases(best)
		best.rank = highest
	}
	x.chosen[constant.Shape()] = best
	return best
}

func isCases(d *Definition) bool {
	return strings.HasSuffix(d.Theorem, "_cases") && len(d.Clauses) == 1 && formula.IsBool(d.Clauses[0].Right)
}

// rank prefers what a person wrote to what HOL4 made of it, and both to lemmas. It is 0 for
// equations that one cannot compute with.
func (x *Index) rank(d *Definition) int {
	if !x.current(d.Theorem) || slices.ContainsFunc(d.Clauses, func(c Clause) bool { return !x.computes(d, c) }) {
		return 0
	}
	stem := d.Theorem[strings.LastIndexByte(d.Theorem, '.')+1:]
	switch lower := strings.ToLower(stem); {
	case isCases(d) && x.isOfRelation(d, stem):
		return 5
	case strings.HasSuffix(lower, "_primitive") || strings.HasSuffix(lower, "_compute"):
		return 0
	case d.primary || strings.HasSuffix(lower, "_def"):
		return 4
	case strings.EqualFold(stem, d.Constant.Name) || strings.EqualFold(stem, d.Constant.Name+"_thm"):
		return 3
	case len(d.Clauses) > 1:
		return 2
	}
	return 1
}

// isOfRelation tells the cases that HOL4 stores for an inductive relation from a lemma with such a name.
// They may be named after another relation, if this one is mutual or a symbol.
func (x *Index) isOfRelation(d *Definition, stem string) bool {
	return strings.EqualFold(stem, d.Constant.Name+"_cases") ||
		slices.ContainsFunc(x.candidates[d.Constant.Shape()], isLeastFixedPoint) ||
		x.current(strings.TrimSuffix(d.Theorem, "_cases")+"_strongind")
}

// isLeastFixedPoint recognises how HOL4 defines an inductive relation: by quantifying over others.
func isLeastFixedPoint(d *Definition) bool {
	t := d.Clauses[0].Right
	for t.Kind == term.Abstraction {
		t = t.Right
	}
	v, _, quantified := t.Binder("!")
	return d.primary && quantified && v.Type.IsFunction()
}

func (x *Index) computes(d *Definition, c Clause) bool {
	var variables []*term.Term
	var isPattern func(t *term.Term) bool
	isPattern = func(t *term.Term) bool {
		if t.Kind == term.Variable {
			fresh := !formula.Among(t, variables)
			variables = append(variables, t)
			return fresh
		}
		head, arguments := t.Strip()
		return formula.Numeral(t) != nil || x.IsConstructor(head) && all(arguments, isPattern)
	}
	if len(c.Arguments) != len(d.Clauses[0].Arguments) || !all(c.Arguments, isPattern) {
		return false
	}
	return all(formula.Free(c.Right), func(v *term.Term) bool { return formula.Among(v, variables) }) &&
		!formula.Has(c.Right, isOpaque)
}

// isOpaque is true of the constants by which HOL4 builds a recursion or a type.
func isOpaque(t *term.Term) bool {
	return t.Kind == term.Constant && (t.Name == "WFREC" || strings.HasSuffix(t.Name, "_tupled") ||
		strings.HasSuffix(t.Name, "_UNION") && t.Theory != "pred_set" || t.Theory == "ind_type")
}

func all(terms []*term.Term, holds func(*term.Term) bool) bool {
	return !slices.ContainsFunc(terms, func(t *term.Term) bool { return !holds(t) })
}

// At returns the clauses at the type that the constant has somewhere, or nil if they are for another.
func (d *Definition) At(constant *term.Term) []Clause {
	types := formula.Types{}
	if !types.Match(d.Constant.Type, constant.Type) {
		return nil
	}
	clauses := make([]Clause, len(d.Clauses))
	for i, c := range d.Clauses {
		clauses[i].Right = types.Term(c.Right)
		for _, argument := range c.Arguments {
			clauses[i].Arguments = append(clauses[i].Arguments, types.Term(argument))
		}
	}
	return clauses
}
