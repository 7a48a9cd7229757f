package learn_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/batch/learn"
	"tacticd/daemon/internal/daemontest"
	"tacticd/holmake"
)

func TestOnlyWhatIsDueRuns(t *testing.T) {
	l := daemontest.New(t)
	l.Examples()
	learns := func(request api.Request, want ...string) {
		t.Helper()
		l.Must(learn.Run(t.Context(), l.Runner, request, l.Emit))
		events := l.Take()
		var got []string
		for _, recorded := range daemontest.Pick[api.Recorded](events) {
			got = append(got, fmt.Sprint(recorded.Theory, " ", recorded.Counts.Proofs))
		}
		progress := daemontest.Pick[api.Progress](events)
		if last := progress[len(progress)-1]; !slices.Equal(got, want) || last.Done != last.Total {
			t.Errorf("learned %q, want %q, and ended at %+v", got, want, last)
		}
	}
	learns(l.Request("score"), "score 2")
	learns(l.Request("."), "tally 5")
	learns(l.Request("."))
	again := l.Request(".")
	again.Again = true
	learns(again, "tally 5", "score 2") // the longest first
	text, err := os.ReadFile(l.Folder + "/scoreScript.sml")
	l.Must(err)
	l.Write("scoreScript.sml", string(text)+"\n")
	learns(l.Request("."), "score 2")
}

func TestOneFailureDoesNotStopTheRest(t *testing.T) {
	l := daemontest.New(t)
	l.Examples()
	play := l.Launch
	l.Launch = func(how holmake.Launch) (*daemontest.Worker, error) {
		if holmake.TheoryOf(how.Plan.Script) == "tally" {
			return nil, errors.New("no start")
		}
		return play(how)
	}
	l.Fails(learn.Run(t.Context(), l.Runner, l.Request("."), l.Emit), "1 of 2")
	if learned, err := l.Theories.Learned(); err != nil || len(learned) != 1 || learned[0].Name != "score" {
		t.Errorf("learned %+v (%v)", learned, err)
	}
}

func TestAPanicIsNotHiddenByAFailure(t *testing.T) {
	l := daemontest.New(t)
	l.Examples()
	l.Launch = func(how holmake.Launch) (*daemontest.Worker, error) {
		if holmake.TheoryOf(how.Plan.Script) == "tally" {
			panic("a bug")
		}
		return nil, errors.New("no start")
	}
	l.Fails(learn.Run(t.Context(), l.Runner, l.Request("."), l.Emit), "a bug")
}
