package generate

import (
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/conjecture"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// witnessStages offer terms for an existential quantifier, and measures for a termination proof.
var witnessStages = []stage{
	{needs: needs(useRepertoire, useArguments), when: (*site).wantsWitness, list: plainWitnesses},
	{request: "witnesses", needs: needs(useDefinitions, useWitnesses), when: (*site).wantsWitness, tests: true, list: testedWitnesses},
	{request: "measures", needs: needs(useDefinitions, useWitnesses), when: (*site).wantsMeasure, tests: true, list: measures},
}

func (at *site) wantsMeasure() bool { return conjecture.AsksForMeasure(at.goal) }
func (at *site) wantsWitness() bool { return at.wanted() != nil && !at.wantsMeasure() }

func (at *site) wanted() *term.Term {
	variable, _, _ := at.goal.Conclusion.Binder("?")
	return variable
}

// plainWitnesses offers variables, constants, and for a number such as a clock the sum of two others.
func plainWitnesses(at *site) {
	const most = 3 // of the constants, and of the variables in sums
	give := func(text string) tactic.Tactic { return tactic.Call(at.names.exists, tactic.Term(text)) }
	wanted := at.wanted().Type
	var names []string
	for _, v := range at.variables {
		if v.Free && v.Type.Hash() == wanted.Hash() {
			at.offer(tactic.Witnessing, "variable as witness", give(v.Name))
			names = append(names, v.Name)
		}
	}
	for _, c := range at.Library.Definitions().Constructors(wanted) {
		if !c.Type.IsFunction() && at.ranks["constant as witness"] < most {
			at.offer(tactic.Witnessing, "constant as witness", at.rewritten(give(formula.Text(c))))
		}
	}
	if wanted.Hash() != formula.Num.Hash() {
		return
	}
	at.offer(tactic.Witnessing, "constant as witness", at.rewritten(give("SUC 0")))
	for i, name := range names[:min(len(names), most)] {
		at.offer(tactic.Witnessing, "successor as witness", at.rewritten(give("SUC "+name)))
		for _, other := range names[:i] {
			at.offer(tactic.Witnessing, "sum as witness", give(other+" + "+name))
			at.offer(tactic.Witnessing, "sum and one as witness", give(other+" + "+name+" + 1"))
		}
	}
}

// testedWitnesses offers the terms that pass their tests. If none does, which may be because the
// goal cannot be computed, it offers the goal's own terms.
func testedWitnesses(at *site) {
	const most = 6
	way, witnesses := "tested witness", at.guesser.Witnesses(at.goal, at.until)
	if witnesses == nil {
		way, witnesses = "part as witness", conjecture.Parts(at.goal, at.wanted().Type)
	}
	for _, witness := range witnesses[:min(len(witnesses), most)] {
		give := tactic.Call(at.names.exists, quoted(witness))
		at.offer(tactic.Witnessing, way, at.rewritten(give), score.Count("size of witness", witness.Size()))
	}
}

// measures offers those that fall in all tests. Each is a tested witness of a well-founded relation.
func measures(at *site) {
	before := len(at.moves)
	for _, measure := range at.guesser.Measures(at.goal, at.until) {
		at.offer(tactic.Witnessing, "measure", tactic.Call("TotalDefn.WF_REL_TAC", tactic.Term(relationOf(measure))))
	}
	for i := before; i < len(at.moves); i++ {
		at.moves[i].Restates = true
	}
}

func relationOf(m conjecture.Measure) string {
	tuple := func(parts []*term.Term) string {
		var texts []string
		for _, part := range parts {
			texts = append(texts, formula.Text(part))
		}
		if len(texts) == 1 {
			return texts[0]
		}
		return "(" + strings.Join(texts, ", ") + ")"
	}
	function := "(λ" + tuple(m.Parameters) + ". " + tuple(m.Numbers) + ")"
	if len(m.Numbers) == 1 {
		return "measure " + function
	}
	return "inv_image ($<" + strings.Repeat(" LEX $<", len(m.Numbers)-1) + ") " + function
}
