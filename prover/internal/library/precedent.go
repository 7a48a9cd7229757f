package library

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/analogy"
)

// Precedent is a step of an earlier proof.
type Precedent struct {
	*Theorem
	Step     int
	Likeness float64 // of its goal to another
}

// Goal returns the one that it met, or none if that is not known.
func (p Precedent) Goal() term.Goal {
	switch {
	case p.Goals != nil:
		return p.Goals[p.Step]
	case p.Step == 0:
		return p.Statement
	}
	return term.Goal{}
}

// Rest returns the steps of the proof from there on, the nearest first. There are a few dozen at most.
func (p Precedent) Rest() []int {
	const enough = 48
	rest := []int{p.Step}
	for i := 0; i < len(rest) && len(rest) < enough; i++ {
		for _, next := range p.Left[rest[i]] {
			if next >= 0 {
				rest = append(rest, next)
			}
		}
	}
	return rest
}

// precedents holds the latest steps of the script's own proofs, with the prints of their goals.
type precedents struct {
	printer analogy.Printer
	read    int // how many of the theorems are among them
	steps   []Precedent
	prints  []analogy.Print
}

// maxPrecedents keeps the look through them all well below the time of one tactic.
const maxPrecedents = 4000

// Likeness returns that of two goals.
func (l *Library) Likeness(a, b term.Goal) float64 {
	first, second := l.precedents.printer.Of(a), l.precedents.printer.Of(b)
	return first.Likeness(&second)
}

func (l *Library) readPrecedents() {
	p := &l.precedents
	from := len(l.theorems)
	for steps := 0; from > p.read && steps < maxPrecedents; steps += len(l.theorems[from].Goals) {
		from--
	}
	for _, th := range l.theorems[from:] {
		for i, goal := range th.Goals {
			p.steps, p.prints = append(p.steps, Precedent{Theorem: th, Step: i}), append(p.prints, p.printer.Of(goal))
		}
	}
	old := max(0, len(p.steps)-maxPrecedents)
	p.steps, p.prints, p.read = p.steps[old:], p.prints[old:], len(l.theorems)
}

// Precedents returns so many steps of the script's own proofs whose goals are most like one, the
// best first. No two have the same tactic in the same proof.
func (l *Library) Precedents(goal term.Goal, count int, least float64) (best []Precedent) {
	l.readPrecedents()
	own := l.precedents.printer.Of(goal)
	for i, step := range slices.Backward(l.precedents.steps) {
		if step.Likeness = own.Likeness(&l.precedents.prints[i]); step.Likeness <= least {
			continue
		}
		isTwin := func(p Precedent) bool {
			return p.Theorem == step.Theorem && p.Tactics[p.Step] == step.Tactics[step.Step]
		}
		best = append(best, step)
		slices.SortStableFunc(best, func(a, b Precedent) int { return cmp.Compare(b.Likeness, a.Likeness) })
		first := slices.IndexFunc(best, isTwin)
		best = append(best[:first+1], slices.DeleteFunc(best[first+1:], isTwin)...)
		if best = best[:min(len(best), count)]; len(best) == count {
			least = best[count-1].Likeness
		}
	}
	return best
}

// Twin returns the theorem that says of some new constants what another says of the old ones, or
// else that other. People name such twins alike, so the name is tried first.
func (l *Library) Twin(name string, pairs []analogy.Pair) string {
	dot := strings.LastIndexByte(name, '.') + 1
	stem, theories := name[dot:], []string{name[:dot]}
	for _, p := range pairs {
		if strings.Contains(stem, p.Old.Name) {
			stem = strings.Replace(stem, p.Old.Name, p.New.Name, 1)
			theories = slices.Insert(theories, 0, p.New.Theory+"Theory.")
		}
	}
	for i := 0; len(theories) > 1 && i < len(theories); i++ {
		if twin := theories[i] + stem; twin != name && l.Usable(twin) {
			return twin
		}
	}
	if p := l.profiles[name]; p != nil {
		return l.twinByStatement(p, pairs).Name
	}
	return name
}

// twinByStatement looks among the theorems of the new constants for the one with the most constants in common.
func (l *Library) twinByStatement(p *Profile, pairs []analogy.Pair) *Profile {
	const latest = 60 // of a constant's theorems
	wanted := slices.Clone(p.constants)
	var candidates []*Profile
	for _, pair := range pairs {
		old, now := l.constant(pair.Old), l.constant(pair.New)
		i := slices.Index(wanted, old)
		if i < 0 {
			continue
		}
		if slices.Contains(old.definitions, p) && now.definitions != nil {
			return now.definitions[0]
		}
		wanted[i] = now
		candidates = append(candidates, now.theorems[max(0, len(now.theorems)-latest):]...)
	}
	best, most := p, 0.6 // the share of their constants below which two theorems are no twins
	for _, other := range candidates {
		both := 0
		for _, c := range other.constants {
			both += int(truth(slices.Contains(wanted, c)))
		}
		sizes := float64(min(p.Statement.Size(), other.Statement.Size())) / float64(max(p.Statement.Size(), other.Statement.Size()))
		share := float64(both) / float64(len(wanted)+len(other.constants)-both) * math.Sqrt(sizes)
		if share > most && other.Defines == p.Defines && other.Inducts == p.Inducts && l.current(other) {
			best, most = other, share
		}
	}
	return best
}
