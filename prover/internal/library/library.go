// Package library indexes the theorems and proofs that come before a search, and ranks the
// theorems for a goal.
package library

import (
	"math"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/analogy"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/plan"
	"tacticd/prover/internal/tactic"
)

// Theorem is a theorem that was proved before the place of a search.
type Theorem struct {
	Name         string // as tactics name it
	Statement    term.Goal
	Definition   bool
	Usable       bool     // it has a name at this place, and rests on no oracle that is ruled out
	Cheated      bool     // it rests on a cheat, and Usable may change between two searches
	Near         bool     // it is from the script itself
	Dependencies []string // the theorems that its proof rests on
	Tactics      []string // of its proof
	Before       []string // for each of those, the tactic that left its goal; "" for the statement
	Named        []string // the theorems that those tactics name

	// These have an entry for each of those tactics too, or are nil.
	Goals []term.Goal     // that it met; only for a theorem that is near
	Times []time.Duration // that it took
	Left  [][]int         // for each goal that it left, the tactic that met that, or -1
}

// isStated is true of a theorem that a person has set out to prove, and not HOL4 for a definition.
func isStated(th *Theorem) bool { return len(th.Tactics) > 0 || th.Cheated && !th.Definition }

// Library holds the theorems that a search may know of. One goroutine uses it at a time.
type Library struct {
	byName   map[string]*Theorem
	theorems []*Theorem

	definitions *definition.Index
	read        int // how many of the theorems are in that

	// What follows is kept up to date only for the searches that use it.
	analysed     int
	profiles     map[string]*Profile
	patterns     map[indexKey][]*pattern
	rules        *plan.Index
	constants    map[uint64]*Constant
	inductions   map[string][]*Profile // by the type that they are over
	alternatives map[string][]*Profile // likewise, the theorems that list the cases of a value
	recursions   map[string]*Profile   // inductions, by the function that they are named after, in lower case
	usage        usage
	precedents   precedents
	recorded     map[string]*tactic.Recorded
	functions    map[string]*Function
	matched      map[uint64]*matched // by term, until a theorem is added
	calls        map[uint64]calls    // by constant
	blamed       map[*Profile]bool
	lemmas       []*term.Term              // that searches have proved
	variables    map[uint64]map[string]int // by type, how many of the script's statements have each name
	round        int                       // counts the goals that premises were chosen for
}

// Profile is what is known of a theorem before any goal.
type Profile struct {
	*Theorem
	Loops       bool // rewriting with it would not end
	Equation    bool
	Conditional bool
	Defines     bool
	Unruly      bool // its conditions may ask for it again, or have variables that nothing gives a value
	Logical     bool // it has only the constants of logic
	Automatic   bool // it came with a datatype
	Stated      bool // by a person, for a proof by tactics
	Inducts     bool // it concludes an arbitrary property

	position   int
	constants  []*Constant
	named      int // by so many proofs
	lastNamed  int
	depended   int        // on by so many proofs, most often through a simpset
	companions []*Profile // named beside it, of late
	blame      float64    // for the calls of the simplifier that timed out
	ended      int        // calls that did not
	probe      probe

	round   int
	premise *Premise // in that round
}

// Constant is what the library says about one.
type Constant struct {
	Name         string
	theorems     []*Profile
	logCount     float64
	definitions  []*Profile
	splits       uint64     // a bit for each argument that its definition takes apart
	inductions   []*Profile // over its rules
	proofs       int        // of statements that have it
	lemmas       int        // those of them that a proof can name
	company      map[*Profile]int
	transitivity *Profile // of the relation that it is or makes

	inGoal    int // the last round with it in the goal
	near      int // how many of a round's best premises have it
	nearRound int // that round
}

// Function is what is known of all the tactics that start alike.
type Function struct {
	Verb  string
	Kind  tactic.Kind
	Usual time.Duration // what they have taken of late
}

