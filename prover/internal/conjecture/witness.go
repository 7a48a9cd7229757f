package conjecture

import (
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Witnesses returns a few terms with which an existential goal passes its tests: parts of the goal,
// and then small terms over its variables.
func (g *Guesser) Witnesses(goal term.Goal, until time.Time) (witnesses []*term.Term) {
	const most, largest, tests = 3, 5, 40
	wanted, body, _ := goal.Conclusion.Binder("?")
	assumed := slices.DeleteFunc(
		slices.Clone(goal.Assumptions),
		func(t *term.Term) bool { return formula.Head(t).Is("!") },
	)
	over := func() bool { return len(witnesses) == most || time.Now().After(until) }
	seen := map[uint64]bool{}
	try := func(witness *term.Term) {
		if seen[witness.Hash()] || over() {
			return
		}
		seen[witness.Hash()] = true
		instance := term.Goal{Conclusion: formula.Replace(body, wanted, witness), Assumptions: assumed}
		if quick := g.tester.Try(instance, tests); !quick.False && g.Holds(instance) {
			witnesses = append(witnesses, witness)
		}
	}
	for _, part := range Parts(goal, wanted.Type) {
		try(part)
	}
	variables := formula.Free(goal.Terms()...)
	b := g.bank(
		append(
			variables[:min(len(variables), mostVariables):min(len(variables), mostVariables)],
			placeholder(0, wanted.Type),
		),
		false,
	)
	for size := 1; size <= largest && !over() && b.reach(size, until); size++ {
		for _, e := range b.parts[size][wanted.Type.Hash()] {
			if t := e.term(); !formula.Occurs(placeholder(0, wanted.Type), t) {
				try(t)
			}
		}
	}
	return witnesses
}

// Parts returns the terms of one type in a goal, in which no variable is bound from outside.
func Parts(goal term.Goal, t *term.Type) (parts []*term.Term) {
	for _, whole := range goal.Terms() {
		formula.Calls(whole, func(part *term.Term, bound bool) {
			if !bound && formula.TypeOf(part).Hash() == t.Hash() && !formula.Among(part, parts) {
				parts = append(parts, part)
			}
		})
	}
	return parts
}
