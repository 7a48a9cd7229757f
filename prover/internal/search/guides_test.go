package search

import (
	"slices"
	"testing"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/tactic"
)

// guided has more first moves than its table: some that only the conjecture is offered.
type guided struct {
	*table
	first []Move
}

func (g *guided) Moves(goal term.Goal, path Path, until time.Time) ([]Move, score.Vector) {
	moves, _ := g.table.Moves(goal, path, until)
	if path.Depth == 0 {
		moves = append(moves, g.first...)
	}
	return moves, nil
}

func step(text string, next ...Move) Move {
	m := Move{Text: text, Origin: text, Features: score.Vector{score.Is("test odds", -1)}}
	for _, later := range next {
		m.Sequel = append(m.Sequel, func(term.Goal) []Move { return []Move{later} })
	}
	return m
}

func TestAGuideIsFollowed(t *testing.T) {
	proof := step("split", step("left", step("end")), step("right"))
	for name, leads := range map[string]map[string]string{
		"as it is":                       {"root split": "x y", "x left": "z", "z end": "", "y right": ""},
		"though another move was first":  {"root a": "x y", "root split": "x y", "x left": "z", "z end": "", "y right": ""},
		"past a step that is not needed": {"root split": "x y", "x end": "", "y right": ""},
		"though a case has come":         {"root split": "x w y", "x left": "z", "z end": "", "w a": "", "y right": ""},
	} {
		g := &guided{&table{odds: map[string]float64{"a": 1}, leads: leads}, []Move{proof}}
		trials := g.trials(t.Context())
		if found := Best(trials, g, nil, named("root")); found == nil {
			t.Errorf("%s: no proof after %q", name, g.tried)
		}
	}
}

func TestARequestThatRunsOutOfTimeComesBackWithMore(t *testing.T) {
	var limits []time.Duration
	request := Move{Kind: tactic.Listing, More: func(until time.Time) ([]Move, bool) {
		if limits = append(limits, time.Until(until)); len(limits) < 4 {
			return nil, false
		}
		return []Move{step("found")}, true
	}}
	g := &guided{&table{odds: map[string]float64{"a": 1}, leads: map[string]string{"root found": ""}}, []Move{request}}
	if found := Best(g.trials(t.Context()), g, nil, named("root")); found == nil || slices.Max(limits) <= 3*g.limits[0] {
		t.Errorf("%+v with limits of %v", found, limits)
	}
}
