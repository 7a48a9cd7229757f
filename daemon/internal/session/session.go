// Package session holds the conversation with one HOL4 process: it has the
// script rewritten, records what happens, and searches where it is asked to.
package session

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"tacticd/daemon/internal/api"
	"tacticd/daemon/internal/archive"
	"tacticd/daemon/internal/fingerprint"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/plugins/host"
	"tacticd/recorder"
	"tacticd/rewriter"
)

// HOL is a HOL4 process that has been given its runtime. See holmake.Process.
type HOL interface {
	Members(structures, names []string) []holmake.Member
	Theorems(theory string) ([]holmake.Theorem, error)
	RunScript(theory, original, rewritten string, shifts [][3]int)
	Next() (holmake.Event, error)
	Send(holmake.Batch)
	Wait() ([]holmake.Outcome, holmake.Idle, error)
	Show(handle int) []string
	Trace(wanted ...int) []holmake.Visit
	Axioms(handle int, tactic string, limit time.Duration) ([]string, error)
	Disprove(holmake.Disproof) *holmake.Disproved
	WarmUp()
	Resume()
	Use(tactic string)
	Admit()
	Err() error
}

// AnyOracle is given to Try, and lets a text that the user wrote rest on whatever it does.
const AnyOracle = "*"

// Services are what all sessions share.
type Services struct {
	Archive *archive.Archive
	Host    *host.Host
	Library []string // the scripts of the installed library
	Version string   // of HOL4
	Scratch string   // a folder for temporary files
	Log     zerolog.Logger
}

// Task says what a run of a script is for.
type Task struct {
	Script string
	Text   string
	Began  time.Time // before the text was read and the ancestors loaded; zero for now
	Builds bool      // the run writes the theory's product
	Agent  Agent     // nil for a process that cannot search
	Store  bool      // replace the script's records if it succeeds
	Verify bool      // run each reusable text, and demote those with another effect
	Warn   func(string)
	// Overdue is called, on another goroutine, for a proof that has run for Patience, unless that is zero.
	Overdue  func(*Attempt)
	Patience time.Duration
	// Tap, if set, stands between the session and the process, and may change what that said of itself.
	Tap func(HOL, *holmake.Start) HOL
}

// Answer tells a stopped process how to go on. The zero value lets it go on as written.
type Answer struct {
	Use   string // a tactic in place of the cheat or the failed proof
	Admit bool   // treat the failed proof as a cheat
	Stop  bool   // end the replay
}

// Agent acts where a replay stops. At each stop, handle 0 is the goal in question.
type Agent interface {
	Before(*Session, *Attempt) Answer
	Hole(*Session, *Attempt, holmake.Hole) Answer
	Failed(*Session, *Attempt, holmake.Failed) Answer
	Proved(*Session, *Attempt, holmake.Proved) Answer
}

// Student is an agent that looks at the steps of a proof before they become part of the past.
type Student interface {
	Study(*Session, *Attempt, holmake.Proved)
}

// Passive is the agent that does nothing. Others embed it.
type Passive struct{}

// Before lets the proof run.
func (Passive) Before(*Session, *Attempt) Answer { return Answer{} }

// Hole lets the cheat stand.
func (Passive) Hole(*Session, *Attempt, holmake.Hole) Answer { return Answer{} }

// Failed lets the proof fail.
func (Passive) Failed(*Session, *Attempt, holmake.Failed) Answer { return Answer{} }

// Proved goes on.
func (Passive) Proved(*Session, *Attempt, holmake.Proved) Answer { return Answer{} }

// Attempt is one run of one of the script's proofs.
type Attempt struct {
	rewriter.Proof
	Index   int
	Theorem string
	Goal    term.Goal
	// Known identifies what was known when it began.
	Known uint64
}

// Unfinished is a goal that met a cheat, with what was known there.
type Unfinished struct {
	Goal, Known uint64
	Cheat       int
	Proof       int // the offset of the one that holds it
}

