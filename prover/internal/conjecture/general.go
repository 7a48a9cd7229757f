package conjecture

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

const (
	largestGeneralised = 400 // nodes in a goal
	mostHypotheses     = 8
)

// Generalisations returns closed formulas that a goal follows from, and that a new induction may
// prove: with variables for some of its terms, and without the assumptions that it does not need.
func (g *Guesser) Generalisations(goal term.Goal) (claims []*term.Term) {
	for _, general := range g.generalisations(goal) {
		if claim := g.closed(general, formula.Free(goal.Terms()...)); !formula.Among(claim, claims) {
			claims = append(claims, claim)
		}
	}
	return claims
}

// Facts returns those of them that are new, small, and safe for the simplifier to assume.
func (g *Guesser) Facts(goal term.Goal) (lemmas []*term.Term) {
	const heaviest = 24
	for _, general := range g.generalisations(goal) {
		if general = g.asRewrite(general); general == nil || formula.Weight(general) > heaviest {
			continue
		}
		if g.isNews(general) {
			lemmas = append(lemmas, g.closed(general, nil))
		}
	}
	return lemmas
}

// asRewrite turns an equation the way in which rewriting ends, or returns nil if there is none.
func (g *Guesser) asRewrite(t *term.Term) *term.Term {
	premises, conclusion := formula.Hypotheses(t)
	left, right, isEquation := conclusion.Binary("=")
	if !isEquation || left.Kind == term.Variable && right.Kind == term.Variable {
		return t
	}
	for _, sides := range [][2]*term.Term{{left, right}, {right, left}} {
		// A case with its condition may be the way to an equation that has been guessed.
		useless := g.order.isBasic(formula.Head(sides[0])) || g.unfolds(sides[0]) || premises == nil && g.isRewritten(sides[0])
		if order, ok := g.order.orient(sides[0], sides[1]); ok && !useless {
			g.order = order
			return formula.Implies(premises, formula.Equal(sides[0], sides[1]))
		}
	}
	return nil
}

func (g *Guesser) generalisations(goal term.Goal) []*term.Term {
	core := term.Goal{Conclusion: goal.Conclusion}
	for _, assumption := range goal.Assumptions {
		if !formula.Head(assumption).Is("!") && len(core.Assumptions) < mostHypotheses {
			core.Assumptions = append(core.Assumptions, assumption)
		}
	}
	known, ok := g.general[core.Hash()]
	if !ok && core.Size() <= largestGeneralised && g.passes(core, fewTests) {
		for _, variant := range fertilised(core) {
			if general := g.generalise(variant); g.Holds(term.Goal{Conclusion: general}) {
				known = append(known, general)
			}
		}
	}
	g.general[core.Hash()] = known
	return slices.DeleteFunc(slices.Clone(known), func(general *term.Term) bool {
		return !g.isOwn(general) || isRestatement(general, goal)
	})
}

// isRestatement reports whether a formula says no more than a quantified goal, or than an
// assumption that is a lemma.
func isRestatement(general *term.Term, goal term.Goal) bool {
	return slices.ContainsFunc(goal.Terms(), func(t *term.Term) bool {
		_, body := formula.Quantified("!", t)
		return formula.Free(t) == nil && formula.IsInstance(general, body)
	})
}

// fertilised returns a goal after each use of an assumed equation in its conclusion, and as it is.
func fertilised(goal term.Goal) (variants []term.Goal) {
	for i, assumption := range goal.Assumptions {
		left, right, ok := assumption.Binary("=")
		if !ok || len(variants) > 0 {
			continue
		}
		others := slices.Delete(slices.Clone(goal.Assumptions), i, i+1)
		for _, pair := range [][2]*term.Term{{right, left}, {left, right}} {
			if formula.Free(pair[0]) == nil {
				continue
			}
			used := formula.Replace(goal.Conclusion, pair[0], pair[1])
			// A variable stands on both sides, and is replaced on the one that the equation does not come from.
			if near, far, ok := goal.Conclusion.Binary("="); ok && formula.Occurs(pair[0], pair[1]) {
				used = formula.Equal(near, formula.Replace(far, pair[0], pair[1]))
			}
			if used.Hash() != goal.Conclusion.Hash() {
				variants = append(variants, term.Goal{Conclusion: used, Assumptions: others})
			}
		}
	}
	return append(variants, goal)
}

