package agent

import (
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/session"
	"tacticd/prover"
	"tacticd/rewriter"
)

// proofTime is how long a person's proof, or part of it, may take when it is run again.
const proofTime = 60 * time.Second

// replaceCheat makes one text from the proofs of the goals that met a cheat.
func replaceCheat(s *session.Session, a *session.Attempt, options session.Options, holes []hole) api.Suggestion {
	for _, h := range holes {
		if h.found.Status != prover.Proved {
			return h.why
		}
	}
	span, style := s.Source.Cheats[holes[0].cheat], s.Style()
	around, operator := s.Source.Around(a.Index, holes[0].cheat)
	place := s.At(span.Start, options)
	servesAll := func(chain prover.Chain) bool {
		return !slices.ContainsFunc(holes, func(h hole) bool {
			_, ok := place.Closes(h.goal, chain.String(), time.Second)
			return !ok
		})
	}
	var proofs []*prover.Proof
	for _, h := range holes {
		proofs = append(proofs, h.found.Tree)
	}
	if len(holes) == 1 {
		return inPlace(s, span, around, style.Chain(proofs[0]), false)
	}
	if shared := prover.Merge(proofs, session.Outline, func(p *prover.Proof) bool { return servesAll(style.Chain(p)) }); shared != nil {
		return inPlace(s, span, around, style.Chain(shared), true)
	}
	// THEN meets its goals from the last to the first; other tacticals may not.
	for range 2 {
		if slices.Reverse(proofs); around == rewriter.EndsChain {
			if suggestion := branching(s, span, operator, style.Continue(proofs, true)); holds(s, a, place, suggestion) {
				return suggestion
			}
		}
	}
	choice := prover.Link{}
	for _, proof := range proofs {
		choice.List = append(choice.List, append(style.Chain(proof), prover.Link{Tactical: style.Then, Tactic: "NO_TAC"}))
	}
	if chain := (prover.Chain{{Tactic: "FIRST " + prover.Chain{choice}.String()}}); servesAll(chain) {
		return inPlace(s, span, around, chain, true)
	}
	return api.Suggestion{Reason: "each goal has a proof, but no one text serves them all"}
}

// holds runs the whole proof with a suggestion in it. Its pieces have been
// checked, so the other cheats and the lemmas of the rest do not count against it.
func holds(s *session.Session, a *session.Attempt, place *session.Place, suggestion api.Suggestion) bool {
	edited := Apply(s.Text[:a.End], []api.Suggestion{suggestion})[a.Start:]
	step := place.Try(prover.Goal{Goal: a.Goal}, edited, proofTime, "cheat")
	return step.Verdict == prover.Applied && len(step.Left) == 0
}

// inPlace puts a chain in a cheat's place, in parentheses if what is around it would bind it otherwise.
func inPlace(s *session.Session, span rewriter.Span, around rewriter.Surroundings, chain prover.Chain, several bool) api.Suggestion {
	text, bracket := chain.String(), false
	switch around {
	case rewriter.EndsChain:
		bracket = several && s.Style().Branches(chain)
	case rewriter.InChain:
		bracket = s.Style().Branches(chain)
	case rewriter.Operand:
		bracket = len(chain) > 1 || strings.Contains(text, "$")
	case rewriter.Argument:
		bracket = strings.Contains(text, " ")
	}
	if bracket {
		chain = prover.Chain{{Group: chain}}
	}
	return api.Suggestion{Replaces: "cheat", Proof: chain.String(), Edits: []api.Edit{layOut(s, span, chain, 0)}}
}

// branching replaces "THEN cheat" by a proof for each goal. What stands between the two words stays.
func branching(s *session.Session, span, operator rewriter.Span, chain prover.Chain) api.Suggestion {
	suggestion := api.Suggestion{Replaces: s.Source.Text(operator) + " cheat", Proof: chain.String()}
	tactical := chain[0].Tactical
	chain[0].Tactical = ""
	suggestion.Edits = []api.Edit{
		{Start: operator.Start, End: operator.End, Text: tactical},
		layOut(s, span, chain, len(tactical)-(operator.End-operator.Start)),
	}
	return suggestion
}

// layOut indents a chain for a span of the script, whose line has grown by some columns before it.
func layOut(s *session.Session, span rewriter.Span, chain prover.Chain, grown int) api.Edit {
	before := s.Text[strings.LastIndexByte(s.Text[:span.Start], '\n')+1 : span.Start]
	after, _, _ := strings.Cut(s.Text[span.End:], "\n")
	after = strings.TrimRight(after, "\r")
	text := chain.Layout(columns(before)+grown, indentation(before), min(columns(after), 30))
	return api.Edit{Start: span.Start, End: span.End, Text: strings.ReplaceAll(text, "\n", s.Newline())}
}

func columns(text string) int { return utf8.RuneCountInString(text) + 7*strings.Count(text, "\t") }

// indentation is where lines that continue a line should start: under it, or further in if it opens a bracket.
func indentation(line string) int {
	indent := columns(line[:len(line)-len(strings.TrimLeft(line, " \t"))])
	if strings.Count(line, "(")+strings.Count(line, "[") > strings.Count(line, ")")+strings.Count(line, "]") {
		indent += 4
	}
	return max(indent, 2)
}
