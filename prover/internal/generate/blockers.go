package generate

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// blocker is a term whose constructor a definition needs before it can unfold.
type blocker struct {
	*term.Term
	weight float64
	bound  bool // it has a variable that is bound around it
	begun  bool // it blocks a call whose other patterns fit
}

// blockers returns those of the goal, the weightiest first.
func (at *site) blockers() (found []blocker) {
	for _, t := range at.working {
		weight := 1.0
		if t != at.goal.Conclusion {
			weight = 0.6 - 0.4*truth(isQuantified(t))
		}
		formula.Calls(t, func(call *term.Term, _ bool) {
			parts, begun := at.blocking(call)
			weight := weight
			if f := at.program.Function(formula.Head(call)); f != nil && !f.New {
				weight /= 3 // the simplifier has laws for it
			} else if f != nil && parts == nil && call.Kind == term.Application {
				at.ready[count(t != at.goal.Conclusion)]++
			}
			for _, part := range parts {
				i := slices.IndexFunc(found, func(b blocker) bool { return b.Hash() == part.Hash() })
				if i < 0 {
					i = len(found)
					found = append(found, blocker{Term: part, bound: true})
				}
				found[i].weight += weight * (1 + 2*truth(begun)) / float64(len(parts))
				found[i].begun = found[i].begun || begun
				found[i].bound = found[i].bound && slices.ContainsFunc(formula.Free(part), func(v *term.Term) bool {
					return !formula.Among(v, formula.Free(t))
				})
			}
		})
	}
	slices.SortStableFunc(found, func(a, b blocker) int { return cmp.Compare(b.weight, a.weight) })
	return found
}

// blocking returns what keeps a call from unfolding, and whether some of its patterns fit already.
func (at *site) blocking(call *term.Term) (parts []*term.Term, begun bool) {
	head, arguments := call.Strip()
	definitions := at.Library.Definitions()
	isOpen := func(t *term.Term) bool {
		return !definitions.IsConstructor(formula.Head(t)) && formula.Numeral(t) == nil
	}
	if head.Kind != term.Constant || len(arguments) == 0 {
		return nil, false
	}
	if len(arguments) > 1 && (head.Is("COND") || head.Is("UNCURRY") || strings.HasSuffix(head.Name, "_CASE")) {
		subject := arguments[int(truth(head.Is("UNCURRY")))]
		return slices.DeleteFunc([]*term.Term{subject}, func(t *term.Term) bool { return !isOpen(t) }), true
	}
	if (head.Is("FST") || head.Is("SND")) && isOpen(arguments[0]) {
		return arguments[:1], false
	}
	f := at.program.Function(head)
	for i := 0; f != nil && i < len(f.Clauses); i++ {
		var needed []*term.Term
		fitted := false
		var fits func(pattern, t *term.Term) bool
		fits = func(pattern, t *term.Term) bool {
			constructor, patterns := pattern.Strip()
			other, fields := t.Strip()
			switch {
			case constructor.Kind == term.Variable:
				return true
			case isOpen(t):
				needed = append(needed, t)
				return true
			case constructor.Shape() != other.Shape():
				return false
			}
			fitted = true
			return slices.EqualFunc(patterns, fields, fits)
		}
		if patterns := f.Clauses[i].Arguments; len(patterns) <= len(arguments) &&
			slices.EqualFunc(patterns, arguments[:len(patterns)], fits) {
			begun = begun || fitted && needed != nil
			parts = append(parts, formula.Without(needed, parts)...)
		}
	}
	return parts, begun
}
