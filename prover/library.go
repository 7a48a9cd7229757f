package prover

import (
	"math"
	"time"

	"tacticd/holmake/term"
)

// Theorem is a theorem that was proved before the place of a search.
type Theorem struct {
	Name         string // as tactics name it
	Statement    term.Goal
	Definition   bool
	Usable       bool     // it has a name at this place, and rests on no oracle that is ruled out
	Near         bool     // it is from the script itself
	Dependencies []string // the theorems that its proof rests on
	Tactics      []string // of its proof
	Named        []string // the theorems that those tactics name
}

// Library holds the theorems that a search may know of.
type Library struct {
	byName   map[string]*Theorem
	theorems []*Theorem

	// What follows is kept up to date only for the searches that use it.
	analysed  int
	profiles  map[string]*profile
	patterns  map[drawer][]pattern
	frequency map[uint64]int // of constants, in theorems
	uses      map[string]use
	templates map[string]*template     // by tactic
	costs     map[string]time.Duration // by a tactic's function
}

// profile is what is known of a theorem before any goal.
type profile struct {
	*Theorem
	position  int
	constants []uint64
	loops     bool // rewriting with it would not end
	equation  bool
}

type use struct{ count, last int }

// NewLibrary returns an empty library.
func NewLibrary() *Library {
	return &Library{
		byName: map[string]*Theorem{}, profiles: map[string]*profile{}, patterns: map[drawer][]pattern{},
		frequency: map[uint64]int{}, uses: map[string]use{}, templates: map[string]*template{}, costs: map[string]time.Duration{},
	}
}

// Add adds a theorem, or replaces the one of the same name.
func (l *Library) Add(th *Theorem) {
	l.byName[th.Name], l.theorems = th, append(l.theorems, th)
}

// Remove forgets a theorem.
func (l *Library) Remove(name string) { delete(l.byName, name) }

// Has reports whether there is a theorem of this name.
func (l *Library) Has(name string) bool { return l.byName[name] != nil }

func (l *Library) usable(name string) bool {
	th := l.byName[name]
	return th != nil && th.Usable
}

// current reports whether a profile is of a theorem that can be used and has not been replaced.
func (l *Library) current(p *profile) bool {
	return p != nil && p.Usable && l.byName[p.Name] == p.Theorem
}

// maxPremise is the size past which a theorem is no use as an argument.
const maxPremise = 3000

// analyse indexes the theorems that are new.
func (l *Library) analyse() {
	for ; l.analysed < len(l.theorems); l.analysed++ {
		th := l.theorems[l.analysed]
		for _, name := range th.Named {
			if u := l.uses[name]; u.last != l.analysed || u.count == 0 {
				l.uses[name] = use{u.count + 1, l.analysed}
			}
		}
		if !th.Usable || len(th.Statement.Assumptions) > 0 || th.Statement.Size() > maxPremise {
			delete(l.profiles, th.Name)
			continue
		}
		p := &profile{Theorem: th, position: l.analysed, constants: constantsOf(th.Statement)}
		for _, constant := range p.constants {
			l.frequency[constant]++
		}
		l.profiles[th.Name] = p
		l.index(p, th.Statement.Conclusion, false)
	}
}

func (l *Library) rarity(constant uint64) float64 {
	return math.Log(float64(len(l.profiles)+2) / float64(l.frequency[constant]+1))
}

func constantsOf(goal term.Goal) (constants []uint64) {
	seen := map[uint64]bool{}
	for _, t := range goal.Terms() {
		t.Walk(func(part *term.Term) {
			if part.Kind == term.Constant && !seen[part.Shape()] {
				seen[part.Shape()], constants = true, append(constants, part.Shape())
			}
		})
	}
	return constants
}
