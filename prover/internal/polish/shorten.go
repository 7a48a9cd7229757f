package polish

import (
	"regexp"
	"slices"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/tactic"
)

// Shorten merges branches and drops steps and list items from a proof for as
// long as check accepts the result. No single one of them can be dropped from what it returns.
func Shorten(
	found *proof.Proof,
	outline func(string) tactic.Outline,
	check func(*proof.Proof) bool,
) *proof.Proof {
	s := &shortener{root: proof.Clone(found), outline: outline, check: check}
	for changed := true; changed; {
		for s.reshape(s.root) {
		}
		changed = false
		s.root.Walk(func(step *proof.Proof) { changed = s.trim(step) || s.unwrap(step) || changed })
	}
	return s.root
}

// Merge returns one short proof in place of several, if check accepts any of them or their union, or else nil.
func Merge(
	proofs []*proof.Proof,
	outline func(string) tactic.Outline,
	check func(*proof.Proof) bool,
) *proof.Proof {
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
	root    *proof.Proof
	outline func(string) tactic.Outline
	check   func(*proof.Proof) bool
}

// try puts a replacement in a step's place, and keeps it there if the proof still holds.
func (s *shortener) try(step *proof.Proof, replacement proof.Proof) bool {
	original := *step
	*step = replacement
	if s.check(s.root) {
		return true
	}
	*step = original
	return false
}

// tryText is try with another tactic and nothing else changed.
func (s *shortener) tryText(step *proof.Proof, text string) bool {
	replacement := *step
	replacement.Tactic = text
	return s.try(step, replacement)
}

// reshape makes one change that leaves fewer steps, if it can.
func (s *shortener) reshape(step *proof.Proof) bool {
	branches := slices.CompactFunc(slices.Clone(step.Next), proof.Equal)
	for _, branch := range branches {
		if s.try(step, *branch) {
			return true
		}
	}
	// Some steps only undo those before them, and none of these can go by itself.
	for later := step; len(later.Next) == 1; later = later.Next[0] {
		if later != step && s.try(step, *later.Next[0]) {
			return true
		}
	}
	if len(step.Next) == 1 && s.absorb(step) {
		return true
	}
	if len(step.Next) > 1 {
		for _, branch := range s.candidates(branches) {
			if s.try(step, proof.Proof{Goal: step.Goal, Tactic: step.Tactic, Next: []*proof.Proof{branch}, Many: true}) {
				return true
			}
		}
	}
	return s.hoist(step) || slices.ContainsFunc(step.Next, s.reshape)
}

// absorb tries the step that follows with this step's theorems too, in place of both.
func (s *shortener) absorb(step *proof.Proof) bool {
	own, has := s.theorems(step)
	joined := *step.Next[0]
	list, takes := s.theorems(&joined)
	if !has || !takes || len(own.Items) == 0 {
		return false
	}
	joined.Tactic = withItems(joined.Tactic, list, slices.Concat(own.Items, list.Items))
	return s.try(step, joined)
}

// candidates returns proofs that might serve for all of some branches: each of
// them, and each with the theorems of all in its first list.
func (s *shortener) candidates(branches []*proof.Proof) []*proof.Proof {
	var items []string
	for _, branch := range branches {
		branch.Walk(func(step *proof.Proof) {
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
			joined := proof.Clone(branch)
			joined.Tactic = withItems(branch.Tactic, list, items)
			candidates = append(candidates, joined)
		}
	}
	return candidates
}

func (s *shortener) theorems(step *proof.Proof) (tactic.List, bool) {
	lists := s.outline(step.Tactic).Lists
	if len(lists) == 0 {
		return tactic.List{}, false
	}
	return lists[len(lists)-1], lists[len(lists)-1].Last
}

func withItems(text string, l tactic.List, items []string) string {
	return text[:l.Start] + tactic.ListOf(items) + text[l.End:]
}

// trim drops the items of a step's lists that are not needed.
func (s *shortener) trim(step *proof.Proof) bool {
	original := step.Tactic
	s.trimText(original, func(text string) bool { return s.tryText(step, text) })
	return step.Tactic != original
}

// trimText offers a text with fewer items in its lists, by halves, then quarters, and at last one by one,
// and then likewise for the lists inside the items that stay.
func (s *shortener) trimText(text string, accept func(string) bool) {
	for i := range s.outline(text).Lists {
		list := s.outline(text).Lists[i]
		original, items := text, list.Items
		offer := func(others []string) bool {
			shorter := withItems(original, list, others)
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
			s.trimText(
				items[j],
				func(item string) bool { return offer(slices.Replace(slices.Clone(items), j, j+1, item)) },
			)
		}
	}
}

// listTactical matches a tactical on a list of tactics, which does nothing of its own to a list of one.
var listTactical = regexp.MustCompile(`^(\w+\.)?(EVERY|FIRST)\s*\[`)

// idle matches what does nothing to the rest of a tactic that succeeds: TRY, or an empty list of instances.
var idle = regexp.MustCompile(`^(\w+\.)?(TRY|qspecl_then \[\]|I?SPECL_THEN \[\]) `)

// unwrap takes such words, or such a tactical, away from a tactic.
func (s *shortener) unwrap(step *proof.Proof) bool {
	if words := idle.FindString(step.Tactic); words != "" {
		return s.tryText(step, step.Tactic[len(words):])
	}
	if !listTactical.MatchString(step.Tactic) {
		return false
	}
	return slices.ContainsFunc(s.outline(step.Tactic).Lists, func(list tactic.List) bool {
		return len(list.Items) == 1 && list.End == len(step.Tactic) && s.tryText(step, list.Items[0])
	})
}
