// Package conjecture guesses what a proof may need: lemmas, more general goals, witnesses and
// measures. Each guess has passed its tests, and none is believed until HOL4 has proved it.
package conjecture

import (
	"slices"
	"strconv"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/refute"
)

// Guesser makes the guesses of one search.
type Guesser struct {
	// Names, unless it is nil, returns those that the script gives to the variables of a type.
	Names func(*term.Type) []string

	definitions *definition.Index
	tester      *refute.Tester
	taken       []*term.Term // the conjecture's free variables, whose names a lemma must avoid

	functions []*term.Term // that terms are built from, besides constructors
	news      []*term.Term
	banks     map[bankKey]*bank
	order     order
	patterns  map[uint64]bool // that have been looked at
	postponed []*term.Term    // those of them whose time ran out
	rules     []*term.Term    // the left sides of the equations so far
	claims    []*term.Term    // that have been guessed as lemmas
	general   map[uint64][]*term.Term
}

// New returns a guesser for a conjecture, which builds terms from some functions. Its lemmas are
// about those of them that are new.
func New(
	definitions *definition.Index,
	tester *refute.Tester,
	conjecture term.Goal,
	functions, news []*term.Term,
) *Guesser {
	g := &Guesser{
		definitions: definitions,
		tester:      tester,
		taken:       formula.Free(conjecture.Terms()...),
		functions:   functions,
		news:        news,
		banks:       map[bankKey]*bank{},
		patterns:    map[uint64]bool{},
		general:     map[uint64][]*term.Term{},
	}
	g.order = newOrder(definitions, functions)
	return g
}

// How many tests a step towards a guess gets, and the guess itself.
const fewTests, manyTests = 160, 600

// Holds reports whether a goal passes the tests of a guess.
func (g *Guesser) Holds(goal term.Goal) bool { return g.passes(goal, manyTests) }

// passes reports whether a goal passes so many tests, a few of which must meet its premises.
func (g *Guesser) passes(goal term.Goal, tests int) bool {
	const enough = 3
	verdict := g.tester.Try(goal, tests)
	return !verdict.False && verdict.Passed >= min(enough, 1+len(formula.Free(goal.Terms()...)))
}

// fresh returns a variable whose name suits its type, and is not that of any other.
func (g *Guesser) fresh(t *term.Type, others []*term.Term) *term.Term {
	names := []string{"x", "y", "z", "w", "u", "v"}
	switch {
	case t.IsFunction():
		names = []string{"f", "g", "h"}
	case t.Hash() == formula.Num.Hash():
		names = []string{"m", "n", "k", "j"}
	case len(t.Args) == 1 && len(g.definitions.Constructors(t)) == 2 && t.Name != "option":
		names = []string{"xs", "ys", "zs", "ws"}
	}
	if g.Names != nil && len(g.Names(t)) > 0 {
		names = g.Names(t)
	}
	for i := 0; ; i++ {
		name := names[i%len(names)]
		if i >= len(names) {
			name += strconv.Itoa(i / len(names))
		}
		named := func(v *term.Term) bool { return v.Name == name }
		if !slices.ContainsFunc(others, named) && !slices.ContainsFunc(g.taken, named) {
			return term.NewVariable(name, t)
		}
	}
}

// closed quantifies a formula's variables, under new names that avoid those of some others.
func (g *Guesser) closed(body *term.Term, avoided []*term.Term) *term.Term {
	body.Walk(func(part *term.Term) {
		if part.Kind == term.Abstraction {
			avoided = append(slices.Clip(avoided), part.Left)
		}
	})
	var variables []*term.Term
	renaming := formula.Bindings{}
	for _, v := range formula.Free(body) {
		renaming[v.Hash()] = g.fresh(v.Type, slices.Concat(avoided, variables))
		variables = append(variables, renaming[v.Hash()])
	}
	return formula.ForAll(variables, renaming.Term(body))
}

// placeholder is a variable that no goal has.
func placeholder(number int, t *term.Type) *term.Term {
	return term.NewVariable("%v"+strconv.Itoa(number), t)
}
