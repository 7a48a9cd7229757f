package prover

import (
	"cmp"
	"math"
	"slices"

	"tacticd/holmake/term"
)

// The signs that a theorem will help with a goal.
const (
	signVoted      = iota // tactics predicted for the goal name it
	signSimilar           // its statement is like the conjecture
	signNamed             // the proofs of similar theorems name it
	signCompany           // proofs about one of the goal's constants name it
	signAlien             // how rare the rarest of its constants is that the goal lacks
	signShared            // how rare the rarest is that the goal has
	signCovered           // the share of its constants that the goal has
	signCovering          // the share of the goal's constants that it has
	signRewrites          // it rewrites part of the goal
	signSpecific          // and by how specific a pattern
	signInFocus           // and that part is in the conclusion
	signConcludes         // its conclusion is the goal's
	signMentions          // another part of it occurs in the goal
	signDefinition        // it defines a constant of the goal; more for a rare one
	signEquation
	signLoops
	signUnused    // it was proved shortly before, in the same script, and no proof has named it yet
	signPopular   // proofs often name it
	signLately    // a recent proof named it
	signTacit     // proofs rest on it without naming it, as they do on a simpset's theorems
	signStranded  // as signAlien, but for constants that the other best theorems lack too
	signCompanion // proofs name it beside the best theorems
	signs
)

// The uses of a theorem.
const (
	toProve = iota
	toRewrite
	purposes
)

// signWeights turn the signs into the log-odds, up to a constant, that a proof of the goal names the theorem for a purpose.
var signWeights = [signs][purposes]float64{
	signVoted:      {1.3, 1.8},
	signSimilar:    {0.2, -0.1},
	signNamed:      {0.3, -0.1},
	signCompany:    {0.6, 0.5},
	signAlien:      {-0.6, -0.4},
	signShared:     {1.7, 1.6},
	signCovered:    {0.3, 0.2},
	signCovering:   {1.6, 1.5},
	signRewrites:   {-0.7, -0.4},
	signSpecific:   {1.0, 1.0},
	signInFocus:    {0.7, 0.9},
	signConcludes:  {0.9, 0.9},
	signMentions:   {0.3, 0.3},
	signDefinition: {0.3, 0.5},
	signEquation:   {0.1, 0.6},
	signLoops:      {-0.9, -0.8},
	signUnused:     {2.1, 2.4},
	signPopular:    {0.9, 0.9},
	signLately:     {1.3, 1.4},
	signTacit:      {-0.2, 0},
	signStranded:   {-1.1, -0.9},
	signCompanion:  {0.6, 0.6},
}

// premise is a theorem with the evidence for it at one goal.
type premise struct {
	*profile
	signs   [signs]float64
	odds    [purposes]float64
	weighed bool
}

// selection is the choice of premises for one goal.
type selection struct {
	*Library
	all     []*premise
	nobody  premise     // takes the evidence for theorems that cannot be used
	present []*constant // in the goal, the rarest first
	mass    float64     // of those
	logAll  float64
	ranked  [purposes][]*premise
}

// premises ranks the theorems that might help with a goal, given the tactics
// predicted for it and the theorems like the conjecture.
func (l *Library) premises(goal term.Goal, tactics, similar []Ranked, outline func(string) Outline) *selection {
	l.Analyse()
	l.round++
	s := &selection{Library: l, present: l.constantsOf(goal), logAll: math.Log(float64(len(l.profiles) + 2))}
	slices.SortStableFunc(s.present, func(a, b *constant) int { return len(a.theorems) - len(b.theorems) })
	for _, c := range s.present {
		c.inGoal, s.mass = l.round, s.mass+s.weight(c)
	}
	for _, tactic := range tactics {
		for _, name := range l.template(tactic.Text, outline).theorems {
			s.of(l.profiles[name]).signs[signVoted] += tactic.Score
		}
	}
	for _, th := range l.theorems[max(0, len(l.theorems)-10):] {
		s.of(l.profiles[th.Name])
	}
	s.bySimilar(similar)
	s.byConstants()
	s.byPatterns(goal)
	s.byTheBest()
	for purpose := range s.ranked {
		s.ranked[purpose] = s.best(purpose, 64)
	}
	return s
}

func (s *selection) of(p *profile) *premise {
	if p == nil {
		return &s.nobody
	}
	if p.round != s.round {
		if p.round, p.premise = s.round, &s.nobody; s.current(p) {
			p.premise = &premise{profile: p}
			s.all = append(s.all, p.premise)
		}
	}
	return p.premise
}

func (s *selection) rarity(c *constant) float64 { return (s.logAll - c.logCount) / 5 }
func (s *selection) weight(c *constant) float64 { return s.rarity(c)*s.rarity(c) + 1e-6 }

