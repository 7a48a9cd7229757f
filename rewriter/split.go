package rewriter

import "tacticd/rewriter/internal/sml"

type tactical uint8

const (
	noTactical tactical = iota
	then                // tactic, tactic
	thenFirst           // tactic, tactic for the first goal
	orElse              // tactic, tactic
	thenEach            // tactic, list of tactics
	thenList            // tactic, list tactic
	thenSelect          // tactic, patterns, perhaps paired with a tactic
	byTactic            // quotation, tactic
	orElseList          // list tactic, list tactic
)

// tacticalOf classifies an operator, seeing through renamings such as val op ++ = op THEN.
func (s *Script) tacticalOf(operator *sml.Node) tactical {
	if b := s.binding(operator); b != nil {
		if b.Whole && b.Dec.Form == sml.Value && b.Dec.Body.Bare().Kind == sml.Ident {
			return s.tacticalOf(b.Dec.Body.Bare())
		}
		return noTactical
	}
	switch baseName(operator) {
	case "THEN", ">>", `\\`:
		return then
	case "THEN1", ">-":
		return thenFirst
	case "ORELSE":
		return orElse
	case "THENL", ">|":
		return thenEach
	case "THEN_LT", ">>>":
		return thenList
	case ">~", ">>~", ">>~-":
		return thenSelect
	case "by", "suffices_by":
		return byTactic
	case "ORELSE_LT":
		return orElseList
	}
	return noTactical
}

// applied splits "f x" and "f $ x" into the name of a library's f, and x.
func (s *Script) applied(n *sml.Node) (name string, argument *sml.Node) {
	unary := n.Kind == sml.Apply && len(n.Kids) == 2 || n.Kind == sml.Infix && n.Kids[1].Name == "$"
	if !unary || n.Kids[0].Kind != sml.Ident || s.binding(n.Kids[0]) != nil {
		return "", nil
	}
	return baseName(n.Kids[0]), n.Kids[len(n.Kids)-1]
}

// split calls step on each tactic of the expression, in source order.
func (s *Script) split(n *sml.Node, step func(*sml.Node)) {
	n = n.Bare()
	switch name, argument := s.applied(n); {
	case name == "REVERSE", name == "reverse", name == "VALID":
		s.split(argument, step)
	case n.Kind == sml.Let && s.splits(n.Kids[len(n.Kids)-1].Bare()):
		s.split(n.Kids[len(n.Kids)-1], step)
	case s.splits(n):
		s.splitInfix(n, step)
	default:
		step(n)
	}
}

func (s *Script) splits(n *sml.Node) bool {
	return n.Kind == sml.Infix && s.tacticalOf(n.Kids[1]) != noTactical
}

func (s *Script) splitInfix(n *sml.Node, step func(*sml.Node)) {
	kind, right := s.tacticalOf(n.Kids[1]), n.Kids[2].Bare()
	if kind != byTactic {
		s.split(n.Kids[0], step)
	}
	switch kind {
	case thenEach:
		s.splitEach(right, step)
	case thenList:
		s.splitList(right, step)
	case thenSelect:
		if right.Kind == sml.Tuple && len(right.Kids) == 2 {
			s.split(right.Kids[1], step)
		}
	default:
		s.split(right, step)
	}
}

func (s *Script) splitEach(list *sml.Node, step func(*sml.Node)) {
	if list.Kind == sml.List {
		for _, item := range list.Kids {
			s.split(item, step)
		}
	}
}

// splitList finds the tactics inside a list tactic, which itself is never a step.
func (s *Script) splitList(n *sml.Node, step func(*sml.Node)) {
	n = n.Bare()
	switch name, argument := s.applied(n); {
	case name == "ALLGOALS", name == "TRYALL", name == "HEADGOAL", name == "LASTGOAL", name == "FIRST_LT",
		name == "SELECT_LT":
		s.split(argument, step)
	case name == "TACS_TO_LT":
		s.splitEach(argument.Bare(), step)
	case n.Kind == sml.Apply && len(n.Kids) == 3 && baseName(n.Kids[0]) == "NTH_GOAL":
		s.split(n.Kids[1], step)
	case s.splits(n):
		s.splitList(n.Kids[0], step)
		switch s.tacticalOf(n.Kids[1]) {
		case then, thenFirst:
			s.split(n.Kids[2], step)
		case thenEach:
			s.splitEach(n.Kids[2].Bare(), step)
		case thenList, orElseList:
			s.splitList(n.Kids[2], step)
		}
	}
}
