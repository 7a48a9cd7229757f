package inspect_test

import (
	"strings"
	"testing"

	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/edit/inspect"
	"tacticd/holmake/term"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

func TestEachRequestLetsTheLoopGoOn(t *testing.T) {
	var encoder term.Encoder
	goal := encoder.Goal(daemontest.Goal("p"))
	for settings, want := range map[string]string{
		"tiem = 1": "unknown setting tiem",
		"strategy = 'plain'\n[strategies.plain]\nwithout = ['refute']": "nothing was left to try", // since it knows no tactic here
	} {
		l := daemontest.New(t)
		l.Write("tacticd.toml", settings)
		process, heard := l.Process(
			[]string{"hello", "1", l.Paths.Install.Dir, "", "again", l.Folder},
			[]string{"start", "", "scratch", ""},
			[]string{"request", encoder.Definitions(), "prove", "60", goal},
			[]string{"listed", ""},
			[]string{"reply", ""},
		)
		l.Must(inspect.Serve(t.Context(), l.Runner, process))
		if !strings.Contains(heard.String(), want) || !strings.HasSuffix(heard.String(), "\x02go") {
			t.Errorf("with %s, HOL4 is told %q", settings, heard)
		}
	}
}

func TestTheFirstConnectionOnlyFetchesTheRuntime(t *testing.T) {
	l := daemontest.New(t)
	process, heard := l.Process([]string{"hello", "1", l.Paths.Install.Dir, "", "loop", l.Folder})
	l.Must(inspect.Serve(t.Context(), l.Runner, process))
	if !strings.Contains(heard.String(), "tacticd_next") {
		t.Errorf("the %d bytes sent lack the loop's commands", heard.Len())
	}
}
