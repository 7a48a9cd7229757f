package library

import (
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/formula"
)

// Program is the definitions that a goal needs: those of its constants, and of what they call.
type Program struct {
	Functions []Defined // the goal's own first
	Relations []Defined
	// Own is the share of the goal's functions that proofs have said little about, so that only their
	// definitions can help. It is 1 for a user's new ones, and near 0 for the library's.
	Own float64
}

// Defined is a constant, at a type that it has in a program.
type Defined struct {
	*term.Term
	*definition.Definition
	Loops     bool // rewriting with its definition would not end
	Recursive bool
	// Known says that there are lemmas to use in place of its definition: a few if that has no cases, or
	// many if it is an ancestor's and only called. New says that it is not one of the library's common functions.
	Known, New bool
	Depth      int // 0 in the goal, 1 in the definition of one that is, and so on
}

const (
	mostFunctions = 16
	deepestCall   = 4
	// wellUsed is the number of theorems about a constant past which proofs use those, and not its definition.
	wellUsed = 40
)

// arithmetic are the theories whose well-used functions the simplifier knows better than their definitions do.
var arithmetic = []string{"num", "prim_rec", "arithmetic", "numeral", "integer", "words", "pair", "combin"}

// notation has the constants that make up numerals, and membership of a list.
var notation = []string{"NUMERAL", "BIT1", "BIT2", "ZERO", "LIST_TO_SET"}

// Program returns that of a goal.
func (l *Library) Program(goal term.Goal) *Program {
	l.Analyse()
	p := &Program{}
	seen := map[uint64]bool{}
	terms := goal.Terms()
	for depth := 0; depth <= deepestCall && len(terms) > 0; depth++ {
		start := len(p.Functions)
		for _, t := range terms {
			t.Walk(func(c *term.Term) {
				if c.Kind == term.Constant && !seen[c.Hash()] {
					seen[c.Hash()] = true
					l.include(p, c, depth)
				}
			})
		}
		terms = nil
		for _, f := range p.Functions[start:] {
			terms = append(terms, l.callees(f.Term, f.Definition)...)
		}
	}
	p.Own = l.ownness(p)
	return p
}

// callees returns the constants in a definition, at the types that they have in one use of it.
func (l *Library) callees(c *term.Term, d *definition.Definition) []*term.Term {
	known := l.calls[c.Hash()]
	if known.of != d {
		known = calls{of: d}
		for _, clause := range d.At(c) {
			clause.Right.Walk(func(part *term.Term) {
				if part.Kind == term.Constant && !formula.Among(part, known.constants) {
					known.constants = append(known.constants, part)
				}
			})
		}
		l.calls[c.Hash()] = known
	}
	return known.constants
}

type calls struct {
	of        *definition.Definition
	constants []*term.Term
}

func (l *Library) include(p *Program, c *term.Term, depth int) {
	if formula.IsLogical(c) || strings.HasSuffix(c.Name, "_CASE") || strings.Contains(c.Name, ".") ||
		slices.ContainsFunc(notation, c.Is) || len(p.Functions) == mostFunctions {
		return
	}
	d := l.definitions.Of(c)
	if d == nil || !l.current(l.profiles[d.Theorem]) || !d.Defines() || l.definitions.IsConstructor(c) {
		return
	}
	profile := l.profiles[d.Theorem]
	f := Defined{Term: c, Definition: d, Loops: profile.Loops, Depth: depth}
	f.Recursive = slices.ContainsFunc(l.callees(c, d), func(other *term.Term) bool {
		callee := l.definitions.Of(other)
		return callee != nil && callee.Theorem == d.Theorem
	})
	uses := len(l.constant(c).theorems)
	own := profile.Near && uses <= 4*wellUsed || uses <= wellUsed && c.Theory != "combin"
	const enoughLemmas = 3
	f.New = own
	f.Known = !d.Matches() && !f.Recursive && l.constant(c).lemmas >= enoughLemmas ||
		depth > 0 && !profile.Near && l.constant(c).lemmas >= 3*enoughLemmas
	switch {
	case d.Inductive:
		p.Relations = append(p.Relations, f)
	case own || d.Matches() && !slices.Contains(arithmetic, c.Theory) && !l.isPrimitive(f):
		p.Functions = append(p.Functions, f)
	}
}

