package refute

import (
	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// attempt is one way in which a claim, at one instance of its type variables, could be false.
type attempt struct {
	statement *term.Term
	types     formula.Types
	variables []*term.Term
	literals  []literal // the conclusion last
	outline   *node     // of the certificate, with holes for the values and the literals
	solve     step
	done      bool // all its values have been tried
}

// finite names the type that stands for the type variables, unless that is the numbers.
func (a *attempt) finite() string {
	for _, t := range a.types {
		switch t {
		case formula.Bool:
			return "bool"
		case unit:
			return "unit"
		}
	}
	return ""
}

// maxCases bounds the parts of a conjunction that are tested apart.
const maxCases = 12

// attempts returns those for a goal, at so many instances.
func (m *machine) attempts(goal term.Goal, count int) (attempts []*attempt) {
	claim := formula.Closure(goal)
	for _, types := range m.instantiate(claim, count) {
		statement := types.Term(claim)
		for which := 0; which < maxCases; which++ {
			a := &attempt{statement: statement, types: types}
			skip := which
			a.outline = m.outline(a, literal{statement, false}, &skip)
			if skip > 0 {
				break
			}
			a.solve = m.proceed(problem{literals: a.literals, open: a.variables, wanted: a.variables, outer: true}, nil)
			attempts = append(attempts, a)
		}
	}
	return attempts
}

// outline takes a claim apart into variables and literals. If skip is not nil the literal is the
// conclusion, and of its cases so many are passed over.
func (m *machine) outline(a *attempt, l literal, skip *int) *node {
	l = l.plain()
	first, second, both, compound := l.parts()
	switch {
	case l.isExistential():
		v, body := m.open(l.term.Right)
		a.variables = append(a.variables, v)
		n := &node{step: "named", hole: len(a.variables) - 1}
		n.parts = []*node{m.outline(a, literal{body, l.holds}, skip)}
		return n
	case compound && both:
		return &node{step: "both", parts: []*node{m.outline(a, first, nil), m.outline(a, second, skip)}}
	case skip != nil && m.relatesTwoWays(l):
		// Each way is an attempt of its own, in which the rules of the side that holds give values.
		left, right, _ := l.term.Binary("=")
		way, forwards := "right", *skip == 0
		if *skip = max(*skip-1, 0); forwards {
			way = "left"
		}
		sides := []*node{m.outline(a, literal{left, forwards}, nil), m.outline(a, literal{right, !forwards}, nil)}
		return &node{step: "show", parts: []*node{{step: way, parts: []*node{{step: "both", parts: sides}}}}}
	case compound && skip != nil && !l.holds && *skip < m.cases(first):
		return &node{step: "left", parts: []*node{m.outline(a, first, skip)}}
	case compound && skip != nil && !l.holds:
		*skip -= m.cases(first)
		return &node{step: "right", parts: []*node{m.outline(a, second, skip)}}
	}
	a.literals = append(a.literals, l)
	hole := &node{hole: len(a.literals) - 1}
	if skip == nil {
		return hole
	}
	return &node{step: "show", parts: []*node{hole}}
}

// relatesTwoWays is true of the denial of an equivalence that has an inductive relation.
func (m *machine) relatesTwoWays(l literal) bool {
	left, _, ok := l.term.Binary("=")
	return ok && !l.holds && formula.IsBool(left) && formula.Has(l.term, func(t *term.Term) bool {
		return t.Kind == term.Constant && m.definitions.Of(t) != nil && m.definitions.Of(t).Inductive
	})
}

// cases counts those that outline finds in a conclusion.
func (m *machine) cases(l literal) int {
	l = l.plain()
	first, second, both, compound := l.parts()
	switch {
	case l.isExistential():
		return m.cases(literal{l.term.Right.Right, l.holds})
	case compound && both:
		return m.cases(second)
	case compound && !l.holds:
		return m.cases(first) + m.cases(second)
	case m.relatesTwoWays(l):
		return 2
	}
	return 1
}

var (
	unit = term.NewType("one", "one")
	two  = term.NewType("fcp", "bit0", unit)
	// instances are the types that are tried for a type variable, and for the width of a word.
	// Numbers give any number of values; over a finite type, quantifiers can be decided.
	instances = [][2]*term.Type{
		{formula.Num, term.NewType("fcp", "bit0", term.NewType("fcp", "bit0", two))},
		{formula.Bool, two},
		{unit, unit},
	}
)

func (m *machine) instantiate(claim *term.Term, count int) (all []formula.Types) {
	isWidth := map[string]bool{}
	formula.WalkTypes(claim, func(t *term.Type) {
		if t.Theory == "" && !isWidth[t.Name] {
			isWidth[t.Name] = false
		} else if t.Name == "cart" && len(t.Args) == 2 && t.Args[1].Theory == "" {
			isWidth[t.Args[1].Name] = true
		}
	})
	if len(isWidth) == 0 {
		return []formula.Types{nil}
	}
	for _, instance := range instances {
		if len(all) == count || instance[0] != formula.Bool && m.definitions.Constructors(instance[0]) == nil {
			continue // the script may come before that type
		}
		types := formula.Types{}
		for name, width := range isWidth {
			types[name] = instance[truth(width).n]
		}
		all = append(all, types)
	}
	return all
}
