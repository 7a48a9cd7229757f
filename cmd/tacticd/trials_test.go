package main

import (
	"slices"
	"strings"
	"testing"

	"tacticd/prover"
)

type trial struct {
	Theorem, Outcome, Generator, Tactic string
	Goal                                int
	Recorded                            bool
	OnProof                             bool `json:"on_proof"`
	Features                            map[string]float64
}

func TestEvalLogsTrialsAndSearchesForSubgoals(t *testing.T) {
	u := withHOL(t).copyExamples()
	u.run("make", "--attempt", "none").ok()
	u.write("only.tsv", "tally\tjoin_assoc\n")
	u.write("trials.jsonl", `{"theorem":"earlier"}`+"\n")
	u.run("eval", "--only", "only.tsv", "--subgoals", "2", "--time", "20s", "--out", "rows.jsonl", "--trials", "trials.jsonl").ok()
	rows, trials := jsonLines[prover.Result](t, u.read("rows.jsonl")), jsonLines[trial](t, u.read("trials.jsonl"))
	if len(rows) != 3 || trials[0].Theorem != "earlier" {
		t.Fatalf("%d rows, and the log starts with %+v", len(rows), trials[0])
	}
	for i, row := range rows {
		own := slices.DeleteFunc(slices.Clone(trials), func(line trial) bool { return line.Theorem != row.Theorem })
		isSubgoal := strings.HasPrefix(row.Theorem, "join_assoc/")
		if row.Status != prover.Proved || isSubgoal != (i > 0) || len(own) == 0 {
			t.Fatalf("%+v has %d trials", row, len(own))
		}
		serves := func(line trial) bool {
			return line.OnProof && line.Goal == 0 && line.Generator != "" && line.Tactic != "" && len(line.Features) > 0
		}
		if own[0].Outcome != "proved" || own[0].Recorded != isSubgoal || !slices.ContainsFunc(own, serves) {
			t.Errorf("the trials of %s are %+v", row.Theorem, own)
		}
	}
}

func TestTheStrategiesOfOneEvalShareNoProcess(t *testing.T) {
	u := withHOL(t)
	u.write("aScript.sml", `Theory a
val () = let val log = TextIO.openAppend "`+u.dir+`/runs" in TextIO.output (log, "run\n"); TextIO.closeOut log end;
Theorem small: ∀n. n < n + 2
Proof simp []
QED
`)
	u.run("make", "--attempt", "none").ok()
	u.write("tacticd.toml", "[strategies.twin]\nbase = \"best\"\nexploration = 0.5\n")
	u.write("runs", "")
	u.run("eval", ".", "--strategy", "best,twin", "--time", "20s", "--out", "rows.jsonl").ok()
	if runs := strings.Count(u.read("runs"), "run"); runs != 2 {
		t.Errorf("the script ran %d times", runs)
	}
	u.run("report", "rows.jsonl").ok().says("95% interval", "+0.0")
}
