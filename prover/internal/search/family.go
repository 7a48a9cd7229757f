package search

import (
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
)

// family is the goals of a search that say the same in other words: they have the same atoms on the
// same sides, whatever their variables are called. What becomes of one says much about the rest.
type family struct {
	members  []*vertex
	own      float64 // seconds, in the moves of them all
	visited  int
	proved   *vertex
	outcomes map[string]score.Ending // the latest of each tactic
}

// atoms has the shapes of those that a formula asserts, and of those that it denies.
type atoms [2]formula.Sketch

func (a *atoms) visit(t *term.Term, side int) {
	head, operands := t.Strip()
	switch {
	case len(operands) == 1 && (head.Is("!") || head.Is("?")) && operands[0].Kind == term.Abstraction:
		a.visit(operands[0].Right, side)
	case len(operands) == 1 && head.Is("~"):
		a.visit(operands[0], 1-side)
	case len(operands) == 2 && (head.Is(`/\`) || head.Is(`\/`)):
		a.visit(operands[0], side)
		a.visit(operands[1], side)
	case len(operands) == 2 && head.Is("==>"):
		a.visit(operands[0], 1-side)
		a.visit(operands[1], side)
	case len(operands) == 2 && head.Is("="): // either way round
		a[side].Add(term.Mix(operands[0].Shape()+operands[1].Shape(), 0))
	case !head.Is("F"):
		a[side].Add(t.Shape())
	}
}

// adopt puts a new goal into its family.
func (b *best) adopt(v *vertex) {
	key, given := b.gists.of(v.goal.Conclusion).atoms, b.gists.of(v.goal.Assumptions...).atoms
	key[0].Join(&given[1])
	key[1].Join(&given[0])
	if b.families[key] == nil {
		b.families[key] = &family{}
	}
	v.family = b.families[key]
	v.family.members = append(v.family.members, v)
	if v.family.proved != nil {
		v.lead(lead{guide: b.guideOf(v.family.proved)})
	}
}

// shareWithFamily hands the first proof of one member to the others.
func (b *best) shareWithFamily(proved *vertex) {
	if f := proved.family; f.proved == nil && proved.closer.move.Text != "" {
		f.proved = proved
		for _, v := range f.members {
			v.lead(lead{guide: b.guideOf(proved)})
		}
	}
}

func (f *family) note(text string, outcome score.Ending) {
	if f.outcomes == nil {
		f.outcomes = map[string]score.Ending{}
	}
	f.outcomes[text] = outcome
}

var (
	timeInFamily    = score.Named("time on its family")
	visitedInFamily = score.Named("family visited")
	provedInFamily  = score.Named("family proved")
)

// kin appends the features of how the rest of a goal's family has fared.
func (v *vertex) kin(history score.Vector) score.Vector {
	f, visited := v.family, v.family.visited
	if f.proved != nil {
		return append(history, score.Value{Feature: provedInFamily, X: 1})
	}
	if v.agenda != nil {
		visited--
	}
	others := time.Duration((f.own - v.own) * float64(time.Second))
	return history.With(logCount(timeInFamily, int(max(others, 0)/time.Millisecond)), logCount(visitedInFamily, visited))
}
