package prover

import (
	"math"
	"slices"
	"strings"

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
	Before       []string // for each of those, the tactic that left its goal; "" for the statement
	Named        []string // the theorems that those tactics name
}

// Library holds the theorems that a search may know of. One goroutine uses it at a time.
type Library struct {
	byName   map[string]*Theorem
	theorems []*Theorem

	// What follows is kept up to date only for the searches that use it.
	analysed   int
	profiles   map[string]*profile
	patterns   map[drawer][]*pattern
	constants  map[uint64]*constant
	inductions map[string][]*profile // by the type that they are over
	recursions map[string]*profile   // induction theorems, by the function that they are named after, in lower case
	habits     habits
	templates  map[string]*template // by tactic
	functions  map[string]*function // by the word that a tactic starts with
	matched    map[uint64]*matched  // by term, until a theorem is added
	round      int                  // counts the goals that premises were chosen for
}

// profile is what is known of a theorem before any goal.
type profile struct {
	*Theorem
	position    int
	constants   []*constant
	loops       bool // rewriting with it would not end
	equation    bool
	conditional bool
	defines     bool
	named       int // by so many proofs
	lastNamed   int
	depended    int        // on by so many proofs, most often through a simpset
	companions  []*profile // named beside it, of late

	round   int
	premise *premise // in that round
}

// constant is what the library says about a constant.
type constant struct {
	name        string
	theorems    []*profile
	logCount    float64
	definitions []*profile
	splits      uint64     // a bit for each argument that its definition takes apart
	inductions  []*profile // over its rules, or its recursion
	proofs      int        // of statements that have it
	company     map[*profile]int

	inGoal, nearRound, near int // the last round with it in the goal; and how many of a round's best premises have it
}

// NewLibrary returns an empty library.
func NewLibrary() *Library {
	return &Library{
		byName: map[string]*Theorem{}, profiles: map[string]*profile{}, patterns: map[drawer][]*pattern{},
		constants: map[uint64]*constant{}, inductions: map[string][]*profile{}, habits: newHabits(),
		recursions: map[string]*profile{},
		templates:  map[string]*template{}, functions: map[string]*function{}, matched: map[uint64]*matched{},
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

const maxMatched = 1 << 17

// Analyse indexes the theorems that are new. The best engine does so itself if need be, in its own time.
func (l *Library) Analyse() {
	if l.analysed < len(l.theorems) || len(l.matched) > maxMatched {
		l.matched = map[uint64]*matched{}
	}
	for ; l.analysed < len(l.theorems); l.analysed++ {
		th := l.theorems[l.analysed]
		constants := l.constantsOf(th.Statement)
		l.noteProof(th, constants)
		if !th.Usable || len(th.Statement.Assumptions) > 0 || th.Statement.Size() > maxPremise {
			delete(l.profiles, th.Name)
			continue
		}
		p := &profile{Theorem: th, position: l.analysed, constants: constants}
		p.defines = th.Definition || strings.HasSuffix(strings.ToLower(th.Name), "_def")
		for _, c := range constants {
			c.theorems = append(c.theorems, p)
			c.logCount = math.Log(float64(len(c.theorems) + 1))
		}
		l.profiles[th.Name] = p
		l.index(p, th.Statement.Conclusion, false)
		l.noteInduction(p)
	}
}

// noteProof counts what a theorem's proof used.
func (l *Library) noteProof(th *Theorem, constants []*constant) {
	const maxCompanions, manyNamed = 32, 8
	l.habits.note(th, l.analysed)
	for _, name := range th.Dependencies {
		if p := l.profiles[name]; p != nil {
			p.depended++
		}
	}
	var named []*profile
	for _, name := range th.Named {
		if p := l.profiles[name]; p != nil {
			p.named, p.lastNamed, named = p.named+1, l.analysed, append(named, p)
		}
	}
	for _, c := range constants {
		if c.proofs += min(len(th.Tactics), 1); c.company == nil && len(named) > 0 {
			c.company = map[*profile]int{}
		}
		for _, p := range named {
			c.company[p]++
		}
	}
	for _, p := range named {
		if len(named) <= manyNamed {
			p.companions = append(p.companions, named...)
			p.companions = p.companions[max(0, len(p.companions)-maxCompanions):]
		}
	}
}

func (l *Library) constant(t *term.Term) *constant {
	c := l.constants[t.Shape()]
	if c == nil {
		c = &constant{name: t.Name}
		l.constants[t.Shape()] = c
	}
	return c
}

// rarity is about 1 for a constant that few theorems have, and 0 for one that all have.
func (l *Library) rarity(c *constant) float64 {
	return (math.Log(float64(len(l.profiles)+2)) - c.logCount) / 5
}

func (l *Library) constantsOf(goal term.Goal) (constants []*constant) {
	for _, t := range goal.Terms() {
		t.Walk(func(part *term.Term) {
			if part.Kind != term.Constant {
				return
			}
			if c := l.constant(part); !slices.Contains(constants, c) {
				constants = append(constants, c)
			}
		})
	}
	return constants
}
