package afterbuild_test

import (
	"errors"
	"strings"
	"testing"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/batch/afterbuild"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/edit/fill"
	"tacticd/daemon/internal/hol/builds"
	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

func TestOnlyScriptsThatEndedAreReported(t *testing.T) {
	l := daemontest.New(t)
	runs := make([]builds.Run, 2)
	runs[1].Theory = "b"
	runs[1].Ended = true
	runs[1].Unlearned = 1
	l.Must(afterbuild.Build{Runs: runs, Emit: l.Emit}.Finish(t.Context()))
	events := l.Take()
	recorded := daemontest.Pick[api.Recorded](events)
	if len(recorded) != 1 || recorded[0].Theory != "b" ||
		!strings.Contains(daemontest.Said(events), "tacticd learn") {
		t.Errorf("recorded %+v, said %q", recorded, daemontest.Said(events))
	}
}

// HOL4 does not start here, so a warning shows that it was asked to.
func TestWhichScriptsRunAgain(t *testing.T) {
	const cheating = "Theorem a: p\nProof cheat\nQED\n"
	l := daemontest.New(t)
	l.Launch = func(holmake.Launch) (*daemontest.Worker, error) { return nil, errors.New("no start") }
	for name, c := range map[string]struct {
		attempt string
		run     builds.Run
		again   bool
	}{
		"nothing is open":   {"unfinished", builds.Run{Text: "Theorem a: p\nProof rw []\nQED\n"}, false},
		"an unmet cheat":    {"unfinished", builds.Run{Text: cheating}, true},
		"a goal is open":    {"unfinished", builds.Run{Summary: session.Summary{Holes: []session.Unfinished{{}}}}, true},
		"a proof fails":     {"unfinished", builds.Run{Summary: session.Summary{Failures: 1}}, true},
		"a fast build":      {"unfinished", builds.Run{Text: cheating, Fast: true}, false},
		"none is asked for": {"none", builds.Run{Text: cheating}, false},
	} {
		c.run.Script = l.Write("aScript.sml", c.run.Text)
		c.run.Plan.Script = c.run.Script
		c.run.Ended = true
		build := afterbuild.Build{
			Runner: l.Runner,
			Memory: fill.NewMemory(""),
			Runs:   []builds.Run{c.run},
			Emit:   l.Emit,
		}
		build.Request.Attempt = c.attempt
		l.Must(build.Finish(t.Context()))
		if said := daemontest.Said(l.Take()); strings.Contains(said, "no start") != c.again {
			t.Errorf("%s: said %q", name, said)
		}
	}
}
