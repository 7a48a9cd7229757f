package selftest_test

import (
	"errors"
	"slices"
	"strings"
	"syscall"
	"testing"

	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/hol/selftest"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/holmake"
)

// hol4 returns a launcher of workers that report some calls, and accept the tactics with some word.
func hol4(calls int, word string) func(holmake.Launch) (*daemontest.Worker, error) {
	goal := daemontest.Goal("p")
	return func(holmake.Launch) (*daemontest.Worker, error) {
		w := daemontest.NewWorker(&tape.Tape{})
		w.Piece = func(piece holmake.Piece, handle func(holmake.Event) bool) error {
			switch {
			case strings.Contains(piece.Original, "recorded"):
				proved := holmake.Proved{Calls: slices.Repeat([]holmake.Call{{Goal: goal}}, calls)}
				return daemontest.Tell(handle, holmake.Before{Goal: goal}, proved)
			case strings.Contains(piece.Original, "searched"):
				return daemontest.Tell(handle, holmake.Before{Proof: 1, Goal: goal}, holmake.Hole{Goal: goal})
			}
			return nil
		}
		w.Tactic = func(text string) holmake.Verdict {
			if strings.Contains(text, word) {
				return holmake.OK
			}
			return holmake.Raised
		}
		return w, nil
	}
}

func newTest(l *daemontest.Lab) *selftest.Test {
	return &selftest.Test{Install: l.Paths.Install, File: l.Paths.SelfTest(), Config: l.Config}
}

func TestVerdictsAreKeptUntilHOL4Changes(t *testing.T) {
	l := daemontest.New(t)
	l.Launch = hol4(1, "REWRITE_TAC")
	l.Must(newTest(l).Verdict(t.Context()))
	l.Launch = hol4(0, "REWRITE_TAC")
	l.Must(newTest(l).Verdict(t.Context()))
	l.Fails(newTest(l).Again(t.Context()), "were not reported")

	l.Launch = hol4(1, "") // which accepts anything
	l.Fails(newTest(l).Verdict(t.Context()), "were not reported")
	l.Write(l.Paths.Install.Dir+"/bin/hol.state", "built again")
	l.Fails(newTest(l).Verdict(t.Context()), "cannot be run and checked")
}

func TestAFaultOfTheMachineIsNoVerdict(t *testing.T) {
	l := daemontest.New(t)
	test := newTest(l)
	l.Launch = func(holmake.Launch) (*daemontest.Worker, error) { return nil, syscall.ENOMEM }
	err := test.Verdict(t.Context())
	if _, refused := errors.AsType[*holmake.UnsupportedError](err); refused || err == nil {
		t.Errorf("the error is %v", err)
	}
	l.Launch = hol4(1, "REWRITE_TAC")
	l.Must(test.Verdict(t.Context()))
}
