package prover

import (
	"regexp"
	"slices"
)

// Shorten merges branches and drops steps and list items from a proof for as
// long as check accepts the result. No single one of them can be dropped from what it returns.
func Shorten(proof *Proof, outline func(string) Outline, check func(*Proof) bool) *Proof {
	s := &shortener{root: proof.clone(), outline: outline, check: check}
	for changed := true; changed; {
		for s.reshape(s.root) {
		}
		changed = false
		s.root.Walk(func(step *Proof) { changed = s.trim(step) || s.unwrap(step) || changed })
	}
	return s.root
}

// Merge returns one short proof in place of several, if check accepts any of them or their union, or else nil.
func Merge(proofs []*Proof, outline func(string) Outline, check func(*Proof) bool) *Proof {
	if len(proofs) < 2 {
		return nil
	}
	for _, candidate := range (&shortener{outline: outline}).candidates(proofs) {
		if check(candidate) {
			return Shorten(candidate, outline, check)
		}
	}
	return nil
}

type shortener struct {
	root    *Proof
	outline func(string) Outline
	check   func(*Proof) bool
}

// try puts a replacement in a step's place, and keeps it there if the proof still holds.
func (s *shortener) try(step *Proof, replacement Proof) bool {
	original := *step
	if *step = replacement; s.check(s.root) {
		return true
	}
	*step = original
	return false
}

// reshape makes one change that leaves fewer steps, if it can.
func (s *shortener) reshape(step *Proof) bool {
	branches := slices.CompactFunc(slices.Clone(step.Next), (*Proof).equal)
	for _, branch := range branches {
		if s.try(step, *branch) {
			return true
		}
	}
	if len(step.Next) == 1 && s.absorb(step) {
		return true
	}
	if len(step.Next) > 1 {
		for _, branch := range s.candidates(branches) {
			if s.try(step, Proof{step.Goal, step.Tactic, []*Proof{branch}, true}) {
				return true
			}
		}
	}
	return slices.ContainsFunc(step.Next, s.reshape)
}

// absorb tries the step that follows with this step's theorems too, in place of both.
func (s *shortener) absorb(step *Proof) bool {
	own, has := s.theorems(step)
	joined := *step.Next[0]
	list, takes := s.theorems(&joined)
	if !has || !takes || len(own.Items) == 0 {
		return false
	}
	joined.Tactic = list.with(joined.Tactic, slices.Concat(own.Items, list.Items))
	return s.try(step, joined)
}

// candidates returns proofs that might serve for all of some branches: each of
// them, and each with the theorems of all in its first list.
func (s *shortener) candidates(branches []*Proof) []*Proof {
	var items []string
	for _, branch := range branches {
		branch.Walk(func(step *Proof) {
			if list, ok := s.theorems(step); ok {
				for _, item := range list.Items {
					if !slices.Contains(items, item) {
						items = append(items, item)
					}
				}
			}
		})
	}
	candidates := slices.Clone(branches)
	for _, branch := range branches {
		if list, ok := s.theorems(branch); ok && len(list.Items) < len(items) {
			joined := branch.clone()
			joined.Tactic = list.with(branch.Tactic, items)
			candidates = append(candidates, joined)
		}
	}
	return candidates
}

func (s *shortener) theorems(step *Proof) (List, bool) {
	lists := s.outline(step.Tactic).Lists
	if len(lists) == 0 {
		return List{}, false
	}
	return lists[len(lists)-1], lists[len(lists)-1].Last
}

func (l List) with(tactic string, items []string) string {
	return tactic[:l.Start] + listOf(items) + tactic[l.End:]
}

// trim drops the items of a step's lists that are not needed.
func (s *shortener) trim(step *Proof) bool {
	original := step.Tactic
	s.trimText(original, func(text string) bool { return s.try(step, Proof{step.Goal, text, step.Next, step.Many}) })
	return step.Tactic != original
}

// trimText offers a text with fewer items in its lists, by halves, then quarters, and at last one by one,
// and then likewise for the lists inside the items that stay.
func (s *shortener) trimText(text string, accept func(string) bool) {
	for i := range s.outline(text).Lists {
		list := s.outline(text).Lists[i]
		original, items := text, list.Items
		offer := func(others []string) bool {
			shorter := list.with(original, others)
			if !accept(shorter) {
				return false
			}
			text, items = shorter, others
			return true
		}
		for size := len(items); size > 0; size = min(size/2, len(items)) {
			for end := len(items); end > 0; end -= size {
				offer(slices.Delete(slices.Clone(items), max(end-size, 0), end))
			}
		}
		for j := range items {
			s.trimText(items[j], func(item string) bool { return offer(slices.Replace(slices.Clone(items), j, j+1, item)) })
		}
	}
}

// listTactical matches a tactical on a list of tactics, which does nothing of its own to a list of one.
var listTactical = regexp.MustCompile(`^(\w+\.)?(EVERY|FIRST)\s*\[`)

// unwrap takes such a tactical away from its only tactic.
func (s *shortener) unwrap(step *Proof) bool {
	if !listTactical.MatchString(step.Tactic) {
		return false
	}
	return slices.ContainsFunc(s.outline(step.Tactic).Lists, func(list List) bool {
		return len(list.Items) == 1 && list.End == len(step.Tactic) && s.try(step, Proof{step.Goal, list.Items[0], step.Next, step.Many})
	})
}
