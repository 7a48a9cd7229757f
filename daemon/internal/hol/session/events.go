package session

import (
	"fmt"
	"strings"
	"time"

	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/store/archive"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/recorder"
)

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
