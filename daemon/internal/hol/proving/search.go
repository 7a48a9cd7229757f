package proving

import (
	"fmt"
	"strings"
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/prover"
	"tacticd/rewriter"
)

// checkTime is how long the last check of a proof may take.
const checkTime = 20 * time.Second

// Found is the outcome of a search. If its status is proved, the kernel has accepted the printed text.
type Found struct {
	prover.Result
	// Tree is the proof, or else an outline, with its tactics as they are printed.
	Tree *prover.Proof
	// Searched is that proof as the search found it.
	Searched *prover.Proof
	// Improving is the time that went to looking for a better one.
	Improving time.Duration
	Style     prover.Style           // in which it has passed the check
	False     *prover.Counterexample // if the goal is
	// Cheated names the cheated theorems that the proof uses. If it may use none, it is not the result's, but Assuming.
	Cheated  []string
	Assuming string
}

// Result starts the row for a search at this place.
func (p *Place) Result(a *session.Attempt) prover.Result {
	result := prover.Result{
		Theory: p.s.Theory(), Theorem: a.Theorem, File: p.s.Script, Line: a.Line, Status: prover.Error,
		Strategy: p.options.Name, Settings: &p.options.Strategy, TimeLimit: p.options.Time.Seconds(), HOL4: p.s.Version,
		AllowCheated: p.options.AllowCheated, Workers: max(p.options.Workers, 1),
	}
	if p.s.Past != nil {
		result.Predictor = p.s.Past.Model.Name()
	}
	return result
}

func (p *Place) search(deadline time.Time) prover.Search {
	p.number, p.firstHeld = p.s.NextSearch(), 0
	return prover.Search{
		Strategy: p.options.Strategy, Runner: p, Library: p.s.Past.Library, Outline: Outline, Deadline: deadline,
		Predictor: p.s.Past.Predictor(p.s.Context(), p.options.Strategy.Without),
	}
}

// survey is a search that goes on trying tactics on a goal that one has closed.
func (p *Place) survey() prover.Search {
	search := p.search(time.Now().Add(p.options.Time))
	p.number = 0
	return search
}

// Search looks for a proof of a held goal, and checks its printed text. One that is for a user is
// polished, and says which cheated theorems would do.
func (p *Place) Search(a *session.Attempt, goal prover.Goal, polish bool) Found {
	p.theorem = a.Theorem
	err := p.s.Prepare(p.options)
	if err == nil {
		_, err = p.s.Past.Resolve(p.options.Using)
	}
	found := Found{Result: p.Result(a), Style: p.Styles()[0]}
	switch {
	case err != nil:
		found.Error = err.Error()
		return found
	case polish && len(p.s.Past.Cheated) > 0 && p.options.Strategy.Engine == prover.Best:
		found = p.searchTopDown(a, goal, found)
	default:
		found = p.seek(a, goal, found, p.options.Time, polish)
	}
	if found.False != nil {
		p.s.Past.False[goal.Hash()] = true
	}
	found.Workers = max(found.Workers, p.Workers())
	return found
}

// seek searches until what it has found has taken some time. After a proof that fails the check it
// goes on, without the tactics that are to blame.
func (p *Place) seek(a *session.Attempt, goal prover.Goal, found Found, limit time.Duration, polish bool) Found {
	for {
		left := limit - time.Duration(found.Seconds*float64(time.Second))
		outcome, err := p.prove(goal, time.Now().Add(left))
		found.account(outcome)
		found.Predictor = p.s.Past.Model.Name()
		switch {
		case err != nil:
			found.Status = prover.Error
			found.Error = "HOL4 or the predictor failed during the search: " + err.Error()
		case outcome.Counterexample != nil:
			found.Refuted(outcome.Counterexample)
		case outcome.Status != prover.Proved && outcome.Proof != nil:
			if found.Tree = p.outline(outcome.Proof, found.Style, polish); found.Tree != nil {
				found.Outline = found.Style.Chain(found.Tree).String()
			}
		case outcome.Status != prover.Proved:
		case !p.Finish(&found, goal, outcome.Proof, polish):
			found.Status = prover.Saturated
			if p.ban(outcome.Proof) || p.s.Lost() { // the next round reports the loss
				continue
			}
		case p.s.LearnsFromSearches():
			p.s.SelfLearn(a, outcome.Proof)
		case polish && p.options.Strategy.Engine == prover.Best:
			p.improve(&found, goal, limit)
		}
		if found.Error != "" { // a proof has been withheld, so it is not true that none was found
			found.Status = prover.Error
		}
		return found
	}
}

func (p *Place) prove(goal prover.Goal, deadline time.Time) (prover.Outcome, error) {
	if p.options.Strategy.Engine != prover.HolyHammer {
		return p.search(deadline).Prove(p.s.Context(), goal)
	}
	start := time.Now()
	outcome, err := p.hammer(goal, deadline)
	outcome.Elapsed = time.Since(start)
	outcome.Tactics = outcome.Elapsed // HolyHammer is one long tactic
	return outcome, err
}

func (f *Found) account(outcome prover.Outcome) {
	f.Status = outcome.Status
	f.Seconds += outcome.Elapsed.Seconds()
	f.Nodes += outcome.Nodes
	f.TacticsTried += outcome.Tried
	f.PredictionSeconds += outcome.Prediction.Seconds()
	f.TacticSeconds += outcome.Tactics.Seconds()
}

// ban rules out the steps of a proof whose printed text does not do what the search saw, or all of
// them if each works by itself. It reports whether that is news.
func (p *Place) ban(proof *prover.Proof) bool {
	var all, guilty []string
	proof.Walk(func(step *prover.Proof) {
		all = append(all, step.Tactic)
		again := p.Try(step.Goal, p.Spell(step.Tactic, rewriter.Qualified), checkTime)
		if again.Verdict != prover.Applied || len(again.Left) != len(step.Next) {
			guilty = append(guilty, step.Tactic)
		}
	})
	if len(guilty) == 0 {
		guilty = all
	}
	before := len(p.Banned)
	for _, tactic := range guilty {
		p.Banned[tactic] = true
	}
	return len(p.Banned) > before
}

// AnyOracle is given to Try, and lets a text that the user wrote rest on whatever it does.
const AnyOracle = "*"

// noOracle lets a text rest on none, whatever the options allow.
const noOracle = ""

// Try runs text, as it is, on a held goal. It may rest on the oracles given, or else on those that the options allow.
func (p *Place) Try(goal prover.Goal, text string, limit time.Duration, oracles ...string) prover.Step {
	if oracles == nil {
		oracles = p.options.Oracles()
	}
	return stepOf(p.s.RunAlone(goal.Handle, text, limit, oracles))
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
	return shown(parts)
}

// shown lays out a conclusion and its assumptions.
func shown(parts []string) string {
	var lines []string
	for i, assumption := range parts[1:] {
		lines = append(lines, fmt.Sprintf("%d. %s", i, assumption))
	}
	return strings.Join(append(lines, "?- "+parts[0]), "\n")
}
