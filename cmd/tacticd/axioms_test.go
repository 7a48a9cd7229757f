package main

import (
	"strings"
	"testing"
)

const axiomatic = `Theory base
val _ = new_constant ("big", “:num”);
val big_ax = new_axiom ("big_ax", “9 < big”);
`

// TestAFailedCheckForAxiomsIsNotTakenForNone breaks what that check alone does: comparing
// dependencies after it has listed the theorems of all theories.
func TestAFailedCheckForAxiomsIsNotTakenForNone(t *testing.T) {
	u := withHOL(t)
	u.write("Holmakefile", "POLY_CLINE_OPTIONS = "+u.path("broken.ML")+" $(TACTICD_HOOK)\n")
	u.write("broken.ML", `structure Dep = struct open Dep
val broken = ref false
fun depid_compare ids = if !broken then (broken := false; raise Fail "broken") else Dep.depid_compare ids
end;
structure DB = struct open DB
fun thms theory = (if theory = "bool" andalso !Globals.interactive then Dep.broken := true else (); DB.thms theory)
end;
`)
	u.write("baseScript.sml", axiomatic+`Theorem big_pos: big ≠ 0
Proof assume_tac big_ax >> decide_tac
QED
Theorem sought: 0 < big
Proof cheat
QED
Theorem broken: 1 < big
Proof assume_tac big_axx >> decide_tac
QED
`)
	u.run("fill", "--time", "2s", "baseScript.sml").exits(1).
		says("no proof found: a candidate could not be checked for axioms", "no other was found: a candidate could not").
		never("replace")
}

// TestAxiomsOfEveryGoalAreOwnedUpTo has one proof serve both goals of a cheat, by an axiom at only one.
func TestAxiomsOfEveryGoalAreOwnedUpTo(t *testing.T) {
	for _, statement := range []string{"9 < big ∧ (p ∨ ¬p)", "(p ∨ ¬p) ∧ 9 < big"} {
		t.Run(strings.Fields(statement)[0], func(t *testing.T) {
			u := withHOL(t)
			u.write("tacticd.toml", noLearning+"strategy = \"nh\"\n")
			u.write("baseScript.sml", axiomatic+`fun either g = (ACCEPT_TAC big_ax ORELSE MATCH_ACCEPT_TAC EXCLUDED_MIDDLE) g;
Theorem teaches: q ∨ ¬q
Proof either
QED
Theorem sought: `+statement+`
Proof conj_tac >> cheat
QED
`)
			u.run("fill", "--time", "20s", "baseScript.sml").ok().says("this rests on the axiom base.big_ax")
		})
	}
}
