package generate

import (
	"math"
	"slices"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/analogy"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// precedent is a step of an earlier proof, with what stands here for the names of its goal.
type precedent struct {
	library.Precedent
	mapping analogy.Mapping
}

// precedents returns the steps whose goals are most like this one: any of the script's own, and for a
// conjecture also the first of its ancestors' proofs.
func (at *site) precedents() []precedent {
	const most, least = 3, 0.25
	if at.alike != nil || !at.uses(useAnalogy) {
		return at.alike
	}
	found := at.Library.Precedents(at.goal, most, least)
	if at.path.Last == "" {
		for _, th := range at.Library.Guides(at.similarTo(at.goal)) {
			if likeness := at.Library.Likeness(th.Statement, at.goal); !th.Near && th.Left != nil && likeness > least {
				found = append(found, library.Precedent{Theorem: th, Likeness: likeness})
			}
		}
	}
	at.alike = []precedent{}
	for _, p := range found {
		at.alike = append(at.alike, precedent{p, analogy.Mapping{}.Align(p.Goal(), at.goal)})
	}
	return at.alike
}

// citedByPrecedents returns the twins of the theorems that those proofs go on to name.
func (at *site) citedByPrecedents() (cited []search.Ranked) {
	for _, p := range at.precedents() {
		for distance, step := range p.Rest() {
			weight := p.Likeness * p.Likeness / math.Sqrt(float64(distance+1))
			for _, name := range at.Library.Recorded(p.Tactics[step], at.Outline).Theorems {
				cited = append(cited, search.Ranked{Text: at.Library.Twin(name, p.mapping.Constants), Score: weight})
			}
		}
	}
	return cited
}

// analogies offers to follow those proofs.
func analogies(at *site) {
	for _, p := range at.precedents() {
		at.follow("analogy", p)
	}
}

// follow offers a step of an earlier proof with the names of this goal, and as it was.
func (at *site) follow(way string, p precedent) {
	mapping := p.mapping
	features := []score.Value{
		score.Count("steps of the analogy", len(p.Rest())), score.Count("goals that it left", len(p.Left[p.Step])),
		score.Flag("closed its like", len(p.Left[p.Step]) == 0), score.Flag("first step of a proof", p.Step == 0),
		timeFeature("recorded time", p.Times[p.Step]),
	}
	features = append(features, score.Flag("likeness unknown", p.Likeness == 0), score.Is("likeness", 3*p.Likeness),
		score.Flag("just alike", p.Likeness == 1))
	var sequel []search.Guide
	for _, next := range p.Left[p.Step] {
		sequel = append(sequel, at.guide(library.Precedent{Theorem: p.Theorem, Step: next}, mapping))
	}
	was := at.Library.Recorded(p.Tactics[p.Step], at.Outline)
	for _, r := range slices.Compact([]*tactic.Recorded{at.renamed(was, mapping), was}) {
		if at.quotesStrangers(r) {
			continue
		}
		before := len(at.moves)
		at.vary(way, &candidate{Recorded: r}, r.Tactic, 0, append(slices.Clip(features),
			score.Flag("renamed", r != was), score.Count("constants that differ", len(mapping.Constants)))...)
		if len(at.moves) > before {
			at.moves[before].Origin, at.moves[before].Sequel = was.Text, sequel
		}
		way = "analogy as it was"
	}
}

// quotesStrangers is true of a tactic that takes apart a variable which the goal lacks.
func (at *site) quotesStrangers(r *tactic.Recorded) bool {
	kind := at.Library.Function(r.Tactic).Kind
	isIt := func(t *term.Term) bool { return t.Atom != nil && t.Name == r.Variable }
	return (kind == tactic.Splitting || kind == tactic.Inducting) && r.Variable != "" &&
		!slices.ContainsFunc(at.goal.Terms(), func(t *term.Term) bool { return formula.Has(t, isIt) })
}

// timeFeature is 0 for a millisecond.
func timeFeature(name string, took time.Duration) score.Value {
	return score.Is(name, math.Log(float64(took+time.Millisecond/10)/float64(time.Millisecond)))
}

// guide returns a step of an earlier proof, for whichever goal comes to stand in the place of its own.
func (s *Source) guide(p library.Precedent, mapping analogy.Mapping) search.Guide {
	return func(goal term.Goal) []search.Move {
		if p.Step < 0 {
			return nil
		}
		at := s.bareSite(goal, search.Path{})
		at.generator = recordedGenerator
		next := precedent{p, mapping}
		if old := p.Goal(); old.Conclusion != nil {
			next.mapping, next.Likeness = mapping.Align(old, goal), s.Library.Likeness(old, goal)
		}
		at.follow("next by analogy", next)
		return at.flush()
	}
}

func (s *Source) renamed(r *tactic.Recorded, mapping analogy.Mapping) *tactic.Recorded {
	twin := func(name string) string { return s.Library.Twin(name, mapping.Constants) }
	return s.Library.Recorded(r.Renamed(mapping.Word, twin), s.Outline)
}

// Adapt implements search.Source.
func (s *Source) Adapt(m search.Move, from, to term.Goal) []search.Move {
	if !s.uses(useAnalogy) {
		return nil
	}
	mapping := analogy.Mapping{}.Align(from, to)
	steps := slices.Clone(m.Tactic.Steps())
	for i, step := range steps {
		was := s.Library.Recorded(step.String(), s.Outline)
		if now := s.renamed(was, mapping); now != was {
			steps[i] = now.Tactic
		}
	}
	was := m.Text
	m.Tactic = tactic.Then(steps...)
	if m.Text, m.Theorems = m.Tactic.Print(); m.Text == was {
		return nil
	}
	m.Features = m.Features.Union(score.Vector{score.Is("renamed for a sibling", 1)})
	return []search.Move{m}
}
