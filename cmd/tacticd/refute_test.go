package main

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tacticd/holmake"
	"tacticd/prover"
)

// refutes fills a script, and wants a counterexample for just the statements whose names say so.
func (u *user) refutes(script string, statements int, args ...string) outcome {
	u.Helper()
	before := u.read(script)
	filled := u.run(append([]string{"fill", "--out", "../rows.jsonl", script}, args...)...).exits(1)
	rows := u.results("../rows.jsonl")
	for name, row := range rows {
		isFalse := strings.HasPrefix(name, "false_") || name == "true_but_lost"
		if isFalse != (row.Counterexample != nil) || isFalse && row.Status != prover.Saturated || row.Status == prover.Error {
			u.Errorf("%s: %+v", name, row)
		}
	}
	if len(rows) != statements || u.read(script) != before {
		u.Errorf("%d rows, or the script has changed", len(rows))
	}
	return filled
}

func TestMistakesCase(t *testing.T) {
	u := withHOL(t).copyCase("mistakes")
	u.refutes("mistakesScript.sml", 9, "--time", "3s").says(
		"mistakesScript.sml:38:7: false_halves: false for n = 1: 0 ≠ 1\n",
		"false_zip: false for xs = [0], ys = []: 0 ≠ 1\n",
		"false_doubled: false for n = 8: ¬(8 < 6)\n",
		"true_but_lost: the goal at this cheat is false for a = 1, b = 0",
		"an earlier step seems to have lost it",
		"true_hard: no proof in 3 s\n")
	if got := u.results("../rows.jsonl")["false_halves"].Counterexample; got == nil || !maps.Equal(*got, map[string]string{"n": "1"}) {
		t.Errorf("the counterexample is %v", got)
	}
}

func TestSlipsCase(t *testing.T) {
	u := aloneWithHOL(t).copyCase("slips")
	u.refutes("slipsScript.sml", strings.Count(u.read("slipsScript.sml"), "\nTheorem "), "--time", "3s").
		says("false_enum: false for c = Blue", "false_large: false for n = 999", "false_uncomputed: false for n = 1: ")
}

func TestSlipsBeyondTheCore(t *testing.T) {
	u := aloneWithHOL(t).copyCase("slips_typed")
	for _, script := range []string{"n-bit/wordsScript.sml", "integer/integerScript.sml", "finite_maps/finite_mapScript.sml"} {
		if _, err := os.Stat(holmake.Product(filepath.Join(install.Dir, "src", script))); err != nil {
			t.Skip("!!! SKIPPED: this test needs HOL4's src/" + filepath.Dir(script) + " to be built")
		}
	}
	u.refutes("typedScript.sml", strings.Count(u.read("typedScript.sml"), "\nTheorem "), "--time", "3s").
		says(`false_literal: false for s = "key"`)
}

const halves = "∀n. n DIV 2 + n DIV 2 = n"

func TestEveryCommandRefutes(t *testing.T) {
	u := withHOL(t)
	const verdict = "false for n = 1: 0 ≠ 1"
	u.run("prove", halves, "--out", "../rows.jsonl").exits(1).says(verdict)
	u.has("../rows.jsonl", `"counterexample":{"n":"1"}`, `"status":"saturated"`)

	watch := u.terminal(binary, "watch")
	watch.await("watching")
	u.write("wScript.sml", "Theory w\nTheorem halves: "+halves+"\nProof cheat\nQED\n")
	watch.await("wScript.sml:3:7: halves: " + verdict)
	u.run("make").ok().says("wScript.sml:3:7: halves: " + verdict)

	hol := u.terminal(install.Dir + "/bin/hol")
	hol.enter(u.run("env", "--sml").ok().stdout)
	hol.enter("g `" + halves + "`; e tacticd;")
	hol.await(verdict)
}

func TestAFailingProofOfAFalseStatementIsNotMended(t *testing.T) {
	u := withHOL(t)
	u.write("wScript.sml", "Theory w\nTheorem halves: "+halves+"\nProof Induct >> simp []\nQED\n")
	if filled := u.run("fill", "wScript.sml").exits(1).says("halves: false for n = 1"); filled.stdout != "" {
		t.Errorf("an edit is offered:\n%s", filled.stdout)
	}
}

func TestAStartCanBePasted(t *testing.T) {
	u := withHOL(t)
	u.write("sScript.sml", "Theory s\nDefinition twice_def: twice 0 = 0 ∧ twice (SUC n) = twice n + 2\nEnd\n"+
		"Theorem both: (∀n. twice n = 2 * n) ∧ "+hard+"\nProof cheat\nQED\n")
	said := u.run("fill", "--time", "4s", "sScript.sml:5").exits(1).says("both: no proof in 4 s", "leaves: 0. 0 < b")
	_, start, found := strings.Cut(said.stderr, "this closes some cases: ")
	start, _, _ = strings.Cut(start, "\n")
	if !found || !strings.Contains(start, "cheat") {
		t.Fatalf("no start is shown:\n%s", said.stderr)
	}
	u.replace("sScript.sml", "cheat", start)
	u.holmake().ok()
}

func TestObstaclesAreNamed(t *testing.T) {
	u := withHOL(t)
	u.write("base/baseScript.sml", "Theory base\nDefinition cube_def: cube n = n * n * n : num\nEnd\n")
	u.write("Holmakefile", "INCLUDES = base\n")
	u.write("laterScript.sml", `Theory later
Ancestors base
Definition down_def: down n = if n = 0n then 0n else down (n DIV 2)
Termination cheat
End
Theorem low: ∀n. down n = 0
Proof cheat
QED
Theorem cubes: ∀a b. 0 < b ⇒ cube a ≠ 2 * cube b
Proof cheat
QED
Theorem lower: ∀a b. 0 < b ⇒ cube a ≠ 3 * cube b + down a
Proof cheat
QED
`)
	u.in("base").holmake().ok()
	u.run("fill", "--time", "0.2s", "laterScript.sml:13").exits(1).says("the definition down_def rests on a cheat")
	u.run("fill", "--time", "8s", "laterScript.sml:7").exits(1).says("low: follows from ", "down_def", "down_ind", "on cheats")
	u.run("fill", "--time", "1s", "laterScript.sml:10").exits(1).says("the ancestor base has not been learned")
}
