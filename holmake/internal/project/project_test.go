package project

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// printed writes a graph as Holmake does. Each node is a target, its dependencies and its staleness.
func printed(nodes ...string) string {
	var texts []string
	for i, n := range nodes {
		parts := strings.Split(n, "|")
		texts = append(texts, fmt.Sprintf("{\n  \"node_id\" : %d,\n  \"target\" : \"%s\",\n  \"dependencies\" : [%s],\n"+
			"  \"command\" : \"echo \"unescaped\"\",\n  \"needs_rebuild\" : %s\n}", i, parts[0], parts[1], parts[2]))
	}
	return "Scanning\nHolmake: [\n" + strings.Join(texts, ",\n") + "\n]\n"
}

var sample = printed("/lib/aTheory.uo||false", "/lib-extra/bTheory.uo||true", "/p/heap||true", "/p/useScript.sml||false",
	"/p/data.txt||false", "/p/useTheory.dat|4, 3, 2, 1, 0|true", "/p/useTheory.sig||true", "/p/useTheory.ui|2, 6|true")

func fakeHolmake(t *testing.T, script string) Project {
	path := filepath.Join(t.TempDir(), "Holmake")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script), 0o755); err != nil {
		t.Fatal(err)
	}
	return Project{Holmake: path, Folder: t.TempDir()}
}

func TestPlan(t *testing.T) {
	project := fakeHolmake(t, "cat <<'END'\n"+sample+"END\n")
	plan, err := project.Plan(t.Context(), "/p/useScript.sml")
	want := Plan{
		Script:  "/p/useScript.sml",
		Heap:    "/p/heap",
		Loads:   []string{"/lib/aTheory", "/lib-extra/bTheory"},
		Stale:   []string{"/lib-extra/bTheory.uo", "/p/heap"},
		Sources: plan.Sources, // which have a test of their own
	}
	if err != nil || fmt.Sprint(plan) != fmt.Sprint(want) {
		t.Errorf("%+v, %v", plan, err)
	}
	if _, err := project.Plan(t.Context(), "/p/otherScript.sml"); err == nil {
		t.Error("a script that Holmake does not know has a plan")
	}
}

func TestHolmakesComplaintIsKept(t *testing.T) {
	project := fakeHolmake(t, "echo \"Bad Holmakefile: $*\" >&2; exit 1").With([]string{"-I", "../base"})
	_, planErr := project.Plan(t.Context(), "/p/useScript.sml")
	for _, err := range []error{planErr, project.Build(t.Context(), []string{"x.uo"})} {
		if failure, ok := errors.AsType[*Error](err); !ok || !strings.Contains(failure.Output, "Bad Holmakefile: -I ../base") {
			t.Error(err)
		}
	}
}

func TestArguments(t *testing.T) {
	got := Project{Folder: "/p"}.With(strings.Fields("-j 2 all -C sub --fast -I ../x V=1 --holstate=h fooTheory.uo"))
	if got.Folder != "/p/sub" || strings.Join(got.Options, " ") != "-j 2 -I ../x --holstate=h V=1" {
		t.Errorf("%+v", got)
	}
	plan, fast := Observed("/p/aScript.sml", []string{"--holstate=/h", "fastbuild.uo"}, []string{"/l/x", "/p/aScript", "/l/x", "/p/aScript.sml"})
	if !fast || plan.Heap != "/h" || !slices.Equal(plan.Loads, []string{"/l/x"}) {
		t.Errorf("%+v", plan)
	}
}

func TestLibraryOptions(t *testing.T) {
	holdir := t.TempDir()
	sequences := filepath.Join(holdir, "tools/sequences")
	if err := errors.Join(os.MkdirAll(sequences, 0o755),
		os.WriteFile(sequences+"/upto-parallel", []byte("#include sequences/kernel\n# a comment\nsrc/early\n[poly]bin/hol\nsrc/late\n"), 0o644),
		os.WriteFile(sequences+"/kernel", []byte("src/bool\nsrc/proofman\n"), 0o644)); err != nil {
		t.Fatal(err)
	}
	for folder, want := range map[string]string{
		"src/bool": "--poly_not_hol", "src/early/below": "--holstate=" + holdir + "/bin/hol.state0", "src/late": "", "examples": "",
	} {
		if got := strings.Join(LibraryOptions(holdir, holdir+"/"+folder), " "); got != want {
			t.Errorf("%s gets %q, want %q", folder, got, want)
		}
	}
}

func FuzzGraph(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		g, whole := readGraph(strings.NewReader(text))
		if plan, err := g.plan("/p/useScript.sml"); err == nil && (!whole || slices.Contains(plan.Loads, "/p/useScript")) {
			t.Errorf("%+v", plan)
		}
	})
}