// Summary is how a run of a script went.
type Summary struct {
	api.Recorded
	Ended     bool // the script ran to its end
	Stopped   bool // the agent ended it
	Stored    int  // proofs of stored theorems that began
	Holes     []Unfinished
	Failures  int // of proofs that the script does not catch
	Unlearned int // ancestors in the installed library whose proofs are not known
}

// Session is the state of one conversation.
type Session struct {
	Services
	Task
	HOL    HOL
	Source *rewriter.Script

	ctx       context.Context
	theory    string
	start     holmake.Start
	names     *names
	extractor recorder.Extractor
	journal   journal
	open      []*Attempt
	known     uint64
	past      *past // nil until the first search
	summary   Summary
	keys      map[string]compiled
	noted     int    // events
	troubled  bool   // a proof has failed, or a declaration does not compile
	recalling bool   // they are from an earlier run, so their goals are not held
	unfetched bool   // HOL4 has not been asked about the names in this text
	ancestors uint64 // identifies what they have taught
	world     string // of its records, once it has ended
	searches  int
}

// New prepares a session. It returns an error with one if the script has a syntax error.
func New(ctx context.Context, services Services, hol HOL, start holmake.Start, task Task) (*Session, error) {
	s := &Session{
		Services: services,
		Task:     task,
		HOL:      hol,
		ctx:      ctx,
		start:    start,
		theory:   holmake.TheoryOf(task.Script),
	}
	if s.Began.IsZero() {
		s.Began = time.Now()
	}
	if s.theory == "" {
		s.theory = start.Theory
	}
	s.names, s.keys = newNames(s.theory, hol), map[string]compiled{}
	s.summary.Theory, s.summary.Script = s.theory, task.Script
	var err error
	s.Source, err = Parse(task.Text, start)
	s.ancestors = s.ancestry()
	s.known = s.ancestors
	return s, err
}

// Parse reads a script under the fixities that its libraries have declared.
func Parse(text string, start holmake.Start) (*rewriter.Script, error) {
	fixities := map[string]rewriter.Fixity{}
	for _, f := range start.Fixities {
		fixities[f.Name] = rewriter.Fixity{Level: f.Level, Right: f.Right}
	}
	return rewriter.Parse(text, fixities)
}

// Recall puts the session where a process stands that has run the start of a script, with these
// events. The first so many are those that the session has noted before.
func (s *Session) Recall(hol HOL, source *rewriter.Script, events []holmake.Event, same int) {
	if s.past != nil && s.past.horizon > same {
		s.Close() // what it was taught from there on may now be the future
		s.past = nil
	}
	s.unfetched = s.unfetched || source != s.Source
	s.HOL = hol
	s.Source = source
	s.Text = source.Source
	s.names.hol = hol
	s.names.forgetScript()
	s.journal = journal{}
	s.summary = Summary{Unlearned: s.summary.Unlearned}
	s.open = nil
	s.known = s.ancestors
	s.noted = 0
	s.Agent = nil
	s.recalling = true
	for _, event := range events {
		s.Handle(event)
	}
	s.recalling = false
}

// Theory returns the name of the script's theory.
func (s *Session) Theory() string { return s.theory }

// Run has the script run, and follows it to its end.
func (s *Session) Run(syntax error) Summary {
	defer s.Close()
	if bad := (&rewriter.SyntaxError{}); errors.As(syntax, &bad) {
		s.fallBack(bad.Line, "tacticd cannot read it: "+bad.Message)
	}
	s.names.fetch(s.Source.Wanted())
	rewritten := s.Source.Rewrite()
	var shifts [][3]int
	for _, shift := range rewritten.Shifts() {
		shifts = append(shifts, [3]int{shift.Line, shift.Column, shift.By})
	}
	s.HOL.RunScript(s.theory, s.Text, rewritten.Text, shifts)
	for !s.summary.Ended && !s.summary.Stopped {
		event, err := s.next()
		if err != nil {
			s.summary.Failure = "the script did not run to its end"
			if s.troubled || len(s.open) > 0 {
				s.summary.Failures = max(s.summary.Failures, 1)
			}
			break
		}
		s.Handle(event)
	}
	s.summary.Fallbacks = s.journal.fallbacks
	return s.summary
}