// isPrimitive is true of a library's selector or operator, about which there are so many lemmas
// that nobody splits its argument to unfold it.
func (l *Library) isPrimitive(f Defined) bool {
	return !f.Recursive && l.constant(f.Term).lemmas >= wellUsed && !slices.Contains(containers, f.Theory)
}

// containers are the theories whose values proofs do take apart.
var containers = []string{"list", "option", "sum"}

// ownness is between the mean over the goal's functions and that of the newest.
func (l *Library) ownness(p *Program) float64 {
	const few = 25 // proofs about a function, at which it counts half
	sum, most, count := 0.0, 0.0, 0.0
	for _, f := range slices.Concat(p.Functions, p.Relations) {
		if f.Depth == 0 {
			share := float64(l.constant(f.Term).proofs) / few
			weight := 1 / (1 + share*share)
			sum, most, count = sum+weight, max(most, weight), count+1
		}
	}
	return (most + sum/max(count, 1)) / 2
}

// Unfoldings returns the definitions that do not loop of those constants in some terms that pass a test,
// and so on for the constants in those definitions.
func (l *Library) Unfoldings(terms []*term.Term, fits func(c *term.Term, d *definition.Definition) bool) (names []string) {
	for i := 0; i < len(terms); i++ {
		terms[i].Walk(func(c *term.Term) {
			if c.Kind != term.Constant || formula.IsLogical(c) || len(names) == mostFunctions {
				return
			}
			d := l.definitions.Of(c)
			if d != nil && d.Defines() && !d.Inductive && l.current(l.profiles[d.Theorem]) && !l.profiles[d.Theorem].Loops &&
				!slices.Contains(names, d.Theorem) && fits(c, d) {
				names, terms = append(names, d.Theorem), slices.Concat(terms, l.callees(c, d))
			}
		})
	}
	return names
}

// Definitions returns the names of those of the functions that pass a test.
func (p *Program) Definitions(fits func(Defined) bool) (names []string) {
	for _, f := range p.Functions {
		if fits(f) && !slices.Contains(names, f.Theorem) {
			names = append(names, f.Theorem)
		}
	}
	return names
}

// Function returns the one that a constant is, or nil.
func (p *Program) Function(c *term.Term) *Defined {
	i := slices.IndexFunc(p.Functions, func(f Defined) bool { return f.Shape() == c.Shape() })
	if i < 0 || c.Kind != term.Constant {
		return nil
	}
	return &p.Functions[i]
}

// EndsOn reports whether a definition rewrites some calls in a goal, and none by a clause that loops.
func (f Defined) EndsOn(goal term.Goal) (rewrites bool) {
	for _, clause := range f.Clauses {
		left := formula.Apply(f.Constant, clause.Arguments...)
		isCall := func(t *term.Term) bool { return t.Kind == left.Kind && matches(left, t) }
		if !slices.ContainsFunc(goal.Terms(), func(t *term.Term) bool { return formula.Has(t, isCall) }) {
			continue
		}
		if recurs(left, clause.Right) {
			return false
		}
		rewrites = true
	}
	return rewrites
}

// Clauses counts those of the goal's own functions.
func (p *Program) Clauses() (count int) {
	for _, f := range p.Functions {
		if f.Depth == 0 {
			count += len(f.Clauses)
		}
	}
	return count
}

// Recurses reports whether one of the functions does.
func (p *Program) Recurses() bool {
	return slices.ContainsFunc(p.Functions, func(f Defined) bool { return f.Recursive })
}

// Sibling returns the name of the theorem that HOL4 stores beside a definition under another
// ending, such as "_ind", or "" if a proof may not use one.
func (l *Library) Sibling(f Defined, ending string) string {
	stem := f.Theorem
	for _, old := range []string{"_def", "_DEF", "_cases"} {
		stem = strings.TrimSuffix(stem, old)
	}
	for _, name := range []string{stem + ending, stem + strings.ToUpper(ending)} {
		if l.Usable(name) {
			return name
		}
	}
	return ""
}

// Remember keeps a lemma that a search has proved, for later ones to try first.
func (l *Library) Remember(lemma *term.Term) {
	const most = 200
	if !formula.Among(lemma, l.lemmas) {
		l.lemmas = append(l.lemmas[max(0, len(l.lemmas)-most):], lemma)
	}
}

// Remembered reports whether a search has proved a lemma.
func (l *Library) Remembered(lemma *term.Term) bool { return formula.Among(lemma, l.lemmas) }
