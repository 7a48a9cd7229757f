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
	signSimilar           // its statement is like the goal
	signNamed             // the proofs of similar theorems name it
	signAlien             // how rare its constants are that the goal lacks
	signShared            // how rare the rarest is that the goal has
	signRewrites          // it rewrites part of the goal; more if by a specific pattern
	signInFocus           // and that part is in the conclusion
	signConcludes         // its conclusion is the goal's
	signMentions          // another part of it occurs in the goal
	signDefinition        // it defines something that it rewrites in the goal
	signRecent            // it was proved shortly before, in the same script
	signPopular           // proofs often name it
	signLately            // a recent proof named it
	signs
)

// signWeights turn the signs into the log-odds, up to a constant, that a proof of the goal names the theorem.
var signWeights = [signs]float64{
	signVoted: 1.7, signSimilar: 1.7, signNamed: 0.9, signAlien: -1.7, signShared: 2.3, signRewrites: 0.3, signInFocus: 0.6,
	signConcludes: 0.9, signMentions: 0.1, signDefinition: 0.2, signRecent: 1.9, signPopular: 1.25, signLately: 1.7,
}

// premise is a theorem with the evidence for it at one goal.
type premise struct {
	*profile
	signs [signs]float64
	odds  float64
}

// premises ranks the theorems that might help with a goal, given the tactics
// predicted for it and the theorems with similar statements.
func (l *Library) premises(goal term.Goal, tactics, similar []Ranked, outline func(string) Outline) []*premise {
	l.analyse()
	var all []*premise
	byProfile, nobody := map[*profile]*premise{}, &premise{}
	of := func(p *profile) *premise {
		if known, ok := byProfile[p]; ok {
			return known
		}
		if !l.current(p) {
			return nobody
		}
		byProfile[p] = &premise{profile: p}
		all = append(all, byProfile[p])
		return byProfile[p]
	}
	for _, tactic := range tactics {
		named := l.template(tactic.Text, outline).theorems
		for _, name := range named {
			of(l.profiles[name]).signs[signVoted] += tactic.Score
		}
	}
	l.weighSimilar(similar, of)
	l.eachMatch(goal, func(p pattern, inConclusion bool) {
		found := &of(p.of).signs
		raise := func(sign int, value float64) { found[sign] = max(found[sign], value) }
		specific := math.Log1p(float64(p.rigid))
		switch p.role {
		case concludes:
			raise(signConcludes, specific)
		case rewrites:
			if raise(signRewrites, specific); inConclusion {
				raise(signInFocus, 1)
			}
			if p.of.Definition {
				raise(signDefinition, l.rarity(head(p.term).Shape())/5)
			}
		case mentions:
			raise(signMentions, specific)
		}
	})
	for _, th := range l.theorems[max(0, len(l.theorems)-10):] {
		of(l.profiles[th.Name])
	}
	present := map[uint64]bool{}
	for _, constant := range constantsOf(goal) {
		present[constant] = true
	}
	for _, p := range all {
		l.weigh(p, present)
	}
	slices.SortFunc(all, func(a, b *premise) int { return cmp.Or(cmp.Compare(b.odds, a.odds), b.position-a.position) })
	return all
}

func (l *Library) weighSimilar(similar []Ranked, of func(*profile) *premise) {
	const followed = 24
	for place, near := range similar {
		weight := 1 / math.Sqrt(float64(place+1))
		of(l.profiles[near.Text]).signs[signSimilar] = weight
		th := l.byName[near.Text]
		if th == nil || place >= followed {
			continue
		}
		for _, name := range th.Named {
			of(l.profiles[name]).signs[signNamed] += weight / math.Sqrt(float64(len(th.Named)))
		}
	}
}

// weigh adds the signs that need no evidence from elsewhere, and sums all up.
func (l *Library) weigh(p *premise, present map[uint64]bool) {
	s := &p.signs
	s[signVoted], s[signNamed] = math.Log1p(20*s[signVoted])/3, math.Sqrt(s[signNamed])
	for _, constant := range p.constants {
		if rarity := l.rarity(constant); present[constant] {
			s[signShared] = max(s[signShared], rarity/5)
		} else {
			s[signAlien] = max(s[signAlien], rarity/5)
		}
	}
	if p.Near {
		s[signRecent] = 1 / math.Sqrt(float64(len(l.theorems)-p.position))
	}
	if u := l.uses[p.Name]; u.count > 0 {
		s[signPopular], s[signLately] = math.Log1p(float64(u.count))/3, 1/math.Sqrt(float64(len(l.theorems)-u.last))
	}
	for sign, weight := range signWeights {
		p.odds += weight * s[sign]
	}
}
