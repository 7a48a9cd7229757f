package prove_test

import (
	"strings"
	"sync"
	"testing"

	"tacticd/daemon/internal/batch/prove"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/holmake"
)

func TestTheStatementReachesHOL4AsAString(t *testing.T) {
	l := daemontest.New(t)
	l.Built("aScript.sml", "")
	var mu sync.Mutex // guards ran, since a worker may be made ready in the background
	ran := ""
	l.Launch = func(holmake.Launch) (*daemontest.Worker, error) {
		w := daemontest.NewWorker(&tape.Tape{})
		w.Piece = func(piece holmake.Piece, _ func(holmake.Event) bool) error {
			mu.Lock()
			defer mu.Unlock()
			ran += piece.Original
			if strings.Contains(piece.Original, "QUOTE") {
				return &holmake.ScriptError{Line: piece.Line, Message: "no such term"}
			}
			return nil
		}
		return w, nil
	}
	for given, want := range map[string]string{
		" “p1” ":    "p1",
		"``p2``":    "p2",
		"‘p3’":      "p3",
		"`p4":       "`p4",
		`s = "a\b"`: `s = "a\b"`,
	} {
		request := l.Request("aTheory")
		request.Term = given
		l.Fails(prove.Run(t.Context(), l.Runner, request, l.Emit), "no such term")
		mu.Lock()
		if !strings.Contains(ran, "QUOTE "+holmake.Quote(want)) || !strings.Contains(ran, "Ancestors\n  a") {
			t.Errorf("for %s, HOL4 ran %s", given, ran)
		}
		mu.Unlock()
	}
}

func TestTheoriesMustBeBuilt(t *testing.T) {
	l := daemontest.New(t)
	l.Write("unbuiltScript.sml", "")
	l.Fails(prove.Run(t.Context(), l.Runner, l.Request("unbuilt"), l.Emit), "not been built")
	l.Fails(prove.Run(t.Context(), l.Runner, l.Request("absent"), l.Emit), `"absent"`)
}
