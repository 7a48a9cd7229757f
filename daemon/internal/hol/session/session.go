// Package session holds the conversation with one HOL4 process: it has the
// script rewritten, records what happens, and keeps the past of the place where it stands.
package session

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/store/archive"
	"tacticd/daemon/internal/store/past"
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
	CheckAxioms(handle int, tactic string, limit time.Duration) ([]string, error)
	Dependencies(handle int, tactic string, limit time.Duration) ([]string, error)
	Disprove(holmake.Disproof) *holmake.Disproved
	WarmUp()
	Resume()
	Use(tactic string)
	Admit()
	Err() error
}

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
	Past   *past.Past // nil until the first search

	ctx       context.Context
	theory    string
	start     holmake.Start
	names     *names
	extractor recorder.Extractor
	journal   journal
	open      []*Attempt
	known     uint64
	learning  learning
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
	s.names, s.keys = newNames(s.theory, &s.HOL), map[string]compiled{}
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
	if s.Past != nil && s.learning.horizon > same {
		s.Close() // what it was taught from there on may now be the future
		s.Past, s.learning = nil, learning{}
	}
	s.unfetched = s.unfetched || source != s.Source
	s.HOL = hol
	s.Source = source
	s.Text = source.Source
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

// Serve hands the session over to another request.
func (s *Session) Serve(ctx context.Context, warn func(string)) { s.ctx, s.Warn = ctx, warn }

// ScriptOf returns the script of the session's theory or of an ancestor, or "".
func (s *Session) ScriptOf(theory string) string {
	for _, ancestor := range s.start.Ancestors {
		if ancestor.Theory == theory {
			return ancestor.Script
		}
	}
	if theory == s.theory {
		return s.Script
	}
	return ""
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
	if s.Past != nil {
		s.Past.Close()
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

// Context returns the one under which the session works.
func (s *Session) Context() context.Context { return s.ctx }

// Cancelled reports whether the work is no longer wanted.
func (s *Session) Cancelled() bool { return s.ctx.Err() != nil }

// Lost reports whether the process has died or stopped answering.
func (s *Session) Lost() bool { return s.HOL.Err() != nil }

// Interactive prepares a session for a request from the interactive loop, where the current theory has no script.
func (s *Session) Interactive() error {
	theorems, err := s.HOL.Theorems(s.theory)
	for _, th := range theorems {
		s.noteTheorem(th)
	}
	return err
}
