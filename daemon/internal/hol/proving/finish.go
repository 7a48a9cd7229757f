package proving

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"tacticd/prover"
	"tacticd/rewriter"
)

// Styles returns the ways of writing a proof here, the script's own first. The others are for a
// script or a library that has given a tactical or a symbol another meaning or fixity.
func (p *Place) Styles() []prover.Style {
	if p.styles != nil {
		return p.styles
	}
	manner, idiom := p.s.Source.MannerAt(p.offset), p.s.Source.Idiom()
	style := prover.Style{
		Then:      manner.Then,
		ThenFirst: manner.ThenFirst,
		Spell:     func(tactic string) string { return manner.Quoting(idiom.Spell(tactic)) },
		ByCase:    !idiom.Lists,
		Trailing:  idiom.Trailing,
		Tabs:      idiom.Tabs,
		Width:     idiom.Width,
	}
	p.styles = append(p.styles, style)
	style.Spell = manner.Quoting
	for _, pair := range [][2]string{{manner.Then, manner.ThenFirst}, {"THEN", "THEN1"}, {">>", ">-"}} {
		if len(p.styles) == 1 || pair != [2]string{manner.Then, manner.ThenFirst} {
			style.Then, style.ThenFirst = pair[0], pair[1]
			p.styles = append(p.styles, style)
		}
	}
	return p.styles
}

func (p *Place) idiom() prover.Idiom {
	own := p.s.Source.Idiom()
	return prover.Idiom{
		Modern:    p.Styles()[0].Then != "THEN",
		Names:     own.Names,
		Heads:     own.Heads,
		IsTheorem: func(name string) bool { return p.translator.IsTheorem(name, p.offset) },
		Outline:   Outline,
	}
}

// finishing is the work on one proof, in one style.
type finishing struct {
	*Place
	style prover.Style
	limit time.Duration // for a run of a variant of the proof
	open  []prover.Goal // that it is to leave, if it is an outline
}

// allowance is that limit for a proof that has taken some time.
func allowance(took time.Duration) time.Duration { return 2*took + 100*time.Millisecond }

// Finish turns a proof into text that has been checked, and reports whether it could. If asked to,
// it shortens the proof, and writes it in the script's idiom.
func (p *Place) Finish(found *Found, goal prover.Goal, searched *prover.Proof, polish bool) bool {
	for _, style := range p.Styles() {
		f := finishing{Place: p, style: style, limit: checkTime}
		took, ok := p.Closes(goal, style.Chain(p.spell(searched, rewriter.Qualified)).String(), checkTime)
		if !ok {
			continue
		}
		proof := searched
		if polish {
			f.limit = allowance(took)
			proof = f.cite(goal, byParts(goal, proof, f.shorten))
		}
		tree := f.print(goal, proof)
		if tree == nil {
			continue
		}
		if polish {
			tree = f.restyle(goal, tree)
		}
		text := style.Chain(tree).String()
		axioms, err := p.Axioms(goal, text, 0)
		if err != nil {
			found.Error = err.Error()
			continue
		}
		found.Status, found.Error = prover.Proved, ""
		found.Proof = text
		found.Steps = tree.Steps()
		found.Tree = tree
		found.Searched = searched
		found.Style = style
		found.Axioms = nil
		if len(axioms) > 0 {
			found.Axioms = &axioms
		}
		return true
	}
	return false
}

// Axioms names those beyond HOL4's own that a text's proof of a held goal rests on. The text gets
// the time of a last check, or the limit if that is more.
func (p *Place) Axioms(goal prover.Goal, text string, limit time.Duration) ([]string, error) {
	axioms, err := p.s.HOL.CheckAxioms(goal.Handle, text, max(limit, checkTime))
	if err != nil {
		return nil, fmt.Errorf("a candidate could not be checked for axioms: %w", err)
	}
	return axioms, nil
}

// byParts improves the proof of each lemma by itself, which saves running the others at each trial.
func byParts(goal prover.Goal, proof *prover.Proof, improve func(prover.Goal, *prover.Proof) *prover.Proof) *prover.Proof {
	if _, isLemma := proof.Lemma(); !isLemma {
		better := improve(goal, proof)
		better.Goal = goal
		return better
	}
	better := &prover.Proof{Goal: goal, Tactic: proof.Tactic, Many: true}
	for _, next := range proof.Next {
		better.Next = append(better.Next, byParts(next.Goal, next, improve))
	}
	return better
}

func (f finishing) proves(goal prover.Goal, printed *prover.Proof, limit time.Duration) bool {
	if f.open != nil {
		_, ok := f.leaves(goal, printed, limit)
		return ok
	}
	_, ok := f.Closes(goal, f.style.Chain(printed).String(), limit)
	return ok
}

func (f finishing) shorten(goal prover.Goal, proof *prover.Proof) *prover.Proof {
	return prover.Shorten(proof, Outline, func(candidate *prover.Proof) bool {
		return f.proves(goal, f.spell(candidate, rewriter.Qualified), f.limit)
	})
}

