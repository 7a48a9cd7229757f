package main

import (
	"os"
	"testing"
)

// TestOnStandInsForTheFlagsOfALaterHOL4 hides the old names from a build and from its workers.
func TestOnStandInsForTheFlagsOfALaterHOL4(t *testing.T) {
	u, standIns := withHOL(t), ""
	for _, name := range []string{"traces", "flags"} {
		text, err := os.ReadFile("../../holmake/internal/worker/testdata/" + name + ".sml")
		must(t, err)
		standIns += string(text)
	}
	u.write("later.ML", standIns)
	u.write("Holmakefile", "POLY_CLINE_OPTIONS = "+u.path("later.ML")+" $(TACTICD_HOOK)\n")
	u.write("laterScript.sml", `Theory later
val () = HOLFlags.set_trace "metis" 0;
Theorem done: ∀n. n < n + 1
Proof gen_tac >> decide_tac
QED
Theorem sought: ∀n. n < n + 2
Proof cheat
QED
Theorem wrong: ∀n. n < 2
Proof cheat
QED
`)
	u.run("make", "--attempt", "none").ok().warns(0)
	if calls := u.calls("later.done"); len(calls) != 2 {
		t.Errorf("the calls are %+v", calls)
	}
	u.run("fill", "--time", "20s", "laterScript.sml").exits(1).says("sought: replace cheat with: ", "n = 2")
}
