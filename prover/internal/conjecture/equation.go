package conjecture

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/definition"
	"tacticd/prover/internal/formula"
)

// Equations returns lemmas that would rewrite a goal at which a proof is stuck, and that it has not
// returned before. The left of each is the top of one of the goal's terms, with variables for the
// rest. The right is the smallest term that has the same values.
func (g *Guesser) Equations(goal term.Goal, until time.Time) (lemmas []*term.Term) {
	try := func(pattern *term.Term, limit time.Duration) {
		if g.isRewritten(pattern) {
			return
		}
		right, settled := g.equal(pattern, time.Now().Add(limit))
		if !settled {
			g.postponed = append(g.postponed, pattern)
		} else if right != nil && !g.isIdle(pattern, right) && g.isNews(formula.Equal(pattern, right)) {
			lemmas = append(lemmas, g.closed(stated(pattern, right), nil))
		}
	}
	const patternShare = 3 // so that one whose terms are slow to compute does not hold up the others
	slice := time.Until(until) / patternShare
	for _, pattern := range g.patternsOf(goal) {
		if time.Now().After(until) {
			return lemmas
		}
		g.patterns[pattern.Hash()] = true
		try(pattern, slice)
	}
	for waiting := len(g.postponed); waiting > 0 && time.Until(until) > 2*slice; waiting-- {
		pattern := g.postponed[0]
		g.postponed = g.postponed[1:]
		try(pattern, slice)
	}
	return lemmas
}

// isNews reports whether a formula is no instance of an earlier guess, either way round, and remembers it if so.
func (g *Guesser) isNews(guess *term.Term) bool {
	turned := guess
	if left, right, ok := guess.Binary("="); ok {
		turned = formula.Equal(right, left)
	}
	if slices.ContainsFunc(g.claims, func(old *term.Term) bool {
		return formula.IsInstance(guess, old) || formula.IsInstance(turned, old)
	}) {
		return false
	}
	g.claims = append(g.claims, guess)
	return true
}

func stated(left, right *term.Term) *term.Term {
	switch {
	case right.Is("T"):
		return left
	case right.Is("F"):
		return formula.Not(left)
	}
	return formula.Equal(left, right)
}

// unfoldsTo reports whether rewriting might lead from a right side back to its left: it does not
// stay as it is, and is not rid of any of the left's functions.
func (g *Guesser) unfoldsTo(right, left *term.Term) bool {
	return g.isRewritten(right) && !slices.ContainsFunc(g.functions, func(f *term.Term) bool {
		return formula.Occurs(f, left) && !g.order.calls(right, f)
	})
}

// isRewritten reports whether a definition or an earlier equation applies to a part of a term.
func (g *Guesser) isRewritten(t *term.Term) bool {
	return g.unfolds(t) || formula.Has(t, func(part *term.Term) bool {
		return slices.ContainsFunc(g.rules, func(left *term.Term) bool { return formula.IsInstance(part, left) })
	})
}

// unfolds reports whether a definition does.
func (g *Guesser) unfolds(t *term.Term) (found bool) {
	formula.Calls(t, func(part *term.Term, _ bool) {
		head, arguments := part.Strip()
		if found || !formula.Among(head, g.functions) || g.definitions.Of(head) == nil {
			return
		}
		for _, clause := range g.definitions.Of(head).At(head) {
			left := formula.Apply(head, clause.Arguments...)
			loops := formula.Has(clause.Right, func(call *term.Term) bool { return formula.IsInstance(call, left) })
			found = found || len(clause.Arguments) == len(arguments) && !loops && !isByCases(clause) && formula.IsInstance(part, left)
		}
	})
	return found
}

// isByCases is true of a helper's one clause that goes on to take its arguments apart. Unfolding it
// leaves only a case expression, so it needs lemmas as a recursive function does.
func isByCases(clause definition.Clause) bool {
	head, operands := clause.Right.Strip()
	isCompound := func(t *term.Term) bool { return t.Kind != term.Variable }
	return head.Kind == term.Constant && strings.HasSuffix(head.Name, "_CASE") && len(operands) > 0 &&
		!slices.ContainsFunc(slices.Concat(clause.Arguments, formula.Tuple(operands[0])), isCompound)
}

const (
	mostSymbols   = 5 // constants in a pattern
	mostVariables = 4
	mostPatterns  = 60 // of one goal
	largestRight  = 7
)

// equal returns the best right side for a pattern, or nil. That is not settled if its time runs out.
func (g *Guesser) equal(pattern *term.Term, until time.Time) (_ *term.Term, settled bool) {
	variables := formula.Free(pattern)
	slices.SortFunc(variables, func(a, b *term.Term) int {
		return cmp.Or(cmp.Compare(a.Type.Hash(), b.Type.Hash()), cmp.Compare(a.Name, b.Name))
	})
	b := g.bank(variables, formula.Has(pattern, isMembership))
	values := b.column(pattern)
	const mostTested = 3 // that the bank's few tests have let through
	tested := 0
	passes := func(right *term.Term) bool {
		tested++
		return tested <= mostTested && g.Holds(term.Goal{Conclusion: formula.Equal(pattern, right)})
	}
	var permuted *term.Term
	for size := 1; values != nil && size <= min(formula.Weight(pattern)+2, largestRight) && tested < mostTested; size++ {
		if !b.reach(size, until) {
			return nil, false
		}
		for i, e := range b.bySize[size][formula.TypeOf(pattern).Hash()] {
			if i%32 == 31 && time.Now().After(until) {
				return nil, false
			}
			if !b.agrees(e, values) {
				continue
			}
			right := e.term()
			if right.Hash() == pattern.Hash() || g.unfoldsTo(right, pattern) {
				continue
			} else if permutes(pattern, right) {
				permuted = cmp.Or(permuted, right)
			} else if order, ok := g.order.orient(pattern, right); ok && passes(right) {
				g.order = order
				g.rules = append(g.rules, pattern)
				return right, true
			}
		}
	}
	if permuted != nil && passes(permuted) {
		return permuted, true
	}
	return nil, true
}

