package generate

import (
	"slices"
	"strconv"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/plan"
	"tacticd/prover/internal/tactic"
)

// knownForms offers to state the constructor of each operand for which the assumptions rule out all
// the others, and then to compute with the operators.
func (at *site) knownForms(planner *plan.Planner) {
	const most = 3
	var steps []tactic.Tactic
	var stated []*term.Term
	rest, taken := at.goal.Conclusion, at.freeNames()
	for _, t := range at.operands() {
		holdsStated := slices.ContainsFunc(stated, func(part *term.Term) bool { return formula.Occurs(part, t) })
		if holdsStated || len(stated) == most {
			continue
		}
		constructor, theorems := at.onlyForm(planner, t)
		if constructor == nil {
			continue
		}
		claim, form := "∃", constructor
		fields, _ := formula.Signature(constructor.Type)
		for _, field := range fields {
			name := freshName(taken)
			claim, form = claim+name+" ", term.Apply(form, term.NewVariable(name, field))
		}
		claim = claim[:len(claim)-1] + ". " + formula.Text(formula.Equal(t, form))
		steps = append(steps, tactic.By(claim, at.metis(theorems...)))
		stated, rest = append(stated, t), formula.Replace(rest, t, form)
	}
	if stated == nil {
		return
	}
	isStated := func(t *term.Type) bool { return t.Hash() == formula.TypeOf(stated[0]).Hash() }
	operators := at.Library.Unfoldings([]*term.Term{rest}, func(c *term.Term, _ *definition.Definition) bool {
		parameters, result := formula.Signature(c.Type)
		return slices.ContainsFunc(append(parameters, result), isStated) && !slices.ContainsFunc(parameters, (*term.Type).IsFunction)
	})
	for _, simplifier := range []string{at.names.rw, at.names.fs} {
		compute := tactic.Call(simplifier, tactic.Theorems(operators...))
		at.offer(tactic.Stating, "known forms", tactic.Then(append(slices.Clip(steps), compute)...))
	}
}

func freshName(taken map[string]bool) string {
	for i := 1; ; i++ {
		if name := "r" + strconv.Itoa(i); !taken[name] {
			taken[name] = true
			return name
		}
	}
}

// operands returns the terms in the conclusion that stand where a definition has constructors, the smallest first.
func (at *site) operands() (found []*term.Term) {
	definitions := at.Library.Definitions()
	for _, call := range formula.FreeCalls(at.goal.Conclusion) {
		head, arguments := call.Strip()
		if head.Kind != term.Constant || formula.IsLogical(head) || definitions.Of(head) == nil {
			continue
		}
		for _, t := range arguments {
			if formula.Structured(formula.TypeOf(t)) && formula.TypeOf(t).Hash() != formula.Num.Hash() && formula.Free(t) != nil &&
				!definitions.IsConstructor(formula.Head(t)) && !formula.Among(t, found) {
				found = append(found, t)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *term.Term) int { return a.Size() - b.Size() })
	return found
}

// onlyForm returns the one constructor with fields, and the theorems that show a term to have it, if the
// term seems to differ from each of the others.
func (at *site) onlyForm(planner *plan.Planner, t *term.Term) (*term.Term, []string) {
	definitions := at.Library.Definitions()
	all := definitions.Constructors(formula.TypeOf(t))
	i := slices.IndexFunc(all, func(c *term.Term) bool { return c.Type.IsFunction() })
	if i < 0 || len(all) < 2 {
		return nil, nil
	}
	theorems := []string{definitions.Exhaustion(formula.TypeOf(t))}
	for _, other := range slices.Concat(all[:i], all[i+1:]) {
		if other.Type.IsFunction() {
			return nil, nil
		}
		more, ok := planner.Follows(formula.Not(formula.Equal(t, other)))
		if !ok {
			return nil, nil
		}
		theorems = append(theorems, more...)
	}
	slices.Sort(theorems)
	return all[i], slices.Compact(theorems)
}
