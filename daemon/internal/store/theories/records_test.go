package theories_test

import (
	"context"
	"os"
	"slices"
	"strings"
	"testing"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/store/theories"
	"tacticd/recorder"
)

func learned(l *daemontest.Lab) (scripts []string) {
	l.Must(theories.Commands{Theories: l.Theories}.Stats(context.Background(), l.Request(), l.Emit))
	for _, h := range daemontest.Pick[recorder.Header](l.Take()) {
		scripts = append(scripts, h.Script)
	}
	return scripts
}

func TestShow(t *testing.T) {
	l := daemontest.New(t)
	l.Learned("aScript.sml", "x", "y")
	c := theories.Commands{Theories: l.Theories}
	for name, want := range map[string]string{"a": "xy", "a.y": "y", "aTheory.x": "x", "aScript.sml": "xy", "./": "xy"} {
		l.Must(c.Show(t.Context(), l.Request(name), l.Emit))
		got := ""
		for _, call := range daemontest.Pick[api.Call](l.Take()) {
			got += call.Tactic
		}
		if got != want {
			t.Errorf("%s shows %q, want %q", name, got, want)
		}
	}
	l.Fails(c.Show(t.Context(), l.Request("a.z"), l.Emit), "no proof of z")
}

func TestShowTakesDotsForAFolder(t *testing.T) {
	l := daemontest.New(t)
	l.Learned("aScript.sml", "x")
	l.Learned("sub/bScript.sml", "y")
	request := l.Request("..")
	request.Folder += "/sub"
	l.Must(theories.Commands{Theories: l.Theories}.Show(t.Context(), request, l.Emit))
	if calls := daemontest.Pick[api.Call](l.Take()); len(calls) != 1 || calls[0].Tactic != "x" {
		t.Errorf(".. shows %+v", calls)
	}
}

func TestForgetDropsAllOrNothing(t *testing.T) {
	l := daemontest.New(t)
	layer := l.Learned("aScript.sml", "x")
	layer.Layer = "found"
	l.Must(l.Services.Archive.Put(layer))
	l.Learned("one/bScript.sml")
	l.Learned("two/bScript.sml")
	c := theories.Commands{Theories: l.Theories}
	l.Fails(c.Forget(t.Context(), l.Request("a", "absent"), l.Emit), "absent")
	l.Fails(c.Forget(t.Context(), l.Request("a", "b"), l.Emit), "several")
	if left := learned(l); len(left) != 3 {
		t.Errorf("after refusals, %v are left", left)
	}
	l.Must(c.Forget(t.Context(), l.Request("a", "one"), l.Emit))
	if left, err := l.Services.Archive.Headers(); err != nil || len(left) != 1 ||
		left[0].Script != l.Folder+"/two/bScript.sml" {
		t.Errorf("%+v are left (%v)", left, err)
	}
}

func TestAnExportMovesToAnotherHOL4(t *testing.T) {
	from := daemontest.New(t)
	to := daemontest.New(t)
	from.Learned(from.Paths.Install.Dir+"/aScript.sml", "x")
	from.Learned(from.Paths.Install.Dir+"/changedScript.sml", "y")
	want := to.Write(to.Paths.Install.Dir+"/aScript.sml", "")
	to.Write(to.Paths.Install.Dir+"/changedScript.sml", "another text")
	file := from.Folder + "/export"
	from.Must(theories.Commands{Theories: from.Theories}.Export(t.Context(), from.Request(file), from.Emit))

	c := theories.Commands{Theories: to.Theories}
	whole, err := os.ReadFile(file)
	to.Must(err)
	cut := to.Write("cut", string(whole[:len(whole)-4]))
	to.Fails(c.Import(t.Context(), to.Request(cut), to.Emit), cut)
	if got := learned(to); got != nil {
		t.Errorf("a file that is cut off has added %v", got)
	}
	to.Must(c.Import(t.Context(), to.Request(file), to.Emit))
	said := daemontest.Said(to.Take())
	got := learned(to)
	if !slices.Equal(got, []string{want}) || !strings.Contains(said, "changed is left out") {
		t.Errorf("learned %v, and said %q", got, said)
	}
}
