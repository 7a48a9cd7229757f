// Package proving searches at a place where a session has stopped. It lends the prover the process
// and the past, and turns what that finds into text that has been checked there.
package proving

import (
	"io"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// Place is a point in the script, at which the process has stopped. It is the
// runner that the prover asks for.
type Place struct {
	s          *session.Session
	offset     int
	options    settings.Search
	translator *rewriter.Translator
	codes      map[string]holmake.Code
	runs       map[string]holmake.Run
	styles     []prover.Style
	avoid      func(tactic string) bool // during a search for a better proof
	theorem    string                   // of the search under way
	number     int                      // of the search under way, as in holmake.Batch
	firstHeld  int                      // the handle of the first goal that it has left; 0 before that
	// Banned are the tactics that a search is not to use, since a proof with them has failed a check.
	Banned map[string]bool
	// Recorded are the goals that the script's own proof meets from here on, for the log of trials alone.
	Recorded []term.Goal
	// Own is the part of the script that has that proof, likewise.
	Own rewriter.Span
}

// At returns the place of an offset in a session's script.
func At(s *session.Session, offset int, options settings.Search) *Place {
	return &Place{
		s: s, offset: offset, options: options, translator: s.Translator(),
		codes: map[string]holmake.Code{}, runs: map[string]holmake.Run{}, Banned: map[string]bool{},
	}
}

// TrialLog tells the prover where the trials of a search go.
func (p *Place) TrialLog() (io.Writer, prover.Name, []term.Goal) {
	return p.options.Trials, prover.Name{Theory: p.s.Theory(), Theorem: p.theorem}, p.Recorded
}

// OwnProof returns the text of that part.
func (p *Place) OwnProof() string { return p.s.Source.Source[p.Own.Start:p.Own.End] }

// Hints tells the prover which theorems the user has named.
func (p *Place) Hints() []string {
	hints, _ := p.s.Past.Resolve(p.options.Using) // Search reports one that is unknown
	return hints
}

// noTactic is neither a tactic nor a theorem, and so does not compile.
const noTactic = "()"

// stepShare is the part of the time that the build allows a step which a search's tactics get. The rest
// is for other machines, and for a step that comes to serve several goals.
const stepShare = 3

// Send implements prover.Runner.
func (p *Place) Send(jobs []prover.Job, deadline time.Time) {
	batch := holmake.Batch{Oracles: p.options.Oracles(), Search: p.number, Deadline: deadline}
	if slices.ContainsFunc(jobs, func(job prover.Job) bool { return job.Again }) {
		batch.Search = 0
	}
	batch.Net = p.options.Strategy.Engine == prover.Best
	batch.Runs = make([]holmake.Run, 0, len(jobs))
	for _, job := range jobs {
		run, known := p.runs[job.Tactic]
		if !known {
			run = p.divide(job)
			p.runs[job.Tactic] = run
		}
		if !job.Probe && p.excludes(job.Tactic) {
			run = holmake.Run{Code: p.code(noTactic)}
		}
		run.Handle, run.Limit = job.Goal.Handle, job.Limit
		if p.options.StepTime > 0 {
			run.Limit = min(run.Limit, p.options.StepTime/stepShare)
		}
		batch.Runs = append(batch.Runs, run)
	}
	p.s.HOL.Send(batch)
}

// then joins the steps of a move.
const then = " >> "

// excludes reports whether a move, or any of its steps, is banned or to be avoided. A proof lists
// each step by itself, or else has the whole move in brackets.
func (p *Place) excludes(move string) bool {
	if p.avoid != nil && (p.avoid(move) || slices.ContainsFunc(strings.Split(move, then), p.avoid)) {
		return true
	}
	for banned := range p.Banned {
		if banned == "("+move+")" || strings.Contains(then+move+then, then+banned+then) {
			return true
		}
	}
	return false
}

// divide takes a job's list of theorems out of its tactic, so that the rest is compiled once for
// any list.
func (p *Place) divide(job prover.Job) holmake.Run {
	list := job.Theorems
	if list == nil || len(list.Items) == 0 {
		return holmake.Run{Code: p.code(job.Tactic)}
	}
	var theorems []holmake.Code
	for _, item := range list.Items {
		// In a recorded tactic, it might be no theorem, or a name that the tactic itself binds.
		if job.Recurs && (!strings.Contains(item, ".") || !p.s.Past.Library.Has(item)) {
			return holmake.Run{Code: p.code(job.Tactic)}
		}
		// The brackets keep its key apart from that of the same text as a tactic.
		theorems = append(theorems, p.code("("+item+")"))
	}
	frame := job.Tactic[:list.Start] + holmake.TheoremList + job.Tactic[list.End:]
	return holmake.Run{Code: p.code(frame), Theorems: theorems}
}

// code returns a reusable text as it is compiled here.
func (p *Place) code(reusable string) holmake.Code {
	code, known := p.codes[reusable]
	if !known {
		text, visible := p.translator.At(reusable, p.offset, rewriter.Qualified)
		if !visible {
			text = noTactic
		}
		code = holmake.Code{Text: text, Key: p.s.Key(text, p.offset, p.translator)}
		p.codes[reusable] = code
	}
	return code
}

// Wait implements prover.Runner.
func (p *Place) Wait() (steps []prover.Step, _ prover.Period, _ error) {
	outcomes, idle, err := p.s.HOL.Wait()
	steps = make([]prover.Step, len(outcomes))
	for i, outcome := range outcomes {
		steps[i] = stepOf(outcome)
		if len(outcome.Left) > 0 && (p.firstHeld == 0 || outcome.First < p.firstHeld) {
			p.firstHeld = outcome.First
		}
	}
	return steps, prover.Period(idle), err
}

// team is a process that stands for several.
type team interface {
	Workers() int
	Ended() int
}

// Workers returns how many run the batches.
func (p *Place) Workers() int {
	if t, ok := p.s.HOL.(team); ok {
		return t.Workers()
	}
	return 1
}

// Ended waits until some batch has, and returns its place among those under way. It then counts as the oldest.
func (p *Place) Ended() int {
	if t, ok := p.s.HOL.(team); ok {
		return t.Ended()
	}
	return 0
}

// Release drops the goals that the search under way has left, and what has been compiled for them.
func (p *Place) Release() {
	if holder, ok := p.s.HOL.(interface{ Release(first int) }); ok && p.firstHeld > 0 {
		holder.Release(p.firstHeld)
		p.s.ForgetKeys()
		clear(p.codes)
		clear(p.runs)
	}
}

func stepOf(outcome holmake.Outcome) prover.Step {
	step := prover.Step{Verdict: prover.Failed, Time: outcome.Time}
	switch outcome.Verdict {
	case holmake.OK:
		step.Verdict = prover.Applied
	case holmake.Late:
		step.Verdict = prover.Late
	case holmake.Uncompiled:
		step.Verdict = prover.Unavailable
	case holmake.Skipped:
		step.Verdict = prover.Skipped
	}
	for i, goal := range outcome.Left {
		step.Left = append(step.Left, prover.Goal{Goal: goal, Handle: outcome.First + i})
	}
	return step
}

// Outline finds the parts of a tactic that the prover varies.
func Outline(tactic string) prover.Outline {
	parts := rewriter.OutlineOf(tactic)
	o := prover.Outline{Names: parts.Names}
	for _, list := range parts.Lists {
		o.Lists = append(o.Lists, prover.List{Span: prover.Span(list.Span), Items: list.Items, Last: list.Last})
	}
	for _, quote := range parts.Quotes {
		o.Quotes = append(o.Quotes, prover.Span(quote))
	}
	return o
}
