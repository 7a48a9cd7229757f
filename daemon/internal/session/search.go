package session

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// checkTime is how long the last check of a proof may take.
const checkTime = 20 * time.Second

// Found is the outcome of a search. If its status is proved, the kernel has accepted the printed text.
type Found struct {
	prover.Result
	// Tree is the proof, or else the most promising part of one, with its tactics as they are printed.
	Tree *prover.Proof
	// Reusable is the same proof before its names were shortened.
	Reusable *prover.Proof
}

// Style returns the script's way of writing proofs whose tactics are already spelled.
func (s *Session) Style() prover.Style {
	if s.manner == nil {
		manner := s.Source.Manner()
		s.manner = &manner
	}
	return prover.Style{Then: s.manner.Then, ThenFirst: s.manner.ThenFirst, Spell: s.manner.Quoting}
}

// Newline returns the script's line end.
func (s *Session) Newline() string {
	s.Style()
	return s.manner.Newline
}

// Result starts the row for a search at this place.
func (p *Place) Result(a *Attempt) prover.Result {
	result := prover.Result{
		Theory: p.s.theory, Theorem: a.Theorem, File: p.s.Script, Line: a.Line, Status: prover.Error,
		Strategy: p.options.Name, Settings: &p.options.Strategy, TimeLimit: p.options.Time.Seconds(), HOL4: p.s.Version,
	}
	if p.s.past != nil {
		result.Predictor = p.s.past.model.Name()
	}
	return result
}

func (p *Place) search() prover.Search {
	p.s.searches++
	return prover.Search{
		Strategy: p.options.Strategy, Runner: p, Predictor: p, Library: p.s.past.library, Outline: Outline,
		Deadline: time.Now().Add(p.options.Time),
	}
}

// Search looks for a proof of a held goal, shortens it if asked, and checks its printed text.
func (p *Place) Search(a *Attempt, goal prover.Goal, shorten bool) Found {
	err := p.s.Prepare(p.options)
	found := Found{Result: p.Result(a)}
	if err != nil {
		found.Error = err.Error()
		return found
	}
	start := time.Now()
	search := p.search()
	var outcome prover.Outcome
	if search.Strategy.Engine == prover.HolyHammer {
		outcome, err = p.hammer(goal, search.Deadline)
		outcome.Elapsed = time.Since(start)
		outcome.Tactics = outcome.Elapsed // HolyHammer is one long tactic
	} else {
		outcome, err = search.Prove(p.s.ctx, goal)
	}
	found.Seconds, found.Status, found.Predictor = outcome.Elapsed.Seconds(), outcome.Status, p.s.past.model.Name()
	found.Nodes, found.TacticsTried = outcome.Nodes, outcome.Tried
	found.PredictionSeconds, found.TacticSeconds = outcome.Prediction.Seconds(), outcome.Tactics.Seconds()
	switch {
	case err != nil:
		found.Status, found.Error = prover.Error, "HOL4 or the predictor failed during the search: "+err.Error()
	case outcome.Status == prover.Proved:
		if p.s.past.found != nil {
			p.s.selfLearn(a, outcome.Proof)
		}
		p.Finish(&found, goal, outcome.Proof, shorten)
	case outcome.Proof != nil:
		found.Tree = p.spell(outcome.Proof, rewriter.Short)
	}
	return found
}

// Finish turns a proof into text that has been checked, or else makes the status an error.
func (p *Place) Finish(found *Found, goal prover.Goal, proof *prover.Proof, shorten bool) {
	qualified := func(candidate *prover.Proof) string {
		return p.s.Style().Chain(p.spell(candidate, rewriter.Qualified)).String()
	}
	if shorten {
		if took, ok := p.Closes(goal, qualified(proof), checkTime); ok {
			proof = prover.Shorten(proof, Outline, func(candidate *prover.Proof) bool {
				_, ok := p.Closes(goal, qualified(candidate), 2*took+100*time.Millisecond)
				return ok
			})
		}
	}
	for _, spelling := range []rewriter.Spelling{rewriter.Namesakes, rewriter.Short, rewriter.Qualified} {
		tree := p.spell(proof, spelling)
		text := p.s.Style().Chain(tree).String()
		if _, ok := p.Closes(goal, text, checkTime); ok {
			found.Status, found.Proof, found.Steps, found.Tree, found.Reusable = prover.Proved, text, tree.Steps(), tree, proof
			return
		}
	}
	found.Status, found.Error = prover.Error, "the proof that was found does not pass the check"
}

