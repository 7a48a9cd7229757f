package prover

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/term"
)

// The techniques of the best engine, which a strategy can do without.
const (
	useRecorded   = "recorded"   // recorded tactics as they are
	useHabits     = "habits"     // ranking them by more than the predictor's score
	useHoles      = "holes"      // recorded tactics with predicted theorems in place of theirs
	useArguments  = "arguments"  // the goal's variables, and its induction theorems, as arguments
	useRepertoire = "repertoire" // standard tactics
	useMetis      = "metis"
	useSigns      = "signs"  // premise selection by more than the likeness of statements
	useValue      = "value"  // the predictor's value of a goal
	useTiming     = "timing" // more time for slow goals and late tactics
)

var techniques = []string{useRecorded, useHabits, useHoles, useArguments, useRepertoire, useMetis, useSigns, useValue, useTiming}

// option is a tactic to try on a goal.
type option struct {
	function *function
	tactic   string
	origin   string        // the recorded tactic that it is a variation of, or else itself
	prior    float64       // its share of the effort on the goal
	limit    time.Duration // after which it is late
	cost     time.Duration // what it is expected to take
	recurs   bool
}

// due is when an option's turn comes, in the time spent on its goal.
func (o option) due() float64 { return o.cost.Seconds() / o.prior }

// proposer lists the options for one goal.
type proposer struct {
	*best
	trail     trail
	tactics   []Ranked
	goal      term.Goal
	premises  *selection
	variables []variable
	lastVerb  string
	options   []option
	places    map[string]int
}

func (b *best) uses(technique string) bool { return !slices.Contains(b.Strategy.Without, technique) }

// study asks the predictor about a goal, and chooses premises.
func (b *best) study(goal term.Goal, way trail) *proposer {
	const tacticsAsked, theoremsAsked = 60, 48
	p := &proposer{best: b, goal: goal, places: make(map[string]int, 160), options: make([]option, 0, 160), lastVerb: verb(way.tactic), trail: way}
	p.tactics = b.predict(b.Predictor.Tactics, Query{Goal: goal, Limit: tacticsAsked})
	if way.tactic == "" { // asking again for each goal costs more than it brings
		b.similar = b.predict(b.Predictor.Theorems, Query{Goal: goal, Limit: theoremsAsked})
		b.guides = b.Library.guides(b.similar)
	}
	defer b.predicting(time.Now())
	p.premises, p.variables = b.Library.premises(goal, p.tactics, b.similar, b.Outline), b.Library.variables(goal)
	if !b.uses(useSigns) {
		slices.SortStableFunc(p.premises.all, func(x, y *premise) int { return cmp.Compare(y.signs[signSimilar], x.signs[signSimilar]) })
		alike := p.premises.all[:min(len(p.premises.all), theoremsAsked)]
		p.premises.ranked = [purposes][]*premise{alike, alike}
	}
	return p
}

// propose returns the options for a goal, in the order of their turns.
func (b *best) propose(goal term.Goal, way trail) []option {
	p := b.study(goal, way)
	defer b.predicting(time.Now())
	p.recorded()
	if b.uses(useMetis) && b.names.metis != "" {
		p.metis()
	}
	if b.uses(useRepertoire) {
		p.simplify()
		p.logic()
		p.forward()
		p.decide()
	}
	if b.uses(useRepertoire) && b.uses(useArguments) {
		p.split()
		p.inductions()
	}
	slices.SortStableFunc(p.options, func(x, y option) int { return cmp.Compare(x.due(), y.due()) })
	return p.options
}

// offer adds a standard tactic. One that starts with a space lacks a name that the script does not have.
func (p *proposer) offer(tactic string, prior float64, recurs bool) {
	f := p.Library.function(tactic)
	if p.uses(useHabits) {
		prior *= math.Exp(p.Library.habits.lift(p.lastVerb, f.verb) / 3)
	}
	p.add(option{function: f, tactic: tactic, origin: tactic, prior: prior, recurs: recurs})
}

// vary adds a recorded tactic, or a variation of one.
func (p *proposer) vary(c *candidate, tactic string, prior float64, recurs bool) {
	p.add(option{function: c.function, tactic: tactic, origin: c.text, prior: prior, recurs: recurs})
}

// add adds an option, or adds to its prior.
func (p *proposer) add(o option) {
	if o.tactic == "" || o.tactic[0] == ' ' || p.unavailable[o.tactic] {
		return
	}
	if p.trail.stripped && o.function.kind == proving { // which has just been tried on the same problem
		o.prior /= 3
	}
	if place, known := p.places[o.tactic]; known {
		p.options[place].prior += o.prior
		return
	}
	o.limit, o.cost = p.Strategy.TacticTime, overhead+o.function.cost
	if o.function.kind == proving { // it needs longer to get through more theorems, and seldom fails early
		o.limit = 2*o.limit/3 + o.limit*time.Duration(min(strings.Count(o.tactic, ","), 32))/14
		o.cost = 2 * o.limit / 3
	}
	p.places[o.tactic], p.options = len(p.options), append(p.options, o)
}

func (p *proposer) choose(purpose, count int, fits func(*premise) bool) (chosen []*premise) {
	for _, th := range p.premises.ranked[purpose] {
		if len(chosen) < count && fits(th) {
			chosen = append(chosen, th)
		}
	}
	return chosen
}

func (th *premise) asRewrite() string {
	if th.loops {
		return "BoundedRewrites.Once " + th.Name
	}
	return th.Name
}

// rewriting returns a list of the best theorems to rewrite with, if asked only of those that apply to the goal as it is.
func (p *proposer) rewriting(count int, applying bool) string {
	var items []string
	for _, th := range p.choose(toRewrite, count, func(th *premise) bool { return th.signs[signRewrites] > 0 || !applying && !th.loops }) {
		items = append(items, th.asRewrite())
	}
	return listOf(items)
}
