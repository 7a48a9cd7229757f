package prover

import "tacticd/holmake/term"

// Theorem is a theorem that was proved before the place of a search.
type Theorem struct {
	Name         string // as tactics name it
	Statement    term.Goal
	Definition   bool
	Usable       bool     // it has a name at this place, and rests on no oracle that is ruled out
	Near         bool     // it is from the script itself
	Dependencies []string // the theorems that its proof rests on
	Tactics      []string // of its proof
}

// Library holds the theorems that a search may know of.
type Library struct {
	byName   map[string]*Theorem
	theorems []*Theorem
}

// Add adds a theorem, or replaces the one of the same name.
func (l *Library) Add(th *Theorem) {
	if l.byName == nil {
		l.byName = map[string]*Theorem{}
	}
	l.byName[th.Name], l.theorems = th, append(l.theorems, th)
}

// Remove forgets a theorem.
func (l *Library) Remove(name string) { delete(l.byName, name) }

func (l *Library) usable(name string) bool {
	th := l.byName[name]
	return th != nil && th.Usable
}