func (p *Place) spell(proof *prover.Proof, spelling rewriter.Spelling) *prover.Proof {
	spelled := *proof
	if spelled.Next = nil; proof.Tactic != "" {
		spelled.Tactic = p.Spell(proof.Tactic, spelling)
	}
	for _, next := range proof.Next {
		spelled.Next = append(spelled.Next, p.spell(next, spelling))
	}
	return &spelled
}

// Spell writes a reusable tactic as it would stand here.
func (p *Place) Spell(tactic string, spelling rewriter.Spelling) string {
	if spelling != rewriter.Qualified {
		p.s.names.fetch(p.s.Source.Structures(tactic))
	}
	text, _ := p.translator.At(tactic, p.offset, spelling) // it has run, so it is visible
	return text
}

// Try runs text, as it is, on a held goal. It may rest on the oracles given, besides those that the options allow.
func (p *Place) Try(goal prover.Goal, text string, limit time.Duration, oracles ...string) prover.Step {
	return stepOf(p.s.runAlone(goal.Handle, text, limit, append(oracles, p.options.oracles()...)))
}

// Closes reports whether the kernel accepts text as a proof of a held goal, and how long that took.
func (p *Place) Closes(goal prover.Goal, text string, limit time.Duration) (time.Duration, bool) {
	step := p.Try(goal, text, limit)
	return step.Time, step.Verdict == prover.Applied && len(step.Left) == 0
}

// Show returns a held goal as HOL4 prints it.
func (p *Place) Show(goal prover.Goal) string {
	parts := p.s.HOL.Show(goal.Handle)
	if len(parts) == 0 {
		return goal.String()
	}
	var lines []string
	for i, assumption := range parts[1:] {
		lines = append(lines, fmt.Sprintf("%d. %s", i, assumption))
	}
	return strings.Join(append(lines, "?- "+parts[0]), "\n")
}

// Suggestions returns the best next tactics that do something to a held goal.
func (p *Place) Suggestions(goal prover.Goal, count int) ([]*prover.Proof, error) {
	if err := p.s.Prepare(p.options); err != nil {
		return nil, err
	}
	steps, err := p.search().Suggest(p.s.ctx, goal, count)
	for i, step := range steps {
		steps[i] = p.spell(step, rewriter.Short)
	}
	return steps, err
}

// hammer is the baseline: HolyHammer's premises and translation, E, and Metis on the theorems that E used.
func (p *Place) hammer(goal prover.Goal, deadline time.Time) (prover.Outcome, error) {
	outcome := prover.Outcome{Status: prover.Error, Nodes: 1}
	process, ok := p.s.HOL.(*holmake.Process)
	if !ok {
		return outcome, errors.New("HolyHammer needs the real HOL4")
	}
	folder, err := os.MkdirTemp("", "tacticd-hammer-")
	if err != nil {
		return outcome, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	theorems, proved, err := process.Hammer(goal.Handle, folder, deadline)
	if err != nil {
		return outcome, err
	}
	if proved && time.Now().Before(deadline) {
		tactic := "metisTools.METIS_TAC [" + strings.Join(theorems, ", ") + "]"
		step := p.Try(goal, p.Spell(tactic, rewriter.Qualified), time.Until(deadline))
		outcome.Tried = 1
		if step.Verdict == prover.Applied {
			outcome.Status, outcome.Proof = prover.Proved, &prover.Proof{Goal: goal, Tactic: tactic}
			return outcome, nil
		}
	}
	if outcome.Status = prover.Saturated; !time.Now().Before(deadline) {
		outcome.Status = prover.Timeout
	}
	return outcome, nil
}

// Interactive prepares a session for a request from the interactive loop, where the current theory has no script.
func (s *Session) Interactive() (unlearned int, err error) {
	s.ancestry()
	theorems, err := s.HOL.Theorems(s.theory)
	for _, th := range theorems {
		s.noteTheorem(th)
	}
	return s.summary.Unlearned, err
}
