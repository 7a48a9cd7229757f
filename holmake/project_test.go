package holmake_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tacticd/holmake"
)

// opening returns a script that opens some modules.
func opening(modules ...string) string { return "open HolKernel " + strings.Join(modules, " ") + ";\n" }

// layouts are projects whose folder thy can use the same names, which stand for other files.
var layouts = map[string]map[string]string{
	"includes":     {"thy/Holmakefile": "INCLUDES = ../lib-extra ../lib\n", "lib-extra/aScript.sml": opening()},
	"pre-includes": {"thy/Holmakefile": "PRE_INCLUDES = ../z\nINCLUDES = ../lib ../lib-extra\n", "z/aScript.sml": opening()},
	"named": {
		".holpath": "TOP\n", "z/aScript.sml": opening(),
		"thy/Holmakefile": "PRE_INCLUDES = $(TOP)/z\nINCLUDES = ../lib ../lib-extra\n",
	},
	"heap": {
		"thy/Holmakefile": "INCLUDES = ../lib ../lib-extra\nHOLHEAP = ../lib/heap\n",
		"lib/Holmakefile": "heap: aTheory.uo\n\ttouch heap\n",
	},
	"generated": {"thy/Holmakefile": "INCLUDES = ../lib ../lib-extra\nmade.sml: made.in\n\tcp $< $@\n", "thy/made.in": ""},
	"project":   {"holproject.toml": "name = \"TOP\"\n"},
}

func layOut(t *testing.T, files map[string]string) (thy string) {
	top := holmake.Canonical(t.TempDir())
	common := map[string]string{
		"lib/aScript.sml": opening("listTheory"), "lib/a_Lib.sml": "", "lib-extra/bScript.sml": opening(),
		"lib-extra/posetScript.sml": opening(), "thy/ownLib.sml": "", "thy/ownLib.sig": "",
		"thy/nearScript.sml": opening("aTheory"),
	}
	for _, some := range []map[string]string{common, files} {
		for name, text := range some {
			write(t, filepath.Join(top, name), text)
		}
	}
	return filepath.Join(top, "thy")
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func installed(t *testing.T) *holmake.Install {
	install, err := holmake.Find()
	if err != nil {
		t.Skip("!!! SKIPPED: this test needs HOL4")
	}
	return install
}

func TestAnEditIsPlannedAsHolmakePlansItOnceSaved(t *testing.T) {
	install := installed(t)
	added := []string{
		"ownLib", "bTheory", "aTheory", "a_Lib", "posetTheory", "sortingTheory", "metisLib", "List", "made",
	}
	for name, files := range layouts {
		for _, isNew := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " new ", isNew), func(t *testing.T) {
				if name == "project" && !strings.Contains(install.Version, "develop") {
					t.Skip("the release has no such thing")
				}
				thy := layOut(t, files)
				script, project := thy+"/useScript.sml", install.Project(thy, os.Environ())
				edit := holmake.Edit{Added: append([]string{"HolKernel"}, added...), New: true}
				if !isNew {
					write(t, script, opening("nearTheory", "bagTheory"))
					edit = holmake.Edit{Dropped: []string{"nearTheory", "bagTheory"}, Added: added}
				}
				got, err := project.Edited(edit).Plan(t.Context(), script)
				if err != nil {
					t.Fatal(err)
				}
				write(t, script, opening(added...))
				if err := os.RemoveAll(thy + "/.hol"); err != nil { // its notes go by the clock
					t.Fatal(err)
				}
				want, err := project.Plan(t.Context(), script)
				slices.Sort(got.Stale)
				slices.Sort(want.Stale)
				if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
					t.Errorf("got  %+v\nwant %+v (%v)", got, want, err)
				}
			})
		}
	}
}

func TestAnEditCannotUseADescendant(t *testing.T) {
	thy := layOut(t, map[string]string{"thy/useScript.sml": opening(), "thy/laterScript.sml": opening("useTheory")})
	project := installed(t).Project(thy, os.Environ()).Edited(holmake.Edit{Added: []string{"laterTheory"}})
	if _, err := project.Plan(t.Context(), thy+"/useScript.sml"); err == nil ||
		!strings.Contains(err.Error(), "laterTheory, which depends on it") {
		t.Error(err)
	}
}
