package worker

import (
	"slices"
	"testing"
	"time"
)

func TestACheckForAxiomsThatFailsSaysSo(t *testing.T) {
	const script = `val () = Theory.new_theory "a";
val holds = Theory.new_axiom ("holds", boolSyntax.F);
fun spin () : unit = while true do ();
fun deaf () : unit = spin () handle _ => deaf ();
val th = Tactical.TAC_PROOF (([], boolSyntax.F), Tacticd.proof 0 (fn () => Tacticd.hole 0 NO_TAC))`
	h := withHOL(t)
	w, checked := h.worker(""), false
	h.run(w, script, func(Hole) {
		for tactic, want := range map[string]string{
			"NO_TAC":                            "NO_TAC",
			"ALL_TAC":                           "leaves goals",
			"unbound":                           "does not compile",
			"fn _ => ([], fn _ => TRUTH)":       "something else",
			"fn _ => ([], fn _ => raise Empty)": "Empty",
			"fn g => (spin (); NO_TAC g)":       "ran for over",
			"fn g => (deaf (); NO_TAC g)":       "ran for over",
		} {
			if axioms, err := w.CheckAxioms(0, tactic, time.Second); err == nil {
				t.Errorf("%s rests on %q", tactic, axioms)
			} else {
				h.says(err.Error(), want)
			}
		}
		if len(w.Axioms(0, "NO_TAC")) == 0 {
			t.Error("a failed check reads as none")
		}
		axioms := w.Axioms(0, "ACCEPT_TAC holds")
		checked = slices.Equal(axioms, []string{"a.holds"})
		w.Use("ACCEPT_TAC holds")
	})
	if !checked {
		t.Error("the axiom is not named")
	}
	w.Close()
	if _, err := w.CheckAxioms(0, "ACCEPT_TAC holds", patience); err == nil {
		t.Error("a lost worker knows of no axiom")
	}
}
