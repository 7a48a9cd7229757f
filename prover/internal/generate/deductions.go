package generate

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/resolution"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// deductions looks ahead for a first-order proof, and offers the provers just the theorems that it needs.
func deductions(at *site) {
	found := resolution.Find(resolution.Problem{Goal: at.goal, Premises: at.axioms(), Freeness: at.freeness}, at.until)
	if found == nil {
		return
	}
	const usualSize = 40 // nodes
	features := []score.Value{
		score.Count("depth of the deduction", found.Depth), score.Count("clauses of the deduction", found.Clauses),
		score.Flag("deduction equates", found.Equates), score.Count("size of what is deduced", at.goal.Size()/usualSize),
	}
	theorems := tactic.Theorems(found.Theorems...)
	at.prove("metis as deduced", found.Theorems, features...)
	at.offer(tactic.Proving, "tableau as deduced", tactic.Call(tableau, theorems), features...)
	at.offer(tactic.Simplifying, "simplify as deduced", tactic.Call(at.strongest(), theorems), features...)
}

// axioms returns the best premises, and the definitions and rules of the goal's own constants.
func (at *site) axioms() (premises []resolution.Premise) {
	const largest = 1200 // nodes; Metis would not get through a larger one
	names := namesOf(at.choose(library.ToProve, premisesRanked, anyPremise))
	names = append(names, at.program.Definitions(func(f defined) bool { return f.Depth == 0 && f.New })...)
	for _, r := range at.program.Relations {
		if r.Depth == 0 {
			names = append(names, at.Library.Sibling(r, "_rules"))
		}
	}
	for i, name := range names {
		if p := at.Library.Profile(name); p != nil && p.Statement.Size() <= largest && !slices.Contains(names[:i], name) {
			premises = append(premises, resolution.Premise{Name: name, Statement: p.Statement.Conclusion, Unfolds: p.Defines && !p.Loops})
		}
	}
	return premises
}

// olderTypes have the theorems on their constructors under other names than a datatype's.
var olderTypes = map[string][2]string{
	"num":    {"prim_recTheory.INV_SUC_EQ", "numTheory.NOT_SUC"},
	"prod":   {"pairTheory.PAIR_EQ", ""},
	"sum":    {"sumTheory.INR_INL_11", "sumTheory.sum_distinct"},
	"option": {"optionTheory.SOME_11", "optionTheory.NOT_NONE_SOME"},
}

// freeness is as in resolution.Problem.
func (s *Source) freeness(c *term.Term) (injective, distinct string) {
	_, t := formula.Signature(c.Type)
	if t.Name == "bool" || !s.Library.Definitions().IsConstructor(c) {
		return "", ""
	}
	names, isOlder := olderTypes[t.Name]
	if !isOlder {
		names = [2]string(in(t.Theory, t.Name+"_11", t.Name+"_distinct"))
	}
	for i, name := range names {
		if !s.Library.Usable(name) {
			names[i] = ""
		}
	}
	return names[0], names[1]
}
