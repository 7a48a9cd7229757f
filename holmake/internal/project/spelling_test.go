package project

import (
	"errors"
	"os"
	"testing"
	"time"
)

func TestAPathIsSpeltAsItsFoldersListIt(t *testing.T) {
	top := Canonical(t.TempDir())
	if err := os.MkdirAll(top+"/Work/thy", 0o700); err != nil {
		t.Fatal(err)
	}
	var folders listings
	for typed, want := range map[string]string{
		"/work/THY": "/Work/thy", "/Work/thy": "/Work/thy", "/WORK/Absent": "/Work/Absent",
	} {
		if got := spelt(top+typed, folders.names); got != top+want {
			t.Errorf("%s is spelt %s", typed, got)
		}
	}
	later := time.Now().Add(time.Second) // than the clock of files can tell
	if err := errors.Join(os.Rename(top+"/Work", top+"/WORK"), os.Chtimes(top, later, later)); err != nil {
		t.Fatal(err)
	}
	if got := spelt(top+"/work", folders.names); got != top+"/WORK" {
		t.Errorf("after a renaming it is spelt %s", got)
	}
	both := func(string) []string { return []string{"A", "a"} }
	if got := spelt("/a/A", both); got != "/a/A" {
		t.Errorf("where case matters it is spelt %s", got)
	}
}
