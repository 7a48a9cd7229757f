package prover

import (
	"math"
	"strings"
)

// habits counts which tactics proofs use, and which come after which.
type habits struct {
	tactics map[string]*habit
	verbs   map[string]int
	befores map[string]int    // how many steps came after a verb
	pairs   map[[2]string]int // of verbs
	steps   int
}

type habit struct {
	proofs, last int
	followers    []string // the latest few
}

func newHabits() habits {
	return habits{tactics: map[string]*habit{}, verbs: map[string]int{}, befores: map[string]int{}, pairs: map[[2]string]int{}}
}

// verb is the function that a tactic starts with, without its structure or its case.
func verb(tactic string) string {
	name := strings.TrimLeft(tactic, "(")
	if end := strings.IndexAny(name, " \n([`‘“"); end >= 0 {
		name = name[:end]
	}
	return strings.ToLower(name[strings.LastIndexByte(name, '.')+1:])
}

func (h *habits) of(tactic string) *habit {
	if h.tactics[tactic] == nil {
		h.tactics[tactic] = &habit{last: -1}
	}
	return h.tactics[tactic]
}

func (h *habits) note(th *Theorem, position int) {
	const maxFollowers = 12
	seen := map[[2]string]bool{}
	for i, before := range th.Before {
		tactic := th.Tactics[i]
		if own := h.of(tactic); own.last != position {
			own.proofs, own.last = own.proofs+1, position
		}
		if seen[[2]string{before, tactic}] {
			continue
		}
		seen[[2]string{before, tactic}] = true
		earlier := h.of(before)
		earlier.followers = append(earlier.followers[max(0, len(earlier.followers)-maxFollowers):], tactic)
		pair := [2]string{verb(before), verb(tactic)}
		h.pairs[pair]++
		h.befores[pair[0]]++
		h.verbs[pair[1]]++
		h.steps++
	}
}

// lift is the log of how much more often one verb follows another than it comes anywhere.
func (h *habits) lift(before, after string) float64 {
	const doubt = 3
	expected := float64(h.befores[before]) * float64(h.verbs[after]) / float64(h.steps+1)
	return math.Log((float64(h.pairs[[2]string{before, after}]) + doubt) / (expected + doubt))
}

// trail is how a search came to a goal.
type trail struct {
	tactic   string // the last one, as it was recorded if it is a variation; "" at the conjecture
	stripped bool   // that did no more than strip the goal before
	inducted bool
}

func (t trail) after(tactic string, k kind, goals int) trail {
	return trail{tactic, k == stripping && goals == 1, t.inducted || k == inducting}
}

// guides returns the theorems whose proofs a search may want to follow: those most like its conjecture, and the script's latest.
func (l *Library) guides(similar []Ranked) (guides []*Theorem) {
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
