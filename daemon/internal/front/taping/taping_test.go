package taping_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/front/taping"
	"tacticd/prover"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

func proofs(events []api.Event) (found []string) {
	for _, row := range daemontest.Pick[prover.Result](events) {
		found = append(found, row.Theorem+": "+row.Proof)
	}
	return found
}

// The shipped tape stands in for HOL4 while the new one is made.
func TestANewTapeGivesTheSameProofs(t *testing.T) {
	l := daemontest.New(t)
	l.Examples()
	request := l.Request("tally", "score")
	request.Search = api.Search{Strategy: "nh", Time: time.Minute}
	l.Must(taping.Make(t.Context(), l.Runner, request, l.Emit))
	events := l.Take()

	other := daemontest.New(t)
	other.Examples()
	request.Folder = other.Folder
	request.Text = daemontest.Pick[api.Edited](events)[0].After
	other.Must(taping.Play(t.Context(), other.Runner, request, other.Emit))
	made := proofs(events)
	played := proofs(other.Take())
	if len(made) != 7 || !strings.Contains(made[1], "Induct") || !slices.Equal(made, played) {
		t.Errorf("made   %q\nplayed %q", made, played)
	}
}

func TestATapeOfAnotherTextIsRefused(t *testing.T) {
	l := daemontest.New(t)
	request := l.Request()
	request.Text = l.Examples()
	l.Write("tallyScript.sml", "Theory tally")
	l.Fails(taping.Play(t.Context(), l.Runner, request, l.Emit), "another text")
}
