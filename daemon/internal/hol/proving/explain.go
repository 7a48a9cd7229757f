package proving

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
)

// Confirm implements prover.Confirmer.
func (p *Place) Confirm(c *prover.Certificate, limit time.Duration) *prover.Counterexample {
	disproved := p.s.HOL.Disprove(holmake.Disproof{
		Statement: c.Statement,
		Steps:     c.Steps,
		Terms:     c.Terms,
		Theorems:  c.Theorems,
		Oracles:   p.options.Oracles(),
		Limit:     limit,
	})
	if disproved == nil {
		return nil
	}
	found := &prover.Counterexample{Sides: onOneLine(disproved.Sides), Finite: c.Finite}
	for i, name := range disproved.Names {
		for slices.Contains(found.Names, name) { // an inner quantifier has hidden the first
			name += "'"
		}
		found.Names = append(found.Names, name)
		found.Values = append(found.Values, onOneLine(disproved.Values[i]))
	}
	return found
}

// onOneLine undoes the line breaks of HOL4's printer, which makes none inside a string.
func onOneLine(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, strings.TrimSpace(line))
	}
	return strings.Join(lines, " ")
}

// Refuted records that the goal is false.
func (f *Found) Refuted(c *prover.Counterexample) {
	values := map[string]string{}
	for i, name := range c.Names {
		values[name] = c.Values[i]
	}
	f.Status = prover.Saturated
	f.False = c
	f.Counterexample = &values
}

// Refute tests a statement, which need not be held, for some time. If it returns no counterexample,
// it says whether any test could be carried out.
func (p *Place) Refute(statement term.Goal, limit time.Duration) (_ *prover.Counterexample, tested bool) {
	if p.s.Prepare(p.options) != nil {
		return nil, false // a search reports the failure
	}
	return p.search(time.Now().Add(limit)).Refute(p.s.Context(), statement)
}

// effect identifies what a text leaves of a goal, or is 0 if it fails.
func (p *Place) effect(goal prover.Goal, text string, limit time.Duration) uint64 {
	step := p.Try(goal, text, limit)
	if step.Verdict != prover.Applied {
		return 0
	}
	effect := uint64(1)
	for _, left := range step.Left {
		effect = term.Mix(effect, left.Hash())
	}
	return effect
}

// Explain says why a search found no proof of a goal, and how far it came.
func (p *Place) Explain(goal prover.Goal, found Found) api.Suggestion {
	if found.Status == prover.Proved {
		return api.Suggestion{}
	}
	why := api.Suggestion{Reason: Reason(found.Result), False: found.False, Assuming: found.Assuming, Cheated: found.Cheated}
	if found.False != nil || found.Status == prover.Error || found.Assuming != "" {
		return why
	}
	why.Obstacles = p.obstacles(goal)
	if found.Tree != nil {
		why.Partial = found.Outline
		for _, goal := range found.Tree.Open() {
			why.Left = append(why.Left, p.Show(goal))
		}
	}
	return why
}

// Reason says how a search ended without a proof.
func Reason(r prover.Result) string {
	switch r.Status {
	case prover.Proved:
		return ""
	case prover.Timeout:
		return api.NoProofIn + strconv.FormatFloat(math.Round(10*r.TimeLimit)/10, 'f', -1, 64) + " s"
	case prover.Saturated:
		return "nothing was left to try"
	}
	return r.Error
}

// obstacles says what a search at a goal had to do without.
func (p *Place) obstacles(goal prover.Goal) (obstacles []string) {
	const remedy = ", so no proof may use %s (--allow-cheated lifts that)"
	definitions, _ := p.s.Past.Library.Withheld(goal, p.s.Past.Unrefuted())
	for i, name := range definitions {
		definitions[i] = unqualified(name)
	}
	switch {
	case p.options.AllowCheated:
	case len(definitions) == 1:
		obstacles = append(obstacles, fmt.Sprintf("the definition %s rests on a cheat"+remedy, definitions[0], "it"))
	case len(definitions) > 1:
		obstacles = append(obstacles, fmt.Sprintf("the definitions %s rest on cheats"+remedy, few(definitions), "them"))
	}
	for _, script := range slices.Backward(p.s.Past.Unlearned) {
		theory := holmake.TheoryOf(script)
		if slices.ContainsFunc(goal.Terms(), func(t *term.Term) bool { return mentions(t, theory) }) &&
			!slices.Contains(p.s.Library, script) {
			obstacles = append(
				obstacles,
				fmt.Sprintf(`the ancestor %s has not been learned: run "tacticd learn %s"`, theory, filepath.Dir(script)),
			)
		}
	}
	return obstacles
}

func mentions(t *term.Term, theory string) (found bool) {
	t.Walk(func(part *term.Term) { found = found || part.Kind == term.Constant && part.Theory == theory })
	return found
}

// few lists the first few of some names.
func few(names []string) string {
	const most = 3
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