// New returns an empty library.
func New() *Library {
	l := &Library{
		byName:       map[string]*Theorem{},
		profiles:     map[string]*Profile{},
		patterns:     map[indexKey][]*pattern{},
		constants:    map[uint64]*Constant{},
		inductions:   map[string][]*Profile{},
		recursions:   map[string]*Profile{},
		alternatives: map[string][]*Profile{},
		usage:        newUsage(),
		precedents:   precedents{printer: analogy.Printer{}},
		recorded:     map[string]*tactic.Recorded{},
		functions:    map[string]*Function{},
		matched:      map[uint64]*matched{},
		calls:        map[uint64]calls{},
		blamed:       map[*Profile]bool{},
		variables:    map[uint64]map[string]int{},
	}
	l.definitions = definition.NewIndex(func(name string) bool { return l.byName[name] != nil })
	l.rules = plan.NewIndex(func(name string) *term.Term {
		if !l.Usable(name) {
			return nil
		}
		return l.byName[name].Statement.Conclusion
	})
	return l
}

// Add adds a theorem, or replaces the one of the same name.
func (l *Library) Add(th *Theorem) {
	l.byName[th.Name] = th
	l.theorems = append(l.theorems, th)
}

// Remove forgets a theorem.
func (l *Library) Remove(name string) { delete(l.byName, name) }

// Theorem returns the one of some name, or nil.
func (l *Library) Theorem(name string) *Theorem { return l.byName[name] }

// Profile returns that of a theorem that can be a premise, or nil.
func (l *Library) Profile(name string) *Profile { return l.profiles[name] }

// Usable reports whether a proof may name a theorem.
func (l *Library) Usable(name string) bool {
	th := l.byName[name]
	return th != nil && th.Usable
}

// current reports whether a profile is of a theorem that can be used and has not been replaced.
func (l *Library) current(p *Profile) bool {
	return p != nil && p.Usable && l.byName[p.Name] == p.Theorem
}

// Definitions returns those among the theorems, usable or not.
func (l *Library) Definitions() *definition.Index {
	for _, th := range l.theorems[l.read:] {
		if l.byName[th.Name] == th && !strings.Contains(th.Name, "#") {
			l.definitions.Add(th.Name, th.Statement, th.Definition)
		}
	}
	l.read = len(l.theorems)
	return l.definitions
}

// Rules returns the usable theorems as rules.
func (l *Library) Rules() *plan.Index {
	l.Analyse()
	return l.rules
}

// IsRisky is true of a theorem that could keep the simplifier busy, or rewrite what other theorems are about.
func (l *Library) IsRisky(name string) bool {
	p := l.profiles[name]
	return p == nil || p.Equation || p.Unruly || p.IsSuspect()
}

// Recorded returns a recorded tactic, which is parsed only once.
func (l *Library) Recorded(text string, outline func(string) tactic.Outline) *tactic.Recorded {
	r := l.recorded[text]
	if r == nil {
		if len(l.recorded) == maxRecorded {
			clear(l.recorded)
		}
		r = tactic.Parse(text, outline(text), func(name string) bool {
			return l.byName[name] != nil || strings.Contains(name, "Theory.")
		})
		l.recorded[text] = r
	}
	return r
}

// Function returns what is known of the function that a tactic starts with.
func (l *Library) Function(t tactic.Tactic) *Function {
	name := t.Function()
	if steps := t.Steps(); len(steps) > 1 {
		// They are judged by the one before the last, which those before it only prepare.
		name = steps[len(steps)-2].Function() + " >>"
	}
	f := l.functions[name]
	if f == nil {
		f = &Function{Verb: tactic.Verb(name), Kind: tactic.KindOf(name), Usual: time.Millisecond}
		l.functions[name] = f
	}
	return f
}

const (
	maxPremise  = 3000    // the size past which a theorem is no use as an argument
	maxMatched  = 1 << 17 // terms whose patterns are remembered, which is some megabytes
	maxRecorded = 1 << 15 // likewise, tactics whose parts are
)

