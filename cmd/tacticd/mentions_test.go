package main

import (
	"strings"
	"testing"
)

func TestARepairKeepsTheOnlyMentionOfAModule(t *testing.T) {
	const file = "depScript.sml"
	for name, mend := range map[string]func(u *user){
		"fill": func(u *user) { u.run("fill", "--write", file).ok().says("keeps Holmake loading sortingTheory") },
		"make": func(u *user) { u.pasteSuggestions(file, u.run("make").stdout, 1) },
		"editor": func(u *user) {
			e, path := u.editor(), u.path(file)
			e.Set(path, u.read(file))
			e.Do(path, e.Marks(path, "replace it with")[0].Range, "Replace the proof")
			e.Marks(path)
			e.quit()
			u.write(path, e.Texts[path])
		},
	} {
		t.Run(name, func(t *testing.T) {
			u := withHOL(t).copyCase("stale/dependency")
			u.write("tacticd.toml", noLearning+"time = \"20s\"\nbudget = \"100s\"\n")
			mend(u)
			u.buildsWithoutCheats()
		})
	}
}

const (
	baseOfMentions = "Theory base\nDefinition one_more_def[simp]: one_more n = n + 1n\nEnd\n"
	usesBase       = "\nTheorem later: one_more 1 = 2\nProof\n  simp []\nQED\nval _ = export_theory ();\n"
	// Under this header, unlike under Theory, a theory that is merely named is an ancestor in full.
	oldHeader = "open HolKernel Parse boolLib bossLib;\nval _ = new_theory \"use\";\n"
	namesBase = "ACCEPT_TAC baseTheory.one_more_def"
)

func TestApplyAllKeepsTheLastOfTwoMentions(t *testing.T) {
	u := withHOL(t)
	path := u.path("useScript.sml")
	u.write("baseScript.sml", baseOfMentions)
	u.write(path, oldHeader+theorem("a", "∀n:num. n ≤ n", namesBase)+theorem("b", "∀n:num. n < n + 1", namesBase)+usesBase)
	e := u.editor("--time", "20s")
	e.Set(path, u.read(path))
	marks := e.Marks(path, "replace it with", "replace it with")
	if strings.Contains(marks[0].Message+marks[1].Message, "open") {
		t.Errorf("either fix alone leaves a mention, but they are %+v", marks)
	}
	e.Do(path, marks[0].Range, "Apply all")
	e.quit()
	u.write(path, e.Texts[path])
	u.buildsWithoutCheats()
}

func TestAFixGoesWithTheOtherMentionBelowIt(t *testing.T) {
	u := withHOL(t)
	path := u.path("useScript.sml")
	u.write("baseScript.sml", baseOfMentions)
	text := oldHeader + theorem("a", "∀n:num. n ≤ n", namesBase) + usesBase
	u.write(path, strings.Replace(text, "val _ = export", "val _ = baseTheory.one_more_def;\nval _ = export", 1))
	e := u.editor("--time", "20s")
	e.Set(path, u.read(path))
	e.Marks(path, "replace it with")
	e.Set(path, text)
	e.Do(path, e.Marks(path, "replace it with")[0].Range, "Replace the proof")
	e.quit()
	u.write(path, e.Texts[path])
	u.buildsWithoutCheats()
}

// The script gets far through near, and needs the library that is loaded last to have the last word.
// Only a theorem of far proves its goal, and naming far would have Holmake load that at another time.
func TestAProofDoesNotChangeTheOrderOfLoading(t *testing.T) {
	for name, order := range map[string][3]string{"ascending": {"a", "m", "z"}, "descending": {"z", "m", "a"}} {
		t.Run(name, func(t *testing.T) {
			far, other, near := order[0]+"far", order[1]+"other", order[2]+"near"
			u := withHOL(t)
			u.write(far+"Script.sml", "Theory "+far+"\nOverload level = “1n”\n"+
				"val secret_def = new_specification (\"secret_def\", [\"secret\"], "+
				"Q.prove (‘∃n:num. 7 < n’, qexists_tac ‘8’ >> simp []));\n")
			u.write(other+"Script.sml", "Theory "+other+"\nOverload level = “2n”\n")
			u.write(near+"Script.sml", "Theory "+near+"\nAncestors "+far+"\n")
			text := "open HolKernel Parse boolLib bossLib " + other + "Theory " + near + "Theory;\n" +
				"val _ = new_theory \"use\";\n" + theorem("sought", "7 < secret", "cheat") +
				"val _ = print (\"LEVEL \" ^ Arbnum.toString (numSyntax.dest_numeral “level”) ^ \"\\n\");\n" +
				theorem("stated", "level = level", "simp []") + "val _ = export_theory ();\n"
			u.write("useScript.sml", text)
			level := func() string {
				_, after, _ := strings.Cut(u.holmake("-j1").ok().stdout, "LEVEL ")
				return after[:len("1")]
			}
			before := level()
			u.run("fill", "--write", "--time", "30s", "useScript.sml").ok()
			if after := level(); after != before || strings.Contains(u.read("useScript.sml"), "cheat") {
				t.Errorf("the level was %s and is %s, in\n%s", before, after, u.read("useScript.sml"))
			}
		})
	}
}
