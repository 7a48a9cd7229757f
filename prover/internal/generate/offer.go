package generate

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"tacticd/holmake/term"
	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// offer adds a move, unless the script lacks its tactic. The way says how the generator came by it,
// and the moves of one way are offered best first. Both become features, beside those that are given.
func (at *site) offer(kind tactic.Kind, way string, t tactic.Tactic, features ...score.Value) {
	if t.IsZero() {
		return
	}
	if t = at.withoutTacit(t); at.repeatsLast(t) {
		return
	}
	m := search.Move{Kind: kind, Tactic: t}
	m.Text, m.Theorems = t.Print()
	m.Origin = m.Text
	m.Recurs = m.Theorems == nil || len(m.Theorems.Items) == 0
	at.add(m, way, t.Theorems(), features)
}

func (at *site) add(m search.Move, way string, theorems []string, features []score.Value) {
	if at.Trials.Unavailable(m.Text) {
		return
	}
	steps := m.Tactic.Steps()
	f, last := at.Library.Function(m.Tactic), at.Library.Function(m.Tactic.Last())
	m.Generator = at.generator
	m.Simplifies = last.Kind == tactic.Simplifying
	const room = 28
	m.Features = make(score.Vector, 0, room).With(
		score.Is("way "+way, 1),
		score.Is("kind "+m.Kind.String(), 1),
		score.Count("rank", at.ranks[way]),
		score.Count("steps", len(steps)-1),
		score.Flag("ends simplifying", m.Simplifies),
		score.Flag("as the last move", strings.HasSuffix(at.path.Last, m.Text)),
		timeFeature("usual time", f.Usual),
		verbFeature("verb", last.Verb),
	).With(features...)
	if at.uses(useUsage) {
		m.Features = m.Features.With(score.Is("lift", at.Library.Lift(at.lastVerb, f.Verb)))
	}
	m.Features = at.describeTheorems(m.Features, m.Kind, theorems)
	at.ranks[way]++
	at.offered[m.Text] = true
	at.moves = append(at.moves, m)
}

// flush returns the moves that have been added since it was last called.
func (at *site) flush() []search.Move {
	moves := at.moves
	at.moves = nil
	return moves
}

// verbFeature lets the model tell tactics apart, without holding their names.
func verbFeature(role, verb string) score.Value {
	const buckets = 127
	return score.Is(role+" "+strconv.Itoa(int(term.HashText(verb)%buckets)), 1)
}

// standing is how a premise ranks for each purpose.
type standing struct {
	*premise
	rank  [2]int     // from 1; 0 if it is not ranked
	share [2]float64 // of the chance that a person would name a theorem
}

func standingsOf(premises *library.Selection) map[string]standing {
	all := map[string]standing{}
	for purpose, ranked := range premises.Ranked {
		total := 0.0
		for _, p := range ranked {
			total += math.Exp(p.Odds[purpose] - ranked[0].Odds[purpose])
		}
		for i, p := range ranked {
			s := all[p.Name]
			s.premise, s.rank[purpose] = p, i+1
			s.share[purpose] = math.Exp(p.Odds[purpose]-ranked[0].Odds[purpose]) / total
			all[p.Name] = s
		}
	}
	return all
}

// nameIn returns the theorem in an item of a list, which may have a rule before it.
func nameIn(item string) string { return item[strings.LastIndexByte(item, ' ')+1:] }

// describeTheorems adds the features of those that a move names.
func (at *site) describeTheorems(v score.Vector, kind tactic.Kind, items []string) score.Vector {
	if len(items) == 0 {
		return v.With(score.Is("no theorem", 1))
	}
	purpose := library.ToProve
	if kind == tactic.Simplifying || kind == tactic.Rewriting {
		purpose = library.ToRewrite
	}
	var size, near, defining, unruly, looping, bounded, applying, unranked, foreign, fresh int
	var risk, share, ranks, odds float64
	for _, item := range items {
		name := nameIn(item)
		fresh += count(!slices.Contains(at.path.Theorems, item))
		if p := at.Library.Profile(name); p != nil {
			size += p.Statement.Size()
			near += count(p.Near)
			defining += count(p.Defines)
			unruly += count(p.Unruly)
			looping += count(p.Loops && name == item)
			bounded += count(p.Loops && name != item)
			risk = max(risk, p.Risk())
		}
		s := at.standings[name]
		if s.rank[purpose] == 0 {
			unranked++
			continue
		}
		share += s.share[purpose]
		odds += s.Odds[purpose]
		ranks += math.Log(float64(s.rank[purpose]))
		applying += count(applies(s.premise) || concludes(s.premise))
		foreign += count(!isAtHome(s.premise))
	}
	if only := at.standings[nameIn(items[0])]; len(items) == 1 && only.premise != nil {
		v = only.Describe(v)
	}
	const usualSize = 40 // nodes
	v = v.With(
		score.Count("theorems", len(items)),
		score.Flag("only the last move's theorems", fresh == 0),
		score.Count("size of theorems", size/usualSize),
		score.Is("share of own theorems", float64(near)/float64(len(items))),
		score.Count("definitions", defining),
		score.Count("unruly theorems", unruly),
		score.Count("looping theorems", looping),
		score.Count("bounded theorems", bounded),
		score.Is("risk", 4*risk),
	)
	if at.standings == nil {
		return v
	}
	return v.With(
		score.Is("theorems ranked", 1),
		score.Is("theorems' share", 2*math.Sqrt(share)),
		score.Is("theorems' rank", ranks/float64(max(len(items)-unranked, 1))/2),
		score.Is("theorems' odds", odds/float64(max(len(items)-unranked, 1))/4),
		score.Count("theorems that apply", applying),
		score.Flag("none applies", applying == 0),
		score.Count("unranked theorems", unranked),
		score.Count("foreign theorems", foreign),
	)
}
