package library

import (
	"cmp"
	"math"
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
	"tacticd/prover/internal/weights"
)

// The features of a theorem at a goal.
const (
	Voted       = iota // tactics predicted for the goal name it
	alike              // its statement is like the conjecture
	namedNearby        // the proofs of similar theorems name it
	cited              // the proofs of like goals do, or name its twin
	inCompany          // proofs about one of the goal's constants name it
	Foreign            // how rare the rarest of its constants is that the goal lacks
	shares             // how rare the rarest is that the goal has
	covered            // the share of its constants that the goal has
	covering           // the share of the goal's constants that it has
	Rewrites           // it rewrites part of the goal
	specific           // and by how specific a pattern
	inFocus            // and that part is in the conclusion
	Concludes          // its conclusion is the goal's
	Mentions           // another part of it occurs in the goal
	Defines            // it defines a constant of the goal; more for a rare one
	isEquation
	loops
	unused    // it was proved shortly before, in the same script, and no proof has named it yet
	popular   // proofs often name it
	lately    // a recent proof named it
	tacit     // proofs rest on it without naming it, as they do on a simpset's theorems
	stranded  // as Foreign, but for constants that the other best theorems lack too
	companion // proofs name it beside the best theorems
	unruly
	logical
	inducts
	conditional
	size  // the log of it
	near  // it is from the script itself
	whole // the goal has all its constants
	fresh // it defines a constant of the goal that few theorems have yet
	automatic
	proved // by tactics
	features
)

// Purpose is a use of a theorem.
type Purpose int

// The purposes.
const (
	ToProve Purpose = iota
	ToRewrite
	purposes
)

var featureNames = [features]string{
	Voted:       "voted",
	alike:       "alike",
	namedNearby: "namedNearby",
	cited:       "cited",
	inCompany:   "inCompany",
	Foreign:     "foreign",
	shares:      "shares",
	covered:     "covered",
	covering:    "covering",
	Rewrites:    "rewrites",
	specific:    "specific",
	inFocus:     "inFocus",
	Concludes:   "concludes",
	Mentions:    "mentions",
	Defines:     "defines",
	isEquation:  "isEquation",
	loops:       "loops",
	unused:      "unused",
	popular:     "popular",
	lately:      "lately",
	tacit:       "tacit",
	stranded:    "stranded",
	companion:   "companion",
	unruly:      "unruly",
	logical:     "logical",
	inducts:     "inducts",
	conditional: "conditional",
	size:        "size",
	near:        "near",
	whole:       "whole",
	automatic:   "automatic",
	proved:      "proved",
	fresh:       "fresh",
}

// Models turn the features into the log-odds, up to a constant, that a proof of the goal names the
// theorem for a purpose.
var Models = [purposes]*weights.Model{
	ToProve:   weights.Load("proving", featureNames[:]),
	ToRewrite: weights.Load("rewriting", featureNames[:]),
}

// Premise is a theorem with the evidence for it at one goal.
type Premise struct {
	*Profile
	Features [features]float64
	Odds     [purposes]float64
	weighed  bool
}

// premiseFeatures are those as the scorer knows them.
var premiseFeatures = func() (all [features]score.Feature) {
	for i, name := range featureNames {
		all[i] = score.Named("premise: " + name)
	}
	return all
}()

// Describe appends its features, for a move that has no other theorem.
func (p *Premise) Describe(v score.Vector) score.Vector {
	for i, x := range p.Features {
		v = v.With(score.Value{Feature: premiseFeatures[i], X: float32(x)})
	}
	return v
}

// Selection is the choice of premises for one goal.
type Selection struct {
	l       *Library
	all     []*Premise
	nobody  Premise     // takes the evidence for theorems that cannot be used
	Present []*Constant // in the goal, the rarest first
	mass    float64     // of those
	logAll  float64
	Ranked  [purposes][]*Premise
}

const latestTheorems = 10 // are candidates whatever they say

// Evidence is what the past says of a goal.
type Evidence struct {
	Tactics []search.Ranked // that are predicted for it
	Similar []search.Ranked // theorems like the conjecture
	Cited   []search.Ranked // theorems that the proofs of like goals name
	Hints   []string        // and that the user names, which rank above all others
}