// patternsOf returns the tops of the calls in a goal, the smallest first.
func (g *Guesser) patternsOf(goal term.Goal) (patterns []*term.Term) {
	isLemma := func(t *term.Term) bool { return t != goal.Conclusion && len(formula.Free(t)) == 0 }
	terms := slices.DeleteFunc(goal.Terms(), isLemma)
	if other := rebracketed(goal.Conclusion); other.Hash() != goal.Conclusion.Hash() {
		terms = append(terms, other)
	}
	for _, t := range terms {
		formula.Calls(t, func(call *term.Term, _ bool) {
			if call.Kind != term.Application || g.order.isBasic(formula.Head(call)) ||
				formula.TypeOf(call).IsFunction() {
				return
			}
			for _, top := range g.tops(call, mostSymbols)[1:] {
				for _, shared := range []bool{false, true} {
					pattern := top.pattern(shared)
					if g.isOwn(pattern) && !hasSetVariable(pattern) && len(formula.Free(pattern)) <= mostVariables && !formula.Among(pattern, patterns) {
						patterns = append(patterns, pattern)
					}
				}
			}
		})
	}
	patterns = slices.DeleteFunc(patterns, func(t *term.Term) bool { return g.patterns[t.Hash()] })
	slices.SortStableFunc(patterns, func(a, b *term.Term) int {
		return cmp.Or(formula.Weight(a)-formula.Weight(b), len(formula.Free(b))-len(formula.Free(a)))
	})
	return patterns[:min(len(patterns), mostPatterns)]
}

// rebracketed joins lists from the right, where the simplifier joins them from the left. A function
// that consumes a list meets its first part first.
func rebracketed(t *term.Term) *term.Term {
	if front, last, ok := t.Binary("APPEND"); ok {
		if first, middle, ok := front.Binary("APPEND"); ok {
			join := formula.Head(t)
			return rebracketed(formula.Apply(join, first, formula.Apply(join, middle, last)))
		}
	}
	if t.Kind == term.Application {
		return term.Apply(rebracketed(t.Left), rebracketed(t.Right))
	}
	return t
}

// isOwn reports whether a pattern has a variable, and one of the new functions.
func (g *Guesser) isOwn(pattern *term.Term) bool {
	return formula.Free(pattern) != nil && !formula.Has(pattern, g.hidesMembership) &&
		slices.ContainsFunc(g.news, func(f *term.Term) bool { return formula.Occurs(f, pattern) })
}

// hidesMembership is true of a set that is applied to an element, which no other lemma would match.
func (g *Guesser) hidesMembership(t *term.Term) bool {
	return t.Kind == term.Application && formula.IsBool(t) && g.makesSet(formula.Head(t))
}

// isIdle is true of an equation that only moves the calls of the new functions about, and so says
// nothing of them.
func (g *Guesser) isIdle(left, right *term.Term) bool {
	head, arguments := left.Strip()
	if formula.Among(head, g.news) {
		return formula.Occurs(left, right)
	}
	return !slices.ContainsFunc(arguments, func(argument *term.Term) bool { return !g.isIdle(argument, right) })
}

// hasSetVariable is true of a pattern that would match every membership of some type.
func hasSetVariable(pattern *term.Term) bool {
	return formula.Has(pattern, func(t *term.Term) bool {
		_, set, ok := t.Binary("IN")
		return ok && set.Kind == term.Variable
	})
}

// top is the upper part of a term. One with no symbols is a hole.
type top struct {
	of        *term.Term
	symbols   int
	arguments []top
}

// tops returns those of a term with up to so many symbols, the hole first.
func (g *Guesser) tops(t *term.Term, room int) []top {
	const most = 40
	head, arguments := t.Strip()
	if formula.Numeral(t) != nil {
		arguments = nil
	}
	isCase := head.Kind == term.Constant && strings.HasSuffix(head.Name, "_CASE")
	if room == 0 || head.Kind != term.Constant || isConnective(head) && arguments != nil || isCase {
		return []top{{of: t}}
	}
	found := []top{{of: t, symbols: 1}}
	for _, argument := range arguments {
		var longer []top
		for _, start := range found {
			for _, part := range g.tops(argument, room-start.symbols) {
				longer = append(longer, top{t, start.symbols + part.symbols, append(slices.Clip(start.arguments), part)})
			}
		}
		slices.SortStableFunc(longer, func(a, b top) int { return a.symbols - b.symbols })
		found = longer[:min(len(longer), most)]
	}
	return append([]top{{of: t}}, found...)
}

// pattern fills the holes with variables, which are numbered within their types. Equal terms get
// one variable if they are to be shared.
func (t top) pattern(shared bool) *term.Term {
	variables := formula.Bindings{}
	counts := map[uint64]int{}
	var fill func(t top) *term.Term
	fill = func(t top) *term.Term {
		if t.symbols > 0 && t.arguments == nil {
			return t.of
		} else if t.symbols > 0 {
			call := formula.Head(t.of)
			for _, argument := range t.arguments {
				call = term.Apply(call, fill(argument))
			}
			return call
		}
		if typ := formula.TypeOf(t.of); !shared || variables[t.of.Hash()] == nil {
			variables[t.of.Hash()] = placeholder(counts[typ.Hash()], typ)
			counts[typ.Hash()]++
		}
		return variables[t.of.Hash()]
	}
	return fill(t)
}
