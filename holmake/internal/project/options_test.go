package project

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestOptionsAreReadAsHolmakeDoes(t *testing.T) {
	for _, c := range []struct {
		args, kept              string
		release, idle, rejected bool
	}{
		{args: "-kj 2 fooTheory", kept: "--keep-going -j 2"},
		{args: "-kj2 -I../x -qI y", kept: "--keep-going -j 2 -I ../x --quiet -I y"},
		{args: "--job 4 --holst h --time=3 all", kept: "-j 4 --holstate=h -t 3"},
		{args: "--poly p --poly_ all", kept: "--poly=p --poly_not_hol"},
		{args: "-d all -dx --mt 2 --mt=2", kept: "--dbg --dbg=x --mt --mt=2"},
		{args: "-k -- -j V=1 -x=1 a=b=c W=", kept: "--keep-going V=1"},
		{args: "-k- -j", kept: "--keep-going"},
		{args: "-I --help -I clean", kept: "-I--help -I clean"},
		{args: "--maxheap 900 -H90 -j --gcthreads=1 2", kept: "-j 2"},
		{args: "--rebuild_d --logging --fas --json --recursive-c"},
		{args: "--rebuild mtime", kept: "--rebuild=mtime"},
		{args: "--rebuild V=1", kept: "V=1", release: true},
		{args: "--he", release: true, idle: true},
		{args: "--he", rejected: true},
		{args: "-kh", kept: "--keep-going", idle: true},
		{args: "-rn", kept: "-r", idle: true},
		{args: "--cachekey fooTheory", idle: true},
		{args: "-- cleanAll", idle: true},
		{args: "-k -j", kept: "--keep-going", rejected: true},
		{args: "--novel x -j1", kept: "-j 1", rejected: true},
		{args: "-C sub", release: true, rejected: true},
		{args: "--qof=1", rejected: true},
		{args: "-", rejected: true},
	} {
		got := Project{Folder: "/p", Release: c.release}.With(strings.Fields(c.args))
		kept := strings.Join(got.Options, " ")
		if kept != c.kept || got.Idle() != c.idle || (got.rejected != nil) != c.rejected {
			t.Errorf("%s: %+v", c.args, got)
		}
	}
}

func TestEachChangeOfFolderStartsFromTheLast(t *testing.T) {
	top := Canonical(t.TempDir())
	if err := os.MkdirAll(top+"/a/b", 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink("a/b", top+"/link"); err != nil {
		t.Fatal(err)
	}
	for args, want := range map[string]string{
		"-Ca --direc b": "a/b", "-kC a --directory=..": ".", "-C link/..": "a", "-C x -C " + top: ".",
	} {
		got := Project{Folder: top}.With(strings.Fields(args))
		if got.Folder != filepath.Join(top, want) {
			t.Errorf("%s leads to %s", args, got.Folder)
		}
	}
}

// FuzzArguments wants Holmake, whatever the user has given it, to read a question as one.
func FuzzArguments(f *testing.F) {
	f.Add("-kj 2 fooTheory", false)
	f.Add("--rebuild clean -I-H -- V=1 -j", true)
	f.Fuzz(func(t *testing.T, args string, release bool) {
		known := developOptions
		if release {
			known = releaseOptions
		}
		p := Project{Folder: "/p", Release: release}.With(strings.Split(args, " "))
		line := readCommandLine(known, append(p.Options, "--json"))
		last := len(line.options) - 1
		if line.err != nil || last < 0 || line.options[last].long != "json" ||
			!slices.Equal(line.others, p.Variables()) ||
			slices.ContainsFunc(line.options[:last], func(o given) bool { return o.effect != passed }) {
			t.Errorf("%q is read as %+v", p.Options, line)
		}
	})
}
