package search

import (
	"math"
	"slices"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/score"
)

// The features that every goal gets as soon as a move leaves it. Most such goals are never worked
// on, so these take next to no time: the goals of a search share their terms, and each is looked at once.

// content identifies a goal, whatever the order of its assumptions.
func content(goal term.Goal) uint64 {
	var sum uint64
	for _, assumption := range goal.Assumptions {
		sum += assumption.Hash()
	}
	return term.Mix(goal.Conclusion.Hash(), sum)
}

// form is like content, whatever the names of the goal's variables.
func form(goal term.Goal) uint64 {
	var variables []uint64
	var hash func(t *term.Term) uint64
	hash = func(t *term.Term) uint64 {
		switch t.Kind {
		case term.Constant:
			return t.Hash()
		case term.Variable:
			i := slices.Index(variables, t.Hash())
			if i < 0 {
				i = len(variables)
				variables = append(variables, t.Hash())
			}
			return term.Mix(uint64(i), t.Type.Hash())
		}
		return term.Mix(hash(t.Left), hash(t.Right)+uint64(t.Kind))
	}
	conclusion := hash(goal.Conclusion)
	var sum uint64
	for _, assumption := range goal.Assumptions {
		sum += hash(assumption)
	}
	return term.Mix(conclusion, sum)
}

