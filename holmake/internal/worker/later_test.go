package worker

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/holmake/term"
)

// onStandIns runs a test for each later form of HOL4. It is given SML that puts structures with
// those signatures in place of the real ones. That is no run on such a HOL4.
func onStandIns(t *testing.T, test func(h hol, standIns string)) {
	for name, files := range map[string][]string{
		"flags by name":   {"context", "traces"},
		"flags as values": {"context", "traces", "flags"},
	} {
		t.Run(name, func(t *testing.T) {
			h, standIns := withHOL(t), ""
			for _, file := range files {
				text, err := os.ReadFile("testdata/" + file + ".sml")
				h.must(err)
				standIns += string(text)
			}
			test(h, standIns)
		})
	}
}

const laterScript = `val () = Theory.new_theory "a";
val () = Theory.new_constant ("c", Type.bool);
val holds = Theory.new_axiom ("holds", Parse.Term [QUOTE "c"]);
val _ = Tacticd.term 0 (Parse.Term [QUOTE "n + 1"]);
fun deaf () : unit = (while true do ()) handle _ => deaf ();
fun stubborn goal = (HOLFlags.set_trace "metis" 7; deaf (); NO_TAC goal);
fun unspoilt goal = if HOLFlags.current_trace "metis" = 7 then NO_TAC goal else ALL_TAC goal;
fun own goal context = if Context.name context = "own" then ACCEPT_TAC holds goal else NO_TAC goal;
val th = Tactical.TAC_PROOF_in (Context.named "own")
  (([], Thm.concl holds), Tacticd.proof 0 (fn () => Tacticd.hole 0 (lift NO_TAC)));
val th = Tactical.TAC_PROOF_in (Context.named "own")
  (([], Thm.concl holds), Tacticd.proof 1 (fn () => Tacticd.step 0 own));
val _ = Theory.save_thm ("kept", th)`

func TestAWorkerOnStandInsForALaterHOL4(t *testing.T) {
	onStandIns(t, func(h hol, standIns string) {
		w, searched := h.worker(standIns), false
		events := h.run(w, laterScript, func(Hole) {
			searched = true
			w.WarmUp()
			if got := try(w.Conn, "lift stubborn", time.Second/10).Verdict; got != Late {
				h.Errorf("a stubborn tactic is %q", got)
			}
			for _, tactic := range []string{"lift unspoilt", "own"} {
				if got := try(w.Conn, tactic, patience).Verdict; got != OK {
					h.Errorf("%s is %q", tactic, got)
				}
			}
			if axioms, err := w.CheckAxioms(0, "own", patience); !slices.Equal(axioms, []string{"a.holds"}) {
				h.Errorf("the axioms are %q, %v", axioms, err)
			}
			if !disprovesFalsity(w.Conn) {
				h.Error("F is not disproved")
			}
			w.Use("own")
		})
		var typed, recorded, stored bool
		for _, event := range events {
			switch e := event.(type) {
			case Printed:
				typed = strings.Contains(e.Text, ":num")
			case Proved:
				recorded = len(e.Calls) == 1
			case Theorem:
				stored = e.Name == "kept"
			}
		}
		if !searched || !typed || !recorded || !stored {
			h.Errorf("the events are %+v", events)
		}
	})
}

func disprovesFalsity(c *Conn, theorems ...string) bool {
	falsity := term.NewConstant("bool", "F", term.NewType("min", "bool"))
	steps := []string{"show", "leaf"}
	return c.Disprove(Disproof{Statement: falsity, Steps: steps, Theorems: theorems, Limit: patience}) != nil
}

func TestTheLoopOnStandInsForALaterHOL4WithNoCurrentTheory(t *testing.T) {
	const session = `fun quiet goal = if typeErrorsShown () then NO_TAC goal else ACCEPT_TAC TRUTH goal;
val _ = proofManagerLib.set_goal ([], boolSyntax.T);
val () = HOLFlags.set_trace "Typing.show_typecheck_errors" 1;
val () = tacticd_next ();
val ([], validation) = tacticd ([], boolSyntax.T) (Context.snapshot ());
val () = print ("proved " ^ Parse.thm_to_string (validation []) ^ Bool.toString (typeErrorsShown ()));
`
	onStandIns(t, func(h hol, standIns string) {
		output := h.loop(standIns, session, func(c *Conn, request Request) {
			if request.Suggest {
				c.Say("suggested " + string(try(c, "lift quiet", patience).Verdict) + "\n")
				c.Resume()
				return
			}
			if axioms, err := c.CheckAxioms(0, "lift quiet", patience); err != nil || len(axioms) > 0 {
				h.Errorf("the axioms are %q, %v", axioms, err)
			}
			if !disprovesFalsity(c, "boolTheory.NOT_CLAUSES") {
				h.Error("F is not disproved")
			}
			c.Use("lift (ACCEPT_TAC TRUTH)")
		})
		h.says(output, "suggested ok", "proved ", " Ttrue")
	})
}
