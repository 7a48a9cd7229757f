package theories_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/daemontest"
)

func newLab(t *testing.T) *daemontest.Lab {
	l := daemontest.New(t)
	l.Built("aScript.sml", "")
	l.Write("unbuiltScript.sml", "")
	l.Theories.Library = []string{l.Built("lib/aScript.sml", ""), l.Built("lib/bScript.sml", "")}
	return l
}

func short(l *daemontest.Lab, scripts []string) string {
	return strings.NewReplacer(l.Folder+"/", "", "Script.sml", "").Replace(strings.Join(scripts, " "))
}

func TestScripts(t *testing.T) {
	l := newLab(t)
	l.Learned("far/cScript.sml")
	for names, want := range map[string]string{
		"":                  "lib/a lib/b",
		"a bTheory c":       "a lib/b far/c", // the project goes before the library
		"lib b":             "lib/a lib/b",
		"lib/aScript.sml .": "lib/a a",
	} {
		scripts, err := l.Theories.Scripts(l.Folder, strings.Fields(names), l.Emit)
		if got := short(l, scripts); err != nil || got != want {
			t.Errorf("%q gives %q, want %q (%v)", names, got, want, err)
		}
	}
	if said := daemontest.Said(l.Take()); strings.Count(said, "unbuiltScript.sml") != 1 {
		t.Errorf("said %q", said)
	}
	for name, reason := range map[string]string{"unbuilt": "not been built", "absent": "no theory or folder"} {
		_, err := l.Theories.Scripts(l.Folder, []string{name}, l.Emit)
		l.Fails(err, reason)
	}
}

func TestNamed(t *testing.T) {
	l := newLab(t)
	for _, script := range []string{"aScript.sml", "lib/aScript.sml", "lib/bScript.sml", "far/bScript.sml"} {
		l.Learned(script)
	}
	listed := l.Learned("far/listedScript.sml")
	listed.Listed = true
	listed.Recorded = time.Now().Add(time.Hour) // after its product, so that it is not stale
	l.Must(l.Services.Archive.Put(listed))
	for name, want := range map[string]string{
		"a":               "a",
		"bTheory":         "far/b lib/b",
		"far":             "far/b",
		"lib/aScript.sml": "lib/a",
		"listed":          "",
	} {
		headers, err := l.Theories.Named(l.Folder, name)
		var scripts []string
		for _, h := range headers {
			scripts = append(scripts, h.Script)
		}
		slices.Sort(scripts)
		if got := short(l, scripts); got != want || (err != nil) != (want == "") {
			t.Errorf("%s gives %q, want %q (%v)", name, got, want, err)
		}
	}
}
