// Package selftest decides whether tacticd works with an installation of HOL4, by trying it. No
// version number can say: the develop branch changes under the same one.
package selftest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/proving"
	"tacticd/daemon/internal/hol/session"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
	"tacticd/prover"
)

// Test is safe for concurrent use.
type Test struct {
	Install *holmake.Install
	File    string // that keeps the verdict
	Config  workspace.Config

	mu      sync.Mutex // guards what follows, and is held during a trial
	known   string     // the fingerprint that the verdict is for
	verdict string     // the reason for a failure, or ""
}

// Verdict returns nil or a *holmake.UnsupportedError. It tries only if the installation or the
// runtime has changed since it last did. Any other error means that it could not try.
func (t *Test) Verdict(ctx context.Context) error { return t.decide(ctx, false) }

// Again is like Verdict, but always tries.
func (t *Test) Again(ctx context.Context) error { return t.decide(ctx, true) }

func (t *Test) decide(ctx context.Context, again bool) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	fingerprint := t.Install.Fingerprint()
	if t.known != fingerprint {
		text, _ := os.ReadFile(t.File) // without it there is a trial
		t.known, t.verdict, _ = strings.Cut(string(text), "\n")
	}
	if again || t.known != fingerprint {
		verdict, err := t.try(ctx)
		if err == nil && verdict != "" {
			verdict, err = t.try(ctx) // a process may have been killed, which says nothing of HOL4
		}
		if err != nil {
			return fmt.Errorf("HOL4 could not be tested: %w", err)
		}
		t.known, t.verdict = fingerprint, verdict
		_ = holmake.WriteFile(t.File, []byte(fingerprint+"\n"+verdict), 0o600) // the next daemon tries again
	}
	if t.verdict != "" {
		return t.Install.Unsupported("where tacticd's self-test fails: " + t.verdict)
	}
	return nil
}

// script has a proof to record, and a cheat at which to run a tactic.
const script = `Theory probe

Theorem recorded:
  p /\ q ==> p
Proof
  strip_tac >> first_assum ACCEPT_TAC
QED

Theorem searched:
  p ==> p
Proof
  cheat
QED
`

// try returns what is wrong with the installation, or "".
func (t *Test) try(ctx context.Context) (verdict string, err error) {
	config := t.Config
	config.Scratch = filepath.Join(config.Scratch, "selftest")
	config.Budget = func() workspace.Budget { return workspace.Budget{Memory: 1 << 40, Idle: time.Hour} }
	defer func() { _ = os.RemoveAll(config.Scratch) }() // the next daemon clears what is left
	path := holmake.ScriptOf("probe", filepath.Join(config.Scratch, "probe"))
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(script), 0o600)); err != nil {
		return "", err
	}
	w := workspace.New(config)
	defer w.Close()
	err = t.run(ctx, w, holmake.Canonical(path))
	if _, isSystem := errors.AsType[syscall.Errno](err); isSystem || ctx.Err() != nil {
		return "", cmp.Or(ctx.Err(), err)
	}
	if err != nil {
		return strings.Join(strings.Fields(err.Error()), " "), nil
	}
	return "", nil
}

func (t *Test) run(ctx context.Context, w *workspace.Workspace, path string) error {
	env := append(os.Environ(), "POLY_CLINE_OPTIONS=")
	plan, err := t.Install.Project(filepath.Dir(path), env).With([]string{"--no_preexecs"}).Plan(ctx, path)
	if err != nil {
		return err
	}
	const patience = 20 * time.Second
	s, err := w.Open(ctx, workspace.Request{Plan: plan, Env: env, Limits: holmake.Limits{Time: patience}})
	if err != nil {
		return err
	}
	defer s.Close()
	cursor, d, agent := s.Cursor(ctx), s.Draft(script), &prober{}
	defer cursor.Close()
	if _, err := cursor.Visit(d, len(d.Pieces)-1, func() session.Agent { return agent }); err != nil {
		return err
	}
	recorded := slices.ContainsFunc(s.Known(d, 1).Events, func(event holmake.Event) bool {
		proved, ok := event.(holmake.Proved)
		return ok && len(proved.Calls) > 0
	})
	switch {
	case !recorded:
		return errors.New("a proof ran, but its tactics were not reported")
	case !agent.sound:
		return errors.New("tactics cannot be run and checked")
	}
	return nil
}

// prober wants one tactic to prove the goal, one to fail on it, and a cheat to be refused.
type prober struct {
	session.Passive
	sound bool
}

func (p *prober) Hole(s *session.Session, a *session.Attempt, e holmake.Hole) session.Answer {
	closes := func(tactic string) bool {
		_, ok := proving.At(s, a.Start, settings.Search{}).Closes(prover.Goal{Goal: e.Goal}, tactic, 5*time.Second)
		return ok
	}
	p.sound = closes("Q.SPEC_TAC (‘p’, ‘r’) THEN REWRITE_TAC []") && !closes("CONJ_TAC") && !closes("cheat")
	return session.Answer{Stop: true}
}
