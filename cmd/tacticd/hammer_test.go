package main

import (
	"os"
	"strings"
	"testing"

	"tacticd/prover"
)

func TestABrokenProverIsNotTakenForOneThatFindsNothing(t *testing.T) {
	u := withHOL(t)
	u.write("bin/eprover", "#!/bin/sh\nexit 3\n")
	must(t, os.Chmod(u.path("bin/eprover"), 0o700))
	u.env = append(u.env, "PATH="+u.path("bin")+":"+os.Getenv("PATH"))
	u.write("logicScript.sml", "Theory logic\nTheorem once: p ∧ q ⇒ q ∧ p\nProof simp []\nQED\n")
	u.run("make", "--attempt", "none").ok()
	u.run("eval", "logic", "--strategy", "holyhammer", "--time", "60s", "--out", "rows.jsonl")
	if row := u.results("rows.jsonl")["once"]; row.Status != prover.Error || !strings.Contains(row.Error, "no verdict") {
		t.Errorf("%+v", row)
	}
}
