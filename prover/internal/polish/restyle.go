package polish

import (
	"regexp"
	"slices"
	"strings"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

// Restyle returns a proof as the script's author would write it, as far as check accepts that.
func (i Idiom) Restyle(found *proof.Proof, check func(*proof.Proof) bool) *proof.Proof {
	r := restyler{i, &shortener{root: proof.Clone(found), outline: i.Outline, check: check}, i.heads()}
	r.collapse(r.root)
	if !proof.Equal(r.root, found) {
		r.root = Shorten(r.root, i.Outline, check)
	}
	before := proof.Clone(r.root)
	r.root.Walk(r.reword)
	if !proof.Equal(r.root, before) {
		return Shorten(r.root, i.Outline, check)
	}
	return r.root
}

type restyler struct {
	Idiom
	*shortener
	heads []string
}

func (r restyler) call(head string, items []string) string { return head + " " + tactic.ListOf(items) }

// usual returns the script's tactic of a family, with some theorems.
func (r restyler) usual(f family, items []string) string {
	return r.call(r.heads[slices.IndexFunc(r.heads, func(head string) bool { return familyOf(head) == f })], items)
}

// endings are those that people write, the simplest first.
var endings = [][]family{
	{stripper}, {full}, {stripper, full}, {stripper, firstOrder}, {full, stripper}, {full, firstOrder},
	{stripper, full, firstOrder},
}

// ending returns steps of some families, each with all the theorems that a proof names.
func (r restyler) ending(families []family, p *proof.Proof) (ending *proof.Proof) {
	var items []string
	p.Walk(func(step *proof.Proof) {
		for _, item := range r.Idiom.theorems(step.Tactic) {
			if !slices.Contains(items, item) && !strings.HasSuffix(strings.ToLower(item), "_ind") {
				items = append(items, item)
			}
		}
	})
	for _, f := range slices.Backward(families) {
		next := &proof.Proof{Tactic: r.usual(f, items)}
		if f == firstOrder && len(items) > fewTheorems {
			next.Tactic = r.usual(f, nil)
		}
		if ending != nil {
			next.Next, next.Many = []*proof.Proof{ending}, true
		}
		ending = next
	}
	return ending
}

// collapse tries a shorter ending in place of each run of steps.
func (r restyler) collapse(step *proof.Proof) {
	steps := distinctSteps(step)
	if slices.ContainsFunc(endings, func(families []family) bool {
		return len(families) < steps && r.try(step, *r.ending(families, step))
	}) {
		return
	}
	if len(step.Next) > 1 && slices.ContainsFunc(endings, func(families []family) bool {
		after := proof.Proof{Tactic: step.Tactic, Next: []*proof.Proof{r.ending(families, step)}, Many: true}
		return len(families) < steps-1 && r.try(step, after)
	}) {
		return
	}
	for _, next := range step.Next {
		r.collapse(next)
	}
}

// distinctSteps counts equal branches once, as they are written.
func distinctSteps(p *proof.Proof) int {
	steps := 1
	for _, next := range slices.CompactFunc(slices.Clone(p.Next), proof.Equal) {
		steps += distinctSteps(next)
	}
	return steps
}

// reword puts the first better tactic that works in a step's place.
func (r restyler) reword(step *proof.Proof) {
	if text := renamed(step.Tactic, r.synonym); text != step.Tactic {
		r.tryText(step, text)
	}
	for _, text := range r.alternatives(step.Tactic) {
		if r.tryText(step, text) {
			return
		}
	}
	for _, families := range endings { // two steps in the script's words are better than one in others
		if len(families) > 1 && len(r.foreign(step.Tactic)) > 0 && len(step.Next) == 0 {
			if ending := r.ending(families, step); r.flaws(ending.Tactic)+r.flaws(ending.Next[0].Tactic) == 0 {
				r.try(step, *ending)
			}
		}
	}
}

// alternatives returns the script's tactics with a step's theorems: of any family if the step has
// a flaw, and else those of its own that the script uses much more.
func (r restyler) alternatives(text string) (texts []string) {
	const rarer = 4
	claim, own, _ := r.split(text)
	items := r.Idiom.theorems(text[len(claim):])
	if strings.Contains(strings.ToLower(own), "once_") {
		items = slices.Clone(items)
		for i, item := range items {
			if strings.Contains(item, " ") {
				item = "(" + item + ")"
			}
			items[i] = "Once " + item
		}
	}
	flaws := r.flaws(text)
	var kin, others []string
	for _, head := range r.heads {
		candidate := claim + r.call(head, items)
		isKin := familyOf(head) == familyOf(own)
		commoner := r.headUses(head) > rarer*r.headUses(own) ||
			r.headUses(own) == 0 && r.Modern && !slices.Contains(modernHeads, own)
		switch after := r.flaws(candidate); {
		case after > flaws || unspaced(head) == unspaced(own):
		case isKin && (after < flaws || commoner):
			kin = append(kin, candidate)
		case after < flaws:
			others = append(others, candidate)
		}
	}
	return append(kin, others...)
}

var annotated = regexp.MustCompile(`\((\w+) : ((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)`)

// Restate writes each claim of a proof with only the types that it needs, and each lemma as show
// prints the goal that it is.
func (Idiom) Restate(found *proof.Proof, show func(proof.Goal) string, check func(*proof.Proof) bool) *proof.Proof {
	s := &shortener{root: proof.Clone(found), check: check}
	s.root.Walk(func(step *proof.Proof) {
		binders, _, quantified := strings.Cut(step.Tactic, ". ")
		if !quantified || !strings.Contains(binders, "‘∀") {
			if claim, isLemma := step.Lemma(); isLemma && strings.HasPrefix(claim, "‘") {
				s.tryText(step, strings.Replace(step.Tactic, claim, "‘"+show(step.Next[0].Goal)+"’", 1))
			}
			return
		}
		if _, isLemma := step.Lemma(); isLemma {
			if _, body, ok := strings.Cut(show(step.Next[0].Goal), ". "); ok && binders+". "+body+"’" != step.Tactic {
				s.tryText(step, binders+". "+body+"’")
			}
		}
		bare := annotated.ReplaceAllString(binders, "$1")
		if bare == binders || s.tryText(step, bare+step.Tactic[len(binders):]) {
			return
		}
		for _, match := range slices.Backward(annotated.FindAllStringSubmatchIndex(binders, -1)) {
			s.tryText(step, step.Tactic[:match[0]]+step.Tactic[match[2]:match[3]]+step.Tactic[match[1]:])
		}
	})
	return s.root
}
