package project

import (
	"slices"
	"testing"
)

func TestSourcesAreWhatPeopleEdit(t *testing.T) {
	g := graph{
		0:  {target: "/hol/bin/hol.state"},
		1:  {target: "/hol/sigobj/listTheory.uo"},
		2:  {target: "/lib/myLib.sml"},
		3:  {target: "/lib/myLib.uo", command: "compile", dependencies: []int{2, 0}},
		4:  {target: "/base/table.dat"},
		5:  {target: "/base/made.txt", command: "cp", dependencies: []int{4}},
		6:  {target: "/base/baseScript.sml"},
		7:  {target: "/base/baseTheory.uo", command: "build", dependencies: []int{6, 5, 3, 1, 0, 12}},
		8:  {target: "/p/useScript.sml"},
		9:  {target: "/p/useTheory.dat", command: "build", dependencies: []int{8, 7, 0}},
		10: {target: "/p/useTheory.ui", command: "compile", dependencies: []int{0}},
		11: {target: "/other/otherScript.sml"},
		12: {target: "/base/all", phony: true},
	}
	want := []string{
		"/base/Holmakefile", "/base/baseScript.sml", "/base/holproject.toml", "/base/table.dat",
		"/lib/Holmakefile", "/lib/holproject.toml", "/lib/myLib.sml",
		"/p/Holmakefile", "/p/holproject.toml",
	}
	if plan, err := g.plan("/p/useScript.sml"); err != nil || !slices.Equal(plan.Sources, want) {
		t.Errorf("%q, %v", plan.Sources, err)
	}
}
