package main

import (
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"tacticd/daemon"
)

func TestUnfinishedCase(t *testing.T) {
	u := withHOL(t).copyCase("unfinished")
	original := u.read("holesScript.sml")
	filled := u.run("fill", "--time", "3s", "holesScript.sml").exits(1).
		says("built ground", "holesScript.sml:29:3: no_nodes: false for ").never("all_trees_empty")
	if u.read("holesScript.sml") != original {
		t.Fatal("fill wrote without being told to")
	}
	u.write("../fill.diff", filled.stdout)
	u.exec("git", "apply", "../fill.diff").ok()
	after := u.read("holesScript.sml")
	if strings.Count(after, "  cheat") != 1 || strings.Contains(after, "> cheat") || !strings.Contains(after, "(* keep this comment *)") {
		t.Errorf("the filled script:\n%s", after)
	}
	u.holmake().ok()
	u.run("fill", "--time", "1s", "groundScript.sml").exits(1).says("all_trees_empty: false for ")
	u.run("fill", "--allow-cheated", "holesScript.sml").exits(1).says("no_nodes: false for ") // though it follows from a cheat
}

func TestRepairCase(t *testing.T) {
	u := withHOL(t).copyCase("repair")
	plain := u.holmake()
	u.run("make", "--time", "10s").exits(plain.status).
		says("repairScript.sml:19:3: evens_length: replace the proof with: Induct >> simp[evens_def] >> ")
	u.clean()
	u.run("fill", "--time", "10s", "--write", "repairScript.sml").ok()
	u.holmake().ok()
}

const mannered = `open HolKernel Parse boolLib bossLib arithmeticTheory;
val _ = new_theory "old"; (* caf` + "\xe9" + ` *)
val up_def = Define ~(up 0 = 0) /\ (up (SUC n) = SUC (up n))~;
val up_id = store_thm ("up_id", ~~!n. up n = n~~,
  cheat);
val branch = store_thm ("branch", ~~(up 0 = 0) /\ (1 < 2) /\ (up 2 = 2)~~,
  CONJ_TAC THEN1 (ALL_TAC THEN NO_TAC) THEN CONJ_TAC THEN1 DECIDE_TAC THEN (* kept *) REWRITE_TAC [up_id]);
val renamed = store_thm ("renamed", ~~up (up n) = n~~,
  REWRITE_TAC [up_old_name]);
val inside = store_thm ("inside", ~~(a = up b) ==> (a = b)~~,
  DISCH_THEN (fn th => ASSUME_TAC th THEN cheat) THEN NO_TAC);
val _ = export_theory ();`

func TestFillKeepsMannerAndBytes(t *testing.T) {
	u := withHOL(t)
	u.write("oldScript.sml", strings.NewReplacer("~", "`", "\n", "\r\n").Replace(mannered))
	must(t, os.Chmod(u.path("oldScript.sml"), 0o640))
	u.run("fill", "--write", "--time", "10s", "oldScript.sml").ok()
	after := u.read("oldScript.sml")
	for _, kept := range []string{"caf\xe9", "THEN CONJ_TAC THEN1 DECIDE_TAC THEN (* kept *) REWRITE_TAC [up_id]", "(fn th => ASSUME_TAC th THEN"} {
		if !strings.Contains(after, kept) {
			t.Errorf("lost %q:\n%s", kept, after)
		}
	}
	for _, foreign := range []string{"cheat", ">>", "‘", "Theory.", "bossLib.", "fetch", "up_old_name"} {
		if strings.Contains(after, foreign) {
			t.Errorf("has %q:\n%s", foreign, after)
		}
	}
	info, err := os.Stat(u.path("oldScript.sml"))
	if must(t, err); info.Mode() != 0o640 || strings.Count(after, "\n") != strings.Count(after, "\r\n") || strings.HasSuffix(after, "\n") {
		t.Errorf("mode %v, text %q", info.Mode(), after)
	}
	u.holmake().ok().never("CHEAT")
}

func TestWriteRefusesAChangedFile(t *testing.T) {
	u := newUser(t)
	u.write("aScript.sml", "newer")
	err := daemon.Write(daemon.Edited{File: u.path("aScript.sml"), Before: "older", After: "filled"})
	if err == nil || u.read("aScript.sml") != "newer" {
		t.Errorf("error %v, text %q", err, u.read("aScript.sml"))
	}
}

// hard is true, and beyond any search.
const hard = "∀a b : num. 0 < b ⇒ a * a * a ≠ 2 * b * b * b"

func TestMakeSuggestsAndRemembers(t *testing.T) {
	u := withHOL(t).copy("../../examples/unfinished")
	must(t, os.Remove(u.path("treeScript.sml"))) // whose last proof fails
	u.write("hopelessScript.sml", "Theory hopeless\n"+strings.Repeat("val _ = prove (“"+hard+"”, cheat);\n", 3))
	again := func(program string) outcome {
		u.clean()
		return u.exec(program, "make", "--out", "../again.jsonl", "--", "hopelessTheory.uo").ok()
	}
	u.write("tacticd.toml", noLearning+"budget = \"60ms\"\ntime = \"300ms\"\n")
	again(binary).says("hopelessScript.sml:2:")
	u.write("tacticd.toml", noLearning+"time = \"300ms\"\n")
	again(binary).says("no proof in 0.3 s").never("as before") // a sliver of the time proves nothing
	u.run("stop").ok()
	again(binary).says("3 open at cheats, as before")
	if rows := u.read("../again.jsonl"); rows != "" {
		t.Errorf("searched again:\n%s", rows)
	}
	u.exec("sh", "-c", `cp "$0" ../newer && echo >> ../newer`, binary).ok()
	again(u.path("../newer")).never("as before")

	u.run("make", "--time", "20s").ok().says("stackScript.sml:13:3: push_all_length: replace cheat with: ")
	u.run("fill", "--write", "--time", "20s", "stackScript.sml").ok()
	for line := range strings.Lines(u.read("stackScript.sml")) {
		if utf8.RuneCountInString(line) > 81 {
			t.Errorf("too long: %s", line)
		}
	}
}

func TestWatch(t *testing.T) {
	u := withHOL(t)
	watch := u.terminal(binary, "watch", "--time", "120s")
	watch.await("watching")
	save := func(text string) { // as editors do, by renaming
		u.write("new/deep/.wScript.sml.swp", text)
		must(t, os.Rename(u.path("new/deep/.wScript.sml.swp"), u.path("new/deep/wScript.sml")))
	}
	save("Theory w\nTheorem hard: " + hard + "\nProof cheat\nQED\n")
	eventually(t, "a worker", func() bool { return u.status().busy() > 0 })
	text := "Theory w\nTheorem easy: ∀n. n < n + 1\nProof cheat\nQED\n"
	save(text)
	watch.await("new/deep/wScript.sml:3:7: easy: replace cheat with: ")
	if strings.Contains(u.read(watch.log), "hard") || u.read("new/deep/wScript.sml") != text {
		t.Errorf("outdated work was reported, or the script was changed:\n%s", u.read(watch.log))
	}
	eventually(t, "the work ends", func() bool { return u.status().busy() == 0 })
}

func TestDoctor(t *testing.T) {
	u := withHOL(t).copyCase("options")
	u.run("doctor").exits(1).says("ok    HOL4", "ok    self-test", "ok    hook", "ok    store", "ok    predictor",
		"FAIL  Holmakefile", "remedy: add $(TACTICD_HOOK)", "FAIL  library", `remedy: run "tacticd learn"`)
}
