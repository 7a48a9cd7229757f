package rewriter

import (
	"slices"
	"strings"

	"tacticd/rewriter/internal/sml"
)

// Enclosure is a chain of tacticals, and the link of it that holds some step.
type Enclosure struct {
	Links []Link
	Index int
}

// Enclosing returns the chains around a span of a proof, the innermost first. A branch that is a
// single tactic counts as a chain of one link.
func (s *Script) Enclosing(proof int, step Span) (found []Enclosure) {
	for n := s.Proofs[proof].body; n != nil; {
		links := s.chain(n)
		index := slices.IndexFunc(links, func(link Link) bool { return link.Holds(step) })
		if index < 0 {
			break
		}
		found = append(found, Enclosure{links, index})
		n = links[index].node.Bare()
		switch {
		case len(s.chain(n)) > 1:
		case spanOf(n) != step:
			n = branchHolding(n, step)
		case len(links) == 1:
			n = nil
		}
	}
	slices.Reverse(found)
	return found
}

// branchHolding returns the part of an expression that holds a step, looking through lists and tuples.
func branchHolding(n *sml.Node, step Span) *sml.Node {
	for _, kid := range n.Kids {
		if spanOf(kid).Holds(step) {
			if bare := kid.Bare(); bare.Kind == sml.List || bare.Kind == sml.Tuple {
				return branchHolding(bare, step)
			}
			return kid
		}
	}
	return nil
}

// FreeNames returns the identifiers of a proof that it does not bind itself, other than operators.
func (s *Script) FreeNames(proof int) (names []Span) {
	whole := s.Proofs[proof].Span
	s.Proofs[proof].body.Walk(func(n *sml.Node) bool {
		if n.Kind != sml.Ident || !sml.IsAlphanumeric(baseName(n)) {
			return true
		}
		_, infix := s.fixities[n.Name]
		b := s.binding(n)
		if !infix && (b == nil || !whole.Holds(Span{b.From, b.From})) && !s.splitsAt(n) {
			names = append(names, spanOf(n))
		}
		return true
	})
	return names
}

func (s *Script) splitsAt(operator *sml.Node) bool { return s.tacticalOf(operator) != noTactical }

// Comments returns the spans of the comments in some SML text.
func Comments(text string) (comments []Span) {
	depth, start, inString := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch {
		case inString && text[i] == '\\':
			i++
		case text[i] == '"' && depth == 0:
			inString = !inString
		case inString:
		case strings.HasPrefix(text[i:], "(*"):
			if depth == 0 {
				start = i
			}
			depth++
			i++
		case strings.HasPrefix(text[i:], "*)") && depth > 0:
			depth--
			i++
			if depth == 0 {
				comments = append(comments, Span{start, i + 1})
			}
		}
	}
	return comments
}

// Claim is a fact that a proof states on its way, with by or suffices_by.
type Claim struct {
	Span
	Statement, Tactic Span
}

// Claims returns those of a proof that are in none of its steps.
func (s *Script) Claims(proof int) (claims []Claim) {
	steps := map[Span]bool{}
	for _, step := range s.Proofs[proof].Steps {
		steps[s.Steps[step].Span] = true
	}
	s.Proofs[proof].body.Walk(func(n *sml.Node) bool {
		if steps[spanOf(n)] {
			return false
		}
		if n.Kind == sml.Infix && s.tacticalOf(n.Kids[1]) == byTactic {
			claims = append(claims, Claim{spanOf(n), spanOf(n.Kids[0]), spanOf(n.Kids[2])})
		}
		return true
	})
	return claims
}
