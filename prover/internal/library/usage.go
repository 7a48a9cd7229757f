package library

import (
	"math"
	"time"

	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

// usage counts which tactics proofs use, and which come after which.
type usage struct {
	tactics map[string]*Use
	verbs   map[string]int
	befores map[string]int    // how many steps came after a verb
	pairs   map[[2]string]int // of verbs
	steps   int
}

// Use says how proofs have used a tactic.
type Use struct {
	Proofs    int
	Followers []string // the latest few tactics that came next
	Calls     int
	Closes    int           // those of the calls that left no goal
	Took      time.Duration // the latest of them
	last      int           // the position of the latest proof
}

const maxFollowers = 12

func newUsage() usage {
	return usage{
		tactics: map[string]*Use{},
		verbs:   map[string]int{},
		befores: map[string]int{},
		pairs:   map[[2]string]int{},
	}
}

func (u *usage) of(text string) *Use {
	if u.tactics[text] == nil {
		u.tactics[text] = &Use{last: -1}
	}
	return u.tactics[text]
}

func (u *usage) note(th *Theorem, position int) {
	seen := map[[2]string]bool{}
	for i, before := range th.Before {
		text := th.Tactics[i]
		if own := u.of(text); own.last != position {
			own.Proofs++
			own.last = position
		}
		if own := u.of(text); th.Left != nil {
			own.Calls, own.Took = own.Calls+1, th.Times[i]
			own.Closes += int(truth(len(th.Left[i]) == 0))
		}
		if seen[[2]string{before, text}] {
			continue
		}
		seen[[2]string{before, text}] = true
		earlier := u.of(before)
		earlier.Followers = append(earlier.Followers[max(0, len(earlier.Followers)-maxFollowers):], text)
		pair := [2]string{tactic.Verb(before), tactic.Verb(text)}
		u.pairs[pair]++
		u.befores[pair[0]]++
		u.verbs[pair[1]]++
		u.steps++
	}
}

// Use returns how a tactic has been used, or nil, and how many theorems ago that last was.
func (l *Library) Use(text string) (use *Use, age int) {
	use = l.usage.tactics[text]
	if use == nil {
		return nil, 0
	}
	return use, len(l.theorems) - use.last
}

// Sequel returns the tactic that has come after another more than once of late, and in a third of the
// cases at least, with that share.
func (l *Library) Sequel(text string) (next string, share float64) {
	use := l.usage.tactics[text]
	if use == nil {
		return "", 0
	}
	counts, most := map[string]int{}, 1
	for _, follower := range use.Followers {
		if counts[follower]++; counts[follower] > most && 3*counts[follower] >= len(use.Followers) {
			next, most = follower, counts[follower]
		}
	}
	return next, float64(most) / float64(len(use.Followers)+1)
}

// Lift is the log of how much more often one verb follows another than it comes anywhere.
func (l *Library) Lift(before, after string) float64 {
	const doubt = 3 // added to both counts, so that a rare pair says little
	u := &l.usage
	expected := float64(u.befores[before]) * float64(u.verbs[after]) / float64(u.steps+1)
	return math.Log((float64(u.pairs[[2]string{before, after}]) + doubt) / (expected + doubt))
}

// Guides returns the theorems whose proofs a search may want to follow: those most like its
// conjecture, and the script's latest.
func (l *Library) Guides(similar []search.Ranked) (guides []*Theorem) {
	const nearest, latest = 5, 2
	for _, near := range similar {
		if th := l.byName[near.Text]; th != nil && len(th.Before) > 0 && len(guides) < nearest {
			guides = append(guides, th)
		}
	}
	wanted := len(guides) + latest
	for i := len(l.theorems) - 1; i >= 0 && l.theorems[i].Near && len(guides) < wanted; i-- {
		if th := l.theorems[i]; len(th.Before) > 0 {
			guides = append(guides, th)
		}
	}
	return guides
}