// Premises ranks so many of the theorems that might help with a goal.
func (l *Library) Premises(goal term.Goal, count int, evidence Evidence, outline func(string) tactic.Outline) *Selection {
	l.Analyse()
	l.round++
	s := &Selection{l: l, Present: l.constantsOf(goal), logAll: math.Log(float64(len(l.profiles) + 2))}
	slices.SortStableFunc(s.Present, func(a, b *Constant) int { return len(a.theorems) - len(b.theorems) })
	for _, c := range s.Present {
		c.inGoal = l.round
		s.mass += s.weight(c)
	}
	for _, predicted := range evidence.Tactics {
		for _, name := range l.Recorded(predicted.Text, outline).Theorems {
			s.of(l.profiles[name]).Features[Voted] += predicted.Score
		}
	}
	for _, th := range l.theorems[max(0, len(l.theorems)-latestTheorems):] {
		s.of(l.profiles[th.Name])
	}
	for _, th := range evidence.Cited {
		found := &s.of(l.profiles[th.Text]).Features
		found[cited] = max(found[cited], math.Sqrt(th.Score))
	}
	s.bySimilar(evidence.Similar)
	s.byConstants()
	s.byPatterns(goal)
	s.byTheBest()
	s.promote(evidence.Hints)
	for purpose := range s.Ranked {
		s.Ranked[purpose] = s.best(Purpose(purpose), count)
	}
	return s
}

func (s *Selection) of(p *Profile) *Premise {
	if p == nil {
		return &s.nobody
	}
	if p.round != s.l.round {
		p.round = s.l.round
		p.premise = &s.nobody
		if s.l.current(p) {
			p.premise = &Premise{Profile: p}
			s.all = append(s.all, p.premise)
		}
	}
	return p.premise
}

func (s *Selection) rarity(c *Constant) float64 { return (s.logAll - c.logCount) / 5 }
func (s *Selection) weight(c *Constant) float64 { return s.rarity(c)*s.rarity(c) + 1e-6 }

func (s *Selection) bySimilar(similar []search.Ranked) {
	const followed = 24
	for place, other := range similar {
		weight := 1 / math.Sqrt(float64(place+1))
		s.of(s.l.profiles[other.Text]).Features[alike] = weight
		th := s.l.byName[other.Text]
		if th == nil || place >= followed {
			continue
		}
		for _, name := range th.Named {
			s.of(s.l.profiles[name]).Features[namedNearby] += weight / math.Sqrt(float64(len(th.Named)))
		}
	}
}

func (s *Selection) byConstants() {
	const rarest, few, often = 5, 24, 0.04
	for i, c := range s.Present {
		for _, p := range c.definitions {
			found := &s.of(p).Features
			found[Defines] = max(found[Defines], s.rarity(c))
			found[fresh] = max(found[fresh], 2/float64(len(c.theorems)+1))
		}
		if i >= rarest {
			continue
		}
		for _, p := range c.theorems[max(0, len(c.theorems)-few/(i+1)):] {
			s.of(p)
		}
		for p, count := range c.company {
			if share := float64(count) / float64(c.proofs+2); share >= often {
				found := &s.of(p).Features
				found[inCompany] = max(found[inCompany], math.Sqrt(share))
			}
		}
	}
}

func (s *Selection) byPatterns(goal term.Goal) {
	s.l.eachMatch(goal, func(p *pattern, inConclusion bool) {
		found := &s.of(p.of).Features
		feature := [...]int{rewrites: specific, concludes: Concludes, mentions: Mentions}[p.role]
		found[feature] = max(found[feature], math.Log1p(float64(p.rigid)))
		if p.role == rewrites {
			found[Rewrites] = 1
			if inConclusion {
				found[inFocus] = 1
			}
		}
	})
}

// byTheBest takes a second look, at what goes with the theorems that the first has ranked highest.
func (s *Selection) byTheBest() {
	const leaders, few = 6, 6
	s.weigh()
	best := s.best(ToProve, leaders)
	for place, leader := range best {
		for _, c := range leader.constants {
			if c.nearRound != s.l.round {
				c.nearRound = s.l.round
				c.near = 0
			}
			c.near++
			if c.inGoal != s.l.round {
				for _, p := range slices.Concat(c.definitions, c.theorems[max(0, len(c.theorems)-few):]) {
					s.of(p)
				}
			}
		}
		for _, p := range leader.companions {
			if p != leader.Profile {
				s.of(p).Features[companion] += 1 / math.Sqrt(float64((place+1)*len(leader.companions)))
			}
		}
	}
	for _, p := range s.all {
		own := 0
		if slices.Contains(best, p) {
			own = 1
		}
		for _, c := range p.constants {
			if c.inGoal != s.l.round && (c.nearRound != s.l.round || c.near <= own) {
				p.Features[stranded] = max(p.Features[stranded], s.rarity(c))
			}
		}
		p.Features[companion] = math.Sqrt(p.Features[companion])
	}
	s.weigh()
}

