package library

import (
	"cmp"
	"maps"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// noteTransitivity files a theorem that says that some relation is transitive.
func (l *Library) noteTransitivity(p *Profile) {
	assumed, conclusion := formula.Hypotheses(p.Statement.Conclusion)
	if len(assumed) != 1 {
		return
	}
	first, second, both := assumed[0].Binary(`/\`)
	if !both || formula.IsLogical(formula.Head(conclusion)) || formula.Head(conclusion).Kind != term.Constant ||
		first.Kind != term.Application || conclusion.Left == nil || conclusion.Left.Kind != term.Application {
		return
	}
	relation, from, middle, to := conclusion.Left.Left, conclusion.Left.Right, first.Right, conclusion.Right
	c := l.constant(formula.Head(relation))
	if first.Hash() == formula.Apply(relation, from, middle).Hash() && second.Hash() == formula.Apply(relation, middle, to).Hash() &&
		middle.Kind == term.Variable && !l.current(c.transitivity) {
		c.transitivity = p
	}
}

// Transitivity returns the name of that theorem for the relation of a formula, or "".
func (l *Library) Transitivity(t *term.Term) string {
	head, operands := t.Strip()
	if len(operands) < 2 || head.Kind != term.Constant || !l.current(l.constant(head).transitivity) {
		return ""
	}
	return l.constant(head).transitivity.Name
}

// noteAlternatives files a theorem that each value of a type has one of some forms, unless a split on
// its constructors does as well. Of a datatype only the script's own count.
func (l *Library) noteAlternatives(p *Profile) {
	variables, body := formula.Quantified("!", p.Statement.Conclusion)
	if len(variables) != 1 || !formula.Structured(variables[0].Type) || endsIn(p.Name, "_nchotomy") {
		return
	}
	subject, forms := variables[0], formula.Disjuncts(body)
	isOther := func(alternative *term.Term) bool {
		_, equation := formula.Quantified("?", alternative)
		left, _, ok := formula.Conjuncts(equation)[0].Binary("=")
		return !ok || left.Hash() != subject.Hash()
	}
	if len(forms) > 1 && !slices.ContainsFunc(forms, isOther) && (p.Near || l.definitions.Constructors(subject.Type) == nil) {
		l.alternatives[subject.Type.Name] = append(l.alternatives[subject.Type.Name], p)
	}
}

// Alternatives names the first two of those for a type, the latest used first.
func (l *Library) Alternatives(t *term.Type) (names []string) {
	for _, p := range l.byLatestUse(l.alternatives[t.Name]) {
		names = append(names, p.Name)
	}
	return names[:min(len(names), 2)]
}

// noteVariables counts the names that the script gives to the variables of each type.
func (l *Library) noteVariables(th *Theorem) {
	if !th.Near || isAutomatic(th) || endsIn(th.Name, "_ind", "_induction", "_cases", "_strongind") {
		return
	}
	var seen []*term.Term
	th.Statement.Conclusion.Walk(func(v *term.Term) {
		if v.Kind != term.Variable || formula.Among(v, seen) || !isPlainName(v.Name) {
			return
		}
		if l.variables[v.Type.Hash()] == nil {
			l.variables[v.Type.Hash()] = map[string]int{}
		}
		l.variables[v.Type.Hash()][v.Name]++
		seen = append(seen, v)
	})
}

// isPlainName is false of the names that HOL4 makes up, which have digits or primes.
func isPlainName(name string) bool {
	return !slices.ContainsFunc([]byte(name), func(c byte) bool { return c < 'a' || c > 'z' })
}

// VariableNames returns those names for a type, the commonest first.
func (l *Library) VariableNames(t *term.Type) []string {
	counts := l.variables[t.Hash()]
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
}
