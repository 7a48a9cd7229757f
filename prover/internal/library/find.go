package library

import (
	"cmp"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Find names the theorems that have all of some words in their names, and then those that have an
// instance of a pattern, unless that is nil. It includes those that rest on a cheat.
func (l *Library) Find(words []string, pattern *term.Term) (names []string) {
	type hit struct {
		*Theorem
		tier, size int
	}
	var hits []hit
	for _, th := range l.theorems {
		if l.byName[th.Name] != th || !th.Usable && !th.Cheated {
			continue
		}
		theory, name := splitName(th.Name)
		switch {
		case words != nil && strings.EqualFold(name, strings.Join(words, "_")):
			hits = append(hits, hit{th, exactly, 0})
		case words != nil && hasWords(theory, name, words):
			hits = append(hits, hit{th, byName, len(name)})
		case pattern != nil && formula.Has(th.Statement.Conclusion, func(t *term.Term) bool { return matches(pattern, t) }):
			tier := elsewhere
			if isAbout(th, pattern) {
				tier = bySubject
			}
			hits = append(hits, hit{th, tier, th.Statement.Size()})
		}
	}
	hits = slices.DeleteFunc(hits, func(h hit) bool { return h.tier != exactly && isScaffolding(h.Theorem) })
	slices.SortStableFunc(hits, func(a, b hit) int {
		return cmp.Or(a.tier-b.tier, cmp.Compare(truth(b.Near), truth(a.Near)), a.size-b.size)
	})
	for _, h := range hits {
		names = append(names, h.Name)
	}
	return names
}

// How a theorem has been found, from the best.
const (
	exactly = iota
	byName
	bySubject
	elsewhere
)

func splitName(qualified string) (theory, name string) {
	if theory, name, ok := strings.Cut(qualified, "Theory."); ok {
		return theory, name
	}
	return "", qualified
}

// hasWords is also true if a word is the theory's name, or is qualified by it.
func hasWords(theory, name string, words []string) bool {
	theory, name = strings.ToLower(theory), strings.ToLower(name)
	return !slices.ContainsFunc(words, func(word string) bool {
		word = strings.ToLower(word)
		if len(words) > 1 && word == theory || word == theory+"theory" {
			return false
		}
		return !strings.Contains(name, strings.TrimPrefix(word, theory+"theory."))
	})
}

// isAbout reports whether a pattern is what a theorem concludes, or rewrites.
func isAbout(th *Theorem, pattern *term.Term) bool {
	var about func(t *term.Term) bool
	about = func(t *term.Term) bool {
		t = formula.Core(t)
		if parts := formula.Conjuncts(t); len(parts) > 1 {
			return slices.ContainsFunc(parts, about)
		}
		left, _, isEquation := t.Binary("=")
		return matches(pattern, t) || isEquation && matches(pattern, left)
	}
	return about(th.Statement.Conclusion)
}

// isScaffolding is true of what HOL4 stores on its way to a definition or a type.
func isScaffolding(th *Theorem) bool {
	return endsIn(th.Name, "_primitive", "_primitive_def", "_TY_DEF") || formula.Has(th.Statement.Conclusion, IsAuxiliary)
}