// isTooLarge allows more for what comes with a definition, since a semantics is large and cannot be done without.
func isTooLarge(th *Theorem) bool {
	hasEnding := func(ending string) bool { return strings.HasSuffix(th.Name, ending) }
	if th.Definition || slices.ContainsFunc([]string{"_def", "_ind", "_cases", "_rules", "_strongind"}, hasEnding) {
		return th.Statement.Size() > 10*maxPremise
	}
	return th.Statement.Size() > maxPremise
}

// Analyse indexes the theorems that are new.
func (l *Library) Analyse() {
	l.Definitions()
	if l.analysed < len(l.theorems) || len(l.matched) > maxMatched {
		l.matched = map[uint64]*matched{}
	}
	for ; l.analysed < len(l.theorems); l.analysed++ {
		th := l.theorems[l.analysed]
		constants := l.constantsOf(th.Statement)
		l.noteProof(th, constants)
		if !th.Usable && !th.Cheated || len(th.Statement.Assumptions) > 0 || isTooLarge(th) || l.isInternal(th) {
			delete(l.profiles, th.Name)
			continue
		}
		p := &Profile{Theorem: th, position: l.analysed, constants: constants}
		p.Defines = th.Definition || strings.HasSuffix(strings.ToLower(th.Name), "_def")
		for _, c := range constants {
			c.theorems = append(c.theorems, p)
			c.lemmas += min(len(th.Tactics), 1)
			c.logCount = math.Log(float64(len(c.theorems) + 1))
		}
		l.profiles[th.Name] = p
		l.index(p, th.Statement.Conclusion, false)
		l.noteInduction(p)
		l.noteTransitivity(p)
		l.noteAlternatives(p)
		l.noteVariables(th)
		p.classify()
		p.Automatic, p.Stated = isAutomatic(th), isStated(th)
		if !p.Logical && !p.Inducts {
			l.rules.Add(th.Name, th.Statement.Conclusion)
		}
	}
}

const (
	maxCompanions = 32
	manyNamed     = 8 // a proof that names more says little about which of them go together
)

// noteProof counts what a theorem's proof used.
func (l *Library) noteProof(th *Theorem, constants []*Constant) {
	l.usage.note(th, l.analysed)
	for _, name := range th.Dependencies {
		if p := l.profiles[name]; p != nil {
			p.depended++
		}
	}
	var named []*Profile
	for _, name := range th.Named {
		if p := l.profiles[name]; p != nil {
			p.named++
			p.lastNamed = l.analysed
			named = append(named, p)
		}
	}
	for _, c := range constants {
		c.proofs += min(len(th.Tactics), 1)
		if c.company == nil && len(named) > 0 {
			c.company = map[*Profile]int{}
		}
		for _, p := range named {
			c.company[p]++
		}
	}
	if len(named) > manyNamed {
		return
	}
	for _, p := range named {
		p.companions = append(p.companions, named...)
		p.companions = p.companions[max(0, len(p.companions)-maxCompanions):]
	}
}

func (l *Library) constant(t *term.Term) *Constant {
	c := l.constants[t.Shape()]
	if c == nil {
		c = &Constant{Name: t.Name}
		l.constants[t.Shape()] = c
	}
	return c
}

// rarity is about 1 for a constant that few theorems have, and 0 for one that all have.
func (l *Library) rarity(c *Constant) float64 {
	return (math.Log(float64(len(l.profiles)+2)) - c.logCount) / 5
}

func (l *Library) constantsOf(goal term.Goal) (constants []*Constant) {
	var visit func(t *term.Term)
	visit = func(t *term.Term) {
		switch {
		case t.Kind == term.Constant:
			if c := l.constant(t); !slices.Contains(constants, c) {
				constants = append(constants, c)
			}
		case t.Left != nil && formula.Numeral(t) == nil: // its digits say nothing about it
			visit(t.Left)
			visit(t.Right)
		}
	}
	for _, t := range goal.Terms() {
		visit(t)
	}
	return constants
}