func (s *Session) next() (holmake.Event, error) {
	if s.Patience > 0 && len(s.open) > 0 {
		running := s.open[0]
		defer time.AfterFunc(s.Patience, func() { s.Overdue(running) }).Stop()
	}
	return s.HOL.Next()
}

// Close releases the session's model.
func (s *Session) Close() {
	if s.past != nil {
		s.past.model.Close()
		s.past.second.close()
	}
}

// ancestry identifies what the ancestors have taught, and counts those that have taught nothing.
func (s *Session) ancestry() (known uint64) {
	for _, ancestor := range s.start.Ancestors {
		h, ok, _ := s.Archive.Current(
			recorder.Key{Script: ancestor.Script},
		) // a failure shows when records are needed
		if ok && !h.Listed {
			known += term.HashText(h.Name + h.Digest)
		} else if known += term.HashText(ancestor.Theory); slices.Contains(s.Library, ancestor.Script) {
			s.summary.Unlearned++
		}
	}
	return known
}

func (s *Session) fallBack(line int, reason string) {
	reason, _, _ = strings.Cut(strings.TrimSpace(reason), "\n")
	s.journal.fallbacks = append(s.journal.fallbacks, recorder.Fallback{Line: line, Reason: reason})
}

// Handle notes an event and has the agent answer it. It reports whether the script is to go on.
func (s *Session) Handle(event holmake.Event) bool {
	s.noted++
	switch event.(type) {
	case holmake.Failed, holmake.Rejected:
		s.troubled = true
	}
	switch e := event.(type) {
	case holmake.Before, holmake.Hole, holmake.Failed, holmake.Proved:
		answer := s.stop(e)
		switch {
		case s.Agent == nil:
		case answer.Stop:
			s.summary.Stopped = true
		case answer.Use != "":
			s.HOL.Use(answer.Use)
		case answer.Admit:
			s.HOL.Admit()
		default:
			s.HOL.Resume()
		}
	case holmake.Oversize:
		if a := s.closeAttempt(e.Proof); a != nil || e.Proof >= 0 && e.Proof < len(s.Source.Proofs) {
			s.fallBack(s.Source.Proofs[e.Proof].Line, "the proof or one of its goals is too large")
		}
	case holmake.Theorem:
		s.known = term.Mix(s.known, e.Statement.Hash())
		s.noteTheorem(e)
	case holmake.Deleted:
		s.noteDeleted(e.Name)
	case holmake.Bound:
		s.noteBinding(e)
	case holmake.Printed:
		s.names.terms[e.Term] = e.Text
	case holmake.Fallback:
		s.fallBack(fallbackLine(e), "the rewritten declaration does not compile: "+compilerReason(e.Message))
	case holmake.End:
		s.end(e)
	}
	return !s.summary.Stopped && !s.summary.Ended
}

// fallbackLine prefers the line in the compiler's message to that where its reading ended.
func fallbackLine(e holmake.Fallback) int {
	if line := errorLine(e.Message); line > 0 {
		return line
	}
	return e.Line
}

// errorLine returns the line of the first error in Poly/ML's output, or 0.
func errorLine(message string) (line int) {
	head, _, _ := strings.Cut(message, ": error:")
	_, _ = fmt.Sscanf(head[strings.LastIndexByte(head, ':')+1:], "%d", &line) // 0 if there is none
	return line
}

func compilerReason(message string) string {
	if _, reason, found := strings.Cut(message, ": error:"); found {
		return strings.TrimSpace(reason)
	}
	return message
}

