package inspect_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/edit/inspect"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/daemon/internal/hol/workspace"
	"tacticd/holmake"
)

// tracer reports some visits of the tactic that was run.
type tracer struct {
	*daemontest.Worker
	visits []holmake.Visit
}

func (w tracer) Trace(...int) []holmake.Visit { return w.visits }
func (tracer) Show(handle int) []string       { return []string{fmt.Sprint("goal", handle), "old", "new"} }

func TestGoals(t *testing.T) {
	const text = "val x = 1;\nTheorem a: p\nProof\n  first\n  >> second\n  >> third\nQED\n"
	atSecond := []holmake.Visit{{Step: strings.Index(text, "second")}}
	for _, c := range []struct {
		line    int
		verdict holmake.Verdict
		visits  []holmake.Visit
		want    string // the goals, or the start of the error
	}{
		{6, holmake.OK, []holmake.Visit{{Handle: 2}, atSecond[0], {Handle: 1}}, "goal1 [old new];goal2 [old new];"},
		{6, holmake.Raised, atSecond, "5: a: the proof fails"},
		{6, holmake.Late, atSecond, "5: a: the proof runs for over"},
		{6, holmake.Uncompiled, nil, "2: a: the proof does not compile"},
		{99, holmake.OK, nil, "99: the script has no such line"},
	} {
		l := daemontest.New(t)
		ran := ""
		l.Workspace.Launch = func(context.Context, holmake.Launch) (workspace.Worker, error) {
			w := daemontest.NewWorker(&tape.Tape{Fixities: []holmake.Fixity{{Name: ">>"}}})
			w.Piece = func(piece holmake.Piece, handle func(holmake.Event) bool) error {
				if !strings.Contains(piece.Original, "Theorem") {
					return nil
				}
				return daemontest.Tell(handle, holmake.Before{Goal: daemontest.Goal("p")})
			}
			w.Tactic = func(text string) holmake.Verdict {
				ran += text
				return c.verdict
			}
			return tracer{w, c.visits}, nil
		}
		script, err := l.Open(t.Context(), l.Request(), l.Write("aScript.sml", text), l.Folder, l.Emit)
		l.Must(err)
		question := inspect.Question{Script: script.Lease, Text: text, Place: api.Position{Line: c.line}}
		goals, err := inspect.Goals(t.Context(), question)
		script.Close()
		got := ""
		for _, goal := range goals {
			got += fmt.Sprintf("%s %v;", goal.Conclusion, goal.Assumptions)
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
		if strings.Contains(ran, "third") || len(goals) > 0 && !strings.Contains(ran, "second") {
			t.Errorf("the proof up to line %d was run as %s", c.line, ran)
		}
	}
}
