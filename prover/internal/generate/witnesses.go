package generate

import (
	"strings"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/conjecture"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// witnessStages offer terms for an existential quantifier, and measures for a termination proof.
var witnessStages = []stage{
	{needs: needs(useRepertoire, useArguments), when: (*site).wantsWitness, list: variableWitnesses},
	{request: "witnesses", needs: needs(useDefinitions, useWitnesses), when: (*site).wantsWitness, list: testedWitnesses},
	{needs: needs(useDefinitions, useWitnesses), when: (*site).wantsMeasure, list: measures},
}

func (at *site) wantsMeasure() bool { return conjecture.AsksForMeasure(at.goal) }
func (at *site) wantsWitness() bool { return at.wanted() != nil && !at.wantsMeasure() }

func (at *site) wanted() *term.Term {
	variable, _, _ := at.goal.Conclusion.Binder("?")
	return variable
}

func variableWitnesses(at *site) {
	for _, v := range at.variables {
		if v.Free && v.Type.Hash() == at.wanted().Type.Hash() {
			at.offer(tactic.Witnessing, "variable as witness", tactic.Call(at.names.exists, tactic.Term(v.Name)))
		}
	}
}

// How long the tests of guesses may take. They run in Go, where the scheduler cannot stop them.
const witnessTests, measureTests = 20 * time.Millisecond, 500 * time.Millisecond

// testedWitnesses offers the terms that pass their tests. If none does, which may be because the
// goal cannot be computed, it offers the goal's own terms.
func testedWitnesses(at *site) {
	const most = 6
	way, witnesses := "tested witness", at.guesser.Witnesses(at.goal, time.Now().Add(witnessTests))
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
	for _, measure := range at.guesser.Measures(at.goal, time.Now().Add(measureTests)) {
		at.offer(tactic.Witnessing, "tested witness", tactic.Call("TotalDefn.WF_REL_TAC", tactic.Term(relationOf(measure))))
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
