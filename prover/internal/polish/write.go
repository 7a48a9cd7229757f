// Package polish shortens a proof, and writes it as a script would have it.
package polish

import (
	"slices"
	"strings"

	"tacticd/prover/internal/proof"
)

// isBounded reports whether a proof has a rewrite that may be used only so often. Run on several
// goals at once, the first would use it up.
func isBounded(p *proof.Proof) (bounded bool) {
	p.Walk(func(step *proof.Proof) {
		bounded = bounded || strings.Contains(step.Tactic, "Once ") || strings.Contains(step.Tactic, "Ntimes ")
	})
	return bounded
}

// Style says how proofs are written.
type Style struct {
	Then, ThenFirst string
	// Spell turns a reusable tactic into the text to print.
	Spell func(tactic string) string

	ByCase   bool // each case gets ThenFirst even after THEN, in place of THENL
	Trailing bool // Then ends a line, and does not start the next
	Tabs     bool
	Width    int // in columns; 0 for the usual
}

// Chain is a proof's text as operands joined by tacticals of one precedence.
type Chain []Link

// Link is an operand with the tactical before it: a tactic, a chain in parentheses, or a list of chains.
type Link struct {
	Tactical string
	Tactic   string
	Group    Chain
	List     []Chain
	Claim    string // if not empty, the quotation of a lemma, which the operand proves
}

// Chain writes a proof. An open goal is written as cheat.
func (s Style) Chain(p *proof.Proof) Chain {
	if p.Tactic == "" {
		return Chain{{Tactic: "cheat"}}
	}
	if claim, ok := p.Lemma(); ok {
		lemma := s.Chain(p.Next[0]).After("")
		lemma.Claim = s.Spell(claim)
		return append(Chain{lemma}, s.Continue(p.Next[1:], false)...)
	}
	return append(Chain{{Tactic: s.Spell(p.Tactic)}}, s.Continue(p.Next, p.Many)...)
}

// Continue writes what follows a tactic, given the proofs of the goals that it left. Equal last branches
// are merged, but each open goal keeps a cheat of its own.
func (s Style) Continue(next []*proof.Proof, many bool) Chain {
	if len(next) == 0 {
		return nil
	}
	last := len(next) - 1
	for last > 0 && proof.Equal(next[last-1], next[last]) && !isBounded(next[last]) && next[last].Open() == nil {
		last--
	}
	var chain Chain
	if last > 0 && s.Then == "THEN" && !s.ByCase {
		link := Link{Tactical: "THENL"}
		for _, branch := range next {
			link.List = append(link.List, s.Chain(branch))
		}
		return Chain{link}
	}
	for _, branch := range next[:last] {
		chain = append(chain, s.Chain(branch).After(s.ThenFirst))
	}
	rest := s.Chain(next[last])
	if shared := last < len(next)-1 || many && len(next) == 1; shared && s.Branches(rest) {
		return append(chain, rest.After(s.Then))
	}
	rest[0].Tactical = s.Then
	return append(chain, rest...)
}

// Branches reports whether a chain picks among its goals, so that it cannot be run on several at once.
func (s Style) Branches(c Chain) bool {
	return slices.ContainsFunc(c[1:], func(link Link) bool { return link.Tactical != s.Then })
}

// After makes the chain one operand of a tactical.
func (c Chain) After(tactical string) Link {
	if len(c) == 1 && !strings.Contains(c[0].Tactic, "suffices_by") {
		link := c[0]
		link.Tactical = tactical
		return link
	}
	return Link{Tactical: tactical, Group: c}
}

func (c Chain) String() string {
	var parts []string
	for _, link := range c {
		if link.Tactical != "" {
			parts = append(parts, link.Tactical)
		}
		parts = append(parts, link.operand())
	}
	return strings.Join(parts, " ")
}

func (l Link) operand() string {
	switch claim := l.Claim; {
	case claim != "":
		l.Claim = ""
		return claim + " by " + l.operand()
	case l.Group != nil:
		return "(" + l.Group.String() + ")"
	case l.List != nil:
		var items []string
		for _, item := range l.List {
			items = append(items, item.String())
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	return l.Tactic
}
