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
	"tacticd/rewriter"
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

// start shortens the start of a proof, and returns it as it is printed if that text does the same.
func (p *Place) start(partial *prover.Proof, style prover.Style) *prover.Proof {
	const limit = 200 * time.Millisecond
	var shorten func(step *prover.Proof) *prover.Proof
	shorten = func(step *prover.Proof) *prover.Proof {
		if step.Tactic == "" {
			return step
		}
		closes := len(step.Open()) == 0
		candidate := step
		if !closes {
			candidate = &prover.Proof{Goal: step.Goal, Tactic: step.Tactic}
		}
		effect := p.effect(step.Goal, style.Chain(p.spell(candidate, rewriter.Qualified)).String(), limit)
		shorter := prover.Shorten(candidate, Outline, func(other *prover.Proof) bool {
			return effect != 0 &&
				p.effect(step.Goal, style.Chain(p.spell(other, rewriter.Qualified)).String(), limit) == effect
		})
		for i := 0; !closes && i < len(step.Next); i++ {
			shorter.Next = append(shorter.Next, shorten(step.Next[i]))
			shorter.Many = step.Many
		}
		return shorter
	}
	shortened := shorten(partial)
	for _, spelling := range []rewriter.Spelling{rewriter.Namesakes, rewriter.Short, rewriter.Qualified} {
		tree := p.spell(shortened, spelling)
		text := "let val cheat = " + holmake.Admit + " in " + style.Chain(tree).String() + " end"
		if step := p.Try(partial.Goal, text, checkTime, "cheat"); step.Verdict == prover.Applied &&
			len(step.Left) == 0 {
			return tree
		}
	}
	return nil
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
	why := api.Suggestion{Reason: Reason(found.Result), False: found.False}
	if found.False != nil || found.Status == prover.Error {
		return why
	}
	why.Obstacles = p.obstacles(goal)
	if found.Tree != nil {
		why.Partial = found.Style.Chain(found.Tree).String()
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
	withheld := func(kind string, names []string) {
		for i, name := range names {
			names[i] = name[strings.LastIndexByte(name, '.')+1:]
		}
		if len(names) == 1 {
			obstacles = append(obstacles, fmt.Sprintf("the %s %s rests on a cheat"+remedy, kind, names[0], "it"))
		} else if len(names) > 1 {
			obstacles = append(obstacles, fmt.Sprintf("the %ss %s rest on cheats"+remedy, kind, few(names), "them"))
		}
	}
	definitions, lemmas := p.s.Past.Library.Withheld(goal, p.s.Past.Cheated)
	withheld("definition", definitions)
	if len(definitions) == 0 {
		withheld("theorem", lemmas)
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
