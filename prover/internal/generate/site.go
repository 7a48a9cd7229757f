package generate

import (
	"slices"
	"strings"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// site is a goal with what has been found out about it, and the moves so far.
type site struct {
	*Source
	goal      term.Goal
	path      search.Path
	lastVerb  string
	working   []*term.Term // the conclusion, and the assumptions that are not lemmas
	constants map[string]bool
	variables []library.Variable
	program   *library.Program
	blocked   []blocker
	rules     ruleCounts
	alike     []precedent // nil until they are asked for
	ready     [2]int      // calls of new functions that nothing blocks: in the conclusion, and assumed

	// For a goal that is only foreseen, these are the steps that lead to it, and the variables of the
	// assumptions that it will have.
	before []tactic.Tactic
	fixed  []*term.Term

	// These are there once the goal has been studied.
	candidates []*candidate
	premises   *library.Selection
	standings  map[string]standing
	restudied  int // the width at which they are next chosen anew

	generator string    // that is listing
	width     int       // how often its stage has been asked before
	until     time.Time // when its tests must end
	moves     []search.Move
	offered   map[string]bool // their texts
	ranks     map[string]int  // how many there are of each way
}

func (s *Source) bareSite(goal term.Goal, path search.Path) *site {
	at := &site{Source: s, goal: goal, path: path, lastVerb: tactic.Verb(path.Last)}
	at.constants, at.offered, at.ranks = map[string]bool{}, map[string]bool{}, map[string]int{}
	return at
}

// site looks at a goal's definitions.
func (s *Source) site(goal term.Goal, path search.Path) *site {
	at := s.bareSite(goal, path)
	for _, t := range goal.Terms() {
		t.Walk(func(part *term.Term) {
			if part.Kind == term.Constant {
				at.constants[part.Name] = true
			}
		})
		if t == goal.Conclusion || !isQuantified(t) || formula.Free(t) != nil {
			at.working = append(at.working, t)
		}
	}
	at.program = s.Library.Program(term.Goal{Conclusion: goal.Conclusion, Assumptions: at.working[1:]})
	at.variables = s.Library.Variables(goal)
	at.blocked, at.rules = at.blockers(), at.countRules()
	return at
}

const (
	tacticsAsked   = 60
	theoremsAsked  = 48
	premisesRanked = 64 // twice the longest list that a first request takes
)

// study asks the predictor about the goal, and chooses premises, unless that has been done.
func (at *site) study() {
	if at.premises == nil {
		at.rank(premisesRanked, at.predict(tacticsAsked), at.similarTo(at.goal))
		at.premises = at.premises.Lean() // the requests hold on to it
	}
}

// restudy has theorems fetched for this goal, and not for the conjecture, and more of them each time.
func (at *site) restudy() {
	if at.width == at.restudied {
		at.restudied = 2*at.restudied + 1
		times := at.width + 2
		at.rank(times*premisesRanked, at.predict(tacticsAsked), at.theoremsLike(at.goal, times*theoremsAsked/2))
		at.premises = at.premises.Lean()
	}
}

func (at *site) predict(count int) []search.Ranked {
	return at.Trials.Predict(at.Trials.Predictor.Tactics, search.Query{Goal: at.goal, Limit: count})
}

// similarTo returns the theorems like the conjecture. Asking again for each goal costs more than it
// brings, until that resists.
func (at *site) similarTo(goal term.Goal) []search.Ranked {
	if at.guides == nil || at.path.Last == "" {
		if at.path.Last != "" {
			goal = at.conjecture
		}
		at.similar = at.theoremsLike(goal, theoremsAsked)
		at.guides = append([]*library.Theorem{}, at.Library.Guides(at.similar)...)
	}
	return at.similar
}

func (at *site) theoremsLike(goal term.Goal, count int) []search.Ranked {
	return at.Trials.Predict(at.Trials.Predictor.Theorems, search.Query{Goal: goal, Limit: count})
}

// rank chooses the recorded tactics, and so many premises.
func (at *site) rank(count int, predicted, similar []search.Ranked) {
	defer at.Trials.Predicting(time.Now())
	evidence := library.Evidence{Tactics: predicted, Similar: similar, Cited: at.citedByPrecedents(), Hints: at.Hints}
	at.premises = at.Library.Premises(at.goal, count, evidence, at.Outline)
	if !at.uses(useFeatures) {
		at.premises.RankByLikeness(theoremsAsked)
	}
	at.standings = standingsOf(at.premises)
	at.candidates = at.rankRecorded(predicted)
}

// describeGoal returns what only the generators know of the goal.
func (at *site) describeGoal() score.Vector {
	var own, known, recursive, looping int
	for _, f := range at.program.Functions {
		if f.Depth == 0 {
			own += count(f.New)
			known += count(f.Known)
			recursive += count(f.Recursive && f.New)
			looping += count(f.Loops)
		}
	}
	v := score.Vector{}.With(
		score.Is("own definitions", at.program.Own),
		score.Count("functions", len(at.program.Functions)),
		score.Count("new functions", own),
		score.Count("functions with lemmas", known),
		score.Count("recursive functions", recursive),
		score.Count("looping functions", looping),
		score.Count("relations", len(at.program.Relations)),
		score.Count("clauses", at.program.Clauses()),
		score.Count("blockers", len(at.blocked)),
		score.Count("calls ready to unfold", at.ready[0]),
		score.Count("assumed calls ready to unfold", at.ready[1]),
		score.Count("lemmas assumed", len(at.goal.Assumptions)+1-len(at.working)),
		score.Count("assumed rules that conclude", at.rules.concluding),
		score.Count("assumed rules begun", at.rules.begun),
		score.Count("assumed rules met", at.rules.met),
		score.Flag("invertible", slices.ContainsFunc(at.goal.Assumptions, at.isInvertible)),
		score.Flag("propositional", isPropositional(at.goal.Conclusion)),
		verbFeature("last", at.lastVerb),
	)
	if at.blocked != nil {
		v = v.With(score.Flag("blocked by a bound term", at.blocked[0].bound),
			score.Flag("blocked by a variable", at.blocked[0].Kind == term.Variable),
			score.Flag("blocked halfway", at.blocked[0].begun))
	}
	return v
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func truth(holds bool) float64 { return float64(count(holds)) }

// has reports whether the goal has one of some constants.
func (at *site) has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return at.constants[name] })
}

func (at *site) hasOne(fits func(name string) bool) bool {
	for name := range at.constants {
		if fits(name) {
			return true
		}
	}
	return false
}

func (at *site) hasCases() bool {
	return at.hasOne(func(name string) bool { return name == "COND" || strings.HasSuffix(name, "_CASE") })
}

func (at *site) assumes() bool { return len(at.goal.Assumptions) > 0 }

func isQuantified(t *term.Term) bool { return formula.Head(t).Is("!") }

func quoted(t *term.Term) tactic.Argument { return tactic.Term(formula.Text(t)) }
