package analogy

import (
	"maps"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// Mapping says what stands in a new goal for the variables and the constants of an old one.
type Mapping struct {
	Variables map[string]*term.Term // by name
	Constants []Pair                // only those that differ
}

// Pair is an old constant with its counterpart.
type Pair struct{ Old, New *term.Term }

// Align extends a mapping to two more goals. Where they disagree with it, they decide.
func (m Mapping) Align(old, now term.Goal) Mapping {
	a := aligner{before: callsOf(old), after: callsOf(now), known: m.Constants}
	a.pair(old.Conclusion, now.Conclusion, inPlace)
	others := slices.Clone(now.Assumptions)
	for _, assumption := range old.Assumptions {
		if i := slices.IndexFunc(others, func(t *term.Term) bool { return t.Shape() == assumption.Shape() }); i >= 0 {
			a.pair(assumption, others[i], inPlace)
			others = slices.Delete(others, i, i+1)
		}
	}
	for i := 0; len(old.Assumptions) == len(now.Assumptions) && i < len(old.Assumptions); i++ {
		a.pair(old.Assumptions[i], now.Assumptions[i], byOrder)
	}
	a.pairByType()
	a.pairCalls()
	aligned := Mapping{Variables: map[string]*term.Term{}, Constants: a.constants()}
	maps.Copy(aligned.Variables, m.Variables)
	for _, v := range a.ranked() {
		if v.old.Kind == term.Variable { // the best comes last
			aligned.Variables[v.old.Name] = v.now
		}
	}
	return aligned
}

// How much it says that two terms stand at the same place, or merely come in the same order.
const (
	inPlace = 3
	byOrder = 1
)

// calls has those of a goal by their heads, each once, and the heads in their order.
type calls struct {
	heads []*term.Term
	of    map[uint64][]*term.Term // by the shape of the head
}

func callsOf(goal term.Goal) calls {
	const most = 8 // of one constant
	c := calls{of: map[uint64][]*term.Term{}}
	var visit func(t *term.Term)
	visit = func(t *term.Term) {
		head, arguments := t.Strip()
		switch known := c.of[head.Shape()]; {
		case head.Kind == term.Abstraction:
			visit(head.Right)
		case head.Kind == term.Variable, formula.IsLogical(head):
		case formula.Numeral(t) != nil:
			return
		case len(known) < most && !formula.Among(t, known):
			if c.of[head.Shape()] = append(known, t); known == nil {
				c.heads = append(c.heads, head)
			}
		}
		for _, argument := range arguments {
			visit(argument)
		}
	}
	for _, t := range goal.Terms() {
		visit(t)
	}
	return c
}

type vote struct {
	old, now *term.Term
	weight   int
}

type aligner struct {
	before, after calls
	known         []Pair
	votes         []vote
}

func (a *aligner) vote(old, now *term.Term, weight int) {
	i := slices.IndexFunc(a.votes, func(v vote) bool { return v.old.Hash() == old.Hash() && v.now.Hash() == now.Hash() })
	if i < 0 {
		a.votes = append(a.votes, vote{old, now, weight})
		return
	}
	a.votes[i].weight += weight
}

// ranked returns the votes from the worst to the best. Of equals, the earlier is the better.
func (a *aligner) ranked() []vote {
	ranked := slices.Clone(a.votes)
	slices.Reverse(ranked)
	slices.SortStableFunc(ranked, func(x, y vote) int { return x.weight - y.weight })
	return ranked
}

// mayReplace is true if one constant is only in the old goal, and the other only in the new.
func (a *aligner) mayReplace(old, now *term.Term) bool {
	return a.before.of[old.Shape()] != nil && a.after.of[old.Shape()] == nil &&
		a.after.of[now.Shape()] != nil && a.before.of[now.Shape()] == nil
}

// pair walks two terms side by side for as long as they may stand for each other.
func (a *aligner) pair(old, now *term.Term, weight int) {
	const largest = 40 // nodes that a variable may stand for
	if old.Kind == term.Variable {
		if now.Kind == term.Variable || now.Size() <= largest && formula.TypeOf(now).Hash() == old.Type.Hash() {
			a.vote(old, now, weight)
		}
		return
	}
	if old.Kind == term.Abstraction && now.Kind == term.Abstraction {
		a.pair(old.Right, now.Right, weight)
		return
	}
	head, arguments := old.Strip()
	other, others := now.Strip()
	switch {
	case head.Shape() == other.Shape() && len(arguments) == len(others):
		if head != old {
			a.pair(head, other, weight)
		}
	case a.mayReplace(head, other):
		a.vote(head, other, weight)
	case head.Is("!") && old.Right != nil && old.Right.Kind == term.Abstraction:
		a.pair(old.Right.Right, now, weight)
		return
	case other.Is("!") && now.Right != nil && now.Right.Kind == term.Abstraction:
		a.pair(old, now.Right.Right, weight)
		return
	default:
		return
	}
	a.pairArguments(arguments, others, weight)
}

// pairArguments pairs them by place, or if one function has more than the other, by type.
func (a *aligner) pairArguments(old, now []*term.Term, weight int) {
	for i, argument := range old {
		if len(old) == len(now) {
			a.pair(argument, now[i], weight)
			continue
		}
		isAlike := func(t *term.Term) bool { return t != nil && formula.TypeOf(t).Name == formula.TypeOf(argument).Name }
		if j := slices.IndexFunc(now, isAlike); j >= 0 {
			a.pair(argument, now[j], weight)
			now[j] = nil
		}
	}
}

// pairByType pairs the constants that are left over, if they have the same type or the same name.
func (a *aligner) pairByType() {
	for _, old := range a.before.heads {
		for _, now := range a.after.heads {
			if (old.Name == now.Name || old.Type.Hash() == now.Type.Hash()) && a.mayReplace(old, now) {
				a.vote(old, now, byOrder)
			}
		}
	}
}

// pairCalls pairs the calls of each function with those of its counterpart, wherever they stand.
func (a *aligner) pairCalls() {
	pairs := a.constants()
	for _, head := range a.before.heads {
		others := a.after.of[head.Shape()]
		if i := slices.IndexFunc(pairs, func(p Pair) bool { return p.Old.Shape() == head.Shape() }); i >= 0 {
			others = a.after.of[pairs[i].New.Shape()]
		}
		for i, call := range a.before.of[head.Shape()] {
			if i < len(others) {
				_, old := call.Strip()
				_, now := others[i].Strip()
				a.pairArguments(old, now, byOrder)
			}
		}
	}
}

// constants returns the best pairs in which no constant comes twice, after those that were known.
func (a *aligner) constants() []Pair {
	pairs := slices.Clone(a.known)
	for _, v := range slices.Backward(a.ranked()) {
		isTaken := func(p Pair) bool { return p.Old.Shape() == v.old.Shape() || p.New.Shape() == v.now.Shape() }
		if v.old.Kind == term.Constant && !slices.ContainsFunc(pairs, isTaken) {
			pairs = append(pairs, Pair{v.old, v.now})
		}
	}
	return pairs
}

// Word returns the text that stands for a name in a quotation. Where the quotation binds
// variables, only another name can.
func (m Mapping) Word(name string, binds bool) string {
	switch t := m.Variables[name]; {
	case t == nil:
	case t.Atom != nil && (t.Kind == term.Variable || !binds):
		return formula.Text(t)
	case !binds:
		return "(" + formula.Text(t) + ")"
	}
	for _, p := range m.Constants {
		if p.Old.Name == name {
			return formula.Text(p.New)
		}
	}
	return name
}