// promote raises some theorems to the top. Among themselves they keep their order.
func (s *Selection) promote(names []string) {
	if names == nil {
		return
	}
	var promoted []*Premise
	for _, name := range names {
		if p := s.of(s.l.profiles[name]); p != &s.nobody {
			promoted = append(promoted, p)
		}
	}
	s.weigh()
	for purpose := range purposes {
		for _, leader := range s.best(purpose, 1) {
			top := leader.Odds[purpose]
			for _, p := range promoted {
				p.Odds[purpose] = top + math.Exp(p.Odds[purpose]-top)
			}
		}
	}
}

func (s *Selection) weigh() {
	for _, p := range s.all {
		if !p.weighed {
			s.describe(p)
		}
		p.weighed = true
		for purpose, model := range Models {
			p.Odds[purpose] = model.Odds(p.Features[:])
		}
	}
}

// describe adds the features that need no evidence from elsewhere.
func (s *Selection) describe(p *Premise) {
	found := &p.Features
	found[Voted] = math.Log1p(20*found[Voted]) / 3
	found[namedNearby] = math.Sqrt(found[namedNearby])
	shared, all := 0.0, 1e-6
	for _, c := range p.constants {
		all += s.weight(c)
		if c.inGoal == s.l.round {
			shared += s.weight(c)
			found[shares] = max(found[shares], s.rarity(c))
		} else {
			found[Foreign] = max(found[Foreign], s.rarity(c))
		}
	}
	found[covered] = shared / all
	found[covering] = shared / (s.mass + 1e-6)
	found[isEquation] = truth(p.Equation)
	found[loops] = truth(p.Loops)
	found[unruly] = truth(p.Unruly)
	found[logical] = truth(p.Logical)
	found[inducts] = truth(p.Inducts)
	found[conditional] = truth(p.Conditional)
	found[size] = math.Log(float64(p.Statement.Size())) / 3
	found[near] = truth(p.Near)
	found[whole] = truth(found[Foreign] == 0)
	found[automatic] = truth(p.Automatic)
	found[proved] = truth(p.Stated)
	if p.Near && !p.Automatic {
		found[unused] = truth(p.named == 0) / math.Sqrt(math.Sqrt(float64(len(s.l.theorems)-p.position)))
	}
	if p.named > 0 {
		found[popular] = math.Log1p(float64(p.named)) / 3
		found[lately] = 1 / math.Sqrt(float64(len(s.l.theorems)-p.lastNamed))
	}
	found[tacit] = math.Log(float64(max(p.depended, p.named)+1)/float64(p.named+1)) / 3
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (s *Selection) best(purpose Purpose, count int) []*Premise {
	order := func(a, b *Premise) int {
		return cmp.Or(cmp.Compare(b.Odds[purpose], a.Odds[purpose]), b.position-a.position)
	}
	best := make([]*Premise, 0, count+1)
	for _, p := range s.all {
		if len(best) < count || order(p, best[count-1]) < 0 {
			place, _ := slices.BinarySearchFunc(best, p, order)
			best = slices.Insert(best, place, p)
			best = best[:min(len(best), count)]
		}
	}
	return best
}

// Lean returns the selection without the candidates that it has not ranked, which are most of its memory.
func (s *Selection) Lean() *Selection {
	return &Selection{l: s.l, Present: s.Present, Ranked: s.Ranked}
}

// Choice returns the candidates as an example to fit a model to, given the theorems that a person chose.
func (s *Selection) Choice(chosen []string) weights.Choice {
	c := weights.Choice{Wanted: len(chosen)}
	for i, p := range s.all {
		c.Candidates = append(c.Candidates, p.Features[:])
		if slices.Contains(chosen, p.Name) {
			c.Chosen = append(c.Chosen, i)
		}
	}
	return c
}

// RankByLikeness replaces both rankings by so many theorems whose statements are like the conjecture.
func (s *Selection) RankByLikeness(count int) {
	slices.SortStableFunc(
		s.all,
		func(a, b *Premise) int { return cmp.Compare(b.Features[alike], a.Features[alike]) },
	)
	nearest := s.all[:min(len(s.all), count)]
	s.Ranked = [purposes][]*Premise{nearest, nearest}
}

// Standing says how well a theorem ranks for either purpose: from 1 for the best, down to 0.
func (s *Selection) Standing(name string) float64 {
	const hopeless = -8.0 // in log-odds, against the best
	p := s.l.profiles[name]
	if p == nil || p.round != s.l.round || !p.premise.weighed {
		return 0
	}
	gap := hopeless
	for purpose, ranked := range s.Ranked {
		gap = max(gap, p.premise.Odds[purpose]-ranked[0].Odds[purpose])
	}
	return 1 - gap/hopeless
}
