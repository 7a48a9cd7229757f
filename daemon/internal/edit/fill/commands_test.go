package fill_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/edit/fill"
	"tacticd/daemon/internal/hol/tape"
	"tacticd/holmake"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

func TestErrorsNameTheScriptAsTheCommandDid(t *testing.T) {
	l := daemontest.New(t)
	l.Write("sub/aScript.sml", "")
	c := fill.Commands{Runner: l.Runner}
	request := l.Request("sub/aScript.sml")
	request.Text = "val x = 1;\n"
	request.Places = []api.Position{{Line: 7}}
	for _, op := range []func(context.Context, api.Request, api.Sink) error{c.Fill, c.Goals, c.Next} {
		err := op(t.Context(), request, l.Emit)
		if err == nil ||
			!strings.HasPrefix(err.Error(), "sub/aScript.sml:7: ") {
			t.Errorf("the error is %v", err)
		}
	}
}

// The only tactic that works is one that an earlier proof of the script has used.
func TestFillSuggestsOnlyWhatPassesInPlace(t *testing.T) {
	const text = "Theorem a: p\nProof magic\nQED\nTheorem b: p\nProof cheat\nQED\n"
	goal := daemontest.Goal("p")
	for _, passes := range []bool{true, false} {
		l := daemontest.New(t)
		piece := func(piece holmake.Piece, handle func(holmake.Event) bool) error {
			second := holmake.Before{Proof: 1, Goal: goal}
			switch {
			case strings.Contains(piece.Original, "Theorem a"):
				return daemontest.Tell(
					handle,
					holmake.Before{Goal: goal},
					holmake.Proved{Calls: []holmake.Call{{Goal: goal}}},
				)
			case strings.Contains(piece.Original, "cheat"):
				return daemontest.Tell(
					handle,
					second,
					holmake.Hole{Goal: goal},
					holmake.Proved{Proof: 1, Cheated: true},
				)
			case passes:
				return daemontest.Tell(handle, second, holmake.Proved{Proof: 1})
			}
			return daemontest.Tell(handle, second, holmake.Failed{Proof: 1})
		}
		l.Launch = func(holmake.Launch) (*daemontest.Worker, error) {
			w := daemontest.NewWorker(&tape.Tape{Members: []holmake.Member{{Name: "magic"}}})
			w.Piece = piece
			w.Tactic = daemontest.Only("magic")
			return w, nil
		}
		request := l.Request(l.Write("aScript.sml", "the text on the disk is not read"))
		request.Text = text
		request.Confirm = true
		request.Search = api.Search{Strategy: "nh", Time: time.Minute}
		l.Must(fill.Commands{Runner: l.Runner}.Fill(t.Context(), request, l.Emit))
		events := l.Take()
		suggestions := daemontest.Pick[api.Suggestion](events)
		if len(suggestions) != 1 || suggestions[0].Line != 5 || (suggestions[0].Proof == "magic") != passes {
			t.Errorf("passes %v: suggested %+v", passes, suggestions)
		}
		var want []api.Edited
		if passes {
			want = []api.Edited{
				{File: request.Args[0], Before: text, After: strings.Replace(text, "cheat", "magic", 1)},
			}
		}
		if got := daemontest.Pick[api.Edited](events); !slices.Equal(got, want) {
			t.Errorf("edited %+v, want %+v", got, want)
		}
	}
}