func (s *Session) stop(event holmake.Event) Answer {
	agent := s.Agent
	if agent == nil {
		agent = Passive{}
	}
	switch e := event.(type) {
	case holmake.Before:
		if a := s.openAttempt(e); a != nil {
			return agent.Before(s, a)
		}
	case holmake.Hole:
		if len(s.open) > 0 && e.Cheat >= 0 && e.Cheat < len(s.Source.Cheats) {
			a := s.open[len(s.open)-1]
			s.summary.Holes = append(s.summary.Holes, Unfinished{e.Goal.Hash(), a.Known, e.Cheat, a.Start})
			return agent.Hole(s, a, e)
		}
	case holmake.Failed:
		if e.Proof >= 0 && e.Proof < len(s.Source.Proofs) && s.Source.Proofs[e.Proof].Settled {
			s.summary.Failures++
		}
		if a := s.closeAttempt(e.Proof); a != nil {
			return agent.Failed(s, a, e)
		}
	case holmake.Proved:
		if a := s.closeAttempt(e.Proof); a != nil {
			if student, ok := agent.(Student); ok {
				student.Study(s, a, e)
			}
			s.noteProof(a, e)
			return agent.Proved(s, a, e)
		}
	}
	return Answer{}
}

func (s *Session) openAttempt(e holmake.Before) *Attempt {
	if e.Proof < 0 || e.Proof >= len(s.Source.Proofs) {
		return nil
	}
	a := &Attempt{Proof: s.Source.Proofs[e.Proof], Index: e.Proof, Goal: e.Goal, Known: s.known}
	for _, name := range []string{a.Variable, a.Name, rewriter.TheoremName(e.Name)} {
		if name != "" {
			a.Theorem = name
		}
	}
	if a.Stored {
		s.summary.Stored++
	}
	s.open = append(s.open, a)
	return a
}

func (s *Session) closeAttempt(index int) *Attempt {
	for i, a := range slices.Backward(s.open) {
		if a.Index == index {
			s.open = s.open[:i]
			return a
		}
	}
	return nil
}

// end lets the process go at once, and then stores the records.
func (s *Session) end(e holmake.End) {
	s.summary.Ended = true
	if s.recalling {
		return
	}
	defer s.Archive.Writing()()
	if s.Store {
		s.world = s.builtWorld() // before the build can go on to change it
	}
	s.HOL.Resume()
	s.names.keepOnly(e.Exported)
	if !s.Store {
		return
	}
	t := s.records(0, 0, false)
	t.Verified, t.Fallbacks = s.Verify, s.journal.fallbacks
	if err := s.Archive.Put(t); err != nil {
		s.summary.Failure = err.Error()
		s.Log.Error().Err(err).Str("script", s.Script).Msg("storing")
		return
	}
	s.summary.Counts = t.Counts
	s.Log.Info().
		Str("script", s.Script).
		Int("proofs", t.Counts.Proofs).
		Int("calls", t.Counts.Calls).
		Msg("recorded")
}

// builtWorld identifies the product that a build has just written, or that a replay began with.
func (s *Session) builtWorld() string {
	if s.Builds {
		return fingerprint.Theory(s.Script, time.Now())
	}
	return fingerprint.Theory(s.Script, s.Began)
}

func (s *Session) header(layer string) recorder.Header {
	h := recorder.Header{
		Key: recorder.Key{
			Script: s.Script,
			Layer:  layer,
		}, Name: s.theory, Digest: archive.Digest(s.Text), Recorded: time.Now(),
		World: s.world, Began: s.Began,
	}
	for _, ancestor := range s.start.Ancestors {
		h.Ancestors = append(h.Ancestors, ancestor.Script)
	}
	return h
}

// Cancelled reports whether the work is no longer wanted.
func (s *Session) Cancelled() bool { return s.ctx.Err() != nil }

// Lost reports whether the process has died or stopped answering.
func (s *Session) Lost() bool { return s.HOL.Err() != nil }

// runAlone runs one text, as it is, while no search is under way.
func (s *Session) runAlone(handle int, text string, limit time.Duration, oracles []string) holmake.Outcome {
	s.HOL.Send(
		holmake.Batch{
			Runs:    []holmake.Run{{Handle: handle, Code: holmake.Code{Text: text}, Limit: limit}},
			Oracles: oracles,
		},
	)
	if outcomes, _, _ := s.HOL.Wait(); len(outcomes) == 1 { // a lost process shows at the next event
		return outcomes[0]
	}
	return holmake.Outcome{Verdict: holmake.Skipped}
}
