// Package generate says what could be tried on a goal. There is a generator for each kind of move.
// It describes its moves by features, and never weighs them or limits their time.
package generate

import (
	"slices"
	"strconv"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/conjecture"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/refute"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// generator lists one kind of move, in stages.
type generator struct {
	name   string
	stages []stage
}

const recordedGenerator = "recorded"

// generators has them all.
var generators = []generator{
	{recordedGenerator, recordedStages},
	{"rewriting", rewritingStages},
	{"proving", provingStages},
	{"induction", inductionStages},
	{"cases", caseStages},
	{"chains", slices.Concat(chainStages, hintStages)},
	{"facts", factStages},
	{"witnesses", witnessStages},
}

// stage is a part of a generator's moves.
type stage struct {
	// request names the request on which they are listed. With none, they are listed at once.
	request string
	needs   []string            // techniques
	when    func(at *site) bool // nil if it is for any goal
	studies bool                // it draws on the predictor and the premises
	widens  bool                // it has more when it is asked again, by the site's width
	tests   bool                // it tests guesses until the site's time is up, and may find some with more
	list    func(at *site)
}

func needs(techniques ...string) []string { return techniques }

// Setting is what the generators may draw on.
type Setting struct {
	Trials  *search.Trials
	Library *library.Library
	Outline func(text string) tactic.Outline
	Without []string // techniques
	Hints   []string // theorems that the user has named
}

// Source lists the moves of one search.
type Source struct {
	Setting
	names      repertoire
	conjecture term.Goal
	stated     *library.Program // the conjecture's
	guesser    *conjecture.Guesser
	similar    []search.Ranked // theorems like the conjecture
	guides     []*library.Theorem
	tester     *refute.Tester
}

// New asks HOL4 which standard tactics the script has.
func New(setting Setting, goal proof.Goal) *Source {
	setting.Library.Forgive()
	s := newSource(setting, newRepertoire(setting.Trials, goal), goal.Goal)
	s.probeSimpset(goal)
	return s
}

func newSource(setting Setting, names repertoire, goal term.Goal) *Source {
	s := &Source{Setting: setting, names: names, conjecture: goal}
	s.tester = refute.New(s.Library.Definitions())
	var functions, news []*term.Term
	s.stated = s.Library.Program(goal)
	for _, f := range s.stated.Functions {
		functions = append(functions, f.Term)
		if f.New {
			news = append(news, f.Term)
		}
	}
	if news == nil {
		news = functions
	}
	s.guesser = conjecture.New(s.Library.Definitions(), s.tester, goal, functions, news)
	s.guesser.Names = s.Library.VariableNames
	return s
}

// Moves implements search.Source.
func (s *Source) Moves(goal term.Goal, path search.Path, until time.Time) ([]search.Move, score.Vector) {
	return s.moves(goal, path, until, true)
}

func (s *Source) moves(goal term.Goal, path search.Path, until time.Time, mayStudy bool) ([]search.Move, score.Vector) {
	if path.Risky && s.isFalse(goal, until) || hasAuxiliary(goal) && !hasAuxiliary(s.conjecture) {
		return nil, nil
	}
	defer s.Trials.Predicting(time.Now())
	at := s.site(goal, path)
	for _, g := range generators {
		for _, st := range g.stages {
			switch {
			case !s.uses(st.needs...), st.studies && !mayStudy, st.when != nil && !st.when(at):
			case st.request == "":
				at.generator = g.name
				st.list(at)
			default:
				at.request(g.name, st, 0)
			}
		}
	}
	return at.flush(), at.describeGoal().With(score.Flag("definitions only", !mayStudy))
}

// maxWidth bounds how often a stage is asked again, and so the memory of a goal.
const maxWidth = 12

// request offers to list a stage's moves.
func (at *site) request(generator string, st stage, width int) {
	m := search.Move{Generator: generator, Kind: tactic.Listing}
	const namedWidths = 2 // past which they are all much the same
	name := "request " + st.request + " " + strconv.Itoa(min(width, namedWidths))
	m.Features = m.Features.With(score.Is(name, 1), score.Count("width", width))
	m.More = func(until time.Time) ([]search.Move, bool) {
		if limit := time.Until(until); st.studies {
			at.study() // which serves the other requests too, and so is not held against this one
			until = time.Now().Add(limit)
		}
		defer at.Trials.Predicting(time.Now())
		at.generator, at.width, at.until = generator, width, until
		known := len(at.offered)
		st.list(at)
		if st.widens && len(at.offered) > known && width < maxWidth {
			at.request(generator, st, width+1)
		}
		return at.flush(), !st.tests || len(at.offered) > known || time.Now().Before(until)
	}
	at.moves = append(at.moves, m)
}

// hasAuxiliary is true of a goal in which a definition has been unfolded too far for any use.
func hasAuxiliary(goal term.Goal) bool {
	return slices.ContainsFunc(goal.Terms(), func(t *term.Term) bool { return formula.Has(t, library.IsAuxiliary) })
}

func (s *Source) isFalse(goal term.Goal, until time.Time) bool {
	const tests = 100
	return s.uses(usePruning) && s.tester.Sift(goal, tests, time.Until(until)).Sure
}

// Premises returns the names of the theorems that are likeliest to help with a goal.
func Premises(setting Setting, goal term.Goal, count int) []string {
	at := (&Source{Setting: setting}).site(goal, search.Path{})
	at.study()
	return namesOf(at.choose(library.ToRewrite, count, anyPremise))
}
