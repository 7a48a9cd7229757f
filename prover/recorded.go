package prover

import (
	"cmp"
	"math"
	"slices"
)

// The hints that a recorded tactic will help with a goal.
const (
	hintPredicted = iota // the predictor ranks it
	hintScore            // the log of its score there
	hintGuided           // the proof of a theorem like the conjecture has it
	hintInTurn           // and there it comes after the tactic that left this goal
	hintFollows          // some other proof has it after that tactic
	hintLift             // its function often comes after that tactic's
	hintLately           // a recent proof has it
	hintPopular
	hintNaming    // it names theorems
	hintPremises  // how well they rank for the goal, on average
	hintStrangers // it quotes variables that the goal lacks
	hintRepeats   // it is the tactic that left this goal
	hints
)

// hintWeights turn the hints into the log-odds, up to a constant, that a person would use the tactic.
var hintWeights = [hints]float64{
	hintPredicted: -0.5,
	hintScore:     0.6,
	hintGuided:    -0.3,
	hintInTurn:    1.2,
	hintFollows:   2.2,
	hintLift:      1.0,
	hintLately:    1.7,
	hintPopular:   0.4,
	hintNaming:    -4.3,
	hintPremises:  4.6,
	hintStrangers: -2.4,
	hintRepeats:   -0.5,
}

// candidate is a recorded tactic with the evidence for it at one goal.
type candidate struct {
	*template
	text  string
	hints [hints]float64
	share float64
}

// candidates ranks the predicted tactics, and those that proofs suggest for the next step.
func (p *proposer) candidates() []*candidate {
	const kept, sharpness = 60, 0.7
	var all []*candidate
	byText := map[string]*candidate{}
	of := func(text string) *[hints]float64 {
		if byText[text] == nil {
			byText[text] = &candidate{template: p.Library.template(text, p.Outline), text: text}
			all = append(all, byText[text])
		}
		return &byText[text].hints
	}
	for _, tactic := range p.tactics {
		found := of(tactic.Text)
		found[hintPredicted], found[hintScore] = 1, math.Log(1+200*tactic.Score)
	}
	if p.uses(useHabits) {
		p.byHabits(of)
	}
	names, total := p.freeNames(), 0.0
	for _, c := range all {
		if c.share = hintWeights[hintScore] * c.hints[hintScore]; p.uses(useHabits) {
			p.describe(c, names)
		}
		c.share = math.Exp(sharpness * c.share)
	}
	slices.SortStableFunc(all, func(a, b *candidate) int { return cmp.Compare(b.share, a.share) })
	all = all[:min(len(all), kept)]
	for _, c := range all {
		total += c.share
	}
	for _, c := range all {
		c.share /= total
	}
	return all
}

func (p *proposer) byHabits(of func(string) *[hints]float64) {
	const longest = 24
	for place, guide := range p.guides {
		weight := 1 / math.Sqrt(float64(place+1))
		for i, before := range guide.Before {
			if before != p.trail.tactic && i >= longest {
				continue
			}
			found := of(guide.Tactics[i])
			found[hintGuided] = max(found[hintGuided], weight)
			found[hintInTurn] = max(found[hintInTurn], weight*truth(before == p.trail.tactic))
		}
	}
	if last := p.Library.habits.tactics[p.trail.tactic]; last != nil {
		for _, tactic := range last.followers {
			of(tactic)[hintFollows] += 1 / float64(len(last.followers)+1)
		}
	}
}

// describe adds the hints that need no evidence from elsewhere, and sums all up.
func (p *proposer) describe(c *candidate, names map[string]bool) {
	const worst = -8
	found := &c.hints
	found[hintFollows], found[hintLift] = math.Sqrt(found[hintFollows]), p.Library.habits.lift(p.lastVerb, c.function.verb)
	if h := p.Library.habits.tactics[c.text]; h != nil {
		found[hintLately], found[hintPopular] = 1/math.Sqrt(float64(len(p.Library.theorems)-h.last)), math.Log1p(float64(h.proofs))/3
	}
	for _, name := range c.theorems {
		gap := float64(worst)
		if th := p.Library.profiles[name]; th != nil && th.round == p.Library.round && th.premise.weighed {
			for purpose, ranked := range p.premises.ranked {
				gap = max(gap, th.premise.odds[purpose]-ranked[0].odds[purpose])
			}
		}
		found[hintNaming], found[hintPremises] = 1, found[hintPremises]+(1-gap/worst)/float64(len(c.theorems))
	}
	found[hintStrangers] = truth(slices.ContainsFunc(c.quoted, func(name string) bool { return !names[name] }))
	found[hintRepeats], c.share = truth(c.text == p.trail.tactic), 0
	for hint, weight := range hintWeights {
		c.share += weight * found[hint]
	}
}

func (p *proposer) freeNames() map[string]bool {
	names := map[string]bool{}
	for _, v := range p.variables {
		names[v.Name] = true
	}
	for _, c := range p.premises.present {
		names[c.name] = true
	}
	return names
}

// recorded offers the recorded tactics, as they are and varied.
func (p *proposer) recorded() {
	const asRecorded, varied, variedForms = 0.55, 0.2, 6
	var forms []*candidate
	votes := map[*candidate]float64{}
	for _, c := range p.candidates() {
		if p.uses(useRecorded) {
			p.vary(c, c.text, asRecorded*c.share, true)
		}
		if c.variable != "" && p.uses(useArguments) && !slices.ContainsFunc(p.variables, func(v variable) bool { return v.Name == c.variable }) {
			for _, v := range p.variables[:min(len(p.variables), 2)] {
				p.vary(c, c.text[:c.quote.Start]+v.Name+c.text[c.quote.End:], asRecorded*c.share/2, true)
			}
		}
		if c.hole != noHole && p.uses(useHoles) && c.function.kind != proving {
			i := slices.IndexFunc(forms, func(form *candidate) bool { return form.before == c.before && form.after == c.after })
			if i < 0 {
				i, forms = len(forms), append(forms, c)
			}
			votes[forms[i]] += c.share
		}
	}
	slices.SortStableFunc(forms, func(a, b *candidate) int { return cmp.Compare(votes[b], votes[a]) })
	for _, form := range forms[:min(len(forms), variedForms)] {
		if form.hole == listHole {
			p.vary(form, form.before+p.rewriting(3, true)+form.after, 1.4*varied*votes[form], false)
			p.vary(form, form.before+p.rewriting(7, false)+form.after, 0.7*varied*votes[form], false)
			continue
		}
		for i, th := range p.choose(toProve, 3, func(th *premise) bool { return th.signs[signConcludes]+th.signs[signMentions] > 0 }) {
			p.vary(form, form.before+th.Name, varied*votes[form]/float64(i+1), true)
		}
	}
}
