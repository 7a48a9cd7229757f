package generate

import (
	"slices"

	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// One theorem that loops spoils every list that has it. Which do depends on the script's simpset,
// so that is learned from the calls that time out.

func rewritesWithList(m *search.Move) bool {
	return m.Theorems != nil && (m.Kind == tactic.Simplifying || m.Kind == tactic.Rewriting)
}

// Note implements search.Source.
func (s *Source) Note(m *search.Move, job search.Job, step search.Step) {
	const window = 8 // runs over which a function's usual time is averaged
	f := s.Library.Function(m.Tactic)
	f.Usual += (min(step.Time, job.Limit) - f.Usual) / window
	if rewritesWithList(m) && (step.Verdict == search.Late || step.Verdict == search.Applied) {
		s.Library.Blame(m.Theorems.Items, step.Verdict == search.Late)
	}
}

// Revise implements search.Source. It leaves a tactic that a person wrote, or that has one theorem,
// and the definitions, without which the rest of a list is of no use.
func (s *Source) Revise(m *search.Move) {
	isSuspect := func(name string) bool { return s.Library.Suspect(name) && !s.Library.Profile(name).Defines }
	if !rewritesWithList(m) || m.Recurs || len(m.Theorems.Items) < 2 || !slices.ContainsFunc(m.Theorems.Items, isSuspect) {
		return
	}
	m.Tactic = m.Tactic.With(tactic.Theorems(slices.DeleteFunc(slices.Clone(m.Theorems.Items), isSuspect)...))
	m.Text, m.Theorems = m.Tactic.Print()
}
