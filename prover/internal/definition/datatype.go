package definition

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// exhaustions name the cases of the types that are older than HOL4's datatype package.
var exhaustions = []string{
	"arithmeticTheory.num_CASES",
	"pairTheory.ABS_PAIR_THM",
	"sumTheory.sum_CASES",
	"oneTheory.one",
}

// addConstructors reads a theorem that each value has one of some forms.
func (x *Index) addConstructors(name string, statement *term.Term) {
	variables, body := formula.Quantified("!", statement)
	if len(variables) != 1 || variables[0].Type.Name == "char" { // CHR is not one to one
		return
	}
	var constructors []*term.Term
	for _, alternative := range formula.Disjuncts(body) {
		fields, equation := formula.Quantified("?", alternative)
		_, form, ok := equation.Binary("=")
		if !ok {
			return
		}
		head, arguments := form.Strip()
		isField := func(t *term.Term) bool { return formula.Among(t, fields) }
		if head.Kind != term.Constant || !all(arguments, isField) {
			return
		}
		constructors = append(constructors, head)
	}
	t := variables[0].Type
	key := [2]string{t.Theory, t.Name}
	old := x.constructors[key]
	// A record has a second such theorem, in which its updates stand for a constructor.
	if constructors[0].Theory == t.Theory && (old == nil || old[0].Theory == constructors[0].Theory) {
		x.constructors[key], x.exhaustions[key] = constructors, name
	}
}

// Constructors returns those of a type, at that type and in the order of its case constant, or nil.
func (x *Index) Constructors(t *term.Type) (constructors []*term.Term) {
	for _, c := range x.constructors[[2]string{t.Theory, t.Name}] {
		_, result := formula.Signature(c.Type)
		types := formula.Types{}
		if !types.Match(result, t) {
			return nil
		}
		constructors = append(constructors, types.Term(c))
	}
	return constructors
}

// Exhaustion returns the name of the theorem that lists the constructors of a type.
func (x *Index) Exhaustion(t *term.Type) string { return x.exhaustions[[2]string{t.Theory, t.Name}] }

// IsConstructor reports whether a term is one.
func (x *Index) IsConstructor(t *term.Term) bool {
	if t.Kind != term.Constant {
		return false
	}
	_, result := formula.Signature(t.Type)
	if t.Theory == "bool" {
		return t.Name == "T" || t.Name == "F" || t.Name == "the_value"
	}
	return slices.ContainsFunc(x.constructors[[2]string{result.Theory, result.Name}], func(c *term.Term) bool {
		return c.Shape() == t.Shape()
	})
}

// IsFlat is true of a datatype whose values never hold others of its own, such as a record.
func (x *Index) IsFlat(t *term.Type) bool {
	key := func(t *term.Type) [2]string { return [2]string{t.Theory, t.Name} }
	seen := map[[2]string]bool{}
	var holds func(part *term.Type) bool
	inFields := func(of *term.Type) bool {
		return slices.ContainsFunc(x.constructors[key(of)], func(c *term.Term) bool {
			fields, _ := formula.Signature(c.Type)
			return slices.ContainsFunc(fields, holds)
		})
	}
	holds = func(part *term.Type) bool {
		if key(part) == key(t) || slices.ContainsFunc(part.Args, holds) {
			return true
		}
		isNew := !seen[key(part)]
		seen[key(part)] = true
		return isNew && inFields(part)
	}
	return x.constructors[key(t)] != nil && !inFields(t)
}
