package project

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTheRuleThatChoosesATool(t *testing.T) {
	const pins = "[dependencies.hol]\nrev = \"0\"\n"
	for _, c := range []struct {
		files     map[string]string
		setting   string
		installed bool
		holbuild  bool
	}{
		{map[string]string{}, "holbuild", true, false},
		{map[string]string{projectName: pins}, "auto", true, true},
		{map[string]string{"holbuild.toml": pins}, "auto", true, true},
		{map[string]string{projectName: pins}, "auto", false, false},
		{map[string]string{projectName: pins}, "holmake", true, false},
		{map[string]string{projectName: "name = \"x\"\n"}, "auto", true, false},
		{map[string]string{projectName: pins, "other/Holmakefile": ""}, "auto", true, false},
		{map[string]string{projectName: pins, "other/Holmakefile": ""}, "holbuild", true, true},
		{map[string]string{projectName: pins, "Holmakefile": "", ".holbuild/x": ""}, "auto", true, true},
		{map[string]string{projectName: "[broken", ".holbuild/x": ""}, "auto", true, true},
	} {
		top, bin := t.TempDir(), t.TempDir()
		t.Setenv("PATH", bin)
		if c.installed {
			c.files["../"+filepath.Base(bin)+"/holbuild"] = ""
		}
		for name, text := range c.files {
			path := filepath.Join(top, name)
			if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil || os.WriteFile(path, []byte(text), 0o700) != nil {
				t.Fatal("cannot write", path)
			}
		}
		if root, reason := Choose(top+"/src", c.setting); (root == top) != c.holbuild || reason == "" {
			t.Errorf("%+v: %q, since %s", c, root, reason)
		}
	}
}

const (
	someContext = "name: app\npackage-root: app /p\npackage-root: base /w/base dir\nbuild.tactic_timeout: 4.0\n" +
		"root tactic_timeout: src/topScript = 1.5\n"
	someSurvey = `lowTheory (theory, package base)
  source: base:lowScript.sml
  objects: /w/o, x/lowScript.uo, /w/o, x/lowTheory.ui, /w/o, x/lowTheory.uo
  theory_data: /w/o, x/lowTheory.dat
  input_key: 1
aLib (sml, package app)
  source: app:src/aLib.sml
  objects: /w/aLib.ui, /w/aLib.uo
  input_key: 2
  project deps: lowTheory
topTheory (theory, package app)
  source: app:src/topScript.sml
  theory_data: /w/topTheory.dat
  input_key: 3
  project deps: aLib
  external theories: listTheory
  external libs: aLib, bossLib
`
)

func TestAPlanFromADryRun(t *testing.T) {
	s := readSurvey(readResolution(someContext), someSurvey)
	p := Project{Holmake: "/hol/bin/Holmake", holbuild: Holbuild{Root: "/p", Work: t.TempDir()}}
	plan, err := p.planOf(s, s.modules[2])
	if err != nil || strings.Join(plan.Loads, " ") != "/hol/sigobj/listTheory /hol/sigobj/bossLib /w/aLib" ||
		plan.Scripts["low"] != "/w/base dir/lowScript.sml" || !slices.Equal(plan.Stale, []string{"aLib"}) ||
		plan.StepTime != 1500*time.Millisecond || !slices.Contains(plan.Sources, "/p/src/aLib.sml") {
		t.Errorf("%+v, %v", plan, err)
	}
	if low := s.modules[0]; low.object != "/w/o, x/lowTheory" || p.stepTimeOf(s.resolution, low) != 0 {
		t.Errorf("%+v", low)
	}
}

func FuzzSurvey(f *testing.F) {
	f.Add(someContext, someSurvey)
	f.Fuzz(func(t *testing.T, context, text string) {
		s := readSurvey(readResolution(context), text)
		for _, u := range s.modules {
			if closure := s.closure([]string{u.name}); !slices.Contains(closure, u) {
				t.Errorf("%+v is not in its own closure", u)
			}
		}
	})
}
