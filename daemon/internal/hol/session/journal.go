package session

import (
	"slices"
	"strings"
	"time"

	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/recorder"
	"tacticd/rewriter"
)

// journal is what has happened in the script so far. Texts are made from it
// late, since the name that a theorem ends up with may not be known yet.
type journal struct {
	proofs    []*proof
	theorems  []holmake.Theorem // Theory is empty for one that only SML has a name for
	fallbacks []recorder.Fallback
}

type proof struct {
	*Attempt
	calls []call
}

type call struct {
	holmake.Call
	handle  int
	demoted *rewriter.Reusable
	label   *rewriter.Reusable // by orthogonalization
}

func (s *Session) noteTheorem(th holmake.Theorem) {
	if rewriter.IsIdentifier(th.Name) {
		statement := th.Statement.Hash()
		s.names.stored[th.Name] = statement
		s.names.bodies[th.Name] = bodyOf(th.Statement)
		s.names.stating[statement] = append(s.names.stating[statement], th.Name)
		s.journal.theorems = append(s.journal.theorems, th)
	}
}

func (s *Session) noteDeleted(name string) {
	delete(s.names.stored, name)
	if s.Past != nil && s.noted > s.learning.horizon {
		s.learning.horizon = s.noted
		s.Past.Library.Remove(s.qualified(name))
	}
}

func (s *Session) qualified(name string) string { return s.theory + "Theory." + name }

func (s *Session) noteBinding(b holmake.Bound) {
	s.names.values[b.Name] = append(s.names.values[b.Name], b)
	if b.Theorem != nil && rewriter.IsIdentifier(b.Name) &&
		s.names.storedAs(b.Name, b.Theorem.Statement.Hash()) == "" {
		s.journal.theorems = append(s.journal.theorems, *b.Theorem)
	}
}

func (s *Session) noteProof(a *Attempt, e holmake.Proved) {
	s.known = term.Mix(s.known, term.HashText(s.Source.Text(a.Span)))
	if e.Cheated {
		s.summary.Cheated++
		return
	}
	p := &proof{Attempt: a}
	for i, c := range e.Calls {
		if slices.Contains(a.Steps, c.Step) { // a tactic may run steps that stand in another proof
			p.calls = append(p.calls, call{Call: c, handle: 1 + e.Holes + i})
		}
	}
	if s.Verify {
		s.verify(p)
	}
	if s.Past != nil && s.learning.orthogonalizer != nil && !s.recalling {
		s.orthogonalize(p)
	}
	s.journal.proofs = append(s.journal.proofs, p)
}

// records returns the journal from some proof and theorem on. For the script's
// own searches it includes the theorems that are not stored, and any labels.
func (s *Session) records(fromProof, fromTheorem int, near bool) *recorder.Theory {
	t := &recorder.Theory{Header: s.header("")}
	labelled := near || !s.Store
	translator, texts := s.Source.Translator(s.names), map[int]rewriter.Reusable{}
	for _, p := range s.journal.proofs[fromProof:] {
		recorded := recorder.Proof{Theorem: p.Theorem, Line: p.Line, Statement: t.AddStatement(p.Goal, &s.extractor)}
		for _, c := range p.calls {
			text, ok := texts[c.Step]
			if !ok {
				text = translator.Reusable(c.Step)
				texts[c.Step] = text
			}
			if c.label != nil && labelled {
				text = *c.label
			} else if c.demoted != nil {
				text = *c.demoted
			}
			step := s.Source.Steps[c.Step]
			line, _ := s.Source.Position(step.Start)
			recorded.Calls = append(recorded.Calls, s.record(t, c.Call, s.Source.Text(step.Span), line, text))
		}
		t.Proofs = append(t.Proofs, recorded)
	}
	listed := map[string]bool{}
	for _, th := range slices.Backward(s.journal.theorems[fromTheorem:]) {
		name, wanted := th.Name, near
		if th.Theory != "" {
			name, wanted = s.qualified(th.Name), s.names.stored[th.Name] == th.Statement.Hash()
		}
		if wanted && !listed[name] {
			listed[name] = true
			addTheorem(t, name, th, &s.extractor)
		}
	}
	slices.Reverse(t.Theorems)
	return t
}

func (s *Session) record(
	t *recorder.Theory,
	c holmake.Call,
	source string,
	line int,
	text rewriter.Reusable,
) recorder.Call {
	recorded := recorder.Call{
		Source: strings.ReplaceAll(source, "\r\n", "\n"), Line: line, Tactic: text.Text, Scope: string(text.Scope),
		Reason: text.Reason, Theorems: text.Theorems, Goal: t.AddGoal(c.Goal, &s.extractor), Micros: c.Time.Microseconds(),
	}
	for _, left := range c.Left {
		recorded.Left = append(recorded.Left, t.AddGoal(left, &s.extractor))
	}
	return recorded
}

func addTheorem(t *recorder.Theory, name string, th holmake.Theorem, extractor *recorder.Extractor) {
	t.Theorems = append(t.Theorems, recorder.Theorem{
		Name: name, Definition: th.Definition, Statement: t.AddStatement(th.Statement, extractor),
		Oracles: th.Oracles, Dependencies: th.Dependencies,
	})
}

// repeats reports whether a text, compiled at the top level, does to a call's goal what the call did.
func (s *Session) repeats(c call, text string, limit time.Duration) (same bool, verdict holmake.Verdict) {
	outcome := s.RunAlone(c.handle, text, limit, []string{"*"})
	return outcome.Verdict == holmake.OK && term.Alike(outcome.Left, c.Left), outcome.Verdict
}

// verify demotes the calls whose reusable text does not have the effect of the original.
func (s *Session) verify(p *proof) {
	translator := s.Translator()
	for i, c := range p.calls {
		text := translator.Reusable(c.Step)
		step := s.Source.Steps[c.Step]
		here, visible := translator.At(text.Text, step.Start, rewriter.Qualified)
		if text.Scope == rewriter.Unusable || text.Scope == rewriter.Local && !visible {
			continue
		}
		limit := 2*time.Second + 5*c.Time
		same, verdict := s.repeats(c, here, limit)
		if same || text.Scope == rewriter.Local {
			continue
		}
		reason := "its text has another effect"
		if verdict == holmake.Uncompiled {
			reason = "its text does not compile"
		}
		demoted := rewriter.Reusable{Text: text.Text, Scope: rewriter.Unusable, Reason: reason}
		if source, ok := translator.At(s.Source.Text(step.Span), step.Start, rewriter.Qualified); ok {
			if same, _ := s.repeats(c, source, limit); same {
				demoted.Text, demoted.Scope = source, rewriter.Local
			}
		}
		p.calls[i].demoted = &demoted
	}
}
