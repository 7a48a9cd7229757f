package builds_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/hol/builds"
	"tacticd/internal/child"
)

// record has a script of a job connect, and give some answers after its introduction.
func record(t *testing.T, l *daemontest.Lab, job, script string, answers ...[]string) {
	opening := [][]string{
		{"hello", "1", l.Paths.Install.Dir, job, "script", script},
		{"start", "", "scratch", ""},
	}
	process, _ := l.Process(append(opening, answers...)...)
	l.Builds.Record(t.Context(), process)
}

func TestNothingOutlivesItsBuild(t *testing.T) {
	l := daemontest.New(t)
	script := l.Folder + "/goneScript.sml"
	for name, end := range map[string]func(job string, stop func()){
		"finished":  func(job string, _ func()) { l.Builds.Finish(job) },
		"abandoned": func(_ string, stop func()) { stop() },
	} {
		job := builds.NewJob()
		stop := l.Builds.Follow(job, 0, l.Emit)
		record(t, l, job, script)
		record(t, l, "nobody follows this", script)
		during := l.Builds.Pending()
		end(job, stop)
		record(t, l, job, script) // a straggler
		if after := l.Builds.Pending(); during != 2 || after != 0 || l.Builds.Finish(job) != nil {
			t.Errorf("%s: %d held during it, and %d after", name, during, after)
		}
	}
}

func TestRuns(t *testing.T) {
	l := daemontest.New(t)
	script := l.Write("aScript.sml", "")
	plain := []string{"invocation", "", "--holstate=/heap", ""}
	for _, c := range []struct {
		script  string
		answers [][]string
		failure string
		ended   bool
	}{
		{l.Folder + "/gone/aScript.sml", nil, "no such file", true},
		{script, [][]string{{"invocation", "", "fastbuild.uo", ""}}, "--fast", true},
		{script, [][]string{plain}, "did not run to its end", false},
	} {
		l.Builds.Follow("job", 0, l.Emit)
		record(t, l, "job", c.script, c.answers...)
		runs := l.Builds.Finish("job")
		if len(runs) != 1 || runs[0].Theory != "a" || runs[0].Ended != c.ended ||
			!strings.Contains(runs[0].Failure, c.failure) {
			t.Errorf("got %+v, want one that fails with %q", runs, c.failure)
		}
	}
	if learned, err := l.Theories.Learned(); err != nil || len(learned) > 0 {
		t.Errorf("%v was stored (%v)", learned, err)
	}
}

func TestAPlanIsRecalledUntilSomethingHasChanged(t *testing.T) {
	if !child.CanObserve() {
		t.Skip("!!! SKIPPED: this system does not let processes be observed")
	}
	l := daemontest.New(t)
	script, calls := l.Write("aScript.sml", ""), t.TempDir()+"/calls"
	program, err := os.ReadFile(l.Paths.Install.Holmake())
	l.Must(err)
	l.Write(l.Paths.Install.Holmake(), strings.Replace(string(program), "echo [", "echo >>"+calls+"; cat data 2>&1; echo [", 1))
	asks := func() bool {
		before, _ := os.ReadFile(calls)
		_, err := l.Builds.Recall(t.Context(), l.Paths.Install.Project(l.Folder, os.Environ()), script)
		l.Must(err)
		after, _ := os.ReadFile(calls)
		return len(after) > len(before)
	}
	for what, change := range map[string]func(){
		"a file that it reads is written": func() { l.Write("data", "x") },
		"a folder that it lists grows":    func() { l.Write("bScript.sml", "") },
		"a file is only touched":          func() { l.Must(os.Chtimes(l.Paths.Install.Holmake(), time.Now(), time.Now())) },
	} {
		for deadline := time.Now().Add(time.Minute); asks(); time.Sleep(20 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatal("it is asked every time")
			}
		}
		if change(); !asks() {
			t.Errorf("it is not asked after %s", what)
		}
	}
}