func (g *Guesser) generalise(goal term.Goal) *term.Term {
	variables, body := formula.Quantified("!", goal.Conclusion)
	if !slices.ContainsFunc(
		variables,
		func(v *term.Term) bool { return formula.Among(v, formula.Free(goal.Assumptions...)) },
	) {
		goal.Conclusion = body
	}
	try := func(other term.Goal) bool {
		holds := g.passes(other, fewTests)
		if holds {
			goal = other
		}
		return holds
	}
	for inner := cancelled(goal.Conclusion); inner != nil && try(term.Goal{Conclusion: inner, Assumptions: goal.Assumptions}); {
		inner = cancelled(inner)
	}
	count := 0
	for _, part := range g.replaceable(goal) {
		count++
		if other := replaceAll(goal, part, placeholder(count, formula.TypeOf(part))); other.Hash() != goal.Hash() {
			try(other)
		}
	}
	if len(goal.Assumptions) > 0 && !try(term.Goal{Conclusion: goal.Conclusion}) {
		for i := len(goal.Assumptions) - 1; i >= 0; i-- {
			try(
				term.Goal{Conclusion: goal.Conclusion, Assumptions: slices.Delete(slices.Clone(goal.Assumptions), i, i+1)},
			)
		}
	}
	for _, v := range formula.Free(goal.Conclusion) {
		count++
		for _, conclusion := range apart(goal.Conclusion, v, placeholder(count, v.Type)) {
			if try(term.Goal{Conclusion: conclusion, Assumptions: goal.Assumptions}) {
				break
			}
		}
	}
	return asFormula(goal)
}

// asFormula joins the assumptions, and denies the last if the conclusion is falsity.
func asFormula(goal term.Goal) *term.Term {
	conclusion, assumed := goal.Conclusion, goal.Assumptions
	if conclusion.Is("F") && len(assumed) > 0 {
		conclusion, assumed = formula.Not(assumed[0]), assumed[1:]
		if denied, ok := formula.Negated(conclusion.Right); ok {
			conclusion = denied
		}
	}
	if len(assumed) == 0 {
		return conclusion
	}
	premise := assumed[0]
	for _, earlier := range assumed[1:] {
		premise = formula.Call("bool", `/\`, formula.Bool, earlier, premise)
	}
	return formula.Implies([]*term.Term{premise}, conclusion)
}

// cancelled returns the equation between the only arguments in which two calls differ, or nil.
func cancelled(t *term.Term) (inner *term.Term) {
	left, right, ok := t.Binary("=")
	if !ok {
		return nil
	}
	f, these := left.Strip()
	h, those := right.Strip()
	for i := 0; f.Hash() == h.Hash() && i < len(these); i++ {
		if these[i].Hash() == those[i].Hash() {
			continue
		} else if inner != nil {
			return nil
		}
		inner = formula.Equal(these[i], those[i])
	}
	return inner
}

// replaceable returns the terms that a variable might stand for, the largest first.
func (g *Guesser) replaceable(goal term.Goal) (parts []*term.Term) {
	const most = 16
	for _, t := range goal.Terms() {
		formula.Calls(t, func(part *term.Term, bound bool) {
			if !bound && part.Kind != term.Variable && !formula.IsBool(part) && !formula.Among(part, parts) {
				parts = append(parts, part)
			}
		})
	}
	whole := asFormula(goal)
	parts = slices.DeleteFunc(parts, func(part *term.Term) bool { return occurrences(part, whole) < 2 })
	slices.SortStableFunc(parts, func(a, b *term.Term) int { return b.Size() - a.Size() })
	return parts[:min(len(parts), most)]
}

func replaceAll(goal term.Goal, old, replacement *term.Term) term.Goal {
	other := term.Goal{Conclusion: formula.Replace(goal.Conclusion, old, replacement)}
	for _, assumption := range goal.Assumptions {
		other.Assumptions = append(other.Assumptions, formula.Replace(assumption, old, replacement))
	}
	return other
}

// apart returns the formulas in which another variable has two of the four or more places of one.
func apart(t, v, other *term.Term) (variants []*term.Term) {
	const least, most = 4, 6
	count := occurrences(v, t)
	for first := 0; count >= least && count <= most && first < count; first++ {
		for second := first + 1; second < count; second++ {
			place := -1
			var replace func(t *term.Term) *term.Term
			replace = func(t *term.Term) *term.Term {
				if t.Kind == term.Application {
					return term.Apply(replace(t.Left), replace(t.Right))
				}
				if t.Hash() == v.Hash() {
					if place++; place == first || place == second {
						return other
					}
				}
				return t
			}
			variants = append(variants, replace(t))
		}
	}
	return variants
}