// connectives are the constants that features name. They are those of logic and of simple sums.
var connectives = []string{"!", "?", "==>", `/\`, `\/`, "~", "=", "F", "COND", "LET", "UNCURRY", "<", "<=", "+", "-", "*", "IN", "CASE"}

func connective(t *term.Term) int {
	if t.Kind != term.Constant {
		return -1
	}
	if strings.HasSuffix(t.Name, "_CASE") {
		return len(connectives) - 1
	}
	return slices.Index(connectives, t.Name)
}

func perConnective(prefix string) (features []score.Feature) {
	for _, name := range connectives {
		features = append(features, score.Named(prefix+name))
	}
	return features
}

var (
	concludes   = perConnective("concludes ")
	atCore      = perConnective("at its core ")
	inGoal      = perConnective("conclusion has ")
	assumed     = perConnective("assumptions have ")
	lastAssumed = perConnective("last assumed ")
)

// gist is what a formula, or several, are made of.
type gist struct {
	connectives uint32
	atoms       atoms
	constants   formula.Sketch
	variables   formula.Sketch // free or bound
	calls       formula.Sketch // of constants other than connectives, with their arguments
	shapes      formula.Sketch // of those calls
}

func (g *gist) join(other *gist) {
	g.connectives |= other.connectives
	g.atoms[0].Join(&other.atoms[0])
	g.atoms[1].Join(&other.atoms[1])
	g.constants.Join(&other.constants)
	g.variables.Join(&other.variables)
	g.calls.Join(&other.calls)
	g.shapes.Join(&other.shapes)
}

func (g *gist) visit(t *term.Term) {
	head := t
	for ; head.Kind == term.Application; head = head.Left {
		g.visit(head.Right)
	}
	switch i := connective(head); {
	case head.Kind == term.Abstraction:
		g.visit(head.Right)
	case head.Kind == term.Variable:
		g.variables.Add(head.Hash())
	case i >= 0:
		g.connectives |= 1 << i
	default:
		g.constants.Add(head.Shape())
		if t != head {
			g.calls.Add(t.Hash())
			g.shapes.Add(t.Shape())
		}
	}
}

// gists remembers those of formulas.
type gists map[uint64]*gist

func (known gists) of(formulas ...*term.Term) (all gist) {
	for _, t := range formulas {
		g := known[t.Hash()]
		if g == nil {
			g = &gist{}
			g.visit(t)
			g.atoms.visit(t, 0)
			known[t.Hash()] = g
		}
		all.join(g)
	}
	return all
}

func logSize(size int) float64 {
	const usual = 30 // nodes
	return math.Log(float64(size+1) / usual)
}

// describe returns the features of a goal by itself, and of the way to it.
func (known gists) describe(goal term.Goal, path Path) score.Vector {
	wanted, given := known.of(goal.Conclusion), known.of(goal.Assumptions...)
	var quantified, equations int
	for _, t := range goal.Assumptions {
		switch head := formula.Head(t); {
		case head.Is("!"), head.Is("==>"):
			quantified++
		case head.Is("="):
			equations++
		}
	}
	const room = 64
	v := make(score.Vector, 0, room).With(
		score.Is("goal", 1),
		score.Is("size", logSize(goal.Size())),
		score.Is("size of conclusion", logSize(goal.Conclusion.Size())),
		score.Count("assumptions", len(goal.Assumptions)),
		score.Flag("no assumption", len(goal.Assumptions) == 0),
		score.Count("assumed rules", quantified),
		score.Count("assumed equations", equations),
		score.Count("constants", wanted.constants.Size()),
		score.Count("constants not assumed", wanted.constants.Beyond(&given.constants)),
		score.Count("constants only assumed", given.constants.Beyond(&wanted.constants)),
		score.Count("variables", wanted.variables.Size()),
		score.Count("variables not assumed", wanted.variables.Beyond(&given.variables)),
		score.Count("calls not assumed", wanted.calls.Beyond(&given.calls)),
		score.Count("shapes not assumed", wanted.shapes.Beyond(&given.shapes)),
		score.Count("calls", wanted.calls.Size()),
		score.Count("depth", path.Depth),
		score.Count("splits", path.Splits),
		score.Flag("conjecture", path.Depth == 0),
		score.Flag("stripped", path.Stripped),
		score.Flag("simplified", path.Simplified),
		score.Flag("inducted", path.Inducted),
		score.Flag("risky", path.Risky),
	)
	head := func(features []score.Feature, t *term.Term) {
		if i := connective(formula.Head(t)); i >= 0 {
			v = append(v, score.Value{Feature: features[i], X: 1})
		}
	}
	core := formula.Core(goal.Conclusion)
	head(concludes, goal.Conclusion)
	head(atCore, core)
	if len(goal.Assumptions) > 0 {
		head(lastAssumed, goal.Assumptions[0])
	}
	if left, right, ok := core.Binary("="); ok {
		v = v.With(
			score.Flag("equivalence", formula.IsBool(left)),
			score.Flag("sides alike", formula.Head(left).Hash() == formula.Head(right).Hash()),
		)
	}
	for i := range connectives {
		if wanted.connectives&(1<<i) != 0 {
			v = append(v, score.Value{Feature: inGoal[i], X: 1})
		}
		if given.connectives&(1<<i) != 0 {
			v = append(v, score.Value{Feature: assumed[i], X: 1})
		}
	}
	return v
}

// change returns the features of what a move has made of one goal in another.
func (known gists) change(from, to term.Goal) score.Vector {
	before, after := known.of(from.Terms()...), known.of(to.Terms()...)
	wanted, nowWanted := known.of(from.Conclusion), known.of(to.Conclusion)
	gained := len(formula.Without(to.Assumptions, from.Assumptions))
	_, rest, implies := to.Conclusion.Binary("==>")
	keeps := to.Conclusion.Hash() == from.Conclusion.Hash()
	return score.Vector{}.With(
		score.Is("growth", logSize(to.Size())-logSize(from.Size())),
		score.Is("growth of conclusion", logSize(to.Conclusion.Size())-logSize(from.Conclusion.Size())),
		score.Flag("same conclusion", keeps),
		score.Flag("same conclusion, nothing gained", keeps && gained == 0),
		score.Flag("same conclusion under a fact", implies && rest.Hash() == from.Conclusion.Hash()),
		score.Flag("same core", formula.Core(to.Conclusion).Hash() == formula.Core(from.Conclusion).Hash()),
		score.Count("assumptions gained", gained),
		score.Count("assumptions lost", len(from.Assumptions)+gained-len(to.Assumptions)),
		score.Count("constants gained", after.constants.Beyond(&before.constants)),
		score.Count("constants lost", before.constants.Beyond(&after.constants)),
		score.Count("constants lost from conclusion", wanted.constants.Beyond(&nowWanted.constants)),
		score.Count("variables gained", after.variables.Beyond(&before.variables)),
		score.Count("variables lost", before.variables.Beyond(&after.variables)),
		score.Count("calls gained", after.calls.Beyond(&before.calls)),
		score.Count("calls lost", before.calls.Beyond(&after.calls)),
	)
}