// cite uses a theorem that is there in place of a lemma that only says it again.
func (f finishing) cite(goal prover.Goal, proof *prover.Proof) *prover.Proof {
	const asked, limit = 4, 50 * time.Millisecond
	known := func(lemma prover.Goal) []string {
		names, _ := f.survey().Premises(f.s.Context(), lemma, asked) // without them the lemma stays
		return slices.DeleteFunc(names, func(name string) bool {
			_, same := f.Closes(lemma, "Rewrite.REWRITE_TAC ["+f.Spell(name, rewriter.Qualified)+"]", limit)
			return !same
		})
	}
	return f.idiom().Cite(proof, known, func(candidate *prover.Proof) bool {
		return f.proves(goal, f.spell(candidate, rewriter.Qualified), f.limit)
	})
}

// print returns a proof with the shortest names that pass the check, or nil.
func (f finishing) print(goal prover.Goal, proof *prover.Proof) *prover.Proof {
	for _, spelling := range []rewriter.Spelling{rewriter.Namesakes, rewriter.Short, rewriter.Qualified} {
		if tree := f.spell(proof, spelling); f.proves(goal, tree, checkTime) {
			return tree
		}
	}
	return nil
}

// restyleTime bounds the work on a long proof. Most take a twentieth of it.
const restyleTime = 4 * time.Second

func (f finishing) restyle(goal prover.Goal, printed *prover.Proof) *prover.Proof {
	idiom, deadline := f.idiom(), time.Now().Add(restyleTime)
	check := func(goal prover.Goal) func(*prover.Proof) bool {
		return func(candidate *prover.Proof) bool {
			return time.Now().Before(deadline) && f.proves(goal, candidate, f.limit)
		}
	}
	show := func(lemma prover.Goal) string {
		return onOneLine(append(f.s.HOL.Show(lemma.Handle), "")[0])
	}
	better := byParts(goal, printed, func(goal prover.Goal, part *prover.Proof) *prover.Proof {
		return f.style.Sweep(idiom.Restyle(part, check(goal)), check(goal))
	})
	deadline = time.Now().Add(restyleTime)
	better = idiom.Restate(better, show, check(goal))
	if f.style.Chain(better).String() == f.style.Chain(printed).String() || f.proves(goal, better, checkTime) {
		return better
	}
	return printed
}

// improve searches once more if a proof is long or has a flaw, and keeps the better of the two.
func (p *Place) improve(found *Found, goal prover.Goal, limit time.Duration) {
	const little = 300 * time.Millisecond
	idiom := p.idiom()
	avoid, grave := idiom.Objection(found.Tree)
	spent := time.Duration(found.Seconds * float64(time.Second))
	left := limit - spent
	if !grave {
		left = min(left/2, little+spent)
	}
	if avoid == nil || left < spent {
		return
	}
	var steps []string
	found.Searched.Walk(func(step *prover.Proof) { steps = append(steps, step.Tactic) })
	p.avoid = avoid
	if !slices.ContainsFunc(steps, avoid) { // it is only long, so another start may do better
		p.avoid = func(tactic string) bool {
			return tactic == steps[0] || "("+tactic+")" == steps[0] || avoid(tactic)
		}
	}
	outcome, err := p.prove(goal, time.Now().Add(left))
	p.avoid = nil
	found.Improving = outcome.Elapsed
	other := *found
	if err != nil || outcome.Status != prover.Proved || !p.Finish(&other, goal, outcome.Proof, true) {
		return
	}
	cost := func(f *Found) float64 {
		took, _ := p.Closes(goal, f.Proof, checkTime)
		return idiom.Cost(f.Tree, took)
	}
	if cost(&other) < cost(found) && (other.Axioms == nil || found.Axioms != nil) {
		*found = other
	}
}

func (p *Place) spell(proof *prover.Proof, spelling rewriter.Spelling) *prover.Proof {
	spelled := *proof
	if spelled.Next = nil; proof.Tactic != "" {
		spelled.Tactic = p.Spell(proof.Tactic, spelling)
	}
	for _, next := range proof.Next {
		spelled.Next = append(spelled.Next, p.spell(next, spelling))
	}
	return &spelled
}

// Spell writes a reusable tactic as it would stand here.
func (p *Place) Spell(tactic string, spelling rewriter.Spelling) string {
	p.s.Resolve(tactic)
	text, _ := p.translator.At(tactic, p.offset, spelling) // it has run, so it is visible
	return text
}

// spellingOf says how to write one step on a held goal. A name that means nearly the theorem that
// would have to be fetched is used if the step then does the same.
func (p *Place) spellingOf(goal prover.Goal, tactic string) rewriter.Spelling {
	exact, near := p.Spell(tactic, rewriter.Short), p.Spell(tactic, rewriter.Namesakes)
	if strings.Count(near, "DB.fetch") == strings.Count(exact, "DB.fetch") {
		return rewriter.Short
	}
	if effect := p.effect(goal, near, checkTime); effect == 0 || effect != p.effect(goal, exact, checkTime) {
		return rewriter.Short
	}
	return rewriter.Namesakes
}