func (s *selection) bySimilar(similar []Ranked) {
	const followed = 24
	for place, near := range similar {
		weight := 1 / math.Sqrt(float64(place+1))
		s.of(s.profiles[near.Text]).signs[signSimilar] = weight
		th := s.byName[near.Text]
		if th == nil || place >= followed {
			continue
		}
		for _, name := range th.Named {
			s.of(s.profiles[name]).signs[signNamed] += weight / math.Sqrt(float64(len(th.Named)))
		}
	}
}

func (s *selection) byConstants() {
	const rarest, few, often = 5, 24, 0.04
	for i, c := range s.present {
		for _, p := range c.definitions {
			found := &s.of(p).signs
			found[signDefinition] = max(found[signDefinition], s.rarity(c))
		}
		if i >= rarest {
			continue
		}
		for _, p := range c.theorems[max(0, len(c.theorems)-few/(i+1)):] {
			s.of(p)
		}
		for p, count := range c.company {
			if share := float64(count) / float64(c.proofs+2); share >= often {
				found := &s.of(p).signs
				found[signCompany] = max(found[signCompany], math.Sqrt(share))
			}
		}
	}
}

func (s *selection) byPatterns(goal term.Goal) {
	s.eachMatch(goal, func(p *pattern, inConclusion bool) {
		found := &s.of(p.of).signs
		sign := [...]int{rewrites: signSpecific, concludes: signConcludes, mentions: signMentions}[p.role]
		found[sign] = max(found[sign], math.Log1p(float64(p.rigid)))
		if p.role == rewrites {
			if found[signRewrites] = 1; inConclusion {
				found[signInFocus] = 1
			}
		}
	})
}

// byTheBest takes a second look, at what goes with the theorems that the first has ranked highest.
func (s *selection) byTheBest() {
	const leaders, few = 6, 6
	s.weigh()
	best := s.best(toProve, leaders)
	for place, leader := range best {
		for _, c := range leader.constants {
			if c.nearRound != s.round {
				c.nearRound, c.near = s.round, 0
			}
			if c.near++; c.inGoal != s.round {
				for _, p := range slices.Concat(c.definitions, c.theorems[max(0, len(c.theorems)-few):]) {
					s.of(p)
				}
			}
		}
		for _, p := range leader.companions {
			if p != leader.profile {
				s.of(p).signs[signCompanion] += 1 / math.Sqrt(float64((place+1)*len(leader.companions)))
			}
		}
	}
	for _, p := range s.all {
		own := 0
		if slices.Contains(best, p) {
			own = 1
		}
		for _, c := range p.constants {
			if c.inGoal != s.round && (c.nearRound != s.round || c.near <= own) {
				p.signs[signStranded] = max(p.signs[signStranded], s.rarity(c))
			}
		}
		p.signs[signCompanion] = math.Sqrt(p.signs[signCompanion])
	}
	s.weigh()
}

func (s *selection) weigh() {
	for _, p := range s.all {
		if !p.weighed {
			s.describe(p)
		}
		p.weighed, p.odds = true, [purposes]float64{}
		for sign, weights := range &signWeights {
			p.odds[toProve] += weights[toProve] * p.signs[sign]
			p.odds[toRewrite] += weights[toRewrite] * p.signs[sign]
		}
	}
}

// describe adds the signs that need no evidence from elsewhere.
func (s *selection) describe(p *premise) {
	found := &p.signs
	found[signVoted], found[signNamed] = math.Log1p(20*found[signVoted])/3, math.Sqrt(found[signNamed])
	shared, all := 0.0, 1e-6
	for _, c := range p.constants {
		if all += s.weight(c); c.inGoal == s.round {
			shared, found[signShared] = shared+s.weight(c), max(found[signShared], s.rarity(c))
		} else {
			found[signAlien] = max(found[signAlien], s.rarity(c))
		}
	}
	found[signCovered], found[signCovering] = shared/all, shared/(s.mass+1e-6)
	found[signEquation], found[signLoops] = truth(p.equation), truth(p.loops)
	if p.Near {
		found[signUnused] = truth(p.named == 0) / math.Sqrt(math.Sqrt(float64(len(s.theorems)-p.position)))
	}
	if p.named > 0 {
		found[signPopular], found[signLately] = math.Log1p(float64(p.named))/3, 1/math.Sqrt(float64(len(s.theorems)-p.lastNamed))
	}
	found[signTacit] = math.Log(float64(max(p.depended, p.named)+1)/float64(p.named+1)) / 3
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (s *selection) best(purpose, count int) []*premise {
	order := func(a, b *premise) int {
		return cmp.Or(cmp.Compare(b.odds[purpose], a.odds[purpose]), b.position-a.position)
	}
	best := make([]*premise, 0, count+1)
	for _, p := range s.all {
		if len(best) < count || order(p, best[count-1]) < 0 {
			place, _ := slices.BinarySearchFunc(best, p, order)
			best = slices.Insert(best, place, p)
			best = best[:min(len(best), count)]
		}
	}
	return best
}
