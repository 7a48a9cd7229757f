package proving

import (
	"math"
	"slices"
	"strings"
	"time"

	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// trimTime bounds the work on the lists of one goal's suggestions. Most take a tenth of it.
const trimTime = 2 * time.Second

// Suggestions returns the best next tactics that do something to a held goal.
func (p *Place) Suggestions(goal prover.Goal, count int) ([]*prover.Proof, error) {
	return p.suggestions(goal, count, trimTime, func(step *prover.Proof) bool { return p.isPresentable(goal, step.Tactic) })
}

// isPresentable is false of a recorded tactic that works here only by chance, or that nobody would write.
func (p *Place) isPresentable(goal prover.Goal, tactic string) bool {
	text := p.Spell(tactic, rewriter.Short)
	return !rewriter.Inlines(text) && !slices.ContainsFunc(Outline(text).Quotes, func(quote prover.Span) bool {
		return p.hasStrangers(goal, text[quote.Start:quote.End])
	})
}

// hasStrangers reports whether a quotation has a free variable whose name is nowhere in a held goal.
func (p *Place) hasStrangers(goal prover.Goal, quotation string) bool {
	hol, ok := p.s.HOL.(inquirer)
	if !ok {
		return false
	}
	quoted, err := hol.Parse(goal.Handle, quotation)
	if err != nil {
		return false // the tactic has worked, so it reads its quotation otherwise
	}
	known := map[string]bool{}
	note := func(t *term.Term) {
		if t.Kind == term.Variable {
			known[t.Name] = true
		}
	}
	for _, t := range goal.Terms() {
		t.Walk(note)
	}
	strangers := false
	quoted.Walk(func(t *term.Term) { // a binder comes before its variable
		if t.Kind == term.Abstraction {
			note(t.Left)
		}
		strangers = strangers || t.Kind == term.Variable && !known[t.Name] && !strings.HasPrefix(t.Name, "_")
	})
	return strangers
}

func (p *Place) suggestions(
	goal prover.Goal, count int, trimming time.Duration, fits func(*prover.Proof) bool,
) ([]*prover.Proof, error) {
	if err := p.s.Prepare(p.options); err != nil {
		return nil, err
	}
	all, err := p.survey().Suggest(p.s.Context(), goal, math.MaxInt)
	var steps []*prover.Proof
	for _, step := range all {
		if len(steps) < count && fits(step) {
			steps = append(steps, step)
		}
	}
	deadline := time.Now().Add(trimming)
	for i, step := range steps {
		step.Tactic = p.trim(goal, step.Tactic, deadline)
		steps[i] = p.spell(step, p.spellingOf(goal, step.Tactic))
	}
	return steps, err
}

// trim takes the theorems out of a tactic that make no difference to what it leaves.
func (p *Place) trim(goal prover.Goal, tactic string, deadline time.Time) string {
	effect := func(tactic string) uint64 {
		left := time.Until(deadline)
		if left < time.Millisecond {
			return 0
		}
		return p.effect(goal, p.Spell(tactic, rewriter.Qualified), min(time.Second, left))
	}
	whole := effect(tactic)
	same := func(shorter *prover.Proof) bool { return whole != 0 && effect(shorter.Tactic) == whole }
	return prover.Shorten(&prover.Proof{Tactic: tactic}, Outline, same).Tactic
}

// Tactics returns up to so many that do something to a held goal, as they are printed, within some time.
func (p *Place) Tactics(goal prover.Goal, count int, limit time.Duration) (tactics []string) {
	defer func(whole time.Duration) { p.options.Time = whole }(p.options.Time)
	p.options.Time = limit - limit/4
	all := func(*prover.Proof) bool { return true }
	steps, _ := p.suggestions(goal, count, min(trimTime, limit/4), all) // a search reports the failure
	for _, step := range steps {
		tactics = append(tactics, p.Styles()[0].Spell(step.Tactic))
	}
	return tactics
}

// Theorems returns the reusable names of up to so many that may help with a held goal.
func (p *Place) Theorems(goal prover.Goal, count int) []string {
	if p.s.Prepare(p.options) != nil {
		return nil // a search reports the failure
	}
	theorems, _ := p.survey().Premises(p.s.Context(), goal, count)
	return theorems
}

// Usable returns the reusable names of the theorems that a proof may use here.
func (p *Place) Usable() []string {
	if p.s.Prepare(p.options) != nil {
		return nil // a search reports the failure
	}
	return slices.DeleteFunc(
		slices.Clone(p.s.Past.Usable),
		func(name string) bool { return !p.s.Past.Library.Has(name) },
	)
}
