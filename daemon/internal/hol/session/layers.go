package session

import (
	"tacticd/daemon/internal/store/archive"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/recorder"
	"tacticd/rewriter"
)

// The layers beside the human one.
const orthogonalLayer = "orthogonal"

func foundLayer(strategy string) string { return "found:" + strategy }

// SelfLearn records a proof that a search found, in a layer of its own.
func (s *Session) SelfLearn(a *Attempt, found *prover.Proof) {
	stretch := &recorder.Theory{Header: s.learning.found.Header}
	translator := s.Translator()
	for _, t := range []*recorder.Theory{stretch, s.learning.found} {
		recorded := recorder.Proof{Theorem: a.Theorem, Line: a.Line, Statement: t.AddStatement(a.Goal, &s.extractor)}
		found.Walk(func(step *prover.Proof) {
			c := holmake.Call{Goal: step.Goal.Goal}
			for _, next := range step.Next {
				c.Left = append(c.Left, next.Goal.Goal)
			}
			text := rewriter.Reusable{Text: step.Tactic, Scope: translator.ScopeOf(step.Tactic, a.Start)}
			recorded.Calls = append(recorded.Calls, s.record(t, c, step.Tactic, a.Line, text))
		})
		t.Proofs = append(t.Proofs, recorded)
	}
	s.teach(stretch)
}

// orthogonalize runs the tactics of the nearest recorded goals on each call's goal.
func (s *Session) orthogonalize(p *proof) {
	const neighbours = 10
	options := s.learning.options
	if s.Prepare(options) != nil {
		return // the next search reports it
	}
	translator, predictor := s.Translator(), s.Past.Predictor(s.ctx, options.Strategy.Without)
	for i, c := range p.calls {
		own := translator.Reusable(c.Step)
		if own.Scope == rewriter.Unusable || term.Alike(c.Left, []term.Goal{c.Goal}) {
			continue
		}
		s.learning.scopes[own.Text] = own
		near, _ := predictor.Tactics(prover.Query{Goal: c.Goal, Limit: neighbours, Measure: prover.Score1})
		var rivals []string
		for _, r := range near {
			rivals = append(rivals, r.Text)
		}
		label := s.learning.orthogonalizer.Label(own.Text, rivals, func(rival string) bool {
			text, visible := translator.At(rival, p.Start, rewriter.Qualified)
			same := false
			if visible {
				same, _ = s.repeats(c, text, options.Strategy.TacticTime)
			}
			return same
		})
		if text, ok := s.learning.scopes[label]; label != own.Text {
			if !ok {
				text = rewriter.Reusable{Text: label, Scope: rewriter.Portable}
			}
			p.calls[i].label = &text
		}
	}
}

// StoreLayers stores the found proofs and the labels of a replay that has ended.
func (s *Session) StoreLayers() error {
	if s.Past == nil || !s.summary.Ended {
		return nil
	}
	if s.learning.orthogonalizer != nil {
		t := s.records(0, 0, false)
		t.Layer = orthogonalLayer
		if err := s.Archive.Put(t); err != nil {
			return err
		}
	}
	if s.learning.found != nil {
		return s.Archive.Put(s.learning.found)
	}
	return nil
}

// LacksLabels reports whether a script has recorded calls that have not been orthogonalized.
func LacksLabels(a *archive.Archive, script string) bool {
	human, _, _ := a.Current(recorder.Key{Script: script}) // the replay reports a store that fails
	_, labelled, _ := a.Current(recorder.Key{Script: script, Layer: orthogonalLayer})
	return human.Counts.Calls > 0 && !labelled
}

// LearnsFromSearches reports whether the session has a layer for the proofs that are found.
func (s *Session) LearnsFromSearches() bool { return s.learning.found != nil }
