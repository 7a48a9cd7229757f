package agent

import (
	"sort"
	"strings"

	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/session"
	"tacticd/prover"
	"tacticd/rewriter"
)

// repairer mends one failing proof.
type repairer struct {
	f     *Filler
	s     *session.Session
	a     *session.Attempt
	place *session.Place
	why   api.Suggestion // the first search that failed
}

func (r *repairer) run() api.Suggestion {
	goal, links := prover.Goal{Goal: r.a.Goal}, r.s.Source.Chain(r.a.Index)
	text, ok := r.mend(links, goal)
	if ok {
		if _, ok = r.place.Closes(goal, text, proofTime); !ok {
			r.why = api.Suggestion{Reason: "the mended proof does not pass the check"}
		}
	}
	if r.why.Repair = true; !ok {
		return r.why
	}
	return api.Suggestion{
		Repair: true, Replaces: "the proof", Proof: rewriter.OneLine(text),
		Edits: []api.Edit{{Start: links[0].Start, End: links[len(links)-1].End, Text: text}},
	}
}

// mend returns a text for a chain that closes a goal. It keeps the longest
// start of the chain that works, and mends a failing branch by itself so that those after it can stay.
func (r *repairer) mend(links []rewriter.Link, goal prover.Goal) (string, bool) {
	pieces := make([]string, len(links)) // each with the operator, spaces and comments before it
	for i, link := range links {
		if pieces[i] = r.s.Source.Text(link.Span); i > 0 {
			pieces[i] = r.s.Text[links[i-1].End:link.End]
		}
	}
	for mended := 0; ; {
		kept, left := r.longest(pieces, goal)
		if kept <= mended {
			break
		}
		start := strings.Join(pieces[:kept], "")
		if len(left) == 0 {
			return start, true
		}
		if kept < len(links) && links[kept].First {
			link := links[kept]
			inner := r.s.Source.Inside(link)
			if text, ok := r.mend(inner, left[0]); ok {
				if inner[0].Start == link.Start && rewriter.IsChain(text) {
					text = "(" + text + ")"
				}
				pieces[kept] = r.s.Text[links[kept-1].End:inner[0].Start] + text + r.s.Text[inner[len(inner)-1].End:link.End]
				mended = kept
				continue
			}
		} else if rest, ok := r.finish(links[kept-1], left); ok {
			return start + rest, true
		}
		break
	}
	proofs, ok := r.prove(links[0].Start, []prover.Goal{goal})
	if !ok {
		return "", false
	}
	span := rewriter.Span{Start: links[0].Start, End: links[len(links)-1].End}
	return layOut(r.s, span, r.s.Style().Chain(proofs[0]), 0).Text, true
}

// longest returns how many pieces run without failing, and the goals that they leave.
func (r *repairer) longest(pieces []string, goal prover.Goal) (kept int, left []prover.Goal) {
	steps := map[int]prover.Step{}
	kept = sort.Search(len(pieces), func(i int) bool {
		steps[i+1] = r.place.Try(goal, strings.Join(pieces[:i+1], ""), proofTime)
		return steps[i+1].Verdict != prover.Applied
	})
	return kept, steps[kept].Left
}

func (r *repairer) prove(offset int, goals []prover.Goal) (proofs []*prover.Proof, ok bool) {
	for _, goal := range goals {
		found, why := r.f.search(r.s, r.a, offset, goal)
		if found.Status != prover.Proved {
			if r.why.Reason == "" {
				r.why = why
			}
			return nil, false
		}
		proofs = append(proofs, found.Tree)
	}
	return proofs, true
}

// finish returns the text that, after a link, proves the goals that are left.
func (r *repairer) finish(last rewriter.Link, goals []prover.Goal) (string, bool) {
	proofs, ok := r.prove(last.Start, goals)
	if !ok {
		return "", false
	}
	style := r.s.Style()
	if shared := prover.Merge(proofs, session.Outline, func(p *prover.Proof) bool {
		for _, goal := range goals {
			if _, ok := r.place.Closes(goal, style.Chain(p).String(), proofTime/60); !ok {
				return false
			}
		}
		return true
	}); shared != nil {
		proofs = []*prover.Proof{shared}
	}
	// The empty first link stands for what is kept, so that each new tactical can start a line.
	chain := append(prover.Chain{{}}, style.Continue(proofs, len(goals) > 1)...)
	return layOut(r.s, rewriter.Span{Start: last.End, End: last.End}, chain, 0).Text, true
}
