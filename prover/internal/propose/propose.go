// Package propose lists the moves for a goal. Each source of moves has a file of its own, and an
// entry in the table of sources.
package propose

import (
	"math"
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/conjecture"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/refute"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// The techniques, which a strategy can do without. Settings have these names.
const (
	useRecorded   = "recorded"   // recorded tactics as they are
	useUsage      = "habits"     // ranking them by more than the predictor's score
	useHoles      = "holes"      // recorded tactics with predicted theorems in place of theirs
	useArguments  = "arguments"  // the goal's variables, and its induction theorems, as arguments
	useRepertoire = "repertoire" // standard tactics
	useMetis      = "metis"
	useSecond     = "second"  // the tactics of a second predictor, for such a goal
	useFurther    = "further" // more premises and recorded tactics, for a goal that resists
	useChains     = "chains"  // conditional theorems, by which of their conditions are assumed
	useBridges    = "bridges" // stated equations, after which such a theorem fits
	useForms      = "forms"   // the one constructor that the assumptions leave for a term
	useLayers     = "layers"  // unfolding all that the script has defined without cases
	useRuns       = "runs"    // tactics that the script repeats one after the other, as one move
	usePruning    = "prune"   // dropping the goals that a test refutes
	useFeatures   = "signs"   // premise selection by more than the likeness of statements

	useDefinitions  = "definitions" // unfolding those that the goal needs; the rest below build on it
	useRecursion    = "recursion"
	useSplitting    = "splitting"
	useInstances    = "instances"
	useGeneralising = "generalising"
	useWitnesses    = "witnesses" // and measures
	useLemmas       = "lemmas"
)

// Techniques returns their names.
func Techniques() []string {
	return []string{
		useRecorded, useUsage, useHoles, useArguments, useRepertoire, useMetis, useFeatures, useFurther, useSecond,
		useChains, useBridges, useForms, useLayers, useRuns, usePruning,
		useDefinitions, useRecursion, useSplitting, useInstances, useGeneralising, useWitnesses, useLemmas,
	}
}

// source is a source of moves.
type source interface {
	// propose offers the moves that it has for the goal.
	propose(at *site)
}

// sourceFunc is a source that keeps nothing from goal to goal.
type sourceFunc func(at *site)

func (f sourceFunc) propose(at *site) { f(at) }

// entry is a source with the techniques that it needs.
type entry struct {
	source source
	needs  []string
}

// The sources that draw on the predictor and the library, and those that need only the definitions.
var (
	fromRecords = []entry{
		{sourceFunc(recordedMoves), nil},
		{sourceFunc(metisMoves), []string{useMetis}},
		{sourceFunc(simplifierMoves), []string{useRepertoire}},
		{sourceFunc(logicMoves), []string{useRepertoire}},
		{sourceFunc(forwardMoves), []string{useRepertoire}},
		{sourceFunc(chainMoves), []string{useChains}},
		{sourceFunc(layerMoves), []string{useLayers}},
		{sourceFunc(decisionMoves), []string{useRepertoire}},
		{sourceFunc(inductionMoves), []string{useRepertoire, useArguments}},
		{sourceFunc(caseMoves), []string{useRepertoire, useArguments}},
		{sourceFunc(furtherMoves), []string{useFurther}},
		{sourceFunc(secondMoves), []string{useSecond, useRecorded}},
		{sourceFunc(witnessMoves), []string{useRepertoire, useArguments}},
	}
	fromDefinitions = []entry{
		{sourceFunc(unfoldingMoves), []string{useDefinitions}},
		{sourceFunc(recursionMoves), []string{useDefinitions, useRecursion}},
		{sourceFunc(relationMoves), []string{useDefinitions, useRecursion}},
		{sourceFunc(splittingMoves), []string{useDefinitions, useSplitting}},
		{sourceFunc(instanceMoves), []string{useDefinitions, useInstances}},
		{sourceFunc(generalisationMoves), []string{useDefinitions, useGeneralising}},
		{sourceFunc(testedWitnessMoves), []string{useDefinitions, useWitnesses}},
		{sourceFunc(terminationMoves), []string{useDefinitions, useWitnesses}},
	}
)

// chosen returns the sources that the strategy does not do without.
func (p *Proposer) chosen(entries []entry) (sources []source) {
	for _, e := range entries {
		if !slices.ContainsFunc(e.needs, func(technique string) bool { return !p.uses(technique) }) {
			sources = append(sources, e.source)
		}
	}
	return sources
}

// Setting is what the sources may draw on.
type Setting struct {
	Trials     *search.Trials
	Library    *library.Library
	Outline    func(text string) tactic.Outline
	TacticTime time.Duration
	Without    []string // techniques
}

// Proposer lists the moves of one search.
type Proposer struct {
	Setting
	names           repertoire
	conjecture      term.Goal
	sources         []source
	fromDefinitions []source         // which are among those
	stated          *library.Program // the conjecture's
	guesser         *conjecture.Guesser
	similar         []search.Ranked // theorems like the conjecture
	guides          []*library.Theorem
	tester          *refute.Tester
}

// New asks HOL4 which standard tactics the script has.
func New(setting Setting, goal proof.Goal) *Proposer {
	return newProposer(setting, newRepertoire(setting.Trials, goal), goal.Goal)
}

func newProposer(setting Setting, names repertoire, goal term.Goal) *Proposer {
	p := &Proposer{Setting: setting, names: names, conjecture: goal}
	p.tester = refute.New(p.Library.Definitions())
	var functions, news []*term.Term
	p.stated = p.Library.Program(goal)
	for _, f := range p.stated.Functions {
		if functions = append(functions, f.Term); f.New {
			news = append(news, f.Term)
		}
	}
	if news == nil {
		news = functions
	}
	p.guesser = conjecture.New(p.Library.Definitions(), p.tester, goal, functions, news)
	p.fromDefinitions = p.chosen(fromDefinitions)
	p.sources = append(p.chosen(fromRecords), p.fromDefinitions...)
	return p
}

func (s *Setting) uses(technique string) bool { return !slices.Contains(s.Without, technique) }

// site is a goal with what has been found out about it, and the moves so far.
type site struct {
	*Proposer
	goal      term.Goal
	path      search.Path
	lastVerb  string
	predicted []search.Ranked // tactics
	premises  *library.Selection
	variables []library.Variable
	program   *library.Program
	blocked   []blocker
	share     float64 // of their priors that the moves from definitions get
	moves     []search.Move
	places    map[string]int // of the moves, by their texts
	offered   map[string]int // likewise for those that were listed before
}

const (
	tacticsAsked  = 60
	theoremsAsked = 48
	usualMoves    = 160 // for one goal
)

// site looks at a goal's definitions.
func (p *Proposer) site(goal term.Goal, path search.Path) *site {
	at := &site{Proposer: p, goal: goal, path: path, lastVerb: tactic.Verb(path.Last)}
	at.program = p.Library.Program(term.Goal{Conclusion: goal.Conclusion, Assumptions: at.working()[1:]})
	at.blocked = at.blockers()
	return at
}

// study asks the predictor about a goal, and chooses premises.
func (p *Proposer) study(goal term.Goal, path search.Path) *site {
	at := p.site(goal, path)
	t := p.Trials
	at.predicted = t.Predict(t.Predictor.Tactics, search.Query{Goal: goal, Limit: tacticsAsked})
	if path.Last == "" { // asking again for each goal costs more than it brings
		p.similar = t.Predict(t.Predictor.Theorems, search.Query{Goal: goal, Limit: theoremsAsked})
		p.guides = p.Library.Guides(p.similar)
	}
	defer t.Predicting(time.Now())
	at.premises = p.Library.Premises(goal, at.predicted, p.similar, p.Outline)
	at.variables = p.Library.Variables(goal)
	if !p.uses(useFeatures) {
		at.premises.RankByLikeness(theoremsAsked)
	}
	return at
}

// Moves implements search.Proposer.
func (p *Proposer) Moves(goal term.Goal, path search.Path) []search.Move {
	if path.Risky && p.isFalse(goal) || hasAuxiliary(goal) && !hasAuxiliary(p.conjecture) {
		return nil
	}
	at := p.study(goal, path)
	at.premises = at.premises.Lean() // the moves that are listed later hold on to it
	defer p.Trials.Predicting(time.Now())
	const least, most = 0.12, 0.5 // for a goal with none of the user's own constants, and with only those
	at.share = least + (most-least)*at.program.Own*at.program.Own
	if !at.program.Recurses() && at.program.Relations == nil { // the recorded tactics unfold such definitions too
		at.share /= 2
	}
	at.moves = make([]search.Move, 0, usualMoves)
	return at.movesFrom(p.sources)
}

// EntryCost implements search.Proposer. Most of it goes to predictions.
func (*Proposer) EntryCost() time.Duration { return 12 * time.Millisecond }

func (at *site) movesFrom(sources []source) []search.Move {
	at.places = make(map[string]int, cap(at.moves))
	for _, s := range sources {
		s.propose(at)
	}
	return at.moves
}

// hasAuxiliary is true of a goal in which a definition has been unfolded too far for any use.
func hasAuxiliary(goal term.Goal) bool {
	return slices.ContainsFunc(goal.Terms(), func(t *term.Term) bool { return formula.Has(t, library.IsAuxiliary) })
}

// isFalse runs the tests that cost a small part of what the goal's first tactics would.
func (p *Proposer) isFalse(goal term.Goal) bool {
	const tests, limit = 100, time.Millisecond / 3
	return p.uses(usePruning) && p.tester.Sift(goal, tests, limit).Sure
}

// Premises returns the names of the theorems that are likeliest to help with a goal.
func Premises(setting Setting, goal term.Goal, count int) []string {
	at := (&Proposer{Setting: setting}).study(goal, search.Path{})
	return namesOf(at.choose(library.ToRewrite, count, anyPremise))
}

// offer adds a standard tactic, unless the script lacks it.
func (at *site) offer(t tactic.Tactic, prior float64) { at.offerFor(t, prior, 0) }

// offerFor is offer for one that needs more than the usual time.
func (at *site) offerFor(t tactic.Tactic, prior float64, limit time.Duration) {
	if t.IsZero() {
		return
	}
	if at.uses(useUsage) {
		const damping = 3 // the counts are of people's proofs, in which these tactics play another part
		prior *= math.Exp(at.Library.Lift(at.lastVerb, at.Library.Function(t).Verb) / damping)
	}
	m := search.Move{Tactic: t, Prior: prior, Limit: limit}
	m.Text, m.Theorems = t.Print()
	m.Origin = m.Text
	m.Recurs = m.Theorems == nil || len(m.Theorems.Items) == 0
	at.add(m)
}

// later adds moves that are listed only when their turn comes.
func (at *site) later(prior float64, cost time.Duration, list func(at *site)) {
	sketch := *at
	sketch.moves = nil
	at.moves = append(at.moves, search.Move{Prior: prior, Cost: cost, Later: func() []search.Move {
		sketch.moves, sketch.offered, sketch.places = nil, sketch.places, map[string]int{}
		list(&sketch)
		return sketch.moves
	}})
}

// plainTime is how many times the usual limit the simplifier gets with no theorems. It seldom loops
// then, and what it takes tells the search how slow the goal is.
const plainTime = 6

// add adds a move, or adds to its prior.
func (at *site) add(m search.Move) {
	if _, earlier := at.offered[m.Text]; earlier || at.Trials.Unavailable(m.Text) {
		return
	}
	f := at.Library.Function(m.Tactic)
	if at.path.Stripped && f.Kind == tactic.Proving { // which has just been tried on the same problem
		m.Prior /= 3
	}
	if place, known := at.places[m.Text]; known {
		at.moves[place].Prior += m.Prior
		at.moves[place].Retries = max(at.moves[place].Retries, m.Retries)
		at.moves[place].Limit = max(at.moves[place].Limit, m.Limit)
		return
	}
	m.Kind = f.Kind
	m.Usual = &f.Usual
	steps := m.Tactic.Steps()
	m.Simplifies = at.Library.Function(steps[len(steps)-1]).Kind == tactic.Simplifying
	usual, asked := at.usualTime(), m.Limit
	m.Limit = max(m.Limit, usual)
	if m.Kind == tactic.Simplifying && m.Theorems != nil && len(m.Theorems.Items) == 0 {
		m.Limit = max(m.Limit, plainTime*usual)
	}
	m.Cost = search.Overhead + f.Usual
	if f.Kind == tactic.Proving {
		m.Limit = provingTime(usual, m.Theorems)
		m.Cost = 2 * m.Limit / 3 // it seldom fails early
		m.Limit = max(m.Limit, asked)
	}
	at.places[m.Text] = len(at.moves)
	at.moves = append(at.moves, m)
}

// usualTime is a tactic's limit, which grows with the goal's size to three times the strategy's.
func (at *site) usualTime() time.Duration {
	const doubling = 150 // nodes
	return at.TacticTime * time.Duration(doubling+min(at.goal.Size(), 2*doubling)) / doubling
}

// provingTime gives a first-order prover longer the more theorems it has to get through: from two
// thirds of the usual time to three times that time.
func provingTime(usual time.Duration, theorems *tactic.List) time.Duration {
	limit := 2 * usual / 3
	if theorems != nil && len(theorems.Items) > 1 {
		limit += usual * time.Duration(min(len(theorems.Items)-1, 32)) / 14
	}
	return limit
}

func (at *site) has(fits func(name string) bool) bool {
	return slices.ContainsFunc(at.premises.Present, func(c *library.Constant) bool { return fits(c.Name) })
}

// hasAny reports whether the goal has one of some constants.
func (at *site) hasAny(names ...string) bool {
	return at.has(func(name string) bool { return slices.Contains(names, name) })
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
